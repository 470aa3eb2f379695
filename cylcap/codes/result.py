"""One code's answer for a wall under its loads, once the code's range has been applied."""

import math
import sys
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from cylcap.codes.code import Assessment, Code
from cylcap.codes.loads import Loads
from cylcap.codes.wall import Wall
from cylcap.common.limits import Limit, item, reasons
from surrogate.arrays import Number, is_traced, plain

# A code has about a hundred intermediate arrays. At this length they stay in the cache.
_CHUNK = 8192


class CodeCheck:
    """Plain values for one case, and arrays for several. Each is worked out when first read.

    Under a JAX transformation the texts, `governing` and `reason`, are None.
    """

    def __init__(
        self,
        code: Code,
        wall: Wall,
        loads: Loads,
        gamma_m: Number | None = None,
        shape: tuple[int, ...] = (),
    ) -> None:
        """`shape` is that of the cases, if it is wider than that of these numbers."""
        self.name, self.edition, self.range = code.name, code.edition, code.range
        self._code, self._wall, self._loads, self._gamma_m = code, wall, loads, gamma_m
        numbers = [*wall.numbers, *loads, gamma_m]
        self._traced = is_traced(*numbers)
        self.shape = np.broadcast_shapes(
            shape, *(getattr(number, "shape", ()) for number in numbers)
        )

    def __repr__(self) -> str:
        names = ("name", "utilisation", "applicable", "governing")
        return f"CodeCheck({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    @cached_property
    def applicable(self) -> Any:
        """Whether the case lies in the code's range. If not, `reason` says why."""
        broken = False
        for mask, _ in self.limits:
            broken = broken | mask
        return self._shaped(self._xp.logical_not(broken))

    @cached_property
    def utilisation(self) -> Number:
        """1 over the factor on all loads at which the check is just met; NaN if not applicable."""
        return self._where_applicable(self._summary[0])

    @cached_property
    def passes(self) -> Any:
        """Never true where the code does not apply."""
        return self.utilisation <= 1

    @cached_property
    def governing(self) -> Any:
        """The name of the check that sets the utilisation; None if there is no load."""
        if self._traced:
            return None
        _, position, names, _ = self._summary
        texts = np.array([*names, None], dtype=object)
        return item(texts[np.where(self.utilisation > 0, position, -1)])

    @cached_property
    def reason(self) -> Any:
        """Why the code does not apply; None where it does."""
        return None if self._traced else reasons(self.limits, self.shape)

    @cached_property
    def limits(self) -> list[Limit]:
        """Each limit of the code's range, with the mask of the cases that break it."""
        utilisation, _, _, limits = self._summary
        return [*limits, (~self._xp.isfinite(utilisation), "its formulas have no value here")]

    @cached_property
    def checks(self) -> dict[str, Number]:
        """The utilisation of each of the code's checks; NaN if it is not applicable."""
        return {name: self._where_applicable(u) for name, u in self._assessment.checks.items()}

    @cached_property
    def details(self) -> dict[str, Number]:
        """Intermediate values in mm, MPa, kN and kN·m. Out of range they are extrapolations."""
        return {name: self._shaped(value) for name, value in self._assessment.details.items()}

    def under(self, loads: Loads) -> "CodeCheck":
        """The same check of the same wall under other loads."""
        return CodeCheck(self._code, self._wall, loads, self._gamma_m, self.shape)

    def columns(self) -> dict[str, Any]:
        """What it adds to a table."""
        names = ("utilisation", "passes", "governing", "applicable", "reason")
        return {name: getattr(self, name) for name in names}

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types, with None for NaN."""
        names = ("edition", "range", "checks", "details")
        return plain(self.columns() | {name: getattr(self, name) for name in names})

    @property
    def _xp(self) -> Any:
        return sys.modules["jax.numpy"] if self._traced else np

    @cached_property
    def _assessment(self) -> Assessment:
        return self._code.assess(self._wall, self._loads, self._gamma_m)

    @cached_property
    def _summary(self) -> tuple[Number, Any, list[str], list[Limit]]:
        """The utilisation, the governing check's position, the checks' names, and the limits."""
        size = math.prod(self.shape)
        if self._traced or size <= _CHUNK:
            found = self._assessment
            return found.utilisation, found.governing, list(found.checks), list(found.limits)
        utilisation, position = np.empty(size), np.empty(size, dtype=np.int8)
        masks: dict[str, np.ndarray] = {}
        for cases, found in self._chunks(size):
            utilisation[cases], position[cases] = found.utilisation, found.governing
            for mask, reason in found.limits:
                if np.any(mask):
                    masks.setdefault(reason, np.zeros(size, dtype=bool))[cases] = mask
        order = [reason for _, reason in found.limits if reason in masks]
        limits = [(masks[reason].reshape(self.shape), reason) for reason in order]
        shaped = utilisation.reshape(self.shape), position.reshape(self.shape)
        return *shaped, list(found.checks), limits

    def _chunks(self, size: int) -> Iterator[tuple[slice, Assessment]]:
        def flat(value: Any) -> Any:
            return np.broadcast_to(value, self.shape).reshape(-1) if np.ndim(value) else value

        def part(value: Any, cases: slice) -> Any:
            return value[cases] if np.ndim(value) else value

        wall = self._wall.with_each(flat)
        loads, gamma_m = [flat(load) for load in self._loads], flat(self._gamma_m)
        for start in range(0, size, _CHUNK):
            cases = slice(start, start + _CHUNK)
            walls = wall.with_each(partial(part, cases=cases))
            own = Loads(*(part(load, cases) for load in loads))
            yield cases, self._code.assess(walls, own, part(gamma_m, cases))

    def _where_applicable(self, value: Number) -> Number:
        return self._shaped(self._xp.where(self.applicable, value, math.nan))

    def _shaped(self, value: Any) -> Any:
        spread = self._xp.broadcast_to(value, self.shape)
        return spread if self._traced else item(spread)
