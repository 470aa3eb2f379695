"""A corrosion allowance, a cylinder's mass, and the units and grades of tanks and offshore work."""

import numpy as np
import pytest
from pytest import approx

import cylcap
from cylcap import Cylinder, InputError, check
from surrogate.cylinder.grades import read_grade
from surrogate.cylinder.units import parse_quantity

REST = {"length": 5000, "fy": 355}


@pytest.mark.parametrize("size", ["radius", "outer_diameter", "inner_diameter", "outer_radius"])
def test_corrosion_thins_the_wall_and_keeps_the_size_that_was_given(size):
    corroded = Cylinder(**{size: 1600}, thickness=12, corrosion=3, **REST)
    thin = Cylinder(**{size: 1600}, thickness=9, **REST)
    assert (corroded.thickness, corroded.net_thickness, getattr(corroded, size)) == (12, 9, 1600)
    assert corroded.groups() == thin.groups()
    assert cylcap.predict(corroded).columns()["capacity"] == cylcap.predict(thin).capacity
    found, twin = (check(tube, moment=2000, shear=300).to_dict() for tube in (corroded, thin))
    assert (found["codes"], found["load_factor"]) == (twin["codes"], twin["load_factor"])
    found, twin = (cylcap.rules(tube, predict=False) for tube in (corroded, thin))
    assert found.to_dict()["rules"] == twin.to_dict()["rules"]
    assert Cylinder(**corroded.to_dict()).groups() == corroded.groups()


def test_corrosion_reaches_end_segments_and_a_wall_given_by_its_ratio():
    ends = {"end_length": 400, "radius": 900, **REST}
    corroded = Cylinder(thickness=12, end_thickness=16, corrosion=2, **ends)
    assert corroded.groups() == Cylinder(thickness=10, end_thickness=14, **ends).groups()
    assert Cylinder(thickness=10, d_over_t=90, corrosion=2, **REST).outer_diameter == approx(900)


def test_weight_and_grade_follow_the_nominal_plate():
    tube = Cylinder(outer_diameter=2000, thickness=18, corrosion=3, length=5000, fy="S355")
    assert tube.fy == 345
    assert tube.mass == approx(7850 * np.pi * 1.982 * 0.018 * 5)
    stiffened = tube.replace(stiffeners=4, spacing=500, stiffener="flat:100x10")
    assert stiffened.mass - tube.mass == approx(4 * 7850 * 0.001 * 5)


@pytest.mark.parametrize("allowance", [-1, 12, [1, 15]])
def test_an_impossible_allowance_is_refused(allowance):
    with pytest.raises(InputError) as raised:
        Cylinder(radius=900, thickness=12, corrosion=allowance, **REST)
    assert raised.value.field == "corrosion"


@pytest.mark.parametrize(
    ("text", "wall", "stress"),
    [
        ("S500ML", 30, 480),
        ("S500", 45, 460),
        ("S500Q", 45, 500),
        ("S460J2", 50, 420),
        ("S355G10+M", 25, 355),
        ("EN 10225 S420G2+QT", 30, 390),
        ("S355MLO", 50, 335),
        ("DH36", 60, 355),
        ("NV E32", 20, 315),
        ("A36", 20, 248.2),
        ("A572 Gr 60", 32, 413.7),
    ],
)
def test_grades(text, wall, stress):
    grade = read_grade("fy", text)
    assert grade.yield_stress(wall) == approx(stress, abs=0.05)
    assert read_grade("fy", str(grade)) == grade


def test_units_of_pressure_and_of_line_load():
    assert parse_quantity("p", "25 mbar", "stress") == approx(0.0025)
    assert parse_quantity("p", "1 inH2O", "stress") == approx(249.09e-6, rel=1e-4)
    assert parse_quantity("w", "3 N/mm", "line load") == approx(3)
    assert parse_quantity("w", "1 kip/ft", "line load") == approx(14.594, rel=1e-4)
