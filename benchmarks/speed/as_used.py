"""The solver's CPU time as a user meets it: in a new process, with no thread settings.

python -m benchmarks.speed.as_used [PART ...]
    rewrites parts of docs/reference/speed.md
python -m benchmarks.speed.as_used --against REVISION       also prints that revision's times
"""

import argparse
import json
import os
import pickle
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from statistics import median

from benchmarks.pages import ROOT, publish, table
from benchmarks.random_shells import random_shells
from benchmarks.verification.tower_cases import EIGHT_MW, TALL

Figures = dict[str, float]

_THREAD_SETTINGS = ("OPENBLAS_", "OMP_", "MKL_", "XLA_", "JAX_")
_TUBE = "radius=750, length=1800, fy=355, imperfection=1"
_OPENING = f"""
import json, pickle, resource, sys, time, cylcap
solve = lambda t: cylcap.solve(cylcap.Cylinder(thickness=t, {_TUBE})).capacity
def report(seconds):
    print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6]))
"""
FIRST = "solve(5.0); report(time.process_time())"
GRADIENT = "import jax; float(jax.jit(jax.grad(solve))(5.0)); report(time.process_time())"
REPEATED = """
solve(5.0); start = time.process_time()
for _ in range(20): solve(5.0)
report((time.process_time() - start) / 20)
"""
# The first pass loads every level that the cases need.
RANDOM = """
from solver_jax import Shell, solve_cases
shell = Shell(*pickle.load(sys.stdin.buffer)); solve_cases(shell); start = time.process_time()
count = len(solve_cases(shell).capacity); report((time.process_time() - start) / count)
"""
TOWER = """
source, options = pickle.load(sys.stdin.buffer)
for _ in range(2):
    start = time.process_time()
    assert cylcap.tower(source, solve=True, **options).shell.status == "converged"
report(time.process_time() - start)
"""


def measured(tree: Path, script: str, given: bytes = b"", **settings: str) -> list[float]:
    """The seconds and the peak gigabytes that the script reports."""
    plain = {k: v for k, v in os.environ.items() if not k.startswith(_THREAD_SETTINGS)}
    done = subprocess.run(
        [sys.executable, "-P", "-c", _OPENING + script],
        env=plain | {"PYTHONPATH": str(tree)} | settings,
        input=given,
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(done.stdout)


def start_up(tree: Path) -> Figures:
    with tempfile.TemporaryDirectory() as cache:
        runs = [measured(tree, FIRST, XDG_CACHE_HOME=cache)[0] for _ in range(4)]
    with tempfile.TemporaryDirectory() as cache:
        seconds, memory = measured(tree, GRADIENT, XDG_CACHE_HOME=cache)
        again, _ = measured(tree, GRADIENT, XDG_CACHE_HOME=cache)
    return {
        "First answer, compiling, s": runs[0],
        "First answer, later, s": median(runs[1:]),
        "First `jit(grad(solve))`, compiling, s": seconds,
        "Its peak memory, GB": memory,
        "First `jit(grad(solve))`, later, s": again,
    }


def solves(tree: Path) -> Figures:
    pinned = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    figures = {"A solve, s": measured(tree, REPEATED)[0]}
    with other_cores_busy():
        figures["With the other cores busy, s"] = measured(tree, REPEATED)[0]
        figures["The same with BLAS held to one thread, s"] = measured(tree, REPEATED, **pinned)[0]
    count = 60
    seconds, _ = measured(tree, RANDOM, pickle.dumps(random_shells(count, 3)[:4]))
    return figures | {f"Mean of {count} random bending cases, s": seconds}


def loads(tree: Path) -> Figures:
    source, options = EIGHT_MW
    twisted = options | {"shear": 1600, "moment": 30_960, "torque": 22_000}
    vacuum = {"axial_force": 700, "external_pressure": "0.9 kPa", "order": "base-up"}
    cases = (source, options), (source, twisted), (ROOT / "examples/tank.csv", vacuum)
    plain, torque, tank = (measured(tree, TOWER, pickle.dumps(case)) for case in cases)
    return {
        "The 8 MW tower, s": plain[0],
        "With its torque, s": torque[0],
        "Its peak memory, GB": torque[1],
        "The tank under vacuum, s": tank[0],
    }


def tall(tree: Path) -> Figures:
    source, options = TALL
    first = options | {"loads": {name: column[:1] for name, column in options["loads"].items()}}
    return {"A 120 m tower of 40 cans, s": measured(tree, TOWER, pickle.dumps((source, first)))[0]}


@contextmanager
def other_cores_busy() -> Iterator[None]:
    command = [sys.executable, "-c", "while True: pass"]
    others = [subprocess.Popen(command) for _ in range((os.cpu_count() or 2) - 1)]
    try:
        yield
    finally:
        for process in others:
            process.kill()
            process.wait()


@contextmanager
def checked_out(revision: str) -> Iterator[Path]:
    archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
        yield Path(folder)


def main() -> None:
    parts = {part.__name__: part for part in (start_up, solves, loads, tall)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--against", metavar="REVISION")
    args = parser.parse_args()
    for name in args.parts or parts:
        figures = parts[name](ROOT)
        rows = ([what, f"{value:.3g}"] for what, value in figures.items())
        publish("docs/reference/speed.md", "speed", {name: table(["what", "measured"], rows)})
        if args.against:
            with checked_out(args.against) as tree:
                for what, value in parts[name](tree).items():
                    print(
                        f"{what}: {value:.3g}, {value / figures[what]:.2f} times ours", flush=True
                    )


if __name__ == "__main__":
    main()
