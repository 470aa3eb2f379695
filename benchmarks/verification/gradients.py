"""The solver's gradients beside central differences, and what they cost.

python -m benchmarks.verification.gradients [--only plain|kink|stiffened]   rewrites that part of
 docs/theory/verification.md
"""

import argparse
from functools import partial

import jax
import numpy as np

from benchmarks.machine import use_one_core, warm_seconds
from benchmarks.pages import paragraph, publish
from benchmarks.random_shells import random_shells, random_stiffened_shells
from solver_jax import Mode, Shell, analyse_cases, analyses, solve, solve_cases
from solver_jax.execution import devices, programs
from solver_jax.execution.cases import stacked
from solver_jax.execution.tasks import Task
from solver_jax.planning.preparation import control_for

# Long enough to stand clear of the 0.06 % to which a capacity is bracketed.
STEP = 0.02
PLAIN = ("r_over_t", "omega", "delta_over_t", "fy_over_E", "hardening", "nu")
STRINGERS = ("r_over_t", "delta_over_t", "fy_over_E", "spacing", "stringer_depth")
# A stiffened capacity ripples by a few tenths of a per cent as its steps change.
STIFFENED_STEP, STIFFENED_CASES = 0.03, 20
KINKS = 10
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
]


def gradient(shell: Shell, load: str) -> Shell:
    return jax.device_get(jax.grad(lambda shell: solve(shell, load).capacity)(shell))


def differences(shell: Shell, load: str, varied: tuple[str, ...], step: float) -> np.ndarray:
    """How far the gradient is from the central difference, and how far a one-sided one is."""

    def nudged(name: str, factor: float) -> float:
        return solve_cases(shell._replace(**{name: factor * getattr(shell, name)}), load).capacity

    (capacity, *_), _, found = analyse_cases(shell, load, gradient=True)
    exact = np.array([getattr(found, name) * getattr(shell, name) for name in varied])
    back, forth = (
        np.array([nudged(name, 1 + h) - capacity for name in varied]) / h for h in (-step, step)
    )
    central = (back + forth) / 2
    print(exact / capacity, central / capacity, sep="\n", flush=True)
    return np.linalg.norm([exact - central, forth - central], axis=1) / np.linalg.norm(central)


def plain() -> str:
    errors, costs = [], []
    for label, load, shell, varied in CASES:
        errors.append(100 * differences(shell, load, varied, STEP)[0])
        cost = warm_seconds(partial(gradient, shell, load))
        costs.append(cost / warm_seconds(partial(solve_cases, shell, load)) - 1)
        mode = Mode(solve_cases(shell, load).mode).name.lower()
        print(f"{label}, {mode}: {errors[-1]:.2f} %, for {costs[-1]:.2f} further solves")
    return paragraph(
        f"In {len(CASES)} elastic and plastic cases that end at a peak or a bifurcation, the",
        f"difference is at most {max(errors):.2f} %. The gradient by every input costs",
        f"{min(costs):.2f} to {max(costs):.2f} further solves.",
    )


def stiffened() -> str:
    shells = [Shell(*x) for x in stacked(random_stiffened_shells(STIFFENED_CASES, 1)).tolist()]
    found = [differences(shell, "bending", STRINGERS, STIFFENED_STEP) for shell in shells]
    errors, roughness = 100 * np.transpose(found)
    return paragraph(
        f"With steps of ±{100 * STIFFENED_STEP:.0f} %, {np.sum(errors <= 10)} of {len(shells)}",
        f"gradients are within 10 %. The median difference is {np.nanmedian(errors):.1f} %, and",
        f"the worst {np.nanmax(errors):.0f} %. A one-sided difference is itself a median of",
        f"{np.nanmedian(roughness):.1f} % from the central one,",
        f"and at most {np.nanmax(roughness):.0f} %.",
    )


def kinks() -> str:
    """On the first random cases of the usual level that end at a kink."""
    shell = random_shells(40 * KINKS, 7, (85, 380))._replace(
        delta_over_t=np.random.default_rng(7).uniform(1, 3, 40 * KINKS)
    )
    plan, device, errors = Task("bending", "gmnia").plan(1), devices.find_device("cpu"), []

    def capacity(fields: np.ndarray, refine: int) -> float:
        inputs = fields, control_for("gmnia", refine), None
        with devices.running_on(device):
            return float(programs.run(device, analyses.analyse, (plan,), *inputs)[0].capacity)

    for fields in stacked(shell):
        result = solve_cases(case := Shell(*fields.tolist()))
        if (result.mode, result.level) != (Mode.KINK, 1):
            continue
        exact = (np.array(gradient(case, "bending")) * fields)[:4]
        changes = STEP * np.eye(len(fields))[:4] * fields
        usual, fine = (
            np.array([capacity(fields + x, k) - capacity(fields - x, k) for x in changes])
            / (2 * STEP)
            for k in (0, 2)
        )
        pairs = (exact, usual), (usual, fine)
        errors.append([100 * np.linalg.norm(a - b) / np.linalg.norm(b) for a, b in pairs])
        if len(errors) == KINKS:
            break
    middle, worst = np.median(errors, 0), np.max(errors, 0)
    return paragraph(
        f"On {len(errors)} random cases with δ/t from 1 to 3 that end at a kink, the median",
        f"difference is {middle[0]:.1f} %, and the worst {worst[0]:.0f} %. Steps a third as long",
        f"move the central differences by a median of {middle[1]:.1f} %.",
    )


def main() -> None:
    parts = {"plain": plain, "kink": kinks, "stiffened": stiffened}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(parts))
    only = parser.parse_args().only
    use_one_core()
    with jax.enable_x64():
        texts = {f"{name}_gradients": parts[name]() for name in ([only] if only else parts)}
    publish("docs/theory/verification.md", "verification", texts)


if __name__ == "__main__":
    main()
