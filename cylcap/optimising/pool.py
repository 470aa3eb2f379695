"""Every design that has been rated, and which of them best meets the specification."""

import math
from typing import Any

import numpy as np

from cylcap.optimising.correction import Solved, corrected
from cylcap.optimising.designs import join, rate, undominated
from cylcap.optimising.specification import Specification

# Walls within this share of each other count as one when a design is set aside.
_SAME_WALL = 0.01
# Lets a limit that is a design's own mass or lower bound admit that design.
_ROUNDING = 1e-12
_FRONT_POINTS = 60


class Pool:
    """It holds only designs that can be built and are inside the trained domain."""

    def __init__(self, spec: Specification) -> None:
        self.spec, self.designs = spec, join([])
        self.solved: dict[bool, list[Solved]] = {False: [], True: []}
        """By whether they are stiffened, since each kind has a surrogate of its own."""
        self.set_aside: list[Any] = []
        """Designs whose count and section are never again offered on their wall."""

    def add(self, parts: list[np.ndarray]) -> None:
        self.designs = join([self.designs, rate(self.spec, join(parts))])

    @property
    def stiffened(self) -> np.ndarray:
        return self.designs[self.designs["stiffeners"] > 0]

    def on_offer(self, designs: np.ndarray) -> np.ndarray:
        for other in self.set_aside:
            same = np.abs(designs["thickness"] / other["thickness"] - 1) <= _SAME_WALL
            for name in ("stiffeners", "section"):
                same &= designs[name] == other[name]
            designs = designs[~same]
        return designs

    def counted_on(self, designs: Any) -> tuple[Any, Any]:
        """The capacity and the first buckling load: their lower bounds, until a solve."""
        flat = np.reshape(designs, -1)
        capacity, first = flat["lower"].copy(), flat["first_buckling_lower"].copy()
        for stiffened, solved in self.solved.items():
            if solved and (alike := (flat["stiffeners"] > 0) == stiffened).any():
                capacity[alike], first[alike] = corrected(self.spec, solved, flat[alike])
        return capacity.reshape(np.shape(designs)), first.reshape(np.shape(designs))

    def strength(self, designs: Any) -> Any:
        """The capacity to count on. Where a moment and a first buckling load are both asked, the
        lesser share of either, as a moment."""
        spec, (capacity, first) = self.spec, self.counted_on(designs)
        if spec.moment and spec.first_buckling:
            return np.minimum(capacity, first * spec.moment / spec.first_buckling)
        return capacity

    def meets(self, designs: Any) -> Any:
        """Whether each is counted on to do what was asked."""
        spec = self.spec
        if spec.mass is None:
            return self.strength(designs) * (1 + _ROUNDING) >= spec.moment
        unbuckled = self.counted_on(designs)[1] >= (spec.first_buckling or 0.0)
        return unbuckled & self.is_within_mass(designs)

    def is_within_mass(self, designs: Any) -> Any:
        return self.spec.mass is None or designs["cost"] <= self.spec.mass * (1 + _ROUNDING)

    def best(self) -> Any:
        """The best that meets the specification, or else the nearest; None if none is on offer."""
        designs = self.on_offer(self.designs)
        if not designs.size:
            return None
        meets = self.meets(designs)
        designs = designs[meets] if meets.any() else designs
        keys = self._keys(designs, bool(meets.any()))
        tied = np.flatnonzero(keys[0] == keys[0].min())
        return designs[tied[keys[1][tied].argmin()]]

    def rank(self, design: Any) -> tuple[float, ...]:
        """Lowest for the better design, in the order of `best`. It compares across pools too."""
        meets = bool(self.meets(design))
        return not meets, *map(float, self._keys(design, meets))

    def _keys(self, designs: Any, meets: bool) -> list[np.ndarray]:
        """The lightest is the best for a moment, and also the nearest to a mass that none meets."""
        keys = [designs["cost"], -self.strength(designs)]
        return keys if meets == (self.spec.mass is None) else keys[::-1]

    def budget(self) -> float:
        """The cost over which no design can be the best."""
        if self.spec.mass is not None:
            return self.spec.mass * (1 + _ROUNDING)
        best = self.best()
        return float(best["cost"]) if best is not None and self.meets(best) else math.inf

    def front(self, design: Any) -> np.ndarray:
        """The mass-capacity front over the walls that can be stiffened, and up to this design."""
        walls = np.append(self.stiffened["thickness"], design["thickness"])
        thickness = self.designs["thickness"]
        front = undominated(self.designs[(thickness >= walls.min()) & (thickness <= walls.max())])
        steps = np.geomspace(front["cost"][0], front["cost"][-1], _FRONT_POINTS)
        kept = np.searchsorted(front["cost"], steps * (1 + _ROUNDING), side="right") - 1
        return front[np.union1d(kept, np.flatnonzero(front == design))]
