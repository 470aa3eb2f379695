"""Follows a load path by arc length to its first limit point, bifurcation or kink.

It is a flat state machine with one factorisation an iteration, and only ever stands on stable
states. `step_control` keeps it from stepping over a failure, and `critical_points` names that.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax.arrays import choose
from solver_jax.continuation import critical_points, step_control, stepping
from solver_jax.continuation.norms import Setup
from solver_jax.continuation.path import (
    MAX_STEPS,
    Buckle,
    Control,
    CriticalPoint,
    Path,
    Phase,
    Record,
    Scalars,
    empty_record,
    no_dip,
)
from solver_jax.continuation.settings import CORRECTOR, CRITICAL, STEP
from solver_jax.continuation.stepping import Attempt, ConvergedStep, Trial
from solver_jax.discretisation.model import Model
from solver_jax.result import Mode, Status


class Dip(NamedTuple):
    """The step of least relative slope so far, with its neighbours."""

    before: Scalars
    least: Scalars
    after: Scalars
    step: Array
    buckle: Buckle


class State(NamedTuple):
    base: ConvergedStep
    previous: Scalars
    dip: Dip
    trial: Trial
    shortened: Array
    """Whether the trial follows a rejected step."""
    beyond: Scalars
    """A state ahead that was falling, or unstable (slope NaN). With none, its arc is infinite."""
    record: Record
    origin: Array
    """The length of the record at the start."""
    critical: CriticalPoint
    iterations: Array
    running: Array

    @property
    def is_first_step(self) -> Array:
        return self.record.count == self.origin


class Verdict(NamedTuple):
    """What becomes of an attempt. If it is neither accepted nor retried, the step is shortened."""

    accept: Array
    retry: Array
    """Newton's method is still converging, so the same step gets another iteration."""
    falling: Array
    """It converged past a limit point."""
    failed: Array
    """It was falling or unstable, which suggests a critical point within the step."""
    proven: Array
    """It was so in equilibrium, which shows one."""


def start(setup: Setup, _: None = None) -> State:
    rest = stepping.at_rest(setup.model, setup.norms)
    return start_from(setup.control, rest, empty_record(setup.model))


def start_from(control: Control, base: ConvergedStep, record: Record) -> State:
    """A first step of zero length finds equilibrium at the base's own load parameter."""
    zero, no, scalars = jnp.zeros((), int), jnp.array(False), base.scalars
    unknown = jnp.full((), jnp.nan, float)
    return State(
        base=base,
        previous=scalars,
        dip=Dip(scalars, scalars, scalars, zero, base.buckle),
        trial=Trial(jnp.zeros(()), base.point, base.tangent, zero),
        shortened=no,
        beyond=scalars._replace(arc=scalars.arc + jnp.inf),
        record=record,
        origin=record.count,
        critical=CriticalPoint(
            unknown, zero + Status.NOT_CONVERGED, zero, zero, base.buckle, no, no_dip()
        ),
        iterations=zero,
        running=control.wanted,
    )


def iterate(setup: Setup, state: State) -> State:
    """Accepts the step, iterates on it again or shortens it; then looks for the end of the path."""
    model, norms, control = setup
    tried = stepping.attempt(model, norms, state.base, state.trial)
    if not model.plan.imposed and model.plan.level.layout == "collapse":
        # A long wall drifts whenever a line of it yields, and the only other branch is to unload.
        unloads = tried.candidate.scalars.load < (1 - CRITICAL.flat) * state.base.scalars.load
        drift = jnp.where(unloads, jnp.inf, jnp.minimum(tried.drift, STEP.drift_in_collapse))
        tried = tried._replace(drift=drift)
    verdict = _judge(state, tried)
    after = _advanced(setup, state, tried, verdict)
    length = _next_length(control, state, tried, verdict, after.beyond)
    if model.cells is not None:
        length = jnp.where(
            verdict.retry, length, jnp.fmin(length, _to_rotation_limit(model, after.base))
        )
    trial = Trial(
        length=length,
        point=choose(verdict.retry, tried.restart, stepping.predict(norms, after.base, length)),
        tangent=choose(verdict.retry, tried.candidate.tangent, after.base.tangent),
        tries=jnp.where(verdict.retry, state.trial.tries + 1, 0),
    )
    critical, ended = _outcome(setup, after, verdict)
    stuck = ~verdict.retry & ~(length >= STEP.shortest)
    spent = (state.iterations >= STEP.most_iterations) | (after.record.count >= MAX_STEPS)
    return after._replace(
        trial=trial,
        shortened=jnp.where(verdict.retry, state.shortened, ~verdict.accept),
        critical=critical,
        iterations=state.iterations + 1,
        running=~(ended | stuck | spent),
    )


