"""The static choices of an analysis. Each `Plan` is one compilation, so keep them few."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import jax

from solver_jax.mechanics.loads import Load

Stop = Literal["linear bifurcation", "first critical point", "ultimate load"]


class Level(NamedTuple):
    functions: int
    """Round the circumference, that are symmetric about the plane of bending; 1 for an
    axisymmetric path."""
    points: int
    """Quadrature points on half the circumference, or on half a sector."""
    elements: int
    layers: int
    """Gauss points through the wall."""
    layout: Literal["buckle", "collapse", "survey"] = "buckle"
    """What the functions and the elements are crowded for; see `planning.grading`. A collapse is
    that of a geometrically linear analysis."""
    lines: int = 0
    """Stringers that half the circumference has room for."""
    full_length: bool = False
    """Whether the elements run from end to end, with no mirror at midspan."""


@jax.tree_util.register_static
@dataclass(frozen=True)
class Plan:
    imposed: Load | None
    """The deformation that the load parameter imposes. With None, it multiplies the loads."""
    level: Level
    stop: Stop = "first critical point"
    sector: bool = False
    """Whether the wall repeats round its axis, so that one period holds the path."""
    twisted: bool = False
    """Whether a torque breaks the mirror in the plane of bending, which doubles the functions."""
    limits_rotation: bool = False
    """Whether the path also ends once the wall has rotated as far as it may."""
    retests: bool = False
    """Whether each state is tested for a bifurcation with the moduli of deformation theory too."""
    keeps_states: bool = True
    """Whether the record holds each step's displacement, as a gradient or a drawing needs."""

    @property
    def functions(self) -> int:
        return self.level.functions * (1 + self.twisted)

    @property
    def whole_circle(self) -> bool:
        """Whether the functions 1 and 2 are the beam and the oval."""
        return self.level.functions > 1 and not self.sector

    @property
    def tests_harmonics(self) -> bool:
        """Whether the buckles that the path cannot take itself are tested one by one."""
        return self.level.functions == 1 or (self.sector and self.level.lines > 0)
