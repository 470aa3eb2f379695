"""A user's table: its cells as they were written, and their values on request."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import orjson

from cylcap.tables.headers import fold, is_any_unit, read_heading, readings, split_header
from cylcap.tables.limits import check_headers
from cylcap.tables.notes import noted_unit
from cylcap.tables.numerals import Formatted, decimal_marks, read_numeral
from surrogate.cylinder.units import Dimension, dimensions_of, is_unit, own_unit, unit_factor
from surrogate.errors import InputError, did_you_mean

# What people write for "not given". NaN and #N/A are faults upstream, and stay errors.
_BLANKS = frozenset({"", "-", "--", "–", "—", "n/a", "none"})
# Cells converted at once. A block with an odd cell is read one cell at a time.
_BLOCK = 2048


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in _BLANKS)


def is_numeric(cells: Any) -> bool:
    """Whether a column is an array of floats, with NaN for a blank."""
    return isinstance(cells, np.ndarray) and cells.dtype.kind == "f"


def as_list(cells: Any) -> list[Any]:
    return cells.tolist() if isinstance(cells, np.ndarray) else list(cells)


def units_by_dimension(units: str | None) -> dict[Dimension, str]:
    """Text such as "in,ksi", as a unit for each dimension that it has."""
    found: dict[Dimension, str] = {}
    for unit in filter(None, map(str.strip, (units or "").split(","))):
        dimensions = dimensions_of(unit) - {"ratio", "count"}
        if not dimensions or dimensions & found.keys():
            message = f"cannot use {unit!r}; give one unit for each quantity, as in in,ksi,kip"
            raise InputError("column_units", message)
        found |= dict.fromkeys(dimensions, unit)
    return found


class _Notation(NamedTuple):
    """How a column is read. `unit` is of a bare number, and `stated` if the column names it."""

    name: str
    dimension: Dimension
    unit: str
    factor: float
    stated: bool
    decimal: str | None
    proved: bool


@dataclass
class Table:
    headers: list[str]
    columns: list[Any]
    """Each a list of cells (text, numbers, dates or None), or an array of text or of floats."""
    lines: Sequence[int]
    """Where each row is in its file, counting from 1."""
    delimiter: str = ","
    byte_order_mark: bool = False
    """Whether a CSV made from it is likely bound for a program that needs the mark."""
    decimal: str | None = None
    """Like `chosen`, `ignored`, `column_units`, `axis` and `tension_positive`, set by `told`."""
    chosen: dict[str, str] = field(default_factory=dict)
    errors: dict[int, InputError] = field(default_factory=dict)
    """Rows that cannot be trusted whatever their cells say."""
    warnings: list[str] = field(default_factory=list)
    """About the table as a whole."""
    ignored: list[str] = field(default_factory=list)
    column_units: dict[Dimension, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """Its titles, comments and footnotes."""
    origin: str = ""
    """A sentence that says where the header was found."""
    name: str = ""
    """Of its file or frame. A table that a program made has none, and a blank in it is no slip."""
    flag_prefix: str = ""
    """What starts its flags, if it is a command's second table."""
    axis: str | None = None
    tension_positive: bool | None = None
    unit_read: dict[int, str] = field(default_factory=dict)
    """Column -> the unit that `numbers` last took its bare numbers to be in."""
    units: dict[int, str] = field(default_factory=dict)
    """Column -> its unit, where the user or its field settles that."""
    _marks: dict[int, set[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_headers(self.name or "table", self.headers)

    def told(
        self,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        ignore: Sequence[str] = (),
        column_units: str | None = None,
        axis: str | None = None,
        tension_positive: bool | None = None,
    ) -> "Table":
        """With what the user said of it.

        `decimal` is "." or ",". `columns` maps a field to its header, and `ignore` lists headers
        that give no field. `column_units`, such as "in,ksi", are for the columns that name no unit.
        `axis` is the member's, among those of its force components.
        """
        if axis not in (None, "x", "z"):
            raise InputError("axis", f"must be x or z, not {axis!r}")
        table = replace(self, decimal=decimal or self.decimal, axis=axis or self.axis)
        table.chosen = self.chosen | dict(columns or {})
        table.ignored = [*self.ignored, *([ignore] if isinstance(ignore, str) else ignore or ())]
        table.column_units = self.column_units | units_by_dimension(column_units)
        if tension_positive is not None:
            table.tension_positive = tension_positive
        return table

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, *names: str) -> int | None:
        """The first column with one of these names, in any case and with any unit."""
        return next(iter(self.find_all(*names)), None)

    def find_all(self, *names: str) -> list[int]:
        wanted = set(map(fold, names))
        folded = ({fold(name) for name, _ in readings(header)} for header in self.headers)
        return [index for index, own in enumerate(folded) if own & wanted]

    def label(self, column: int) -> str:
        """What names the column and no other: its header, or "OD #2" for the second of two."""
        header = self.headers[column]
        twins = self.headers.count(header) > 1
        return f"{header} #{self.headers[: column + 1].count(header)}" if twins else header

    def choose(self, label: str) -> int:
        """The column that a user names. A unit after the name becomes the column's own."""
        name, unit = split_header(label)
        column = self.labelled(label)
        # 'Wall ["]' finds "Wall" too, since folding drops its unit.
        if column is not None and (self.unit(column) or not is_unit(unit)):
            return column
        if (column := self.labelled(name) if unit else None) is None:
            hint = did_you_mean(label, self.headers)
            raise InputError("column", f"none is headed {label!r}; {hint}")
        own = self.unit(column)
        shared = dimensions_of(own) & dimensions_of(unit)
        if any(unit_factor("", own, each) != unit_factor("", unit, each) for each in shared):
            header = self.headers[column]
            raise InputError("column", f"{header!r} is not in {unit}; make the two agree")
        self.units[column] = unit
        return column

    def labelled(self, label: str) -> int | None:
        if label.strip() in self.headers and self.headers.count(label.strip()) == 1:
            return self.headers.index(label.strip())
        numbered = re.fullmatch(r"(.*?) ?#(\d+)", label.strip())
        name = numbered[1] if numbered else label.strip()
        for found in (
            [index for index, header in enumerate(self.headers) if header == name],
            [index for index, header in enumerate(self.headers) if fold(header) == fold(name)],
            self.find_all(name),
        ):
            if numbered and 0 < int(numbered[2]) <= len(found):
                return found[int(numbered[2]) - 1]
            if len(found) > 1 and not numbered:
                labels = " or ".join(repr(self.label(index)) for index in found[:4])
                raise InputError("column", f"several columns are headed {label!r}; write {labels}")
            if found and not numbered:
                return found[0]
        return None

    def unit(self, column: int) -> str:
        """The unit that the user gave for the column, or that its header names, if any."""
        heading = read_heading(self.headers[column])
        own = heading.unit if heading else split_header(self.headers[column])[1]
        return self.units.get(column, own)

    def blocks(self, column: int) -> Iterator[tuple[int, list[Any]]]:
        """A column's cells a few at a time, after the first one's row, to keep memory flat."""
        for start in range(0, len(self), _BLOCK):
            yield start, as_list(self.columns[column][start : start + _BLOCK])

    def distinct(self, column: int) -> tuple[list[str], np.ndarray]:
        """The texts that a column holds, with "" for nothing, and which one each row has."""
        known: dict[str, int] = {}
        which = np.empty(len(self), dtype=int)
        for start, block in self.blocks(column):
            texts = ("" if cell is None or cell != cell else str(cell) for cell in block)
            which[start : start + len(block)] = [known.setdefault(t, len(known)) for t in texts]
        return list(known), which

    def numbers(
        self,
        column: int,
        name: str,
        dimension: Dimension,
        warnings: list[str] | None = None,
        skip: Any = (),
    ) -> tuple[np.ndarray, dict[int, InputError]]:
        """A column in the project's units, NaN where blank or bad, and the bad rows' errors.

        A reading that could surprise is noted in `warnings`, by default the table's own. Text that
        is in `skip` is left as a blank.
        """
        warnings = self.warnings if warnings is None else warnings
        notation, cells = self._notation(column, name, dimension, warnings), self.columns[column]
        bare_is_clear = not np.isnan(notation.factor)
        if is_numeric(cells) and bare_is_clear:
            return cells if notation.factor == 1 else cells * notation.factor, {}
        values, errors = np.full(len(self), np.nan), {}
        in_thousands: list[tuple[str, float]] = []
        for start, block in self.blocks(column):
            if bare_is_clear and (plain := _plain_numbers(block, notation.decimal)) is not None:
                values[start : start + len(block)] = plain * notation.factor
                continue
            known: dict[Any, float | InputError] = dict.fromkeys(skip, np.nan)
            for row, cell in enumerate(block, start):
                if (value := known.get(cell) if isinstance(cell, str) else None) is None:
                    value = _read_cell(cell, notation, in_thousands)
                    known[cell if isinstance(cell, str) else None] = value
                if isinstance(value, InputError):
                    errors[row] = value
                else:
                    values[row] = value
        if in_thousands and not self.decimal:
            text, number = in_thousands[0]
            read_as = f"{text!r} in {self.headers[column]!r} is read as {number:g}"
            warnings.append(f"{read_as}; if that is wrong, give --decimal")
        return values, errors

    def _notation(
        self, column: int, name: str, dimension: Dimension, warnings: list[str]
    ) -> _Notation:
        header, unit = self.headers[column], self.unit(column)
        stated = bool(unit)
        if not stated:
            unit = self.column_units.get(dimension, "")
        if not unit:
            unit, warning = noted_unit(self.notes, dimension)
            warnings += [warning] if warning and warning not in warnings else []
        try:
            # Under feet and inches, a bare number could be either.
            factor = np.nan if fold(unit) == "ftin" else unit_factor(name, unit, dimension)
        except InputError as error:
            fix = f', or give the unit with --column "{name}={split_header(header)[0]} [UNIT]"'
            message = f"in the column {header!r}, {error.message}"
            raise InputError(name, message if is_any_unit(unit) else message + fix) from None
        # A cell that ends in a letter or a prime has its own unit, or is a grade.
        bare = any(str(cell).strip()[-1:].isdigit() for cell in next(self.blocks(column))[1])
        self.unit_read[column] = unit or own_unit(dimension) * bare
        return _Notation(name, dimension, unit, factor, stated, *self.decimal_mark(column))

    def decimal_mark(self, column: int | None = None) -> tuple[str | None, bool]:
        """A column's or the table's decimal mark (None if both are used), and if it is proved."""
        if self.decimal:
            return self.decimal, True
        if marks := (set() if column is None else self._marks_of(column)) or self._decimal_marks:
            return (next(iter(marks)) if len(marks) == 1 else None), True
        return ("," if self.delimiter == ";" else "."), False

    def _marks_of(self, column: int) -> set[str]:
        if column not in self._marks:
            blocks = () if is_numeric(self.columns[column]) else self.blocks(column)
            self._marks[column] = set().union(*(decimal_marks(cells) for _, cells in blocks))
        return self._marks[column]

    @cached_property
    def _decimal_marks(self) -> set[str]:
        # The fields speak first: another column's "3.1" may be a clause and not a number.
        every = range(len(self.headers))
        fields = [index for index in every if read_heading(self.headers[index])]
        return set().union(*map(self._marks_of, fields)) or set().union(*map(self._marks_of, every))


def _read_cell(
    cell: Any, notation: _Notation, in_thousands: list[tuple[str, float]]
) -> float | InputError:
    name, unit = notation.name, ""
    try:
        if isinstance(cell, Formatted):
            number, unit = cell.shown, cell.unit
            # A format is easily left over from another column, so it overrules no header.
            if notation.stated and unit_factor(name, unit, notation.dimension) != notation.factor:
                raise InputError(name, f"'{cell}' stands under {notation.unit}; make the two agree")
        elif isinstance(cell, Real) and not isinstance(cell, bool):
            number = float(cell)
        elif is_blank(cell):
            return np.nan
        elif isinstance(cell, str):
            mark = notation.decimal, notation.proved
            number, unit, thousands = read_numeral(name, cell, *mark, notation.unit)
            if thousands and not in_thousands:
                in_thousands.append((cell, number))
        else:
            kind = "date, as a spreadsheet makes of 3/8" if isinstance(cell, date) else None
            raise InputError(name, f"'{cell}' is a {kind or type(cell).__name__}, not a number")
        if not unit and np.isnan(notation.factor):
            raise InputError(name, f"'{cell}' may be feet or inches; write it as 20'-6\"")
        return number * (unit_factor(name, unit, notation.dimension) if unit else notation.factor)
    except InputError as error:
        return error.with_traceback(None)


def _plain_numbers(cells: list[Any], decimal: str | None) -> np.ndarray | None:
    """The quick way, for cells that are all empty, or numbers as JSON writes them."""
    try:
        text = "\n".join(cells).encode()
        if decimal is None or text.translate(None, b"0123456789eE+-\n " + decimal.encode()):
            return None
        text = text if all(cells) else "\n".join([cell or "null" for cell in cells]).encode()
        numbers = orjson.loads(b"[%s]" % text.replace(b",", b".").replace(b"\n", b","))
    except (TypeError, ValueError):
        return None
    return np.array(numbers, dtype=float) if len(numbers) == len(cells) else None
