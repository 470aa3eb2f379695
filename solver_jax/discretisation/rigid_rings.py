"""Rigid rings that are free to move, by exact elimination.

A ring's sway, tilt and twist set the displacement and the slope at its node, in the harmonics 0 to
2, however far it has rotated. The wall's energy sees only those values. The unknowns that they
replace stay in the system, tied to them by a spring that carries no force, so that every node has
the same unknowns and the norms see the true shape.
"""

from functools import cache, partial
from itertools import product
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.assembly import SLOPE, VALUE, U, V, W
from solver_jax.discretisation.plan import Plan
from solver_jax.linalg.block_tridiagonal import BlockTridiagonal

Unknown = tuple[int, int, int, int]
"""Field, value or slope, harmonic, and whether the function is antisymmetric."""

# Minus the radius times the two tilts and the twist, then minus the two sways. The rest follow.
_MOVERS = ((U, VALUE, 1, 0), (U, VALUE, 1, 1), (V, VALUE, 0, 1), (V, VALUE, 1, 0), (V, VALUE, 1, 1))
_FOLLOWERS = (
    *((V, VALUE, 2, odd) for odd in range(2)),
    *(x for x in product([W], (VALUE, SLOPE), range(3), range(2)) if x[2:] != (0, 1)),
)


class RigidRings(NamedTuple):
    """Each (nodes,)."""

    present: Array
    """1 at a ring, and 0 elsewhere."""
    clamped: Array
    radius: Array
    slope: Array
    """Of the undeformed meridian."""


class _Layout(NamedTuple):
    """The unknowns of a ring that a basis holds."""

    unknowns: tuple[Unknown, ...]
    slots: np.ndarray
    """Their places among a node's."""
    follows: np.ndarray
    projection: np.ndarray
    """(3, unknowns, 3, 4) from the rotation less the identity, with the sway beside it: the part
    that the radius multiplies, the part that the slope does, and the rest."""


def imposed(plan: Plan, rings: RigidRings, unknowns: Array) -> Array:
    """The displacement of the wall, for these unknowns."""
    layout = _layout(plan)
    moved = jax.vmap(partial(_rigid, layout))(rings, unknowns[:, layout.slots])
    return unknowns.at[:, layout.slots].set(moved)


def residual(
    plan: Plan, rings: RigidRings, unknowns: Array, on_wall: Array, springs: bool = True
) -> Array:
    """The forces on the unknowns, from those on the wall's displacement."""
    layout = _layout(plan)

    def energy(ring: RigidRings, x: Array, force: Array) -> Array:
        moved = _rigid(layout, ring, x)
        return force @ moved + springs * ring.radius / 2 * layout.follows @ (x - moved) ** 2

    slots = layout.slots
    found = jax.vmap(jax.grad(energy, 1))(rings, unknowns[:, slots], on_wall[:, slots])
    return on_wall.at[:, slots].set(found)


def stiffness(
    plan: Plan,
    rings: RigidRings,
    unknowns: Array,
    on_wall: Array | None,
    matrix: BlockTridiagonal,
    free: Array,
    column: bool = False,
) -> BlockTridiagonal:
    """The derivative of `residual`, from the wall's stiffness. `free` masks the unknowns.

    With `column`, the matrix is that of the first harmonic, on a path that does not hold it.
    """
    layout = _layout(plan, column)
    rigid, slots = partial(_rigid, layout), layout.slots
    x, own = unknowns[:, slots], free[:, slots]
    turning: Array | float = 0.0
    if on_wall is not None:
        work = jax.hessian(lambda x, ring, force: force @ rigid(ring, x))
        turning = jax.vmap(work)(x, rings, on_wall[:, slots]) * own[:, None] * own[:, :, None]
    rates = jax.vmap(jax.jacfwd(rigid, 1))(rings, x) * _held_apart(own)
    return _eliminated(matrix, slots, rates, rings.radius[:, None] * layout.follows, turning)


