"""What welding the stringers on leaves in the wall: residual stress, and dents.

Both follow Chen (1993, sections 5.5 and 5.6), who scales what he measured on his specimen SB2.
"""

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.arrays import smoothstep
from solver_jax.mechanics.stringer_layout import all_round, bare_arc, edge_angle, within
from solver_jax.mechanics.stringers import BUCKLE_LENGTH
from solver_jax.shell import Shell

# SB2's spacing, over t. A wider panel has the same welds, so their tension falls behind.
_SURVEYED_SPACING = 38.0
# The wall beside the arc has half of the panels' compression, for this far over t.
_REACH = 2 * _SURVEYED_SPACING
# Half-widths of the stiffened zone, in radians, between which the far wall runs out.
_AMPLE_ROOM, _NO_ROOM = 1.2, 2.0
# Radians from the compressed meridian, short of any neutral axis.
_SPREAD_FROM, _SPREAD_BY = 1.0, 1.3
# Over r: the shortest wave round the wall and half-wave along it that Chen's grid of 16 by 12
# points could record. He stretches that grid with the radius.
_DENT_WIDTH, _DENT_LENGTH = 2 * np.pi / 8, 0.41
# This share of a panel's dents has the length of a buckle instead. With long dents alone the panel
# is as good as perfect, and stands above its buckled strength until it snaps.
_SHORT_SHARE = 2 / 3


def weld_tension(shell: Shell) -> Array:
    """The force in the strip under one stringer, over fy t²."""
    unbalanced = _room(shell) * jnp.maximum(shell.spacing - _SURVEYED_SPACING, 0.0) / 2
    return shell.residual_stress * (shell.spacing - unbalanced)


def strip_counts(shell: Shell, angle: Array, weight: Array, counts: Array) -> Array:
    """(around,) the strips at each point of a bent wall, from the stringers there.

    A strip yields as soon as it is stretched, and takes away the stiffness of a width of wall. On
    one line that can be more than the line has. So towards the side in tension they are spread out.
    """
    share = smoothstep((angle - _SPREAD_FROM) / (_SPREAD_BY - _SPREAD_FROM))
    spread = share * weight * within(shell, angle, 0.5)
    return counts * (1 - share) + spread * (counts @ share) / (spread.sum() + 1e-30)


def wall_compression(shell: Shell, angle: Array, weight: Array, counts: Array) -> Array:
    """(around,) in the thin wall, from each point's angle, quadrature weight and stringers.

    What the strips do not balance is balanced at the sides and opposite the arc. Where stringers
    leave no room for that, each strip balances one spacing to either side of it.
    """
    spacings = 1 + _room(shell) * (_REACH / shell.spacing - 1)
    near = shell.residual_stress * (within(shell, angle, 0.0) + within(shell, angle, spacings)) / 2
    length = weight * shell.r_over_t
    # Summed at these very points, which are too sparse on the far side to find the arc's end.
    unbalanced = length * near - counts * weld_tension(shell)
    far = jnp.stack([jnp.sin(angle) ** 8, jnp.sin(angle / 2) ** 8])
    force_and_moment = jnp.stack([jnp.ones_like(length), jnp.cos(angle)])
    tension = jnp.linalg.solve(force_and_moment * length @ far.T, force_and_moment @ unbalanced)
    return shell.fy_over_E * (near - tension @ far)


def _room(shell: Shell) -> Array:
    """Falls smoothly from 1 to 0 as the stringers spread round the wall."""
    half_width = edge_angle(shell) + shell.spacing / shell.r_over_t / 2
    return smoothstep((_NO_ROOM - half_width) / (_NO_ROOM - _AMPLE_ROOM))


def dents(shell: Shell, position: Array, angle: np.ndarray, smeared: Array) -> Array:
    """Outward deviation: a row of dents and bulges in each panel and in the wall beside the arc,
    deepest at the girth weld. The stringers stay straight, except for the share of each panel's
    dents that is `smeared` round the wall."""
    r, gap = shell.r_over_t, bare_arc(shell)
    beyond = (angle - edge_angle(shell)) * r
    width = jnp.where(all_round(shell), gap, jnp.minimum(_DENT_WIDTH * r, gap))
    across = jnp.where(beyond > 0, jnp.minimum(beyond / width, 1.0), beyond / shell.spacing)
    in_panel, around = (beyond < 0) | all_round(shell), jnp.sin(np.pi * across) ** 2
    around += smeared * in_panel * (0.5 - around)
    from_weld = position - shell.weld_position * shell.omega * jnp.sqrt(r) / 2

    def row(length: Array) -> Array:
        return jnp.cos(np.pi * from_weld / length) * jnp.exp(-((from_weld / (3 * length)) ** 2))

    short = _SHORT_SHARE * in_panel
    along = short * row(BUCKLE_LENGTH * jnp.sqrt(r)) + (1 - short) * row(_DENT_LENGTH * r)
    return -shell.panel_imperfection * along * around
