"""Functions round the circumference, and the quadrature that goes with them.

The functions are the real parts of a Takenaka-Malmquist system: Fourier series that are
orthonormal in closed form. Each has a pole p in [0, 1). A pole at 0 gives the next plain harmonic;
a pole near 1 packs the function's waves (1 + p) / (1 - p) times closer at the compressed meridian.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

# Harmonics kept in each series. The most local function in use has under 1e-6 of its norm beyond.
HARMONICS = 384
# The phase is concave, so Newton's method from below is monotone; this many steps reach round-off.
_NODE_ITERATIONS = 9


class Ring(NamedTuple):
    """The functions on half a circumference; angle 0 is the compressed meridian."""

    series: Array
    """(3 fields, functions, harmonics) cosine series of u and w, sine series of v."""
    angle: Array
    """(points,)"""
    weight: Array
    """(points,) sums to pi."""
    table: Array
    """(3 fields, 3 derivatives, points, functions)"""


def focused_ring(poles: Array, points: int) -> Ring:
    """One function for each pole. The first three poles must be 0, for the beam and oval terms."""
    series = _field_series(_orthonormal_series(poles))
    angle, weight = _szego_rule(poles, points)
    return Ring(series, angle, weight, evaluate(series, angle))


def axisymmetric_ring() -> Ring:
    """The mean term alone, which one point integrates."""
    series = jnp.ones((3, 1, 1))
    angle = jnp.zeros(1)
    return Ring(series, angle, jnp.full(1, np.pi), evaluate(series, angle))


def evaluate(series: Array, angle: Array) -> Array:
    """(3 fields, 3 derivatives, angles, functions) values of the functions."""
    n = np.arange(series.shape[-1])
    cos, sin = jnp.cos(angle[:, None] * n), jnp.sin(angle[:, None] * n)
    even = jnp.stack([cos, -n * sin, -n * n * cos])
    odd = jnp.stack([sin, n * cos, -n * n * sin])
    return jnp.einsum("fdth,fnh->fdtn", jnp.stack([even, odd, even]), series)


def _orthonormal_series(poles: Array) -> Array:
    """(functions, harmonics) Taylor coefficients, read off the unit circle by FFT."""
    samples = 2 * HARMONICS
    z = np.exp(2j * np.pi * np.arange(samples) / samples)

    def next_function(blaschke: Array, pole: Array) -> tuple[Array, Array]:
        kernel = blaschke / (1 - pole * z)
        return kernel * (z - pole), jnp.sqrt(1 - pole**2) * kernel

    _, values = jax.lax.scan(next_function, jnp.ones_like(z), poles)
    return jnp.fft.fft(values)[:, :HARMONICS].real / samples


def _field_series(radial: Array) -> Array:
    """v spans the integrals of w's functions and u the double integrals.

    Inextensional bending needs dv/dθ = -w and du/dθ = -r dv/ds, so it then does not lock.
    """
    n = np.maximum(np.arange(HARMONICS), 1)
    series = jnp.stack([radial / n**2, radial / n, radial])
    return series / jnp.linalg.norm(series, axis=-1, keepdims=True)


def _szego_rule(poles: Array, points: int) -> tuple[Array, Array]:
    """The midpoint rule in the phase of the last function, so points crowd where its waves do."""
    focus = (1 + poles) / (1 - poles)

    def phase_and_rate(angle: Array) -> tuple[Array, Array]:
        cos, sin = jnp.cos(angle / 2)[:, None], jnp.sin(angle / 2)[:, None]
        phase = 2 * jnp.arctan2(focus * sin, cos)
        return phase.mean(1), (focus / (cos**2 + (focus * sin) ** 2)).mean(1)

    target = (np.arange(points) + 0.5) * np.pi / points

    def newton(_: int, angle: Array) -> Array:
        phase, rate = phase_and_rate(angle)
        return angle + (target - phase) / rate

    angle = jax.lax.fori_loop(0, _NODE_ITERATIONS, newton, jnp.zeros(points))
    return angle, np.pi / points / phase_and_rate(angle)[1]
