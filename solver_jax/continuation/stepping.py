"""One step along the arc: predict, correct, and measure the state that is found."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax.continuation import corrector
from solver_jax.continuation.corrector import Correction, Tangent
from solver_jax.continuation.norms import Norms
from solver_jax.continuation.path import Buckle, Scalars
from solver_jax.continuation.settings import CORRECTOR, STEP
from solver_jax.continuation.stability import no_shapes, stability_of
from solver_jax.discretisation.equilibrium import Point
from solver_jax.discretisation.model import Model
from solver_jax.linalg.block_tridiagonal import in_single_precision, no_factor
from solver_jax.linalg.staging import for_gpu
from solver_jax.mechanics.section import History


class ConvergedStep(NamedTuple):
    """A stable state of equilibrium."""

    point: Point
    scalars: Scalars
    direction: Point
    """The unit tangent of the path."""
    curvature: Point
    """The change of direction with arc length."""
    shapes: Array
    buckle: Buckle
    history: History
    tangent: Tangent


class Trial(NamedTuple):
    """A step in progress."""

    length: Array
    point: Point
    tangent: Tangent
    """The latest stable factorisation."""
    tries: Array


class Attempt(NamedTuple):
    """What one iteration makes of a trial."""

    candidate: ConvergedStep
    converged: Array
    stable: Array
    near_equilibrium: Array
    factorised: Point
    """Where the stiffness was tested, one small correction short of the candidate."""
    restart: Point
    """Where to iterate from next, if it did not converge."""
    drift: Array
    """From the predicted state, over the step."""
    eigenvalue_bound: Array


def at_rest(model: Model, norms: Norms) -> ConvergedStep:
    """The unloaded shell. It has no factorisation yet, so the first correction is Newton's own."""
    zero, nothing = jnp.zeros(()), jnp.zeros_like(model.free)
    return ConvergedStep(
        point=Point(model.initial, zero),
        scalars=Scalars(zero, zero, zero + jnp.inf, zero + jnp.inf),
        direction=Point(nothing, zero + 1),
        curvature=Point(nothing, zero),
        shapes=no_shapes(model, norms),
        buckle=Buckle(nothing, zero),
        history=model.section.virgin_history(),
        tangent=_kept(Tangent(no_factor(*nothing.shape), nothing, nothing)),
    )


def _kept(tangent: Tangent) -> Tangent:
    """It only preconditions the next correction, and a GPU copies it at each choice of a batch."""
    return tangent._replace(factor=in_single_precision(tangent.factor)) if for_gpu() else tangent


def predict(norms: Norms, base: ConvergedStep, length: Array) -> Point:
    """The state at this distance along the path, extrapolated to second order."""
    bend = jnp.minimum(length, STEP.predictor_curvature / norms.length(base.curvature)) / 2
    return jax.tree.map(
        lambda x, t, k: x + length * (t + bend * k), base.point, base.direction, base.curvature
    )


def energy_tolerance(norms: Norms, parameter: Array) -> Array:
    parameter = jnp.maximum(parameter, STEP.first)
    return CORRECTOR.energy_tolerance * norms.energy * parameter * jnp.minimum(parameter, 1.0)


def attempt(model: Model, norms: Norms, base: ConvergedStep, trial: Trial) -> Attempt:
    """Iterates on the old factorisation while that helps, then makes a new one and tests it."""
    normal, history = norms.normal(base.direction), base.history
    reach = trial.length + CORRECTOR.roughness * jnp.maximum(base.scalars.arc, STEP.first)
    error_of = _error_measure(norms, base, trial, reach)

    def cautious_error(correction: Correction) -> Array:
        return CORRECTOR.old_tangent_safety * error_of(correction)

    point, error = corrector.relax(
        model, trial.point, history, trial.tangent, normal, cautious_error
    )
    newton = corrector.newton(model, point, history, normal)

    rate = Point(newton.tangent.rate, jnp.ones(()))
    speed = norms.length(rate)
    direction = jax.tree.map(lambda x: x / speed, rate)
    per_length = jnp.where(trial.length > 0, 1 / trial.length, 0.0)
    curvature = jax.tree.map(lambda new, old: (new - old) * per_length, direction, base.direction)
    # The path bends towards the buckle that is coming, so that is a good guess at it.
    found = stability_of(model, norms, newton, point, history, base.shapes, curvature.displacement)
    scalars = Scalars(
        arc=base.scalars.arc + trial.length,
        load=newton.load / norms.load,
        slope=newton.slope / speed / norms.load,
        eigenvalue=found.eigenvalue,
    )
    candidate = ConvergedStep(
        *(newton.point, scalars, direction, curvature),
        *(found.shapes, found.buckle, newton.history, _kept(newton.tangent)),
    )
    stable = jnp.isfinite(found.eigenvalue)
    miss = jax.tree.map(jnp.subtract, newton.point, predict(norms, base, trial.length))
    damping = jnp.where(trial.tries >= CORRECTOR.cycling_tries, CORRECTOR.cycle_damping, 1.0)
    return Attempt(
        candidate,
        converged=stable & (error_of(newton.correction) < 1),
        stable=stable,
        near_equilibrium=error < CORRECTOR.near_equilibrium,
        factorised=point,
        restart=jax.tree.map(lambda x, dx: x + damping * dx, point, newton.correction.step),
        drift=norms.length(miss) / reach,
        eigenvalue_bound=found.bound,
    )


def _error_measure(
    norms: Norms, base: ConvergedStep, trial: Trial, reach: Array
) -> Callable[[Correction], Array]:
    """A correction's energy or its squared length, whichever is the greater, over its tolerance."""
    tightening = CORRECTOR.tightening * base.scalars.relative_eigenvalue**2
    tolerance = energy_tolerance(norms, trial.point.parameter)
    tolerance *= jnp.clip(tightening, CORRECTOR.tightest, 1.0)
    leniency = CORRECTOR.cycle_leniency ** jnp.clip(trial.tries - CORRECTOR.cycling_tries, 0, 2)

    def error_of(correction: Correction) -> Array:
        move = norms.length(correction.step) / (CORRECTOR.move_tolerance * reach)
        return jnp.maximum(correction.energy / tolerance, move**2) / leniency

    return error_of
