"""The answer for a real member: the least over the weld depths that it may have, as a column too.

The functions are pure, as those of `estimates` are, and take the groups of `member_groups`.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from surrogate.arrays import Number, both, possibly
from surrogate.cylinder.defaults import WORST_FORM
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import AXIAL, BENDING
from surrogate.inference import interaction
from surrogate.inference.baseline import baseline
from surrogate.inference.columns import bow_shares, column_share
from surrogate.inference.domain import is_beyond
from surrogate.inference.estimates import COLUMN, Estimate, estimate, shell_estimate
from surrogate.inference.extrapolation import AXIAL_RESERVE, trusted_stresses
from surrogate.inference.model import Model
from surrogate.member import rays
from surrogate.member.unmodelled import unmodelled
from surrogate.member.weld_depths import AnyDepth, shallower_may_govern

# A shallower weld has to be weaker by more than rounding to govern.
_WEAKER = 1 - 1e-9
# Halvings of a range of 1e5 in the load factor, which leave it within 1e-6.
_BISECTIONS = 24
# Shares of the load factor: the chord that gives a slope, and the furthest step along it.
_CHORD, _MOST_STEP = 1e-3, 1e-5
_TINY = 1e-30


class Resistance(NamedTuple):
    """A capacity in the solver's units, or a load factor."""

    value: Number
    lower: Number
    upper: Number
    in_domain: Any
    depth: Number
    """That of the weld which governs, over t."""
    reduction: Number = 1.0
    """The share of the wall's axial capacity that the column curve leaves."""


def capacity(model: Model, groups: Groups, coverage: float = 0.95, xp: Any = np) -> Resistance:
    """Under the model's load, with any axial force held constant."""
    at_depth = partial(_capacity_at_depth, model, coverage=coverage, xp=xp)
    found = _least_over_depths(at_depth, model, groups, xp)
    return _within_model(found, model, groups, xp) if model.mixes else found


def load_factor(model: Model, groups: Groups, coverage: float = 0.95, xp: Any = np) -> Resistance:
    """On the axial stress, on `groups["moment"]`, and on any other loads of `mix_of` or `shear`
    that the groups have. Those are in the solver's units, and are not negative."""
    at_depth = partial(_factor_at_depth, model, coverage=coverage, xp=xp)
    return _within_model(_least_over_depths(at_depth, model, groups, xp), model, groups, xp)


def _within_model(found: Resistance, model: Model, groups: Groups, xp: Any) -> Resistance:
    in_domain = found.in_domain
    for _, cases in unmodelled(model, groups, found.value, xp):
        in_domain = in_domain if cases is False else xp.where(cases, False, in_domain)
    return found._replace(in_domain=in_domain)


def is_searched(groups: Groups, xp: Any) -> Any:
    """Whether a class sets the weld, and one under its limit may be the weakest."""
    tolerance = groups["tolerance"]
    return tolerance is not False and both(tolerance, shallower_may_govern(groups, xp))


def weakest_weld(model: Model, groups: Groups, xp: Any) -> Number:
    """The depth over t, up to the groups' own, that is likely to leave the least resistance."""
    if not model.edges:
        tube = AnyDepth(model, groups, xp)
        return tube.weakest(lambda depth: 1 / tube.capacity(depth))

    # The interaction is close enough to a straight line to say which depth is the worst.
    unloaded = {**groups, "axial_stress": 0.0}
    bent, pressed = (AnyDepth(model.edges[load.name], unloaded, xp) for load in (BENDING, AXIAL))
    force = xp.maximum(groups["axial_stress"], 0.0) * AXIAL.section_modulus(groups["r_over_t"])

    def weakness(depth: Number) -> Number:
        if "moment" in groups:
            return groups["moment"] / bent.capacity(depth) + force / pressed.capacity(depth)
        return bent.capacity(depth) * (force / pressed.capacity(depth) - 1)

    return bent.weakest(weakness)


def _least_over_depths(
    at_depth: Callable[[Groups], Resistance], model: Model, groups: Groups, xp: Any
) -> Resistance:
    at_limit, searched = at_depth(groups), is_searched(groups, xp)
    # The labels of the worst form are already the least over its depths.
    if model.form == WORST_FORM or not possibly(searched):
        return at_limit
    loaded = rays.at_collapse(groups, at_limit.value, xp) if model.mixes else groups
    other = at_depth({**groups, "delta_over_t": weakest_weld(model, loaded, xp)})
    governs = searched & (other.value < _WEAKER * at_limit.value)

    def least(name: str) -> Number:
        first, second = getattr(at_limit, name), getattr(other, name)
        return xp.where(searched, xp.minimum(first, second), first)

    return Resistance(
        xp.where(governs, other.value, at_limit.value),
        least("lower"),
        least("upper"),
        xp.where(governs, other.in_domain & at_limit.in_domain, at_limit.in_domain),
        xp.where(governs, other.depth, at_limit.depth),
        xp.where(governs, other.reduction, at_limit.reduction),
    )


