"""A job's word on how far it has come, from a worker to its parent."""

from collections.abc import Callable
from typing import NamedTuple


class Report(NamedTuple):
    text: str


listeners: list[Callable[[Report], None]] = []
"""A worker adds the way to its parent."""


def report(text: str) -> None:
    """From any thread. It does nothing outside a worker."""
    for listener in listeners:
        listener(Report(text))
