"""Pressure, wind, rings and edges of a tower, against `check` and statics."""

from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from matplotlib.figure import Figure

import cylcap
from cylcap import Cylinder, InputError, tower
from cylcap.codes.pressure import wind
from cylcap.plots.tower import draw_buckle
from cylcap.towers.whole_shell import WholeShell
from cylcap.towers.writing import as_tables
from solver_jax import Mode, Status, TowerResult, Weakest
from solver_jax.structure import Shape
from solver_jax.tower import TowerShape

EXAMPLES = Path(__file__).parents[2] / "examples"
RADIUS, HEIGHT, GIRDER = 4000.0, 12_000.0, "tee:100x220x8x10"
MEMBER = {"radius": RADIUS, "thickness": 8, "length": HEIGHT, "fy": 275}


def tank(walls=(8, 8, 8, 8), columns=None, **options):
    count = len(walls)
    table = {"L [mm]": [HEIGHT / count] * count, "OD [mm]": [2 * RADIUS + 8] * count}
    table |= {"t [mm]": list(walls)} | (columns or {})
    return tower(table, **{"fy": 275, "self_weight": 0, "order": "base-up"} | options)


def shell_of(result):
    return WholeShell(result.assessment, np.array(result.flanges))


def said(result, text):
    return any(text in line for line in (*result.warnings, *result.notes))


@pytest.mark.parametrize(
    ("loads", "edges"),
    [
        ({"external_pressure": "2kPa", "axial_force": 300}, "BC1-BC2"),
        ({"wind_pressure": "2kPa"}, "BC1-BC2"),
        ({"wind_pressure": "1kPa", "edges": "BC1r-BC3"}, "BC1r-BC3"),
        ({"internal_pressure": 0.4, "axial_force": 4000}, "BC1-BC1"),
        ({"external_pressure": -0.4, "axial_force": 4000}, "BC1-BC1"),
        ({"external_pressure": "2kPa", "code": "dnv_c202"}, "BC1-BC2"),
    ],
)
def test_a_uniform_tank_is_checked_as_a_member(loads, edges):
    found = tank(buckling_length=0, **loads)
    member = cylcap.check(Cylinder(**MEMBER, buckling_length=0), **loads | {"edges": edges})
    assert found.edges == edges and found.utilisation == pytest.approx(member.utilisation, rel=1e-3)
    assert "The governing section" in cylcap.tower_report(found)
    assert sum("the surrogate ignores" in text for text in found.warnings) == 1


@pytest.mark.parametrize("code", ["en1993_1_6", "dnv_c202"])
@pytest.mark.parametrize("ring", [GIRDER, "flat:50x8"])
def test_equal_rings_count_as_a_members_do(code, ring):
    loads = {"external_pressure": "8kPa", "code": code, "edges": "BC2-BC2"}
    found = tank(columns={"ring": [ring] * 3 + [""]}, **loads)
    member = cylcap.check(Cylinder(**MEMBER, rings=3, ring=ring), **loads)
    assert found.utilisation == pytest.approx(member.utilisation, rel=2e-3)
    assert found.mass == pytest.approx(member.cylinder.mass, rel=1e-6)
    assert said(found, "not stiff enough") == (ring != GIRDER)
    assert "ring on top" in cylcap.tower_report(found)


def test_a_ring_never_weakens_and_a_flange_with_a_section_is_not_rigid():
    def found(*rings, **more):
        return tank((10, 9, 8, 8), {"ring": rings}, external_pressure="3kPa", **more).utilisation

    bare, girder = found("", "", "", ""), found("", GIRDER, "", "")
    assert girder < 0.7 * bare and found("flat:9x3", GIRDER, "", "") == girder
    assert girder == pytest.approx(found("", "", "", "", flanges="6m"))
    assert found("", "flat:9x3", "", "", flanges="6m") == pytest.approx(bare, rel=0.02)


