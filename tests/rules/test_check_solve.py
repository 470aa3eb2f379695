"""check --solve, from each way in to each way out, with a stand-in for the solver."""

import re
from unittest import mock

import jax
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import cylcap
from solver_jax import Mode, Status, TowerResult, Weakest
from solver_jax.tower import TowerShape

FIELDS = {"radius": 1000, "thickness": 10, "length": 1500, "fy": 355}
TUBE = cylcap.Cylinder(**FIELDS)
FLAGS = [word for name, value in FIELDS.items() for word in (f"--{name}", value)]
CAPACITY, UNSOLVABLE = 4000, 1234


def carries_a_fixed_moment(cases, analysis, **options):
    """An LBA finds twice as much, a held pressure takes a tenth off, and one moment fails."""
    ((structure, loads, _),) = cases
    moment = 1e-6 * TUBE.E * TUBE.thickness**3 * loads.forces.moment.mean()
    factor = CAPACITY / moment * (1 + (analysis == "lba"))
    factor *= 0.9 if loads.pressures and np.any(loads.pressures.held) else 1
    path, angle = np.array([0, factor]), np.linspace(0, np.pi, 5)
    shape = TowerShape(path, path, path, structure.elevation, angle, np.eye(3, 5), path)
    result = TowerResult(factor, Status.CONVERGED, Mode.PEAK, 25.0, 1, 1, 0.0, shape)
    if moment == approx(UNSOLVABLE):
        result = TowerResult(np.nan, Status.NOT_CONVERGED, Mode.NONE, np.nan, 1, 0, np.nan)
    return [Weakest(result, "weld", np.nan, structure)]


@pytest.fixture(autouse=True)
def solver():
    with mock.patch("solver_jax.solve_imperfect", side_effect=carries_a_fixed_moment) as patched:
        yield patched


def warned(result, text):
    return sum(text in warning for warning in result.warnings)


def test_the_answer_is_in_the_users_units_and_the_verdict_stays_the_codes(solver):
    loads = {"moment": -2000, "shear": 50, "internal_pressure": 0.1}
    found, plain = cylcap.check(TUBE, **loads, solve=True, refine=True), cylcap.check(TUBE, **loads)
    assert {key: value for key, value in found.to_dict().items() if "solver_" in key} == {
        "solver_load_factor": approx(1.8),
        "solver_status": "converged",
        "solver_failure_mode": "peak",
        "solver_elevation": 1000,
        "solver_imperfection_form": "weld",
        "solver_imperfection": approx(4),
        "solver_internal_pressure": "held",
        "solver_resolution_error": 0,
        "solver_analysis": "gmnia",
    }
    assert solver.call_args.kwargs["refine"] and found.utilisation == plain.utilisation
    assert any("moment acts at midspan" in note for note in found.notes)
    assert plain.solver_load_factor is None and "solver_status" not in plain.to_dict()


def test_ignored_loads_are_named_once_and_only_without_the_solver(cli):
    loads = {"moment": 2000, "shear": 900, "torque": 9}
    (warning,) = cylcap.check(TUBE, **loads).warnings
    assert "ignores shear and torque" in warning and "--solve" in warning
    assert not warned(cylcap.check(TUBE, **loads, solve=True), "surrogate")
    words = "check", *FLAGS, "--moment", 2000, "--shear", 50, "--torque", 9
    assert "".join(cli(*words)[1:]).count("--solve") == 1
    solved = cli(*words, "--solve")
    assert "2.000 times all the loads" in solved.out and "surrogate" not in solved.out + solved.err


def test_a_failed_case_gives_no_number_and_costs_only_itself(solver):
    found = cylcap.check(TUBE, moment=[[2000, UNSOLVABLE], [0, 5000]], solve=True)
    assert found.solver_load_factor.ravel() == approx([2, np.nan, np.nan, 0.8], nan_ok=True)
    assert found.solver_status[0].tolist() == ["converged", "not_converged"]
    collapse = next(mask for text, mask in found.warning_masks if "shell collapses" in text)
    assert collapse.tolist() == [[False, False], [False, True]]
    assert warned(found, "could not be followed") == 1
    solver.reset_mock()
    page = cylcap.report(found)
    assert "not converged" in page and "0.800 times all the loads" in page and not solver.called


