"""Shells under pressure, wind and torsion whose buckling loads are published.

Each function returns the solver's value over the published one. docs/theory/loads.md names the
sources. Lengths are over the wall, and stresses over E.
"""

from itertools import product

import jax.numpy as jnp
import numpy as np
from scipy.linalg import block_diag, eigh

from cylcap.codes.pressure.wind import harmonics
from solver_jax import (
    Edge,
    Loads,
    Pressures,
    SectionForces,
    Shell,
    Structure,
    Tower,
    TowerResult,
    analyses,
    solve_structures,
)
from solver_jax.continuation import linear_buckling
from solver_jax.execution import devices, programs
from solver_jax.planning import planner, units
from solver_jax.planning.cylinders import member
from solver_jax.planning.preparation import control_for, idealised
from solver_jax.planning.screening import as_arrays
from solver_jax.planning.stresses import Stresses

EDGES = {
    "BC1r": Edge(1, 1, 1),
    "BC1f": Edge(1, 1, 0),
    "BC2r": Edge(1, 0, 1),
    "BC2f": Edge(1, 0, 0),
    "BC3": Edge(0, 0, 0),
}
BENDING_STIFFNESS, CLASSICAL = 1 / (12 * 0.91), (3 * 0.91) ** -0.5

# L/r, r/t, the edges, and p r³/D under a pressure that follows the wall.
FOLLOWER = [
    (6, 100, "BC2f-BC2f", 17.62),
    (3, 100, "BC2f-BC2f", 34.28),
    (3, 500, "BC2f-BC2f", 77.48),
    (6, 100, "BC1f-BC3", 9.70),
    (3, 100, "BC1f-BC3", 19.58),
]
# r/t, L/r, the shear stress over the axial one, and the latter over the classical at buckling.
TORSION_WITH_COMPRESSION = [
    (200, 1, 0.25, 0.6252),
    (200, 1, 1.0, 0.2721),
    (400, 1, 0.5, 0.3938),
    (400, 2, 0.25, 0.4921),
    (400, 4, 0.5, 0.2421),
]
# Ω, and the stagnation pressure over the classical uniform one, at r/t 1000.
WIND = [(0.05, 1.64), (0.1, 1.78), (0.2, 1.97), (0.3, 2.07), (0.4, 2.13)]
# r/t, and the hoop and the axial stress in MPa at collapse, for fy = 250 and E = 200,000.
ELEPHANTS_FOOT = [
    *((250, 77.1, 172.9), (250, 137.5, 125.8), (250, 202.0, 60.9)),
    *((500, 73.6, 140.7), (500, 143.0, 98.1), (500, 201.2, 51.4)),
    *((1000, 71.0, 92.1), (1000, 136.3, 69.3), (1000, 200.5, 38.2)),
    *((2000, 72.3, 51.1), (2000, 144.8, 37.6), (2000, 196.0, 22.5)),
]
# δ/t, p r / (t σcl), and the buckling stress over the classical one, at r/t 1000.
PRESSURISED_WELD = [
    *((0.5, 0.101, 0.545), (0.5, 0.857, 0.833), (0.5, 2.871, 0.961)),
    *((1.0, 0.089, 0.41), (1.0, 0.768, 0.757), (1.0, 2.743, 0.916)),
    *((1.5, 0.088, 0.371), (1.5, 0.729, 0.724), (1.5, 2.616, 0.88)),
]
# Bays, and the pressures in psi of Kendrick's theory and of the test.
DTMB = [(17, 428, 473), (23, 367, 412), (28, 246, 391), (33, 197, 281)]


def tube(shell: Shell, edges: str, pin_ended: bool = True) -> Structure:
    base, top = (EDGES[name] for name in edges.split("-"))
    return member(shell, base, top, pin_ended and bool(top.circular))


def loads(force: float = 0.0, torque: float = 0.0, **pressures) -> Loads:
    forces = SectionForces([0.0], force, 0.0, 0.0, torque)
    return Loads(forces, Pressures([0.0], **pressures) if pressures else None)


def solved(structure: Structure, loading: Loads, analysis: str = "lba") -> TowerResult:
    return solve_structures([(structure, loading)], analysis)[0]


def follower(length: float, r: float, edges: str, known: float) -> float:
    found = solved(tube(Shell(r, length * r**0.5), edges), loads(uniform=1.0))
    return found.load_factor * r**3 / BENDING_STIFFNESS / known


def torsion_with_compression(r: float, length: float, ratio: float, known: float) -> float:
    force = 2 * np.pi * CLASSICAL * known
    structure = tube(Shell(r, length * r**0.5), "BC1r-BC1r")
    return solved(structure, loads(force, ratio * force * r)).load_factor


def wind(relative_length: float, known: float, r: float = 1000.0) -> float:
    omega = relative_length * r
    pattern = harmonics(r, omega * r**0.5)
    found = solved(tube(Shell(r, omega), "BC1r-BC2r", False), loads(wind=1.0, pattern=pattern))
    return found.load_factor * r**2 * omega / 0.92 / known


