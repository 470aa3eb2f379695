"""The search on the shipped surrogates, with no solver."""

import json
import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from optimiser_cases import SECTIONS, TUBE, along_front, optimize, strongest

import cylcap
from benchmarks.results.optimiser_exhaustive import every_design
from cylcap.optimising.specification import read_specification
from cylcap.optimising.stringers.relaxation import Point, responses
from surrogate.inference.shipped import shipped_model

ROOT = Path(__file__).parents[2]
PARSED = [cylcap.Section.parse(text) for text in SECTIONS]


@pytest.fixture(scope="module")
def exhaustive():
    return every_design(TUBE, [5.0], PARSED, math.inf)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_least_mass_is_that_of_exhaustive_search(share, exhaustive):
    masses, lowers = exhaustive
    moment = along_front(share)
    best = optimize(moment=moment)
    assert best.feasible and best.lower >= moment
    assert best.mass == pytest.approx(masses[lowers >= moment].min())


@pytest.mark.parametrize("share", [0.2, 0.7])
def test_greatest_moment_is_that_of_exhaustive_search(share, exhaustive):
    masses, lowers = exhaustive
    mass = along_front(share, "mass")
    best = optimize(mass=mass)
    assert best.feasible and best.goal == "greatest_moment" and best.mass <= mass
    assert best.lower == pytest.approx(lowers[masses <= mass].max())


@pytest.mark.parametrize("force", [0, 800, -500])
def test_each_shape_under_a_force_is_chosen_as_by_exhaustive_search(force):
    shapes, tube = ["flat:50x5", "flat:60x6", "tee:45x30x4", "hss:35x35x2"], TUBE.replace(fy=300)
    sections = [cylcap.Section.parse(text) for text in shapes]
    masses, lowers = every_design(tube.replace(axial_force=force), [5.0], sections, math.inf)
    moment = np.quantile(lowers, 0.7)
    best = optimize(tube, moment=moment, axial_force=force, catalogue=shapes)
    assert best.feasible and best.mass == pytest.approx(masses[lowers >= moment].min())
    assert best.lower == best.resistance == pytest.approx(cylcap.predict(best.cylinder).lower)


def test_the_design_is_whole_in_the_domain_and_as_predicted():
    best = optimize(moment=along_front(0.5))
    assert best.cylinder == TUBE.replace(**best.design)
    assert best.design["stiffener"] in SECTIONS and best.design["spacing"] % 1 == 0
    predicted = cylcap.predict(best.cylinder)
    assert predicted.in_domain
    assert (best.lower, best.capacity) == pytest.approx((predicted.lower, predicted.capacity))
    stiffeners = 7850e-9 * 2500 * best.design["stiffeners"] * best.cylinder.stiffener.area
    assert best.stiffener_mass == pytest.approx(stiffeners)
    assert best.mass - stiffeners == pytest.approx(616.54, abs=0.01)
    assert best.solver_capacity is None and "not checked" in best.message
    assert json.loads(json.dumps(best.to_dict(), allow_nan=False))["design"] == best.design


def test_what_is_reported_has_double_precision_though_the_sample_has_not():
    best = optimize(moment=along_front(0.5))
    for point in [best.to_dict(), *best.front]:
        predicted = cylcap.predict(TUBE.replace(**point["design"]))
        assert point["lower"] == pytest.approx(predicted.lower, rel=1e-12)


def test_the_front_rises_from_the_bare_tube_through_the_optimum():
    best = optimize(moment=along_front(0.5))
    for figure in ("mass", "lower"):
        assert np.all(np.diff([point[figure] for point in best.front]) > 0)
    assert best.front[0]["design"]["stiffeners"] == 0
    assert best.design in [point["design"] for point in best.front]


def test_a_design_answers_its_own_moment_and_its_own_mass():
    best = optimize(moment=along_front(0.5))
    assert optimize(moment=best.lower).design == optimize(mass=best.mass).design == best.design


@pytest.mark.parametrize("flange", [0.0, 0.08])
def test_gradients_are_exact(flange):
    spec = read_specification(TUBE, moment=1.0, catalogue=SECTIONS)
    point = np.array(Point(5.0, 5.5, 300.0, 45.0, 0.6, 0.07, flange))
    steps = 1e-5 * np.diag(point)
    ahead, behind = ([responses(spec, point + s * step)[0] for step in steps] for s in (1, -1))
    differences = np.subtract(ahead, behind).T / 2e-5
    assert responses(spec, point)[1] * point == pytest.approx(differences, abs=1e-6)


