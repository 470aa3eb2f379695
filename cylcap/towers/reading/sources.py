"""A tower's two files, and which of the user's flags reaches which."""

import os
import zipfile
from typing import Any

from cylcap.tables import Table
from cylcap.tables.frames import table_of
from cylcap.tables.table import units_by_dimension
from cylcap.towers.reading.findings import Findings
from cylcap.towers.reading.load_cases import LOAD_HEADERS, TOWER_LOADS, LoadCase, read_load_cases
from cylcap.towers.reading.strake_table import STRAKE_HEADERS, read_strake_table
from cylcap.towers.reading.windio import is_windio, read_windio
from cylcap.towers.strakes import Reading
from surrogate.errors import InputError

# The keyword for the table of strakes -> that for the table of loads.
_FOR_LOADS = {
    "columns": "loads_columns",
    "ignore": "loads_ignore",
    "sheet": "loads_sheet",
    "column_units": "loads_units",
}
_OF_FORCES = ("axis", "tension_positive")
_OF_TEXT = ("encoding", "decimal")
READING = (*_FOR_LOADS, *_FOR_LOADS.values(), *_OF_FORCES, *_OF_TEXT)


def read_sources(
    source: Any,
    loads: Any,
    layout: dict[str, Any],
    reading: dict[str, Any],
    found: Findings,
) -> tuple[Reading, list[LoadCase] | None]:
    """`layout` is the component, the order and the height. `reading` has keywords of READING."""
    given: dict[str, Any] = {
        name: value for name, value in reading.items() if value or value is False
    }
    found.files += [
        os.path.realpath(s) for s in (source, loads) if isinstance(s, str | os.PathLike)
    ]
    shared = {name: given[name] for name in _OF_TEXT if name in given}
    plain = {name: given[name] for name in _FOR_LOADS if name in given}
    own = {name: given[key] for name, key in _FOR_LOADS.items() if key in given}
    if loads is None:
        for name in given.keys() & {*_FOR_LOADS.values(), *_OF_FORCES}:
            raise InputError(name, "goes with --loads; give that table, or leave it out")
    if is_windio(source):
        unused = {"order": layout["order"], **(plain | shared if loads is None else {})}
        for name in (name for name, value in unused.items() if value):
            raise InputError(name, "goes with a table, not with windIO; leave it out")
        tower, left = read_windio(source, layout["component"], layout["height"], found), plain
    else:
        if layout["component"] is not None:
            raise InputError("component", "goes with a windIO file; leave it out")
        table, left = _strake_table(source, plain, shared, loads is not None)
        tower = read_strake_table(table, layout["order"], layout["height"], found)
        # A unit of length that the strakes took says nothing of the loads' elevations.
        unit = table.column_units.get("length")
        if any(read == unit and not table.unit(c) for c, read in table.unit_read.items()):
            left["column_units"] = ",".join(set(table.column_units.values()) - {unit})
    if loads is None:
        return tower, None
    if "sheet" in left and "sheet" in own:
        raise InputError("sheet", "the tower's file is no workbook; leave it out")
    units = units_by_dimension(left.get("column_units")) | units_by_dimension(
        own.get("column_units")
    )
    table = table_of(
        "loads",
        loads,
        LOAD_HEADERS,
        sheet=(left | own).get("sheet"),
        columns=left.get("columns", {}) | own.get("columns", {}),
        ignore=[*left.get("ignore", ()), *_listed(own.get("ignore", ()))],
        **shared,
        **{name: given.get(name) for name in _OF_FORCES},
    )
    table.column_units, table.flag_prefix = units | table.column_units, "loads-"
    return tower, read_load_cases(table, found)


def _strake_table(
    source: Any, plain: dict[str, Any], shared: dict[str, Any], has_loads: bool
) -> tuple[Table, dict[str, Any]]:
    """The table, and the plain flags that are left for the loads."""
    if not has_loads:
        return table_of("file", source, STRAKE_HEADERS, **plain, **shared), {}
    columns = dict(plain.get("columns", {}))
    left = {"columns": {n: columns.pop(n) for n in (*TOWER_LOADS, "case") if n in columns}}
    if "sheet" in plain and not _is_workbook(source):
        left["sheet"] = plain.pop("sheet")
    table = table_of("file", source, STRAKE_HEADERS, **plain | {"columns": columns}, **shared)
    if "elevation" in columns and not _has(table, columns["elevation"]):
        left["columns"]["elevation"] = table.chosen.pop("elevation")
    ignored = [header for header in _listed(plain.get("ignore", ())) if not _has(table, header)]
    table.ignored = [header for header in table.ignored if header not in ignored]
    return table, left | {"ignore": ignored, "column_units": plain.get("column_units")}


def _has(table: Table, header: str) -> bool:
    try:
        table.choose(header)
    except InputError:
        return False
    return True


def _is_workbook(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and zipfile.is_zipfile(source)


def _listed(headers: Any) -> list[str]:
    return [headers] if isinstance(headers, str) else list(headers)
