"""A structure made discrete: geometry, bases, supports and loading, as arrays of fixed shape."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.arrays import namespace
from solver_jax.discretisation import rigid_rings
from solver_jax.discretisation.assembly import V, W, jet_of
from solver_jax.discretisation.circumference import CircumferentialBasis, Poles
from solver_jax.discretisation.meridian import Meridian
from solver_jax.discretisation.opening import Cells
from solver_jax.discretisation.plan import Plan
from solver_jax.discretisation.radial_norm import part_of, radial_part
from solver_jax.discretisation.rigid_rings import RigidRings
from solver_jax.discretisation.supports import BEAM, TWIST, kinds_of
from solver_jax.discretisation.terms import Term
from solver_jax.mechanics.beams import Stringers
from solver_jax.mechanics.kinematics import Frame, Reference
from solver_jax.mechanics.loads import Imposed
from solver_jax.mechanics.section import Section
from solver_jax.shell import Number
from solver_jax.structure import Structure, Supports

# Radians that a wall may rotate. The first is the largest tolerable deformation of EN 1993-1-6. A
# stably buckled panel stands at about that, so it may go on until its buckle is a dimple with
# sharp ridges, which any affordable basis makes too strong.
BARE_ROTATION, PANEL_ROTATION = 0.1, 0.25
# A buckle is an edge's if it has this share of its greatest rotation there.
_AT_EDGE = 0.5


def edge_rotation(slenderness: Number) -> Number:
    """The most that the edge of an opening may rotate, in a wall of this r/t."""
    return namespace(slenderness).minimum(BARE_ROTATION, slenderness**-0.5)


class Scales(NamedTuple):
    """Rough sizes at the section that is expected to fail. They set the steps, not the answer."""

    radius: Number
    strain: Number
    """Its greatest, for a unit load parameter."""
    mean_square: Number
    """Of the strain round the wall, over the square of the greatest."""
    load: Number
    """For a unit load parameter."""
    waves: Number
    """The most that a buckle may have round the wall."""
    axial_share: Number = 0.0
    """Of the strain, that is due to a force under which the axis may sway."""
    hoop_share: Number | None = None
    """Of the strain, that works on waves round the wall. None under no pressure and no torque."""
    length: Number = 1.0
    """Of such a buckle."""
    uniform_share: Number = 0.0
    """How far the wall bifurcates as one that is stressed alike all round; see `Plan.retests`."""


class Loading(NamedTuple):
    held: tuple[Term, ...]
    growing: tuple[Term, ...]
    """The load parameter multiplies these."""
    scales: Scales
    plastic_limit: Number
    """The load at which a whole section has yielded."""
    imposed: Imposed = Imposed(np.zeros(()), np.zeros(()))  # type: ignore[arg-type]
    load_scale: Number = 1.0
    """From the load to the capacity. Under an imposed deformation the load is the derivative of the
    energy by the load parameter, and otherwise it is the load parameter."""
    preload: Number = 0.0
    """Not 0 if the held terms load the wall, so that it may fail under them alone."""


class Mesh(NamedTuple):
    nodes: Number
    """Their elevations. There is one at each joint that has a step or a support."""
    poles: Poles
    period: Number = 1.0
    """How many sectors make the circle."""


class Case(NamedTuple):
    """All that a model is built from, in units of a wall and of its modulus.

    The structure's `imperfection` is a series at the nodes, as `initial_shape.projected` takes it.
    """

    structure: Structure
    loading: Loading
    mesh: Mesh
    survey: Any = None
    """A grid of outward deviations over the modelled part; see `solve_cases`."""


class Model(NamedTuple):
    """Unknowns are (nodes, field, value or slope, function), flattened to (nodes, n).

    Integration points are (along, around): the meridian's Gauss points, element by element, and the
    circumference's. One number, the load parameter, loads the model; near 1 it yields or buckles.
    """

    plan: Plan
    basis: CircumferentialBasis
    meridian: Meridian
    profile: Array
    """(2, nodes) the radius and its slope."""
    undeformed: Array
    """(3, 6, along, around or 1) jet of the surface, imperfections included."""
    initial: Array
    """(nodes, n) the displacement at which the wall is free of strain."""
    reference: Reference
    section: Section
    supports: Supports
    """At each node."""
    free: Array
    """(nodes, n) 1 where an unknown is free, 0 where it is fixed."""
    frames: Frame
    """As a polynomial in the load parameter."""
    rigid_rings: RigidRings | None
    """Those that may move."""
    loading: Loading
    cells: Cells | None = None
    """Of a wall with an opening."""

    @property
    def radius(self) -> Array:
        return self.loading.scales.radius

    @property
    def strain(self) -> Array:
        return self.loading.scales.strain

    @property
    def moving_rings(self) -> RigidRings | None:
        """On other paths a ring only slides along the axis, which `free` allows."""
        return self.rigid_rings if self.plan.whole_circle or self.plan.twisted else None

    @property
    def stringers(self) -> Stringers | None:
        return next((x for x in self.section.components if isinstance(x, Stringers)), None)

    def jet(self, displacement: Array) -> Array:
        if self.moving_rings is not None:
            displacement = rigid_rings.imposed(self.plan, self.moving_rings, displacement)
        return jet_of(self.basis, self.meridian, displacement, self.undeformed)

    def bridged(self, radial: Array) -> Array:
        """(along, functions) w or a derivative of it, made smooth across any opening."""
        return radial if self.cells is None else jnp.sum(self.cells.bridge * radial[:, None], 2)

    def wall_slope(self, displacement: Array) -> Array:
        """(along, around) slope in the meridian. Ovalisation and the tube's bending have none."""
        return self.meridian.operator(1) @ radial_part(displacement) @ self.basis.table[W, 0].T

    @property
    def buckled_rotation(self) -> Array:
        """That of a buckle of the usual length and two thirds of t deep. An imperfect wall reaches
        its limit point before this, and a snap lands beyond it."""
        return 1 / jnp.sqrt(self.radius)

    @property
    def limits_rotation(self) -> bool:
        return self.plan.limits_rotation or self.cells is not None

    def rotation(self, displacement: Array) -> Array:
        """The wall's greatest rotation, over the limit at that place."""
        if self.plan.stop != "ultimate load":
            return self._local_rotation(displacement - self.initial)
        assert self.stringers is not None
        # As in an unstiffened cylinder, a bare wall that has buckled has failed.
        bare = jnp.minimum(BARE_ROTATION, self.buckled_rotation)
        limit = PANEL_ROTATION + self.stringers.bare * (bare - PANEL_ROTATION)
        return (jnp.abs(self.wall_slope(displacement - self.initial)) / limit).max()

    def wall_rotation(self, displacement: Array) -> Array:
        """`rotation`, with the edge of any opening judged as the rest of the wall is."""
        if self.cells is None:
            return self.rotation(displacement)
        return jnp.sqrt(jnp.maximum(*self._by_opening(displacement - self.initial))) / BARE_ROTATION

    def is_at_edge(self, shape: Array) -> Array:
        """Whether a buckle is that of the opening's edge."""
        at_edge, anywhere = self._by_opening(shape)
        return at_edge > _AT_EDGE**2 * anywhere

    def _local_rotation(self, displacement: Array) -> Array:
        """The edge of an opening bends from the start, and often buckles with no limit point. As
        any bare wall, it has failed once it has rotated as far as a buckle does."""
        if self.cells is None:
            return jnp.sqrt(jnp.max(self._squared_rotation(displacement)) + 1e-30) / BARE_ROTATION
        at_edge, anywhere = self._by_opening(displacement)
        share = at_edge / edge_rotation(self.cells.slenderness) ** 2
        if self.plan.limits_rotation:
            share = jnp.maximum(share, anywhere / BARE_ROTATION**2)
        return jnp.sqrt(share + 1e-30)

    def _by_opening(self, displacement: Array) -> tuple[Array, Array]:
        """The greatest squared rotation at its edge, and on the steel."""
        assert self.cells is not None
        on_steel = self._squared_rotation(displacement) * (self.cells.steel > 0.5)
        return self.cells.edge.squared_rotation(displacement).max(), on_steel.max()

    def _squared_rotation(self, displacement: Array) -> Array:
        """(along, around) about any axis in the wall, but for the rigid motion of its section."""
        table = self.basis.table * ~np.isin(kinds_of(self.plan), [BEAM, TWIST])
        v, w, slope = (
            self.meridian.at_points(order, part_of(field, displacement))
            for field, order in ((V, 0), (W, 0), (W, 1))
        )
        around = (self.bridged(w) @ table[W, 1].T - v @ table[V, 0].T) / self.undeformed[W, 0]
        return around**2 + (self.bridged(slope) @ table[W, 0].T) ** 2
