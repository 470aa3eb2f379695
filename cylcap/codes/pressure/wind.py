"""Wind round an isolated cylinder with a closed roof, in the pattern of EN 1993-4-1, Annex C.

The pressure, positive inwards, is the stagnation pressure times Σ (a + b d/H) cos nθ, and θ is 0
on the windward meridian. It is uniform over the height. The coefficients are as Sadowski quotes
them (2022, Adv. Eng. Software 173, 103257). Sizes are in mm and pressures in MPa, and broadcast.
"""

import numpy as np

from cylcap.codes.elementwise import clip, least
from surrogate.arrays import Number

PATTERN = ((-0.54, 0.16), (0.28, 0.04), (1.04, -0.20), (0.36, -0.05), (-0.14, 0.05))
"""a and b of each harmonic, from n = 0."""


def harmonics(radius: Number, height: Number) -> list[Number]:
    """The coefficient of each cos nθ, for a structure of this whole height."""
    return [a + b * 2 * radius / height for a, b in PATTERN]


def drag(pressure: Number, radius: Number, height: Number) -> Number:
    """The force on each metre of height, in kN/m. The first harmonic alone has a resultant."""
    return np.pi * radius * pressure * harmonics(radius, height)[1]


def base_forces(pressure: Number, radius: Number, height: Number) -> tuple[Number, Number]:
    """The moment in kN·m and the shear in kN at the base of a cantilever."""
    shear = 1e-3 * drag(pressure, radius, height) * height
    return 1e-3 * shear * height / 2, shear


def pressure_factor(radius: Number, thickness: Number, length: Number, c_theta: Number) -> Number:
    """EN 1993-1-6's kw: the uniform pressure that buckles the wall alike, over the wind's."""
    omega = length / (radius * thickness) ** 0.5
    return clip(0.46 * (1 + 0.1 * c_theta**0.5 * (radius / (omega * thickness)) ** 0.5), 0.65, 1.0)


def ovalling_stress(
    pressure: Number, radius: Number, thickness: Number, height: Number, nu: Number, free_top: bool
) -> Number:
    """A bound on the meridional stress of the harmonics above the first, which beam theory misses.

    In semi-membrane theory each is a beam on an elastic foundation, which is the wall's bending as
    a ring. Its moment is the lower of a beam's with no foundation and an endless beam's.
    """
    span = (height / radius) ** 2 / (2 if free_top else 8)
    endless = (12 * (1 - nu**2)) ** 0.5 * radius / thickness
    shares = [
        abs(coefficient) * least(n**2 * span, endless / (n**2 - 1))
        for n, coefficient in enumerate(harmonics(radius, height))
        if n > 1
    ]
    return pressure * radius / thickness * sum(shares)
