"""Pointwise algebra in the form that XLA compiles well.

XLA's CPU compiler recomputes a cheap shared value inside each of its consumers, and drops
`optimization_barrier` before it fuses. On the tangent that costs a factor of 30. A call that is
not inlined is a boundary that it keeps; it changes no result. A GPU's compiler needs no such help,
and a boundary there would only stop it from fusing kernels.
"""

import functools
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

import jax
from jax import Array
from jax.experimental.xla_metadata import set_xla_metadata

P = ParamSpec("P")
T = TypeVar("T")

Symmetric = dict[tuple[int, int], Array]
"""The upper triangle of a 6 x 6 matrix at every point."""


_platforms: ContextVar[tuple[str, ...]] = ContextVar("platforms", default=())


@contextmanager
def tracing_for(*platforms: str) -> Iterator[None]:
    """Says what the code that is traced within will run on."""
    token = _platforms.set(platforms)
    try:
        yield
    finally:
        _platforms.reset(token)


def for_gpu() -> bool:
    """Whether the code being traced is known to run on no CPU."""
    return bool(_platforms.get()) and "cpu" not in _platforms.get()


def staged(compute: Callable[[], T]) -> T:
    """Evaluates `compute`, on a CPU so that its inputs and results are each stored once."""
    if "cpu" not in _platforms.get():
        return compute()

    def stage() -> T:
        with set_xla_metadata(inlineable="true"):
            return compute()

    with set_xla_metadata(inlineable="false"):
        return jax.jit(stage)()


def stage(function: Callable[P, T]) -> Callable[P, T]:
    """`staged`, as a decorator."""

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        return staged(lambda: function(*args, **kwargs))

    return call


def dot(a: Any, b: Any) -> Array:
    """Contracts the leading axes. Written out, so that XLA vectorises along the last one."""
    return total(a[k] * b[k] for k in range(len(a)))


def total(terms: Iterable[Array]) -> Array:
    first, *rest = terms
    return sum(rest, first)


def row(matrix: Symmetric, i: int) -> list[Array]:
    return [matrix[min(i, j), max(i, j)] for j in range(6)]
