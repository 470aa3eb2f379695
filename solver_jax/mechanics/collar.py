"""The collar of an opening: a flat bar through the wall, as a beam that runs in any direction."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.linalg.staging import Symmetric, stage, total
from solver_jax.mechanics.beams import History, Stress, Stringers
from solver_jax.mechanics.material import Steel
from solver_jax.mechanics.section import Strain
from solver_jax.structure import Opening

# Two Gauss points on each of the parts that stand out from the wall, as shares of its depth.
_FIBRES = (1 + np.polynomial.legendre.leggauss(2)[0][:, None, None]) / 2
# Keeps a collar of no thickness from dividing by zero.
_TINY = 1e-12


class Collar(NamedTuple):
    """A `section.Component`. It is a stringer in the frame of its own axis."""

    beams: Stringers
    direction: Array
    """(2, along, around) its unit tangent, along the meridian and round the wall."""

    def virgin_history(self) -> History:
        return self.beams.virgin_history()

    def return_map(self, strain: Strain, history: History) -> Stress:
        own = {k: total(x * strain[i] for i, x in row.items()) for k, row in self._rates.items()}
        return self.beams.return_map(tuple(own.get(k, strain[k]) for k in range(6)), history)

    @stage
    def resultants(self, stress: Stress) -> dict[int, Array]:
        own, rates = self.beams.resultants(stress), self._rates
        return {i: total(x[i] * own[k] for k, x in rates.items() if i in x) for i in range(6)}

    @stage
    def stiffness(self, stress: Stress) -> Symmetric:
        own, rates = self.beams.stiffness(stress), self._rates
        own |= {(m, k): x for (k, m), x in own.items()}
        return {
            (i, j): total(
                rates[k][i] * x * rates[m][j]
                for (k, m), x in own.items()
                if i in rates[k] and j in rates[m]
            )
            for i in range(6)
            for j in range(i, 6)
        }

    def buckling_stiffness(self, stress: Stress, history: History) -> Symmetric:
        return self.stiffness(stress)

    def energy(self, stress: Stress, history: History) -> Array:
        return self.beams.energy(stress, history)

    def advanced(self, stress: Stress, history: History) -> History:
        return self.beams.advanced(stress, history)

    @property
    def _rates(self) -> dict[int, dict[int, Array]]:
        """Of its stretch, its bending and its twist, by each of the wall's strains."""
        cos, sin = self.direction
        along = cos**2, sin**2, cos * sin
        twist = -2 * cos * sin, 2 * cos * sin, cos**2 - sin**2
        return {
            0: dict(enumerate(along)),
            3: dict(enumerate(along, 3)),
            5: dict(enumerate(twist, 3)),
        }


def effective_share(opening: Opening, wall: Array, curvature: Array) -> Array:
    """Of its depth. Where it is curved, its own stress bends it sideways and its tips shed their
    load. This is within 7 % of the share of a short cylinder that is clamped at one edge."""
    slenderness = _outstand(opening, wall) ** 2 * curvature / (opening.collar_thickness + _TINY)
    return (1 + 2.73 * slenderness**2) ** -0.25


def collar_of(
    opening: Opening, steel: Steel, wall: Array, middle: Array, length: Array, direction: Array
) -> Collar:
    """`length` is that of the collar at each point, times the modulus. The wall is its middle."""
    outstand, thickness = _outstand(opening, wall), opening.collar_thickness
    height = wall / 2 + outstand * _FIBRES
    offset = middle + jnp.concatenate([-height, height])
    # Roark's constant, less the wall's part, and less Wagner's effect at the yield stress.
    torsion = _torsion(wall + 2 * outstand, thickness) - _torsion(wall, thickness)
    polar = thickness * outstand * jnp.sum(height**2, 0)
    rigidity = jnp.maximum(torsion / (2 + 2 * steel.nu) - polar * steel.yield_stress, 0.0)
    beams = Stringers(
        offset=offset,
        volume=thickness * outstand / 2 * length + 0 * offset,
        prestrain=jnp.zeros(()),
        yield_stress=steel.yield_stress,
        reserve=jnp.zeros(()),
        plastic_modulus=steel.plastic_modulus,
        steep=jnp.ones(()),
        torsion=rigidity * length,
    )
    return Collar(beams, direction)


def _outstand(opening: Opening, wall: Array) -> Array:
    return jnp.maximum(opening.collar_depth - wall, 0.0) / 2


def _torsion(a: Array, b: Array) -> Array:
    long, short = jnp.maximum(a, b), jnp.minimum(a, b)
    return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
