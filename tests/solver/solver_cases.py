"""Cylinders in the solver's units, and their classical loads."""

import numpy as np

from solver_jax import Shell, Status, solve_cases

E = 200_000


def tube(r_over_t, relative_length, delta_over_t, fy=460, **fields):
    """`relative_length` is Omega, (L / r) sqrt(t / r)."""
    return Shell(r_over_t, relative_length * r_over_t, delta_over_t, fy / E, **fields)


def critical(shell, load):
    stress_times_r_over_t = 1 / np.sqrt(3 * (1 - shell.nu**2))
    return np.pi * stress_times_r_over_t * (shell.r_over_t if load == "bending" else 2)


def plastic(shell, load):
    return (
        shell.fy_over_E * shell.r_over_t * (4 * shell.r_over_t if load == "bending" else 2 * np.pi)
    )


def capacity(shell, load="bending", analysis="gmnia"):
    result = solve_cases(shell, load, analysis)
    assert np.all(result.status == Status.CONVERGED)
    return result.capacity


def over_critical(shell, load="bending", analysis="gmnia"):
    return capacity(shell, load, analysis) / critical(shell, load)
