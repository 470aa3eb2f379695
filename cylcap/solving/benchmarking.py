"""Checking a device's answers against the CPU's, and timing it at several batch widths."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import jax
import numpy as np

from solver_jax import DeviceError, Result, Shell
from solver_jax.discretisation.plan import Level
from solver_jax.execution import devices
from solver_jax.execution.cases import Host, stacked
from solver_jax.execution.tasks import Task
from solver_jax.planning.levels import BENDING, STIFFENED
from surrogate.errors import InputError

AGREEMENT = 0.002
"""Rounding can change a path's steps, and each path ends within 0.06 % of its critical point."""
# Cases for each batch element: enough for the time to be that of a long sweep.
_REFILLS = 16
# Cases that the CPU solves too.
_COMPARED = 64


class Timing(NamedTuple):
    """One width's figures. If it could not run, `error` says why and the figures are NaN."""

    width: int
    cases: int
    seconds_a_case: float
    useful_share: float
    """Of batch-element iterations."""
    greatest_difference: float
    """From the CPU's capacities; infinite if only one of the two solved some case."""
    error: str | None = None

    @property
    def agrees(self) -> bool:
        return self.greatest_difference <= AGREEMENT


class Benchmark:
    """Random cylinders that all start on one level, so that each width compiles once."""

    def __init__(self, device: str | None, load: str = "bending", stiffened: bool = False) -> None:
        if stiffened and load != "bending":
            raise InputError("stiffened", "is timed in bending; leave out load")
        try:
            self.device, self._cpu = devices.find_device(device), devices.find_device("cpu")
        except DeviceError as error:
            raise InputError("device", str(error)) from error
        self._task = Task(load, "gmnia", stiffened)  # type: ignore[arg-type]
        self._reference: Result | None = None

    @property
    def level(self) -> Level:
        usual = 1 if self._task.refinement == BENDING else 0
        return self._task.refinement.levels[usual]

    def usual_widths(self) -> list[int]:
        """The width that suits the device's memory, and two narrower ones."""
        widest = max(devices.batch_width(self.device, self.level), 4)
        return sorted({max(widest // 16, 1), widest // 4, widest})

    def timings(self, widths: Sequence[int], cases: int | None = None) -> Iterator[Timing]:
        for width in widths:
            count = cases or _REFILLS * max(width, 4)
            try:
                yield self._timing(width, count)
            except jax.errors.JaxRuntimeError as error:  # Most often the device's memory is full.
                yield Timing(width, count, np.nan, np.nan, np.nan, str(error).splitlines()[0])

    def _timing(self, width: int, count: int) -> Timing:
        given = self._cases(count)
        Host(self.device, width=width).solve(self._task, given)  # Compiles every level needed.
        host, start = Host(self.device, width=width), time.perf_counter()
        found = host.solve(self._task, given).result.capacity[:_COMPARED]
        seconds = (time.perf_counter() - start) / count
        if self._reference is None or len(self._reference.capacity) < len(found):
            self._reference = Host(self._cpu, width=1).solve(self._task, given[:_COMPARED]).result
        expected = self._reference.capacity[: len(found)]
        difference = np.where(np.isnan(found) & np.isnan(expected), 0, abs(found / expected - 1))
        greatest = float(np.nan_to_num(difference, nan=np.inf, posinf=np.inf).max())
        return Timing(width, count, seconds, host.usage.useful / host.usage.computed, greatest)

    def _cases(self, count: int) -> np.ndarray:
        """The first cases are the same whatever their count."""
        shares = np.random.default_rng(0).random((count, 5)).T

        def between(share: np.ndarray, low: float, high: float) -> np.ndarray:
            return low * (high / low) ** share

        radii = (60, 80) if self._task.refinement == STIFFENED else (85, 380)
        shell = Shell(
            r_over_t=between(shares[0], *radii),
            omega=between(shares[1], 10, 80),
            delta_over_t=between(shares[2], 0.2, 1.0),
            fy_over_E=between(shares[3], 0.0012, 0.0023),
        )
        if self._task.stiffened:
            section = {"stringer_depth": 6.0, "stringer_width": 6.0, "stringer_wall": 0.7}
            welding = {"residual_stress": 0.3, "panel_imperfection": 0.5}
            spacing = between(shares[4], 18, 25)
            shell = shell._replace(stringers=5.0, spacing=spacing, **section, **welding)
        return stacked(shell)
