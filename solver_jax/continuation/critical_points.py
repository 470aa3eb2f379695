"""Recognising the critical point that ends a load path, and finding its load. All is scalar.

- At a *limit point* the slope of the path reaches zero.
- At a *bifurcation* the buckling eigenvalue reaches zero.
- At a *kink* both dip and recover, because a stable buckle has formed.
"""

import jax.numpy as jnp
from jax import Array

from solver_jax.continuation.path import Scalars
from solver_jax.continuation.settings import CRITICAL


def distance_to_zero(before: Array, now: Array, step: Array) -> Array:
    """By linear extrapolation; infinite if the value is not falling."""
    return jnp.where(now < before, step * now / (before - now), jnp.inf)


def limit_ahead(before: Scalars, now: Scalars, to_failure: Array) -> tuple[Array, Array]:
    """The load at the limit point or bifurcation ahead, and whether that is within tolerance.

    `to_failure` is the length of a step from `now` that ended unstable or falling, if one did.
    """
    step, tolerance = now.arc - before.arc, CRITICAL.load_tolerance * now.load
    to_buckling = distance_to_zero(before.eigenvalue, now.eigenvalue, step)
    to_limit = distance_to_zero(before.slope, now.slope, step)
    singular = now.relative_eigenvalue < CRITICAL.singular_eigenvalue
    levelling = to_limit < CRITICAL.limit_point_reach * now.arc
    flat = (now.relative_slope < CRITICAL.flat) & (singular | levelling)
    # Close to a smooth limit point the gain is negligible long before the slope is.
    bracketed = singular | (to_failure < CRITICAL.failure_reach * now.arc)
    bound = jnp.minimum(jnp.where(singular, to_buckling, jnp.inf), to_failure)
    ended = flat | (bracketed & (now.slope * bound < tolerance))
    distance = jnp.minimum(jnp.minimum(to_buckling, to_limit), jnp.minimum(to_failure / 2, now.arc))
    gain = jnp.where(now.slope > 0, now.slope * distance * (1 - 0.5 * distance / to_limit), 0.0)
    return now.load + jnp.minimum(gain, tolerance), ended


def plateau_load(now: Scalars) -> Array:
    """The limit of a perfectly plastic path."""
    return now.load * (1 + jnp.maximum(now.relative_slope, 0.0) / CRITICAL.plateau_power)


def has_kinked(before: Scalars, least: Scalars, now: Scalars) -> Array:
    """Whether the path has recovered from the step of least relative slope."""
    lasting = now.arc - least.arc > CRITICAL.recovery_length * (least.arc - before.arc)
    steeper = now.relative_slope > CRITICAL.recovery * least.relative_slope
    return lasting & steeper & (now.eigenvalue > CRITICAL.recovery * least.eigenvalue)


def has_rebounded(before: Scalars, now: Scalars) -> Array:
    """Whether the last step passed a kink so sharp that the slope showed no dip."""
    recovered = now.eigenvalue > CRITICAL.recovery * before.eigenvalue
    recovered &= now.relative_slope >= before.relative_slope
    return recovered & (before.relative_eigenvalue < CRITICAL.singular_eigenvalue)


def kink_load(before: Scalars, least: Scalars, after: Scalars) -> Array:
    """The load where a parabola through the logarithms of three relative slopes is lowest."""
    left, right = least.arc - before.arc, after.arc - least.arc
    fall = jnp.maximum(jnp.log(before.relative_slope / least.relative_slope), 0.0) / left
    recovery = jnp.log(after.relative_slope / least.relative_slope) / right
    offset = (fall * right - recovery * left) / (2 * (fall + recovery) + 1e-300)
    earlier = load_between(before, least, jnp.clip(1 + offset / left, 0.0, 1.0))
    later = load_between(least, after, jnp.clip(offset / right, 0.0, 1.0))
    return jnp.where(offset < 0, earlier, later)


def load_between(before: Scalars, after: Scalars, x: Array) -> Array:
    """Cubic Hermite interpolation at the share x of the step."""
    ends = before.slope * (1 - x) - after.slope * x
    chord = (after.load - before.load) * x * x * (3 - 2 * x)
    return before.load + chord + (after.arc - before.arc) * x * (1 - x) * ends
