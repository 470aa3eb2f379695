"""From a file to a Table: its header, its rows, and the rows that cannot be trusted."""

import os
import re
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np

from cylcap.tables.headers import count_fields
from cylcap.tables.limits import MAX_BYTES, check_size
from cylcap.tables.notes import mentions_units
from cylcap.tables.reading.delimited import read_delimited
from cylcap.tables.reading.layout import find_header, has_number, is_row_of_units
from cylcap.tables.reading.sheet import HEADER_SEARCH_ROWS, Rows, Score, Sheet, text_of
from cylcap.tables.reading.workbook import read_workbook
from cylcap.tables.table import Table
from surrogate.errors import FileFormatError, InputError

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SUMMARY = re.compile(r"\s*(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|σ)\s*:?\s*", re.I)
_FOOTNOTE = re.compile(r"#|```|(?:notes?|source)\b\W+\w", re.I)
# Cells held as Python objects at once, while a text file is packed into arrays. More would keep
# the garbage collector busy.
_BLOCK_CELLS = 4000


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    expected: Iterable[str] = (),
    content: bytes | None = None,
    **told: Any,
) -> Table:
    """Read a text file or an xlsx workbook, told apart by content. "-" is standard input.

    `expected` are headers that mark the header row, as fields do. With `content`, the file's
    bytes, `path` is only its name. The other keywords are those of `Table.told`.
    """
    name = os.fspath(path)
    score = partial(count_fields, expected=(*(told.get("columns") or {}).values(), *expected))
    found = _read_sheet(name, _read(name) if content is None else content, sheet, encoding, score)
    start = list(islice(found.rows, HEADER_SEARCH_ROWS))
    if not start:
        where = f", or at least its sheet {found.title!r} is" if found.other_titles else ""
        raise FileFormatError(name, f"is empty{where}; it needs a header and a row for each case")
    check_size(name, columns=max(len(row) for _, row in start))
    header = find_header(name, [row for _, row in start], score)
    origin = _origin(start[header.named][0], found)

    body = _Body(name, header.names, [row for _, row in start[header.first : header.stop]], found)
    body.notes += (", ".join(filter(None, map(text_of, row))) for _, row in start[: header.first])
    lines, cells = body.read(chain(start[header.stop :], found.rows), score)
    if not len(lines):
        raise FileFormatError(name, f"has a header but no rows; add a row for each case. {origin}")
    titled = enumerate(zip_longest(header.names, cells), 1)
    kept = [(t or f"column {n}", own) for n, (t, own) in titled if t or any(map(text_of, own))]
    return Table(
        [title for title, _ in kept],
        [column for _, column in kept],
        lines,
        delimiter=found.delimiter or ",",
        byte_order_mark=not found.plain_utf8,
        errors=body.errors,
        warnings=found.warnings,
        notes=body.notes,
        origin=origin,
        name=os.path.basename(name),
    ).told(**told)


