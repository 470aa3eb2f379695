"""Openings in the solver. The cases share one mesh, so that they compile little."""

import json
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import cylcap
from benchmarks.verification.opening_cases import CASES, DOOR, tube
from solver_jax import Loads, Opening, SectionForces, Shape, Shell, Status, solve_structures
from solver_jax.analyses import model_of
from solver_jax.mechanics import outline
from solver_jax.mechanics.collar import collar_of
from solver_jax.mechanics.material import Steel
from solver_jax.planning import planner, units
from solver_jax.planning.cylinders import under_unit_load
from solver_jax.planning.screening import as_arrays
from solver_jax.planning.stresses import Stresses
from solver_jax.shapes import gauge_gaps

RUNS = json.loads((Path(__file__).parents[2] / "benchmarks/verification/openings.json").read_text())
FRAMED = CASES["framed"]


def case_of(cylinder, load="bending"):
    return as_arrays(*under_unit_load(Shell(**cylinder.groups()), load))


@pytest.mark.parametrize(
    ("corner", "area", "length"),
    [(0.0, 6 * np.pi, 15.86544), (1.0, 20 + np.pi, 12 + 2 * np.pi)],
)
def test_the_area_and_the_length_of_an_outline(corner, area, length):
    opening = Opening(0.0, 4.0, 6.0, corner)
    assert 4 * outline.area_within(opening, 9.0, 9.0) == pytest.approx(area)
    for offset in (0.0, 0.5):
        steps = np.hypot(*outline.outline(opening, offset).step)
        assert 2 * steps.sum() == pytest.approx(length + 2 * np.pi * offset, rel=1e-5)


def test_the_forces_and_the_stiffness_of_a_slanting_collar_are_those_of_its_energy(x64):
    one, steel = jnp.ones((1, 1)), Steel(jnp.array(2e-3), jnp.array(0.01), jnp.array(0.3))
    direction = jnp.array([0.6, -0.8])[:, None, None]
    collar = collar_of(Opening(0, 9, 9, 0, 8.0, 2.0), steel, one, 0 * one, one, direction)
    history = collar.virgin_history()

    def stress(strain):
        return collar.return_map(tuple(strain[:, None, None]), history)

    def energy(strain):
        return collar.energy(stress(strain), history).sum()

    @jax.jit
    def both_ways(strain):
        own = collar.resultants(stress(strain)), collar.stiffness(stress(strain))
        return *own, jax.grad(energy)(strain), jax.hessian(energy)(strain), stress(strain).flow

    forces, stiffness, gradient, hessian, flow = both_ways(1e-3 * np.array([2, 1, -1, 1, 0, 0.5]))
    assert 0 < np.count_nonzero(flow) < flow.size
    assert np.ravel([forces[k] for k in range(6)]) == pytest.approx(gradient)
    assert all(x.item() == pytest.approx(hessian[ij]) for ij, x in stiffness.items())


def test_the_plastic_limit_is_that_of_the_net_section():
    gap, squash = 0.2, 2 * np.pi * 100 * 355 / 2e5
    moment = 4 * 100**2 * 355 / 2e5 * (np.cos(gap / 2) - np.sin(gap) / 2)
    for load, expected in (("bending", moment), ("axial", squash * (1 - gap / np.pi))):
        found = Stresses(*case_of(DOOR, load)).plastic_limits.min()
        assert found == pytest.approx(expected, rel=1e-4)


def test_no_load_acts_in_the_opening_and_none_is_lost():
    structure = case_of(DOOR)[0]
    forces = SectionForces([-125.0, 125.0], [2.0, 1.0], [0.1, 0.1], [30.0, 5.0])
    stresses = Stresses(*(case := as_arrays(structure, Loads(forces))))
    scales, layout = units.units_of(stresses), planner.layouts(stresses, "gmnia")[0]
    loads = np.array(units.dimensionless(stresses, case[1], scales, layout).loading.growing[0])
    assert np.isin([-50, 50], layout.nodes).all() and not loads[:, abs(layout.nodes) < 50].any()
    assert loads[0, 1:].sum() / scales.load_factor == pytest.approx(2, rel=0.01)


