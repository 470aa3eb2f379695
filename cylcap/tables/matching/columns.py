"""The column of each field, in a table of members, of strakes, of loads or of readings.

The user's choice comes first, then force components, and then the surest name whose values suit.
"""

import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from cylcap.tables.headers import Heading, Vocabulary, core_name, is_any_unit, without_end
from cylcap.tables.matching.evidence import ROUNDING, Evidence, agrees
from cylcap.tables.matching.forces import Forces, find_forces
from cylcap.tables.matching.subjects import earlier_results, subject
from cylcap.tables.matching.symbols import OUTSIDE, Section, property_in, suits
from cylcap.tables.options import option_value
from cylcap.tables.table import Table, is_blank
from surrogate.cylinder.fields import FIELDS, Field, read_field, rivals
from surrogate.cylinder.grades import find_grade, looks_like_grade
from surrogate.errors import InputError, did_you_mean

# Less of these lowers the capacity. Of a length, an imperfection or a load it is more that does.
STRENGTHENING = frozenset({*OUTSIDE, "thickness", "fy", "E"})
LABELS = ("name", "case")
"""Fields that only name a row."""

Errors = dict[int, InputError]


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
        self.vocabulary, self.forces = vocabulary, Forces({}, table.tension_positive)
        self.found: dict[str, int] = {}
        self.read: dict[int, str] = {}
        """Column -> its field, once `numbers` or `texts` has read it."""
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

    def numbers(self, name: str, skip: Collection[str] = ()) -> tuple[np.ndarray, Errors]:
        """A field in working units, NaN where it is blank or bad, and the bad rows' errors."""
        dimension = self.vocabulary.fields[name].dimension
        assert dimension is not None
        parts = self.forces.parts.get(name) or [self.found[name]]
        self.read |= dict.fromkeys(parts, name)
        (values, errors), *others = (
            self.table.numbers(column, name, dimension, self.warnings, skip) for column in parts
        )
        for other, faults in others:
            values, errors = np.hypot(values, other), faults | errors
        if name == "axial_force" and self.forces.tension_positive:
            return 0.0 - values, errors
        if name == "axial_force" and self.forces.tension_positive is None:
            self._check_sign(values)
        return values, errors

    def texts(self, name: str) -> tuple[list[str | None], np.ndarray]:
        """The distinct texts of a field, with None for a blank, and which one each row has."""
        self.read[self.found[name]] = name
        texts, which = self.table.distinct(self.found[name])
        return [None if is_blank(text) else text.strip() for text in texts], which

    def whole(self, name: str, blanks: bool = False, skip: Collection[str] = ()) -> np.ndarray:
        """The numbers of a table that is one thing, such as a tower, which a bad row spoils."""
        values, errors = self.numbers(name, skip)
        for row in np.flatnonzero(np.isinf(values) if blanks else ~np.isfinite(values))[:1]:
            errors.setdefault(row, InputError(name, "is blank, and needs a finite number"))
        for row in sorted(errors := errors | self.table.errors):
            headers = " or ".join(self.quoted(c) for c, field in self.read.items() if field == name)
            raise InputError(
                name, f"line {self.table.lines[row]}, column {headers}: {errors[row].message}"
            )
        return values

    def each(self, name: str) -> np.ndarray:
        """Each row's number, grade, text or option, or None. A grade column fills a blank fy."""
        field = self.vocabulary.fields.get(name, Field(""))
        found = self.each("grade") if name == "fy" else np.full(len(self.table), None)
        if name not in self:
            return found
        texts, which = self.texts(name)
        own = np.array([text and self.value_of(name, text) for text in texts], dtype=object)[which]
        if field.dimension:
            grades = {text for text in texts if text and field.graded_at and looks_like_grade(text)}
            numbers = self.whole(name, blanks=True, skip=grades)
            own = np.where(np.isnan(numbers), own, numbers.astype(object))
        return np.where(np.equal(own, np.array(None)), found, own)

    def value_of(self, name: str, text: str) -> Any:
        """A cell that holds no quantity, as a keyword would be given."""
        if name in (*LABELS, "grade") or self.vocabulary.fields[name].dimension:
            return text
        if name not in FIELDS:
            return option_value(
                name, self.vocabulary.fields[name], text, self.table.unit(self.found[name])
            )
        # The word of "Class B" is dropped, and a section may have decimal commas.
        text = re.sub(r"(?i)^class\s*", "", unicodedata.normalize("NFKC", text).strip(" ."))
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

    def _check_sign(self, force: np.ndarray) -> None:
        """Programs that write components mostly write compression as negative."""
        if self.forces.parts and np.any(force < 0):
            raise InputError(
                "axial_force",
                f"{self.quoted(self.found['axial_force'])} has negative forces; give "
                "--tension-positive if they are compression, or else --no-tension-positive",
            )

    def _take_chosen(self) -> None:
        known = [name for name in self.vocabulary.fields if name != "diameter"]
        for field, header in self.table.chosen.items():
            if field not in known:
                raise InputError("column", f"{field} is not a field; {did_you_mean(field, known)}")
            if header:
                self.found[field] = column = self.table.choose(header)
                for named in self.vocabulary.headings(self.table.headers[column])[:1]:
                    sizes = {named.field, field} & OUTSIDE.keys() - {"diameter"}
                    if len(sizes) > 1 and len(core_name(named.name)) > 3:
                        self.warnings.append(
                            f"the column {self.quoted(column)} is read as {field}, as --column "
                            f"asks, though its header says {named.field}"
                        )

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
                    if fits and (
                        heading.field not in ("nu", "load") or not self.has_numbers(column)
                    ):
                        self.harmless.add(column)
                # A unit that is not known may be the field's, and is refused when it is read.
                elif fits or not (is_any_unit(heading.unit) and _is_short(heading)):
                    named[column] = heading
        sure = {
            heading.field: column
            for column, heading in reversed(named.items())
            if (name := core_name(heading.name)) != "r"
            and (heading.unit or name not in ("wt", "id"))
        }
        section = self.section(found=sure | self.found)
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
        # A resultant that the table has by name comes before its components.
        for load in parts.keys() & {claim.heading.field for claim in claims}:
            del parts[load]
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
        for column in (
            self.spare if "fy" in self.vocabulary.fields.keys() - self.table.chosen.keys() else ()
        ):
            header = self.table.headers[column]
            of_wall = subject(header) == "grade" and not re.search("(?i)stiffener|stringer", header)
            if of_wall and any(map(find_grade, set(self.sample(column)))):
                self.found.setdefault("grade", column)


def _is_short(heading: Heading) -> bool:
    name = core_name(heading.name)
    return len(name) <= 3 or name in ("modulus", "elasticmodulus", "delta", "spacing")


def same_quantity(field: str) -> tuple[str, ...]:
    return tuple(OUTSIDE) if field in OUTSIDE else rivals(field)
