"""What is asked of many cylinders under an imposed deformation, concrete or traced."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any, NamedTuple

from jax import Array

from solver_jax.arrays import namespace
from solver_jax.discretisation.plan import Plan
from solver_jax.execution.refining import Answers, no_answers, refined
from solver_jax.mechanics.loads import LOADS
from solver_jax.planning.levels import Refinement, first_level, needs_full_length, refinement_for
from solver_jax.planning.planner import imposed_plan
from solver_jax.planning.preparation import prepare
from solver_jax.shell import Analysis, LoadName, Shell


class Kind(IntEnum):
    """Cases of one kind share their refinement levels."""

    QUARTER = 0
    STIFFENED = 1
    FULL_LENGTH = 2


class Task(NamedTuple):
    """What is asked of cases that are all of one `Kind`."""

    load: LoadName
    analysis: Analysis
    stiffened: bool = False
    surveyed: bool = False
    refine: int = 0
    with_gradient: bool = False
    full_length: bool = False

    @property
    def refinement(self) -> Refinement:
        found = refinement_for(LOADS[self.load], self.analysis, self.surveyed, self.stiffened)
        return found.over_full_length() if self.full_length else found

    def of_kind(self, kind: int) -> "Task":
        return self._replace(stiffened=kind == Kind.STIFFENED, full_length=kind == Kind.FULL_LENGTH)

    def kinds(self, shell: Shell) -> Array:
        """The `Kind` of each case."""
        xp = namespace(shell)
        whole = self.full_length | needs_full_length(shell, LOADS[self.load], self.analysis)
        plain = xp.where(whole, Kind.FULL_LENGTH, Kind.QUARTER)
        return xp.where(shell.stringers != 0, Kind.STIFFENED, plain)

    def plan(self, level: int) -> Plan:
        return imposed_plan(LOADS[self.load], self.refinement.levels[level], self.analysis)

    def solve(
        self, given: Any, solve_level: Callable[..., Answers | None], pull_back: Callable[..., Any]
    ) -> Answers:
        """`given` is (cases, fields). `solve_level` takes the idealised fields before the arguments
        of a `SolveLevel`, and `pull_back` is `preparation.gradient_by_given` for every case."""
        xp, top = namespace(given), len(self.refinement.levels) - 1
        prepared = prepare(self.analysis, self.stiffened, given)
        first = first_level(self.refinement, prepared.shell, LOADS[self.load])
        result, gradient, share = refined(
            no_answers(given, prepared.valid),
            xp.where(prepared.valid, first, top + 1),
            *(top, self.refine, self.stiffened),
            lambda *level: solve_level(prepared.fields, *level),
        )
        if self.with_gradient:
            gradient = pull_back(xp.asarray(given), gradient, result.capacity)
        return Answers(result._replace(capacity=result.capacity * prepared.factor), gradient, share)
