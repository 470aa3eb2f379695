"""A tower's first natural frequency in bending, as an Euler-Bernoulli cantilever."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from cylcap.towers.strakes import Strakes
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

# Stodola's iteration. Each pass cuts the second mode's share by about 40 in a uniform tube.
_PASSES = 12


class Vibration(NamedTuple):
    frequency: float
    """In Hz."""
    slopes: np.ndarray
    """Of its logarithm by each strake's wall, in 1/mm, by Rayleigh's quotient."""


class Band(NamedTuple):
    """In Hz. An open end is 0 or infinity."""

    least: float
    greatest: float

    def utilisation(self, frequency: float) -> float:
        """Over 1 outside the band."""
        return max(self.least / frequency, frequency / self.greatest)

    def __str__(self) -> str:
        if math.isinf(self.greatest):
            return f"at least {self.least:g} Hz"
        return f"{f'{self.least:g} to' if self.least else 'at most'} {self.greatest:g} Hz"


def first_mode(strakes: Strakes, clamp: float, top_mass: float, outfitting: float) -> Vibration:
    """Below `clamp` the tube does not move. `top_mass` is a point mass in kg, and `outfitting`
    multiplies the tube's own."""
    strake, elevation, diameter = strakes.sections(np.empty(0))
    wall, plate, cos = (x[strake] for x in (strakes.thickness, strakes.plate, strakes.cos_taper))
    # In N, mm and tonnes, which make seconds. A cone's inclined wall is softer by cos³.
    stiffness = strakes.E[strake] * second_moment(diameter, wall) * cos**3
    flexibility = np.where(strakes.bottom[strake] >= clamp, 1 / stiffness, 0.0)
    density = 1e-12 * outfitting * strakes.loaded_density[strake]
    line_mass, tip = density * np.pi * (diameter - plate) * plate / cos, 1e-3 * top_mass

    def from_base(values: np.ndarray) -> np.ndarray:
        return cumulative_trapezoid(values, elevation, initial=0)

    def from_top(values: np.ndarray) -> np.ndarray:
        running = from_base(values)
        return running[-1] - running

    sway = np.maximum(elevation - clamp, 0.0) ** 2
    for _ in range(_PASSES):
        sway = sway / sway[-1]
        moment = from_top(from_top(line_mass * sway) + tip)
        sway = from_base(from_base(moment * flexibility))

    def by_strake(values: np.ndarray) -> np.ndarray:
        return np.bincount(strake[1:], np.diff(from_base(values)), len(strakes))

    strain, kinetic = moment**2 * flexibility, line_mass * sway**2
    work, inertia = from_base(strain)[-1], from_base(kinetic)[-1] + tip * sway[-1] ** 2
    stiffer, heavier = 1 / wall - 3 / (diameter - wall), 1 / plate - 1 / (diameter - plate)
    slopes = by_strake(strain * stiffer / work - kinetic * heavier / inertia) / 2
    return Vibration(math.sqrt(work / inertia) / (2 * math.pi), slopes)


def second_moment(outer_diameter: np.ndarray, wall: np.ndarray) -> np.ndarray:
    return np.pi * (outer_diameter**4 - (outer_diameter - 2 * wall) ** 4) / 64


def read_band(value: Any) -> Band:
    """From "0.2,0.3" or a pair. A blank end is open."""
    ends = value.split(",") if isinstance(value, str) else np.array(value, object).ravel().tolist()
    ends = [re.sub(r"(?i)\s*hz$", "", x.strip()) or None if isinstance(x, str) else x for x in ends]
    fix = "give MIN,MAX in Hz, as in 0.22,0.31; an open end is 0 or inf"
    if len(ends) != 2 or all(end is None for end in ends):
        raise InputError("frequency", f"cannot be {value!r}; {fix}")
    try:
        band = Band(
            *(
                unset if end is None else float(to_number("frequency", end, "count"))
                for end, unset in zip(ends, (0.0, math.inf), strict=True)
            )
        )
    except InputError:
        raise InputError("frequency", f"cannot be {value!r}; {fix}") from None
    if not 0 <= band.least < band.greatest:
        raise InputError("frequency", f"{value!r} is no band of positive frequencies; {fix}")
    return band
