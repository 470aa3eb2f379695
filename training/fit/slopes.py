"""The solver's gradients as training signal (Czarnecki et al. 2017)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from surrogate.cylinder.groups import Groups
from surrogate.inference.features import features

# Of a group's spread. The features are cheap closed forms, so a central difference is exact enough.
_STEP = 1e-6


class Slopes(NamedTuple):
    """Derivatives along a few directions at each case. A direction that is zero teaches nothing."""

    of_inputs: np.ndarray
    """(cases, directions, inputs)"""
    of_target: np.ndarray
    """(cases, directions)"""

    def standardised(self, spread: np.ndarray) -> "Slopes":
        """For inputs that are divided by `spread`, along directions of unit length in them."""
        of_inputs = self.of_inputs / spread
        length = np.maximum(np.linalg.norm(of_inputs, axis=-1), 1e-30)
        return Slopes(of_inputs / length[..., None], self.of_target / length)


class GroupSlopes(NamedTuple):
    """The derivative of one target by each group that varies; NaN for a case that has none."""

    groups: Groups
    by_group: dict[str, np.ndarray]

    def by_features(self, names: Sequence[str]) -> Slopes:
        of_target = np.stack(list(self.by_group.values()), 1)
        of_inputs = np.stack(
            [derivative(lambda g: features(g, names, np), self.groups, x) for x in self.by_group], 1
        )
        known = np.isfinite(of_target) & of_inputs.any(-1)
        return Slopes(of_inputs * known[..., None], np.where(known, of_target, 0.0))


def joined(parts: Sequence[Slopes | None], counts: Sequence[int], inputs: int) -> Slopes:
    """The slopes of several sets of this many cases, with zeros for whatever a set lacks."""
    shape = sum(counts), max(part.of_target.shape[1] for part in parts if part)
    whole = Slopes(np.zeros((*shape, inputs)), np.zeros(shape))
    for part, start in zip(parts, np.cumsum(counts) - counts, strict=True):
        if part is not None:
            cases, directions, own_inputs = part.of_inputs.shape
            whole.of_inputs[start : start + cases, :directions, :own_inputs] = part.of_inputs
            whole.of_target[start : start + cases, :directions] = part.of_target
    return whole


def slopes_over(
    baseline: Callable[[Groups], np.ndarray], groups: Groups, of_log_capacity: Groups
) -> GroupSlopes | None:
    """Those of the logarithm of the capacity over a baseline. None if no case has any."""
    by_group = {
        name: slope - derivative(lambda g: np.log(baseline(g)), groups, name)
        for name, slope in of_log_capacity.items()
        if np.isfinite(slope).any() and np.ptp(groups[name]) > 1e-9 * np.abs(groups[name]).max()
    }
    return GroupSlopes(groups, by_group) if by_group else None


def derivative(function: Callable[[Groups], np.ndarray], groups: Groups, name: str) -> np.ndarray:
    step = _STEP * np.std(groups[name])
    ahead, behind = (function({**groups, name: groups[name] + x}) for x in (step, -step))
    return np.asarray((ahead - behind) / (2 * step))
