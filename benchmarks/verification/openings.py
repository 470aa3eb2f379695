"""Openings beside CalculiX, Crnjac's rule and the whole wall, in docs/guides/openings.md.

python -m benchmarks.verification.openings [PART ...]   rewrites those parts, from the stored runs
python -m benchmarks.verification.openings --run NAME ...   runs CalculiX on these instead
"""

import argparse
import json
import resource
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import cylcap
from benchmarks.machine import processor, use_one_core, warm_seconds
from benchmarks.pages import extent, paragraph, publish, signed, table
from benchmarks.verification.calculix import store
from benchmarks.verification.opening_cases import CASES, DOOR, MEANINGS, TOWER_DOOR, Mast, tube
from benchmarks.verification.tower_cases import EIGHT_MW
from cylcap.export.deck.capacity import calculix_capacity
from cylcap.export.deck.subjects import modelled
from cylcap.towers.whole_shell import WholeShell
from solver_jax import Loads, Shell, Structure, solve_cases, solve_structures
from solver_jax.planning.cylinders import under_unit_load
from solver_jax.planning.screening import as_arrays

STORE = Path(__file__).with_suffix(".json")


def subject(name: str) -> Any:
    case = CASES[name]
    return cylcap.tower(case.source, solve=True, **case.options) if isinstance(case, Mast) else case


def stored_runs() -> list[dict[str, Any]]:
    return json.loads(STORE.read_text()) if STORE.exists() else []


def run_and_store(name: str, density: float, folder: Path) -> None:
    """One run, whose increments are shortest at the solver's load."""
    model = modelled(subject(name), "gmnia").model
    check = calculix_capacity(model, folder / f"{name}-{density:g}", density, runs=1)
    fresh = {"case": name, "mesh_density": density, **check._asdict()}
    print(fresh, flush=True)
    store(STORE, [*stored_runs(), fresh])


def run_of(name: str, pick: Any) -> dict[str, Any] | None:
    """The coarsest or the finest that is stored."""
    own = (run for run in stored_runs() if run["case"] == name)
    return pick(own, key=lambda run: run["mesh_density"], default=None)


def middle(run: dict[str, Any]) -> float:
    return run["capacity"] * (1 + run["margin"] / 2)


def solved(cylinder: cylcap.Cylinder) -> Any:
    """Without the second solve, of the whole wall, that `cylcap.solve` adds."""
    return solve_cases(Shell(**cylinder.groups()), cylinder.load, device="cpu")  # type: ignore[arg-type]


def calculix() -> str:
    rows, notes = [], []
    for name, meaning in MEANINGS.items():
        if (run := run_of(name, max)) is None:
            continue
        if isinstance(case := subject(name), cylcap.Tower):
            ours = case.solver_load_factor
        else:
            ours = solved(case).capacity * case.capacity_scale
        if (coarse := run_of(name, min)) and coarse != run:
            change = signed(middle(run) / middle(coarse) - 1)
            notes.append(f"Twice the unknowns moved row {len(rows) + 1} of CalculiX by {change}.")
        event = run["event"].replace("divergence", "peak")
        rows.append([meaning, event, signed(ours / middle(run) - 1)])
    widest = max(run["margin"] for run in stored_runs())
    bracket = f"Each difference is from the middle of a bracket up to {100 * widest:.1f} % wide."
    return f"{table(['case', 'CalculiX ends at', 'solver'], rows)}\n\n{paragraph(bracket, *notes)}"


def continuity() -> str:
    plain = DOOR.without_opening()
    whole = solved(plain).capacity

    def share(width: float) -> float:
        return solved(plain.replace(cutout_width=width, cutout_height=1.5 * width)).capacity / whole

    widths = DOOR.radius * np.array([0.005, 0.03, 0.08, 0.2, 0.4, 0.65, 0.98])
    pairs = np.array([[share(width), share(1.02 * width)] for width in widths])
    print(pairs, flush=True)
    return paragraph(
        f"At r/t 100 in bending, an ellipse t/2 wide gives {signed(pairs[0, 0] - 1)}",
        f"from the whole wall. At {len(widths)} widths up to r, enlarging it by 2 % changes the",
        f"capacity by {extent(pairs[:, 1] / pairs[:, 0] - 1)}.",
    )


