"""A tower from a table: a row for each strake, or for each station, upwards or downwards."""

from dataclasses import replace
from typing import Any

import numpy as np

from cylcap.towers.reading.columns import ELEVATION, ENDS, HEIGHT, Columns, table_of
from cylcap.towers.strakes import (
    JOINT_TOLERANCE,
    Reading,
    Strakes,
    between_stations,
    listed,
    validated,
)
from surrogate.cylinder.defaults import SIZES
from surrogate.cylinder.fields import Field
from surrogate.cylinder.grades import looks_like_grade
from surrogate.errors import InputError

STRAKE_HEADERS = ("z", "elevation", "height", "z bottom", "z top")
"""Those that mark the header row of a file, besides the fields of a cylinder."""
ORDERS = ("base-up", "top-down")
MATERIAL = ("fy", "E", "nu", "quality")

# Each way to give the size -> (a, b), where the mid-surface radius is a * size + b * thickness.
_SIZES = SIZES | {"mean_diameter": (0.5, 0.0)}
_EXTRA = {
    "elevation": ELEVATION,
    "height": HEIGHT,
    "length": Field("", "length", aliases=("can length", "strake length", "section length")),
    "name": Field("", aliases=("can", "strake", "segment", "section", "course", "id", "no")),
    "grade": Field("", aliases=("steel", "steel grade", "material")),
}
_AT_ENDS = (*_SIZES, "diameter", "elevation", "height", "thickness")
_WANTED = (
    *(*_AT_ENDS, *MATERIAL, "length", "name", "grade"),
    *(f"{name}_{end}" for name in _AT_ENDS for end in ENDS),
)


def read_strake_table(source: Any, order: str | None = None, **reading: Any) -> Reading:
    """`order` is that of rows which give no elevations. `reading` goes to `read_table`."""
    if order not in (None, *ORDERS):
        raise InputError("order", f"must be {' or '.join(ORDERS)}, not {order!r}")
    table = table_of("file", source, STRAKE_HEADERS, **reading)
    columns, warnings = Columns(table, _EXTRA, _WANTED), list[str]()
    size = _size_field(columns)
    _settle_heights(columns, size)
    if "elevation" in columns and "length" not in columns and size in columns:
        strakes, layout = _from_stations(columns, size, warnings)
    else:
        strakes, layout = _from_rows(columns, size, order, warnings)
    if columns.unused:
        warnings.append(f"columns not used: {', '.join(map(repr, columns.unused))}")
    notes = [f"The table is read as {layout}, with {columns.note}."]
    return Reading(validated(strakes), notes, columns.warnings + warnings)


def _size_field(columns: Columns) -> str:
    for size in ("outer_diameter", *_SIZES):
        if size in columns or any(f"{size}_{end}" in columns for end in ENDS):
            return size
    vague = [name for name in columns.found if name.startswith("diameter")]
    if vague:
        flags = " ".join(f'--column "outer_{name}={columns.header(name)}"' for name in vague)
        raise InputError(
            "diameter",
            f"{columns.header(vague[0])!r} may be outside, mean or inside; if it is outside, give "
            f"{flags}, and otherwise write mean_ or inner_ for outer_",
        )
    raise InputError("outer_diameter", _missing(columns, "outer_diameter"))


def _missing(columns: Columns, name: str) -> str:
    headers = ", ".join(map(repr, columns.table.headers[:12]))
    return f'no column of {headers} gives it; add one, or name it with --column "{name}=HEADER"'


def _settle_heights(columns: Columns, size: str) -> None:
    """A "height" is an elevation in some tables, and a strake's length in others."""
    found = columns.found
    for end in ENDS:
        if f"height_{end}" in found and f"elevation_{end}" not in found:
            found[f"elevation_{end}"] = found.pop(f"height_{end}")
    if "height" not in found or "length" in found:
        return
    heights, header = columns.numbers("height"), columns.header("height")
    steps = np.diff(heights)
    in_order = steps.any() and ((steps >= 0).all() or (steps <= 0).all())
    cumulative = in_order and heights.max() >= 2 * heights.min()
    placed = any(name.startswith("elevation") for name in found)
    if heights.min() <= 0 and not placed:
        found["elevation"] = found.pop("height")
    elif placed or not steps.any() or (size not in found and not cumulative):
        found["length"] = found.pop("height")
    else:
        raise InputError(
            "height",
            f"{header!r} may hold elevations or the strakes' lengths; say which with --column "
            f'"elevation={header}" or --column "length={header}"',
        )


def _at_ends(columns: Columns, name: str) -> list[np.ndarray]:
    """A strake's value at its bottom and at its top, from two columns or from one."""
    ends = [f"{name}_{end}" for end in ENDS]
    if not any(end in columns for end in ends):
        ends = [name, name]
    for end in ends:
        if end not in columns:
            raise InputError(end, _missing(columns, end))
    return [columns.numbers(end) for end in ends]


def _outer_diameter(size: str, values: np.ndarray, thickness: np.ndarray) -> np.ndarray:
    a, b = _SIZES[size]
    return 2 * a * values + (2 * b + 1) * thickness


def _material(columns: Columns) -> dict[str, np.ndarray]:
    """Each row's fy, E, nu and quality, with None where it has none."""
    rows = len(columns.table)
    found = {name: np.full(rows, None) for name in MATERIAL}
    if "grade" in columns and "fy" not in columns:
        found["fy"][:] = columns.texts("grade")
    if "quality" in columns:
        found["quality"][:] = columns.texts("quality")
    for name in ("fy", "E", "nu"):
        if name in columns:
            texts = columns.texts(name)
            grades = {text for text in texts if text and name == "fy" and looks_like_grade(text)}
            numbers = columns.numbers(name, blanks=True, skip=grades).tolist()
            pairs = zip(texts, numbers, strict=True)
            found[name][:] = [text if np.isnan(number) else number for text, number in pairs]
    return found


