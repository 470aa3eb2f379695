"""The cylinders that a model was trained on: a range for each of many measures."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from surrogate.arrays import Number
from surrogate.cylinder.groups import Groups, is_flanged
from surrogate.inference.features import relative_length
from surrogate.inference.measures import MEASURES, Measure

# Measure -> (least, greatest). They are equal for what the design space held fixed.
Domain = Mapping[str, tuple[float, float]]

# Lets a value on a limit stay inside through unit conversions and single precision.
_SLACK = 1e-5
# A model trained down to this delta / t stands for shallower welds, and for none.
NEAR_PERFECT = 0.001
# The least and greatest r/t, L/r and δ/√(rt) of the cans of a welded tower, in any class.
TOWER_LIKE = (50, 250), (0.5, 15), (0.02, 0.1)
# Within this share of those limits a cylinder is partly like one, so that no bound has a step.
_NEARLY = 0.1


def domain_of(groups: Groups, measures: Mapping[str, Measure]) -> Domain:
    """The range of each measure over these cylinders, rounded outwards to three figures."""
    domain = {}
    for name, measure in measures.items():
        values = measure.value(groups, np)
        if measure.applies and not (values := values[measure.applies(groups)]).size:
            continue
        low, high = float(values.min()), float(values.max())
        if math.isclose(low, high, rel_tol=1e-9):
            domain[name] = (float(f"{low:.7g}"),) * 2
        else:
            domain[name] = (_round_down(low), -_round_down(-high) + 0.0)
    return domain


def _round_down(value: float) -> float:
    if value == 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    return float(f"{math.floor(value / unit + 1e-6) * unit:.4g}")


def limits(domain: Domain) -> Iterator[tuple[Measure, float, float]]:
    """Each measure with its least and greatest value, widened by the slack for rounding."""
    for name, (low, high) in domain.items():
        measure = MEASURES[name]
        if measure.applies:
            measure = measure._replace(value=partial(_where_it_applies, measure, low))
        yield measure, low - _SLACK * abs(low), high + _SLACK * abs(high)


def _where_it_applies(measure: Any, otherwise: float, groups: Groups, xp: Any) -> Number:
    return xp.where(measure.applies(groups), measure.value(groups, xp), otherwise)


def with_least_weld(domain: Domain, groups: Groups, xp: Any) -> Groups:
    """A weld shallower than a near-perfect model's least is taken as that, which errs low."""
    least = domain["delta_over_t"][0]
    if not 0 < least <= NEAR_PERFECT:
        return groups
    depth = groups["delta_over_t"]
    return {**groups, "delta_over_t": xp.where(depth < least, least, depth)}


def with_known_section(domain: Domain, groups: Groups, xp: Any) -> Groups:
    """To a model that knows no angle or tee, one is a flat bar of its web, which errs low."""
    flanged = is_flanged(groups)
    if "flange_over_depth" in domain or flanged is False or flanged is np.False_:
        return groups
    web = {"stringer_width": groups["stringer_wall"], "stringer_wall": 0.0, "stringer_flange": 0.0}
    return {**groups, **{name: xp.where(flanged, x, groups[name]) for name, x in web.items()}}


def contains(domain: Domain, groups: Groups, xp: Any) -> Any:
    """Whether each case is within every limit."""
    inside: Any = True
    for measure, low, high in limits(domain):
        value = measure.value(groups, xp)
        inside = (value >= low) & (value <= high) & inside
    return inside


def tower_likeness(groups: Groups, xp: Any) -> Number:
    """1 for a can like a tower's, and 0 for a cylinder that is not nearly one."""
    root, least = xp.sqrt(groups["r_over_t"]), 1.0
    values = groups["r_over_t"], groups["omega"] / root, groups["delta_over_t"] / root
    for value, (low, high) in zip(values, TOWER_LIKE, strict=True):
        least = xp.minimum(least, xp.minimum(value / low, 2 - value / high))
    return xp.maximum(1 + (least - 1) / _NEARLY, 0.0)


def nearest(domain: Domain, groups: Groups, xp: Any) -> Groups:
    """A trained cylinder close to each case; the case itself if it is inside."""
    moved = dict(groups)
    for measure, low, high in limits(domain):
        value = measure.value(moved, xp)
        outside = (value < low) | (value > high)
        if outside is False or outside is np.False_:
            continue
        wanted = xp.where(value < low, low, high)
        for name, new in measure.move(moved, wanted, xp).items():
            moved[name] = xp.where(outside, new, moved[name])
    return moved


def is_beyond(domain: Domain, groups: Groups, threshold: float) -> Any:
    """Whether Omega is past the domain's greatest, if that reaches `threshold`; else False."""
    greatest = domain["Omega"][1]
    if greatest < threshold:
        return False
    return relative_length(groups) > greatest * (1 + _SLACK)
