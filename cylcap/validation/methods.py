"""The solver, the surrogate and each rule, behind one way of asking."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cylcap.checking import check
from cylcap.common.physical_tests import simplifications
from cylcap.design_rules.catalogue import RULES, evaluate_rules
from cylcap.predicting.prediction import ModelSource, predict
from cylcap.solving import solve
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError, did_you_mean

DESIGN = "design"
"""The design resistance by GMNIA, in class B and with its partial factor."""
METHODS = ("solver", "surrogate", DESIGN, *RULES)


@dataclass(frozen=True)
class Estimate:
    """One method's answer for one specimen."""

    capacity: float
    """NaN if it has none. If it is not applicable, this is an extrapolation."""
    applicable: bool
    note: str | None = None
    """Why it is not applicable, or how the specimen was simplified."""
    failure_mode: str | None = None
    cylinder: Cylinder | None = None
    """What the method was given."""


def methods_named(names: str | Iterable[str] | None) -> list[str]:
    """All for None. One text may hold several, with commas; "rules" stands for every rule."""
    if names is None:
        return list(METHODS)
    chosen: list[str] = []
    for text in [names] if isinstance(names, str) else names:
        for name in text.lower().replace(",", " ").split():
            if name not in (known := (*METHODS, "rules")):
                raise InputError("method", f"{name!r} is not a method; {did_you_mean(name, known)}")
            chosen += RULES if name == "rules" else [name]
    if not chosen:
        raise InputError("method", f"name at least one of {', '.join(METHODS)}")
    return list(dict.fromkeys(chosen))


@dataclass(frozen=True)
class Methods:
    model: ModelSource = None
    device: str | None = None

    def estimate(self, method: str, cylinder: Cylinder) -> Estimate:
        if method == "solver":
            found = solve(cylinder, device=self.device)
            if not found.converged:
                return Estimate(math.nan, False, found.message)
            return Estimate(found.capacity, True, None, found.failure_mode, cylinder)
        if method == "surrogate":
            return self._surrogate(cylinder)
        if method == DESIGN:
            return _design_resistance(cylinder)
        rule = evaluate_rules(cylinder, method, extrapolate=True)[method]
        mode = rule.details.get("failure_mode")
        return Estimate(rule.capacity, rule.applicable, rule.reason, mode, cylinder)

    def capacities(self, method: str, cylinders: Cylinder) -> np.ndarray:
        """For cases scattered about a specimen, which may stray past a limit that it sits on."""
        if method == "solver":
            return np.asarray(solve(cylinders, device=self.device).capacity)
        if method == "surrogate":
            return np.asarray(predict(cylinders, model=self.model).capacity)
        return np.asarray(evaluate_rules(cylinders, method, extrapolate=True)[method].capacity)

    def _surrogate(self, cylinder: Cylinder) -> Estimate:
        """The least simplified form of the specimen that lies in the trained domain."""
        for form, note in _simpler_forms(cylinder):
            try:
                found = predict(form, model=self.model)
            except InputError as error:
                if self.model is not None and error.field != "load":
                    raise
                return Estimate(math.nan, False, str(error))
            if found.in_domain:
                return Estimate(found.capacity, True, note, found.failure_mode, form)
        # A model that knows nothing of stiffeners has nothing to extrapolate.
        blind = cylinder.loading.compresses and cylinder.stiffened
        causes = "; ".join(warning.split(". ")[0] for warning in found.warnings)
        return Estimate(math.nan if blind else found.capacity, False, causes)


def _design_resistance(specimen: Cylinder) -> Estimate:
    """A designer does not know the specimen's own imperfection."""
    load = {"bending": "moment", "axial": "axial_force", "torsion": "torque"}
    if specimen.axial_force:
        return Estimate(math.nan, False, "a verdict has no load that is held")
    cylinder = specimen.replace(imperfection=None, imperfection_form=None, quality="B", load=None)
    unit_load: dict[str, Any] = {load.get(specimen.load, specimen.load): 1.0}
    found = check(cylinder, method="gmnia", **unit_load).analysis
    mode = found.failure and found.failure.failure_mode
    return Estimate(1 / found.utilisation, not found.reason, found.reason, mode, cylinder)


def _simpler_forms(cylinder: Cylinder) -> Iterator[tuple[Cylinder, str | None]]:
    """Each form keeps the changes of those before it."""
    yield cylinder, None
    notes = []
    for note, changes in simplifications(cylinder):
        cylinder = cylinder.replace(**changes)
        notes.append(note)
        yield cylinder, "; ".join(notes)
