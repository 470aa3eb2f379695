"""Sharing many cases between this process and workers, when that pays."""

import multiprocessing
import os
import sys
import threading
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import numpy as np
from tqdm import tqdm

from cylcap.solving import cases
from cylcap.solving.cases import Task
from surrogate.processes.machine import ONE_CPU_THREAD, available_memory, core_count, may_have_gpu
from surrogate.processes.pool import ProcessPool
from surrogate.processes.worker import WORKER_VARIABLE, Worker, WorkerError

# A worker takes about this long to start, in seconds, so it pays only with as much work to do.
_START_UP_SECONDS = 2.0
# The work in one job: much beside the cost of sending it, and little to wait for at the end.
_JOB_SECONDS = 0.25
# The memory that a worker may need while it compiles, in bytes.
_WORKER_BYTES, _WORKER_BYTES_STIFFENED = 1e9, 2.5e9
# In batch widths. The solver refills finished batch elements, so they idle only at a job's end.
_GPU_JOB_WIDTHS = 256
# A bar appears only once there has been something to wait for, in seconds.
_BAR_DELAY = 1.0

# Threads that each solve a table would otherwise each start a worker for every core.
_POOL_IN_USE = threading.Lock()


class Scheduler:
    """Solves the rows of one table, in as many parts as it comes in, and keeps its workers between.

    The workers take jobs from the thin-walled end, which is the slow one, and this process from the
    other. Each then loads fewer refinement levels, and from cold they compile different ones.
    """

    def __init__(self, total: int, workers: int | None, device: str | None, bar: bool) -> None:
        self.interrupt: KeyboardInterrupt | None = None
        """Set by Ctrl-C, after which no more rows are solved."""
        self._left, self._total, self._workers = total, total, workers
        self._gpu_width = _gpu_width(device)
        self._pool: ProcessPool | None = None
        self._holds_lock, self._counting = False, threading.Lock()
        self._bar: Any = None
        if bar and total > 1:
            self._bar = tqdm(
                desc="solving", total=total, unit="case", leave=False, delay=_BAR_DELAY, smoothing=0
            )

    def expect(self, more: int) -> None:
        """Adds to the rows that are to come."""
        self._left, self._total = self._left + more, self._total + more
        if self._bar is not None:
            self._bar.total += more

    def start_workers(self, seconds_a_case: float, stiffened: bool) -> None:
        """Start as many as the rest of the table would keep busy, if its cases cost this much."""
        wanted = self._processes(seconds_a_case * self._left, stiffened) - 1
        # A pool is replaced only for a much larger one, since its workers have warmed up.
        if self.interrupt or wanted <= 2 * len(self._pool or ()):
            return
        self._holds_lock = self._holds_lock or _POOL_IN_USE.acquire(blocking=False)
        if not self._holds_lock:
            return
        if self._pool:
            self._pool.close()
        environment = ONE_CPU_THREAD | _cache_in_use()
        self._pool = ProcessPool([Worker(environment) for _ in range(wanted)])
        # Until it has imported JAX a worker holds no rows, so no one ever waits for that.
        for _ in range(wanted):
            self._pool.submit(cases.import_solver)

    def solve(self, task: Task, rows: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        """An answer for each row, whose rough cost is `seconds`. Ctrl-C leaves some unsolved."""
        answers = cases.unsolved(len(rows))
        if self.interrupt or not len(rows):
            return answers
        sent: list[Future[np.ndarray]] = []
        parts = self._parts(rows, seconds)
        try:
            if self._pool:
                for part in parts:
                    sent.append(self._pool.submit(cases.solve_rows, task, rows[part]))
                    sent[-1].add_done_callback(self._count_job)
            for index, part in reversed(list(enumerate(parts))):
                answer = _answer_of(sent[index]) if sent and not sent[index].cancel() else None
                if answer is None:
                    answer = cases.solve_rows(task, rows[part])
                    self._count(len(part))
                answers[part] = answer
        except KeyboardInterrupt as interrupt:
            self.interrupt = interrupt
            self.close()
            for part, job in zip(parts, sent, strict=False):
                if _has_answer(job):
                    answers[part] = job.result()
        if self._bar is not None and self._bar.last_print_t > self._bar.start_t:
            self._bar.clear()
        return answers

    @property
    def solved(self) -> int:
        return self._total - self._left

    def close(self) -> None:
        if self._pool:
            self._pool.close()
            self._pool = None
        if self._holds_lock:
            self._holds_lock = False
            _POOL_IN_USE.release()
        if self._bar is not None:
            self._bar.close()

    def _processes(self, seconds: float, stiffened: bool) -> int:
        """How many processes should share this much work, this one included."""
        if self._gpu_width or self._left < 2:
            return 1
        if self._workers is not None:
            return 1 if WORKER_VARIABLE in os.environ else min(self._workers, self._left)
        if seconds < 2 * _START_UP_SECONDS or _is_worker():
            return 1
        room = available_memory() / (_WORKER_BYTES_STIFFENED if stiffened else _WORKER_BYTES)
        return int(min(core_count(), seconds / _START_UP_SECONDS, room, self._left))

    def _parts(self, rows: np.ndarray, seconds: np.ndarray) -> list[np.ndarray]:
        """The rows of each job, from the thinnest wall to the thickest."""
        order = np.argsort(-rows["r_over_t"], kind="stable")
        if self._gpu_width:
            job = np.arange(len(rows)) // (_GPU_JOB_WIDTHS * self._gpu_width)
        else:
            job = (np.cumsum(seconds[order]) - seconds[order]) // _JOB_SECONDS
        return np.split(order, np.flatnonzero(np.diff(job)) + 1)

    def _count_job(self, job: "Future[np.ndarray]") -> None:
        if _has_answer(job):
            self._count(len(job.result()))

    def _count(self, rows: int) -> None:
        with self._counting:
            self._left -= rows
            if self._bar is not None:
                self._bar.update(rows)


def _has_answer(job: "Future[np.ndarray]") -> bool:
    return job.done() and not job.cancelled() and job.exception() is None


def _answer_of(job: "Future[np.ndarray]") -> np.ndarray | None:
    """None if its worker failed, as one may for want of memory. This process then has a try."""
    try:
        return job.result()
    except WorkerError:
        return None


def _gpu_width(device: str | None) -> int | None:
    """How many cases the GPU solves at a time, or None on a CPU. No JAX is imported needlessly."""
    if device == "cpu" or (device is None and not may_have_gpu()):
        return None
    from solver_jax.execution.devices import batch_width, find_device

    with cases.calling_solver():
        found = find_device(device)
        return None if found.platform == "cpu" else batch_width(found)


def _is_worker() -> bool:
    """Whether this process is in a pool already: ours, multiprocessing's, joblib's or Dask's."""
    if WORKER_VARIABLE in os.environ or multiprocessing.parent_process() is not None:
        return True
    if dask := sys.modules.get("distributed"):
        with suppress(ValueError):
            return dask.get_worker() is not None
    return False


def _cache_in_use() -> dict[str, str]:
    """A compilation cache that the host chose in code, as the variable that a worker would read."""
    jax = sys.modules.get("jax")
    folder = jax and jax.config.jax_compilation_cache_dir
    return {"JAX_COMPILATION_CACHE_DIR": str(folder)} if folder else {}
