"""The solver under a caller's own jit, vmap or grad."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

import solver_jax
from cylcap.solving import depth_search
from cylcap.solving.member import shell_groups, weld_is_searched
from cylcap.solving.solution import Solution, solution_of
from surrogate.arrays import Number, is_traced, namespace, possibly
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.groups import Groups


class _Solves(NamedTuple):
    """Each case's solves so far, on the last axis."""

    depths: Number
    capacities: Number


def solve_traced(cylinder: Cylinder, analysis: Any) -> Solution:
    """The search for a class's weakest weld needs no gradient. One more solve at that depth does.

    At the bottom of a valley the capacity does not vary with the depth, so holding the depth
    leaves the gradient exact. Where the class's limit governs, the depth moves with it.
    """
    load: Any = cylinder.load
    groups, tolerance = shell_groups(cylinder, analysis), weld_is_searched(cylinder, analysis)
    if possibly(tolerance):
        held = {name: _without_gradient(value) for name, value in groups.items()}
        unusual = not cylinder.loading.meridional
        planned = depth_search.first_depths(held, tolerance, unusual, namespace(*held.values()))
        if is_traced(planned) or not np.isnan(planned[..., 1:]).all():
            planned = jnp.broadcast_to(planned, (*cylinder.shape, depth_search.FIRST_SOLVES))
            shallower, depth = _weakest_depth(held, load, analysis, planned)
            groups["delta_over_t"] = jnp.where(shallower, depth, groups["delta_over_t"])
    result = solver_jax.solve(solver_jax.Shell(**groups), load, analysis)
    return solution_of(cylinder, analysis, result._asdict() | {"depth": groups["delta_over_t"]})


def _weakest_depth(groups: Groups, load: Any, analysis: Any, planned: Number) -> tuple[Any, Number]:
    """Whether a weld under the limit governs, and its depth."""

    def solve_next(index: Any, solves: _Solves) -> _Solves:
        depth = _depth_to_solve(solves, index)
        if not is_traced(depth) and np.isnan(depth).all():
            return solves
        # The solver spends nothing on a case whose depth is NaN.
        shell = solver_jax.Shell(**{**groups, "delta_over_t": depth})
        found = solver_jax.solve(shell, load, analysis)
        return _recorded(solves, index, depth, found.capacity, found.status)

    solves = _started(planned)
    # Under jit even a constant is traced, and a loop then holds the solver once and not each time.
    if is_traced(jnp.zeros(()) + 0):
        return _governing(jax.lax.fori_loop(0, depth_search.MOST_SOLVES, solve_next, solves))
    for index in range(depth_search.MOST_SOLVES):
        solves = solve_next(index, solves)
    return _governing(solves)


# These steps are compiled, since outside a caller's jit each operation would be compiled alone.
@jax.jit
def _started(planned: Number) -> _Solves:
    """A case that plans only its limit has nothing to search."""
    blank = jnp.full((*planned.shape[:-1], depth_search.MOST_SOLVES), jnp.nan, float)
    alone = jnp.isnan(planned[..., 1:]).all(-1, keepdims=True)
    return _Solves(
        blank.at[..., : planned.shape[-1]].set(jnp.where(alone, jnp.nan, planned)), blank
    )


@jax.jit
def _depth_to_solve(solves: _Solves, index: Any) -> Number:
    halving = depth_search.next_depth(*solves, jnp)
    return jnp.where(index < depth_search.FIRST_SOLVES, solves.depths[..., index], halving)


@jax.jit
def _recorded(solves: _Solves, index: Any, depth: Number, capacity: Number, status: Any) -> _Solves:
    found = depth, depth_search.comparable(capacity, status, jnp)
    return _Solves(*(old.at[..., index].set(new) for old, new in zip(solves, found, strict=True)))


@jax.jit
def _governing(solves: _Solves) -> tuple[Any, Number]:
    index = depth_search.governing_solve(solves.capacities, jnp)
    return index > 0, jnp.take_along_axis(solves.depths, index[..., None], -1)[..., 0]


def _without_gradient(value: Number) -> Number:
    return jax.lax.stop_gradient(value) if is_traced(value) else value
