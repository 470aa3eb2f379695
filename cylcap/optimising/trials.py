"""The search that towers, rings and stringers share, in which the solver has the last word.

A problem has a cheap estimate of every design, which it corrects by the designs that were solved.
Its best design by that estimate is solved next, and then those with one part a size lighter. Each
of these gets the one analysis that is likely to govern. Only the best gets the whole verdict, and
then the refined solver. If it falls short there, the search goes on with that loss counted.
"""

import math
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple, Protocol

from cylcap.optimising.progress import Progress
from surrogate.errors import InputError

# Trials past the limit, which are made only while no design holds.
_REPAIRS = 8


class Stage(IntEnum):
    SCREENED = 0
    """By the load case and the imperfection that are likely to govern."""
    CONFIRMED = 1
    """By all of them."""
    REFINED = 2


class Trial(NamedTuple):
    design: Any
    utilisation: float
    """The greatest of its stages. NaN if the solver failed, so that it never holds."""
    stage: Stage
    found: Any
    """What its problem keeps of the solves."""

    @property
    def holds(self) -> bool:
        return self.utilisation <= 1


class Problem(Protocol):
    def propose(self, trials: list[Trial], leader: Trial | None, last: bool) -> Any:
        """A design that is not yet tried and may beat the leader, or None. With `last`, the trials
        have run out and none holds, so it should be a safe one."""

    def solve(self, design: Any, trials: list[Trial]) -> Trial: ...

    def advance(self, trial: Trial) -> Trial:
        """The same design at a later stage."""

    def objective(self, trial: Trial) -> float:
        """Least for the best."""

    def describe(self, design: Any) -> str: ...


@dataclass
class Trials:
    problem: Problem
    most: int
    made: list[Trial] = field(default_factory=list)
    ran_out: bool = False
    """Whether a design that might be better was still to be tried."""
    finished: bool = False

    @property
    def leader(self) -> Trial | None:
        """The best design that holds, as far as it has been checked."""
        return min((x for x in self.made if x.holds), key=self.problem.objective, default=None)

    @property
    def nearest(self) -> Trial | None:
        """The leader, or else the design that falls least short."""
        solved = [x for x in self.made if not math.isnan(x.utilisation)] or self.made[:1]
        return self.leader or min(solved, key=lambda x: x.utilisation, default=None)

    def run(self, progress: Progress) -> None:
        while True:
            leader, spent = self.leader, len(self.made) >= self.most
            design = self.problem.propose(self.made, leader, spent and leader is None)
            room = len(self.made) < self.most + _REPAIRS * (leader is None)
            self.ran_out = design is not None and not room
            if design is not None and room:
                self.made.append(trial := self.problem.solve(design, self.made))
                progress.say(f"trial {len(self.made)}: {self._outcome(trial)}")
            elif leader is not None and leader.stage < Stage.REFINED:
                trial = self.problem.advance(leader)
                self.made = [trial if x is leader else x for x in self.made]
                progress.say(f"{trial.stage.name.lower()}: {self._outcome(trial)}")
            else:
                self.finished = True
                return

    def remark(self) -> str:
        """A sentence on how the search ended, unless it ended as it should."""
        if self.finished:
            more = f"The search stopped after {len(self.made)} trials, so a lighter one may hold."
            return more * (self.ran_out and self.leader is not None)
        return "The search was interrupted, and this best design so far is not confirmed."

    def _outcome(self, trial: Trial) -> str:
        used = f"utilisation {trial.utilisation:.3f}"
        text = f"{self.problem.describe(trial.design)}; "
        text += "the solver failed" if math.isnan(trial.utilisation) else used
        if (leader := self.leader) is None or leader is trial:
            return text + "; best so far" * (leader is trial)
        return f"{text}; best so far is {self.problem.describe(leader.design)}"


def read_most(trials: Any, default: int) -> int:
    if trials is None:
        return default
    if not str(trials).removesuffix(".0").isdecimal() or not float(trials):
        raise InputError("trials", f"must be a whole number, 1 or more, not {trials!r}")
    return int(float(trials))
