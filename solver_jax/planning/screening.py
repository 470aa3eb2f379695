"""A caller's structure and loads as full arrays, and whether they are physically possible."""

from typing import Any

import jax
import numpy as np

from solver_jax.mechanics import outline
from solver_jax.planning.preparation import screened
from solver_jax.planning.units import WIND_HARMONICS
from solver_jax.structure import BY_STRAKE, Loads, Opening, Pressures, SectionForces, Structure


def as_arrays(structure: Structure, loads: Loads) -> tuple[Structure, Loads]:
    def spread(values: Any, count: int) -> list[Any]:
        return [x if x is None else np.array(np.broadcast_to(x, count), float) for x in values]

    joints, (forces, pressures) = np.size(structure.elevation), loads
    sizes = dict.fromkeys(("elevation", "radius", "weld_depth", "weld_unit"), joints)
    sizes |= dict.fromkeys(BY_STRAKE, max(joints - 1, 0))
    parts = {name: spread([getattr(structure, name)], size)[0] for name, size in sizes.items()}
    if pressures is not None:
        along = spread(pressures[:-1], np.size(pressures.elevation))
        pressures = Pressures(*along, np.array(pressures.pattern, float))  # type: ignore[call-arg]
    forces = SectionForces(*spread(forces, np.size(forces.elevation)))
    if structure.opening is not None:
        parts["opening"] = Opening(*map(float, structure.opening))
    return structure._replace(**parts), Loads(forces, pressures)


def is_valid(structure: Structure, loads: Loads) -> bool:
    finite = all(np.isfinite(x).all() for x in jax.tree.leaves((structure, loads)))
    if len(structure.elevation) < 2 or not len(loads.forces.elevation) or not finite:
        return False
    bore = structure.radius - np.abs(structure.weld_depth)
    conditions = [
        np.diff(structure.elevation) > 0,
        np.minimum(bore[:-1], bore[1:]) > structure.thickness / 2,
        (structure.thickness > 0) & (structure.modulus > 0) & (structure.yield_stress > 0),
        (structure.hardening >= 0) & (structure.hardening < 1),
        (structure.nu > -1) & (structure.nu <= 0.5),
        structure.supports.edge.circular[0] > 0,
        np.diff(loads.forces.elevation) > 0,
    ]
    if (pressures := loads.pressures) is not None:
        conditions += [np.diff(pressures.elevation) >= 0, len(pressures.pattern) <= WIND_HARMONICS]
    if (rings := structure.rings) is not None:
        conditions += [rings.area >= 0, rings.torsion >= 0, rings.yield_stress > 0]
        conditions += [rings.offset > -structure.radius[:, None]]
    if structure.stringers is not None:
        conditions += [screened(structure.stringers, True)[1]]
    if structure.opening is not None and all(map(np.all, conditions)):
        conditions += _of_opening(structure)
    return all(np.all(condition) for condition in conditions)


def _of_opening(structure: Structure) -> list[Any]:
    """It lies clear of every ring and support, in a wall with no stringers."""
    opening, held = structure.opening, structure.supports.edge.circular > 0
    assert opening is not None
    held[[0, -1]] = True
    if structure.rings is not None:
        held |= structure.rings.area.sum(1) > 0
    least, reach = min(opening.width, opening.height), opening.height / 2 + opening.collar_thickness
    return [
        *(least > 0, min(opening[1:]) >= 0, 2 * opening.corner_radius <= least),
        structure.elevation[0] < opening.elevation < structure.elevation[-1],
        np.abs(structure.elevation[held] - opening.elevation) > reach,
        outline.half_angle(structure) < np.pi / 2,
        structure.stringers is None,
    ]
