"""The weld depression: Rotter & Teng's (1989) type A, at any of a structure's joints."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.structure import Structure

# The joints, counted from the one below a point, whose welds reach that point.
_NEARBY = np.arange(-3, 5)
# Half-wavelength of axisymmetric bending over sqrt(r t), as Rotter & Teng's weld takes it.
WELD_HALF_WAVE = 2.444


def depression(k: Array, distance: Array) -> Array:
    """(3, ...) the shape of unit depth and wave number k, and its first two derivatives."""
    x = k * jnp.abs(distance)
    cos, sin = jnp.exp(-x) * jnp.cos(x), jnp.exp(-x) * jnp.sin(x)
    return jnp.stack([cos + sin, -2 * k * sin * jnp.sign(distance), 2 * k * k * (sin - cos)])


def weld_depressions(structure: Structure, position: Array, strake: Array) -> Array:
    """(3, points) the depth and its first two derivatives, at points that lie in these strakes.

    Welds that overlap add up, scaled so that the depth at each stays about as given.
    """
    unit, joints = structure.weld_unit, jnp.arange(len(structure.elevation))
    if unit is None:
        walls = jnp.pad(structure.thickness, 1, mode="edge")
        unit = jnp.sqrt(structure.radius * (walls[1:] + walls[:-1]) / 2)
        unit *= structure.weld_depth != 0
    welded = unit > 0
    wave_number = np.pi / (WELD_HALF_WAVE * jnp.where(welded, unit, 1.0))

    def summed(depth: Array, at: Array, below: Array) -> Array:
        joint = below + _NEARBY[:, None]
        exists = (joint >= 0) & (joint < len(joints))
        joint = jnp.clip(joint, 0, len(joints) - 1)
        shapes = depression(wave_number[joint], at - structure.elevation[joint])
        return jnp.sum(exists * (welded * depth)[joint] * shapes, 1)

    overlap = jnp.where(welded, summed(jnp.ones_like(unit), structure.elevation, joints)[0], 1.0)
    return summed(structure.weld_depth / overlap, position, strake)
