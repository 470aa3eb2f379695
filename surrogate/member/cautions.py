"""The warnings on a member's capacity or load factor."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from surrogate.cylinder.defaults import COLUMN_CURVES
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import mix_of
from surrogate.inference.cautions import cautions
from surrogate.inference.domain import is_beyond
from surrogate.inference.estimates import COLUMN
from surrogate.inference.interaction_cautions import (
    COLUMN_GOVERNS,
    FORCE_ALONE,
    LONGER_COLUMN,
    STRAIGHT_TUBE,
    interaction_cautions,
)
from surrogate.inference.model import Model
from surrogate.member import rays, resistance
from surrogate.member.unmodelled import unmodelled
from surrogate.member.weld_depths import shallower_may_govern

SHALLOWER_IS_WEAKER = (
    "imperfection: a shallower weld is weaker than this one, which stiffens so short a shell as a "
    "ring would. Unless the depth is measured, give quality, which takes the worst up to a limit"
)
WELD_ALONE = (
    "imperfection: a weld hardly weakens a wall under external pressure or torsion, so a real one "
    "may be far weaker. A class takes the worst form: give quality and no imperfection_form"
)
_AT_THE_EDGE = (
    "axial_force: at collapse it is at the very edge of what the model was trained on, so no "
    "coverage is claimed; check with cylcap solve"
)
_NOTABLY_WEAKER, _NOTABLY_BOWED = 0.99, 0.98

# The warnings on a load factor are those of the force just before collapse.
_BEFORE_COLLAPSE = 0.999


def member_cautions(model: Model, groups: Groups, coverage: float) -> Iterator[tuple[str, Any]]:
    """Each warning on a result of `resistance`, with the mask of the cases that earn it.

    Besides `member_groups`, the groups hold that result's `value`, `in_domain`, `depth` and
    `reduction`.
    """
    explained: Any = groups["in_domain"]
    for message, cases in _specific(model, groups, coverage):
        explained = explained | cases
        yield message, cases
    yield _AT_THE_EDGE, np.logical_not(explained)


def _specific(model: Model, groups: Groups, coverage: float) -> Iterator[tuple[str, Any]]:
    of_factor = "moment" in groups
    loaded = dict(resistance.as_beam_column(groups, np))
    if of_factor or model.mixes:
        yield from unmodelled(model, groups, groups["value"], np)
    if model.mixes:
        yield FORCE_ALONE, not of_factor and (groups["value"] <= 0) & (groups["axial_stress"] != 0)
        # A load factor of 0 would lose the direction of the loads.
        loaded = rays.at_collapse(groups, 1.0 if of_factor else groups["value"], np)
    elif of_factor:
        loaded["axial_stress"] = _BEFORE_COLLAPSE * groups["value"] * groups["axial_stress"]
    yield from _at_depth(model, loaded)
    if np.any(groups["depth"] < groups["delta_over_t"]):
        yield from _at_depth(model, loaded | {"delta_over_t": groups["depth"]})

    exact = np.logical_not(groups["tolerance"]) & shallower_may_govern(groups, np)
    if not (model.loading.meridional or model.mixes):
        yield WELD_ALONE, "i" in model.analysis and not model.form
    elif np.any(exact):
        find = resistance.load_factor if of_factor else resistance.capacity
        least = find(model, {**groups, "tolerance": exact}, coverage, np).value
        yield SHALLOWER_IS_WEAKER, exact & (least < _NOTABLY_WEAKER * groups["value"])


def _at_depth(model: Model, groups: Groups) -> Iterator[tuple[str, Any]]:
    if model.mixes:
        yield from cautions(model, groups)
        yield from _bow_cautions(model, groups)
        return
    if model.edges:
        yield from interaction_cautions(model, groups)
        return
    as_column = model.loading.compresses and groups["as_column"]
    if as_column:
        yield from _column_cautions(model, groups)
    yield from cautions(model, groups, wall_only=as_column)
    yield LONGER_COLUMN, resistance.is_compressed(model, groups) & (groups["effective_length"] > 1)


def _bow_cautions(model: Model, groups: Groups) -> Iterator[tuple[str, Any]]:
    mix = mix_of(groups)
    if not np.any(mix["compression"]):
        return
    tube, longer = rays.Tube(model, groups, 0.5, np), groups["effective_length"] > 1
    straight = tube.straight(mix)
    capacity, bowed = tube.as_member(mix["compression"], straight)
    governs, other = capacity > straight * (1 + 1e-3), np.logical_not(longer)
    yield LONGER_COLUMN, longer & (mix["compression"] > 0)
    yield COLUMN_GOVERNS, other & governs
    yield STRAIGHT_TUBE, other & (straight < _NOTABLY_BOWED * bowed) & np.logical_not(governs)


def _column_cautions(model: Model, groups: Groups) -> Iterator[tuple[str, Any]]:
    reduced, longest = groups["reduction"] < 1, model.domain["Omega"][1]
    (curve,) = (name for name, a in COLUMN_CURVES.items() if a == groups["column_imperfection"])
    yield (
        f"length: the tube fails as a column, so curve {curve} of EN 1993-1-1 reduces the shell's "
        "capacity. Check buckling_length, which is the length by default, and column_curve. "
        "The solver's tube is straight, so no coverage is claimed for the curve",
        reduced,
    )
    yield (
        f"length: Ω = (L/r)√(t/r) is over {longest:g}, so the capacity is the shell's at Ω = "
        f"{longest:g}, with no coverage claimed. As a column the tube is too stocky to lose more",
        is_beyond(model.domain, groups, COLUMN) & np.logical_not(reduced),
    )
