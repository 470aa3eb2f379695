"""A tower from a table: a row for each strake, or for each station, upwards or downwards."""

import re
from typing import Any

import numpy as np

from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.tables import Table
from cylcap.tables.headers import ELEVATION, ENDS, Vocabulary, core_name, split_header, without_end
from cylcap.tables.matching.columns import Columns
from cylcap.tables.matching.missing import missing
from cylcap.tables.matching.symbols import OUTSIDE
from cylcap.towers.reading.findings import OPTIONS, Findings
from cylcap.towers.strakes import (
    JOINT_TOLERANCE,
    PRESSURES,
    RING_FIELDS,
    STRAKE_FIELDS,
    Reading,
    Strakes,
    between_stations,
    listed,
    ring_stations,
)
from surrogate.cylinder.fields import FIELDS, Field
from surrogate.errors import InputError

STRAKE_HEADERS = ("z", "elevation", "height", "z bottom", "z top", "depth", "height fraction")
"""Those that mark the header row of a file, besides the fields of a cylinder."""
ORDERS = ("base-up", "top-down")

_LENGTHS = ("can length", "strake length", "section length", *FIELDS["length"].aliases)
_NAMES = ("can", "strake", "segment", "section", "course", "id", "no", "location")
_OWN = STRAKE_FIELDS | {
    "elevation": ELEVATION,
    "height": Field("an elevation, or a strake's length", "length", aliases=("h",)),
    "depth": Field("downwards", "length", aliases=("depth below mudline", "penetration")),
    "height_fraction": Field("", "ratio", aliases=("HtFract", "z/H", "fraction of height")),
    "length": Field("", "length", aliases=_LENGTHS),
    "name": Field("", aliases=_NAMES),
    "outfitting": Field("on the weight of the plate", "ratio", aliases=("outfitting factor",)),
}
_AT_ENDS = (*OUTSIDE, "thickness", "elevation", "height", "depth", *PRESSURES)
VOCABULARY = Vocabulary(LOAD_FIELDS | _OWN | OPTIONS, {*_AT_ENDS, *_OWN, *OPTIONS}, _AT_ENDS)
_MUDLINE = re.compile(r"(?i)mud ?line|sea ?(bed|floor)|ground ?(level|line)")


def read_strake_table(
    table: Table, order: str | None, height: float | None, found: Findings
) -> Reading:
    """`order` is that of the rows, and `height` the tower's if its elevations are fractions."""
    if order not in (None, *ORDERS):
        raise InputError("order", f"must be {' or '.join(ORDERS)}, not {order!r}")
    rows = _Rows(Columns(table, VOCABULARY), order, height, found.warnings)
    strakes = rows.stations() if rows.are_stations else rows.strakes()
    layout = f"{'stations' if rows.are_stations else 'strakes'}, from the "
    layout += "base up" if rows.direction > 0 else "top down"
    columns = rows.columns
    used = {name: columns.cells(name).numbers for name in ("fy", "E")}
    names = columns.whole("name", blanks=True)
    marked = [row for row, name in enumerate(names) if _MUDLINE.search(name or "")]
    if "fy" in columns and "grade" in columns:
        text, over = columns.over_grade(columns.section("bottom").wall)
        found.warnings += [text] * bool(over.any())
    outfitting = columns.whole("outfitting") if "outfitting" in columns else np.ones(1)
    if np.ptp(outfitting) or not 0 < outfitting[0] <= 10:
        raise InputError("outfitting", "must be one factor for the whole tower, such as 1.07")
    found.add(columns, used, f"The table is read as {layout}")
    mudline = rows.level[marked[0]] if marked else None
    return Reading(strakes, float(outfitting[0]), marked_mudline=mudline)


