"""Functions round the circumference, and the quadrature that goes with them.

The functions are the real parts of a Takenaka-Malmquist system: Fourier series that are
orthonormal in closed form. Each has a pole p in [0, 1). A pole at 0 gives the next plain harmonic;
a pole near 1 packs the function's waves (1 + p) / (1 - p) times closer at the compressed meridian.
A conjugate pair of poles does the same at the angle of the pair.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

# Harmonics kept in each series: twice the wave number of the shortest function in use.
HARMONICS = 512
# From a table of the phase at these angles, this many Newton steps reach round-off.
_PHASE_ANGLES, _NODE_ITERATIONS = np.pi * np.linspace(0, 1, 48) ** 2, 3
# A pair of poles may lie close to the circle, where the phase then climbs in a narrow step.
_PAIRED_PHASE_ANGLES = np.pi * np.linspace(0, 1, HARMONICS) ** 1.5
# What the cosine and the sine give to each derivative of u, v and w.
_COSINE_SIGNS = np.array([[1, 0, -1], [0, 1, 0], [1, 0, -1]])[..., None, None]
_SINE_SIGNS = np.array([[0, -1, 0], [1, 0, -1], [0, -1, 0]])[..., None, None]


class CircumferentialBasis(NamedTuple):
    """The functions, with angle 0 on the compressed meridian. If there are antisymmetric ones, they
    follow the symmetric ones, with the same series a quarter of a wave further on."""

    series: Array
    """(3 fields, symmetric functions, harmonics) cosine series of u and w, sine series of v."""
    waves: Array
    """(harmonics,) the wave number of each term of the series."""
    angle: Array
    """(points,)"""
    weight: Array
    """(points,) sums to pi, so that every energy is that of half the circumference."""
    table: Array
    """(3 fields, 3 derivatives, points, functions)"""

    @property
    def radial_series(self) -> Array:
        """(functions, harmonics) w is the real part of this times exp(i waves angle)."""
        radial = self.series[2]
        return radial if self.table.shape[-1] == len(radial) else jnp.vstack([radial, -1j * radial])


class Poles(NamedTuple):
    real: Any
    """One function each. The first three must be 0, for the mean, the beam and the oval."""
    paired: Any
    """Complex; with its conjugate each gives two functions."""
    crowded: Any = None
    """Complex too, but each adds only a quadrature point near its angle."""


def focused_basis(
    poles: Poles, points: int, lines: Array, twisted: bool = False
) -> CircumferentialBasis:
    """The angles of `lines` follow the quadrature points, with no weight."""
    series = _field_series(_orthogonal_series(poles))
    return _basis(series, np.arange(HARMONICS), *_szego_rule(poles, points), lines, twisted)


def sector_basis(
    period: Array, functions: int, points: int, lines: Array, twisted: bool = False
) -> CircumferentialBasis:
    """The mean and the multiples of one wave number. One point integrates the mean alone."""
    series = jnp.broadcast_to(np.eye(functions), (3, functions, functions))
    angle = (np.arange(points) + 0.5) * np.pi / (points * period) * (functions > 1)
    weight = jnp.full(points, np.pi / points)
    return _basis(series, period * np.arange(functions), angle, weight, lines, twisted)


def _basis(
    series: Array, waves: Any, angle: Any, weight: Array, lines: Array, twisted: bool
) -> CircumferentialBasis:
    angle, weight = jnp.append(angle, lines), jnp.pad(weight, (0, len(lines)))
    if twisted and len(angle) > 1:
        angle, weight = jnp.append(angle, -angle), jnp.tile(weight, 2) / 2
    table = evaluate(series, waves, angle, twisted)
    return CircumferentialBasis(series, jnp.asarray(waves, float), angle, weight, table)


def local_waves(poles: Poles, angle: Array, counted: Array | bool = True) -> Array:
    """The wave number that the functions reach at these angles, with the `counted` pairs."""
    pairs = _phase_rates(poles.paired, angle) + _phase_rates(poles.paired.conj(), angle)
    return _phase_rates(poles.real[1:], angle).sum(1) + (counted * pairs).sum(1)


def radial_values(basis: CircumferentialBasis, angle: np.ndarray) -> Array:
    """(angles, symmetric functions) values of w's functions at these angles."""
    return jnp.cos(jnp.outer(angle, basis.waves)) @ basis.series[2].T


