"""Symmetric block-tridiagonal matrices: one block row for each node of the meridian."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.linalg.staging import dot, for_gpu, stage, staged, total

# Up to this size a product written out beats a call to the library.
_SMALL = 8
# Up to this size a pivot is factorised whole.
_WHOLE = 120
# The terms of the first sum in a product that is written out. A node's unknowns come in sixes.
_PARTS = 6
# The nodes in one turn of a GPU's loop, each of which launches kernels to count and to store.
_UNROLLED = 16


class BlockTridiagonal(NamedTuple):
    """Each (nodes, n, n)."""

    diagonal: Array
    upper: Array
    """Couples each node to the next; the last is zero."""


class Factor(NamedTuple):
    """A block Cholesky factor, each part (nodes, n, n). NaN unless positive definite."""

    inverse_root: Array
    """Of each pivot. Inverted once, it makes the many solves that follow plain products."""
    coupling: Array


def multiply(matrix: BlockTridiagonal, x: Array) -> Array:
    ahead = jnp.pad(x[1:], ((0, 1), (0, 0)))
    behind = jnp.pad(_times_transposed(matrix.upper, x)[:-1], ((1, 0), (0, 0)))
    return _times(matrix.diagonal, x) + _times(matrix.upper, ahead) + behind


def factorise(matrix: BlockTridiagonal) -> Factor:
    def eliminate(fill: Array, row: BlockTridiagonal) -> tuple[Array, Factor]:
        inverse = _inverse_root(row.diagonal - fill)
        coupling = _triangular_product(inverse, row.upper)
        return _product(staged(lambda: coupling.T), coupling), Factor(inverse, coupling)

    unroll = for_gpu() and len(matrix.diagonal) <= _UNROLLED
    return jax.lax.scan(eliminate, jnp.zeros_like(matrix.diagonal[0]), matrix, unroll=unroll)[1]


def in_single_precision(factor: Factor) -> Factor:
    """Close enough for a preconditioner, and half as much to read at each solve."""
    return Factor(*(part.astype(jnp.float32) for part in factor))


def no_factor(nodes: int, size: int) -> Factor:
    """A factor that is not yet known, and so not positive definite."""
    unknown = jnp.full((nodes, size, size), jnp.nan, float)
    return Factor(unknown, unknown)


def is_positive_definite(factor: Factor) -> Array:
    # A failed pivot is NaN, and passes that on to every later one.
    return jnp.isfinite(factor.inverse_root[-1, -1, -1])


def solve(factor: Factor, rhs: Array) -> Array:
    """`rhs` is (nodes, n)."""

    def forward(carried: Array, row: tuple[Array, Array]) -> tuple[Array, Array]:
        node, b = row
        y = _block_times(factor.inverse_root, node, b - carried)
        return _times_block(y, factor.coupling, node), y

    def backward(after: Array, row: tuple[Array, Array]) -> tuple[Array, Array]:
        node, y = row
        x = _times_block(y - _block_times(factor.coupling, node, after), factor.inverse_root, node)
        return x, x

    zero, nodes = jnp.zeros_like(rhs[0]), jnp.asarray(np.arange(len(rhs), dtype=np.uint32))
    unroll = _UNROLLED if for_gpu() else 1
    halfway = jax.lax.scan(forward, zero, (nodes, rhs), unroll=unroll)[1]
    return jax.lax.scan(backward, zero, (nodes, halfway), reverse=True, unroll=unroll)[1]


def _inverse_root(pivot: Array) -> Array:
    """The inverse of its Cholesky factor. A large one goes by halves, since plain products run
    faster than LAPACK's triangular solve, and skip the zeros."""
    size, half = len(pivot), len(pivot) // 2
    if size <= _WHOLE:
        # The transposes match LAPACK's column order, so that nothing is copied.
        root = jax.lax.linalg.cholesky(pivot.T, symmetrize_input=False)
        return jax.lax.linalg.triangular_solve(root, jnp.eye(size), lower=True, transpose_a=True).T
    first = _inverse_root(pivot[:half, :half])
    across = first @ pivot[:half, half:]
    below = staged(lambda: across.T)
    second = _inverse_root(pivot[half:, half:] - below @ across)
    return jnp.block([[first, jnp.zeros_like(across)], [-(second @ below) @ first, second]])


def _triangular_product(lower: Array, b: Array) -> Array:
    if len(b) <= _WHOLE:
        return _product(lower, b)
    half = len(b) // 2
    return jnp.concatenate([lower[:half, :half] @ b[:half], lower[half:] @ b])


def _block_times(blocks: Array, node: Array, x: Array) -> Array:
    """blocks[node] @ x. A library's product needs a copy of the block, which costs twice as much
    as the product, so it is written out in two sums that read the block in place."""
    if not _is_written_out(x):
        return _times(blocks[node], x)
    parts = staged(
        lambda: dot(blocks[node].reshape(len(x), _PARTS, -1).swapaxes(0, 1), x.reshape(_PARTS, -1))
    )
    return staged(lambda: total(parts.T))


def _times_block(x: Array, blocks: Array, node: Array) -> Array:
    """x @ blocks[node], likewise."""
    if not _is_written_out(x):
        return _times_transposed(blocks[node], x)
    weights = x.reshape(-1, _PARTS).T[..., None]
    parts = staged(lambda: dot(blocks[node].reshape(-1, _PARTS, len(x)).swapaxes(0, 1), weights))
    return staged(lambda: total(parts))


def _is_written_out(x: Array) -> bool:
    return len(x) > _SMALL and len(x) % _PARTS == 0 and not for_gpu()


@stage
def _times(matrix: Array, x: Array) -> Array:
    """On a GPU a sum reads the matrix in any layout, where a product would transpose it first."""
    if for_gpu():
        return jnp.sum(matrix * x[..., None, :], -1)
    if x.shape[-1] > _SMALL:
        return jnp.einsum("...ij,...j->...i", matrix, x)
    return dot(jnp.moveaxis(matrix, -1, 0), jnp.moveaxis(x, -1, 0)[..., None])


@stage
def _times_transposed(matrix: Array, x: Array) -> Array:
    if for_gpu():
        return jnp.sum(matrix * x[..., None], -2)
    if x.shape[-1] > _SMALL:
        return jnp.einsum("...i,...ij->...j", x, matrix)
    return dot(jnp.moveaxis(matrix, -2, 0), jnp.moveaxis(x, -1, 0)[..., None])


@stage
def _product(a: Array, b: Array) -> Array:
    return a @ b if len(b) > _SMALL else dot(a.T[:, :, None], b)
