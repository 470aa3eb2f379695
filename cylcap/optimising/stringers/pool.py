"""Every design that has been rated, and which of them best meets the specification."""

import math
from typing import Any

import numpy as np

from cylcap.optimising.designs import ROUNDING, join
from cylcap.optimising.specification import Specification
from cylcap.optimising.stringers.rating import rate


class Pool:
    """It holds only designs that can be built and are inside the trained domain."""

    def __init__(self, spec: Specification) -> None:
        self.spec, self.designs = spec, join([])

    def add(self, parts: list[np.ndarray]) -> None:
        self.designs = join([self.designs, rate(self.spec, join(parts))])

    @property
    def stiffened(self) -> np.ndarray:
        return self.designs[self.designs["stiffeners"] > 0]

    def strength(self, designs: Any) -> Any:
        """The lower bound. Where a moment and a first buckling load are both asked, the
        lesser share of either, as a moment."""
        spec, capacity, first = self.spec, designs["lower"], designs["first_buckling_lower"]
        if spec.moment and spec.first_buckling:
            return np.minimum(capacity, first * spec.moment / spec.first_buckling)
        return capacity

    def meets(self, designs: Any) -> Any:
        """Whether each is counted on to do what was asked."""
        spec = self.spec
        if spec.mass is None:
            return self.strength(designs) * (1 + ROUNDING) >= spec.moment
        unbuckled = designs["first_buckling_lower"] >= (spec.first_buckling or 0.0)
        return unbuckled & self.is_within_mass(designs)

    def is_within_mass(self, designs: Any) -> Any:
        return self.spec.mass is None or designs["cost"] <= self.spec.mass * (1 + ROUNDING)

    def best(self) -> Any:
        """The best that meets the specification, or else the nearest; None if there is none."""
        designs = self.designs
        if not designs.size:
            return None
        meets = self.meets(designs)
        designs = designs[meets] if meets.any() else designs
        keys = self._keys(designs, bool(meets.any()))
        tied = np.flatnonzero(keys[0] == keys[0].min())
        return designs[tied[keys[1][tied].argmin()]]

    def _keys(self, designs: Any, meets: bool) -> list[np.ndarray]:
        """The lightest is the best for a moment, and also the nearest to a mass that none meets."""
        keys = [designs["cost"], -self.strength(designs)]
        return keys if meets == (self.spec.mass is None) else keys[::-1]

    def budget(self) -> float:
        """The cost over which no design can be the best."""
        if self.spec.mass is not None:
            return self.spec.mass * (1 + ROUNDING)
        best = self.best()
        return float(best["cost"]) if best is not None and self.meets(best) else math.inf
