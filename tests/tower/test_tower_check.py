"""A tower's forces against closed forms, its verdict against `check`, and its lightest walls."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import cylcap
from cylcap import InputError, tower
from cylcap.cli.main import main
from cylcap.codes.catalogue import CODES

EXAMPLES = Path(__file__).parents[2] / "examples"
RADIUS, WALL, HEIGHT, E = 1000.0, 16.0, 60_000.0, 200_000.0
STIFFNESS = 1e-3 * E * np.pi * RADIUS**3 * WALL
EULER = np.pi**2 * STIFFNESS / (2 * HEIGHT) ** 2


def tube(walls=(WALL,), height=HEIGHT, **more):
    count = len(walls)
    lengths, diameters = [height / count] * count, [2 * RADIUS + WALL] * count
    return {"L [mm]": lengths, "OD [mm]": diameters, "t [mm]": list(walls)} | more


def test_a_cantilever_buckles_at_eulers_load():
    result = tower(tube(), fy=355, axial_force=100, self_weight=0)
    assert 100 * result.critical_load_factor == pytest.approx(EULER, rel=1e-4)


def test_a_cantilever_buckles_under_greenhills_weight():
    result = tower(tube(), fy=355)
    weight = 9.81e-3 * result.mass
    assert weight * result.critical_load_factor == pytest.approx(
        7.837 * STIFFNESS / HEIGHT**2, 1e-3
    )


@pytest.mark.parametrize("share", [0.05, 0.5, 0.95])
def test_the_base_moment_is_that_of_a_beam_column(share):
    result = tower(tube(), fy=355, axial_force=share * EULER, moment=-300, shear=20, self_weight=0)
    kl = np.pi / 2 * share**0.5
    exact = 300 / np.cos(kl) + 20 * 1e-3 * HEIGHT * np.tan(kl) / kl
    assert result.assessment.forces.moment[0, 0] == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize("code", ["en1993_1_6", "dnv_c202", "aisc_360"])
def test_an_unstable_cantilever_fails_though_its_strakes_are_short(code):
    loads = {"axial_force": 1.02 * EULER, "self_weight": 0}
    result = tower(tube(), fy=355, flanges=np.arange(5000, HEIGHT, 5000), code=code, **loads)
    assert (result.passes, result.governing) == (False, "global_buckling")
    assert result.load_factor < result.critical_load_factor < 1
    assert "no equilibrium" in " ".join(result.warnings)


@pytest.mark.parametrize("code", CODES)
def test_a_uniform_tube_has_the_utilisation_of_check(code):
    loads = {"moment": 5000, "axial_force": 900, "shear": 200, "torque": 700}
    table = {"z [m]": [0, 9], **{name: [value] * 2 for name, value in loads.items()}}
    result = tower(tube(height=9000), fy=355, quality="C", loads=table, code=code)
    same = cylcap.Cylinder(
        radius=RADIUS, thickness=WALL, length=9000, buckling_length=18_000, fy=355, quality="C"
    )
    expected = cylcap.check(same, code=code, **loads)
    assert result.utilisation == pytest.approx(expected.utilisation, rel=1e-4)
    assert result.governing == expected.governing
    assert result.load_factor == pytest.approx(expected.load_factor, rel=0.01)


@pytest.mark.parametrize("code", ["en1993_1_6", "dnv_c202"])
@pytest.mark.parametrize("load", ["moment", "torque"])
def test_a_cone_is_no_stronger_than_by_check_however_it_is_divided(code, load):
    options = {"fy": 355, "code": code, load: 8000}
    found = [
        tower(
            {"z [m]": np.linspace(0, 20, n), "OD [m]": np.linspace(6, 3, n), "t [mm]": [15] * n},
            self_weight=0,
            **options,
        ).utilisation
        for n in (2, 7)
    ]
    cone = cylcap.Cylinder(outer_diameter=6000, thickness=15, length=20_000, fy=options.pop("fy"))
    expected = cylcap.check(cone, top_radius=1492.5, **options).utilisation
    assert found[0] == pytest.approx(found[1])
    assert expected * (1 - 1e-9) <= found[0] <= 1.06 * expected


def test_the_worst_section_of_a_cone_may_be_between_its_ends():
    cone = {"z [m]": [0, 40], "OD [m]": [5, 1], "t [mm]": [20, 20]}
    assert 5000 < tower(cone, fy=355, shear=200).governing_elevation < 35_000


def test_a_code_with_no_rule_for_cones_does_not_pass_one():
    cone = {"z [m]": [0, 20], "OD [m]": [2, 1.8], "t [mm]": [20, 20]}
    result = tower(cone, fy=355, moment=1, code="aisc_360")
    assert not result.passes
    assert np.isnan(result.utilisation)
    assert "no rule for cones" in result.reason


def test_only_a_flange_holds_the_section_circular():
    walls, loads = tube((20, 16, 12)), {"fy": 355, "torque": 3000}
    free, held = tower(walls, **loads), tower(walls, flanges="20m, 50m", **loads)
    assert [row["length"] for row in free.strakes] == [HEIGHT] * 3
    assert [row["length"] for row in held.strakes] == [20_000, 30_000, 30_000, 10_000]
    assert held.utilisation < free.utilisation
    assert held.mass == pytest.approx(free.mass)


def test_each_strake_has_its_own_class():
    options = {"fy": 355, "moment": 5000, "self_weight": 0}
    mixed = tower(tube((10, 10), 8000, quality=["A", "C"]), **options)
    for row in mixed.strakes:
        alike = tower(tube((10, 10), 8000), quality=row["quality"], **options)
        assert row["utilisation"] == pytest.approx(alike.utilisation)
        assert row["load_factor"] == pytest.approx(alike.load_factor)


def test_the_worst_load_case_governs():
    cases = {"case": ["calm", "storm"], "shear [kN]": [10, 90], "N [MN]": [0.9, 0.3]}
    result = tower(tube(), fy=355, loads=cases)
    alone = tower(tube(), fy=355, shear=90, axial_force=300)
    assert result.governing_case == "storm"
    assert result.utilisation == pytest.approx(alone.utilisation)
    assert result.load_factor == pytest.approx(alone.load_factor)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loads": {"angle": [1]}}, "has no load"),
        ({"loads": {"z [m]": [0, 30], "moment [kNm]": [9, 1]}}, "must cover the tower"),
        ({"loads": {"z [m]": [0, 60, 0], "moment [kNm]": [9, 1, 8]}}, "two rows at 0"),
        ({"loads": {"moment [kNm]": [1]}, "shear": 5}, "shear: cannot be given with loads"),
        ({"moment": [1, 2]}, "one value"),
        ({"moment": float("nan")}, "finite"),
        ({"flanges": "20,40"}, "unit"),
        ({"flanges": "70m"}, "not on the tower"),
        ({"fy": None}, "give --fy"),
        ({"flange": "20m"}, "did you mean flanges"),
        ({"plates": [10]}, "goes with --optimize"),
        ({"optimize": True, "trials": 0}, "trials: must be a whole number"),
    ],
)
def test_bad_options_are_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        tower(tube(), **{"fy": 355} | options)


@pytest.mark.parametrize("max_step", [4, 20])
def test_the_optimised_walls_are_the_lightest_of_all_that_pass(max_step):
    plates = [8, 12, 16, 20, 24]
    cases = {"shear [kN]": [200, 20], "N [kN]": [300, 1500], "torque [kNm]": [0, 900]}
    options = {"fy": "S355", "loads": cases, "order": "base-up"}
    best = tower(
        tube((30,) * 3), optimize=True, solve=False, plates=plates, max_step=max_step, **options
    )
    allowed = (w for w in itertools.product(plates, repeat=3) if max(abs(np.diff(w))) <= max_step)
    every = (tower(tube(walls), **options) for walls in sorted(allowed, key=sum))
    assert best.passes
    assert best.mass == pytest.approx(next(each.mass for each in every if each.passes))
    assert best.mass < best.original_mass


def run(*words):
    loads = ["--loads", str(EXAMPLES / "wind_tower_loads.csv"), "--flanges", "20m,44m"]
    return main(["tower", str(EXAMPLES / "wind_tower.csv"), *loads, *words])


def test_the_command_gives_its_verdict_as_json_and_as_its_status(capsys):
    assert run("--json", "--units", "us") == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["utilisation"] == max(row["utilisation"] for row in answer["strakes"])
    assert answer["strakes"][0]["outer_diameter_bottom"] == 4500
    assert set(answer["strakes"][0]["codes"]) == set(CODES)
    assert run("--gamma-m", "2") == 1
    assert capsys.readouterr().out.startswith("FAILS")


@pytest.mark.slow
def test_the_report_and_the_plot_are_in_the_chosen_units(tmp_path, capsys):
    report, plot = tmp_path / "tower.html", tmp_path / "tower.svg"
    files = ["--report", str(report), "--plot", str(plot), "--title", "<T1>"]
    assert run("--units", "us", "--optimize", "--no-solve", "--verbose", *files) == 0
    page, printed = report.read_text(encoding="utf-8"), capsys.readouterr().out
    for text in (page, " ".join(printed.split())):
        assert "177.2" in text
        assert "not analysed as one shell" in text
        assert "kN·m<" not in text
    assert "&lt;T1&gt;" in page
    assert "Calculation to EN 1993-1-6:2007" in page
    assert "Elevation, ft" in plot.read_text(encoding="utf-8")
