"""The half cross-section as 8-node quadrilaterals, which the mesh sweeps along the meridian."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cylcap.deck.grading import ring_edges, stringer_arcs
from cylcap.deck.model import Floats, Model

# A point is (arc, depth, rise): the arc along the mid-surface, the fraction of the wall from its
# outer face, and the distance outward from there, which is zero except in a stringer.
Point = tuple[float, float, float]
Quad = list[Point]


def wall_layers(model: Model, density: float) -> int:
    """An even count has nodes on the mid-surface for a hinge, and the exact plastic moment."""
    if model.plastic:
        return 2 * max(1, round(density - 0.01))
    return 2 if model.shell.pinned else 1


def wall_quads(model: Model, density: float) -> list[Quad]:
    depths = np.linspace(1, 0, wall_layers(model, density) + 1)
    return [
        [(left, inner, 0), (left, outer, 0), (right, outer, 0), (right, inner, 0)]
        for left, right in pairwise(ring_edges(model, density))
        for inner, outer in pairwise(depths)
    ]


def stringer_outline(model: Model) -> list[list[tuple[float, float]]]:
    """Quadrilaterals in (offset from the centre line, height above the wall)."""
    shell = model.shell
    toe, depth, wall = shell.stringer_width / 2, shell.stringer_depth, shell.stringer_wall
    if not wall:
        levels = pairwise(np.linspace(0, depth, 3))
        return [[(-toe, low), (-toe, high), (toe, high), (toe, low)] for low, high in levels]
    outer = [(-toe, 0.0), (-toe, depth), (toe, depth), (toe, 0.0)]
    bore = toe - wall
    inner = [(-bore, wall), (-bore, depth - wall), (bore, depth - wall), (bore, wall)]
    return [[outer[k - 1], outer[k], inner[k], inner[k - 1]] for k in range(4)]


def stringer_quads(model: Model) -> list[Quad]:
    radius, side = model.shell.r_over_t, model.shell.stringer_side
    face = 0.0 if side > 0 else 1.0
    quads = []
    for centre in stringer_arcs(model):
        for outline in stringer_outline(model):
            offset, height = np.transpose(outline)
            # Sides stay parallel above the foot, where they share the wall's nodes.
            spread = np.where(height > 0, radius / (radius + side * (0.5 + height)), 1)
            arc = np.clip(centre + offset * spread, 0, math.pi * radius)
            if np.ptp(arc) > 0:  # else it lies beyond the plane of symmetry
                quad = [(a, face, side * h) for a, h in zip(arc, height, strict=True)]
                quads.append(quad if side > 0 else quad[::-1])
    return quads


def number_nodes(quads: list[Quad]) -> tuple[Floats, NDArray[np.intp]]:
    """Distinct points, and for each quadrilateral its 4 corners then its 4 mid-sides."""
    corners = np.array(quads, dtype=float)
    points = np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1)
    points = points.reshape(-1, 3)
    # The irrational shift keeps round dimensions off the rounding boundaries.
    keys = np.round(points * 1e5 + math.pi)
    _, first, index = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return points[first], index.reshape(-1, 8)
