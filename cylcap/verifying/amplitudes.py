"""The least GMNIA of one form, over its signs and over the amplitudes up to its own."""

import math

import numpy as np

from cylcap.solving import depth_search
from cylcap.verifying.model import Form, solved
from cylcap.verifying.result import Run, Trial
from cylcap.verifying.threads import Threads
from solver_jax import Mode
from solver_jax.execution.forms import LIMIT_POINTS, may_lack_limit_point

# The standard's test of whether a shallower imperfection is weaker, and where a search then starts.
_TEST, _SEARCH = 0.9, (0.7, 0.45, 0.25)
# It goes shallower, down to this, while the path has no limit point.
_SHALLOWEST, _MOST_SOLVES = 0.05, 14
# A form is left at one solve if that is this many times the least so far. A wider search in
# benchmarks.verification.verdicts tests this.
_FAR_ABOVE = 1.3
# The least share of the perfect shell's load that a form leaves at its last limit point.
_AT_LAST_LIMIT_POINT = 0.45


class Search:
    """Holds the solves of one form, by their share of its amplitude."""

    def __init__(self, form: Form, threads: Threads) -> None:
        self.form, self._threads = form, threads
        self.runs: dict[float, Run] = {}
        self.factors = {1.0: 1.0}
        """The calibration factor of each class, by the share of the amplitude that it allows."""

    @property
    def least(self) -> float:
        """Before calibration."""
        return min(map(self._load, self.runs))

    @property
    def weakest(self) -> float:
        """The share that is weakest after calibration."""
        return min(self.runs, key=lambda share: self.trial(share).calibrated)

    @property
    def calibrated(self) -> float:
        return self.trial(self.weakest).calibrated

    def trial(self, share: float) -> Trial:
        """It has the least factor of the classes that allow its amplitude."""
        name, text, amplitude, depth = self.form[:4]
        factor = min(k for allowed, k in self.factors.items() if abs(share) <= allowed)
        return Trial(name, text, abs(share) * amplitude, share * depth, self.runs[share], factor)

    def trials(self) -> list[Trial]:
        return [self.trial(x) for x in sorted(self.runs, key=lambda x: (x < 0, -abs(x)))]

    def solve(self, share: float, refine: int = 0) -> Run:
        what = f"GMNIA with {self.form.description} of {abs(share) * self.form.amplitude:.3g} mm"
        return solved(self.form.solve(share, refine), what)

    def start(self) -> None:
        self._add(1.0)

    def finish(self, perfect: float = math.inf, to_beat: float = math.inf) -> None:
        """Solves only where the load factor could be under `to_beat`. `perfect` is the GMNA's."""
        lowest = self.least / _FAR_ABOVE
        if self._hides_a_weaker(1.0):
            lowest = min(lowest, _AT_LAST_LIMIT_POINT * perfect)
        if lowest < to_beat:
            self._add(*map(float, self.form.signs))
            sign = min(self.form.signs, key=self._load)
            self._shallower(sign, min(perfect, self.form.critical), to_beat)

    def add_class(self, allowed: float, factor: float, to_beat: float) -> None:
        """A better class, which allows this share of the amplitude. `to_beat` is calibrated."""
        self.factors[allowed] = factor
        if factor * self.least < to_beat:
            self._add(math.copysign(allowed, min(self.runs, key=self._load)))

    def _shallower(self, sign: int, perfect: float, to_beat: float) -> None:
        if not self._hides_a_weaker(sign):
            self._add(sign * _TEST)
            if self._load(sign * _TEST) >= self._load(sign):
                return
        self._add(*(sign * share for share in (_TEST, *_SEARCH)))
        shallowest = sign * _SEARCH[-1]
        while abs(shallowest) > _SHALLOWEST and self._mode(shallowest) not in LIMIT_POINTS:
            self._add(shallowest := shallowest / 2)
        deepest = sign * self.form.depth / self.form.wall
        while len(shares := [x for x in self.runs if x * sign > 0]) < _MOST_SOLVES:
            depths, loads = deepest * np.array(shares), np.array(list(map(self._load, shares)))
            if np.isfinite(perfect):  # The first chord bounds a jump just past the shallowest.
                depths, loads = np.r_[depths, 0.0], np.r_[loads, perfect]
            if np.isnan(depth := depth_search.next_depth(depths, loads, np, to_beat)):
                return
            self._add(float(depth) / deepest)

    def _hides_a_weaker(self, share: float) -> bool:
        vanished = may_lack_limit_point(self._load(share), self._mode(share), self.form.critical)
        return self.form.may_stiffen or vanished

    def _add(self, *shares: float) -> None:
        new = [share for share in shares if share not in self.runs]
        self.runs |= zip(new, self._threads.each(self.solve, new), strict=True)

    def _mode(self, share: float) -> Mode:
        return Mode[self.runs[share].failure_mode.upper()]

    def _load(self, share: float) -> float:
        return self.runs[share].load_factor
