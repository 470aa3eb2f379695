"""Axial compression, where the harmonics decouple."""

import numpy as np
import pytest
from solver_cases import capacity, over_critical, plastic

from solver_jax import Mode, Shell, solve_cases

pytestmark = pytest.mark.xdist_group("axial")


def test_rotter_and_tengs_weld_depression():
    """r/t = 1000 and L = 3 r. The published series agree within 2 % up to δ/t = 1.

    Teng & Rotter (2004) at 0.1, and Rotter & Teng (1989) at the others.
    """
    shell = Shell(1000, 3 * np.sqrt(1000), np.array([0.1, 0.25, 0.5, 1.0]))
    expected = [0.7435, 0.5729, 0.4322, 0.3008]
    assert over_critical(shell, "axial", "gnia") == pytest.approx(expected, rel=0.02)


def test_a_perfect_clamped_wall_buckles_at_its_edge_whatever_its_length():
    """0.925 of the classical load on fine meshes; long elements near the edge give 0.96-0.98."""
    shell = Shell(np.array([300, 1000, 1000]), np.array([100, 95, 490]))
    assert over_critical(shell, "axial", "gna") == pytest.approx([0.925] * 3, rel=0.01)


def test_the_squash_load():
    shell = Shell(np.array([20, 500]), 30)
    assert capacity(shell, "axial", "mna") == pytest.approx(plastic(shell, "axial"), rel=0.005)


def test_the_classical_load():
    shell = Shell(np.array([300, 1000]), 20)
    assert over_critical(shell, "axial", "lba") == pytest.approx([1, 1], rel=0.015)


@pytest.mark.parametrize(("pinned", "effective_length"), [(1.0, 1.0), (0.0, 0.5)])
def test_eulers_column(pinned, effective_length):
    """Shear takes about 0.5 % off a column this slender."""
    r, length = 50.0, 15_000.0
    result = solve_cases(Shell(r, length / np.sqrt(r), pinned=pinned), "axial", "lba")
    assert result.mode == Mode.COLUMN
    euler = np.pi**3 * r**3 / (effective_length * length) ** 2
    assert result.capacity == pytest.approx(euler, rel=0.01)


def test_a_perfect_stocky_tube_that_squashes_is_no_column():
    r, length = np.meshgrid([10.0, 20.0], [0.6, 1.0])
    result = solve_cases(Shell(r, length * r, 0.0, 0.0018, hardening=0.01), "axial")
    assert np.all(result.capacity > 2 * np.pi * r * 0.0018)
    assert np.all(result.mode == Mode.PLASTIC_COLLAPSE)


def test_a_short_pinned_tube_folds_at_its_weld_and_is_no_column():
    found = solve_cases(Shell(99.5, 22.6, 0.25, 355 / 210_000, pinned=1), "axial")
    assert found.mode == Mode.PEAK
