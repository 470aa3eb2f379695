"""Widening a design space adds cases to its data set, and solves none again."""

from pathlib import Path

import numpy as np
import pytest
import toy_solver
from sweep_spaces import assert_same_cases, make_space

import cylcap
from training.data.data_store import DataStore
from training.data.dataset import load_dataset
from training.space.design_space import load_space, parse_space
from training.sweep.sampling import can_rows, planned_rows

WIDER = "[[widen]]\ncount = 40\n[widen.vary]\nfy = { min = 235, max = 460 }\n"
WIDEST = "[[widen]]\ncount = 24\n[widen.vary]\ndelta_over_t = { min = 0.1, max = 3 }\n"


def run(out, tables=""):
    space = make_space(tables=tables)
    return cylcap.sweep(space, out, solver=toy_solver.smooth, workers=0, progress=False)


def test_only_the_new_part_is_solved_and_the_old_rows_stay(tmp_path):
    before = DataStore.read(run(tmp_path / "steps")).rows
    run(tmp_path / "steps", WIDER)
    path = run(tmp_path / "steps", WIDER + WIDEST)
    rows = DataStore.read(path).rows
    assert rows[:64].tobytes() == before.tobytes() and len(rows) == 64 + 40 + 24
    assert np.ptp(rows["fy_over_E"][64:104]) > 180 / 2e5 and rows["delta_over_t"][:104].max() <= 2
    assert rows["delta_over_t"][104:].min() > 2
    assert set(rows["role"][104:]) == {b"train", b"calibration", b"test"}

    dataset = load_dataset(path)
    assert dataset.finished and dataset.solved_space.domain["delta_over_t"] == (0.1, 3)
    at_once = DataStore.read(run(tmp_path / "at once", WIDER + WIDEST)).rows
    assert at_once["capacity"].tolist() == rows["capacity"].tolist()
    assert_same_cases(path, run(tmp_path / "steps", WIDER + WIDEST))


def test_cans_are_added_to_a_finished_sweep_and_are_refused_where_they_are_the_rule(tmp_path):
    def space(cans, r_over_t="min = 10, max = 1000"):
        ranges = (
            f'r_over_t = {{ {r_over_t}, scale = "log" }}\ndelta_over_t = {{ min = 0.4, max = 0.7 }}'
        )
        fixed = "length_over_r = 3\nfy = 355"
        return parse_space(
            f"count = 40\n[cases]\ncans = {cans}\n[vary]\n{ranges}\n[fixed]\n{fixed}"
        )

    options = {"solver": toy_solver.smooth, "workers": 0, "progress": False}
    before = DataStore.read(cylcap.sweep(space(0), tmp_path, **options)).rows
    rows = DataStore.read(cylcap.sweep(space(25), tmp_path, **options)).rows
    assert rows[:40].tobytes() == before.tobytes() and rows["role"][40:].tolist() == [b"can"] * 25
    assert np.all((rows["r_over_t"][40:] >= 50) & (rows["r_over_t"][40:] <= 250))
    for refused in ((5,), (25, "min = 60, max = 200"), (25, "min = 400, max = 900")):
        with pytest.raises(cylcap.InputError, match=r"^cans"):
            space(*refused)


def test_a_widening_that_is_not_solved_is_not_claimed(tmp_path):
    store = DataStore.read(run(tmp_path))
    store.space = make_space(tables=WIDER)
    store.save()
    dataset = load_dataset(tmp_path)
    assert not dataset.finished
    assert dataset.solved_space.domain["fy_over_E"] == (355 / 2e5, 355 / 2e5)


def test_a_raised_count_adds_the_cases_that_it_would_have_had_from_the_start(tmp_path):
    larger = WIDER.replace("40", "200") + WIDEST
    before = DataStore.read(run(tmp_path / "steps", WIDER + WIDEST)).rows
    rows, at_once = (DataStore.read(run(tmp_path / x, larger)).rows for x in ("steps", "at once"))
    assert (
        rows[: len(before)].tobytes() == before.tobytes()
        and load_dataset(tmp_path / "steps").finished
    )
    assert sorted(rows[["role", "capacity"]].tolist()) == sorted(
        at_once[["role", "capacity"]].tolist()
    )


MIXED = """
load = "mixed"
count = 120
[cases]
cans = 60
[loads]
moment = 1
compression = 0.5
[vary]
r_over_t = { min = 10, max = 1000, scale = "log" }
[fixed]
length_over_r = 3
fy = 355
quality = "B"
"""
TWISTED = "[[widen]]\ncount = 120\n[widen.loads]\ncompression = 0.5\ntorque = 0.5\n"
BOTH = "[[widen]]\ncount = 120\n[widen.loads]\nmoment = 0.5\ntorque = 0.5\n"


def test_other_loads_add_only_the_mixes_that_no_earlier_table_has():
    space = parse_space(MIXED + TWISTED + BOTH)
    first, second, third = (planned_rows(space, number) for number in range(3))
    assert not first["torque"].any() and not second["moment"].any()
    assert second["torque"].all() and third["torque"].all() and third["moment"].all()
    assert list(space.widened(1).loads) == ["moment", "compression", "torque"]
    assert len(can_rows(space)) == 60 and len(can_rows(space, 2)) == pytest.approx(60, abs=4)
    assert can_rows(space, 2)["torque"].all()


@pytest.mark.parametrize(
    ("tables", "problem"),
    [(TWISTED * 2, "adds next to nothing"), (BOTH.replace("count", "gnia = 9\ncount"), "RRD")],
)
def test_loads_that_add_no_mix_or_no_curve_are_refused(tables, problem):
    with pytest.raises(cylcap.InputError, match=f"^widen: {problem}"):
        parse_space(MIXED + tables)


@pytest.mark.parametrize("tables", ["", WIDER.replace("460", "500"), WIDER.replace("40", "30")])
def test_a_widening_cannot_be_changed_or_taken_back(tmp_path, tables):
    run(tmp_path, WIDER)
    with pytest.raises(cylcap.InputError, match="widen changed"):
        run(tmp_path, tables)


def test_a_space_of_format_2_keeps_its_meaning():
    space = load_space(Path(__file__).parent / "fixtures" / "space_v2.toml")
    (wider,) = space.widenings
    assert space.combined and space.cases == (32, 16, 16, 0, 0) and wider.cases == (16, 8, 8, 0, 0)
    assert wider.domain["fy_over_E"] == (0.00117, 0.0023)
    assert wider.domain["axial_over_squash"][0] == -0.1
