"""Telling a person who waits that the solver is compiling."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from surrogate.processes import progress

_SOLVER_LOG = logging.getLogger("solver_jax")


def is_watched() -> bool:
    """Whether standard error reaches a person: a terminal, or a notebook's cell."""
    if "ipykernel" in sys.modules:
        return True
    return hasattr(sys.stderr, "isatty") and sys.stderr.isatty()


@contextmanager
def compilation_notices(shown: bool = True) -> Iterator[None]:
    """Print the solver's INFO records on standard error, unless the host's logging takes them.

    A worker reports them to its parent.
    """
    if not (shown or progress.listeners) or _SOLVER_LOG.isEnabledFor(logging.INFO):
        yield
        return
    level, threshold = _SOLVER_LOG.level, _SOLVER_LOG.getEffectiveLevel()

    # A filter, since a handler would let the record go on to the host's handlers too.
    def divert(record: logging.LogRecord) -> bool:
        if record.levelno == logging.INFO:
            progress.report(record.getMessage())
        if record.levelno == logging.INFO and shown:
            from tqdm import tqdm

            tqdm.write(f"cylcap: {record.getMessage()}", file=sys.stderr)
        return record.levelno >= threshold

    _SOLVER_LOG.addFilter(divert)
    _SOLVER_LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        _SOLVER_LOG.setLevel(level)
        _SOLVER_LOG.removeFilter(divert)
