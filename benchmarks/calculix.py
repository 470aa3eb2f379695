"""Compare the solver's capacity and CPU time with CalculiX's, and print Markdown tables.

python benchmarks/calculix.py            runs both, and stores CalculiX's results
python benchmarks/calculix.py --reuse    runs only the solver, beside the stored results
"""

import argparse
import json
import os
import statistics
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from calculix_cases import CASES, STIFFENED, UNSTIFFENED
from pages import table

import cylcap
from surrogate.atomic import atomic_write

STORE = Path(__file__).with_suffix(".json")
TIMED_SOLVES = 3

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
    runs = {(run["case"], run["mesh_density"]): run for run in [*stored_runs(), fresh]}
    with atomic_write(STORE) as temporary:
        lines = ",\n".join(json.dumps(runs[key]) for key in sorted(runs))
        temporary.write_text(f"[\n{lines}\n]\n")


def timed_solve(name: str) -> tuple[float, float]:
    """The capacity, and the median CPU seconds of one case solved alone, once compiled."""
    seconds = []
    for _ in range(1 + TIMED_SOLVES):
        start = time.process_time()
        capacity = float(cylcap.solve(*CASES[name], device="cpu").capacity)
        seconds.append(time.process_time() - start)
    return capacity, statistics.median(seconds[1:])


def print_markdown(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    print(table(header, rows), end="\n\n")


def compare(runs: list[Run]) -> bool:
    """Print the table and its summary. False if the solver failed on a case."""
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
                f"{run['capacity']:.5g} {cylinder.unit}",
                run["event"] + ("" if run["stable"] else " (unstable path)"),
                f"{100 * difference:+.2f} %" if capacity > 0 else "failed",
                run["dofs"],
                f"{sum(run['run_seconds']):.0f}",
                f"{seconds:.3f}",
                f"{ratio:.0f}",
            ]
        )
        differences.append(abs(difference))
        ratios.append(ratio)
        first_run_ratios.append(run["run_seconds"][0] / seconds)
    header = "case,r/t,L/r,δ/t,CalculiX,event,solver differs by,dofs,CalculiX s,solver s,ratio"
    print_markdown(header.split(","), rows)
    if not all(difference >= 0 for difference in differences):
        print("The solver failed on a case, so there is no summary.\n")
        return False
    print(
        f"Median difference {100 * statistics.median(differences):.2f} %, "
        f"worst {100 * max(differences):.2f} %. The geometric mean of the CPU-time ratios is "
        f"{statistics.geometric_mean(ratios):.0f}, or "
        f"{statistics.geometric_mean(first_run_ratios):.0f} without the CalculiX runs that only "
        "narrow the bracket.\n"
    )
    return True


def print_convergence(runs: list[Run], standard: dict[str, Run]) -> None:
    rows = [
        [
            run["case"],
            run["mesh_density"],
            run["dofs"],
            f"{run['capacity']:.5g}",
            f"{100 * (run['capacity'] / standard[run['case']]['capacity'] - 1):+.2f} %",
            f"{sum(run['run_seconds']):.0f}",
        ]
        for run in runs
        if run["mesh_density"] != 1 and run["case"] in standard
    ]
    if rows:
        print_markdown(["case", "mesh density", "dofs", "capacity", "change from 1", "s"], rows)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES), metavar="NAME")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--reuse", action="store_true", help="do not run CalculiX")
    only.add_argument("--no-solver", action="store_true", help="run CalculiX alone")
    parser.add_argument("--mesh-density", type=float, default=1.0, help="for convergence runs")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep CalculiX's files here")
    args = parser.parse_args()

    for name in [] if args.reuse else args.cases:
        print(f"CalculiX: {name}", file=sys.stderr)
        run_and_store(name, args.mesh_density, args.keep)
    runs = [run for run in stored_runs() if run["case"] in args.cases]
    standard = {run["case"]: run for run in runs if run["mesh_density"] == 1}
    complete = True
    if not args.no_solver:
        if missing := [name for name in args.cases if name not in standard]:
            parser.error(f"no stored result for {', '.join(missing)}; run without --reuse")
        if sys.platform == "linux":  # before JAX starts its threads
            os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
        for family in (UNSTIFFENED, STIFFENED):
            if chosen := [standard[name] for name in family if name in standard]:
                complete &= compare(chosen)
    print_convergence(runs, standard)
    return 0 if complete else 1


if __name__ == "__main__":
    sys.exit(main())
