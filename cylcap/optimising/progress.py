"""Showing the best design so far, and keeping it when the user presses Ctrl-C."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from tqdm import tqdm

from cylcap.common.unit_system import shown_text
from cylcap.solving.notices import compilation_notices, is_watched
from surrogate.errors import InputError
from surrogate.processes.progress import report

# A log gets no lines from a run that is over within this many seconds.
_QUIET_SECONDS = 3.0


class Progress:
    """Lines on standard error: by default for a terminal or a notebook, and if `shown` for a log
    too."""

    def __init__(self, shown: bool | None = None) -> None:
        if shown is not None and not isinstance(shown, bool | np.bool_):
            raise InputError("progress", f"must be true or false, not {shown!r}")
        self.shown = is_watched() if shown is None else bool(shown)
        self._start, self._held = time.monotonic(), list[str]()

    def say(self, text: str) -> None:
        report(shown_text(text))
        seconds = time.monotonic() - self._start
        self._held += [f"cylcap: {seconds:4.0f} s  {shown_text(text)}"] * self.shown
        if self._held and (is_watched() or seconds > _QUIET_SECONDS):
            tqdm.write("\n".join(self._held), file=sys.stderr)
            self._held.clear()

    @contextmanager
    def keeping(self, best_so_far: Callable[[], Any]) -> Iterator[None]:
        """Ctrl-C goes on as usual, with what this function then returns as its `partial`."""
        try:
            with compilation_notices(self.shown):
                yield
        except KeyboardInterrupt as interrupt:
            vars(interrupt)["partial"] = best_so_far()
            vars(interrupt)["__notes__"] = [
                "The best design so far is this exception's `partial`; at a prompt or in a "
                "notebook, that is sys.last_value.partial"
            ]
            raise
