"""A model of the load factor under a mix of loads, on a formula whose truth is known."""

import shutil
from dataclasses import replace
from pathlib import Path

import jax
import numpy as np
import pytest
import synthetic_shell
from mixed_shell import SPACE, truth
from runtimes import in_libreoffice, in_node, in_onnx, in_python, load_factors
from scipy.optimize import brentq

import cylcap
from cylcap import Cylinder, InputError, load_factor, predict
from cylcap.checking.shell import member_shell
from cylcap.codes.loads import Loads
from cylcap.predicting import batching, combined_load
from cylcap.solving.proportional import readings
from solver_jax.execution.forms import FADE
from solver_jax.planning.screening import as_arrays
from solver_jax.planning.stresses import Stresses
from surrogate.cylinder.loads import LOADS, MIXABLE, mix_of
from surrogate.inference.domain import contains, tower_likeness
from surrogate.inference.features.mixes import LONG_WAVES, long_wave_share, stresses_of
from surrogate.inference.model_file import load_model, save_model
from surrogate.inference.rrd import resistance
from surrogate.inference.shipped import shipped_model
from surrogate.member.loads import LOAD_FIELDS, in_solver_units
from training.data.earlier import earlier_cases
from training.space.design_space import load_space, parse_space
from training.sweep.members import member_case

SPACES = Path(__file__).parents[2] / "artifacts" / "spaces"
TUBE = Cylinder(radius=1500, thickness=12, length=4000, fy=355)
MIX = {"moment": 9000.0, "torque": 3000.0, "external_pressure": 0.05}
NO_LOADS = dict.fromkeys(LOAD_FIELDS, 0.0)
trained = pytest.mark.xdist_group("training")


def groups_of(cylinder, **loads):
    return cylinder.groups() | in_solver_units(NO_LOADS | loads, cylinder)


def true_factor(cylinder, **loads):
    return truth(groups_of(cylinder, **loads))


@pytest.fixture
def model(mixed_model):
    return load_model(mixed_model)


@trained
def test_load_factors_follow_the_truth_along_any_ray(model):
    rng = np.random.default_rng(1)
    tubes = TUBE.replace(thickness=rng.uniform(6, 40, 600), quality="C")
    tubes = tubes.replace(axial_force=rng.uniform(-5000, 9000, 600))
    loads = {name: size * rng.random(600) for name, size in MIX.items()}
    found, expected = load_factor(tubes, **loads, model=model), true_factor(tubes, **loads)
    assert found.in_domain.all() and np.median(np.abs(found.load_factor / expected - 1)) < 0.02
    doubled = {name: 2 * size for name, size in loads.items()}
    half = load_factor(tubes.replace(axial_force=2 * tubes.axial_force), **doubled, model=model)
    assert half.load_factor == pytest.approx(found.load_factor / 2, rel=1e-9)


@trained
@pytest.mark.parametrize("least_likeness", [0, 1], ids=["all", "cans"])
@pytest.mark.parametrize("level", [0.5, 0.8, 0.9, 0.95])
def test_its_intervals_hold_their_level_on_fresh_cases_of_its_space(model, level, least_likeness):
    space = parse_space(SPACE)
    groups = space.groups(np.random.default_rng(2).random((4000, space.axes)))
    # A load factor also tries an internal pressure held, so it is not that of the label.
    kept = (groups["internal_pressure"] == 0) & (tower_likeness(groups, np) >= least_likeness)
    groups = {name: x[kept] for name, x in groups.items()}
    radius, force = groups["r_over_t"], 200 * 2 * np.pi * groups["axial_stress"]
    sizes = {"length": groups["omega"] * np.sqrt(radius), "imperfection": groups["delta_over_t"]}
    tubes = Cylinder(radius=radius, thickness=1, fy=355, axial_force=force * radius, **sizes)
    loads = {name: groups[name] * MIXABLE[name].scale(tubes.E, 1.0) for name in MIX}
    found, expected = load_factor(tubes, **loads, model=model, coverage=level), truth(groups)
    covered = np.mean((found.lower <= expected) & (expected <= found.upper))
    # Three standard deviations of the coverage that 150 calibration cases give.
    assert covered == pytest.approx(level, abs=3 * np.sqrt(level * (1 - level) / 150))


