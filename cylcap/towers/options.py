"""The options of a tower, read and applied: its steel, its flanges and its mudline."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cylcap.towers.assessment import Segments
from cylcap.towers.reading.load_cases import LoadCase
from cylcap.towers.strakes import JOINT_TOLERANCE, Reading, Strakes, listed
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import DEFAULT_QUALITY
from surrogate.cylinder.fields import FIELDS
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

_DEFAULTS = {"E": FIELDS["E"].default, "nu": FIELDS["nu"].default, "quality": DEFAULT_QUALITY}
# An elevation under this many mm, given with no unit, was almost surely meant in metres or feet.
_LEAST_BARE_ELEVATION = 500.0


def with_steel(
    strakes: Strakes, options: dict[str, Any], notes: list[str], warnings: list[str]
) -> Strakes:
    """The options, and then the defaults, fill what a strake lacks."""
    filled = {}
    for name, option in options.items():
        if np.ndim(option):
            raise InputError(name, "must be one value; give a column to vary it by strake")
        own = getattr(strakes, name).tolist()
        lacking = np.array([value is None for value in own])
        if option is not None and not lacking.any():
            warnings.append(f"{name}: the file gives it for every strake, so {option} is not used")
        if option is None and lacking.any():
            if name not in _DEFAULTS:
                message = "give --fy, as a stress or a grade such as S355, or put it in the file"
                raise InputError(name, f"{listed('strake', strakes.name[lacking])}: {message}")
            option = _DEFAULTS[name]
            value = f"{option:g} {FIELDS[name].unit}".strip() if name != "quality" else option
            notes.append(f"Where {name} is not given, it is taken as {value}.")
        filled[name] = [option if value is None else value for value in own]

    tubes = []
    for index, name in enumerate(strakes.name):
        wall = strakes.thickness[index]
        steel = {field: values[index] for field, values in filled.items()}
        try:
            tubes.append(Cylinder(radius=100 * wall, thickness=wall, length=100 * wall, **steel))
        except InputError as error:
            raise InputError(error.field, f"in strake {name}, {error.message}") from None
    return replace(
        strakes,
        # A grade stays a grade, since its stress changes with the plate.
        fy=np.array(filled["fy"]),
        E=np.array([tube.E for tube in tubes]),
        nu=np.array([tube.nu for tube in tubes]),
        quality=np.array([tube.given["quality"] for tube in tubes]),
    )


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
    mudline, at_top = reading.mudline, cases[0].elevation is None
    if mudline is None and reading.embedded:
        raise InputError("mudline", "the file has no water depth; give one, as in --mudline -30m")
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
    for case in cases:
        if case.elevation is not None and not case.covers(strakes.bottom[0], strakes.top[-1]):
            raise InputError(
                "loads",
                f"case {case.name} runs from {case.elevation[0]:g} to {case.elevation[-1]:g} mm, "
                f"and must cover the tower, from {strakes.bottom[0]:g} to {strakes.top[-1]:g} mm",
            )
    return strakes.take(kept), Segments(*(values[kept] for values in segments)), float(clamp)


def load_warnings(cases: list[LoadCase]) -> Iterator[str]:
    def among(test: Any) -> np.ndarray:
        return np.array([case.name for case in cases if test(case.loads)])

    for names, text in (
        (
            among(lambda loads: not np.any(list(loads.values()))),
            "no load is given; give moment, axial_force, shear or torque",
        ),
        (
            among(lambda loads: np.any(loads["axial_force"] < 0)),
            "axial_force is negative, which is tension; a weight on the tower is positive",
        ),
    ):
        if len(names):
            yield f"{listed('load case', names)}: {text}"
