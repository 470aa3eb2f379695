"""Elementwise functions for arrays and tracers, with finite gradients where a load is zero.

Each keeps a NaN, so that a case which cannot be computed never reads as lightly loaded.
"""

import sys
from collections.abc import Callable
from functools import reduce

import numpy as np

from surrogate.arrays import Number, is_traced, namespace, where

# With the secant step that follows them, these leave an error of about 1e-10.
_BISECTIONS = 20


def greatest(*values: Number) -> Number:
    return reduce(namespace(*values).maximum, values)


def least(*values: Number) -> Number:
    return reduce(namespace(*values).minimum, values)


def clip(value: Number, low: Number, high: Number) -> Number:
    return least(greatest(value, low), high)


def positive_part(value: Number) -> Number:
    """The value, or 0 if it is negative. At 0 it has the slope of the loaded side."""
    return where(value < 0, 0.0, value)


def root(value: Number) -> Number:
    """The square root, and 0 for a value that is not positive."""
    zero = value <= 0
    return where(zero, 0.0, where(zero, 1.0, value) ** 0.5)


def ratio(numerator: Number, denominator: Number) -> Number:
    """The quotient, and 0 where the denominator is 0."""
    zero = denominator == 0
    return where(zero, 0.0, numerator / where(zero, 1.0, denominator))


def iterate(
    step: Callable[..., tuple[Number, ...]], count: int, *state: Number
) -> tuple[Number, ...]:
    """Apply `step` to the state `count` times. The result has no gradient.

    The caller takes one more Newton or secant step from it, which gives the gradient of the root.
    """
    state = step(*state)
    if not is_traced(*state):
        for _ in range(count - 1):
            state = step(*state)
        return state
    lax = sys.modules["jax"].lax  # Rolled up, since an unrolled loop is slow to compile.
    start = lax.stop_gradient(tuple(namespace(*state).broadcast_arrays(*state)))
    return lax.fori_loop(1, count, lambda _, now: lax.stop_gradient(step(*now)), start)


def bisect(residual: Callable[[Number], Number], low: Number, high: Number) -> Number:
    """The root of a rising function, or `low` if it is already positive there."""

    def halve(low: Number, high: Number) -> tuple[Number, Number]:
        middle = (low + high) / 2
        above = residual(middle) > 0
        return where(above, low, middle), where(above, middle, high)

    least_root = low
    low, high = iterate(halve, _BISECTIONS, low, high)
    # Widened, so that the slope is not lost to rounding in single precision.
    widening = float(np.finfo(namespace(low).asarray(low).dtype).eps) ** 0.5
    low, high = low * (1 - widening), high * (1 + widening)
    under, over = residual(low), residual(high)
    secant = clip(low - ratio(under * (high - low), over - under), low, high)
    return greatest(secant, least_root)


def quadratic_utilisation(linear: Number, quadratic: Number) -> Number:
    """The utilisation u of the check linear + quadratic ≤ 1: linear/u + quadratic/u² = 1.

    The two terms are of first and second degree in the loads.
    """
    return (linear + root(linear**2 + 4 * quadratic)) / 2