@trained
def test_cans_have_their_own_scores_and_no_bound_has_a_step_between_them_and_the_rest(model):
    own = model.ensembles["capacity"]
    wide = replace(model, ensembles={"capacity": replace(own, can_scores=3 * own.can_scores)})
    groups = TUBE.replace(thickness=np.geomspace(3, 60, 3000)).groups()
    before, after = (x.half_width(groups, 0.9, np) for x in (model, wide))
    cans = (groups["r_over_t"] >= 50) & (groups["r_over_t"] <= 250)
    assert (after / before)[cans] == pytest.approx(3) and (after / before)[
        [0, -1]
    ] == pytest.approx(1)
    assert np.abs(np.diff(np.log(after))).max() < 0.05


@trained
def test_the_card_gives_coverage_at_each_level_for_all_cases_and_for_cans(model, mixed_model):
    test = model.record["test"]
    for figures in (test["levels"], test["tower_like"]):
        assert [x["level"] for x in figures][:4] == [0.5, 0.8, 0.9, 0.95]
    card = mixed_model.with_suffix(".md").read_text(encoding="utf-8")
    assert all(text in card for text in ("with tension", "with pressure or torque", "tower's"))


@trained
@pytest.mark.parametrize("length", [2500, 12_000])
def test_a_held_force_lies_on_the_same_surface(model, length):
    tube = TUBE.replace(length=length)
    diagram = cylcap.interaction_diagram(tube, model=model)
    force, moment, inner = diagram.axial_force, diagram.moment, slice(1, -3)
    assert diagram.in_domain[inner].all() and moment[inner].min() > 0
    assert np.all((diagram.lower <= moment) & (moment <= diagram.upper))
    found = load_factor(tube.replace(axial_force=force[inner]), moment[inner], model=model)
    assert found.load_factor == pytest.approx(1, abs=1e-3)
    lowest = load_factor(tube.replace(axial_force=force[30]), diagram.lower[30], model=model)
    assert lowest.lower == pytest.approx(1, abs=5e-3)
    failed = predict(tube.replace(axial_force=1.01 * diagram.compression), model=model)
    assert failed.capacity == 0 and not failed.in_domain and "force alone" in failed.warnings[0]


@trained
def test_each_load_alone_is_a_capacity(model):
    for name in ("moment", "torque", "external_pressure"):
        found = predict(TUBE.replace(load=MIXABLE[name].name), model=model)
        assert found.capacity == pytest.approx(true_factor(TUBE, **{name: 1.0}), rel=0.06)
        assert found.in_domain and found.to_dict()["rrd"]


@trained
def test_a_column_counts_its_bow_as_the_axial_capacity_does(model):
    strut = TUBE.replace(buckling_length=120_000)
    found = predict(strut.replace(load="axial"), model=model)
    shell = predict(TUBE.replace(load="axial"), model=model).capacity
    assert found.column["shell_capacity"] == pytest.approx(shell) and found.capacity < 0.7 * shell
    bent = load_factor(strut.replace(axial_force=found.capacity / 2), 2000, model=model)
    assert bent.load_factor < 2 and not bent.in_domain
    assert bent.warnings[0].startswith("buckling_length")


@trained
def test_an_internal_pressure_earns_no_credit_for_growing_or_against_an_external_one(model):
    loads = {"moment": 4000.0, "internal_pressure": 0.2}
    held = brentq(lambda x: true_factor(TUBE, **loads | {"moment": 4000.0 * x}) - 1, 0.1, 20)
    found = load_factor(TUBE, **loads, model=model)
    expected = min(held, true_factor(TUBE, **loads))
    assert found.load_factor == pytest.approx(expected, rel=0.04) and found.in_domain
    assert load_factor(TUBE, 4000, external_pressure=-0.2, model=model).lower == found.lower
    outside = load_factor(TUBE, 4000, external_pressure=0.2, model=model).load_factor
    assert load_factor(TUBE, **loads, external_pressure=0.2, model=model).load_factor == outside


@trained
def test_the_rrd_parameters_of_a_mix_give_its_load_factor(model):
    found = load_factor(TUBE.replace(axial_force=3000), **MIX, model=model)
    values = {name: ends["value"] for name, ends in found.rrd.items()}
    curve = resistance(found.references["plastic"], found.references["critical"], values)
    assert curve == pytest.approx(found.load_factor, rel=0.15)
    pulled = load_factor(TUBE.replace(axial_force=-3000), **MIX, model=model)
    assert pulled.rrd is None and "tension" in pulled.rrd_note