def test_descent_converges_to_no_worse_than_its_rounding():
    moment, mass = along_front(0.5), along_front(0.3, "mass")
    lightest, stoutest = optimize(moment=moment), optimize(mass=mass)
    assert lightest.relaxed["lower"] == pytest.approx(moment, rel=1e-3)
    assert lightest.relaxed["mass"] <= lightest.mass * 1.001
    assert stoutest.relaxed["mass"] <= mass * 1.0001
    assert stoutest.relaxed["lower"] >= stoutest.lower * 0.998


def test_a_free_wall_beats_every_plate():
    moment, plates = along_front(0.3), np.arange(3.0, 5.1, 0.25)
    listed, free = (optimize(moment=moment, vary_thickness=walls) for walls in (plates, True))
    masses, lowers = every_design(TUBE, plates, PARSED, listed.mass * 1.001, step=2)
    assert listed.design["thickness"] in plates
    assert listed.mass <= masses[lowers >= moment].min(initial=listed.mass * 1.001) * 1.0001
    assert free.lower >= moment and free.mass <= listed.mass * 1.002
    assert cylcap.predict(free.cylinder).in_domain


def test_what_was_given_stays_as_the_wall_varies():
    tube = TUBE.replace(outer_diameter=2005, stiffener_fy=400, **strongest().design)
    best = optimize(tube, mass=550, vary_thickness=True)
    assert best.feasible and best.design["thickness"] < 5 and best.mass <= 550
    assert (best.cylinder.outer_diameter, best.cylinder.stiffener_fy) == (2005, 400)


def test_bare_and_stiffened_designs_share_one_weld():
    unnamed, moment = TUBE.replace(quality=None), along_front(0.5)
    best = optimize(unnamed, moment=moment)
    assert best.design == optimize(moment=moment).design | {"quality": "B"}
    assert best.fabrication == "class B" and best.cylinder == unnamed.replace(**best.design)
    exact = optimize(TUBE.replace(imperfection=1.5), moment=moment)
    assert "1.5 mm" in exact.fabrication and exact.cylinder.imperfection == 1.5


def test_a_resistance_factor_asks_for_more_capacity():
    moment = along_front(0.5)
    factored = optimize(moment=0.8 * moment, resistance_factor=0.8)
    assert factored.design == optimize(moment=moment).design
    assert factored.rated_moment == pytest.approx(0.8 * factored.lower)
    assert factored.required_moment == pytest.approx(0.8 * moment)


def test_a_least_first_buckling_load_is_met():
    best = optimize(moment=along_front(0.1), first_buckling=along_front(0.4))
    assert best.feasible and cylcap.predict(best.cylinder).first_buckling_lower >= along_front(0.4)
    assert not optimize(mass=along_front(0.2, "mass"), first_buckling=1e6).feasible


def test_dear_welds_trade_stiffeners_for_plate():
    asked = {"moment": along_front(0.4), "vary_thickness": [4, 5, 6, 7]}
    light, cheap = optimize(**asked), optimize(**asked, weld_cost=5)
    assert cheap.design["stiffeners"] < light.design["stiffeners"] and cheap.mass > light.mass
    assert light.weld_length == 2 * 2.5 * light.design["stiffeners"]
    assert cheap.cost == pytest.approx(cheap.mass + 5 * cheap.weld_length)
    assert cheap.cost < light.mass + 5 * light.weld_length


@pytest.mark.parametrize("vary_thickness", [False, True])
def test_stiffeners_all_round_are_even_and_close_the_circle(vary_thickness):
    best = optimize(moment=along_front(0.6), all_round=True, vary_thickness=vary_thickness)
    count, spacing = best.design["stiffeners"], best.design["spacing"]
    assert best.feasible and count % 2 == 0
    assert count * spacing == pytest.approx(2 * math.pi * 1000, abs=0.5)


def test_a_free_side_is_the_better_of_the_two():
    moment = along_front(0.4)
    sides = {
        x: optimize(TUBE.replace(stiffeners=0, stiffener_side=x), moment=moment)
        for x in ("inside", "outside")
    }
    best = optimize(moment=moment, vary_side=True)
    assert (
        best.mass
        == min(x.mass for x in sides.values())
        == sides[best.design["stiffener_side"]].mass
    )


