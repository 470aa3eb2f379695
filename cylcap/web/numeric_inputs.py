"""The inputs that a slider, a slope or a map's axis can vary: the registry's numeric fields, and
the three sizes of a stiffener's section."""

import math

from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS, OPENING_FIELDS, Field
from surrogate.cylinder.schema import Usual
from surrogate.cylinder.sections import Section

SECTION_SIZES = {f"stiffener_{size}": size for size in ("depth", "width", "wall")}
"""Each input's attribute of a Section."""

_USUAL_SIZES = Usual(15, 200, "log"), Usual(3, 200, "log"), Usual(1, 15, "log")
NUMERIC_INPUTS = {name: field for name, field in FIELDS.items() if field.dimension} | {
    name: Field(f"the stiffeners' {size}", "length", label=f"Stiffener {size}", usual=usual)
    for (name, size), usual in zip(SECTION_SIZES.items(), _USUAL_SIZES, strict=True)
}


def values_of(cylinder: Cylinder) -> dict[str, float]:
    """Every numeric input of one cylinder, whether it was given, derived or left to its default."""
    values = {name: getattr(cylinder, name) for name, field in FIELDS.items() if field.dimension}
    if cylinder.stiffener is not None:
        values |= dict(zip(SECTION_SIZES, cylinder.stiffener.dimensions, strict=True))
    return {name: float(value) for name, value in values.items() if value is not None}


def independent_inputs(cylinder: Cylinder) -> list[str]:
    """Those that can be varied with the other given fields held."""

    def is_independent(name: str, value: float) -> bool:
        if name in SECTION_SIZES:
            return value > 0  # A flat bar has no wall.
        field = FIELDS[name]
        if field.required or field.instead_of:
            return name in cylinder.given
        if name in OPENING_FIELDS:
            return False  # No surrogate knows one.
        if name == "axial_force":
            return cylinder.loading.bends
        if name == "buckling_length":
            return cylinder.loading.compresses or cylinder.axial_force > 0
        return all(need in cylinder.given for need in (*field.needs, *field.needs_unless_zero))

    return [name for name, value in values_of(cylinder).items() if is_independent(name, value)]


def squash_load(cylinder: Cylinder) -> float:
    """In kN."""
    return float(2 * math.pi * cylinder.radius * cylinder.thickness * cylinder.fy / 1e3)


def with_input(cylinder: Cylinder, name: str, value: float) -> Cylinder:
    if name not in SECTION_SIZES:
        return cylinder.replace(**{name: value})
    sizes = vars(cylinder.stiffener) | {SECTION_SIZES[name]: value}
    return cylinder.replace(stiffener=Section(**sizes))
