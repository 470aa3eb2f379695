"""The shipped data sets are still what the solver gives, on levels that other tests compile."""

import numpy as np
import pytest

from benchmarks.verification.stored_labels import (
    MESH_NOISE,
    PLAIN,
    TOLERANCE,
    changes,
    is_corrected,
    stored,
)

# Of the stiffened labels, solver 5 made those whose weld is shallower than this, over t.
SHALLOW_WELD = 0.039


def in_group(name, group, level):
    return pytest.param(name, level, marks=pytest.mark.xdist_group(group))


@pytest.mark.parametrize(
    ("name", "level"),
    [
        in_group("axial", "axial", 0),
        in_group("bending", "bending", 0),
        in_group("bending", "bending", 1),
        *[in_group("combined", "bending", 0)] * ("combined" in PLAIN),
        in_group("stiffened", "bending", 0),
    ],
)
def test_stored_labels_solve_again(name, level):
    data = stored(name)
    chosen = data.mask("test") & (data.level == level) & (data.refine == 0) & ~is_corrected(data)
    if name == "stiffened":
        chosen &= data.groups["delta_over_t"] < SHALLOW_WELD
    cases = data.take(np.flatnonzero(chosen)[:3])
    assert changes(cases) == pytest.approx(np.zeros(3), abs=TOLERANCE)


@pytest.mark.xdist_group("bending")
@pytest.mark.parametrize("name", [name for name in PLAIN if name != "axial"])
def test_the_full_length_raises_no_label_of_a_quarter(name):
    data = stored(name)
    chosen = data.mask("test") & (data.level == 0) & (data.refine == 0) & is_corrected(data)
    change = changes(data.take(np.flatnonzero(chosen)[:3]))
    assert len(change) == 3 and np.all(change <= MESH_NOISE)
