"""One case on one level: from its inputs to its result, its path, its gradient and its drawing.

The inputs are a `Case`, or under an imposed deformation the stacked fields of a `Shell`.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.continuation import first_failure, harmonics, linear_buckling, modes, ultimate
from solver_jax.continuation.norms import Setup, set_up
from solver_jax.continuation.path import Control, Path, Phase
from solver_jax.discretisation.assembly import W, jet_of
from solver_jax.discretisation.building import build
from solver_jax.discretisation.model import Model
from solver_jax.discretisation.opening import bridged_at_nodes
from solver_jax.discretisation.plan import Plan
from solver_jax.discretisation.radial_norm import radial_part
from solver_jax.discretisation.supports import BEAM, TWIST, kinds_of
from solver_jax.planning import resolution
from solver_jax.planning.planner import case_of
from solver_jax.result import Mode, Result, Status
from solver_jax.sensitivity import adjoint
from solver_jax.shell import Number

_PHASES = {
    "linear bifurcation": linear_buckling.PHASES,
    "first critical point": first_failure.PHASES,
    "ultimate load": ultimate.PHASES,
}


class Drawing(NamedTuple):
    """What a plot needs of a path, in the model's units."""

    nodes: Array
    buckle: Array
    """(nodes, value and slope, terms) w of the critical mode, as in `Shape`."""
    buckle_waves: Array
    displacement: Array
    """The same for the critical state."""
    waves: Array
    most_bent: Array
    """The elevation at which the mode bends the wall most."""
    load: Array
    """At each recorded step, as are the rest."""
    deformation: Array
    """The imposed end rotation or shortening strain."""
    sway: Array
    """Of the top."""
    shortening: Array
    deflection: Array
    twist: Array
    tilt: Array
    rotation: Array
    """The wall's greatest, over its limit. It is 0 on a path under an imposed deformation."""


def phases_of(plan: Plan) -> tuple[Phase, ...]:
    """The loops that lead from the unloaded shell to its path, in order."""
    return _PHASES[plan.stop]


def is_last(plan: Plan, phase: int) -> bool:
    return phase == len(phases_of(plan)) - 1


def model_of(plan: Plan, inputs: Any, measured: Array | None = None) -> Model:
    return build(case_of(plan, inputs, measured), plan)


def setup_of(plan: Plan, inputs: Any, control: Control, measured: Array | None) -> Setup:
    return set_up(model_of(plan, inputs, measured), control)


def analyse(
    plan: Plan, inputs: Any, control: Control, measured: Array | None = None
) -> tuple[Result, Path]:
    """Follows one case's path. The result's level is left for the caller to fill."""
    setup, outcome = setup_of(plan, inputs, control, measured), None
    *earlier, last = phases_of(plan)
    for phase in earlier:
        outcome = phase.run(setup, outcome)
    path = last.run(setup, outcome)
    return result_of(plan, inputs, setup, path), path


def result_of(plan: Plan, inputs: Any, setup: Setup, path: Path) -> Result:
    """Reads the capacity, the failure mode and the estimate of its error off a finished path."""
    (model, _, control), critical = setup, path.critical
    shell = case_of(plan, inputs).structure.stringers
    if plan.level.lines and not plan.sector:
        assert shell is not None
        eigenvalue = plan.stop == "linear bifurcation"
        point = path.record.point(critical.step)
        shape = critical.buckle.shape if eigenvalue else point.displacement - model.initial
        strain = point.parameter * model.strain + shell.axial_stress
        mode = modes.stiffened_mode(shell, model, strain, shape, to_scale=not eigenvalue)
        error = resolution.stiffened_excess(shell, model, shape, strain, 1 - first_buckling(path))
    else:
        mode = modes.mode_of(model, critical)
        error = resolution.excess(model, critical.buckle.shape)
        if plan.limits_rotation and plan.whole_circle and model.cells is None:
            error += resolution.locking(model, path.record.point(critical.step).displacement)
    # A plastic limit owes nothing to the waves of any buckle.
    plastic = control.to_plateau | (critical.mode == Mode.PLASTIC_COLLAPSE)
    converged = critical.status == Status.CONVERGED
    return Result(
        capacity=jnp.where(converged, critical.load * model.loading.load_scale, jnp.nan),
        status=critical.status,
        mode=jnp.where(converged, jnp.where(plastic, critical.mode, mode), 0),
        iterations=path.iterations,
        level=jnp.zeros((), int),
        resolution_error=jnp.where(converged, jnp.where(plastic, 0.0, error), jnp.nan),
    )


