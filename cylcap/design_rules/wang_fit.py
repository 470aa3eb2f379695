"""Wang, Fajuyitan, Orabi, Rotter & Sadowski (2020): algebraic RRD parameters for bending.

The functions are dimensionless and broadcast. Pass `xp=jax.numpy` to trace them.
"""

from typing import Any

import numpy as np

Number = Any

# The fit holds its Omega = 0.5 values for shorter cylinders, and was computed up to Omega = 10.
# Past that the behaviour is asymptotic, whereas Eq. 16 would grow without limit.
OMEGA_MEDIUM = 0.5
OMEGA_LONGEST = 10.0
HARDENING_LIMIT = 1.05


def wang_kappa(r_over_t: Number, delta_over_t: Number, xp: Any = np) -> Number:
    """Plastic moment with a weld depression over that of the perfect cylinder (Eq. 6-8)."""
    depth = delta_over_t
    thin = 0.2 + 0.8 / (1 + 0.014 * depth**0.2 + 0.23 * depth**2)
    thick = 1 / (1 + 0.093 * depth**1.3 + 0.222 * depth**1.9)
    towards_thin = xp.clip((r_over_t - 10) / 90, 0.0, 1.0)
    # The exponent would turn negative at depths far beyond the fitted 3 t.
    exponent = xp.maximum(0.35 - 0.05 * depth, 0.01)
    return thick + (thin - thick) * towards_thin**exponent


def wang_parameters(
    r_over_t: Number, Omega: Number, delta_over_t: Number, xp: Any = np
) -> dict[str, Number]:
    """The parameters of the capacity curve, Eq. 5, from Eq. 6-8 and 11-16.

    `Omega` is (L / r) sqrt(t / r). The keys are those of a prediction's `rrd`.
    """
    Omega = xp.clip(Omega, OMEGA_MEDIUM, OMEGA_LONGEST)
    ovalises = Omega > OMEGA_MEDIUM
    wave = 0.38 * xp.sin(0.85 * Omega) + 0.48 * xp.cos(0.85 * Omega)
    length_factor = xp.where(ovalises, 0.70 + 0.44 / (1 + 1.66 * Omega**1.87), 1.0)
    sensitivity = 0.70 + 1.05 / (1 + 0.42 * Omega**2.8)
    root_depth = xp.sqrt(delta_over_t)
    parameters = {
        "alpha_G": xp.where(ovalises, 0.5 + wave * xp.exp(-0.8 * Omega), 0.9),
        "alpha_I": 1 / (1 + sensitivity * delta_over_t**0.7),
        "beta": 1 - np.pi / 4 * length_factor / (1 + 1.3 * root_depth),
        "lambda_0": 0.3 * length_factor / (1 + 0.4 * root_depth),
        "eta_0": xp.clip(2 * (12 - Omega) / 15, 0.6, 1.0),
        "eta_p": xp.where(Omega < 5, 0.08 * (7 - Omega), 0.16 * (Omega - 4)),
        "chi_h": xp.asarray(HARDENING_LIMIT),
        "kappa": wang_kappa(r_over_t, delta_over_t, xp),
    }
    return dict(zip(parameters, xp.broadcast_arrays(*parameters.values()), strict=True))
