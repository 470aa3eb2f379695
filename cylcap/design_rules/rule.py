"""What a design rule is, and how its limits turn its formula into an answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from cylcap.common.limits import NEGLIGIBLE_COLUMN_LOAD, Limit, item, reasons
from cylcap.design_rules.tube import Tube
from surrogate.arrays import Number, plain

Kind = Literal["reference", "strength", "allowable"]
"""A perfect shell's load, an unfactored resistance, or one with its safety factor taken off."""


class Formula(NamedTuple):
    """A rule's arithmetic, before its limits are applied."""

    capacity: Number
    limits: Sequence[Limit]
    details: dict[str, Any]


@dataclass(frozen=True)
class RuleResult:
    """Plain values for one cylinder, and arrays in its shape for several."""

    capacity: Number
    """In kN·m or kN. NaN where the rule does not apply, unless it was asked to extrapolate."""
    applicable: Any
    reason: Any
    """Why the rule does not apply; None where it does."""
    kind: Kind
    source: str
    edition: str
    range: str
    details: dict[str, Any] = field(default_factory=dict)
    """The rule's intermediate values, blank wherever the capacity is."""

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))


@dataclass(frozen=True)
class Rule:
    name: str
    source: str
    edition: str
    range: str
    formula: Callable[[Tube], Formula]
    kind: Kind = "strength"
    loads: tuple[str, ...] = ("bending", "axial")
    walls: tuple[str, ...] = ("unstiffened",)
    takes_axial_force: bool = False
    takes_cutout: bool = False

    def evaluate(self, tube: Tube, extrapolate: bool = False) -> RuleResult:
        """With `extrapolate`, a case that is only past a numeric limit keeps its number.

        It is still not applicable. A formula for another load or structure never gives one.
        """
        scope = self._scope(tube)
        foreign = _any(scope, tube.shape)
        formula = Formula(np.nan, (), {})
        if not foreign.all():
            # Foreign and far-off cases may divide by zero; their numbers are blanked below.
            with np.errstate(all="ignore"):
                formula = self.formula(tube)
        exhausted = ~(np.isfinite(formula.capacity) & (np.asarray(formula.capacity) > 0))
        spent = exhausted & (tube.axial_force != 0)
        broken = [
            *formula.limits,
            (spent, "axial_force alone uses up its strength"),
            (exhausted & ~spent, "its formula has no positive value here"),
        ]
        limits = [*scope, *((mask & ~foreign, reason) for mask, reason in broken)]
        applicable = ~_any(limits, tube.shape)
        shown = ~foreign & ~exhausted if extrapolate else applicable
        return RuleResult(
            _blanked(formula.capacity, shown),
            item(applicable),
            reasons(limits, tube.shape),
            self.kind,
            self.source,
            self.edition,
            self.range,
            {name: _blanked(value, shown) for name, value in formula.details.items()},
        )

    def _scope(self, tube: Tube) -> list[Limit]:
        if tube.cylinder.load not in self.loads:
            return [(np.True_, f"it is for {' or '.join(self.loads)} load")]
        scope: list[Limit] = []
        scope.append((np.asarray(tube.cylinder.rings > 0), "it is for cylinders without rings"))
        if tube.cylinder.imperfection_form != "weld" and self.kind != "reference":
            scope.append((np.True_, "it has no term for imperfection_form"))
        if "stiffened" not in self.walls:
            scope.append((tube.stiffened, "it is for unstiffened cylinders"))
        if "unstiffened" not in self.walls:
            scope.append((~tube.stiffened, "it is for stiffened cylinders"))
        if not self.takes_axial_force:
            scope.append((tube.axial_force != 0, "it has no term for axial_force"))
        if not self.takes_cutout:
            scope.append((tube.cutout_radius > 0, "it has no term for a cutout"))
        else:
            scope.append((tube.other_opening, "it is for a circular hole with no collar"))
        return scope


def column_limit(tube: Tube, stress: Number) -> Limit:
    """For rules that give the wall's strength and leave the column to another check."""
    return (
        tube.column_stress(stress) > NEGLIGIBLE_COLUMN_LOAD * tube.euler_stress,
        "the force is over 4 % of the Euler load, so the tube needs a column check",
    )


def _any(limits: Sequence[Limit], shape: tuple[int, ...]) -> np.ndarray:
    broken = np.zeros(shape, dtype=bool)
    for mask, _ in limits:
        broken |= mask
    return broken


def _blanked(value: Any, shown: np.ndarray) -> Any:
    values = np.asarray(value)
    if values.dtype.kind in "fiu":
        return item(np.where(shown, values, np.nan))
    return item(np.where(shown, values.astype(object), np.array(None)))
