"""Which column of a tower's table, or of its loads, gives which field."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from cylcap.tables import Table, is_frame, read_table
from cylcap.tables.headers import Vocabulary, fold, split_header
from cylcap.tables.reading.sheet import text_of
from cylcap.tables.table import as_list, is_blank, units_by_dimension
from surrogate.cylinder.fields import Field
from surrogate.cylinder.units import own_unit
from surrogate.errors import InputError, did_you_mean

ENDS = ("bottom", "top")
ELEVATION = Field("upwards", "length", "any", aliases=("z", "elev", "EL", "level", "station"))
HEIGHT = Field("an elevation, or a strake's length", "length", "any", aliases=("h",))

# Without its punctuation this is "Dm", the mean diameter.
_D_IN_METRES = re.compile(r"[Dd][\W_]+m\W*")
_END_WORDS = {
    end: re.compile(rf"[(\[]?(?<![^\W_])(?:at )?(?:{words})(?![^\W_])[)\]]?", re.I)
    for end, words in zip(ENDS, ("bottom|bot|btm|base|lower|unten", "top|upper|oben"), strict=True)
}


def table_of(field: str, source: Any, expected: Collection[str], **reading: Any) -> Table:
    """A file's table, or that of a pandas frame or a mapping of header to cells."""
    if isinstance(source, Table):
        return source
    if not (is_frame(source) or isinstance(source, Mapping)):
        if not isinstance(source, str) and not hasattr(source, "__fspath__"):
            kind = type(source).__name__
            raise InputError(field, f"must be a file, a frame or a dict of columns, not a {kind}")
        return read_table(source, expected=expected, **reading)
    columns = [as_list(np.asarray(cells, dtype=object).ravel()) for _, cells in source.items()]
    if len({len(cells) for cells in columns}) != 1 or not columns[0]:
        raise InputError(field, "give columns of one length, with at least one row")
    return Table(
        [str(header) for header in source],
        columns,
        range(1, len(columns[0]) + 1),
        decimal=reading.get("decimal"),
        chosen=dict(reading.get("columns") or {}),
        ignored=list(reading.get("ignore") or ()),
        column_units=units_by_dimension(reading.get("column_units")),
    )


class Columns:
    """The columns of the `wanted` fields. One of a strake's ends is named as in "radius_top"."""

    def __init__(self, table: Table, extra: Mapping[str, Field], wanted: Collection[str]) -> None:
        for row, error in table.errors.items():
            raise InputError(f"line {table.lines[row]}", error.message)
        self.table, self._vocabulary = table, Vocabulary(extra)
        self.found: dict[str, int] = {}
        self._read: dict[int, str] = {}
        self._bare: list[str] = []
        for name, header in table.chosen.items():
            if name not in wanted:
                raise InputError("column", f"{name!r} is not a field; {did_you_mean(name, wanted)}")
            if header:
                self.found[name] = table.choose(header)
        self._settled = {*self.found.values(), *map(table.choose, table.ignored)}
        for column, header in enumerate(table.headers):
            field = next((each for each in self._names(header) if each in wanted), None)
            if field is None or column in self._settled or field in table.chosen:
                continue
            if field in self.found:
                both = f"{table.label(self.found[field])!r} and {table.label(column)!r}"
                raise InputError(field, f"both {both} give it; remove or rename one")
            self.found[field] = column

    def _names(self, header: str) -> list[str]:
        ends = [end for end, words in _END_WORDS.items() if words.search(header)]
        if len(ends) != 1:
            return self._fields(header)
        rest = _END_WORDS[ends[0]].sub(" ", header).strip(" _,-")
        # A bare "Top [m]" is an elevation.
        rest = rest if fold(split_header(rest)[0]) else f"z {rest}"
        return [f"{field}_{ends[0]}" for field in self._fields(rest)]

    def _fields(self, header: str) -> list[str]:
        if _D_IN_METRES.fullmatch(header):
            return ["diameter"]
        return [heading.field for heading in self._vocabulary.headings(header)]

    def __contains__(self, name: str) -> bool:
        return name in self.found

    def header(self, name: str) -> str:
        return self.table.label(self.found[name])

    def texts(self, name: str) -> list[str | None]:
        self._read[self.found[name]] = name
        cells = as_list(self.table.columns[self.found[name]])
        return [None if is_blank(cell) or cell != cell else text_of(cell) for cell in cells]

    def numbers(self, name: str, blanks: bool = False, skip: Collection[str] = ()) -> np.ndarray:
        """A column in working units. With `blanks` an empty cell is NaN, and otherwise an error."""
        table, column = self.table, self.found[name]
        dimension = self._vocabulary.fields[re.sub("_(bottom|top)$", "", name)].dimension
        assert dimension is not None
        values, errors = table.numbers(column, name, dimension, skip=skip)
        for row in np.flatnonzero(np.isinf(values) if blanks else ~np.isfinite(values)).tolist():
            errors.setdefault(row, InputError(name, "needs a finite number"))
        if errors:
            where = f"line {table.lines[min(errors)]}, column {self.header(name)!r}"
            raise InputError(name, f"{where}: {errors[min(errors)].message}")
        stated = table.unit(column) or dimension in table.column_units or dimension == "ratio"
        cells = (text_of(cell) for cell in as_list(table.columns[column]))
        if not stated and column not in self._read and any(c[-1:].isdigit() for c in cells):
            unit = table.unit_read.get(column, own_unit(dimension))
            self._bare += [f"{self.header(name)!r} in {unit}"] * bool(np.isfinite(values).any())
        self._read[column] = name
        return values

    @property
    def unused(self) -> list[str]:
        """The headers that were neither read nor ignored."""
        others = set(range(len(self.table.headers))) - self._read.keys() - self._settled
        return [self.table.label(column) for column in sorted(others)]

    @property
    def note(self) -> str:
        """Which column gave which field."""
        return ", ".join(f"{name} from {self.table.label(c)!r}" for c, name in self._read.items())

    @property
    def warnings(self) -> list[str]:
        bare = f"columns that name no unit are read so: {', '.join(self._bare)}"
        return [*self.table.warnings, *([bare] if self._bare else [])]
