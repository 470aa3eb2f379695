"""What the surrogate says of designs with stringers.

Each figure is the moment that would give the same greatest stress with no axial force, so that its
logarithm stays smooth as the force takes up the whole strength.
"""

import math
from typing import Any

import numpy as np

from cylcap.optimising.designs import (
    BARE,
    FORCE_OUTSIDE,
    OUTSIDE_DOMAIN,
    STIFFENED,
    STRENGTHS,
    cylinders_of,
    first_of_each,
    join,
    weighed,
)
from cylcap.optimising.specification import Specification
from cylcap.predicting.prediction import Prediction, predict
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section
from surrogate.inference.estimates import estimate
from surrogate.inference.model import Model

# Small enough that predict keeps to double precision.
_BATCH = 20_000
_SINGLE_PRECISION_ERROR = 1e-4
# A square hollow section stands in for one that the model has not learnt. These are its wall over
# its depth, and the depths over t within which it is like the trained ones.
_WALL, _DEPTHS = 0.08, (5.3, 9.0)
# An open section does not hold a panel's edges against turning, and gains this share as much.
_OF_AN_OPEN_SECTION = 0.75
# Such an estimate's lower bound, and its first buckling load, as shares of it.
_LOWER, _FIRST_BUCKLING = 0.8, 0.85
# A wall in uniform compression bears this share of the stress that it does in bending.
_IN_COMPRESSION = 0.85


def buildable(spec: Specification, designs: np.ndarray) -> np.ndarray:
    """The stiffened designs whose stiffeners clear each other, inside or outside.

    All round, the count sets the spacing. It is even, so that the middle of a panel is the most
    compressed place, as it is when the moment comes from the worst direction.
    """
    if spec.all_round:
        designs = designs[(designs["stiffeners"] % 2 == 0) & (designs["stiffeners"] > 0)]
        exact = spec.spacing_all_round(designs["thickness"], designs["stiffeners"])
        designs["spacing"] = np.floor(100 * exact) / 100
        designs = first_of_each(designs, "thickness", "stiffeners", "section")
    radius, spacing = spec.radius(designs["thickness"]), designs["spacing"]
    depth, width, _ = (size[designs["section"]] for size in spec.sections.dimensions)
    apart = spacing * (radius - designs["thickness"] - depth) > width * radius
    return designs[apart & (designs["stiffeners"] * spacing <= 2 * math.pi * radius)]


def rate(spec: Specification, designs: np.ndarray) -> np.ndarray:
    """Those that are in the trained domain, with their mass, capacity and lower bound."""
    bare = designs["stiffeners"] == 0
    kinds = [
        (designs[bare], spec.bare_model, spec.bare_model_under(spec.force)),
        (buildable(spec, designs[~bare]), spec.model, spec.model),
    ]
    # Single precision is twice as fast, and enough to find the few that could be an answer.
    rated = []
    for kind, *models in kinds:
        rough = _predicted(spec, kind, *(model.in_single_precision for model in models))
        close = _near_the_front(rough)
        rated += [_predicted(spec, rough[close], *models), rough[~close]]
    return join(rated)


def _predicted(
    spec: Specification, designs: np.ndarray, in_bending: Model, with_force: Model
) -> np.ndarray:
    """If only the force is outside the domain, a design that will be solved is rated without it."""
    rated = []
    for start in range(0, len(designs), _BATCH):
        batch = designs[start : start + _BATCH]
        cylinders = cylinders_of(spec, batch)
        weighed(spec, batch, cylinders)
        batch["kind"] = np.where(batch["stiffeners"] > 0, STIFFENED, BARE)
        loaded = cylinders.replace(axial_force=spec.force) if spec.force else cylinders
        predicted = predict(loaded, model=with_force, coverage=spec.coverage)
        rated.append(_with_figures(spec, batch, predicted, spec.force_as_moment))
        if spec.force and spec.checked and (rest := batch[~predicted.in_domain]).size:
            rest["kind"] = FORCE_OUTSIDE
            predicted = predict(cylinders_of(spec, rest), model=in_bending, coverage=spec.coverage)
            rated.append(_within_the_bare_wall(spec, _with_figures(spec, rest, predicted)))
    return join(rated)


