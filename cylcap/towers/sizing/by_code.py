"""The lightest plates with which every section of a tower passes, in every load case."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cylcap.towers.assessment import Assessment
from cylcap.towers.strakes import Strakes
from surrogate.errors import ImpossibleValueError, InputError

DEFAULT_PLATES = np.arange(6.0, 151.0)
DEFAULT_MAX_STEP = 5.0


class Plates:
    """The thicknesses to choose from. A `choice` is each strake's index into them."""

    def __init__(self, thickness: Any, max_step: float, strakes: Strakes) -> None:
        narrowest = min(strakes.outer_diameter_bottom.min(), strakes.outer_diameter_top.min())
        thickness = np.unique(thickness)
        usable = (thickness < narrowest / 4) & (thickness > strakes.corrosion.max())
        self.thickness, self.max_step = thickness[usable], max_step
        if not len(self.thickness):
            raise InputError(
                "plates", f"none suits a tube {narrowest:g} mm across and its corrosion"
            )
        # The thinnest plate that may stand beside each one.
        self._beside = np.searchsorted(self.thickness, self.thickness - max_step - 1e-9)

    def least_allowed(self, choice: np.ndarray) -> np.ndarray:
        """Each strake's thinnest plate that keeps the step to both its neighbours."""
        padded = np.pad(self._beside[choice], 1)
        return np.maximum(padded[:-2], padded[2:])

    def within_steps(self, choice: np.ndarray) -> np.ndarray:
        """Thickened until no step is too great."""
        while ((least := self.least_allowed(choice)) > choice).any():
            choice = np.maximum(choice, least)
        return choice


def fails_code(tower: Assessment) -> np.ndarray:
    return tower.chosen.severity > 1


def lightest_walls(
    tower: Assessment,
    plates: Plates,
    fails: Callable[[Assessment], np.ndarray] = fails_code,
    floor: np.ndarray | None = None,
) -> np.ndarray:
    """Thicken failing strakes from the `floor` up, and then thin any that can spare it.

    The outer diameters stay. Every trial has its own weight and sway. In the result no strake can
    take the next thinner plate, though the strakes interact too much to prove that none is lighter.
    """
    strakes, stock = tower.strakes, plates.thickness

    def failing(choice: np.ndarray) -> np.ndarray:
        trial = tower.with_walls(stock[choice])
        try:
            return np.unique(trial.sections.strake[fails(trial).any(axis=0)])
        except ImpossibleValueError as error:
            # A grade may end at a plate thinner than the tower needs.
            fault = error.of_case(int(error.cases.argmax())).message
            raise InputError(error.field, f"the tower needs thicker plates, but {fault}") from None

    floor = np.zeros(len(strakes), dtype=int) if floor is None else floor
    choice = floor.copy()
    while len(failed := failing(choice)):
        if (choice[failed] == len(stock) - 1).all():
            if fails is not fails_code:
                return choice  # Any other test only finds a start for the whole shell.
            reason = next(filter(None, tower.with_walls(stock[choice]).chosen.reason.flat), None)
            why = f"{tower.code.name} does not apply: {reason}" if reason else "add thicker ones"
            message = f"strake {strakes.name[failed[0]]} passes with none up to {stock[-1]:g} mm"
            raise InputError("plates", f"{message}; {why}")
        choice[failed] = np.minimum(choice[failed] + 1, len(stock) - 1)
        choice = plates.within_steps(choice)

    thinned = True
    while thinned:
        thinned = False
        # From the top down, since a lighter strake relieves those below it.
        for strake in reversed(range(len(strakes))):
            if choice[strake] > max(plates.least_allowed(choice)[strake], floor[strake]):
                trial = choice - (np.arange(len(strakes)) == strake)
                if not len(failing(trial)):
                    choice, thinned = trial, True
    return choice
