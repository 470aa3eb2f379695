"""Reading and writing xlsx workbooks."""

import io
import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from cylcap.tables.delimited import HEADER_SEARCH_ROWS, Score, Sheet
from surrogate.errors import FileFormatError, InputError, did_you_mean

MAX_ROWS = 1_048_576


def read_workbook(name: str, data: bytes, title: str | None, score: Score) -> Sheet:
    """The sheet with this title, or else the first visible one with the best header."""
    values, formulas = _open(name, data, data_only=True), _open(name, data, data_only=False)
    sheets = {sheet.title: sheet for sheet in values.worksheets}
    notes = []
    if title is not None:
        titles = [other for other in sheets if other.casefold() == title.casefold()]
        if not titles:
            raise InputError("sheet", f"{name} has no {title!r}; {did_you_mean(title, sheets)}")
    else:
        scores = {
            sheet.title: max(
                map(score, sheet.iter_rows(max_row=HEADER_SEARCH_ROWS, values_only=True)), default=0
            )
            for sheet in sheets.values()
            if sheet.sheet_state == "visible"
        }
        if not scores:
            raise FileFormatError(name, "has no visible sheet; name one with --sheet")
        best = max(scores, key=scores.__getitem__)
        titles = [best, *(other for other in scores if other != best and scores[other] > 1)]
        if titles[1:]:
            others = ", ".join(map(repr, titles[1:]))
            notes.append(f"the sheet {best!r} is read, and not {others}; choose with --sheet")
    rows = _cells(sheets[titles[0]], formulas[titles[0]])
    lines = [line for line, row in enumerate(rows, 1) if any(_is_filled(cell) for cell in row)]
    return Sheet([rows[line - 1] for line in lines], lines, notes)


def _is_filled(cell: Any) -> bool:
    return cell is not None and bool(str(cell).strip())


def _open(name: str, data: bytes, data_only: bool) -> Any:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of styles and extensions, which do not matter here.
            return load_workbook(io.BytesIO(data), data_only=data_only, keep_links=False)
    except Exception as error:  # A damaged archive fails in as many ways as it has parts.
        raise FileFormatError(name, "is damaged or not xlsx; save it as xlsx or CSV") from error


def _cells(values: Any, formulas: Any) -> list[list[Any]]:
    """Neither a merged cell nor a formula never calculated may pass as blank and get a default."""
    rows = [
        [
            str(formula)
            if cell.value is None and cell.data_type == "n" and formula is not None
            else cell.value
            for cell, formula in zip(cells, sources, strict=False)
        ]
        for cells, sources in zip(
            values.iter_rows(),
            formulas.iter_rows(max_row=values.max_row, max_col=values.max_column, values_only=True),
            strict=False,
        )
    ]
    for merged in values.merged_cells.ranges:
        column = merged.min_col - 1
        for row in rows[merged.min_row : merged.max_row]:
            row[column] = rows[merged.min_row - 1][column]
    return rows


def write_workbook(path: Path, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """One sheet, in which text stays text even if it looks like a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "A2"
    for number, header in enumerate(headers, 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(11, len(header) + 3)

    def text(value: str) -> Any:
        # XML cannot hold most control characters.
        cell = WriteOnlyCell(sheet, re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", value))
        cell.data_type = "s"
        return cell

    titles = [text(header) for header in headers]
    for title in titles:
        title.font = Font(bold=True)
    sheet.append(titles)
    for row in rows:
        sheet.append([text(cell) if isinstance(cell, str) and cell else cell for cell in row])
    book.save(path)
