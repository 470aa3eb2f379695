"""The cylinders that are solved as structures: under a pressure or a torque, with rings, an
opening or an imperfection other than the weld, or with stringers all round in compression."""

from typing import Any, get_args

import jax
import numpy as np

from solver_jax import shapes
from solver_jax.arrays import put
from solver_jax.execution.forms import Form, Imperfection, weakest_on
from solver_jax.execution.refining import Answers, no_answers
from solver_jax.execution.runner import Runner
from solver_jax.execution.tasks import Task
from solver_jax.mechanics.loads import LOADS
from solver_jax.planning.cylinders import repeats_all_round, under_unit_load
from solver_jax.planning.preparation import screened
from solver_jax.result import Result
from solver_jax.shell import Shell
from solver_jax.structure import Structure
from solver_jax.tower import TowerResult

# The adapter is all but linear over this relative step.
_STEP = 1e-6
# Counts and choices, by which nothing is differentiated.
_DISCRETE = (
    *("pinned", "stringers", "stringer_side", "imperfection_form"),
    *("rings", "ring_closed", "ring_side"),
)
# Where these are zero, any other value is another kind of section.
_OF_ANOTHER_SECTION = ("stringer_wall", "stringer_flange")
# The gauge is 4 sqrt(r t) long, and reads a weld's whole depth.
_GAUGE = 4.0


def is_required(task: Task, shell: Shell) -> np.ndarray:
    """Whether each case has no model under an imposed deformation."""
    shaped = (shell.imperfection_form != 0) & ("i" in task.analysis)
    return (shell.rings != 0) | (shell.cutout_width != 0) | shaped | (task.load not in LOADS)


def is_quicker(task: Task, shell: Shell) -> np.ndarray:
    buckles = task.load == "axial" and task.analysis not in ("mna", "mnia")
    return repeats_all_round(shell) & buckles & (not task.surveyed)


def solve(runner: Runner, task: Task, given: np.ndarray) -> tuple[Answers, dict[int, TowerResult]]:
    """`given` is (cases, fields). Also returns all that was found for each case that was solved."""
    shells = [Shell(*row) for row in given]
    valid = np.array([screened(x, bool(x.stringers))[1] for x in shells], bool)
    taken = np.flatnonzero(valid & [not x.stringers or repeats_all_round(x) for x in shells])
    cases = [(*under_unit_load(shells[k], task.load), imperfection_of(shells[k])) for k in taken]
    found = weakest_on(runner, cases, task.analysis, task.refine, task.with_gradient)
    answers, kept = no_answers(given, valid), {}
    for position, (own, _, _, structure) in zip(taken.tolist(), found, strict=True):
        parts = own.load_factor, own.status, own.mode, own.iterations, own.level
        put(answers.result, position, Result(*parts, own.resolution_error))
        kept[position] = own
        if own.gradient is not None:
            answers.gradient[position] = _by_fields(shells[position], task, structure, own.gradient)
    return answers, kept


def imperfection_of(shell: Shell) -> Imperfection:
    form = get_args(Form)[round(shell.imperfection_form)]
    if form == "worst":
        return Imperfection(form, gauge=_gauge(shell))
    return Imperfection(form, shell.delta_over_t)


def _gauge(shell: Shell) -> float:
    return abs(shell.delta_over_t) / (_GAUGE * np.sqrt(shell.r_over_t))


def _by_fields(shell: Shell, task: Task, solved: Structure, rates: Any) -> list[float]:
    """From the derivative by the structure, through differences of the adapter.

    An imperfection keeps its shape, and its depth follows the fields as that of a class does.
    """
    shaped = solved.imperfection is not None
    sign = -1.0 if np.any(solved.weld_depth * shell.delta_over_t < 0) else 1.0

    def parts(shell: Shell) -> list[Any]:
        structure = under_unit_load(shell, task.load)[0]
        if not shaped:
            return jax.tree.leaves(structure._replace(weld_depth=sign * structure.weld_depth))
        depth = shell.delta_over_t
        if round(shell.imperfection_form) == get_args(Form).index("worst"):
            length = np.ptp(structure.elevation) / (shell.rings + 1)
            depth = _gauge(shell) * shapes.hoop_gauge(shell.r_over_t, 1.0, length)
        plain = structure._replace(weld_depth=0 * structure.weld_depth)
        logarithm = np.log(abs(depth) + 1e-300)
        return jax.tree.leaves(plain._replace(imperfection=logarithm))

    base, found = parts(shell), []
    for name, value in shell._asdict().items():
        step = _STEP * (abs(value) or 1.0)
        fixed = name in _DISCRETE or (name in _OF_ANOTHER_SECTION and value == 0)
        moved = base if fixed else parts(shell._replace(**{name: value + step}))
        if list(map(np.shape, moved)) != list(map(np.shape, base)):
            moved = base  # The field adds a joint only once it is not zero.
        changes = zip(jax.tree.leaves(rates), moved, base, strict=True)
        found.append(sum(np.sum(rate * (new - old)) for rate, new, old in changes) / step)
    return found
