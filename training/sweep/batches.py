"""A batch of cases, and what a worker does with it, wherever that worker runs."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from surrogate.cylinder.loads import MIXED, SHIPPED_LOADS
from surrogate.errors import InputError
from surrogate.processes.machine import may_have_gpu
from training.data.data_store import CRASHED, GROUPS, OUTCOME, SLOPES, clear_answers, groups_in
from training.space.definition import DesignSpace

# (groups, load, analysis, refine, device) -> arrays by name: capacity and status at least, and
# any of reason, mode, iterations, level, resolution_error and first_buckling. Workers must be able
# to import it.
Solver = Callable[[dict[str, np.ndarray], str, str, int, str | None], Mapping[str, Any]]


class SweepError(OSError):
    """The workers, not any one case, are at fault. What was solved is kept."""


def shell_solver(
    groups: dict[str, np.ndarray],
    load: Any,
    analysis: Any,
    refine: int,
    device: str | None,
    gradient: bool = False,
    edges: str | None = None,
) -> dict[str, Any]:
    """`solver_jax` as a Solver."""
    import solver_jax
    from solver_jax import Shell, Status

    try:
        if load == MIXED.name or edges:
            from training.sweep.members import solve_members

            return solve_members(groups, load, analysis, refine, device, edges)
        result, first_buckling, by_group = solver_jax.analyse_cases(
            Shell(**groups), load, analysis, refine=refine, device=device, gradient=gradient
        )
    except solver_jax.DeviceError as error:
        raise InputError("device", str(error)) from None
    found = result._asdict() | {"first_buckling": first_buckling}
    if by_group is not None:
        found |= {slope: getattr(by_group, x) / result.capacity for x, slope in SLOPES.items()}
    return found | {"reason": [Status(code).message for code in result.status]}


def describe(solver: Solver) -> dict[str, Any]:
    """What a data file says of the source of its labels."""
    if solver is not shell_solver:
        return {"version": f"{solver.__module__}.{solver.__qualname__}"}
    import solver_jax

    return {"version": solver_jax.SOLVER_VERSION, "settings": solver_jax.settings()}


def outdated(solver: Solver, version: Any, rows: np.ndarray, space: DesignSpace) -> np.ndarray:
    """Whether the solver would give each row another answer than this version of it did."""
    if version == describe(solver)["version"]:
        return np.zeros(len(rows), bool)
    # The solver vouches only for its earlier answers under an imposed deformation.
    imposed = space.load in SHIPPED_LOADS and not (space.states("rings", "edges") or space.form)
    if solver is not shell_solver or not imposed:
        return np.ones(len(rows), bool)
    import solver_jax

    def among(part: np.ndarray) -> np.ndarray:
        shell, load = solver_jax.Shell(**{name: part[name] for name in GROUPS}), space.load
        agrees = solver_jax.agrees_with(version, shell, load)  # type: ignore[arg-type]
        if agrees or len(part) <= 1:
            return np.full(len(part), not agrees)
        return np.concatenate([among(half) for half in np.array_split(part, 2)])

    return among(rows)


class Batch(NamedTuple):
    """Rows of one analysis and one refinement."""

    numbers: np.ndarray
    rows: np.ndarray
    load: str
    solver: Solver
    solver_version: Any
    gradient: bool = False
    """Whether the shell solver is to differentiate each capacity too."""
    edges: str | None = None
    """The design space's, which only the shell solver is told."""


class Answer(NamedTuple):
    outcomes: np.ndarray
    reasons: dict[int, str]

    @classmethod
    def crashed(cls, numbers: np.ndarray, reason: str) -> "Answer":
        outcomes = clear_answers(np.zeros(len(numbers), OUTCOME), CRASHED)
        outcomes["row"] = numbers
        return cls(outcomes, dict.fromkeys(numbers.tolist(), reason))


class Slot(NamedTuple):
    """Room for one batch in flight."""

    worker: str
    width: int | None
    """How many cases the worker's GPU solves at a time; None on a CPU."""


def slots_of(worker: str, width: int | None, threads: int = 1) -> list[Slot]:
    """On a CPU one batch waits behind each that runs, so that none idles while answers are written.

    A GPU gains more from one long batch than from two short ones.
    """
    return [Slot(worker, width)] * threads * (1 if width else 2)


class Pool(Protocol):
    """Somewhere to solve batches."""

    def slots(self) -> list[Slot]:
        """Those of the workers that are alive now, busy or not."""

    def submit(self, batch: Batch, slot: Slot) -> "Future[Answer]": ...

    def close(self) -> None:
        """Drop whatever is in flight."""


def gpu_width(device: str | None) -> int | None:
    """The batch width of the GPU that this process would solve on; None if it would use a CPU."""
    if device == "cpu" or (device is None and not may_have_gpu()):
        return None
    from solver_jax.execution.devices import DeviceError, batch_width, find_device

    try:
        found = find_device(device)
        return None if found.platform == "cpu" else batch_width(found)
    except DeviceError as error:
        raise InputError("device", str(error)) from None


def solve_batch(batch: Batch, device: str | None) -> Answer:
    if (version := describe(batch.solver)["version"]) != batch.solver_version:
        raise InputError(
            "workers",
            f"one has solver version {version} and the sweep {batch.solver_version}; "
            "install one version of cylcap everywhere",
        )
    groups = groups_in(batch.rows, batch.load)
    analysis, refine = batch.rows["analysis"][0].decode(), int(batch.rows["refine"][0])
    start = time.process_time()
    solver = batch.solver
    if solver is shell_solver:
        solver = partial(shell_solver, gradient=batch.gradient, edges=batch.edges)
    result = dict(solver(groups, batch.load, analysis, refine, device))
    result["seconds"] = (time.process_time() - start) / len(batch.rows)

    outcomes = clear_answers(np.zeros(len(batch.rows), OUTCOME))
    outcomes["row"], outcomes["status"] = batch.numbers, result["status"]
    for name in result.keys() & set(OUTCOME.names or ()):
        outcomes[name] = result[name]
    failed = outcomes["status"] != 0
    if not np.all(failed | (np.isfinite(outcomes["capacity"]) & (outcomes["capacity"] > 0))):
        raise ArithmeticError("the solver reported success with no positive, finite capacity")
    outcomes["capacity"][failed] = np.nan
    reasons = result.get("reason", [f"status {code}" for code in outcomes["status"]])
    return Answer(
        outcomes, {int(batch.numbers[i]): str(reasons[i]) for i in np.flatnonzero(failed)}
    )
