"""A reduced-order model of a cylindrical shell, in dimensionless form.

docs/theory/shell-model.md gives the method.
"""

from typing import Any

import numpy as np

from solver_jax.continuation.settings import CRITICAL
from solver_jax.execution.cases import analyse_cases, solve_cases
from solver_jax.execution.devices import DeviceError
from solver_jax.execution.forms import Imperfection, Weakest, solve_imperfect
from solver_jax.execution.primitive import solve
from solver_jax.execution.structures import solve_structures, solve_tower
from solver_jax.mechanics.loads import LOADS
from solver_jax.planning import levels, resolution
from solver_jax.result import Analysed, Mode, Result, Status, Trace
from solver_jax.shell import LoadName, Shell
from solver_jax.structure import (
    Edge,
    Loads,
    Opening,
    Pressures,
    Rings,
    SectionForces,
    Shape,
    Structure,
)
from solver_jax.tower import Tower, TowerResult
from solver_jax.tracing import trace

__all__ = [
    "PLAIN_VERSIONS",
    "SOLVER_VERSION",
    "Analysed",
    "DeviceError",
    "Edge",
    "Imperfection",
    "Loads",
    "Mode",
    "Opening",
    "Pressures",
    "Result",
    "Rings",
    "SectionForces",
    "Shape",
    "Shell",
    "Status",
    "Structure",
    "Tower",
    "TowerResult",
    "Trace",
    "Weakest",
    "analyse_cases",
    "settings",
    "solve",
    "solve_cases",
    "solve_imperfect",
    "solve_structures",
    "solve_tower",
    "trace",
]

SOLVER_VERSION = 7
"""Raised by any change that moves capacities, so that a data set says which solver made it."""
PLAIN_VERSIONS = (1, 2, 3, 4, 5, 6, 7)
"""The versions that give this one's capacities for cylinders without stringers that are solved as a
quarter: with no offset welds, and in bending with a weld that folds before the wall yields."""


def agrees_with(version: Any, shell: Shell, load: LoadName) -> bool:
    """Whether that version of the solver gave these cylinders the GMNIA capacities of this one."""
    if version == SOLVER_VERSION or version not in PLAIN_VERSIONS:
        return version == SOLVER_VERSION
    offset = shell.weld_position > 0
    one_sided = levels.needs_full_length(shell, LOADS[load], "gmnia") & ~offset
    changed = one_sided & (version < 6) | offset & (version < 5)
    return not np.any(changed | (shell.stringers != 0))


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
