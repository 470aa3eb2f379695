"""The hand-written derivatives of the energy, against automatic ones."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from solver_jax import Shell
from solver_jax.analyses import model_of
from solver_jax.discretisation import equilibrium
from solver_jax.discretisation.equilibrium import Point
from solver_jax.discretisation.plan import Level, Plan
from solver_jax.linalg import block_tridiagonal
from solver_jax.linalg.staging import tracing_for
from solver_jax.mechanics.loads import Bending

pytestmark = pytest.mark.xdist_group("tangent")

# Every feature at once: a weld, a step, an end force, and welded, cold-formed stringers.
SHELL = Shell(
    *(40.0, 12.0, 0.5, 0.002, 0.01, 0.3, 2e-4, 0.0, 0.3, 0.4, 1.4),
    *(3.0, 15.0, 6.0, 3.0, 0.5, 0.0015, 1.0, 0.3, 0.4, 1e-3, 0.2),
)
PLAN = Plan(Bending(), Level(5, 8, 3, 3, lines=2))


def both_ways(fields, noise):
    model = model_of(PLAN, fields)
    point = Point(model.initial + 0.01 * noise[0] * model.free, jnp.array(1.1))
    direction, history = (
        Point(noise[1] * model.free, jnp.array(0.7)),
        model.section.virgin_history(),
    )

    def energy_and_gradient(point):
        gradient, state = equilibrium.gradient(model, point, history)
        return equilibrium.energy(model, point, history, state), gradient

    automatic = jax.jvp(energy_and_gradient, (point,), (direction,))[1]
    ((residual, load), matrix, (coupling, direct)), state = equilibrium.linearise(
        model, point, history
    )
    move, parameter = direction
    by_hand = (
        jnp.sum(residual * move) + load * parameter,
        block_tridiagonal.multiply(matrix, move) + coupling * parameter,
        jnp.sum(coupling * move) + direct * parameter,
    )
    wall, fibres = state
    flows, steep = fibres.flow > 0, fibres.modulus > 0.1
    yielding = [jnp.mean(x) for x in (wall.multiplier > 0, flows & steep, flows & ~steep)]
    return (automatic[0], *automatic[1]), by_hand, yielding


@pytest.fixture(scope="module", params=["cpu", "cuda"])
def compiled(request):
    """A CPU can run the code that is traced for a GPU, which assembles the matrix otherwise."""

    def traced(*arguments):
        with tracing_for(request.param):
            return both_ways(*arguments)

    return jax.jit(traced)


@pytest.mark.parametrize("seed", range(3))
def test_residual_and_tangent_in_a_partly_plastic_state(x64, compiled, seed):
    noise = np.random.default_rng(seed).normal(size=(2, 4, 30))
    automatic, by_hand, yielding = compiled(np.array(SHELL), noise)
    assert all(0.02 < share < 0.999 for share in yielding)
    for exact, ours in zip(automatic, by_hand, strict=True):
        assert np.linalg.norm(ours - exact) < 1e-6 * np.linalg.norm(exact)


@pytest.fixture(params=["cpu", "cuda"])
def for_either(request):
    with tracing_for(request.param):
        yield


@pytest.mark.parametrize("size", [6, 12, 282])
def test_the_block_factorisation(x64, for_either, size):
    rng, nodes = np.random.default_rng(size), 5
    diagonal, upper = rng.normal(size=(2, nodes, size, size))
    upper[-1] = 0
    matrix = block_tridiagonal.BlockTridiagonal(
        diagonal @ diagonal.mT + 3 * size * np.eye(size), upper
    )
    x = rng.normal(size=(nodes, size))
    factor = block_tridiagonal.factorise(matrix)
    assert block_tridiagonal.is_positive_definite(factor)
    assert np.asarray(
        block_tridiagonal.solve(factor, block_tridiagonal.multiply(matrix, x))
    ) == pytest.approx(x)
    matrix.diagonal[1, 2, 2] = -1
    assert not block_tridiagonal.is_positive_definite(block_tridiagonal.factorise(matrix))
