"""Running CalculiX on a deck, and following its output as it comes."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from cylcap.export.deck.meshing.gauge import EdgeGauge

PIVOT_COUNTER = Path(__file__).with_name("pivots.c")
_NUMBER = re.compile(r"-?\d\.\d+E[-+]\d+")


class Increment(NamedTuple):
    """One that converged, with the six freedoms of the top's reference point."""

    time: float
    motion: list[float]
    reaction: list[float]
    negative_pivots: int
    rotation: float = 0.0
    """That of an opening's edge, over its limit."""


class CalculixError(RuntimeError):
    """CalculiX is absent, or gave no capacity that can be trusted."""


def build_pivot_counter(folder: Path) -> Path:
    if shutil.which("ccx") is None:
        raise CalculixError("ccx is not on the PATH; install CalculiX (Debian: calculix-ccx)")
    compiler = shutil.which("cc")
    if compiler is None or sys.platform != "linux":
        raise CalculixError(
            "checking stability needs Linux and a C compiler (cc); "
            "without them, export the deck and run it by hand"
        )
    library = folder / "pivots.so"
    command = [compiler, "-shared", "-fPIC", "-o", str(library), str(PIVOT_COUNTER), "-ldl"]
    built = subprocess.run(command, capture_output=True, text=True, check=False)
    if built.returncode:
        raise CalculixError(f"cc could not build the stability check: {built.stderr.strip()}")
    return library


class Job:
    """One single-threaded CalculiX process. Leaving the `with` block stops it."""

    def __init__(self, deck: Path, pivot_counter: Path, edge: EdgeGauge | None = None) -> None:
        self.deck, self._edge = deck, edge
        self.errors: list[str] = []
        self.unstable_beyond = False
        """Whether an attempt to pass the newest state met a negative pivot."""
        self.increment = 0.0
        """Of the step's time, in the latest attempt."""
        self.cpu_seconds = 0.0
        settings = {
            "LD_PRELOAD": f"./{pivot_counter.name}",  # the loader splits full paths at spaces
            "OMP_NUM_THREADS": "1",
            "CCX_NPROC_EQUATION_SOLVER": "1",
            "GFORTRAN_UNBUFFERED_ALL": "1",
        }
        self._process = subprocess.Popen(
            ["ccx", deck.stem],
            cwd=deck.parent,
            env=os.environ | settings,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *exception: object) -> None:
        before = os.times()
        self._process.kill()
        self._process.communicate()
        after = os.times()
        self.cpu_seconds = sum(after[2:4]) - sum(before[2:4])

    def increments(self) -> Iterator[Increment]:
        """Each converged increment, once CalculiX has written it."""
        assert self._process.stdout is not None
        counts: list[int] = []
        pivots, reported = None, 0
        with self.deck.with_suffix(".log").open("w") as log:
            for line in self._process.stdout:
                log.write(line)
                if line.startswith(" negative pivots:"):
                    pivots = int(line.split(":")[1])
                    self.unstable_beyond |= pivots > 0
                elif line.startswith(" increment size="):
                    self.increment = float(line.split("=")[1])
                elif "*ERROR" in line:
                    self.errors.append(line.strip())
                elif line.startswith(" convergence"):
                    if pivots is None:
                        raise CalculixError(
                            "this ccx does not load SPOOLES as a shared library, so its "
                            "stability cannot be checked; use Debian's calculix-ccx"
                        )
                    counts.append(pivots)
                    self.unstable_beyond = False
                if reported < len(counts) and line.startswith((" increment", " Job finished")):
                    printed = _NUMBER.findall(self.deck.with_suffix(".dat").read_text())
                    # The time and six displacements, then the time and six reactions.
                    # With an opening, the time and the displacements of its gauge follow.
                    size = 14 + (1 + 3 * self._edge.nodes.size if self._edge else 0)
                    while reported < min(len(counts), len(printed) // size):
                        own = [float(x) for x in printed[size * reported :][:size]]
                        turned = self._edge.reading(own[15:]) if self._edge else 0.0
                        yield Increment(own[0], own[1:7], own[8:14], counts[reported], turned)
                        reported += 1

    def buckling_factors(self) -> list[float]:
        for _ in self.increments():
            pass
        _, _, table = self.deck.with_suffix(".dat").read_text().partition("B U C K L I N G")
        return [float(factor) for factor in _NUMBER.findall(table.partition("E I G E N")[0])]
