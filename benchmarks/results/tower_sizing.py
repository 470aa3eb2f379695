"""Size towers by each method, read the walls back, and rewrite that part of docs/theory/towers.md.

python -m benchmarks.results.tower_sizing [--tall]
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

import cylcap
from benchmarks.pages import publish, table
from benchmarks.verification.tower_cases import EIGHT_MW, TALL
from solver_jax.execution import programs

GOALS: dict[str, dict[str, Any]] = {
    "`--optimize`": {},
    "`--optimize --method gmnia`": {"method": "gmnia"},
}


class Clock:
    """CPU seconds, less those of compiling."""

    def __init__(self) -> None:
        self._compiling, self._program = 0.0, programs._program

    def program(self, *call: Any) -> Any:
        start = time.thread_time()
        found = self._program(*call)
        self._compiling += time.thread_time() - start
        return found

    def timed(self, source: Any, **options: Any) -> tuple[cylcap.Tower, float]:
        start = time.process_time() - self._compiling
        with mock.patch.object(programs, "_program", self.program):
            result = cylcap.tower(source, **options)
        return result, time.process_time() - self._compiling - start


def sized(name: str, source: Any, options: dict[str, Any], folder: Path) -> str:
    clock = Clock()
    given, seconds = clock.timed(source, solve=True, **options)
    one = seconds / len(given.cases)
    rows = [["As given", *_figures(given), f"{given.utilisation:.3f}", "", ""]]
    for flags, goal in GOALS.items():
        asked = options | goal | {"out": folder / "walls.csv", "progress": True}
        best, seconds = clock.timed(source, optimize=True, **asked)
        assert best.feasible, best.message
        again = cylcap.tower(folder / "walls.csv", **options)
        open_ = sum(row["sized_by"] == "corrected_formula" for row in best.strakes)
        rows.append(
            [flags, *_figures(best), f"{again.utilisation:.3f}", open_, f"{seconds / one:.0f}"]
        )
        print(*rows[-1], f"{seconds:.0f} CPU s", sep=" | ", flush=True)
    header = [
        name,
        "walls, mm",
        "kg",
        "utilisation read back",
        "strakes not proved",
        "time, in solves",
    ]
    return table(header, rows)


def _figures(result: cylcap.Tower) -> list[str]:
    walls = [row["thickness"] for row in result.strakes]
    return [f"{min(walls):g} to {max(walls):g}", f"{result.mass:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tall", action="store_true", help="add 40 cans under four load cases")
    towers = {"8 MW tower": EIGHT_MW} | ({"120 m tower": TALL} if parser.parse_args().tall else {})
    with tempfile.TemporaryDirectory() as folder:
        tables = [sized(name, *case, Path(folder)) for name, case in towers.items()]
    publish("docs/theory/towers.md", "towers", {"optimised": "\n\n".join(tables)})


if __name__ == "__main__":
    main()
