"""The sections to choose from: the standard ones, or a user's own."""

import csv
import itertools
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
    "flat": (),
}
# Round sizes that stockists commonly hold, in mm. A bar is 4 to 14 times as deep as it is thick.
_FLAT_DEPTHS = (*range(20, 50, 5), *range(50, 170, 10), 180, 200, 220, 250, 300)
_FLAT_WIDTHS = (3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40)
_SECTION_TEXT = re.compile(r"\s*(hss|flat|angle|tee)\s*:", re.I)
_NAME_HEADERS = ("stiffener", "section", "stringer", "ring")
_SIZE_HEADERS = {
    "depth": ("depth", "h", "height", "d"),
    "width": ("width", "b", "breadth"),
    "wall": ("wall", "t", "thickness", "wall thickness"),
}


def standard_sections(series: str | None = None) -> list[Section]:
    """The standard hollow sections, lightest first, or one series such as "inch" or "flat"."""
    if not is_standard(series):
        raise InputError("series", f"must be one of {', '.join(SERIES)}, not {series!r}")
    return [Section(*sizes) for sizes in _rows(read_catalogue(series))]


def is_standard(source: CatalogueSource) -> bool:
    return source is None or (isinstance(source, str) and source.lower() in SERIES)


def read_catalogue(source: CatalogueSource, with_flat_bars: bool = False) -> Section:
    """One Section of flat arrays, lightest first and with none twice. The default catalogue has the
    hollow sections, and may have flat bars too."""
    try:
        sections = _sections(source) + _sections("flat") * (with_flat_bars and source is None)
        sizes = np.concatenate([np.zeros((0, 5)), *map(_rows, sections)])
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
        if np.allclose(listed.numbers, section.numbers, rtol=1e-7):
            return f"{text.removeprefix('hss:')}, {standards}"
    return None


def efficient(sections: Section, among: np.ndarray, most: int) -> np.ndarray:
    """Positions of those that no lighter one matches in both bending and torsion. If there are more
    than `most`, they are thinned evenly."""
    own = np.flatnonzero(among)
    bending, torsion = sections.face_moment[own], sections.torsion_constant[own]
    matched = (bending[:, None] >= bending) & (torsion[:, None] >= torsion)
    own = own[~np.triu(matched, 1).any(axis=0)]
    return own[np.linspace(0, len(own) - 1, min(len(own), most)).round().astype(int)]


def left_out(sections: Section, which: np.ndarray, why: str) -> list[str]:
    """A warning that names them, if there are any."""
    names = sections.describe()[which].tolist()
    more = f" and {len(names) - 5} more" * (len(names) > 5)
    return [f"catalogue: {why}, and so not tried: {', '.join(names[:5])}{more}"] * bool(names)


def _rows(section: Section) -> np.ndarray:
    return np.stack(np.broadcast_arrays(*section.numbers), axis=-1).reshape(-1, 5)


def _sections(source: Any) -> list[Section]:
    if is_standard(source) and str(source).lower() == "flat":
        sizes = itertools.product(_FLAT_DEPTHS, _FLAT_WIDTHS)
        return [Section(depth, width) for depth, width in sizes if 4 <= depth / width <= 14]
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
