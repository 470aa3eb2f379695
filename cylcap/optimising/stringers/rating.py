"""What the surrogate says of designs with stringers, in pure bending."""

import math

import numpy as np

from cylcap.optimising.designs import (
    BARE,
    OUTSIDE_DOMAIN,
    STIFFENED,
    cylinders_of,
    first_of_each,
    join,
    weighed,
)
from cylcap.optimising.specification import Specification
from cylcap.predicting.prediction import predict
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
    kinds = (spec.bare_model, designs[bare]), (spec.model, buildable(spec, designs[~bare]))
    # Single precision is twice as fast, and enough to find the few that could be an answer.
    rated = []
    for model, kind in kinds:
        rough = _predicted(spec, model.in_single_precision, kind)
        close = _near_the_front(rough)
        rated += [_predicted(spec, model, rough[close]), rough[~close]]
    return join(rated)


def _predicted(spec: Specification, model: Model, designs: np.ndarray) -> np.ndarray:
    rated = []
    for start in range(0, len(designs), _BATCH):
        batch = designs[start : start + _BATCH]
        cylinders = cylinders_of(spec, batch)
        predicted = predict(cylinders, model=model, coverage=spec.coverage)
        weighed(spec, batch, cylinders)
        batch["kind"] = np.where(batch["stiffeners"] > 0, STIFFENED, BARE)
        batch["capacity"], batch["lower"] = predicted.capacity, predicted.lower
        for name, otherwise in (("first_buckling", "capacity"), ("first_buckling_lower", "lower")):
            batch[name] = getattr(predicted, name if spec.first_buckling else otherwise)
        rated.append(batch[predicted.in_domain])
    return join(rated)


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
    """The bare wall's, with a share of what a hollow section of like stiffness would add."""
    bare = bare_capacity(spec, cylinders.thickness)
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


def bare_capacity(spec: Specification, thickness: np.ndarray) -> np.ndarray:
    walls, which = np.unique(thickness, return_inverse=True)
    tubes = spec.tube.replace(thickness=walls)
    return (estimate(spec.bare_model, tubes.groups()).capacity * tubes.capacity_scale)[which]
