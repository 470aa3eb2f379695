"""A tower and its load cases as tables, which `cylcap.tower` reads back."""

import csv
import io
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.tables import Table, check_destination, write_table
from cylcap.towers.assessment import Assessment
from cylcap.towers.loading import FORCES
from cylcap.towers.reading.findings import OPTIONS, Findings
from cylcap.towers.result import Tower
from cylcap.towers.strakes import (
    JOINT_TOLERANCE,
    PRESSURES,
    RING_FIELDS,
    STEEL_DENSITY,
    STRAKE_FIELDS,
    Reading,
    Strakes,
)
from surrogate.atomic import refuse_input
from surrogate.cylinder.fields import Field
from surrogate.errors import InputError

Columns = dict[str, list[Any]]
_READABLE = (".csv", ".tsv", ".xlsx")
_OF_THE_VERDICT = ("code", "method", "k_gmnia", "constants")


def _header(name: str, field: Field) -> str:
    words = name.replace("_", " ").capitalize() if len(name) > 2 else name
    return f"{words} [{field.unit}]" if field.unit else words


HEADERS = {
    "strakes": {
        "name": "Strake",
        "bottom": "z bottom [mm]",
        "top": "z top [mm]",
        "outer_diameter_bottom": "OD bottom [mm]",
        "outer_diameter_top": "OD top [mm]",
        "thickness": "Wall [mm]",
    }
    | {name: _header(name, field) for name, field in STRAKE_FIELDS.items()}
    | {"min_thickness": "Least wall [mm]"}
    | {
        name + end: _header(name + end, LOAD_FIELDS[name])
        for name in PRESSURES
        for end in ("", "_bottom", "_top")
    },
    "loads": {"case": "Case", "elevation": "Elevation [mm]"}
    | {name: _header(name, field) for name, field in LOAD_FIELDS.items()},
}
"""Of the tables that are written."""


def is_settled(result: Tower) -> bool:
    """A table holds only what was understood, so it would pass where a column is in question."""
    return not (result.withheld or any(column["blocks_pass"] for column in result.column_account))


def as_tables(result: Tower) -> dict[str, Any]:
    """With the factor that stands for windIO's outfitting and density, which a table lacks."""
    if not is_settled(result):
        return dict.fromkeys(("table", "table_self_weight", "loads_table"))
    checked = result.assessment
    weight = checked.weight_factor * (checked.strakes.density / STEEL_DENSITY)
    if checked.cases[0].has_section_forces:
        weight = 1.0  # Section forces hold the weight already.
    return {
        "table": strakes_of(result),
        "table_self_weight": weight,
        "loads_table": _cases_of(result),
    }


def strakes_of(result: Tower) -> Columns:
    return _with_options(_columns_of(result.assessment.strakes), result)


def check_out(path: Any, found: Findings) -> None:
    """Refuse a file that could not be written or read back, before any work is spent on it."""
    if path is None:
        return
    if not isinstance(path, str | Path) or Path(path).suffix.lower() not in _READABLE:
        raise InputError("out", f"must be a file whose name ends in {' or '.join(_READABLE)}")
    check_destination(path)
    refuse_input("out", path, found.files)
    if found.withheld:
        raise InputError("out", f"a table would drop what is in question: {found.withheld[0]}")


def write_strakes(
    path: Any, tower: Assessment, given: Reading, flanges: np.ndarray, flags: dict[str, Any]
) -> str:
    """With the options of the verdict as columns, and any unchecked pile as it was given.

    Returns a note of what must be given again, since a table of strakes cannot hold it.
    """
    strakes, again = (
        tower.strakes,
        [f"the same loads{', opening' * bool(tower.opening)} and limits"],
    )
    pile = given.strakes.split(strakes.bottom[:1])
    parts = [pile.take(pile.top < strakes.bottom[0] + JOINT_TOLERANCE), strakes]
    arrays = {name for name, value in vars(strakes).items() if isinstance(value, np.ndarray)}
    whole: dict[str, Any] = {n: np.concatenate([vars(x)[n] for x in parts]) for n in arrays}
    strakes = replace(strakes, **whole)
    columns = _columns_of(strakes)
    if len(flanges):
        again.append(f"--flanges {','.join(f'{level:.12g}mm' for level in flanges)}")
    if tower.clamp > strakes.bottom[0]:
        # The reader then refuses to fix the pile at its toe unasked.
        names, row = columns["Strake"], int(np.searchsorted(strakes.bottom, tower.clamp - 1))
        names[row] = f"{names[row].removesuffix(' at mudline')} at mudline"
        again.append(f"--mudline {tower.clamp:.12g}mm")
    if tower.buckling_length is not None:
        again.append(f"--buckling-length {tower.buckling_length:.12g}mm")
    own = {name: flags[name] for name in _OF_THE_VERDICT if flags[name] != OPTIONS[name].default}
    if isinstance(own.get("constants"), Mapping):
        own["constants"] = ",".join(f"{name}={value}" for name, value in own["constants"].items())
    own |= {"gamma_m": tower.gamma_m, "edges": tower.given_edges}
    outfitting = given.outfitting * strakes.density / STEEL_DENSITY
    own["Outfitting"] = None if outfitting == 1 else outfitting
    columns |= {name: [value] * len(strakes) for name, value in own.items() if value is not None}
    write_table(path, Table([*columns], [*columns.values()], range(len(strakes))), {})
    return f"The strakes are written as a table. Read it back with {' and '.join(again)}."


def _columns_of(strakes: Strakes) -> Columns:
    left_out = [*RING_FIELDS] * (not any(strakes.ring))
    left_out += ["min_thickness"] * (not strakes.min_thickness.any())
    names = (name for name in HEADERS["strakes"] if not name.startswith((*PRESSURES, *left_out)))
    own = {name: getattr(strakes, name) for name in names} | {"thickness": strakes.plate}
    for name, (bottom, top) in zip(PRESSURES, strakes.pressures.transpose(1, 2, 0), strict=True):
        if (bottom != top).any():
            own |= {f"{name}_bottom": bottom, f"{name}_top": top}
        elif bottom.any():
            own[name] = bottom
    return {HEADERS["strakes"][name]: values.tolist() for name, values in own.items()}


def _with_options(columns: Columns, result: Tower) -> Columns:
    """With each option that a column of the files set, since the verdict rests on it."""
    rows, read = len(next(iter(columns.values()))), {c["field"] for c in result.column_account}
    values = {"code": result.code, "gamma_m": result.gamma_m, "edges": result.edges}
    return columns | {name: [value] * rows for name, value in values.items() if name in read}


def _cases_of(result: Tower) -> Columns:
    """Beside pressures by elevation, forces at the top would be read as section forces."""
    columns: Columns = {}
    cases = result.assessment.cases
    names = [*FORCES] * (cases[0].elevation is None or cases[0].has_section_forces)
    names += [name for name in PRESSURES if any(np.any(case.loads[name]) for case in cases)]
    for case in cases:
        place = {} if case.elevation is None else {"elevation": case.elevation}
        own = {"case": case.name, **place, **{name: case.loads[name] for name in names}}
        for name, cells in zip(own, np.broadcast_arrays(*own.values()), strict=True):
            columns.setdefault(HEADERS["loads"][name], []).extend(cells.ravel().tolist())
    return _with_options(columns, result)


def csv_of(columns: Columns) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue()
