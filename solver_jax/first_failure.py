"""Follows a load path by arc length to its first peak, bifurcation or kink.

The path is one `lax.while_loop` over a flat state machine with one factorisation a turn. It only
ever stands on stable states; `events` holds the rules that keep it from stepping over a failure.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax import blocks, corrector, events, harmonics
from solver_jax.corrector import Correction, Tangent
from solver_jax.equilibrium import Point, choose
from solver_jax.events import Reading
from solver_jax.gauges import Gauges, gauges_of, no_shapes, stability_of
from solver_jax.material import History
from solver_jax.model import Model
from solver_jax.record import MAX_STATIONS, Buckle, Control, Ending, Path, Record, empty_record
from solver_jax.result import Mode, Status

MAX_TURNS = 400
FIRST_STEP = 0.2
# Energy of the last correction, over that of the wall round the buckle, at which a state is
# accepted. The correction is still applied, so this bounds only the error of the stiffness, which
# is kept to about 1 % of the margin.
ENERGY_TOLERANCE = 1e-5
_TOLERANCE_RANGE = 1e-4
# Length of the last correction, over the step.
_MOVE_TOLERANCE = 0.05
# The old tangent is stiffer than the new one, so it makes the misfit look smaller than it is.
_SAFETY = 2.0
_NEWTON_TRIES = 5
_SHORTEST_STEP = 1e-7
# Over the arc. Yielding of single points makes the path rough on this scale.
_STEP_FLOOR = 0.005


class Station(NamedTuple):
    """An accepted state."""

    point: Point
    reading: Reading
    direction: Point
    """The unit tangent of the path."""
    bend: Point
    """The change of direction with arc length."""
    shapes: Array
    buckle: Buckle
    history: History
    tangent: Tangent


class Dip(NamedTuple):
    """The least steepness so far, with its neighbours."""

    before: Reading
    least: Reading
    after: Reading
    station: Array
    buckle: Buckle


class Attempt(NamedTuple):
    """One turn's work on the current step."""

    station: Station
    converged: Array
    factorised: Point
    """Where the stiffness was found stable, one small correction short of the station."""
    restart: Point
    """Where to iterate from next, if it did not converge."""
    stable: Array
    settled: Array
    """Whether the factorised state was close enough to equilibrium for instability to count."""
    drift: Array
    margin_bound: Array
    """The stiffness there of the last buckle, which can be had even where the state is unstable."""


class State(NamedTuple):
    base: Station
    previous: Reading
    dip: Dip
    step: Array
    trial: Point
    tangent: Tangent
    """The latest stable factorisation on this step."""
    tries: Array
    shortened: Array
    beyond: Reading
    """A state ahead that was unstable or falling; its arc is infinite if there is none."""
    record: Record
    ending: Ending
    turns: Array
    running: Array


def follow(model: Model, control: Control) -> Path:
    gauges = gauges_of(model)
    state = jax.lax.while_loop(
        lambda state: state.running,
        lambda state: advance(model, gauges, control, state, attempt(model, gauges, state)),
        initial_state(model, gauges)._replace(running=control.wanted),
    )
    return Path(state.record, state.ending, state.turns)


def initial_state(model: Model, gauges: Gauges) -> State:
    """A first step of zero length finds the state under the constant force alone."""
    zero, nothing = jnp.zeros(()), jnp.zeros_like(model.free)
    start = Point(model.initial, zero)
    unknown = jnp.full((*nothing.shape, nothing.shape[1]), jnp.nan)
    tangent = Tangent(blocks.Factor(unknown, unknown), nothing, nothing)
    reading = Reading(zero, zero, zero + jnp.inf, zero + jnp.inf)
    directions = Point(nothing, zero + 1), Point(nothing, zero)
    count, buckle = jnp.zeros((), int), Buckle(nothing, zero)
    return State(
        base=Station(
            start,
            reading,
            *directions,
            no_shapes(model, gauges),
            buckle,
            model.virgin_history(),
            tangent,
        ),
        previous=reading,
        dip=Dip(reading, reading, reading, count, buckle),
        step=zero,
        trial=start,
        tangent=tangent,
        tries=count,
        shortened=count > 0,
        beyond=reading._replace(arc=zero + jnp.inf),
        record=empty_record(model.free),
        ending=Ending(
            zero + jnp.nan, count + Status.NOT_CONVERGED, count, count, buckle, count > 0
        ),
        turns=count,
        running=count == 0,
    )


