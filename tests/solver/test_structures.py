"""Loads, supports and parts as terms of one model. The cases are short, so they share programs."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from benchmarks.verification import load_cases as cases
from benchmarks.verification.loads import random_mix
from solver_jax import (
    Imperfection,
    Loads,
    Mode,
    Pressures,
    SectionForces,
    Shape,
    Shell,
    Status,
    analyse_cases,
    shapes,
    solve_cases,
    solve_imperfect,
    solve_structures,
)
from solver_jax.continuation import linear_buckling
from solver_jax.continuation.norms import set_up
from solver_jax.discretisation import rigid_rings
from solver_jax.discretisation.assembly import W
from solver_jax.discretisation.building import build
from solver_jax.discretisation.plan import Level, Plan
from solver_jax.execution import devices
from solver_jax.mechanics.loads import Compression
from solver_jax.planning import cylinders, planner, waves
from solver_jax.planning.preparation import control_for
from solver_jax.planning.screening import as_arrays
from solver_jax.planning.stresses import Stresses

pytestmark = pytest.mark.xdist_group("structures")

FY = 355 / 210_000


class Foundation(NamedTuple):
    """Radial springs all over the wall."""

    modulus: jax.Array
    distributed = True

    def potential(self, model, at):
        area = model.meridian.weight.reshape(-1, 1) * model.basis.weight * model.radius
        return jnp.sum(area * self.modulus * at.displacement[W, 0] ** 2) / 2


def test_an_elastic_foundation_is_one_new_term_and_meets_its_closed_form(x64, for_cpu):
    """The springs add to the wall's own hoop stiffness, which is E t / r²."""
    shell, plan = Shell(500.0, 30.0), Plan(Compression(), Level(1, 1, 36, 2), "linear bifurcation")

    @jax.jit
    def over_classical(ratio):
        case = cylinders.case_of(Shell(*jnp.array(shell._replace(fy_over_E=1e3))), plan)
        loading = case.loading._replace(held=(Foundation(ratio / shell.r_over_t**2),))
        even = case.mesh._replace(nodes=np.linspace(0, 1, 37) * case.mesh.nodes[-1])
        model = build(case._replace(loading=loading, mesh=even), plan)
        load = linear_buckling.start(set_up(model, control_for("lba"))).path.critical.load
        return load * loading.load_scale / (2 * np.pi * cases.CLASSICAL)

    for ratio in (0.0, 1.0, 3.0):
        assert over_classical(ratio) == pytest.approx(np.sqrt(1 + ratio), rel=0.01)


@pytest.mark.parametrize("case", [x for x in cases.FOLLOWER if x[:2] == (3, 100)], ids=str)
def test_a_pressure_follows_the_wall(case):
    """Schweizerhof & Ramm (1984), Table 4. A dead pressure is 3 and 6 % higher."""
    assert cases.follower(*case) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("case", cases.TORSION_WITH_COMPRESSION[:2], ids=str)
def test_torsion_with_compression(case):
    """Lu and others (2025), Fig. 5."""
    assert cases.torsion_with_compression(*case) == pytest.approx(1, abs=0.01)


def test_wind_buckles_the_windward_side():
    """Sadowski (2022), Fig. 9."""
    assert cases.wind(0.1, 1.78) == pytest.approx(1, abs=0.02)


def test_the_general_mode_of_a_shell_with_rings_is_that_of_a_sine_series():
    assert cases.bushnell_psi(3) == pytest.approx(cases.bushnell_by_series(3), rel=0.03)


@pytest.mark.parametrize("case", cases.ELEPHANTS_FOOT[:3], ids=str)
def test_the_elephants_foot(case):
    """Rotter (1990)."""
    assert cases.elephants_foot(*case) == pytest.approx(1, abs=0.02)


def test_a_long_tube_in_bending_collapses_at_its_plastic_moment():
    """A whole line of its wall yields at once, and must not stall the path."""
    tube = cases.tube(Shell(480.0, 344.0, 0.0, FY), "BC1r-BC1r")
    plastic = Loads(SectionForces(np.zeros(1), 0.0, 0.0, 4 * 480**2 * FY))
    assert cases.solved(tube, plastic, "mna").load_factor == pytest.approx(1, abs=0.005)