def test_a_higher_coverage_is_never_lighter():
    moment = along_front(0.5)
    strict = optimize(moment=moment, coverage=0.99)
    assert strict.lower == pytest.approx(cylcap.predict(strict.cylinder, coverage=0.99).lower)
    assert strict.mass >= optimize(moment=moment).mass


@pytest.mark.parametrize("thickness", [5, 20], ids=["could be stiffened", "too thick to stiffen"])
def test_a_bare_tube_that_is_enough(thickness):
    best = optimize(TUBE.replace(thickness=thickness), moment=100)
    assert best.feasible and "needs no stiffeners" in best.message
    assert best.design["stiffeners"] == best.stiffener_mass == 0 and best.arc is None


def test_an_impossible_specification_gives_the_nearest(exhaustive):
    assert not strongest().feasible and strongest().message.startswith("No design")
    assert strongest().lower == pytest.approx(exhaustive[1].max())
    lightest = optimize(mass=10)
    assert not lightest.feasible and lightest.design["stiffeners"] == 0


def test_what_could_not_be_tried_is_named():
    best = optimize(moment=1e9, catalogue=[*SECTIONS, "flat:45x3"], vary_thickness=[5, 30])
    sections, plates = best.warnings
    assert "flat:45x3" in sections and plates.endswith("30 mm")


@pytest.mark.parametrize(
    ("changes", "options", "field"),
    [
        ({}, {"moment": None}, "moment"),
        ({}, {"mass": 700}, "moment"),
        *(({}, {"moment": bad}, "moment") for bad in (0, -1, math.nan, math.inf, [1, 2], "5kg")),
        ({}, {"moment": None, "mass": "-1t"}, "mass"),
        *(({}, {"vary_thickness": bad}, "vary_thickness") for bad in ("no", 5, [], [-1], [900])),
        ({}, {"coverage": 95}, "coverage"),
        ({}, {"check": "no"}, "check"),
        ({}, {"model": shipped_model("bending")}, "model"),
        ({}, {"catalogue": ["hss:200x200x10"]}, "catalogue"),
        ({"load": "axial"}, {}, "load"),
        ({"fy": [300, 350]}, {}, "cylinder"),
        ({"thickness": 30}, {}, "radius"),
        ({"length": "50m"}, {}, "length"),
        ({"length": "50m"}, {"vary_thickness": True}, "length"),
        ({"fy": 900}, {}, "fy"),
        ({"ends": "pinned"}, {}, "ends"),
        *(({}, {"resistance_factor": bad}, "resistance_factor") for bad in (0, 1.1, "x")),
        ({}, {"first_buckling": -1}, "first_buckling"),
        ({}, {"weld_cost": -1}, "weld_cost"),
        ({}, {"all_round": "yes"}, "all_round"),
        ({}, {"axial_force": 5000}, "axial_force"),
        ({}, {"catalogue": ["flat:60x3"]}, "catalogue"),
        ({}, {"method": "formula"}, "method"),
        ({}, {"method": "gmnia"}, "method"),
        ({}, {"gamma_m": 1.1}, "gamma_m"),
        ({}, {"edges": "BC2-BC2"}, "edges"),
        ({}, {"trials": 3}, "trials"),
        ({}, {"external_pressure": 0.1}, "moment"),
        ({"rings": 2, "ring": "flat:60x8"}, {}, "rings"),
        ({"stiffeners": 0, "stiffener_plateau": 480}, {}, "stiffener_plateau"),
    ],
)
def test_bad_input_names_its_field(changes, options, field):
    with pytest.raises(cylcap.InputError) as raised:
        optimize(TUBE.replace(**changes), **({"moment": 1e6} | options))
    assert raised.value.field == field


def test_the_conveyor_gallery():
    gallery = runpy.run_path(str(ROOT / "examples/conveyor_gallery.py"))
    best, designs = gallery["compare"](check=False)
    bare, _, optimised = designs
    assert all(design.moment >= gallery["MOMENT"] for design in designs)
    assert optimised.tonnes == pytest.approx(best.mass / 4.5 * 50 / 1000)
    assert optimised.tonnes < bare.tonnes
    assert len(gallery["table"](designs)) == 4
