"""External pressure, torsion, rings and imperfection forms, from a cylinder to the solver."""

import math

import jax
import numpy as np
import pandas as pd
import pytest

import cylcap
import solver_jax
from cylcap import Cylinder, InputError
from cylcap.cli.main import main
from cylcap.solving.member import check_solvable
from cylcap.web import schemas, worker
from solver_jax import Analysed, Result
from surrogate.cylinder import groups

FIELDS = {"radius": 1000, "thickness": 5, "length": 1200, "fy": 355}
TUBE = Cylinder(**FIELDS)
TANK, SHAFT = (TUBE.replace(load=load) for load in ("external_pressure", "torsion"))
RINGS = {"rings": 2, "ring": "flat:60x10"}
ALL_ROUND = {"stiffeners": 20, "spacing": 100 * math.pi, "stiffener": "flat:50x8"}


@pytest.fixture
def shells(monkeypatch):
    """What the solver was given. Its stand-in answers fy / E, less a little for the depth."""

    def solve(shell, *_, **__):
        asked.append(shell)
        capacity = shell.fy_over_E * (1 - 0.1 * shell.delta_over_t)
        return Result(capacity, 0, 1, 1, 0, 0 * capacity)

    def analyse_cases(shell, *_, **__):
        return Analysed(found := solve(shell), found.capacity, None)

    asked = []
    for name, stand_in in (("solve", solve), ("solve_cases", solve)):
        monkeypatch.setattr(solver_jax, name, stand_in)
    monkeypatch.setattr(solver_jax, "analyse_cases", analyse_cases)
    return asked


def fields_warned(result):
    return [warning.split(":")[0] for warning in result.warnings]


@pytest.mark.parametrize(
    ("cylinder", "form"),
    [
        (TUBE, 0),
        (TANK, 3),
        (SHAFT.replace(quality="C"), 3),
        (TANK.replace(imperfection=2), 0),
        (TANK.replace(imperfection_form="weld"), 0),
        (TANK.replace(imperfection_form="eigenmode"), 1),
        (TUBE.replace(imperfection=2, imperfection_form="oval"), 2),
    ],
)
def test_a_class_takes_the_worst_form_under_pressure_or_torsion(shells, cylinder, form):
    assert Cylinder(**cylinder.to_dict()).groups() == cylinder.groups()
    cylcap.solve(cylinder)
    assert {x for shell in shells for x in shell.imperfection_form} == {form}
    depths = np.concatenate([shell.delta_over_t for shell in shells])
    assert depths[0] == cylinder.imperfection / 5 and (len(depths) == 1 or not form)


@pytest.mark.parametrize(
    ("ring", "sizes"),
    [
        ("flat:60x10", (12, 2, 2, 0, 0)),
        ("hss:60x40x5", (12, 8, 1, 1, 1)),
        ("tee:60x40x5x10", (12, 8, 1, 2, 0)),
        ("angle:60x40x5", (12, 8, 1, 1, 0)),
    ],
)
def test_the_solvers_ring_has_the_area_of_the_section(ring, sizes):
    from solver_jax.planning.cylinders import under_unit_load

    ringed = TUBE.replace(rings=2, ring=ring, ring_side="inside")
    shell = solver_jax.Shell(**ringed.groups())
    assert tuple(getattr(shell, name) for name in groups.RINGS) == (2, *sizes, -1)
    area = under_unit_load(shell, "axial")[0].rings.area.sum()
    assert 25 * area == pytest.approx(2 * ringed.ring.area)
    assert ringed.replace(rings=0).groups() == TUBE.groups()


def test_the_capacity_is_in_megapascals_or_kilonewton_metres(shells):
    perfect = {"imperfection": 0, "thickness": np.array([5, 10])}
    pressure, torque = (cylcap.solve(each.replace(**perfect)) for each in (TANK, SHAFT))
    assert (pressure.unit, torque.unit) == ("MPa", "kN·m")
    assert pressure.capacity == pytest.approx([355, 355])
    assert torque.capacity == pytest.approx([355 * 125e-6, 355e-3])
    assert pressure.references["plastic"] == pytest.approx([1.775, 3.55])
    assert torque.references["plastic"][0] == pytest.approx(10 * math.pi * 355 / 3**0.5)
    frame = cylcap.solve(pd.DataFrame(FIELDS | {"load": ["torsion", "external_pressure"]}))
    assert frame["unit"].tolist() == ["kN·m", "MPa"] and frame["error"].isna().all()
    slope = jax.grad(lambda fy: cylcap.solve(TANK.replace(fy=fy)).capacity)(355.0)
    assert slope == pytest.approx(cylcap.solve(TANK).capacity / 355)


