"""From a Table to Cylinders: rows that are described alike become one array-valued Cylinder."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cylcap.tables.headers import Vocabulary
from cylcap.tables.matching.account import Account
from cylcap.tables.matching.columns import Columns, is_worse
from cylcap.tables.matching.missing import check_required
from cylcap.tables.matching.sizes import Warning, reduce_section, settle_diameter
from cylcap.tables.matching.symbols import OUTSIDE
from cylcap.tables.options import option_value
from cylcap.tables.table import Table
from surrogate.cylinder.checks import check_values
from surrogate.cylinder.fields import FIELDS, SECTION_FIELDS, Field, overlay, read_field, rivals
from surrogate.cylinder.grades import read_grade
from surrogate.cylinder.loads import LOADS
from surrogate.cylinder.sections import Section
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

# Each of these is 0 in a row that lacks the feature.
_FEATURES = {"stiffeners", "rings", "cutout_width"}


class Cases:
    """The fields of every row, from its cells or else from the `flags`.

    `extra` declares fields that are no cylinder's: the loads of a design check, and options.
    """

    def __init__(
        self, table: Table, flags: Mapping[str, Any], extra: Mapping[str, Field] | None = None
    ) -> None:
        self.table, self.extra = table, dict(extra or {})
        self.flags = {name: self._read_flag(name, value) for name, value in flags.items()}
        check_values({name: flag for name, flag in self.flags.items() if name not in self.extra})
        self._match = match = Columns(table, Vocabulary(extra), self.flags)
        settle_diameter(match)
        check_required(match)
        self.columns, self.warnings = match.found, match.warnings
        """Field -> the index of its column; and what concerns every row."""
        self.notes = match.forces.notes
        names = dict.fromkeys("fy" if name == "grade" else name for name in match.found)
        self._cells = {name: match.cells(name) for name in names}
        self.row_warnings = [*reduce_section(match, self._cells), *self._easily_misread()]
        self.errors = dict(table.errors)
        for cells in self._cells.values():
            self.errors = cells.errors | self.errors
        used = {name: self._numbers(name) for name in {*self._cells, *self.flags}}
        loads = [n for n, f in self.extra.items() if f.dimension in ("force", "moment", "stress")]
        account = Account(match, used | {"bends": self._bends()}, verdict=bool(loads))
        self.column_account = account.entries
        self.warnings += account.warnings
        self.withheld: list[Warning] = [(reason, True) for reason in account.withheld]
        """Why there can be no pass, with the rows of each reason."""
        self.withheld += self._idle_flags()
        if loads and not any(np.any(np.nan_to_num(used.get(name, 0))) for name in loads):
            self.withheld.append(("no load is given; add a column or a flag for one", True))
        for name in self._cells.keys() & loads if table.name else ():
            text = f"the cell under {match.headers_of(name)} is blank; write 0 if there is no load"
            self.withheld.append((text, self.lacks(name)))

    def alike(self) -> Iterator[np.ndarray]:
        """Sets of good rows with the same fields, choices and steel, all or none stiffened."""
        key = np.zeros(len(self.table), dtype=np.int64)
        for name, cells in self._cells.items():
            kinds = cells.filled + (cells.which + 1) * (name not in SECTION_FIELDS)
            kinds += cells.numbers > 0 if name in _FEATURES else 0
            key = np.unique(key, return_inverse=True)[1] if key.max() > 2**40 else key
            key = (kinds.max() + 1) * key + kinds
        key[list(self.errors)] = -1
        order = np.argsort(key, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(key[order])) + 1):
            if rows.size and key[rows[0]] >= 0:
                yield rows

    def fields(self, rows: np.ndarray) -> dict[str, Any]:
        """Keywords for the Cylinder of rows that are alike, and their `extra` fields."""
        own: dict[str, Any] = {}
        for name, (numbers, which, choices, _) in self._cells.items():
            if name in SECTION_FIELDS and which[rows[0]] >= 0:
                own[name] = Section(*np.array([choices[i].numbers for i in which[rows]]).T)
            elif which[rows[0]] >= 0:
                own[name] = choices[which[rows[0]]]
            elif not np.isnan(numbers[rows[0]]):
                own[name] = numbers[rows]
        # The flags of stiffeners, rings and an opening are for the rows that have some.
        absent = self._cells.keys() & _FEATURES - {*own, *self.flags}
        idle = {name for name, field in FIELDS.items() if absent & set(field.needs)}
        flags = {name: flag for name, flag in self.flags.items() if name not in idle}
        fields = overlay(flags, own)
        for name in fields.keys() & {"length", *(n for n, f in self.extra.items() if f.dimension)}:
            fields[name] = np.broadcast_to(fields[name], rows.shape)
        return fields

    def lacks(self, *names: str) -> np.ndarray:
        """The rows to which neither a cell nor a flag gives any of these fields."""
        return ~self._filled(*names) & (not self.flags.keys() & set(names))

    def _filled(self, *names: str) -> np.ndarray:
        own = (self._cells[name].filled for name in names if name in self._cells)
        return np.logical_or.reduce([np.zeros(len(self.table), bool), *own])

    def _read_flag(self, name: str, value: Any) -> Any:
        if name not in self.extra:
            return read_field(name, value)
        if (dimension := self.extra[name].dimension) is None:
            return option_value(name, self.extra[name], str(value), "")
        if not np.isfinite(number := to_number(name, value, dimension)).all():
            raise InputError(name, f"must be a finite number, not {value}")
        return number

    def _flag_number(self, name: str) -> Any:
        numeric = self._match.vocabulary.fields[name].dimension
        flag = self.flags.get(name, np.nan) if numeric else np.nan
        return read_grade(name, flag).stresses[0] if isinstance(flag, str) else flag

    def _numbers(self, name: str) -> Any:
        """A field's numbers, with the flag in the blanks. A grade counts as its nominal stress."""
        if name not in self._cells:
            return self._flag_number(name)
        return np.where(self._filled(name), self._cells[name].numbers, self._flag_number(name))

    def _bends(self) -> bool:
        own = self._cells["load"].choices if "load" in self._cells else []
        return all(LOADS[load].bends for load in (*own, self.flags.get("load", "bending")))

    def _easily_misread(self) -> Iterator[Warning]:
        """Values that are used as they stand, though they may mean another thing."""
        match, chosen = self._match, self.table.chosen
        if "axial_force" in match and match.forces.tension_positive is None:
            text = f"a negative force in {match.headers_of('axial_force')} is read as tension"
            text += "; if it is compression, give --tension-positive"
            yield text, self._numbers("axial_force") < 0
        if "buckling_length" in match and "length" not in chosen:
            text = f"the column {match.headers_of('buckling_length')} is used for column buckling"
            text += " alone; if nothing holds the shell circular at its shorter length, pass "
            longer = self._numbers("buckling_length") > 1.001 * self._numbers("length")
            longer &= self._bends() or "buckling_length" not in chosen
            yield text + match.taking("length", match.found["buckling_length"]), longer
        if "grade" in match and "fy" in match:
            yield match.over_grade(self._numbers("thickness"))

    def _idle_flags(self) -> Iterator[Warning]:
        """A flag that no row takes is warned of. A row that it would have weakened cannot pass."""
        for name, flag in self.flags.items():
            # With no size in the table, a wall and D/t together fix the section.
            alone = name in ("thickness", "d_over_t") and not self._cells.keys() & OUTSIDE.keys()
            if self._filled(name, *(() if alone else rivals(name))).all():
                text = f"--{name.replace('_', '-')} is not used, since every row has its own"
                self.warnings.append(text := f"{text}; leave it out, or --ignore that column")
                if (cells := self._cells.get(name)) and np.isnan(cells.numbers).all():
                    yield text, np.array([own != flag for own in cells.choices])[cells.which]
                elif cells:
                    yield text, is_worse(name, self._flag_number(name), cells.numbers)
