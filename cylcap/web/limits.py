"""What the server will take on, and how it says no."""

from dataclasses import dataclass
from typing import Any

from surrogate.errors import InputError

# No key or value needs more, and no message then repeats more than this of a request.
LONGEST_TEXT = 100


@dataclass(frozen=True)
class Limits:
    body_bytes: int = 4_000_000
    batch: int = 10_000
    """Cylinders in one batch of predictions, rules or checks; a table's rows; a map's cells."""
    solve_batch: int = 16
    concurrent_solves: int = 1
    """Solves and optimisations at a time. Each has a process of its own."""
    solve_seconds: float = 900.0
    """Long enough for a first stiffened solve, which compiles."""
    table_columns: int = 256
    unpacked_bytes: int = 40_000_000
    """Of an uploaded workbook."""
    upload_seconds: float = 60.0
    """To read and check a table or a tower, its wait for a process included."""


class RefusedError(InputError):
    """A request that gets another HTTP status than the 422 of any other InputError."""

    def __init__(self, status: int, field: str, message: str) -> None:
        super().__init__(field, message)
        self.status = status

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.status, self.field, self.message)


def refuse_over(limit: int, count: int, field: str, things: str) -> None:
    if count > limit:
        message = f"{count} {things} are over the limit of {limit}; split the request"
        raise RefusedError(413, field, message)


def check_scalar(name: str, value: Any) -> Any:
    """One number or a short text: Python would take a list for several cylinders."""
    if isinstance(value, bool | list | dict):
        raise InputError(name, "must be one number or one text; a batch route takes several cases")
    if len(str(value)) > LONGEST_TEXT:
        raise InputError(name, f"is over {LONGEST_TEXT} characters long")
    return value
