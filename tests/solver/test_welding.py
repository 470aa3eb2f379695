"""The residual stress and the dents that welding leaves, before any load."""

import numpy as np
import pytest

from solver_jax import Shell
from solver_jax.mechanics import stringer_layout, welding

POINTS, LINES = 4000, 32
SB2 = Shell(133.0, 52.0, fy_over_E=1.0, stringers=3, spacing=38.0, residual_stress=0.35)


def residual_stress(shell, points=POINTS):
    """The angles, the wall's compression there, and the net force at each."""
    lines, counts = stringer_layout.line_angles(shell, LINES)
    angle = np.append((np.arange(points) + 0.5) * np.pi / points, lines)
    weight, counts = (
        np.pad(np.full(points, np.pi / points), (0, LINES)),
        np.pad(counts, (points, 0)),
    )
    wall = np.array(welding.wall_compression(shell, angle, weight, counts))
    return angle, wall, wall * weight * shell.r_over_t - counts * welding.weld_tension(shell)


@pytest.mark.parametrize("count", [1, 2, 7, 10, 20])
@pytest.mark.parametrize("points", [12, POINTS])
def test_the_stress_has_no_force_and_no_moment_however_few_the_points(x64, count, points):
    shell = SB2._replace(r_over_t=300.0, stringers=count, spacing=2 * np.pi * 300 / 20)
    angle, wall, force = residual_stress(shell, points)
    welds = count * shell.spacing * shell.residual_stress / 2
    assert 2 * stringer_layout.line_angles(shell, LINES)[1].sum() == count
    assert abs(force.sum()) < 1e-9 * welds
    assert abs(force @ np.cos(angle)) < 1e-9 * welds
    assert np.abs(wall).max() < 1.3 * shell.residual_stress


def test_sb2_has_about_the_stresses_that_chen_measured(x64):
    """0.35 fy between the stringers and 0.15 fy beside them (his section 3.2.4.2)."""
    angle, wall, _ = residual_stress(SB2)
    pitch = SB2.spacing / SB2.r_over_t
    between, beside = np.interp([pitch / 2, 2 * pitch], angle[:POINTS], wall[:POINTS])
    assert between == pytest.approx(0.35, abs=0.005)
    assert beside == pytest.approx(0.15, abs=0.03)


def test_stringers_all_round_leave_an_even_stress(x64):
    _, wall, _ = residual_stress(SB2._replace(stringers=22, spacing=2 * np.pi * 133 / 22))
    assert wall == pytest.approx(0.35, rel=0.005)


def test_dents_have_the_depth_given_and_leave_the_stringers_straight(x64):
    shell, along = SB2._replace(panel_imperfection=0.8), np.linspace(0, 300, 61)[:, None]
    pitch = shell.spacing / shell.r_over_t
    places = np.array([0, pitch / 2, pitch, pitch + np.pi / 8, pitch + np.pi / 4, np.pi])
    depth = np.abs(welding.dents(shell, along, places, smeared=False)).max(0)
    assert depth == pytest.approx([0, 0.8, 0, 0.8, 0, 0], abs=1e-9)
