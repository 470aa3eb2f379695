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
from benchmarks.pages import ROOT, publish, table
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


def row(name: str) -> list[str]:
    data = cylcap.load_dataset(ROOT / "artifacts" / "data" / f"{name}.h5")
    first = (data.analysis == "gmnia") & (data.refine == 0)
    iterations, level = data.iterations[first], data.level[first]
    call = WIDTH * (GPU_BATCH_WIDTHS_STIFFENED if name == "stiffened" else GPU_BATCH_WIDTHS)
    key = np.arange(len(level)) // call * 100 + level
    queues = [iterations[key == each] for each in np.unique(key)]
    widths = [devices.narrowed(WIDTH, len(queue)) for queue in queues]
    narrowed = sum(len(queue) for queue, width in zip(queues, widths, strict=True) if width < WIDTH)
    shares = [
        iterations.sum() / sum(map(computed, queues, widths)),
        iterations.sum() / sum(computed(queue, WIDTH) for queue in queues),
    ]
    return [name, f"{len(level):,}", *(f"{100 * share:.0f} %" for share in shares), str(narrowed)]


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
    header = ["sweep", "cases", "useful", "useful with no narrowing", "cases in narrowed batches"]
    rows = [row(name) for name in ("bending", "axial", "stiffened")]
    publish("docs/reference/speed.md", "speed", {"batches": table(header, rows)})


if __name__ == "__main__":
    main()
