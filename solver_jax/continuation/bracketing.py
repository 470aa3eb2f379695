"""Brackets a stiffened shell's highest load, through stable buckling of its panels.

The load parameter is raised in long increments, through any snap, until the load has fallen too
far to recover or the wall has rotated as far as it may. The highest load on the way is continuous
in the inputs: a snap that deepens does not end the path, and one that lands beyond the rotation
limit would have landed below its own start.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax.arrays import choose
from solver_jax.continuation import descent, increments, stepping
from solver_jax.continuation.increments import Attempt, Increment
from solver_jax.continuation.norms import Setup
from solver_jax.continuation.path import MAX_STEPS, Control, Phase, Record, empty_record
from solver_jax.continuation.settings import STEP, ULTIMATE
from solver_jax.discretisation.equilibrium import Point
from solver_jax.discretisation.model import Model
from solver_jax.linalg.block_tridiagonal import Factor, in_single_precision, is_positive_definite
from solver_jax.mechanics.section import History


class Highest(NamedTuple):
    """The state of highest load so far."""

    load: Array
    parameter: Array
    step: Array
    steep: Array
    """Whether the load was still far from level there."""


class Restart(NamedTuple):
    """A rising state, with the history that led to it and its place in the record."""

    point: Point
    history: History
    step: Array


class Bracket(NamedTuple):
    """What is known of the path."""

    highest: Highest
    first_buckling: Array
    """The highest load before the wall first buckled; infinite until it has."""
    restart: Restart
    """The highest."""
    earlier: Restart
    """The one before it."""
    record: Record
    passed: Array
    """Whether the path was followed past its highest load."""
    limited: Array
    """Whether that load is at the rotation limit."""
    iterations: Array


class State(NamedTuple):
    base: Increment
    trial: Point
    factor: Factor
    """The descent's preconditioner."""
    tries: Array
    ceiling: Array
    """A load parameter ahead at which the load was seen to fall."""
    bracket: Bracket
    running: Array

    @property
    def is_first_step(self) -> Array:
        return self.bracket.record.count == 0


class Verdict(NamedTuple):
    accept: Array
    retry: Array
    """The same increment gets another descent."""
    shorten: Array
    collapsed: Array
    """The wall snapped, or rotated too far, on the way."""
    lost: Array
    """It collapsed, or no equilibrium was found."""


def start(setup: Setup, _: None = None) -> State:
    model, norms, control = setup
    rest = stepping.at_rest(model, norms)
    zero, count, no = jnp.zeros(()), jnp.zeros((), int), jnp.array(False)
    still = jnp.zeros_like(model.free)
    highest, record = Highest(zero - jnp.inf, zero, count, no), empty_record(model)
    restart = Restart(rest.point, rest.history, count)
    return State(
        base=Increment(rest.point, still, zero - jnp.inf, zero, zero, zero, rest.history),
        trial=rest.point,
        factor=in_single_precision(rest.tangent.factor),
        tries=count,
        ceiling=zero + jnp.inf,
        bracket=Bracket(highest, zero + jnp.inf, restart, restart, record, no, no, count),
        running=control.wanted & ~control.to_plateau,
    )


def iterate(setup: Setup, state: State) -> State:
    """Accepts the increment, descends again or shortens it; then looks for the end of the path."""
    control, parameter = setup.control, state.trial.parameter
    halvable = _is_worth_halving(control, state)
    tried, collapsed = _descend(setup, state, halvable)
    verdict = _judge(control, state, tried, collapsed, halvable)
    bracket, ended = _extended(setup, state, tried, verdict)

    base = choose(verdict.accept, tried.candidate, state.base)
    ceiling = jnp.where(verdict.shorten, parameter, state.ceiling)
    ceiling = jnp.where(ceiling > base.point.parameter + 1e-9, ceiling, jnp.inf)
    growth = jnp.array(ULTIMATE.growth_by_tries).at[state.tries].get(mode="clip")
    grown = growth * (parameter - state.base.point.parameter)
    grown = jnp.where(verdict.accept & ~state.is_first_step, grown, jnp.inf)
    step = jnp.minimum(_longest_step(control, base, ceiling), grown)
    ahead = Point(base.point.displacement + step * base.rate, base.point.parameter + step)

    spent = (state.bracket.iterations >= STEP.most_iterations) | (bracket.record.count >= MAX_STEPS)
    return State(
        base=base,
        trial=choose(verdict.retry, Point(tried.restart, parameter), ahead),
        factor=choose(is_positive_definite(tried.factor), tried.factor, state.factor),
        tries=jnp.where(verdict.retry, state.tries + 1, 0),
        ceiling=ceiling,
        bracket=bracket,
        running=~(ended | spent),
    )


