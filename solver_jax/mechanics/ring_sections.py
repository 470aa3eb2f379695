"""The fibres of a ring stiffener."""

import numpy as np

from solver_jax.arrays import namespace
from solver_jax.shell import Number
from solver_jax.structure import Rings

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_MODULUS_OVER_SHEAR = 2.6


def ring_fibres(
    depth: Number,
    width: Number,
    web: Number,
    flange: Number,
    closed: Number,
    side: Number,
    face: Number,
    yield_stress: Number,
    modulus: Number,
) -> Rings:
    """Each argument has an entry for each joint, or one for all. A joint with no depth has no ring.

    The web stands on the wall's `face`, which is an offset from the reference surface, with the
    flange on its far edge. A `closed` section has two of each. `side` is 1 outside, and -1 inside.
    """
    given = np.broadcast_arrays(depth, width, web, flange, closed, side, face, yield_stress)
    depth, width, web, flange, closed, side, face, yield_stress = (1.0 * x[:, None] for x in given)
    width, flange = width * (depth > 0), flange * (depth > 0)
    foot, clear = closed * flange, depth - (1 + closed) * flange
    height = np.hstack([foot + clear * (1 + _POINTS) / 2, foot / 2, depth - flange / 2])
    area = np.hstack([(1 + closed) * web * clear * _WEIGHTS / 2, width * foot, width * flange])
    # Bredt's formula for a closed section, and Roark's for each plate of an open one.
    inner_depth, inner_width = depth - flange, width - web
    outline = 2 * (inner_depth * flange + inner_width * web)
    bredt = 4 * (inner_depth * inner_width) ** 2 * web * flange / np.where(outline > 0, outline, 1)
    torsion = np.where(closed > 0, bredt, bar_torsion(clear, web) + bar_torsion(width, flange))
    # A hoop compression works on the ring as it rolls about its foot (Wagner's effect). It is taken
    # at the yield stress, so that a slender ring holds the wall's rotation no more than it can.
    polar = np.sum(area * height**2, 1) + ((1 + closed) * flange * width**3 / 12)[:, 0]
    lost = polar * yield_stress[:, 0] / modulus * _MODULUS_OVER_SHEAR
    torsion = np.maximum(torsion[:, 0] - lost, 0.0)
    return Rings(face + side * height, area, torsion, yield_stress[:, 0])


def bar_torsion(a: Number, b: Number) -> Number:
    """Roark's torsion constant of a rectangle with these sides."""
    xp = namespace(a, b)
    long, short = xp.maximum(a, b), xp.minimum(a, b)
    ratio = short / xp.where(long > 0, long, 1.0)
    return long * short**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))
