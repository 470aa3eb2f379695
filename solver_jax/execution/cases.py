"""Solving concrete cases from the host, which compiles only the levels that they need."""

from functools import partial
from typing import Any

import jax
import numpy as np

from solver_jax import analyses
from solver_jax.arrays import pick, put
from solver_jax.discretisation.plan import Plan
from solver_jax.execution import by_force, devices, programs
from solver_jax.execution.batches import Job
from solver_jax.execution.refining import Answers, is_final, no_answers
from solver_jax.execution.runner import Runner
from solver_jax.execution.tasks import Task
from solver_jax.planning import resolution
from solver_jax.planning.preparation import control_for, gradient_by_given
from solver_jax.result import Analysed, Mode, Result, Status
from solver_jax.shell import Analysis, LoadName, Shell, check_choices


def solve_cases(
    shell: Shell,
    load: LoadName = "bending",
    analysis: Analysis = "gmnia",
    *,
    refine: int = 0,
    device: str | None = None,
    measured: np.ndarray | None = None,
) -> Result:
    """Solves every case, with the resolution check and retries. Returns NumPy arrays.

    A case that fails gets NaN and a status. Each step of `refine` starts one level finer and
    shortens the steps. `measured` adds an initial shape to every case: outward deviations over t,
    on uniform points from midspan to the end and from the compressed meridian to pi, ends included.
    Two such grids, for the halves above and below midspan, are solved over the full length.
    """
    options: dict[str, Any] = {"refine": refine, "device": device, "measured": measured}
    return analyse_cases(shell, load, analysis, **options).result


def analyse_cases(
    shell: Shell,
    load: LoadName = "bending",
    analysis: Analysis = "gmnia",
    *,
    refine: int = 0,
    device: str | None = None,
    measured: np.ndarray | None = None,
    gradient: bool = False,
) -> Analysed:
    """As `solve_cases`, with the first buckling load and, if asked, the capacity's gradient."""
    check_choices(load, analysis)
    if gradient and measured is not None:
        raise ValueError("gradient: a measured shape has none; leave one of the two out")
    grid = None if measured is None else np.asarray(measured, float)
    task = task_for(shell, load, analysis, grid)._replace(
        refine=int(refine), with_gradient=gradient
    )
    result, slopes, share = Host(devices.find_device(device), grid).solve(task, stacked(shell))
    by_field = Shell(*np.moveaxis(slopes + 0 * result.capacity[..., None], -1, 0))
    return Analysed(result, share * result.capacity, by_field if gradient else None)


def task_for(shell: Shell, load: LoadName, analysis: Analysis, grid: np.ndarray | None) -> Task:
    if grid is not None and np.any(by_force.is_required(Task(load, analysis), shell)):
        raise ValueError(
            "measured: is taken in bending or compression, with no rings, opening or other form"
        )
    halves = grid is not None and grid.ndim == 3
    if halves and np.any(shell.stringers):
        raise ValueError("measured: a stiffened shell takes one grid, which is mirrored")
    return Task(load, analysis, surveyed=grid is not None, full_length=halves)


def stacked(shell: Shell) -> np.ndarray:
    """(..., fields), as the compiled functions take them."""
    return np.stack(np.broadcast_arrays(*(np.asarray(x, float) for x in shell)), -1)


class Host(Runner):
    """Solves concrete cylinders."""

    def solve(self, task: Task, given: np.ndarray) -> Answers:
        """`given` is (..., fields), and may mix the kinds of case."""
        cases = given.reshape(-1, given.shape[-1])
        shell, answers = Shell(*cases.T), no_answers(cases)
        required = by_force.is_required(task, shell)
        if (forced := required | by_force.is_quicker(task, shell)).any():
            put(answers, forced, by_force.solve(self, task, cases[forced])[0])
        # A panel that buckles first may carry more, in a pattern that does not repeat.
        panel = (answers.result.mode == Mode.BETWEEN_STIFFENERS) & (task.analysis != "lba")
        if (wanted := ~required & (panel | (answers.result.status != Status.CONVERGED))).any():
            self._impose(task, cases, answers, wanted)
        return jax.tree.map(lambda x: x.reshape(given.shape[:-1] + x.shape[1:]), answers)

    def _impose(self, task: Task, cases: np.ndarray, answers: Answers, wanted: np.ndarray) -> None:
        """Replaces the wanted answers, but keeps any capacity that this finds no better one for."""
        kinds = task.kinds(Shell(*cases.T))
        with devices.running_on(self.device):
            for kind in np.unique(kinds[wanted]).tolist():
                own, mine = task.of_kind(kind), np.flatnonzero(wanted & (kinds == kind))
                found = own.solve(
                    cases[mine], partial(self._level, own), partial(self._pull_back, own)
                )
                better = np.isfinite(found[0].capacity) | np.isnan(answers[0].capacity[mine])
                put(answers, mine[better], pick(found, better))

    def _level(
        self, task: Task, fields: Any, level: int, wanted: Any, coarser: Any
    ) -> Answers | None:
        if not wanted.any():
            return None
        answers, top = no_answers(fields), len(task.refinement.levels) - 1

        def take(_: Plan, job: Job) -> bool:
            result = jax.device_get(job.outcome[0])
            put(answers.result, job.position, result)
            answers.first_buckling[job.position] = analyses.first_buckling(job.outcome[1])
            judged = resolution.beside_coarser(result, coarser[job.position])
            return task.with_gradient and is_final(judged, level, top, task.stiffened)

        plan, control = task.plan(level), control_for(task.analysis, task.refine)
        jobs = [(plan, Job(int(case), fields[case])) for case in np.flatnonzero(wanted)]
        for position, gradient in self.run(jobs, control, task.with_gradient, take):
            answers.gradient[position] = gradient
        return answers

    def _pull_back(self, task: Task, *rows: Any) -> Any:
        run = partial(programs.run, self.device, gradient_by_given, (task.analysis, task.stiffened))
        return np.stack([run(*pick(rows, case)) for case in range(len(rows[0]))])
