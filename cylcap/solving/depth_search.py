"""Finding the weld depth, up to a fabrication class's limit, that leaves the least capacity.

Capacity against depth has a smooth valley in a short, thin shell, and may jump where the failure
mode changes. So the search starts from a few depths, and halves whichever interval could still
hide the lowest capacity, judged by extending the chords on either side of it. That bounds any
curve that is convex but for one jump in the interval.

Depths are over t, and NaN stands for a solve that a case does not need. Every function works on
NumPy arrays and on JAX's, with the cases on the leading axes and their solves on the last.
"""

import math
from typing import Any

from surrogate.arrays import Number
from surrogate.cylinder.groups import Groups
from surrogate.member.weld_depths import free_length, shallower_may_govern, valley_depth

TOLERANCE = 0.005
"""The search ends when no interval could be weaker than the least so far by this share. In a
smooth valley the true shortfall is about a tenth of it."""
FIRST_SOLVES, MOST_SOLVES = 8, 22
"""Those that are planned at the start, and the most for one case."""

# The planned depths reach this far past the expected valley, as a share of its depth.
_PAST_VALLEY = 1.5
# Under this ω the ends restrain the weld, and a slight depression may strengthen the wall.
_SHORT = 6.5
# Under this ω a thin wall bifurcates only in a narrow band of depths, near these shares of the
# valley's, and loses up to a third of its capacity there.
_VERY_SHORT, _NARROW_BAND = 3.5, (0.45, 0.57)
# The share of the limit that is tried where no rule says whether a shallower weld is weaker.
_TRIAL = 0.7
# A shallower weld governs only if it is weaker by more than the solver's own noise.
_NOISE = 3e-4
# Near a valley the capacity changes by less than this multiple of itself for each t of depth. A
# steeper chord holds a jump, and says nothing of its neighbours.
_STEEPEST = 1.5
# Intervals narrower than this share of the limit are not halved again.
_NARROWEST = 0.002


def first_depths(groups: Groups, tolerance: Any, unusual: bool, xp: Any) -> Number:
    """The depths to solve first, the given one leading. `tolerance` marks the cases of a class,
    and `unusual` a survey, a pressure or a torque, with which any shallower weld may be weaker."""
    rings = groups.get("rings", 0.0)
    groups = {**groups, "omega": groups["omega"] / (rings + 1)}
    limit, omega = groups["delta_over_t"], free_length(groups, xp)
    searched = tolerance & shallower_may_govern(groups, xp)
    # That rule is drawn from bare, uniform walls with a weld at midspan.
    features = (groups["weld_position"] > 0) | (groups["end_fraction"] > 0) | (rings > 0)
    unsure = tolerance & (features | (groups["stringers"] > 0) | unusual)
    valley = valley_depth(omega)
    deepest = xp.minimum(limit, _PAST_VALLEY * valley)
    band = (share * valley for share in _NARROW_BAND)
    planned = [
        (True, limit),
        (searched & (deepest < 0.9 * limit), deepest),
        (searched | unsure, _TRIAL * xp.where(searched, deepest, limit)),
        (searched, 0.45 * deepest),
        (searched & (omega < _SHORT), 0.2 * deepest),
        (searched & (omega < _SHORT), 0.0 * deepest),
        *((searched & (omega < _VERY_SHORT) & (depth < limit), depth) for depth in band),
    ]
    return xp.stack(xp.broadcast_arrays(*(xp.where(*each, xp.nan) for each in planned)), -1)


def comparable(capacity: Number, status: Number, xp: Any) -> Number:
    """A weld at which the axial force alone is too much leaves no capacity, and so governs."""
    from solver_jax import Status

    return xp.where(status == Status.AXIAL_FORCE_TOO_HIGH, 0.0, capacity)


def next_depth(depths: Number, capacities: Number, xp: Any, to_beat: float = math.inf) -> Number:
    """The depth to solve next, or NaN if the least capacity is known well enough, or cannot be
    under `to_beat`.

    A depth at which the solver failed counts as the least so far, so its neighbours are tried.
    """
    least = _or_infinite(capacities, xp).min(-1, keepdims=True)
    least = xp.where(xp.isinf(least), xp.nan, least)
    limit, worth_solving = depths[..., :1], (capacities[..., :1] > 0) & (least > 0)
    order = xp.argsort(depths, -1)
    right = xp.take_along_axis(depths, order, -1)
    at_right = xp.take_along_axis(xp.where(xp.isnan(capacities), least, capacities), order, -1)
    # The first interval starts from a perfect wall, which may not have been solved.
    left, at_left = _shifted(right, 1, 0.0, xp), _shifted(at_right, 1, xp.nan, xp)
    width = xp.where(right - left > 0, right - left, xp.nan)
    slope = xp.maximum((at_right - at_left) / width, -_STEEPEST * at_right)
    slope = xp.where(slope < _STEEPEST * at_left, slope, xp.nan)
    from_left = at_left + _shifted(slope, 1, xp.nan, xp) * width
    from_right = at_right - _shifted(slope, -1, xp.nan, xp) * width
    bound = xp.where(width > _NARROWEST * limit, xp.fmin(from_left, from_right), xp.nan)
    bound = _or_infinite(bound, xp)
    middle = xp.take_along_axis((left + right) / 2, bound.argmin(-1, keepdims=True), -1)
    unsettled = bound.min(-1, keepdims=True) < (1 - TOLERANCE) * xp.minimum(least, to_beat)
    return xp.where(worth_solving & unsettled, middle, xp.nan)[..., 0]


def governing_solve(capacities: Number, xp: Any) -> Number:
    """Which solve gives the answer: the weakest, or the first if that one failed."""
    weakest = _or_infinite(capacities, xp)
    return xp.where(weakest.min(-1) < (1 - _NOISE) * capacities[..., 0], weakest.argmin(-1), 0)


def _or_infinite(values: Number, xp: Any) -> Number:
    return xp.where(xp.isnan(values), xp.inf, values)


def _shifted(values: Number, places: int, fill: float, xp: Any) -> Number:
    """Each value's neighbour to the left (1) or to the right (-1) on the last axis."""
    edge = xp.full_like(values[..., :1], fill)
    parts = [edge, values[..., :-1]] if places > 0 else [values[..., 1:], edge]
    return xp.concatenate(parts, -1)
