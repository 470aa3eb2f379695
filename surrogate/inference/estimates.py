"""From a model and dimensionless groups to every predicted value.

Each function is pure, and written once over an array namespace `xp`, so that the same code runs
on NumPy, on JAX tracers, and on anything else that records operations. It needs + - * / and **
with a constant exponent; unary minus; < <= > >= & |; `x[..., i]`; and from `xp` only log, exp,
sqrt, tanh, minimum, maximum, where, broadcast_arrays, stack (on the last axis) and matmul (by a
constant matrix). A group that no case varies may be a plain float.
"""

from typing import Any, NamedTuple

import numpy as np

from surrogate.arrays import Number
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import TENSILE, mix_of
from surrogate.inference.baseline import baseline
from surrogate.inference.columns import column_share
from surrogate.inference.domain import (
    contains,
    is_beyond,
    nearest,
    with_known_section,
    with_least_weld,
)
from surrogate.inference.extrapolation import extrapolate
from surrogate.inference.model import Ensemble, Model

# From this Omega on a bent tube ovalises fully, and more length changes nothing.
LONG_TUBE = 7.0
# From this Omega on more length changes nothing in the wall of a compressed tube either, though
# the tube as a whole is a column.
COLUMN = 1.0
# A case is set aside once the odds of the solver giving no capacity reach about 1 in 4.
UNSOLVED_LOG_ODDS = -1.0


class Scale(NamedTuple):
    """A network gives the logarithm of (parameter - origin) * sign."""

    least: float
    greatest: float
    origin: float = 0.0
    sign: float = 1.0

    def to_output(self, value: Number) -> Number:
        return np.log((value - self.origin) * self.sign)

    def from_output(self, output: Number, xp: Any) -> Number:
        low, high = sorted(float(self.to_output(end)) for end in (self.least, self.greatest))
        value = self.origin + self.sign * xp.exp(xp.minimum(xp.maximum(output, low), high))
        return xp.minimum(xp.maximum(value, self.least), self.greatest)


# The outputs of each RRD ensemble, in order.
RRD_OUTPUTS = {
    "curve": {
        "alpha_G": Scale(0.01, 10.0),
        "alpha_I": Scale(0.01, 10.0),
        "beta": Scale(0.01, 0.99, origin=1.0, sign=-1.0),
        "lambda_0": Scale(0.0, 2.0, origin=-0.3),
        "eta_0": Scale(0.05, 5.0, origin=-0.5),
        "eta_p": Scale(0.05, 5.0, origin=-0.5),
        "chi_h": Scale(1.0, 5.0),
    },
    "kappa": {"kappa": Scale(0.01, 2.0)},
}


class Estimate(NamedTuple):
    """Capacities are in the solver's units. Outside the domain the bounds claim no coverage."""

    capacity: Number
    lower: Number
    upper: Number
    in_domain: Any


class Placed(NamedTuple):
    """Cylinders, as a model takes them."""

    actual: Groups
    """With a perfect weld at the least trained depth, and a long bent tube at the asymptote."""
    trained: Groups
    """The nearest in the domain."""
    inside: Any
    """Whether `actual` is in the domain."""
    long: Any
    """Whether the tube was shortened to the asymptote."""


def place(model: Model, groups: Groups, xp: Any, wall_only: bool = False) -> Placed:
    """With `wall_only`, a compressed tube too is shortened to the longest that was trained."""
    actual = with_known_section(model.domain, with_least_weld(model.domain, groups, xp), xp)
    if model.loading.bends:
        long = is_beyond(model.domain, actual, LONG_TUBE)
    else:
        long = wall_only and model.loading.compresses and is_beyond(model.domain, actual, COLUMN)
    if long is not False:
        longest = model.domain["Omega"][1] * actual["r_over_t"]
        actual = {**actual, "omega": xp.where(long, longest, actual["omega"])}
    inside = contains(model.domain, actual, xp)
    trained = actual if surely(inside) else nearest(model.domain, actual, xp)
    return Placed(actual, trained, inside, long)


def estimate(model: Model, groups: Groups, coverage: float = 0.95, xp: Any = np) -> Estimate:
    """The capacity at one exact weld depth, its interval, and whether that is calibrated.

    Outside the domain, a compressed tube is taken as a column as well.
    """
    return _estimate(model, groups, coverage, xp, wall_only=False)


def shell_estimate(model: Model, groups: Groups, coverage: float = 0.95, xp: Any = np) -> Estimate:
    """The same for the wall alone. In compression no column curve reduces it, and a tube that is
    longer than the trained ones has their capacity and counts as inside the domain."""
    return _estimate(model, groups, coverage, xp, wall_only=True)


