"""The column of each field, in a table of members, of strakes, of loads or of readings.

The user's choice comes first, then force components, and then the surest name whose values suit.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from cylcap.tables.headers import Heading, Vocabulary, is_any_unit, without_end
from cylcap.tables.matching.evidence import ROUNDING, Evidence, agrees, differs
from cylcap.tables.matching.forces import Forces, find_forces
from cylcap.tables.matching.subjects import earlier_results, subject
from cylcap.tables.matching.symbols import OUTSIDE, Section, is_short, is_sure, property_in, suits
from cylcap.tables.options import option_value
from cylcap.tables.table import Table, is_blank, is_numeric
from surrogate.cylinder.fields import FIELDS, Field, read_field, rivals
from surrogate.cylinder.grades import find_grade, looks_like_grade, read_grade
from surrogate.cylinder.units import plain_text
from surrogate.errors import InputError, did_you_mean

# Less of these lowers the capacity. Of a length, an imperfection or a load it is more that does.
STRENGTHENING = frozenset({*OUTSIDE, "thickness", "fy", "E"})
LABELS = ("name", "case")
"""Fields that only name a row."""

Errors = dict[int, InputError]


class Cells(NamedTuple):
    """A field's column. A row has a number, one of the `choices`, or both for a steel grade."""

    numbers: np.ndarray
    which: np.ndarray
    """Of the choices, or -1."""
    choices: list[Any]
    errors: Errors

    @property
    def filled(self) -> np.ndarray:
        return (self.which >= 0) | ~np.isnan(self.numbers)


class _Claim(NamedTuple):
    column: int
    heading: Heading
    alternative: str

    @property
    def rank(self) -> int:
        return 0 if self.alternative else 1 + self.heading.registered


