"""A fabrication class is a tolerance: the weld that governs may be shallower than its limit.

In a short, thin shell the capacity falls with the depth of the weld depression to a valley, and
then rises again, because a deep depression acts as a ring. In a very short, stocky one the perfect
wall is a little weaker than one with a slight depression. Elsewhere deeper is always weaker, and
nothing is searched. Depths are over t.
"""

from collections.abc import Callable
from typing import Any

from surrogate.arrays import Number, possibly
from surrogate.cylinder.groups import Groups
from surrogate.inference.baseline import baseline
from surrogate.inference.estimates import place
from surrogate.inference.model import Model

# The valley lies within 20 % of 0.36 ω^0.37 in the shipped data, from ω 5 to 200 and in both loads.
_VALLEY, _VALLEY_POWER = 0.36, 0.37
# Shares of that depth: the least limit that can lie past the valley, and the span that is searched.
_EARLIEST, _SHALLOWEST, _DEEPEST = 0.8, 0.75, 1.5
# The perfect wall can be the weakest under the first ω, and under the second for a shallow limit.
_VERY_SHORT, _SHORT, _SHALLOW = 4.5, 6.5, 0.35
# Such a wall is at its weakest with no depression, or with one about this deep.
_SLIGHT = 0.007


def valley_depth(omega: Number) -> Number:
    """Roughly the depth at which a weld at midspan leaves the least capacity."""
    return _VALLEY * omega**_VALLEY_POWER


def free_length(groups: Groups, xp: Any) -> Number:
    """The ω of the wall that the weld works in, which a near end or an end segment shortens."""
    return groups["omega"] * (1 - xp.maximum(groups["weld_position"], groups["end_fraction"]))


def searches(groups: Groups, xp: Any) -> tuple[Any, Any]:
    """Whether the groups' weld may lie past the valley, and whether a nearly perfect wall may be
    weaker than it. No network is run."""
    omega, depth = free_length(groups, xp), groups["delta_over_t"]
    near_perfect = (omega < _VERY_SHORT) | ((omega < _SHORT) & (depth < _SHALLOW))
    return depth > _EARLIEST * valley_depth(omega), near_perfect & (depth > 0)


def shallower_may_govern(groups: Groups, xp: Any) -> Any:
    """False where no weld shallower than the groups' own can be weaker."""
    past_valley, near_perfect = searches(groups, xp)
    return past_valley | near_perfect


class AnyDepth:
    """The nearest trained cylinder, whose weld a search can vary."""

    def __init__(self, model: Model, groups: Groups, xp: Any) -> None:
        self.model, self.groups, self.xp = model, groups, xp
        self.trained = place(model, groups, xp, wall_only=True).trained

    def capacity(self, depth: Number) -> Number:
        """Without its bounds, or any margin for lying outside the domain."""
        model, xp, moved = self.model, self.xp, {**self.trained, "delta_over_t": depth}
        correction = model.ensembles["capacity"].mean(moved, xp)[..., 0]
        return baseline(moved, model.load, model.analysis, xp) * xp.exp(correction)

    def weakest(self, weakness: Callable[[Number], Number]) -> Number:
        """The depth, up to the groups' own, at which `weakness` is likely to be greatest."""
        xp, own = self.xp, self.groups["delta_over_t"]
        least, greatest = self.model.domain["delta_over_t"]
        limit = xp.maximum(xp.minimum(own, greatest), max(least, 1e-6))
        past_valley, near_perfect = searches(self.groups, xp)
        depth, worst = own, -1e30
        if possibly(past_valley):
            valley, value = self._valley(weakness, least, limit)
            depth, worst = xp.where(past_valley, valley, depth), xp.where(past_valley, value, worst)
        if possibly(near_perfect):
            for shallow in (least, max(least, _SLIGHT)):
                trial = xp.minimum(shallow, limit)
                value = weakness(trial)
                depth = xp.where(near_perfect & (value > worst), trial, depth)
                worst = xp.maximum(value, worst)
        return xp.minimum(depth, own)

    def _valley(
        self, weakness: Callable[[Number], Number], least: float, limit: Number
    ) -> tuple[Number, Number]:
        """Its depth and weakness. It is smooth in the logarithm of the depth, so two rounds of
        parabolic interpolation find its floor."""
        xp, trained = self.xp, self.trained
        # The valley of compression lies a little deeper than that of bending.
        deepest = _DEEPEST * (1.0 if self.model.loading.bends else 1.1)
        high = xp.maximum(xp.minimum(limit, deepest * valley_depth(trained["omega"])), least)
        low = xp.minimum(_SHALLOWEST * valley_depth(free_length(trained, xp)), 0.6 * high)
        low, high = xp.log(xp.maximum(low, least)), xp.log(high)

        def at(log_depth: Number) -> Number:
            return weakness(xp.exp(log_depth))

        step = (high - low) / 2
        peak, _ = _parabolic_peak(at, low + step, step, xp)
        step = step / 3
        centre = xp.minimum(xp.maximum(peak, low + step), high - step)
        peak, worst = _parabolic_peak(at, centre, step, xp)
        return xp.exp(peak), worst


def _parabolic_peak(
    function: Callable[[Number], Number], centre: Number, step: Number, xp: Any
) -> tuple[Number, Number]:
    """Where the parabola through three points is highest between the outer two, and its height."""
    left, middle, right = function(centre - step), function(centre), function(centre + step)
    slope, bend = (right - left) / 2, 2 * middle - left - right
    # With too little downward bend the highest point is an end.
    steps = slope / xp.maximum(
        bend, xp.maximum(xp.maximum(slope, -slope), 1e-12 * abs(middle) + 1e-30)
    )
    return centre + steps * step, middle + steps * (slope - bend * steps / 2)
