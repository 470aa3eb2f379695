"""EN 1993-1-6's buckling stresses of an unstiffened wall: critical, and reduced by its curve.

Each function returns its intermediate values by name. Those of the meridional, hoop and shear
stress end in x, theta and tau.
"""

from cylcap.codes.elementwise import clip, greatest
from cylcap.codes.wall import Wall, by_class
from surrogate.arrays import Number, where

Values = dict[str, Number]

C_XB = {"BC1-BC1": 6.0, "BC1-BC2": 3.0, "BC2-BC2": 1.0}
C_THETA = {"BC1-BC1": 1.5, "BC1-BC2": 1.25, "BC2-BC2": 1.0}


def meridional_2007(wall: Wall) -> Values:
    """The reduction factor chi_x on the yield stress in meridional compression."""
    r_over_t, omega = _proportions(wall)
    long = clip(1 + 0.2 / C_XB[wall.edges] * (1 - 2 * omega / r_over_t), 0.6, 1.0)
    values = _meridional_slenderness(wall, r_over_t, omega, long)
    alpha = 0.62 / (1 + 1.91 * values["delta_over_t"] ** 1.44)
    return values | {"C_xb": C_XB[wall.edges]} | _curve_2007("x", values["lambda_x"], alpha, 0.2)


def hoop_2007(wall: Wall) -> Values:
    """The reduction factor chi_theta in circumferential compression."""
    r_over_t, omega = _proportions(wall)
    factor = C_THETA[wall.edges]
    if wall.edges == "BC1-BC1":
        # The fit falls away below ω = 0.5, where no real wall lies; it is kept positive there.
        short = greatest(1.5 + 10 / omega**2 - 5 / omega**3, factor)
    else:
        # No source gives the factor of BC1-BC2, so it takes the better of two lower bounds.
        short = greatest(1 + 3 / omega**1.35, factor)
    relative = omega / factor
    medium = 0.92 * wall.E * where(relative < 20, short, factor) / (omega * r_over_t)
    long = wall.E / r_over_t**2 * (0.275 + 2.03 * ((r_over_t / relative) ** 2) ** 2)
    critical = where((relative < 20) | (relative <= 1.63 * r_over_t), medium, long)
    slenderness = (wall.fy / critical) ** 0.5
    return {
        "C_theta": factor,
        "C_theta_s": short,
        "sigma_theta_cr": critical,
        "lambda_theta": slenderness,
        **_curve_2007("theta", slenderness, by_class(wall.Q, 0.75, 0.65, 0.5), 0.4),
    }


def shear_2007(wall: Wall) -> Values:
    """The reduction factor chi_tau on the yield stress in shear, fy/√3."""
    radius = wall.radius
    if wall.top_radius is not None:
        rho = ((wall.radius + wall.top_radius) / (2 * wall.small_radius)) ** 0.5
        radius = (1 + rho - 1 / rho) * wall.small_radius * wall.cos_taper
    omega = wall.length / (radius * wall.thickness) ** 0.5
    values = _shear_slenderness(wall, radius, omega, (1 + 42 / omega**3) ** 0.5)
    alpha = by_class(wall.Q, 0.75, 0.65, 0.5)
    # A wall this stocky is exempt. It is checked all the same, which errs on the safe side.
    exempt = {"r_over_t_shear_exempt": 0.16 * (wall.E / wall.fy) ** 0.67}
    return values | _curve_2007("tau", values["lambda_tau"], alpha, 0.4) | exempt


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
    return {"a_tau": a, "b_tau": b} | values | _curve_2007("tau", values["lambda_tau"], alpha, 0.4)


def _proportions(wall: Wall) -> tuple[Number, Number]:
    """r/t and the relative length ω, of the equivalent cylinder if the wall is a cone."""
    radius = wall.equivalent_radius
    return radius / wall.thickness, wall.slant_length / (radius * wall.thickness) ** 0.5


def _meridional_slenderness(wall: Wall, r_over_t: Number, omega: Number, long: Number) -> Values:
    factor = where(omega <= 1.7, 1.36 - 1.83 / omega + 2.07 / omega**2, long)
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
    factor = where(omega < 10, short, long)
    critical = 0.75 * wall.E * factor / (r_over_t * omega**0.5)
    return {
        "radius_tau": radius,
        "omega_tau": omega,
        "C_tau": factor,
        "tau_cr": critical,
        "lambda_tau": (wall.fy / (3**0.5 * critical)) ** 0.5,
    }


def _curve_2007(stress: str, slenderness: Number, alpha: Number, squash: float) -> Values:
    """The capacity curve with β = 0.6 and η = 1."""
    plastic = (alpha / 0.4) ** 0.5
    inelastic = where(
        slenderness <= squash, 1.0, 1 - 0.6 * (slenderness - squash) / (plastic - squash)
    )
    chi = where(slenderness >= plastic, alpha / slenderness**2, inelastic)
    return {f"alpha_{stress}": alpha, f"lambda_{stress}p": plastic, f"chi_{stress}": chi}
