"""The outline of an opening on the unrolled wall: a rectangle whose corners are quarter ellipses.

A place is its height above the opening's centre, and its arc from the meridian at angle 0.
"""

from typing import Any, NamedTuple

import numpy as np

from solver_jax.arrays import namespace
from solver_jax.structure import Opening, Structure

# Samples on each straight part and each corner: several to the finest integration cell.
_SAMPLES = 128


class Outline(NamedTuple):
    """Samples of the half with positive arcs, from the bottom to the top."""

    height: Any
    arc: Any
    step: Any
    """(2, samples) the height and the arc that each one spans."""
    curvature: Any


def radius_at(structure: Structure) -> Any:
    """Of the wall at the opening's centre. Every arc of the opening is measured on it."""
    assert structure.opening is not None
    xp = namespace(structure)
    return xp.interp(structure.opening.elevation, structure.elevation, structure.radius)


def strake_of(structure: Structure) -> Any:
    """That which the opening's centre lies in."""
    assert structure.opening is not None
    return (structure.opening.elevation > structure.elevation[1:-1]).sum()


def half_angle(structure: Structure) -> Any:
    assert structure.opening is not None
    return structure.opening.width / 2 / radius_at(structure)


def ends(opening: Opening) -> Any:
    """The elevations of its bottom and its top."""
    return opening.elevation + opening.height * np.array([-0.5, 0.5])


def corner(opening: Opening) -> tuple[Any, Any]:
    """A corner's height and arc."""
    xp, radius = namespace(opening), opening.corner_radius
    up, out = (xp.where(radius > 0, radius, x / 2) for x in (opening.height, opening.width))
    return up, out


def area_within(opening: Opening, height: Any, arc: Any) -> Any:
    """That of the opening between its centre and this place, with the sign of the height."""
    xp, sides = namespace(opening, height, arc), corner(opening)
    halves = opening.height / 2, opening.width / 2
    spans = [xp.minimum(xp.abs(x), half) for x, half in zip((height, arc), halves, strict=True)]
    up, out = _into_corner(opening, spans[0], spans[1], 1 - 1e-12)
    under = sum(x * xp.sqrt(1 - x**2) + xp.arcsin(x) for x in (up, out)) / 2 - np.pi / 4
    rounded_off = xp.where(up**2 + out**2 > 1, up * out - under, 0.0) * sides[0] * sides[1]
    return xp.sign(height) * (spans[0] * spans[1] - rounded_off)


def edge_angle(structure: Structure, elevation: Any) -> Any:
    """At which the wall starts, at these elevations. NaN above and below the opening."""
    opening = structure.opening
    assert opening is not None
    height, out = np.abs(elevation - opening.elevation), corner(opening)[1]
    up = _into_corner(opening, height, 0.0, 1.0)[0]
    arc = opening.width / 2 - out * (1 - np.sqrt(1 - up**2))
    return np.where(2 * height < opening.height * (1 + 1e-9), arc / radius_at(structure), np.nan)


def outline(opening: Opening, offset: Any = 0.0) -> Outline:
    """The curve that lies this far outside the edge."""
    xp, (up, out) = namespace(opening, offset), corner(opening)
    share, level = (np.arange(_SAMPLES) + 0.5) / _SAMPLES, np.zeros(_SAMPLES)
    cos, sin = np.cos(np.pi / 2 * share), np.sin(np.pi / 2 * share)
    side, top = opening.height / 2 - up, opening.width / 2 - out
    speed = xp.hypot(up * cos, out * sin)
    bend = up * out / speed**3
    normal, longer = xp.stack([out * sin, up * cos]) / speed, np.pi / 2 * (1 + offset * bend)
    parts = (
        [side * share, level + opening.width / 2 + offset, level + side, level, level],
        [
            *(side + up * sin + offset * normal[0], top + out * cos + offset * normal[1]),
            *(up * cos * longer, -out * sin * longer, bend / (1 + offset * bend)),
        ],
        [level + opening.height / 2 + offset, top * share[::-1], level, level - top, level],
    )
    upper = xp.concatenate([xp.stack(part) for part in parts], 1)
    whole = xp.concatenate([upper[:, ::-1] * np.array([-1, 1, 1, -1, 1])[:, None], upper], 1)
    return Outline(whole[0], whole[1], whole[2:4] / _SAMPLES, whole[4])


def _into_corner(opening: Opening, height: Any, arc: Any, most: float) -> list[Any]:
    """How far a place lies past the centre of the corner, over the corner's height and arc."""
    xp, halves = namespace(opening, height, arc), (opening.height / 2, opening.width / 2)
    parts = zip((height, arc), halves, corner(opening), strict=True)
    return [xp.clip(1 + (x - half) / size, 0.0, most) for x, half, size in parts]
