"""From a design space to a finished, audited data set."""

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from surrogate.errors import InputError
from training.data.data_store import (
    CRASHED,
    FINISHED,
    PENDING,
    DataStore,
    clear_answers,
    new_rows,
)
from training.data.dataset import Dataset, dataset_path
from training.space.design_space import DesignSpace, load_space
from training.space.settings import read_settings
from training.sweep.audit import adaptive_rows, audit_rows
from training.sweep.batches import Pool, Solver, describe, outdated, shell_solver
from training.sweep.dispatch import Dispatcher
from training.sweep.locking import sole_writer
from training.sweep.sampling import can_rows, further_rows, planned_rows
from training.sweep.workers import InlinePool, LocalPool

PathLike = str | os.PathLike[str]

_RELABELLED = "relabelled"


def sweep(
    space: DesignSpace | PathLike,
    out: PathLike | None = None,
    *,
    workers: int | None = None,
    device: str | None = None,
    scheduler: str | None = None,
    batch_size: int | None = None,
    minutes: float | None = None,
    progress: bool = True,
    relabel: bool = False,
    solver: Solver = shell_solver,
) -> Path:
    """Solve a design space, or resume doing so, and return the path of its data set.

    `out` is a folder, by default out/<name of the space>, or an .h5 file. `workers` defaults to
    one a core or a GPU, and 0 solves in this process. `scheduler` is a Dask scheduler's address.
    After `minutes` no more batches are sent out, and the data set holds what is solved.
    `relabel` solves again those labels of an earlier solver that this one would not give.
    """
    space = space if isinstance(space, DesignSpace) else load_space(space)
    _check_options(workers, device, batch_size, minutes)
    read_settings(space.training)  # A slip there is better found now than after the last case.
    deadline = time.monotonic() + 60 * (minutes or math.inf)
    path = dataset_path(default_folder(space) if out is None else out)
    with closing(_pool(workers, device, scheduler, solver)) as pool, sole_writer(path):
        store = _open(path, space, solver, relabel)
        try:
            # On a cluster `device` is the workers', and the audit's fits run here.
            dispatcher = Dispatcher(store, pool, solver, batch_size, progress, deadline)
            _run(dispatcher, device if scheduler is None else None)
        finally:
            if store.unfolded:
                store.save()
    return path


def default_folder(space: DesignSpace) -> Path:
    return Path("out") / space.name


def _run(dispatcher: Dispatcher, device: str | None) -> None:
    store = dispatcher.store
    space = store.space
    if any(space.rrd):
        # The RRD cases come early, so that a sweep which is cut short has them.
        companion = store.rows["analysis"] != space.analysis.encode()
        last = np.flatnonzero(companion & (store.rows["curve"] < 0)).max(initial=-1)
        dispatcher.solve("first cases", np.arange(len(companion)) <= last)
        _solve_curves(dispatcher)
    dispatcher.solve("cases")
    for stage, choose in _later_stages(store, device):
        if stage not in store.stages and not dispatcher.out_of_time:
            store.plan(stage, choose())
            dispatcher.solve(stage)


def _solve_curves(dispatcher: Dispatcher) -> None:
    store = dispatcher.store
    while store.space.rrd.curves:
        from training.rrd.curves import next_curve_cases

        rounds = sum(stage.startswith("curves") for stage in store.stages)
        dispatcher.solve(f"curves {rounds}", store.rows["curve"] >= 0)
        if dispatcher.out_of_time or FINISHED in store.stages:
            return
        if (todo := next_curve_cases(Dataset.of(store), store.space.rrd.curves)) is None:
            return
        groups, analysis, curve = todo
        store.plan(f"curves {rounds + 1}", new_rows(groups, analysis, "curve", curve))


