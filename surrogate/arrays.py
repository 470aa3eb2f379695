"""Treating floats, NumPy arrays and JAX tracers alike, without importing JAX."""

import math
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from surrogate.errors import ImpossibleValueError

# A float, a NumPy array or a JAX tracer.
Number = Any


def is_traced(*values: Any) -> bool:
    """Whether any value is being traced by JAX, and so has no number to look at."""
    jax = sys.modules.get("jax")
    tracer = getattr(getattr(jax, "core", None), "Tracer", None)
    return tracer is not None and any(isinstance(value, tracer) for value in values)


def namespace(*values: Any) -> Any:
    """jax.numpy if any value is traced, else numpy."""
    return sys.modules["jax.numpy"] if is_traced(*values) else np


def where(condition: Any, if_true: Number, if_false: Number) -> Number:
    """Like numpy.where, but one plain condition picks its branch with no copy or broadcast."""
    if isinstance(condition, bool | np.bool_):
        return if_true if condition else if_false
    return namespace(condition, if_true, if_false).where(condition, if_true, if_false)


def require(holds: Any, field: str, template: str, /, **values: Number) -> None:
    """Raise for the cases where `holds` is false. The template may show each case's `values`."""
    if holds is True or np.all(holds):
        return
    holds, *spread = np.broadcast_arrays(holds, *values.values())
    raise ImpossibleValueError(field, template, ~holds, dict(zip(values, spread, strict=True)))


def plain(value: Any) -> Any:
    """The same in JSON's types: arrays become lists, and NaN and infinity None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if hasattr(value, "to_dict"):
        return plain(value.to_dict())
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return str(value)
