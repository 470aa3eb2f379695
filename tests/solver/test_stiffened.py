"""Stringers, on the coarsest stiffened level. docs/stiffeners.md has the published cases."""

import jax.numpy as jnp
import numpy as np
import pytest

import cylcap
from cylcap.solving import solve_with_trace
from solver_jax import Shell, Status, levels, resolution, solve_cases, stringers

pytestmark = pytest.mark.xdist_group("bending")

NARROW_ARC = cylcap.Cylinder(
    **{"radius": 625, "thickness": 5, "length": 2500, "fy": 300, "imperfection": 2},
    **{"stiffeners": 3, "spacing": 180, "stiffener": "hss:50.8x25.4x3.18", "stiffener_fy": 450},
)
SHELL = Shell(**NARROW_ARC.groups())


def test_solid_element_result():
    """2323.6 kN·m, from benchmarks/calculix.json, where the stringers' whole feet are bonded."""
    solution = cylcap.solve(NARROW_ARC.replace(residual_stress=0, panel_imperfection=0))
    assert 0.97 < solution.capacity / 2323.6 < 1.005
    assert solution.failure_mode == "outside_stiffened_arc"


def test_each_effect_of_welding_weakens_and_stringers_strengthen():
    cylinders = NARROW_ARC.replace(
        stiffeners=[3, 3, 3, 0], residual_stress=[0, 0.35, 0.35, 0], panel_imperfection=[0, 0, 4, 0]
    )
    clean, stressed, dented, bare = cylcap.solve(cylinders).capacity
    assert clean > 1.01 * stressed > 1.04 * dented > 1.1 * bare


def test_a_wide_thin_panel_stops_at_the_rotation_limit():
    wide = NARROW_ARC.replace(stiffeners=2, spacing=600, stiffener="hss:50x40x3", fy=460)
    _, path = solve_with_trace(wide, "gmnia")
    moved = np.gradient(path.displacement, path.height, axis=0)
    # The displacement includes the initial dents, whose own slope is at most this.
    assert np.abs(moved).max() < 0.115 + 0.78 * np.pi / (2 * np.sqrt(125))
    assert path.result.capacity == pytest.approx(path.load[-1], rel=0.02)


@pytest.mark.parametrize(
    "change",
    [{"spacing": 0}, {"spacing": 500}, {"stringer_wall": 3}, {"stringers": -2}],
    ids=lambda change: str(change),
)
def test_impossible_stringers_are_invalid(change):
    assert solve_cases(SHELL._replace(**change)).status == Status.INVALID_INPUT


@pytest.mark.parametrize("count", [1, 2, 7, 20])
def test_the_welding_stress_balances_the_tension_at_the_stringers(x64, count):
    shell = SHELL._replace(stringers=count, spacing=2 * np.pi * SHELL.r_over_t / 20)
    angle = (np.arange(4000) + 0.5) * np.pi / 4000
    force = 2 * np.pi * shell.r_over_t * stringers.welding_compression(shell, angle).mean()
    assert force == pytest.approx(count * shell.spacing * 0.35 * shell.fy_over_E, rel=1e-3)
    assert 2 * stringers.line_angles(shell, 12)[1].sum() == count


def test_smeared_stringers_are_refused_if_their_panels_would_buckle(x64):
    shell = Shell(*jnp.array(SHELL._replace(r_over_t=2000.0, stringers=251.0, spacing=50.0)))
    level = levels.STIFFENED.levels[-1]
    assert not resolution.misses_panels(shell, "axial", level, 0.0010)
    assert resolution.misses_panels(shell, "axial", level, 0.0015)


def test_a_slender_bar_earns_a_warning():
    assert NARROW_ARC.warnings == []
    assert "trip" in NARROW_ARC.replace(stiffener="flat:80x3").warnings[0]
