"""The account of a table's columns: each is read as a field, kept as a label, or not used.

An unused column that may bear on strength withholds a pass until it is mapped or ignored.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cylcap.tables.headers import is_any_unit, without_end
from cylcap.tables.matching.columns import LABELS, STRENGTHENING, Columns
from cylcap.tables.matching.evidence import INCH, ROUNDING, agrees, differs
from cylcap.tables.matching.subjects import is_of_one_end, near_miss, subject
from cylcap.tables.matching.symbols import OUTSIDE
from surrogate.cylinder.grades import find_grade

# What to do about a subject that the command has no field for.
_ADVICE = {
    "allowance": "if the wall may be thinner by it, give that as corrosion",
    "temperature": "fy and E are not reduced for temperature, so give the reduced values",
    "opening": "the wall is taken to have no opening, and one would lower the capacity",
    "factor": "loads are taken as design values, and a factor on resistance is gamma_m",
    "added mass": "its weight is not added, so include it in the axial force",
    "imperfection": "if it shows a worse shell than the class allows, give a lower quality",
    "quality": "if it is the fabrication class, write A, B or C under the header quality",
    "ends": "if it is the wall's edges, write clamped or pinned under the header ends",
    "load": "if it is the kind of load, write bending or axial under the header load",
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
        self.withheld = [f"{names} may bear on strength, and must be mapped or ignored"] * bool(
            names
        )
        """Why there can be no pass."""

    def _is_a_quantity(self, column: int) -> bool:
        return self._columns.has_numbers(column) and not _NAMING.search(self._table.headers[column])

    def _concern(self, column: int) -> tuple[str, bool] | None:
        """What to do about an unused column, and whether it may bear on strength."""
        columns, header = self._columns, self._table.headers[column]
        kind: str | None = without_end(columns.second.get(column, ""))
        named = subject(header)
        # A symbol whose values do not suit its field, such as Nu, may be a force.
        kind = named if named and kind in ("nu", "load", "") else kind or self._by_cells(column)
        if not kind and column < _SPELLING_CHECKED:
            kind = near_miss(header, self._absent)
        if not columns.sample(column, _ZERO) and (kind != "imperfection" or self._verdict):
            return None
        if not kind:
            unread = self._of_loads or (
                self._verdict and "moment" in self._absent.keys() - self._used.keys()
            )
            if unread and self._is_a_quantity(column) and not is_any_unit(self._table.unit(column)):
                return (
                    f"if it is a load, name it as in {columns.taking('moment', column)}",
                    self._of_loads,
                )
            return None
        field = columns.vocabulary.known.get(kind)
        if (
            kind not in _IN_WORDS
            and (field is None or field.dimension)
            and not columns.has_numbers(column)
        ):
            return None
        if kind in (*OUTSIDE, "thickness", "length", "fy", "E"):
            return self._other_value(column, kind)
        if kind == "grade":
            return self._other_grade(column)
        if self._is_harmless(column, kind):
            return None
        if field is not None and kind in columns.vocabulary.fields and kind not in _ADVICE:
            if kind in columns:
                return f"{kind} is taken from {self._source(kind)}; check which is meant", True
            sign = ", with compression positive," if kind == "axial_force" else ","
            return f"if it gives {kind}{sign} pass {columns.taking(kind, column)}", True
        return _ADVICE.get(
            kind, "this command does not take it, and it may lower the capacity"
        ), True

    def _is_harmless(self, column: int, kind: str) -> bool:
        columns, unit = self._columns, self._table.unit(column)
        if kind == "temperature":
            return not unit and not np.any(columns.bare_values(column) > 100)
        if kind == "factor":
            return agrees(columns.bare_values(column), 1.0)
        if not self._verdict:
            # A design moment is what a bending capacity is to be compared with.
            return kind == "option" or (kind == "moment" and bool(self._used.get("bends")))
        field = columns.vocabulary.known.get(kind)
        if kind not in self._used or field is None or field.dimension is None:
            return False
        # It repeats a load that is read, or is a component of it.
        found, used = columns.values(column, field.dimension), self._used[kind]
        if kind in ("moment", "shear") and re.match(
            r"(?i)[mvfq]\W?[xyz23]", self._table.headers[column]
        ):
            return (
                bool(np.all(np.abs(found) <= (1 + ROUNDING) * np.abs(used)))
                and kind not in self._table.chosen
            )
        return agrees(found, used) and bool(np.all(np.isfinite(used) | np.isnan(found)))

    def _by_cells(self, column: int) -> str | None:
        """A column with no telling header: of grades, of loads, or the rest of a merged one."""
        cells = self._columns.sample(column)[:20]
        if cells and all(re.match("[SAX]", cell) and find_grade(cell) for cell in cells):
            return "grade"
        units = {match[1] for cell in cells if (match := re.fullmatch(r"[-+\d.,]+ ?(\D.+)", cell))}
        if kind := next(filter(None, (subject(f"? [{unit}]") for unit in sorted(units))), None):
            return kind
        if re.fullmatch(r"column \d+|Unnamed: \d+", self._table.headers[column]):
            left = without_end(self._columns.read.get(column - 1, ""))
            return "diameter" if left in OUTSIDE else left if left in self._used else None
        return None

    def _other_value(self, column: int, kind: str) -> tuple[str, bool] | None:
        """A second size, wall, length or stress matters if it differs, and bears if it is worse."""
        columns, header = self._columns, self._table.headers[column]
        sections = [columns.section(end) for end in ("bottom", "top", "from", "to")]
        found = columns.values(column, "stress" if kind in ("fy", "E") else "length")
        used = (
            [section.wall for section in sections]
            if kind == "thickness"
            else [self._used.get(kind, np.nan)]
        )
        field, tolerance, tapers = kind, ROUNDING, kind in OUTSIDE and is_of_one_end(header)
        if kind in OUTSIDE:
            found, field = found * OUTSIDE[kind][0], "outer_" + kind.rpartition("_")[2]
            exact = tapers and not any(name != without_end(name) for name in columns.found)
            used = [d - walls * t for walls in range(1 if exact else 3) for d, t in sections]
            tolerance = 1e-9 if exact else ROUNDING
            # A radius of half the outside diameter is the outer one, and overstates the section.
            halved = agrees(found, sections[0].diameter - sections[0].wall, 1e-4)
            if (
                halved
                and kind != "radius"
                and "radius" in columns.found.keys() - self._table.chosen.keys()
            ):
                advice = f"if it is the outside diameter, pass {columns.taking(field, column)}"
                return f"it is twice {self._source('radius')}; {advice}", False
        if any(agrees(found * s, own, tolerance) for own in used for s in (1, INCH, 1 / INCH)):
            return None
        source = self._source(*OUTSIDE) if kind in OUTSIDE else self._source(kind)
        if tapers:
            return f"it differs from {source}, so the can may taper; check both ends", True
        worse = found < used[0] if kind in STRENGTHENING else found > used[0]
        worse = (worse & differs(found, used[0])) | np.isnan(found)
        bears = bool(worse.any()) and field in columns.vocabulary.fields
        advice = f"if it gives {field}, pass {columns.taking(field, column)}"
        return f"it differs from {source}; {advice if bears else 'check which is meant'}", bears

    def _other_grade(self, column: int) -> tuple[str, bool] | None:
        cells = set(self._columns.sample(column, r"(?i)nan|(\w+ )?steel"))
        weaker = any(map(self._is_weaker, cells))
        if not weaker and all(map(find_grade, cells)):
            return None
        if re.search("(?i)stiffener|stringer", self._table.headers[column]):
            advice = self._columns.taking("stiffener_fy", column)
            return f"if it is the stiffeners' steel, pass {advice}", False
        return (
            "if it is the steel's grade, see that fy is that grade's, or write it as S355",
            weaker,
        )

    def _is_weaker(self, text: str) -> bool:
        """Whether the text names a grade whose yield stress is under the one that is used."""
        grade = find_grade(text)
        return grade is not None and bool(np.any(self._used.get("fy", np.nan) > grade.stresses[0]))

    def _notes(self) -> Iterator[str]:
        """Titles and footnotes that speak of a load, an allowance or a weaker steel."""
        for note in (note[:500] for note in self._table.notes):
            stresses = np.array(_NOTED_STRESS.findall(note), dtype=float)
            weaker = any(
                np.any(stress < 0.99 * self._used.get("fy", np.nan)) for stress in stresses
            )
            if (
                weaker
                or _NOTED.search(note)
                or any(map(self._is_weaker, re.split(r"[\s,;:=()]+", note)))
            ):
                yield f"the note {note[:80]!r} is not used; see that a column or flag allows for it"

    def _source(self, *fields: str) -> str:
        columns = [c for c, field in self._columns.read.items() if without_end(field) in fields]
        flags = [f"--{field.replace('_', '-')}" for field in fields if field in self._columns.flags]
        return [*map(self._columns.quoted, columns), *flags, "what is used"][0]
