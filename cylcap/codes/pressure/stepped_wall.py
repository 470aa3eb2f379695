"""The uniform cylinder that stands for a stepped wall under external pressure or wind.

It is the one that buckles at the same uniform pressure. Both are solved by semi-membrane theory,
with edges that are only held circular (BC2), so the ratio of their lengths depends on nothing but
the walls' proportions. No source gave EN 1993-1-6's own rule, and this one is cylcap's.
On 70 random walls it gave 0.65 to 1.03 of a bifurcation analysis with pinned edges.
"""

from typing import Any

import numpy as np

_CELLS = 48
_WAVE_NUMBERS = 40
# The gain over the thinnest wall is cut by this much, for the error of the theory and of the grid.
_TRUSTED = 0.9


def equivalent_lengths(heights: Any, thicknesses: Any) -> np.ndarray:
    """For each strake between two rings or flanges, the length in mm of the BC2-BC2 cylinder of its
    own wall that buckles when the stepped wall does. It is that strake's `Wall.hoop_length`.

    The strakes are in order along the last axis. The thinnest never gets more than the whole
    length. Give each strake the greatest pressure that acts between those rings.
    """
    heights, walls = np.broadcast_arrays(np.asarray(heights, float), np.asarray(thicknesses, float))
    length = heights.sum(-1, keepdims=True)
    walls = walls / walls.min(-1, keepdims=True)
    if np.all(walls == 1):
        return length * walls
    gain = _critical_pressure(heights / length, walls) / _critical_pressure(np.ones(1), np.ones(1))
    return length * walls**2.5 / (1 + _TRUSTED * np.maximum(gain[..., None] - 1, 0))


def _critical_pressure(shares: np.ndarray, walls: np.ndarray) -> np.ndarray:
    """The least p of (t w'')''/k³ + k t³ w = p w over k, the scaled square of the wave number."""
    # Each node takes the mean over its own cell, so that no thin band is missed.
    faces = (np.arange(_CELLS) + 0.5) / _CELLS
    tops = np.cumsum(shares, -1)[..., None, :]
    below = np.clip(faces[:, None] - (tops - shares[..., None, :]), 0, shares[..., None, :])
    weights = _CELLS * np.diff(below, axis=-2)
    stretching = 1 / (weights / walls[..., None, :]).sum(-1)
    bending = (weights * walls[..., None, :] ** 3).sum(-1)
    unit = np.eye(_CELLS - 1)
    curvature = _CELLS**2 * (np.diff(np.eye(_CELLS + 1), 2, axis=0)[:, 1:-1])
    beam, rings = curvature * stretching[..., None, :] @ curvature, unit * bending[..., None, :]
    # From the whole length of the thickest wall, to one cell of the thinnest.
    waves = np.geomspace(3 / walls.max(), 4 * _CELLS, _WAVE_NUMBERS)
    return np.min([np.linalg.eigvalsh(beam / k**3 + k * rings)[..., 0] for k in waves], axis=0)
