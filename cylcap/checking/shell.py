"""A member under its design loads, as the solver takes it."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cylcap.codes.edges import EDGES, parse_edges
from cylcap.codes.loads import Loads
from cylcap.codes.pressure import wind
from cylcap.solving.proportional import Proportional, WallPressures
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import DEFAULT_QUALITY, QUALITY_PARAMETERS

if TYPE_CHECKING:
    from solver_jax import SectionForces, Structure


class MemberShell(NamedTuple):
    """Lengths are in units of the net wall and stresses in units of E, with midspan at 0."""

    model: Proportional
    forces: "SectionForces"
    pressures: WallPressures


def member_shell(
    cylinder: Cylinder,
    loads: Loads,
    edges: str = EDGES[0],
    top_radius: float | None = None,
    analysis: str = "gmnia",
    refine: bool = False,
) -> MemberShell:
    """For one case. The moment acts at midspan, and the shear adds to it towards the base.

    The member is pin-ended, unless wind or a free top makes it a cantilever. The cylinder's own
    `axial_force` plays no part.
    """
    from solver_jax import Edge, SectionForces, Shell
    from solver_jax.planning.cylinders import member
    from solver_jax.planning.screening import as_arrays
    from solver_jax.structure import Loads as SolverLoads

    wall, modulus = cylinder.net_thickness, cylinder.E
    shell = Shell(**cylinder.groups() | {"axial_stress": 0.0})
    base, top = (Edge(*map(float, edge)) for edge in parse_edges(edges, cylinder.ends))
    structure = member(shell, base, top, pin_ended=not is_cantilever(loads, edges))
    if top_radius is not None:
        structure = _tapered(structure, top_radius / wall, cylinder.weld_is_tolerance)

    ends, per_kN = structure.elevation[[0, -1]], 1e3 / (modulus * wall**2)
    force, shear = per_kN * loads.axial_force, per_kN * abs(loads.shear)
    moment, torque = (1e3 * per_kN / wall * abs(x) for x in (loads.moment, loads.torque))
    forces = SectionForces(ends, force, shear, moment - shear * ends, torque)
    structure, (forces, _) = as_arrays(structure, SolverLoads(forces))

    given = max(loads.external_pressure, 0.0), loads.outwards, loads.wind_pressure
    external, internal, stagnation = (np.full(2, value / modulus) for value in given)
    pattern = wind.harmonics(structure.radius.max(), ends[1] - ends[0])
    pressures = WallPressures(ends, external, internal, stagnation, np.array(pattern))

    form = cylinder.given.get("imperfection_form")
    if cylinder.weld_is_tolerance:
        quality = QUALITY_PARAMETERS[cylinder.quality or DEFAULT_QUALITY]
        model = Proportional(structure, analysis, refine, quality, form)
    else:
        model = Proportional(structure, analysis, refine, None, form, shell.delta_over_t)
    return MemberShell(model, forces, pressures)


def is_cantilever(loads: Loads, edges: str) -> bool | np.ndarray:
    return (loads.wind_pressure != 0) | (not parse_edges(edges)[1].radial)


def _tapered(structure: "Structure", top_radius: float, by_class: bool) -> "Structure":
    """A weld's length follows √(rt) at its own radius, and so does the depth of a class."""
    joints, bottom = structure.elevation, structure.radius[0]
    radius = np.interp(joints, joints[[0, -1]], [bottom, top_radius])
    scale = np.sqrt(radius / bottom)
    depth = structure.weld_depth * (scale if by_class else 1.0)
    return structure._replace(
        radius=radius, weld_depth=depth, weld_unit=structure.weld_unit * scale
    )
