"""The fabrication tolerances of Stephens, Kulak & Montgomery (1982), Table 5.1."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import PchipInterpolator

from surrogate.arrays import plain

Measure = Literal["diameters", "perpendicular_diameters", "wall_deviation", "straightedge_gap"]

# The length over which Stephens fitted his straight lines, in mm.
WALL_GAUGE = 1370.0
_GAUGE_STEPS = 96


@dataclass(frozen=True)
class Tolerance:
    name: str
    measure: Measure
    measured: float
    """mm."""
    limit: float
    verdict: Literal["pass", "fail", "unresolved"]
    """Unresolved: within the limit, but a dent could lie between the readings."""

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))


def tolerance_limits(radius: float, thickness: float) -> list[tuple[str, Measure, float]]:
    """Each tolerance's name, what it limits, and its size in mm, for a mid-surface radius."""
    diameter = 2 * radius - thickness
    dent = (radius * thickness) ** 0.5 / 25
    return [
        ("awwa_roundness", "diameters", 0.02 * diameter),
        ("api_roundness", "perpendicular_diameters", min(0.01 * diameter, 12.7)),
        ("asme_roundness", "diameters", 0.01 * diameter),
        ("awwa_wall", "wall_deviation", thickness),
        ("eccs_wall", "straightedge_gap", 2 * dent),
        ("eccs_wall_full_strength", "straightedge_gap", dent),
    ]


def check_tolerances(
    radius: float, thickness: float, measures: dict[str, float], resolves_dents: bool
) -> list[Tolerance]:
    checks = []
    for name, measure, limit in tolerance_limits(radius, thickness):
        seen = resolves_dents or measure.endswith("diameters")
        value = measures[measure]
        verdict: Any = "fail" if value > limit else "pass" if seen else "unresolved"
        checks.append(Tolerance(name, measure, value, limit, verdict))
    return checks


def diameter_differences(profiles: np.ndarray) -> tuple[float, float]:
    """Largest less smallest diameter of any one section: any two, and two at right angles.

    `profiles` is (sections, angles), evenly spaced all round, in a multiple of four.
    """
    half = profiles.shape[1] // 2
    diameters = profiles[:, :half] + profiles[:, half:]
    crossed = diameters - np.roll(diameters, half // 2, axis=1)
    return float(np.ptp(diameters, axis=1).max()), float(crossed.max())


def largest_offset(heights: np.ndarray, wall: np.ndarray, gauge: float, best_fit: bool) -> float:
    """How far any meridian strays from a straight line within a sliding `gauge` length.

    The line joins the gauge's ends, as a rod does, or is the `best_fit` through it.
    """
    span = heights[-1] - heights[0]
    count = int(np.ceil(_GAUGE_STEPS * span / min(gauge, span))) + 1
    along = np.linspace(-1, 1, _GAUGE_STEPS + 1)
    if best_fit:
        weights = np.column_stack([np.full_like(along, 1 / along.size), along / (along @ along)])
    else:
        weights = np.zeros((along.size, 2))
        weights[[0, -1]] = [[0.5, -0.5], [0.5, 0.5]]
    residual = np.eye(along.size) - weights @ np.array([np.ones_like(along), along])
    places = np.linspace(heights[0], heights[-1], count)
    meridians = PchipInterpolator(heights, wall)(places).T
    windows = sliding_window_view(meridians, along.size, axis=1)
    return max(float(np.abs(meridian @ residual).max()) for meridian in windows)
