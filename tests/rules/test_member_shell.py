"""What the solver is given for a member, and that its answers are those of `cylcap.solve`."""

from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
from pytest import approx

import cylcap
from cylcap.checking.shell import member_shell
from cylcap.codes.loads import Loads
from cylcap.codes.pressure import wind
from solver_jax.planning.stresses import Stresses
from solver_jax.structure import Loads as SolverLoads
from solver_jax.structure import Pressures

TUBE = cylcap.Cylinder(radius=1000, thickness=12, corrosion=2, length=1500, fy=355, E=200e3)
STRINGERS = {"stiffeners": 4, "spacing": 300, "stiffener": "flat:60x8"}
ALL_ROUND = STRINGERS | {"stiffeners": 20, "spacing": 2000 * np.pi / 20}


def test_the_stresses_are_those_of_the_loads_on_the_net_wall():
    loads = Loads(moment=-500, axial_force=900, shear=-1000, torque=-70, external_pressure=0.2)
    model, forces, pressures = member_shell(TUBE.replace(axial_force=5), loads)
    uniform = Pressures(pressures.elevation, pressures.external, wind=pressures.wind)
    found, area = Stresses(model.structure, SolverLoads(forces, uniform)), 2e4 * np.pi
    assert 200e3 * found.axial == approx(900e3 / area)
    assert 200e3 * found.torsion == approx(70e6 / (1000 * area))
    assert 200e3 * found.hoop == approx(20)
    # 500 kN·m at midspan, and 750 kN·m more at the base and less at the top.
    assert 200e3 * found.bending.flat[[0, -1]] == approx(np.array([1250e6, -250e6]) / (500 * area))
    assert model.structure.preload is None and forces.shear.min() > 0


def test_pressures_keep_their_sides_and_wind_has_the_codes_pattern():
    loads = Loads(external_pressure=-0.1, internal_pressure=0.3, wind_pressure=0.002)
    pressures = member_shell(TUBE, loads).pressures
    assert 200e3 * np.array(pressures[1:4])[:, 0] == approx([0, 0.4, 0.002])
    assert pressures.pattern == approx(wind.harmonics(1000, 1500))


@pytest.mark.parametrize(
    ("edges", "stagnation", "cantilever", "top"),
    [
        ("BC1-BC1", 0, False, (1, 1, 1)),
        ("BC1-BC2f", 0, False, (1, 0, 0)),
        ("BC1-BC2", 0.001, True, (1, 0, 1)),
        ("BC1-BC3", 0, True, (0, 0, 0)),
    ],
)
def test_it_is_pin_ended_unless_wind_or_a_free_top_makes_it_a_cantilever(
    edges, stagnation, cantilever, top
):
    supports = member_shell(
        TUBE, Loads(1, wind_pressure=stagnation), edges
    ).model.structure.supports
    assert (supports.sways[-1], supports.turns[0]) == (cantilever, not cantilever)
    assert tuple(part[-1] for part in supports.edge) == top


def test_a_class_is_a_tolerance_and_a_cones_weld_has_its_own_radius():
    model = member_shell(TUBE.replace(quality="C"), Loads(1), top_radius=600).model
    assert (model.quality, model.form) == (16, None)
    assert model.structure.radius == approx([100, 80, 60])
    assert model.structure.weld_depth == approx([0, 80**0.5 / 16, 0])
    exact = TUBE.replace(imperfection=3, imperfection_form="oval")
    model = member_shell(exact, Loads(1), top_radius=600).model
    assert (model.quality, model.form, model.depth) == (None, "oval", approx(0.3))


def on_a_parabola(cylinder, analysis, refine):
    """A tube that carries 1000 kN·m alone, or 4000 kN alone in either sense."""
    assert not cylinder.has("buckling_length")
    share = 1 - (cylinder.axial_force / 4000) ** 2
    status = "converged" if share > 0 else "axial_force_too_high"
    capacity = 4000 if cylinder.load == "axial" else 1000 * share if share > 0 else np.nan
    own = {"failure_mode": "general", "governing_imperfection": 1.0, "resolution_error": 0.0}
    return SimpleNamespace(
        capacity=capacity, status=status, converged=share > 0, cylinder=cylinder, **own
    )


@pytest.mark.parametrize(
    ("moment", "force"), [(500, 0), (0, 1000), (-400, 900), (400, -900), (1, 3000), (3000, 1)]
)
def test_stringers_under_a_moment_get_the_proportional_factor(moment, force):
    stiffened = TUBE.replace(**STRINGERS, buckling_length=9000)
    with mock.patch("cylcap.checking.stringers.solve", side_effect=on_a_parabola) as solve:
        found = cylcap.check(stiffened, moment=moment, axial_force=force, solve=True)
    exact = np.roots([(force / 4000) ** 2, abs(moment) / 1000, -1]).max()
    assert exact * 0.997 < found.solver_load_factor <= exact * (1 + 1e-12)
    assert solve.call_count == 1 or moment * force


def test_a_search_in_which_one_solve_fails_gives_no_number():
    failed = SimpleNamespace(status="unresolved", converged=False)
    answers = [on_a_parabola(TUBE, "gmnia", False), failed]
    with mock.patch("cylcap.checking.stringers.solve", side_effect=answers):
        found = cylcap.check(TUBE.replace(**ALL_ROUND), moment=400, axial_force=9, solve=True)
    assert np.isnan(found.solver_load_factor) and found.solver_status == "unresolved"


@pytest.mark.parametrize(
    ("fields", "given", "field"),
    [
        (ALL_ROUND, {"shear": 1}, "shear"),
        (ALL_ROUND, {"wind_pressure": 0.001}, "wind_pressure"),
        (ALL_ROUND, {"moment": 1, "torque": 1}, "torque"),
        (ALL_ROUND, {"axial_force": 1, "top_radius": 900}, "top_radius"),
        (STRINGERS, {"external_pressure": 0.1}, "external_pressure"),
        (STRINGERS, {"axial_force": -1}, "axial_force"),
        (STRINGERS, {"moment": 1, "edges": "BC1-BC2"}, "edges"),
        (STRINGERS | {"rings": 2, "ring": "flat:80x8"}, {"moment": 1}, "rings"),
    ],
)
def test_what_the_solver_cannot_take_with_stringers_is_refused_by_name(fields, given, field):
    with pytest.raises(cylcap.InputError) as refusal:
        cylcap.check(TUBE.replace(**fields), solve=True, **given)
    assert refusal.value.field == field


@pytest.mark.solver
@pytest.mark.xdist_group("structures")
@pytest.mark.parametrize(("name", "load"), [("moment", "bending"), ("axial_force", "axial")])
def test_one_load_alone_gives_the_capacity_of_solve(name, load):
    tube = cylcap.Cylinder(radius=1000, thickness=10, length=1500, fy=355, imperfection=2)
    capacity = cylcap.solve(tube.replace(load=load)).capacity
    found = cylcap.check(tube, **{name: capacity / 2}, solve=True)
    assert found.solver_load_factor == approx(2, rel=0.01)
    # The wall folds on one side of the weld, within its half-wave of 2.44 √(rt).
    assert found.solver_elevation == approx(750, abs=244)
