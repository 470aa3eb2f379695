"""Batches that stay full: an element that finishes is refilled from a queue of cases.

Cases differ tenfold in their iterations, so a batch that waited for its slowest would be mostly
idle. The device iterates until any element finishes; the host then takes its outcome and hands in
the next case. Each phase of an analysis has a batch of its own, fed by the one before.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax import analyses
from solver_jax.arrays import choose, pick, put
from solver_jax.continuation.norms import Setup
from solver_jax.continuation.path import Control
from solver_jax.discretisation.plan import Plan
from solver_jax.execution import programs


class Job(NamedTuple):
    """A case on its way through the phases."""

    position: int
    inputs: Any
    outcome: Any = None
    """Of the last phase that it finished; in the end its result, and its path or a summary."""


class Loop(NamedTuple):
    """All that the compilation of a batch's loop depends on, but for its width."""

    plan: Plan
    phase: int


class Refill(NamedTuple):
    """The cases that enter a batch, each in the row of the element that it takes."""

    enters: Array
    inputs: Any
    outcomes: Any


class Elements(NamedTuple):
    """Each array has the batch's width on its leading axis."""

    inputs: Any
    setup: Setup
    state: Any


@dataclass
class Usage:
    """Batch-element iterations: all that were computed, and those that advanced a case."""

    computed: int = 0
    useful: int = 0


@dataclass
class Batch:
    device: jax.Device
    plan: Plan
    width: int
    control: Control
    measured: np.ndarray | None = None
    usage: Usage = field(default_factory=Usage)

    def solve(self, cases: Iterable[Job]) -> Iterator[Job]:
        """Yields the cases as they finish. The queue is read only as elements fall free."""
        queue = iter(cases)
        for phase in range(len(analyses.phases_of(self.plan))):
            queue = self._through(Loop(self.plan, phase), queue)
        return queue

    def _through(self, loop: Loop, queue: Iterator[Job]) -> Iterator[Job]:
        run, shared = partial(programs.run, self.device), (self.control, self.measured)
        held: dict[int, Job] = {}
        refill = elements = None
        while True:
            free = [slot for slot in range(self.width) if slot not in held]
            entering = dict(zip(free, islice(queue, len(free)), strict=False))
            held |= entering
            if not held:
                return
            refill = self._refill(refill, entering)
            if elements is None:
                elements = run(blank_elements, (loop,), refill, *shared)
            occupied = np.isin(np.arange(self.width), list(held))
            elements, iterations, running, outcomes = run(
                advance, (loop,), elements, refill, occupied, *shared, donate=(0,)
            )
            self.usage.computed += int(iterations) * self.width
            self.usage.useful += int(iterations) * len(held)
            # Results alone are small enough to fetch whole, which spares a launch for each case.
            small = analyses.is_last(loop.plan, loop.phase) and not self.plan.keeps_states
            fetched = jax.device_get(outcomes) if small else None
            for slot in np.flatnonzero(occupied & ~np.asarray(running)):
                outcome = pick(fetched, slot) if small else run(pick, (), outcomes, slot)
                yield held.pop(int(slot))._replace(outcome=outcome)

    def _refill(self, last: Refill | None, entering: dict[int, Job]) -> Refill:
        """At first every element starts, the spare ones on a copy of the first case."""
        run, enters = partial(programs.run, self.device), np.ones(self.width, bool)
        if last is None:
            first = entering[0]
            inputs = jax.tree.map(lambda x: np.repeat(x[None], self.width, 0), first.inputs)
            outcomes = first.outcome and run(repeated, (self.width,), first.outcome)
        else:
            enters = np.isin(np.arange(self.width), list(entering))
            inputs, outcomes = jax.tree.map(np.array, last.inputs), last.outcomes
        for slot, case in entering.items():
            put(inputs, slot, case.inputs)
            if outcomes is not None:
                outcomes = run(replaced, (), outcomes, np.int64(slot), case.outcome, donate=(0,))
        return Refill(enters, inputs, outcomes)  # type: ignore[arg-type]


def advance(
    loop: Loop,
    elements: Elements,
    refill: Refill,
    occupied: Array,
    control: Control,
    measured: Array | None,
) -> tuple[Elements, Array, Array, Any]:
    """Starts the cases that enter, then iterates until an occupied element finishes.

    Returns the elements, the count of iterations, which elements are still running, and the outcome
    of every element, which means something only where it has finished.
    """
    phase = analyses.phases_of(loop.plan)[loop.phase]
    elements = choose(refill.enters, _started(loop, refill, control, measured), elements)

    def iterate(carry: tuple[Any, Array]) -> tuple[Any, Array]:
        return jax.vmap(phase.iterate)(elements.setup, carry[0]), carry[1] + 1

    def outcome(inputs: Any, setup: Setup, state: Any) -> Any:
        found = phase.finish(setup, state)
        if not analyses.is_last(loop.plan, loop.phase):
            return found
        result = analyses.result_of(loop.plan, inputs, setup, found)
        keeps = loop.plan.keeps_states
        return result, found if keeps else found._replace(record=None, critical=None)

    state, iterations = jax.lax.while_loop(
        lambda carry: jnp.all(carry[0].running | ~occupied),
        iterate,
        (elements.state, jnp.zeros((), int)),
    )
    elements = elements._replace(state=state)
    return elements, iterations, state.running, jax.vmap(outcome)(*elements)


def blank_elements(loop: Loop, refill: Refill, control: Control, measured: Array | None) -> Any:
    """Zeros in the shape of a batch, for the first refill to replace."""
    shapes = jax.eval_shape(partial(_started, loop), refill, control, measured)
    return jax.tree.map(lambda x: jnp.zeros(x.shape, x.dtype), shapes)


def repeated(width: int, tree: Any) -> Any:
    return jax.tree.map(lambda x: jnp.broadcast_to(x, (width, *x.shape)), tree)


def replaced(rows: Any, slot: Array, row: Any) -> Any:
    return jax.tree.map(lambda old, new: old.at[slot].set(new), rows, row)


def _started(loop: Loop, refill: Refill, control: Control, measured: Array | None) -> Elements:
    def start(inputs: Any, before: Any) -> Elements:
        setup = analyses.setup_of(loop.plan, inputs, control, measured)
        state = analyses.phases_of(loop.plan)[loop.phase].start(setup, before)
        return Elements(inputs, setup, state)

    return jax.vmap(start)(refill.inputs, refill.outcomes)
