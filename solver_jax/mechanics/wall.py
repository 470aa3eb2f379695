"""The wall as a component of the section: layers of steel, integrated through the thickness."""

from typing import NamedTuple, cast

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.linalg.staging import Symmetric, dot, stage, staged
from solver_jax.mechanics import material
from solver_jax.mechanics.material import History, Steel, Stress
from solver_jax.mechanics.section import Strain

# Least range of stress, over the yield stress, in which a layer goes from elastic to plastic.
_NARROWEST_FRONT = 0.01


class Wall(NamedTuple):
    """A `section.Component`. Its history and stresses are (layers, along, around)."""

    steel: Steel
    offset: Array
    """(layers, along, 1) outward from the reference surface."""
    volume: Array
    """(layers, along, around)"""

    def virgin_history(self) -> History:
        return History(*[jnp.zeros_like(self.volume)] * 4)

    def return_map(self, strain: Strain, history: History) -> Stress:
        in_layers = tuple(strain[k] + self.offset * strain[k + 3] for k in range(3))
        trial = staged(lambda: material.elastic_trial(self.steel, in_layers, history))
        return material.return_map(self.steel, trial, history)

    @stage
    def resultants(self, stress: Stress) -> dict[int, Array]:
        plane = stress.plane
        return {k: self._moment(plane[k % 3], k // 3) for k in range(6)}

    def stiffness(self, stress: Stress) -> Symmetric:
        return self._integrated(stress, stress.multiplier > 0)

    def buckling_stiffness(self, stress: Stress, history: History) -> Symmetric:
        """No point unloads in a bifurcation, and the size of the last step has no effect.

        These are the moduli of deformation theory, which tests on plastic buckling bear out and
        flow theory overestimates. A layer yields gradually as the front crosses it, so the result
        is continuous and can be differentiated.
        """
        mises = jnp.sqrt(stress.mises_squared)
        plastic = history.equivalent + stress.multiplier * mises
        overshoot = (mises + plastic) / self.steel.yield_stress - 1
        by_layer = cast(Array, jnp.gradient(overshoot, axis=0))
        across_layer = jnp.sqrt(by_layer**2 + _NARROWEST_FRONT**2)
        crossed = jnp.clip(0.5 + overshoot / (1.5 * across_layer), 0.0, 1.0)
        multiplier, yielding = staged(
            lambda: (plastic / self.steel.strength(plastic), crossed**2 * (3 - 2 * crossed))
        )
        return self._integrated(stress._replace(multiplier=multiplier), yielding)

    def energy(self, stress: Stress, history: History) -> Array:
        return self._moment(material.energy_density(self.steel, stress, history), 0)

    def advanced(self, stress: Stress, history: History) -> History:
        return material.advanced(stress, history)

    def _integrated(self, stress: Stress, yielding: Array) -> Symmetric:
        moduli = material.tangent_moduli(self.steel, stress, yielding)
        moments = staged(
            lambda: {(k, *ij): self._moment(c, k) for k in range(3) for ij, c in moduli.items()}
        )
        return {
            (i, j): moments[i // 3 + j // 3, min(i % 3, j % 3), max(i % 3, j % 3)]
            for i in range(6)
            for j in range(i, 6)
        }

    def _moment(self, value: Array, power: int) -> Array:
        """The integral through the wall of a value times this power of the offset."""
        return dot(self.volume * self.offset**power, value)


def layered_wall(steel: Steel, thickness: Array, middle: Array, layers: int, area: Array) -> Wall:
    """Gauss's points through a wall whose mid-surface has the offset `middle`."""
    points, weights = (x[:, None, None] / 2 for x in np.polynomial.legendre.leggauss(layers))
    offset, volume = points * thickness + middle, weights * thickness * area
    return Wall(steel, cast(Array, offset), cast(Array, volume))
