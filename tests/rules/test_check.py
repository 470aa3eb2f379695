"""cylcap.check and its command: the verdict, and what stands beside it."""

import csv
import pickle
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import cylcap
from cylcap import Cylinder, InputError, check

CAN = Cylinder(radius=1000, thickness=10, length=4000, fy=355, E=210e3)
FLAGS = ["--radius", 1000, "--thickness", 10, "--length", "4m", "--fy", 355, "--E", "210GPa"]
# χx is 0.757488 by WISDEM 4.2.9.
RESISTANCE = 0.757488 * 355 / 1.1 * np.pi * 1000**2 * 10 / 1e6


def warned(result, text):
    return any(text in warning for warning in result.warnings)


def test_the_verdict_is_the_chosen_code_s():
    result = check(CAN, moment=0.95 * RESISTANCE)
    assert (result.code, result.governing, result.passes) == ("en1993_1_6", "meridional", True)
    assert result.utilisation == approx(0.95, rel=1e-5)
    by_dnv = check(CAN, moment=0.95 * RESISTANCE, code="DNV-C202")
    assert by_dnv.utilisation == result.codes["dnv_c202"].utilisation > 1
    assert by_dnv.passes is False


def test_gamma_m_replaces_the_factor_of_the_chosen_code_alone():
    usual, own = check(CAN, moment=5000), check(CAN, moment=5000, gamma_m=1.32)
    assert own.utilisation == approx(1.2 * usual.utilisation)
    assert own.codes["dnv_c202"].utilisation == usual.codes["dnv_c202"].utilisation


def test_it_agrees_with_the_rule_of_the_same_name():
    tube = CAN.replace(axial_force=3000, imperfection=5)
    moment = cylcap.rules(tube, "en1993_1_6", predict=False)["en1993_1_6"].capacity
    assert check(tube, moment=moment, gamma_m=1).utilisation == approx(1)


@pytest.mark.parametrize(
    ("changes", "options", "reason"),
    [
        ({"thickness": 60}, {}, "r/t is below 20"),
        ({"imperfection": 7}, {}, "class C"),
        ({}, {"edges": "BC2-BC3"}, "a base that can lift"),
        ({}, {"code": "dnv_c202", "wind_pressure": 1e-3}, "wind_pressure"),
        ({}, {"code": "dnv_c202", "edges": "BC1-BC3"}, "free edge"),
        ({}, {"code": "en1993_1_6_draft", "edges": "BC1-BC3"}, "free edge"),
        ({}, {"code": "aisc_360", "edges": "BC1-BC3"}, "free edge"),
        ({}, {"code": "en1993_1_6_draft", "internal_pressure": 0.1}, "pressure"),
        ({}, {"code": "aisc_360", "internal_pressure": 0.1}, "pressure"),
        ({}, {"code": "aisc_360", "wind_pressure": 1e-3}, "wind_pressure"),
        ({"length": 500}, {"top_radius": 500}, "half-angle"),
        ({"length": 15e3}, {"code": "en1993_1_6_draft"}, "1.43"),
        ({}, {"code": "en1993_1_6_draft", "external_pressure": 1e-3}, "pressure"),
        ({}, {"code": "en1993_1_6_draft", "top_radius": 900}, "cones"),
        ({"thickness": 7}, {"code": "aisc_360"}, "0.45 E/Fy"),
        ({}, {"code": "aisc_360", "external_pressure": 1e-3}, "pressure"),
    ],
)
def test_a_code_that_does_not_apply_never_passes(changes, options, reason):
    result = check(CAN.replace(**changes), moment=1, **options)
    found = result.to_dict()
    assert (found["passes"], found["utilisation"], found["governing"]) == (False, None, None)
    assert found["codes"][result.code]["applicable"] is False
    assert reason in result.reason and warned(result, reason)


def test_edges_are_not_set_by_the_wall_s_rotation():
    long, loads = CAN.replace(length=20e3), {"moment": 3000, "external_pressure": 0.02}
    held = check(long, **loads)
    assert check(long.replace(ends="pinned"), **loads).utilisation == held.utilisation
    free = check(long, **loads, edges="bc2").codes["en1993_1_6"]
    assert (free.details["C_xb"], free.details["C_theta"]) == (1, 1)
    assert free.utilisation > held.utilisation


