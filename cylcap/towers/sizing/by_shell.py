"""Walls with which a tower, analysed as one shell, reaches a load factor in every load case.

That factor is the least of many, one for each joint, and its gradient shows only the joint that
governs. So the gradient says which strake to thicken, and which one a thinner trial failed by.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from cylcap.towers.sizing.by_code import Plates
from cylcap.towers.whole_shell import ShellAnswer, WholeShell
from surrogate.errors import InputError

MOST_TRIALS = 60
"""Of thinner walls. Each strake takes about one, and the walls hold wherever the search stops."""
# Strakes whose gain for their mass is this share of the best one's are thickened with it.
_AS_USEFUL = 0.6


@dataclass
class ShellSizing:
    """A `choice` is each strake's index into the plates."""

    shell: WholeShell
    plates: Plates
    required: float
    stopped: bool = False
    """Whether the trials ran out while thinner walls were still to be tried."""
    _answers: dict[tuple[bytes, int, bool], ShellAnswer] = field(default_factory=dict)

    def with_walls(self, choice: np.ndarray) -> WholeShell:
        walls = self.plates.thickness[choice]
        return replace(self.shell, assessment=self.shell.assessment.with_walls(walls))

    def answers(self, choice: np.ndarray) -> list[ShellAnswer]:
        return [self._answer(choice, case) for case in range(len(self.shell.assessment.cases))]

    def strengthened(self, choice: np.ndarray) -> np.ndarray:
        """These walls if they hold, and otherwise thicker ones that do."""
        while True:
            factors = [self._converged(answer).load_factor for answer in self.answers(choice)]
            if min(factors) >= self.required:
                return choice
            case = int(np.argmin(factors))
            while (answer := self._answer(choice, case, True)).load_factor < self.required:
                choice = self._thicker(choice, answer)
            self._converged(answer)

    def lightest(self, choice: np.ndarray) -> np.ndarray:
        """From walls near the answer. Only the load cases that have governed are in the trials."""
        choice = self.strengthened(choice)
        cases = [int(np.argmin([answer.load_factor for answer in self.answers(choice)]))]
        while True:
            thinner = self._thinned(choice, cases)
            factors = np.array([answer.load_factor for answer in self.answers(thinner)])
            if (factors >= self.required).all():
                return thinner
            cases.append(int(np.argmin(factors)))  # A NaN is the least.

    def _thinned(self, choice: np.ndarray, cases: list[int]) -> np.ndarray:
        """Takes a plate off every strake at once, but for those that a failure was traced to."""
        kept, self.stopped = np.zeros(len(choice), bool), False
        for _ in range(MOST_TRIALS):
            trial = self.plates.within_steps(np.maximum(choice - ~kept, 0))
            lost = self.plates.thickness[choice] - self.plates.thickness[trial]
            if not lost.any():
                return choice
            answers = (self._answer(trial, case, True) for case in cases)
            failed = next((x for x in answers if not x.load_factor >= self.required), None)
            if failed is None:
                choice = trial
            else:
                kept[self._to_blame(failed, lost)] = True
        self.stopped = True
        return choice

    def _to_blame(self, failed: ShellAnswer, lost: np.ndarray) -> np.ndarray:
        """The fewest strakes whose lost thickness accounts for most of the shortfall."""
        thinned = np.flatnonzero(lost)
        if failed.gradient is None:
            return thinned[: (len(thinned) + 1) // 2]
        cost = (failed.gradient * lost)[thinned]
        order = np.argsort(-cost)
        shortfall = min(self.required - failed.load_factor, np.maximum(cost, 0).sum() / 2)
        return thinned[order[: 1 + np.searchsorted(np.cumsum(cost[order].clip(0)), shortfall)]]

    def _thicker(self, choice: np.ndarray, answer: ShellAnswer) -> np.ndarray:
        assert answer.gradient is not None
        plates, strakes = self.plates.thickness, self.with_walls(choice).assessment.strakes
        gain = answer.gradient * strakes.plate / strakes.plate_masses
        useful = (gain >= _AS_USEFUL * gain.max()) & (choice < len(plates) - 1)
        if not (useful & (gain > 0)).any():
            raise InputError(
                "plates",
                f"with none up to {plates[-1]:g} mm does strake {strakes.name[gain.argmax()]} "
                f"reach a load factor of {self.required:g} in the whole shell; add thicker ones",
            )
        # Half of what the gradient asks for, since another joint soon governs.
        added = (self.required - answer.load_factor) / answer.gradient[useful].sum() / 2
        wanted = np.searchsorted(plates, strakes.plate + added).clip(choice + 1, len(plates) - 1)
        return self.plates.within_steps(np.where(useful, wanted, choice))

    def _answer(self, choice: np.ndarray, case: int, gradient: bool = False) -> ShellAnswer:
        walls = choice.tobytes()
        key = (walls, case, gradient or (walls, case, True) in self._answers)
        if key not in self._answers:
            shell = self.with_walls(choice)
            self._answers[key] = shell.solve(shell.assessment.cases[case], gradient)
        return self._answers[key]

    @staticmethod
    def _converged(answer: ShellAnswer) -> ShellAnswer:
        if answer.status != "converged":
            raise InputError(
                "optimize",
                f"the walls cannot be confirmed as one shell in load case {answer.case}: "
                f"{answer.message}. With --no-solve they are chosen by the code alone",
            )
        return answer
