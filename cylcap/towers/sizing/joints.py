"""The formula's utilisation at each joint of a tower, corrected by analyses of the whole shell.

At an optimum many joints are near their limits, and one analysis tells of them all: the joint that
failed has the shell's utilisation, and no other has more. So each joint gets a factor on the
formula, which is known where the shell has failed and is bounded everywhere else.
"""

from typing import NamedTuple

import numpy as np

from cylcap.codes.en1993_1_6 import EN_2007
from cylcap.towers.assessment import Assessment

# A weld's buckle spans both its strakes. With this power in their mean, a small step counts as the
# mean wall, and a large one as 9 % stronger than the thinner wall, as the shell's gradients show.
_POWER = 8


class Reading(NamedTuple):
    """What the shell found for one set of walls in one load case."""

    utilisation: float
    """NaN if the solver failed."""
    elevation: float
    """Where it failed; NaN if it did so as a whole, or if that is not known."""
    reason: str = ""
    """Why there is no utilisation."""


class Formula(NamedTuple):
    """Arrays have a row for each load case, and a column for each joint, the two ends included."""

    below: np.ndarray
    """The utilisation of the half strake under each joint, and `above` of that over it."""
    above: np.ndarray

    @classmethod
    def of(cls, tower: Assessment) -> "Formula":
        """Only its trend matters, so the formula is also used outside its range."""
        found = EN_2007.assess(tower.wall_for(EN_2007), tower.equivalent[1]).utilisation
        found = np.fmax(found, np.maximum(tower.cantilever.euler_ratio, 1e-6))
        strakes, (strake, elevation, _) = tower.strakes, tower.sections
        half = 2 * strake + (elevation > (strakes.bottom + strakes.top)[strake] / 2)
        halves = np.maximum.reduceat(found, np.searchsorted(half, np.arange(half[-1] + 1)), axis=1)
        bottom, top = halves[:, ::2], halves[:, 1::2]
        return cls(np.c_[bottom[:, :1], top], np.c_[bottom, top[:, -1:]])

    @property
    def joints(self) -> np.ndarray:
        return ((self.below**_POWER + self.above**_POWER) / 2) ** (1 / _POWER)


class Correction:
    def __init__(self, tower: Assessment, guess: float) -> None:
        """`guess` is the shell's utilisation over the formula's, until a solve has shown it."""
        self._elevation, self._guess = np.r_[tower.strakes.bottom, tower.strakes.top[-1]], guess
        self._found: list[list[float]] = [[] for _ in self._elevation]
        self._bounds = np.full(len(self._elevation), np.inf)

    def learn(self, tower: Assessment, case: int, reading: Reading) -> None:
        if np.isnan(reading.utilisation):
            return
        ratios = reading.utilisation / Formula.of(tower).joints[case]
        if np.isnan(reading.elevation):
            failed = np.flatnonzero(ratios < 1.05 * ratios.min())
            ratios[failed] = ratios.min()
        else:
            failed = np.abs(self._elevation - reading.elevation).argmin(keepdims=True)
        self._bounds = np.minimum(self._bounds, ratios)
        for joint in failed:
            # Walls that failed must go on failing, whatever is found there later.
            kept = self._found[joint] if reading.utilisation > 1 else self._found[joint][:0]
            self._found[joint] = [*kept, ratios[joint]]

    def factors(self, hope: float | None) -> np.ndarray:
        """A joint that has not failed is taken to be like those that have, less the share `hope`.
        With None it is taken at its bound."""
        own = np.array([max(x, default=np.nan) for x in self._found])
        if np.isnan(own).all():
            return np.full(len(own), self._guess)
        if hope is None:
            return np.fmax(own, self._bounds)
        others = np.minimum(np.nanmedian(own), self._bounds) * (1 - hope)
        return np.where(np.isnan(own), others, own)

    def fails(self, tower: Assessment, factors: np.ndarray) -> np.ndarray:
        """Whether each strake is the weaker side of a joint that fails."""
        formula = Formula.of(tower)
        over = factors * formula.joints > 1
        # Two sides that are nearly alike both count, or one would be thickened far past the other.
        lower = (over & (formula.below > 0.99 * formula.above)).any(axis=0)
        upper = (over & (formula.above > 0.99 * formula.below)).any(axis=0)
        return lower[1:] | upper[:-1]
