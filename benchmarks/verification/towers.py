"""The whole shell against closed forms, the quarter model, CalculiX and the surrogate.

python -m benchmarks.verification.towers [PART ...]   rewrites those parts of docs/theory/towers.md
python -m benchmarks.verification.towers --run NAME   first runs CalculiX on a tower
"""

import argparse
import json
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import cylcap
from benchmarks.machine import processor, use_one_core, warm_seconds
from benchmarks.pages import extent, paragraph, publish, signed, table
from benchmarks.verification.tower_cases import CASES, EIGHT_MW, random_tower, strakes
from surrogate.atomic import atomic_write

STORE = Path(__file__).with_suffix(".json")
TOWERS = CASES | {"The 8 MW tower": EIGHT_MW}
E, NU, WALL = 210_000.0, 0.3, 10.0
RANDOM_TOWERS = 30


def solved(source: Any, **options: Any) -> cylcap.Tower:
    return cylcap.tower(source, solve=True, **options)


def known() -> str:
    tubes, columns, cones = [], [], []
    plain = {"E": E, "fy": 355, "self_weight": 0}
    for r_over_t, omega, load in (
        *((r_over_t, 40, "bending") for r_over_t in (25, 50, 100, 200, 350)),
        (300, 300, "bending"),
        (150, 40, "axial"),
    ):
        radius = r_over_t * WALL
        length = omega * np.sqrt(radius * WALL)
        tube = cylcap.Cylinder(radius=radius, thickness=WALL, length=length, fy=355, E=E, load=load)
        capacity = cylcap.solve(tube.replace(quality="B")).capacity
        halves = strakes(length / 2, [2 * radius + WALL] * 3, [WALL] * 2)
        force = {"moment" if load == "bending" else "axial_force": capacity}
        tubes.append(solved(halves, **plain, **force).solver_load_factor - 1)
        print(f"r/t {r_over_t}, ω {omega}, {load}: {signed(tubes[-1], 2)}", flush=True)
    euler = 1e-3 * np.pi**3 * E * 500**3 * WALL / (2 * 50_000) ** 2
    for analysis in ("lba", "gna"):
        column = strakes(50_000, [1000 + WALL] * 2, [WALL])
        factor = solved(column, analysis=analysis, axial_force=euler, **plain).solver_load_factor
        columns.append(factor - 1)
    for degrees in (10, 30):
        angle = np.radians(degrees)
        cone = strakes(2000, [6005, 6005 - 4000 * np.tan(angle)], [5])
        classical = 2e-3 * np.pi * E * (5 * np.cos(angle)) ** 2 / np.sqrt(3 * (1 - NU**2))
        factor = solved(cone, analysis="lba", axial_force=classical, **plain).solver_load_factor
        cones.append(factor - 1)
    groups = (
        ("A tube in bending or compression, GMNIA", "`cylcap.solve`", tubes),
        ("A cantilever of L/r 100, LBA and GNA", "Euler's load", columns),
        ("A cone of half-angle 10° or 30°, LBA", "Its classical load", cones),
    )
    rows = ([name, against, len(found), extent(found, 2)] for name, against, found in groups)
    return table(["tower", "against", "cases", "difference"], rows)


def stored_runs() -> list[dict[str, Any]]:
    return json.loads(STORE.read_text()) if STORE.exists() else []


def run_and_store(name: str, density: float, folder: Path | None) -> None:
    """The solver is timed in the same run, so that the two share a machine."""
    source, options = TOWERS[name]
    check = cylcap.run_calculix(solved(source, **options), mesh_density=density, folder=folder)
    fresh = {"tower": name, "mesh_density": density, **check._asdict(), "processor": processor()}
    fresh["solver_seconds"] = round(warm_seconds(partial(solved, source, **options)), 3)
    runs = {(run["tower"], run["mesh_density"]): run for run in [*stored_runs(), fresh]}
    with atomic_write(STORE) as temporary:
        lines = ",\n".join(json.dumps(runs[key]) for key in sorted(runs))
        temporary.write_text(f"[\n{lines}\n]\n")


def calculix() -> str:
    rows = []
    for run in stored_runs():
        source, options = TOWERS[run["tower"]]
        ours, theirs, seconds = solved(source, **options), run["capacity"], run["run_seconds"][0]
        rows.append(
            [
                *(run["tower"], f"{run['mesh_density']:g}", f"{run['dofs']:,}"),
                f"{theirs:.3f} to {theirs * (1 + run['margin']):.3f}",
                f"{ours.solver_load_factor:.3f}",
                signed(ours.solver_load_factor / (theirs * (1 + run["margin"] / 2)) - 1),
                f"{seconds:.0f} and {run['solver_seconds']:.2f}",
                f"{seconds / run['solver_seconds']:.0f}",
            ]
        )
    header = ["tower", "mesh density", "unknowns", "CalculiX", "solver", "difference"]
    return table([*header, "CPU s of each", "ratio"], rows)


def gradients() -> str:
    errors, costs = [], []
    for name, (source, options) in TOWERS.items():
        walls = np.array(source["t [mm]"], float)
        alone = warm_seconds(partial(solved, source, **options), 1)
        solved(source, gradient=True, **options)
        start = time.process_time()
        exact = solved(source, gradient=True, **options).solver_gradient
        costs.append((time.process_time() - start) / alone - 1)
        for strake in np.argsort(-exact)[:2]:
            step = 0.01 * walls * (np.arange(len(walls)) == strake)
            thicker, thinner = (
                solved(source | {"t [mm]": list(walls + side * step)}, **options).solver_load_factor
                for side in (1, -1)
            )
            central = (thicker - thinner) / (2 * step[strake])
            errors.append(exact[strake] / central - 1)
            print(f"{name}: {exact[strake]:.4f} against {central:.4f} a mm", flush=True)
    return paragraph(
        f"For the two walls that matter most in each of {len(TOWERS)} towers, it lies",
        f"{extent(errors)} from a central difference over ±1 %. It costs at most",
        f"{max(costs):.1f} further solves.",
    )


def surrogate() -> str:
    rng, ratios, failed = np.random.default_rng(17), [], 0
    for _ in range(RANDOM_TOWERS):
        source, options = random_tower(rng)
        result = solved(source, **options)
        ratios.append(result.load_factor / result.solver_load_factor - 1)
        failed += result.shell.status != "converged"
        print(f"{len(ratios)}: {signed(ratios[-1])}, {result.shell.failure_mode}", flush=True)
    least, median, most = (signed(x) for x in np.nanpercentile(ratios, [0, 50, 100]))
    return paragraph(
        f"The solver converged on {RANDOM_TOWERS - failed} of {RANDOM_TOWERS} random towers.",
        f"The surrogate's `load_factor` differed from the whole shell's by {least} to {most},",
        f"with a median of {median}.",
    )


PARTS = {part.__name__: part for part in (known, calculix, gradients, surrogate)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--run", choices=TOWERS, help="takes from minutes to half an hour")
    parser.add_argument("--mesh-density", type=float, default=1.0)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for CalculiX's files")
    args = parser.parse_args()
    use_one_core()
    if args.run:
        run_and_store(args.run, args.mesh_density, args.keep)
    for name in args.parts or (["calculix"] if args.run else PARTS):
        publish("docs/theory/towers.md", "towers", {name: PARTS[name]()})


if __name__ == "__main__":
    main()