def attempt(model: Model, gauges: Gauges, state: State) -> Attempt:
    base = state.base
    normal = gauges.lower(base.direction)
    drive = jnp.maximum(state.trial.drive, FIRST_STEP)
    tolerance = ENERGY_TOLERANCE * gauges.energy * drive * jnp.minimum(drive, 1.0)
    tolerance *= jnp.clip(10 * base.reading.relative_margin**2, _TOLERANCE_RANGE, 1.0)
    reach = state.step + _STEP_FLOOR * jnp.maximum(base.reading.arc, FIRST_STEP)
    # Newton's method can cycle between two sets of yielding points. The cycle is damped, and if it
    # lasts it is accepted provided that it is small.
    cycling = state.tries >= 2
    leniency = 8.0 ** jnp.maximum(state.tries - 2, 0)

    def misfit_of(correction: Correction) -> Array:
        # Where points yield or unload, a correction of little energy can still move the state far.
        move = gauges.length(correction.step) / (_MOVE_TOLERANCE * reach)
        return jnp.maximum(correction.energy / tolerance, move**2) / leniency

    relaxed, misfit = corrector.relax(
        model, state.trial, base.history, state.tangent, normal, lambda c: _SAFETY * misfit_of(c)
    )
    probe = corrector.probe(model, relaxed, base.history, normal)
    converged = misfit_of(probe.correction) < 1

    rate = Point(probe.tangent.rate, jnp.ones(()))
    direction = jax.tree.map(lambda x: x / gauges.length(rate), rate)
    per_step = jnp.where(state.step > 0, 1 / state.step, 0.0)
    bend = jax.tree.map(lambda new, old: (new - old) * per_step, direction, base.direction)
    # The path bends towards the buckle that is coming, so that is a good guess at it.
    stability = stability_of(
        model, gauges, probe, relaxed, base.history, base.shapes, bend.displacement
    )
    stable = jnp.isfinite(stability.margin)
    rise = probe.slope * direction.drive / gauges.load
    reading = Reading(
        base.reading.arc + state.step, probe.load / gauges.load, rise, stability.margin
    )
    miss = jax.tree.map(jnp.subtract, probe.point, predict(gauges, base, state.step))
    return Attempt(
        Station(
            probe.point,
            reading,
            direction,
            bend,
            stability.shapes,
            stability.buckle,
            probe.history,
            probe.tangent,
        ),
        converged=converged & stable,
        factorised=relaxed,
        restart=jax.tree.map(lambda a, b: jnp.where(cycling, (a + b) / 2, b), relaxed, probe.point),
        stable=stable,
        settled=misfit < 100,
        drift=gauges.length(miss) / reach,
        margin_bound=stability.bound,
    )


