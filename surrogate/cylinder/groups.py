"""A cylinder in the solver's dimensionless form: lengths over t and stresses over E."""

from collections.abc import Iterator
from typing import Any

from surrogate.arrays import Number, both, either, negation, where
from surrogate.cylinder.defaults import COLUMN_CURVES, DEFAULT_COLUMN_CURVE
from surrogate.cylinder.description import Description
from surrogate.cylinder.loads import LOADS, load_named
from surrogate.cylinder.registry import FIELDS
from surrogate.cylinder.schema import Group, Groups

_WALL = (
    *("r_over_t", "omega", "delta_over_t", "fy_over_E", "hardening", "nu", "axial_stress"),
    *("pinned", "weld_position", "end_fraction", "end_thickness"),
)
_STIFFENERS = (
    *("stringers", "spacing", "stringer_depth", "stringer_width", "stringer_wall"),
    *("stringer_fy_over_E", "stringer_side", "residual_stress", "panel_imperfection"),
)
_COLD_FORMING = ("stringer_reserve", "stringer_hardening")
RINGS = ("rings", "ring_depth", "ring_width", "ring_web", "ring_flange", "ring_closed", "ring_side")
OPENING = (
    *("cutout_width", "cutout_height", "cutout_corner_radius"),
    *("collar_depth", "collar_thickness"),
)
_ORDER = (
    *(*_WALL, *_STIFFENERS, *_COLD_FORMING, "imperfection_form", *RINGS, *OPENING),
    "stringer_flange",
)

_REGISTERED = {name: group for field in FIELDS.values() for name, group in field.groups.items()}
GROUPS: dict[str, Group] = {name: _REGISTERED[name] for name in (*_ORDER, *_REGISTERED)}
"""In the order of the solver's Shell, with any newer group last."""

UNSTIFFENED: dict[str, Any] = {name: GROUPS[name].absent for name in _STIFFENERS}
# The solver alone reads these. No sweep varies them, so no data set or model has them.
NOT_COLD_FORMED: dict[str, Any] = {name: GROUPS[name].absent for name in _COLD_FORMING}
_ABSENT = {name: group.absent for name, group in GROUPS.items()}
_BY_FEATURE = {
    feature.applies: [name for name, group in GROUPS.items() if group.applies is feature.applies]
    for feature in GROUPS.values()
}
_UNLEARNT = [
    (name, group) for name, field in FIELDS.items() for group in field.groups if group not in _ORDER
]


def groups_of(cylinder: Description) -> dict[str, Number]:
    """The fields of the solver's Shell. They broadcast together; what is unused stays a float."""
    groups: dict[str, Number] = _ABSENT.copy()
    for applies, names in _BY_FEATURE.items():
        cases = True if applies is None else applies(cylinder)
        for name in () if cases is False else names:
            value = GROUPS[name].value(cylinder)
            groups[name] = value if cases is True else where(cases, value, groups[name])
    return groups


def member_groups(cylinder: Description, own_model: bool = False) -> dict[str, Number]:
    """The solver's groups, with those that describe the tube as a fabricated member.

    A user's own model gives its own numbers, unless the cylinder asks for a column curve.
    """
    has, factors = cylinder.has, COLUMN_CURVES.items()
    factor: Number = COLUMN_CURVES[DEFAULT_COLUMN_CURVE]
    for curve, value in factors if has("column_curve") is not False else ():
        factor = where(cylinder.chooses("column_curve", curve), value, factor)
    ratio = has("buckling_length") is not False and cylinder.buckling_length / cylinder.length
    tolerance = cylinder.weld_is_tolerance
    return groups_of(cylinder) | {
        "tolerance": tolerance,
        "as_column": not own_model or either(has("buckling_length"), has("column_curve")),
        "effective_length": where(has("buckling_length"), ratio, 1.0),
        "column_imperfection": factor,
        "takes_worst_form": both(negation(has("imperfection_form")), tolerance),
        **{f"under_{name}": cylinder.chooses("load", name) for name in LOADS},
    }


def is_cold_formed(groups: Groups) -> Any:
    return groups.get("stringer_reserve", 0.0) > 0


def is_flanged(groups: Groups) -> Any:
    """Whether the stringers are tees or angles."""
    return groups.get("stringer_flange", 0.0) > 0


def unlearnt(groups: Groups, form: float = 0.0) -> Iterator[tuple[str, Any]]:
    """Each field whose group no model has an input for, with the cases that use it. A model
    knows only the `form` of imperfection that its labels had."""
    own = groups.get("imperfection_form", form)
    yield "imperfection_form", (own < form) | (own > form)
    yield "stiffener", is_flanged(groups)
    yield "rings", groups.get("rings", 0.0) > 0
    yield "cutout_width", groups.get("cutout_width", 0.0) > 0
    for field, name in _UNLEARNT:
        absent: Any = GROUPS[name].absent
        value = groups.get(name, absent)
        yield field, (value < absent) | (value > absent)


def critical(groups: Groups, load: str) -> Number:
    """The bare wall's classical buckling resistance, in the solver's units."""
    return load_named(load).critical(groups)


def plastic(groups: Groups, load: str) -> Number:
    """The bare wall's full plastic resistance, in the solver's units."""
    return load_named(load).plastic(groups)
