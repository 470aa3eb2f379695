"""The solver as a JAX function, for use inside a caller's own jit, vmap and grad.

It is a primitive for two reasons. JAX lowers a caller's jit under the caller's precision, and only
a lowering rule can keep the solver in double. And the level that a case needs is known only from
its values, which a primitive gets to see: at once outside a jit, even under grad and vmap, and on a
CPU when the jitted program runs. Only those levels are then compiled, and once for all callers.

A program for another device, or for export, cannot call back, so it holds every level itself.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.extend.core import Primitive
from jax.interpreters import batching, mlir

from solver_jax import analyses
from solver_jax.arrays import choose
from solver_jax.execution import devices
from solver_jax.execution.cases import Host
from solver_jax.execution.refining import Answers, no_answers
from solver_jax.execution.tasks import Kind, Task
from solver_jax.linalg.staging import tracing_for
from solver_jax.mechanics.loads import LOADS
from solver_jax.planning.preparation import control_for, gradient_by_given
from solver_jax.result import Result
from solver_jax.shell import Analysis, LoadName, Shell, check_choices

_RESULTS = len(Result._fields)


class Call(NamedTuple):
    """The primitive's parameter: the task, and what is known of its cases when it is traced."""

    task: Task
    kinds: tuple[int, ...]
    """Each `Kind` that a case is of, or may be."""
    least_radius: float
    """The least r/t if that is known, else 0. A level that cannot reach it is not compiled."""


def solve(shell: Shell, load: LoadName = "bending", analysis: Analysis = "gmnia") -> Result:
    """As `solve_cases`, with a differentiable capacity.

    It computes in double precision whatever the caller's setting, and answers in the caller's.
    """
    check_choices(load, analysis)
    shape = jnp.broadcast_shapes(*map(jnp.shape, shell))
    task = Task(load, analysis)
    radius = 0.0 if _is_traced(shell.r_over_t) else float(np.min(shell.r_over_t))
    # Concrete fields keep their digits even where the caller works in single precision.
    with jax.enable_x64(True):
        fields = jnp.stack([jnp.broadcast_to(jnp.asarray(x, float), shape) for x in shell], -1)
        capacity, rest = _solved(Call(task, _possible_kinds(task, shell), radius), fields)
    codes = (x.astype(int) for x in rest[:-1])
    return Result._make([capacity.astype(float), *codes, rest[-1].astype(float)])


def _possible_kinds(task: Task, shell: Shell) -> tuple[int, ...]:
    """A traced field may have any value, so it is tried at both ends of its range."""
    if task.load not in LOADS:
        return (Kind.QUARTER,)
    ranges = {"stringers": (0, 1), "weld_position": (0, 1), "delta_over_t": (0, 9)}
    ranges |= {"r_over_t": (1, 10**9), "fy_over_E": (0, 1)}
    known = {name: getattr(shell, name) for name in ranges}
    tried = (ranges[name] if _is_traced(x) else _extremes(x) for name, x in known.items())
    grid = dict(zip(ranges, np.meshgrid(*tried), strict=True))
    return tuple(np.unique(task.kinds(Shell(omega=1.0, **grid))).tolist())


def _extremes(values: Any) -> tuple[Any, ...]:
    finite = np.abs(np.nan_to_num(np.asarray(values, float)))
    return finite.min(), finite.max()


Solved = tuple[Array, list[Array]]


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _solved(call: Call, fields: Array) -> Solved:
    with jax.enable_x64(True):
        capacity, *rest = _solver.bind(fields, call=call)[:_RESULTS]
        return capacity, rest


@_solved.defjvp
def _solved_jvp(call: Call, primals: tuple[Array], tangents: tuple[Array]) -> tuple[Solved, Solved]:
    call = call._replace(task=call.task._replace(with_gradient=True))
    with jax.enable_x64(True):
        capacity, *rest, gradient = _solver.bind(*primals, call=call)
        change = jnp.sum(gradient * tangents[0], -1)
        return (capacity, rest), (change, [jnp.zeros_like(x) for x in rest])


def _evaluate(fields: Array, *, call: Call) -> list[Array]:
    answers = Host(devices.find_device(None)).solve(call.task, np.asarray(fields))
    with jax.enable_x64(True):
        return [jnp.asarray(x) for x in _as_floats(answers)]


def _shapes(fields: Any, *, call: Call) -> list[Any]:
    return [*[jax.core.ShapedArray(fields.shape[:-1], fields.dtype)] * _RESULTS, fields]


def _batch(args: tuple[Array], axes: tuple[int], *, call: Call) -> tuple[list[Array], list[int]]:
    with jax.enable_x64(True):
        answers = _solver.bind(jnp.moveaxis(args[0], axes[0], 0), call=call)
    return answers, [0] * len(answers)