def _later_stages(
    store: DataStore, device: str | None
) -> Iterator[tuple[str, Callable[[], np.ndarray]]]:
    adaptive, audit = store.space.cases.adaptive, store.space.cases.audit
    # Labels are audited first, or a wrong one would draw the adaptive cases to itself.
    if audit:
        first = audit - audit // 3 if adaptive else audit
        yield "audit 1", partial(audit_rows, store, first, device)
    for number, count in enumerate(store.space.adaptive_rounds, 1):
        yield f"adaptive {number}", partial(adaptive_rows, store, count, number, device)
    if audit and adaptive:
        yield "audit 2", lambda: audit_rows(store, audit - int(store.rows["refine"].sum()), device)
    for number, stage in enumerate(store.space.widening_stages, 1):
        yield stage, partial(planned_rows, store.space, number)
    for number, stage in enumerate(store.space.can_stages):
        yield stage, partial(can_rows, store.space, number)
    for stage in [stage for stage in store.stages if stage.startswith(_RELABELLED)]:
        yield f"audit of {stage}", partial(audit_rows, store, audit, device)
    yield FINISHED, lambda: store.rows[:0].copy()


def _open(path: Path, space: DesignSpace, solver: Solver, relabel: bool) -> DataStore:
    """A new data store, or the one to resume once it is known to be of this space and solver."""
    source = describe(solver)
    if not path.exists():
        store = DataStore(path, space, source)
        if any(store.parts.glob("[0-9]*.h5")):
            message = f"holds batches of a sweep whose {path.name} is gone; restore it, or delete"
            raise InputError(str(store.parts), f"{message} this folder")
        store.plan("cases", planned_rows(space))
        return store

    store, fix = DataStore.read(path), "give another --out, or delete it to start again"
    if changed := space.differences(store.space):
        raise InputError(
            str(path), f"is of another design space ({', '.join(changed)} changed); {fix}"
        )
    before = store.space
    stale = outdated(solver, store.solver["version"], store.rows, space)
    if not relabel and np.any(stale & np.isfinite(store.rows["capacity"])):
        raise InputError(
            str(path),
            f"has labels from solver version {store.solver['version']}, and this is "
            f"{source['version']}; give --relabel to solve them again, or {fix}",
        )
    store.solver, store.space = source, space
    # The file is written once, so that its space and its solver never run ahead of its rows.
    forgot = relabel and _forget(store, stale)
    # What crashed may have run out of memory, say, so each run gives it another try.
    crashed = store.rows["status"] == CRASHED
    store.rows["status"][crashed] = PENDING
    store.reasons = {row: reason for row, reason in store.reasons.items() if not crashed[row]}
    further = [
        further_rows(space, before, number)
        for number, stage in enumerate(before.widening_stages, 1)
        if stage in store.stages
        and space.widenings[number - 1].cases != before.widenings[number - 1].cases
    ]
    if further:
        store.plan(f"further cases {len(store.stages)}", np.concatenate(further))
    elif forgot or store.unfolded or store.parts.exists() or before.text != space.text:
        store.save()
    return store


def _forget(store: DataStore, stale: np.ndarray) -> bool:
    """Make these rows pending again, if there are any. Their new labels are audited, and their
    curves completed."""
    stale = stale & (store.rows["status"] != PENDING)
    if stale.any():
        store.rows[stale] = clear_answers(store.rows[stale], PENDING)
        store.reasons = {row: reason for row, reason in store.reasons.items() if not stale[row]}
        store.stages = [stage for stage in store.stages if stage != FINISHED]
        store.stages.append(f"{_RELABELLED} {len(store.stages)}")
    return bool(stale.any())


def _pool(workers: int | None, device: str | None, scheduler: str | None, solver: Solver) -> Pool:
    if scheduler is not None:
        from training.sweep.cluster import ClusterPool

        return ClusterPool(scheduler, device, solver)
    return InlinePool(device) if workers == 0 else LocalPool(workers, device)


def _check_options(
    workers: int | None, device: str | None, batch_size: int | None, minutes: float | None
) -> None:
    for name, value, least in (("workers", workers, 0), ("batch_size", batch_size, 1)):
        if value is not None and (not isinstance(value, int | np.integer) or value < least):
            raise InputError(name, f"must be a whole number, {least} or more, not {value!r}")
    if minutes is not None and not (isinstance(minutes, int | float) and minutes > 0):
        raise InputError("minutes", f"must be a positive number, not {minutes!r}")
    if device not in (None, "cpu", "gpu"):
        raise InputError("device", f"must be cpu or gpu, not {device!r}")
