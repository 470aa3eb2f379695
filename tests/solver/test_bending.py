"""The path follower in bending, against independent results and the traps of its own trade."""

import numpy as np
import pytest
from solver_cases import capacity, critical, over_critical, plastic, tube

import cylcap
from cylcap.design_rules.wang_fit import wang_parameters
from cylcap.solving import solve_with_trace
from solver_jax import Mode, Shell, Status, solve_cases, trace
from solver_jax.analyses import analyse
from solver_jax.execution import programs
from solver_jax.execution.cases import stacked
from solver_jax.execution.devices import find_device, running_on
from solver_jax.execution.tasks import Task
from solver_jax.planning.preparation import control_for

# One process compiles the bending levels.
pytestmark = pytest.mark.xdist_group("bending")


@pytest.mark.parametrize(
    ("shell", "analysis", "expected"),
    [
        (tube(100, 0.5, 0.5), "gmnia", 0.30053),
        (tube(100, 0.5, 0.5), "gnia", 0.46183),
        (tube(50, 3, 0.25), "gmnia", 0.18446),
        (tube(200, 2, 1), "gmnia", 0.28487),
        (tube(100, 7, 0.1), "gnia", 0.46448),
        (tube(20, 1, 0.1), "gmnia", 0.09197),
    ],
)
def test_solid_element_results(shell, analysis, expected):
    """CalculiX 2.20 with C3D20R bricks, bracketed to 0.2 % on a mesh good to about 0.5 %."""
    assert over_critical(shell, analysis=analysis) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("shell", "expected"),
    [
        # A stable post-buckled branch lies just ahead, and goes on to 0.63 and to 0.85.
        (tube(910, 0.043, 2.0, 513), 0.32),
        (tube(935, 0.011, 0.735, 207), 0.45),
        # The wall buckles with hardly a peak, and the path then goes on to 0.51.
        (tube(302, 0.53, 3.0, 977), 0.298),
    ],
)
def test_the_first_failure_is_not_stepped_over(shell, expected):
    assert over_critical(shell) == pytest.approx(expected, rel=0.02)


def test_a_short_plastic_step_is_not_taken_for_a_kink():
    """Nearly perfect, yielding walls: the capacity must be smooth along any input."""
    shell = Shell(np.linspace(82, 100, 13), 78.0, 0.0104, 0.0013, 0.011)
    share = capacity(shell) / plastic(shell, "bending")
    assert np.abs(np.diff(share, 2)).max() < 0.015


def test_a_long_elastic_tube_fails_near_braziers_moment():
    assert 0.50 < over_critical(tube(100, 10, 0.001), analysis="gnia") < 0.53


def test_a_nearly_perfect_wall_buckles_at_its_edge():
    """Elements crowded at the weld alone give 0.99; the 28-element level gives 0.952."""
    assert over_critical(Shell(1000, 95, 0.001), analysis="gnia") == pytest.approx(0.952, rel=0.015)


def test_combined_load():
    """kN·m, from benchmarks/verification/calculix.json."""
    cylinder = cylcap.Cylinder(
        radius=500, thickness=5, length=3000, fy=355, imperfection=2, axial_force=1500
    )
    assert cylcap.solve(cylinder).capacity == pytest.approx(859.5, rel=0.02)


def test_a_stepped_pinned_wall_with_a_pair_of_welds():
    """CalculiX's quarter model gives 1433.9 kN·m. The full length has a weaker mode too."""
    fields = {"ends": "pinned", "weld_position": 150, "end_length": 200, "end_thickness": 7}
    tube = cylcap.Cylinder(radius=500, thickness=5, length=1200, fy=355, imperfection=2, **fields)
    device, plan = find_device("cpu"), Task("bending", "gmnia").plan(2)
    inputs = stacked(Shell(**tube.groups())), control_for("gmnia"), None
    with running_on(device):
        quarter = float(programs.run(device, analyse, (plan,), *inputs)[0].capacity)
    assert quarter * tube.capacity_scale == pytest.approx(1433.9, rel=0.02)
    assert 0.9 * 1433.9 < cylcap.solve(tube).capacity < 0.97 * 1433.9


def test_a_pair_of_welds_buckles_in_opposite_senses():
    """Over the full length CalculiX bifurcates from 77,000 to 77,600 kN·m; a quarter has 91,480."""
    steel = {"fy": 460, "E": 210_000, "imperfection": 10, "weld_position": 1118}
    tube = cylcap.Cylinder(radius=5000, thickness=10, length=4472, **steel)
    solution, found = solve_with_trace(tube, "gmnia")
    assert solution.capacity == pytest.approx(77_300, rel=0.01) and solution.warnings == []
    assert found.buckle[::-1] == pytest.approx(-found.buckle, abs=0.02)


def test_the_full_length_with_one_weld_is_the_quarter():
    shell = Shell(200, 40, 0.5, axial_stress=3e-4, weld_position=np.array([0, 1e-6]))
    quarter, whole = solve_cases(shell).capacity
    assert whole == pytest.approx(quarter, rel=0.002)


def test_one_bad_case_does_not_sink_a_batch():
    stress = np.array([0, 0, 0, 0.004])
    result = solve_cases(Shell(np.array([50, np.nan, 1e5, 50]), 20, 0.3, axial_stress=stress))
    assert result.status.tolist() == [
        Status.CONVERGED,
        Status.INVALID_INPUT,
        Status.UNRESOLVED,
        Status.AXIAL_FORCE_TOO_HIGH,
    ]
    assert np.isfinite(result.capacity).tolist() == [True, False, False, False]
    assert result.mode[1:].tolist() == [Mode.NONE] * 3


def test_the_trace_starts_as_a_beam_and_ends_at_the_capacity():
    shell = Shell(50.0, 100.0, 0.05)
    path = trace(shell)
    stiffness = np.pi * 50**3 / (100 * np.sqrt(50) / 2)
    assert path.load[1] / path.deformation[1] == pytest.approx(stiffness, rel=0.01)
    assert path.load[-1] == pytest.approx(path.result.capacity, rel=1e-3)
    assert path.load[-1] < critical(shell, "bending")
    assert np.abs(path.buckle).max() == pytest.approx(1)


@pytest.mark.parametrize("r_over_t", [10, 100, 700])
def test_the_plastic_moment(r_over_t):
    shell = tube(r_over_t, 0.5 if r_over_t > 10 else 2, 0)
    assert capacity(shell, analysis="mna") == pytest.approx(plastic(shell, "bending"), rel=0.005)


@pytest.mark.parametrize("depth", [0.5, 1, 2])
def test_the_imperfect_plastic_moment_follows_wangs_kappa(depth):
    """Wang et al. (2020), Eq. 6-8, which fit their own results to a few per cent."""
    shell = tube(100, 0.5, depth)
    kappa = capacity(shell, analysis="mnia") / plastic(shell, "bending")
    assert kappa == pytest.approx(wang_parameters(100.0, 0.5, depth)["kappa"], rel=0.025)


def test_a_stocky_wall_may_fold_on_one_side_of_its_weld():
    shell, device = Shell(25.0, 30.0, 0.2), find_device("cpu")
    inputs, plan = (stacked(shell), control_for("gmnia"), None), Task("bending", "gmnia").plan(0)
    with running_on(device):
        quarter = programs.run(device, analyse, (plan,), *inputs)[0].capacity
    assert 0.96 < capacity(shell) / float(quarter) < 0.98
