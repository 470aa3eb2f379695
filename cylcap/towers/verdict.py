"""One code's answer at every section of a tower, in every load case."""

from functools import cached_property
from typing import Any

import numpy as np

from cylcap.codes.result import CodeCheck
from cylcap.common.limits import reasons

GLOBAL_BUCKLING = "global_buckling"


class Verdict:
    """Arrays have a row for each load case, and a column for each section."""

    def __init__(self, found: CodeCheck, limits: dict[str, Any], euler_ratio: np.ndarray) -> None:
        self.found, self._euler_ratio = found, euler_ratio
        self._limits = [(mask, reason) for reason, mask in limits.items()]
        outside = np.any([np.broadcast_to(mask, found.shape) for mask in limits.values()], axis=0)
        # Just over 1 at the Euler load itself, where there is no equilibrium either.
        self._floor = np.where(euler_ratio >= 1, np.nextafter(euler_ratio, np.inf), 0.0)
        self.utilisation = np.where(outside, np.nan, np.maximum(found.utilisation, self._floor))
        """NaN where the code does not apply."""

    @cached_property
    def severity(self) -> np.ndarray:
        """The utilisation, with the sections that the code does not cover as the worst."""
        return np.where(np.isnan(self.utilisation), np.inf, self.utilisation)

    @cached_property
    def governing(self) -> np.ndarray:
        names = np.where(self._floor > 0, GLOBAL_BUCKLING, self.found.governing)
        return np.where(np.isnan(self.utilisation), None, names)  # type: ignore[call-overload]

    @cached_property
    def reason(self) -> np.ndarray:
        return reasons(self._limits, self.found.shape)

    def at(self, place: tuple[int, int]) -> dict[str, Any]:
        """The keys that a check gives for a code."""
        utilisation = float(self.utilisation[place])
        return {
            "utilisation": utilisation,
            "passes": utilisation <= 1,
            "governing": self.governing[place],
            "applicable": self.reason[place] is None,
            "reason": self.reason[place],
            "edition": self.found.edition,
        }