def advance(model: Model, gauges: Gauges, control: Control, state: State, tried: Attempt) -> State:
    """Accepts the step, iterates on it again or shortens it; then looks for the end of the path."""
    fineness = control.fineness
    candidate, first = tried.station, state.record.count == 0
    was, now = state.base.reading, candidate.reading
    accept = tried.converged & jnp.where(
        first, now.rise > 0, events.acceptable(was, now, tried.drift)
    )
    hopeful = tried.stable & ~tried.converged & (tried.drift < 3 * events.DRIFT_LIMIT)
    retry = hopeful & (state.tries + 1 < _NEWTON_TRIES * jnp.where(first, 3, 1))
    falling = tried.converged & (now.rise <= 0) & (tried.drift < events.DRIFT_LIMIT)
    failed = ~accept & (falling | ~tried.stable | (tried.converged & (now.load < was.load)))

    base = choose(accept, candidate, state.base)
    previous = choose(accept & ~first, was, state.previous)
    beyond = choose(
        ~accept & (falling | (~tried.stable & tried.settled)),
        now._replace(rise=jnp.where(falling, now.rise, jnp.nan)),
        state.beyond,
    )
    beyond = beyond._replace(arc=jnp.where(beyond.arc > base.reading.arc, beyond.arc, jnp.inf))

    # What failed on a long step may pass on a short one, so `beyond` slows the steps but is no wall.
    cautious = jnp.maximum(
        events.step_towards(now, beyond), jnp.where(beyond.rise <= 0, 0.2, 0.6) * state.step
    )
    longer = jnp.minimum(events.next_step(was, now, tried.drift, fineness), cautious)
    longer = jnp.minimum(longer, state.step * jnp.where(state.shortened, 1.2, 2.5))
    to_buckling = events.APPROACH * was.margin / jnp.maximum(was.margin - tried.margin_bound, 1e-30)
    shorter = state.step * jnp.clip(jnp.where(tried.stable, 0.4, to_buckling), 0.2, 0.5)
    step = jnp.select(
        [accept & first, accept, retry, falling],
        [FIRST_STEP / fineness, longer, state.step, events.step_towards(was, now)],
        shorter,
    )

    normal = gauges.lower(state.base.direction)
    record = state.record.appended(accept, tried.factorised, normal, now.load * gauges.load)
    dip = choose(accept, deepened(state.dip, was, candidate, state.record.count), state.dip)
    to_fall = jnp.where(beyond.rise <= 0, beyond.arc - base.reading.arc, jnp.inf)
    ending, ended = judged(
        base, previous, dip, jnp.where(failed, state.step, to_fall), record.count - 1
    )
    plateau = events.plateau(base.reading)
    on_plateau = ending._replace(
        load=plateau.load, mode=plateau.mode, station=record.count - 1, singular=first & ~first
    )
    ending, ended = choose(control.to_plateau, (on_plateau, plateau.ended), (ending, ended))
    ended &= (record.count > 1) & jnp.isfinite(ending.load)
    overloaded = (record.count <= 1) & (model.end_force != 0)
    failure = jnp.where(overloaded, Status.AXIAL_FORCE_TOO_HIGH, Status.NOT_CONVERGED)
    stuck = (~retry & (step < _SHORTEST_STEP)) | (state.turns >= MAX_TURNS)
    return State(
        base=base,
        previous=previous,
        dip=dip,
        step=step,
        trial=choose(retry, tried.restart, predict(gauges, base, step)),
        tangent=choose(retry | accept, candidate.tangent, state.base.tangent),
        tries=jnp.where(retry, state.tries + 1, 0),
        shortened=jnp.where(retry, state.shortened, ~accept),
        beyond=beyond,
        record=record,
        ending=choose(
            ended,
            ending._replace(load=ending.load * gauges.load),
            state.ending._replace(status=failure),
        ),
        turns=state.turns + 1,
        running=~(ended | stuck | (record.count >= MAX_STATIONS)),
    )


def predict(gauges: Gauges, base: Station, step: Array) -> Point:
    # Past a corner the last bend says little about the next, so its effect is capped.
    curve = jnp.minimum(step, 0.5 / gauges.length(base.bend)) / 2
    return jax.tree.map(
        lambda x, t, b: x + step * (t + curve * b), base.point, base.direction, base.bend
    )


def deepened(dip: Dip, was: Reading, station: Station, index: Array) -> Dip:
    now, least = station.reading, dip.least
    # A ripple of plastic flow is no dip, so the search starts afresh after it.
    deeper = (now.steepness < least.steepness) | (least.relative_margin > events.BUCKLING_MARGIN)
    closed = dip._replace(after=choose(dip.station == index - 1, now, dip.after))
    return choose(deeper, Dip(was, now, now, index, station.buckle), closed)


def judged(
    base: Station, previous: Reading, dip: Dip, to_failure: Array, index: Array
) -> tuple[Ending, Array]:
    now = base.reading
    limit = events.limit_ahead(previous, now, to_failure)
    converged, kink = jnp.full((), Status.CONVERGED, int), jnp.full((), Mode.KINK, int)
    # A harmonic that an axisymmetric model cannot take does not show in the rise, however flat.
    singular = (limit.mode == Mode.BIFURCATION) | (
        (base.buckle.waves > 0) & (now.steepness > events.FLAT)
    )
    mode = jnp.where(
        singular,
        jnp.where(base.buckle.waves == harmonics.COLUMN, Mode.COLUMN, Mode.BIFURCATION),
        Mode.PEAK,
    )
    at_limit = Ending(limit.load, converged, mode, index, base.buckle, singular)
    at_kink = Ending(
        events.kink_load(*dip[:3]), converged, kink, dip.station, dip.buckle, index < 0
    )
    at_rebound = at_kink._replace(load=previous.load, station=index - 1, buckle=base.buckle)
    kinked, rebounded = events.has_kinked(dip.least, now), events.has_rebounded(previous, now)
    ending = choose(kinked, at_kink, choose(rebounded, at_rebound, at_limit))
    return ending, kinked | rebounded | limit.ended
