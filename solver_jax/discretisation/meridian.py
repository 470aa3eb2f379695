"""Cubic Hermite elements along the meridian, from midspan (s = 0) or from one end to the other."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

GAUSS_POINTS = 3
# Enough to place a node within round-off of one Newton step on the longest tube.
_BISECTIONS = 32


class Meridian(NamedTuple):
    nodes: Array
    """(elements + 1,)"""
    position: Array
    """(elements, gauss)"""
    weight: Array
    """(elements, gauss)"""
    table: Array
    """(3 derivatives, elements, gauss, 4) value and slope at the near node, then the far one."""

    def operator(self, derivative: int) -> Array:
        """(along, 2 nodes) takes one field's unknowns to this derivative at the Gauss points."""
        elements = len(self.weight)
        unknowns = np.eye(2 * elements + 2)[2 * np.arange(elements)[:, None] + np.arange(4)]
        return (self.table[derivative] @ unknowns).reshape(self.weight.size, -1)

    def at_points(self, derivative: int, unknowns: Array) -> Array:
        """`operator` times (2 nodes, columns), in a time that is linear in the elements."""
        nodal = unknowns.reshape(len(self.nodes), 2, -1)
        ends = jnp.concatenate([nodal[:-1], nodal[1:]], 1)
        return (self.table[derivative] @ ends).reshape(self.weight.size, -1)

    def banded_gram(self, derivative: int) -> Array:
        """(7, 2 nodes) the diagonals of `gram`, from the third below the main one."""
        table = self.table[derivative]
        local = jnp.einsum("eg,egi,egj->eij", self.weight, table, table)
        row, column = np.indices((4, 4))
        rows = 2 * np.arange(len(local))[:, None, None] + row
        return jnp.zeros((7, 2 * len(self.nodes))).at[3 + column - row, rows].add(local)

    def gram(self, derivative: int) -> Array:
        """(2 nodes, 2 nodes) the integral of the square of this derivative."""
        operator = self.operator(derivative)
        return operator.T @ (self.weight.reshape(-1, 1) * operator)


def hermite_meridian(nodes: Array) -> Meridian:
    points, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
    local = (points + 1) / 2
    size = jnp.diff(nodes)[:, None]
    return Meridian(nodes, gauss_positions(nodes), size * weights / 2, _shapes(size, local))


def gauss_positions(nodes: Any) -> Any:
    local = (np.polynomial.legendre.leggauss(GAUSS_POINTS)[0] + 1) / 2
    return nodes[:-1, None] + (nodes[1:] - nodes[:-1])[:, None] * local


def _shapes(size: Array, x: np.ndarray) -> Array:
    """(3 derivatives, elements, points, 4) shape functions at the fractions x of each element."""
    unit = np.array(
        [
            [1 - 3 * x**2 + 2 * x**3, x - 2 * x**2 + x**3, 3 * x**2 - 2 * x**3, x**3 - x**2],
            [6 * x**2 - 6 * x, 1 - 4 * x + 3 * x**2, 6 * x - 6 * x**2, 3 * x**2 - 2 * x],
            [12 * x - 6, 6 * x - 4, 6 - 12 * x, 6 * x - 2],
        ]
    ).transpose(0, 2, 1)
    one = jnp.ones_like(size)
    slope_scale = jnp.stack([one, size, one, size], -1)
    return jnp.stack([one, 1 / size, 1 / size**2])[..., None] * slope_scale * unit[:, None]


def graded_nodes(
    count_below: Callable[[Array], Array], half_length: Array, elements: int, anchor: Array
) -> Array:
    """Nodes equally spaced in the increasing function `count_below`, one of them on `anchor`.

    An anchor at either end moves nothing. The nodes are differentiable in all that defines them.
    """
    start, total = count_below(jnp.zeros(())), count_below(half_length)
    at_anchor = (count_below(anchor) - start) / (total - start)
    inside = (anchor > 0) & (anchor < half_length)
    before = jnp.clip(jnp.round(at_anchor * elements), 1, elements - 1)
    index = np.arange(1, elements)
    share = jnp.where(
        index <= before,
        at_anchor * index / before,
        1 - (1 - at_anchor) * (elements - index) / (elements - before),
    )
    target = start + (total - start) * jnp.where(inside, share, index / elements)

    def bisect(_: int, bracket: tuple[Array, Array]) -> tuple[Array, Array]:
        low, high = bracket
        middle = (low + high) / 2
        short = count_below(middle) < target
        return jnp.where(short, middle, low), jnp.where(short, high, middle)

    bracket = (jnp.zeros(elements - 1), jnp.full(elements - 1, jax.lax.stop_gradient(half_length)))
    root = jax.lax.stop_gradient(jax.lax.fori_loop(0, _BISECTIONS, bisect, bracket)[0])
    # One Newton step carries the derivative that bisection lacks.
    count, density = jax.jvp(count_below, (root,), (jnp.ones_like(root),))
    inner = root + (target - count) / jax.lax.stop_gradient(density)
    return jnp.concatenate([jnp.zeros(1), inner, half_length[None]])
