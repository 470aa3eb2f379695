"""A cheap estimate of every design, corrected by the solver where that has been run.

The correction is the logarithm of the solver's value over the estimate, as a Gaussian process. A
gradient enters it as further points beside its design. No design is accepted on the correction
alone: it only says which to solve next, and which cannot be worth a solve.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular
from scipy.spatial.distance import cdist

# Standard deviations of the error that all designs share, and of that which each kind shares.
_OF_ALL, _OF_A_KIND = 0.1, 0.1
# The share of a design's own variance that none of its neighbours tells of. Patterns of buckles
# change from one design to the next, so the capacity is not smooth.
_ROUGH = 0.01
_LEAST_ROUGH, _OF_A_GRADIENT = 0.003, 0.002
_CHUNK = 20_000


class Points(NamedTuple):
    """Designs, with a row each."""

    place: np.ndarray
    """Logarithms of their sizes, scaled so that errors a unit apart are little alike."""
    spread: np.ndarray
    """The standard deviation of the error from place to place."""
    kind: np.ndarray
    """Designs of different kinds have different estimates, and so unrelated errors."""

    def take(self, which: slice | np.ndarray) -> "Points":
        return Points(*(values[which] for values in self))

    @property
    def roughness(self) -> np.ndarray:
        """As a variance."""
        return _ROUGH * self.spread**2 + _LEAST_ROUGH**2


class Correction:
    def __init__(self, solved: list[tuple[Points, np.ndarray]]) -> None:
        """Each entry has a solved design and any points beside it, with their errors."""
        self._points = Points(*map(np.concatenate, zip(*(x for x, _ in solved), strict=True)))
        owner = np.repeat(np.arange(len(solved)), [len(errors) for _, errors in solved])
        roughness = np.array([points.roughness[0] for points, _ in solved])[owner]
        noise = (owner[:, None] == owner) * roughness + _OF_A_GRADIENT**2 * np.eye(len(owner))
        self._factor = cho_factor(self._covariance(self._points) + noise, lower=True)
        errors = np.concatenate([own for _, own in solved])
        self._weights = cho_solve(self._factor, errors)
        # Errors that are rougher than was expected widen every deviation, by maximum likelihood.
        self._scale = max(float(errors @ self._weights) / len(errors), 1.0) ** 0.5

    def at(self, points: Points) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the standard deviation of the error of designs that were not solved."""
        mean, known = np.zeros((2, len(points.kind)))
        for start in range(0, len(mean), _CHUNK):
            rows = slice(start, start + _CHUNK)
            covariance = self._covariance(points.take(rows))
            mean[rows] = covariance @ self._weights
            known[rows] = np.sum(
                solve_triangular(self._factor[0], covariance.T, lower=True) ** 2, 0
            )
        prior = _OF_ALL**2 + _OF_A_KIND**2 + points.spread**2
        return mean, self._scale * np.sqrt(np.maximum(prior - known, 0.0) + points.roughness)

    def _covariance(self, points: Points) -> np.ndarray:
        """Matérn's of order 5/2, which allows the kinks where one buckle gives way to another."""
        own = self._points
        distance = 5**0.5 * cdist(points.place, own.place)
        near = (1 + distance + distance**2 / 3) * np.exp(-distance)
        alike = _OF_A_KIND**2 + points.spread[:, None] * own.spread * near
        return _OF_ALL**2 + (points.kind[:, None] == own.kind) * alike
