"""Symmetric block-tridiagonal matrices: one block row for each node of the meridian."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array


class Blocks(NamedTuple):
    """Each (nodes, n, n)."""

    diagonal: Array
    upper: Array
    """Couples each node to the next; the last is zero."""


class Factor(NamedTuple):
    """A block Cholesky factor, each part (nodes, n, n). NaN unless positive definite."""

    root: Array
    """Transposed Cholesky factor of each pivot, which is how LAPACK stores the factor itself."""
    coupling: Array


def multiply(matrix: Blocks, x: Array) -> Array:
    from_above = jnp.einsum("eji,ej->ei", matrix.upper, x)
    return (
        jnp.einsum("eij,ej->ei", matrix.diagonal, x)
        + jnp.einsum("eij,ej->ei", matrix.upper, _next_node(x))
        + jnp.pad(from_above[:-1], ((1, 0), (0, 0)))
    )


def factorise(matrix: Blocks) -> Factor:
    def eliminate(fill: Array, row: Blocks) -> tuple[Array, Factor]:
        root = jax.lax.linalg.cholesky((row.diagonal - fill).T, symmetrize_input=False)
        below = jax.lax.linalg.triangular_solve(root, row.upper.T, lower=True, transpose_a=True)
        return below @ below.T, Factor(root.T, below.T)

    return jax.lax.scan(eliminate, jnp.zeros_like(matrix.diagonal[0]), matrix)[1]


def is_positive_definite(factor: Factor) -> Array:
    # A failed pivot is NaN, and passes that on to every later one.
    return jnp.isfinite(factor.root[-1, -1, -1])


def solve(factor: Factor, rhs: Array) -> Array:
    def divide(root: Array, x: Array, transpose: bool) -> Array:
        return jax.lax.linalg.triangular_solve(
            root.T, x[:, None], left_side=True, lower=True, transpose_a=transpose
        )[:, 0]

    def forward(carried: Array, row: tuple[Factor, Array]) -> tuple[Array, Array]:
        block, b = row
        y = divide(block.root, b - carried, transpose=False)
        return y @ block.coupling, y

    def backward(after: Array, row: tuple[Factor, Array]) -> tuple[Array, Array]:
        block, y = row
        x = divide(block.root, y - block.coupling @ after, transpose=True)
        return x, x

    zero = jnp.zeros_like(rhs[0])
    halfway = jax.lax.scan(forward, zero, (factor, rhs))[1]
    return jax.lax.scan(backward, zero, (factor, halfway), reverse=True)[1]


def _next_node(x: Array) -> Array:
    return jnp.pad(x[1:], ((0, 1), (0, 0)))
