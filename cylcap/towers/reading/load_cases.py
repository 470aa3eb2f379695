"""A tower's load cases: loads at its top, or section forces by elevation."""

from typing import Any

import numpy as np

from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.tables import Table
from cylcap.tables.headers import ELEVATION, Vocabulary
from cylcap.tables.matching.columns import Columns
from cylcap.towers.loading import TOWER_LOADS, LoadCase
from cylcap.towers.reading.findings import OPTIONS, Findings
from cylcap.towers.strakes import PRESSURES
from surrogate.cylinder.fields import Field
from surrogate.errors import InputError

LOAD_HEADERS = (*TOWER_LOADS, "elevation", "case")
MAX_CASES = 200

_OWN = {
    "elevation": ELEVATION._replace(aliases=(*ELEVATION.aliases, "height")),
    "case": Field("", aliases=("load case", "LC", "DLC", "name", "combination", "output case")),
}
VOCABULARY = Vocabulary(LOAD_FIELDS | _OWN | OPTIONS, {*TOWER_LOADS, *_OWN, *OPTIONS})


def read_load_cases(table: Table, found: Findings) -> list[LoadCase]:
    columns, rows = Columns(table, VOCABULARY, upright=True), len(table)
    if not columns.found.keys() & set(TOWER_LOADS):
        message = f'has no load; name one as in --loads-column "moment=HEADER". {table.origin}'
        raise InputError("loads", message)
    if table.headers[0] in ("column 1", "Unnamed: 0") and not columns.has_numbers(0):
        columns.found["case"] = 0  # An envelope names its rows, such as "max Fx", under no header.
    loads = {name: columns.loads(name) for name in TOWER_LOADS}
    names = columns.whole("case", blanks=True)
    pressures = {name: own for name, own in loads.items() if own.any()}
    pressures = pressures if pressures.keys() <= {*PRESSURES} else {}
    if "elevation" in columns:
        cases = _by_elevation(names, columns.whole("elevation"), pressures or loads, found)
        cases = [case._replace(loads=dict.fromkeys(loads, 0.0) | case.loads) for case in cases]
    else:
        _check_count(rows)
        at_top = ({key: float(own[row]) for key, own in loads.items()} for row in range(rows))
        cases = [LoadCase(names[row] or str(row + 1), own) for row, own in enumerate(at_top)]
    for column in table.find_all("safety factor", "PSF", "SF", "γF") * bool(columns.forces.parts):
        columns.harmless.add(column)
        found.warnings.append(
            f"the safety factor in {columns.quoted(column)} is assumed to be in the loads already, "
            "as it is in a load report, and is not applied again"
        )
    kind = "pressures" if pressures else "section forces" if "elevation" in columns else "loads"
    kind += " by elevation" if "elevation" in columns else " at the top" * (not pressures)
    found.add(columns, loads, f"The load cases are {kind}", of_loads=True)
    return cases


def _check_count(cases: int) -> None:
    if cases > MAX_CASES:
        raise InputError("loads", f"has {cases} cases, and the limit is {MAX_CASES}; split them")


def _by_elevation(
    names: np.ndarray, elevation: np.ndarray, loads: dict[str, np.ndarray], found: Findings
) -> list[LoadCase]:
    if not names.all() and names.any():
        raise InputError("loads", "some rows name no case; name it in every row")
    distinct = dict.fromkeys(names)
    levels, level, counts = np.unique(elevation, return_inverse=True, return_counts=True)
    # With as many rows at each level, but of other cases, they are the extremes at that level.
    if len(set(counts)) == 1 and len(distinct) > counts[0] and len(levels) > 1:
        if any(np.any(loads.get(name, 0)) for name in PRESSURES):
            raise InputError("loads", "pressures have no envelope; give each case at every level")
        found.warnings.append("the load cases differ by elevation, so their envelope is checked")
        rows: Any = np.argsort(level, kind="stable").reshape(len(levels), -1)
        most = {name: np.abs(values[rows]).max(axis=1) for name, values in loads.items()}
        force = loads["axial_force"][rows]
        cases = [LoadCase("envelope", most | {"axial_force": force.max(axis=1)}, levels)]
        pulled = LoadCase("envelope in tension", most | {"axial_force": force.min(axis=1)}, levels)
        return cases + [pulled] * bool(force.min() < 0 < counts[0] - 1)
    _check_count(len(distinct))
    cases = []
    for name in distinct:
        rows = np.flatnonzero(names == name)
        rows = rows[np.argsort(elevation[rows])]
        for twice in elevation[rows[1:]][np.diff(elevation[rows]) == 0]:
            raise InputError(
                "loads",
                f"case {name or 1} has two rows at {twice:g} mm; give each case its own name, and "
                "draw a jump in the forces as two rows 1 mm apart",
            )
        cases.append(LoadCase(name or "1", {k: v[rows] for k, v in loads.items()}, elevation[rows]))
    return cases
