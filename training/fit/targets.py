"""What a model's capacity networks see of each case, and what they learn of it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import SHIPPED_LOADS
from surrogate.errors import InputError
from surrogate.inference.baseline import baseline
from surrogate.inference.estimates import place
from surrogate.inference.features import (
    COLD_FORMED_FEATURES,
    FLANGE_FEATURES,
    INTERACTION_FEATURES,
    MIXED_FEATURES,
    PLAIN_FEATURES,
    STIFFENED_FEATURES,
)
from surrogate.inference.features.rings import RING_FEATURES
from surrogate.inference.model import Ensemble, Model
from surrogate.inference.model_file import load_model
from surrogate.inference.shipped import shipped_model
from surrogate.inference.surface import (
    interaction_surface,
    midspan_share_and_error,
    point_at,
    straight_factor,
)
from training.data.dataset import Dataset
from training.fit.slopes import GroupSlopes, slopes_over
from training.space.design_space import DesignSpace


class Lesson(NamedTuple):
    inputs: Groups
    features: Sequence[str]
    """The candidates, of which a network takes those that vary."""
    targets: np.ndarray
    """(cases, 1), such that an error in it is about the relative error of the capacity."""
    gains: np.ndarray | None
    """(cases, 1): what multiplies the network's output to give the target; None for 1."""


def untrained_model(dataset: Dataset) -> Model:
    """The model of a data set with no networks of its own yet."""
    space, solved = dataset.space, dataset.solved_space
    edges = shipped_edges(space) if space.combined else {}
    named = space.name, space.load, space.analysis
    mixes = tuple(solved.loads), tuple(space.of_curves.loads)
    return Model(*named, solved.domain, (), {}, {}, edges, space.form, solved.fixed_fields, *mixes)


def shipped_edges(space: DesignSpace) -> dict[str, Model]:
    """The capacity networks of the shipped model of each load, if they cover this space."""
    corners = {**(space, *space.widenings)[-1].corners(), "axial_stress": 0.0}
    edges = {}
    for load in SHIPPED_LOADS:
        model = load_model(shipped_model(load))
        if not np.all(place(model, corners, np, wall_only=True).inside):
            raise InputError(
                "axial_share",
                f"joins the shipped bending and axial models, and the space leaves the {load} "
                "model's domain; narrow it, or vary axial_over_squash instead",
            )
        capacity = {"capacity": model.ensembles["capacity"]}
        edges[load] = replace(model, ensembles=capacity, modes=(), record={})
    return edges


def capacity_features(model: Model) -> Sequence[str]:
    """Those of the cylinder and its loads alone."""
    names = STIFFENED_FEATURES if model.stiffened else PLAIN_FEATURES
    names = MIXED_FEATURES if model.mixes else names
    names += tuple(FLANGE_FEATURES) * ("flange_over_depth" in model.domain)
    names += tuple(COLD_FORMED_FEATURES) * ("stringer_reserve" in model.domain)
    return names + tuple(RING_FEATURES) * ("rings" in model.domain)


def lesson(model: Model, groups: Groups, capacity: np.ndarray | float = 1.0) -> Lesson:
    """Of cases with these capacities. Leave those out for the inputs and the gains alone."""
    if not model.edges:
        targets = over_baseline(groups, capacity, model.load, model.analysis)
        return Lesson(groups, capacity_features(model), targets, None)
    surface = interaction_surface(model, groups)
    point = point_at(surface, groups["axial_stress"] / surface.axial.capacity, np)
    # The Euler load leaves no moment, and no scale for one.
    scale = np.maximum(point.scale, 1e-3)
    targets = (capacity / surface.bending.capacity - point.at_ends * (1 - point.n)) / scale
    gains = point.at_ends * point.weight / scale
    inputs = dict(zip(point.inputs, np.broadcast_arrays(*point.inputs.values()), strict=True))
    return Lesson(inputs, INTERACTION_FEATURES, targets[:, None], gains[:, None])


def slopes_of(model: Model, cases: Dataset) -> GroupSlopes | None:
    """Those of the `lesson`'s targets, if the sweep differentiated any of these cases."""
    estimate = partial(baseline, load=model.load, analysis=model.analysis, xp=np)
    return slopes_over(estimate, cases.groups, cases.slopes)


def first_buckling_targets(model: Model, capacity: Ensemble, cases: Dataset) -> np.ndarray:
    """(cases, 1): the logarithm of each first buckling load over the predicted capacity."""
    solved = over_baseline(cases.groups, cases.first_buckling, model.load, model.analysis)
    return np.asarray(solved - capacity.mean(cases.groups, np))


def over_baseline(
    groups: Groups, capacity: np.ndarray | float, load: str, analysis: str
) -> np.ndarray:
    """(cases, 1): the logarithm of each capacity over its baseline."""
    return np.log(capacity / baseline(groups, load, analysis, np))[:, None]


def calibrate_surface(model: Model, ensemble: Ensemble, cases: Dataset) -> Ensemble:
    """Score an interaction surface on cases that it never saw: the moment, then the load factor.

    Each solved force and moment is a point of the true surface, so its load factor is 1.
    """
    surface = interaction_surface(replace(model, ensembles={"capacity": ensemble}), cases.groups)
    n = cases.groups["axial_stress"] / surface.axial.capacity
    m = cases.capacity / surface.bending.capacity
    point = point_at(surface, n, np)
    share, error = midspan_share_and_error(surface, point, np)
    factor, factor_error, _ = straight_factor(surface, n, m, np)
    scores = [
        np.abs(point.at_ends * share - m) / (error * point.scale),
        (np.maximum(factor, 1 / factor) - 1) / factor_error,
    ]
    return replace(ensemble, scores=np.sort(np.stack(scores, axis=1), axis=0))
