"""Solve stored labels of each plain data set again, and show how far the solver has moved.

python -m benchmarks.verification.stored_labels [N]
"""

import argparse

import numpy as np

from benchmarks.pages import ROOT, signed, table
from solver_jax import Shell, solve_cases
from training.data.dataset import Dataset, load_dataset

DATA = ROOT / "artifacts" / "data"
PLAIN = ("axial", "bending", "combined")
TOLERANCE = 1e-3
QUANTILES = {"median": 0.5, "90 %": 0.9, "99 %": 0.99, "worst": 1.0}


def stored(name: str) -> Dataset:
    """The cases of a shipped data set that have a label."""
    data = load_dataset(DATA / f"{name}.h5")
    return data.take(data.converged)


def changes(cases: Dataset) -> np.ndarray:
    """Each new capacity over its label, less 1; NaN where the solver now gives none."""
    capacity = np.full(len(cases), np.nan)
    for analysis, refine in sorted(set(zip(cases.analysis, cases.refine, strict=True))):
        alike = (cases.analysis == analysis) & (cases.refine == refine)
        shell = Shell(**cases.take(alike).groups)
        capacity[alike] = solve_cases(
            shell, cases.space.load, analysis, refine=int(refine)
        ).capacity
    return capacity / cases.capacity - 1


def describe(case: Dataset) -> str:
    """Of one case, without the inputs that are at their defaults."""
    inputs = {name: values.item() for name, values in case.groups.items()}
    given = (f"{k}={x:.6g}" for k, x in inputs.items() if x != Shell._field_defaults.get(k))
    return f"{case.analysis[0]}, refine {case.refine[0]}: Shell({', '.join(given)})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=200, help="labels from each data set")
    parser.add_argument("--seed", type=int, default=0)
    args, rows = parser.parse_args(), []
    for name in PLAIN:
        data, random = stored(name), np.random.default_rng(args.seed)
        cases = data.take(random.permutation(len(data))[: args.count])
        change = changes(cases)
        moved = ~(np.abs(change) <= TOLERANCE)
        for k in np.flatnonzero(moved):
            print(f"{name} {cases.case[k]}: {signed(change[k], 2)}, {describe(cases.take([k]))}")
        sizes = (f"{100 * x:.4f} %" for x in np.nanquantile(np.abs(change), [*QUANTILES.values()]))
        rows.append([name, len(change), moved.sum(), np.isnan(change).sum(), *sizes])
    print(table(["data set", "solved", "over 0.1 %", "of those, failed", *QUANTILES], rows))


if __name__ == "__main__":
    main()
