"""Which cylinder to solve next: the one whose chance of holding times its saving is greatest."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from cylcap.optimising.checking import Checker
from cylcap.optimising.correction import Correction, Points
from cylcap.optimising.designs import (
    CHOICES,
    LEARNT,
    OUTSIDE_DOMAIN,
    ROUNDING,
    Family,
    Properties,
    combine,
    fields_of,
)
from cylcap.optimising.optimum import design_text
from cylcap.optimising.specification import COLLAPSE, FORMULA, RESERVE
from cylcap.optimising.trials import Trial
from surrogate.cylinder.sections import Section

# Later designs lie between these, where their capacities tell as much as a gradient would. Rings
# have a mesh for each few counts, and the adjoint of each takes longer to compile than a search.
_GRADIENTS_OF_STRINGERS, _GRADIENTS_OF_RINGS = 3, 1
_GRADIENT_STEP = 1.04
# The share of the mass that a trial must be expected to save, or of the moment that it must add.
_WORTH_A_SOLVE = 0.0015
# A design with one part a size lighter is solved unless its chance of holding is under this. With
# rings a solve is quick and the estimate rough, so it always is.
_NO_CHANCE = 0.01
# Standard deviations of the error from place to place: of the formula for rings, of the surrogate
# under a load or a method that it has not learnt, and the least for a surrogate.
_OF_THE_FORMULA, _OF_OTHER_LOADS, _LEAST = 0.15, 0.06, 0.005
# Roughly the collapse pressure over the formula's resistance.
_FORMULA_RESERVE = 1.1


class Lighter(NamedTuple):
    """A design with one part a size lighter."""

    part: str
    design: Any
    chance: float
    utilisation: float
    """By the corrected estimate."""


class CylinderProblem:
    """A design is a record of `DESIGN`."""

    def __init__(self, family: Family, device: str | None) -> None:
        self.family, self.spec = family, family.spec
        self.checker, designs = Checker(family.spec, device), family.designs
        within = designs["cost"] <= (self.spec.mass or np.inf) * (1 + ROUNDING)
        self.designs = designs[within & (designs["capacity"] > 0)]

    @cached_property
    def _points(self) -> Points:
        return self._points_of(self.designs)

    def propose(self, trials: list[Trial], leader: Trial | None, last: bool) -> Any:
        designs, spec = self.designs, self.spec
        fresh = ~np.any([self._is_like(designs, trial) for trial in trials], axis=0)
        if not designs.size or not np.any(fresh):
            return None
        margin, spread, strength = self._margins(designs, self._points, trials)
        margin, chance = np.where(fresh, margin, -np.inf), fresh * ndtr(margin / spread)
        if leader is None:
            # Each design that fails makes the next one safer.
            likely = margin >= min(0.3 * len(trials) + 2 * last, 2.5) * spread
            rank = -strength if spec.mass else designs["cost"] - 1e-9 * margin
            if likely.any():
                return designs[np.where(likely, rank, np.inf).argmin()]
            nearest = (
                margin > max((-math.log(x.utilisation) for x in trials), default=-np.inf) + 0.01
            )
            if chance.max() > 10 * _NO_CHANCE:
                return designs[chance.argmax()]
            return designs[margin.argmax()] if nearest.any() or not trials else None
        if spec.mass:
            excess = (strength - math.log(self._observed(leader)[0])) / spread
            gain = spread * (
                excess * ndtr(excess) + np.exp(-(excess**2) / 2) / math.sqrt(2 * math.pi)
            )
        else:
            gain = 1 - designs["cost"] / leader.design["cost"]
        if (chance * gain).max() > _WORTH_A_SOLVE:
            return designs[(chance * gain).argmax()]
        tried = [trial.design for trial in trials]
        lighter = [x for x in self.lighter(leader.design, trials) if x.design not in tried]
        best = max(lighter, key=lambda each: each.chance, default=None)
        worth = best is not None and not spec.mass and (spec.pressure or best.chance > _NO_CHANCE)
        return best.design if best and worth else None

    def solve(self, design: Any, trials: list[Trial]) -> Trial:
        """The surrogate's own slopes are as good as the solver's, where it has learnt them."""
        unlearnt = self.spec.pressure or design["kind"] == OUTSIDE_DOMAIN
        most = _GRADIENTS_OF_RINGS if self.spec.pressure else _GRADIENTS_OF_STRINGERS
        wanted = sum(x.found.screened.near is not None for x in trials) < most
        scales = [x.found.scale for x in trials if x.found.later and x.found.scale > 0]
        gradient = bool(design["stiffeners"] and unlearnt and wanted)
        return self.checker.screen(design, gradient, scales[-1] if scales else None)

    def advance(self, trial: Trial) -> Trial:
        return self.checker.advance(trial)

    def objective(self, trial: Trial) -> float:
        if self.spec.mass:
            return -trial.found.screened.capacity
        return float(trial.design["cost"])

    def describe(self, design: Any) -> str:
        return f"{design['mass']:.0f} kg, {design_text(fields_of(self.spec, design))}"

    def lighter(self, design: Any, trials: list[Trial]) -> list[Lighter]:
        """For each part that has a lighter size. A free wall has none to speak of."""
        spec, (wall, count, spacing, section) = self.spec, (design[name] for name in CHOICES)
        walls = self.designs["thickness"] if spec.walls is None and spec.pressure else spec.walls
        thinner: Any = [] if walls is None else np.unique(walls[walls < wall])[-1:]
        options = {"wall": combine(thinner, count, spacing, section)}
        if count:
            fewer = max(count - 1 - spec.all_round, 0)
            options["count"] = combine(wall, fewer, spacing * bool(fewer), section * bool(fewer))
            smaller = np.flatnonzero(spec.sections.area < spec.sections.area[section])
            options["section"] = combine(wall, count, spacing, smaller)
        found = []
        for part, own in options.items():
            if (own := self.family.rate(own)).size and (
                own := own[own["cost"] < design["cost"]]
            ).size:
                own = own[own["cost"] == own["cost"].max()]
                margin, spread, _ = self._margins(own, self._points_of(own), trials)
                best = margin.argmax()
                chance = float(ndtr(margin[best] / spread[best]))
                found.append(Lighter(part, own[best], chance, math.exp(-margin[best])))
        return found

    def _margins(self, designs: np.ndarray, points: Points, trials: list[Trial]) -> Any:
        """The logarithm of each design's reserve, its deviation, and that of its capacity."""
        spec, solved = self.spec, [x for x in trials if not math.isnan(x.utilisation)]
        offset = self.family.offset
        guess = (_FORMULA_RESERVE if spec.pressure else 1.0) / (
            1.0 if spec.method == COLLAPSE else RESERVE
        )
        guess = 1.0 if spec.method == FORMULA else guess
        asked = spec.moment or spec.pressure, spec.first_buckling
        margins, strength = [np.full(len(designs), np.inf)], None
        for index, name in enumerate(("capacity", "first_buckling")[: 1 + bool(asked[1])]):
            mean, spread = np.full(len(designs), math.log(guess)), points.spread
            if solved:
                known = [self._errors(trial, trials, index, guess) for trial in solved]
                change, spread = Correction(known).at(points)
                mean = mean + change
            value = np.log(designs[name]) + mean
            strength = (value, spread) if strength is None else strength
            margins += [value - math.log(load + offset)] if (load := asked[index]) else []
        assert strength is not None
        return np.min(margins, axis=0), strength[1], strength[0]

    def _observed(self, trial: Trial) -> tuple[float, float]:
        """Its capacity and first buckling load, like the estimates."""
        offset, found = self.family.offset, trial.found
        loads = self.checker.capacity(found), found.first_buckling
        # A wall that fails under the force alone is weaker than that, by an unknown amount.
        capacity, first = (load + offset if load else 0.9 * offset for load in loads)
        return capacity, first

    def _errors(self, trial: Trial, trials: list[Trial], index: int, guess: float) -> Any:
        """Of the design and of the points beside it. One that has had only the first analysis is
        taken to lose as much in the later ones as the last design did."""
        spec, design, screened = self.spec, np.reshape(trial.design, 1), trial.found.screened
        name, value = ("capacity", "first_buckling")[index], self._observed(trial)[index]
        further = [x for x in trials if x.stage > trial.stage and x.found.screened.capacity > 0]
        if spec.method == COLLAPSE and further:
            loss = self.checker.capacity(further[-1].found) / further[-1].found.screened.capacity
            value *= loss if 0 < loss < 1 else 1.0
        points, errors = [self._points_of(design)], [math.log(value / guess / design[name][0])]
        if screened.near is not None and not index:
            cylinder, offset = self.checker.cylinder(trial.design), self.family.offset
            for moved, section in self._beside(design):
                own = cylinder.replace(**self._sizes(moved[0], section))
                gain = (screened.near(own) + offset) / (screened.capacity + offset)
                change = (
                    float(self.family.estimate(own.replace(axial_force=None))) / design[name][0]
                )
                points.append(self._points_of(moved, section))
                errors.append(errors[0] + math.log(gain / change))
        return Points(*map(np.concatenate, zip(*points, strict=True))), np.array(errors)

    def _beside(self, design: np.ndarray) -> list[tuple[np.ndarray, Section]]:
        """With a thinner wall, a shallower section, and closer stringers."""
        section, found = self.spec.section(design["section"][0]), []
        for name in ("thickness", *["spacing"] * (not self.spec.pressure)):
            found.append((moved := design.copy(), section))
            moved[name] /= _GRADIENT_STEP
        smaller = Section(*np.divide(section.numbers, [*[_GRADIENT_STEP] * 4, 1.0]))
        return [*found, (design, smaller)]

    def _sizes(self, design: Any, section: Section) -> dict[str, Any]:
        own = (
            {"ring": section}
            if self.spec.pressure
            else {"stiffener": section, "spacing": design["spacing"]}
        )
        return own | {"thickness": design["thickness"]}

    def _points_of(self, designs: np.ndarray, section: Section | None = None) -> Points:
        spec = self.spec
        own = (
            Properties.of(section) if section else Properties.of(spec.sections, designs["section"])
        )
        place = self.family.places(designs, own)
        spread = np.maximum(np.log(designs["capacity"] / designs["lower"]) / 2, _LEAST)
        unlearnt = bool(spec.force) & ~np.isin(designs["kind"], LEARNT) | (spec.method != COLLAPSE)
        spread = np.hypot(spread, _OF_THE_FORMULA if spec.pressure else _OF_OTHER_LOADS * unlearnt)
        return Points(place, spread, designs["kind"])

    @staticmethod
    def _is_like(designs: np.ndarray, trial: Trial) -> np.ndarray:
        """The design itself, and if the solver failed on it, any that differs only a little."""
        own, failed = trial.design, math.isnan(trial.utilisation)
        same = np.abs(designs["thickness"] / own["thickness"] - 1) <= 0.01 * failed
        for name in ("stiffeners", "section", *["spacing"] * (not failed)):
            same &= designs[name] == own[name]
        return same
