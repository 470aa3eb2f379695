"""Plain cylinders beside classical and published results.

python -m benchmarks.verification.references   rewrites that part of docs/theory/verification.md
"""

import argparse

import numpy as np

from benchmarks.pages import extent, publish, signed, table
from cylcap.design_rules.wang_fit import wang_parameters
from solver_jax import Shell, solve_cases

STEEL = 460 / 200_000
# δ/t: the load over the classical one, by Teng & Rotter (2004) at 0.1, else Rotter & Teng (1989).
WELD_DEPRESSION = {0.1: 0.7435, 0.25: 0.5729, 0.5: 0.4322, 1.0: 0.3008}
# r/t, Ω, δ/t, analysis, and the moment over the classical one by CalculiX 2.20 with C3D20R bricks.
SOLID_ELEMENTS = [
    (20, 1, 0.1, "gmnia", 0.09197),
    (50, 3, 0.25, "gmnia", 0.18446),
    (100, 0.5, 0.5, "gmnia", 0.30053),
    (100, 0.5, 0.5, "gnia", 0.46183),
    (100, 7, 0.1, "gnia", 0.46448),
    (200, 2, 1, "gmnia", 0.28487),
]

Comparison = tuple[str, float, float]


def over_classical(shell: Shell, load: str, analysis: str) -> float:
    lever = shell.r_over_t if load == "bending" else 2
    classical = np.pi * lever / np.sqrt(3 * (1 - shell.nu**2))
    return solve_cases(shell, load, analysis).capacity / classical


def over_plastic(shell: Shell, load: str, analysis: str) -> float:
    plastic = shell.r_over_t * shell.fy_over_E * (4 * shell.r_over_t, 2 * np.pi)[load == "axial"]
    return solve_cases(shell, load, analysis).capacity / plastic


def classical_results() -> list[Comparison]:
    thin, medium = Shell(1000, 20), Shell(100, 50, fy_over_E=STEEL)
    r, length = 50.0, 15_000.0
    column = solve_cases(Shell(r, length / np.sqrt(r), pinned=1), "axial", "lba").capacity
    long_tube = over_classical(Shell(100, 1000, 0.001), "bending", "gnia")
    return [
        ("Axial LBA over classical, r/t 1000, ω 20", over_classical(thin, "axial", "lba"), 1),
        ("Bending LBA over classical, the same", over_classical(thin, "bending", "lba"), 1),
        ("Pinned column over Euler, L/r 300", column / (np.pi**3 * r**3 / length**2), 1),
        ("MNA over the squash load, r/t 100", over_plastic(medium, "axial", "mna"), 1),
        ("MNA over the plastic moment", over_plastic(medium, "bending", "mna"), 1),
        ("Elastic tube of Ω 10 over classical, against Brazier's peak", long_tube, 0.5443),
    ]


def weld_depression() -> list[Comparison]:
    return [
        (f"{depth:g}", over_classical(Shell(1000, 3 * 1000**0.5, depth), "axial", "gnia"), known)
        for depth, known in WELD_DEPRESSION.items()
    ]


def solid_elements() -> list[Comparison]:
    return [
        (
            f"{r}, {length:g}, {depth:g}, {analysis.upper()}",
            over_classical(Shell(r, length * r, depth, STEEL), "bending", analysis),
            known,
        )
        for r, length, depth, analysis, known in SOLID_ELEMENTS
    ]


def kappa() -> list[Comparison]:
    return [
        (
            f"{r}, {depth:g}",
            over_plastic(Shell(r, 0.5 * r, depth, STEEL), "bending", "mnia"),
            wang_parameters(float(r), 0.5, depth)["kappa"],
        )
        for r in (30, 100, 700)
        for depth in (0.5, 2.0)
    ]


def closed_forms() -> str:
    rows = ([name, signed(ours / known - 1)] for name, ours, known in classical_results())
    return table(["case", "solver differs by"], rows)


def published() -> str:
    groups = {
        ("Axial GNIA, r/t 1000, δ/t 0.1 to 1", "Rotter & Teng (1989, 2004)"): weld_depression(),
        (
            "Bending GNIA and GMNIA, r/t 20 to 200, δ/t 0.1 to 1",
            "CalculiX 2.20, with 20-node bricks",
        ): solid_elements(),
        ("Bending MNIA, r/t 30 to 700, δ/t 0.5 and 2", "Wang et al. (2020), Eq. 6-8"): kappa(),
    }
    rows = []
    for (result, source), cases in groups.items():
        for name, ours, known in cases:
            print(f"{source}, {name}: {ours:.4f} against {known:.4g}")
        differences = [ours / known - 1 for _, ours, known in cases]
        rows.append([result, source, len(cases), extent(differences)])
    return table(["result", "source", "cases", "solver differs by"], rows)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    texts = {"classical": closed_forms(), "published": published()}
    publish("docs/theory/verification.md", "verification", texts)


if __name__ == "__main__":
    main()