def finish(_: Setup, state: State) -> Path:
    return Path(state.record, state.critical, state.iterations)


PHASES = (Phase(start, iterate, finish),)


def _judge(state: State, tried: Attempt) -> Verdict:
    was, now, first = state.base.scalars, tried.candidate.scalars, state.is_first_step
    smooth = jnp.where(first, now.slope > 0, step_control.is_acceptable(was, now, tried.drift))
    accept = tried.converged & smooth
    converging = tried.stable & ~tried.converged & (first | (tried.drift < STEP.greatest_drift))
    tries_left = state.trial.tries + 1 < jnp.where(first, CORRECTOR.first_tries, CORRECTOR.tries)
    falling = tried.converged & (now.slope <= 0) & (tried.drift < STEP.drift_limit)
    return Verdict(
        accept=accept,
        retry=converging & tries_left,
        falling=falling,
        failed=~accept & (falling | ~tried.stable | (tried.converged & (now.load < was.load))),
        proven=~accept & (falling | (~tried.stable & tried.near_equilibrium)),
    )


def _advanced(setup: Setup, state: State, tried: Attempt, verdict: Verdict) -> State:
    """The state with all that the attempt has shown of the path."""
    accept, norms = verdict.accept, setup.norms
    was, now = state.base.scalars, tried.candidate.scalars
    base = choose(accept, tried.candidate, state.base)
    failure = now._replace(slope=jnp.where(verdict.falling, now.slope, jnp.nan))
    beyond = choose(verdict.proven, failure, state.beyond)
    normal = norms.normal(state.base.direction)
    # An edge's slope dips at each hinge that it forms, so its buckle is judged by its rotation.
    at_edge = setup.model.cells is not None and setup.model.is_at_edge(state.dip.buckle.shape)
    return state._replace(
        base=base,
        previous=choose(accept & ~state.is_first_step, was, state.previous),
        dip=choose(
            accept,
            _deepened(state.dip, was, tried.candidate, state.record.count, at_edge),
            state.dip,
        ),
        beyond=beyond._replace(arc=jnp.where(beyond.arc > base.scalars.arc, beyond.arc, jnp.inf)),
        record=state.record.appended(accept, tried.factorised, normal, now.load * norms.load),
    )


def _deepened(dip: Dip, was: Scalars, step: ConvergedStep, index: Array, at_edge: Any) -> Dip:
    now, least = step.scalars, dip.least
    # A ripple of plastic flow is no dip, so the search starts afresh after it.
    ripple = least.relative_eigenvalue > CRITICAL.buckling_eigenvalue
    ripple = ripple if at_edge is False else ripple | at_edge
    closed = dip._replace(after=choose(dip.step == index - 1, now, dip.after))
    deeper = now.relative_slope < least.relative_slope
    return choose(deeper | ripple, Dip(was, now, now, index, step.buckle), closed)


def _next_length(
    control: Control, state: State, tried: Attempt, verdict: Verdict, beyond: Scalars
) -> Array:
    was, now, length = state.base.scalars, tried.candidate.scalars, state.trial.length
    growth = jnp.where(state.shortened, STEP.growth_after_cutback, STEP.growth)
    allowed = step_control.next_step(was, now, beyond, tried.drift, control.fineness)
    chosen = length * step_control.cutback(was, tried.stable, tried.eigenvalue_bound)
    for case, step in (
        (verdict.falling, step_control.step_towards(was, now)),
        (verdict.retry, length),
        (verdict.accept, jnp.minimum(allowed, length * growth)),
        (verdict.accept & state.is_first_step, step_control.first_step(now) / control.fineness),
    ):
        chosen = jnp.where(case, step, chosen)
    return chosen


