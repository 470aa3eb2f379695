"""Inputs that are possible but suspicious, such as metres read as millimetres."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from surrogate.arrays import where
from surrogate.cylinder.checks import NAME_THE_UNIT
from surrogate.cylinder.defaults import SIZES
from surrogate.cylinder.description import Description
from surrogate.cylinder.sections import Section


def find_warnings(cylinder: Description) -> list[tuple[str, Any]]:
    """Each warning that some case earns, with the mask of those cases."""
    return [
        (message, np.broadcast_to(cases, cylinder.shape))
        for cases, message in _warnings(cylinder)
        if cases is not False and np.any(cases)
    ]


def _warnings(cylinder: Description) -> Iterator[tuple[Any, str]]:
    given, radius, thickness = cylinder.given, cylinder.radius, cylinder.net_thickness
    in_metres = f"if it is in metres, say so: {NAME_THE_UNIT}"
    size = next((name for name in SIZES if name in given), "d_over_t")
    yield radius < 15, f"{size} gives a tube under 30 mm across; {in_metres}"
    yield thickness < 0.2, f"thickness is under 0.2 mm; {in_metres}"
    yield (
        (cylinder.length < 0.1 * radius) | (cylinder.length**2 < 4 * radius * thickness),
        f"length is very short for this section; {in_metres}",
    )
    yield radius > 5000 * thickness, f"{size} is over 5000 wall thicknesses; check both units"
    yield radius < 5 * thickness, "thickness is over a fifth of the radius, beyond shell theory"
    if "imperfection" in given:
        depth = given["imperfection"]
        yield (
            (depth > 0) & (depth < 5e-4 * thickness),
            f"imperfection is almost nothing; {in_metres}",
        )
        yield depth > 10 * thickness, "imperfection is over 10 wall thicknesses; check its unit"
    if "corrosion" in given:
        loss = given["corrosion"]
        yield (loss > 0) & (loss < 0.02), f"corrosion is almost nothing; {in_metres}"
        yield (
            (loss > 0) & (cylinder.stiffened | (cylinder.rings > 0)),
            "corrosion is taken off the wall alone; give each section at its corroded size",
        )
    for name, low, high, small_units in (
        ("fy", 101, 2500, "ksi or GPa"),
        ("stiffener_fy", 101, 2500, "ksi or GPa"),
        ("stiffener_plateau", 101, 2500, "ksi or GPa"),
        ("E", 50_000, 400_000, "GPa or ksi"),
    ):
        if name in given:
            value = getattr(cylinder, name)
            fix = "name that unit, since stresses are read as MPa"
            yield value < low, f"{name} is low for steel; if it is in {small_units}, {fix}"
            yield value > high, f"{name} is too high for steel; if it is in Pa or psi, {fix}"
    if "hardening" in given:
        yield given["hardening"] > 0.1, "hardening is over 0.1 E; it is a ratio, not a percentage"
    if "axial_force" in given:
        squash_load = 2 * math.pi * radius * thickness * cylinder.fy / 1e3
        yield (
            abs(cylinder.axial_force) > squash_load,
            "axial_force alone yields the wall; if it is in N, say so, since forces are read as kN",
        )
    if cylinder.ring is not None:
        yield cylinder.ring.depth < 0.5 * thickness, f"ring is tiny; {in_metres}"
        yield (
            cylinder.ring_may_trip,
            "ring is so slender that it may trip, by twisting sideways before it yields; use a "
            "thicker web or a wider flange",
        )
    if cylinder.stiffener is not None:
        yield cylinder.stiffener.depth < 0.5 * thickness, f"stiffener is tiny; {in_metres}"
        yield (
            cylinder.stiffened & is_slender(cylinder.stiffener, cylinder.stiffener_plateau),
            "stiffener is so slender that it may trip or buckle locally before it yields, which "
            "is not modelled, so the capacity may be too high; use a stockier section",
        )


# The width of such a flange, over the depth.
_HOLDS_WEB = 0.4


def is_slender(section: Section, stress: Any) -> Any:
    """Beyond class 3 of EN 1993-1-1: 14 ε for an outstand, and 42 ε for a hollow section's side.

    A flange that is narrow beside its web does not hold the web's edge, which is then an outstand.
    """
    depth, width, wall, flange, one_sided = section.numbers
    epsilon = (235 / stress) ** 0.5
    flat = where(depth > width, depth, width) - 2 * wall
    plain = where(wall > 0, flat > 42 * epsilon * wall, depth > 14 * epsilon * width)
    web = depth - flange > where(width > _HOLDS_WEB * depth, 42, 14) * epsilon * wall
    outstand = (width - wall) * (1 + one_sided) / 2 > 14 * epsilon * flange
    return where(flange > 0, web | outstand, plain)