def _capacity_at_depth(model: Model, groups: Groups, coverage: float, xp: Any) -> Resistance:
    depth = groups["delta_over_t"]
    if model.mixes:
        found, reduction = rays.capacity(model, groups, coverage, xp)
        return Resistance(*found, depth, reduction)
    if model.edges:
        surface = interaction.interaction_surface(model, as_beam_column(groups, xp), coverage, xp)
        return Resistance(*interaction.moment_at(surface, groups["axial_stress"], xp), depth)
    if not model.loading.compresses or groups["as_column"] is False:
        return Resistance(*_in_bending(model, groups, coverage, xp), depth)
    column = _column(model, groups, coverage, xp)
    if groups["as_column"] is True:
        return column
    wall = Resistance(*estimate(model, groups, coverage, xp), depth)
    pairs = zip(column, wall, strict=True)
    return Resistance(*(xp.where(groups["as_column"], *pair) for pair in pairs))


def _in_bending(model: Model, groups: Groups, coverage: float, xp: Any) -> Estimate:
    """The solver's tube is straight and of its own length, and a real member may be neither."""
    found, compressed = estimate(model, groups, coverage, xp), is_compressed(model, groups)
    if groups["as_column"] is False or not possibly(compressed):
        return found
    shares = bow_shares(baseline(groups, AXIAL.name, model.analysis, xp), groups, xp)
    longer, bowed = (xp.where(groups["as_column"], share, 1.0) for share in shares)
    in_domain = xp.where(compressed & (groups["effective_length"] > 1), False, found.in_domain)
    return Estimate(longer * found.capacity, bowed * found.lower, found.upper, in_domain)


def _column(model: Model, groups: Groups, coverage: float, xp: Any) -> Resistance:
    wall = shell_estimate(model, groups, coverage, xp)
    reduction = column_share(wall.capacity, groups, xp)
    lower, upper = (force * column_share(force, groups, xp) for force in (wall.lower, wall.upper))
    unbraced = (groups["effective_length"] > 1) & (reduction < 1)
    in_domain = xp.where(is_beyond(model.domain, groups, COLUMN) | unbraced, False, wall.in_domain)
    # The solver's tube is straight, so an interval that claims to hold it keeps the wall's top.
    upper = xp.where(in_domain, wall.upper, upper)
    depth = groups["delta_over_t"]
    return Resistance(reduction * wall.capacity, lower, upper, in_domain, depth, reduction)


def as_beam_column(groups: Groups, xp: Any) -> Groups:
    """The same, but in bending a long buckling length counts only under a compressive force."""
    length = groups["effective_length"]
    return {
        **groups,
        "effective_length": xp.where(groups["axial_stress"] > 0, length, xp.minimum(length, 1.0)),
    }


def is_compressed(model: Model, groups: Groups) -> Any:
    """Whether a model that learnt a compressive force as one more input is given one."""
    learnt = model.loading.bends and model.domain["axial_stress"][1] > 0
    return learnt and groups["axial_stress"] > 0


def _factor_at_depth(model: Model, groups: Groups, coverage: float, xp: Any) -> Resistance:
    if model.mixes:
        found = rays.load_factor(model, groups, coverage, xp)
    elif model.edges:
        surface = interaction.interaction_surface(model, as_beam_column(groups, xp), coverage, xp)
        found = interaction.load_factor(surface, groups["axial_stress"], groups["moment"], xp)
    elif any(model.domain["axial_stress"]) and possibly(abs(groups["axial_stress"]) > 0):
        found = _factor_by_bisection(model, groups, coverage, xp)
    else:
        found = _factor_on_line(model, groups, coverage, xp)
    return Resistance(*found, groups["delta_over_t"])


def _factor_on_line(model: Model, groups: Groups, coverage: float, xp: Any) -> Estimate:
    """If the model or the cases have no force: the line along which `estimate` falls to zero."""
    stress, moment = groups["axial_stress"], groups["moment"]
    bending = estimate(model, {**groups, "axial_stress": 0.0}, coverage, xp)
    compression, tension = trusted_stresses(groups, xp)
    used = xp.where(stress > 0, stress / compression, -stress / tension)
    at_best = xp.where(stress > 0, AXIAL_RESERVE * used, -stress / groups["fy_over_E"])
    value, lower, upper = (
        1 / (moment / xp.maximum(resistance, _TINY) + share + _TINY)
        for resistance, share in zip(bending[:3], (used, used, at_best), strict=True)
    )
    return Estimate(value, lower, upper, xp.where(used > 0, False, bending.in_domain))


def _factor_by_bisection(model: Model, groups: Groups, coverage: float, xp: Any) -> Estimate:
    """For a model that learnt the axial force as one more input."""
    stress, moment = groups["axial_stress"], groups["moment"]
    plastic = moment / model.loading.plastic(groups) + abs(stress) / groups["fy_over_E"]

    def at(factor: Number) -> Resistance:
        return _capacity_at_depth(model, {**groups, "axial_stress": factor * stress}, coverage, xp)

    factor, ratio = 1e-4 / (plastic + _TINY), 1e5
    for _ in range(_BISECTIONS):
        ratio = math.sqrt(ratio)
        trial = factor * ratio
        factor = xp.where(at(trial).value > trial * moment, trial, factor)
    found = at(factor)
    # The moment capacity falls as the force grows, so its own width is ample for the factor.
    width = xp.maximum(found.value, _TINY) / xp.maximum(found.lower, _TINY)
    # Bisection has no derivative. A Newton step gives it one, and stays within the last bracket.
    reserve, back = found.value - factor * moment, _CHORD * factor
    slope = xp.maximum((at(factor - back).value - found.value) / back + moment, _TINY)
    step = xp.minimum(reserve / slope, _MOST_STEP * factor)
    factor = xp.where(reserve > 0, factor + step, 0.0)
    return Estimate(factor, factor / width, factor * width, found.in_domain)