def test_the_command_draws_and_reports_and_exits_with_1_if_the_solver_fails(cli, tmp_path):
    plot, page = tmp_path / "tube.png", tmp_path / "tube.html"
    words = "check", *FLAGS, "--solve", "--plot", plot, "--report", page, "--moment"
    failed = cli(*words, UNSOLVABLE, "--json")
    assert (failed.status, failed.json["passes"], plot.exists()) == (1, True, False)
    assert failed.json["solver_load_factor"] is None and "no load factor" in page.read_text()
    assert cli(*words, 2000, "--analysis", "LBA").status == 0
    assert plot.stat().st_size and "by LBA" in page.read_text() and "image/png" in page.read_text()


def test_columns_choose_the_rows_to_solve_and_how(cli, tmp_path, solver):
    frame = pd.DataFrame(
        {
            "Member": ["101A", "102", "103", "104"],
            "moment": [2000, 2500, UNSOLVABLE, 1000],
            "solve": ["yes", "yes", "yes", "no"],
            "analysis": ["lba", None, None, "lba"],
        }
    ).assign(**FIELDS)
    found = cylcap.check(frame)
    assert found.solver_load_factor.tolist() == approx([4, 1.6, np.nan, np.nan], nan_ok=True)
    assert found.passes.all() and found.error.notna().tolist() == [False, False, True, False]
    frame.to_csv(table := tmp_path / "tubes.csv", index=False)
    solver.reset_mock()
    ran = cli("check", table, "--json", "--report", page := tmp_path / "tubes.html")
    assert ran.status == 1 and ran.json[1]["solver_load_factor"] == approx(1.6)
    assert solver.call_count == 4  # The report solves only the row that it works through.
    assert "4 of 4 cases pass" in page.read_text() and "not converged" in page.read_text()


def test_a_frames_options_are_as_a_tables():
    frame = pd.DataFrame({"gamma_m": [1.1, 2], "Analysis": "Linear static", **FIELDS})
    wanted = cylcap.check(TUBE, moment=2000, gamma_m=[1.1, 2], top_radius=900).utilisation
    assert cylcap.check(frame, moment=2000, top_radius="0.9m").utilisation.tolist() == approx(
        wanted
    )
    with pytest.raises(cylcap.InputError, match="refine: goes with --solve"):
        cylcap.check(frame, moment=2000, refine=True)


def test_a_tables_report_has_each_rows_options_and_name(cli, tmp_path):
    table, page = tmp_path / "tubes.csv", tmp_path / "tubes.html"
    table.write_text("Member,moment,gamma_m\n101A,5000,1.1\n102,5000,2\n")
    ran = cli("check", table, *FLAGS, "--json", "--report", page)
    text = re.sub(r"\s+", " ", page.read_text())
    assert ran.status == 1 and "1 of 2 cases pass" in text and "γM = 2 " in text
    assert "101A (line 2)" in text and "Result for 102 (line 3)" in text
    assert all(f"{row['utilisation']:.3f}" in text for row in ran.json)


@pytest.mark.parametrize(
    ("fields", "loads", "text", "expected"),
    [
        ({}, {"axial_force": 100}, "straight", False),
        ({"length": 60e3}, {"axial_force": 5000}, "sooner as a column", True),
        ({"length": 60e3, "buckling_length": 0}, {"axial_force": 5000}, "straight", False),
        ({"buckling_length": 9000}, {"axial_force": 100}, "over buckling_length", True),
        ({"imperfection": 2}, {"external_pressure": 0.1}, "hardly weakens", True),
        ({}, {"external_pressure": 0.1}, "hardly weakens", False),
        ({"rings": 1, "ring": "flat:80x8"}, {}, "lies at a ring", True),
    ],
)
def test_a_factor_that_may_be_too_high_says_so(fields, loads, text, expected):
    found = cylcap.check(TUBE.replace(**fields), moment=2000, **loads, solve=True)
    assert warned(found, text) == expected


@pytest.mark.parametrize(
    ("flags", "field"),
    [(["--analysis", "lba"], "analysis"), (["--refine"], "refine"), (["--plot", "a.png"], "plot")],
)
def test_the_solvers_options_go_with_solve(cli, flags, field):
    refused = cli("check", *FLAGS, "--moment", 100, *flags)
    assert refused.status == 2 and re.search(f"{field}: goes with --solve", refused.err)


def test_a_traced_check_names_what_to_call_instead():
    with pytest.raises(cylcap.InputError, match=r"cylcap\.solve.*solve_structures"):
        jax.grad(lambda moment: cylcap.check(TUBE, moment=moment, solve=True).utilisation)(100.0)
