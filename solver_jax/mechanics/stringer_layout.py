"""Where the stringers stand, and their plates. Angles are from the compressed meridian."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.arrays import namespace
from solver_jax.shell import Shell

# The residual compression falls away over this share of the spacing.
_EDGE_BLUR = 0.15


def edge_angle(shell: Shell) -> Array:
    """The angle of the last stringer."""
    return (_count(shell) - 1) / 2 * shell.spacing / shell.r_over_t


def is_odd(shell: Shell) -> Array:
    """Whether a stringer stands on the compressed meridian."""
    return _count(shell) % 2 == 1


def are_smeared(shell: Shell, lines: int) -> Array:
    """Whether half of the circumference has more stringers than this many lines."""
    return _count(shell) > 2 * lines


def line_angles(shell: Shell, lines: int) -> tuple[Array, Array]:
    """Where the stringers of half the circumference stand, and how many stand at each place."""
    place = (_count(shell) - 1) / 2 - np.arange(lines)
    count = jnp.where(place > 0, 1.0, jnp.where(place == 0, 0.5, 0.0))
    return jnp.maximum(place, 0.0) * shell.spacing / shell.r_over_t, count


def within(shell: Shell, angle: Array, beyond_edge: Array | float) -> Array:
    """1 on the stiffened arc and this many spacings past it, falling smoothly to 0."""
    pitch = shell.spacing / shell.r_over_t
    half_width = edge_angle(shell) + beyond_edge * pitch

    def band(x: Array) -> Array:
        blur = _EDGE_BLUR * pitch
        return (jnp.tanh((half_width - x) / blur) + jnp.tanh((half_width + x) / blur)) / 2

    return band(angle) + band(2 * np.pi - angle)


def all_round(shell: Shell) -> Array:
    return bare_arc(shell) < 1.5 * shell.spacing


def bare_arc(shell: Shell) -> Array:
    """The length of wall between the two outermost stringers, the long way round."""
    return 2 * (np.pi - edge_angle(shell)) * shell.r_over_t


def foot_waves(shell: Shell) -> Array:
    """The wave number up to which the wall may bend as if a stringer were a line.

    A series cut off at n holds the wall flat for 2 r / (pi n) to each side of a line. Cut off
    here, it does so over two thirds of the width of the stringer's foot.
    """
    on_web = shell.stringer_flange > 0
    foot = namespace(shell).where(on_web, shell.stringer_wall, shell.stringer_width)
    return 2 * shell.r_over_t / foot


def plates_of(shell: Shell) -> tuple[Array, Array, Array]:
    """The thickness of a stringer's webs together, of its flange on the wall and of its far one."""
    xp, wall, flange = namespace(shell), shell.stringer_wall, shell.stringer_flange
    is_tee = flange > 0
    closed = xp.where((wall > 0) & ~xp.asarray(is_tee), wall, 0.0)
    webs = xp.where(is_tee, wall, xp.where(wall > 0, 2 * wall, shell.stringer_width))
    return webs, closed, xp.where(is_tee, flange, closed)


def _count(shell: Shell) -> Array:
    return namespace(shell.stringers).round(shell.stringers)
