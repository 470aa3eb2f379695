"""cylcap.validate: test over prediction for the solver, the surrogate and each rule."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from cylcap.design_rules.catalogue import RULES
from cylcap.predicting.prediction import ModelSource
from cylcap.validation.methods import DESIGN, Methods, methods_named
from cylcap.validation.outcomes import Outcome, Statistics, statistics
from cylcap.validation.specimens import Specimen, load_specimens
from cylcap.validation.struts import strut_outcomes
from surrogate.arrays import plain

ALL_CYLINDERS = "all cylinders"
# A ratio beyond this, either way, is likelier a wrong unit than a test.
_IMPLAUSIBLE = 10.0


@dataclass(frozen=True)
class Validation:
    tests: list[Outcome]
    errors: list[str]
    """One for each row of the table that was set aside."""
    warnings: list[str]

    @property
    def families(self) -> dict[str, list[Outcome]]:
        """The tests by load and stiffening."""
        families: dict[str, list[Outcome]] = {}
        for test in self.tests:
            families.setdefault(test.family, []).append(test)
        return families

    @property
    def summary(self) -> dict[str, dict[str, Statistics]]:
        """Family -> method -> statistics. "all cylinders" leaves out only the struts."""
        cylinders = [test for test in self.tests if not test.is_strut]
        return {
            family: {method: statistics(tests, method) for method in methods_of(tests)}
            for family, tests in (self.families | {ALL_CYLINDERS: cylinders}).items()
        }

    def to_dict(self) -> dict[str, Any]:
        return plain({"summary": self.summary} | vars(self))


def methods_of(tests: list[Outcome]) -> list[str]:
    """Those with a number for any of these tests. Our own are listed even with none."""
    return [
        method
        for method in tests[0].estimates
        if method in ("solver", "surrogate", DESIGN)
        or any(math.isfinite(test.ratio(method)) for test in tests)
    ]


def validate(
    tests: Any = None,
    methods: str | Iterable[str] | None = None,
    *,
    model: ModelSource = None,
    device: str | None = None,
    **fields: Any,
) -> Validation:
    """Compare methods with tests.

    `tests` is a table file or a pandas frame of cylinders with a `measured` column, or
    "chen-analyses" for Chen's finite element results. By default it is every test of the papers,
    Dekker's struts included. `methods` are "solver", "surrogate", "design" (the design resistance
    by GMNIA, in class B), "rules" or rules' names; by default all. The struts have a rule of their
    own, so they come only with all the rules.
    Further keywords are a cylinder's fields, and fill what a row lacks.
    """
    names = methods_named(methods)
    specimens = load_specimens("tests" if tests is None else tests, fields)
    run = Methods(model, device)
    outcomes = [_compare(specimen, names, run) for specimen in specimens.good]
    warnings = [*specimens.warnings, *(w for each in outcomes for w in _warnings(each))]
    if tests is None and RULES.keys() <= set(names):
        outcomes += strut_outcomes()
    return Validation(outcomes, specimens.errors, warnings)


def _compare(specimen: Specimen, names: list[str], run: Methods) -> Outcome:
    cylinder = specimen.cylinder
    return Outcome(
        family=specimen.family,
        unit=cylinder.unit,
        estimates={name: run.estimate(name, cylinder) for name in names},
        inputs=cylinder.to_dict(),
        **{key: value for key, value in vars(specimen).items() if key != "cylinder"},
    )


def _warnings(test: Outcome) -> Iterable[str]:
    for name in ("solver", DESIGN):
        if (found := test.estimates.get(name)) and not found.applicable:
            yield f"{test.name} has no {name} result, and is not in its statistics: {found.note}"
    ratios = [test.ratio(method) for method in test.estimates if test.counts_for(method)]
    if ratios and (min(ratios) > _IMPLAUSIBLE or max(ratios) < 1 / _IMPLAUSIBLE):
        yield f"{test.name} is far from every method; is its measured load in {test.unit}?"
