"""Where a stiffened wall in bending has short waves, and how short a level's functions get there.

The panels near the compressed meridian buckle deeply. The rest of the band needs only the waves of
a first buckle, which are several times longer. The wall also folds along each stringer's foot, so
the most compressed stringers have a pair of functions each. Without those, a capacity steps by
several per cent whenever the band's waves pass a multiple of the stringers' own wave number.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from solver_jax.arrays import namespace, smoothstep
from solver_jax.discretisation.circumference import HARMONICS, Poles, local_waves
from solver_jax.mechanics.loads import Load
from solver_jax.mechanics.stringer_layout import edge_angle, foot_waves, is_odd
from solver_jax.shell import Shell

MOST_FUNCTIONS = 73
"""Those of the finest level."""
# Each function adds pi to the wave number times the angle, and a fifth of it is outside the band.
_REACH = 0.8 * np.pi
# A dent may start a buckle within these radians of the arc, and of the compressed meridian.
_DENTED, _WELL_COMPRESSED = 0.8, 1.2
# Radians: how far the core reaches past the last stringer, and its greatest half-width.
_BEYOND_EDGE, _WIDEST_CORE = 0.2, 0.6
# Radians within which a stringer has its own functions. The strain there is a quarter less.
_FEET_WITHIN = 0.75
# The factor on a first buckle's waves that lets the wall outside the core buckle to its limit.
_OUTER_MARGIN = 1.3
# Waves across a deeply buckled panel.
_ACROSS_PANEL = 6.0
# The least share of the wanted waves in the core: if its panels do not fold, and if they do.
_SHARE_OF_WANTED = 0.5, 0.85
# The core's least waves, over the stringers' wave number. The pairs at their feet double them.
_PAST_STRINGERS = 1.1
# The angle over which a pair of functions acts, as a share of the width of its zone.
_SPREAD = 0.25
# The last pairs lie this share beyond the band, so that its waves die away gradually.
_TAIL = 0.25
# The waves at a stringer: over `foot_waves`, and the least and the most over the band's.
_AT_FOOT, _LEAST_GAIN, _MOST_GAIN = 1.4, 0.3, 1.5
# Pairs of a spacing and the radians within which panels keep their dents; then the width of fading.
_DENTS_WITHIN, _DENTS_FADE = ((40.0, 0.75), (55.0, 1.1)), 0.4
# Harmonics 0 to 3 are plain, and the fifth function is for a stringer on the compressed meridian.
_SINGLE = 5


class Band(NamedTuple):
    """Angles are from the compressed meridian."""

    core: Array
    end: Array
    core_waves: Array
    outer_waves: Array
    feet: Array
    """The stringers beside the compressed meridian, on one side, that have their own functions."""


def band_of(shell: Shell, load: Load, functions: int) -> Band:
    """Shares out the functions round the wall.

    The most compressed stringers get a pair each. The others first give the whole band the waves of
    a first buckle, and then give its core those of a deeply buckled panel. Any left widen the band.
    """
    xp, edge, wanted = namespace(shell), edge_angle(shell), wanted_waves(shell, load)
    if load.axisymmetric:
        everywhere, waves = (xp.full_like(edge, x) for x in (np.pi, functions - 1))
        return Band(everywhere, everywhere, waves, waves, 0 * edge)
    pitches = xp.minimum(edge, _FEET_WITHIN) * shell.r_over_t / shell.spacing
    feet = xp.minimum(xp.floor(pitches + 0.5 * ~is_odd(shell) + 1e-6), (functions - _SINGLE) // 4)
    budget = _REACH * (functions - 2 - 2 * feet)
    dented = xp.minimum(edge + _DENTED, _WELL_COMPRESSED)
    least = xp.clip(edge + 0.05 + 7 / xp.sqrt(shell.r_over_t), dented, 1.5)
    if functions == MOST_FUNCTIONS:
        # There is no finer level, so stringers give up their pairs until the band has enough waves.
        spare = budget - _OUTER_MARGIN * least_waves(shell) * least
        dropped = xp.clip(xp.ceil(-spare / (2 * _REACH)), 0, feet)
        feet, budget = feet - dropped, budget + 2 * _REACH * dropped
    core = xp.minimum(edge + _BEYOND_EDGE, _WIDEST_CORE)
    end = xp.clip(budget / wanted, least, 2.3)
    left_by_core = (budget - wanted * core) / (end - core)
    outer = xp.minimum(xp.maximum(_OUTER_MARGIN * least_waves(shell), left_by_core), budget / end)
    return Band(core, end, (budget - outer * (end - core)) / core, outer, feet)


def wanted_waves(shell: Shell, load: Load) -> Array:
    """The wave number that a deeply buckled panel needs, or in compression a stringer's foot."""
    xp, waves = namespace(shell), foot_waves(shell)
    if not load.axisymmetric:
        waves = xp.minimum(waves, _ACROSS_PANEL * 2 * np.pi * shell.r_over_t / shell.spacing)
    return xp.maximum(waves, 1.5 * least_waves(shell))


