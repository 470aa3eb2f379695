"""A tower's door, or another opening."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from cylcap.towers.options import read_elevations
from cylcap.towers.strakes import Strakes
from surrogate.cylinder.checks import opening_margin
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import OPENING_FIELDS
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError


class Opening(NamedTuple):
    """In mm, with the fields of the solver's. It faces the compression in every load case."""

    elevation: float
    width: float
    height: float
    corner_radius: float = 0.0
    collar_depth: float = 0.0
    collar_thickness: float = 0.0

    def cuts(self, strakes: Strakes) -> np.ndarray:
        """Whether it cuts each strake."""
        half = self.height / 2
        return (strakes.bottom < self.elevation + half) & (strakes.top > self.elevation - half)

    def gradient(self, rates: Any) -> dict[str, float]:
        """From the solver's by its own fields, to one by each size that this opening has."""
        names = "elevation", "width", "height", "corner_radius", "frame_depth", "frame_thickness"
        sizes = zip(names, (1.0, *self[1:]), rates, strict=True)
        return {f"cutout_{name}": float(rate) for name, size, rate in sizes if size}

    def described(self) -> str:
        shape = f"a corner radius of {self.corner_radius:g} mm" if self.corner_radius else ""
        collar = f"a collar of {self.collar_depth:g} mm by {self.collar_thickness:g} mm"
        parts = " and ".join(filter(None, (shape, collar * bool(self.collar_depth))))
        return (
            f"The {'rectangular' if shape else 'elliptical'} opening is {self.width:g} mm wide and "
            f"{self.height:g} mm high{f', with {parts}' * bool(parts)}. Its centre is at "
            f"{self.elevation:g} mm, and it faces the compression in every load case. The tower's "
            "weight, sway and frequency are those of the whole wall."
        )

    def keywords(self) -> dict[str, Any]:
        """As `tower` takes them."""
        collar = self.collar_depth and str(Section(self.collar_depth, self.collar_thickness))
        sizes = self.width, self.height, self.corner_radius or None, collar or None
        return dict(zip(OPENING_FIELDS, sizes, strict=True)) | {"cutout_elevation": self.elevation}


def read_opening(flags: Mapping[str, Any], strakes: Strakes, flanges: np.ndarray) -> Opening | None:
    """From the keywords of `tower`. It is checked as that of a cylinder with the wall round it."""
    given = {name: flags[name] for name in OPENING_FIELDS if flags[name] is not None}
    if (level := flags["cutout_elevation"]) is None:
        if given:
            raise InputError("cutout_elevation", "is missing; give that of the opening's centre")
        return None
    if "cutout_width" not in given:
        raise InputError("cutout_width", "is missing; cutout_elevation needs it")
    for name in (name for name, value in given.items() if np.ndim(value)):
        raise InputError(name, "must be one value; a tower has one opening")
    if len(levels := read_elevations("cutout_elevation", level, strakes)) != 1:
        raise InputError("cutout_elevation", "must be one value; a tower has one opening")
    level = float(levels[0])
    own = int(np.searchsorted(strakes.top[:-1], level))
    ends = strakes.outer_diameter_bottom[own], strakes.outer_diameter_top[own]
    diameter = np.interp(level, [strakes.bottom[own], strakes.top[own]], ends)
    steel = {"fy": strakes.yield_stress[own], "E": strakes.E[own]}
    wall = {"outer_diameter": diameter, "thickness": strakes.thickness[own]}
    tube = Cylinder(**wall, length=100 * diameter, **steel, **given)
    if not tube.has_opening:
        return None
    _check_clearance(tube, level, strakes, flanges)
    collar = () if tube.cutout_frame is None else tube.cutout_frame.dimensions[:2]
    return Opening(level, tube.cutout_width, tube.cutout_height, tube.cutout_corner_radius, *collar)


def _check_clearance(tube: Cylinder, level: float, strakes: Strakes, flanges: np.ndarray) -> None:
    ringed = strakes.ring != ""
    obstacles = [("base", strakes.bottom[0], 0.0), ("top", strakes.top[-1], 0.0)]
    obstacles += [("flange", elevation, 0.0) for elevation in flanges]
    obstacles += [
        ("ring", elevation, Section.of(str(text)).width / 2)
        for elevation, text in zip(strakes.top[ringed], strakes.ring[ringed], strict=True)
    ]
    for name, elevation, half in obstacles:
        if abs(level - elevation) < (least := tube.cutout_height / 2 + opening_margin(tube) + half):
            raise InputError(
                "cutout_elevation",
                f"the opening runs into the {name} at {elevation:g} mm, or too near it; its centre "
                f"must be at least {np.ceil(least):g} mm from there",
            )
