"""Writing a table back with its results, as CSV, TSV, xlsx or JSON."""

import csv
import json
import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np

from cylcap.tables.evaluation import flatten
from cylcap.tables.headers import read_heading
from cylcap.tables.table import Table
from cylcap.tables.workbook import MAX_ROWS, write_workbook
from surrogate.arrays import plain
from surrogate.atomic import atomic_write
from surrogate.errors import InputError

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
# A spreadsheet would run these; a signed number or a lone dash is harmless.
_FORMULA = re.compile(r"[\t\r]|\s*(?:[=@]|[+-](?![\d.,]*(?:[eE][+-]?\d+)?\s*$))")
_DECIMAL = re.compile(r"-?\d{1,15}(\.\d+)?([eE][+-]?\d{1,2})?")


def check_destination(path: str | os.PathLike[str], rows: int = 0) -> None:
    """Refuse a file that could not be written, before any work is spent on it."""
    target = Path(path)
    if target.suffix.lower() not in _SUFFIXES:
        raise InputError("out", f"{target.name!r} must end in one of {', '.join(_SUFFIXES)}")
    if target.suffix.lower() == ".xlsx" and rows >= MAX_ROWS:
        raise InputError("out", f"a sheet cannot hold {rows} rows; write .csv")
    folder = next(parent for parent in target.absolute().parents if parent.exists())
    if target.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError("out", f"{target} cannot be written; choose another place")


def distinct_headers(headers: Sequence[str], added: Collection[str]) -> list[str]:
    """The user's headers, with those that a result or an earlier column has taken marked."""
    taken, names = set(added), []
    for header in headers:
        name = stem = f"{header} (input)" if header in added else header
        copies = 1
        while name in taken:
            copies += 1
            name = f"{stem} #{copies}"
        taken.add(name)
        names.append(name)
    return names


def records(table: Table, columns: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """One JSON object a row: its own cells, then its results, nested as they were computed."""
    headers = distinct_headers(table.headers, columns)
    cells = zip(*(plain(column) for column in _typed_columns(table)), strict=True)
    for row, results in zip(cells, _objects(columns), strict=False):
        yield dict(zip(headers, row, strict=True)) | results


def _objects(columns: Any) -> Iterator[Any]:
    if not isinstance(columns, Mapping):
        return repeat(None) if columns is None else map(plain, columns)
    rows = zip(*map(_objects, columns.values()), strict=False) if columns else repeat(())
    return (
        dict(zip(columns, row, strict=True)) if any(cell is not None for cell in row) else None
        for row in rows
    )


def write_table(path: str | os.PathLike[str], table: Table, columns: Mapping[str, Any]) -> None:
    """The table's rows in order, with the columns added. The suffix picks the format."""
    check_destination(path, len(table))
    suffix = Path(path).suffix.lower()
    with atomic_write(path) as temporary:
        if suffix == ".json":
            rows = (json.dumps(row, allow_nan=False) for row in records(table, columns))
            temporary.write_text("[\n" + ",\n".join(rows) + "\n]\n", encoding="ascii")
            return
        added = flatten(columns)
        headers = [*distinct_headers(table.headers, added), *added]
        if suffix == ".xlsx":
            cells = [*_typed_columns(table), *map(plain, added.values())]
            write_workbook(temporary, headers, zip(*cells, strict=True))
        else:
            _write_delimited(temporary, table, headers, [*table.columns, *added.values()])


def _write_delimited(path: Path, table: Table, headers: list[str], columns: list[Any]) -> None:
    """In the input's own dialect, so that it opens in the spreadsheet that the input came from."""
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ";" if table.delimiter == ";" else ","
    decimal = "," if table.decimal_mark()[0] == "," else "."
    encoding = "utf-8-sig" if table.byte_order_mark else "utf-8"
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow(_texts(headers, decimal))
        step = 20_000  # Rows formatted at once, which keeps memory flat.
        for start in range(0, len(table), step):
            texts = (_texts(column[start : start + step], decimal) for column in columns)
            writer.writerows(zip(*texts, strict=True))


def _texts(cells: Any, decimal: str) -> list[str]:
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "f":
        numbers, which = np.unique(cells, return_inverse=True)
        texts = np.array([_text(number, decimal) for number in numbers.tolist()], dtype=object)
        return texts[which].tolist()
    return [_text(cell, decimal) for cell in cells]


def _text(cell: Any, decimal: str) -> str:
    if isinstance(cell, float):
        return "" if cell != cell else f"{cell:.15g}".replace(".", decimal)
    text = "" if cell is None else str(cell)
    return f"'{text}" if _FORMULA.match(text) else text


def _typed_columns(table: Table) -> Iterator[Any]:
    """Numbers that a text file held as text become numbers, but "007" and "3.10" are names."""
    for index, (header, cells) in enumerate(zip(table.headers, table.columns, strict=True)):
        decimal = table.decimal_mark(index)[0]
        if isinstance(cells, np.ndarray) or decimal is None:
            yield cells
            continue
        typed = [_number(cell, decimal) if isinstance(cell, str) else cell for cell in cells]
        faithful = read_heading(header) or all(
            not isinstance(cell, str) or cell.replace(decimal, ".") == str(number or 0) or not cell
            for cell, number in zip(cells, typed, strict=True)
        )
        yield typed if faithful else [cell if cell != "" else None for cell in cells]


def _number(text: str, decimal: str) -> Any:
    swapped = text.translate({44: 46, 46: 44}) if decimal == "," else text
    numeral = _DECIMAL.fullmatch(swapped.strip())
    if numeral is None:
        return text or None
    return float(numeral[0]) if numeral[1] or numeral[2] else int(numeral[0])
