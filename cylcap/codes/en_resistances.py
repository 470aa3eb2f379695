"""EN 1993-1-6's buckling stresses of a wall: critical, and reduced by its curve.

Each function returns its intermediate values by name. Those of the meridional, hoop and shear
stress end in x, theta and tau.
"""

import numpy as np

from cylcap.codes.elementwise import clip, greatest, least
from cylcap.codes.wall import Wall, by_class
from surrogate.arrays import Number, where

Values = dict[str, Number]

C_XB = {"BC1-BC1": 6.0, "BC1-BC2": 3.0, "BC2-BC2": 1.0}
# No source confirmed 0.6. With neither edge held along the meridian, a free top leaves a bare ring.
C_THETA = {"BC1-BC1": 1.5, "BC1-BC2": 1.25, "BC2-BC2": 1.0, "BC1-BC3": 0.6, "BC2-BC3": 0.0}
# α under hoop stress and under shear, for each class from A to C.
LONG_WAVE_ALPHAS = 0.75, 0.65, 0.5
# Ours, for a free top. Bifurcation analyses of r/t = 30 to 300 gave at least 0.28 and 0.59.
FREE_C_X, FREE_C_TAU = 0.25, 0.55
# NASA SP-8007's knockdown on the pressure at which smeared rings buckle with the wall.
SMEARED_RINGS = 0.75
_RING_WAVES = (*range(2, 16), *range(16, 40, 2), *range(40, 120, 5))


def meridional_2007(wall: Wall) -> Values:
    """The reduction factor chi_x on the yield stress in meridional compression."""
    r_over_t, omega = _proportions(wall)

    def with_edges(factor: float) -> Values:
        long = clip(1 + 0.2 / factor * (1 - 2 * omega / r_over_t), 0.6, 1.0)
        values = _meridional_slenderness(wall, r_over_t, omega, long)
        alpha = 0.62 / (1 + 1.91 * values["delta_over_t"] ** 1.44)
        return values | {"C_xb": factor} | curve_2007("x", values["lambda_x"], alpha, 0.2)

    # A moment does not excite the long buckle that the edges govern: its bifurcation stress stays
    # classical. But a long tube ovalises, so bending gets the best edges' Cx, and not 1.
    values = with_edges(C_XB.get(wall.restraint, 1.0))
    bent = values if wall.restraint == "BC1-BC1" else with_edges(C_XB["BC1-BC1"])
    return values | {f"{name}M": bent[name] for name in ("C_x", "lambda_x", "chi_x")}


def hoop_2007(wall: Wall) -> Values:
    """The reduction factor chi_theta in circumferential compression."""
    length, factor = _own_hoop_span(wall)
    held = wall.restraint == "BC1-BC1" and wall.hoop_length is None
    values = _hoop_stress(wall, length, factor, held)
    if wall.rings is not None:
        values |= _between_rings(wall, values["sigma_theta_cr"])
    slenderness = (wall.fy / values["sigma_theta_cr"]) ** 0.5
    curve = curve_2007("theta", slenderness, by_class(wall.Q, *LONG_WAVE_ALPHAS), 0.4)
    return values | {"lambda_theta": slenderness} | curve


def hoop_span(wall: Wall) -> tuple[Number, Number]:
    """The length and the Cθ of the shortest wall that may buckle under hoop stress."""
    length, factor = _own_hoop_span(wall)
    if wall.rings is None:
        return length, factor
    spacing = wall.length / (wall.rings.number + 1)
    return where(wall.rings_act, spacing, length), where(wall.rings_act, 1.0, factor)


def _own_hoop_span(wall: Wall) -> tuple[Number, float]:
    if wall.hoop_length is None:
        return wall.slant_length, C_THETA[wall.restraint]
    if wall.free_top:
        # The equivalent length is that between held edges, so a free top gets no credit for steps.
        return greatest(wall.hoop_length, wall.slant_length), C_THETA[wall.restraint]
    return wall.hoop_length, C_THETA["BC2-BC2"]