def elephants_foot(r: float, hoop: float, axial: float) -> float:
    """The factor on both stresses. The top is free to swell, but not to rotate."""
    shell = Shell(r, (142 / 0.91**0.5) ** 0.5, 0.0, 250 / 2e5, 0.0)
    structure = member(shell, EDGES["BC1f"], Edge(0, 0, 1), False)
    loading = loads(2 * np.pi * r * axial / 2e5, uniform=-hoop / 2e5 / r)
    return solved(structure, loading, "gmnia").load_factor


def pressurised_weld(depth: float, pressure: float, known: float, r: float = 1000.0) -> float:
    loading = loads(2 * np.pi * CLASSICAL * known, held=-pressure * CLASSICAL / r**2)
    return solved(tube(Shell(r, 3 * r**0.5, depth), "BC1r-BC1r"), loading, "gnia").load_factor


def bushnell_psi(waves: int) -> float:
    """The lateral pressure at which his shell with seven inside tees buckles in this many waves."""
    section = {"ring_depth": 8.4, "ring_width": 3.0, "ring_web": 0.4, "ring_flange": 0.4}
    shell = Shell(100.0, 20.0, rings=7, ring_side=-1, **section)
    structure, loading = as_arrays(tube(shell, "BC2f-BC2f"), loads(uniform=1.0))
    stresses = Stresses(idealised(structure, "lba", 1.0)[0], loading)
    layout, scales = planner.layouts(stresses, "lba")[0], units.units_of(stresses)
    case, device = (
        units.dimensionless(stresses, loading, scales, layout),
        devices.find_device("cpu"),
    )
    with devices.running_on(device):
        found = programs.run(device, one_harmonic, (layout.plan,), case, np.float64(waves))
    return 1e7 * float(found) * scales.load_factor


def one_harmonic(plan, case, waves):
    setup = analyses.setup_of(plan, case, control_for("lba"), None)
    tested = setup.norms.harmonics._replace(waves=setup.norms.harmonics.waves.at[1:].set(waves))
    setup = setup._replace(norms=setup.norms._replace(harmonics=tested))
    return jnp.asarray(linear_buckling.start(setup).path.critical.load)


def dtmb_psi(bays: int, edges: str) -> float:
    """Under hydrostatic pressure, with outside rings of 0.169 by 0.086 inches at 1.152."""
    wall = 0.035
    r, rings = 8.118 / 2 / wall + 0.5, {"ring_depth": 0.169 / wall, "ring_web": 0.086 / wall}
    shell = Shell(r, 1.152 * bays / wall / r**0.5, rings=bays - 1, **rings)
    return 30e6 * solved(tube(shell, edges), loads(np.pi * r**2, uniform=1.0)).load_factor


def eight_mw_with_torque() -> float:
    """Its second load case, with its two flange pieces and no self-weight."""
    cans = [142, 2897, 2368, 2067, 2068, 2621, 2630, 2639, 2648, 2657, 2416, 2675, 2684, 2569]
    joints = np.cumsum([0, *cans, 2319, 600])
    radius = np.interp(joints, joints[[5, -2]], [2750, 2072.5])
    walls = [17, 17, 16, 16, 15, 15, 15, 15, 15, 14, 14, 14, 14, 13, 13, 50]
    tower, ends = Tower(joints, radius, 0, 0, walls, 210e3, 345, 0.3, 1e-3, 0), joints[[0, -1]]
    forces = SectionForces(ends, 4e6, 1.6e6, 30e9 + 1.6e6 * (ends[1] - ends), 22e9)
    return solved(tower.structure(), Loads(forces)).load_factor


def bushnell_by_series(waves: int, r: float = 100.0, length: float = 200.0) -> float:
    """His shell again, in psi, by a sine series in Sanders' theory under a uniform hoop force."""
    n, orders, (points, weights) = waves, np.arange(1, 200, 2), np.polynomial.legendre.leggauss(4)
    hoop, bend = np.array([0, n, 1]) / r, np.array([0, n, n * n]) / r**2
    elastic = np.array([[1, 0.3, 0], [0.3, 1, 0], [0, 0, 0.35]]) / 0.91

    def of_wall(a: float) -> np.ndarray:
        strains = np.array([[-a, 0, 0], hoop, [-n / r, a, 0]])
        curvatures = np.array([[0, 0, a * a], bend, [n / (2 * r * r), 1.5 * a / r, 2 * a * n / r]])
        return strains.T @ elastic @ strains + curvatures.T @ elastic @ curvatures / 12

    stiffness = length / 2 * block_diag(*map(of_wall, orders * np.pi / length))
    fibres = zip(np.r_[-4.5 - 4 * points, -8.7], np.r_[1.6 * weights, 1.2], strict=True)
    for (offset, area), place in product(fibres, np.arange(1, 8) / 8):
        strain = np.kron(np.sin(orders * np.pi * place), hoop + offset * bend)
        stiffness += area / (1 + offset / r) * np.outer(strain, strain)
    work = np.diag(np.tile([0, 0, length / 2 * (n * n - 1) / r], len(orders)))
    return 1e7 / eigh(work, stiffness, eigvals_only=True)[-1]
