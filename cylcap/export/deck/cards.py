"""The layout of data lines."""

from collections.abc import Iterable, Iterator
from typing import Any

PROGRAMS = ("calculix", "abaqus")


def row(*values: float | str) -> str:
    # CalculiX reads no more than 20 characters of a number.
    return ", ".join(value if isinstance(value, str) else f"{value + 0:.12g}" for value in values)


def wrapped(values: Iterable[Any], per_line: int = 15) -> Iterator[str]:
    entries = list(values)
    return (row(*entries[start : start + per_line]) for start in range(0, len(entries), per_line))
