"""Verdicts by analysis on the real solver. The loads are axisymmetric, whose programs are small."""

import numpy as np
import pytest

import cylcap
from cylcap.checking import stringers
from cylcap.verifying import BASIS

TUBE = cylcap.Cylinder(radius=1500, thickness=10, length=2449.5, fy=345, E=210e3)
FORCE = 15_000.0
pytestmark = pytest.mark.xdist_group("verdicts")


@pytest.fixture(scope="module")
def checked():
    return cylcap.check(TUBE, axial_force=FORCE, method="gmnia")


def test_the_perfect_shell_meets_the_closed_forms(checked):
    found, area = checked.analysis, 2 * np.pi * 1500 * 10
    assert found.r_lba * 1e3 * FORCE / area == pytest.approx(0.605 * 210e3 / 150, rel=0.02)
    assert found.r_mna * 1e3 * FORCE / area == pytest.approx(345, rel=0.01)
    assert found.r_gmnia < found.r_gmna <= found.r_mna


def test_a_cylinder_that_is_its_own_calibration_has_the_formulas_resistance(checked):
    found = checked.analysis
    assert checked.utilisation == pytest.approx(checked.codes[checked.code].utilisation, rel=0.02)
    assert checked.utilisation == pytest.approx(
        1.1 / min(x.calibrated for x in found.imperfections)
    )
    assert {x.form for x in found.imperfections} == {"weld", "eigenmode", "oval"}
    assert found.imperfections[0].amplitude == pytest.approx(0.016 * 4 * np.sqrt(15_000))
    assert abs(found.convergence.change) < 0.01


def test_the_weld_is_that_of_solve(checked):
    weld = checked.analysis.imperfections[0]
    alone = cylcap.check(TUBE.replace(imperfection=weld.depth), axial_force=FORCE, solve=True)
    assert weld.load_factor == pytest.approx(alone.solver_load_factor, rel=0.01)


def test_a_smaller_limit_of_rotation_ends_every_path_sooner(checked):
    limited = {"constants": {"rotation": 0.005}, "k_gmnia": 1.0}
    found = cylcap.check(TUBE, axial_force=FORCE, method="gmnia", **limited).analysis
    assert found.failure.failure_mode == "rotation_limit"
    for own, usual in zip(
        *(x.weakest_of_each_form[:2] for x in (found, checked.analysis)), strict=True
    ):
        assert own.load_factor < usual.load_factor


def test_the_report_has_each_step_and_says_once_what_it_rests_on(checked):
    page = cylcap.report(checked)
    for text in ("The analyses", "Convergence", "Calibration", "side by side", "least_gauge"):
        assert text in page
    assert page.count(BASIS[:60]) == 1
    assert page.count("data:image/png") == 1


def test_lba_mna_in_a_table_and_on_the_command_line(cli, tmp_path):
    table = tmp_path / "members.csv"
    table.write_text("name,method,axial_force\na,formula,15000\nb,lba-mna,15000\nc,lba-mna,30000\n")
    tube = ("--radius", 1500, "--thickness", 10, "--length", 2449.5, "--fy", 345, "--E", 210e3)
    outcome = cli("check", table, *tube, "--json")
    by_formula, own, doubled = outcome.json
    assert outcome.status == 1
    assert own["utilisation"] == pytest.approx(by_formula["utilisation"], rel=0.02)
    assert doubled["utilisation"] == pytest.approx(2 * own["utilisation"], rel=1e-3)
    assert own["analysis"]["r_lba"] > own["analysis"]["r_mna"]
    printed = cli("check", *tube, "--axial-force", FORCE, "--method", "lba-mna")
    assert printed.status == 0
    assert "by LBA-MNA, with γM = 1.1" in printed.out


def test_a_tower_has_a_verdict_in_each_load_case(cli, tmp_path):
    strakes = {"L [mm]": [1200, 1200], "OD [mm]": [3010, 3009], "t [mm]": [10, 9], "fy": [345] * 2}
    loads = {"Case": ["light", "heavy"], "Axial force [kN]": [8000, 20_000]}
    found = cylcap.tower(strakes, loads=loads, self_weight=0, method="lba-mna", gamma_m=1.2)
    light, heavy = found.cases
    assert (found.governing_case, found.governing_strake) == ("heavy", "2")
    assert not found.passes and light["utilisation"] < 1
    assert (
        found.utilisation == heavy["utilisation"] == pytest.approx(2.5 * light["utilisation"], 1e-3)
    )
    assert found.utilisation == pytest.approx(found.formula_utilisation, rel=0.05)
    assert {row["utilisation"] for row in found.strakes} == {found.utilisation}
    assert found.to_dict()["analysis"]["gamma_m"] == 1.2
    assert cylcap.tower_report(found).count("Verdict by LBA-MNA") == 2


def test_stringers_all_round_are_judged_in_one_sector_up_to_their_first_buckle(monkeypatch):
    tube = cylcap.Cylinder(
        **{"radius": 570, "thickness": 2, "length": 855, "fy": 224, "quality": "B"},
        **{"stiffeners": 20, "spacing": 179.07, "stiffener": "flat:32x3"},
    )
    asked, solve = [], stringers.solve
    monkeypatch.setattr(stringers, "solve", lambda *x, **y: asked.append(x[1]) or solve(*x, **y))
    found = cylcap.check(tube, axial_force=500, method="gmnia").analysis
    assert sorted(asked) == ["lba", "mna"]
    assert {x.form for x in found.imperfections} == {"weld", "eigenmode"}
    assert found.r_gmnia < found.r_gmna <= found.r_mna < found.r_lba
    assert all(x.run.shape.load_factor.max() >= 0.99 * x.load_factor for x in found.imperfections)
