"""A survey's readings from a table: a row for each reading, or a column for each angle."""

import os
import re
from dataclasses import replace
from typing import Any

import numpy as np

from cylcap.surveying.grid import Grid, make_grid
from cylcap.tables import Table, read_table
from cylcap.tables.headers import ELEVATION, Vocabulary, fold, split_header
from cylcap.tables.matching.columns import Columns
from cylcap.tables.notes import noted_unit
from surrogate.cylinder.fields import Field
from surrogate.cylinder.units import Dimension, dimensions_of, split_quantity, unit_factor
from surrogate.errors import InputError

_FIELDS = {
    "height": ELEVATION._replace(aliases=("elevation", *ELEVATION.aliases)),
    "angle": Field("", "angle", aliases=("theta", "θ", "azimuth", "phi", "φ", "bearing")),
    "radius": Field("", "length", aliases=("measured radius", "radii", "r")),
}
_VOCABULARY = Vocabulary(_FIELDS, _FIELDS)


def read_grid(path: str | os.PathLike[str], **options: Any) -> tuple[Grid, list[str]]:
    """The grid, and the table's warnings. The `options` are those of `read_table`."""
    expected = [alias for name, field in _FIELDS.items() for alias in (name, *field.aliases)]
    table = read_table(path, expected=(*expected, "x", "station", "position"), **options)
    for row, error in table.errors.items():
        raise InputError("survey", f"line {table.lines[row]}: {error}")
    # The design radius may stand beside the measured one.
    if "radius" not in table.chosen and (measured := table.find("measured radius")) is not None:
        table.chosen["radius"] = table.label(measured)
    columns = Columns(table, _VOCABULARY)
    for column, name in columns.second.items():
        taken = columns.found[name]
        table.warnings.append(
            f"the columns {columns.quoted(taken)} and {columns.quoted(column)} could both give "
            f"the {name}; the first is used. Confirm it with {columns.taking(name, taken)}"
        )
    found = [columns.found[name] for name in _FIELDS if name in columns]
    grid = _from_readings(table, *found) if len(found) == 3 else _from_sections(table)
    return grid, list(dict.fromkeys(table.warnings))


def _from_readings(table: Table, height: int, angle: int, radius: int) -> Grid:
    heights, row = np.unique(_column(table, height, "height", "length"), return_inverse=True)
    angles, column = np.unique(_column(table, angle, "angle", "angle"), return_inverse=True)
    _, cells = next(table.blocks(angle))
    own = re.sub(r"[\d\s.,+-]", "", str(cells[0]))
    _check_full_circle(
        table, angles, own if dimensions_of(own) else _angle_unit(table, table.unit(angle))
    )
    _warn_of_mixed_units(table, height, radius)
    first = np.unique(row * angles.size + column, return_index=True)[1]
    if first.size < len(table):
        line = table.lines[np.setdiff1d(np.arange(len(table)), first)[0]]
        raise InputError("survey", f"line {line} repeats a height and angle; keep one reading")
    radii = np.full((heights.size, angles.size), np.nan)
    radii[row, column] = _column(table, radius, "radius", "length", blanks=True)
    return make_grid(radii, heights, angles)


def _from_sections(table: Table) -> Grid:
    corner, *headers = table.headers
    # The corner may name the angles too, as "height [m] / angle [gon]" does.
    corner, *across = re.split(r"(?i)[\s/\\|]+(?=angle|theta|θ|azimuth)", corner, maxsplit=1)
    unit = _angle_unit(table, split_header(across[0])[1] if across else "")
    try:
        parts = [_angle_and_units(header) for header in headers]
    except InputError:
        parts = []
    if not parts or not any(map(str.isalpha, corner)):
        raise InputError(
            "survey",
            "needs the columns height, angle and radius, or a height column followed by one "
            f"column for each angle in degrees; the header is {', '.join(table.headers[:8])}. "
            f'Name a column with --column "radius=HEADER". {table.origin}',
        )
    angles = np.array(
        [angle * unit_factor("angle", own or unit, "angle") for angle, own, _ in parts]
    )
    _check_full_circle(table, np.unique(angles), parts[0][1] or unit)
    names = (f"radius [{length}]" if length else "radius" for *_, length in parts)
    table = replace(table, headers=[corner, *names], units={})
    _warn_of_mixed_units(table, 0, 1)
    radii = [_column(table, i + 1, "radius", "length", blanks=True) for i in range(len(angles))]
    return make_grid(np.transpose(radii), _column(table, 0, "height", "length"), angles)


def _angle_and_units(header: str) -> tuple[float, str, str]:
    """A column's angle, the unit of that angle, and the unit of its radii."""
    name, length = split_header(header)
    if "length" not in dimensions_of(length):
        name, length = header, ""
    angle, unit = split_quantity("angle", name.replace(",", "."))
    unit_factor("angle", unit := unit.strip("[]()"), "angle")
    return angle, unit, length


def _angle_unit(table: Table, own: str) -> str:
    if unit := own or table.column_units.get("angle"):
        return unit
    unit, warning = noted_unit(table.notes, "angle")
    table.warnings += [warning] if warning else []
    return unit


def _check_full_circle(table: Table, degrees: np.ndarray, unit: str) -> None:
    """Grads that are read as degrees, or the reverse, make an oval look rounder than it is."""
    if degrees.size < 2:
        return
    span, step = np.ptp(degrees), np.median(np.diff(degrees))

    def closes_at(circle: float) -> bool:
        return bool(min(abs(circle - span), abs(circle - span - step)) < min(0.1 * step, 1.0))

    if not unit and (closes_at(400) or 360.5 < span <= 400):
        message = "run to 400 in a circle, as grads do; give their unit: --column-units gon or deg"
        if not closes_at(360):
            raise InputError("angles", message)
        table.warnings.append(f"the angles are read as degrees, but may {message}")
    if fold(unit) == "grad" and closes_at(360 * 0.9) and not closes_at(360):
        message = (
            "run to 360 in a full circle, and Grad is German for degrees; write their unit as deg"
        )
        raise InputError("angles", f"{message}, or as gon if a circle is 400")


def _warn_of_mixed_units(table: Table, *columns: int) -> None:
    units = [table.unit(column) for column in columns]
    foreign = [u for u in units if u and unit_factor("height", u, "length") not in (1, 1000)]
    if foreign and not all(units) and "length" not in table.column_units:
        table.warnings.append(
            f"one length is in {foreign[0]}, and the other names no unit and is read in mm; "
            "give its unit with --column-units"
        )


def _column(
    table: Table, column: int, name: str, dimension: Dimension, blanks: bool = False
) -> np.ndarray:
    """One bad reading would spoil its whole section's circle, so it is refused."""
    values, errors = table.numbers(column, name, dimension)
    for row, error in errors.items():
        raise InputError(name, f"line {table.lines[row]}: {error.message}")
    if not blanks and np.isnan(values).any():
        line = table.lines[np.isnan(values).argmax()]
        raise InputError(name, f"line {line} has none; fill it in")
    return values
