"""The solves of one shell of revolution under one set of loads."""

import threading
from typing import Any, NamedTuple

import numpy as np

from cylcap.verifying.method import Method
from cylcap.verifying.model import solved
from cylcap.verifying.result import Run
from cylcap.verifying.threads import Threads
from solver_jax import Loads, Shape, Status, Structure, TowerResult, solve_structures


class Bifurcation(NamedTuple):
    load_factor: float
    mode: Shape
    run: Run


class Solves:
    """`structure` is the perfect one. Its unit of length is `unit` mm, and a run's elevations are
    from `base`."""

    def __init__(
        self,
        structure: Structure,
        loads: Loads,
        method: Method,
        threads: Threads,
        unit: float,
        base: float,
    ) -> None:
        self.structure, self.loads, self.method, self.threads = structure, loads, method, threads
        self.unit, self._base = unit, base
        self._lock = threading.Lock()
        self._lba: list[Bifurcation | None] = []

    def lba(self) -> Bifurcation | None:
        """None if a tension or an internal pressure keeps the wall stable as the loads grow."""
        with self._lock:
            if not self._lba:
                found = self._solve(self.structure, self.loads, "lba", "LBA")
                stable = found.status == Status.NOT_CONVERGED and self.is_stretched
                self._lba.append(None if stable else self._as_bifurcation(found, "LBA"))
        return self._lba[0]

    def bifurcation(self, structure: Structure, loads: Loads, what: str) -> Bifurcation:
        return self._as_bifurcation(self._solve(structure, loads, "lba", what), what)

    @property
    def is_stretched(self) -> bool:
        forces, pressures = self.loads
        outwards = pressures is not None and np.min([pressures.uniform, pressures.held]) < 0
        return bool(outwards or forces.axial_force.min() < 0)

    def _as_bifurcation(self, found: TowerResult, what: str) -> Bifurcation:
        run = solved(self._as_run(found), what)
        assert found.buckle is not None
        return Bifurcation(run.load_factor, found.buckle, run)

    def mna(self) -> Run:
        return self._as_run(self._solve(self.structure, self.loads, "mna", "MNA"))

    def nonlinear(
        self,
        structure: Structure,
        what: str,
        refine: int = 0,
        limit: float = np.inf,
        **options: Any,
    ) -> Run:
        """The path ends where the wall has rotated as far as it may, if that comes first. That is
        the method's rotation, or a lower `limit`."""
        run = self._as_run(self._solve(structure, self.loads, "gmnia", what, refine, **options))
        limit = min(limit, self.method.constant("rotation"))
        if run.shape is None or not (past := run.shape.rotation > limit).any():
            return run
        steps = slice(max(past.argmax() - 1, 0), past.argmax() + 1)
        factor = float(np.interp(limit, run.shape.rotation[steps], run.shape.load_factor[steps]))
        ended = run._replace(load_factor=factor, failure_mode="rotation_limit")
        return ended if factor < run.load_factor else run

    def _solve(
        self,
        structure: Structure,
        loads: Loads,
        analysis: Any,
        what: str,
        refine: int = 0,
        **options: Any,
    ) -> TowerResult:
        with self.threads.solving(what):
            refine += self.method.refine
            return solve_structures([(structure, loads)], analysis, refine=refine, **options)[0]

    def _as_run(self, found: TowerResult) -> Run:
        return Run(
            found.status.name.lower(),
            found.load_factor,
            found.mode.name.lower(),
            self.unit * (found.elevation - self._base),
            found.resolution_error,
            found.unknowns,
            found.shape and found.shape.in_units(self.unit, self._base),
        )
