"""A stiffened shell's ultimate load: `bracketing` finds it roughly, and then `first_failure` takes
over from the last rising state before it and finds it exactly."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from solver_jax.arrays import choose
from solver_jax.continuation import bracketing, first_failure, stepping
from solver_jax.continuation.bracketing import Bracket, Restart
from solver_jax.continuation.norms import Setup
from solver_jax.continuation.path import CriticalPoint, Path, Phase
from solver_jax.continuation.settings import CRITICAL, ULTIMATE
from solver_jax.result import Mode, Status


class State(NamedTuple):
    bracket: Bracket
    exact: first_failure.State

    @property
    def running(self) -> Array:
        return self.exact.running


def start(setup: Setup, bracket: Bracket) -> State:
    model, norms, control = setup
    wanted = control._replace(wanted=control.wanted & ~bracket.limited)
    exact = first_failure.start_from(wanted, stepping.at_rest(model, norms), bracket.record)
    return State(bracket, _moved_to(exact, bracket.restart))


def iterate(setup: Setup, state: State) -> State:
    bracket, exact = state.bracket, first_failure.iterate(setup, state.exact)
    within_limit = setup.model.rotation(exact.base.point.displacement) < 1
    # The bracket's looser equilibrium can stand just past a snap, where the exact one cannot.
    again = ~exact.running & exact.is_first_step & (exact.origin > bracket.earlier.step)
    exact = _moved_to(exact, choose(again, bracket.earlier, bracket.restart), again)
    return State(bracket, exact._replace(running=again | (exact.running & within_limit)))


def _moved_to(
    state: first_failure.State, restart: Restart, wanted: Array | bool = True
) -> first_failure.State:
    """A search that has taken no step, set to start from this state instead."""
    base, trial, record = state.base, state.trial, state.record
    point, history, step = restart
    old = base.point, base.history, base.scalars.arc, trial.point, record.count, state.origin
    new = point, history, point.parameter, point, step, step
    point, history, arc, first_trial, count, origin = choose(jnp.asarray(wanted), new, old)
    return state._replace(
        base=base._replace(point=point, history=history, scalars=base.scalars._replace(arc=arc)),
        trial=trial._replace(point=first_trial),
        beyond=state.beyond._replace(arc=jnp.where(wanted, jnp.inf, state.beyond.arc)),
        record=record._replace(count=count),
        origin=origin,
    )


def finish(setup: Setup, state: State) -> Path:
    """The higher of the two searches' loads.

    Every recorded load is that of a stable state, so the highest stands even if the exact search
    stopped short: at a lesser buckle, or for want of convergence within the bracket.
    """
    bracket, record = state.bracket, state.exact.record
    passed = bracket.passed & (bracket.highest.parameter > 0)
    exact = _exact_end(setup, state.exact)
    exact = exact._replace(status=jnp.where(passed, Status.CONVERGED, exact.status))
    # Close to a snap it is the depth of the buckle that stays the same as the inputs change.
    held = bracket.limited | bracket.highest.steep
    rough = exact._replace(
        load=bracket.highest.load * setup.norms.load,
        mode=jnp.where(held, Mode.ROTATION_LIMIT, Mode.PEAK),
        step=bracket.highest.step,
        singular=held,
    )
    # The exact search is in closer equilibrium, which may cost it a little load.
    fell_back = state.exact.origin < bracket.restart.step
    fell_back &= state.exact.critical.status == Status.CONVERGED
    allowed = jnp.where(fell_back, ULTIMATE.bracket, CRITICAL.load_tolerance)
    improved = (exact.load >= (1 - allowed) * rough.load) & ~state.exact.is_first_step
    record, critical = choose(improved, (record, exact), (bracket.record, rough))
    loaded = record.points.parameter[critical.step] > ULTIMATE.least_parameter
    stalled = (critical.status == Status.CONVERGED) & ~(loaded & (critical.load > 0))
    critical = critical._replace(status=jnp.where(stalled, Status.NOT_CONVERGED, critical.status))
    earlier = bracket.first_buckling < bracket.highest.load
    share = jnp.where(earlier, bracket.first_buckling * setup.norms.load / critical.load, 1.0)
    iterations = bracket.iterations + state.exact.iterations
    return Path(record, critical, iterations, jnp.minimum(share, 1.0))


def _exact_end(setup: Setup, state: first_failure.State) -> CriticalPoint:
    """Where the exact search ended: at its critical point, at the rotation limit, or short."""
    record, found, last = state.record, state.critical, state.record.count - 1
    before, after = (setup.model.rotation(record.point(k).displacement) for k in (last - 1, last))
    back = jnp.clip((after - 1) / (after - before), 0.0, 1.0)
    at_limit = found._replace(
        load=record.loads[last] - back * (record.loads[last] - record.loads[last - 1]),
        status=0 * found.status + Status.CONVERGED,
        mode=0 * found.mode + Mode.ROTATION_LIMIT,
        singular=jnp.array(True),
    )
    short = found._replace(load=record.loads[last])
    return choose(after >= 1, at_limit, choose(found.status == Status.CONVERGED, found, short))


PHASES = (bracketing.PHASE, Phase(start, iterate, finish))
