"""Steel grades in a table: among the yield stresses, or in a column of their own."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cylcap.tables.matching.columns import Columns, Errors
from cylcap.tables.matching.sizes import Warning
from cylcap.tables.table import is_numeric
from surrogate.cylinder.grades import Grade, looks_like_grade, read_grade
from surrogate.errors import InputError


class Steel:
    """The grade of each row. Its stress depends on the wall, so the Cylinder works that out."""

    def __init__(self, match: Columns) -> None:
        self._table, self._match = match.table, match
        self._grades: list[Grade] = []
        self.codes: dict[str, np.ndarray] = {}
        """Field -> which grade each row has, or -1."""

    def grade_of(self, name: str, row: int) -> str | None:
        code = self.codes[name][row] if name in self.codes else -1
        return self._grades[code].name if code >= 0 else None

    def read(self, name: str) -> tuple[np.ndarray, Errors]:
        """A column of stresses and grades. A grade stands in it as its nominal stress."""
        if is_numeric(self._table.columns[self._match.found[name]]):
            return self._match.numbers(name)
        texts, which = self._table.distinct(self._match.found[name])
        named = {text for text in texts if looks_like_grade(text)}
        values, errors = self._match.numbers(name, skip=named)
        if not named:
            return values, errors
        self.codes[name], faults = self._read_grades(name, texts, which, named)
        return self._with_nominal(values, self.codes[name]), errors | faults

    def take_grade_column(
        self, values: dict[str, np.ndarray], errors: dict[str, Errors], wall: Any
    ) -> Iterator[Warning]:
        """Give fy to the rows that lack it, and warn where a row's fy is over its grade's."""
        if (column := self._match.found.get("grade")) is None:
            return
        texts, which = self._match.texts("grade")
        codes, faults = self._read_grades("fy", texts, which, set(filter(None, texts)))
        own = values.get("fy", np.full(len(self._table), np.nan))
        lacking, header = np.isnan(own), self._table.headers[column]
        specified = np.full(len(own), np.nan)
        for code in np.unique(codes[codes >= 0]):
            grade, rows = self._grades[code], codes == code
            walls = np.minimum(np.nan_to_num(wall[rows]), grade.thicknesses[-1])
            specified[rows] = grade.yield_stress(walls)
            # The same grade in both columns is no contradiction.
            specified[rows & (self.codes.get("fy", -1) == code)] = np.inf
        self.codes["fy"] = np.where(lacking, codes, self.codes.get("fy", -1))
        values["fy"] = self._with_nominal(own, self.codes["fy"])
        errors["fy"] = {row: e for row, e in faults.items() if lacking[row]} | errors.get("fy", {})
        option = self._match.taking("fy", column)
        yield (
            f"fy is over what the grade in {header!r} guarantees for this wall; for the grade's "
            f"own stress, pass {option}",
            own > 1.005 * specified,
        )
        unknown = np.zeros(len(own), dtype=bool)
        unknown[list(faults)] = True
        yield (
            f"the grade in {header!r} is not known, so fy is not checked against it",
            unknown & ~lacking,
        )

    def _read_grades(
        self, name: str, texts: Sequence[Any], which: np.ndarray, named: set[str]
    ) -> tuple[np.ndarray, Errors]:
        codes, faults = np.full(len(texts), -1), {}
        for index, text in enumerate(texts):
            try:
                if text in named:
                    grade = read_grade(name, text)
                    self._grades += [] if grade in self._grades else [grade]
                    codes[index] = self._grades.index(grade)
            except InputError as error:
                faults[index] = error
        bad = np.flatnonzero(np.isin(which, list(faults))).tolist()
        return codes[which], {row: faults[which[row]] for row in bad}

    def _with_nominal(self, values: np.ndarray, codes: np.ndarray) -> np.ndarray:
        nominal = np.array([*(grade.stresses[0] for grade in self._grades), np.nan])
        return np.where(codes >= 0, nominal[codes], values)
