"""Writing a table back with its results. The suffix picks the format."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cylcap.tables.evaluation import flatten
from cylcap.tables.limits import MAX_COLUMNS, SHEET_ROWS
from cylcap.tables.table import Table
from cylcap.tables.writing.cells import distinct_headers
from cylcap.tables.writing.delimited import write_delimited
from cylcap.tables.writing.objects import json_text
from cylcap.tables.writing.workbook import write_workbook
from surrogate.atomic import atomic_write, check_replaceable
from surrogate.errors import InputError

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")


def check_destination(path: str | os.PathLike[str], rows: int = 0, columns: int = 0) -> None:
    """Refuse a file that could not be written, before any work is spent on it."""
    target = Path(path)
    if target.suffix.lower() not in _SUFFIXES:
        raise InputError("out", f"{target.name!r} must end in one of {', '.join(_SUFFIXES)}")
    if target.suffix.lower() == ".xlsx":
        for count, most, what in (
            (rows, SHEET_ROWS - 1, "rows"),
            (columns, MAX_COLUMNS, "columns"),
        ):
            if count > most:
                message = f"a sheet cannot hold {count} {what}, but {most} at most; write .csv"
                raise InputError("out", message)
    folder = next(parent for parent in Path(os.path.realpath(target)).parents if parent.exists())
    if target.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError("out", f"{target} cannot be written; choose another place")
    check_replaceable(target)


def write_table(path: str | os.PathLike[str], table: Table, columns: Mapping[str, Any]) -> None:
    """The table's rows in order, with the columns added."""
    suffix = Path(path).suffix.lower()
    added = {} if suffix == ".json" else flatten(columns)
    headers = [*distinct_headers(table.headers, added), *added]
    check_destination(path, len(table), len(headers))
    with atomic_write(path) as temporary:
        if suffix == ".json":
            with temporary.open("w", encoding="ascii") as file:
                file.writelines(json_text(table, columns))
        elif suffix == ".xlsx":
            write_workbook(temporary, table, headers, list(added.values()))
        else:
            write_delimited(temporary, table, headers, list(added.values()))