class _Rows:
    """Arrays are in the order of the table's rows. `direction` is -1 if those run downwards."""

    def __init__(
        self, columns: Columns, order: str | None, height: float | None, warnings: list[str]
    ) -> None:
        self.columns, self._warnings, self._height = columns, warnings, height
        self.direction = {None: 0, ORDERS[0]: 1, ORDERS[1]: -1}[order]
        if "min_thickness" in columns.found.keys() - columns.table.chosen.keys():
            self._settle_least_wall()
        stems = set(map(without_end, columns.found))
        # Taken as the outside one, a bare diameter gives the smallest section.
        sizes = [size for size in sorted(OUTSIDE, key="diameter".__eq__) if size in stems]
        if not sizes:
            raise missing(columns, "outer_diameter")
        self._size = sizes[0]
        if self._size == "diameter":
            warnings.append("the diameter is taken as the outside one; head it OD to confirm that")
        self._settle_levels()
        self._levelled = columns.found.keys() & {"elevation", "depth", "height_fraction"}
        self.are_stations = self._levelled and self._size in columns and "length" not in columns
        if "ring" in columns and columns.has_numbers(columns.found["ring"]):
            columns.found.setdefault("name", columns.found.pop("ring"))  # A tank's numbered course.
        self._own: dict[str, Any] = {name: columns.whole(name, True) for name in STRAKE_FIELDS}

    def stations(self) -> Strakes:
        columns, lines = self.columns, np.asarray(self.columns.table.lines)
        if "thickness" not in columns:
            raise missing(columns, "thickness")
        walls, sizes = columns.whole("thickness", True).astype(float), columns.whole(self._size)
        self.level = self._levels("")
        self._follow(self.level, [f"line {line}" for line in lines], sizes, walls)
        rows = np.arange(len(lines))[:: self.direction]
        lower, bottom, top = between_stations(self.level[rows], walls[rows])
        below, above = rows[lower], rows[lower + 1]
        # With no wall at one end of the tower, each row's wall is that of the strake on one side.
        one = above if np.isnan(walls[rows[0]]) and not np.isnan(walls[rows[-1]]) else below
        other = below if np.isnan(walls[rows[-1]]) else above
        for row in np.r_[one, other][np.isnan(walls[np.r_[one, other]])]:
            raise InputError("thickness", f"line {lines[row]} needs a number")
        ringed = rows[ring_stations(self._own["ring"][rows], lower)]
        own = {k: v[ringed if k in RING_FIELDS else one] for k, v in self._own.items()}
        for name in (name for name in own if name not in RING_FIELDS):
            for row in other[own[name] != self._own[name][other]]:
                message = f"changes along the strake under line {lines[row]}; draw the change as "
                raise InputError(name, f"{message}two stations at one elevation")
        names = np.arange(1, len(lower) + 1).astype(str)
        wall = self._thinner(names, walls[one], walls[other])
        ends = (self._outside(sizes[below], wall), self._outside(sizes[above], wall))
        pressures = np.stack([columns.loads(name)[np.c_[below, above]] for name in PRESSURES], 1)
        return Strakes(names, bottom, top, *ends, wall, pressures=pressures, **own)

    def strakes(self) -> Strakes:
        columns, given = self.columns, self.columns.whole("name", blanks=True)
        names = np.array([name or str(row) for row, name in enumerate(given, 1)])
        wall = self._thinner(names, *self._at_ends("thickness"))
        ends = [self._outside(values, wall) for values in self._at_ends(self._size)]
        sequential = any(name.endswith(("_from", "_to")) for name in columns.found)
        if any(f"{name}_{end}" in columns for name in ("elevation", "depth") for end in ENDS):
            bottom, top = self._placed(names)
            self._follow(bottom, [f"strake {name}" for name in names], ends[0], wall)
        elif "length" not in columns:
            raise missing(columns, "length")
        else:
            for name in self._levelled:
                advice = columns.taking("elevation_top", columns.found[name])
                raise InputError(name, f"say which end of the strake it is of, as in {advice}")
            lengths = columns.whole("length")
            self.direction = self.direction or self._stacking(names, ends, wall, sequential)
            top = np.cumsum(lengths[:: self.direction])[:: self.direction]
            bottom = top - lengths
            ends = ends[:: self.direction if sequential else 1]
        if sequential and (top < bottom).all():
            bottom, top, ends = top, bottom, ends[:: -1 if f"{self._size}_from" in columns else 1]
        self.level, names = bottom, names if given.any() else names[:: self.direction]
        pressures = np.transpose([self._at_ends(name) for name in PRESSURES], (2, 0, 1))
        own: dict[str, Any] = self._own | {"pressures": pressures}
        strakes = Strakes(names, bottom, top, ends[0], ends[1], wall, **own)
        return strakes.take(np.arange(len(names))[:: self.direction])

    def _settle_least_wall(self) -> None:
        """A minimum wall is the wall itself in a table that has no other."""
        columns = self.columns
        column = columns.found["min_thickness"]
        if "thickness" not in map(without_end, columns.found):
            columns.found["thickness"] = columns.found.pop("min_thickness")
        elif "least" not in columns.table.headers[column].lower():
            self._warnings.append(
                f"{columns.quoted(column)} is read as the least wall that is allowed; if the wall "
                f"may be that thin, pass {columns.taking('thickness', column)}"
            )

    def _settle_levels(self) -> None:
        """A "height" is an elevation in some tables, and a strake's length in others."""
        columns, found = self.columns, self.columns.found
        for name in [name for name in found if without_end(name) in ("elevation", "height")]:
            end, unit = name.removeprefix(without_end(name)), columns.table.unit(found[name])
            for said in VOCABULARY.headings(columns.table.headers[found[name]])[:1]:
                other = "_top" if end == "_bottom" else "_bottom"
                if said.field.startswith("depth") or (end and said.field.endswith(other)):
                    message = "would turn the tower upside down; if it holds depths, pass"
                    advice = columns.taking(re.sub("^[a-z]+", "depth", said.field), found[name])
                    raise InputError(name, f"{columns.quoted(found[name])} {message} {advice}")
            if end:
                found.setdefault(f"elevation{end}", found.pop(name))
            elif unit in ("-", "%") or (self._height and not unit):
                found.setdefault("height_fraction", found.pop(name))
        if any(name.startswith("elevation") for name in found) or "length" in found:
            found.pop("depth", None)
        if ("height_fraction" in found) != (self._height is not None):
            raise InputError("height", "give --height exactly when the elevations are fractions")
        if "height" not in found or "length" in found:
            return
        heights, column = columns.whole("height"), found.pop("height")
        steps = np.diff(heights)
        in_order = steps.any() and ((steps >= 0).all() or (steps <= 0).all())
        stepped = in_order and np.any((steps != 0) & (np.abs(steps) <= JOINT_TOLERANCE))
        cumulative = in_order and heights.max() >= 2 * heights.min()
        placed = any(name.startswith("elevation") for name in found)
        if not placed and (heights.min() <= 0 or (stepped and cumulative)):
            found["elevation"] = column
        elif placed or not steps.any() or (self._size not in found and not cumulative):
            found["length"] = column
        else:
            options = " or ".join(columns.taking(name, column) for name in ("elevation", "length"))
            message = f"may hold elevations or the strakes' lengths; say which with {options}"
            raise InputError("height", f"{columns.quoted(column)} {message}")

    def _levels(self, end: str) -> np.ndarray:
        found = self.columns.found
        if f"elevation{end}" in found:
            return self.columns.whole(f"elevation{end}")
        if self._height is None:
            # Depths may be written as elevations are, with a minus sign.
            deepest = max(self.columns.whole(n).max() for n in found if n.startswith("depth"))
            return 0.0 + (-1 if deepest > 0 else 1) * self.columns.whole(f"depth{end}")
        shares = self.columns.whole("height_fraction")
        if not np.allclose([shares.min(), shares.max()], [0, 1], atol=1e-3):
            raise InputError("height", "goes with elevations that run from 0 to 1; leave it out")
        return self._height * shares

    def _placed(self, names: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From both ends, or from one end and the length."""
        columns = self.columns
        given = [end for end in ENDS if {f"elevation_{end}", f"depth_{end}"} & columns.found.keys()]
        first = self._levels(f"_{given[0]}")
        length = columns.whole("length") if "length" in columns else np.nan
        if len(given) == 1 and (given[0] not in ("bottom", "top") or "length" not in columns):
            raise missing(columns, "elevation_bottom" if given == ["top"] else "elevation_top")
        if len(given) == 1:
            return (first, first + length) if given == ["bottom"] else (first - length, first)
        second = self._levels(f"_{given[1]}")
        if given[0] == "bottom" and len(names) > 1 and (second < first).all():
            self._warnings.append("the tops are the lesser numbers, so all are read as depths")
            first, second = 0.0 - first, 0.0 - second
        for name in names[np.abs(np.abs(second - first) - length) > JOINT_TOLERANCE]:
            raise InputError("length", f"that of strake {name} is not its top less its bottom")
        return first, second

    def _at_ends(self, name: str) -> list[np.ndarray]:
        """A strake's value at its bottom and its top, or its start and its end."""
        pairs = [[f"{name}_{end}" for end in ends] for ends in (("bottom", "top"), ("from", "to"))]
        ends = next((pair for pair in pairs if self.columns.found.keys() & pair), [name, name])
        if name in PRESSURES and ends == pairs[1]:
            raise InputError(name, "head its two columns bottom and top, and not from and to")
        for end in (end for end in ends if end not in self.columns and end not in PRESSURES):
            raise missing(self.columns, end)
        return [self.columns.loads(end) for end in ends]

    def _outside(self, size: np.ndarray, wall: np.ndarray) -> np.ndarray:
        return OUTSIDE[self._size][0] * size + OUTSIDE[self._size][1] * wall

    def _thinner(self, names: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
        if (one != other).any():
            self._warnings.append(
                f"{listed('strake', names[one != other])}: the wall differs between the two ends, "
                "and the thinner is taken; draw a step as two stations at one elevation"
            )
        return np.minimum(one, other)

    def _follow(self, level: np.ndarray, labels: list[str], *sizes: np.ndarray) -> None:
        """Take the direction of the rows from their elevations."""
        columns, direction = self.columns, 1 if level[-1] >= level[0] else -1
        for row in np.flatnonzero(direction * np.diff(level) < 0):
            raise InputError(
                "elevation",
                f"{labels[row + 1]} at {level[row + 1]:g} mm is out of order after {labels[row]} "
                f"at {level[row]:g} mm; list them from the base up or from the top down",
            )
        if self.direction == -direction and len(level) > 1:
            raise InputError("order", 'contradicts the elevations; for depths, --column "depth=z"')
        column = columns.found.get("elevation") if "elevation" not in columns.table.chosen else None
        if column is not None and not self.direction and level.min() >= 0:
            growth = direction * np.array([size[-1] - size[0] for size in sizes])
            is_z = core_name(split_header(columns.table.headers[column])[0]) == "z"
            if is_z and (growth >= 0).all() and growth.any():
                options = " or ".join(columns.taking(n, column) for n in ("elevation", "depth"))
                raise InputError("z", f"may be a depth, as the tube grows with it; give {options}")
        self.direction = direction

    def _stacking(
        self, names: np.ndarray, ends: list[np.ndarray], wall: np.ndarray, sequential: bool
    ) -> int:
        """The direction of rows that have lengths alone, by their diameters, names or walls."""
        bottom, top = ends
        up, down = np.abs(top[:-1] - bottom[1:]).sum(), np.abs(bottom[:-1] - top[1:]).sum()
        if abs(up - down) > wall.sum() / 4 and not sequential:
            return 1 if up < down else -1
        high, low = (re.compile(rf"(?i)\b({ENDS[end]})\b").search for end in ("top", "bottom"))
        first, last = (bool(high(name)) - bool(low(name)) for name in names[[0, -1]])
        if first != last:
            return 1 if last > first else -1
        widens = (np.diff(bottom) > wall[1:]).any() or (sequential and (top > bottom).any())
        if widens or (np.diff(wall) > 0).any():
            message = "a row is thicker or wider than the one before, so they may run either way"
            raise InputError("order", f"{message}; give --order {' or --order '.join(ORDERS)}")
        if np.ptp(bottom) <= wall[0] and np.ptp(wall):
            self._warnings.append("the first row is taken as the base; --order base-up confirms it")
        return 1