def _read(name: str) -> bytes:
    try:
        if name == "-":
            return sys.stdin.buffer.read(MAX_BYTES + 1)
        with open(name, "rb") as file:
            check_size(name, size=os.fstat(file.fileno()).st_size)
            # A pipe has no size, and may have no end.
            return b"".join(islice(iter(partial(file.read, 10**7), b""), MAX_BYTES // 10**7 + 1))
    except OSError as error:
        raise InputError(name, f"cannot be read as a table: {error.strerror}") from error


def _read_sheet(
    name: str, data: bytes, sheet: str | None, encoding: str | None, score: Score
) -> Sheet:
    check_size(name, size=len(data))
    if data.startswith(_OLD_OFFICE):
        raise FileFormatError(name, "is an old or locked Excel file; save it as plain xlsx or CSV")
    if data.startswith(_ZIP):
        return read_workbook(name, data, sheet, score)
    if sheet is not None:
        raise InputError("sheet", f"{name} is not a workbook; leave --sheet out")
    return read_delimited(name, data, encoding, score)


def _origin(line: int, found: Sheet) -> str:
    where = f"The header was taken from line {line}"
    where += f" of the sheet {found.title!r}" if found.title else ""
    others = ", ".join(map(repr, found.other_titles[:8]))
    return f"{where}; to read another sheet ({others}), give --sheet" if others else where


class _Body:
    """The rows under a header, as columns."""

    def __init__(self, name: str, names: list[str], header: list[list[Any]], sheet: Sheet) -> None:
        self._name, self._names, self._sheet = name, names, sheet
        self._header = [_filled(row) for row in header]
        self.errors: dict[int, InputError] = {}
        self.notes: list[str] = []
        self._other_table: InputError | None = None

    def read(self, rows: Rows, score: Score) -> tuple[Any, list[Any]]:
        """Each row's line in the file, and each column's cells."""
        blocks: list[tuple[int, list[Any]]] = []
        lines, widths, count, widest = [], [], 0, len(self._names)
        cases = self._cases(rows, score)
        while block := list(islice(cases, max(100, _BLOCK_CELLS // widest))):
            lines.append(np.array([line for line, _ in block]))
            widths.append(np.array([len(row) for _, row in block]))
            count, widest = count + len(block), max(widest, int(widths[-1].max()))
            check_size(self._name, rows=count, columns=widest)
            cells = zip_longest(*(row for _, row in block), fillvalue=self._nothing)
            blocks.append((len(block), list(map(self._packed, cells))))
        if not blocks:
            return [], []
        columns = []
        for _ in range(widest):
            parts = [own.pop(0) if own else self._packed([self._nothing] * n) for n, own in blocks]
            columns.append(np.concatenate(parts) if self._sheet.delimiter else [*chain(*parts)])
        if self._sheet.delimiter:
            self._warn_of_uneven_rows(np.concatenate(widths), np.concatenate(lines))
        return np.concatenate(lines), columns

    @property
    def _nothing(self) -> str | None:
        return "" if self._sheet.delimiter else None

    def _packed(self, cells: Sequence[Any]) -> Any:
        """An array of text takes a quarter of the memory that a list of it does."""
        return np.array(cells, dtype=np.dtypes.StringDType()) if self._sheet.delimiter else cells

    def _cases(self, rows: Rows, score: Score) -> Rows:
        """The rows that are no note, rule or repeat of the header. Their errors are recorded."""
        index, width, numeric = 0, len(self._names), 0
        for line, row in rows:
            # The column that held a number last time is the quick way to tell a row of data.
            cell = row[numeric] if numeric < len(row) else ""
            if not (cell[:1].isdigit() if type(cell) is str else cell):
                if self._is_not_a_case(line, row, score):
                    continue
                numeric = next((i for i, c in enumerate(row) if text_of(c)[:1].isdigit()), 0)
            error = self._other_table
            if type(row[0]) is str and _SUMMARY.fullmatch(row[0]):
                # A row of totals has numbers in the right columns, and would pass for a cylinder.
                message = f"{row[0].strip()!r} is a summary, not a cylinder; delete it"
                error = InputError("row", message)
            if len(row) != width and self._sheet.delimiter:
                error = self._displaced(row) or error
            if error:
                self.errors[index] = error
            index += 1
            yield line, row

    def _is_not_a_case(self, line: int, row: list[Any], score: Score) -> bool:
        cells = _filled(row)
        text = (" " if self._sheet.delimiter == " " else ", ").join(cells)
        lone = len(cells) == 1 or self._sheet.delimiter == " " or not has_number(row)
        marked = len(cells) == 1 or not text.startswith("#") or not has_number(row)
        if lone and marked and (_FOOTNOTE.match(text) or mentions_units(text)):
            self.notes += [text] * (len(self.notes) < HEADER_SEARCH_ROWS)
            return True
        if cells in self._header or not "".join(cells).strip("-–—=:_ "):
            return True
        if not has_number(row) and (score(row) > 1 or (is_row_of_units(row) and len(cells) > 1)):
            self._other_table = self._other_table or InputError(
                "row", f"line {line} starts other headers or units; give each table its own file"
            )
        return False

    def _displaced(self, row: list[str]) -> InputError | None:
        """An unquoted comma shifts the cells after it, and so does a blank among spaces."""
        counts = f"has {len(row)} cells under a header of {len(self._names)}"
        if self._sheet.delimiter == " ":
            fix = "write - in an empty cell, and part the columns by two spaces or more"
        elif "".join(row[len(self._names) :]).strip():
            fix = "quote any cell that holds the delimiter, or name every column"
        else:
            return None
        return InputError("row", f"{counts}; {fix}")

    def _warn_of_uneven_rows(self, widths: np.ndarray, lines: np.ndarray) -> None:
        """A row that lost or gained a delimiter may still fit, with its cells in wrong columns."""
        width = len(self._names)
        uneven = (widths != width) & (widths != max(width, np.bincount(widths).argmax()))
        uneven[list(self.errors)] = False
        if uneven.any():
            where = ", ".join(map(str, lines[uneven][:6])) + " and more" * int(uneven.sum() > 6)
            self._sheet.warnings.append(
                f"line {where}: the count of cells is not the header's; "
                "check that none is displaced"
            )


def _filled(row: list[Any]) -> list[str]:
    return [text for text in map(text_of, row) if text]
