"""Which unknowns the supports leave free."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.assembly import SLOPE, VALUE, U, V, W
from solver_jax.discretisation.plan import Plan
from solver_jax.structure import Supports

# What a function does to a section. The first is the mean of u and w, and the second that of v.
MEAN, TWIST, BEAM, OVAL, WAVE = range(5)


def at_nodes(supports: Supports, strake: Array, plan: Plan) -> Supports:
    """From the supports of the joints, and the strake that each element lies in."""
    joint, at_joint = jnp.r_[0, strake[1:], -1], jnp.r_[plan.level.full_length, jnp.diff(strake), 1]
    found = jax.tree.map(lambda x: jnp.asarray(x)[joint] * (at_joint > 0), supports)
    if plan.imposed and plan.imposed.holds_force and plan.level.full_length:
        # Ends that both slide are centred on midspan, which then carries no reaction.
        return found._replace(anchored=found.anchored.at[len(joint) // 2].set(1.0))
    return found


def moving_rings(supports: Supports, plan: Plan) -> Array:
    """1 at each rigid ring that moves. An imposed deformation moves the frame instead."""
    moves = jnp.maximum(supports.turns, supports.sways) * (plan.imposed is None)
    return supports.edge.circular * moves


def freedoms(supports: Supports, plan: Plan, kinds: np.ndarray) -> Array:
    """(nodes, n) 1 where an unknown is free, for functions of these kinds."""
    (circular, plane, clamped), anchored, turns, sways = jax.tree.map(
        lambda x: x[:, None], supports
    )
    mean, twist, beam = (kinds == kind for kind in (MEAN, TWIST, BEAM))
    # The unknowns that a moving ring sets stay in the system; see `rigid_rings`.
    follows = moving_rings(supports, plan)[:, None] * (kinds != WAVE)
    if not (plan.whole_circle or plan.twisted):
        follows *= beam
    loose, one = 1 - circular * (1 - follows), jnp.ones_like(follows)
    along = jnp.where(mean, 1 - anchored, jnp.where(beam, 1 - circular * (1 - turns), 1 - plane))
    around = jnp.where(twist, 1 - anchored, jnp.where(beam, 1 - circular * (1 - sways), loose))
    free = jnp.stack([along, one, around, one, loose, 1 - clamped * (1 - follows)], 1)
    exists = np.stack([~twist, ~mean, ~twist])[:, None]
    free = free.reshape(len(free), 3, 2, -1) * exists
    if not plan.level.full_length:
        free = free.at[0, [U, V, W], [VALUE, SLOPE, SLOPE]].set(0.0)  # A mirror at midspan.
    return free.reshape(len(free), -1)


def kinds_of(plan: Plan) -> np.ndarray:
    """Of each of the model's own functions."""
    kinds = np.full(plan.level.functions, WAVE)
    if plan.whole_circle:
        kinds[1:3] = BEAM, OVAL
    return np.concatenate([[first, *kinds[1:]] for first in (MEAN, TWIST)[: 1 + plan.twisted]])
