"""A tower's two files, and which of the user's flags reaches which."""

import os
import zipfile
from dataclasses import replace
from typing import Any

from cylcap.tables import Table
from cylcap.tables.frames import table_of
from cylcap.tables.headers import split_header
from cylcap.towers.loading import FORCES, LoadCase
from cylcap.towers.reading.findings import Findings
from cylcap.towers.reading.load_cases import LOAD_HEADERS, read_load_cases
from cylcap.towers.reading.strake_table import STRAKE_HEADERS, read_strake_table
from cylcap.towers.reading.windio import is_windio, read_windio
from cylcap.towers.strakes import Reading
from surrogate.errors import InputError

_PLAIN = ("columns", "ignore", "sheet", "column_units")
_FOR_LOADS = ("loads_columns", "loads_ignore", "loads_sheet", "loads_units")
_OF_FORCES, _OF_TEXT = ("axis", "tension_positive"), ("encoding", "decimal")
READING = (*_PLAIN, *_FOR_LOADS, *_OF_FORCES, *_OF_TEXT)


def read_sources(
    source: Any, loads: Any, flags: dict[str, Any], found: Findings
) -> tuple[Reading, list[LoadCase] | None]:
    """The tower, and the load cases of its table of loads if it has one."""
    given = {n for n in (*READING, "component", "order") if flags.get(n) or flags.get(n) is False}
    groups = _PLAIN, _OF_TEXT, _OF_FORCES
    plain, shared, forces = ({n: flags[n] for n in given.intersection(own)} for own in groups)
    found.files += [os.path.realpath(path) for path in (source, loads) if _is_path(path)]
    windio, of_tables = is_windio(source), {"order", *(plain | shared if loads is None else ())}
    for name in sorted(given & (of_tables if windio else {"component"})):
        raise InputError(name, f"goes with {'a table, not with ' * windio}windIO; leave it out")
    for name in sorted(given & {*_FOR_LOADS, *_OF_FORCES}) if loads is None else ():
        raise InputError(name, "goes with --loads; give that table, or leave it out")
    if windio:
        tower, left = read_windio(source, flags["component"], flags["height"], found), plain
    else:
        table, left = _strake_table(source, plain, shared, loads is not None)
        tower = read_strake_table(table, flags["order"], flags["height"], found)
        # A unit of length that the strakes took says nothing of the loads' elevations.
        taken = {unit for column, unit in table.unit_read.items() if not table.unit(column)}
        left["column_units"] = ",".join(set(table.column_units.values()) - taken)
    if loads is None:
        return tower, None
    own = {name: flags[key] for name, key in zip(_PLAIN, _FOR_LOADS, strict=True) if key in given}
    if left.pop("sheet", None) and own.setdefault("sheet", flags["sheet"]) != flags["sheet"]:
        raise InputError("sheet", "the tower's file is no workbook; leave it out")
    expected = (*LOAD_HEADERS, *left.get("columns", {}).values(), *own.get("columns", {}).values())
    table = table_of("loads", loads, expected, sheet=own.pop("sheet", None), **left, **shared)
    return tower, read_load_cases(replace(table, flag_prefix="loads-").told(**own, **forces), found)


def _strake_table(
    source: Any, plain: dict[str, Any], shared: dict[str, Any], has_loads: bool
) -> tuple[Table, dict[str, Any]]:
    """The table, and those of the plain flags that can only be meant for the loads."""
    left: dict[str, Any] = {}
    if has_loads and "sheet" in plain and not (_is_path(source) and zipfile.is_zipfile(source)):
        left["sheet"] = plain.pop("sheet")
    table = table_of("file", source, STRAKE_HEADERS, **plain, **shared)
    if has_loads:
        of_loads = {*FORCES, "case"}
        names = [n for n, header in table.chosen.items() if n in of_loads or _lacks(table, header)]
        left["columns"] = {n: table.chosen.pop(n) for n in names if n in LOAD_HEADERS}
        left["ignore"] = [header for header in table.ignored if _lacks(table, header)]
        table.ignored = [header for header in table.ignored if header not in left["ignore"]]
    return table, left


def _lacks(table: Table, header: str) -> bool:
    names = header, split_header(header)[0]
    return bool(header) and all(table.labelled(name) is None for name in names)


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)
