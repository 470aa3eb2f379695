"""The routes that vary a cylinder's inputs: its sensitivities and its maps."""

import numpy as np
import pytest
from in_thread import client_of, post

import cylcap
from cylcap import Cylinder
from cylcap.web.app import create_app

TUBE = {"radius": 750, "thickness": 5, "length": "2 m", "fy": 355}
STIFFENED = TUBE | {"stiffeners": 4, "spacing": 300, "stiffener": "hss:40x25x3"}
X = {"field": "thickness", "min": 0.5, "max": 1000, "count": 4, "scale": "log"}
Y = {"field": "fy", "min": 300, "max": 400, "count": 3}


@pytest.fixture(scope="module")
def client():
    with client_of(create_app()) as client:
        yield client


def capacity(fields, **changes):
    return cylcap.predict(Cylinder(**fields).replace(**changes)).capacity


@pytest.mark.parametrize("fields", [TUBE | {"imperfection": 1}, TUBE | {"load": "axial"}])
def test_sensitivities_obey_dimensional_analysis(client, fields):
    found = post(client, "sensitivities", cylinder=fields).json()["sensitivities"]
    lengths = {"radius", "thickness", "length", "imperfection"} & fields.keys()
    power = 2 if fields.get("load") == "axial" else 3
    assert sum(found[name]["elasticity"] for name in lengths) == pytest.approx(power, abs=1e-4)
    assert found["fy"]["elasticity"] + found["E"]["elasticity"] == pytest.approx(1, abs=1e-4)
    slope = (capacity(fields, fy=355.1) - capacity(fields, fy=354.9)) / 0.2
    assert found["fy"]["derivative"] == pytest.approx(slope, rel=1e-3)


def test_sensitivities_use_no_step_outside_the_domain(client):
    def slopes(fields):
        return post(client, "sensitivities", cylinder=fields).json()["sensitivities"]

    on_edge, near = (slopes(TUBE | {"nu": nu})["nu"]["derivative"] for nu in (0.35, 0.34995))
    assert on_edge == pytest.approx(near, rel=0.05)
    assert slopes(TUBE | {"nu": 0.36}) == {}
    assert "stiffener_depth" in slopes(STIFFENED) and "hardening" not in slopes(STIFFENED)


@pytest.mark.parametrize("name", ["imperfection", "axial_force"])
def test_a_value_too_small_to_step_in_proportion_has_the_slope_at_zero(client, name):
    tiny, small = (
        post(client, "sensitivities", cylinder=TUBE | {name: value}).json()["sensitivities"][name]
        for value in (5e-324, 1e-12)
    )
    assert tiny["derivative"] == pytest.approx(small["derivative"], rel=1e-3)
    slope = (capacity(TUBE, **{name: 1e-5}) - capacity(TUBE, **{name: 0})) / 1e-5
    assert tiny["derivative"] == pytest.approx(slope, rel=0.05, abs=1e-3)
    assert tiny["elasticity"] == pytest.approx(0)


def test_a_grades_step_is_no_slope_and_a_limit_that_does_not_govern_has_none(client):
    def slopes(fields):
        return post(client, "sensitivities", cylinder=fields).json()["sensitivities"]

    at_step = TUBE | {"thickness": 16}
    graded, plain = slopes(at_step | {"fy": "S355"}), slopes(at_step)
    assert graded == plain | {"thickness": plain["thickness"] | {"steps_down": True}} != plain
    short = {"radius": 7500, "thickness": 6, "length": 1800, "fy": 355, "load": "axial"}
    assert slopes(short | {"quality": "C"})["imperfection"]["derivative"] == 0


def test_a_map_with_no_range_spans_the_trained_domain(client):
    axes = {"x": {"field": "thickness", "scale": "log"}, "y": {"field": "length", "scale": "log"}}
    found = post(client, "map", cylinder=STIFFENED, **axes).json()
    trained = np.array(found["in_domain"], dtype=bool)
    assert trained.mean() > 0.35 and not trained[:, [0, -1]].any()
    assert found["x"][0] < 5 < found["x"][-1] and found["y"][0] < 2000 < found["y"][-1]


def test_a_map_marks_trained_untrained_and_impossible_cells(client):
    found = post(client, "map", cylinder=TUBE, x=X, y=Y).json()
    assert found["y"] == [300, 350, 400]
    assert found["in_domain"][2] == [False, True, False, None] and found["lower"][2][3] is None
    wanted = capacity(TUBE, thickness=found["x"][1], fy=400)
    assert found["capacity"][2][1] == pytest.approx(wanted)


def test_a_map_over_whole_stiffeners_and_their_section(client):
    x = {"field": "stiffeners", "min": 0, "max": 3, "count": 10}
    y = {"field": "stiffener_depth", "min": 5, "max": 45, "count": 3}
    found = post(client, "map", cylinder=STIFFENED, x=x, y=y).json()
    assert found["x"] == [0, 1, 2, 3] and found["capacity"][0] == [None] * 4
    wanted = [capacity(STIFFENED, stiffeners=n, stiffener="hss:45x25x3") for n in range(4)]
    assert found["capacity"][2] == pytest.approx(wanted)


def test_an_axis_takes_the_place_of_its_alternative(client):
    x = {"field": "outer_diameter", "min": 1000, "max": 2000, "count": 2}
    y = {"field": "imperfection", "min": 1, "max": 2, "count": 2}
    found = post(client, "map", cylinder=TUBE | {"quality": "A"}, x=x, y=y).json()
    wanted = capacity(TUBE, outer_diameter=1000, imperfection=2)
    assert found["capacity"][1][0] == pytest.approx(wanted)