def test_the_critical_loads_are_the_classical_ones_with_no_step():
    def critical(cylinder, omega):
        groups = cylinder.groups() | {"omega": omega}
        return cylinder.loading.critical(groups) * cylinder.capacity_scale

    rigidity, modulus = 200_000 * 5**3 / (12 * 0.91), 2 * math.pi * 5  # The latter over 1e6.
    assert critical(TANK, 1e5) == pytest.approx(3 * rigidity / 1000**3, rel=0.005)
    assert critical(TANK, 100.0) == pytest.approx(0.92 * 1.5 * 200_000 / 100 / 200**2, rel=0.005)
    assert critical(SHAFT, 1e5) == pytest.approx(modulus * 0.25 * 200_000 / 200**1.5)
    assert critical(SHAFT, 100.0) == pytest.approx(modulus * 0.75 * 1000 / 10, rel=0.005)
    # A short wall in shear is a simply supported strip.
    strip = 5.35 * math.pi**2 * rigidity / (5 * 5000 * 0.5**2)
    assert critical(SHAFT, 0.5) == pytest.approx(modulus * strip, rel=0.02)
    for cylinder in (TANK, SHAFT):
        steps = np.diff(np.log(critical(cylinder, np.geomspace(0.3, 1e5, 20_000))))
        assert steps.max() <= 1e-12 and steps.min() > -0.005


@pytest.mark.parametrize(
    ("cylinder", "warned"),
    [
        (TANK.replace(length=90_000), []),
        (SHAFT.replace(buckling_length=90_000), []),
        (TANK.replace(imperfection=9), ["imperfection"]),
        (TANK.replace(imperfection=2, imperfection_form="eigenmode"), []),
        (TUBE.replace(imperfection_form="oval"), ["imperfection_form"]),
        (TUBE.replace(**RINGS), []),
        (TUBE.replace(**RINGS | {"rings": 3}), ["weld_position"]),
        (TUBE.replace(**RINGS | {"rings": 3}, weld_position=150), []),
        (TANK.replace(**ALL_ROUND, quality="B", weld_position=100), []),
    ],
)
def test_warnings_and_notes_suit_the_load(shells, cylinder, warned):
    solution = cylcap.solve(cylinder)
    assert fields_warned(solution) == warned
    assert solution.column is solution.tests is solution.bare_capacity is None


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("axial_force", {"load": "torsion", "axial_force": 10}),
        ("axial_force", {"load": "external_pressure", "axial_force": 10}),
        ("stiffeners", ALL_ROUND | {"load": "torsion", "spacing": 200}),
        ("stiffeners", ALL_ROUND | RINGS | {"load": "axial", "spacing": 200}),
        ("stiffeners", ALL_ROUND | RINGS),
        ("stiffeners", ALL_ROUND | {"imperfection_form": "oval"}),
    ],
)
def test_what_the_solver_cannot_take_is_refused_by_name(shells, field, changes):
    with pytest.raises(InputError, match=f"^{field}"):
        cylcap.solve(TUBE.replace(**changes))
    assert not shells


@pytest.mark.parametrize("changes", [{"load": "torsion"}, RINGS, {"imperfection_form": "oval"}])
def test_a_survey_goes_with_the_weld_of_a_bare_wall(changes):
    with pytest.raises(InputError, match=r"^survey"):
        check_solvable(TUBE.replace(**changes), "gmnia", surveyed=True)


def test_one_refused_row_does_not_sink_a_table(shells):
    rows = FIELDS | ALL_ROUND | {"load": "torsion", "spacing": [200, 314.2]}
    frame = cylcap.solve(pd.DataFrame(rows))
    assert "314" in frame["error"][0] and frame["status"][1] == "converged"


def test_the_server_gives_a_pressure_with_its_path_in_millimetres(shells, monkeypatch):
    line, grid = np.array([0.0, 1.0]), np.zeros((2, 2))
    trace = solver_jax.Trace(None, line, 1e-6 * line, line, line, grid, grid)
    monkeypatch.setattr(solver_jax, "trace", lambda *_, **__: trace)
    found = worker.run("solve", {"cylinder": TANK.given, "analysis": "gmnia", "shape": True})
    shape = schemas.Solution.model_validate(found).shape
    assert (found["unit"], shape.deformation_unit) == ("MPa", "mm")
    assert (shape.deformation[1], shape.load[1]) == pytest.approx((5, 0.2))


def test_no_model_or_rule_ships_for_them(capsys):
    with pytest.raises(InputError, match=r"^load: no model ships.*solve.*generate"):
        cylcap.predict(TANK)
    compared = cylcap.rules(SHAFT)
    assert not any(rule.applicable for rule in compared.rules.values())
    assert any("no rule applies to torsion" in warning for warning in compared.warnings)
    assert main(["rules", *(f"--{name}={x}" for name, x in TANK.given.items())]) == 0
    assert "it is for bending or axial load" in capsys.readouterr().out


@pytest.mark.parametrize("changes", [RINGS, {"imperfection_form": "eigenmode"}])
def test_rings_and_forms_are_outside_the_shipped_models(changes):
    found = cylcap.predict(TUBE.replace(**changes))
    assert not found.in_domain and fields_warned(found) == [next(iter(changes))]
    assert found.rrd is found.tests is None
