"""The cross-section as 8-node quadrilaterals, which the mesh sweeps along the meridian.

A point is (angle, depth, standoff): depth is the fraction of the wall from its outer face, and
standoff the distance outward from there, which is zero except in a stiffener.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from cylcap.export.deck.structure import Floats, Numbers, Stringers


def with_midsides(corners: ArrayLike) -> Floats:
    points = np.asarray(corners, dtype=float)
    return np.concatenate([points, (points + np.roll(points, -1, axis=0)) / 2])


def layer_quads(angles: Floats, faces: list[tuple[float, float]]) -> Iterator[Floats]:
    """Layers all round, between faces that are (depth, standoff) from the inside out."""
    for left, right in pairwise(angles):
        for inner, outer in pairwise(faces):
            yield with_midsides([(left, *inner), (left, *outer), (right, *outer), (right, *inner)])


def stringer_outline(stringers: Stringers) -> list[list[tuple[float, float]]]:
    """Quadrilaterals in (offset from the centre line, height above the wall)."""
    toe, depth, wall = stringers.width / 2, stringers.depth, stringers.wall
    if not wall:
        levels = pairwise(np.linspace(0, depth, 3))
        return [[(-toe, low), (-toe, high), (toe, high), (toe, low)] for low, high in levels]
    outer = [(-toe, 0.0), (-toe, depth), (toe, depth), (toe, 0.0)]
    bore = toe - wall
    inner = [(-bore, wall), (-bore, depth - wall), (bore, depth - wall), (bore, wall)]
    return [[outer[k - 1], outer[k], inner[k], inner[k - 1]] for k in range(4)]


def stringer_quads(stringers: Stringers) -> Iterator[Floats]:
    side = stringers.side
    for centre in stringers.angles:
        for outline in stringer_outline(stringers):
            offset, height = np.transpose(outline if side > 0 else outline[::-1])
            offset = np.maximum(offset, 0) if centre == 0 else offset
            if np.ptp(offset) > 0:  # else it lies beyond the plane of symmetry
                offset, height = with_midsides(np.column_stack([offset, height])).T
                angle = centre + offset / (stringers.foot_radius + side * height)
                yield np.column_stack([angle, np.full(8, side < 0), side * height])


def with_mirror_images(quads: Floats) -> Floats:
    return np.concatenate([quads, quads[:, [3, 2, 1, 0, 6, 5, 4, 7]] * [-1, 1, 1]])


def number_points(quads: Floats) -> tuple[Floats, Numbers]:
    """The distinct points, and each quadrilateral's indices into them."""
    points = quads.reshape(-1, 3).copy()
    points[points[:, 0] < 1e-9 - math.pi, 0] = math.pi
    # The irrational shift keeps round dimensions off the rounding boundaries.
    keys = np.round(points * 1e7 + math.pi)
    _, first, index = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return points[first], index.reshape(-1, 8)
