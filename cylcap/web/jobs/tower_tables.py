"""A tower and its load cases as tables, which the page edits and `cylcap.tower` reads back."""

import csv
import io
from typing import Any

import numpy as np

from cylcap import Tower
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.towers.loading import FORCES
from cylcap.towers.strakes import PRESSURES, RING_FIELDS, STEEL_DENSITY, STRAKE_FIELDS
from surrogate.cylinder.fields import Field

Columns = dict[str, list[Any]]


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
    strakes = result.assessment.strakes
    left_out = () if any(strakes.ring) else RING_FIELDS
    names = (name for name in HEADERS["strakes"] if not name.startswith((*PRESSURES, *left_out)))
    own = {name: getattr(strakes, name) for name in names} | {"thickness": strakes.plate}
    for name, (bottom, top) in zip(PRESSURES, strakes.pressures.transpose(1, 2, 0), strict=True):
        if (bottom != top).any():
            own |= {f"{name}_bottom": bottom, f"{name}_top": top}
        elif bottom.any():
            own[name] = bottom
    columns = {HEADERS["strakes"][name]: values.tolist() for name, values in own.items()}
    return _with_options(columns, result)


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
