"""Settings that belong to the process, which solves in several threads change at once."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


class SharedSetting:
    """Makes a context of a function that changes a setting and returns what restores it. The first
    thread to enter changes it, and the last to leave restores it."""

    def __init__(self, change: Callable[..., Callable[[], None]]) -> None:
        self._change, self._lock, self._users = change, threading.Lock(), 0

    @contextmanager
    def __call__(self, *arguments: Any) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._restore = self._change(*arguments)
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._restore()
