"""The openings that are set beside CalculiX. They span the sizes that the solver takes."""

from typing import Any, NamedTuple

from benchmarks.verification.tower_cases import strakes
from cylcap import Cylinder

WALL = 10.0


class Mast(NamedTuple):
    """A table of strakes, and the keywords of `cylcap.tower`."""

    source: dict[str, Any]
    options: dict[str, Any]


def tube(
    r_over_t: float, length: float, load: str, width: float, height: float, **more: Any
) -> Cylinder:
    """Lengths are over the radius. The weld at midspan is as deep as class B allows."""
    radius = r_over_t * WALL
    sizes = {"length": length, "cutout_width": width, "cutout_height": height}
    if "corner" in more:
        sizes["cutout_corner_radius"] = more.pop("corner")
    fields = {"fy": 355, "imperfection": (radius * WALL) ** 0.5 / 25} | more
    scaled = {name: radius * size for name, size in sizes.items()}
    return Cylinder(radius=radius, thickness=WALL, load=load, **scaled, **fields)


DOOR = tube(100, 2.5, "bending", 0.4, 1.0, corner=0.12)
CASES: dict[str, Cylinder | Mast] = {
    "tall": tube(40, 3.5, "bending", 0.35, 1.4, corner=0.15),
    "door": DOOR,
    "framed": DOOR.replace(cutout_frame="flat:80x15"),
    "thin": tube(400, 1.2, "bending", 0.25, 0.4),
    "wide": tube(50, 2.0, "axial", 1.0, 0.5, corner=0.15),
    "manhole": tube(70, 2.0, "axial", 0.5, 0.8, cutout_frame="flat:60x12"),
    "slender": tube(250, 1.2, "axial", 0.3, 0.3),
    "tower": Mast(
        strakes([900, 1500, 1500], [1600, 1560, 1490, 1420], [12, 12, 9]),
        {"fy": 355, "axial_force": 800, "shear": 300, "moment": 1500}
        | {"cutout_width": 350, "cutout_height": 900, "cutout_elevation": 750},
    ),
}
MEANINGS = {
    "tall": "Bending, r/t 40, door 0.35 r × 1.4 r",
    "door": "Bending, r/t 100, door 0.4 r × r",
    "framed": "The same with a collar",
    "thin": "Bending, r/t 400, ellipse 0.25 r × 0.4 r",
    "wide": "Compression, r/t 50, door r × 0.5 r",
    "manhole": "Compression, r/t 70, ellipse 0.5 r × 0.8 r, collar",
    "slender": "Compression, r/t 250, circle 0.3 r",
    "tower": "A tapered tower, with an ellipse across a weld",
}
TOWER_DOOR = {"cutout_width": 850, "cutout_height": 2100, "cutout_elevation": 2200}
TOWER_DOOR |= {"cutout_frame": "flat:200x40"}  # type: ignore[dict-item]
