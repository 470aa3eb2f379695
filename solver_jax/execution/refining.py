"""Taking cases up the refinement levels until each is resolved."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import numpy as np
from jax import Array

from solver_jax.arrays import choose, namespace
from solver_jax.planning import resolution
from solver_jax.result import Result


class Answers(NamedTuple):
    result: Result
    gradient: Any
    """(cases, fields) of the capacity; zero if it was not asked for."""
    first_buckling: Any
    """Over the capacity."""


SolveLevel = Callable[[int, Array, Array], Answers | None]
"""From a level, the mask of the cases to solve on it, and the capacities that their results are to
be set beside. None if it has no case."""


def refined(
    answers: Answers, first: Any, top: Any, refine: int, stiffened: bool, solve_level: SolveLevel
) -> Answers:
    """Each level takes the cases that start on it, and those that the level below left unresolved.

    A case whose `first` level is past its `top` one keeps its entry in `answers`. All but `top` may
    be traced.
    """
    xp = namespace(answers, first)
    level = xp.where(first <= top, xp.minimum(first + refine, top), -1)
    for index in range(np.max(top, initial=-1) + 1):
        here = level == index
        coarser = answers.result.capacity * (1.0 if stiffened else np.nan)
        if (found := solve_level(index, here, coarser)) is None:
            continue
        iterations = answers.result.iterations + found.result.iterations
        result = resolution.beside_coarser(found.result, coarser)._replace(
            iterations=iterations, level=level
        )
        answers = choose(here, found._replace(result=result), answers)
        level = level + (here & (level < top) & resolution.needs_retry(result, stiffened))
    return answers._replace(result=resolution.withheld_if_unresolved(answers.result, stiffened))


def is_final(result: Result, level: int, top: int, stiffened: bool) -> bool:
    """Whether this is a capacity that no finer level will replace."""
    retried = level < top and resolution.needs_retry(result, stiffened)
    return bool(np.isfinite(result.capacity) and not retried)


def no_answers(fields: Any, valid: Any = True) -> Answers:
    """Those of (cases, fields) that no level has taken. NumPy's arrays can be filled in."""
    xp = namespace(fields, valid)
    unsolved = resolution.unsolved(xp.broadcast_to(valid, len(fields)))
    return jax.tree.map(xp.array, Answers(unsolved, xp.zeros_like(fields), xp.ones(len(fields))))
