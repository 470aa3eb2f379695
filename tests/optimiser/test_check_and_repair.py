"""The solver has the last word. A stand-in takes its place here."""

import math

import numpy as np
import pytest
from optimiser_cases import FLAGS, SECTIONS, TUBE, along_front, optimize, solver

import cylcap
from cylcap.optimising import checking
from cylcap.optimising.correction import Solved, corrected, places_of
from cylcap.optimising.designs import combine, rate
from cylcap.optimising.specification import read_specification


@pytest.fixture
def solver_gives(monkeypatch):
    def substitute(*shares, **options):
        monkeypatch.setattr(checking, "solve", solver(*shares, **options))
        monkeypatch.setattr(checking, "error_slopes", lambda *_: np.zeros(6))
        return checking.solve.calls

    return substitute


@pytest.mark.parametrize("share", [0.9, 1.0, 1.05])
def test_a_free_wall_ends_with_little_to_spare_whatever_the_surrogates_error(solver_gives, share):
    moment = along_front(0.3)
    solver_gives(share)
    best = optimize(moment=moment, vary_thickness=True, check=True, catalogue="en10219")
    assert best.feasible and "confirms" in best.message
    assert moment <= best.rated_moment == best.refined_capacity <= 1.02 * moment


def test_the_solver_saves_what_the_interval_cost(solver_gives):
    # With a free wall, so that some lighter design lies within the interval.
    asked = {"moment": along_front(0.5), "vary_thickness": True}
    solver_gives(1.0)
    best = optimize(**asked, check=True)
    assert best.lower < asked["moment"] <= best.solver_capacity
    assert best.mass < optimize(**asked).mass


def test_the_refined_solver_has_the_last_word(solver_gives):
    moment = along_front(0.3)
    solver_gives(1.0, refined=0.96)
    best = optimize(moment=moment, vary_thickness=True, check=True, catalogue="en10219")
    assert best.feasible and moment <= best.refined_capacity <= 1.02 * moment
    assert any(check["refined_capacity"] and not check["passed"] for check in best.checks)


def test_a_correction_follows_the_gradient_and_then_fades():
    spec = read_specification(TUBE, moment=1.0, catalogue=SECTIONS)
    designs = np.concatenate(
        [rate(spec, combine(5.0, n, s, 2)) for n, s in ((6, 300), (6, 303), (30, 180))]
    )
    solved = Solved(places_of(spec, designs[0]), math.log(1.03), np.eye(6)[1], 0.0)
    own, near, far = corrected(spec, [solved], designs)[0] / designs["capacity"]
    assert own == pytest.approx(1.03) and near == pytest.approx(1.03 * 1.01 * 0.992, rel=1e-3)
    assert designs["lower"][2] / designs["capacity"][2] < far < 1


def test_a_bare_tube_that_falls_short_is_stiffened(solver_gives):
    solver_gives(0.5, 1.0)
    best = optimize(moment=0.99 * cylcap.predict(TUBE).lower, check=True)
    assert best.feasible and best.checks[0]["design"]["stiffeners"] == 0 < best.design["stiffeners"]


def test_a_shortfall_beyond_repair_gives_the_nearest(solver_gives):
    solver_gives(0.3)
    best = optimize(moment=along_front(0.5), check=True)
    assert not best.feasible and "No design that was checked" in best.message
    assert best.rated_moment == best.solver_capacity < best.required_moment


def test_a_failed_solve_moves_on_to_another_design(solver_gives):
    calls = solver_gives(math.nan, 1.01)
    best = optimize(moment=along_front(0.5), check=True)
    assert best.feasible and calls[0] != best.cylinder
    assert best.checks[0]["solver_capacity"] is None and not best.checks[0]["passed"]


@pytest.mark.parametrize(("goal", "figure"), [("moment", "lower"), ("mass", "mass")])
def test_a_solver_that_always_fails_never_passes(solver_gives, goal, figure):
    calls = solver_gives(math.nan)
    best = optimize(**{goal: along_front(0.5, figure)}, check=True)
    assert not best.feasible and best.solver_status == "not_converged"
    assert best.solver_capacity is None and best.rated_moment is None
    assert len(set(calls)) == len(calls) == checking.MOST_CHECKS


def test_for_a_mass_the_rating_is_the_solvers(solver_gives):
    mass = along_front(0.5, "mass")
    solver_gives(0.9)
    best = optimize(mass=mass, check=True, resistance_factor=0.8)
    assert best.feasible and best.mass <= mass
    assert best.rated_moment == pytest.approx(0.8 * 0.9 * best.capacity)


def test_the_solver_checks_the_first_buckling_load_too(solver_gives):
    solver_gives(0.9)
    best = optimize(moment=100, first_buckling=along_front(0.3), check=True)
    assert best.feasible and along_front(0.3) <= best.first_buckling <= best.solver_capacity


def test_the_command_checks_prints_and_draws(cli, solver_gives, tmp_path):
    words = ("optimize", *FLAGS, "--catalogue", ",".join(SECTIONS), "--stiffener-fy", 350)
    solver_gives(1.02)
    found = cli(*words, "--moment", f"{along_front(0.5) / 1e3}MNm", "--json")
    assert (found.status, found.err) == (0, "")
    assert {"design", "mass", "capacity", "lower", "solver_capacity"} <= found.json.keys()
    assert (
        found.json["solver_capacity"] >= along_front(0.5) and found.json["fabrication"] == "class B"
    )

    status, out, _ = cli(*words, "--moment", along_front(0.5), "--plot", tmp_path / "a.svg")
    assert status == 0 and found.json["design"]["stiffener"] in out and "front" in out
    assert "compressed side up" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_the_command_tells_no_design_from_bad_input(cli, solver_gives, tmp_path):
    calls = solver_gives(1.0)
    words = ("optimize", "--radius", "1m", "--length", 2500, "--fy", 350, "--no-check")
    none = cli(*words, "--mass", 10, "--vary-thickness", "4,5mm", "--plot", tmp_path / "a.svg")
    assert none.status == 1 and "No design" in none.out and not calls
    assert cli(*words, "--mass", 10).err.startswith("cylcap: error: thickness")
    assert cli(*words, "--thickness", 5).status == 2
