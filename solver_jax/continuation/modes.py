"""Names a failure by the shape of its buckle, and by how it comes about."""

import jax.numpy as jnp
from jax import Array

from solver_jax.continuation import harmonics
from solver_jax.continuation.path import CriticalPoint
from solver_jax.discretisation.assembly import V, W
from solver_jax.discretisation.model import Model
from solver_jax.discretisation.radial_norm import part_of, radial_part
from solver_jax.discretisation.supports import BEAM, kinds_of
from solver_jax.result import Mode
from solver_jax.shell import Shell

# Over t. A panel that has left its stringers by less than this is still working with them.
_BUCKLED = 1.0
# A mode that owes this share of its meridional slope to the first harmonic tilts the section.
_TILTING = 0.9
# A column moves its section whole, so that v has the slope of w. A fold on one side has far less.
_COLUMN = 0.5
# The share of the plastic limit from which a whole section has yielded.
_SQUASHED = 0.99


def mode_of(model: Model, critical: CriticalPoint) -> Array:
    """That of a first critical point, which the path itself knows only by its slope."""
    (shape, waves), meridian, plan = critical.buckle, model.meridian, model.plan
    v, w = (meridian.weight.ravel() @ meridian.at_points(1, part_of(k, shape)) ** 2 for k in (V, W))
    is_sway = kinds_of(plan) == BEAM
    tilts = (waves == harmonics.COLUMN) | (w @ is_sway > _TILTING * w.sum())
    tilts &= critical.mode == Mode.BIFURCATION
    own = Mode.BIFURCATION if plan.stop == "linear bifurcation" else Mode.PEAK
    tilting = jnp.where(v.sum() > _COLUMN * w.sum(), Mode.COLUMN, own)
    # A section that has yielded right through has no stiffness left in any mode. That of a column
    # is often the first to show it, however stocky the tube, and would be a misleading name.
    squashed = critical.load >= _SQUASHED * model.loading.plastic_limit
    found = critical.mode
    if plan.level.lines:
        radial, basis = radial_part(shape)[::2], harmonics.bases_of(model, waves)
        depth = sum((radial @ x.table[W, 0].T) ** 2 for x in basis).max(0)  # type: ignore[union-attr]
        general = 4 * jnp.max(depth * (model.basis.weight == 0)) > depth.max()
        found = jnp.where(general, Mode.GENERAL, Mode.BETWEEN_STIFFENERS)
    return jnp.where(tilts, jnp.where(squashed, Mode.PLASTIC_COLLAPSE, tilting), found)


def stiffened_mode(
    shell: Shell, model: Model, strain: Array, shape: Array, to_scale: bool
) -> Array:
    """From the wall's deflection at failure, and the mean strain of the compressed meridian.

    Within the arc, Chen's general mode is the one that takes the stringers along, or is ductile,
    or comes before any panel has buckled. An eigenmode is not `to_scale`, so the last is not asked.
    """
    beams = model.stringers
    assert beams is not None
    depth = jnp.abs(model.wall_slope(shape)).max(0)
    stiffened = beams.torsion[0] > 0
    beside, between, under = (jnp.max(depth * x) for x in (1 - beams.held, beams.held, stiffened))
    general = (under > between / 2) | (strain > shell.fy_over_E)
    if to_scale:
        general |= _panel_deflection(shell, model, shape, stiffened) < _BUCKLED
    within = jnp.where(general, Mode.GENERAL, Mode.BETWEEN_STIFFENERS)
    return jnp.where(beside > between, Mode.OUTSIDE_STIFFENED_ARC, within)


def _panel_deflection(shell: Shell, model: Model, shape: Array, stiffened: Array) -> Array:
    """The most by which a panel has moved from the line between its stringers."""
    assert model.stringers is not None
    basis = model.basis
    radial = model.meridian.operator(0) @ radial_part(shape) @ basis.table[W, 0].T
    distance = jnp.abs(basis.angle[:, None] - basis.angle) * shell.r_over_t / shell.spacing
    weights = jnp.maximum(1 - distance, 1e-9) * stiffened[:, None]
    return jnp.abs((radial - radial @ (weights / weights.sum(0))) * model.stringers.held).max()