@trained
@pytest.mark.parametrize(
    ("field", "changes", "options"),
    [
        ("radius", {"thickness": 1}, {}),
        ("ends", {"ends": "pinned"}, {}),
        ("rings", {"rings": 1, "ring": "flat:100x12"}, {}),
        ("stiffeners", {"stiffeners": 4, "spacing": 500, "stiffener": "flat:90x9"}, {}),
        ("imperfection_form", {"imperfection_form": "oval"}, {}),
        ("imperfection", {"imperfection": 6}, {}),
        ("edges", {}, {"edges": "BC2-BC2"}),
        ("shear", {}, {"shear": 4000}),
    ],
)
def test_what_it_was_not_trained_on_is_outside_its_domain(model, field, changes, options):
    found = load_factor(TUBE.replace(**changes), **MIX, **options, model=model)
    assert not found.in_domain and any(x.startswith(f"{field}:") for x in found.warnings)
    assert 0 < found.load_factor <= load_factor(TUBE, **MIX, model=model).load_factor * 1.01


@trained
def test_a_load_that_it_never_saw_costs_more_than_its_share(model):
    narrow = replace(model, mixes=("moment", "compression"))
    found = load_factor(TUBE, 9000, torque=6000, model=narrow)
    assert not found.in_domain and found.warnings[0].startswith("torque:")
    assert found.load_factor < true_factor(TUBE, moment=9000.0, torque=6000.0)


@trained
def test_its_exports_give_python_s_load_factors(model, tmp_path):
    tube = {"radius": 1500, "thickness": 12, "length": 4000}
    cases = [
        tube | MIX | {"axial_force": 3000},
        tube | {"moment": -4000, "external_pressure": -0.3, "axial_force": -900, "shear": 9000},
        tube | {"thickness": 3, "length": 500, "quality": "C", "moment": 500, "axial_force": 90},
    ]
    expected = np.array(load_factors([x | {"fy": 355} for x in cases], model=model), float)
    assert expected[:2, 3].tolist() == [1, 0] and np.isfinite(expected[0]).all()
    options = {"model": model, "load_factor": True}
    onnx = in_onnx(cylcap.export_onnx(tmp_path / "own.onnx", **options), cases)
    node = in_node(cylcap.export_js(tmp_path / "own.mjs", **options), cases, "load_factor")
    np.testing.assert_allclose(np.array([onnx, node], float), [expected] * 2, rtol=1e-8)
    rows = in_libreoffice(cylcap.export_xlsx(tmp_path / "own.xlsx", **options, rows=3), cases)
    found = [[float(row[name]) for name in ("load_factor", "lower", "upper")] for row in rows]
    np.testing.assert_allclose(found, expected[:, :3], rtol=1e-5)


@trained
def test_its_export_gives_the_capacity_under_each_load(model, tmp_path):
    cases = [TUBE.given | {"axial_force": 4000}, *(TUBE.given | {"load": x} for x in LOADS)]
    found = in_node(cylcap.export_js(tmp_path / "own.mjs", model=model), cases)
    expected = np.array(in_python(cases, model=model), float)
    np.testing.assert_allclose(np.array(found, float), expected, rtol=1e-8)


@trained
def test_the_commands_pass_on_every_load_that_the_shipped_model_has(model, tmp_path, monkeypatch):
    shutil.copytree(shipped_model("axial").parent, tmp_path, dirs_exist_ok=True)
    save_model(model, tmp_path / "mixed.h5")
    monkeypatch.setattr(batching, "shipped_model", lambda name: tmp_path / f"{name}.h5")
    for module in (batching, combined_load):
        monkeypatch.setattr(module, "shipped", module.shipped.__wrapped__)
    expected = load_factor(TUBE, **MIX, model=model).load_factor
    checked = cylcap.check(TUBE, **MIX, shear=10)
    assert checked.load_factor == expected and checked.in_domain and not checked.ignored_loads
    twisted = TUBE.replace(load="torsion")
    assert predict(twisted).capacity == predict(twisted, model=model).capacity
    both = load_factor(TUBE, 9000, torque=[0, 3000]).load_factor
    assert both[0] == pytest.approx(predict(TUBE).capacity / 9000) and both[1] != both[0]


@pytest.mark.parametrize(("shear", "matters"), [(100, False), (5000, True)])
def test_a_shear_is_warned_of_only_where_it_matters(shear, matters):
    found = cylcap.check(TUBE, moment=15_000, shear=shear)
    assert any("ignores shear" in text for text in found.warnings) == matters
    assert found.ignored_loads == ["shear"] * matters


