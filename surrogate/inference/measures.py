"""The measures of a cylinder that a trained domain limits. Model files store their names.

Ratios such as Omega are limited as well as the groups themselves, because a design space that is
a box in its own variables is a slanted one in the groups.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from surrogate.arrays import Number, both, negation
from surrogate.cylinder.groups import Groups, is_flanged
from surrogate.inference.features import (
    section_moment,
    stiffened_arc,
    torsion_constant,
)
from surrogate.inference.features.rings import bay_length, ring_area

# Keeps the ratios finite for a cylinder without stringers or rings.
_TINY = 1e-12
_STRINGER = ("stringer_depth", "stringer_width", "stringer_wall", "stringer_flange")
_RING = ("ring_depth", "ring_width", "ring_web", "ring_flange")


class Measure(NamedTuple):
    label: str
    field: str
    """The input that a user would change."""
    value: Callable[[Groups, Any], Number]
    move: Callable[[Groups, Number, Any], dict[str, Number]]
    """The changed groups that give the measure a wanted value."""
    applies: Callable[[Groups], Any] | None = None
    """Which cases it limits; None means all."""


def _ratio(label: str, field: str, group: str, unit: Callable[[Groups], Number]) -> Measure:
    return Measure(
        label,
        field,
        lambda g, xp: g[group] / unit(g),
        lambda g, wanted, xp: {group: wanted * unit(g)},
    )


def _group(label: str, field: str, group: str) -> Measure:
    return Measure(label, field, lambda g, xp: g[group], lambda g, wanted, xp: {group: wanted})


def _size(
    label: str, field: str, value: Callable[..., Number], sizes: tuple[str, ...], power: int
) -> Measure:
    """A property of a section that grows as this power of its sizes."""

    def resize(groups: Groups, wanted: Number, xp: Any) -> dict[str, Number]:
        factor = wanted / (value(groups, xp) + _TINY)
        for _ in range(power // 2):
            factor = xp.sqrt(factor)
        return {name: factor * groups[name] for name in sizes if name in groups}

    return Measure(label, field, value, resize)


def _where(applies: Callable[[Groups], Any], measure: Measure) -> Measure:
    return measure._replace(applies=applies)


def _stringer_area(groups: Groups, xp: Any) -> Number:
    return section_moment(groups, 1, xp)


def _is_hollow(groups: Groups) -> Any:
    return both(groups["stringer_wall"] > 0, negation(is_flanged(groups)))


def _ring_is_flanged(groups: Groups) -> Any:
    return groups["ring_flange"] > 0


def _ring_depth(groups: Groups) -> Number:
    return groups["ring_depth"] + _TINY


def _recount(groups: Groups, degrees: Number, xp: Any) -> dict[str, Number]:
    arc = degrees * math.pi / 180 * groups["r_over_t"]
    return {"stringers": 1 + arc / (groups["spacing"] + _TINY)}


def _radius(groups: Groups) -> Number:
    return groups["r_over_t"]


def _root_radius(groups: Groups) -> Number:
    return groups["r_over_t"] ** 0.5


def _depth(groups: Groups) -> Number:
    return groups["stringer_depth"] + _TINY


# In the order in which a cylinder is moved into the domain.
PLAIN_MEASURES = {
    "r_over_t": _group("r/t", "radius", "r_over_t"),
    "omega": _group("ω = L/√(rt)", "length", "omega"),
    "Omega": _ratio("Ω = (L/r)√(t/r)", "length", "omega", _radius),
    "length_over_r": _ratio("L/r", "length", "omega", _root_radius),
    "delta_over_t": _group("δ/t", "imperfection", "delta_over_t"),
    "delta_over_root_rt": _ratio("δ/√(rt)", "imperfection", "delta_over_t", _root_radius),
    "delta_over_r": _ratio("δ/r", "imperfection", "delta_over_t", _radius),
    "fy_over_E": _group("fy/E", "fy", "fy_over_E"),
    "hardening": _group("the hardening ratio", "hardening", "hardening"),
    "nu": _group("ν", "nu", "nu"),
    "axial_stress": _group("the axial stress over E", "axial_force", "axial_stress"),
    "axial_over_squash": _ratio(
        "the axial stress over fy", "axial_force", "axial_stress", lambda g: g["fy_over_E"]
    ),
    "axial_over_critical": _ratio(
        "the axial stress over Et/r", "axial_force", "axial_stress", lambda g: 1 / g["r_over_t"]
    ),
    "pinned": _group("pinned (1) or clamped (0)", "ends", "pinned"),
    "weld_position": _group("its share of L/2", "weld_position", "weld_position"),
    "end_fraction": _group("its share of L/2", "end_length", "end_fraction"),
    "end_thickness": _group("its ratio to t", "end_thickness", "end_thickness"),
    "stringers": _group("the count", "stiffeners", "stringers"),
}
STIFFENED_MEASURES = PLAIN_MEASURES | {
    "spacing": _group("s/t", "spacing", "spacing"),
    "arc": Measure(
        "the stiffened arc in degrees",
        "stiffeners",
        lambda g, xp: stiffened_arc(g) * (180 / math.pi),
        _recount,
    ),
    "stringer_depth": _group("its depth over t", "stiffener", "stringer_depth"),
    "width_over_depth": _ratio("its width over its depth", "stiffener", "stringer_width", _depth),
    "wall_over_depth": _ratio(
        "its wall over its depth (0 for a flat bar)", "stiffener", "stringer_wall", _depth
    ),
    "J_over_t4": _size("J/t⁴", "stiffener", torsion_constant, _STRINGER, 4),
    "stringer_fy_over_E": _group("its ratio to E", "stiffener_fy", "stringer_fy_over_E"),
    "stringer_fy_over_fy": _ratio(
        "its ratio to fy", "stiffener_fy", "stringer_fy_over_E", lambda g: g["fy_over_E"]
    ),
    "stringer_side": _group("outside (1) or inside (-1)", "stiffener_side", "stringer_side"),
    "residual_stress": _group("its ratio to fy", "residual_stress", "residual_stress"),
    "panel_imperfection": _group("its ratio to t", "panel_imperfection", "panel_imperfection"),
}
# These join the others only for a space that has such parts.
COLD_FORMED_MEASURES = {
    "stringer_reserve": _group("its gain over E", "stiffener_plateau", "stringer_reserve"),
    "stringer_hardening": _group("the ratio", "stiffener_hardening", "stringer_hardening"),
}
# No section between a thin flat bar and a wide hollow one was trained, so each has its own ranges.
SECTION_MEASURES = {
    "area_over_t2": _size("its area over t²", "stiffener", _stringer_area, _STRINGER, 2),
    "flat_width_over_depth": _where(
        lambda g: g["stringer_wall"] <= 0,
        _ratio("a flat bar's width over its depth", "stiffener", "stringer_width", _depth),
    ),
    "hollow_width_over_depth": _where(
        _is_hollow,
        _ratio("a hollow section's width over its depth", "stiffener", "stringer_width", _depth),
    ),
    "hollow_wall_over_depth": _where(
        _is_hollow,
        _ratio("a hollow section's wall over its depth", "stiffener", "stringer_wall", _depth),
    ),
    **{
        f"{part}_over_depth": _where(
            is_flanged,
            _ratio(f"an angle's or a tee's {label} over its depth", "stiffener", x, _depth),
        )
        for part, label, x in (
            ("flange_width", "width", "stringer_width"),
            ("web", "web", "stringer_wall"),
            ("flange", "flange", "stringer_flange"),
        )
    },
}
RING_MEASURES = {
    "rings": _group("the count", "rings", "rings"),
    **{
        name: _where(lambda g: g["rings"] > 0, measure)
        for name, measure in {
            "bay_omega": Measure(
                "ω between them",
                "rings",
                lambda g, xp: g["omega"] / (g["rings"] + 1),
                lambda g, wanted, xp: {"rings": xp.maximum(g["omega"] / wanted - 1, 1.0)},
            ),
            "ring_depth": _group("its depth over t", "ring", "ring_depth"),
            "ring_web": _ratio("its web over its depth", "ring", "ring_web", _ring_depth),
            "ring_flanged": Measure(
                "with a flange (1) or flat (0)",
                "ring",
                lambda g, xp: xp.where(_ring_is_flanged(g), 1.0, 0.0),
                lambda g, wanted, xp: {"ring_flange": wanted * g["ring_web"]},
            ),
            "ring_closed": _group("hollow (1) or open (0)", "ring", "ring_closed"),
            "ring_side": _group("outside (1) or inside (-1)", "ring_side", "ring_side"),
        }.items()
    },
    "ring_width": _where(
        _ring_is_flanged, _ratio("its width over its depth", "ring", "ring_width", _ring_depth)
    ),
    "ring_flange": _where(
        _ring_is_flanged, _ratio("its flange over its depth", "ring", "ring_flange", _ring_depth)
    ),
    "ring_area": _where(
        lambda g: g["rings"] > 0,
        _size(
            "its area over a bay's", "ring", lambda g, xp: ring_area(g) / bay_length(g), _RING, 2
        ),
    ),
}
MEASURES = STIFFENED_MEASURES | COLD_FORMED_MEASURES | SECTION_MEASURES | RING_MEASURES