def test_a_path_to_collapse_does_not_jump_to_the_opposite_load():
    shell = Shell(42.56025573377394, 10.85299410591109, 0.6416519425351823, FY)
    plastic = Loads(SectionForces(np.zeros(1), 0.0, 0.0, 4 * shell.r_over_t**2 * FY))
    found = cases.solved(cases.tube(shell, "BC1r-BC1r"), plastic, "mnia")
    assert found.load_factor == pytest.approx(0.9, abs=0.02)


def test_hardening_does_not_carry_an_internal_pressure_past_the_yield_of_the_hoops():
    tube = cases.tube(Shell(15.7, 34.0, 0.14, FY, hardening=0.0185), "BC1r-BC1r")
    found = cases.solved(tube, cases.loads(uniform=-FY / 15.7), "gmnia")
    assert 1 < found.load_factor < 1.02 * 2 / 3**0.5


def test_structures_in_a_batch_equal_those_solved_alone(monkeypatch):
    tubes = [cases.tube(Shell(r, 20.0, 0.4, FY), "BC1r-BC1r") for r in (60, 150, 0.5, 300, 90)]
    given = [(tube, cases.loads(uniform=1.0)) for tube in tubes]
    alone = solve_structures(given, "lba")
    monkeypatch.setenv(devices.WIDTH_VARIABLE, "2")
    batched = solve_structures(given, "lba")
    assert [x.status for x in batched] == [0, 0, Status.INVALID_INPUT, 0, 0]
    factors = [[x.load_factor for x in found] for found in (alone, batched)]
    assert factors[1] == pytest.approx(factors[0], rel=1e-6, nan_ok=True)


def test_a_class_under_pressure_takes_the_mode_and_its_weakest_depth():
    """A weld leaves a thin wall its strength, and a mode that is too deep has no limit point."""
    shell = Shell(400.0, 20.0, 0.8, FY)
    case = cylinders.under_unit_load(shell, "external_pressure")
    critical = solve_structures([case], "lba")[0].load_factor
    weld, worst = solve_imperfect([(*case, Imperfection(x, gauge=0.01)) for x in ("weld", "worst")])
    depths = np.linspace(0.2, 1.08, 5)
    scanned = solve_imperfect([(*case, Imperfection("eigenmode", depth)) for depth in depths])
    least = min(x.result.load_factor for x in scanned)
    assert weld.result.load_factor > 0.95 * critical
    assert worst.form == "eigenmode" and 0 < worst.depth < 1.08
    assert 0.9 * least < worst.result.load_factor < 1.01 * least
    assert least < 0.95 * scanned[-1].result.load_factor
    by_class = solve_cases(shell._replace(imperfection_form=3), "external_pressure")
    assert by_class.capacity == pytest.approx(worst.result.load_factor)


SLOPE_BY_FY = "where the wall has only begun to yield, the slope by fy is 5 % low"


@pytest.mark.parametrize(
    "name",
    [
        *("r_over_t", "omega", "delta_over_t"),
        pytest.param("fy_over_E", marks=pytest.mark.xfail(strict=True, reason=SLOPE_BY_FY)),
    ],
)
def test_the_gradient_of_an_imperfect_wall_under_pressure(name):
    shell = Shell(150.0, 15.0, 0.5, FY, imperfection_form=1)
    gradient = analyse_cases(shell, "external_pressure", gradient=True).gradient
    values = getattr(shell, name) * np.array([0.99, 1.01])
    found = solve_cases(shell._replace(**{name: values}), "external_pressure").capacity
    central = np.diff(found)[0] / np.diff(values)[0]
    assert getattr(gradient, name) == pytest.approx(central, rel=0.03)


def test_stringers_all_round_are_solved_on_one_sector():
    """Card & Jones (1966), NASA TN D-3639: their theory gives 2,036 lb/in with clamped ends."""
    wall, radius, count = 0.0283, 9.55, 60
    sizes = {"stringer_depth": (0.33 - wall) / wall, "stringer_width": 0.097 / wall}
    spacing = 2 * np.pi * radius / count / wall
    shell = Shell(radius / wall, 38 / np.sqrt(radius * wall), nu=0.32, **sizes)
    found = solve_cases(shell._replace(stringers=count, spacing=spacing), "axial", "lba")
    assert found.capacity * 10.5e6 * wall / (count * spacing) == pytest.approx(2036, rel=0.1)
    assert found.mode in (Mode.GENERAL, Mode.BETWEEN_STIFFENERS)


