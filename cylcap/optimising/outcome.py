"""From a search, finished or not, to its `Optimum`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cylcap.optimising.catalogue import standards_of
from cylcap.optimising.designs import (
    LEARNT,
    ROUNDING,
    Family,
    cylinders_of,
    fields_of,
    front_of,
)
from cylcap.optimising.optimum import Optimum
from cylcap.optimising.problem import CylinderProblem
from cylcap.optimising.specification import COLLAPSE, FORMULA
from cylcap.optimising.trials import Trial, Trials
from cylcap.predicting.prediction import Prediction, predict
from cylcap.solving.member import member_warnings
from surrogate.arrays import plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.inference.measures import MEASURES


@dataclass(frozen=True)
class Outcome:
    given: Cylinder
    problem: CylinderProblem
    trials: Trials | None
    """None if the solver was not asked."""

    @property
    def family(self) -> Family:
        return self.problem.family

    @cached_property
    def final(self) -> Trial | None:
        return self.trials.nearest if self.trials else None

    @cached_property
    def design(self) -> Any:
        return self.family.best if self.final is None else self.final.design

    @cached_property
    def capacity(self) -> float:
        """What the design is counted on to carry, before any resistance factor."""
        if self.final is None:
            return self._figures(self.design)["lower"]
        return self.problem.checker.capacity(self.final.found)

    @cached_property
    def feasible(self) -> bool:
        if self.trials is None:
            return self.family.meets(self.design)
        return bool(self.trials.finished and self.final and self.final.holds)

    @property
    def rank(self) -> tuple[bool, float]:
        """Least for the better of two."""
        by_cost = self.feasible == (self.family.spec.mass is None)
        return not self.feasible, self.design["cost"] if by_cost else -self.capacity

    def optimum(self) -> Optimum:
        spec, design, final, predicted = self.family.spec, self.design, self.final, self._predicted
        factor, cylinder = spec.resistance_factor, cylinders_of(spec, design)
        loads = {name: float(f"{load * factor:.15g}") for name, load in spec.loads.items()}
        section = cylinder.ring if spec.pressure else cylinder.stiffener
        resistance, solved = plain(factor * self.capacity), self._solved(final)
        mode = final.found.last.failure_mode if final else predicted and predicted.failure_mode
        return Optimum(
            feasible=self.feasible,
            message=f"{self._message()} {self.trials.remark() if self.trials else ''}".strip(),
            goal="least_mass" if spec.mass is None else "greatest_moment",
            required_moment=loads.get("moment"),
            mass_limit=spec.mass,
            design=fields_of(spec, design),
            standard=section and standards_of(section),
            arc=MEASURES["arc"].value(cylinder.groups(), np) if cylinder.stiffeners else None,
            mass=float(design["mass"]),
            stiffener_mass=cylinder.mass - spec.tube.replace(thickness=cylinder.thickness).mass,
            capacity=self._figures(design)["capacity"] if predicted else math.nan,
            lower=self._figures(design)["lower"] if predicted else math.nan,
            upper=predicted.upper if predicted else math.nan,
            unit="MPa" if spec.pressure else cylinder.unit,
            coverage=spec.coverage,
            failure_mode=mode or None,
            solver_capacity=solved["solver_capacity"],
            solver_status=solved["status"],
            rated_moment=None if spec.pressure else resistance,
            checks=[self._checked(trial) for trial in (self.trials.made if self.trials else ())],
            relaxed=self.family.relaxed(),
            at_limits=self.family.limits_reached(design),
            front=[self._summary(point) for point in front_of(self.family.designs, design)],
            warnings=list(dict.fromkeys(self._warnings(cylinder))),
            cylinder=cylinder.replace(axial_force=loads.get("axial_force")),
            governing_imperfection=predicted.governing_imperfection if predicted else None,
            tests=predicted.tests if predicted else None,
            fabrication=_fabrication(spec.tube),
            resistance_factor=factor,
            refined_capacity=solved["refined_capacity"],
            first_buckling=plain(self._first_buckling),
            weld_length=float(spec.weld_length(design["stiffeners"])),
            cost=float(design["cost"]),
            method=spec.method,
            loads=loads,
            resistance=resistance,
            utilisation=spec.target / self.capacity if resistance and not spec.mass else None,
            parts=[*self._parts()],
            original_mass=self.given.mass,
        )

    @cached_property
    def _predicted(self) -> Prediction | None:
        spec, design = self.family.spec, self.design
        if spec.pressure or design["kind"] not in LEARNT:
            return None
        model = spec.model if design["stiffeners"] else spec.bare_model_under(spec.force)
        return predict(self.problem.checker.cylinder(design), model=model, coverage=spec.coverage)

    @property
    def _first_buckling(self) -> float:
        if self.final and not self.family.spec.pressure:
            return self.final.found.first_buckling
        return self._predicted.first_buckling_lower if self._predicted else math.nan

    def _solved(self, trial: Trial | None) -> dict[str, Any]:
        """A method's own solves are in the verdict that `check` gives."""
        if trial is None:
            return dict.fromkeys(("solver_capacity", "refined_capacity", "status"))
        found, own = trial.found, self.family.spec.method == COLLAPSE
        return {
            "solver_capacity": plain(found.usual.capacity) if own else None,
            "refined_capacity": plain(found.last.capacity) if own and found.later else None,
            "status": found.last.status,
        }

    def _figures(self, design: Any) -> dict[str, float]:
        """By the estimate, with the axial force held."""
        return {x: max(float(design[x]) - self.family.offset, 0.0) for x in ("lower", "capacity")}

    def _summary(self, design: Any) -> dict[str, Any]:
        figures = {"mass": float(design["mass"])} | self._figures(design)
        return figures | {"design": fields_of(self.family.spec, design)}

    def _checked(self, trial: Trial) -> dict[str, Any]:
        outcome = {"utilisation": plain(trial.utilisation), "passed": trial.holds}
        return self._summary(trial.design) | self._solved(trial) | outcome

    def _parts(self) -> Iterator[dict[str, Any]]:
        spec, made = self.family.spec, self.trials.made if self.trials else []
        count, section = ("rings", "ring") if spec.pressure else ("stiffeners", "stiffener")
        chosen, given = fields_of(spec, self.design), self.given.to_dict()
        lighter = {each.part: each for each in self.problem.lighter(self.design, made)}
        for part, name in (("wall", "thickness"), ("count", count), ("section", section)):
            row = {"part": part, "original": given[name], "chosen": chosen[name]}
            if (own := lighter.get(part)) is None:
                why = "given" if part == "wall" and spec.fixed_wall else "no_lighter_size"
                yield row | {"lighter": None, "utilisation": None, "sized_by": why}
                continue
            row["lighter"], usage, why = fields_of(spec, own.design)[name], own.utilisation, ""
            for trial in (trial for trial in made if trial.design == own.design):
                usage, last = trial.utilisation, trial.found.last
                mode = last.failure_mode or last.status
                why = "first_buckling" if self._buckles_first(trial) else mode
            unsolved = "estimate" if made else FORMULA if spec.pressure else "surrogate"
            yield row | {"utilisation": plain(usage), "sized_by": why or unsolved}

    def _buckles_first(self, trial: Trial) -> bool:
        return trial.found.first_buckling < (self.family.spec.first_buckling or 0.0)

    def _warnings(self, cylinder: Cylinder) -> Iterator[str]:
        spec = self.family.spec
        yield from self._predicted.warnings if self._predicted else cylinder.warnings
        loaded = [cylinder.replace(load="external_pressure")] * bool(spec.pressure)
        loaded += [cylinder.replace(axial_force=spec.force)] * bool(spec.force)
        for own in loaded if self.trials else ():
            yield from (text for text, _ in member_warnings(own, "gmnia", math.nan))
        yield from self.family.warnings
        asked = (spec.moment or 0.0) * spec.resistance_factor
        if self._first_buckling < asked and self.design["stiffeners"] and self.final:
            yield (
                f"the wall first buckles at {self._first_buckling:.5g} kN·m, which is under the "
                f"{asked:.5g} kN·m that it must carry; give the service moment as first_buckling"
            )

    def _message(self) -> str:
        spec, final, design = self.family.spec, self.final, self.design
        factor, unit = spec.resistance_factor, "MPa" if spec.pressure else "kN·m"
        goal = f"{spec.mass:.6g} kg" if spec.mass else f"{spec.target * factor:.6g} {unit}"
        if design["cost"] > (spec.mass or math.inf) * (1 + ROUNDING):
            return f"No design is as light as {goal}. The nearest, given here, is the lightest."
        if final and math.isnan(final.utilisation):
            return (
                "The solver failed on every design that was tried, so this one rests on the "
                f"estimate alone. It said: {final.found.last.message}"
            )
        does = f"is within {goal}" if spec.mass else f"carries {goal}"
        does += f" with {spec.force * factor:.6g} kN" * bool(spec.force)
        does += f" and does not buckle under {spec.first_buckling or 0:.6g} kN·m" * bool(
            spec.first_buckling
        )
        if self.trials and not self.trials.finished:
            return ""
        if not self.feasible:
            return f"No design {self._basis[0]} {does} {self._basis[1]}. {self._shortfall(unit)}"
        best = "strongest" if spec.mass else "cheapest" if spec.weld_cost else "lightest"
        found = f"{'This' if design['stiffeners'] else 'The bare tube'} is the {best} design that"
        found = f"{found} {does}."
        if not design["stiffeners"] and spec.mass is None:
            found = f"The bare tube {does}, and needs no stiffeners."
        if spec.method != COLLAPSE:
            return f"{found} It passes cylcap check --method {spec.method}."
        checked = "The solver confirms it." if final else "It is not checked with the solver."
        return f"{found} {checked}"

    @property
    def _basis(self) -> tuple[str, str]:
        method = self.family.spec.method
        if method != COLLAPSE:
            return "that was checked", f"by the method {method}"
        if self.final:
            return "that was checked", "in the solver"
        return "in the trained domain", "by its lower bound"

    def _shortfall(self, unit: str) -> str:
        spec = self.family.spec
        fix = "thicken the wall or vary it" if spec.walls is not None else "widen the tube"
        carried = f"carries {spec.resistance_factor * self.capacity:.6g} {unit}"
        if not self.capacity:
            carried = "fails under the axial force alone"
        elif self.capacity >= (spec.moment or spec.pressure or 0.0):
            carried += f", but first buckles at {self._first_buckling:.6g} {unit}"
        return f"The nearest, given here, {carried}; {fix}."


def _fabrication(tube: Cylinder) -> str:
    if tube.has("quality"):
        return f"class {tube.quality}"
    return f"a weld depression {tube.imperfection:g} mm deep"
