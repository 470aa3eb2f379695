"""A member's section, which a table may give more than once: by OD, ID, D/t, wall and name."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from cylcap.tables.headers import core_name, split_header
from cylcap.tables.matching.columns import Columns, Errors
from cylcap.tables.matching.evidence import INCH, ROUNDING, agrees, differs
from cylcap.tables.matching.symbols import OUTSIDE, Section
from surrogate.cylinder.units import dimensions_of, unit_factor
from surrogate.errors import InputError

_CONVERTED = {"mean_diameter": ("radius", 0.5), "inner_radius": ("inner_diameter", 2.0)}
_DESIGNATION = re.compile(r"\D*?(\d+(?:[.,]\d+)?) ?[xX×*] ?(\d*[.,]?\d+)\D*")

Warning = tuple[str, Any]
"""A message, and the mask of the rows that earn it."""


def settle_diameter(match: Columns) -> None:
    """A bare diameter is the outside one only if the radius of gyration shows that it is."""
    column, chosen = match.found.pop("diameter", None), match.table.chosen.keys()
    sizes = match.found.keys() & OUTSIDE.keys() - {"inner_diameter"}
    if column is None or chosen & OUTSIDE.keys() - {"radius"}:
        return
    advice = match.taking("outer_diameter", column)
    if "radius of gyration" in match.properties and not sizes:
        match.found["outer_diameter"] = column
    elif not sizes and not ("radius" in chosen and match.flags.keys() & OUTSIDE.keys()):
        raise InputError(
            "diameter",
            f"the column {match.quoted(column)} is ambiguous; call it outer_diameter or OD if it "
            f"is the outside diameter (or pass {advice}), or else give the radius",
        )
    elif sizes - chosen == {"radius"} and match.has_numbers(column):
        radius = match.found["radius"]
        if not agrees(match.values(column), 2 * match.values(radius), 0.2, share=0.5):
            raise InputError(
                "radius",
                f"the column {match.quoted(radius)} is not the radius of the diameter in "
                f"{match.quoted(column)}; if that is the outside diameter, pass {advice}",
            )


class Sizes:
    """Leaves each row of `values` the two numbers that fix its section, and checks the rest."""

    def __init__(
        self, match: Columns, values: dict[str, np.ndarray], errors: dict[str, Errors]
    ) -> None:
        self._match, self._values, self._errors = match, values, errors
        self._columns = dict(match.found)
        self._nothing = np.full(len(match.table), np.nan)
        self.warnings: list[Warning] = []
        for name, (field, factor) in _CONVERTED.items():
            if name in values and field not in values:
                values[field], self._columns[field] = factor * values[name], self._columns[name]
                errors[field] = errors[name]
            values.pop(name, None)
            errors.pop(name, None)
        with np.errstate(all="ignore"):
            self.section = self._reduce()
            self.warnings += ((message, True) for message in self._contradictions())

    def _reduce(self) -> Section:
        values, flags = self._values, self._match.flags
        if {"outer_diameter", "inner_diameter"} <= values.keys() and not (
            {"thickness", "d_over_t"} & {*values, *flags}
        ):
            values["thickness"] = (values["outer_diameter"] - values["inner_diameter"]) / 2
            self._columns["thickness"] = self._columns["inner_diameter"]
        own_wall = values.get("thickness", self._nothing)
        wall = np.where(np.isnan(own_wall), flags.get("thickness", np.nan), own_wall)
        outside, taken, first = self._nothing, np.isfinite(self._nothing), ""
        for name in (name for name in OUTSIDE if name in values):
            sizes, walls = OUTSIDE[name]
            implied = sizes * values[name] + (walls * wall if walls else 0)
            filled = np.isfinite(values[name])
            if first:
                wrong = taken & differs(implied, outside, ROUNDING if name == "radius" else 0.01)
                self._drop(name, taken, wrong, first, refuse=name == "radius")
            outside, taken, first = np.where(taken, outside, implied), taken | filled, first or name
        for name, (sizes, walls) in OUTSIDE.items():
            if name in flags:
                outside = np.where(taken, outside, sizes * flags[name] + walls * wall)
        if "d_over_t" in values:
            redundant = np.isfinite(outside) & np.isfinite(own_wall)
            wrong = redundant & differs(values["d_over_t"], outside / wall, 0.03)
            self._drop("d_over_t", redundant, wrong, "thickness", refuse=False)
            outside = np.where(np.isnan(outside), wall * values["d_over_t"], outside)
            wall = np.where(np.isfinite(values["d_over_t"]), outside / values["d_over_t"], wall)
        return Section(outside, wall)

    def _drop(self, name: str, rows: Any, wrong: Any, used: str, refuse: bool) -> None:
        self._values[name] = np.where(rows, np.nan, self._values[name])
        self._errors[name] = {row: e for row, e in self._errors[name].items() if not rows[row]}
        if not wrong.any():
            return
        match, column = self._match, self._columns[name]
        text = (
            f"the column {match.quoted(column)} does not agree with "
            f"{match.quoted(self._columns[used])} and the rest of the section"
        )
        if refuse:
            error = InputError(name, f"{text}; correct it, or pass {match.leaving_out(column)}")
            self._errors[name] |= dict.fromkeys(np.flatnonzero(wrong).tolist(), error)
        else:
            self.warnings.append((f"{text}, and is not used; check which is right", wrong))

    def _contradictions(self) -> Iterator[str]:
        """Of the section as it was read, by its name or its area, and of the units of its sizes."""
        match, table = self._match, self._match.table
        used = [self._columns[name] for name in (*OUTSIDE, "thickness") if name in self._columns]
        read = " and ".join(map(match.quoted, dict.fromkeys(used)))
        radius = self._columns.get("radius")
        by_letter = radius is not None and core_name(split_header(table.headers[radius])[0]) == "r"
        for column in match.spare[:100] if used else ():
            name = core_name(split_header(table.headers[column])[0])
            if name in ("a", "ag", "area") and by_letter and "radius" not in table.chosen:
                areas = match.bare_values(column)
                if np.isfinite(areas).any() and not self.section.has("area", areas):
                    yield (
                        f"the area in {match.quoted(column)} is not that of {read}; check that "
                        "the radius is the mid-surface one, and no radius of gyration"
                    )
            elif self._names_another_section(column):
                yield f"the sections named in {match.quoted(column)} are not those of {read}"
        lengths = [*used, *(self._columns[name] for name in ("length",) if name in self._columns)]
        bare = [column for column in dict.fromkeys(lengths) if self._is_bare(column)]
        imperial = [column for column in lengths if self._is_imperial(column)]
        thin = np.any(self.section.wall < 1) and np.all(~(self.section.diameter > 150))
        if bare and (imperial or (thin and set(bare) & set(used))):
            cause = f"{match.quoted(imperial[0])} is not metric" if imperial else "the tube is tiny"
            yield (
                f"a bare number in {' or '.join(map(match.quoted, bare))} is read in mm, though "
                f'{cause}; give the unit, as in --column-units in or --column "FIELD=HEADER [ft]"'
            )

    def _names_another_section(self, column: int) -> bool:
        """As "CHS 168.3x5" does, whatever its unit."""
        _, cells = next(self._match.table.blocks(column))
        rows, ratios = [], []
        for row, cell in enumerate(cells[:200]):
            if named := isinstance(cell, str) and _DESIGNATION.fullmatch(cell[:40]):
                diameter, wall = (float(size.replace(",", ".")) for size in named.groups())
                rows += [row] * (diameter > 4 * wall > 0)
                ratios += [diameter / wall] if diameter > 4 * wall > 0 else []
        found = (self.section.diameter / self.section.wall)[rows]
        return 2 * int(differs(found, np.array(ratios), 0.15).sum()) > len(rows)

    def _is_bare(self, column: int) -> bool:
        table = self._match.table
        if table.unit(column) or "length" in table.column_units:
            return False
        written, read = self._match.bare_values(column), self._match.values(column)
        return bool(np.any(written == read))

    def _is_imperial(self, column: int) -> bool:
        unit = self._match.table.unit(column)
        if unit:
            return "length" in dimensions_of(unit) and unit_factor("", unit, "length") in (
                INCH,
                304.8,
            )
        return any(
            re.search(r"""(?:in|ft|["'″′])\.?\s*$""", str(cell))
            for cell in self._match.sample(column)
        )
