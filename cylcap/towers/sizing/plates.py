"""The plates that each strake may have. A `choice` is each strake's index into them."""

from dataclasses import replace
from typing import Any

import numpy as np

from cylcap.towers.requirements.limits import Requirements
from cylcap.towers.strakes import Strakes
from surrogate.cylinder.grades import find_grade
from surrogate.errors import InputError

DEFAULT_PLATES = np.arange(6.0, 151.0)
DEFAULT_MAX_STEP = 5.0


class Plates:
    def __init__(
        self, thickness: Any, max_step: float, strakes: Strakes, asked: Requirements
    ) -> None:
        narrowest = min(strakes.outer_diameter_bottom.min(), strakes.outer_diameter_top.min())
        thickness = np.unique(thickness)
        grades = (find_grade(str(fy)) for fy in strakes.fy)
        graded = np.array([np.inf if x is None else x.thicknesses[-1] + 1e-6 for x in grades])
        usable = (thickness < narrowest / 4) & (thickness > strakes.corrosion.max())
        self.thickness, self.max_step = thickness[usable], max_step
        if not len(self.thickness) or self.thickness[0] > graded.min():
            message = f"none suits a tube {narrowest:g} mm across, its grade and its corrosion"
            raise InputError("plates", message)
        # The thinnest plate that may stand beside each one.
        self._beside = np.searchsorted(self.thickness, self.thickness - max_step - 1e-9)
        self.ceiling = self._under(np.searchsorted(self.thickness, graded) - 1)
        """Each strake's thickest plate, which its own grade or a neighbour's may limit."""
        walls = (replace(strakes, thickness=x - strakes.corrosion) for x in self.thickness)
        found = [asked.of_walls(each) for each in walls]
        self.needs = {name: np.sum([x[name] > 1 for x in found], axis=0) for name in found[0]}
        """The thinnest plate that meets each requirement; one past the last if none does."""
        self.floor = self.within_steps(np.max([*self.needs.values()], axis=0).clip(0, self.ceiling))

    def least_allowed(self, choice: np.ndarray) -> np.ndarray:
        """Each strake's thinnest plate that keeps the step to both its neighbours."""
        padded = np.pad(self._beside[choice], 1)
        return np.maximum(padded[:-2], padded[2:])

    def within_steps(self, choice: np.ndarray) -> np.ndarray:
        """Thickened until no step is too great."""
        while ((least := self.least_allowed(choice)) > choice).any():
            choice = np.maximum(choice, least)
        return choice

    def what_holds(self, choice: np.ndarray, strake: int) -> str | None:
        """What rules out this strake's next thinner plate, whatever its loads."""
        own = choice[strake]
        reasons = {name: own <= needs[strake] > 0 for name, needs in self.needs.items()}
        reasons |= {
            "thinnest_plate": own == 0,
            "max_step": own <= self.least_allowed(choice)[strake],
        }
        return next((name for name, holds in reasons.items() if holds), None)

    def _under(self, choice: np.ndarray) -> np.ndarray:
        """Thinned until no step is too great."""
        while True:
            thickest = np.searchsorted(self._beside, choice, side="right") - 1
            padded = np.pad(thickest, 1, constant_values=len(self.thickness))
            if ((most := np.minimum(padded[:-2], padded[2:])) >= choice).all():
                return choice
            choice = np.minimum(choice, most)
