"""The shipped data sets are still what the solver gives, on levels that other tests compile."""

import numpy as np
import pytest

from benchmarks.verification.stored_labels import (
    PLAIN,
    TOLERANCE,
    changes,
    stored,
)
from solver_jax import Shell
from solver_jax.mechanics.loads import LOADS
from solver_jax.planning.levels import needs_full_length


def folds_on_one_side(data):
    return needs_full_length(Shell(**data.groups), LOADS[data.space.load], "gmnia")


def in_group(name, group, level):
    return pytest.param(name, level, marks=pytest.mark.xdist_group(group))


@pytest.mark.parametrize(
    ("name", "level"),
    [
        in_group("axial", "axial", 0),
        in_group("bending", "bending", 0),
        in_group("bending", "bending", 1),
        in_group("combined", "bending", 0),
        in_group("stiffened", "bending", 0),
    ],
)
def test_stored_labels_solve_again(name, level):
    data = stored(name)
    chosen = data.mask("test") & (data.level == level) & (data.refine == 0)
    if name != "stiffened":
        chosen &= ~folds_on_one_side(data)
    cases = data.take(np.flatnonzero(chosen)[:3])
    assert changes(cases) == pytest.approx(np.zeros(3), abs=TOLERANCE)


@pytest.mark.xdist_group("bending")
@pytest.mark.parametrize("name", [name for name in PLAIN if name != "axial"])
def test_the_labels_of_a_stocky_wall_with_a_shallow_weld_are_of_its_full_length(name):
    data = stored(name)
    chosen = data.mask("test") & (data.level == 0) & (data.refine == 0) & folds_on_one_side(data)
    cases = data.take(np.flatnonzero(chosen)[:3])
    assert changes(cases) == pytest.approx(np.zeros(3), abs=TOLERANCE)
