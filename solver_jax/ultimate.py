"""Follows a stiffened shell's load path through stable panel buckling to its highest load.

The drive is raised in long steps, each settled by `descent`, until the load has clearly fallen.
Then `first_failure` takes over from the last rising state before the top, and finds it exactly.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax import blocks, descent, equilibrium, first_failure, section, softening, stepping
from solver_jax.blocks import Factor
from solver_jax.equilibrium import Point, choose
from solver_jax.gauges import Gauges, gauges_of
from solver_jax.model import Model
from solver_jax.record import MAX_STATIONS, Control, Path, Record, empty_record
from solver_jax.result import Status
from solver_jax.section import History

# A fall of this share of the highest load is failure, whatever the shell might regain later.
DROP = 0.03
# So is staying below the highest load for this further share of its drive.
_PATIENCE = 0.12
# A step that ends in a fall is halved until the load that it could have gained is under this.
_BRACKET = 0.02
_LONGEST_STEP = 0.25
_TRIES = 8
_MAX_TURNS = 300
# Size, over t, of the push along the buckle that starts an unstable state on its way down.
_NUDGE = 0.03


class Footing(NamedTuple):
    """A stable state of equilibrium. Its load is in units of the drive."""

    point: Point
    rate: Array
    """Of the displacement, by the drive."""
    load: Array
    slope: Array
    history: History


class Restart(NamedTuple):
    """The highest rising state, with the history that led to it and its place in the record."""

    point: Point
    history: History
    station: Array


class Attempt(NamedTuple):
    footing: Footing
    converged: Array
    factor: Factor
    restart: Array
    """The displacement to go on from, if it did not converge."""


class State(NamedTuple):
    base: Footing
    trial: Point
    factor: Factor
    tries: Array
    ceiling: Array
    """A drive ahead at which the load was seen to fall."""
    top: Array
    """The highest load so far, and its drive and station."""
    restart: Restart
    record: Record
    fell: Array
    turns: Array
    running: Array


def follow(model: Model, control: Control) -> Path:
    gauges = gauges_of(model)
    rest = stepping.at_rest(model, gauges)

    def turn(state: State) -> State:
        drive = state.trial.drive
        floor = jnp.where(drive > 0, (1 - DROP) * state.top[0] * gauges.load, -jnp.inf)
        tolerance = stepping.energy_tolerance(gauges, drive)
        point, collapsed = descent.descend(
            model, state.trial, state.base.history, state.factor, tolerance / 2, floor
        )
        tried = jax.lax.cond(
            collapsed,
            lambda: Attempt(state.base, jnp.array(False), state.factor, point.displacement),
            lambda: _attempt(model, gauges, point, state.base.history, tolerance),
        )
        return _advance(gauges, control, state, tried, collapsed)

    zero, count = jnp.zeros(()), jnp.zeros((), int)
    start = State(
        base=Footing(rest.point, jnp.zeros_like(model.free), zero - jnp.inf, zero, rest.history),
        trial=rest.point,
        factor=rest.tangent.factor,
        tries=count,
        ceiling=zero + jnp.inf,
        top=jnp.array([-jnp.inf, 0.0, 0.0]),
        restart=Restart(rest.point, rest.history, count),
        record=empty_record(model.free),
        fell=control.to_plateau,
        turns=count,
        running=control.wanted & ~control.to_plateau,
    )
    rough = jax.lax.while_loop(lambda state: state.running, turn, start)
    point, history, station = rough.restart
    base = rest._replace(
        point=point, history=history, reading=rest.reading._replace(arc=point.drive)
    )
    exact = first_failure.follow_from(
        model, gauges, control, base, rough.record._replace(count=station)
    )
    return _higher(gauges, rough, exact)


def _attempt(
    model: Model, gauges: Gauges, point: Point, history: History, tolerance: Array
) -> Attempt:
    system, state = equilibrium.linearise(model, point, history)
    factor, stable = descent.stiffened_factor(system.matrix, gauges.slopes)
    (residual, load), (coupling, direct) = system.gradient, system.by_drive
    step, rate = -blocks.solve(factor, residual), -blocks.solve(factor, coupling)
    footing = Footing(
        point=point._replace(displacement=point.displacement + step),
        rate=rate,
        load=(load + jnp.sum(coupling * step)) / gauges.load,
        slope=(direct + jnp.sum(coupling * rate)) / gauges.load,
        history=section.advanced(state, history),
    )

    def nudge() -> Array:
        shape = softening.margin(factor, gauges.slopes, softening.noise(gauges.slopes)).shape
        size = jnp.linalg.norm(softening.radial_part(shape)[::2], axis=1).max()
        return jnp.where(jnp.sum(residual * shape) > 0, -_NUDGE, _NUDGE) / size * shape

    push = jax.lax.cond(stable, lambda: jnp.zeros_like(step), nudge)
    converged = stable & (-jnp.sum(residual * step) < tolerance)
    return Attempt(footing, converged, factor, point.displacement + push)


def _advance(
    gauges: Gauges, control: Control, state: State, tried: Attempt, collapsed: Array
) -> State:
    was, now, drive = state.base, tried.footing, state.trial.drive
    step, first = drive - was.point.drive, state.record.count == 0
    bracket = _BRACKET / control.fineness
    usable = blocks.is_positive_definite(tried.factor)
    retry = ~tried.converged & ~collapsed & usable & (state.tries + 1 < _TRIES)
    lost = ~tried.converged & ~retry
    # A load that gained little of what its slope promised may have passed over a peak.
    sagged = tried.converged & (now.load - was.load < 0.2 * was.slope * step)
    shorten = (
        (lost | sagged) & ~first & (was.load + was.slope * step > (1 + bracket) * state.top[0])
    )
    accept = tried.converged & ~shorten

    base = choose(accept, now, was)
    highest = accept & (now.load > state.top[0])
    top = jnp.where(highest, jnp.stack([now.load, drive, state.record.count]), state.top)
    rising = highest & (now.slope > 0)
    restart = choose(rising, Restart(now.point, was.history, state.record.count), state.restart)
    plane = Point(jnp.zeros_like(now.rate), jnp.ones(()))
    record = state.record.appended(accept, now.point, plane, now.load * gauges.load)

    ceiling = jnp.where(shorten, drive, state.ceiling)
    room = ceiling - base.point.drive
    ceiling, room = (jnp.where(room > 1e-9, x, jnp.inf) for x in (ceiling, room))
    room /= jnp.where(base.slope * room > bracket * base.load, 2.0, 1.0)
    longest = _LONGEST_STEP * jnp.maximum(0.7 * drive, 1.0) / control.fineness
    # Past the top the steps only have to show whether the load comes back.
    longest = jnp.where(base.slope > 0, longest, _PATIENCE / 2 * drive)
    grown = step * jnp.array([2.5, 1.5, 1.0, 0.7])[jnp.minimum(state.tries, 3)]
    step = jnp.minimum(jnp.where(first | shorten, longest, jnp.minimum(grown, longest)), room)
    ahead = Point(base.point.displacement + step * base.rate, base.point.drive + step)

    declined = accept & (
        (drive > (1 + _PATIENCE) * top[1]) | (now.load < top[0] - DROP * jnp.abs(top[0]))
    )
    ended = (lost & ~shorten) | declined
    spent = (state.turns >= _MAX_TURNS) | (record.count >= MAX_STATIONS)
    return State(
        base=base,
        trial=choose(retry, Point(tried.restart, drive), ahead),
        factor=choose(usable, tried.factor, state.factor),
        tries=jnp.where(retry, state.tries + 1, 0),
        ceiling=ceiling,
        top=top,
        restart=restart,
        record=record,
        fell=ended & ~first & (collapsed | declined),
        turns=state.turns + 1,
        running=~(ended | spent),
    )


def _higher(gauges: Gauges, rough: State, exact: Path) -> Path:
    """Every recorded load is that of a stable state, so the highest stands even if the exact search
    stopped short: at a lesser buckle, or for want of convergence within the bracket."""
    record, ending = exact.record, exact.ending
    found = ending.status == Status.CONVERGED
    reached = jnp.where(found, ending.load, record.loads[record.count - 1])
    status = jnp.where(rough.fell & (rough.top[1] > 0), Status.CONVERGED, ending.status)
    sharp = ending.singular & (record.count > rough.restart.station + 1)
    ending = ending._replace(load=reached, status=status, singular=sharp)
    summit = ending._replace(
        load=rough.top[0] * gauges.load, station=rough.top[2].astype(int), singular=jnp.array(False)
    )
    best = choose(summit.load > reached, (rough.record, summit), (record, ending))
    return Path(*best, rough.turns + exact.iterations)