def test_stiffeners_earn_no_credit_and_no_better_class():
    stiffened = CAN.replace(stiffeners=5, spacing=300, stiffener="hss:60x40x4")
    result = check(stiffened, moment=5000)
    assert result.utilisation == check(CAN, moment=5000).utilisation
    assert warned(result, "bare wall")


def test_a_stepped_wall_is_checked_at_its_thinnest():
    stepped = CAN.replace(thickness=14, end_thickness=10, end_length=500)
    assert check(stepped, moment=5000).utilisation == check(CAN, moment=5000).utilisation


def test_the_axial_force_may_come_from_the_cylinder_or_the_call():
    expected = check(CAN, axial_force="3MN").utilisation
    assert check(CAN.replace(axial_force=3000)).utilisation == expected > 0
    assert check(CAN.replace(axial_force=1), axial_force=3000).utilisation == expected
    assert check(CAN.replace(load="axial"), axial_force=3000).utilisation == expected


def test_the_load_factor_is_the_surrogate_s_and_names_what_it_ignores():
    result, predicted = check(CAN, moment=-5000, torque=800), cylcap.predict(CAN)
    assert result.load_factor == approx(predicted.capacity / 5000, rel=1e-6)
    assert result.lower < result.load_factor < result.upper
    assert result.ignored_loads == ["torque"] and warned(result, "ignores torque")
    assert result.to_dict()["tests"] == predicted.to_dict()["tests"]
    cone = check(CAN, moment=5000, top_radius=[1000, 900])
    assert np.isnan(cone.load_factor).tolist() == [False, True] and warned(cone, "cone")


def test_an_assumed_thrust_on_a_cone_offsets_no_tension():
    stocky, loads = CAN.replace(thickness=40), {"external_pressure": 3, "axial_force": -60e3}
    cone = check(stocky, **loads, top_radius=999.9)
    assert cone.utilisation == approx(check(stocky, **loads).utilisation, rel=1e-3)


def test_a_moment_shears_the_wall_of_a_cone():
    found = check(CAN, moment=2000, top_radius=600).codes["en1993_1_6"].details
    force = 2e9 * 0.1 / 600
    assert found["tau_Ed"] == approx(force * 1.01**0.5 / (np.pi * 600 * 10))


def test_aisc_says_that_the_design_wall_of_a500_is_thinner():
    for grade, thinner in (("A500 Gr C", True), ("A1085", False), (345, False)):
        assert warned(check(CAN.replace(fy=grade), moment=1, code="aisc_360"), "0.93") == thinner


def test_no_load_is_warned_of():
    result = check(CAN)
    assert (result.utilisation, result.governing) == (0, None) and warned(result, "no load")
    assert result.to_dict()["load_factor"] is None


def test_aisc_says_when_the_moment_needs_amplifying():
    loads = {"moment": 1000, "axial_force": 3000, "code": "aisc_360"}
    assert not warned(check(CAN, **loads), "second-order")
    assert warned(check(CAN.replace(length=40e3), **loads), "second-order")


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"moment": float("nan")}, "moment"),
        ({"shear": "3kN·m"}, "shear"),
        ({"moment": [1, 2], "torque": [1, 2, 3]}, "torque"),
        ({"momnet": 1}, "momnet"),
        ({"code": "eurocode"}, "code"),
        ({"gamma_m": 0.9}, "gamma_m"),
        ({"edges": "BC3"}, "edges"),
        ({"wind_pressure": -1}, "wind_pressure"),
        ({"top_radius": 0.9}, "top_radius"),
        ({"coverage": 95}, "coverage"),
    ],
)
def test_bad_input_names_its_field(options, field):
    with pytest.raises(InputError) as raised:
        check(CAN, **options)
    assert raised.value.field == field


