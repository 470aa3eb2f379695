"""Solve stored labels of each plain data set again, and show how far the solver has moved.

One correction is listed, and printed apart. The shipped labels mirror a bent wall at midspan, and
the solver now takes the full length where the wall yields before a shallow weld has folded. Those
capacities may fall, and may rise only by the difference between two meshes.

python -m benchmarks.verification.stored_labels [N]
"""

import argparse

import numpy as np

from benchmarks.pages import ROOT, signed, table
from solver_jax import Shell, solve_cases
from solver_jax.mechanics.loads import LOADS
from solver_jax.planning.levels import needs_full_length
from training.data.dataset import Dataset, load_dataset

DATA = ROOT / "artifacts" / "data"
PLAIN = [name for name in ("axial", "bending", "combined") if (DATA / f"{name}.h5").exists()]
TOLERANCE, MESH_NOISE = 1e-3, 5e-3
QUANTILES = {"median": 0.5, "90 %": 0.9, "99 %": 0.99, "worst": 1.0}
SPREAD = {"lowest": 0.0, "10 %": 0.1, "median": 0.5, "highest": 1.0}


def stored(name: str) -> Dataset:
    """The cases of a shipped data set that have a label."""
    data = load_dataset(DATA / f"{name}.h5")
    return data.take(data.converged)


def is_corrected(cases: Dataset) -> np.ndarray:
    """Whether each label is of a quarter of a bare wall that is now solved over its full length."""
    shell, load = Shell(**cases.groups), LOADS[cases.space.load]
    mirrored = (cases.analysis == "gmnia") & (shell.stringers == 0) & (shell.weld_position == 0)
    return np.asarray(mirrored & needs_full_length(shell, load, "gmnia"))


def is_allowed(change: np.ndarray, corrected: np.ndarray) -> np.ndarray:
    """A case that now fails never is."""
    return np.where(corrected, change <= MESH_NOISE, np.abs(change) <= TOLERANCE)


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


def summary(change: np.ndarray, moved: np.ndarray, with_sign: bool) -> list[object]:
    values, shares = (change, SPREAD) if with_sign else (np.abs(change), QUANTILES)
    sizes = np.nanquantile(values, list(shares.values()))
    counts = len(change), moved.sum(), np.isnan(change).sum()
    return [*counts, *(f"{100 * size:.4f} %" for size in sizes)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=200, help="labels from each data set")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    unchanged, corrections = [], []
    for name in PLAIN:
        data, random = stored(name), np.random.default_rng(args.seed)
        cases = data.take(random.permutation(len(data))[: args.count])
        change, corrected = changes(cases), is_corrected(cases)
        moved = ~is_allowed(change, corrected)
        for k in np.flatnonzero(moved):
            print(f"{name} {cases.case[k]}: {signed(change[k], 2)}, {describe(cases.take([k]))}")
        for rows, own in ((unchanged, ~corrected), (corrections, corrected)):
            if own.any():
                rows.append([name, *summary(change[own], moved[own], rows is corrections)])
    print("\nLabels that should stand:\n")
    print(table(["data set", "solved", "over 0.1 %", "of those, failed", *QUANTILES], unchanged))
    if corrections:
        print("\nLabels that the full length corrects:\n")
        header = ["data set", "solved", "over 0.5 % higher", "of those, failed", *SPREAD]
        print(table(header, corrections))


if __name__ == "__main__":
    main()
