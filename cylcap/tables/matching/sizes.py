"""A member's section, which a table may give more than once: by OD, ID, D/t and wall."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from cylcap.tables.matching.columns import Cells, Columns
from cylcap.tables.matching.evidence import ROUNDING, agrees, differs
from cylcap.tables.matching.symbols import OUTSIDE, Section
from surrogate.errors import InputError

_CONVERTED = {"mean_diameter": ("radius", 0.5), "inner_radius": ("inner_diameter", 2.0)}
_IMPERIAL = re.compile(r"""(?i)(?<![a-z])(?:in(?:ch|ches)?|ft|feet|["'″′])\.?$""")
_DESIGNATION = re.compile(r"\D{0,9}?([1-9]\d+(?:\.\d+)?) ?[xX×*] ?(\d*\.?\d+)\D{0,9}")

Warning = tuple[str, Any]
"""A message, and the mask of the rows that earn it."""


def settle_diameter(match: Columns) -> None:
    """A bare diameter is the outside one only if the radius of gyration shows that it is."""
    column, chosen = match.found.pop("diameter", None), match.table.chosen.keys()
    sizes = match.found.keys() & OUTSIDE.keys() - {"inner_diameter"}
    if column is None or chosen & OUTSIDE.keys() - {"radius"}:
        return
    advice = f"if it is the outside diameter, pass {match.taking('outer_diameter', column)}"
    if "radius of gyration" in match.properties and not sizes:
        match.found["outer_diameter"] = column
    elif not sizes and not ("radius" in chosen and match.flags.keys() & OUTSIDE.keys()):
        raise InputError("diameter", f"the column {match.quoted(column)} is ambiguous; {advice}")
    elif sizes - chosen == {"radius"} and match.has_numbers(column):
        radius = match.found["radius"]
        if not agrees(match.values(column), 2 * match.values(radius), 0.2, share=0.5):
            fault = f"the column {match.quoted(column)} is not twice {match.quoted(radius)}"
            raise InputError("radius", f"{fault}; {advice}")


def reduce_section(match: Columns, cells: dict[str, Cells]) -> Iterator[Warning]:
    """Leave each row the two numbers that fix its section, and check the others against them."""
    flags, columns, nothing = match.flags, dict(match.found), np.full(len(match.table), np.nan)
    for name, (field, factor) in _CONVERTED.items():
        if (own := cells.pop(name, None)) and field not in cells:
            cells[field], columns[field] = own._replace(numbers=factor * own.numbers), columns[name]
    values = {name: own.numbers for name, own in cells.items()}
    has_wall = {"thickness", "d_over_t"} & {*cells, *flags}
    if {"outer_diameter", "inner_diameter"} <= cells.keys() and not has_wall:
        values["thickness"] = (values["outer_diameter"] - values["inner_diameter"]) / 2
        cells["thickness"] = Cells(values["thickness"], cells["outer_diameter"].which, [], {})
    own_wall, outside = values.get("thickness", nothing), nothing
    wall = np.where(np.isnan(own_wall), flags.get("thickness", np.nan), own_wall)
    taken = np.isfinite(outside)
    for name in (name for name in (*OUTSIDE, "d_over_t") if name in cells):
        if name in OUTSIDE:
            implied = Section.of({name: values[name], "thickness": wall}, {}).diameter
        else:
            by_flag = bool(flags.keys() & OUTSIDE.keys())
            implied, taken = values[name] * wall, (taken | by_flag) & np.isfinite(own_wall)
        tolerance = {"radius": ROUNDING, "d_over_t": 0.03}.get(name, 0.01)
        wrong = taken & differs(implied, outside, tolerance)
        text = f"the column {match.quoted(columns[name])} does not agree with the other sizes"
        errors = {row: error for row, error in cells[name].errors.items() if not taken[row]}
        if name == "radius":
            error = InputError(name, f"{text}; correct it, or --ignore it")
            errors |= dict.fromkeys(np.flatnonzero(wrong).tolist(), error)
        elif wrong.any():
            yield f"{text}, and is not used; check which is right", wrong
        needed = np.where(taken, np.nan, values[name])
        cells[name] = cells[name]._replace(numbers=needed, errors=errors)
        outside, taken = np.where(taken, outside, implied), taken | np.isfinite(values[name])
    yield from ((text, True) for text in _contradictions(match, outside, wall))


def _contradictions(match: Columns, outside: np.ndarray, wall: np.ndarray) -> Iterator[str]:
    """Of the section as it was read, by a name such as "CHS 168.3x5", or by its units."""
    table = match.table
    for column in match.spare[:100]:
        named = _DESIGNATION.fullmatch(str(table.columns[column][0]).replace(",", "."))
        if named and differs(float(named[2]) / float(named[1]) * outside[0], wall[0], 0.15):
            yield f"the sections named in {match.quoted(column)} are not those that are read"
    lengths = [c for c, name in match.read.items() if name in (*OUTSIDE, "thickness", "length")]
    units = {c: table.unit(c) or "".join(match.sample(c)[:1]) for c in lengths}
    bare = [c for c in lengths if table.unit_read.get(c) == "mm" and not table.unit(c)]
    tiny = np.any(wall < 1) and not np.any(outside > 150)
    imperial = any(map(_IMPERIAL.search, units.values()))
    if bare and "length" not in table.column_units and (tiny or imperial):
        text = f"a bare number in {' or '.join(map(match.quoted, bare))} is read in mm"
        yield f"{text}, though the table may be in inches; give the unit, as in --column-units in"
