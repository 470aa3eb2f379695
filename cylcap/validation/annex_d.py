"""The statistics of EN 1990:2002 Annex D, as Wang et al. (2020) apply them in their 8.3."""

import math

import numpy as np
from scipy.special import stdtrit

from surrogate.arrays import Number

# Table D2 begins at four tests, and D8.2 takes a hundred as many.
FEWEST_TESTS = 4
_MANY_TESTS = 100
# α_R β = 0.8 × 3.8: the design value is about the 0.1 % fractile.
_DESIGN_FRACTILE = 3.04


def model_error(measured: np.ndarray, predicted: np.ndarray) -> tuple[float, float]:
    """The least-squares correction b, and the coefficient of variation Vδ of what is left."""
    b = float(measured @ predicted / (predicted @ predicted))
    if measured.size < 2:
        return b, math.nan
    return b, math.sqrt(math.expm1(np.log(measured / (b * predicted)).var(ddof=1)))


def combined_variation(v_delta: Number, v_rt: Number) -> Number:
    """Vr, from the scatter of the model and that of its inputs."""
    return np.sqrt((v_delta**2 + 1) * (v_rt**2 + 1) - 1)


def fractile_factor(count: int) -> float:
    """k_d,n of Table D2 for an unknown variance: Student's prediction interval, which it lists."""
    if count < FEWEST_TESTS:
        return math.nan
    if count >= _MANY_TESTS:
        return _DESIGN_FRACTILE
    return float(stdtrit(count - 1, 0.999)) * math.sqrt(1 + 1 / count)


def design_ratio(b: float, v_delta: float, v_rt: Number, count: int) -> Number:
    """The design resistance over the prediction at the inputs' means (Eq. D.21, D.22)."""
    of_inputs, of_model = np.log1p(v_rt**2), np.log1p(v_delta**2)
    variance = of_inputs + of_model
    weighted = _DESIGN_FRACTILE * of_inputs + fractile_factor(count) * of_model
    return b * np.exp(-weighted / np.sqrt(np.maximum(variance, 1e-300)) - variance / 2)


def partial_factor(nominal: np.ndarray, design: np.ndarray) -> float:
    """One γM for all the specimens, by least squares (Wang Eq. 18)."""
    return float(nominal @ nominal / (nominal @ design))
