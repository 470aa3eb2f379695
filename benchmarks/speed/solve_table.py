"""How much sooner `cylcap solve TABLE` finishes on two cores than on one.

python -m benchmarks.speed.solve_table
    on an idle machine; rewrites part of docs/reference/speed.md
python -m benchmarks.speed.solve_table --rows 20 --repeats 1   # a quick try, which only prints
"""

import argparse
import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.pages import fill, paragraph

ROWS = 200
# A user has set none of these.
THREAD_SETTINGS = ("NPROC", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def write_cylinders(path: Path, rows: int, load: str) -> None:
    """Tower and silo walls of the default class, from r/t 20 to 500 and 2 to 12 radii long."""
    random = np.random.default_rng(0)
    radius = random.uniform(500, 4000, rows)
    thickness = radius / np.exp(random.uniform(np.log(20), np.log(500), rows))
    length, fy = radius * random.uniform(2, 12, rows), random.choice([235, 355, 460], rows)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["radius", "thickness", "length", "fy", "load"])
        writer.writerows(zip(radius, thickness, length, fy, [load] * rows, strict=True))


def timed(folder: Path, cores: list[int]) -> tuple[float, float, bytes]:
    """Wall and CPU seconds of the whole command, workers included, and the table that it wrote."""
    command = [sys.executable, "-m", "cylcap", "solve", "in.csv", "--out", "out.csv"]
    environment = {name: text for name, text in os.environ.items() if name not in THREAD_SETTINGS}
    own, before, start = os.sched_getaffinity(0), os.times(), time.monotonic()
    os.sched_setaffinity(0, cores)
    try:
        subprocess.run(command, cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)
    finally:
        os.sched_setaffinity(0, own)
    cpu = sum(os.times()[2:4]) - sum(before[2:4])
    return time.monotonic() - start, cpu, (folder / "out.csv").read_bytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--rows", type=int, default=ROWS)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--load", choices=("bending", "axial"), default="bending")
    args = parser.parse_args()
    if len(cores := sorted(os.sched_getaffinity(0))) < 2:
        sys.exit("this needs two cores")
    with tempfile.TemporaryDirectory() as name:
        write_cylinders((folder := Path(name)) / "in.csv", args.rows, args.load)
        timed(folder, cores[:2])  # Compiles whatever is not in the cache yet.
        pairs = [[timed(folder, cores[:count]) for count in (1, 2)] for _ in range(args.repeats)]
    if len({run[2] for pair in pairs for run in pair}) > 1:
        sys.exit("the runs wrote different tables")
    for pair in pairs:
        print(
            *(f"{wall:.1f} s by the clock and {cpu:.1f} s of CPU" for wall, cpu, _ in pair),
            sep="; ",
        )
    one, two = (statistics.median(pair[i][0] for pair in pairs) for i in (0, 1))
    text = paragraph(
        f"`python -m benchmarks.speed.solve_table` solves a table of {args.rows} cylinders in",
        f"{args.load}. By the clock it takes {one:.1f} s on one core and {two:.1f} s on two,",
        "start-up included, and gives the same digits.",
    )
    print(text)
    if (args.rows, args.load) == (ROWS, "bending"):
        fill("docs/reference/speed.md", "solving", {"table": text})


if __name__ == "__main__":
    main()
