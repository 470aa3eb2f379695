"""The fibres of a cylinder's stringers, with the stress that their welds lock in."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.mechanics.beams import Stringers
from solver_jax.mechanics.material import Steel
from solver_jax.mechanics.ring_sections import bar_torsion
from solver_jax.mechanics.stringer_layout import all_round, edge_angle, foot_waves, plates_of
from solver_jax.shell import Shell

_WEB_POINTS, _WEB_WEIGHTS = np.polynomial.legendre.leggauss(4)
# Tension in the wall beside a weld, over fy: so far short of yield that loading starts elastic,
# even where dents and a girth weld bend the wall at rest.
_WELD_TENSION = 0.85
# The length of one buckle of a wall that yields, over sqrt(r t).
BUCKLE_LENGTH = 2.0
# The width of wall that moves with the last stringer, over sqrt(r t), and what is none of it.
_EDGE_ZONE, _ON_THE_LINE = 1.5, 1e-9


class Welds(NamedTuple):
    """The stress that welding the stringers on has locked in."""

    compression: Array
    """(along, around) in the wall."""
    tension: Array
    """The force in the strip of wall under one stringer, over fy t²."""
    length: Array
    """(along, around) of strip at each point."""


def stringers_of(
    shell: Shell, steel: Steel, angle: Array, length: Array, thickness: Array, welds: Welds
) -> Stringers:
    """The fibres of the stringers, from each point's angle, length of stringer and wall."""
    compression, tension, strip_length = welds
    webs, inner, outer = plates_of(shell)
    depth, clear = shell.stringer_depth, shell.stringer_depth - inner - outer
    height = jnp.hstack([inner + clear * (1 + _WEB_POINTS) / 2, inner / 2, depth - outer / 2])
    flanges = shell.stringer_width * jnp.stack([inner, outer])
    area = jnp.append(clear * webs * _WEB_WEIGHTS / 2, flanges)
    # The segments are flush outside.
    foot = jnp.where(shell.stringer_side > 0, 0.5, 0.5 - thickness)
    offset = foot + jnp.sign(shell.stringer_side) * height[:, None, None]

    # The strip beside the weld is in tension where the wall model has compression. One fibre adds
    # that strip, and one of negative area takes away the wall that it replaces.
    level = shell.residual_stress / thickness
    strip = tension / (_WELD_TENSION + level) * strip_length
    middle, fy = (1 - thickness) / 2, shell.fy_over_E

    def with_strips(section: Array, added: Array, removed: Array) -> Array:
        strips = jnp.stack(jnp.broadcast_arrays(added, removed))
        return jnp.concatenate([jnp.broadcast_to(section, (len(area), *strips.shape[1:])), strips])

    beside = (angle - edge_angle(shell)) * jnp.sqrt(shell.r_over_t) / _EDGE_ZONE
    beside = jnp.clip(beside, 0.0, 1.0) * ~all_round(shell)
    return Stringers(
        offset=with_strips(offset, middle, middle),
        volume=with_strips(area[:, None, None] * length, strip, -strip),
        prestrain=with_strips(jnp.zeros(()), _WELD_TENSION * fy, -level * fy) + compression,
        yield_stress=with_strips(shell.stringer_fy_over_E, fy, fy + 0 * middle)[:, :1],
        reserve=with_strips(shell.stringer_reserve, 0 * fy, 0 * middle)[:, :1],
        plastic_modulus=steel.plastic_modulus,
        steep=shell.stringer_hardening / (1 - shell.stringer_hardening),
        torsion=_torsional_rigidity(shell) * length,
        held=1.0 * (beside < _ON_THE_LINE),
        bare=beside**2 * (3 - 2 * beside),
    )


def on_coarse_wall(shell: Shell, stringers: Stringers, waves: Array) -> Stringers:
    """A series that stops short of `foot_waves` clamps the panels too well. The flexibility of the
    missing waves goes in series with the stringer's twist, at the length of a buckle."""
    missing = shell.r_over_t * jnp.maximum(1 / waves - 1 / foot_waves(shell), 0.0)
    flexibility = missing * 12 * (1 - shell.nu**2) / np.pi
    spring = _torsional_rigidity(shell) * (np.pi / BUCKLE_LENGTH) ** 2 / shell.r_over_t
    return stringers._replace(torsion=stringers.torsion / (1 + spring * flexibility))


def _torsional_rigidity(shell: Shell) -> Array:
    """By Bredt's formula for a hollow section, and Roark's for each bar of an open one."""
    depth, width, wall = shell.stringer_depth, shell.stringer_width, shell.stringer_wall
    hollow = 2 * wall * ((depth - wall) * (width - wall)) ** 2 / (depth + width - 2 * wall)
    web, inner, outer = plates_of(shell)
    bars = bar_torsion(depth - outer, web) + bar_torsion(width, outer)
    return jnp.where(inner > 0, hollow, bars) / (2 + 2 * shell.nu)
