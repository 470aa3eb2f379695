"""Keeping a pool busy with a data store's pending rows, and recording each answer as it comes."""

import math
import sys
import time
from collections import Counter, deque
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass, field

import numpy as np
from tqdm import tqdm

from surrogate.cylinder.loads import load_named
from surrogate.errors import InputError
from training.data.data_store import PENDING, DataStore
from training.sweep.batches import Answer, Batch, Pool, Slot, Solver, SweepError, shell_solver

# A few seconds of work: little to lose in a kill, and much beside the cost of a file.
_CPU_BATCH, _CPU_BATCH_STIFFENED = 16, 2
# In batch widths. The solver refills finished batch elements, so they idle only as each refinement
# level runs out of cases. It takes this many to keep 85 % of them useful.
GPU_BATCH_WIDTHS, GPU_BATCH_WIDTHS_STIFFENED = 256, 64
# After this many lone cases crash with no success between them, the cases are not the cause.
_MOST_CRASHES = 12
# A batch that has lost its worker this often is taken to have killed it. Dask's own default.
_MOST_LOSSES = 3
# How often the pool is asked for its workers while nothing finishes, in seconds.
_POLL_SECONDS = 0.25
# With no time limit of its own, a sweep waits this long for a worker to join, in seconds.
_LONGEST_WAIT = 300.0
# A cluster's workers take a moment to answer, and only a longer wait is worth a message.
_QUIET_WAIT = 5.0
_LONGEST_REASON = 300


class _Queue:
    """Pending rows in the store's order, cut into batches that the solver treats alike."""

    def __init__(self, rows: np.ndarray, pending: np.ndarray, gradient: np.ndarray) -> None:
        kinds = np.rec.fromarrays([rows["analysis"], rows["refine"], gradient])
        self._alike = [
            np.flatnonzero(pending & (kinds == kind)) for kind in np.unique(kinds[pending])
        ]
        self._returned: deque[np.ndarray] = deque()

    def __bool__(self) -> bool:
        return bool(self._alike or self._returned)

    def take(self, size: int) -> np.ndarray:
        if self._returned:
            numbers = self._returned.popleft()
            self.put_back(numbers[size:])
        else:
            self._alike.sort(key=lambda numbers: -numbers[0])
            numbers = self._alike.pop()
            self._alike += [numbers[size:]] * (len(numbers) > size)
        return numbers[:size]

    def put_back(self, *batches: np.ndarray) -> None:
        """These go out first, and are never joined to other rows."""
        self._returned.extendleft(numbers for numbers in reversed(batches) if len(numbers))


