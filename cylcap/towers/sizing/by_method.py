"""A verdict by analysis as what a tower's walls must pass."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cylcap.optimising.trials import Stage
from cylcap.solving.proportional import MESSAGES, readings
from cylcap.towers.assessment import Assessment
from cylcap.towers.by_analysis import of_case, shell_for
from cylcap.towers.sizing.joints import Reading
from cylcap.towers.whole_shell import WholeShell
from cylcap.verifying import Analysis, Method
from cylcap.verifying.method import GMNIA
from cylcap.verifying.model import NoVerdict
from cylcap.verifying.result import Run
from surrogate.cylinder.defaults import QUALITY_PARAMETERS

if TYPE_CHECKING:
    from cylcap.verifying.verdict import Verifier


class _Governing(NamedTuple):
    """The one GMNIA that set a whole verdict."""

    form: str
    description: str
    share: float
    """Of its amplitude, which is negative if it is outwards."""
    internal_pressure: str | None
    scale: float
    """The verdict's utilisation times that GMNIA's load factor."""

    @classmethod
    def of(cls, found: Analysis) -> "_Governing":
        assert found.weakest is not None and found.convergence is not None
        own = found.weakest
        full = max(abs(x.depth) for x in found.imperfections if x.description == own.description)
        scale = found.utilisation * found.convergence.coarse.load_factor
        return cls(own.form, own.description, own.depth / full, found.internal_pressure, scale)


class ByMethod:
    """A whole verdict by GMNIA takes a dozen solves. So walls are screened by the one that
    governed the last verdict in that load case, and only the best have a whole one."""

    guess = 0.9

    def __init__(self, flanges: np.ndarray, run: "Verifier") -> None:
        self._flanges, self._run = flanges, run
        self._governing: dict[int, _Governing] = {}

    def read(
        self, tower: Assessment, case: int, stage: Stage
    ) -> tuple[Reading, Stage, Analysis | None]:
        from cylcap.verifying.verdict import Verifier

        run, method = self._run, self._run.method
        shell = shell_for(tower, self._flanges, method)
        like = self._governing.get(case) if stage == Stage.SCREENED else None
        if like and (found := self._one_solve(shell, case, like)):
            failed = "" if found.status == "converged" else MESSAGES[found.status]
            return Reading(like.scale / found.load_factor, _place(found), failed), stage, None
        if stage == Stage.REFINED:
            run = Verifier(replace(method, refine=True), run.threads)
        own = of_case(shell, run, case)
        if method.name == GMNIA and not own.reason:
            self._governing[case] = _Governing.of(own)
        place = np.nan if own.governing == "column" else _place(own.failure)
        # A verdict by GMNIA refines its governing solve for itself.
        refined = method.name == GMNIA or run.method.refine
        reached = Stage.REFINED if refined else Stage.CONFIRMED
        return Reading(own.utilisation, place, own.reason or ""), reached, own

    def _one_solve(self, shell: WholeShell, index: int, like: _Governing) -> Run | None:
        """None if this load case has no such imperfection."""
        from cylcap.verifying.shell_model import ShellModel

        tower, case = shell.assessment, shell.assessment.cases[index]
        ways = dict(readings(shell.structure, shell.forces(case), shell.pressures(case)))
        if like.internal_pressure not in ways:
            return None
        quality = np.array([QUALITY_PARAMETERS[name] for name in tower.strakes.quality])
        loads, run = ways[like.internal_pressure], self._run
        model = ShellModel(shell.structure, loads, quality, run.method, run.threads)
        try:
            forms = [model.weld()] if like.form == "weld" else model.forms()
        except NoVerdict:
            return None
        form = next((form for form in forms if form.description == like.description), None)
        return None if form is None else form.solve(like.share, 0)


@contextmanager
def by_method(method: Method, flanges: np.ndarray) -> Iterator[ByMethod]:
    """All the walls that are tried share their calibrations."""
    from cylcap.verifying.verdict import verifier

    with verifier(method) as run:
        yield ByMethod(flanges, run)


def _place(run: Run | None) -> float:
    return np.nan if run is None or run.failure_mode == "column" else run.elevation
