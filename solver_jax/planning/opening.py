"""What an opening asks of the basis and the mesh, and the strength of the section through it.

The numbers come from convergence studies against finer levels, and from no outside result.
"""

import numpy as np

from solver_jax.discretisation.circumference import HARMONICS, Poles
from solver_jax.mechanics import outline
from solver_jax.structure import Structure

# Lengths are over sqrt(r t). The least and the greatest depth of the poles at the edge, the share
# of its depth by which each lies beyond the edge, and the depth of those that only add points.
_DEPTHS, _BEYOND, _CROWDED = (1.0, 4.0), 0.3, 0.6
CROWDED_POINTS = 7
# Elements at a corner and along a straight side, and their growth with the distance from those.
_AT_CORNER, _AT_SIDE, _GROWTH = 0.6, 0.9, 0.35
# A small opening shrinks all of these with its size, but to no less than this share.
_LEAST_SCALE = 0.35
# The section is this many fibres, and its neutral axis is tried beside each.
_FIBRES = 720


def length_scale(structure: Structure) -> float:
    """That over which the wall bends at the edge."""
    assert structure.opening is not None
    root = np.sqrt(outline.radius_at(structure) * structure.thickness[outline.strake_of(structure)])
    size = min(structure.opening.width, structure.opening.height)
    return root * float(_LEAST_SCALE + (1 - _LEAST_SCALE) * np.tanh(size / (2 * root)))


def edge_pairs(functions: int) -> int:
    """Of poles at the edge, on the level on which the wall has this many functions."""
    return 4 if functions <= 14 else 6


def with_edge_poles(structure: Structure, real: np.ndarray, pairs: int) -> Poles:
    """The wall's own functions still hold its welds' buckles, and these are added to them."""
    unit, edge = (
        length_scale(structure) / outline.radius_at(structure),
        outline.half_angle(structure),
    )
    # A function's series must have died away by the last harmonic.
    depth = np.maximum(unit * np.geomspace(*_DEPTHS, pairs), 12 / HARMONICS)[::-1]
    crowded = np.full(CROWDED_POINTS, np.exp(1j * edge - _CROWDED * depth[-1]))
    return Poles(real, np.exp(1j * (edge + _BEYOND * depth) - depth), crowded)


def element_size(structure: Structure, elevation: np.ndarray) -> np.ndarray:
    opening, unit = structure.opening, length_scale(structure)
    assert opening is not None
    beyond = np.abs(elevation - opening.elevation) - opening.height / 2
    from_corner = np.maximum(beyond, -beyond - outline.corner(opening)[0]).clip(0)
    size = _AT_CORNER * unit + _GROWTH * from_corner
    return np.where(beyond < 0, np.minimum(size, _AT_SIDE * unit), size)


def net_plastic_limit(
    structure: Structure, elevation: float, strake: int, force: float, moment: float
) -> float:
    """The factor on these at which the section at this elevation has yielded right through, with
    any `preload`. It is the least over the places of the neutral axis."""
    opening, wall = structure.opening, structure.thickness[strake]
    assert opening is not None
    radius = np.interp(elevation, structure.elevation, structure.radius)
    gap = np.nan_to_num(outline.edge_angle(structure, elevation))
    angle = gap + (np.pi - gap) * (np.arange(_FIBRES) + 0.5) / _FIBRES
    collar = opening.collar_thickness * max(opening.collar_depth - wall, 0.0) * (gap > 0)
    area = 2 * np.r_[np.full(_FIBRES, (np.pi - gap) * radius * wall / _FIBRES), collar]
    lever = radius * np.cos(np.r_[angle, gap])
    # Each mechanism's strain on the axis, and its curvature. Ends that cannot turn allow none.
    strain, curvature = np.r_[1.0, -lever], np.r_[0.0, np.ones_like(lever)]
    kept = slice(None if structure.supports.turns[[0, -1]].any() else 1)
    strain, curvature = (np.r_[x[kept], -x[kept]] for x in (strain, curvature))
    dissipated = np.abs(strain[:, None] + curvature[:, None] * lever) @ area
    left = structure.yield_stress[strake] * dissipated - (structure.preload or 0.0) * strain
    rates = (force * strain + moment * curvature) / np.maximum(left, 1e-9 * left.max())
    return 1 / max(float(rates.max()), 1e-30)
