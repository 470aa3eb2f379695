"""The deformations that can be imposed on a cylinder, in proportion to the load parameter."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from jax import Array

from solver_jax.shell import Shell


class Imposed(NamedTuple):
    """The deformation of the tube's axis for a unit load parameter."""

    curvature: Array
    shortening: Array

    @property
    def size(self) -> Array:
        """The deformation on which the reported load does work, for a unit length."""
        return self.curvature + self.shortening


@dataclass(frozen=True)
class Load(ABC):
    axisymmetric: ClassVar[bool]
    """Whether the wall is compressed alike all round, so that it may buckle anywhere."""
    compressed_arc: ClassVar[float]
    """Radians from the most compressed meridian to the end of the compression."""
    ovalises: ClassVar[bool]
    """Whether a long tube flattens under it, and so fails at midspan."""
    holds_force: ClassVar[bool]
    """Whether the end slides freely along the axis, under the constant `Shell.axial_stress`."""

    @abstractmethod
    def imposed(self, strain: Array, radius: Array) -> Imposed:
        """The deformation that gives this strain at the most compressed meridian."""

    def end_force(self, shell: Shell) -> Array:
        """The constant compression."""
        return 2 * math.pi * shell.r_over_t * shell.axial_stress * self.holds_force


@dataclass(frozen=True)
class Bending(Load):
    """A uniform moment, with a constant axial force."""

    axisymmetric, compressed_arc, ovalises, holds_force = False, math.pi / 2, True, True

    def imposed(self, strain: Array, radius: Array) -> Imposed:
        return Imposed(strain / radius, 0 * strain)


@dataclass(frozen=True)
class Compression(Load):
    """A uniform shortening."""

    axisymmetric, compressed_arc, ovalises, holds_force = True, math.pi, False, False

    def imposed(self, strain: Array, radius: Array) -> Imposed:
        return Imposed(0 * strain, strain)


LOADS: dict[str, Load] = {"bending": Bending(), "axial": Compression()}
