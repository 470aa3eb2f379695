"""Where the parts of a check's sketch go. The template draws them, in a box of 640 by 250."""

import math
from typing import Any

from cylcap.codes.wall import Wall
from surrogate.cylinder.cylinder import Cylinder

_AXIS, _MIDDLE, _SECTION_CENTRE = 175.0, 150.0, 480.0
_WIDEST, _TALLEST, _SMALLEST = 75.0, 140.0, 50.0
_SECTION_RADIUS, _WALL, _STIFFENER = 72.0, 6.0, 10.0
# More than this many would merge into one band.
_MOST_STIFFENERS, _MOST_RINGS = 120, 20


def sketch_of(cylinder: Cylinder, wall: Wall) -> dict[str, Any]:
    """An elevation that keeps its proportions as far as its labels allow, and a section."""
    bottom, top = float(wall.radius), float(wall.edge_radii[-1])
    widest = max(bottom, top)
    scale = min(_WIDEST / widest, _TALLEST / wall.length)
    height = max(scale * wall.length, _SMALLEST)
    across = max(scale, _SMALLEST / 2 / widest)
    outer, inner = _SECTION_RADIUS + _WALL / 2, _SECTION_RADIUS - _WALL / 2
    rings = int(cylinder.rings)
    shares = [(n + 1) / (rings + 1) for n in range(0, rings, 1 + rings // _MOST_RINGS)]
    return {
        "rings": [
            (round(_MIDDLE + height * (s - 0.5), 1), round(across * (top + s * (bottom - top)), 1))
            for s in shares
        ],
        "axis": _AXIS,
        "top": round(_MIDDLE - height / 2, 1),
        "bottom": round(_MIDDLE + height / 2, 1),
        "top_half": round(across * top, 1),
        "bottom_half": round(across * bottom, 1),
        "widest": round(across * widest, 1),
        "centre": (_SECTION_CENTRE, _MIDDLE - 20),
        "radius": _SECTION_RADIUS,
        "outer": outer,
        "inner": inner,
        "stiffeners": _stiffeners(cylinder, outer, inner),
    }


def _stiffeners(cylinder: Cylinder, outer: float, inner: float) -> list[dict[str, float]]:
    """Each one's angle in degrees from the compressed meridian, and the radii of its two ends."""
    count = int(cylinder.stiffeners)
    outside = cylinder.stiffener_side == "outside"
    root, tip = (outer, outer + _STIFFENER) if outside else (inner, inner - _STIFFENER)
    step = math.degrees(cylinder.spacing / cylinder.radius)
    return [
        {"angle": round((index - (count - 1) / 2) * step, 2), "root": root, "tip": tip}
        for index in range(0, count, 1 + count // _MOST_STIFFENERS)
    ]