PHASE = Phase(start, iterate, lambda _, state: state.bracket)


def _descend(setup: Setup, state: State, halvable: Array) -> tuple[Attempt, Array]:
    """Seeks equilibrium at the trial's load parameter. Returns the attempt, and whether the wall
    collapsed on the way, in which case nothing is factorised."""
    model, norms, _ = setup
    was, parameter = state.base, state.trial.parameter
    # An increment that will be shortened anyway need not be settled.
    may_shorten = halvable & (parameter > 0)
    least_gain = was.load + ULTIMATE.least_gain * was.predicted_gain(parameter)
    dropped = (1 - ULTIMATE.drop) * state.bracket.highest.load
    floor = jnp.where(may_shorten, least_gain, dropped)
    floor = jnp.where(parameter > 0, floor * norms.load, -jnp.inf)
    tolerance = stepping.energy_tolerance(norms, parameter)
    point, fallen, load = descent.descend(
        model, state.trial, was.history, state.factor, tolerance, floor
    )
    farthest = jnp.where(may_shorten, was.rotation + ULTIMATE.greatest_rotation_step, jnp.inf)
    too_far = model.rotation(point.displacement) > jnp.minimum(farthest, ULTIMATE.overshoot)
    leniency = jnp.where(halvable | (was.slope < 0), ULTIMATE.leniency, 1.0)
    tried = jax.lax.cond(
        fallen | too_far,
        lambda: Attempt(was, jnp.array(False), state.factor, point.displacement),
        lambda: increments.attempt(model, norms, point, was.history, leniency * tolerance),
    )
    # A stiffness with no factor gives no load and no buckling mode.
    restart = jnp.where(jnp.isnan(tried.restart), point.displacement, tried.restart)
    found = jnp.where(jnp.isnan(tried.candidate.load), load / norms.load, tried.candidate.load)
    candidate = tried.candidate._replace(load=found)
    return tried._replace(candidate=candidate, restart=restart), fallen | too_far


def _judge(
    control: Control, state: State, tried: Attempt, collapsed: Array, halvable: Array
) -> Verdict:
    was, now, first = state.base, tried.candidate, state.is_first_step
    step = state.trial.parameter - was.point.parameter
    usable = is_positive_definite(tried.factor)
    may_shorten = ~first & halvable
    tries = jnp.where(may_shorten | first | (was.slope < 0), ULTIMATE.tries, ULTIMATE.snap_tries)
    has_shorter = may_shorten | (~first & _may_overreach(control, was, step))
    # In the middle of a snap the stiffness may have no factor, and the descent has further to go.
    may_regain = ~_has_levelled(was, state.trial.parameter) | (state.tries < ULTIMATE.level_tries)
    goes_on = usable | (~has_shorter & may_regain)
    retry = ~tried.converged & ~collapsed & goes_on & (state.tries + 1 < tries)
    lost = collapsed | (~tried.converged & ~retry)
    # A load that gained less than the mean of its two slopes predicts may have been through a snap.
    shortfall = was.load + (was.slope + now.slope) / 2 * step - now.load
    may_hide_snap = shortfall > ULTIMATE.hidden_snap / control.fineness * now.load
    gained_little = now.load - was.load < ULTIMATE.least_gain * was.slope * step
    bent = (was.slope - now.slope) * was.point.parameter > ULTIMATE.sharp_bend * was.load
    bent &= was.point.parameter > 0
    suspect = lost | (tried.converged & (may_hide_snap | gained_little | bent))
    shorten = (suspect & may_shorten) | (lost & has_shorter)
    return Verdict(tried.converged & ~lost & ~shorten, retry, shorten, collapsed, lost)


