"""Random stiffened cases, each beside the same case on the next level with steps half as long.

python -m benchmarks.verification.stiffened_resolution
    rewrites that part of docs/theory/verification.md
"""

import argparse

import numpy as np

from benchmarks.pages import paragraph, publish, signed
from benchmarks.random_shells import random_stiffened_shells
from solver_jax import Shell, solve_cases
from solver_jax.execution.cases import stacked


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--seed", type=int, default=13)
    args = parser.parse_args()

    excess = np.empty(args.count)
    for number, fields in enumerate(stacked(random_stiffened_shells(args.count, args.seed))):
        usual, fine = (solve_cases(Shell(*fields), refine=refine) for refine in (0, 1))
        excess[number] = usual.capacity / fine.capacity - 1
        print(number, usual.level, fine.level, f"{100 * excess[number]:+.2f} %", flush=True)
    text = paragraph(
        f"Of {args.count} cases, {np.sum(np.abs(excess) <= 0.02)} are within 2 % of the refined",
        f"answer, and the median difference is {100 * np.nanmedian(np.abs(excess)):.1f} %. The",
        f"usual answer lies from {signed(np.nanmin(excess))} to {signed(np.nanmax(excess))} of the",
        f"refined one. In {np.isnan(excess).sum()} of the cases a solve gave no capacity.",
    )
    publish("docs/theory/verification.md", "verification", {"stiffened_resolution": text})


if __name__ == "__main__":
    main()
