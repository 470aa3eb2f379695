"""The options of a tower, read and applied: its steel, its flanges and its mudline."""

from dataclasses import replace
from typing import Any

import numpy as np

from cylcap.tables.matching.columns import STRENGTHENING
from cylcap.towers.loading import LoadCase
from cylcap.towers.reading.findings import Findings
from cylcap.towers.rings import check_rings
from cylcap.towers.spans import Segments
from cylcap.towers.strakes import (
    JOINT_TOLERANCE,
    RING_FIELDS,
    STRAKE_FIELDS,
    Reading,
    Strakes,
    listed,
)
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS, read_field
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

# An elevation under this many mm, given with no unit, was almost surely meant in metres or feet.
_LEAST_BARE_ELEVATION = 500.0


def filled(strakes: Strakes, flags: dict[str, Any], flags_win: bool, found: Findings) -> Strakes:
    """The flags, and then the defaults, fill what a strake lacks. Corrosion comes off its wall."""
    if flags.get("ring") is not None:
        raise InputError("ring", "is a column of a tower's table, for the top of each strake")
    ringed = np.array([ring is not None for ring in strakes.ring])
    if flags.get("ring_side") is not None and not ringed.any():
        raise InputError("ring_side", "goes with a column ring; give one, or leave it out")
    given, idle = {}, {}
    for name, field in STRAKE_FIELDS.items():
        flag, own = flags.get(name), getattr(strakes, name).tolist()
        if flag is not None and np.ndim(flag):
            raise InputError(name, "must be one value; give a column to vary it by strake")
        lacking = np.array([value is None for value in own])
        matters = lacking & (ringed | (name not in RING_FIELDS))
        if flag is not None and not matters.any():
            if flags_win:
                found.notes.append(f"The file's {name} of {own[0]:g} is replaced by {flag}.")
                own = [None] * len(own)
            else:
                idle[name] = flag
        if flag is None and lacking.any():
            if (flag := field.default) is None:
                message = "give --fy, as a stress or a grade such as S355, or put it in the file"
                raise InputError(name, f"{listed('strake', strakes.name[lacking])}: {message}")
            value = flag if isinstance(flag, str) else f"{flag:g} {field.unit}".strip()
            if flag and matters.any():
                found.notes.append(f"Where {name} is not given, it is taken as {value}.")
        given[name] = [flag if value is None else value for value in own]

    values = _working_values(strakes, given)
    for name, flag in idle.items():
        text = f"{name}: the file gives it for every strake, so {flag} is not used"
        found.warnings.append(text)
        other = _working_values(strakes, given | {name: [flag] * len(strakes)})[name]
        if np.any(other < values[name] if name in STRENGTHENING else other > values[name]):
            found.withheld.append(f"{text}; leave out --{name}, or --ignore its column")
    # A grade stays a grade, since its stress changes with the plate.
    values["fy"] = np.array(given["fy"])
    strakes = replace(strakes, thickness=strakes.thickness - values["corrosion"], **values)
    if not ((strakes.min_thickness >= 0) & np.isfinite(strakes.min_thickness)).all():
        raise InputError("min_thickness", "must be a finite thickness, 0 or more")
    check_rings(strakes)
    return strakes


def _working_values(strakes: Strakes, given: dict[str, list[Any]]) -> dict[str, Any]:
    """Each strake's values, checked as those of a cylinder with its wall."""
    rows = []
    for index, wall in enumerate(strakes.thickness):
        own = {name: values[index] for name, values in given.items()}
        try:
            ring = {
                "ring": str(own.pop("ring")),
                "ring_side": read_field("ring_side", own.pop("ring_side")),
            }
            fields = {name: value for name, value in own.items() if name in FIELDS}
            tube = Cylinder(radius=100 * wall, thickness=wall, length=100 * wall, **fields)
            rows.append(
                ring
                | {
                    name: getattr(tube, name)
                    if name in fields
                    else to_number(name, value, STRAKE_FIELDS[name].dimension or "ratio")
                    for name, value in own.items()
                }
            )
        except InputError as error:
            message = f"in strake {strakes.name[index]}, {error.message}"
            raise InputError(error.field, message) from None
    return {name: np.array([row[name] for row in rows]) for name in given}


def one_value(field: str, value: Any) -> float:
    if np.size(value) != 1:
        raise InputError(field, "must be one value")
    return float(np.ravel(value)[0])


def read_lengths(field: str, value: Any) -> np.ndarray:
    """In mm, from a number, a sequence, or text such as "20m, 45m"."""
    items = value.split(",") if isinstance(value, str) else np.ravel(np.array(value, object))
    lengths = np.array([to_number(field, item, "length") for item in items], dtype=float)
    if not np.isfinite(lengths).all():
        raise InputError(field, "must be finite")
    return lengths


def read_elevations(field: str, value: Any, strakes: Strakes) -> np.ndarray:
    """The same, of elevations on the tower."""
    elevations = read_lengths(field, value)
    bottom, top = strakes.bottom[0], strakes.top[-1]
    for elevation in elevations:
        if 0 < abs(elevation) < min(_LEAST_BARE_ELEVATION, (top - bottom) / 20):
            message = f"{elevation:g} mm is next to elevation 0; give each its unit, as in 20m,45m"
            raise InputError(field, message)
        if not bottom - JOINT_TOLERANCE <= elevation <= top + JOINT_TOLERANCE:
            message = f"{elevation:g} mm is not on the tower, which runs from {bottom:g} to {top:g}"
            raise InputError(field, f"{message} mm")
    return np.unique(elevations)


def checked_part(
    reading: Reading, flanges: np.ndarray, cases: list[LoadCase], warnings: list[str]
) -> tuple[Strakes, Segments, float]:
    """The strakes whose forces are known, their lengths between flanges, and the fixed level."""
    mudline, at_top = reading.mudline, not cases[0].has_section_forces
    if mudline is None and reading.embedded:
        raise InputError("mudline", "the file has no water depth; give one, as in --mudline -30m")
    marked, toe = reading.marked_mudline, reading.strakes.bottom[0]
    if mudline is None and at_top and marked is not None and marked > toe:
        raise InputError(
            "mudline",
            f"a row names the mud line; give --mudline {marked / 1e3:g}m to fix the pile there, or "
            f"--mudline {toe / 1e3:g}m to fix it at its toe",
        )
    if mudline is not None and mudline >= reading.strakes.top[-1] - JOINT_TOLERANCE:
        raise InputError("mudline", "must be below the top")
    strakes = reading.strakes.split(flanges)
    if mudline is not None and mudline > strakes.bottom[0]:
        strakes = strakes.split(np.array([mudline]))
    segments = Segments.between(flanges, strakes)
    if mudline is None:
        kept, clamp = np.full(len(strakes), True), strakes.bottom[0]
    else:
        above = strakes.top > mudline + JOINT_TOLERANCE
        kept, clamp = above | (not at_top), strakes.bottom[above][0]
        warnings.append(
            f"the pile is taken as fixed at the mudline, {clamp:g} mm; real soil lets it sway more"
        )
    if not kept.all():
        warnings.append(
            "the pile below the mudline is NOT checked or weighed, though its moment is greatest "
            "there, and waves are not applied; give section forces by elevation with --loads"
        )
    return strakes.take(kept), Segments(*(values[kept] for values in segments)), float(clamp)
