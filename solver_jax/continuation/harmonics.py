"""Stability of a state that is axisymmetric, or that repeats from stringer to stringer.

The buckles of each wave number n are then a small problem of their own. Between N stringers they
are Bloch waves, whose terms have n, n - N, n + N, ... waves, and one sector integrates them.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.arrays import pick
from solver_jax.discretisation import assembly, rigid_rings, supports
from solver_jax.discretisation.circumference import CircumferentialBasis, evaluate
from solver_jax.discretisation.equilibrium import Variation
from solver_jax.discretisation.model import Model
from solver_jax.discretisation.radial_norm import Norm
from solver_jax.linalg.block_tridiagonal import BlockTridiagonal
from solver_jax.linalg.staging import total

# Wave numbers tested: every one up to this, or this many spread up to the highest that can buckle.
COUNT = 36
# The harmonic in which the tube bows as a column.
COLUMN = 1


class Harmonics(NamedTuple):
    """The wave numbers tested, from 1 up, each on the leading axis."""

    waves: Array
    free: Array
    """(COUNT, nodes, n)"""
    slopes: Norm


def tested_waves(model: Model) -> Array:
    index, highest = np.arange(1.0, COUNT + 1), model.loading.scales.waves
    waves = jnp.round(index + jnp.maximum(highest - COUNT, 0.0) * (index / COUNT) ** 3)
    # Any higher one is a term of a lower one's Bloch wave.
    return jnp.minimum(waves, model.basis.waves[1] // 2) if model.plan.sector else waves


def freedoms(model: Model) -> Array:
    plan, kinds = model.plan, np.full(model.plan.functions, supports.WAVE)
    column = np.where(np.arange(len(kinds)) % plan.level.functions, kinds, supports.BEAM)
    first, rest = (supports.freedoms(model.supports, plan, x) for x in (column, kinds))
    return jnp.tile(rest, (COUNT, 1, 1)).at[0].set(first)


def term_waves(model: Model, waves: Array) -> Array:
    """The wave number of each term of a harmonic's series, or with 0 of the model's own."""
    own = model.basis.waves
    if not model.plan.tests_harmonics:
        return own
    index = np.arange(len(own))
    return jnp.where(waves > 0, waves + own[(index + 1) // 2] * (-1) ** index, own)


def bases_of(model: Model, waves: Array) -> list[CircumferentialBasis]:
    """A buckle's energy is the sum of its energies on these bases.

    A harmonic's phase is free, and two that are a quarter of a wave apart give the mean over all.
    In an untwisted, axisymmetric wall cosines and sines never meet, so the one between them does.
    """
    basis, plan = model.basis, model.plan
    if not plan.tests_harmonics:
        return [basis]
    phases = [0, -np.pi / 2] if plan.functions > 1 else [-np.pi / 4]
    terms = basis.series, term_waves(model, waves), basis.angle, plan.twisted
    tables = [evaluate(*terms, phase) / len(phases) ** 0.5 for phase in phases]
    if plan.functions > 1:
        tables = [jnp.where(waves > 0, table, basis.table / 2**0.5) for table in tables]
    return [basis._replace(table=table) for table in tables]


def matrices(model: Model, harmonics: Harmonics, variation: Variation) -> BlockTridiagonal:
    factors = variation.factors

    def matrix(waves: Array, free: Array) -> BlockTridiagonal:
        bases = bases_of(model, waves)
        parts = (assembly.matrix_of(basis, model.meridian, factors, free) for basis in bases)
        return jax.tree.map(lambda *blocks: total(blocks), *parts)

    found = jax.vmap(matrix)(harmonics.waves, harmonics.free)
    if (rings := model.rigid_rings) is None:
        return found
    at_rest = jnp.zeros_like(model.free), None, pick(found, 0), harmonics.free[0]
    column = rigid_rings.stiffness(model.plan, rings, *at_rest, column=True)
    return jax.tree.map(lambda every, own: every.at[0].set(own), found, column)


def energy_of(model: Model, variation: Variation, shape: Array, waves: Array) -> Array:
    """Twice the second-order energy of a buckle."""
    flat = jnp.zeros_like(model.undeformed)
    jets = (assembly.jet_of(x, model.meridian, shape, flat) for x in bases_of(model, waves))
    return total(variation.energy_of(jet) for jet in jets)
