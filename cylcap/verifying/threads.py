"""Running solves side by side, with a count of them for a person who waits.

The compiled solver releases Python's lock, so threads use every core, and share their programs.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from tqdm import tqdm

from cylcap.solving.cases import calling_solver
from cylcap.solving.notices import is_watched
from surrogate.processes.machine import available_memory, core_count
from surrogate.processes.progress import report
from surrogate.processes.worker import WORKER_VARIABLE

T = TypeVar("T")

# The memory that the solve of a tower under torque may take, in bytes.
_SOLVE_BYTES = 3e9


class Threads:
    def __init__(self, bar: Any) -> None:
        cores = 1 if WORKER_VARIABLE in os.environ else core_count()
        self.count = max(int(min(cores, available_memory() / _SOLVE_BYTES)), 1)
        self._free, self._stopped = threading.Semaphore(self.count), threading.Event()
        self._bar, self._finished = bar, 0

    def each(
        self, function: Callable[[Any], T], items: Iterable[Any], at_once: int | None = None
    ) -> list[T]:
        """In the items' order. A call may call this again, since only a solve takes a core."""
        items = list(items)
        if len(items) < 2 or self.count == 1:
            return [function(item) for item in items]
        with ThreadPoolExecutor(at_once or len(items)) as pool:
            try:
                return list(pool.map(function, items))
            except KeyboardInterrupt:
                self._stopped.set()
                raise

    def all(self, *tasks: Callable[[], Any]) -> list[Any]:
        return self.each(lambda task: task(), tasks)

    @contextmanager
    def solving(self, what: str) -> Iterator[None]:
        with self._free:
            if self._stopped.is_set():
                raise CancelledError
            self._bar.set_postfix_str(what, refresh=False)
            self._bar.update(0)
            report(f"{what}, with {self._finished} finished")
            yield
            self._finished += 1
            self._bar.update()


@contextmanager
def threads_for(method: str) -> Iterator[Threads]:
    shown = is_watched()
    text = "{desc}: {n} solves in {elapsed}{postfix}"
    bar = tqdm(desc=method, bar_format=text, leave=False, delay=1, miniters=0, disable=not shown)
    with calling_solver(shown), bar:
        yield Threads(bar)
