"""Reading the fields of the registry, and how they take one another's place."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from surrogate.cylinder.defaults import QUALITY_PARAMETERS, SIZES
from surrogate.cylinder.graded import read_grades
from surrogate.cylinder.registry import FIELDS
from surrogate.cylinder.schema import Field
from surrogate.cylinder.sections import Section
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError, did_you_mean

__all__ = [
    "FIELDS",
    "OPENING_FIELDS",
    "QUALITY_PARAMETERS",
    "SECTION_FIELDS",
    "SIZES",
    "STIFFENER_FIELDS",
    "Field",
    "overlay",
    "read_field",
    "rivals",
]

SECTION_FIELDS = ("stiffener", "ring", "cutout_frame")
STIFFENER_FIELDS = tuple(name for name, field in FIELDS.items() if "stiffeners" in field.needs)
OPENING_FIELDS = tuple(name for name in FIELDS if name.startswith("cutout_"))


@cache
def rivals(name: str) -> tuple[str, ...]:
    """The other fields that give the same quantity as this one."""
    if name not in FIELDS:
        return ()
    quantity = FIELDS[name].instead_of or name
    same = (other for other, field in FIELDS.items() if (field.instead_of or other) == quantity)
    return tuple(other for other in same if other != name)


def overlay(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `base` with the `changes`, less those whose place a change takes."""
    new = [name for name, value in changes.items() if value is not None]
    section = ("thickness", "d_over_t")
    displaced = {rival for name in new if name not in section for rival in rivals(name)}
    fields = {name: value for name, value in base.items() if name not in displaced} | dict(changes)
    # Any two of the size, the thickness and D/t fix the section. The size is the last to give way.
    sizes = [name for name in SIZES if fields.get(name) is not None]
    if sizes and all(fields.get(name) is not None for name in section):
        older = [name for name in ("d_over_t", "thickness", *sizes) if name not in new]
        if older:
            del fields[older[0]]
    return fields


def read_field(name: str, value: Any) -> Any:
    """One field's value in its working form: a number in our units, text or a Section."""
    field = FIELDS.get(name)
    if field is None:
        if name.lower() == "diameter":
            raise InputError(
                name, "is ambiguous; give outer_diameter, inner_diameter or the mid-surface radius"
            )
        raise InputError(name, f"is not a field of a cylinder; {did_you_mean(name, FIELDS)}")
    if field.graded_at and (grades := read_grades(name, value)) is not None:
        return grades
    if field.dimension:
        return to_number(name, value, field.dimension)
    if name in SECTION_FIELDS:
        return Section.of(value, name)
    if isinstance(value, str):
        for choice in field.choices:
            if value.strip().lower() == choice.lower():
                return choice
    raise InputError(name, f"must be one of {', '.join(field.choices)}, not {value!r}")
