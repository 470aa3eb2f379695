"""Loads that come as components along three axes, as analysis programs write them."""

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from cylcap.tables.headers import split_header, words
from cylcap.tables.matching.evidence import Evidence
from surrogate.cylinder.units import dimensions_of
from surrogate.errors import InputError

_COMPONENT = re.compile(r"([fvqm][xyz]|[vm][23]|[npt]|mt|nx)(?:[es]?d)?")
_FILLER = re.compile("axial|normal|shear|force|bending|moment|torsion(al)?|torque|design|tower|top")
# SAP2000 numbers its axes, and RFEM calls the torque MT.
_SYMBOLS = {"v2": "vy", "v3": "vz", "m2": "my", "m3": "mz", "mt": "t", "nx": "n"}
# Layouts that have tension positive, by the components that tell them.
_LAYOUTS = {
    "SAP2000": {"p", "v2", "m3"},
    "the Structural Analysis Format": {"n", "vy", "vz", "my", "mz"},
}


class Forces(NamedTuple):
    parts: dict[str, list[int]]
    """Load -> the columns whose resultant it is."""
    tension_positive: bool | None
    """None if nothing says."""
    notes: list[str]
    """What was taken."""


def find_forces(evidence: Evidence, taken: Collection[int], upright: bool) -> Forces:
    """From the columns that are not `taken`. An `upright` member may have a turbine's axes."""
    table, written = evidence.table, _components(evidence)
    every = {_SYMBOLS.get(symbol, symbol.replace("q", "v")): c for symbol, c in written.items()}
    free = {symbol: column for symbol, column in every.items() if column not in taken}
    layout = next((name for name, own in _LAYOUTS.items() if own <= written.keys()), None)
    if layout and "d" in split_header(table.headers[every.get("p", every.get("n", 0))])[0]:
        layout = None  # A design value, such as N_Ed, may have been given either sign.
    sign = table.tension_positive if table.tension_positive is not None or not layout else True
    if not any(symbol[1:] for symbol in free):
        if table.axis:
            raise InputError("axis", f"{table.name} has no components such as Fx; leave it out")
        return Forces({}, sign, [])

    # A shear acts across the member, and so do the moments if the torque has its own column.
    across = {s[1] for s in every if s[0] == "v" or (s[0] == "m" and "t" in every)}
    axes = [axis for axis in "xz" if axis not in across and table.axis in (None, axis)]
    if not axes:
        raise InputError("axis", "the table has a shear or a bending moment on that axis")
    if len(axes) > 1 and upright and _has_turbine_axes(evidence, every):
        axes, layout = ["z"], "a wind turbine's load report"
    if len(axes) > 1 and not upright and not every.keys() & {"fx", "fz", "mx"}:
        axes = ["x"]
    if len(axes) > 1 and any(symbol[1:] in ("x", "z") for symbol in free):
        listed = ", ".join(map(evidence.quoted, free.values()))
        message = "give --axis x or --axis z, and --tension-positive if compression is negative"
        raise InputError("axis", f"{listed} do not say which is the member's axis; {message}")
    axis, others = axes[0], "xyz".replace(axes[0], "")
    if sign is None and upright and axis == "z" and "fz" in every:
        sign = bool(np.all(evidence.values(every["fz"], "force") <= 0)) or None
    shears = [f"v{a}" if f"v{a}" in free else f"f{a}" for a in others]
    symbols = [f"f{axis}", "n", "p"], shears, [f"m{a}" for a in others], [f"m{axis}", "t"]
    force, shear, moment, torque = ([free[s] for s in own if s in free] for own in symbols)
    parts = {"axial_force": force[:1], "shear": shear, "moment": moment, "torque": torque[:1]}
    notes = [f"resultants of components{f', as in {layout}' * bool(layout)}", f"the axis is {axis}"]
    notes.append(f"{'tension' if sign else 'compression'} is positive")
    return Forces({load: columns for load, columns in parts.items() if columns}, sign, notes)


def _components(evidence: Evidence) -> dict[str, int]:
    """Each component's column. With no unit, Fy and T count only among their own kind."""
    table, found, bare = evidence.table, dict[str, int](), set()
    for column, header in enumerate(table.headers):
        name, unit = split_header(header)
        match = _COMPONENT.fullmatch("".join(w for w in words(name) if not _FILLER.fullmatch(w)))
        if match and match[1] not in found and name != "t" and name != "fy":
            dimension = "moment" if match[1][0] in "mt" else "force"
            if dimension in dimensions_of(unit) or not unit:
                found[match[1]] = column
                bare |= set() if unit else {match[1]}
    for symbol, kind in (("fy", {"fx", "fz"}), ("t", {"m2", "m3"}), ("p", {"m2", "m3"})):
        if symbol in bare and not kind & found.keys():
            del found[symbol]
    return found


def _has_turbine_axes(evidence: Evidence, columns: dict[str, int]) -> bool:
    """Whether the weight is along -z. Some programs have x along the tower."""
    fx, fz = (evidence.values(columns[s], "force") if s in columns else 0 for s in ("fx", "fz"))
    along_x = np.all(np.less(fx, -np.abs(fz)))
    return bool(columns.keys() & {"fx", "fz", "mx"}) and not (np.any(np.greater(fz, 0)) or along_x)
