"""Checking the surrogate's answer with the solver, and repairing one that falls short."""

import math
from dataclasses import dataclass
from typing import Any

from cylcap.optimising.designs import cylinders_of
from cylcap.optimising.search import Search
from cylcap.solving import Solution, solve

MOST_CHECKS = 6
# A repair aims this far past the shortfall, since the next design errs a little differently.
_REPAIR_MARGIN = 0.003


@dataclass(frozen=True)
class Check:
    design: Any
    solution: Solution
    passed: bool
    """The solver converged and reached the required moment, or with none the lower bound."""

    @property
    def rated_moment(self) -> float:
        """What the lower bound and the solver both grant; NaN if the solver failed."""
        if not self.solution.converged or not math.isfinite(self.solution.capacity):
            return math.nan
        return min(float(self.design["lower"]), self.solution.capacity)


def check_and_repair(search: Search, design: Any, device: str | None) -> list[Check]:
    """Each design that was solved, in order, from this one on."""
    pool, moment, checks = search.pool, search.brief.moment, []
    while True:
        solution = solve(cylinders_of(search.brief, design), device=device)
        solved = solution.converged and math.isfinite(solution.capacity)
        passed = solved and solution.capacity >= (moment or design["lower"])
        checks.append(Check(design, solution, bool(passed)))
        if passed or not pool.meets(design, trusting=True) or len(checks) == MOST_CHECKS:
            return checks
        if solved and moment is not None:
            # Its neighbours share its error, so the next design has to make that up.
            pool.distrust(design, solution.capacity / design["lower"] / (1 + _REPAIR_MARGIN))
        else:
            pool.set_aside(design)
        design = search.best()
        if design is None or not pool.meets(design, trusting=True):
            return checks
        # No later design could be rated higher than one that is already in hand.
        outdone = moment is None and any(c.rated_moment >= design["lower"] for c in checks)
        if outdone or any(check.design == design for check in checks):
            return checks


def best_check(checks: list[Check]) -> Check:
    """The one with the highest rating, which for a required moment is any that passed."""
    solved = [check for check in checks if not math.isnan(check.rated_moment)]
    return max(solved, key=lambda check: check.rated_moment, default=checks[0])
