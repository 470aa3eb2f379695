"""Stiffeners as beams of uniaxial fibres on lines of the wall.

A beam stretches, bends radially and twists with the wall under it. Its section does not distort,
bend sideways or trip.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array

from solver_jax.linalg.staging import Symmetric, dot, stage, staged
from solver_jax.mechanics.section import Strain

_TWIST = 5


class History(NamedTuple):
    """Each (fibres, along, around)."""

    plastic: Array
    equivalent: Array


class Stress(NamedTuple):
    axial: Array
    flow: Array
    """The size of the plastic strain increment."""
    modulus: Array
    """The plastic one, at the end of the increment."""
    twist: Array
    """(along, around) rate of twist."""


class Beams(NamedTuple):
    """A `section.Component`, of zero volume at a point with no beam."""

    offset: Array
    """(fibres, along, 1) outward from the reference surface."""
    volume: Array
    """(fibres, along, around)"""
    prestrain: Array
    """(fibres, along, around) elastic strain where the wall's own strain measure is zero."""
    yield_stress: Array
    """(fibres, 1, 1)"""
    reserve: Array
    """(fibres, 1, 1) the stress from first yield to the plateau."""
    plastic_modulus: Array
    """The wall's."""
    steep: Array
    """The plastic modulus that a fibre has besides the wall's, until its reserve is spent."""
    torsion: Array
    """(along, around) GJ times the length of beam."""
    held: Any = None
    """(around,) 1 in the stringers' panels and 0 in the bare wall."""
    bare: Any = None
    """(around,) rises from 0 at the last stringer to 1 where the wall no longer moves with it."""

    @property
    def strains(self) -> tuple[int, int]:
        """Those of the wall that stretch and that bend the beams."""
        raise NotImplementedError

    def virgin_history(self) -> History:
        return History(*[jnp.zeros_like(self.volume)] * 2)

    def return_map(self, strain: Strain, history: History) -> Stress:
        def fibres() -> tuple[Array, Array, Array]:
            modulus = self.plastic_modulus
            trial = strain[self.strains[0]] + self.offset * strain[self.strains[1]]
            trial += self.prestrain - history.plastic
            excess = jnp.abs(trial) - self.yield_stress - modulus * history.equivalent
            # The strength is the lower of two lines, so the flow is the greater of their two.
            rising = (excess - self.steep * history.equivalent) / (1 + modulus + self.steep)
            level = (excess - self.reserve) / (1 + modulus)
            flow = jnp.where(rising > level, rising, level)
            flow = jnp.where(flow > 0, flow, 0.0)
            return trial - flow * jnp.sign(trial), flow, modulus + (rising > level) * self.steep

        return Stress(*staged(fibres), strain[_TWIST] / 2)

    @stage
    def resultants(self, stress: Stress) -> dict[int, Array]:
        return {
            self.strains[0]: dot(self.volume, stress.axial),
            self.strains[1]: dot(self.volume * self.offset, stress.axial),
            _TWIST: self.torsion * stress.twist / 2,
        }

    @stage
    def stiffness(self, stress: Stress) -> Symmetric:
        modulus = jnp.where(stress.flow > 0, stress.modulus / (1 + stress.modulus), 1.0)
        stretch, bend = self.strains
        pairs = ((stretch, stretch), (stretch, bend), (bend, bend))
        moments = {pair: dot(modulus * self.volume, self.offset**k) for k, pair in enumerate(pairs)}
        return moments | {(_TWIST, _TWIST): self.torsion / 4}

    def buckling_stiffness(self, stress: Stress, history: History) -> Symmetric:
        """In one dimension, deformation theory and flow theory give the same tangent."""
        return self.stiffness(stress)

    def energy(self, stress: Stress, history: History) -> Array:
        def work_of_reserve(equivalent: Array) -> Array:
            gained = jnp.minimum(self.steep * equivalent, self.reserve)
            return gained * (equivalent - gained / (2 * self.steep))

        before = history.equivalent
        hardened = work_of_reserve(before + stress.flow) - work_of_reserve(before)
        strength = self.yield_stress + self.plastic_modulus * (before + stress.flow / 2)
        fibres = dot(self.volume, stress.axial**2 / 2 + stress.flow * strength + hardened)
        return fibres + self.torsion * stress.twist**2 / 2

    def advanced(self, stress: Stress, history: History) -> History:
        plastic = history.plastic + stress.flow * jnp.sign(stress.axial)
        return History(plastic, history.equivalent + stress.flow)


class Stringers(Beams):
    @property
    def strains(self) -> tuple[int, int]:
        return 0, 3


class RingBeams(Beams):
    @property
    def strains(self) -> tuple[int, int]:
        return 1, 4
