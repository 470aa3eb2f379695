"""The functions round a stiffened wall, and the quadrature that goes with them."""

import jax.numpy as jnp
import numpy as np
import pytest

from solver_jax import Shell
from solver_jax.discretisation import band
from solver_jax.discretisation.assembly import W
from solver_jax.discretisation.circumference import focused_basis, local_waves
from solver_jax.discretisation.levels import STIFFENED
from solver_jax.mechanics.loads import Bending, Compression
from solver_jax.mechanics.stringer_layout import foot_waves

LEVEL = STIFFENED.levels[2]


def narrow_panels(count):
    shell = Shell(358.0, 192.0, stringers=count, spacing=48.0, stringer_width=3.7)
    return Shell(*jnp.array(shell))


@pytest.mark.parametrize("count", [11, 12])
def test_the_quadrature_is_exact_for_products_of_three_functions(x64, count):
    """With a rule that was not, this wall's capacity came out a tenth too high."""
    poles = band.band_poles(narrow_panels(count), Bending(), LEVEL.functions)

    def integrals(points):
        basis = focused_basis(poles, points, jnp.zeros(0))
        values = np.asarray(basis.table[W, 0][:, ::3])
        return np.einsum("t,ti,tj,tk->ijk", basis.weight, values, values, values)

    assert integrals(LEVEL.points) == pytest.approx(integrals(10 * LEVEL.functions), abs=2e-3)


@pytest.mark.parametrize("count", [11, 12])
def test_the_waves_are_shortest_at_the_most_compressed_stringers(x64, count):
    shell = narrow_panels(count)
    poles, pitch = band.band_poles(shell, Bending(), LEVEL.functions), 48 / 358
    lines = (np.arange(4) + (count + 1) % 2 / 2) * pitch
    at_feet, in_panels = local_waves(poles, lines), local_waves(poles, lines + pitch / 2)
    assert np.all(at_feet > 1.5 * in_panels)
    assert np.all((at_feet > 0.8 * foot_waves(shell)) & (at_feet < 1.5 * foot_waves(shell)))


def test_dents_are_smeared_only_far_from_the_compressed_meridian(x64):
    angle = np.array([0.0, 0.7, 1.6, np.pi])
    assert band.smeared_dents(narrow_panels(40), Bending(), angle).tolist() == [0, 0, 1, 1]
    assert not band.smeared_dents(narrow_panels(40), Compression(), angle).any()
