"""An opening, placed on a model's integration points by the finite cell method.

The functions run on through the opening, and each point is weighted by its cell's share of steel.
"""

from typing import TYPE_CHECKING, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.assembly import U, V, W
from solver_jax.discretisation.circumference import CircumferentialBasis, evaluate
from solver_jax.discretisation.meridian import GAUSS_POINTS, Meridian
from solver_jax.discretisation.plan import Plan
from solver_jax.discretisation.supports import BEAM, TWIST, kinds_of
from solver_jax.discretisation.terms import Configuration
from solver_jax.mechanics import outline
from solver_jax.mechanics.collar import effective_share
from solver_jax.structure import Structure

if TYPE_CHECKING:
    from solver_jax.discretisation.model import Model

# The filler's stiffness over the wall's. It adds under 0.1 % to a capacity; ten times it adds 1 %.
_FILLER = 1e-5
# The weight of the curvature of a bridge, against its fit, for a wave as long as a buckle's.
_SMOOTHING = 1e-3
# The rotation of the edge is found at every so many of the outline's samples.
_PROBED = 7
# An element's four shape functions, by the powers of the share of its length.
_HERMITE = np.array([[1.0, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])


class Edge(NamedTuple):
    """Places on the edge itself. The rotation falls by a tenth from there to the nearest points."""

    element: Array
    """(places, elements) 1 for the one that each lies in."""
    shapes: Array
    """(value and slope, places, 4)"""
    functions: Array
    """(4, places, functions) w, its slope round the wall, v but for the twist, and the tilt."""

    def squared_rotation(self, displacement: Array) -> Array:
        """About any axis in the wall, but for the rigid motion of its section."""
        nodal = displacement.reshape(len(displacement), 3, 2, -1)
        ends = jnp.tensordot(self.element, jnp.concatenate([nodal[:-1], nodal[1:]], 2), 1)
        value, slope = jnp.sum(self.shapes[:, :, None, :, None] * ends, 3)
        parts = jnp.stack([slope[:, W], value[:, W], value[:, V], value[:, U]])
        along, around, sideways, tilt = jnp.sum(parts * self.functions, 2)
        return (along + tilt) ** 2 + (around - sideways) ** 2


class Cells(NamedTuple):
    """The first three are (along, around)."""

    steel: Array
    """The share of each point's cell that is wall."""
    pressed: Array
    """The same, with the door's area spread evenly along the edge."""
    collar: Array
    """The collar's effective length at each point."""
    direction: Array
    """(2, along, around) of the edge."""
    edge: Edge
    slenderness: Array
    """r/t at the opening."""
    bridge: Array
    """(along, functions, functions) takes w to the function that is nearly the same on the steel,
    and smooth across the opening. What w does there is no buckle, and norms must not see it."""


class Filler(NamedTuple):
    """A `Term`: a soft membrane across the opening, which keeps the stiffness regular and the
    functions smooth there. It is linear, since a soft shell would buckle and end the path."""

    stiffness: Array
    """(along, around)"""
    slenderness: Array
    """r/t. A wall is this much softer across its plane than within it."""

    @property
    def distributed(self) -> bool:
        return True

    def potential(self, model: "Model", at: Configuration) -> Array:
        x, radius = at.displacement, model.undeformed[W, 0]
        within = x[U, 1] ** 2 + x[V, 1] ** 2 + (x[U, 2] ** 2 + (x[V, 2] + x[W, 0]) ** 2) / radius**2
        across = x[W, 1] ** 2 + ((x[W, 2] - x[V, 0]) / radius) ** 2
        return jnp.sum(self.stiffness * (within + across / self.slenderness)) / 2


def filler(cells: Cells, rigidity: Array) -> Filler:
    """`rigidity` is the wall's E t times each point's area."""
    return Filler(_FILLER * (1 - cells.steel) * rigidity, cells.slenderness)


def cells_of(
    structure: Structure, plan: Plan, meridian: Meridian, basis: CircumferentialBasis
) -> Cells:
    opening, radius, points = structure.opening, outline.radius_at(structure), plan.level.points
    assert opening is not None
    wall = structure.thickness[outline.strake_of(structure)]
    rows = meridian.position.ravel() - opening.elevation, meridian.weight.ravel()
    columns = radius * basis.angle[:points], radius * basis.weight[:points] * (1 + plan.twisted)
    heights = meridian.nodes[0] - opening.elevation + jnp.pad(jnp.cumsum(rows[1]), (1, 0))
    within = outline.area_within(opening, heights[:, None], jnp.pad(jnp.cumsum(columns[1]), (1, 0)))
    cut, area = jnp.diff(jnp.diff(within), axis=0), jnp.outer(rows[1], columns[1])
    steel = jnp.clip(1 - cut / area, 0.0, 1.0)

    # Each piece of the edge goes to the four points round it, as far as steel holds it there.
    edge = outline.outline(opening, opening.collar_thickness / 2)
    along, around = _hats(rows[0], edge.height), _hats(columns[0], edge.arc)
    held = jnp.sum(along * (steel @ around), 0) + 1e-30

    def spread(by_piece: Array) -> Array:
        return steel * ((along * by_piece / held) @ around.T)

    pieces = jnp.sqrt(jnp.sum(edge.step**2, 0) + 1e-30)
    tangent = jnp.stack([spread(step) for step in edge.step])
    direction = tangent / jnp.sqrt(jnp.sum(tangent**2, 0) + 1e-30)
    pressed = steel + spread(pieces) / pieces.sum() * cut.sum() / area
    collar = spread(pieces * effective_share(opening, wall, edge.curvature))
    if plan.twisted:
        steel, pressed, collar = (jnp.tile(x, 2) for x in (steel, pressed, collar / 2))
        direction = jnp.concatenate([direction, direction * np.array([1, -1])[:, None, None]], -1)
    places, bridge = _edge(structure, plan, meridian, basis), _bridge(basis, steel, radius / wall)
    return Cells(steel, pressed, collar, direction, places, radius / wall, bridge)


def bridged_at_nodes(cells: Cells, basis: CircumferentialBasis, unknowns: Array) -> Array:
    """(..., nodes, n) with w bridged as far as no element beside the node has steel."""
    steel = cells.steel.reshape(-1, GAUSS_POINTS, cells.steel.shape[1]).max(1)
    steel = jnp.pad(steel, ((1, 1), (0, 0)), "edge")
    bridge = _bridge(basis, jnp.maximum(steel[1:], steel[:-1]), cells.slenderness)
    by_field = unknowns.reshape(*unknowns.shape[:-1], 3, 2, -1)
    radial = by_field[..., W, :, :] @ bridge.mT
    return by_field.at[..., W, :, :].set(radial).reshape(unknowns.shape)


def above_opening(structure: Structure, meridian: Meridian, load: Array) -> Array:
    """An axial load at each Gauss point, with that beside the opening moved to just above it."""
    assert structure.opening is not None
    position, (bottom, top) = meridian.position.ravel(), outline.ends(structure.opening)
    beside = (position > bottom) & (position < top)
    return (load * ~beside).at[jnp.argmax(position >= top)].add(load @ beside)


def _edge(
    structure: Structure, plan: Plan, meridian: Meridian, basis: CircumferentialBasis
) -> Edge:
    opening, radius, nodes = structure.opening, outline.radius_at(structure), meridian.nodes
    assert opening is not None
    height, arc = (x[::_PROBED] for x in outline.outline(opening)[:2])
    if plan.twisted:
        height, arc = jnp.tile(height, 2), jnp.append(arc, -arc)
    own = jnp.sum((opening.elevation + height)[:, None] > nodes[1:-1], 1)
    size = jnp.diff(nodes)[own]
    x, one = (opening.elevation + height - nodes[own]) / size, jnp.ones_like(size)
    powers = jnp.stack(
        [jnp.stack([one, x, x**2, x**3]), jnp.stack([0 * x, one, 2 * x, 3 * x**2]) / size]
    )
    shapes = powers.mT @ _HERMITE * jnp.stack([one, size, one, size], 1)
    table, kinds = evaluate(basis.series, basis.waves, arc / radius, plan.twisted), kinds_of(plan)
    across = table[W, 1], table[V, 0] * (kinds != TWIST), table[U, 0] * (kinds == BEAM)
    functions = jnp.stack([table[W, 0], *(part / radius for part in across)])
    return Edge(jax.nn.one_hot(own, len(nodes) - 1, dtype=float), shapes, functions)


def _hats(points: Array, places: Array) -> Array:
    """(points, places) the weights of linear interpolation, which is level beyond the ends."""
    rises = jnp.clip((places - points[:-1, None]) / jnp.diff(points)[:, None], 0.0, 1.0)
    return -jnp.diff(jnp.pad(rises, ((1, 1), (0, 0)), constant_values=((1, 0), (0, 0))), axis=0)


def _bridge(basis: CircumferentialBasis, steel: Array, slenderness: Array) -> Array:
    """Least squares on the steel, against a little of the hoop curvature across the opening."""
    value, _, second = basis.table[W]
    fit, smooth = (
        (x.T * (share * basis.weight)[:, None]) @ x
        for x, share in ((value, steel), ((second + value) / slenderness, 1 - steel))
    )
    # An antisymmetric basis has a twist, which is no function of w.
    ridge = 1e-10 * np.eye(value.shape[1])
    systems = jax.lax.stop_gradient((fit + _SMOOTHING * smooth + ridge, fit))
    # Row by row: two batched solves at once can each wait for ever on the other's CPU thread.
    return jax.lax.map(lambda row: jnp.linalg.solve(*row), systems)