def least_core_waves(shell: Shell, load: Load) -> Array:
    """The core's wave number that keeps the capacity within about 2 %. A wide panel with a deep
    weld needs the highest, since it folds as it yields."""
    xp, (least, most) = namespace(shell), _SHARE_OF_WANTED
    wide = xp.clip((shell.spacing - 45) / 15, 0.0, 1.0)
    folds = wide * xp.clip(2 * xp.abs(shell.delta_over_t) + (shell.spacing - 80) / 60, 0.0, 1.0)
    return (most if load.axisymmetric else least + folds * (most - least)) * wanted_waves(
        shell, load
    )


def is_too_sparse(shell: Shell, load: Load, band: Band) -> Array:
    """Whether many feet have left the core too few waves to reach twice the stringers' own wave
    number. The capacity is then several per cent too high, and its buckle gives no sign of it."""
    own = 2 * np.pi * shell.r_over_t / shell.spacing
    return (band.core_waves < _PAST_STRINGERS * own) & (not load.axisymmetric)


def least_waves(shell: Shell) -> Array:
    """A panel held by hollow sections has a whole wave across it; under 55 t it yields first."""
    xp, r = namespace(shell), shell.r_over_t
    return xp.maximum(2.2 * xp.sqrt(r), 2.4 * np.pi * r / xp.maximum(shell.spacing, 55.0))


def smeared_dents(shell: Shell, load: Load, angle: np.ndarray) -> Array:
    """The share of the panels' dents that is smeared, as the band's waves run out.

    A fit to dents that are too short for it leaves ripples, which move a capacity by 2 %.
    """
    start = jnp.interp(shell.spacing, *np.transpose(_DENTS_WITHIN))
    return smoothstep((angle - start) / _DENTS_FADE) * (not load.axisymmetric)


def band_poles(shell: Shell, load: Load, functions: int) -> Poles:
    """The pairs at the feet come first, and then those of the band."""
    band, pairs = band_of(shell, load, functions), (functions - _SINGLE) // 2
    at_foot = band.feet > np.arange(pairs)
    pitch = shell.spacing / shell.r_over_t
    spread = _convected(_spread_over(band, pairs), pitch)

    angle = jnp.append(0.0, (np.arange(pairs) + 0.5 + 0.5 * is_odd(shell)) * pitch)
    without = local_waves(Poles(jnp.zeros(_SINGLE - 1), spread), angle, ~at_foot)
    missing = jnp.clip(_AT_FOOT * foot_waves(shell) - without, 0.0, _MOST_GAIN * without)
    gain = (missing**4 + (_LEAST_GAIN * without) ** 4) ** 0.25
    # A pole adds twice the inverse of its depth to the waves, and its series must have died away.
    radius = jnp.exp(-jnp.maximum(2 / gain, 7 / HARMONICS))
    return Poles(
        real=jnp.append(jnp.zeros(_SINGLE - 1), is_odd(shell) * radius[0]),
        paired=jnp.where(at_foot, (radius * jnp.exp(1j * angle))[1:], spread),
    )


def _convected(poles: Array, pitch: Array) -> Array:
    """The same poles, with the derivative of a band that stretches with the stringers' pitch.

    Stringers that slide through a fixed band ripple the capacity by a few tenths of a per cent, in
    waves so short that their slope can exceed that of the trend.
    """
    poles, stretch = stop_gradient(poles), (pitch - stop_gradient(pitch)) / pitch
    return poles + stretch * poles * jnp.log(poles)


def _spread_over(band: Band, pairs: int) -> Array:
    """Poles spaced in inverse proportion to the band's waves, after an unused one for each foot."""
    # Every third pair comes last, so that the end of the series samples the whole band.
    index = np.arange(pairs)
    order = jnp.argsort(2 * (index >= band.feet) + ((index - band.feet) % 3 == 1), stable=True)
    share = jnp.maximum(order - band.feet + 0.5, 0.0) / (pairs - band.feet)
    in_core = band.core * band.core_waves
    phase = share * (in_core + (band.end - band.core) * band.outer_waves)
    angle = jnp.maximum(phase / band.core_waves, band.core + (phase - in_core) / band.outer_waves)
    angle *= 1 + _TAIL * share**6
    # An even band is one zone, and a graded one has a core of its own.
    zone = jnp.maximum(band.end * band.outer_waves / band.core_waves, angle)
    return jnp.exp(1j * angle - _SPREAD * zone)