def _with_figures(
    spec: Specification, designs: np.ndarray, predicted: Prediction, added: float = 0.0
) -> np.ndarray:
    """Those in the domain."""
    sources = STRENGTHS if spec.first_buckling else STRENGTHS[:2] * 2
    for name, source in zip(STRENGTHS, sources, strict=True):
        designs[name] = getattr(predicted, source) + added
    return designs[predicted.in_domain]


def _within_the_bare_wall(spec: Specification, designs: np.ndarray) -> np.ndarray:
    limit = _beside(spec, designs["thickness"], designs["stiffeners"] * designs["spacing"])
    share = np.minimum(limit / designs["capacity"], 1.0)
    for name in STRENGTHS:
        designs[name] *= share
    return designs


def _beside(spec: Specification, thickness: Any, arc: Any) -> Any:
    """The capacity at which the bare wall beside this arc would buckle. The whole force reaches
    it, and only a part of the moment's stress."""
    if spec.force <= 0 or not np.size(thickness):
        return np.inf
    angle, force = arc / spec.radius(thickness) / 2, spec.force_as_moment
    bare = _bare_capacity(spec, thickness)
    most = force + (bare - force) / np.maximum(np.cos(angle), 0.05)
    most = np.where(force < _IN_COMPRESSION * bare, most, _IN_COMPRESSION * bare)
    return np.where(angle > 0.99 * math.pi, np.inf, most)


def _near_the_front(designs: np.ndarray) -> np.ndarray:
    """A mask of those that nothing as light beats by more than single precision could explain."""
    order = np.lexsort((-designs["lower"], designs["cost"]))
    record = np.empty(len(designs))
    record[order] = np.maximum.accumulate(designs["lower"][order])
    return designs["lower"] >= (1 - _SINGLE_PRECISION_ERROR) * record


def rate_roughly(spec: Specification, designs: np.ndarray) -> np.ndarray:
    """Designs that can be built and are outside the trained domain, as a start for the solver."""
    bare = designs["stiffeners"] == 0
    parts = [part for part in (designs[bare], buildable(spec, designs[~bare])) if part.size]
    for part in parts:
        weighed(spec, part, cylinders := cylinders_of(spec, part))
        part["capacity"], part["kind"] = rough_capacity(spec, cylinders), OUTSIDE_DOMAIN
        part["first_buckling"] = _FIRST_BUCKLING * part["capacity"]
        part["lower"] = _LOWER * part["capacity"]
        part["first_buckling_lower"] = _LOWER * part["first_buckling"]
    return join(parts)


def rough_capacity(spec: Specification, cylinders: Cylinder) -> np.ndarray:
    arc = cylinders.stiffeners * cylinders.spacing if cylinders.stiffener else 0.0
    return np.minimum(_roughly_bent(spec, cylinders), _beside(spec, cylinders.thickness, arc))


def _roughly_bent(spec: Specification, cylinders: Cylinder) -> np.ndarray:
    """The bare wall's, with a share of what a hollow section of like stiffness would add."""
    bare = _bare_capacity(spec, cylinders.thickness)
    if (section := cylinders.stiffener) is None:
        return bare
    wall = cylinders.net_thickness
    depth = (section.face_moment / Section(1.0, 1.0, _WALL).face_moment) ** 0.25
    like = np.clip(depth / wall, *_DEPTHS)
    sizes = {"stringer_depth": like, "stringer_width": like, "stringer_wall": _WALL * like}
    sizes["stringer_flange"] = 0 * like
    found = estimate(spec.model.in_single_precision, cylinders.groups() | sizes).capacity
    gain = np.maximum(found * cylinders.capacity_scale / bare, 1.0)
    share = np.minimum(depth / (like * wall), (depth / (like * wall)) ** 0.25)
    return bare * gain ** (share * np.where(section.is_hollow, 1.0, _OF_AN_OPEN_SECTION))


def _bare_capacity(spec: Specification, thickness: np.ndarray) -> np.ndarray:
    walls, which = np.unique(thickness, return_inverse=True)
    tubes = spec.tube.replace(thickness=walls)
    return (estimate(spec.bare_model, tubes.groups()).capacity * tubes.capacity_scale)[which]
