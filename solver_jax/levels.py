"""Resolution levels. Each is one array shape, and so one compilation: keep them few."""

from typing import Literal, NamedTuple

import jax.numpy as jnp
from jax import Array

from solver_jax.shell import Analysis, Load, Shell


class Level(NamedTuple):
    functions: int
    """Round the circumference; 1 for an axisymmetric path."""
    points: int
    """Quadrature points on half the circumference."""
    elements: int
    layers: int
    """Gauss points through the wall."""
    layout: Literal["buckle", "collapse", "survey"] = "buckle"
    """What the functions and the elements are crowded for; see `grading`."""


class Ladder(NamedTuple):
    """Levels from coarse to fine, and the largest r/t that each can start on.

    A basis that misses the buckle's wave number gives no sign of it, so a case never starts below
    the level that holds those waves.
    """

    levels: tuple[Level, ...]
    reach: tuple[float, ...]


_ANY = float("inf")
BENDING = Ladder(
    (
        Level(10, 16, 13, 5),
        Level(14, 20, 15, 5),
        Level(19, 28, 19, 5),
        Level(27, 40, 28, 7),
        Level(36, 52, 38, 7),
    ),
    (80, 380, 1300, 5000, 15000),
)
AXIAL = Ladder((Level(1, 1, 28, 8), Level(1, 1, 56, 8), Level(1, 1, 112, 12)), (_ANY,) * 3)
# Gauss's rule needs 8 layers to give the plastic moment of the wall to about 1 %.
COLLAPSE = Ladder((Level(7, 16, 12, 8, "collapse"), Level(12, 24, 26, 12, "collapse")), (_ANY,) * 2)
_SURVEY_LEVELS = (Level(22, 32, 20, 5, "survey"), Level(34, 48, 32, 5, "survey"))
SURVEY = {
    "bending": Ladder(_SURVEY_LEVELS, (500, 2000)),
    "axial": Ladder(_SURVEY_LEVELS, (300, 900)),
}


def ladder_for(load: Load, analysis: Analysis, surveyed: bool) -> Ladder:
    if surveyed:
        return SURVEY[load]
    if load == "axial":
        return AXIAL
    return COLLAPSE if analysis in ("mna", "mnia") else BENDING


def first_level(ladder: Ladder, shell: Shell) -> Array:
    """One past the last level if none reaches the shell."""
    by_waves = jnp.sum(shell.r_over_t[..., None] > jnp.array(ladder.reach), -1)
    # A step or an offset weld adds a place where the wall bends, which takes elements.
    features = (shell.end_fraction > 0) | (shell.weld_position > 0)
    return jnp.maximum(by_waves, jnp.where(features, 2 if ladder == BENDING else 1, 0))
