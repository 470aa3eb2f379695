"""The stages of a cylinder's trial, and what each finds. A trial's `found` is a `Findings`."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cylcap.optimising import solves
from cylcap.optimising.designs import cylinders_of
from cylcap.optimising.solves import Solved
from cylcap.optimising.specification import COLLAPSE, Specification
from cylcap.optimising.trials import Stage, Trial
from cylcap.verifying.method import GMNIA
from surrogate.cylinder.cylinder import Cylinder

# A depth of weld is refined too if it carries at most this much more than is asked.
_NEAR_LIMIT = 1.03


@dataclass(frozen=True)
class Findings:
    screened: Solved
    """The first analysis, which is quick and alike for all designs."""
    depths: dict[float, Solved] = field(default_factory=dict)
    """With stringers, the analysis at each depth of the weld that was tried."""
    later: tuple[Solved, ...] = ()
    """The refined analyses, or those by a code's method."""
    scale: float = 1.0
    """A method's resistance over the first analysis's, as far as that is known."""

    @property
    def usual(self) -> Solved:
        """The weakest at the usual resolution. A shallower weld that failed to solve is left out,
        as in `cylcap.solve`."""
        solved = [x for x in self.depths.values() if not math.isnan(x.capacity)]
        return min(solved, key=lambda each: each.capacity, default=self.screened)

    @property
    def last(self) -> Solved:
        """The weakest of the last stage; one that failed counts as such."""
        own = self.later or (self.usual,)
        return own[int(np.argmin([each.capacity for each in own]))]

    @property
    def first_buckling(self) -> float:
        loads = [x.first_buckling for x in (self.screened, *self.depths.values(), *self.later)]
        return float(np.fmin.reduce(loads))


class Checker:
    def __init__(self, spec: Specification, device: str | None) -> None:
        self.spec, self._device = spec, device

    def cylinder(self, design: Any) -> Cylinder:
        return cylinders_of(self.spec, design).replace(axial_force=self.spec.force or None)

    def capacity(self, found: Findings) -> float:
        """The least that any stage has found, or by a method its resistance."""
        if self.spec.method == COLLAPSE:
            return float(np.min([found.usual.capacity, found.last.capacity]))
        return found.last.capacity if found.later else found.scale * found.screened.capacity

    def screen(self, design: Any, gradient: bool, scale: float | None) -> Trial:
        """`scale` is that of the last design whose method was run, if any was."""
        spec, cylinder = self.spec, self.cylinder(design)
        if not spec.pressure:
            found = Findings(solves.in_bending(cylinder, self._device, gradient=gradient))
            trial = self._trial(design, Stage.SCREENED, replace(found, scale=scale or 1.0))
            unknown = spec.method != COLLAPSE and scale is None and found.screened.capacity > 0
            return self.advance(trial) if unknown else trial
        if spec.method == COLLAPSE:
            found = Findings(solves.under_pressure(spec, cylinder, gradient=gradient))
            return self._trial(design, Stage.CONFIRMED, found)
        # A ringed shell is quick to solve, so each has the method, with the collapse load's slopes.
        by_method = solves.by_method(spec, cylinder)
        slopes = solves.under_pressure(spec, cylinder, gradient=True) if gradient else by_method
        return self._trial(design, self._stage_of_method, Findings(slopes, later=(by_method,)))

    def advance(self, trial: Trial) -> Trial:
        spec, cylinder, found = self.spec, self.cylinder(trial.design), trial.found
        if spec.method != COLLAPSE:
            own = solves.by_method(spec, cylinder, refine=trial.stage == Stage.CONFIRMED)
            scale = own.capacity / found.screened.capacity
            found = replace(found, later=(*found.later, own), scale=scale)
            return self._trial(
                trial.design, Stage(max(trial.stage + 1, self._stage_of_method)), found
            )
        if spec.pressure:
            found = replace(found, later=(solves.under_pressure(spec, cylinder, refine=True),))
        elif trial.stage == Stage.SCREENED:
            found = replace(
                found, depths=solves.over_depths(cylinder, found.screened, self._device)
            )
        else:
            limit = max(found.usual.capacity, _NEAR_LIMIT * (spec.moment or 0.0))
            near = [depth for depth, own in found.depths.items() if own.capacity <= limit]
            welded = (solves.with_weld(cylinder, depth) for depth in near)
            later = tuple(solves.in_bending(each, self._device, refine=True) for each in welded)
            found = replace(found, later=later)
        return self._trial(trial.design, Stage(trial.stage + 1), found)

    @property
    def _stage_of_method(self) -> Stage:
        """A verdict by GMNIA refines its governing solve for itself, and one with stringers takes
        no finer mesh."""
        final = self.spec.method == GMNIA or not self.spec.pressure
        return Stage.REFINED if final else Stage.CONFIRMED

    def _trial(self, design: Any, stage: Stage, found: Findings) -> Trial:
        spec, capacity = self.spec, self.capacity(found)
        with np.errstate(divide="ignore", invalid="ignore"):
            asked = [spec.moment or spec.pressure or 0.0, spec.first_buckling or 0.0]
            usage = np.divide(asked, [capacity, found.first_buckling]).max()
        return Trial(design, math.inf if capacity == 0 else float(usage), stage, found)
