"""Set the solver's capacity and CPU time beside CalculiX's, in docs/guides/cross-check.md.

python -m benchmarks.verification.calculix            runs both, and stores CalculiX's results
python -m benchmarks.verification.calculix --reuse
    runs only the solver, beside the stored results
"""

import argparse
import json
import statistics
import sys
from functools import partial
from pathlib import Path
from typing import Any

import cylcap
from benchmarks.machine import processor, use_one_core, warm_seconds
from benchmarks.pages import extent, paragraph, publish, signed, table
from benchmarks.verification.calculix_cases import CASES, STIFFENED, UNSTIFFENED
from surrogate.atomic import atomic_write

STORE = Path(__file__).with_suffix(".json")

Run = dict[str, Any]


def stored_runs() -> list[Run]:
    """Those whose case has not been changed since."""
    runs = json.loads(STORE.read_text()) if STORE.exists() else []
    return [run for run in runs if run["case"] in CASES and run["inputs"] == inputs(run["case"])]


def inputs(name: str) -> dict[str, Any]:
    cylinder, analysis = CASES[name]
    echo = cylinder.to_dict()
    return {field: echo[field] for field in cylinder.given} | {"analysis": analysis}


def run_and_store(name: str, density: float, keep: Path | None) -> None:
    folder = keep / f"{name}-{density:g}" if keep else None
    check = cylcap.run_calculix(*CASES[name], mesh_density=density, folder=folder)
    fresh = {"case": name, "mesh_density": density, **check._asdict(), "inputs": inputs(name)}
    store(STORE, [*stored_runs(), fresh])


def store(path: Path, runs: list[Run]) -> None:
    """The last run of each case and mesh density, one to a line."""
    latest = {(run["case"], run["mesh_density"]): run for run in runs}
    with atomic_write(path) as temporary:
        lines = ",\n".join(json.dumps(latest[key]) for key in sorted(latest))
        temporary.write_text(f"[\n{lines}\n]\n")


def timed_solve(name: str) -> tuple[float, float]:
    """The capacity, and the CPU seconds of one case solved alone, once compiled."""
    solve = partial(cylcap.solve, *CASES[name], device="cpu")
    solution = solve()
    if not solution.converged:
        sys.exit(f"The solver failed on {name}: {solution.message}")
    return solution.capacity, warm_seconds(solve)


def comparison(runs: list[Run]) -> str:
    rows, differences, ratios, first_run_ratios = [], [], [], []
    for run in runs:
        cylinder = CASES[run["case"]].cylinder
        capacity, seconds = timed_solve(run["case"])
        difference, ratio = capacity / run["capacity"] - 1, sum(run["run_seconds"]) / seconds
        rows.append(
            [
                run["case"],
                f"{cylinder.radius / cylinder.thickness:.0f}",
                f"{cylinder.length / cylinder.radius:.3g}",
                f"{cylinder.imperfection / cylinder.thickness:.2g}",
                signed(difference, 2),
            ]
        )
        event = run["event"] + ("" if run["stable"] else " (unstable path)")
        print(f"{run['case']}: {run['capacity']:.5g} {cylinder.unit}, {event}, {ratio:.0f} times")
        differences.append(abs(difference))
        ratios.append(ratio)
        first_run_ratios.append(run["run_seconds"][0] / seconds)
    header = ["case", "r/t", "L/r", "δ/t", "solver differs by"]
    summary = paragraph(
        f"The median difference is {100 * statistics.median(differences):.2f} %, and the worst",
        f"{100 * max(differences):.2f} %. On one core of an {processor()} the solver is",
        f"{statistics.geometric_mean(ratios):.0f} times faster as a geometric mean, or",
        f"{statistics.geometric_mean(first_run_ratios):.0f} times without the CalculiX runs that",
        "only narrow the bracket.",
    )
    return f"{table(header, rows)}\n\n{summary}"


def convergence(runs: list[Run], standard: dict[str, Run]) -> str:
    refined = [run for run in runs if run["mesh_density"] != 1 and run["case"] in standard]
    changes = [run["capacity"] / standard[run["case"]]["capacity"] - 1 for run in refined]
    if not refined:
        return "No case has been run on a finer mesh."
    densities = " or ".join(sorted({f"{run['mesh_density']:g}" for run in refined}))
    return paragraph(
        f"In {len(refined)} cases, a mesh density of {densities} changes CalculiX's result by",
        f"{extent(changes, 2)}.",
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--cases",
        nargs="+",
        choices=CASES,
        default=list(CASES),
        metavar="NAME",
        help="run CalculiX on these alone",
    )
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--reuse", action="store_true", help="do not run CalculiX")
    only.add_argument("--no-solver", action="store_true", help="run CalculiX alone")
    parser.add_argument("--mesh-density", type=float, default=1.0, help="for convergence runs")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep CalculiX's files here")
    args = parser.parse_args()

    for name in [] if args.reuse else args.cases:
        print(f"CalculiX: {name}", file=sys.stderr)
        run_and_store(name, args.mesh_density, args.keep)
    if args.no_solver:
        return
    runs = stored_runs()
    standard = {run["case"]: run for run in runs if run["mesh_density"] == 1}
    if missing := [name for name in CASES if name not in standard]:
        parser.error(f"no stored result for {', '.join(missing)}; give those as --cases")
    use_one_core()
    families = {"plain": UNSTIFFENED, "stiffened": STIFFENED}
    texts = {key: comparison([standard[name] for name in cases]) for key, cases in families.items()}
    publish("docs/guides/cross-check.md", "calculix", texts | {"mesh": convergence(runs, standard)})


if __name__ == "__main__":
    main()
