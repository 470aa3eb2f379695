"""A tower's ring stiffeners, each on the top of a strake."""

from collections.abc import Iterator

import numpy as np

from cylcap.codes.rings import Rings
from cylcap.towers.strakes import Strakes, listed
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError


def ringed_walls(strakes: Strakes) -> dict[int, Cylinder]:
    """For each strake with a ring, a cylinder of its top that has that ring at midspan."""
    found, stress = {}, strakes.yield_stress
    for index in np.flatnonzero(strakes.ring).tolist():
        wall, diameter = strakes.thickness[index], strakes.outer_diameter_top[index]
        steel = {"fy": stress[index], "E": strakes.E[index], "nu": strakes.nu[index]}
        ring = {"rings": 1, "ring": strakes.ring[index], "ring_side": strakes.ring_side[index]}
        try:
            found[index] = Cylinder(
                outer_diameter=diameter, thickness=wall, length=4 * diameter, **steel, **ring
            )
        except InputError as error:
            raise InputError("ring", f"in strake {strakes.name[index]}, {error.message}") from None
    return found


def code_rings(strakes: Strakes) -> dict[int, Rings]:
    """Each as the codes' formulas take it."""
    return {index: own for index, x in ringed_walls(strakes).items() if (own := Rings.of(x))}


def check_rings(strakes: Strakes) -> None:
    """Each must fit inside the wall, and clear the base and the ring below it on its face."""
    clear = dict.fromkeys(strakes.ring_side, strakes.bottom[0])
    for index, wall in ringed_walls(strakes).items():
        assert wall.ring is not None
        half, top = wall.ring.width / 2, strakes.top[index]
        if top - half < clear[wall.ring_side]:
            raise InputError(
                "ring",
                f"that of strake {strakes.name[index]} is {2 * half:g} mm wide, and overlaps the "
                "base or the ring below it; use a narrower section",
            )
        clear[wall.ring_side] = top + half


def ring_warnings(strakes: Strakes) -> Iterator[str]:
    found: dict[str, list[int]] = {}
    for index, wall in ringed_walls(strakes).items():
        for text in (text for text in wall.warnings if text.startswith("ring")):
            found.setdefault(text, []).append(index)
    for text, own in found.items():
        yield f"{listed('strake', strakes.name[own])}: {text}"