def _to_rotation_limit(model: Model, base: ConvergedStep) -> Array:
    """A step that ends just past it. The load is still rising there, and so is its gradient."""
    along = (base.point.displacement,), (base.direction.displacement,)
    rotation, rate = jax.jvp(model.rotation, *along)
    return jnp.where(rate > 0, (jnp.maximum(1 - rotation, 0) + STEP.past_rotation) / rate, jnp.inf)


def _outcome(setup: Setup, state: State, verdict: Verdict) -> tuple[CriticalPoint, Array]:
    """What to report if the path stopped here, and whether it has reached its critical point."""
    beyond, count = state.beyond, state.record.count
    to_fall = jnp.where(beyond.slope <= 0, beyond.arc - state.base.scalars.arc, jnp.inf)
    found, ended = _critical_point(
        setup, state, jnp.where(verdict.failed, state.trial.length, to_fall)
    )
    ended &= (count > state.origin + 1) & jnp.isfinite(found.load)
    overloaded = (count <= 1) & (setup.model.loading.preload != 0)
    failure = jnp.where(overloaded, Status.AXIAL_FORCE_TOO_HIGH, Status.NOT_CONVERGED)
    return found._replace(
        load=jnp.where(ended, found.load * setup.norms.load, jnp.nan),
        status=jnp.where(ended, found.status, failure),
    ), ended


def _critical_point(setup: Setup, state: State, to_failure: Array) -> tuple[CriticalPoint, Array]:
    """The kind and the load of the nearest critical point, and whether it is near enough."""
    base, previous, dip, last = state.base, state.previous, state.dip, state.record.count - 1
    model, now, waves = setup.model, base.scalars, base.buckle.waves
    plan = model.plan

    def at(load: Array, mode: Array | Mode, step: Array, buckle: Buckle) -> CriticalPoint:
        code = jnp.asarray(mode, int)
        singular = (code == Mode.BIFURCATION) | (code == Mode.ROTATION_LIMIT)
        return CriticalPoint(
            load, 0 * code + Status.CONVERGED, code, step, buckle, singular, no_dip()
        )

    limit, reached = critical_points.limit_ahead(previous, now, to_failure)
    # A harmonic that an axisymmetric model cannot take does not show in the slope, however flat.
    bifurcates = now.relative_slope > jnp.where(waves > 0, CRITICAL.flat, CRITICAL.steep)
    found = at(limit, jnp.where(bifurcates, Mode.BIFURCATION, Mode.PEAK), last, base.buckle)
    # Between stringers a stable buckle is no failure.
    if not plan.level.lines:
        ends = ~(setup.control.past_kinks & plan.limits_rotation)
        rebounded = ends & critical_points.has_rebounded(previous, now)
        found = choose(rebounded, at(previous.load, Mode.KINK, last - 1, base.buckle), found)
        kinked = ends & critical_points.has_kinked(dip.before, dip.least, now)
        kink = critical_points.kink_load(dip.before, dip.least, dip.after)
        steps = jax.tree.map(lambda *x: jnp.stack(x), dip.before, dip.least, dip.after)
        found = choose(kinked, at(kink, Mode.KINK, dip.step, dip.buckle)._replace(dip=steps), found)
        reached |= rebounded | kinked
    if model.limits_rotation:
        steps = state.record.points.displacement
        before, after = (model.rotation(steps[k]) for k in (last - 1, last))
        load = critical_points.load_between(previous, now, (1 - before) / (after - before))
        found = choose(after >= 1, at(load, Mode.ROTATION_LIMIT, last, base.buckle), found)
        reached |= after >= 1
    if not plan.imposed:
        # Hardening, or a tension that straightens the axis, would carry the path on without end.
        limit = model.loading.plastic_limit / setup.norms.load
        yielded = (now.load > (1 - CRITICAL.plastic_tolerance) * limit) & ~(
            reached & (found.load < limit)
        )
        found = choose(yielded, at(limit, Mode.PLASTIC_COLLAPSE, last, base.buckle), found)
        reached |= yielded
    plateau = at(critical_points.plateau_load(now), Mode.PLASTIC_COLLAPSE, last, base.buckle)
    level = now.relative_slope < CRITICAL.flat
    return choose(setup.control.to_plateau, (plateau, level), (found, reached))
