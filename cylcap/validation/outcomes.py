"""Each test beside each method, and the statistics of their ratios."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cylcap.validation.methods import Estimate
from surrogate.arrays import plain


@dataclass(frozen=True)
class Outcome:
    name: str
    family: str
    measured: float
    unit: str
    estimates: dict[str, Estimate]
    inputs: dict[str, Any]
    """The specimen as it was understood, its imperfection included."""
    imperfection_basis: str
    source: str = ""
    measured_mode: str = ""
    notes: str = ""

    @property
    def is_strut(self) -> bool:
        return "flattened_length" in self.inputs

    def ratio(self, method: str) -> float:
        """Test over prediction: under 1 is unsafe. NaN if the method has no number."""
        return self.measured / self.estimates[method].capacity

    def counts_for(self, method: str) -> bool:
        return method in self.estimates and self.estimates[method].applicable

    def to_dict(self) -> dict[str, Any]:
        estimates = {
            method: {"ratio": self.ratio(method)}
            | {key: value for key, value in vars(estimate).items() if key != "cylinder"}
            for method, estimate in self.estimates.items()
        }
        return plain(vars(self) | {"estimates": estimates})


@dataclass(frozen=True)
class Statistics:
    """Of test over prediction, for the tests to which the method applies."""

    count: int
    mean: float
    cov: float
    """The sample standard deviation over the mean; NaN for one test."""
    lowest: float
    unsafe: int
    """How many tests fell below their prediction."""

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))


def statistics(outcomes: Sequence[Outcome], method: str) -> Statistics:
    ratios = np.array([each.ratio(method) for each in outcomes if each.counts_for(method)])
    if not ratios.size:
        return Statistics(0, math.nan, math.nan, math.nan, 0)
    mean = float(ratios.mean())
    cov = float(ratios.std(ddof=1)) / mean if ratios.size > 1 else math.nan
    return Statistics(ratios.size, mean, cov, float(ratios.min()), int((ratios < 1).sum()))
