"""A reduced-order model of a cylindrical shell, in dimensionless form.

docs/theory/shell-model.md gives the method.
"""

from typing import Any

from solver_jax.continuation.settings import CRITICAL
from solver_jax.discretisation import levels, resolution
from solver_jax.execution.cases import analyse_cases, solve_cases
from solver_jax.execution.devices import DeviceError
from solver_jax.execution.primitive import solve
from solver_jax.execution.towers import solve_tower
from solver_jax.result import Analysed, Mode, Result, Status, Trace
from solver_jax.shell import Shell
from solver_jax.tower import SectionForces, Tower, TowerResult
from solver_jax.tracing import trace

__all__ = [
    "PLAIN_VERSIONS",
    "SOLVER_VERSION",
    "Analysed",
    "DeviceError",
    "Mode",
    "Result",
    "SectionForces",
    "Shell",
    "Status",
    "Tower",
    "TowerResult",
    "Trace",
    "analyse_cases",
    "settings",
    "solve",
    "solve_cases",
    "solve_tower",
    "trace",
]

SOLVER_VERSION = 5
"""Raised by any change that moves capacities, so that a data set says which solver made it."""
PLAIN_VERSIONS = (1, 2, 3, 4, 5)
"""The versions that give this one's capacities for cylinders without stringers or offset welds."""


def settings() -> dict[str, Any]:
    """What decides the accuracy of a result, in JSON's types."""
    refinements = {
        "bending": levels.BENDING,
        "axial": levels.AXIAL,
        "collapse": levels.COLLAPSE,
        "stiffened": levels.STIFFENED,
    }
    return {
        "version": SOLVER_VERSION,
        "levels": {
            name: [list(x[:4]) for x in refinement.levels]
            for name, refinement in refinements.items()
        },
        "load_tolerance": CRITICAL.load_tolerance,
        "resolution_tolerance": resolution.TOLERANCE,
    }
