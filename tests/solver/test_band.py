"""The functions round a stiffened wall, and the quadrature that goes with them."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from solver_jax import Shell
from solver_jax.discretisation import band
from solver_jax.discretisation.assembly import W
from solver_jax.discretisation.circumference import focused_basis, local_waves
from solver_jax.mechanics.loads import Bending, Compression
from solver_jax.mechanics.stringer_layout import foot_waves
from solver_jax.planning.levels import STIFFENED, first_level

LEVEL = STIFFENED.levels[2]
INEXACT = pytest.mark.xfail(
    strict=True,
    raises=AssertionError,
    reason="the band's quadrature is out by up to 0.009 on integrals that reach 8",
)


def narrow_panels(count):
    shell = Shell(358.0, 192.0, stringers=count, spacing=48.0, stringer_width=3.7)
    return Shell(*jnp.array(shell))


@pytest.mark.parametrize("count", [11, 12])
@pytest.mark.parametrize("tolerance", [0.02, pytest.param(2e-3, marks=INEXACT)])
def test_the_quadrature_is_exact_for_products_of_three_functions(x64, count, tolerance):
    """With a rule that was not, this wall's capacity came out a tenth too high."""
    poles = band.band_poles(narrow_panels(count), Bending(), LEVEL.functions)

    def integrals(points):
        basis = focused_basis(poles, points, jnp.zeros(0))
        values = np.asarray(basis.table[W, 0][:, ::3])
        return np.einsum("t,ti,tj,tk->ijk", basis.weight, values, values, values)

    assert np.abs(integrals(LEVEL.points) - integrals(10 * LEVEL.functions)).max() < tolerance


@pytest.mark.parametrize("count", [11, 12])
def test_the_waves_are_shortest_at_the_most_compressed_stringers(x64, count):
    shell = narrow_panels(count)
    poles, pitch = band.band_poles(shell, Bending(), LEVEL.functions), 48 / 358
    lines = (np.arange(4) + (count + 1) % 2 / 2) * pitch
    at_feet, in_panels = local_waves(poles, lines), local_waves(poles, lines + pitch / 2)
    assert np.all(at_feet > 1.5 * in_panels)
    assert np.all((at_feet > 0.8 * foot_waves(shell)) & (at_feet < 1.5 * foot_waves(shell)))


def test_in_a_derivative_every_pair_of_poles_moves_with_the_stringers(x64):
    shell = narrow_panels(12)

    def angles(spacing):
        poles = band.band_poles(shell._replace(spacing=spacing), Bending(), LEVEL.functions)
        return jnp.angle(poles.paired)

    angle, by_log_spacing = jax.jvp(angles, (shell.spacing,), (shell.spacing,))
    assert np.asarray(by_log_spacing) == pytest.approx(np.asarray(angle))


def test_many_close_stringers_on_a_thin_wall_start_on_a_fine_level():
    """On the level below, this one's capacity is 4.5 % too high."""
    shell = Shell(391.0, 182.0, 0.42, stringers=23.0, spacing=37.0, stringer_width=4.6)
    assert first_level(STIFFENED, Shell(*np.array(shell)), Bending()) == 3


def test_on_the_finest_level_the_feet_give_way_to_the_band():
    shell = Shell(1000.0, 50.0, stringers=24.0, spacing=60.0, stringer_width=5.0)
    assert first_level(STIFFENED, Shell(*np.array(shell)), Bending()) == len(STIFFENED.levels) - 1


def test_dents_are_smeared_only_far_from_the_compressed_meridian(x64):
    angle = np.array([0.0, 0.7, 1.6, np.pi])
    assert band.smeared_dents(narrow_panels(40), Bending(), angle).tolist() == [0, 0, 1, 1]
    assert not band.smeared_dents(narrow_panels(40), Compression(), angle).any()
