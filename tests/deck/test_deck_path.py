"""Reading the capacity off made-up paths whose answers are known."""

from dataclasses import replace

import numpy as np
import pytest

from cylcap import Cylinder
from cylcap.export.deck.cylinder import cylinder_model
from cylcap.export.deck.path import (
    Event,
    State,
    collapse_event,
    first_event,
    stalled_event,
    ultimate_event,
)


def path_of(loads, unstable_from=np.inf):
    return [State(float(i), load, int(i >= unstable_from)) for i, load in enumerate(loads)]


def earliest(find_event, path):
    return next(filter(None, (find_event(path[:end]) for end in range(2, len(path) + 1))), None)


def test_limit_points_bracket_covers_the_true_maximum():
    for top in (3.1, 3.5, 3.9):
        event = earliest(first_event, path_of([1 - (x / top - 1) ** 2 for x in range(8)]))
        assert event.name == "peak"
        assert event.after < top < event.before
        assert event.load <= 1 <= event.load * (1 + event.bracket)


def test_negative_pivot_ends_a_path_that_is_still_rising():
    event = earliest(first_event, path_of([0, 1, 2, 3, 4, 3], unstable_from=3))
    assert event == ("bifurcation", 2, 2, 3, 0.5)


def test_kink_is_the_capacity_though_the_load_goes_on_rising():
    event = earliest(first_event, path_of([0, 1, 1.9, 2.05, 2.5, 3, 3.4, 3]))
    assert (event.name, event.load) == ("kink", 1.9)


def test_stiffened_path_passes_panel_buckling_to_its_highest_load():
    event = earliest(ultimate_event, path_of([0, 1, 2, 1.99, 2.4, 2.5, 2.3]))
    assert (event.name, event.load) == ("peak", 2.5)


def test_collapse_waits_for_the_plateau():
    assert earliest(collapse_event, path_of([0, 1, 1.2, 1.27, 1.2701])).load == 1.2701


def test_a_stall_is_a_capacity_only_if_the_path_softened_and_the_stiffness_is_singular():
    softened = path_of([0, 1, 2, 2.3])
    assert stalled_event(softened, singular=True).load == 2.3
    assert stalled_event(softened, singular=False) is None
    assert stalled_event(path_of([0, 1, 2, 3]), singular=True) is None
    assert stalled_event(path_of([0]), singular=True) is None


@pytest.mark.parametrize("after", [0.0, 0.002])
def test_closing_schedule_crosses_the_bracket_evenly(after):
    model = cylinder_model(Cylinder(radius=300, thickness=4, length=900, fy=355), "gmnia")
    schedule = np.array(
        replace(model.control, bracket=Event("peak", 1, after, 0.0022, 0.024)).schedule
    )
    assert schedule[0] == 0
    assert np.diff(schedule).min() > 0
    inside = schedule[(schedule >= after) & (schedule < 0.0022001)]
    np.testing.assert_allclose(inside, np.linspace(after, 0.0022, 11))
