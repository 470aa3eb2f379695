"""Cylinders as rows of plain numbers, and solving some of those rows in any process."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from cylcap.solving import depth_search
from cylcap.solving.notices import compilation_notices
from surrogate.cylinder.loads import LOADS
from surrogate.errors import InputError

ANALYSES = ("gmnia", "gnia", "gna", "lba", "mna", "mnia")

INTERRUPTED = -1
"""The status of a case that was never solved. The solver's own start at 0."""
ANSWER = np.dtype(
    [
        *((name, float) for name in ("capacity", "first_buckling", "resolution_error", "depth")),
        *((name, int) for name in ("status", "mode", "iterations", "failed_depths")),
    ]
)
"""The solver's own, with the weld's depth over t and a count of the depths that failed to solve."""


class Task(NamedTuple):
    """What all the rows of one call share."""

    load: Any
    analysis: Any
    refine: bool = False
    device: str | None = None
    announce: bool = False
    """Whether to say so on standard error before compiling."""
    measured: np.ndarray | None = None
    """A surveyed shape, as the solver takes it."""


def rows_of(columns: Mapping[str, Any], shape: tuple[int, ...]) -> np.ndarray:
    """One flat record for each case of this shape, to which the columns broadcast."""
    rows = np.empty(shape, [(name, float) for name in columns])
    for name, column in columns.items():
        rows[name] = column
    return rows.reshape(-1)


def unsolved(shape: int | tuple[int, ...]) -> np.ndarray:
    answers = np.zeros(shape, ANSWER)
    for name in ("capacity", "first_buckling", "resolution_error", "depth"):
        answers[name] = np.nan
    answers["status"] = INTERRUPTED
    return answers


def import_solver() -> None:
    import_module("solver_jax")


def first_depths(task: Task, rows: np.ndarray) -> np.ndarray:
    """The weld depths that each row is solved at to begin with."""
    unusual = task.measured is not None or not LOADS[task.load].meridional
    return depth_search.first_depths(_groups(rows), rows["tolerance"] > 0, unusual, np)


def solve_rows(task: Task, rows: np.ndarray) -> np.ndarray:
    """The dimensionless ANSWER for each row of groups. Where the row's `tolerance` is 1, that is
    the least over the weld depths up to its own."""
    solves = unsolved((len(rows), depth_search.MOST_SOLVES))
    start, depths = 0, first_depths(task, rows)
    while start < depth_search.MOST_SOLVES and not np.isnan(depths).all():
        row, column = np.nonzero(~np.isnan(depths))
        solves[row, start + column] = _solve_at(task, rows[row], depths[row, column])
        start += depths.shape[1]
        capacities = depth_search.comparable(solves["capacity"], solves["status"], np)
        depths = depth_search.next_depth(solves["depth"], capacities, np)[:, None]
    answers = solves[np.arange(len(rows)), depth_search.governing_solve(capacities, np)]
    least = np.fmin.reduce(solves["first_buckling"], 1)
    answers["first_buckling"] = np.minimum(least, answers["capacity"])
    answers["iterations"] = solves["iterations"].sum(1)
    answers["failed_depths"] = (np.isnan(capacities) & ~np.isnan(solves["depth"])).sum(1)
    return answers


def _solve_at(task: Task, rows: np.ndarray, depths: np.ndarray) -> np.ndarray:
    import solver_jax

    shell = solver_jax.Shell(**_groups(rows) | {"delta_over_t": depths})
    options: dict[str, Any] = {
        "refine": task.refine,
        "device": task.device,
        "measured": task.measured,
    }
    with calling_solver(task.announce):
        if rows["stringers"].any():
            result, first_buckling, _ = solver_jax.analyse_cases(
                shell, task.load, task.analysis, **options
            )
        else:
            result = solver_jax.solve_cases(shell, task.load, task.analysis, **options)
            first_buckling = result.capacity
    answers = unsolved(len(rows))
    answers["depth"], answers["first_buckling"] = depths, first_buckling
    for name in set(result._fields).intersection(ANSWER.names or ()):
        answers[name] = getattr(result, name)
    return answers


def _groups(rows: np.ndarray) -> dict[str, np.ndarray]:
    return {name: rows[name] for name in rows.dtype.names or () if name != "tolerance"}


@contextmanager
def calling_solver(announce: bool = False) -> Iterator[None]:
    """Announce compilations if asked, and report an absent device as bad input."""
    from solver_jax import DeviceError

    try:
        with compilation_notices(announce):
            yield
    except DeviceError as error:
        raise InputError("device", str(error)) from error
