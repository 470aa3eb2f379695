"""Norms of the wall's radial displacement, by its slope or its curvature along the meridian."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.assembly import V, W
from solver_jax.discretisation.meridian import Meridian
from solver_jax.linalg.block_tridiagonal import BlockTridiagonal
from solver_jax.linalg.staging import total

# Elements up to which one dense product is cheap. Beyond, it would grow with their square.
_MOST_DENSE = 128


class Bridged(NamedTuple):
    """The integral of a `Norm` along a wall with an opening; see `opening.Cells.bridge`."""

    shapes: Array
    """(elements, gauss, 4) of its derivative, times the root of each point's weight."""
    bridge: Array
    free: Array
    """(2 nodes, functions)"""

    def applied(self, radial: Array, around: Array) -> Array:
        nodal, functions = radial.reshape(-1, 2, radial.shape[-1]), radial.shape[-1]
        values = (self.shapes @ jnp.concatenate([nodal[:-1], nodal[1:]], 1)).reshape(-1, functions)
        weighted = jnp.sum(self.bridge * values[:, None], 2) * around
        back = jnp.sum(self.bridge * weighted[:, :, None], 1).reshape(*self.shapes.shape[:2], -1)
        near, far = jnp.split(self.shapes.mT @ back, 2, 1)
        ends = jnp.pad(near, ((0, 1), (0, 0), (0, 0))) + jnp.pad(far, ((1, 0), (0, 0), (0, 0)))
        return ends.reshape(radial.shape) * self.free


class Norm(NamedTuple):
    """A weighted integral of the square of one meridional derivative of the radial displacement."""

    along: Array
    """(2 nodes, 2 nodes), or its 7 diagonals if the meridian is long."""
    around: Array
    """(2 nodes, functions), zero for fixed unknowns."""
    added: Any = None
    """Another `Norm`, whose square is added to this one's."""
    bridged: Bridged | None = None
    """In place of `along`."""

    @property
    def field(self) -> int:
        return W

    def apply(self, x: Array) -> Array:
        own = as_unknowns(self._applied(part_of(self.field, x)), self.field)
        return own if self.added is None else own + self.added.apply(x)

    def _applied(self, radial: Array) -> Array:
        if self.bridged is not None:
            return self.bridged.applied(radial, self.around.max(0))
        if not self.is_banded:
            return self.along @ radial * self.around
        padded = jnp.pad(radial, ((3, 3), (0, 0)))
        terms = (self.along[k, :, None] * padded[k : k + len(radial)] for k in range(7))
        return total(terms) * self.around

    @property
    def is_banded(self) -> bool:
        return self.along.shape[0] != self.along.shape[1]

    def normalised(self, x: Array) -> Array:
        return x / jnp.sqrt(jnp.sum(x * self.apply(x)))


class TwistNorm(Norm):
    """The same, of v."""

    @property
    def field(self) -> int:
        return V


def radial_norm(meridian: Meridian, derivative: int, around: Array, free: Array) -> Norm:
    """`around` weights each function."""
    gram = meridian.gram if len(meridian.weight) <= _MOST_DENSE else meridian.banded_gram
    return Norm(gram(derivative), around * radial_part(free))


def as_matrix(norm: Norm) -> BlockTridiagonal:
    """The matrix whose product with a displacement is `Norm.apply`, if that is not banded."""
    nodes, functions = len(norm.along) // 2, norm.around.shape[1]
    along = jnp.pad(norm.along, (0, 2)).reshape(nodes + 1, 2, nodes + 1, 2)
    root = jnp.pad(jnp.sqrt(norm.around), ((0, 2), (0, 0))).reshape(nodes + 1, 2, functions)
    rows, width = np.arange(nodes), 2 * functions

    def between(columns: np.ndarray) -> Array:
        factors = along[rows, :, columns], root[rows], root[columns], np.eye(functions)
        radial = jnp.einsum("eij,eif,ejg,fg->eifjg", *factors).reshape(nodes, width, width)
        return jnp.pad(radial, ((0, 0), (W * width, 0), (W * width, 0)))

    return BlockTridiagonal(between(rows), between(rows + 1))


def radial_part(x: Array) -> Array:
    return part_of(W, x)


def part_of(field: int, x: Array) -> Array:
    """(2 nodes, functions) from (nodes, n)."""
    return x.reshape(len(x), 3, -1)[:, field].reshape(2 * len(x), -1)


def noise(norm: Norm) -> Array:
    """A fixed shape of unit norm that has a share of every buckle."""
    radial: Any = np.random.default_rng(0).normal(size=norm.around.shape) * (norm.around > 0)
    diagonal = norm.along[3] if norm.is_banded else jnp.diag(norm.along)
    return norm.normalised(as_unknowns(radial / jnp.sqrt(diagonal)[:, None]))


def as_unknowns(part: Array, field: int = W) -> Array:
    """The inverse of `part_of`, with zeros for the other fields."""
    by_node = part.reshape(len(part) // 2, -1)
    width = by_node.shape[1]
    return jnp.pad(by_node, ((0, 0), (field * width, (W - field) * width)))
