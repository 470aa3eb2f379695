"""A tower's verdict by analysis. It is of the whole shell, and so the same for every strake."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cylcap.codes.en1993_1_6 import EN_2007
from cylcap.towers.assessment import Assessment
from cylcap.towers.rings import ringed_walls
from cylcap.towers.whole_shell import WholeShell
from cylcap.verifying import Analysis, Method
from cylcap.verifying.method import GMNIA, RINGS_MAY_TRIP
from surrogate.cylinder.defaults import QUALITY_PARAMETERS
from surrogate.errors import InputError

if TYPE_CHECKING:
    from cylcap.verifying.verdict import Verifier


class Analysed(NamedTuple):
    model: WholeShell
    method: Method
    analyses: list[Analysis]
    """One for each load case."""

    @property
    def worst_case(self) -> int:
        """One with no verdict may be the worst, so it counts as such."""
        return int(np.argmax([found.utilisation for found in self.analyses]))

    @property
    def worst(self) -> Analysis:
        return self.analyses[self.worst_case]

    @property
    def verdict(self) -> dict[str, Any]:
        names = ("utilisation", "passes", "governing", "reason")
        return {name: getattr(self.worst, name) for name in names}

    @property
    def place(self) -> tuple[int, int]:
        """The load case, and the section that is nearest to where the shell fails in it."""
        tower, case, run = self.model.assessment, self.worst_case, self.worst.failure
        severity = tower.chosen.severity[case]
        if run is None or self.worst.governing == "column":
            return case, int(severity.argmax())
        distance = np.abs(tower.sections.elevation - run.elevation)
        return case, int(np.where(distance == distance.min(), severity, -1.0).argmax())


def analyse(
    tower: Assessment, flanges: np.ndarray, method: Method, known: Mapping[int, Analysis]
) -> Analysed:
    """Each load case that is not yet `known` by this method, on all cores."""
    from cylcap.verifying.verdict import verifier

    shell = shell_for(tower, flanges, method)
    with verifier(method) as run:
        found = run.each(lambda k: known.get(k) or of_case(shell, run, k), range(len(tower.cases)))
    return Analysed(shell, method, found)


def shell_for(tower: Assessment, flanges: np.ndarray, method: Method) -> WholeShell:
    try:
        return WholeShell(tower, flanges, refine=method.refine)
    except InputError as error:
        message = error.message.replace("give --no-solve", "leave out --method")
        raise InputError("method", message) from None


def of_case(shell: WholeShell, run: "Verifier", index: int) -> Analysis:
    from cylcap.verifying.verdict import add_column

    tower, case = shell.assessment, shell.assessment.cases[index]
    pressures = shell.pressures(case)
    squeezed = pressures is not None and bool(pressures.external.any() or pressures.wind.any())
    if squeezed and any(wall.ring_may_trip for wall in ringed_walls(tower.strakes).values()):
        return run.without_verdict(RINGS_MAY_TRIP)
    quality = np.array([QUALITY_PARAMETERS[name] for name in tower.strakes.quality])
    found = run.of_shell(shell.structure, shell.forces(case), pressures, quality)
    found.gamma_m = tower.gamma_m or found.gamma_m

    def own(value: Any) -> Any:
        return (
            np.broadcast_to(value, tower.chosen.severity.shape)[index] if np.ndim(value) else value
        )

    assert tower.code is EN_2007
    details = {name: own(value) for name, value in tower.chosen.found.details.items()}
    if run.method.name != GMNIA:
        found.second_order = _second_order(tower, index, details)
    add_column(found, tower.wall.with_each(own), details, tower.cantilever.euler_ratio[index, 0])
    return found


def _second_order(tower: Assessment, case: int, details: dict[str, Any]) -> float:
    """By how much the cantilever's sway raises the formula's greatest meridional stress."""
    first, second = tower.cantilever.first_order.moment[case], tower.forces.moment[case]
    force = np.abs(details["sigma_N"]) / details["sigma_x_Rd"]
    moment = details["sigma_M"] / details["sigma_xM_Rd"]
    unswayed = np.max(force + moment * first / np.where(second > 0, second, 1.0))
    return float(np.max(force + moment) / unswayed) if unswayed else 1.0
