"""An xlsx workbook of one sheet, in which text stays text even if it looks like a formula."""

import io
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from cylcap.tables.numerals import Formatted
from cylcap.tables.table import Table, is_numeric
from cylcap.tables.writing.cells import TypedColumn, plain_cells, row_blocks

# XML cannot hold most control characters.
_CONTROL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_workbook(path: Path, table: Table, headers: list[str], added: list[Any]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "A2"
    for number, header in enumerate(headers, 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(11, len(header) + 3)

    def stored(value: Any) -> Any:
        if isinstance(value, Formatted):
            cell = WriteOnlyCell(sheet, float(value))
            cell.number_format = value.number_format
        elif isinstance(value, str) and value:
            cell = WriteOnlyCell(sheet, _CONTROL.sub(" ", value))
            cell.data_type = "s"
        else:
            return value
        return cell

    titles = [stored(header or " ") for header in headers]
    for title in titles:
        title.font = Font(bold=True)
    own = [TypedColumn(table, index) for index in range(len(table.headers))]
    try:
        sheet.append(titles)
        for rows in row_blocks(len(table), len(headers)):
            cells = [plain_cells(b) if is_numeric(b) else b for b in (each[rows] for each in own)]
            for row in zip(*cells, *(plain_cells(column[rows]) for column in added), strict=True):
                sheet.append(list(map(stored, row)))
        book.save(content := io.BytesIO())
    finally:
        # Left open after a failure, openpyxl's streams print tracebacks as they are collected.
        for stream in (sheet._rows, sheet._writer):
            with suppress(Exception):
                stream.close()
    path.write_bytes(content.getbuffer())
