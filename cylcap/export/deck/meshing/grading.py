"""Element sizes for any structure, from where beam theory says that it may fail."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from cylcap.export.deck.loads import Load
from cylcap.export.deck.meshing.mesh import Grading
from cylcap.export.deck.structure import Floats, Structure

SECTIONS = 9
"""In each strake, ends included."""
MAY_GOVERN = 0.45
"""Share of the greatest stress over strength. A long tube that flattens loses half its strength."""


def grading_for(
    structure: Structure, loads: Iterable[tuple[float, Load]], plastic: bool
) -> Grading:
    """Fine at joints, welds and rings, and wherever the wall between them may buckle first under
    these loads, each of which comes with its factor."""
    joints, wall = structure.elevation, structure.thickness[:, None]
    z, radius = (np.linspace(x[:-1], x[1:], SECTIONS, axis=1) for x in (joints, structure.radius))
    forces: dict[str, Floats] = defaultdict(lambda: 0 * z)
    for factor, load in loads:
        for name, value in load.resultants(structure, z).items():
            forces[name] += factor * value
    modulus, nu, fy = np.array(structure.steels).T[:3, :, None]
    cos = np.cos(np.arctan2(np.diff(structure.radius), np.diff(joints)))[:, None]
    area, slenderness = 2 * np.pi * radius * wall, radius / wall
    axial = forces["axial_force"] / (area * cos)
    bending = 2 * np.abs(forces["moment"]) / (area * radius * cos)
    shear = (2 * np.abs(forces["shear"]) + np.abs(forces["torque"]) / radius) / area
    held = np.sort([*joints[[0, -1]], *structure.flanges])
    bay = np.diff(held)[np.searchsorted(held[1:-1], z[:, 1:2])]
    omega, pressed = bay / np.sqrt(radius * wall), forces["pressure"] > 0

    # Each stress over its classical strength.
    classical = modulus * cos / (slenderness * np.sqrt(3 - 3 * nu**2))
    meridional = np.maximum(axial + bending, 0) / classical
    sheared = shear * slenderness * np.sqrt(omega) / (0.75 * modulus)
    yielded = plastic * np.maximum(np.abs(axial) + bending, np.sqrt(3) * shear) / fy
    severity = np.hypot(np.maximum(meridional, sheared), yielded)
    governs = severity >= MAY_GOVERN * severity.max()
    fine = governs & (severity > 0)

    if not (structure.deviation or structure.rings):
        # The least that a weld takes from the elastic and the plastic strength shields the rest.
        depth = sum((abs(w.depth) * np.isclose(z, w.elevation) for w in structure.welds), 0 * z)
        depth = np.minimum(depth / wall, 0.6)
        at_welds = np.hypot(meridional * (1 + 1.2 * depth), yielded * (1 + 0.3 * depth))
        fine &= severity > 0.97 * at_welds.max(where=depth > 0, initial=0)
    if not (bending.any() or shear.any() or pressed.any()):
        # With nothing to bend it, a tube keeps its stresses until it buckles as a column.
        sway = np.maximum(axial, 0) * (joints[-1] - z) / (modulus * (radius * cos) ** 2)
        fine &= severity > MAY_GOVERN**2 * 16 / np.pi**2 * sway.mean(1) @ np.diff(joints)
    # Wind can buckle the wall along its meridian, with stresses that beam theory misses.
    fine |= forces["wind"] > 0
    features = np.array([*joints, *(x[0] for x in (*structure.welds, *structure.rings))])
    # A buckle under pressure or torque is as long as its bay, however short that is.
    longest = bay.min() / 16 if pressed.any() or forces["torque"].any() else np.inf

    def length(elevation: Floats) -> Floats:
        strake = structure.strake_at(elevation)
        r = np.interp(elevation, joints, structure.radius)
        wave = np.sqrt(r * structure.thickness[strake])
        distance = np.abs(elevation[:, None] - features).min(axis=1)
        graded = 0.55 * wave + 0.25 * np.maximum(distance - 2.5 * wave, 0)
        nearest = np.abs(z[strake] - elevation[:, None]).argmin(axis=1)
        largest = np.where(fine[strake, nearest], 1.2 * wave, 0.8 * r)
        return np.minimum(np.minimum(graded, largest), longest)

    spread = (governs & (axial > bending)) | (sheared > 0.3 * severity.max()) | pressed
    spread |= governs & (forces["moment"] < 0)
    all_round = bool(spread.any() or structure.deviation)
    return Grading(length, 1.1 / np.sqrt(slenderness[governs | pressed].max()), all_round)
