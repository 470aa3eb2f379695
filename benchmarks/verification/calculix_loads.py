"""GMNIA under pressure, wind and torque beside CalculiX, in docs/guides/cross-check.md.

python -m benchmarks.verification.calculix_loads   runs the solver, beside the stored results
python -m benchmarks.verification.calculix_loads --run NAME ...   first runs CalculiX on these
"""

import argparse
import json
import math
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import solver_jax
from benchmarks.pages import publish, signed, table
from benchmarks.verification.calculix import store
from cylcap.export.deck.adapter import model_of
from cylcap.export.deck.capacity import calculix_capacity
from cylcap.export.deck.meshing.mesh import Grading
from solver_jax import Edge, Imperfection, Loads, Pressures, SectionForces, Structure
from solver_jax.mechanics.ring_sections import ring_fibres
from solver_jax.structure import supports_of
from surrogate.cylinder.sections import Section

STORE = Path(__file__).with_suffix(".json")
E, RADIUS, BC1R, BC2F = 210_000.0, 300.0, Edge(), Edge(1.0, 0.0, 0.0)
RING = Section(18, 5)
# A cosine series from the stagnation point, for a closed silo as high as it is wide.
WIND = (-0.38, 0.32, 0.84, 0.31, -0.09)
# The modes have 6 to 8 waves, so each half wave has 3 or 4 bricks.
BRICKS_IN_HALF_CIRCLE = 24


class Case(NamedTuple):
    """In N and mm."""

    meaning: str
    structure: Structure
    loads: Loads
    depth: float
    """Of the eigenmode."""
    brick_length: float


def tube(
    joints: list[float], walls: list[float], fy: float, top: Edge, pin_ended: bool = False
) -> Structure:
    supports = supports_of(BC1R, Edge(*np.zeros((3, len(walls) - 1))), top, pin_ended)
    return Structure(np.array(joints), RADIUS, 0.0, supports, np.array(walls), E, fy, 0.3, 0.001)


def loads(force: float = 0, moment: float = 0, torque: float = 0, **pressures: Any) -> Loads:
    forces = SectionForces(np.zeros(1), force, 0.0, moment, torque)
    return Loads(forces, Pressures(np.zeros(1), **pressures) if pressures else None)


_RINGS = ring_fibres(RING.depth * np.array([0, 1, 1, 0]), 0, RING.width, 0, 0, -1, -2.5, 355, E)
_STEPPED = tube([0, 200, 400, 700], [7, 5, 4], 355, BC2F)
_RINGED = tube([0, 250, 500, 750], [5] * 3, 355, BC2F)._replace(rings=_RINGS)
_SILO, _SHORT = tube([0, 600], [4], 355, BC2F), tube([0, 300], [4], 355, BC1R)
_SHAFT, _BEAM = (tube([0, 750], [5], 690, BC1R, pin_ended) for pin_ended in (False, True))
CASES = {
    "stepped": Case("Pressure on three strakes", _STEPPED, loads(uniform=1), 2, 50),
    "rings": Case("Pressure, with two rings inside", _RINGED, loads(uniform=1), 2.5, 50),
    "wind": Case("Wind", _SILO, loads(wind=1, pattern=WIND), 2, 50),
    "torsion": Case("Torsion", _SHAFT, loads(torque=1e9), 2.5, 62.5),
    "torsion-bending": Case("Torsion with bending", _BEAM, loads(0, 7e8, 7e8), 2.5, 62.5),
    "pressurised": Case(
        "Compression, with internal pressure held", _SHORT, loads(1e6, held=-2), 1, 20
    ),
}


@cache
def solved(name: str) -> solver_jax.Weakest:
    case = CASES[name]
    imperfect = case.structure, case.loads, Imperfection("eigenmode", case.depth)
    return solver_jax.solve_imperfect([imperfect], device="cpu")[0]


def run_and_store(name: str, density: float, folder: Path) -> None:
    case, found = CASES[name], solved(name)
    model = model_of(found.structure, case.loads, "gmnia", found.result.load_factor, [RING] * 2)
    grading = Grading(lambda z: case.brick_length + 0 * z, math.pi / BRICKS_IN_HALF_CIRCLE, True)
    check = calculix_capacity(replace(model, grading=grading), folder, density)
    store(STORE, [*stored_runs(), {"case": name, "mesh_density": density, **check._asdict()}])


def stored_runs() -> list[dict[str, Any]]:
    return json.loads(STORE.read_text()) if STORE.exists() else []


def comparison() -> str:
    """The difference is from the middle of CalculiX's bracket."""
    rows = []
    for name, case in CASES.items():
        for run in (run for run in stored_runs() if run["case"] == name):
            ours, low = solved(name).result.load_factor, run["capacity"]
            high = low * (1 + run["margin"])
            difference = signed(2 * ours / (low + high) - 1)
            difference += " (unstable path)" * (not run["stable"])
            rows.append([case.meaning, f"{run['mesh_density']:g}", difference])
            print(f"{name}: CalculiX {low:.3f} to {high:.3f}, the solver {ours:.3f}")
    return table(["case", "mesh density", "difference"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--run", nargs="+", choices=CASES, default=[], metavar="NAME")
    parser.add_argument("--mesh-density", type=float, default=1.0, help="for convergence runs")
    args = parser.parse_args()
    for name in args.run:
        with tempfile.TemporaryDirectory() as folder:
            run_and_store(name, args.mesh_density, Path(folder))
    publish("docs/guides/cross-check.md", "calculix", {"loads": comparison()})


if __name__ == "__main__":
    main()
