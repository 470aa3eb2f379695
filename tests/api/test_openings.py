"""An opening is taken or refused by name, and nothing answers for it as for a whole wall."""

import math

import numpy as np
import pandas
import pytest

import cylcap
from cylcap import Cylinder, InputError
from cylcap.towers.whole_shell import WholeShell

TUBE = Cylinder(radius=1000, thickness=10, length=3000, fy=355)
DOOR = TUBE.replace(cutout_width=400, cutout_height=1000)
STRAKES = {"L [mm]": [2000, 2000, 2000], "OD [mm]": [2000] * 3, "t [mm]": [14, 12, 10]}
TOWER = {"fy": 355, "moment": 500, "cutout_width": 400, "cutout_height": 1000}
STRINGERS = {"stiffeners": 3, "spacing": 300, "stiffener": "flat:40x8"}


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("cutout_height", {"cutout_height": None}),
        ("cutout_width", {"cutout_width": None}),
        ("cutout_width", {"cutout_width": 1001}),
        ("cutout_height", {"cutout_height": 1.0}),
        ("cutout_height", {"cutout_height": 1700}),
        ("cutout_height", {"length": 1050}),
        ("cutout_height", {"rings": 2, "ring": "flat:80x10"}),
        ("rings", {"rings": 1, "ring": "flat:80x10"}),
        ("stiffeners", STRINGERS),
        ("cutout_corner_radius", {"cutout_corner_radius": 0}),
        ("cutout_corner_radius", {"cutout_corner_radius": 201}),
        ("cutout_frame", {"cutout_frame": "hss:80x40x4"}),
        ("cutout_frame", {"cutout_frame": "flat:10x80"}),
        ("cutout_frame", {"cutout_frame": "flat:300x10"}),
    ],
)
def test_a_cylinder_names_what_is_wrong_with_its_opening(field, changes):
    with pytest.raises(InputError) as refusal:
        DOOR.replace(**changes)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("cutout_elevation", {}),
        ("cutout_elevation", {"cutout_elevation": 550}),
        ("cutout_elevation", {"cutout_elevation": "7m"}),
        ("cutout_elevation", {"cutout_elevation": 1600, "flanges": 2000}),
        ("cutout_width", {"cutout_elevation": 1000, "cutout_width": 1200}),
        ("cutout_width", {"cutout_elevation": 1000, "cutout_width": None, "cutout_height": None}),
    ],
)
def test_a_tower_names_what_is_wrong_with_its_opening(field, changes):
    with pytest.raises(InputError) as refusal:
        cylcap.tower(STRAKES, **TOWER | changes)
    assert refusal.value.field == field


def test_its_echo_and_its_mass():
    framed = DOOR.replace(cutout_height=400, cutout_frame="flat:60x20")
    assert Cylinder(**framed.to_dict()) == framed
    volume = math.pi * (220**2 - 200**2) * (60 - 10) - math.pi * 200**2 * 10
    assert framed.mass - TUBE.mass == pytest.approx(7850e-9 * volume)


def test_no_formula_passes_a_wall_with_an_opening():
    found = cylcap.check(DOOR.replace(cutout_width=[0, 400]), moment=100)
    assert found.passes.tolist() == [True, False] and "--method gmnia" in found.reason[1]
    assert all(np.isnan(code.utilisation[1]) for code in found.codes.values())
    assert found.load_factor[0] == cylcap.check(TUBE, moment=100).load_factor
    assert np.isnan(found.load_factor[1])


def test_only_the_strakes_that_it_cuts_go_unchecked():
    found = cylcap.tower(STRAKES, **TOWER, cutout_elevation="1.8m")
    assert [row["passes"] for row in found.strakes] == [False, False, True]
    assert not found.passes and "--method gmnia" in found.reason and math.isnan(found.load_factor)
    assert found.to_dict()["opening"]["cutout_elevation"] == 1800
    assert "elliptical opening is 400 mm wide" in cylcap.tower_report(found)


def test_it_faces_the_compression_at_its_own_elevation():
    loads = {"z [mm]": [0, 6000], "M [kNm]": [200, -900], "N [kN]": [10, 10]}
    found = cylcap.tower(STRAKES, **TOWER | {"moment": None}, loads=loads, cutout_elevation=700)
    forces = WholeShell(found.assessment, np.zeros(0)).forces(found.assessment.cases[0])
    assert np.interp(700, forces.elevation, forces.moment) > 0


@pytest.mark.parametrize(
    "ask", [cylcap.predict, cylcap.load_factor, lambda x: cylcap.optimize(x, moment=100)]
)
def test_the_surrogates_refuse_it(ask):
    with pytest.raises(InputError, match=r"cutout_width: .*the surrogates know no openings"):
        ask(DOOR)


def test_one_row_with_a_door_does_not_sink_a_table():
    frame = pandas.DataFrame({"door width": [0, 400], "door height": [0, 1000]})
    found = cylcap.predict(frame.assign(radius=1000, t=10, length=3000, fy=355))
    assert found["capacity"][0] == cylcap.predict(TUBE).capacity
    assert np.isnan(found["capacity"][1]) and "no openings" in found["error"][1]


def test_crnjac_answers_for_a_plain_circular_hole_alone():
    thin = TUBE.replace(thickness=4, load="axial")
    hole = thin.replace(cutout_width=200, cutout_height=200)
    expected = cylcap.rules(thin, cutout_radius=100)["crnjac"].capacity
    found = cylcap.rules(hole)
    assert found["crnjac"].capacity == expected and found.prediction is None
    assert [name for name, rule in found.rules.items() if rule.applicable] == [
        "crnjac",
        "crnjac_allowable",
    ]
    for other in ({"cutout_height": 300}, {"cutout_frame": "flat:20x5"}):
        assert not cylcap.rules(hole.replace(**other))["crnjac"].applicable
