"""Walls with which a tower, analysed as one shell, holds in every load case.

A design is each strake's index into the plates, as a tuple.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Protocol

import numpy as np

from cylcap.optimising.trials import Stage, Trial
from cylcap.towers.assessment import Assessment
from cylcap.towers.sizing.by_code import Sizer, fails_code, thinner
from cylcap.towers.sizing.joints import Correction, Formula, Reading
from cylcap.towers.whole_shell import ShellAnswer, WholeShell

MOST_TRIALS = 16
# The share by which a joint that has not yet failed may be stronger than those that have.
_HOPE = 0.02
# The refined solver cannot fail a load case under this utilisation, since a result whose estimated
# error is over 2.5 % is withheld.
_NEAR_LIMIT = 0.97
# Roughly the whole shell's load factor when a code's utilisation is 1.
_RESERVE_OF_A_CODE = 1.25


class Criterion(Protocol):
    """What the whole shell must do."""

    @property
    def guess(self) -> float:
        """Its utilisation over the formula's, roughly."""

    def read(self, tower: Assessment, case: int, stage: Stage) -> tuple[Reading, Stage, Any]:
        """With the stage that it reached, which may be later, and the answer behind it."""


@dataclass(frozen=True)
class LoadFactor:
    """The least factor over the imperfections of its class must reach the required one."""

    shell: WholeShell
    required: float

    @property
    def guess(self) -> float:
        return self.required / _RESERVE_OF_A_CODE

    def read(
        self, tower: Assessment, case: int, stage: Stage
    ) -> tuple[Reading, Stage, ShellAnswer]:
        refine = self.shell.refine or stage == Stage.REFINED
        answer = replace(self.shell, assessment=tower, refine=refine).solve(tower.cases[case])
        place = np.nan if answer.failure_mode == "column" else answer.elevation
        reached = Stage.REFINED if refine else Stage.CONFIRMED
        return Reading(self.required / answer.load_factor, place, answer.message), reached, answer


@dataclass(frozen=True)
class CaseResult:
    reading: Reading
    """The worst of its stages."""
    stage: Stage
    answer: Any
    """Of its whole verdict at the usual resolution, once it has had that."""


def worst_case(found: dict[int, CaseResult]) -> int:
    """One in which the solver failed counts as the worst."""
    return [*found][int(np.argmax([each.reading.utilisation for each in found.values()]))]


class ShellSizing:
    """A trial's `found` maps each load case that was solved to its `CaseResult`."""

    def __init__(self, sizer: Sizer, criterion: Criterion, by_code: bool) -> None:
        """With `by_code` the walls must pass the code's formula too."""
        self.sizer, self.criterion, self.by_code = sizer, criterion, by_code
        self._correction = Correction(sizer.given, criterion.guess)
        self._lighter = cache(self._with_one_thinner)
        self._joints = cache(lambda design: Formula.of(sizer.tower(np.array(design))).joints)

    @cached_property
    def first_design(self) -> np.ndarray:
        if self.by_code:
            return self.sizer.lightest(fails_code)
        return self._lightest(self._correction.factors(0.0), self.sizer.plates.floor)

    def _lightest(self, factors: np.ndarray, near: np.ndarray) -> np.ndarray:
        def fails(tower: Assessment) -> np.ndarray:
            by_shell = self._correction.fails(tower, factors)
            return by_shell | fails_code(tower) if self.by_code else by_shell

        return self.sizer.lightest(fails, near)

    def propose(self, trials: list[Trial], leader: Trial | None, last: bool) -> Any:
        if not trials:
            return tuple(self.first_design.tolist())
        if leader is None and all(np.isnan(x.utilisation) for x in trials[-2:]):
            return None
        tried = {trial.design for trial in trials}
        limit = np.inf if leader is None else self.objective(leader)
        fresh = (tuple(x.tolist()) for x in self._candidates(trials, leader, last))
        return next((x for x in fresh if x not in tried and self._mass(x) < limit), None)

    def solve(self, design: Any, trials: list[Trial]) -> Trial:
        """In the load cases that govern the joints which differ from the last walls that held."""
        choice = np.array(design)
        held = next((np.array(x.design) for x in trials[::-1] if x.holds), -1)
        changed = np.pad(choice != held, 1)
        usage = self._estimate(choice)[:, changed[1:] | changed[:-1]]
        near = usage.max(axis=0) > 0.9 * usage.max()
        cases = sorted({*usage.argmax(axis=0)[near].tolist()}, key=lambda x: -usage[x].max())
        return self._analysed(Trial(design, 0.0, Stage.SCREENED, {}), cases, Stage.SCREENED)

    def advance(self, trial: Trial) -> Trial:
        stage, found = Stage(trial.stage + 1), trial.found
        cases = np.argsort(-self._estimate(np.array(trial.design)).max(axis=1)).tolist()
        if stage == Stage.REFINED:
            cases = [case for case in cases if found[case].reading.utilisation > _NEAR_LIMIT]
        cases = [case for case in cases if case not in found or found[case].stage < stage]
        return self._analysed(trial, cases, stage)

    def objective(self, trial: Trial) -> float:
        return self._mass(trial.design)

    def describe(self, design: Any) -> str:
        walls = self.sizer.plates.thickness[[min(design), max(design)]]
        return f"{self._mass(design):.0f} kg, with walls of {walls[0]:g} to {walls[1]:g} mm"

    def _candidates(
        self, trials: list[Trial], leader: Trial | None, last: bool
    ) -> Iterator[np.ndarray]:
        choice, factors = np.array((leader or trials[-1]).design), self._correction.factors
        if leader is None:
            if not last:
                yield self._lightest(factors(0.0), choice)
            # No joint is taken to be stronger than it has been shown to be.
            for margin in (1.0, 1.02, 1.05, 1.1, 1.2):
                yield self._lightest(margin * factors(None), choice)
        elif lighter := self._lighter(leader.design):
            yield from (self._lightest(factors(hope), choice) for hope in (0.0, _HOPE))
            yield from sorted(lighter, key=lambda each: self._estimate(each).max())

    def _with_one_thinner(self, design: Any) -> list[np.ndarray]:
        """Those that only the whole shell may rule out."""
        choice, held = np.array(design), self.sizer.what_holds
        return [thinner(choice, k) for k in range(len(choice)) if not held(choice, k, self.by_code)]

    def _analysed(self, trial: Trial, cases: list[int], stage: Stage) -> Trial:
        """It stops at the first load case that does not hold."""
        tower, found = self.sizer.tower(np.array(trial.design)), dict(trial.found)
        for case in cases:
            reading, reached, answer = self.criterion.read(tower, case, stage)
            if (before := found.get(case)) and before.stage > Stage.SCREENED:
                answer = before.answer
                reading = before.reading if reading[0] < before.reading[0] else reading
            found[case] = CaseResult(reading, reached, answer)
            if not reading.utilisation <= 1:
                break
        if (worst := worst_case(found)) in cases:
            self._correction.learn(tower, worst, found[worst].reading)
        return Trial(trial.design, float(found[worst].reading.utilisation), stage, found)

    def _estimate(self, choice: np.ndarray) -> np.ndarray:
        return self._correction.factors(0.0) * self._joints(tuple(choice.tolist()))

    def _mass(self, design: Any) -> float:
        return float(self.sizer.tower(np.array(design)).strakes.masses.sum())