def test_a_stepped_wall_lies_between_its_thinnest_and_its_thickest():
    thin, stepped, thick = (
        tank(walls, external_pressure="2kPa", edges="BC2-BC2").utilisation
        for walls in ((8,) * 4, (12, 10, 8, 8), (12,) * 4)
    )
    assert thin > stepped > thick


def test_the_greatest_pressure_between_rings_acts_on_each_strake():
    columns = {"vacuum [kPa]": [4, 3, 2, 1], "ring": ["", GIRDER, "", ""]}
    found = [1e3 * row["external_pressure"] for row in tank(columns=columns).strakes]
    assert found == pytest.approx([4, 4, 2, 2])


def test_a_top_with_a_ring_is_held_only_by_that_ring():
    stiff, soft = (
        tank(columns={"ring": ["", "", "", ring]}, wind_pressure="1kPa")
        for ring in (GIRDER, "flat:20x5")
    )
    assert (stiff.edges, soft.edges) == ("BC2-BC2", "BC1r-BC3") and said(soft, "too soft")
    assert not shell_of(stiff).structure.supports.edge.circular[-1]
    flanged = tank(wind_pressure="1kPa", edges="BC1r-BC3", flanges="9m")
    assert flanged.utilisation == pytest.approx(soft.utilisation)


@pytest.mark.parametrize(
    "options",
    [
        {"wind_pressure": "1Pa", "code": "dnv_c202"},
        {"external_pressure": "1Pa", "code": "aisc_360"},
        {"axial_force": 1, "edges": "BC2-BC3"},
    ],
)
def test_a_rule_that_does_not_cover_a_case_does_not_pass_it(options):
    found = tank(**options)
    assert not found.passes and found.reason


def test_the_winds_forces_count_once():
    moment, shear = wind.base_forces(2e-3, RADIUS, HEIGHT)
    share = np.linspace(1, 0, 21)
    given = {"z [mm]": HEIGHT * (1 - share), "M [kNm]": moment * share**2, "V [kN]": shear * share}
    at_top, within = tank(wind_pressure="2kPa"), tank(wind_pressure="2kPa", loads=given)
    left_out = tank(wind_pressure="2kPa", loads={"z [m]": [0, 12], "axial force": [1e-3] * 2})
    for found in (at_top, within, left_out):
        forces = found.assessment.forces
        assert (forces.moment[0, 0], forces.shear[0, 0]) == pytest.approx((moment, shear), 1e-3)
        dead = shell_of(found).forces(found.assessment.cases[0])
        assert np.abs(dead.moment).max() < 2e3 * moment and np.abs(dead.shear).max() < shear
    assert said(left_out, "added after all") and not said(within, "added after all")


def test_pressure_on_a_cone_pushes_it_down():
    cone = {"L [m]": [4], "OD bottom [mm]": [6010], "OD top [mm]": [4010], "t [mm]": [10]}
    found = tower(cone, fy=275, self_weight=0, external_pressure="5kPa").assessment.forces
    assert found.axial_force[0, 0] == pytest.approx(5 * np.pi * (3**2 - 2**2))


def test_a_liquids_head_is_the_same_however_it_is_given():
    options = {"axial_force": 3000, "self_weight": 1}
    by_elevation = tank(loads={"z [m]": [0, 9], "internal pressure [kPa]": [450, 0]}, **options)
    ends = {"Internal pressure bottom [kPa]": [450, 300, 150, 0]}
    by_strake = tank(columns=ends | {"Internal pressure top [kPa]": [300, 150, 0, 0]}, **options)
    stations = {"z [m]": [12, 9, 0], "OD [mm]": [8008] * 3, "t [mm]": [8] * 3}
    by_station = tower(stations | {"p int [kPa]": [0, 0, 450]}, fy=275, flanges="12m", **options)
    for found in (by_elevation, by_strake, by_station):
        assert found.governing in ("yield", "interaction", "elephant_foot")
        assert found.utilisation == pytest.approx(by_elevation.utilisation)
        given = shell_of(found).pressures(found.assessment.cases[0])
        heads = np.interp([0, 4500, 10_000], given.elevation, given.internal)
        assert heads == pytest.approx([0.45, 0.225, 0])
    assert by_elevation.assessment.forces.axial_force[0, 0] > 3000
    assert "pressures at 2 elevations" in cylcap.tower_report(by_elevation)


