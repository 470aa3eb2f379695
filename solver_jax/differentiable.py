"""The solver as a JAX function, for use inside a caller's own jit, vmap and grad."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax import analyses, devices, resolution
from solver_jax.batches import prepare
from solver_jax.equilibrium import choose
from solver_jax.levels import Problem, ladder_for
from solver_jax.result import Result
from solver_jax.shell import Analysis, Load, Shell, check_choices

# Under jit or vmap every level that a case might need is compiled, so the finest are left out.
TRACED_LEVELS = 3


class Task(NamedTuple):
    load: Load
    analysis: Analysis
    kinds: tuple[bool, ...]
    """Whether the cases are stiffened: False, True, or both if they differ or it is not known."""


def solve(shell: Shell, load: Load = "bending", analysis: Analysis = "gmnia") -> Result:
    """As `solve_cases`, with a differentiable capacity and no host callback.

    It computes in double precision whatever the caller's setting, and answers in the caller's.
    """
    check_choices(load, analysis)
    devices.keep_compilations()
    shape = jnp.broadcast_shapes(*map(jnp.shape, shell))
    if isinstance(shell.stringers, jax.core.Tracer):
        kinds = (False, True)
    else:
        kinds = tuple(np.unique(np.asarray(shell.stringers) != 0).tolist())
    # Concrete fields keep their digits even where the caller works in single precision.
    with jax.enable_x64(True):
        fields = jnp.stack([jnp.broadcast_to(jnp.asarray(x, float), shape) for x in shell], -1)
        solver = partial(_solved, Task(load, analysis, kinds))
        for _ in shape:
            solver = jax.vmap(solver)  # type: ignore[assignment]
        capacity, rest = solver(fields)
    status, mode, iterations, level, error = (rest[k] for k in range(5))
    counts = (x.astype(int) for x in (status, mode, iterations, level))
    return Result(capacity.astype(float), *counts, error.astype(float))


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _solved(task: Task, fields: Array) -> tuple[Array, tuple[Array, ...]]:
    with jax.enable_x64(True):
        return _as_floats(_answer(task, fields, with_gradient=False)[0])


@_solved.defjvp
def _solved_jvp(
    task: Task, primals: tuple[Array], tangents: tuple[Array]
) -> tuple[tuple[Array, tuple[Array, ...]], tuple[Array, tuple[Array, ...]]]:
    with jax.enable_x64(True):
        result, gradient = _answer(task, primals[0], with_gradient=True)
        capacity, rest = _as_floats(result)
        change = jnp.sum(gradient * tangents[0])
        return (capacity, rest), (change, tuple(map(jnp.zeros_like, rest)))


def _answer(task: Task, given: Array, with_gradient: bool) -> tuple[Result, Array]:
    """A case is invalid on the ladder of the other kind, and takes no turn there."""
    found = [_climb(task, kind, given, with_gradient) for kind in task.kinds]
    return choose(Shell(*given).stringers == 0, found[0], found[-1])


def _climb(task: Task, stiffened: bool, given: Array, with_gradient: bool) -> tuple[Result, Array]:
    """Up the levels until the case is resolved. The gradient is NaN wherever the capacity is."""
    load, analysis, _ = task
    ladder = ladder_for(load, analysis, surveyed=False, stiffened=stiffened)
    fields, factor, wanted, result = prepare(ladder, load, analysis, given)
    gradient = jnp.zeros_like(fields)
    traced = isinstance(wanted, jax.core.Tracer)
    for index, level in enumerate(ladder.levels[: TRACED_LEVELS if traced else None]):
        here = wanted == index
        if not traced and not here:
            continue
        problem = Problem(load, level, analysis == "lba")
        found, path = analyses.analyse(
            problem, fields, analyses.control_for(analysis, 0, here), None
        )
        retry = here & resolution.needs_retry(found)
        found = found._replace(iterations=found.iterations + result.iterations, level=wanted)
        result, wanted = choose(here, found, result), wanted + retry
        last = index == len(ladder.levels) - 1
        if with_gradient and (traced or last or not retry):
            gradient = jnp.where(here, analyses.capacity_gradient(problem, fields, path), gradient)
    result = resolution.settled(result, jnp)
    if with_gradient:
        _, pull_back = jax.vjp(lambda x: prepare(ladder, load, analysis, x)[:2], given)
        (gradient,) = pull_back((gradient * factor, result.capacity))
        gradient += 0 * result.capacity
    return result._replace(capacity=result.capacity * factor), gradient


def _as_floats(result: Result) -> tuple[Array, tuple[Array, ...]]:
    return result.capacity, tuple(x.astype(float) for x in result[1:])
