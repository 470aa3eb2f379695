"""cylcap.rules: the published design rules beside our prediction."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from cylcap.design_rules.catalogue import RULES, evaluate_rules, rules_named
from cylcap.design_rules.rule import RuleResult
from cylcap.predicting.prediction import ModelSource, Prediction, predict
from cylcap.tables import add_columns, is_frame
from cylcap.tables.headers import fold
from surrogate.arrays import Number, plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import OPENING_FIELDS
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

_OWN_COLUMNS = tuple(map(fold, OPENING_FIELDS))
Names = str | Iterable[str] | None


@dataclass(frozen=True)
class RuleComparison:
    """Each rule's answer by name, as in `comparison["wang"].capacity`, and our own."""

    rules: dict[str, RuleResult]
    prediction: Prediction | None
    """None if it was not asked for, or if no model covers the case; `warnings` then says why."""
    unit: str
    warnings: list[str]
    cutout_radius: Number
    cylinder: Cylinder

    def __getitem__(self, name: str) -> RuleResult:
        return self.rules[name]

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types, with None for NaN."""
        return plain(vars(self))

    def columns(self) -> dict[str, Any]:
        """What it adds to a table."""
        columns: dict[str, Any] = {"unit": self.unit}
        own = set(self.cylinder.warnings)
        if self.prediction is None:
            columns["warnings"] = [(text, True) for text in self.warnings if text not in own]
        else:
            predicted = self.prediction.columns()
            names = ("capacity", "lower", "upper", "in_domain")
            columns["prediction"] = {name: predicted[name] for name in names}
            columns["warnings"] = predicted["warnings"]
        columns["rules"] = {
            name: {"capacity": rule.capacity, "applicable": rule.applicable, "reason": rule.reason}
            for name, rule in self.rules.items()
        }
        return columns


@overload
def rules(
    cylinder: Cylinder,
    names: Names = None,
    *,
    cutout_radius: Number = 0.0,
    extrapolate: bool = False,
    predict: bool = True,
    model: ModelSource = None,
) -> RuleComparison: ...
@overload
def rules(
    cylinder: "DataFrame",
    names: Names = None,
    *,
    cutout_radius: Number = 0.0,
    extrapolate: bool = False,
    predict: bool = True,
    model: ModelSource = None,
) -> "DataFrame": ...
def rules(
    cylinder: Any,
    names: Names = None,
    *,
    cutout_radius: Number = 0.0,
    extrapolate: bool = False,
    predict: bool = True,
    model: ModelSource = None,
) -> Any:
    """Every published rule, or those in `names`, for a Cylinder or each row of a pandas frame.

    Outside its range a rule has a NaN capacity and a reason. With `extrapolate` it keeps its
    number, though it is still not applicable. `predict=False` leaves the surrogate out.
    """
    names = [rule.name for rule in rules_named(names)]
    cutout_radius = to_number("cutout_radius", cutout_radius, "length")

    def compare(rows: Cylinder) -> RuleComparison:
        results = evaluate_rules(rows, names, cutout_radius=cutout_radius, extrapolate=extrapolate)
        prediction, warnings = None, rows.warnings
        if predict:
            prediction, warnings = _prediction(rows, cutout_radius, model)
        if not any(rows.load in rule.loads for rule in RULES.values()):
            none = (
                f"load: no rule applies to {rows.loading.title}; cylcap check has the codes' rules"
            )
            warnings = [*warnings, none]
        return RuleComparison(results, prediction, rows.unit, warnings, cutout_radius, rows)

    if is_frame(cylinder):
        refuse_cutout_column(list(map(str, cylinder.columns)))
        if np.ndim(cutout_radius):
            raise InputError("cutout_radius", "a frame takes one value; use a Cylinder of arrays")
        return add_columns(cylinder, lambda rows: compare(rows).columns())
    if not isinstance(cylinder, Cylinder):
        kind = type(cylinder).__name__
        raise InputError("cylinder", f"must be a cylcap.Cylinder or a pandas frame, not a {kind}")
    return compare(cylinder)


def refuse_cutout_column(headers: Sequence[str]) -> None:
    """Carried along like any extra column, it would leave every capacity too high."""
    for header in headers:
        if fold(header).startswith("cutout") and not fold(header).startswith(_OWN_COLUMNS):
            raise InputError(
                "cutout_radius",
                f"the column {header!r} would not be used; remove it and give one cutout_radius "
                "for the table, or pass an array with a Cylinder",
            )


def _prediction(
    cylinder: Cylinder, cutout_radius: Number, model: ModelSource
) -> tuple[Prediction | None, list[str]]:
    """The rules are worth having even where the surrogate has nothing to say."""
    if np.any(cutout_radius) or np.any(cylinder.has_opening):
        text = "the surrogate has no term for a cutout; cylcap solve takes --cutout-width"
        return None, [*cylinder.warnings, f"no prediction: {text}"]
    try:
        prediction = predict(cylinder, model=model)
    except InputError as error:
        if model is not None:
            raise
        return None, [*cylinder.warnings, f"no prediction: {error}"]
    return prediction, list(prediction.warnings)