def test_an_internal_pressure_does_not_cancel_a_vacuum():
    found = tank(columns={"external pressure [kPa]": [-5] * 4}, external_pressure="2kPa")
    assert found.utilisation == tank(external_pressure="2kPa").utilisation


def test_rings_and_pressures_are_written_back_as_a_table():
    columns = {"ring": ["", GIRDER, "", ""], "ring side": ["", "inside", "", ""]}
    columns |= {"vacuum bottom [kPa]": [4, 3, 2, 1], "vacuum top [kPa]": [3, 2, 1, 0]}
    found = tank(columns=columns, wind_pressure="1kPa", flanges="4.5m")
    tables = as_tables(found)
    again = tower(tables["table"], loads=tables["loads_table"], self_weight=0, flanges="4.5m")
    assert (again.utilisation, again.mass) == pytest.approx((found.utilisation, found.mass))
    assert [row["ring"] for row in again.strakes] == ["", "", GIRDER, "", ""]


@pytest.mark.parametrize("row", [1, 2])
def test_a_ring_at_either_station_of_a_step(row):
    stations = {"z [m]": [0, 6, 6, 12], "OD [m]": [8] * 4, "t [mm]": [10, 10, 8, 8]}
    stations["ring"] = [GIRDER if index == row else "" for index in range(4)]
    assert [row["ring"] for row in tower(stations, fy=275).strakes] == [GIRDER, ""]


def test_a_column_of_numbered_rings_names_the_courses():
    found = tank(columns={"Ring": [1, 2, 3, 4]}, axial_force=100)
    assert found.passes and not any(row["ring"] for row in found.strakes)


def test_a_ring_that_may_trip_is_named():
    assert said(tank(columns={"ring": ["", "flat:200x5", "", ""]}), "strake 2: ring is so slender")


@pytest.mark.parametrize(
    ("columns", "options", "field"),
    [
        ({"ring": ["flat:5000x20", "", "", ""]}, {"ring_side": "inside"}, "ring"),
        ({"ring": ["flat:50x4000"] * 4}, {}, "ring"),
        ({"ring": ["tee:100x5x8", "", "", ""]}, {}, "ring"),
        ({"ring": [GIRDER] * 4}, {"ring_side": "left"}, "ring_side"),
        ({}, {"ring_side": "inside"}, "ring_side"),
        ({}, {"ring": GIRDER}, "ring"),
        ({"vacuum [kPa]": [1, 1, "", 1]}, {}, "external_pressure"),
        ({"wind pressure [kPa]": [1, 1, -1, 1]}, {}, "wind_pressure"),
        ({}, {"edges": "BC3-BC1"}, "edges"),
        ({}, {"imperfection_form": "oval"}, "imperfection_form"),
        ({}, {"loads": {"vacuum [kPa]": [1]}, "external_pressure": 1}, "external_pressure"),
        ({}, {"loads": {"z [m]": [0, 6], "vacuum [kPa]": [1, 1]}}, "loads"),
        ({}, {"loads": {"z [mm]": [0, 12], "p int [kPa]": [120, 0]}}, "loads"),
    ],
)
def test_bad_input_is_named(columns, options, field):
    with pytest.raises(InputError) as raised:
        tank(columns=columns, **options)
    assert raised.value.field == field