@cache
def _layout(plan: Plan, column: bool = False) -> _Layout:
    # The function that holds each harmonic.
    places = {1: 0} if column else {0: 0, 1: 1, 2: 2} if plan.whole_circle else {0: 0}
    unknowns = tuple(x for x in (*_MOVERS, *_FOLLOWERS) if x[2] in places and x[3] <= plan.twisted)
    slots = [
        (2 * field + kind) * plan.functions + places[harmonic] + odd * plan.level.functions
        for field, kind, harmonic, odd in unknowns
    ]
    angle = np.arange(8) * np.pi / 4
    cos, sin, zero = np.cos(angle), np.sin(angle), 0 * angle
    directions = np.array([[zero, zero, zero + 1], [-sin, cos, zero], [cos, sin, zero]])
    radial, axial, still = (np.array([*x, zero]) for x in (*directions[[W, U]], [zero] * 3))
    sway = np.array([zero, zero, zero, zero + 1])

    def projected(field: int, kind: int, harmonic: int, odd: int) -> np.ndarray:
        function = (np.sin if field == V else np.cos)(harmonic * angle - odd * np.pi / 2)
        arms = [radial, still, sway] if kind == VALUE else [still, radial, axial]
        weights = function / (function @ function)
        return np.einsum("p,ip,kjp->kij", weights, directions[field], arms).round(12)

    return _Layout(
        unknowns,
        np.array(slots),
        np.array([1.0 * (x in _FOLLOWERS) for x in unknowns]),
        np.stack([projected(*x) for x in unknowns], 1),
    )


def _rigid(layout: _Layout, ring: RigidRings, x: Array) -> Array:
    """One node's unknowns, as its ring sets them."""
    given = dict(zip(layout.unknowns, -x * ring.present, strict=True))
    rotation = jnp.eye(3)
    for mover, (i, j) in zip(_MOVERS, [(2, 0), (2, 1), (0, 1)], strict=False):
        if mover in given:
            angle, (a, b) = given[mover] / ring.radius, np.eye(3)[[i, j]]
            plane, spin = np.outer(a, a) + np.outer(b, b), np.outer(b, a) - np.outer(a, b)
            turn = np.eye(3) + jnp.sin(angle) * spin - 2 * jnp.sin(angle / 2) ** 2 * plane
            rotation = jnp.sum(rotation[:, :, None] * turn, 1)
    sway = jnp.array([*(given.get(mover, 0.0) for mover in _MOVERS[3:]), 0.0])
    motion = jnp.column_stack([rotation - np.eye(3), sway])
    by_radius, by_slope, rest = jnp.sum(layout.projection * motion, (2, 3))
    is_slope = np.array([kind == SLOPE for _, kind, *_ in layout.unknowns])
    held = ring.present * jnp.where(is_slope, ring.clamped, 1.0)
    return jnp.where(held > 0, ring.radius * by_radius + ring.slope * by_slope + rest, x)


def _held_apart(free: Array) -> Array:
    """Masks a node's rates, so that nothing follows a fixed unknown."""
    return jnp.maximum(free[:, None], np.eye(free.shape[1]))


def _eliminated(
    matrix: BlockTridiagonal, slots: np.ndarray, rates: Array, springs: Array, added: Array | float
) -> BlockTridiagonal:
    """`rates` is (nodes, slots, slots): the derivative of the wall's displacement."""

    def rows(blocks: Array) -> Array:
        return blocks.at[:, slots].set(rates.mT @ blocks[:, slots])

    def columns(blocks: Array, rates: Array) -> Array:
        return blocks.at[:, :, slots].set(blocks[:, :, slots] @ rates)

    stretch = np.eye(len(slots)) - rates
    own = stretch.mT @ (springs[:, :, None] * stretch) + added
    return BlockTridiagonal(
        columns(rows(matrix.diagonal), rates).at[:, slots[:, None], slots].add(own),
        columns(rows(matrix.upper), jnp.roll(rates, -1, 0)),
    )