def _extended(
    setup: Setup, state: State, tried: Attempt, verdict: Verdict
) -> tuple[Bracket, Array]:
    """The bracket with this increment in it, and whether the path has ended."""
    was, known, accept = state.base, state.bracket, verdict.accept
    parameter, index, now = state.trial.parameter, known.record.count, tried.candidate
    # The last correction is untested, and near a snap it may lead to an unstable state.
    tested = Point(tried.restart, parameter)
    higher = accept & (now.load > known.highest.load)
    rising = higher & (now.slope > 0)
    steep = jnp.abs(now.slope) * parameter > ULTIMATE.level_slope * now.load
    highest = choose(higher, Highest(now.load, parameter, index, steep), known.highest)

    gain, near_limit = _gain_to_rotation_limit(setup.control, choose(accept, now, was))
    rotated = accept & near_limit
    limited = rotated & rising & ~state.is_first_step
    at_limit = jnp.maximum(highest.load + gain, was.load)
    highest = highest._replace(load=jnp.where(limited, at_limit, highest.load))

    dropped = now.load < highest.load - ULTIMATE.drop * jnp.abs(highest.load)
    stayed_below = parameter > (1 + ULTIMATE.patience) * highest.parameter
    declined = rotated | (accept & (dropped | stayed_below))
    ended = (verdict.lost & ~verdict.shorten) | declined
    levelled = _has_levelled(was, parameter)
    below = jnp.minimum(was.load, now.load) < highest.load
    plane = Point(jnp.zeros_like(now.rate), jnp.ones(()))
    return Bracket(
        highest=highest,
        first_buckling=jnp.where(
            accept & ~state.is_first_step & jnp.isinf(known.first_buckling),
            _first_buckling(setup.model, was, now),
            known.first_buckling,
        ),
        restart=choose(rising, Restart(tested, was.history, index), known.restart),
        earlier=choose(rising, known.restart, known.earlier),
        record=known.record.appended(accept, tested, plane, now.load * setup.norms.load),
        passed=ended & ~state.is_first_step & (verdict.collapsed | declined | levelled | below),
        limited=limited,
        iterations=known.iterations + 1,
    ), ended


def _has_levelled(base: Increment, parameter: Array) -> Array:
    return base.slope * parameter < ULTIMATE.level_slope * base.load


def _first_buckling(model: Model, was: Increment, now: Increment) -> Array:
    """The load at which the wall snaps, peaks or buckles deeply in this step; else infinite."""
    before, after = (
        jnp.abs(model.wall_slope(x.point.displacement - model.initial)).max() for x in (was, now)
    )
    limit = model.buckled_rotation
    # A buckle's depth grows as the inverse of the load that is left, so its own inverse is linear.
    share = jnp.where(after > limit, jnp.clip((1 - before / limit) / (1 - before / after), 0, 1), 1)
    load = was.load + share * jnp.maximum(now.load - was.load, 0.0)
    return jnp.where((after > limit) | (now.load < was.load) | (now.slope < 0), load, jnp.inf)


def _gain_to_rotation_limit(control: Control, base: Increment) -> tuple[Array, Array]:
    """The load that the tangent adds up to the limit, and whether that is near enough to trust."""
    gain = base.slope * base.to_rotation_limit
    small = jnp.abs(gain) < ULTIMATE.near_limit * ULTIMATE.bracket / control.fineness * base.load
    return gain, ((base.rotation > 1) | small) & (base.rotation > 1 / ULTIMATE.overshoot)


def _is_worth_halving(control: Control, state: State) -> Array:
    """Whether the increment under way could gain more load than a snap need be located to."""
    base, highest = state.base, state.bracket.highest.load
    tolerance = ULTIMATE.bracket / control.fineness * highest
    tolerance += ULTIMATE.shortfall_share * (highest - base.load)
    return base.predicted_gain(state.trial.parameter) > tolerance


def _may_overreach(control: Control, base: Increment, step: Array) -> Array:
    """Whether the predictor of this step could leap into a collapse that the path itself avoids,
    as it does along the steep tangent beside a snap."""
    change = jnp.abs(base.slope) * step > ULTIMATE.bracket / control.fineness * base.load
    return change | (step > ULTIMATE.longest_to_collapse * base.point.parameter)


def _longest_step(control: Control, base: Increment, ceiling: Array) -> Array:
    parameter = base.point.parameter
    room = ceiling - parameter
    by_ceiling = room / jnp.where(_may_overreach(control, base, room), 2.0, 1.0)

    scale = jnp.maximum(ULTIMATE.longest_growth * parameter, 1.0)
    onset, shorter = ULTIMATE.softened
    scale *= jnp.where(base.slope * parameter < onset * base.load, shorter, 1.0)
    falling = ULTIMATE.falling_step * parameter
    longest = jnp.where(base.slope > 0, ULTIMATE.longest * scale / control.fineness, falling)

    share = jnp.clip(base.rotation + ULTIMATE.rotation_aim_lead, ULTIMATE.rotation_aim, 1.0)
    by_limit = jnp.maximum(share * base.to_rotation_limit, ULTIMATE.shortest_at_limit * parameter)
    rate = jnp.maximum(base.rotation_rate, ULTIMATE.least_rotation_rate)
    # A falling path cannot set the capacity, so it may be followed less closely.
    aim = ULTIMATE.rotation_step * jnp.where(base.slope > 0, 1 / control.fineness, 2.0)
    by_rate = jnp.maximum(aim / rate, ULTIMATE.shortest / control.fineness * parameter)
    return jnp.min(jnp.stack([by_ceiling, longest, by_limit, by_rate]))
