"""Predictions outside the trained domains over the solver.

python -m benchmarks.results.extrapolation   rewrites that part of docs/reference/surrogates.md

Each row takes random cylinders of a shipped domain, and changes one thing to leave it.
"""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np

import cylcap
from benchmarks.pages import publish, table
from surrogate.cylinder.loads import LOADS, SHIPPED_LOADS

Change = Callable[[cylcap.Cylinder, np.ndarray], dict[str, Any]]


def root_rt(tube: cylcap.Cylinder) -> np.ndarray:
    return np.sqrt(tube.radius * tube.thickness)


def longest(tube: cylcap.Cylinder) -> np.ndarray:
    return (10 if tube.loading.bends else 1) * tube.radius**2 / root_rt(tube)


def thinner(tube: cylcap.Cylinder, share: np.ndarray) -> dict[str, Any]:
    radius = tube.thickness * (1500 + 1000 * share)
    return {"radius": radius, "length": tube.length * np.sqrt(radius / tube.radius)}


# Each takes the cylinders and a random share from 0 to 1 for each.
CHANGES: dict[str, Change] = {
    "r/t 1500 to 2500": thinner,
    "ω 2 to 5": lambda c, u: {"length": (2 + 3 * u) * root_rt(c)},
    "1 to 5 times the longest": lambda c, u: {"length": (1.01 + 4 * u) * longest(c)},
    "δ/t 3 to 5": lambda c, u: {"imperfection": (3.01 + 2 * u) * c.thickness},
    "fy 60 to 160": lambda c, u: {"fy": 60 + 99 * u},
    "fy 1300 to 2000": lambda c, u: {"fy": 1300 + 700 * u},
    "pinned ends": lambda c, u: {"ends": "pinned"},
    "weld off midspan": lambda c, u: {"weld_position": (0.02 + 0.4 * u) * c.length},
    "end walls 0.7 to 1.6 t": lambda c, u: {
        "end_thickness": (0.7 + 0.9 * u) * c.thickness,
        "end_length": 0.25 * c.length,
    },
}


def inside(load: str, count: int, rng: np.random.Generator) -> cylcap.Cylinder:
    r_over_t = 20 * 50 ** rng.random(count)
    greatest_omega = (10 if LOADS[load].bends else 1) * r_over_t
    omega = 5 * (greatest_omega / 5) ** rng.random(count)
    return cylcap.Cylinder(
        load=load,
        radius=10 * r_over_t,
        thickness=10,
        length=10 * omega * np.sqrt(r_over_t),
        fy=rng.uniform(235, 690, count),
        imperfection=10 * rng.uniform(0.1, 1.44, count) ** 3,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=12, help="cylinders a row and load")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    rng = np.random.default_rng(args.seed)
    rows = []
    for label, change in CHANGES.items():
        cells = []
        for load in SHIPPED_LOADS:
            tubes = inside(load, args.count, rng)
            tubes = tubes.replace(**change(tubes, rng.random(args.count)))
            ratios = cylcap.predict(tubes).capacity / cylcap.solve(tubes).capacity
            failed = np.isnan(ratios).sum()
            cell = ", ".join(f"{x:.2f}" for x in np.nanquantile(ratios, [0, 0.5, 1]))
            cells.append(f"{cell} ({failed} unsolved)" if failed else cell)
        rows.append([label, *cells])
    text = table(["prediction over solver: least, median, greatest", "bending", "axial"], rows)
    publish("docs/reference/surrogates.md", "surrogates", {"extrapolation": text})


if __name__ == "__main__":
    main()