def _hoop_stress(wall: Wall, length: Number, factor: float, held: bool = False) -> Values:
    r_over_t = wall.equivalent_radius / wall.thickness
    omega = length / (wall.equivalent_radius * wall.thickness) ** 0.5
    # The first fit falls away below ω = 0.5, where no real wall lies; it is kept positive there.
    # No source gives the factor of BC1-BC2, so it takes the better of two lower bounds.
    fit = 1.5 + 10 / omega**2 - 5 / omega**3 if held else 1 + 3 / omega**1.35
    short = factor if wall.free_top else greatest(fit, factor)
    medium = 0.92 * wall.E * where(omega < 20 * factor, short, factor) / (omega * r_over_t)
    long = wall.E / r_over_t**2 * (0.275 + 2.03 * ((factor * r_over_t / omega) ** 2) ** 2)
    is_long = (omega >= 20 * factor) & (omega > 1.63 * factor * r_over_t)
    critical = where(is_long, long, medium)
    return {
        "L_theta": length,
        "omega_theta": omega,
        "C_theta": factor,
        "C_theta_s": short,
        "sigma_theta_cr": critical,
    }


def _between_rings(wall: Wall, bare: Number) -> Values:
    """The lower of two buckles: of one bay as BC2-BC2, and of the rings together with the wall.

    The standard asks for stiff rings, and gives no rule for them. The second is Bryant's formula.
    """
    assert wall.rings is not None
    radius, thickness = wall.radius, wall.thickness
    values = wall.rings.with_wall(radius, thickness, wall.length)
    bay = _hoop_stress(wall, values["l_R"], C_THETA["BC2-BC2"])
    axial = (np.pi * radius / wall.length) ** 2
    bending = (
        values["I_R"] * radius / (greatest(values["r_0"], radius) ** 3 * values["l_R"] * thickness)
    )
    general, waves = np.inf, 0.0
    for n in _RING_WAVES:
        own = wall.E * ((axial / (n * (n**2 + axial))) ** 2 + (n**2 - 1) * bending)
        general, waves = least(own, general), where(own < general, n, waves)
    ringed = least(bay["sigma_theta_cr"], SMEARED_RINGS * general, values["f_T"])
    return (
        values
        | {f"{name}_bay": value for name, value in bay.items()}
        | {
            "waves": waves,
            "sigma_general": general,
            "sigma_theta_cr_bare": bare,
            "sigma_theta_cr": where(wall.rings_act, greatest(ringed, bare), bare),
        }
    )


def shear_2007(wall: Wall) -> Values:
    """The reduction factor chi_tau on the yield stress in shear, fy/√3."""
    radius = wall.radius
    if wall.top_radius is not None:
        rho = ((wall.radius + wall.top_radius) / (2 * wall.small_radius)) ** 0.5
        radius = (1 + rho - 1 / rho) * wall.small_radius * wall.cos_taper
    omega = wall.length / (radius * wall.thickness) ** 0.5
    values = _shear_slenderness(wall, radius, omega, (1 + 42 / omega**3) ** 0.5)
    alpha = by_class(wall.Q, *LONG_WAVE_ALPHAS)
    # A wall this stocky is exempt. It is checked all the same, which errs on the safe side.
    exempt = {"r_over_t_shear_exempt": 0.16 * (wall.E / wall.fy) ** 0.67}
    return values | curve_2007("tau", values["lambda_tau"], alpha, 0.4) | exempt


