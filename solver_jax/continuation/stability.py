"""How far a state is from buckling, and in what shape: its lowest buckling eigenvalue."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax.continuation import harmonics
from solver_jax.continuation.corrector import Newton
from solver_jax.continuation.norms import Norms
from solver_jax.continuation.path import Buckle
from solver_jax.continuation.settings import STABILITY
from solver_jax.discretisation import equilibrium
from solver_jax.discretisation.equilibrium import Point
from solver_jax.discretisation.model import Model
from solver_jax.discretisation.radial_norm import Norm, noise
from solver_jax.linalg import block_tridiagonal
from solver_jax.linalg.block_tridiagonal import BlockTridiagonal, Factor
from solver_jax.mechanics.section import History

# The next vector, the basis so far, and its images under the norm.
_Krylov = tuple[Array, Array, Array]


class Eigenpair(NamedTuple):
    value: Array
    shape: Array
    """The buckling mode, of unit norm."""


class Stability(NamedTuple):
    eigenvalue: Array
    """NaN if the state is unstable."""
    bound: Array
    """An upper bound on it, from the last shapes, that holds where the state is unstable too."""
    shapes: Array
    """(1 + harmonics, nodes, n) the lowest mode of the model and of each harmonic."""
    buckle: Buckle


def lowest_eigenpair(stiffness: Factor, slopes: Norm, guess: Array) -> Eigenpair:
    """The further compression that would buckle the wall, by Lanczos iteration.

    The stiffness's own lowest eigenvalue would not do: in a long tube it belongs to ovalisation and
    in a yielding one to plastic flow, and either hides the buckle that is coming.
    """

    def extend(carry: _Krylov, k: Array) -> tuple[_Krylov, tuple[Array, Array]]:
        vector, basis, images = carry
        image = slopes.apply(vector).ravel()
        norm = jnp.sqrt(image @ vector.ravel())
        basis, images = basis.at[k].set(vector.ravel() / norm), images.at[k].set(image / norm)
        response = block_tridiagonal.solve(stiffness, images[k].reshape(guess.shape)).ravel()
        projection = images @ response
        following = (response - projection @ basis).reshape(guess.shape)
        return (following, basis, images), (projection, response)

    steps = STABILITY.lanczos_steps
    empty = jnp.zeros((steps, guess.size))
    projections, responses = jax.lax.scan(extend, (guess, empty, empty), jnp.arange(steps))[1]
    values, vectors = jnp.linalg.eigh(projections, symmetrize_input=False)
    # The sign steers the next search, and so the steps. Each device's library has its own, so
    # this takes LAPACK's usual one.
    weights = vectors[:, -1] * jnp.where(vectors[0, -1] > 0, -1.0, 1.0)
    # The responses hold one more step of inverse iteration than the basis does, and every field.
    shape = (weights @ responses).reshape(guess.shape)
    return Eigenpair(1 / values[-1], slopes.normalised(shape))


def no_shapes(model: Model, norms: Norms) -> Array:
    """`Stability.shapes` before any have been found."""
    tests = harmonics.COUNT if norms.harmonics else model.plan.retests
    return jnp.zeros((1 + tests, *model.free.shape))


def stability_of(
    model: Model,
    norms: Norms,
    newton: Newton,
    at: Point,
    history: History,
    shapes: Array,
    hint: Array,
) -> Stability:
    """Tests the state that `newton` factorised, and every harmonic that the plan asks for.

    `shapes` were the lowest modes at the last step, and `hint` is a guess at the model's next.
    """

    def search(
        matrix: BlockTridiagonal, factor: Factor, slopes: Norm, last: Array, hint: Array
    ) -> tuple[Eigenpair, Array]:
        mixed = noise(slopes)
        guess = last + STABILITY.fresh_share * (mixed + slopes.normalised(hint + 1e-30 * mixed))
        bound = jnp.sum(last * block_tridiagonal.multiply(matrix, last))
        return lowest_eigenpair(factor, slopes, guess), bound

    own = search(newton.matrix, newton.tangent.factor, norms.slopes, shapes[0], hint)
    found = jax.tree.map(lambda x: x[None], own)
    waves = jnp.zeros(1)
    if norms.harmonics:
        variation = equilibrium.buckling_variation(model, at, history)
        matrices = harmonics.matrices(model, norms.harmonics, variation)
        factors = jax.vmap(block_tridiagonal.factorise)(matrices)
        others = jax.vmap(search)(matrices, factors, norms.harmonics.slopes, shapes[1:], shapes[1:])
        found = jax.tree.map(lambda *parts: jnp.concatenate(parts), found, others)
        waves = jnp.concatenate([waves, norms.harmonics.waves])
    elif model.plan.retests:
        # The moduli pass from flow theory's to deformation theory's as the stress becomes uniform,
        # so that the capacity runs on into that of an axisymmetric path.
        softer = equilibrium.buckling_variation(model, at, history).factors
        share = model.loading.scales.uniform_share
        matrix = jax.tree.map(
            lambda flow, deformation: flow + share * (deformation - flow),
            newton.matrix,
            equilibrium.matrix_of(model, softer, at.displacement),
        )
        other = search(matrix, block_tridiagonal.factorise(matrix), norms.slopes, shapes[1], hint)
        found, waves = jax.tree.map(lambda a, b: jnp.stack([a, b]), own, other), jnp.zeros(2)
    pairs, bounds = found
    lowest = jnp.argmin(pairs.value)
    buckle = Buckle(pairs.shape[lowest], waves[lowest])
    return Stability(jnp.min(pairs.value), jnp.min(bounds), pairs.shape, buckle)
