"""Names a stiffened shell's failure by where its deepest buckle is, and what the stringers do."""

import jax.numpy as jnp
from jax import Array

from solver_jax import equilibrium, stringers
from solver_jax.equilibrium import Point
from solver_jax.model import Model
from solver_jax.result import Mode
from solver_jax.shell import Shell


def mode_of(shell: Shell, model: Model, point: Point, shape: Array) -> Array:
    """`shape` is the wall's deflection at failure."""
    beams, ring = model.stringers, model.ring
    assert beams is not None
    depth = jnp.abs(model.wall_slope(shape)).max(0)
    outside = (ring.angle > stringers.edge_angle(shell)) & ~stringers.all_round(shell)
    stiffened = beams.torsion[0] > 0
    beside, between, under = (jnp.max(depth * mask) for mask in (outside, ~outside, stiffened))
    yielded = stringers.has_yielded(beams, equilibrium.deformation(model, point).strain)
    with_stringers = yielded | (under > between / 2)
    within = jnp.where(with_stringers, Mode.GENERAL, Mode.BETWEEN_STIFFENERS)
    return jnp.where(beside > between, Mode.OUTSIDE_STIFFENED_ARC, within)
