"""One increment of the load parameter on a stiffened shell, settled by descent in energy."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax.continuation import descent
from solver_jax.continuation.norms import Norms
from solver_jax.continuation.settings import DESCENT, ULTIMATE
from solver_jax.continuation.stability import lowest_eigenpair
from solver_jax.discretisation import equilibrium
from solver_jax.discretisation.equilibrium import Point
from solver_jax.discretisation.model import Model
from solver_jax.discretisation.radial_norm import noise, radial_part
from solver_jax.linalg import block_tridiagonal
from solver_jax.linalg.block_tridiagonal import Factor
from solver_jax.mechanics.section import History


class Increment(NamedTuple):
    """A stable state of equilibrium. Its load is in units of the load parameter."""

    point: Point
    rate: Array
    """Of the displacement, by the load parameter."""
    load: Array
    slope: Array
    rotation: Array
    """The wall's greatest, over its limit."""
    rotation_rate: Array
    history: History

    @property
    def to_rotation_limit(self) -> Array:
        """In the load parameter; negative once past it."""
        return (1 - self.rotation) / jnp.maximum(self.rotation_rate, ULTIMATE.least_rotation_rate)

    def predicted_gain(self, parameter: Array) -> Array:
        """The load that the tangent adds on the way to this load parameter."""
        return self.slope * (parameter - self.point.parameter)


class Attempt(NamedTuple):
    candidate: Increment
    converged: Array
    factor: Factor
    restart: Array
    """The displacement that was tested, or if that is unstable one to go on from."""


def attempt(
    model: Model, norms: Norms, point: Point, history: History, tolerance: Array
) -> Attempt:
    """Factorises the stiffness where a descent stopped, and tests equilibrium and stability."""
    system, stress = equilibrium.linearise(model, point, history)
    factor, stable = descent.shifted_factor(system.matrix, norms.slopes)
    (residual, load), (coupling, direct) = system.gradient, system.by_parameter
    step, rate = (-block_tridiagonal.solve(factor, x) for x in (residual, coupling))
    rotation, rotation_rate = jax.jvp(model.rotation, (point.displacement,), (rate,))
    candidate = Increment(
        point=point._replace(displacement=point.displacement + step),
        rate=rate,
        load=(load + jnp.sum(coupling * step)) / norms.load,
        slope=(direct + jnp.sum(coupling * rate)) / norms.load,
        rotation=rotation,
        rotation_rate=rotation_rate,
        history=model.section.advanced(stress, history),
    )

    def along_buckling_mode() -> Array:
        shape = lowest_eigenpair(factor, norms.slopes, noise(norms.slopes)).shape
        size = jnp.linalg.norm(radial_part(shape)[::2], axis=1).max()
        downhill = jnp.where(jnp.sum(residual * shape) > 0, -1.0, 1.0)
        return downhill * DESCENT.perturbation / size * shape

    push = jax.lax.cond(stable, lambda: jnp.zeros_like(step), along_buckling_mode)
    converged = stable & (-jnp.sum(residual * step) < tolerance)
    preconditioner = block_tridiagonal.in_single_precision(factor)
    return Attempt(candidate, converged, preconditioner, point.displacement + push)
