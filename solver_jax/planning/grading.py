"""Where a cylinder's resolution goes. The rules are smooth, so that the capacity is too.

Their numbers come from convergence studies against the finest levels, and from no outside result.
"""

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.band import band_poles
from solver_jax.discretisation.circumference import Poles
from solver_jax.discretisation.meridian import graded_nodes
from solver_jax.discretisation.plan import Level
from solver_jax.mechanics.loads import Load
from solver_jax.shell import Shell

# The mean, the beam and the oval are plain harmonics at every level.
_PLAIN = 3
# The panels' dents are deepest at the weld, and draw the buckle there as a weld this share as deep
# does. With its elements at the ends instead, a wall with a perfect weld is up to 6 % too strong.
_DENT_AS_WELD = 0.05


def basis_poles(shell: Shell, load: Load, level: Level) -> Poles:
    """Stretches the series until its last function is a little shorter than the buckle's waves."""
    count, no_pairs = level.functions, jnp.zeros(0, complex)
    if level.layout == "collapse" or load.axisymmetric:
        return Poles(jnp.zeros(count), no_pairs)
    if level.lines:
        return band_poles(shell, load, count)
    # A deep weld buckles in longer waves, unless the ends are too near to let it.
    deep = jnp.tanh(shell.delta_over_t / 1.5) ** 2 * shell.omega**2 / (shell.omega**2 + 60)
    needed = (1.7 - 0.5 * deep) * jnp.sqrt(shell.r_over_t)
    highest = (needed**4 + (1.45 * count) ** 4) ** 0.25
    focus = (highest - _PLAIN) / (count - _PLAIN)
    return Poles((focus - 1) / (focus + 1) * (np.arange(count) >= _PLAIN), no_pairs)


def meridian_nodes(shell: Shell, load: Load, level: Level) -> Array:
    """Elements crowd at the weld, the end and the step, and grow geometrically between them."""
    if level.full_length:
        one_side = level._replace(elements=level.elements // 2, full_length=False)
        nodes = meridian_nodes(shell, load, one_side)
        return jnp.concatenate([-nodes[:0:-1], nodes])
    unit = jnp.sqrt(shell.r_over_t)
    half = shell.omega / 2
    weld, step = shell.weld_position * half, (1 - shell.end_fraction) * half
    stepped = shell.end_fraction > 0
    # How surely the weld, and not an edge, is where the wall fails.
    depth = jnp.abs(shell.delta_over_t)
    if level.lines:
        depth = jnp.maximum(depth, _DENT_AS_WELD * jnp.abs(shell.panel_imperfection))
    at_weld = depth / (depth + 0.04 + 0.2 * shell.pinned)
    at_end = 1 - at_weld * ~stepped * jnp.exp(-((weld / 2) ** 2))
    if load.ovalises:
        # A long tube flattens at midspan, and fails there.
        at_end /= 1 + (shell.omega / shell.r_over_t / 1.5) ** 2 * ~stepped

    def count_below(s: Array) -> Array:
        """In proportion to the number of elements between midspan and s."""
        x = s / unit

        def crowd(place: Array | float, width: Array | float) -> Array:
            return jnp.tanh((x - place) / width)

        hinge = (0.3 + 1.2 * at_weld) * crowd(weld, 0.6)
        buckle = 5 * crowd(weld, 3.2 + 4 * (1 - at_weld))
        midspan = 2 * (1 - jnp.exp(-((weld / 5) ** 2))) * crowd(0.0, 5.0)
        edge = (0.8 + 2 * at_end) * crowd(half, 2.5) + 1.2 * at_end * crowd(half, 0.5)
        # Near the classical stress the edge's bending dies away slowly, and buckles further in.
        edge += at_end**2 * (4 * crowd(half, 6.0) + 0.8 * jnp.arcsinh((x - half) / 5))
        junction = stepped * (3 * crowd(step, 3.0) + crowd(step, 0.4))
        between = 0.85 * jnp.arcsinh((x - weld) / 5) + 1.1 * x / (half + 5)
        anywhere = 25 * x / half if level.layout == "survey" else 0.0
        # Panels buckle over a long stretch before the stringers give way.
        panels = 5 * crowd(weld, 10.0) if level.lines else 0.0
        return hinge + buckle + midspan + edge + junction + between + anywhere + panels

    return graded_nodes(count_below, half * unit, level.elements, step * unit)
