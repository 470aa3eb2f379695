"""The lightest plates by a formula, which is a code's own or one that the shell has corrected."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cylcap.towers.assessment import Assessment
from cylcap.towers.requirements.limits import Requirements
from cylcap.towers.sizing.plates import Plates

Fails = Callable[[Assessment], np.ndarray]
"""Whether each strake of a tower needs a thicker wall."""


def fails_code(tower: Assessment) -> np.ndarray:
    fails = (tower.chosen.severity > 1).any(axis=0)
    return np.bincount(tower.sections.strake, fails, len(tower.strakes)) > 0


@dataclass(frozen=True)
class Sizer:
    """The outer diameters stay. Every set of walls has its own weight, sway and frequency."""

    given: Assessment
    plates: Plates
    asked: Requirements

    def tower(self, choice: np.ndarray) -> Assessment:
        return self.given.with_walls(self.plates.thickness[choice])

    def lightest(self, fails: Fails, near: np.ndarray | None = None) -> np.ndarray:
        """Thicken what fails, bring the frequency into its band, and thin whatever can spare it.

        In the result no strake can take the next thinner plate, though the strakes interact too
        much to prove that no tower is lighter. What no plates can meet is left as near as it gets.
        A search from walls that are `near` the answer is quicker, and less thorough.
        """
        choice = self.plates.floor
        if near is not None:
            choice = self.plates.within_steps(np.maximum(near - 2, choice))
        choice = self._strengthened(self._tuned(self._strengthened(choice, fails)), fails)
        failed, off_band, thinned = fails(self.tower(choice)), self.off_band(choice), True
        while thinned:
            thinned = False
            spare = ~failed if near is None else ~failed & self._may_spare(choice, fails)
            # From the top down, since a lighter strake relieves those below it.
            for strake in reversed(np.flatnonzero(spare)):
                trial = thinner(choice, strake)
                if self.plates.what_holds(choice, strake) or self.off_band(trial) > off_band:
                    continue
                if not fails(self.tower(trial))[~failed].any():
                    choice, thinned = trial, True
        return choice

    def off_band(self, choice: np.ndarray) -> float:
        """The frequency's utilisation, or 1 if it is in its band."""
        if self.asked.band is None:
            return 1.0
        frequency = self.asked.vibration(self.tower(choice)).frequency
        return max(self.asked.band.utilisation(frequency), 1.0)

    def what_holds(self, choice: np.ndarray, strake: int, by_code: bool) -> str | None:
        """What rules out this strake's next thinner plate, apart from the whole shell."""
        held = self.plates.what_holds(choice, strake)
        if held not in (None, "max_step"):
            return held
        trial = thinner(choice, strake)
        if by_code and fails_code(tower := self.tower(trial)).any():
            worst = int(tower.chosen.severity.argmax())
            return tower.chosen.governing.flat[worst] or "range_of_the_code"
        return held or ("frequency" if self.off_band(trial) > self.off_band(choice) else None)

    def _strengthened(self, choice: np.ndarray, fails: Fails) -> np.ndarray:
        while (weak := fails(self.tower(choice)) & (choice < self.plates.ceiling)).any():
            choice = self.plates.within_steps(choice + weak)
        return choice

    def _may_spare(self, choice: np.ndarray, fails: Fails) -> np.ndarray:
        """Strakes three apart share no neighbour, so they are tried together."""
        found = np.zeros(len(choice), bool)
        for first in range(3):
            among = (np.arange(len(choice)) % 3 == first) & (choice > 0)
            failed = np.pad(fails(self.tower(choice - among)), 1)
            found |= among & ~(failed[:-2] | failed[1:-1] | failed[2:])
        return found

    def _tuned(self, choice: np.ndarray) -> np.ndarray:
        """A plate at a time, on the strake that moves the frequency most for its mass. Steel near
        the base raises the frequency, and steel near the top lowers it."""
        band, nearest = self.asked.band, (self.off_band(choice), choice)
        while band is not None and nearest[0] > 1:
            tower = self.tower(choice)
            frequency, slopes = self.asked.vibration(tower)
            gain = slopes * tower.strakes.plate / tower.strakes.plate_masses
            gain *= (1 if frequency < band.least else -1) * (choice < self.plates.ceiling)
            if gain.max() <= 0:
                break
            choice = self.plates.within_steps(choice + (np.arange(len(gain)) == gain.argmax()))
            nearest = min(nearest, (self.off_band(choice), choice), key=lambda x: x[0])
        return nearest[1]


def thinner(choice: np.ndarray, strake: int) -> np.ndarray:
    return choice - (np.arange(len(choice)) == strake)
