"""A tower's requirements as they were asked for, and how one set of walls meets them."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cylcap.towers.assessment import Assessment
from cylcap.towers.reading.findings import Findings
from cylcap.towers.requirements.fatigue import REFERENCE_WALL, Fatigue, read_ranges
from cylcap.towers.requirements.frequency import Band, Vibration, first_mode, read_band
from cylcap.towers.statics import GRAVITY
from cylcap.towers.strakes import Strakes, listed
from surrogate.cylinder.units import Dimension, to_number
from surrogate.errors import InputError

FATIGUE_READING = ("fatigue_columns", "fatigue_ignore")
_OF_THE_CURVE = {
    "detail": "the detail category, as a stress range at 2 million cycles",
    "cycles": "the number of cycles that the ranges are equivalent for",
    "slope": "the S-N line's inverse slope that the ranges were made with",
}


@dataclass(frozen=True)
class Requirements:
    top_mass: float = 0.0
    """In kg."""
    band: Band | None = None
    fatigue: Fatigue | None = None
    outfitting: float = 1.0
    """The factor on the tube's mass for platforms, cables and the like."""

    def vibration(self, tower: Assessment) -> Vibration:
        return first_mode(tower.strakes, tower.clamp, self.top_mass, self.outfitting)

    def of_walls(self, strakes: Strakes) -> dict[str, np.ndarray]:
        """Each strake's utilisation by the requirements that its own wall settles."""
        found = {"min_thickness": strakes.min_thickness.round(9) / strakes.plate}
        return found | ({"fatigue": self.fatigue.utilisation(strakes)} if self.fatigue else {})


@dataclass(frozen=True)
class Compliance:
    """Fatigue is a utilisation like any other. A least wall or a band counts only once it fails."""

    asked: Requirements
    tower: Assessment

    @cached_property
    def frequency(self) -> float:
        return self.asked.vibration(self.tower).frequency

    @cached_property
    def by_strake(self) -> dict[str, np.ndarray]:
        found = self.asked.of_walls(self.tower.strakes)
        return found | {"min_thickness": found["min_thickness"] * (found["min_thickness"] > 1)}

    @property
    def fatigue(self) -> np.ndarray | None:
        return self.by_strake.get("fatigue")

    @property
    def worst_strake(self) -> int:
        return int(np.max([*self.by_strake.values()], axis=0).argmax())

    def joined(self, verdict: dict[str, Any], strake: int | None = None) -> dict[str, Any]:
        """A verdict on buckling, of one strake or of the tower, with these requirements in it."""
        among = slice(None) if strake is None else strake
        own = {name: float(np.max(values[among])) for name, values in self.by_strake.items()}
        if strake is None and self.asked.band is not None:
            share = self.asked.band.utilisation(self.frequency)
            own["frequency"] = share * (share > 1)
        name = max(own, key=own.__getitem__)
        if not own[name] > verdict["utilisation"]:
            return verdict
        passes = verdict["passes"] and own[name] <= 1
        return verdict | {"utilisation": own[name], "passes": passes, "governing": name}

    def scope(self) -> str:
        """What is not checked."""
        left = ["fatigue"] * (not self.asked.fatigue) + ["natural frequency"] * (
            not self.asked.band
        )
        left += ["the opening's welds" if self.tower.opening else "doors"]
        text = f"{', '.join(left)} and flanges are not checked"
        return f"{text.capitalize()}, and they often govern a wind tower."

    def notes(self) -> Iterator[str]:
        asked = self.asked
        if asked.band or asked.top_mass:
            yield (
                "The frequency is that of a clamped beam with a point mass on its top. A soft "
                "foundation, shear, compression and the rotor's inertia all lower it, so leave a "
                "margin in the band. The top mass adds no load."
            )
        if fatigue := asked.fatigue:
            size = f", and a size effect of (25/t)^{fatigue.size_effect or 0:g}"
            yield (
                f"Fatigue is of the nominal bending stress over {fatigue.cycles:g} cycles, against "
                f"detail category {fatigue.detail:g} with a slope of {fatigue.slope:g}"
                f"{size * bool(fatigue.size_effect)}. Divide the category by any partial factor or "
                "stress concentration."
            )

    def warnings(self) -> Iterator[str]:
        asked, strakes = self.asked, self.tower.strakes
        for name, what in (("min_thickness", "is under its least wall"), ("fatigue", "fails")):
            if (over := self.by_strake.get(name, np.zeros(1)) > 1).any():
                yield f"{name}: the wall of {listed('strake', strakes.name[over])} {what}"
        if asked.band and asked.band.utilisation(self.frequency) > 1:
            yield f"frequency: it is {self.frequency:.4g} Hz, and must be {asked.band}"
        thick = strakes.plate > REFERENCE_WALL
        if asked.fatigue and asked.fatigue.size_effect is None and thick.any():
            yield (
                f"fatigue: a weld in a wall over {REFERENCE_WALL:g} mm is weaker than its "
                "category; give the detail's exponent as size_effect, such as 0.2, or else 0"
            )
        weight = 1e-3 * GRAVITY * asked.top_mass
        if self.tower.cantilever.first_order.axial_force[:, -1].max() < 0.9 * weight:
            yield (
                f"top_mass: its weight of {weight:.0f} kN is not added, and no load case has that "
                "much axial_force at the top"
            )


def read_requirements(
    flags: dict[str, Any], strakes: Strakes, outfitting: float, found: Findings
) -> Requirements:
    top_mass = _number("top_mass", flags["top_mass"], "mass", zero=True) or 0.0
    band = None if flags["frequency"] is None else read_band(flags["frequency"])
    return Requirements(top_mass, band, _read_fatigue(flags, strakes, found), outfitting)


def _read_fatigue(flags: dict[str, Any], strakes: Strakes, found: Findings) -> Fatigue | None:
    if (source := flags["fatigue"]) is None:
        for name in (*_OF_THE_CURVE, "size_effect", *FATIGUE_READING):
            if flags.get(name) not in (None, {}, []):
                raise InputError(name, "goes with --fatigue; give that table, or leave it out")
        return None
    for name, meaning in _OF_THE_CURVE.items():
        if flags[name] is None:
            raise InputError(name, f"must be given with --fatigue; it is {meaning}")
    curve: Any = [
        _number("detail", flags["detail"], "stress"),
        _number("cycles", flags["cycles"], "count"),
        _number("slope", flags["slope"], "ratio"),
        _number("size_effect", flags["size_effect"], "ratio", zero=True),
    ]
    if not 1 <= curve[2] <= 30:
        raise InputError("slope", f"is the exponent m, such as 3 or 4, and not {curve[2]:g}")
    if (curve[3] or 0.0) > 1:
        raise InputError("size_effect", f"is an exponent, such as 0.2, and not {curve[3]:g}")
    told = {key.removeprefix("fatigue_"): flags.get(key) for key in FATIGUE_READING}
    told |= {name: flags.get(name) for name in ("encoding", "decimal")}
    if isinstance(source, str | os.PathLike):
        found.files.append(os.path.realpath(source))
    reading = {name: value for name, value in told.items() if value}
    return Fatigue(*read_ranges(source, reading, strakes, found), *curve)


def _number(field: str, value: Any, dimension: Dimension, zero: bool = False) -> float | None:
    if value is None:
        return None
    number = to_number(field, value, dimension)
    if not isinstance(number, float) or not (0 < number < math.inf or (zero and number == 0)):
        wanted = "number, 0 or more" if zero else "positive number"
        raise InputError(field, f"must be one {wanted}, not {value!r}")
    return number
