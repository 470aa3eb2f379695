"""Fatigue of a tower's girth welds under damage-equivalent moment ranges, on one S-N line."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.tables.frames import table_of
from cylcap.tables.headers import ELEVATION, Vocabulary
from cylcap.tables.matching.columns import Columns
from cylcap.towers.loading import TOWER_LOADS, LoadCase, covering
from cylcap.towers.reading.findings import Findings
from cylcap.towers.requirements.frequency import second_moment
from cylcap.towers.strakes import Strakes
from surrogate.errors import InputError

DETAIL_CYCLES = 2e6
REFERENCE_WALL = 25.0
"""In mm. A thicker wall has the lower strength of the size effect."""
FATIGUE_HEADERS = ("elevation", "z", "moment range", "DEL", "DEM")

_RANGES = (
    *("moment range", "range", "DEL", "DEM", "ΔM", "dM", "delta M", "M eq", "M DEL", "DEL moment"),
    *("damage equivalent moment", "damage equivalent moment range", "damage equivalent load"),
    *("equivalent moment", "equivalent moment range", "fatigue moment", "fatigue moment range"),
)
_MOMENT = LOAD_FIELDS["moment"]
_VOCABULARY = Vocabulary(
    {
        "elevation": ELEVATION._replace(aliases=(*ELEVATION.aliases, "height")),
        "moment": _MOMENT._replace(aliases=(*_MOMENT.aliases, *_RANGES)),
    },
    {"elevation", "moment"},
)


class Fatigue(NamedTuple):
    elevation: np.ndarray
    """Rising, in mm."""
    moment: np.ndarray
    """The range at each, in kN·m, which does the whole life's damage in `cycles`."""
    detail: float
    """The stress range in MPa that the weld bears for DETAIL_CYCLES."""
    cycles: float
    slope: float
    size_effect: float | None
    """The exponent of REFERENCE_WALL over the wall; None if it was not given."""

    def stress_ranges(self, strakes: Strakes) -> np.ndarray:
        """Each strake's greatest, in MPa, on the outer face of its corroded wall."""
        strake, elevation, diameter = strakes.sections(self.elevation)
        modulus = second_moment(diameter, strakes.thickness[strake]) / (diameter / 2)
        moment = 1e6 * np.interp(elevation, self.elevation, self.moment)
        ranges = moment / (modulus * strakes.cos_taper[strake])
        return np.maximum.reduceat(ranges, np.searchsorted(strake, np.arange(len(strakes))))

    def utilisation(self, strakes: Strakes) -> np.ndarray:
        """Each strake's stress range over the strength. Miner's sum is this to the `slope`."""
        size = np.minimum(REFERENCE_WALL / strakes.plate, 1.0) ** (self.size_effect or 0.0)
        strength = self.detail * size * (DETAIL_CYCLES / self.cycles) ** (1 / self.slope)
        return self.stress_ranges(strakes) / strength


def read_ranges(
    source: Any, reading: dict[str, Any], strakes: Strakes, found: Findings
) -> tuple[np.ndarray, np.ndarray]:
    """The elevations and the moment ranges of a table that covers the tower."""
    expected = (*FATIGUE_HEADERS, *(reading.get("columns") or {}).values())
    table = replace(table_of("fatigue", source, expected, **reading), flag_prefix="fatigue-")
    columns = Columns(table, _VOCABULARY, upright=True)
    for name in ("elevation", "moment"):
        if name not in columns:
            fix = f'name it as in --fatigue-column "{name}=HEADER"'
            raise InputError("fatigue", f"has no column of {name}; {fix}. {table.origin}".strip())
    elevation, moment = columns.whole("elevation"), columns.whole("moment")
    if (moment < 0).any() or not moment.any():
        raise InputError("fatigue", "a moment range is the greatest less the least; give positive")
    order = np.argsort(elevation)
    for twice in elevation[order][1:][np.diff(elevation[order]) == 0]:
        fix = "give one damage-equivalent range for the whole life at each elevation"
        raise InputError("fatigue", f"has two rows at {twice:g} mm; {fix}")
    found.add(columns, {"moment": moment}, "The moment ranges are by elevation", of_loads=True)
    loads = dict.fromkeys(TOWER_LOADS, 0.0) | {"moment": moment[order]}
    case = LoadCase("fatigue", loads, elevation[order])
    case = covering(case, strakes, found.warnings, "fatigue")
    assert case.elevation is not None
    return case.elevation, case.loads["moment"]
