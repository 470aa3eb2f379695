"""What the solver says of each case."""

from enum import IntEnum
from typing import NamedTuple

from solver_jax.shell import Number, Shell


class Status(IntEnum):
    """Whether the capacity can be used. The values are stored in data sets: never renumber."""

    CONVERGED = 0
    NOT_CONVERGED = 1
    UNRESOLVED = 2
    INVALID_INPUT = 3
    AXIAL_FORCE_TOO_HIGH = 4

    @property
    def message(self) -> str:
        return _ADVICE[self]


_ADVICE = {
    Status.CONVERGED: "converged",
    Status.NOT_CONVERGED: "the load path could not be followed to its end; "
    "try a slightly deeper imperfection or more hardening",
    Status.UNRESOLVED: "the finest basis cannot resolve the buckle, so any number would be too "
    "high; check this cylinder with a general finite element program",
    Status.INVALID_INPUT: "an input is not finite or lies outside its physical range",
    Status.AXIAL_FORCE_TOO_HIGH: "the cylinder fails under axial_force alone; reduce it",
}


class Mode(IntEnum):
    """The event that ends the load path. The values are stored in data sets: never renumber."""

    NONE = 0
    PEAK = 1
    """A limit point."""
    BIFURCATION = 2
    KINK = 3
    PLASTIC_COLLAPSE = 4
    COLUMN = 5
    GENERAL = 6
    BETWEEN_STIFFENERS = 7
    OUTSIDE_STIFFENED_ARC = 8
    ROTATION_LIMIT = 9
    """A stiffened wall's result names the place instead, by one of the three above."""


class Result(NamedTuple):
    """One entry a case in each field."""

    capacity: Number
    """Moment or torque over E t^3, force over E t^2, or pressure over E. NaN unless the status
    is CONVERGED."""
    status: Number
    mode: Number
    iterations: Number
    """Newton iterations, retries included."""
    level: Number
    """The resolution level that gave the answer; 0 is the coarsest."""
    resolution_error: Number
    """Estimated relative excess of the capacity that is due to the finite basis."""


class Analysed(NamedTuple):
    """A `Result`, with what else the same solves have found."""

    result: Result
    first_buckling: Number
    """The load at which the wall first snaps or buckles, in the units of the capacity. Only a
    stiffened wall can carry more than that."""
    gradient: Shell | None
    """Of the capacity by each field, if it was asked for."""


class Trace(NamedTuple):
    """One case's load path and final shape, for plotting."""

    result: Result
    deformation: Number
    """(points,) end rotation or twist in radians, shortening over L, or under a pressure the
    greatest radial displacement over t."""
    load: Number
    """(around,) in the units of the capacity."""
    height: Number
    """(heights,) distance from midspan over t. It starts below 0 if the full length was solved."""
    angle: Number
    """(angles,) radians from the compressed meridian, 0 to pi."""
    displacement: Number
    """(heights, angles) outward displacement over t at the capacity."""
    buckle: Number
    """(heights, angles) outward component of the critical mode, whose deepest part is -1."""
    opening: Number = None
    """(heights,) as in `TowerShape`."""
