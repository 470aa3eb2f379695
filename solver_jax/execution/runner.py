"""Running cases on one device: singly, or in batches where the device gains by them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any

import jax
import numpy as np

from solver_jax import analyses
from solver_jax.arrays import pick
from solver_jax.continuation.path import Control, Path
from solver_jax.discretisation.plan import Plan
from solver_jax.execution import devices, programs
from solver_jax.execution.batches import Batch, Job, Usage

# The adjoint keeps the plastic history of each step that the record has room for. From this many
# elements that is worth a second program, for paths of under this many steps.
_LONG_MESH, _USUAL_STEPS = 48, 40


@dataclass
class Runner:
    device: jax.Device
    measured: np.ndarray | None = None
    width: int | None = None
    """Of every batch if it fits, in place of the width that suits the device and the queue."""
    usage: Usage = field(default_factory=Usage)

    def run(
        self,
        jobs: list[tuple[Plan, Job]],
        control: Control,
        keeps_paths: bool,
        take: Callable[[Plan, Job], bool],
    ) -> Iterator[tuple[int, Any]]:
        """Hands each finished job to `take`. Yields the position and the gradient of those for
        which that returns True."""
        queues = defaultdict(list)
        for plan, job in jobs:
            queues[plan, jax.tree.structure(job.inputs)].append(job)
        for (plan, _), queue in queues.items():
            level = plan.level._replace(functions=plan.functions)
            width = self.width or devices.width_for_queue(self.device, level, len(queue))
            width = devices.within_memory(self.device, level, width)
            solved = self._solved(plan, width, queue, control, keeps_paths)
            wanted = filter(partial(take, plan), solved)
            while group := list(islice(wanted, width)):
                found = self._gradients(plan, width, group)
                yield from zip((job.position for job in group), found, strict=False)

    def _solved(
        self, plan: Plan, width: int, queue: list[Job], control: Control, keeps_paths: bool
    ) -> Iterator[Job]:
        shared = control, self.measured
        if width > 1:
            plan = replace(plan, keeps_states=keeps_paths)
            yield from Batch(self.device, plan, width, *shared, self.usage).solve(queue)
            return
        for job in queue:
            found = programs.run(self.device, analyses.analyse, (plan,), job.inputs, *shared)
            self.usage.computed += (iterations := int(found[0].iterations))
            self.usage.useful += iterations
            yield job._replace(outcome=found)

    def _gradients(self, plan: Plan, width: int, group: list[Job]) -> list[Any]:
        run, rows = partial(programs.run, self.device), [(x.inputs, x.outcome[1]) for x in group]
        steps = max(int(path.record.count) for _, path in rows)
        if plan.whole_circle and plan.level.elements >= _LONG_MESH and steps < _USUAL_STEPS:
            rows = [(inputs, _cut(path)) for inputs, path in rows]
        if width == 1:
            return [jax.device_get(run(analyses.capacity_gradient, (plan,), *rows[0]))]
        padded = jax.tree.map(lambda *x: np.stack(x), *rows, *rows[:1] * (width - len(rows)))
        found = jax.device_get(run(batch_gradient, (plan,), *padded))
        return [pick(found, row) for row in range(len(rows))]


def batch_gradient(plan: Plan, inputs: Any, paths: Path) -> Any:
    return jax.vmap(partial(analyses.capacity_gradient, plan))(inputs, paths)


def _cut(path: Path) -> Path:
    """Without the part of the record that a usual path leaves empty."""
    record = jax.device_get(path.record)
    kept = jax.tree.map(lambda x: x[:_USUAL_STEPS], record[1:])
    return path._replace(record=record._make([record.count, *kept]))
