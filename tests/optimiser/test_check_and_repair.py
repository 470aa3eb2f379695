"""The solver has the last word. A stand-in takes its place here."""

import math

import numpy as np
import pytest
from optimiser_cases import FLAGS, SECTIONS, TUBE, along_front, optimize, solver

import cylcap
from cylcap.optimising import solves
from cylcap.optimising.correction import Correction, Points
from cylcap.optimising.solves import Solved


@pytest.fixture
def solver_gives(monkeypatch):
    def substitute(*shares, **options):
        monkeypatch.setattr(solves, "in_bending", solver(*shares, **options))
        return solves.in_bending.calls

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


def test_a_correction_follows_the_gradient_and_then_grows_unsure():
    def along(*places):
        return Points(np.c_[[*places]], np.full(len(places), 0.1), np.zeros(len(places)))

    mean, spread = Correction([(along(0, 0.05), np.array([0.03, 0.04]))]).at(along(0, 0.1, 9))
    assert mean[:2] == pytest.approx([0.03, 0.05], abs=0.004)
    assert spread[0] < spread[1] < 0.03 < 0.1 < spread[2]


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
    assert len(calls) == len(best.checks) > 1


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
    found = cli(*words, "--moment", f"{along_front(0.5) / 1e3}MNm", "--json", "--quiet")
    buckles = [text for text in found.json["warnings"] if text.startswith("the wall first buckles")]
    assert (found.status, found.err) == (0, "".join(f"warning: {text}\n" for text in buckles))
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


def test_a_design_that_buckles_under_its_load_is_warned_of(solver_gives, monkeypatch):
    solver_gives(1.0)
    own = solves.in_bending
    early = lambda *given, **more: own(*given, **more)._replace(first_buckling=100.0)  # noqa: E731
    monkeypatch.setattr(solves, "in_bending", early)
    best = optimize(moment=along_front(0.5), check=True)
    assert best.feasible and "first buckles at 100 kN·m" in best.warnings[-1]


def test_ctrl_c_keeps_the_best_design_so_far(solver_gives, monkeypatch, cli, tmp_path):
    def until_refined(cylinder, device=None, refine=False, gradient=False):
        if refine:
            raise KeyboardInterrupt
        return solver(1.0)(cylinder)

    monkeypatch.setattr(solves, "in_bending", until_refined)
    with pytest.raises(KeyboardInterrupt) as raised:
        optimize(moment=along_front(0.5), check=True)
    partial = raised.value.partial
    assert not partial.feasible and partial.utilisation <= 1 and "interrupted" in partial.message
    words = ("--moment", along_front(0.5), "--catalogue", ",".join(SECTIONS))
    found = cli("optimize", *FLAGS, *words, "--out", tmp_path / "best.csv")
    assert (
        found.status == 130 and partial.design["stiffener"] in (tmp_path / "best.csv").read_text()
    )


def smeared(cylinder, device=None, refine=False, gradient=False):
    """Unlike the surrogate: a stress that grows with the stringers' depth, closeness and arc."""

    def capacity(own):
        bare = 1e-6 * np.pi * own.radius**2 * own.thickness * 250
        gain = 0.0
        if own.stiffeners:
            arc = min(own.stiffeners * own.spacing / own.radius / 3, 1)
            gain = np.tanh(own.stiffener.depth / 60) * arc * (250 / own.spacing) ** 0.5
        return bare * (1 + 0.6 * gain) - 1e-3 * own.axial_force * own.radius / 2

    own = capacity(cylinder)
    return Solved(own, own, "converged", "general", "", capacity if gradient else None)


@pytest.mark.parametrize(
    ("force", "bars", "learnt"),
    [
        (0, ["flat:30x5", "flat:40x6", "flat:50x8", "flat:60x9"], False),
        (0, ["flat:50x5", "flat:60x6"], True),
        (1500, ["flat:30x5", "flat:40x6", "flat:50x8", "flat:60x9"], False),
        (2500, ["flat:30x4", "flat:40x4", "flat:50x5", "flat:60x6"], False),
    ],
)
def test_flat_bars_and_a_force_rest_on_the_solver_and_no_part_can_be_lighter(
    monkeypatch, force, bars, learnt
):
    monkeypatch.setattr(solves, "in_bending", smeared)
    asked = {"moment": 5000 - force / 2, "axial_force": force, "vary_thickness": [4, 5, 6]}
    best = optimize(**asked, catalogue=[*bars, "flat:90x4"], check=True, trials=25)
    assert best.feasible and smeared(best.cylinder).capacity >= asked["moment"]
    assert math.isfinite(best.lower) == learnt and best.cylinder.axial_force == force
    assert any("slender" in text and "flat:90x4" in text for text in best.warnings)
    for part, name in zip(best.parts, ("thickness", "stiffeners", "stiffener"), strict=True):
        if part["lighter"] is not None:
            lighter = best.cylinder.replace(**{name: part["lighter"]})
            assert smeared(lighter).capacity < asked["moment"]


def test_the_report_sets_the_design_beside_the_given_one(solver_gives):
    solver_gives(1.0)
    given = TUBE.replace(stiffeners=30, spacing=200, stiffener="hss:50x30x3")
    best = optimize(given, moment=along_front(0.5), check=True)
    page = cylcap.optimum_report(best)
    assert f"<td>mass</td><td>{given.mass:.0f} kg</td><td>{best.mass:.0f} kg</td>" in page
    assert "<td>count</td><td>30</td>" in page and "not a design resistance" in page


def test_stringers_are_sized_to_a_methods_resistance(solver_gives, monkeypatch):
    solver_gives(1.0)
    verdicts = []

    def by_method(spec, cylinder, refine=False):
        verdicts.append(cylinder)
        return Solved(0.78 * cylcap.predict(cylinder).capacity, math.inf, "converged", "column", "")

    monkeypatch.setattr(solves, "by_method", by_method)
    best = optimize(moment=0.78 * along_front(0.5), method="gmnia", check=True)
    assert best.feasible and best.cylinder == verdicts[-1] and len(verdicts) <= 2
    assert 0.96 < best.utilisation <= 1 and "--method gmnia" in best.message
