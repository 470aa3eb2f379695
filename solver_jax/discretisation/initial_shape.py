"""A shape of the wall, surveyed or assumed, as an initial displacement."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.assembly import SLOPE
from solver_jax.discretisation.circumference import CircumferentialBasis, radial_values
from solver_jax.discretisation.meridian import Meridian
from solver_jax.discretisation.radial_norm import as_unknowns

ANGLES = (np.arange(720) + 0.5) * np.pi / 720
"""Where a shape is sampled: so finely that short waves do not alias into long ones."""


def sampled(meridian: Meridian, grid: Array) -> Array:
    """(along, angles) from radial deviations on a uniform (heights, angles) grid, or from two
    such grids: of the half above midspan, and of the half below it."""
    share = meridian.position.ravel() / meridian.nodes[-1]
    if grid.ndim == 3:
        grid, share = jnp.concatenate([grid[1, :0:-1], grid[0]]), (1 + share) / 2
    along = _interpolation(share, grid.shape[0])
    return along @ grid @ _interpolation(ANGLES / np.pi, grid.shape[1]).T


def fitted(basis: CircumferentialBasis, meridian: Meridian, shape: Array) -> Array:
    """(nodes, n) least-squares fit to radial deviations at the Gauss points and `ANGLES`."""
    functions = radial_values(basis, ANGLES)
    weighted = meridian.weight.reshape(-1, 1) * (shape @ (functions / (functions**2).sum(0)))
    radial = jnp.linalg.solve(meridian.gram(0), meridian.operator(0).T @ weighted)
    nodes = len(meridian.nodes)
    radial = radial.reshape(nodes, 2, -1)
    radial = jnp.pad(radial, ((0, 0), (0, 0), (0, basis.table.shape[-1] - radial.shape[-1])))
    # A mirror at midspan allows no slope there.
    radial = radial.at[0, SLOPE].multiply(meridian.nodes[0] < 0)
    return as_unknowns(radial.reshape(2 * nodes, -1))


def projected(basis: CircumferentialBasis, series: Array) -> Array:
    """(nodes, n) from (nodes, value or slope, cosine or sine, harmonics). The functions are
    orthonormal, so this is the least-squares fit too."""
    radial = series @ basis.series[2].T
    return as_unknowns(radial.reshape(2 * len(series), -1)[:, : basis.table.shape[-1]])


def _interpolation(share: Array | np.ndarray, count: int) -> Array:
    """Linear interpolation between `count` uniform points, as a matrix."""
    return jnp.maximum(1 - jnp.abs(share[:, None] * (count - 1) - np.arange(count)), 0.0)
