"""A table that arrives inside a request, read within the server's limits."""

import base64
import io
import zipfile
from collections.abc import Collection, Mapping
from typing import Any

from cylcap.tables import Table, read_table
from cylcap.tables.cases import Cases
from cylcap.tables.reading.sheet import text_of
from cylcap.tables.summary import understanding
from cylcap.tables.table import as_list
from cylcap.towers.reading.load_cases import LOAD_HEADERS
from cylcap.towers.reading.strake_table import STRAKE_HEADERS
from cylcap.web.keywords import DECIMAL_MARKS, READING
from cylcap.web.limits import Limits, RefusedError, refuse_over
from cylcap.web.schemas import TableRequest, Upload
from surrogate.errors import InputError

_EXPECTED = {"members": (), "strakes": STRAKE_HEADERS, "loads": LOAD_HEADERS}


def decoded(content: str) -> bytes:
    try:
        return base64.b64decode("".join(content.split()), validate=True)
    except ValueError:
        raise InputError("content", "must be the file's bytes in base64") from None


def read_upload(request: Upload, limits: Limits, expected: Collection[str] = ()) -> Table:
    """The file's name only appears in messages: nothing is read from the server's own disk.

    What the request says of the columns is not applied yet; that is `told_of_columns`.
    """
    content = decoded(request.content)
    if _unpacked_size(content) > limits.unpacked_bytes:
        message = f"unpacks to over the limit of {limits.unpacked_bytes} bytes; use cylcap check"
        raise RefusedError(413, "content", message)
    table = read_table(
        request.name,
        content=content,
        expected=(*expected, *request.columns.values()),
        sheet=request.sheet,
        encoding=request.encoding,
        decimal=DECIMAL_MARKS.get(request.decimal or ""),
    )
    refuse_over(limits.batch, len(table), "content", "rows")
    refuse_over(limits.table_columns, len(table.headers), "content", "columns")
    return table


def told_of_columns(request: Upload) -> dict[str, Any]:
    """The keywords of `Table.told`, which `cylcap.tower` takes too."""
    names = {"columns", "ignore", *READING} - {"sheet", "encoding", "decimal"}
    return {name: getattr(request, name) for name in names}


def cells_of(request: TableRequest, limits: Limits) -> dict[str, Any]:
    """The headers, as `columns` and `ignore` name them, and the first rows as text."""
    table = read_upload(request, limits, _EXPECTED[request.of])
    columns = [as_list(cells)[: request.rows] for cells in table.columns]
    return {
        "headers": [table.label(column) for column in range(len(columns))],
        "rows": [list(map(text_of, row)) for row in zip(*columns, strict=True)],
        "count": len(table),
    }


def how_it_was_read(cases: Cases, echo: Mapping[str, Any]) -> list[str]:
    """Which column became which field, what each grade gave, and which defaults were used."""
    parts = understanding(cases, echo)
    return [f"{name.capitalize()}: {'; '.join(texts)}." for name, texts in parts.items() if texts]


def _unpacked_size(content: bytes) -> int:
    """What a workbook declares, and no more is ever unpacked. Any other file is not packed."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return len(content)  # If it is a broken workbook, the reader says so.
