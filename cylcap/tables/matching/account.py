"""The account of a table's columns: each is read as a field, kept as a label, or not used.

An unused column that may bear on strength withholds a pass until it is mapped or ignored.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cylcap.tables.headers import is_any_unit, read_heading, without_end
from cylcap.tables.matching.columns import LABELS, Columns, is_worse
from cylcap.tables.matching.evidence import INCH, ROUNDING, agrees
from cylcap.tables.matching.subjects import is_of_one_end, near_miss, subject
from cylcap.tables.matching.symbols import OUTSIDE
from surrogate.cylinder.grades import find_grade

# What to do about a subject that the command has no field for.
_ADVICE = {
    "allowance": "if the wall may be thinner by it, give that as corrosion",
    "temperature": "fy and E are not reduced for temperature, so give the reduced values",
    "opening": "an opening lowers the capacity, so give it as cutout_width and cutout_height",
    "factor": "loads are taken as design values, and a factor on resistance is gamma_m",
    "added mass": "its weight is not added, so include it in the axial force",
    "imperfection": "if it shows a worse shell than the class allows, give a lower quality",
    "quality": "if it is the fabrication class, write A, B or C under the header quality",
    "ends": "if it is the wall's edges, write clamped or pinned under the header ends",
    "load": "if it is the kind of load, write bending or axial under the header load",
    "grade": "if it is the steel's grade, see that fy is that grade's, or write it as S355",
    "pressure": "if it acts on the wall, cylcap check takes external_pressure or internal_pressure",
}
# These may be written in words. Any other subject matters only as numbers.
_IN_WORDS = ("quality", "ends", "load", "option", "opening", "grade")
_ZERO = r"(?i)nan|no|[-+]?0*[.,]?0*"
_NOTED = re.compile(
    r"corros\w+|axial (?:force|load)|buckling length|\bN_?Ed\b|\b(?:class|quality)\W+C\b", re.I
)
_NOTED_STRESS = re.compile(r"\b(?:f_?y|yield\D{0,20}?)\W+(\d{3})\b", re.I)
_NAMING = re.compile(r"(?i)\b(id|no|nr|name|member|frame|case|comb\w*|d?lc|rev|seed|node|step)\b")
_MOST_NAMED = 30
# The search for a misspelt field is slow, so it is made among this many columns.
_SPELLING_CHECKED = 1000


class Account:
    """Made once the fields are read. `used` has the values that each field ended up with.

    With `verdict`, a pass is at stake. In a table `of_loads`, any unknown number may be a load.
    """

    def __init__(
        self, columns: Columns, used: Mapping[str, Any], verdict: bool, of_loads: bool = False
    ) -> None:
        self._columns, self._table, self._used = columns, columns.table, used
        self._verdict, self._of_loads = verdict, of_loads
        given = {*map(without_end, columns.read.values()), *self._table.chosen, *LABELS}
        self._absent = {n: f for n, f in columns.vocabulary.known.items() if n not in given}
        self.entries: list[dict[str, Any]] = []
        self.warnings: list[str] = []
        blocking = []
        for column, header in enumerate(self._table.headers):
            field, advice, bears = columns.read.get(column), "", False
            if field is None and column not in columns.harmless:
                with np.errstate(all="ignore"):
                    advice, bears = self._concern(column) or ("", False)
            if advice and len(self.warnings) < _MOST_NAMED:
                self.warnings.append(
                    f"the column {columns.quoted(column)} is not used; {advice}. If it does not "
                    f"matter, pass {columns.leaving_out(column)}"
                )
            blocking += [column] * (bears and verdict)
            label = field in LABELS or not (field or advice or self._is_a_quantity(column))
            unit = self._table.unit_read.get(column) if field else self._table.unit(column)
            self.entries.append(
                {"file": self._table.name, "header": header}
                | {"use": "label" if label else "field" if field else "unused"}
                | {"field": None if label else field}
                | {"unit": unit if unit and is_any_unit(unit) else None}
                | {"blocks_pass": bears and verdict}
            )
        self.warnings += self._notes()
        names = ", ".join(map(columns.quoted, blocking[:_MOST_NAMED]))
        text = f"{names} may bear on strength, and must be mapped or ignored"
        self.withheld = [text] * bool(names)
        """Why there can be no pass."""

    def _is_a_quantity(self, column: int) -> bool:
        return self._columns.has_numbers(column) and not _NAMING.search(self._table.headers[column])

    def _concern(self, column: int) -> tuple[str, bool] | None:
        """What to do about an unused column, and whether it may bear on strength."""
        columns, header = self._columns, self._table.headers[column]
        kind: str | None = without_end(columns.second.get(column, ""))
        named, heading = subject(header), read_heading(header)
        if heading and heading.field not in (*columns.vocabulary.fields, "d_over_t"):
            named = heading.field  # It is a cylinder's, and this table cannot give it.
        # A symbol whose values do not suit its field, such as Nu, may be a force.
        kind = named if named and kind in ("nu", "load", "") else kind or self._by_cells(column)
        if not kind and column < _SPELLING_CHECKED:
            kind = near_miss(header, self._absent)
        if not columns.sample(column, _ZERO) and (kind != "imperfection" or self._verdict):
            return None
        if not kind:
            no_moment = "moment" in columns.vocabulary.fields.keys() - self._used.keys()
            unread = self._of_loads or no_moment
            unread &= self._is_a_quantity(column) and not is_any_unit(self._table.unit(column))
            advice = f"if it is a load, name it as in {columns.taking('moment', column)}"
            return (advice, self._of_loads) if unread else None
        field = columns.vocabulary.known.get(kind)
        numeric = kind not in _IN_WORDS and (field is None or field.dimension)
        if (numeric and not columns.has_numbers(column)) or self._is_harmless(column, kind):
            return None
        if kind in (*OUTSIDE, "thickness", "length", "fy", "E"):
            return self._other_value(column, kind)
        if kind == "grade":
            cells = set(columns.sample(column, r"(?i)nan|(\w+ )?steel"))
            weaker = any(map(self._is_weaker, cells))
            return (_ADVICE[kind], weaker) if weaker or not all(map(find_grade, cells)) else None
        advice = _ADVICE.get(kind, "this command does not take it, and it may lower the capacity")
        if kind in columns:
            advice = f"{kind} is taken from {self._source(kind)}; check which is meant"
        elif kind in columns.vocabulary.fields.keys() - _ADVICE.keys():
            sign = ", with compression positive," if kind == "axial_force" else ","
            advice = f"if it gives {kind}{sign} pass {columns.taking(kind, column)}"
        return advice, True

    def _is_harmless(self, column: int, kind: str) -> bool:
        columns, field = self._columns, self._columns.vocabulary.known.get(kind)
        if kind == "temperature":
            return not self._table.unit(column) and not np.any(columns.bare_values(column) > 100)
        if kind == "factor":
            return agrees(columns.bare_values(column), 1.0)
        if not self._verdict and kind in ("option", "moment"):
            # A design moment is what a bending capacity is to be compared with.
            return kind == "option" or bool(self._used.get("bends"))
        if kind not in self._used or field is None or field.dimension is None:
            return False
        found, used = columns.values(column, field.dimension), self._used[kind]
        return agrees(found, used) and bool(np.all(np.isfinite(used) | np.isnan(found)))

    def _by_cells(self, column: int) -> str | None:
        """A column with no telling header: of grades, of loads, or the rest of a merged one."""
        cells = self._columns.sample(column)[:20]
        if cells and all(re.match("[SAX]", cell) and find_grade(cell) for cell in cells):
            return "grade"
        if re.fullmatch(r"column \d+|Unnamed: \d+", self._table.headers[column]):
            return without_end(self._columns.read.get(column - 1, ""))
        units = {match[1] for cell in cells if (match := re.fullmatch(r"[-+\d.,]+ ?(\D.+)", cell))}
        return next(filter(None, (subject(f"? [{unit}]") for unit in sorted(units))), None)

    def _other_value(self, column: int, kind: str) -> tuple[str, bool] | None:
        """A second size, wall, length or stress matters if it differs, and bears if it is worse."""
        columns, sized = self._columns, kind in OUTSIDE
        sections = [columns.section(end) for end in ("bottom", "top", "from", "to")]
        found = columns.values(column, "stress" if kind in ("fy", "E") else "length")
        used = [t if kind == "thickness" else self._used.get(kind, np.nan) for _, t in sections]
        field, source = kind, self._source(*OUTSIDE) if sized else self._source(kind)
        # One end's size must be exactly the cylinder's. Any other may be of any surface.
        of_members = "load" in columns.vocabulary.fields
        tapers = sized and of_members and is_of_one_end(self._table.headers[column])
        if sized:
            found, field = found * OUTSIDE[kind][0], "outer_" + kind.rpartition("_")[2]
            used = [d - walls * t for walls in range(1 if tapers else 3) for d, t in sections]
        advice = f"if it gives {field}, pass {columns.taking(field, column)}"
        # A radius of half the outside diameter is the outer one, and overstates the section.
        halved = "radius" in columns.found.keys() - self._table.chosen.keys() and kind == "diameter"
        if halved and not tapers and agrees(found, used[len(sections)], 1e-4):
            return f"it is twice {source}; {advice}", False
        least, tolerance = np.fmin.reduce(np.broadcast_arrays(*used)), 1e-9 if tapers else ROUNDING
        repeats = (agrees(found * s, own, tolerance) for own in used for s in (1, INCH, 1 / INCH))
        if any(repeats) or (kind == "length" and np.isnan(least).all()):
            return None
        if tapers:
            return f"it differs from {source}, so the can may taper; check both ends", True
        bears = bool(is_worse(kind, found, least).any())
        return f"it differs from {source}; {advice if bears else 'check which is meant'}", bears

    def _is_weaker(self, text: str) -> bool:
        """Whether the text names a stress or a grade under the yield stress that is used."""
        grade = find_grade(text)
        number = float(text) if re.fullmatch(r"[2-9]\d\d", text) else np.nan
        stress = grade.stresses[0] if grade else number
        return bool(np.any(stress < 0.99 * self._used.get("fy", np.nan)))

    def _notes(self) -> Iterator[str]:
        """Titles and footnotes that speak of a load, an allowance or a weaker steel."""
        for note in (note[:500] for note in self._table.notes):
            steels = *_NOTED_STRESS.findall(note), *re.findall(r"\b[A-Z][\w+-]+", note)
            if _NOTED.search(note) or any(map(self._is_weaker, steels)):
                yield f"the note {note[:80]!r} is not used; see that a column or flag allows for it"

    def _source(self, *fields: str) -> str:
        columns = [c for c, field in self._columns.read.items() if without_end(field) in fields]
        flags = [f"--{field.replace('_', '-')}" for field in fields if field in self._columns.flags]
        return [*map(self._columns.quoted, columns), *flags, "what is used"][0]