def evaluate(series: Array, waves: Any, angle: Array, twisted: bool, phase: float = 0.0) -> Array:
    """(3 fields, 3 derivatives, angles, functions) values of the functions."""
    by_order = series[:, None] * jnp.stack([waves * 0 + 1, waves, waves**2])[:, None]

    def table(phase: float) -> Array:
        cos, sin = (
            jnp.einsum("th,fdnh->fdtn", wave(angle[:, None] * waves - phase), by_order)
            for wave in (jnp.cos, jnp.sin)
        )
        return _COSINE_SIGNS * cos + _SINE_SIGNS * sin

    return jnp.concatenate([table(phase + odd * np.pi / 2) for odd in range(1 + twisted)], -1)


def _orthogonal_series(poles: Poles) -> Array:
    """(functions, harmonics) Taylor coefficients, read off the unit circle by FFT."""
    samples = 2 * HARMONICS
    z = np.exp(2j * np.pi * np.arange(samples) / samples)

    def next_function(blaschke: Array, pole: Array) -> tuple[Array, Array]:
        kernel = blaschke / (1 - pole * z)
        return kernel * (z - pole), kernel

    def next_pair(blaschke: Array, pole: Array) -> tuple[Array, Array]:
        kernel = blaschke / ((1 - pole * z) * (1 - pole.conj() * z))
        return kernel * (z - pole) * (z - pole.conj()), kernel * np.stack([1 + z, 1 - z])

    blaschke, values = jax.lax.scan(next_function, jnp.ones_like(z), poles.real)
    if len(poles.paired):
        paired = jax.lax.scan(next_pair, blaschke, poles.paired)[1]
        values = jnp.concatenate([values, paired.reshape(-1, samples)])
    return jnp.fft.fft(values)[:, :HARMONICS].real / samples


def _field_series(radial: Array) -> Array:
    """v spans the integrals of w's functions and u the double integrals.

    Inextensional bending needs dv/dθ = -w and du/dθ = -r dv/ds, so it then does not lock.
    """
    n = np.maximum(np.arange(HARMONICS), 1)
    series = jnp.stack([radial / n**2, radial / n, radial])
    return series / jnp.linalg.norm(series, axis=-1, keepdims=True)


def _szego_rule(poles: Poles, points: int) -> tuple[Array, Array]:
    """The midpoint rule in the phase of the last function, so points crowd where its waves do.

    It is exact for products of k functions if each pole counts k times, and the rest are at 0.
    Only a pair close to the circle makes the phase so uneven that k has to be a whole number.
    """
    every = jnp.concatenate([poles.real + 0j, poles.paired, poles.paired.conj()])
    if len(poles.paired):
        added = [] if poles.crowded is None else [poles.crowded, poles.crowded.conj()]
        times, rest = divmod(2 * points - sum(map(len, added)), len(every))
        every = jnp.pad(jnp.tile(every, times), (0, rest))
        every = jnp.concatenate([every, *added])

    def phase_and_rate(angle: Array) -> tuple[Array, Array]:
        gap = 1 - every * jnp.exp(-1j * angle)[:, None]
        return angle + 2 * jnp.angle(gap).mean(1), _phase_rates(every, angle).mean(1)

    target = (np.arange(points) + 0.5) * np.pi / points

    def newton(_: int, angle: Array) -> Array:
        phase, rate = phase_and_rate(angle)
        return angle + (target - phase) / rate

    tabled = _PAIRED_PHASE_ANGLES if len(poles.paired) else _PHASE_ANGLES
    table = jax.lax.stop_gradient(phase_and_rate(jnp.asarray(tabled))[0])
    angle = jax.lax.fori_loop(0, _NODE_ITERATIONS, newton, jnp.interp(target, table, tabled))
    return angle, np.pi / points / phase_and_rate(angle)[1]


def _phase_rates(poles: Array, angle: Array) -> Array:
    """(angles, poles) Poisson's kernel: what each pole adds to the wave number."""
    gap = 1 - poles * jnp.exp(-1j * angle)[:, None]
    return (1 - (poles * poles.conj()).real) / (gap * gap.conj()).real
