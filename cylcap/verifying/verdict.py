"""From a structure and its design loads to an `Analysis`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from cylcap.codes.en1993_1_6 import column_check
from cylcap.codes.loads import Stresses
from cylcap.codes.wall import Wall
from cylcap.solving.proportional import WallPressures, readings
from cylcap.verifying.calibration import Calibrator
from cylcap.verifying.gmnia import by_gmnia
from cylcap.verifying.lba_mna import by_lba_mna
from cylcap.verifying.method import GMNIA, Method
from cylcap.verifying.model import Model, NoVerdict
from cylcap.verifying.result import Analysis
from cylcap.verifying.shell_model import ShellModel
from cylcap.verifying.threads import Threads, threads_for
from solver_jax import SectionForces, Structure
from solver_jax.planning.screening import as_arrays, is_valid
from solver_jax.planning.stresses import Stresses as MembraneStresses

_OF_THE_WALL = ("chi_x", "sigma_x_Rd", "sigma_xM_Rd")
# The shares of the Euler load between which a member's failure becomes that of a column.
_AS_A_COLUMN = 0.4, 0.7


class Verifier:
    """Takes any number of structures and load cases, which share its threads and calibrations."""

    def __init__(self, method: Method, threads: Threads) -> None:
        self.method, self.threads = method, threads
        self._calibrator = Calibrator(method, threads)

    def each(self, function: Callable[[Any], Analysis], cases: Iterable[Any]) -> list[Analysis]:
        return self.threads.each(function, cases, at_once=self.threads.count)

    def without_verdict(self, reason: str) -> Analysis:
        return Analysis(self.method.name, reason=reason)

    def of_shell(
        self,
        structure: Structure,
        forces: SectionForces,
        pressures: WallPressures | None,
        quality: Any,
        unit: float = 1.0,
        base: float = 0.0,
    ) -> Analysis:
        """The least over the ways in which an internal pressure may act. See `ShellModel`."""
        found: list[Analysis] = []
        for name, loads in readings(structure, forces, pressures):
            case = as_arrays(structure, loads)
            if not (is_valid(*case) and MembraneStresses(*case).greatest.any()):
                return self.without_verdict("there is no load to find a factor on")
            model = ShellModel(*case, quality, self.method, self.threads, unit, base)
            own, status = self._of_model(model)
            # A wall that cannot hold the pressure at all has shown that as it grew.
            if status == "axial_force_too_high" and found and found[-1].r_k < 1:
                continue
            own.internal_pressure = name
            if own.reason:
                return own
            found.append(own)
        return min(found, key=lambda own: own.r_k)

    def of_model(self, model: Model) -> Analysis:
        return self._of_model(model)[0]

    def _of_model(self, model: Model) -> tuple[Analysis, str | None]:
        """With the status of the solve that failed, if one did."""
        method = self.method
        found = Analysis(method.name, constants=method.constants(model.quality))
        try:
            if method.name == GMNIA:
                by_gmnia(model, found, self._calibrator)
            else:
                by_lba_mna(model, found, method, self.threads)
        except NoVerdict as failure:
            found.reason = failure.reason
            return found, failure.status
        return found, None


@contextmanager
def verifier(method: Method) -> Iterator[Verifier]:
    with threads_for(method.name) as threads:
        yield Verifier(method, threads)


def add_column(
    found: Analysis, wall: Wall, details: dict[str, Any], euler_ratio: float, swayed: bool = False
) -> None:
    """The formula's column check, with the wall as strong as the analysis has found it.

    `details` are the formula's, at each section. `euler_ratio` is the axial force over the Euler
    load of the member that was analysed. If it has `swayed` under a uniform moment, a GMNIA has
    raised that moment already, which the check would do a second time.
    """
    stresses = Stresses(details["sigma_N"], details["sigma_M"])
    if found.reason or found.failure is None or not np.any(stresses.axial > 0):
        return
    of_euler_load = min(found.failure.load_factor * euler_ratio, 0.95)
    moment = stresses.bending / (1 - of_euler_load * (swayed and found.method == GMNIA))
    force = np.maximum(stresses.axial, 0.0) / details["sigma_x_Rd"]
    gain = np.max(force + moment / details["sigma_xM_Rd"]) * found.r_d / found.second_order
    if not np.any(wall.has_opening):
        # A member that buckles as a column does not show its wall's strength, and the formula does.
        gain = max(gain, np.interp(of_euler_load, _AS_A_COLUMN, (0, 1)))
    values = {name: gain * details[name] for name in _OF_THE_WALL}
    found.column = float(np.max(column_check(wall, stresses, values)))