def _estimate(model: Model, groups: Groups, coverage: float, xp: Any, wall_only: bool) -> Estimate:
    placed, load = place(model, groups, xp, wall_only), model.loading
    capacity, width = estimate_within(model, placed.trained, coverage, xp)
    high = capacity
    if not surely(placed.inside):
        ends = extrapolate(capacity, placed.trained, placed.actual, model.load, model.analysis, xp)
        if load.compresses and not wall_only:
            low, high = (force * column_share(force, placed.actual, xp) for force in ends)
            ends = low, high
        capacity, high = (xp.where(placed.inside, capacity, end) for end in ends)
    in_domain = xp.where(
        (load.bends and placed.long) | model.ignores_plateau(groups), False, placed.inside
    )
    for _, used in model.unlearnt(groups):
        in_domain = xp.where(used, False, in_domain)
    lower, upper = capacity / width, high * width
    if "unsolved" in model.ensembles:
        unsolved = is_unsolved(model, placed, xp)
        capacity, lower = xp.where(unsolved, 0.0, capacity), xp.where(unsolved, 0.0, lower)
        in_domain = xp.where(unsolved, False, in_domain)
    return Estimate(capacity, lower, upper, in_domain)


def estimate_within(
    model: Model, groups: Groups, coverage: float = 0.95, xp: Any = np
) -> tuple[Number, Number]:
    """The capacity, and the factor by which each bound differs from it.

    This is smooth and checks nothing: it is for callers that keep to the domain themselves.
    """
    half_width = model.half_width(groups, coverage, xp)
    mean, error = model.ensembles["capacity"].mean_and_error(groups, xp)
    capacity = baseline(groups, model.load, model.analysis, xp) * xp.exp(mean[..., 0])
    return capacity, xp.exp(half_width * error[..., 0])


def first_buckling_shares(
    model: Model, groups: Groups, coverage: float = 0.95, xp: Any = np
) -> tuple[Number, Number]:
    """The first buckling load and its lower bound, over the predicted capacity.

    They are NaN for a stiffened cylinder if the model has not learnt them.
    """
    stiffened = groups["stringers"] > 0
    if "first_buckling" not in model.ensembles:
        return (xp.where(stiffened, np.nan, 1.0),) * 2
    quantile = float(model.quantile("first_buckling", coverage)[0])
    trained = place(model, groups, xp).trained
    mean, error = (x[..., 0] for x in model.ensembles["first_buckling"].mean_and_error(trained, xp))
    value, lower = (xp.exp(xp.minimum(x, 0.0)) for x in (mean, mean - quantile * error))
    return xp.where(stiffened, value, 1.0), xp.where(stiffened, lower, 1.0)


def is_unsolved(model: Model, placed: Placed, xp: Any) -> Any:
    """Whether the solver found no capacity for the trained cylinders near each case."""
    if "unsolved" not in model.ensembles:
        return False
    return model.ensembles["unsolved"].mean(placed.trained, xp)[..., 0] > UNSOLVED_LOG_ODDS


def likely_mode(model: Model, groups: Groups, xp: Any = np) -> Number:
    """A position in `model.modes`, as a float: that of the nearest trained cylinder."""
    if "mode" not in model.ensembles:
        return 0.0
    scores = model.ensembles["mode"].mean(place(model, groups, xp).trained, xp)
    index, best = 0.0, scores[..., 0]
    for other in range(1, len(model.modes)):
        index = xp.where(scores[..., other] > best, float(other), index)
        best = xp.maximum(best, scores[..., other])
    return index


def rrd_parameters(
    model: Model, groups: Groups, coverage: float = 0.95, xp: Any = np
) -> dict[str, dict[str, Number]]:
    """Name -> value, lower and upper, of a model that has them.

    They are NaN outside the domain, apart from the long asymptote: no margin suits them all.
    """
    placed = place(model, groups, xp)
    parameters: dict[str, dict[str, Number]] = {}
    for name, scales in RRD_OUTPUTS.items():
        parameters |= _bounded(model.ensembles[name], scales, placed.trained, coverage, xp)
    known = placed.inside
    if model.mixes:
        known = has_curve(groups) & known
        for name, load in mix_of(groups).items():
            known = known if name in model.curve_mixes else xp.where(load > 0, False, known)
    for _, used in model.unlearnt(groups):
        known = known if used is False else xp.where(used, False, known)
    if surely(known):
        return parameters
    return {
        name: {end: xp.where(known, value, np.nan) for end, value in ends.items()}
        for name, ends in parameters.items()
    }


def has_curve(groups: Groups) -> Any:
    """Whether a mix has a capacity curve: its loads all buckle the wall, which is no column."""
    mix = mix_of(groups)
    return (sum(mix[name] for name in TENSILE) <= 0) & (
        groups["omega"] <= COLUMN * groups["r_over_t"]
    )


def _bounded(
    ensemble: Ensemble, scales: dict[str, Scale], groups: Groups, coverage: float, xp: Any
) -> dict[str, dict[str, Number]]:
    means, errors = ensemble.mean_and_error(groups, xp)
    quantile = ensemble.quantile(coverage)
    parameters = {}
    for number, (name, scale) in enumerate(scales.items()):
        mean = means[..., number]
        # With too few calibration cases for this coverage, only the whole range is honest.
        width = 1e3 if quantile is None else float(quantile[number]) * errors[..., number]
        offsets = {"value": 0.0, "lower": -scale.sign * width, "upper": scale.sign * width}
        parameters[name] = {end: scale.from_output(mean + by, xp) for end, by in offsets.items()}
    return parameters


def surely(condition: Any) -> bool:
    """True only if the condition has values, all true. It lets NumPy skip work with no effect."""
    if isinstance(condition, np.ndarray):
        return bool(condition.all())
    return condition is True or condition is np.True_
