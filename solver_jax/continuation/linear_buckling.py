"""Linear bifurcation analysis: the least multiple of the linear stresses that is unstable."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax.continuation import harmonics
from solver_jax.continuation.norms import Setup
from solver_jax.continuation.path import Buckle, CriticalPoint, Path, Phase, empty_record, no_dip
from solver_jax.continuation.stability import lowest_eigenpair
from solver_jax.discretisation import equilibrium
from solver_jax.discretisation.equilibrium import Point, Variation
from solver_jax.discretisation.model import Model
from solver_jax.discretisation.radial_norm import noise
from solver_jax.linalg import block_tridiagonal
from solver_jax.linalg.block_tridiagonal import BlockTridiagonal
from solver_jax.linalg.staging import dot, row
from solver_jax.result import Mode, Status

# The search spans these load parameters; 1 is the classical stress. Columns are at the low end.
_PARAMETER_RANGE = (1e-6, 1e3)
# Leaves a bracket of 2e-5, close enough to singular for two inverse iterations to give the mode.
_BISECTIONS = 20


class Linear(NamedTuple):
    """The linear response to the held loads (row 0) and to a unit load parameter (row 1)."""

    displacement: Array
    load: Array


class State(NamedTuple):
    """Every case takes the same work, so the analysis is a phase that ends where it starts."""

    path: Path
    running: Array


def start(setup: Setup, _: None = None) -> State:
    return State(bifurcation(setup, _response(setup.model)), jnp.array(False))


PHASES = (Phase(start, lambda _, state: state, lambda _, state: state.path),)


def bifurcation(setup: Setup, linear: Linear) -> Path:
    """Bisects on whether Cholesky's factorisation exists, which no cluster of modes can fool."""
    model, norms, control = setup
    waves = norms.harmonics.waves if norms.harmonics else jnp.zeros(1)
    slopes = (
        norms.harmonics.slopes if norms.harmonics else jax.tree.map(lambda x: x[None], norms.slopes)
    )

    def matrices(parameter: Array) -> BlockTridiagonal:
        variation = _variation(model, linear, parameter)
        if norms.harmonics:
            return harmonics.matrices(model, norms.harmonics, variation)
        matrix = equilibrium.matrix_of(model, variation.factors, model.initial)
        return jax.tree.map(lambda x: x[None], matrix)

    ends = jax.lax.map(matrices, jnp.arange(2.0))

    def factorised(parameter: Array) -> block_tridiagonal.Factor:
        return jax.vmap(block_tridiagonal.factorise)(
            jax.tree.map(lambda k: k[0] + parameter * (k[1] - k[0]), ends)
        )

    def bisect(_: int, bracket: tuple[Array, Array]) -> tuple[Array, Array]:
        middle = jnp.sqrt(bracket[0] * bracket[1])
        stable = jnp.all(jax.vmap(block_tridiagonal.is_positive_definite)(factorised(middle)))
        return jnp.where(stable, middle, bracket[0]), jnp.where(stable, bracket[1], middle)

    low, high = map(jnp.asarray, _PARAMETER_RANGE)
    bisections = jnp.where(control.wanted, _BISECTIONS, 0)
    parameter, above = jax.lax.fori_loop(0, bisections, bisect, (low, high))
    modes = jax.vmap(lambda factor, norm: lowest_eigenpair(factor, norm, noise(norm)))(
        factorised(parameter), slopes
    )
    lowest = jnp.argmin(modes.value)
    buckle = Buckle(modes.shape[lowest], waves[lowest])

    record = empty_record(model)
    for at in (0 * parameter, parameter):
        point = Point(model.initial + linear.displacement[0] + at * linear.displacement[1], at)
        record = record.appended(
            jnp.array(True), point, point, linear.load[0] + at * linear.load[1]
        )
    overloaded = (parameter == low) & (model.loading.preload != 0)
    found = (parameter > low) & (above < high)
    status = jnp.select(
        [found, overloaded], [Status.CONVERGED, Status.AXIAL_FORCE_TOO_HIGH], Status.NOT_CONVERGED
    )
    mode = jnp.asarray(Mode.BIFURCATION, int)
    load = linear.load[0] + jnp.sqrt(parameter * above) * linear.load[1]
    return Path(
        record,
        CriticalPoint(load, status, mode, record.count - 1, buckle, found, no_dip()),
        bisections,
    )


def load_gradient(model: Model, path: Path) -> Model:
    """The Rayleigh quotient is stationary in the mode, so the mode is held fixed. That also keeps
    the derivative finite where several modes share the eigenvalue."""
    buckle = path.critical.buckle

    def rayleigh_load(model: Model) -> Array:
        linear = _response(model)
        start, end = jax.lax.map(
            lambda at: harmonics.energy_of(model, _variation(model, linear, at), *buckle),
            jnp.arange(2.0),
        )
        return linear.load[0] + start / (start - end) * linear.load[1]

    return jax.grad(rayleigh_load)(model)


def _response(model: Model) -> Linear:
    """The linear elastic displacements, differentiable by the model."""
    rest, history = Point(model.initial, jnp.zeros(())), model.section.virgin_history()
    frozen = jax.lax.stop_gradient(model)
    system, _ = equilibrium.linearise(frozen, rest, history)
    factor = block_tridiagonal.factorise(system.matrix)

    def solved(right_side: Array, parameter: Array) -> tuple[Array, Array]:
        displacement = -block_tridiagonal.solve(factor, right_side)
        # A further correction, zero in value, carries the derivative by the model.
        value, change = jax.jvp(
            lambda point: equilibrium.gradient(model, point, history)[0],
            (rest,),
            (Point(displacement, parameter),),
        )
        residual, load = jax.tree.map(lambda a, b: (1 - parameter) * a + b, value, change)
        step = -block_tridiagonal.solve(factor, residual)
        by_state = equilibrium.load_by_displacement(model, system)
        return displacement + step, load + jnp.sum(by_state * step)

    right_sides = jnp.stack([system.gradient.residual, system.by_parameter.residual])
    return Linear(*jax.lax.map(lambda row: solved(*row), (right_sides, jnp.arange(2.0))))


def _variation(model: Model, linear: Linear, parameter: Array) -> Variation:
    """The second variation of the undeformed shell, carrying the linear stresses."""
    shape, change = jax.jvp(
        lambda point: equilibrium.deformation(model, point),
        (Point(model.initial, jnp.zeros(())),),
        (Point(linear.displacement[0] + parameter * linear.displacement[1], parameter),),
    )
    unstressed = model.section.return_map(shape.strain, model.section.virgin_history())
    stiffness = model.section.stiffness(unstressed)
    # The classical analysis counts the membrane forces alone.
    forces = tuple(dot(row(stiffness, i), change.strain) * (i < 3) for i in range(6))
    return equilibrium.variation_of(
        model, Point(model.initial, parameter), shape, forces, stiffness
    )
