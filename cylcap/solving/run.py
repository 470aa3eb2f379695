"""One run of the solver on plain numbers: a cylinder, an array of them, or a table's rows."""

from dataclasses import replace

import numpy as np

from cylcap.solving.cases import ANALYSES, ANSWER, Task, first_depths, rows_of
from cylcap.solving.member import check_solvable, shell_groups, weld_is_searched
from cylcap.solving.notices import is_watched
from cylcap.solving.parallel import Scheduler
from cylcap.solving.solution import Solution, solution_of
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError

# Rough CPU seconds for one solve. They decide only how the work is shared, never a result.
_SECONDS_AXIAL, _SECONDS_BENDING, _SECONDS_STIFFENED = 0.06, 0.15, 1.5
_SECONDS_BY_FORCE = 2.0


class Run:
    """Use it in a `with` block, which ends its workers. `total` counts the cases to come."""

    def __init__(
        self,
        total: int,
        analysis: str,
        device: str | None = None,
        refine: bool = False,
        workers: int | None = None,
        progress: bool | None = None,
    ) -> None:
        self.analysis, self._device, self._refine = known_analysis(analysis), device, refine
        check_options(device, refine, workers)
        self._announce = is_watched() if progress is None else progress
        self._scheduler = Scheduler(total, workers, device, bar=self._announce and is_watched())

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *exception: object) -> None:
        self._scheduler.close()

    def task(self, cylinder: Cylinder) -> Task:
        return Task(cylinder.load, self.analysis, self._refine, self._device, self._announce)

    def solve(self, cylinder: Cylinder, measured: np.ndarray | None = None) -> Solution:
        """`measured` is a surveyed shape. Cases that Ctrl-C leaves have a status that says so."""
        check_solvable(cylinder, self.analysis, measured is not None)
        found = self._solve(cylinder, measured)
        if not np.any(cylinder.has_opening):
            return found
        self._scheduler.expect(cylinder.size)
        whole = self._solve(cylinder.without_opening(), None)
        return replace(found, capacity_without_opening=whole.capacity)

    def _solve(self, cylinder: Cylinder, measured: np.ndarray | None) -> Solution:
        task = self.task(cylinder)._replace(measured=measured)
        groups = shell_groups(cylinder, self.analysis, measured is not None)
        tolerance = weld_is_searched(cylinder, self.analysis)
        rows = rows_of(groups | {"tolerance": tolerance}, cylinder.shape)
        stiffened = rows["stringers"] > 0
        load = cylinder.loading
        by_force = (rows["rings"] > 0) | (rows["imperfection_form"] > 0) | (not load.meridional)
        by_force |= rows["cutout_width"] > 0
        plain = _SECONDS_BENDING if load.bends else _SECONDS_AXIAL
        each = np.where(by_force, _SECONDS_BY_FORCE, np.where(stiffened, _SECONDS_STIFFENED, plain))
        # A search takes about as many solves again as it plans beside the first.
        solves = 2 * np.isfinite(first_depths(task, rows)).sum(1) - 1
        seconds = solves * each
        self._scheduler.start_workers(seconds.sum() / max(len(rows), 1), bool(stiffened.any()))
        answers = self._scheduler.solve(task, rows, seconds)
        if self._scheduler.interrupt and not self._scheduler.solved:
            raise self._scheduler.interrupt
        named = {name: answers[name].reshape(cylinder.shape) for name in ANSWER.names or ()}
        return solution_of(cylinder, self.analysis, named)

    def raise_if_interrupted(self, partial: object = None) -> None:
        """Pass Ctrl-C on, now that what was solved is safe. It goes along as `.partial`."""
        if (interrupt := self._scheduler.interrupt) is None:
            return
        if partial is not None:
            vars(interrupt)["partial"] = partial
            interrupt.add_note(
                f"{self._scheduler.solved} cases were solved, and are in this exception's "
                "`partial`; at a prompt or in a notebook, that is sys.last_value.partial"
            )
        raise interrupt


def known_analysis(analysis: str) -> str:
    if str(analysis).lower() not in ANALYSES:
        raise InputError("analysis", f"must be one of {', '.join(ANALYSES)}, not {analysis!r}")
    return analysis.lower()


def check_options(device: str | None, refine: bool, workers: int | None = None) -> None:
    if refine not in (False, True):
        raise InputError("refine", f"must be True or False, not {refine!r}")
    if device not in (None, "cpu", "gpu"):
        raise InputError("device", f"must be cpu or gpu, not {device!r}")
    if workers is not None and (not isinstance(workers, int | np.integer) or workers < 0):
        raise InputError("workers", f"must be a whole number, 0 or more, not {workers!r}")