def test_arrays_broadcast_and_each_case_stands_alone():
    result = check(CAN.replace(thickness=[[8], [10], [60]]), moment=[3000, 9000], shear=100)
    assert result.passes.tolist() == [[True, False], [True, False], [False, False]]
    alone = check(CAN, moment=9000, shear=100)
    assert result.case(3).to_dict() == alone.to_dict()
    assert result.load_factor[1, 1] == approx(alone.load_factor)


def test_a_result_can_be_sent_to_another_process():
    result = check(CAN, moment=5000)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_the_buckling_length_reaches_every_code_and_the_rules():
    column = CAN.replace(buckling_length=150e3)
    found = check(column, axial_force=6000)
    assert check(CAN, axial_force=6000).passes and found.governing == "column"
    assert not any(code.passes for code in found.codes.values())
    assert check(column.replace(column_curve="a"), axial_force=6000).utilisation < found.utilisation
    assert "not checked" in " ".join(check(CAN.replace(buckling_length=0), axial_force=1).notes)
    assert check(CAN.replace(buckling_length=5e-324), axial_force=1).to_dict()["passes"]
    rule = cylcap.rules(column.replace(load="axial"), "en1993_1_6", predict=False)["en1993_1_6"]
    assert "column check" in rule.reason


def test_it_warns_where_the_code_allows_more_than_the_nonlinear_capacity():
    thin = CAN.replace(thickness=8, length=12e3, fy=235, quality="C")
    assert warned(check(thin, moment=3000, code="aisc_360"), "no reserve")
    assert not warned(check(thin, moment=3000), "no reserve")


def test_a_frame_gets_columns():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"radius": 1000, "thickness": 10, "moment [MNm]": [3, 9]})
    found = check(frame.assign(length=4000, fy=355, E=210e3), shear=100)
    assert found["passes"].tolist() == [True, False]
    assert found["utilisation"][1] == approx(check(CAN, moment=9000, shear=100).utilisation)


@pytest.mark.slow
def test_it_works_inside_jax_transformations():
    import jax

    def utilisation(thickness, moment):
        return check(CAN.replace(thickness=thickness), moment=moment, shear=300.0).utilisation

    slope = jax.jit(jax.grad(utilisation))(10.0, 5000.0)
    central = (utilisation(10.001, 5000.0) - utilisation(9.999, 5000.0)) / 0.002
    assert slope == approx(central, rel=1e-3)
    walls = np.array([8.0, 60.0])
    mapped = jax.jit(jax.vmap(utilisation, (0, None)))(walls, 5000.0)
    assert np.asarray(mapped) == approx(utilisation(walls, 5000.0), rel=1e-4, nan_ok=True)


def test_it_loads_no_jax():
    script = (
        "import sys, cylcap; can = cylcap.Cylinder(radius=1e3, thickness=10, length=4e3, fy=355);"
        "cylcap.check(can, moment=5e3, axial_force=1e3).to_dict(); sys.exit('jax' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_the_command_gives_what_python_gives(cli):
    outcome = cli("check", *FLAGS, "--moment", "5MNm", "--axial-force", "-1MN", "--json")
    assert (outcome.status, outcome.json) == (0, check(CAN, moment=5e3, axial_force=-1e3).to_dict())
    readable = cli("check", *FLAGS, "--moment", 9000, "--axial-force", -1000)
    assert readable.status == 1
    for text in ("FAILS", "(tension)", "other programs", "not a design resistance"):
        assert text in " ".join(readable.out.split())
    assert cli("check", *FLAGS, "--external-pressure", 1e-3, "--code", "aisc_360").status == 1


def test_a_table_fails_if_any_row_does(cli, tmp_path):
    table, out = tmp_path / "loads.csv", tmp_path / "checked.csv"
    table.write_text("case,moment [kNm],axial force [MN],torque\nA,3000,1,0\nB,5000,0,400\n")
    assert cli("check", table, *FLAGS, "--out", out).status == 0
    rows = list(csv.DictReader(out.read_text(encoding="utf-8").splitlines()))
    expected = check(CAN, moment=[3000, 5000], axial_force=[1000, 0], torque=[0, 400])
    assert [float(row["utilisation"]) for row in rows] == approx(expected.utilisation)
    assert cli("check", table, *FLAGS, "--shear", "6MN").status == 1