@pytest.mark.parametrize(
    ("options", "base", "flange", "top"),
    [
        ({"moment": 100}, (1, 1, 1), (1, 1, 1), (1, 1, 1)),
        ({"internal_pressure": 0.1}, (1, 1, 1), (1, 1, 1), (1, 1, 1)),
        ({"wind_pressure": "1kPa"}, (1, 1, 1), (1, 0, 0), (1, 0, 0)),
        ({"moment": 100, "edges": "BC1f-BC1r"}, (1, 1, 0), (1, 1, 1), (1, 1, 1)),
        ({"moment": 100, "edges": "BC2r-BC3"}, (1, 0, 1), (1, 0, 0), (0, 0, 0)),
    ],
)
def test_the_edges_of_the_whole_shell(options, base, flange, top):
    found = tank(columns={"ring": ["", "", GIRDER, ""]}, flanges="6m,9m", **options)
    structure = shell_of(found).structure
    edges = [tuple(joint) for joint in np.transpose(structure.supports.edge)]
    assert edges == [base, (0, 0, 0), flange, (0, 0, 0), top]
    assert structure.rings.area.sum(1) == pytest.approx([0, 0, 0, 90 * 8 + 220 * 10, 0])


def test_the_governing_form_is_reported_and_its_depth_follows_the_wall():
    def solve_imperfect(cases, analysis, **options):
        ((structure, loads, imperfection),) = cases
        assert imperfection.form == "eigenmode"
        deepest = np.array([0, 0, 1.0, 0])[:, None, None] * np.ones((1, 2, 1))
        shape = Shape(np.array([0, 4e3, 8e3, 12e3]), np.array([9]), deepest)
        rates = structure._replace(
            radius=np.zeros(5), weld_depth=np.zeros(5), thickness=np.zeros(4), imperfection=-0.32
        )
        factor = 2.0 if loads.pressures.uniform.max() > 0 else 5.0
        result = TowerResult(factor, Status.CONVERGED, Mode.PEAK, 8e3, 1, 1, 0.0, None, rates)
        return [Weakest(result, "eigenmode", -12.0, structure._replace(imperfection=shape))]

    pressures = {"external_pressure": "1kPa", "internal_pressure": "9kPa"}
    with mock.patch("solver_jax.solve_imperfect", solve_imperfect):
        result = tank(solve=True, gradient=True, imperfection_form="eigenmode", **pressures)
    names = ("load_factor", "imperfection_form", "imperfection", "internal_pressure")
    assert [result.to_dict()[f"solver_{name}"] for name in names] == [2, "eigenmode", -12, "absent"]
    assert result.solver_gradient == pytest.approx([0, 0, -0.32 / 4 / 8, 0])
    assert "the buckling mode, 12 mm outwards" in cylcap.tower_report(result)


@pytest.mark.parametrize(("first", "deepest"), [(0, 0), (0, 180), (-180, 0), (-180, 180)])
def test_a_buckle_is_drawn_in_the_middle(first, deepest):
    angles, axes = np.arange(first, 181.0, 5), Figure().subplots()
    buckle = -np.ones((2, 1)) * (np.abs(angles) == deepest)
    draw_buckle(axes, TowerShape(*[None] * 3, np.arange(2.0), np.radians(angles), buckle), 1.0)
    (mesh,) = axes.collections
    drawn = mesh.get_coordinates()[0, :, 0]
    assert (np.diff(drawn) >= 0).all() and np.ptp(drawn) >= 355
    assert drawn[mesh.get_array()[0].argmin()] == pytest.approx(0, abs=1e-9)


def test_a_reversing_moment_is_checked_at_both_ends():
    uniform = tank((12, 12, 8, 8), moment=9000, edges="BC1-BC1")
    loads = {"z [m]": [0, 12], "M [kNm]": [9000, -9000]}
    found = tank((12, 12, 8, 8), loads=loads, edges="BC1-BC1")
    assert found.governing_elevation == HEIGHT and said(found, "as under one of 1500 kN")
    assert found.utilisation == pytest.approx(uniform.utilisation)


def test_the_manuals_tank_needs_its_girder_and_its_lightest_walls_pass():
    given = {"loads": EXAMPLES / "tank_loads.csv", "order": "base-up"}
    found, bare = (tower(EXAMPLES / "tank.csv", **given, ignore=x) for x in ([], ["Ring"]))
    assert found.passes and not said(found, "strake 4:") and not bare.passes
    lightest = tower(EXAMPLES / "tank.csv", **given, optimize=True, solve=False)
    assert lightest.passes and lightest.mass < found.mass
