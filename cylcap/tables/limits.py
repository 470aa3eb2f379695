"""How large a table may be, so that a stray cell or a wrong file cannot take all the memory."""

from collections.abc import Iterable
from typing import Any

from surrogate.errors import FileFormatError

MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384
"""As in Excel."""
MAX_HEADER = 1000
"""Characters in one column's header."""
MAX_CELLS = 100_000_000
MAX_BYTES = 1_000_000_000
"""Of a text file, or of a workbook once it is unpacked."""
SHEET_ROWS = 1_048_576
"""The most that a sheet of a workbook holds."""


def check_size(name: str, *, rows: int = 0, columns: int = 0, size: int = 0) -> None:
    """Refuse a table that is past any of the limits."""
    for count, limit, what in (
        (size, MAX_BYTES, "bytes"),
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise FileFormatError(
                name, f"has over {limit:,} {what}, the most that a table may have; split it"
            )


def check_headers(name: str, cells: Iterable[Any]) -> None:
    if any(isinstance(cell, str) and len(cell) > MAX_HEADER for cell in cells):
        raise FileFormatError(name, f"has a header of over {MAX_HEADER:,} characters; shorten it")
