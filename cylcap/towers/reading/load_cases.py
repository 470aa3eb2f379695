"""A tower's load cases: loads at its top, or section forces by elevation."""

from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.inputs import LOAD_FIELDS, read_loads
from cylcap.towers.reading.columns import ELEVATION, Columns, table_of
from cylcap.towers.strakes import JOINT_TOLERANCE
from surrogate.cylinder.fields import Field
from surrogate.errors import InputError

TOWER_LOADS = ("moment", "axial_force", "shear", "torque")
LOAD_HEADERS = (*TOWER_LOADS, "elevation", "case")
MAX_CASES = 200

_EXTRA = LOAD_FIELDS | {
    "axial_force": Field(
        "",
        "force",
        "any",
        aliases=(*LOAD_FIELDS["axial_force"].aliases, "compression", "axial compression"),
    ),
    "elevation": Field("", "length", "any", aliases=(*ELEVATION.aliases, "height")),
    "case": Field("", aliases=("load case", "LC", "DLC", "name", "combination")),
}


class LoadCase(NamedTuple):
    name: str
    loads: dict[str, Any]
    """Each of TOWER_LOADS, in kN·m or kN: one number at the top, or one for each elevation."""
    elevation: np.ndarray | None = None
    """Rising, in mm; None for loads at the top."""

    def covers(self, bottom: float, top: float) -> bool:
        assert self.elevation is not None
        return max(self.elevation[0] - bottom, top - self.elevation[-1]) <= JOINT_TOLERANCE


def case_at_top(given: dict[str, Any]) -> LoadCase:
    loads = read_loads(given)._asdict()
    for name in TOWER_LOADS:
        if np.ndim(loads[name]):
            raise InputError(name, "must be one value; give several load cases as a table in loads")
    return LoadCase("1", {name: loads[name] for name in TOWER_LOADS})


def read_load_cases(source: Any, **reading: Any) -> tuple[list[LoadCase], str, list[str]]:
    """The cases of a table, a note of how it was read, and warnings."""
    columns = Columns(table_of("loads", source, LOAD_HEADERS, **reading), _EXTRA, LOAD_HEADERS)
    rows = len(columns.table)
    loads = {
        name: columns.numbers(name) if name in columns else np.zeros(rows) for name in TOWER_LOADS
    }
    names: list[str | None] = columns.texts("case") if "case" in columns else [None] * rows
    elevation = columns.numbers("elevation") if "elevation" in columns else None
    # A column that is not understood may be a load, and the check would be too kind without it.
    if columns.unused or not any(name in columns for name in TOWER_LOADS):
        raise InputError(
            "loads",
            f"cannot use {', '.join(map(repr, columns.unused)) or 'a table with no load'}; its "
            f"columns may be {', '.join(LOAD_HEADERS)}, with the resultant moment and shear, and "
            "compression positive",
        )
    if elevation is None:
        cases = [
            LoadCase(name or str(row + 1), {key: float(own[row]) for key, own in loads.items()})
            for row, name in enumerate(names)
        ]
    else:
        cases = _by_elevation(names, elevation, loads)
    if len(cases) > MAX_CASES:
        message = f"has {len(cases)} cases, and the limit is {MAX_CASES}; check them in parts"
        raise InputError("loads", message)
    kind = "loads at the top" if elevation is None else "section forces by elevation"
    return cases, f"The load cases are {kind}, with {columns.note}.", columns.warnings


def _by_elevation(
    names: list[str | None], elevation: np.ndarray, loads: dict[str, np.ndarray]
) -> list[LoadCase]:
    if None in names and any(names):
        raise InputError("loads", "some rows name no case; name it in every row")
    cases = []
    for name in dict.fromkeys(names):
        rows = np.flatnonzero([own == name for own in names])
        rows = rows[np.argsort(elevation[rows])]
        for twice in elevation[rows[1:]][np.diff(elevation[rows]) == 0]:
            raise InputError(
                "loads",
                f"case {name or 1} has two rows at {twice:g} mm; give each case its own name, and "
                "draw a jump in the forces as two rows 1 mm apart",
            )
        own = {key: values[rows] for key, values in loads.items()}
        cases.append(LoadCase(name or "1", own, elevation[rows]))
    return cases