def test_a_gauge_reads_nothing_of_a_shape_that_lies_in_the_opening():
    structure, (z, waves) = case_of(DOOR)[0], (np.linspace(-125, 125, 251), np.arange(200.0))
    bump, series = np.exp(-((z / 4) ** 2)), np.exp(-((waves / 60) ** 2)) / (1 + (waves == 0))
    amplitude = np.stack([bump, np.gradient(bump, z)], 1)[..., None] * series + 0j
    gauges = np.full((2, 2), 10.0)
    whole, cut = (
        gauge_gaps(Shape(z, waves, amplitude), x, *gauges).max()
        for x in (structure._replace(opening=None), structure)
    )
    assert cut < 0.01 * whole


@pytest.mark.parametrize(
    "changes", [{"elevation": 80.0}, {"width": 0.0}, {"corner_radius": 21.0}, {"width": 400.0}]
)
def test_an_impossible_opening_gets_a_status(changes):
    structure, loads = case_of(DOOR)
    wrong = structure._replace(opening=structure.opening._replace(**changes))
    assert solve_structures([(wrong, loads)])[0].status == Status.INVALID_INPUT


@pytest.mark.solver
@pytest.mark.parametrize("name", ["door", "framed", "tall"])
def test_against_calculix(name):
    run = max((x for x in RUNS if x["case"] == name), key=lambda x: x["mesh_density"])
    (found,) = solve_structures([case_of(CASES[name])])
    ratio = found.load_factor * CASES[name].capacity_scale / run["capacity"]
    assert 0.95 < ratio / (1 + run["margin"] / 2) < 1.02


@pytest.mark.solver
def test_a_vanishing_opening_leaves_the_whole_wall():
    found = cylcap.solve(DOOR.replace(cutout_width=5, cutout_height=5, cutout_corner_radius=None))
    assert found.capacity == pytest.approx(found.capacity_without_opening, rel=0.01)


@pytest.mark.solver
def test_a_class_allows_a_weld_that_points_outwards():
    thin = tube(300, 2.0, "bending", 0.33, 0.73, corner=0.1, imperfection=None, quality="B")
    structure, loads = case_of(thin)
    signs = [(structure._replace(weld_depth=x * structure.weld_depth), loads) for x in (1, -1)]
    inwards, outwards = (x.load_factor * thin.capacity_scale for x in solve_structures(signs))
    assert outwards < 0.99 * inwards and cylcap.solve(thin).capacity == pytest.approx(outwards)


@pytest.mark.solver
def test_an_mna_finds_the_net_section():
    case = case_of(DOOR)
    limit = Stresses(*case).plastic_limits.min()
    assert solve_structures([case], "mna")[0].load_factor == pytest.approx(limit, rel=0.03)


@pytest.mark.solver
def test_the_steel_and_the_collar_follow_the_sizes_under_differentiation(x64):
    """The adjoint takes the derivative of the load from there; a benchmark checks the whole."""
    stresses = Stresses(*(case := case_of(FRAMED.replace(imperfection=0))))
    layout = planner.layouts(stresses, "gmnia")[0]
    given = units.dimensionless(stresses, case[1], units.units_of(stresses), layout)

    def volumes(opening):
        inputs = given._replace(structure=given.structure._replace(opening=opening))
        wall, collar = model_of(layout.plan, inputs).section.components
        return 2 * jnp.stack([wall.volume.sum(), collar.beams.volume.sum()])

    rates = jax.jit(jax.jacfwd(volumes))(given.structure.opening)
    width, height, corner, outstand, thickness = 40, 100, 12, 7, 1.5
    assert rates.width == pytest.approx([-height, 2 * outstand * thickness], rel=0.01)
    assert rates.height == pytest.approx([-width, 2 * outstand * thickness], rel=0.01)
    assert rates.corner_radius[0] == pytest.approx(2 * (4 - np.pi) * corner, rel=0.01)
    assert rates.collar_depth[1] > 0 and abs(rates.elevation).max() < 0.05