def meridional_draft(wall: Wall) -> Values:
    """chi_x of the second generation, whose curve depends on the depth of the imperfection."""
    r_over_t, omega = _proportions(wall)
    values = _meridional_slenderness(wall, r_over_t, omega, 1.0)
    depth, slenderness = values["delta_over_t"], values["lambda_x"]
    alpha = 0.83 / (1 + 2.2 * depth**0.75)
    beta = 1 - 0.75 / (1 + 1.1 * depth)
    squash, plastic = 0.1, (alpha / (1 - beta)) ** 0.5
    # Kept off zero, where the power below has no gradient.
    share = clip((slenderness - squash) / (plastic - squash), 1e-12, 1.0)
    eta_0, eta_p = 1.35 - 0.1 * depth, 1 / (0.45 + 0.72 * depth)
    eta = eta_0 + (eta_p - eta_0) * share
    hardened = 1.1 - 0.1 * slenderness / squash
    inelastic = where(slenderness <= squash, hardened, 1 - beta * share**eta)
    return values | {
        "alpha_x": alpha,
        "beta_x": beta,
        "lambda_xp": plastic,
        "eta_x0": eta_0,
        "eta_xp": eta_p,
        "eta_x": eta,
        "chi_x": where(slenderness >= plastic, alpha / slenderness**2, inelastic),
    }


def shear_draft(wall: Wall) -> Values:
    """chi_tau of the second generation."""
    r_over_t = wall.radius / wall.thickness
    omega = wall.length / (wall.radius * wall.thickness) ** 0.5
    if wall.clamped:
        a = 120 - 130 / (1 + 0.015 * r_over_t)
    else:
        a = 70 - 75 / (1 + 0.015 * r_over_t**1.1)
    b = 3 - 5 / (1 + 0.4 * r_over_t**0.6)
    # `a` is negative only for walls far thicker than the rule's range.
    values = _shear_slenderness(wall, wall.radius, omega, (1 + greatest(a, 0.0) / omega**b) ** 0.5)
    alpha = 0.96 / (1 + 0.5 * r_over_t**0.5 / wall.Q)
    return {"a_tau": a, "b_tau": b} | values | curve_2007("tau", values["lambda_tau"], alpha, 0.4)


def _proportions(wall: Wall) -> tuple[Number, Number]:
    """r/t and the relative length ω, of the equivalent cylinder if the wall is a cone."""
    radius = wall.equivalent_radius
    return radius / wall.thickness, wall.slant_length / (radius * wall.thickness) ** 0.5


def _meridional_slenderness(wall: Wall, r_over_t: Number, omega: Number, long: Number) -> Values:
    factor = where(omega <= 1.7, 1.36 - 1.83 / omega + 2.07 / omega**2, long)
    if wall.free_top:
        factor = FREE_C_X
    critical = 0.605 * wall.E * factor / r_over_t
    return {
        "r_over_t": r_over_t,
        "omega": omega,
        "Q": wall.Q,
        "delta_over_t": r_over_t**0.5 / wall.Q,
        "C_x": factor,
        "sigma_x_cr": critical,
        "lambda_x": (wall.fy / critical) ** 0.5,
    }


def _shear_slenderness(wall: Wall, radius: Number, omega: Number, short: Number) -> Values:
    r_over_t = radius / wall.thickness
    long = where(omega <= 8.7 * r_over_t, 1.0, (omega / r_over_t) ** 0.5 / 3)
    factor = FREE_C_TAU if wall.free_top else where(omega < 10, short, long)
    critical = 0.75 * wall.E * factor / (r_over_t * omega**0.5)
    return {
        "radius_tau": radius,
        "omega_tau": omega,
        "C_tau": factor,
        "tau_cr": critical,
        "lambda_tau": (wall.fy / (3**0.5 * critical)) ** 0.5,
    }


def curve_2007(stress: str, slenderness: Number, alpha: Number, squash: float) -> Values:
    """The capacity curve with β = 0.6 and η = 1."""
    plastic = (alpha / 0.4) ** 0.5
    inelastic = where(
        slenderness <= squash, 1.0, 1 - 0.6 * (slenderness - squash) / (plastic - squash)
    )
    chi = where(slenderness >= plastic, alpha / slenderness**2, inelastic)
    return {f"alpha_{stress}": alpha, f"lambda_{stress}p": plastic, f"chi_{stress}": chi}
