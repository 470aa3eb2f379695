"""Elementwise functions for arrays and tracers, with finite gradients where a load is zero.

Each keeps a NaN, so that a case which cannot be computed never reads as lightly loaded.
"""

import sys
from collections.abc import Callable
from functools import reduce

from surrogate.arrays import Number, is_traced, namespace, where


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


def quadratic_utilisation(linear: Number, quadratic: Number) -> Number:
    """The utilisation u of the check linear + quadratic ≤ 1: linear/u + quadratic/u² = 1.

    The two terms are of first and second degree in the loads.
    """
    return (linear + root(linear**2 + 4 * quadratic)) / 2
