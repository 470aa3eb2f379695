"""Names a stiffened shell's failure by where its deepest buckle is, and how it comes about."""

import jax.numpy as jnp
from jax import Array

from solver_jax import stringers
from solver_jax.model import Model
from solver_jax.result import Mode
from solver_jax.shell import Shell


def mode_of(shell: Shell, model: Model, strain: Array, shape: Array) -> Array:
    """From the wall's deflection at failure, and the mean strain of the compressed meridian.

    Within the arc, Chen's general mode is the one that takes the stringers along, or is ductile.
    """
    beams, ring = model.stringers, model.ring
    assert beams is not None
    depth = jnp.abs(model.wall_slope(shape)).max(0)
    outside = (ring.angle > stringers.edge_angle(shell)) & ~stringers.all_round(shell)
    stiffened = beams.torsion[0] > 0
    beside, between, under = (jnp.max(depth * mask) for mask in (outside, ~outside, stiffened))
    general = (under > between / 2) | (strain > shell.fy_over_E)
    within = jnp.where(general, Mode.GENERAL, Mode.BETWEEN_STIFFENERS)
    return jnp.where(beside > between, Mode.OUTSIDE_STIFFENED_ARC, within)
