"""A tower's load cases from its flags and its table, and the pressures on its wall in each."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.inputs import read_loads
from cylcap.towers.reading.findings import Findings
from cylcap.towers.strakes import JOINT_TOLERANCE, PRESSURES, Sections, Strakes, listed
from surrogate.errors import InputError

FORCES = ("moment", "axial_force", "shear", "torque")
TOWER_LOADS = (*FORCES, *PRESSURES)
# Section forces may stop short of an end by this many mm, or by this share of the height.
_MOST_SHORT, _MOST_SHORT_SHARE = 500.0, 0.02


class LoadCase(NamedTuple):
    name: str
    loads: dict[str, Any]
    """Each of TOWER_LOADS: a number for each elevation, or just one. One force is at the top."""
    elevation: np.ndarray | None = None
    """Rising, in mm; None if each load is one number."""

    @property
    def has_section_forces(self) -> bool:
        return bool(np.ndim(self.loads["moment"]))

    def covers(self, bottom: float, top: float) -> bool:
        assert self.elevation is not None
        return max(self.elevation[0] - bottom, top - self.elevation[-1]) <= JOINT_TOLERANCE


def load_cases(
    flags: dict[str, Any], cases: list[LoadCase] | None, strakes: Strakes, found: Findings
) -> list[LoadCase]:
    """A flag's pressure joins each case that has none, and so do its forces if they have none."""
    given = {name: flags[name] for name in TOWER_LOADS if flags[name] is not None}
    read = read_loads(given)._asdict()
    cases = cases or [LoadCase("1", dict.fromkeys(TOWER_LOADS, 0.0))]
    tabled = {name for case in cases for name in TOWER_LOADS if np.any(case.loads[name])}
    if tabled & {*FORCES} or (flags["loads"] is not None and not tabled):
        tabled |= {*FORCES}
    for name in given:
        if np.ndim(read[name]):
            raise InputError(name, "must be one value; give several load cases as a table in loads")
        if name in tabled:
            raise InputError(name, "cannot be given with loads; make it a column of that table")
    cases = [case._replace(loads=case.loads | {n: read[n] for n in given}) for case in cases]
    cases = [covering(case, strakes, found.warnings) for case in cases]
    for name, own in zip(PRESSURES, strakes.pressures.transpose(1, 0, 2), strict=True):
        read_loads({name: min(own.min(), *(np.min(case.loads[name]) for case in cases))})
        if own.any() and any(np.any(case.loads[name]) for case in cases):
            found.warnings.append(f"{name}: the strakes' column is added to the load cases' own")
    idle = [not (strakes.pressures.any() or any(map(np.any, x.loads.values()))) for x in cases]
    if all(idle) and not given:
        found.withheld.append("no load is given; for self-weight alone, give --axial-force 0")
    found.warnings += _warnings(cases, idle)
    return cases


def at_elevations(case: LoadCase, name: str, elevation: np.ndarray) -> np.ndarray:
    """A load that is one number is the same at each."""
    own = case.loads[name]
    if case.elevation is None or not np.ndim(own):
        return np.full_like(elevation, own)
    return np.interp(elevation, case.elevation, own)


def wall_pressures(case: LoadCase, strakes: Strakes, sections: Sections) -> np.ndarray:
    """A row for each of PRESSURES, none of them negative, and a column for each section."""
    of_case = [at_elevations(case, name, sections.elevation) for name in PRESSURES]
    external, internal, wind = np.stack([strakes.pressures_at(*sections[:2]).T, of_case], axis=1)
    # A negative external pressure is an internal one, which must not cancel a vacuum.
    return np.sum([external.clip(0), internal + (-external).clip(0), wind], axis=1)


def covering(
    case: LoadCase, strakes: Strakes, warnings: list[str], field: str = "loads"
) -> LoadCase:
    """Loads that stop just short of an end go on at their slope, but never fall."""
    if (levels := case.elevation) is None:
        return case
    bottom, top = strakes.bottom[0], strakes.top[-1]
    listed_loads = {name: own for name, own in case.loads.items() if np.ndim(own)}
    # A liquid's head may stop at its surface, and the wind at the ground.
    acting = case.has_section_forces | np.any([own[[0, -1]] for own in listed_loads.values()], 0)
    short = max(acting * np.array([levels[0] - bottom, top - levels[-1]]))
    # Elevations that run far past the tower, or hardly up it, are in another unit of length.
    suits = 1 / 100 < np.ptp(levels) / (top - bottom) <= 100
    apart = levels[0] >= top or levels[-1] <= bottom
    if apart or not suits or short > max(_MOST_SHORT, _MOST_SHORT_SHARE * (top - bottom)):
        raise InputError(
            field,
            f"case {case.name} runs from {levels[0]:g} to {levels[-1]:g} mm, and must cover the "
            f"tower, from {bottom:g} to {top:g} mm",
        )
    if short <= 0 or case.covers(bottom, top):
        return case
    what = "section forces" if case.has_section_forces else "pressures"
    warnings.append(f"the {what} stop {short:g} mm short of an end, and are extended to it")
    ends, inner = np.array([0, -1]), np.array([1, -2])
    reach = np.where(acting, [min(bottom, levels[0]), max(top, levels[-1])], levels[ends])
    elevation, kept = np.unique(np.r_[reach[0], levels, reach[1]], return_index=True)
    loads = {}
    for name, own in listed_loads.items():
        slope = (own[ends] - own[inner]) / (levels[ends] - levels[inner])
        extended = own[ends] + slope * (reach - levels[ends])
        extended = extended.clip(0) if name in PRESSURES[1:] else extended
        first, last = np.where(np.abs(extended) > np.abs(own[ends]), extended, own[ends])
        loads[name] = np.r_[first, own, last][kept]
    return LoadCase(case.name, case.loads | loads, elevation)


def _warnings(cases: list[LoadCase], idle: list[bool]) -> Iterator[str]:
    names = np.array([case.name for case in cases])
    for among, text in (
        (idle, "no load is given; give moment, axial_force, shear, torque or a pressure"),
        (
            [np.any(case.loads["axial_force"] < 0) for case in cases],
            "axial_force is negative, which is tension; a weight on the tower is positive",
        ),
    ):
        if any(among):
            yield f"{listed('load case', names[among])}: {text}"
