"""Outside its range a rule says so and why; and the ways to ask for the rules."""

import csv

import numpy as np
import pandas
import pytest
from pytest import approx

import cylcap
from cylcap.design_rules.catalogue import RULES, evaluate_rules

PLAIN = cylcap.Cylinder(radius=1000, thickness=10, length=4000, fy=355)
THIN = cylcap.Cylinder(radius=1000, thickness=2, length=3000, fy=355, load="axial")
STIFFENED = cylcap.Cylinder(
    radius=1200,
    thickness=5,
    length=3600,
    fy=300,
    stiffeners=5,
    spacing=270,
    stiffener="hss:50x25x3",
)
FLAGS = ["--radius", 1000, "--thickness", 10, "--length", "4m", "--fy", 355]


def random_cylinders(load, count=3000):
    rng = np.random.default_rng(6)

    def spread(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    thickness = spread(0.5, 40)
    radius = thickness * spread(8, 6000)
    spacing = np.minimum(thickness * spread(25, 200), radius / 3)
    return cylcap.Cylinder(
        radius=radius,
        thickness=thickness,
        length=radius * spread(0.02, 300),
        fy=spread(120, 900),
        imperfection=thickness * spread(0.01, 5),
        load=load,
        axial_force=(load == "bending") * rng.choice([0, 0, 0, 1, -1], count) * radius * thickness,
        stiffeners=rng.choice([0, 0, 0, 1, 4, 7, 16], count),
        spacing=spacing,
        stiffener=cylcap.Section(spacing / 4, spacing / 8, spacing / 70),
    )


@pytest.mark.parametrize("load", ["bending", "axial"])
@pytest.mark.filterwarnings("error")
def test_every_case_has_a_number_or_a_reason_and_never_both(load):
    found = evaluate_rules(random_cylinders(load))
    for name, rule in found.items():
        explained = np.array([bool(reason) for reason in rule.reason])
        assert (explained != rule.applicable).all(), name
        assert (np.isnan(rule.capacity) == explained).all(), name
        assert (rule.capacity[rule.applicable] > 0).all(), name
        assert rule.applicable.any() == (load in RULES[name].loads), name
        if rule.kind != "reference":
            # Only Wang's hardening, of 5 % at most, may pass the plastic load.
            assert not (rule.capacity > 1.05 * found["plastic"].capacity).any(), name


@pytest.mark.parametrize("load", ["bending", "axial"])
def test_an_array_gives_what_each_of_its_cases_gives(load):
    cylinders = random_cylinders(load, 25)
    together = evaluate_rules(cylinders)
    for index in range(25):
        for name, alone in evaluate_rules(cylinders.take(index)).items():
            assert alone.capacity == approx(together[name].capacity[index], nan_ok=True)
            assert alone.reason == together[name].reason[index]


@pytest.mark.parametrize(
    ("name", "cylinder", "changes", "cause"),
    [
        ("classical", PLAIN, {"length": 100}, "L/√(rt) is below 1.72"),
        ("brazier", PLAIN.replace(length=30_000), {"length": 4000}, "ovalisation"),
        ("wang", PLAIN, {"thickness": 1}, "r/t is above 700"),
        ("wang", PLAIN, {"imperfection": 31}, "imperfection/t is above 3"),
        ("wang", PLAIN, {"load": "axial"}, "it is for bending load"),
        ("wang", PLAIN, {"axial_force": 100}, "axial_force"),
        ("en1993_1_6", PLAIN, {"thickness": 60}, "r/t is below 20"),
        ("en1993_1_6", PLAIN, {"axial_force": 30_000}, "uses up"),
        ("en1993_1_6", THIN, {"length": 100_000}, "column"),
        ("nasa_sp8007", THIN, {"thickness": 10}, "elastic"),
        ("aisi", PLAIN, {"thickness": 5}, "below 4.55"),
        ("awwa", PLAIN, {"thickness": 6}, "thickness is below 6.35 mm"),
        ("asme", PLAIN, {"fy": 690}, "fy is above 410 MPa"),
        ("asme", PLAIN.replace(load="axial"), {"length": 14_000}, "0.47"),
        ("eccs", PLAIN, {"length": 9600}, "above 0.95"),
        ("stephens", PLAIN, {"length": 29_000}, "above 2.85"),
        ("stephens", PLAIN, STIFFENED.given, "it is for unstiffened cylinders"),
        ("crnjac", THIN, {"length": 1400}, "L/D is below 0.75"),
        ("crnjac", THIN, {"thickness": 10}, "r/t is below 165"),
        ("chen", STIFFENED, {"stiffeners": 0}, "it is for stiffened cylinders"),
        ("chen", STIFFENED, {"stiffener": "flat:80x15"}, "hollow"),
        ("chen", STIFFENED, {"stiffener_side": "inside"}, "outside"),
        ("chen", STIFFENED, {"spacing": 630, "stiffeners": 3}, "spacing/t is above 125"),
        ("chen", STIFFENED, {"length": 12_000}, "ovalises"),
    ],
)
def test_crossing_a_limit_gives_its_reason(name, cylinder, changes, cause):
    assert evaluate_rules(cylinder)[name].applicable
    crossed = evaluate_rules(cylinder.replace(**changes))[name].to_dict()
    assert crossed["applicable"] is False and crossed["capacity"] is None
    assert cause in crossed["reason"]
    assert all(value is None for value in crossed["details"].values())


def test_extrapolation_keeps_the_flag_and_never_crosses_to_another_structure():
    found = evaluate_rules(PLAIN.replace(thickness=6), extrapolate=True)
    assert found["awwa"].capacity > 0 and not found["awwa"].applicable
    assert np.isnan(found["chen"].capacity) and np.isnan(found["crnjac"].capacity)


def test_axial_force_takes_its_share_of_the_stress():
    forces = np.array([0, 5000, -1000, -15_000])
    found = evaluate_rules(PLAIN.replace(axial_force=forces))["en1993_1_6"]
    # W/A is half the radius, 0.5 m.
    assert found.capacity[1] == approx(found.capacity[0] - 0.5 * 5000)
    assert found.capacity[2] == approx(found.capacity[0])
    assert found.capacity[3] == approx(np.pi * 10 * 355 - 0.5 * 15_000)


def test_the_thinnest_segment_governs():
    stepped = PLAIN.replace(end_thickness=8, end_length=500, quality="A")
    uniform = PLAIN.replace(thickness=8)
    assert evaluate_rules(stepped)["asme"].capacity == evaluate_rules(uniform)["asme"].capacity


def test_only_crnjac_answers_for_a_cutout():
    found = cylcap.rules(THIN, cutout_radius="8cm")
    assert [n for n, rule in found.rules.items() if rule.applicable] == [
        "crnjac",
        "crnjac_allowable",
    ]
    assert found.prediction is None and "cutout" in found.warnings[0]


def test_rules_stand_beside_the_prediction(cli):
    found = cli("rules", *FLAGS, "--json").json
    assert found["prediction"]["capacity"] == approx(cylcap.predict(PLAIN).capacity)
    assert list(found["rules"]) == list(RULES)
    assert found["rules"]["wang"]["capacity"] == approx(cylcap.rules(PLAIN)["wang"].capacity)
    for rule in found["rules"].values():
        assert all(rule[key] for key in ("source", "edition", "range"))
    shown = cli("rules", *FLAGS, "--all").out
    assert all(name in shown for name in RULES)
    assert "not applicable: it is for axial load" in shown


def test_list_needs_no_cylinder(cli):
    assert "EN 1993-1-6:2007" in cli("rules", "--list").out
    assert list(cli("rules", "--list", "--json", "--rule", "eccs,WANG").json) == ["eccs", "wang"]


def test_table_keeps_its_rows_and_sets_a_bad_one_aside(cli, tmp_path):
    (tmp_path / "in.csv").write_text(
        "id,r,t,load\nmast,1000,10,bending\nbad,1000,-1,bending\nsilo,1000,2,axial\n"
    )
    run = cli(
        "rules", tmp_path / "in.csv", "--fy", 355, "--length", 4000, "--out", tmp_path / "o.csv"
    )
    with (tmp_path / "o.csv").open(encoding="utf-8") as file:
        mast, bad, silo = csv.DictReader(file)
    assert run.status == 1 and "thickness" in bad["error"]
    assert float(mast["rules_wang_capacity"]) == approx(cylcap.rules(PLAIN)["wang"].capacity)
    assert (silo["rules_wang_capacity"], silo["rules_wang_reason"]) == (
        "",
        "it is for bending load",
    )


def test_frame_in_frame_out():
    frame = pandas.DataFrame({"radius": 1000, "t": [10, 1], "length": 4000, "fy": 355})
    found = cylcap.rules(frame, "wang", predict=False)
    assert found["rules_wang_applicable"].tolist() == [True, False]
    with pytest.raises(cylcap.InputError, match="would not be used"):
        cylcap.rules(frame.assign(cutout_radius=50))


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["--rule", "wnag"], "did you mean wang"),
        (["--cutout-radius", -1], "cutout_radius"),
        (["--cutout-radius", "2m"], "cutout_radius"),
        (["--out", "x.csv"], "out"),
    ],
)
def test_bad_input_is_named(cli, words, named):
    refused = cli("rules", *FLAGS, *words)
    assert refused.status == 2 and named in refused.err