def test_a_shear_matters_if_it_must_cause_more_than_the_given_moment():
    long = TUBE.replace(thickness=60, length=40_000)
    assert load_factor(long, 30_000, shear=100).in_domain
    assert not load_factor(long, 1500, shear=100).in_domain


def test_a_model_of_bending_names_the_torque_that_it_ignores():
    found = load_factor(TUBE, 9000, torque=[0, 1], model=shipped_model("bending"))
    assert found.in_domain.tolist() == [True, False] and found.warnings[0].startswith("torque:")
    with pytest.raises(InputError, match=r"^internal_pressure: .*negative"):
        load_factor(TUBE, internal_pressure=-1)


@pytest.mark.parametrize("edges", ["BC1-BC1", "BC2f-BC2f", "BC1r-BC3"])
@pytest.mark.parametrize("force", [2000.0, -2000.0])
def test_a_label_is_the_solve_that_a_check_makes(edges, force):
    shell = member_shell(TUBE, Loads(axial_force=force, **MIX), edges)
    _, loads = next(readings(shell.model.structure, shell.forces, shell.pressures))
    groups = groups_of(TUBE.replace(axial_force=force), **MIX)
    *case, imperfection = member_case(groups, "mixed", edges)
    assert imperfection[::2] == pytest.approx(("worst", 1 / (4 * shell.model.quality)))
    ours, theirs = as_arrays(*case), as_arrays(shell.model.structure, loads)
    for a, b in zip(
        *(jax.tree.leaves((x, y.forces, y.pressures[:4])) for x, y in (ours, theirs)), strict=True
    ):
        assert a == pytest.approx(b, rel=1e-12)
    long = Stresses(*ours)
    assert LONG_WAVES == FADE
    long = (
        np.maximum(long.elastic_shear(long.torsion), long.elastic_hoop(long.hoop)) / long.severity
    )
    assert long_wave_share(stresses_of(mix_of(groups), groups), groups, np) == pytest.approx(
        long.max()
    )


def test_the_shipped_space_has_every_class_at_the_amplitude_of_a_verdict_by_analysis():
    space, walls = load_space(SPACES / "mixed.toml"), np.geomspace(10, 1000, 30)
    for quality in (40, 25, 16):
        depth = 1.6 * np.sqrt(walls) / quality
        tubes = Cylinder(radius=walls, thickness=1, length=4 * walls, fy=355, imperfection=depth)
        assert contains(space.domain, tubes.groups(), np).all()
    acting = {name: np.mean(load > 0) for name, load in mix_of(space.sample()).items()}
    assert acting == pytest.approx(dict.fromkeys(MIXABLE, 0) | space.loads, abs=0.02)


@trained
def test_a_capacity_of_another_data_set_teaches_it_as_a_mix(mixed_model, tmp_path):
    text = SPACE.split("[loads]")[0].replace("mixed", "bending") + (
        "[vary]\nr_over_t = { min = 100, max = 800 }\naxial_over_squash = { min = -0.1, max = 0.1 }"
        "\n[fixed]\nfy = 355\nomega = 20\nquality = 'B'"
    )
    options = {"workers": 0, "progress": False, "batch_size": 5000}
    path = cylcap.sweep(parse_space(text), tmp_path, solver=synthetic_shell.solver, **options)
    cases = earlier_cases(path, cylcap.load_dataset(mixed_model.parent))
    moment = synthetic_shell.capacity(cases.groups, "bending", noise=0.001)
    assert cases.groups["moment"] == pytest.approx(moment) and np.all(cases.capacity == 1)
    assert cases.groups["axial_stress"].min() < 0 and 390 < cases.groups["r_over_t"].max() <= 400


def test_a_capacity_that_has_hardened_teaches_it_the_plastic_limit():
    data = SPACES.parent / "data"
    cases = earlier_cases(data / "combined.h5", cylcap.load_dataset(data / "mixed.h5"))
    moment = cases.capacity * cases.groups["moment"] / LOADS["bending"].plastic(cases.groups)
    force = cases.capacity * cases.groups["axial_stress"] / cases.groups["fy_over_E"]
    reserve, capped = np.cos(np.pi / 2 * force) - moment, cases.capacity < 1
    assert capped.sum() > 100 and reserve[capped].max() < 4e-4 and reserve.min() > -4e-4