class Columns(Evidence):
    """What cannot be settled is refused, with the columns named. `upright` is true of a tower."""

    def __init__(
        self,
        table: Table,
        vocabulary: Vocabulary,
        flags: Mapping[str, Any] | None = None,
        upright: bool = False,
    ) -> None:
        super().__init__(table, flags or {})
        self.vocabulary, self.forces = vocabulary, Forces({}, table.tension_positive, [])
        self.found: dict[str, int] = {}
        self.read: dict[int, str] = {}
        """Column -> its field, once it has been read."""
        self.harmless = {*map(table.choose, table.ignored), *earlier_results(table.headers)}
        """Columns that the user set aside, or that repeat what is read."""
        self.second: dict[int, str] = {}
        """Column -> the field that it names, but that is taken from elsewhere."""
        self.properties: set[str] = set()
        self.warnings: list[str] = []
        self._take_chosen()
        for column, header in enumerate(table.headers):
            for heading in vocabulary.headings(header)[:1]:
                table.units.setdefault(column, heading.unit)  # The m of gamma_m is no metre.
        if "moment" in vocabulary.fields:
            self.forces = find_forces(self, {*self.harmless, *self.found.values()}, upright)
        elif table.axis:
            raise InputError("axis", "goes with a table of loads; leave it out")
        with np.errstate(all="ignore"):
            self._take_best(self._claims())
        self._take_grades()
        if table.tension_positive is not None and "axial_force" not in self.found:
            raise InputError("tension_positive", "no column gives an axial force; leave it out")

    def __contains__(self, name: str) -> bool:
        return name in self.found

    @property
    def spare(self) -> list[int]:
        """The columns that give no field, and are not known to be harmless."""
        taken = {*self.found.values(), *self.harmless, *self.read}
        return [column for column in range(len(self.table.headers)) if column not in taken]

    def headers_of(self, name: str) -> str:
        return " or ".join(self.quoted(c) for c, field in self.read.items() if field == name)

    def cells(self, name: str) -> Cells:
        """A field in working units. A column of grades fills the rows that have no fy."""
        own = self._cells(name)
        if name != "fy" or "grade" not in self:
            return own
        grades, lacking = self._cells("grade"), ~own.filled
        which = np.where(lacking & grades.filled, grades.which + len(own.choices), own.which)
        errors = {row: error for row, error in grades.errors.items() if lacking[row]} | own.errors
        numbers = np.where(lacking, grades.numbers, own.numbers)
        return Cells(numbers, which, own.choices + grades.choices, errors)

    def whole(self, name: str, blanks: bool = False) -> np.ndarray:
        """The values of a table that is one thing, such as a tower, which a bad row spoils.

        With `blanks` they are objects: numbers, grades or choices, and None where there is none.
        """
        for row, error in self.table.errors.items():
            raise InputError(f"line {self.table.lines[row]}", error.message)
        numbers, which, choices, errors = self.cells(name)
        for row in np.flatnonzero(np.isinf(numbers) if blanks else ~np.isfinite(numbers))[:1]:
            errors.setdefault(row, InputError(name, "is blank, and needs a finite number"))
        for row, error in sorted(errors.items()):
            where = f"line {self.table.lines[row]}, column {self.headers_of(name)}"
            raise InputError(name, f"{where}: {error.message}")
        if not blanks:
            return numbers
        chosen = np.array([*choices, None], dtype=object)[which]
        return np.where((which >= 0) | np.isnan(numbers), chosen, numbers.astype(object))

    def loads(self, name: str) -> np.ndarray:
        """As `whole`, of a field that is 0 where the table has no column of it."""
        return self.whole(name) if name in self else np.zeros(len(self.table))

    def over_grade(self, wall: Any) -> tuple[str, np.ndarray]:
        """A warning, and the rows whose fy is a stress over what their grade guarantees."""
        own, grades = self._cells("fy"), self._cells("grade")
        least, wall = np.full(len(self.table), np.nan), np.nan_to_num(wall)
        for index, grade in enumerate(read_grade("fy", name) for name in grades.choices):
            stress = grade.yield_stress(np.minimum(wall, grade.thicknesses[-1]))
            least = np.where(grades.which == index, stress, least)
        over = np.where(own.which < 0, own.numbers > 1.005 * least, own.numbers > grades.numbers)
        text = f"fy is over what the grade in {self.headers_of('grade')} guarantees for this wall"
        return f"{text}; for that stress, pass {self.taking('fy', self.found['grade'])}", over

    def _cells(self, name: str) -> Cells:
        table, size = self.table, len(self.table)
        found = Cells(np.broadcast_to(np.nan, size), np.broadcast_to(-1, size), [], {})
        if name not in self:
            return found
        field, column = self.vocabulary.fields.get(name, Field("")), self.found[name]
        parts = self.forces.parts.get(name) or [column]
        self.read |= dict.fromkeys(parts, name)
        graded, texts = name == "grade" or field.graded_at, list[str]()
        if not field.dimension or (graded and not is_numeric(table.columns[column])):
            texts, which = table.distinct(column)
        named = {t for t in texts if (looks_like_grade(t) if field.dimension else not is_blank(t))}
        if field.dimension:
            read = [table.numbers(c, name, field.dimension, self.warnings, named) for c in parts]
            numbers = read[0][0] if len(read) == 1 else np.hypot(read[0][0], read[1][0])
            errors = read[-1][1] | read[0][1]
            found = found._replace(numbers=self._signed(name, numbers), errors=errors)
        if not named:
            return found
        codes, stresses, faults = np.full(len(texts), -1), np.full(len(texts), np.nan), {}
        for index, text in ((index, text) for index, text in enumerate(texts) if text in named):
            try:
                value = read_grade("fy", text) if graded else self._choice(name, text.strip())
                codes[index] = len(found.choices)
                stresses[index] = value.stresses[0] if graded else np.nan
                found.choices.append(value.name if graded else value)
            except InputError as error:
                fix = f"; if that column is something else, pass {self.leaving_out(column)}"
                faults[index] = InputError(name, error.message + fix * (len(named) == 1))
        bad = np.flatnonzero(np.isin(which, list(faults))).tolist()
        errors = found.errors | {row: faults[which[row]] for row in bad}
        return Cells(np.fmin(found.numbers, stresses[which]), codes[which], found.choices, errors)

    def _choice(self, name: str, text: str) -> Any:
        if name in LABELS:
            return text
        if name not in FIELDS:
            unit = self.table.unit(self.found[name])
            return option_value(name, self.vocabulary.fields[name], text, unit)
        # The word of "Class B" is dropped, and a section may have decimal commas.
        text = re.sub(r"(?i)^class\s*", "", plain_text(text).strip(" ."))
        return read_field(name, re.sub(r"(?<=\d),(?=\d)", ".", text))

    def most_adverse(self, field: str, columns: list[int]) -> int:
        """The column whose values would give the lowest capacity."""
        dimension = self.vocabulary.fields[field].dimension
        if dimension is None:
            return columns[0]
        sign = 1 if without_end(field) in STRENGTHENING else -1
        means = [np.ma.masked_invalid(sign * self.values(c, dimension)).mean() for c in columns]
        return columns[int(np.argmin([np.ma.filled(mean, np.inf) for mean in means]))]

    def section(self, end: str = "", found: Mapping[str, int] | None = None) -> Section:
        found = self.found if found is None else found
        sizes = {
            name: self.values(found[key], "ratio" if name == "d_over_t" else "length")
            for name in (*OUTSIDE, "thickness", "d_over_t")
            for key in (name, f"{name}_{end}")
            if key in found
        }
        return Section.of(sizes, self.flags)

    def _signed(self, name: str, force: np.ndarray) -> np.ndarray:
        """Programs that write N, or components, mostly write compression as negative."""
        sign = self.forces.tension_positive if name == "axial_force" else False
        symbol = re.match(r"'N(\W|_|Ed|d)", self.headers_of(name)) and not np.any(force > 0)
        if sign is None and (self.forces.parts or symbol) and np.any(force < 0):
            fix = "give --tension-positive if they are compression, or else --no-tension-positive"
            raise InputError(name, f"{self.headers_of(name)} has negative forces; {fix}")
        return 0.0 - force if sign else force

    def _take_chosen(self) -> None:
        known = [name for name in self.vocabulary.fields if name != "diameter"]
        for field, header in self.table.chosen.items():
            if field not in known:
                raise InputError("column", f"{field} is not a field; {did_you_mean(field, known)}")
            if header:
                self.found[field] = self.table.choose(header)

    def _claims(self) -> list[_Claim]:
        vocabulary, headers, parts = self.vocabulary, self.table.headers, self.forces.parts
        settled = set(self.table.chosen)
        for field in self.found.keys() - {"thickness", "d_over_t"}:
            settled.update(same_quantity(field))
        for load in parts.keys() & settled:
            del parts[load]
        components = {column for own in parts.values() for column in own}
        named = {}
        for column in (column for column in self.spare if column not in components):
            for heading in vocabulary.headings(headers[column])[:1]:
                fits = vocabulary.fits(heading)
                if heading.field in settled:
                    # A column Load that gives no kind of load may still be a force.
                    force = heading.field in ("nu", "load") and self.has_numbers(column)
                    if fits and not force:
                        self.harmless.add(column)
                # A unit that is not known may be the field's, and is refused when it is read.
                elif fits or not (is_any_unit(heading.unit) and is_short(heading)):
                    named[column] = heading
        sure = {h.field: column for column, h in reversed(named.items()) if is_sure(h)}
        section = self.section(found=sure | self.found)
        if "radius" in sure and np.isnan(section.wall).all():
            section = Section(2 * self.values(sure["radius"]), 0.0)  # Enough to tell a gyration.
        given = {*self.flags, *self.table.chosen, *(heading.field for heading in named.values())}
        if any(subject(headers[c]) == "thickness" for c in self.spare if c not in named):
            given.add("another wall")
        claims = []
        for column, heading in named.items():
            flagged = self.flags.keys() & {heading.field, *same_quantity(heading.field)}
            taken, other = suits(heading, column, self, section, given)
            if proved := property_in(heading, column, self, section):
                self.harmless.add(column)
                self.properties.add(proved)
            elif taken and (heading.registered or not flagged or heading.field == "inner_diameter"):
                claims.append(_Claim(column, heading, other))
            elif taken or other:
                self.second[column] = heading.field
        # A resultant that the table has by name comes before its components, if it is theirs.
        for claim in (claim for claim in claims if claim.heading.field in parts):
            own = parts.pop(claim.heading.field)
            first, *others = (self.bare_values(column) for column in (claim.column, *own))
            units = {self.table.unit(column) for column in (claim.column, *own)}
            if len(units) == 1 and agrees(np.linalg.norm(others, axis=0), np.abs(first)):
                self.harmless.update(own)
        self.found |= {load: columns[0] for load, columns in parts.items()}
        return claims

    def _take_best(self, claims: list[_Claim]) -> None:
        conflicts = {}
        for field in dict.fromkeys(claim.heading.field for claim in claims):
            own = [claim for claim in claims if claim.heading.field == field]
            own = [claim for claim in own if self.sample(claim.column)] or own[:1]
            own = [claim for claim in own if self.vocabulary.fits(claim.heading)] or own
            rank = max(claim.rank for claim in own)
            best = [claim.column for claim in own if claim.rank == rank]
            self.found[field] = taken = self.most_adverse(field, best)
            for column, _, alternative in own:
                if column == taken and alternative:
                    self.warnings.append(
                        f"the column {self.quoted(taken)} is read as {field}, but may be "
                        f"{alternative}; confirm it with {self.taking(field, taken)}, or pass "
                        f"{self.leaving_out(taken)}"
                    )
                elif column != taken and (field in LABELS or self._same(field, column, taken)):
                    self.harmless.add(column)
                elif column != taken:
                    self.second[column] = field
                    if column in best and rank == 2 and field != "diameter":
                        conflicts[field] = column
        for field, other in conflicts.items():
            names = " and ".join(map(self.quoted, sorted((self.found[field], other))))
            advice = " ".join(self.taking(each, self.found[each]) for each in conflicts)
            message = f"the columns {names} could both give it, and they differ"
            raise InputError(field, f"{message}; rename one, or choose with {advice}")

    def _same(self, field: str, one: int, other: int) -> bool:
        """Whether nothing is lost by reading the other column for the one."""
        dimension = self.vocabulary.fields[field].dimension
        if dimension is None:
            return [*self.table.columns[one]] == [*self.table.columns[other]]
        first, second = (self.values(column, dimension) for column in (one, other))
        # A wall in inches and again in millimetres is rounded to a tenth of one.
        coarse = field == "thickness" and self.table.unit(one) != self.table.unit(other)
        covered = not np.any(np.isfinite(first) & np.isnan(second))
        return covered and agrees(first, second, 0.03 if coarse else ROUNDING)

    def _take_grades(self) -> None:
        """A column of grades gives fy to the rows that have no other."""
        wanted = "fy" in self.vocabulary.fields.keys() - self.table.chosen.keys()
        for column in self.spare * wanted:
            header = self.table.headers[column]
            of_wall = subject(header) == "grade" and not re.search("(?i)stiffener|stringer", header)
            if of_wall and any(map(find_grade, set(self.sample(column)))):
                self.found.setdefault("grade", column)


def is_worse(field: str, one: Any, other: Any) -> np.ndarray:
    """Where the one value of a field gives a lower capacity than the other."""
    return differs(one, other) & (one < other if field in STRENGTHENING else abs(one) > abs(other))


def same_quantity(field: str) -> tuple[str, ...]:
    return tuple(OUTSIDE) if field in OUTSIDE else rivals(field)