def test_a_rigid_ring_moves_rigidly_however_far_it_turns(x64):
    plan, radius = Plan(None, Level(3, 4, 1, 1), twisted=True), 7.0
    unknowns = np.zeros((1, 3, 2, 6))
    unknowns[0, :2, 0, [1, 4]], unknowns[0, 1, 0, 3] = [[2.0, 0.7], [-1.5, 0.4]], 3.0
    ring = rigid_rings.RigidRings(*np.array([[1.0], [1.0], [radius], [0.0]]))
    moved = jax.jit(partial(rigid_rings.imposed, plan))(ring, unknowns.reshape(1, -1))
    angle = np.linspace(0, 2 * np.pi, 9)
    phase = np.outer(angle, [0, 1, 2] * 2) - np.repeat([0, np.pi / 2], 3)
    u, v, w = moved.reshape(3, 2, 6)[:, 0]
    planar = (radius + np.cos(phase) @ w + 1j * (np.sin(phase) @ v)) * np.exp(1j * angle)
    points = np.stack([planar.real, planar.imag, np.cos(phase) @ u], 1)
    distances = np.linalg.norm(points[:, None] - points, axis=-1)
    assert distances == pytest.approx(2 * radius * np.abs(np.sin((angle[:, None] - angle) / 2)))


def plan_for(moment=0.0, torque=0.0, force=0.0, shape=None, analysis="gmnia"):
    structure = cases.tube(Shell(150.0, 20.0, 0.5, FY), "BC1r-BC1r")._replace(imperfection=shape)
    loads = cases.loads()._replace(forces=SectionForces([0.0], force, 0.0, moment, torque))
    return planner.layouts(Stresses(*as_arrays(structure, loads)), analysis)[0].plan


def test_the_planner_takes_the_cheapest_symmetry():
    mode = Shape(np.array([-200.0, 200.0]), np.array([9.0]), np.ones((2, 2, 1)) + 0j, 9)
    assert plan_for(force=1).functions == 1 and plan_for(force=1, torque=50).functions == 2
    assert plan_for(torque=1, shape=mode).sector and not plan_for(1, shape=mode).sector
    assert not plan_for(1, torque=1e-3).twisted and plan_for(1, torque=0.1).twisted
    assert plan_for(1, force=1).retests and not plan_for(150, force=1).retests
    assert not plan_for(1, force=1, analysis="gnia").retests


@pytest.mark.parametrize(("moment", "wind"), [(-1.0, 0.0), (0.0, 1e-5)])
def test_a_long_buckle_has_its_waves_on_the_side_that_the_loads_draw_it_to(moment, wind):
    structure = cases.tube(Shell(60.0, 18.0, 0.0, 1e-3), "BC1r-BC1r")
    forces = SectionForces([0.0], 0.0, 0.0, moment)
    loads = Loads(forces, Pressures([0.0], 1e-4, 0.0, wind, (0.0, 0.5, 0.5)))
    needs = waves.needs_of(Stresses(*as_arrays(structure, loads)))
    assert needs.ends[1] >= needs.ends[0] > 0


def test_a_buckle_that_the_basis_cannot_stretch_in_is_solved_again():
    """Wind on a vacuum. The first level is 4.7 % over the third, which gives this load, though the
    buckle's own shape shows an excess of only 0.3 %."""
    rng = np.random.default_rng(23)
    (found,) = solve_imperfect([random_mix(rng) for _ in range(16)][-1:])
    assert found.result.load_factor == pytest.approx(1.2146, rel=0.01)


def test_a_gauge_reads_twice_the_depth_of_a_wave_as_long_as_itself():
    structure = cases.tube(Shell(500.0, 20.0), "BC1r-BC1r")
    length = np.full(2, np.ptp(structure.elevation))
    gauge = shapes.hoop_gauge(500.0, 1.0, length[0])
    count = np.array([round(2 * np.pi * 500 / gauge)])
    shape = Shape(structure.elevation[[0, -1]], count, np.array([[[1.0], [0.0]]] * 2))
    assert shapes.gauge_reading(shape, structure, length) == pytest.approx(2 / gauge, rel=0.01)
