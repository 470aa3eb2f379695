"""Making a class a JAX pytree, in a program that loads JAX at any time or never."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from surrogate.after_import import after_import
from surrogate.arrays import is_traced

T = TypeVar("T")


def pytree(kind: type[T]) -> type[T]:
    """A class decorator.

    The class's `_parts()` gives its children by name, and whatever else is hashable. Its
    `_from_parts(children, rest)` must not look at the children, for JAX passes stand-ins too.
    """
    own: Any = kind

    def register(jax: Any) -> None:
        def flatten(value: Any) -> tuple[list[Any], Any]:
            children, rest = value._parts()
            keyed = [(jax.tree_util.GetAttrKey(name), child) for name, child in children.items()]
            return keyed, (tuple(children), rest)

        def unflatten(static: Any, children: Any) -> Any:
            return own._from_parts(dict(zip(static[0], children, strict=True)), static[1])

        jax.tree_util.register_pytree_with_keys(kind, flatten, unflatten)

    after_import("jax", register)
    return kind


def holding(kind: type[T], attributes: Mapping[str, Any]) -> T:
    """An instance with these attributes, for which no `__init__` has run."""
    instance = object.__new__(kind)
    vars(instance).update(attributes)
    return instance


def on_host(value: Any) -> Any:
    """A JAX array as a plain number or a NumPy array. A tracer stays as it is."""
    if is_traced(value):
        return value
    array = np.asarray(value)
    array = array.astype(float) if array.dtype.kind == "f" else array
    return array if array.ndim else array.item()
