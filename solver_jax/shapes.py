"""Imperfection forms, and the depth that a dimple gauge would read on one."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from solver_jax.mechanics.outline import edge_angle
from solver_jax.shell import Number
from solver_jax.structure import Shape, Structure

# Samples along one gauge, and the most that are taken round the wall or along it.
_ON_GAUGE, _MOST_SAMPLES = 12, 2000
# A shape is sampled this often in each half wave along the meridian.
_IN_BAY = 8
# Of the axisymmetric mode in compression, over sqrt(r t).
_CLASSICAL_HALF_WAVE = 1.728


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


def meridional_waves(structure: Structure, envelope: Callable[[Number], Number]) -> Shape | None:
    """The classical axisymmetric mode of a compressed wall, times a function of the elevation, and
    inwards where that is greatest. None if it is nowhere."""
    joints, radius = np.asarray(structure.elevation), strake_radii(structure)
    half_waves = np.diff(joints) / (_CLASSICAL_HALF_WAVE * np.sqrt(radius * structure.thickness))
    at_joints = np.pi * np.r_[0, np.cumsum(half_waves)]
    phase = np.linspace(0, at_joints[-1], int(_IN_BAY * (half_waves.sum() + 1)))
    elevation = np.interp(phase, at_joints, joints)
    if not (size := envelope(elevation)).any():
        return None
    depth = size * np.cos(phase - phase[size.argmax()])
    amplitude = -np.stack([depth, np.gradient(depth, elevation)], 1)[..., None] + 0j
    return Shape(elevation, np.zeros(1), amplitude / size.max(), period=0)


def strake_radii(structure: Structure) -> np.ndarray:
    radius = np.broadcast_to(structure.radius, np.size(structure.elevation))
    return (radius[1:] + radius[:-1]) / 2


def hoop_gauge(radius: Number, wall: Number, between_rings: Number, factor: float = 2.3) -> Number:
    """The length of the dimple gauge that is laid round the wall."""
    return np.minimum(factor * (between_rings**2 * radius * wall) ** 0.25, radius)


def gauge_reading(shape: Shape, structure: Structure, between_rings: np.ndarray) -> float:
    """The greatest gap under a gauge, over the gauge's length.

    One gauge is straight, 4 sqrt(r t) long, and lies along the meridian. The other has the wall's
    radius. `between_rings` is the length of wall that each strake lies in.
    """
    radius, wall = strake_radii(structure), np.asarray(structure.thickness)
    gauges = np.stack([4 * np.sqrt(radius * wall), hoop_gauge(radius, wall, between_rings)])
    return float(np.max(gauge_gaps(shape, structure, *gauges) / gauges))


def gauge_gaps(
    shape: Shape, structure: Structure, along: np.ndarray, around: np.ndarray
) -> np.ndarray:
    """(2, strakes) the greatest gap under each of the two gauges, which have these lengths. No
    gauge is centred in an opening."""
    joints, radius = np.asarray(structure.elevation), strake_radii(structure)

    def count(whole: float, gauge: float) -> int:
        return int(np.clip(_ON_GAUGE * whole / gauge, 2 * _ON_GAUGE, _MOST_SAMPLES))

    heights = np.linspace(joints[0], joints[-1], count(np.ptp(joints), along.min()))
    angles = np.linspace(-np.pi, np.pi, count(2 * np.pi, (around / radius).min()), endpoint=False)
    angles = angles if shape.waves.any() else angles[:1]
    strake, share = np.searchsorted(joints[1:-1], heights), np.linspace(-0.5, 0.5, _ON_GAUGE + 1)
    # A gauge of the wall's radius reads nothing of a change of radius, or of a sway.
    wavy = np.abs(shape.waves) > 1
    spline = CubicHermiteSpline(shape.elevation, *shape.amplitude.swapaxes(0, 1))
    terms, gaps = np.exp(1j * np.outer(shape.waves, angles)), np.zeros((2, len(radius)))
    for own in np.unique(strake):
        at = heights[strake == own]
        places = np.clip(at + share[:, None] * along[own], joints[0], joints[-1])
        turns = np.exp(1j * np.outer(share * around[own] / radius[own], shape.waves))
        series = spline(places), spline(at) * wavy * turns[:, None]
        on_steel = np.ones((len(at), len(angles)), bool)
        if structure.opening is not None:
            on_steel = ~(np.abs(angles) < edge_angle(structure, at)[:, None])
        gaps[:, own] = [np.abs((_from_chords(x) @ terms).real * on_steel).max() for x in series]
    return gaps


def _from_chords(under: np.ndarray) -> np.ndarray:
    """The samples under each gauge are on the leading axis. It rests on its two ends, or over a
    wave that is shorter than itself on two crests."""
    share, middle = np.linspace(0, 1, len(under))[:, None, None], len(under) // 2
    whole = under[0] * (1 - share) + under[-1] * share - under
    return np.r_[whole[1:-1], (under + under[::-1])[1 : middle - 1] / 2 - under[middle]]
