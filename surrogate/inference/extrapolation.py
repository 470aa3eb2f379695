"""How much to take off the nearest trained cylinder's capacity for one outside the domain.

No network is ever asked about a cylinder outside it. Leaving the domain earns no credit, costs
what the physical baseline says it costs, and pays a margin that grows with the distance.
"""

import math
from typing import Any, NamedTuple

from surrogate.arrays import Number
from surrogate.cylinder.groups import UNSTIFFENED, Groups
from surrogate.cylinder.loads import load_named
from surrogate.inference.baseline import baseline, plastic_knockdown
from surrogate.inference.columns import column_share


class _Margin(NamedTuple):
    """Divides the capacity by (1 + distance) ** power, where the distance is the change of the
    group over `offset` plus the smaller of its two values."""

    power_below: float
    power_above: float
    offset: float = 0.0


_PLAIN_MARGINS = {
    "r_over_t": _Margin(0.3, 0.3),
    "omega": _Margin(0.3, 0.4),
    # A deep weld strengthens a very short tube, so a shallower one is not always safer.
    "delta_over_t": _Margin(0.5, 0.5, offset=0.3),
    "fy_over_E": _Margin(0.2, 0.05),
    "hardening": _Margin(0.15, 0.0, offset=0.002),
    "nu": _Margin(1.0, 1.0, offset=1.0),
    "end_thickness": _Margin(2.0, 0.3),
}
_STRINGER_MARGINS = {
    "stringers": _Margin(0.7, 0.05, offset=1.0),
    "spacing": _Margin(0.5, 0.8, offset=1.0),
    "stringer_depth": _Margin(0.8, 0.05, offset=1.0),
    "stringer_width": _Margin(0.4, 0.05, offset=1.0),
    "stringer_wall": _Margin(0.5, 0.3, offset=0.2),
    "stringer_flange": _Margin(0.5, 0.05, offset=0.2),
    "stringer_fy_over_E": _Margin(0.5, 0.0),
    "stringer_side": _Margin(0.4, 0.4, offset=1.0),
    "residual_stress": _Margin(0.0, 1.0, offset=1.0),
    "panel_imperfection": _Margin(0.1, 0.3, offset=0.3),
}
# Each power is that with which the group raises the pressure of general instability, or more.
_RING_MARGINS = {
    "rings": _Margin(1.0, 0.0, offset=1.0),
    "ring_depth": _Margin(2.5, 0.05, offset=0.1),
    "ring_width": _Margin(0.8, 0.05, offset=0.1),
    "ring_web": _Margin(0.8, 0.05, offset=0.01),
    "ring_flange": _Margin(0.8, 0.05, offset=0.1),
    "ring_closed": _Margin(1.0, 0.3, offset=1.0),
    "ring_side": _Margin(0.3, 0.3, offset=1.0),
}

# Any change of these is another structure, whose ends may not restrain the buckle.
_LAYOUT = ("pinned", "weld_position", "end_fraction", "end_thickness")
_OTHER_LAYOUT = 0.75
# For stringers that a model knows nothing of, or lacks: their welding may do more harm than
# their stiffness does good, and the bare wall may be well under the baseline.
_OTHER_STIFFENING = 0.6
# The baseline's share that an axial force is trusted to reach.
AXIAL_RESERVE = 0.6


def extrapolate(
    capacity: Number, trained: Groups, actual: Groups, load: str, analysis: str, xp: Any
) -> tuple[Number, Number]:
    """Estimates for `actual` with the margins and without, from nearby `trained`'s capacity."""
    at_trained = baseline(trained, load, analysis, xp)
    at_actual = baseline(actual, load, analysis, xp)
    scaled = capacity * at_actual / at_trained
    had_stringers, has_stringers = trained["stringers"] > 0, actual["stringers"] > 0

    other_layout: Any = False
    for name in _LAYOUT:
        other_layout = _differs(actual[name], trained[name]) | other_layout
    unrestrained = xp.where(had_stringers, capacity, xp.minimum(capacity, at_trained))
    capacity = xp.where(other_layout, _OTHER_LAYOUT * unrestrained, capacity)

    stringer_margin = _margin(_STRINGER_MARGINS, trained, actual, xp)
    bare_wall = _OTHER_STIFFENING * xp.minimum(capacity, at_trained)
    capacity = xp.where(
        has_stringers,
        xp.where(had_stringers, xp.maximum(capacity * stringer_margin, bare_wall), bare_wall),
        xp.where(had_stringers, bare_wall, capacity),
    )
    if any(trained.get(name) is not actual.get(name) for name in _RING_MARGINS):
        capacity = _with_other_rings(capacity, at_trained, trained, actual, xp)
    if trained.get("stringer_reserve") is not actual.get("stringer_reserve"):
        reached, known = (
            x["stringer_fy_over_E"] + x["stringer_reserve"] for x in (actual, trained)
        )
        capacity = capacity * xp.minimum(reached / known, 1.0)
    capacity = capacity * xp.minimum(at_actual / at_trained, 1.0)
    capacity = capacity * _margin(_PLAIN_MARGINS, trained, actual, xp)
    if load_named(load).bends:
        capacity = capacity * _axial_interaction(trained, actual, xp)
    return capacity, scaled


def _with_other_rings(
    capacity: Number, bare: Number, trained: Groups, actual: Groups, xp: Any
) -> Number:
    """Rings with less steel than the trained ones leave no less than the bare wall has."""
    least = _OTHER_STIFFENING * xp.minimum(capacity, bare)
    reduced = xp.maximum(capacity * _margin(_RING_MARGINS, trained, actual, xp), least)
    return xp.where(trained["rings"] > 0, xp.where(actual["rings"] > 0, reduced, least), capacity)


def _differs(first: Number, second: Number) -> Any:
    return (first < second) | (first > second)


def _margin(margins: dict[str, _Margin], trained: Groups, actual: Groups, xp: Any) -> Number:
    loss: Number = 0.0
    for name, margin in margins.items():
        if name not in actual:
            continue
        change = actual[name] - trained[name]
        smaller = xp.maximum(xp.minimum(actual[name], trained[name]), 0.0) + margin.offset
        power = xp.where(change < 0, margin.power_below, margin.power_above)
        loss = loss + power * xp.log(1 + xp.maximum(change, -change) / smaller)
    return xp.exp(-loss)


def trusted_stresses(groups: Groups, xp: Any) -> tuple[Number, Number]:
    """Low estimates of the bare wall's strength in compression and in tension, over E."""
    wall_area = 2 * math.pi * groups["r_over_t"]
    shell = AXIAL_RESERVE * baseline({**groups, **UNSTIFFENED}, "axial", "gmnia", xp)
    compression = shell * column_share(shell, groups, xp) / wall_area
    return compression, groups["fy_over_E"] * plastic_knockdown(groups["delta_over_t"])


def _axial_interaction(trained: Groups, actual: Groups, xp: Any) -> Number:
    """Falls linearly to zero as the untrained part of an axial force uses up what is left."""
    compression, tension = trusted_stresses(actual, xp)
    stress, known = actual["axial_stress"], trained["axial_stress"]
    left = xp.where(stress > known, compression - known, tension + known)
    used = xp.maximum(stress - known, known - stress)
    return xp.maximum(1 - used / xp.maximum(left, 1e-9), 0.0)
