"""Designs that can be built, as records of an array, with what a cheap estimate says of them."""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np

from cylcap.optimising.specification import Specification
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section

CHOICES = ("thickness", "stiffeners", "spacing", "section")
STRENGTHS = ("capacity", "lower", "first_buckling", "first_buckling_lower")
DESIGN = np.dtype(
    [
        *zip(CHOICES, (float, int, float, int), strict=True),
        *((name, float) for name in ("mass", "cost", *STRENGTHS)),
        ("kind", int),
    ]
)
"""`stiffeners` counts stringers or rings. `section` is a position in the catalogue, and means
nothing with none. `cost` is the mass with the welds' cost. The first buckling load is the capacity
unless a least one is asked. `kind` tells which estimate gave the capacity."""
BARE, STIFFENED, OUTSIDE_DOMAIN, FORCE_OUTSIDE = range(4)
LEARNT = BARE, STIFFENED
"""The kinds whose figures are the surrogate's own, under the axial force too."""

# Lets a limit that is a design's own mass or lower bound admit that design.
ROUNDING = 1e-12
_FRONT_POINTS = 60


class Properties(NamedTuple):
    """Of sections, which take too long to work out for each of many designs."""

    area: Any
    second_moment: Any
    centroid: Any
    depth: Any
    face_moment: Any
    torsion_constant: Any

    @classmethod
    def of(cls, sections: Section, index: Any = ()) -> "Properties":
        return cls(*(np.asarray(getattr(sections, name))[index] for name in cls._fields))


class Family(Protocol):
    """The designs of one specification: with stringers, or with rings."""

    spec: Specification
    designs: np.ndarray
    """Those that are worth considering, rated."""
    best: Any
    """By the estimate alone: the best that `meets` the specification, or else the nearest."""
    warnings: list[str]
    offset: float
    """What a held axial force adds to a capacity, to make it like an estimate."""

    def meets(self, design: Any) -> bool: ...

    def relaxed(self) -> dict[str, Any] | None:
        """`Optimum.relaxed`."""

    def limits_reached(self, design: Any) -> list[str]: ...

    def rate(self, designs: np.ndarray) -> np.ndarray:
        """Those that can be built, with their figures."""

    def estimate(self, cylinders: Cylinder) -> np.ndarray:
        """The `capacity` of stiffened cylinders, whose sizes need not be in the catalogue."""

    def places(self, designs: np.ndarray, section: Properties) -> np.ndarray:
        """`Points.place` of designs, each with this section."""


def combine(thickness: Any, stiffeners: Any = 0, spacing: Any = 0.0, section: Any = 0) -> Any:
    """A flat array of designs, not yet rated, from choices that broadcast."""
    choices = np.broadcast_arrays(thickness, stiffeners, spacing, section)
    designs = np.zeros(choices[0].size, DESIGN)
    for name, values in zip(CHOICES, choices, strict=True):
        designs[name] = values.ravel()
    return designs


def join(parts: list[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.zeros(0, DESIGN), *parts])


def changes_for(spec: Specification, designs: Any) -> dict[str, Any]:
    """To the tube, for one design, or for several that are all bare or all stiffened."""
    count, wall = designs["stiffeners"], {"thickness": designs["thickness"]}
    if not np.any(count):
        return wall
    section = spec.section(designs["section"])
    if not spec.pressure:
        return wall | {"stiffeners": count, "spacing": designs["spacing"], "stiffener": section}
    # An odd count would hold the weld at midspan, and a search would make use of that.
    if spec.force > 0 and not spec.tube.has("weld_position"):
        wall["weld_position"] = count % 2 * spec.tube.length / (count + 1) / 2
    return wall | {"rings": count, "ring": section}


def cylinders_of(spec: Specification, designs: Any) -> Cylinder:
    return spec.tube.replace(**changes_for(spec, designs))


def fields_of(spec: Specification, design: Any) -> dict[str, Any]:
    """What to change in the user's cylinder to get this design."""
    count, section = ("rings", "ring") if spec.pressure else ("stiffeners", "stiffener")
    bare = {count: 0, **({} if spec.pressure else {"spacing": None}), section: None}
    own = changes_for(spec, design).items()
    return bare | {n: str(x) if n == section else x.item() for n, x in own} | dict(spec.assumed)


def weighed(spec: Specification, designs: np.ndarray, cylinders: Cylinder) -> None:
    designs["mass"] = cylinders.mass
    designs["cost"] = designs["mass"] + spec.weld_cost * spec.weld_length(designs["stiffeners"])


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


def front_of(designs: np.ndarray, design: Any) -> np.ndarray:
    """The mass-capacity front over the walls that can be stiffened, and up to this design."""
    thickness = designs["thickness"]
    walls = np.append(thickness[designs["stiffeners"] > 0], design["thickness"])
    within = designs[(thickness >= walls.min()) & (thickness <= walls.max())]
    front = undominated(join([within, np.reshape(design, 1)]))
    steps = np.geomspace(front["cost"][0], front["cost"][-1], _FRONT_POINTS)
    kept = np.searchsorted(front["cost"], steps * (1 + ROUNDING), side="right") - 1
    return front[np.union1d(kept, np.flatnonzero(front == design))]
