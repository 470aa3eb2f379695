"""Rates of convergence along the meridian and round the circumference."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from solver_cases import critical

from solver_jax import Shell
from solver_jax.analyses import model_of
from solver_jax.continuation import linear_buckling
from solver_jax.continuation.norms import set_up
from solver_jax.continuation.stability import lowest_eigenpair
from solver_jax.discretisation import circumference, equilibrium
from solver_jax.discretisation.equilibrium import Point
from solver_jax.discretisation.plan import Level, Plan
from solver_jax.discretisation.radial_norm import Norm, noise
from solver_jax.linalg import block_tridiagonal
from solver_jax.mechanics.loads import Bending, Compression
from solver_jax.planning import cylinders
from solver_jax.planning.levels import BENDING
from solver_jax.planning.preparation import control_for

pytestmark = pytest.mark.usefixtures("for_cpu")


def test_the_edge_layer_converges_at_fourth_order_in_the_element_size(x64, monkeypatch):
    """A clamped edge holds back Poisson's expansion, which shortens the tube's effective length.

    The count of elements stays, so that one compilation serves, and the tube's length varies.
    """
    r, nu, elements = 1e4, 0.3, 32
    plan = Plan(Compression(), Level(1, 1, elements, 2), "linear bifurcation")

    def uniform(shell, load, level):
        return np.linspace(0, 1, elements + 1) * shell.omega * np.sqrt(r) / 2

    monkeypatch.setattr(cylinders, "meridian_nodes", uniform)

    @jax.jit
    def length_lost(size):
        tube = model_of(plan, jnp.array(Shell(r, 2 * elements * size)))
        rest = Point(tube.initial, jnp.zeros(()))
        system, _ = equilibrium.linearise(tube, rest, tube.section.virgin_history())
        coupling, direct = system.by_parameter
        slope = direct - jnp.sum(
            coupling * block_tridiagonal.solve(block_tridiagonal.factorise(system.matrix), coupling)
        )
        stiffness = slope * tube.loading.load_scale / tube.strain
        return elements * size * (1 - 2 * np.pi * r / stiffness)

    exact = nu**2 / (3 * (1 - nu**2)) ** 0.25
    errors = np.array([length_lost(size) / exact - 1 for size in (1.0, 0.5, 0.25)])
    assert np.all(errors > 0)
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx([4, 4], abs=0.4)


def test_the_buckling_mode_does_not_take_its_sign_from_the_library(x64, monkeypatch):
    """A GPU's differs from LAPACK's, and the sign decides whether a shallow kink is seen."""
    diagonal = np.diag(np.arange(1.0, 7.0)) * np.arange(1.0, 5.0)[:, None, None]
    factor = block_tridiagonal.factorise(block_tridiagonal.BlockTridiagonal(diagonal, 0 * diagonal))
    norm, eigh = Norm(jnp.eye(8), jnp.ones((8, 1))), jnp.linalg.eigh
    usual = lowest_eigenpair(factor, norm, noise(norm))
    monkeypatch.setattr(jnp.linalg, "eigh", lambda a, **k: (eigh(a, **k)[0], -eigh(a, **k)[1]))
    assert np.array_equal(lowest_eigenpair(factor, norm, noise(norm)).shape, usual.shape)
    assert usual.value == pytest.approx(5, rel=0.1)


def test_the_bending_eigenvalue_converges_geometrically_in_the_functions(x64):
    """The functions are nested, so fixing the last ones gives the smaller bases."""
    shell, level = Shell(300.0, 12.0, fy_over_E=1e3), BENDING.levels[1]

    @jax.jit
    def eigenvalue(count):
        tube = model_of(Plan(Bending(), level, "linear bifurcation"), jnp.array(shell))
        tube = tube._replace(free=tube.free * (np.tile(np.arange(level.functions), 6) < count))
        path = linear_buckling.start(set_up(tube, control_for("lba"))).path
        return path.critical.load * tube.loading.load_scale

    loads = np.array([eigenvalue(count) for count in (4, 7, 10, 14)]) / critical(shell, "bending")
    errors = loads[:-1] - loads[-1]
    assert np.all(errors > 0)
    assert np.all(errors[1:] < errors[:-1] / 2)
    # The stress falls away from the compressed meridian, so a little above the classical moment.
    assert 1.0 < loads[-1] < 1.06


@pytest.mark.parametrize(
    "poles",
    [
        circumference.Poles(np.array([0, 0, 0, *[0.6] * 6]), np.zeros(0, complex)),
        circumference.Poles(np.zeros(3), 0.8 * np.exp(1j * np.array([0.2, 0.6, 1.0]))),
    ],
    ids=["focused", "banded"],
)
def test_the_quadrature_holds_the_functions_orthonormal(x64, poles):
    functions = jax.jit(circumference.focused_basis, static_argnums=1)(poles, 40, np.zeros(0))
    values = functions.table[2, 0]
    gram = values.T @ (functions.weight[:, None] * values)
    assert np.asarray(gram) == pytest.approx(np.diag([np.pi, *[np.pi / 2] * 8]), abs=1e-4)
