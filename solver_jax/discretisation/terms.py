"""Loads and elastic supports, as terms of the energy. A term states its potential and nothing else:
its forces and its stiffness follow by automatic differentiation.

Every potential is that of half the circumference.
"""

from typing import TYPE_CHECKING, NamedTuple, Protocol

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.assembly import VALUE, U, V, W
from solver_jax.linalg.staging import dot, staged

if TYPE_CHECKING:
    from solver_jax.discretisation.model import Model


class Configuration(NamedTuple):
    """A potential may be linear in `unknowns`, and a sum over the points of any function of the
    rest. The last two are given only to a term that is `distributed`."""

    unknowns: Array
    """(nodes, field, value or slope, function)"""
    parameter: Array
    displacement: Array
    """(u v w, value and derivatives along and round, along, around)"""
    position: Array
    """Of the deformed wall, likewise. A force is not varied through it, but a stiffness is, so a
    load that follows the wall can state its virtual work."""


class Term(Protocol):
    @property
    def distributed(self) -> bool:
        """Whether it acts at the integration points, and may add stiffness."""

    def potential(self, model: "Model", at: Configuration) -> Array: ...


class Forces(NamedTuple):
    """The derivatives of all the terms' potential."""

    unknowns: Array
    parameter: Array
    jet: Array | None


class LineLoads(NamedTuple):
    """Dead loads round each node, spread as beam theory spreads its stresses. Each is (nodes,)."""

    compression: Array
    sideways: Array
    couple: Array
    torque: Array

    @property
    def distributed(self) -> bool:
        return False

    def potential(self, model: "Model", at: Configuration) -> Array:
        value, plan, radius = at.unknowns[:, :, VALUE], model.plan, model.profile[0]
        work = self.compression * value[:, U, 0]
        if plan.whole_circle:
            work += self.sideways * value[:, V, 1] + self.couple / radius * value[:, U, 1]
        if plan.twisted:
            work += self.torque / radius * value[:, V, plan.level.functions]
        return jnp.sum(work) / 2


class Weight(NamedTuple):
    load: Array
    """(along,) at each Gauss point."""

    @property
    def distributed(self) -> bool:
        return False

    def potential(self, model: "Model", at: Configuration) -> Array:
        return self.load @ model.meridian.at_points(0, at.unknowns[:, U, :, 0])[:, 0]


class ChordForce(NamedTuple):
    """A compression between the ends. It stays on the chord, so where a curvature is imposed the
    bowing of the axis adds to the moment at midspan."""

    force: Array

    @property
    def distributed(self) -> bool:
        return False

    def potential(self, model: "Model", at: Configuration) -> Array:
        nodes, mean = model.meridian.nodes, at.unknowns[:, U, VALUE, 0]
        rotation = at.parameter * model.loading.imposed.curvature * nodes[-1]
        # sin(x) / x - 1 by its series, which has no 0 / 0 and holds to 1e-5 up to 1.5 rad.
        square = rotation**2
        bowing = -square / 6 * (1 - square / 20 * (1 - square / 42 * (1 - square / 72)))
        extension = (mean[-1] - mean[0]) * jnp.cos(rotation)
        return self.force * ((nodes[-1] - nodes[0]) * bowing + extension)


class Pressure(NamedTuple):
    """An inward pressure that stays normal to the wall, and acts on its deformed area.

    A uniform one between held edges is conservative. Any other keeps its exact forces, and the
    symmetric part of its stiffness.
    """

    along: Array
    """(parts, along) each part's size at the Gauss points."""
    series: Array
    """(parts, harmonics) and its cosine series."""

    @property
    def distributed(self) -> bool:
        return True

    def potential(self, model: "Model", at: Configuration) -> Array:
        basis, x = model.basis, at.position
        pattern = self.series @ jnp.cos(np.arange(self.series.shape[1])[:, None] * basis.angle)
        load = (self.along * model.meridian.weight.ravel()).T @ (pattern * basis.weight)
        if model.cells is not None:
            load *= model.cells.pressed
        # The tangents, in a frame that turns with the angle.
        a = 1 + x[U, 1], x[V, 1], x[W, 1]
        b = x[U, 2], x[V, 2] + x[W, 0], x[W, 2] - x[V, 0]
        outward = [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]
        return jnp.sum(load * dot(outward, at.displacement[:, 0]))


def potential(model: "Model", unknowns: Array, parameter: Array, jet: Array | None) -> Array:
    near = _near(model, jet)
    return _total(model, unknowns, parameter, near, near)


def forces(model: "Model", unknowns: Array, parameter: Array, jet: Array | None) -> Forces:
    near = _near(model, jet)
    found = Forces(*jax.grad(_total, (1, 2, 3))(model, unknowns, parameter, near, near))
    if found.jet is None:
        return found
    return found._replace(jet=jnp.pad(found.jet, ((0, 0), (0, 3), (0, 0), (0, 0))))


def stiffness(model: "Model", unknowns: Array, parameter: Array, jet: Array) -> Array | None:
    """(3, 3, 3, 3, along, around) by `Configuration.displacement`, made symmetric."""
    if (near := _near(model, jet)) is None:
        return None

    def on_wall(near: Array) -> Array:
        return jax.grad(_total, 3)(model, unknowns, parameter, near, near)

    # No point's forces depend on another's, so one change serves them all.
    changes = jnp.broadcast_to(np.eye(9).reshape(9, 3, 3, 1, 1), (9, *near.shape))
    found = staged(lambda: jax.vmap(lambda x: jax.jvp(on_wall, (near,), (x,))[1])(changes))
    found = found.reshape(3, 3, *near.shape)
    return (found + found.transpose(2, 3, 0, 1, 4, 5)) / 2


def _near(model: "Model", jet: Array | None) -> Array | None:
    """The part of the jet that terms may use, if any of them does."""
    wanted = any(term.distributed for term in (*model.loading.held, *model.loading.growing))
    return jet[:, :3] if wanted and jet is not None else None


def _total(
    model: "Model", unknowns: Array, parameter: Array, varied: Array | None, position: Array | None
) -> Array:
    moved = None if varied is None else varied - model.undeformed[:, :3]
    by_field = unknowns.reshape(len(unknowns), 3, 2, -1)
    at = Configuration(by_field, parameter, moved, position)  # type: ignore[arg-type]
    held, growing = (
        sum((term.potential(model, at) for term in terms), jnp.zeros(()))
        for terms in (model.loading.held, model.loading.growing)
    )
    return held + parameter * growing