def _lower_to_callback(context: Any, fields: Any, *, call: Call) -> Any:
    if context.module_context.lowering_parameters.for_export:
        return _lower_inline(context, fields, call=call)

    def callback(words: np.ndarray) -> Sequence[np.ndarray]:
        given = np.ascontiguousarray(words).view(float)[..., 0]
        answers = Host(devices.find_device("cpu")).solve(call.task, given)
        return [np.array(x)[..., None].view(np.uint32) for x in _as_floats(answers)]

    def calling_back(fields: Array) -> list[Array]:
        # As pairs of words, since a callback's arrays get the precision of the thread that runs it.
        shapes = [jax.core.ShapedArray((*x.shape, 2), np.uint32) for x in context.avals_out]
        words = jax.lax.bitcast_convert_type(fields, np.uint32)
        found = _callback.bind(words, callback=callback, shapes=tuple(shapes))
        return [jax.lax.bitcast_convert_type(x, float) for x in found]

    with jax.enable_x64(True):
        return mlir.lower_fun(calling_back, multiple_results=True)(context, fields)


def _lower_callback(context: Any, words: Any, *, callback: Any, shapes: Any) -> Any:
    """As `jax.pure_callback`, whose copy of the arguments to a device can deadlock on one core."""
    avals = context.avals_in, context.avals_out
    return mlir.emit_python_callback(
        context, callback, None, [words], *avals, has_side_effect=False, returns_token=False
    )[0]


def _lower_inline(context: Any, fields: Any, *, call: Call) -> Any:
    if call.task.load not in LOADS:
        raise NotImplementedError(
            f"load: {call.task.load} is meshed from the values of each case, so it cannot be in a "
            "program for a GPU or for export; call solve outside jit, where grad and vmap work"
        )
    with jax.enable_x64(True), tracing_for(*context.module_context.platforms):
        return mlir.lower_fun(partial(_inline, call), multiple_results=True)(context, fields)


_solver, _callback = Primitive("shell_solver"), Primitive("shell_solver_on_host")
_solver.multiple_results = _callback.multiple_results = True
_solver.def_impl(_evaluate)
_solver.def_abstract_eval(_shapes)
batching.primitive_batchers[_solver] = _batch
mlir.register_lowering(_solver, _lower_inline)
mlir.register_lowering(_solver, _lower_to_callback, platform="cpu", cacheable=False)
_callback.def_abstract_eval(lambda words, *, callback, shapes: shapes)
mlir.register_lowering(_callback, _lower_callback, cacheable=False)


def _inline(call: Call, given: Array) -> list[Array]:
    """Every level in order. On the levels of another kind a case is invalid, and is left out."""
    cases = given.reshape(-1, given.shape[-1])
    kinds, found = call.task.kinds(Shell(*cases.T)), []
    for kind in call.kinds:
        task, own = call.task.of_kind(kind), jnp.where((kinds == kind)[:, None], cases, jnp.nan)
        pull_back = jax.vmap(partial(gradient_by_given, task.analysis, task.stiffened))
        solve_level = partial(_inline_level, task, call.least_radius)
        found.append(task.solve(own, solve_level, pull_back))
    answers = found[0]
    for kind, other in zip(call.kinds[1:], found[1:], strict=True):
        answers = choose(kinds == kind, other, answers)
    return [x.reshape(given.shape[:-1] + x.shape[1:]) for x in _as_floats(answers)]


def _inline_level(
    task: Task, least_radius: float, fields: Array, level: int, wanted: Array, _: Array
) -> Answers | None:
    if task.refinement.reach[level] < least_radius:
        return None
    plan, control = task.plan(level), control_for(task.analysis)

    @jax.vmap
    def solved(fields: Array, wanted: Array) -> Answers:
        own = jax.tree.map(jnp.asarray, control._replace(wanted=wanted))
        result, path = analyses.analyse(plan, fields, own)
        gradient = jnp.zeros_like(fields)
        if task.with_gradient:
            gradient = analyses.capacity_gradient(plan, fields, path)
        return Answers(result, gradient, jnp.asarray(analyses.first_buckling(path), float))

    def skipped(fields: Array, wanted: Array) -> Answers:
        return no_answers(fields, wanted)

    return jax.lax.cond(wanted.any(), solved, skipped, fields, wanted)


def _as_floats(answers: Answers) -> list[Any]:
    return [x.astype(float) for x in (*answers.result, answers.gradient)]


def _is_traced(value: Any) -> bool:
    return isinstance(value, jax.core.Tracer)