def crnjac() -> str:
    plain = tube(200, 1.5, "axial", 0.0, 0.0)
    rows, squash = [], 2e-3 * np.pi * plain.radius * plain.thickness * plain.fy
    for size in (0.0, 0.028, 0.07, 0.11):
        width = 2 * size * plain.radius
        hole = plain.replace(cutout_width=width, cutout_height=width)
        rule = cylcap.rules(hole, "crnjac", predict=False)["crnjac"].capacity
        walls = hole.replace(imperfection=0), hole
        ours = (solved(wall).capacity * hole.capacity_scale for wall in walls)
        rows.append([f"{size:g}", *(f"{force / squash:.2f}" for force in (rule, *ours))])
    return table(["hole's radius over r", "Crnjac", "solver, perfect", "solver, welded"], rows)


def gradients() -> str:
    structure, loads = as_arrays(*under_unit_load(Shell(**subject("framed").groups()), "bending"))
    (found,), errors = solve_structures([(structure, loads)], gradient=True), []
    opening = structure.opening
    assert opening is not None

    def scaled(name: str, factor: float) -> Structure:
        if name == "thickness":
            return structure._replace(thickness=factor * structure.thickness)
        changed = opening._replace(**{name: factor * getattr(opening, name)})
        return structure._replace(opening=changed)

    exact = {
        name: getattr(found.gradient.opening, name) * getattr(opening, name)
        for name in opening._fields[1:]
    }
    for name, rate in (
        exact | {"thickness": found.gradient.thickness @ structure.thickness}
    ).items():
        low, high = solve_structures([(scaled(name, x), loads) for x in (0.96, 1.04)])
        errors.append(abs(rate - (high.load_factor - low.load_factor) / 0.08) / found.load_factor)
    return paragraph(
        "For the door with a collar, d ln capacity / d ln size is within",
        f"{max(errors):.2f} of central differences, for each size and for the wall.",
    )


def speed() -> str:
    ours = warm_seconds(partial(solved, DOOR))
    coarse, fine = (run_of("door", pick)["run_seconds"][0] for pick in (min, max))  # type: ignore[index]
    return paragraph(
        f"Once compiled, the door at r/t 100 takes {ours:.1f} CPU s on one core of an",
        f"{processor()}. CalculiX takes {coarse / ours:.0f} times as long, and",
        f"{fine / ours:.0f} times on the finer mesh.",
    )


def tower() -> str:
    (source, options), seconds = EIGHT_MW, []
    for door in ({}, TOWER_DOOR):
        checked = cylcap.tower(source, **options, **door).assessment
        shell = WholeShell(checked, np.zeros(0))
        case = shell.structure, Loads(shell.forces(checked.cases[0]))
        print(solve_structures([case], device="cpu")[0][:7], flush=True)
        start = time.process_time()
        solve_structures([case], device="cpu")
        seconds.append(time.process_time() - start)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return paragraph(
        f"One analysis of the 8 MW tower takes {seconds[0]:.1f} s, and {seconds[1]:.1f} s with a",
        f"framed door, in {memory:.1f} GB. With a door a class takes two such analyses, and the",
        "whole wall takes one more.",
    )


PARTS = {x.__name__: x for x in (tower, speed, calculix, continuity, gradients, crnjac)}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--run", nargs="+", choices=CASES, default=[], metavar="NAME")
    parser.add_argument("--mesh-density", type=float, default=1.0, help="for convergence runs")
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="for the decks and their output"
    )
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    use_one_core()
    for name in args.parts or (() if args.run else PARTS):
        publish("docs/guides/openings.md", "openings", {name: PARTS[name]()})
    for name in args.run:
        with tempfile.TemporaryDirectory() as folder:
            run_and_store(name, args.mesh_density, args.keep or Path(folder))


if __name__ == "__main__":
    main()