def first_buckling(path: Path) -> Number:
    """Over the capacity, which for a bare wall is its first buckling load."""
    return 1.0 if path.first_buckling is None else path.first_buckling


def capacity_gradient(plan: Plan, inputs: Any, path: Path) -> Any:
    """The derivative by the inputs. It counts any movement of the mesh and basis with them."""
    model, pull_back = jax.vjp(lambda x: model_of(plan, x), inputs)
    eigenvalue = plan.stop == "linear bifurcation"
    gradient = linear_buckling.load_gradient if eigenvalue else adjoint.load_gradient
    by_model = jax.tree.map(lambda x: x * model.loading.load_scale, gradient(model, path))
    by_loading = by_model.loading._replace(load_scale=path.critical.load)
    return pull_back(by_model._replace(loading=by_loading))[0]


def drawing(plan: Plan, inputs: Any, path: Path) -> Drawing:
    model, (record, critical, *_) = model_of(plan, inputs), path
    basis, meridian, imposed = model.basis, model.meridian, model.loading.imposed
    (shape, waves), steps = critical.buckle, record.points.displacement
    if model.cells is not None:
        shape, steps = (bridged_at_nodes(model.cells, basis, x) for x in (shape, steps))

    def series(unknowns: Array) -> Array:
        return (radial_part(unknowns) @ basis.radial_series).reshape(len(unknowns), 2, -1)

    own = harmonics.bases_of(model, waves)[0]
    w = jet_of(own, meridian, shape, jnp.zeros_like(model.undeformed))[W]
    curvature = jnp.abs(w[3])
    if model.loading.scales.hoop_share is not None:
        curvature += jnp.abs(w[5] + w[0]) / model.undeformed[W, 0] ** 2
    if model.cells is not None:
        curvature *= model.cells.steel > 0.5
    is_sway = kinds_of(plan) == BEAM
    in_plane = is_sway & (np.arange(len(is_sway)) == 1)
    values = steps.reshape(*steps.shape[:2], 3, 2, -1)[:, :, :, 0]
    axial, around, radial = jnp.moveaxis(values, 2, 0)
    per_parameter = imposed.curvature * meridian.nodes[-1] + imposed.shortening
    rotation = jax.lax.fori_loop(
        0,
        0 if plan.imposed else record.count,
        lambda step, found: found.at[step].set(model.wall_rotation(steps[step])),
        jnp.zeros(len(steps)),
    )
    return Drawing(
        nodes=meridian.nodes,
        buckle=series(shape),
        buckle_waves=harmonics.term_waves(model, waves),
        displacement=series(steps[critical.step]),
        waves=basis.waves,
        most_bent=meridian.position.ravel()[curvature.max(1).argmax()],
        load=record.loads * model.loading.load_scale,
        deformation=record.points.parameter * per_parameter,
        sway=radial[:, -1] @ in_plane,
        tilt=-axial[:, -1] @ in_plane / model.profile[0, -1],
        shortening=-axial[:, -1, 0],
        deflection=jnp.abs(radial * ~is_sway @ basis.table[W, 0].T).max((1, 2)),
        twist=jnp.abs(around[:, -1] @ (kinds_of(plan) == TWIST)) / model.profile[0, -1],
        rotation=rotation,
    )