def _direction(elevation: np.ndarray, labels: list[str]) -> int:
    """1 if the rows run upwards, and -1 if downwards."""
    direction = 1 if elevation[-1] >= elevation[0] else -1
    for row in np.flatnonzero(direction * np.diff(elevation) < 0):
        raise InputError(
            "elevation",
            f"{labels[row + 1]} at {elevation[row + 1]:g} mm is out of order after {labels[row]} "
            f"at {elevation[row]:g} mm; list them from the base up or from the top down",
        )
    return direction


def _from_stations(columns: Columns, size: str, warnings: list[str]) -> tuple[Strakes, str]:
    if "thickness" not in columns:
        raise InputError("thickness", _missing(columns, "thickness"))
    elevation, lines = columns.numbers("elevation"), np.asarray(columns.table.lines)
    direction = _direction(elevation, [f"line {line}" for line in lines])
    lower, bottom, top = between_stations(elevation[::direction])
    rows = np.arange(len(lines))[::direction]
    below, above = rows[lower], rows[lower + 1]
    walls, material = columns.numbers("thickness", blanks=True), _material(columns)
    # With no wall at one end of the tower, each row's wall is that of the strake on one side.
    if np.isnan(walls[rows[-1]]):
        giving = below, below
    elif np.isnan(walls[rows[0]]):
        giving = above, above
    else:
        giving = below, above
    for row in np.r_[giving][np.isnan(walls[np.r_[giving]])]:
        raise InputError("thickness", f"line {lines[row]} needs a number")
    for name, values in material.items():
        for row in giving[1][values[giving[0]] != values[giving[1]]]:
            message = f"changes along the strake under line {lines[row]}; draw the change as "
            raise InputError(name, f"{message}two stations at one elevation")
    names = np.arange(1, len(lower) + 1).astype(str)
    thickness = np.minimum(walls[giving[0]], walls[giving[1]])
    if (uneven := walls[giving[0]] != walls[giving[1]]).any():
        warnings.append(
            f"{listed('strake', names[uneven])}: the wall differs between the two stations, and "
            "the thinner is taken; draw a step as two stations at one elevation"
        )
    sizes = columns.numbers(size)
    ends = [_outer_diameter(size, sizes[end], thickness) for end in (below, above)]
    own = {name: values[giving[0]] for name, values in material.items()}
    strakes = Strakes(names, bottom, top, ends[0], ends[1], thickness, **own)  # type: ignore[arg-type]
    return strakes, f"stations, {_from_where(direction)}"


def _from_rows(
    columns: Columns, size: str, order: str | None, warnings: list[str]
) -> tuple[Strakes, str]:
    count = len(columns.table)
    given = columns.texts("name") if "name" in columns else [None] * count
    names = np.array([name or str(row) for row, name in enumerate(given, 1)])
    walls = _at_ends(columns, "thickness")
    thickness = np.minimum(*walls)
    if (uneven := walls[0] != walls[1]).any():
        warnings.append(f"{listed('strake', names[uneven])}: the thinner end's wall is taken")
    ends = [_outer_diameter(size, values, thickness) for values in _at_ends(columns, size)]
    placed = any(f"elevation_{end}" in columns for end in ENDS)
    if placed:
        bottom, top = _elevations(columns, names)
        direction = _direction(bottom, [f"strake {name}" for name in names])
    elif "elevation" in columns:
        header = columns.header("elevation")
        message = f'say which end {header!r} is of, as in --column "elevation_top={header}"'
        raise InputError("elevation", message)
    elif "length" in columns:
        direction = _stacking(ends, thickness, order)
        lengths = columns.numbers("length")
        top = np.cumsum(lengths[::direction])[::direction]
        bottom = top - lengths
    else:
        raise InputError("length", _missing(columns, "length"))
    strakes = Strakes(names, bottom, top, ends[0], ends[1], thickness, **_material(columns))  # type: ignore[arg-type]
    if not any(given):
        strakes = replace(strakes, name=names[::direction])
    return strakes.take(np.arange(count)[::direction]), f"strakes, {_from_where(direction)}"


def _elevations(columns: Columns, names: np.ndarray) -> list[np.ndarray]:
    """From both ends, or from one end and the length."""
    if "length" not in columns:
        return _at_ends(columns, "elevation")
    length = columns.numbers("length")
    if "elevation_top" not in columns:
        return [bottom := columns.numbers("elevation_bottom"), bottom + length]
    top = columns.numbers("elevation_top")
    bottom = columns.numbers("elevation_bottom") if "elevation_bottom" in columns else top - length
    for name in names[np.abs(top - bottom - length) > JOINT_TOLERANCE]:
        raise InputError("length", f"that of strake {name} is not its top less its bottom")
    return [bottom, top]


def _stacking(ends: list[np.ndarray], thickness: np.ndarray, order: str | None) -> int:
    """The direction of rows that have lengths alone: the one in which their diameters meet."""
    if order:
        return 1 if order == ORDERS[0] else -1
    bottom, top = ends
    upwards, downwards = np.abs(top[:-1] - bottom[1:]).sum(), np.abs(bottom[:-1] - top[1:]).sum()
    if abs(upwards - downwards) > thickness.sum() / 4:
        return 1 if upwards < downwards else -1
    if thickness[-1] > thickness[0] or bottom[-1] > bottom[0] + thickness[0]:
        raise InputError(
            "order",
            "the last row is thicker or wider than the first, so the rows may run from the top "
            f"down; give --order {' or --order '.join(ORDERS)}",
        )
    return 1


def _from_where(direction: int) -> str:
    return "from the base up" if direction > 0 else "from the top down"
