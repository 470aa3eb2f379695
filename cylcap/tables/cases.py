"""From a Table to Cylinders: rows that are described alike become one array-valued Cylinder."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cylcap.tables.headers import Vocabulary
from cylcap.tables.matching.account import Account
from cylcap.tables.matching.columns import STRENGTHENING, Columns, Errors
from cylcap.tables.matching.evidence import differs
from cylcap.tables.matching.missing import check_required
from cylcap.tables.matching.sizes import Sizes, Warning, settle_diameter
from cylcap.tables.options import option_value
from cylcap.tables.steel import Steel
from cylcap.tables.table import Table
from surrogate.cylinder.checks import check_values
from surrogate.cylinder.fields import (
    FIELDS,
    SIZES,
    STIFFENER_FIELDS,
    Field,
    overlay,
    read_field,
    rivals,
)
from surrogate.cylinder.grades import read_grade
from surrogate.cylinder.loads import LOADS
from surrogate.cylinder.sections import Section
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError


class Cases:
    """The fields of every row, from its cells or else from the `flags`.

    `extra` declares fields that are no cylinder's: the loads of a design check, and options.
    """

    def __init__(
        self, table: Table, flags: Mapping[str, Any], extra: Mapping[str, Field] | None = None
    ) -> None:
        self.table, self.extra = table, dict(extra or {})
        vocabulary = Vocabulary(extra)
        self._known = vocabulary.fields
        self.flags = {name: self._read_flag(name, value) for name, value in flags.items()}
        check_values({name: flag for name, flag in self.flags.items() if name not in self.extra})
        self._match = match = Columns(table, vocabulary, self.flags)
        settle_diameter(match)
        check_required(match)
        self.columns = match.found
        """Field -> the index of its column."""
        self.warnings = match.warnings
        """About how the table was understood, and so about every row."""
        self.notes = [match.forces.note] * bool(match.forces.parts)
        self.values: dict[str, np.ndarray] = {}
        """NaN where blank. A choice is held as its index, and a section as three dimensions."""
        self.steel, self._choices = Steel(match), dict[str, list[Any]]()
        errors = {}
        for name in (name for name in self.columns if name != "grade"):
            self.values[name], errors[name] = self._read_column(name)
        sizes = Sizes(match, self.values, errors)
        self.row_warnings: list[Warning] = [
            *sizes.warnings,
            *self.steel.take_grade_column(self.values, errors, sizes.section.wall),
            *self._easily_misread(),
        ]
        self.errors = dict(table.errors)
        for own in errors.values():
            self.errors = own | self.errors
        used = {name: self._of_every_row(name) for name in {*self.values, *self.flags}}
        loads = [n for n, f in self.extra.items() if f.dimension in ("force", "moment", "stress")]
        account = Account(match, used | {"bends": self._bends().all()}, verdict=bool(loads))
        self.column_account = account.entries
        self.warnings += account.warnings
        self.withheld: list[Warning] = [
            *((reason, True) for reason in account.withheld),
            *self._idle_flags(),
            *self._missing_loads(loads, used),
        ]
        """Why there can be no pass, with the rows of each reason."""

    def alike(self) -> Iterator[np.ndarray]:
        """Sets of good rows with the same fields, choices and steel, all or none stiffened."""
        key = np.zeros(len(self.table), dtype=np.int64)
        for name in self.values:
            kinds = self._filled(name).astype(np.int64)
            if name in self._choices:
                kinds += np.nan_to_num(self.values[name]).astype(np.int64)
            elif name == "stiffeners":
                kinds += self.values[name] > 0
            elif name in self.steel.codes:
                kinds += self.steel.codes[name] + 1
            if key.max() > 2**40:
                key = np.unique(key, return_inverse=True)[1]
            key = (kinds.max() + 1) * key + kinds
        key[list(self.errors)] = -1
        order = np.argsort(key, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(key[order])) + 1):
            if rows.size and key[rows[0]] >= 0:
                yield rows

    def fields(self, rows: np.ndarray) -> dict[str, Any]:
        """Keywords for the Cylinder of rows that are alike, and their `extra` fields."""
        own: dict[str, Any] = {}
        for name, values in self.values.items():
            if np.isnan(values[rows[0]]).any():
                continue
            if choices := self._choices.get(name):
                own[name] = choices[int(values[rows[0]])]
            elif name == "stiffener":
                own[name] = Section(*values[rows].T)
            else:
                own[name] = self.steel.grade_of(name, rows[0]) or values[rows]
        flags = self.flags
        if "stiffeners" in self.values and "stiffeners" not in own | flags:
            # Those flags are for the stiffened rows.
            flags = {name: flag for name, flag in flags.items() if name not in STIFFENER_FIELDS}
        fields = overlay(flags, own)
        for name in fields.keys() & {"length", *(n for n, f in self.extra.items() if f.dimension)}:
            fields[name] = np.broadcast_to(fields[name], rows.shape)
        return fields

    def lacks(self, *names: str) -> np.ndarray:
        """The rows to which neither a cell nor a flag gives any of these fields."""
        lacking = np.full(len(self.table), not self.flags.keys() & set(names))
        for name in self.values.keys() & set(names):
            lacking &= ~self._filled(name)
        return lacking

    def _read_flag(self, name: str, value: Any) -> Any:
        if name not in self.extra:
            return read_field(name, value)
        if (dimension := self.extra[name].dimension) is None:
            return option_value(name, self.extra[name], str(value), "")
        number = to_number(name, value, dimension)
        if not np.isfinite(number).all():
            raise InputError(name, f"must be a finite number, not {value}")
        return number

    def _read_column(self, name: str) -> tuple[np.ndarray, Errors]:
        if self._known[name].dimension is None:
            return self._texts(name)
        return self.steel.read(name) if self._known[name].graded_at else self._match.numbers(name)

    def _filled(self, name: str) -> np.ndarray:
        values = self.values[name]
        return ~np.isnan(values if values.ndim == 1 else values[:, 0])

    def _of_every_row(self, name: str) -> Any:
        """A numeric field's values, with the flag in the blanks. NaN for any other field."""
        if not self._known[name].dimension:
            return np.nan
        flag = self.flags.get(name, np.nan)
        if isinstance(flag, str):
            flag = read_grade(name, flag).stresses[0]
        return (
            np.where(self._filled(name), self.values[name], flag) if name in self.values else flag
        )

    def _bends(self) -> np.ndarray:
        default = LOADS[str(self.flags.get("load", FIELDS["load"].default))].bends
        if "load" not in self.values:
            return np.full(len(self.table), default)
        bending = [index for index, name in enumerate(self._choices["load"]) if LOADS[name].bends]
        return np.where(self._filled("load"), np.isin(self.values["load"], bending), default)

    def _texts(self, name: str) -> tuple[np.ndarray, Errors]:
        texts, which = self._match.texts(name)
        values = np.full((len(texts), 3) if name == "stiffener" else len(texts), np.nan)
        choices, faults = dict[Any, int](), {}
        for index, text in ((index, text) for index, text in enumerate(texts) if text):
            try:
                value = self._match.value_of(name, text)
                values[index] = (
                    value.dimensions
                    if name == "stiffener"
                    else choices.setdefault(value, len(choices))
                )
            except InputError as error:
                faults[index] = error
        if name != "stiffener":
            self._choices[name] = list(choices)
        if faults and np.isnan(values).all():
            fix = f"; if that column is something else, add --column {name}="
            faults = {index: InputError(name, e.message + fix) for index, e in faults.items()}
        bad = np.flatnonzero(np.isin(which, list(faults))).tolist()
        return values[which], {row: faults[which[row]] for row in bad}

    def _easily_misread(self) -> Iterator[Warning]:
        """Values that are used as they stand, though other programs mean another thing by them."""
        headers = {name: repr(self.table.headers[column]) for name, column in self.columns.items()}
        if "axial_force" in self.values and self._match.forces.tension_positive is None:
            yield (
                f"a negative force in {headers['axial_force']} is read as tension; if your program "
                "writes compression as negative, give --tension-positive",
                self.values["axial_force"] < 0,
            )
        if "buckling_length" in self.values and "length" not in self.table.chosen:
            longer = self.values["buckling_length"] > 1.001 * self._of_every_row("length")
            label = self.table.label(self.columns["buckling_length"])
            yield (
                f"the column {headers['buckling_length']} is used for column buckling alone, and "
                f"the shell is held circular at {headers.get('length', '--length')}; if nothing "
                f'holds it so there, pass --column "length={label}"',
                longer & (self._bends() | ("buckling_length" not in self.table.chosen)),
            )

    def _missing_loads(self, loads: list[str], used: dict[str, Any]) -> Iterator[Warning]:
        if loads and not any(np.any(np.nan_to_num(used.get(name, 0))) for name in loads):
            yield "no load is given; add a column or a flag such as moment or axial_force", True
        for name in (name for name in loads if name in self.values and self.table.name):
            parts = self._match.forces.parts.get(name) or [self.columns[name]]
            cell = " or ".join(map(self._match.quoted, parts))
            yield (
                f"the cell under {cell} is blank; write 0 if there is no such load",
                self.lacks(name),
            )

    def _idle_flags(self) -> Iterator[Warning]:
        """A flag that no row takes is warned of. A row that it would have weakened cannot pass."""
        for name, flag in self.flags.items():
            others = [other for other in (name, *rivals(name)) if other in self.values]
            if name in ("thickness", "d_over_t") and not self.values.keys() & set(SIZES):
                others = [other for other in others if other == name]  # The two fix the section.
            if not others or not np.any([self._filled(other) for other in others], axis=0).all():
                continue
            column = self.columns.get(others[0], self.columns.get("grade"))
            text = (
                f"--{name.replace('_', '-')} is not used, since every row has its own {others[0]}"
            )
            text += (
                ""
                if column is None
                else f"; leave it out, or pass {self._match.leaving_out(column)}"
            )
            self.warnings.append(text)
            if name in self._choices:
                yield (
                    text,
                    np.array([own != flag for own in self._choices[name]])[
                        self.values[name].astype(int)
                    ],
                )
            elif name in self.values and self._known[name].dimension:
                own = self.values[name]
                flag = read_grade(name, flag).stresses[0] if isinstance(flag, str) else flag
                yield (
                    text,
                    differs(flag, own)
                    & (flag < own if name in STRENGTHENING else abs(flag) > abs(own)),
                )
