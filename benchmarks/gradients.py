"""The solver's gradients beside central differences, and what they cost.

python benchmarks/gradients.py   rewrites that part of docs/verification.md
"""

import argparse

import jax
import numpy as np
from machine import use_one_core, warm_seconds
from pages import publish, table

import cylcap
from solver_jax import Mode, Shell, solve, solve_cases

# Long enough to stand clear of the 0.06 % to which a capacity is bracketed.
STEP = 0.02
PLAIN = ("r_over_t", "omega", "delta_over_t", "fy_over_E", "hardening", "nu")
STRINGERS = ("r_over_t", "fy_over_E", "spacing", "stringer_depth", "stringer_wall")
STIFFENED = cylcap.Cylinder(
    **{"radius": 625, "thickness": 5, "length": 2500, "fy": 300},
    **{"stiffeners": 3, "spacing": 180, "stiffener": "hss:50.8x25.4x3.18"},
)
CASES = [
    ("axial, elastic", "axial", Shell(500.0, 40.0, 0.5, 0.004), PLAIN),
    ("axial, plastic", "axial", Shell(200.0, 30.0, 0.2, 0.0018), PLAIN),
    ("axial, plastic", "axial", Shell(60.0, 20.0, 0.4, 0.0018), PLAIN),
    ("bending, elastic", "bending", Shell(300.0, 60.0, 0.4, 0.005), PLAIN),
    ("bending, elastic, long", "bending", Shell(200.0, 1000.0, 0.2, 0.005), PLAIN),
    ("bending, plastic", "bending", Shell(100.0, 25.0, 0.3, 0.0016), PLAIN),
    ("bending, plastic", "bending", Shell(149.0, 29.0, 0.21, 0.0019), PLAIN),
    (
        "bending and axial force",
        "bending",
        Shell(120.0, 40.0, 0.4, 0.0018, axial_stress=3e-4),
        (*PLAIN, "axial_stress"),
    ),
    ("bending, deep weld", "bending", Shell(302.0, 160.0, 2.8, 0.0048), PLAIN),
    ("bending, stiffened", "bending", Shell(*map(float, Shell(**STIFFENED.groups()))), STRINGERS),
]


def row(label: str, load: str, shell: Shell, varied: tuple[str, ...]) -> list[str]:
    def capacity(shell: Shell) -> float:
        return solve_cases(shell, load).capacity

    def gradient() -> Shell:
        return jax.device_get(jax.grad(lambda shell: solve(shell, load).capacity)(shell))

    def nudged(name: str, factor: float) -> float:
        return capacity(shell._replace(**{name: factor * getattr(shell, name)}))

    found = gradient()
    exact = np.array([getattr(found, name) * getattr(shell, name) for name in varied])
    central = np.array([nudged(name, 1 + STEP) - nudged(name, 1 - STEP) for name in varied])
    central /= 2 * STEP
    error = np.linalg.norm(exact - central) / np.linalg.norm(central)
    cost = warm_seconds(gradient) / warm_seconds(lambda: capacity(shell)) - 1
    mode = Mode(solve_cases(shell, load).mode).name.lower().replace("_", " ")
    print(label, exact / capacity(shell), central / capacity(shell), sep="\n", flush=True)
    return [label, mode, f"{100 * error:.2f} %", f"{cost:.2f}"]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    use_one_core()
    with jax.enable_x64():
        rows = [row(*case) for case in CASES]
    text = table(["case", "ends by", "difference", "further solves that it costs"], rows)
    publish("docs/verification.md", "verification", {"gradients": text})


if __name__ == "__main__":
    main()