@dataclass
class Dispatcher:
    store: DataStore
    pool: Pool
    solver: Solver
    batch_size: int | None = None
    progress: bool = True
    deadline: float = math.inf
    """On the monotonic clock. No batch is sent out after it."""
    _crashes: int = 0
    _losses: Counter[int] = field(default_factory=Counter)
    """By a batch's first row."""
    _had_workers: bool = False

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self.deadline

    def solve(self, label: str, chosen: np.ndarray | bool = True) -> None:
        """Solve the pending rows, or those of them that a mask picks, in the store's order."""
        pending = (self.store.rows["status"] == PENDING) & chosen
        if self.out_of_time or not pending.any():
            return
        waiting = _Queue(self.store.rows, pending, self._wants_gradient(self.store.rows))
        sent: dict[Future[Answer], tuple[np.ndarray, Slot]] = {}
        total, failed = int(pending.sum()), 0
        with _progress_bar(label, total, self.progress) as bar:
            while sent or (waiting and not self.out_of_time):
                slots = Counter(self.pool.slots() if sent else self._wait_for_workers())
                sizes = self._batch_sizes(slots, total)
                for slot in (slots - Counter(slot for _, slot in sent.values())).elements():
                    if waiting and not self.out_of_time:
                        numbers = waiting.take(sizes[slot])
                        sent[self.pool.submit(self._batch(numbers), slot)] = numbers, slot
                finished = wait(sent, _POLL_SECONDS, FIRST_COMPLETED).done
                lost = {future for future, (_, slot) in sent.items() if slot not in slots}
                for future in finished | lost:
                    numbers, _ = sent.pop(future)
                    if (answer := self._answer(future, numbers, waiting)) is not None:
                        self.store.record(*answer)
                        failed += len(answer.reasons)
                        bar.set_postfix_str(f"{failed} failed", refresh=False)
                        bar.update(len(numbers))

    def _wait_for_workers(self) -> list[Slot]:
        """The pool's slots, as soon as it has any; none if the sweep's time runs out first."""
        start, announced = time.monotonic(), False
        end = self.deadline if math.isfinite(self.deadline) else start + _LONGEST_WAIT
        while not (slots := self.pool.slots()):
            waited = time.monotonic() - start
            if start + waited >= end:
                if self._had_workers and self.out_of_time:
                    return []
                raise SweepError(
                    f"the cluster has had no live worker for {waited:.0f} s. Start one, or give "
                    "more --minutes to wait for it, and run the same command again to resume"
                )
            if waited > _QUIET_WAIT and not announced:
                announced, longest = True, (end - start) / 60
                tqdm.write(f"waiting up to {longest:.3g} minutes for a worker", file=sys.stderr)
            time.sleep(_POLL_SECONDS)
        self._had_workers = True
        return slots

    def _batch_sizes(self, slots: Counter[Slot], total: int) -> dict[Slot, int]:
        if self.batch_size:
            return dict.fromkeys(slots, self.batch_size)
        # A solve under a pressure or a torque is as slow as a stiffened one.
        space = self.store.space
        slow = space.states("stiffeners", "rings") or not load_named(space.load).meridional
        on_cpu = _CPU_BATCH_STIFFENED if slow else _CPU_BATCH
        widths = GPU_BATCH_WIDTHS_STIFFENED if slow else GPU_BATCH_WIDTHS
        sizes = {slot: widths * slot.width if slot.width else on_cpu for slot in slots}
        # A short stage is still shared among all the workers.
        room = max(total, sum(sizes[slot] * count for slot, count in slots.items()))
        return {slot: math.ceil(size * total / room) for slot, size in sizes.items()}

    def _batch(self, numbers: np.ndarray) -> Batch:
        store, rows = self.store, self.store.rows[numbers]
        version, gradient = store.solver["version"], bool(self._wants_gradient(rows).all())
        space = store.space
        return Batch(numbers, rows, space.load, self.solver, version, gradient, space.edges)

    def _wants_gradient(self, rows: np.ndarray) -> np.ndarray:
        """Only the cases that are fitted have a use for one."""
        space = self.store.space
        fitted = np.isin(rows["role"], (b"train", b"adaptive"))
        fitted &= rows["analysis"] == space.analysis.encode()
        return np.asarray(fitted & space.gradients & (self.solver is shell_solver))

    def _answer(
        self, future: "Future[Answer]", numbers: np.ndarray, waiting: _Queue
    ) -> Answer | None:
        """What to record of a batch that has finished or lost its worker; None if requeued."""
        if not future.done() and future.cancel():
            self._losses[first := int(numbers[0])] += 1
            if self._losses[first] < _MOST_LOSSES:
                waiting.put_back(numbers)
                return None
            del self._losses[first]
            return self._crashed(numbers, RuntimeError("its worker died each time"), waiting)
        try:
            answer = future.result()
        except InputError:
            raise
        except CancelledError:
            raise SweepError("the cluster dropped a batch; run again to resume") from None
        except Exception as error:
            return self._crashed(numbers, error, waiting)
        self._crashes = 0
        return answer

    def _crashed(self, numbers: np.ndarray, error: Exception, waiting: _Queue) -> Answer | None:
        if len(numbers) > 1:
            # Halving finds the case at fault, and spares the rest of its batch.
            waiting.put_back(*np.array_split(numbers, 2))
            return None
        reason = " ".join(str(error).split())[:_LONGEST_REASON] or type(error).__name__
        self._crashes += 1
        if self._crashes >= _MOST_CRASHES:
            raise SweepError(
                f"{self._crashes} cases in a row crashed, the last with: {reason}. "
                "Fix that, and run again to resume"
            ) from error
        return Answer.crashed(numbers, f"crashed: {reason}")


def _progress_bar(label: str, total: int, shown: bool) -> tqdm:
    bar = tqdm(desc=label, total=total, unit="case", smoothing=0.05, disable=not shown)
    if shown and not bar.fp.isatty():
        bar.mininterval = bar.maxinterval = 30  # A log keeps every update.
    return bar
