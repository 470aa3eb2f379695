"""From unknowns to values at the integration points, and from there back to vectors and matrices.

The basis is a product of functions along and round the wall, so each map is two contractions.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.circumference import CircumferentialBasis
from solver_jax.discretisation.meridian import GAUSS_POINTS, Meridian
from solver_jax.linalg.block_tridiagonal import BlockTridiagonal
from solver_jax.linalg.staging import dot, for_gpu, staged, total
from solver_jax.mechanics.kinematics import DERIVATIVES, Factors

U, V, W = range(3)
VALUE, SLOPE = range(2)
ALONG, AROUND = np.array(DERIVATIVES).T
_BY_AROUND = [np.flatnonzero(order == AROUND) for order in range(3)]
# Up to this many functions, the table of their products stays in a processor's cache.
_FEW_FUNCTIONS = 16
_FIELD_PAIRS = np.array([(f, h) for f in range(3) for h in range(f, 3)])


def jet_of(
    basis: CircumferentialBasis, meridian: Meridian, displacement: Array, undeformed: Array
) -> Array:
    nodal = displacement.reshape(len(displacement), 3, 2, -1)
    nodal = jnp.einsum("efkn,fdtn->fdket", nodal, basis.table[:, AROUND])
    shapes = meridian.table[ALONG]

    def interpolate() -> Array:
        ends = [nodal[:, :, k, node] for node in (slice(-1), slice(1, None)) for k in range(2)]
        terms = (shapes[..., i, None] * end[:, :, :, None] for i, end in enumerate(ends))
        return total(terms) + undeformed.reshape(3, 6, -1, GAUSS_POINTS, undeformed.shape[-1])

    return staged(interpolate).reshape(3, 6, -1, len(basis.angle))


def vector_of(basis: CircumferentialBasis, meridian: Meridian, forces: Array) -> Array:
    """The transpose of the linear part of `jet_of`."""
    elements = len(meridian.position)
    modal = jnp.einsum("fdst,fdtn->fdsn", forces, basis.table[:, AROUND])
    modal = modal.reshape(3, 6, elements, GAUSS_POINTS, -1)
    shapes = meridian.table[ALONG].reshape(6, elements, GAUSS_POINTS, 2, 2)
    near, far = jnp.einsum("fdegn,degpk->pefkn", modal, shapes).reshape(2, elements, -1)
    return _at_near_node(near) + _at_far_node(far)


def matrix_of(
    basis: CircumferentialBasis, meridian: Meridian, factors: Factors, free: Array
) -> BlockTridiagonal:
    """Assembles a Hessian by the jet. Fixed unknowns get the rows and columns of the identity.

    One pair of fields at a time, which keeps the temporaries in the processor's cache.
    """
    elements, (points, functions) = len(meridian.position), basis.table.shape[2:]
    nodes, width = elements + 1, 2 * functions
    shapes = meridian.table.reshape(3, elements, GAUSS_POINTS, 2, 2)
    # Axes: two derivative orders, two ends, element, Gauss point, two kinds of unknown.
    products = jnp.einsum("aegpi,begqj->abpqegji", shapes, shapes)
    products = products.reshape(3, 3, 4, elements, GAUSS_POINTS, 4)
    by_field = free.reshape(nodes, 3, width).transpose(1, 0, 2)

    def tiles(f: Array, h: Array) -> Array:
        """Field h by field f: within each node, then far by near, then near by far."""
        left, right = [_pick(x, f) for x in factors.left], [_pick(x, h) for x in factors.right]
        hessian = staged(lambda: dot([x[:, None] for x in left], right))
        if factors.added is not None:
            hessian = hessian.at[:3, :3].add(_pick(_pick(factors.added, f).swapaxes(0, 1), h))

        def along_meridian(a: int, b: int) -> Array:
            local = hessian.reshape(6, 6, elements, GAUSS_POINTS, 1, points)
            return total(
                products[ALONG[d], ALONG[e], :, :, g, :, None] * local[d, e, :, g]
                for d in _BY_AROUND[a]
                for e in _BY_AROUND[b]
                for g in range(GAUSS_POINTS)
            )

        orders = [(a, b) for b in range(3) for a in range(3)]
        ends = jnp.stack(staged(lambda: [along_meridian(a, b) for a, b in orders]), 3)
        within = staged(lambda: _at_near_node(ends[0]) + _at_far_node(ends[3]))
        rows = jnp.concatenate([within, *staged(lambda: (ends[1], ends[2]))])
        return _round_the_wall(rows, _pick(basis.table, f), _pick(basis.table, h))

    def of_pair(pair: Any) -> tuple[Array, Array, Array]:
        f, h = pair
        within, far_near, near_far = jnp.split(tiles(f, h), [nodes, nodes + elements])
        free_f, free_h = _pick(by_field, f)[:, None, :], _pick(by_field, h)[:, :, None]
        return (
            within * free_f * free_h + (f == h) * (1 - free_f) * np.eye(width),
            _at_near_node(far_near * free_f[:-1] * free_h[1:]),
            _at_near_node(near_far * free_f[1:] * free_h[:-1]),
        )

    def add_pair(matrix: BlockTridiagonal, pair: Any) -> tuple[BlockTridiagonal, None]:
        (f, h), (within, far_near, near_far) = pair, of_pair(pair)

        def put(block: Array, tile: Array, mirror: Array) -> Array:
            zero = jnp.zeros_like(f)
            block = jax.lax.dynamic_update_slice(block, tile, (zero, h * width, f * width))
            return jax.lax.dynamic_update_slice(block, mirror.mT, (zero, f * width, h * width))

        return BlockTridiagonal(
            put(matrix.diagonal, within, within), put(matrix.upper, near_far, far_near)
        ), None

    if for_gpu():
        # There each update would copy the whole matrix, to suit the layout of its tile.
        within, far_near, near_far = zip(*map(of_pair, _FIELD_PAIRS), strict=True)
        return BlockTridiagonal(_joined(within, within), _joined(near_far, far_near))
    empty = jnp.zeros((nodes, 3 * width, 3 * width))
    return jax.lax.scan(add_pair, BlockTridiagonal(empty, empty), _FIELD_PAIRS)[0]


def _joined(tiles: tuple[Array, ...], mirrors: tuple[Array, ...]) -> Array:
    """Whole blocks, from the tile of each pair of fields and the transpose of its mirror."""
    placed = {(h, f): tiles[k] for k, (f, h) in enumerate(_FIELD_PAIRS)}
    placed = {(f, h): mirrors[k].mT for k, (f, h) in enumerate(_FIELD_PAIRS)} | placed
    return jnp.block([[placed[row, column] for column in range(3)] for row in range(3)])


def _round_the_wall(rows: Array, of_f: Array, of_h: Array) -> Array:
    """Integrates (blocks, 2 x 2 kinds, 3 x 3 orders, around) against two fields' functions.

    Returns (blocks, kind and function of h, kind and function of f).
    """
    points, functions = of_f.shape[1:]

    def by_products() -> Array:
        products = staged(lambda: of_h[:, None, :, :, None] * of_f[:, :, None])
        found = rows.reshape(-1, 9 * points) @ products.reshape(9 * points, -1)
        return staged(lambda: found.reshape(-1, 2, 2, functions, functions).swapaxes(2, 3))

    def by_each_field() -> Array:
        """A third of the operations, a block at a time so that the half-way result stays cached."""
        tiled = staged(lambda: jnp.tile(of_h.mT, 3)[:, :, None])

        def block(row: Array) -> Array:
            half = staged(lambda: total(row[:, None, :, b] * tiled[b] for b in range(3)))
            return half.reshape(-1, 3 * points) @ of_f.reshape(3 * points, functions)

        found = jax.lax.map(block, rows.reshape(-1, 2, 2, 3, 3 * points))
        return found.reshape(-1, 2, functions, 2, functions)

    found = by_products() if functions <= _FEW_FUNCTIONS or for_gpu() else by_each_field()
    return found.reshape(-1, 2 * functions, 2 * functions)


def _pick(array: Array, index: Array) -> Array:
    return jax.lax.dynamic_index_in_dim(array, index, keepdims=False, allow_negative_indices=False)


def _at_near_node(by_element: Array) -> Array:
    return jnp.pad(by_element, [(0, 1)] + [(0, 0)] * (by_element.ndim - 1))


def _at_far_node(by_element: Array) -> Array:
    return jnp.pad(by_element, [(1, 0)] + [(0, 0)] * (by_element.ndim - 1))
