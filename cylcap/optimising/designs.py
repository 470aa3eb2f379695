"""Designs that can be built, as records of an array, with what the surrogate says of them."""

import math
from typing import Any

import numpy as np

from cylcap.optimising.specification import Specification, weld_length
from cylcap.predicting.prediction import predict
from surrogate.cylinder.cylinder import Cylinder
from surrogate.inference.model import Model

_CHOICES = [("thickness", float), ("stiffeners", int), ("spacing", float), ("section", int)]
_FIGURES = ("mass", "cost", "capacity", "lower", "first_buckling", "first_buckling_lower")
DESIGN = np.dtype([*_CHOICES, *((name, float) for name in _FIGURES)])
"""`section` is a position in the catalogue, and means nothing with no stiffeners. `cost` is the
mass with the welds' cost. The first buckling load is the capacity unless a least one is asked."""

# Small enough that predict keeps to double precision.
_BATCH = 20_000
_SINGLE_PRECISION_ERROR = 1e-4


def combine(thickness: Any, stiffeners: Any = 0, spacing: Any = 0.0, section: Any = 0) -> Any:
    """A flat array of designs, not yet rated, from choices that broadcast."""
    choices = np.broadcast_arrays(thickness, stiffeners, spacing, section)
    designs = np.zeros(choices[0].size, DESIGN)
    for (name, _), values in zip(_CHOICES, choices, strict=True):
        designs[name] = values.ravel()
    return designs


def join(parts: list[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.zeros(0, DESIGN), *parts])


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


def cylinders_of(spec: Specification, designs: Any) -> Cylinder:
    """Of one design, or of several that are all bare or all stiffened."""
    if not np.any(designs["stiffeners"]):
        return spec.tube.replace(thickness=designs["thickness"])
    return spec.tube.replace(
        thickness=designs["thickness"],
        stiffeners=designs["stiffeners"],
        spacing=designs["spacing"],
        stiffener=spec.section(designs["section"]),
    )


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
        batch["mass"] = cylinders.mass
        batch["cost"] = batch["mass"] + spec.weld_cost * weld_length(
            batch["stiffeners"], spec.tube.length
        )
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


def fields_of(spec: Specification, design: Any) -> dict[str, Any]:
    """What to change in the user's cylinder to get this design."""
    count = int(design["stiffeners"])
    return {
        "stiffeners": count,
        "spacing": float(design["spacing"]) if count else None,
        "stiffener": str(spec.section(design["section"])) if count else None,
        "thickness": float(design["thickness"]),
        **spec.assumed,
    }


def first_of_each(designs: np.ndarray, *names: str) -> np.ndarray:
    """The first design with each combination of these choices, in the order given."""
    key = np.zeros(len(designs), dtype=int)
    for name in names:
        values, codes = np.unique(designs[name], return_inverse=True)
        key = key * len(values) + codes
    return designs[np.sort(np.unique(key, return_index=True)[1])]


def undominated(designs: np.ndarray) -> np.ndarray:
    """Those that nothing as light is as strong as, lightest first."""
    ordered = designs[np.lexsort((-designs["lower"], designs["cost"]))]
    record = np.maximum.accumulate(ordered["lower"])
    return ordered[np.diff(record, prepend=-math.inf) > 0]
