"""How full a GPU's batches would be in the shipped sweeps.

python -m benchmarks.speed.batches             rewrites that part of docs/reference/speed.md
python -m benchmarks.speed.batches --solve N
    solves N bending cases in a batch, and prints its count

A case takes the same iterations in a batch as alone, so the batch's schedule can be replayed from
the iterations that a data set stores. tests/solver/test_execution.py holds the loop to that.
"""

import argparse
import heapq

import numpy as np

import cylcap
from benchmarks.pages import ROOT, paragraph, publish
from benchmarks.random_shells import random_shells
from solver_jax.execution import devices
from solver_jax.execution.cases import Host, stacked
from solver_jax.execution.tasks import Task
from solver_jax.planning.levels import BENDING
from training.sweep.dispatch import GPU_BATCH_WIDTHS, GPU_BATCH_WIDTHS_STIFFENED

WIDTH = 128


def computed(iterations: np.ndarray, width: int) -> int:
    """Batch-element iterations for one queue, each case entering the first element to fall free."""
    busy = [0] * width
    for count in iterations.tolist():
        heapq.heapreplace(busy, busy[0] + count)
    return width * max(busy)


def useful_share(name: str) -> str:
    data = cylcap.load_dataset(ROOT / "artifacts" / "data" / f"{name}.h5")
    first = (data.analysis == "gmnia") & (data.refine == 0)
    iterations, level = data.iterations[first], data.level[first]
    call = WIDTH * (GPU_BATCH_WIDTHS_STIFFENED if name == "stiffened" else GPU_BATCH_WIDTHS)
    key = np.arange(len(level)) // call * 100 + level
    queues = [iterations[key == each] for each in np.unique(key)]
    widths = [devices.narrowed(WIDTH, len(queue)) for queue in queues]
    return f"{100 * iterations.sum() / sum(map(computed, queues, widths)):.0f} % ({name})"


def solved(count: int) -> None:
    host = Host(devices.find_device("cpu"), width=WIDTH)
    given = stacked(random_shells(count, 0, (10, BENDING.reach[0]))._replace(delta_over_t=0.5))
    iterations = host.solve(Task("bending", "gmnia"), given).result.iterations
    print(host.usage, f"replayed: {computed(iterations, WIDTH)}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--solve", type=int, metavar="N")
    if count := parser.parse_args().solve:
        return solved(count)
    shares = ", ".join(map(useful_share, ("bending", "axial", "stiffened")))
    opening = f"At a width of {WIDTH}, the share of a batch's work that advances a case is"
    publish("docs/reference/speed.md", "speed", {"batches": paragraph(opening, f"{shares}.")})


if __name__ == "__main__":
    main()
