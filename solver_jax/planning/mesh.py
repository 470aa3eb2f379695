"""Where the elements go on a structure of many strakes.

The numbers come from convergence studies against finer levels, and from no outside result.
"""

import numpy as np

from solver_jax.mechanics import outline
from solver_jax.planning import opening
from solver_jax.planning.stresses import SECTIONS, Stresses
from solver_jax.structure import Structure

SIZES = (48, 96, 144, 192, 256, 384, 512, 768, 1024, 1536, 2048, 3072, 4096, 6144, 8192)
"""The counts of elements that are compiled. A mesh takes the next, and is the finer for it."""
# Lengths of elements over sqrt(r t): at a joint, and where the wall may buckle between joints.
_AT_JOINT, _IN_BUCKLE = 0.5, 1.0
# Their growth with the distance from a joint: within the reach of its buckle, and further on.
_GROWTH, _BUCKLE_REACH, _FAR_GROWTH = 0.2, 4.0, 0.35
# A step, a kink or a ring makes the strain jump, which the elements beside it must take up.
_AT_JUMP, _JUMP_GROWTH = 0.1, 0.9
# An opening's end gets a node of its own unless a joint is within this share of an element.
_NEAR_JOINT = 0.15
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 257))) / 2


def graded_nodes(stresses: Stresses, counts: np.ndarray, density: float) -> np.ndarray | None:
    """Elevations, from the `element_counts` at a density of 1. None if no size has room."""
    joints = _fixed_nodes(stresses.structure)
    wanted = np.maximum(density * counts[:, -1], 1.0)
    if (size := next((size for size in SIZES if size >= wanted.sum()), None)) is None:
        return None
    each = np.diff(np.round(np.cumsum(wanted) * size / wanted.sum()).astype(int), prepend=0)
    shares = (
        np.interp(np.arange(number) / number, count / count[-1], _SAMPLES)
        for count, number in zip(counts, each, strict=True)
    )
    parts = zip(joints[:-1], np.diff(joints), shares, strict=True)
    return np.concatenate(
        [*(bottom + share * height for bottom, height, share in parts), joints[-1:]]
    )


def element_counts(stresses: Stresses, buckles: bool = True) -> np.ndarray:
    """(parts, samples) the elements wanted between each part's bottom and each sample. A part is
    a strake, or a piece of one that the ends of an opening divide."""
    structure, size = stresses.structure, _element_sizes(stresses, buckles)
    joints = _fixed_nodes(structure)
    below = _SAMPLES * np.diff(joints)[:, None]
    if structure.opening is not None:
        given = structure.elevation[:-1, None] + _SAMPLES * np.diff(structure.elevation)[:, None]
        places, strakes = (
            joints[:-1, None] + below,
            np.searchsorted(given[:, -1], joints[:-1] + below[:, 1]),
        )
        size = np.array(
            [np.interp(x, given[k], size[k]) for x, k in zip(places, strakes, strict=True)]
        )
        size = np.minimum(size, opening.element_size(structure, places))
    density = (1 / size[:, 1:] + 1 / size[:, :-1]) / 2
    return np.pad(np.cumsum(density * np.diff(below), axis=1), ((0, 0), (1, 0)))


def _fixed_nodes(structure: Structure) -> np.ndarray:
    nodes = structure.elevation
    for end in () if structure.opening is None else outline.ends(structure.opening):
        if np.abs(nodes - end).min() > _NEAR_JOINT * opening.element_size(structure, end):
            nodes = np.sort(np.r_[nodes, end])
    return nodes


def _element_sizes(stresses: Stresses, buckles: bool) -> np.ndarray:
    """(strakes, samples) for the wall and its joints."""
    structure, cos = stresses.structure, stresses.cos
    wall, height = structure.thickness, np.diff(structure.elevation)[:, None]
    radius = structure.radius[:-1, None] + _SAMPLES * np.diff(structure.radius)[:, None]
    unit = np.sqrt(radius * wall[:, None] * cos)
    kink = np.abs(np.diff(np.arctan(np.diff(structure.radius) / height[:, 0])))
    step = np.abs(np.diff(np.log(wall * structure.modulus)))
    jump = np.maximum(np.r_[1, 2 * step + 4 * kink, 1], structure.supports.edge.circular)
    if structure.rings is not None:
        jump = np.maximum(jump, structure.rings.area.sum(1) > 0)
    at_jump = _AT_JUMP + (_AT_JOINT - _AT_JUMP) / (1 + (jump / 0.4) ** 2)

    def near(distance: np.ndarray, first: np.ndarray) -> np.ndarray:
        x = distance / unit
        graded = _AT_JOINT + _GROWTH * x + _FAR_GROWTH * np.maximum(x - _BUCKLE_REACH, 0.0)
        return np.minimum(graded, first[:, None] + _JUMP_GROWTH * x)

    below, above = _SAMPLES * height, (1 - _SAMPLES) * height
    size = np.minimum(near(below, at_jump[:-1]), near(above, at_jump[1:]))
    # Both sections beside a sample count, so that a fine stretch does not end too soon.
    interval = np.minimum((_SAMPLES * (SECTIONS - 1)).astype(int), SECTIONS - 2)
    # Without a buckle, only a pressure or a shape bends the wall away from its joints.
    bent = buckles or stresses.hoop.any() or stresses.windward.any()
    fine = stresses.may_buckle_between_welds & (bent or structure.imperfection is not None)
    size = np.where(fine[:, interval] | fine[:, interval + 1], np.minimum(size, _IN_BUCKLE), size)
    # Flattening and shear buckles vary over the radius, or over the length between rings.
    return np.minimum(size * unit, np.minimum(1.5 * radius, stresses.between_rings / 8))
