"""Treating NumPy arrays, JAX arrays and trees of them alike."""

from types import ModuleType
from typing import Any, TypeVar

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

T = TypeVar("T")


def namespace(*values: Any) -> ModuleType:
    """jax.numpy if any value is JAX's, else NumPy, which has nothing to compile."""
    return jnp if any(isinstance(x, jax.Array) for x in jax.tree.leaves(values)) else np


def choose(condition: Any, if_true: T, if_false: T) -> T:
    """`where` on every array of two like trees. The condition spans their leading axes."""
    xp = namespace(condition, if_true, if_false)

    def where(a: Any, b: Any) -> Any:
        trailing = max(np.ndim(a), np.ndim(b)) - np.ndim(condition) if np.ndim(condition) else 0
        return xp.where(condition[(..., *[None] * trailing)] if trailing else condition, a, b)

    return jax.tree.map(where, if_true, if_false)


def pick(tree: T, index: Any) -> T:
    """Indexes the leading axis of every array."""
    return jax.tree.map(lambda x: x[index], tree)


def put(whole: Any, index: Any, part: Any) -> None:
    """Writes one tree into the leading axis of another's NumPy arrays."""
    for array, values in zip(jax.tree.leaves(whole), jax.tree.leaves(part), strict=True):
        array[index] = values


def smoothstep(x: Array) -> Array:
    """Rises from 0 at 0 to 1 at 1, with no slope at either."""
    x = jnp.clip(x, 0.0, 1.0)
    return x * x * (3 - 2 * x)
