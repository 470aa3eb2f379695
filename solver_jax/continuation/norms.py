"""The norms and scales by which a path follower measures states."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.continuation import harmonics
from solver_jax.continuation.harmonics import Harmonics
from solver_jax.continuation.path import Control
from solver_jax.discretisation.assembly import W
from solver_jax.discretisation.equilibrium import Point
from solver_jax.discretisation.model import Model
from solver_jax.discretisation.radial_norm import Bridged, Norm, TwistNorm, radial_norm, radial_part
from solver_jax.discretisation.supports import BEAM, MEAN, TWIST, kinds_of

# Weight of the wall's bending strain against the load parameter in the arc length.
_WALL_WEIGHT = 0.1
# The same for the mean shear strain of twisting.
_TWIST_WEIGHT = 0.05
# The length of wall that a buckle takes up, over sqrt(r t).
_BUCKLE_ZONE = 3


class Norms(NamedTuple):
    slopes: Norm
    """The work on a buckle of the compression that a unit load parameter causes."""
    bending: Norm
    """The displacement's share of the arc length."""
    load: Array
    """For a unit load parameter, by beam theory."""
    energy: Array
    """Of the wall round a buckle, for a unit load parameter."""
    harmonics: Harmonics | None
    """The shapes that the model cannot take itself."""

    def normal(self, direction: Point) -> Point:
        """The normal of the plane across this direction."""
        return Point(self.bending.apply(direction.displacement), direction.parameter)

    def length(self, direction: Point) -> Array:
        bending = jnp.sum(direction.displacement * self.bending.apply(direction.displacement))
        return jnp.sqrt(bending + direction.parameter**2)


class Setup(NamedTuple):
    """What stays the same along a path."""

    model: Model
    norms: Norms
    control: Control


def norms_of(model: Model) -> Norms:
    scales, kinds = model.loading.scales, kinds_of(model.plan)
    r, strain = scales.radius, scales.strain
    value, slope, curvature = model.basis.table[W]
    # The first harmonic moves the wall without bending it.
    is_sway, weight = kinds == BEAM, model.basis.weight
    around = weight @ value**2
    bending = around * ~is_sway * _WALL_WEIGHT / (strain**2 * jnp.sqrt(r))
    by_arc = _norm(model, 2, bending, model.free)
    if scales.hoop_share is not None:
        hoop = weight @ (curvature + value * (kinds != MEAN)) ** 2 / r**4
        hoop *= _WALL_WEIGHT / (strain**2 * scales.length) * jnp.minimum(scales.hoop_share, 1.0)
        by_hoop = _norm(model, 0, hoop, model.free)
        if model.plan.twisted:
            # A wall that yields in torsion twists on without bending.
            size = _TWIST_WEIGHT / (strain**2 * jnp.ptp(model.meridian.nodes))
            rate = _norm(model, 1, around, model.free).along
            by_hoop = by_hoop._replace(added=TwistNorm(rate, size * (kinds == TWIST)))
        by_arc = by_arc._replace(added=by_hoop)
    # A member may buckle as a column, in which v does as much work as w.
    swaying = around * jnp.where(is_sway, 2 * scales.axial_share, 1.0)
    return Norms(
        slopes=_work_norm(model, swaying, weight @ (slope**2 - value**2), model.free),
        bending=by_arc,
        load=scales.load,
        energy=np.pi * r * strain**2 * scales.mean_square * _BUCKLE_ZONE * jnp.sqrt(r),
        harmonics=_harmonics(model) if model.plan.tests_harmonics else None,
    )


def _norm(model: Model, derivative: int, around: Array, free: Array) -> Norm:
    meridian = model.meridian
    norm = radial_norm(meridian, derivative, around, free)
    if model.cells is None:
        return norm
    shapes = meridian.table[derivative] * jnp.sqrt(meridian.weight)[..., None]
    return norm._replace(bridged=Bridged(shapes, model.cells.bridge, radial_part(free)))


def _work_norm(model: Model, around: Array, hoop: Array, free: Array) -> Norm:
    """From each function's integral round the wall of w², and of its squared slope less that."""
    scales = model.loading.scales
    norm = _norm(model, 1, around * scales.strain * scales.radius, free)
    if scales.hoop_share is None:
        return norm
    hoop = jnp.maximum(hoop, 0.0) * scales.hoop_share * scales.strain / scales.radius
    return norm._replace(added=_norm(model, 0, hoop, free))


def _harmonics(model: Model) -> Harmonics:
    def slopes(waves: Array, free: Array) -> Norm:
        terms = jnp.tile(harmonics.term_waves(model, waves), 1 + model.plan.twisted)
        return _work_norm(model, np.pi / 2 + 0 * terms, np.pi / 2 * (terms**2 - 1), free)

    waves, free = harmonics.tested_waves(model), harmonics.freedoms(model)
    return Harmonics(waves, free, jax.vmap(slopes)(waves, free))


def set_up(model: Model, control: Control) -> Setup:
    return Setup(model, norms_of(model), control)
