"""CPU time and peak memory of a large CSV file through `cylcap predict`.

python -m benchmarks.speed.large_table [--earlier FOLDER]
    rewrites that part of docs/reference/speed.md

FOLDER holds release 0.1.0, which is then timed on the same file in the same run.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.pages import ROOT, paragraph, publish

# Release 0.1.0 needs 23 kB of memory a row for --json, so it is given this many at most.
EARLIER_JSON_ROWS = 50_000


def write_cans(path: Path, count: int) -> None:
    """Named cans with five inputs each, all different, as a parametric study would have."""
    rng = np.random.default_rng(0)
    diameter = rng.uniform(1000, 6000, count)
    wall, length = diameter / rng.uniform(60, 400, count), diameter * rng.uniform(1, 7, count)
    steel, quality = rng.choice([235, 355, 460], count), rng.choice(list("ABC"), count)
    with path.open("w") as file:
        file.write("Name,OD [mm],t [mm],L [mm],fy [MPa],Quality\n")
        for row in zip(range(count), diameter, wall, length, steel, quality, strict=True):
            file.write("C{},{:.1f},{:.2f},{:.0f},{},{}\n".format(*row))


def measure(source: Path, cans: Path, option: str) -> tuple[float, float]:
    """CPU seconds and peak gigabytes of one whole command, with no thread settings."""
    words = ["--out", str(cans.with_name("results.csv"))] if option == "--out" else [option]
    settings = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    child = subprocess.Popen(
        [sys.executable, "-m", "cylcap", "predict", str(cans), *words],
        cwd=source,
        env=settings | {"PYTHONPATH": str(source)},
        stdout=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"cylcap predict {option} failed in {source}")
    bytes_used = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, bytes_used / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--earlier", type=Path, metavar="FOLDER")
    args = parser.parse_args()
    runs = [("this", ROOT, option, args.rows) for option in ("--out", "--json")]
    if args.earlier:
        counts = {"--out": args.rows, "--json": min(args.rows, EARLIER_JSON_ROWS)}
        runs[:0] = [("0.1.0", args.earlier, option, count) for option, count in counts.items()]
    costs = []
    with TemporaryDirectory() as folder:
        for version, source, option, count in runs:
            if not (cans := Path(folder, f"{count}.csv")).exists():
                write_cans(cans, count)
            seconds, gigabytes = measure(source.resolve(), cans, option)
            costs.append(f"{seconds:.0f} s and {gigabytes:.2f} GB with `{option}`")
            print(f"{version}, {count:,} rows: {costs[-1]}", file=sys.stderr, flush=True)
    text = paragraph(
        f"`python -m benchmarks.speed.large_table` predicts a CSV file of {args.rows:,} rows.",
        f"That takes {costs[-2]}, and {costs[-1]}.",
    )
    publish("docs/reference/speed.md", "benchmark", {"large": text})


if __name__ == "__main__":
    main()
