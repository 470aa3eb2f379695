"""The sections to choose from: the standard ones, or a user's own."""

import csv
import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from cylcap.tables import Table, read_table
from cylcap.tables.table import is_blank
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError

CatalogueSource = str | os.PathLike[str] | Section | Iterable[str | Section] | None

# A name for part of the standard catalogue -> how its standards' names start.
SERIES = {
    "metric": ("EN", "AS/NZS"),
    "inch": ("ASTM",),
    "en10219": ("EN 10219",),
    "en10210": ("EN 10210",),
    "as1163": ("AS/NZS 1163",),
}
_SECTION_TEXT = re.compile(r"\s*(hss|flat)\s*:", re.I)
_NAME_HEADERS = ("stiffener", "section", "stringer")
_SIZE_HEADERS = {
    "depth": ("depth", "h", "height", "d"),
    "width": ("width", "b", "breadth"),
    "wall": ("wall", "t", "thickness", "wall thickness"),
}


def standard_sections(series: str | None = None) -> list[Section]:
    """The standard hollow sections, lightest first: all, or those of one series such as "inch"."""
    if not is_standard(series):
        raise InputError("series", f"must be one of {', '.join(SERIES)}, not {series!r}")
    return [Section(*sizes) for sizes in _rows(read_catalogue(series))]


def is_standard(source: CatalogueSource) -> bool:
    return source is None or (isinstance(source, str) and source.lower() in SERIES)


def read_catalogue(source: CatalogueSource) -> Section:
    """One Section of flat arrays, lightest first and with none twice."""
    try:
        sizes = np.concatenate([np.zeros((0, 3)), *map(_rows, _sections(source))])
    except InputError as error:
        if error.field != "stiffener":
            raise
        raise InputError("catalogue", error.message) from None
    if not sizes.size:
        raise InputError("catalogue", "is empty; list a section, such as hss:50x30x3")
    # Rounding takes the last bit off sizes that were in inches, so that their text is exact.
    sizes = np.unique(sizes.round(6), axis=0)
    return Section(*sizes[np.argsort(Section(*sizes.T).area, kind="stable")].T)


def standards_of(section: Section) -> str | None:
    """The standards that list one section, with its size in their own unit."""
    for text, standards, listed in _listed():
        if np.allclose(listed.dimensions, section.dimensions, rtol=1e-7):
            return f"{text.removeprefix('hss:')}, {standards}"
    return None


def _rows(section: Section) -> np.ndarray:
    return np.stack(np.broadcast_arrays(*section.dimensions), axis=-1).reshape(-1, 3)


def _sections(source: Any) -> list[Section]:
    if is_standard(source):
        starts = SERIES[source.lower()] if source else ("",)
        return [
            section
            for _, standards, section in _listed()
            if any(standard.startswith(starts) for standard in standards.split("; "))
        ]
    if isinstance(source, Section):
        return [source]
    if isinstance(source, str) and _SECTION_TEXT.match(source):
        return [Section.parse(text) for text in re.split("[,;]", source) if text.strip()]
    if isinstance(source, str | os.PathLike):
        return _read_file(os.fspath(source))
    if not isinstance(source, Iterable):
        raise InputError("catalogue", f"must be a list of sections or a table file, not {source!r}")
    return [Section.of(item) for item in source]


@cache
def _listed() -> list[tuple[str, str, Section]]:
    with (Path(__file__).parent / "data" / "sections.csv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    return [(text, standards, Section.parse(text)) for text, standards in rows]


def _read_file(path: str) -> list[Section]:
    if not os.path.exists(path):
        raise InputError(
            "catalogue",
            f"there is no file {path!r}; give a table, sections such as hss:50x30x3, "
            f"or one of {', '.join(SERIES)}",
        )
    headers = [*_NAME_HEADERS, *(name for names in _SIZE_HEADERS.values() for name in names)]
    table = read_table(path, columns={header: header for header in headers})
    columns = {size: table.find(*names) for size, names in _SIZE_HEADERS.items()}
    faults = dict(table.errors)
    if columns["depth"] is not None and columns["width"] is not None:
        entries = _sizes(table, columns, faults)
    else:
        entries = _names(table, path)
    sections = []
    for row, entry in enumerate(entries):
        try:
            if row in faults:
                raise faults[row]
            if entry is not None:
                sections.append(Section.parse(entry) if isinstance(entry, str) else Section(*entry))
        except InputError as error:
            # A section left out in silence might have been the best one.
            where = f"{path}, line {table.lines[row]}"
            raise InputError("catalogue", f"{where}: {error.message}") from None
    return sections


def _sizes(table: Table, columns: dict[str, int | None], faults: dict[int, InputError]) -> list:
    values = []
    for size, column in columns.items():
        if column is None:
            # Read as solid bars, hollow sections would pass for far stronger than they are.
            raise InputError("catalogue", f"has no {size} column; add one, with 0 for a flat bar")
        numbers, errors = table.numbers(column, size, "length")
        values.append(numbers)
        faults |= errors
    return list(zip(*values, strict=True))


def _names(table: Table, path: str) -> list[Any]:
    if _SECTION_TEXT.match(table.headers[0]):
        raise InputError("catalogue", f"{path} has no header; add a first line that says stiffener")
    column = table.find(*_NAME_HEADERS)
    if column is None:
        raise InputError(
            "catalogue", f"{path} needs a column named stiffener, or columns depth, width and wall"
        )
    unit = table.unit(column)
    return [
        None if is_blank(cell) else re.sub(r"(?<=\d)$", unit, str(cell).strip())
        for cell in table.columns[column]
    ]
