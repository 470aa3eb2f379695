"""The tower as an elastic cantilever: its section forces to second order, and its critical load.

Arrays have a row for each load case, and a column for each section.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cylcap.codes.loads import Loads
from cylcap.codes.pressure import wind
from cylcap.towers.loading import FORCES, LoadCase, at_elevations, wall_pressures
from cylcap.towers.strakes import Sections, Strakes

GRAVITY = 9.81
# Each term is at most about a quarter of the last, once the first buckling mode is set apart.
_TERMS = 25
# Section forces with under this share of the wind's own moment cannot include it.
_HOLDS_THE_WIND = 0.95


class Cantilever:
    """`weight_factor` multiplies the plate's weight. Below `clamp` the tube does not bend."""

    def __init__(
        self,
        strakes: Strakes,
        sections: Sections,
        cases: Sequence[LoadCase],
        weight_factor: float,
        clamp: float,
    ) -> None:
        elevation, strake = sections.elevation, sections.strake
        wall, cos = strakes.thickness[strake], strakes.cos_taper[strake]
        radius = (sections.outer_diameter - wall) / 2
        self._steps = np.diff(elevation)
        # A cone's wall is inclined, so it is softer in bending by cos³ than a cylinder's.
        stiffness = 1e-3 * strakes.E[strake] * np.pi * radius**3 * wall * cos**3
        self._flexibility = np.where(elevation >= clamp, 1 / stiffness, 0.0)
        plate = strakes.plate[strake]
        area = np.pi * (sections.outer_diameter - plate) * plate
        weight = 1e-12 * GRAVITY * strakes.loaded_density[strake] * area / cos
        above = weight_factor * self._from_top(weight)
        self._at_top = np.array([[not case.has_section_forces] for case in cases])
        rows = [
            [*_given_forces(case, elevation, above), *wall_pressures(case, strakes, sections)]
            for case in cases
        ]
        given = Loads(*np.array(rows).transpose(1, 0, 2))
        slope = strakes.tan_taper[strake]
        self.wind_pattern = np.array(wind.harmonics(radius.max(), np.ptp(elevation)))
        drag = 1e-3 * np.pi * radius * given.wind_pressure * self.wind_pattern[1]
        shear = self._from_top(drag)
        # On a cone the wind also pushes along the axis, on one side more than on the other.
        self.of_wind = Loads(1e-3 * self._from_top(shear - drag * radius * slope), shear=shear)
        """Its own moment and shear."""
        most, least = np.abs([given.moment, self.of_wind.moment]).max(axis=2, keepdims=True)
        self.adds_wind = self._at_top | (most < _HOLDS_THE_WIND * least)
        """For each case, as a column. Section forces hold the wind's, unless they are too small."""
        # Pressure that would lift a sloping wall may be absent, and is given no credit.
        down = np.maximum(given.external_pressure * slope, -given.internal_pressure * slope)
        self.first_order = given._replace(
            moment=given.moment + self.adds_wind * np.abs(self.of_wind.moment),
            axial_force=given.axial_force + self._from_top(2e-3 * np.pi * radius * down),
            shear=np.maximum(given.shear + self.adds_wind * shear, shear),
        )
        # Tension would straighten the tower, and is given no credit.
        self._compression = np.maximum(self.first_order.axial_force, 0.0)
        self.euler_ratio = self._euler_ratio()
        """Each case's axial forces over those at which the cantilever buckles, as a column."""

    def second_order(self, factor: Any = 1.0) -> Loads:
        """The forces under `factor` times the loads, divided by it.

        A case stays at first order if it has no equilibrium, or if it was given by elevation.
        """
        ratio = factor * self.euler_ratio
        factor = np.where(self._at_top & (ratio < 1), factor, 0.0)
        ratio = factor * self.euler_ratio
        moment = term = self.first_order.moment
        for _ in range(_TERMS):
            term = factor * self._sway_moment(term)
            moment = moment + term
        # What is left of the series is the first mode alone, and so geometric.
        moment = moment + term * ratio / (1 - ratio)
        shear = self.first_order.shear + factor * self._compression * self._slope(moment) * 1e3
        return self.first_order._replace(moment=moment, shear=shear)

    def _euler_ratio(self) -> np.ndarray:
        """By Stodola's iteration. The greatest ratio of two iterates bounds it from above."""
        mode = np.ones_like(self._compression)
        for _ in range(_TERMS):
            grown = self._sway_moment(mode)
            ratio = (grown / np.where(mode > 0, mode, np.inf)).max(axis=1, keepdims=True)
            mode = grown / np.where(ratio > 0, ratio, 1.0)
        return ratio

    def _slope(self, moment: np.ndarray) -> np.ndarray:
        return self._from_base(moment * self._flexibility)

    def _sway_moment(self, moment: np.ndarray) -> np.ndarray:
        """The moment of the axial forces, through the deflection that this moment causes."""
        return self._from_top(self._compression * self._slope(moment))

    def _from_base(self, values: np.ndarray) -> np.ndarray:
        return _running_integral(values, self._steps)

    def _from_top(self, values: np.ndarray) -> np.ndarray:
        return _running_integral(values[..., ::-1], self._steps[::-1])[..., ::-1]


def _running_integral(values: np.ndarray, steps: np.ndarray) -> np.ndarray:
    total = np.zeros_like(values)
    np.cumsum((values[..., 1:] + values[..., :-1]) * steps / 2, axis=-1, out=total[..., 1:])
    return total


def _given_forces(case: LoadCase, elevation: np.ndarray, weight: np.ndarray) -> list[np.ndarray]:
    moment, force, shear, torque = (at_elevations(case, name, elevation) for name in FORCES)
    if case.has_section_forces:
        return [np.abs(moment), force, np.abs(shear), np.abs(torque)]
    lever = 1e-3 * (elevation[-1] - elevation)
    return [np.abs(moment) + np.abs(shear) * lever, force + weight, np.abs(shear), np.abs(torque)]
