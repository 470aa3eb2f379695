"""Finishing with the solver: it corrects the surrogate until it has solved the best design."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cylcap.optimising.correction import Solved, error_slopes, places_of
from cylcap.optimising.designs import cylinders_of
from cylcap.optimising.search import Search
from cylcap.optimising.specification import Specification
from cylcap.solving import Solution, solve

MOST_CHECKS = 8
# The last solves are kept for a design that falls short once it is refined.
_KEPT_FOR_REPAIR = 2
# Later designs lie between these, where their capacities tell as much as a gradient would.
_MOST_GRADIENTS = 2
# The least share of the cost that another design must save, or of the moment that it must add.
_WORTH_A_SOLVE = 0.003


@dataclass(frozen=True)
class Check:
    design: Any
    solution: Solution
    slopes: np.ndarray
    """Those of `Solved`."""
    refined: Solution | None = None

    def least(self, name: str) -> float:
        """The lesser of the usual and the refined result; NaN if either solve failed."""
        solutions = [each for each in (self.solution, self.refined) if each is not None]
        return float(np.min([getattr(x, name) if x.converged else math.nan for x in solutions]))

    @property
    def failed(self) -> bool:
        return math.isnan(self.least("capacity"))

    def passes(self, spec: Specification) -> bool:
        carries = self.least("capacity") >= (spec.moment or 0.0)
        return carries and self.least("first_buckling") >= (spec.first_buckling or 0.0)


def finish_with_solver(search: Search, design: Any, device: str | None) -> list[Check]:
    """Each design that was solved, in order, from this one on."""
    spec, checks = search.spec, [_check(search, design, [], device)]
    while True:
        _teach(search, checks)
        leader, design = best_check(checks, spec), search.revisit()
        room = MOST_CHECKS - _KEPT_FOR_REPAIR * leader.passes(spec)
        if len(checks) < room and _is_worth_solving(search, design, leader, checks):
            checks.append(_check(search, design, checks, device))
        elif leader.passes(spec) and leader.refined is None:
            refined = solve(leader.solution.cylinder, device=device, refine=True)
            checks = [replace(x, refined=refined) if x is leader else x for x in checks]
            if (leader := best_check(checks, spec)).refined is not None and leader.passes(spec):
                return checks
        else:
            return checks


def best_check(checks: list[Check], spec: Specification) -> Check:
    """For a moment, the cheapest that passed. Otherwise the strongest, by its usual solve."""
    passed = [check for check in checks if check.passes(spec)]
    if spec.moment is not None and passed:
        return min(passed, key=lambda check: check.design["cost"])
    solved = passed or [check for check in checks if not check.failed]
    return max(solved, key=lambda check: check.solution.capacity, default=checks[0])


def _check(search: Search, design: Any, checks: list[Check], device: str | None) -> Check:
    spec, slopes = search.spec, np.zeros(places_of(search.spec, design).shape)
    solution = solve(cylinders_of(spec, design), device=device)
    wanted = design["stiffeners"] > 0 and sum(x.slopes.any() for x in checks) < _MOST_GRADIENTS
    # Nothing can be gained near a design that is far from what was asked.
    if wanted and solution.converged and 0.5 * (spec.moment or 0.0) < solution.capacity:
        slopes = error_slopes(spec, design, solution, device)
    return Check(design, solution, slopes)


def _teach(search: Search, checks: list[Check]) -> None:
    """A design that is not yet refined is taken to lose as much by that as the last one did."""
    pool = search.pool
    pool.set_aside = [check.design for check in checks if check.failed]
    for stiffened in (False, True):
        alike = [x for x in checks if not x.failed and (x.design["stiffeners"] > 0) == stiffened]
        losses = [x.least("capacity") / x.solution.capacity for x in alike if x.refined]
        pool.solved[stiffened] = [
            _solved(search.spec, x, losses[-1] if losses and not x.refined else 1.0) for x in alike
        ]


def _solved(spec: Specification, check: Check, share: float) -> Solved:
    capacity, first = (
        math.log(share * check.least(name) / check.design[name])
        for name in ("capacity", "first_buckling")
    )
    return Solved(places_of(spec, check.design), capacity, check.slopes, first)


def _is_worth_solving(search: Search, design: Any, leader: Check, checks: list[Check]) -> bool:
    spec, pool = search.spec, search.pool
    if design is None or not pool.meets(design) or any(x.design == design for x in checks):
        return False
    if not leader.passes(spec):
        return True
    if spec.moment is None:
        return bool(pool.strength(design) > (1 + _WORTH_A_SOLVE) * leader.solution.capacity)
    return bool(design["cost"] < (1 - _WORTH_A_SOLVE) * leader.design["cost"])
