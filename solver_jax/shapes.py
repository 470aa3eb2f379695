"""Imperfection forms, and the depth that a dimple gauge would read on one."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from solver_jax.shell import Number
from solver_jax.structure import Shape, Structure

# Samples along one gauge, and the most that are taken round the wall or along it.
_ON_GAUGE, _MOST_SAMPLES = 12, 2000
# An oval is sampled this often between two rings.
_IN_BAY = 8


def on_grid(shape: Shape, angle: np.ndarray, elevation: np.ndarray | None = None) -> np.ndarray:
    """(elevations, angles), by default at the shape's own elevations."""
    series = shape.amplitude[:, 0]
    if elevation is not None:
        series = CubicHermiteSpline(shape.elevation, series, shape.amplitude[:, 1])(elevation)
    return (series @ np.exp(1j * np.outer(shape.waves, angle))).real


def scaled(shape: Shape, factor: float) -> Shape:
    return shape._replace(amplitude=shape.amplitude * factor)


def oval(structure: Structure) -> Shape:
    """Of unit depth, flattened on the meridian that a moment compresses. It is a half sine wave
    between the joints that hold the wall circular, and a quarter of one up to a free edge."""
    joints, circular = np.asarray(structure.elevation), structure.supports.edge.circular > 0
    ends = np.unique(np.r_[joints[circular], joints[-1]])
    phases = np.full(len(ends) - 1, np.pi)
    phases[-1] /= 1 if circular[-1] else 2
    share = np.arange(_IN_BAY) / _IN_BAY
    elevation = np.r_[(ends[:-1, None] + np.diff(ends)[:, None] * share).ravel(), ends[-1]]
    depth = np.r_[np.sin(phases[:, None] * share).ravel(), np.sin(phases[-1])]
    amplitude = -np.stack([depth, np.gradient(depth, elevation)], 1)[..., None] + 0j
    return Shape(elevation, np.array([2.0]), amplitude)


def hoop_gauge(radius: Number, wall: Number, between_rings: Number) -> Number:
    """The length of the dimple gauge that is laid round the wall."""
    return np.minimum(2.3 * (between_rings**2 * radius * wall) ** 0.25, radius)


def gauge_reading(shape: Shape, structure: Structure, between_rings: np.ndarray) -> float:
    """The greatest gap under a gauge, over the gauge's length.

    One gauge is straight, 4 sqrt(r t) long, and lies along the meridian. The other has the wall's
    radius. `between_rings` is the length of wall that each strake lies in.
    """
    joints, wall = np.asarray(structure.elevation), np.asarray(structure.thickness)
    radius = np.broadcast_to(structure.radius, len(joints))
    radius = (radius[1:] + radius[:-1]) / 2
    along = 4 * np.sqrt(radius * wall)
    around = hoop_gauge(radius, wall, between_rings)

    def count(whole: float, gauge: float) -> int:
        return int(np.clip(_ON_GAUGE * whole / gauge, 2 * _ON_GAUGE, _MOST_SAMPLES))

    heights = np.linspace(joints[0], joints[-1], count(np.ptp(joints), along.min()))
    angles = np.linspace(-np.pi, np.pi, count(2 * np.pi, (around / radius).min()), endpoint=False)
    strake = np.searchsorted(joints[1:-1], heights)
    share = np.linspace(-0.5, 0.5, _ON_GAUGE + 1)[:, None, None]
    places = np.clip(heights[:, None] + share * along[strake, None], joints[0], joints[-1])
    meridional = np.stack([on_grid(shape, angles, x.ravel()) for x in places])
    # A gauge of the wall's radius reads nothing of a change of radius, or of a sway.
    wavy = shape._replace(amplitude=shape.amplitude * (np.abs(shape.waves) > 1))
    hoop = np.zeros_like(meridional)
    for own in np.unique(strake):
        turns = share.ravel() * around[own] / radius[own]
        rows = [on_grid(wavy, angles + turn, heights[strake == own]) for turn in turns]
        hoop[:, strake == own] = rows
    readings = (_gap(x) / gauge[strake, None] for x, gauge in ((meridional, along), (hoop, around)))
    return max(float(x.max()) for x in readings)


def _gap(under: np.ndarray) -> np.ndarray:
    """From the chord between the ends of each gauge, whose samples are on the leading axis."""
    share = np.linspace(0, 1, len(under))[:, None, None]
    return np.abs(under[0] * (1 - share) + under[-1] * share - under).max(0)
