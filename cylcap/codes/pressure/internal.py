"""Meridional buckling of a wall under internal pressure, which both stiffens it and helps it yield.

No source confirmed these two factors as EN 1993-1-6's. They are offered as fits: one to Teng and
Rotter's elastic buckling of welded cylinders, and one to Rotter's elephant's foot (1990).
Each takes the stresses at failure. `hoop` is the tension, and every stress is in MPa.
"""

from cylcap.codes.elementwise import bisect, greatest, least, positive_part, ratio
from cylcap.codes.en_resistances import Values, curve_2007
from cylcap.codes.wall import Wall
from surrogate.arrays import Number, where


def elastic_factor(alpha: Number, hoop_over_critical: Number) -> Number:
    """αxpe: the elastic reduction α of the unpressurised wall, raised by the pressure."""
    return alpha + (1 - alpha) * hoop_over_critical / (hoop_over_critical + 0.3 / alpha**0.5)


def plastic_factor(r_over_t: Number, slenderness: Number, hoop_over_fy: Number) -> Number:
    """αxpp: the stress at which a bulge forms beside a held edge, over the classical stress."""
    s = r_over_t / 400
    shape = (1 - 1 / (1.12 + s**1.5)) * (s**2 + 1.21 * slenderness**2) / (s * (s + 1))
    return positive_part(1 - hoop_over_fy**2) * shape


def stiffened(
    wall: Wall, values: Values, stress: Number, hoop: Number, unpressurised: Number
) -> tuple[Number, Values]:
    """The meridional utilisation with the pressure's help, from the `unpressurised` one.

    The pressure is tried both held and growing with the stress, and the less of the two counts.
    """

    def resistance(utilisation: Number) -> Values:
        at_failure = hoop / greatest(utilisation, 1.0)
        alpha = elastic_factor(values["alpha_x"], at_failure / values["sigma_x_cr"])
        curve = curve_2007("xpe", values["lambda_x"], alpha, 0.2)
        design = curve["chi_xpe"] * wall.fy / values["gamma_m"]
        return curve | {"sigma_theta_pe": at_failure, "sigma_xpe_Rd": design}

    low = stress / resistance(1.0)["sigma_xpe_Rd"]
    found = bisect(lambda u: u - stress / resistance(u)["sigma_xpe_Rd"], low, unpressurised)
    return found, resistance(found)


def elephant_foot(
    wall: Wall, stress: Number, hoop: Number, gamma_m: Number
) -> tuple[Number, Values]:
    """The utilisation with the pressure growing, which is the worse for any wall that passes."""
    r_over_t = wall.equivalent_radius / wall.thickness
    slenderness = (wall.fy * r_over_t / (0.605 * wall.E)) ** 0.5

    def resistance(at_failure: Number) -> Values:
        alpha = greatest(plastic_factor(r_over_t, slenderness, at_failure / wall.fy), 1e-12)
        curve = curve_2007("xpp", slenderness, alpha, 0.2)
        # Where α is small, the curve's straight part would rise above the fit itself.
        chi = least(curve["chi_xpp"], alpha / slenderness**2)
        return curve | {"chi_foot": chi, "sigma_xpp_Rd": chi * wall.fy / gamma_m}

    acts = (stress > 0) & (hoop > 0)
    stress, hoop = where(acts, stress, 1.0), where(acts, hoop, 1.0)
    low = greatest(hoop / wall.fy, stress / resistance(0.0)["sigma_xpp_Rd"])
    high = greatest(2 * hoop / wall.fy, stress / resistance(wall.fy / 2)["sigma_xpp_Rd"])
    found = bisect(lambda u: u * resistance(hoop / u)["sigma_xpp_Rd"] - stress, low, high)
    found = where(acts, found, 0.0)
    at_failure = ratio(hoop, found)
    return found, resistance(at_failure) | {"lambda_xpp": slenderness, "sigma_theta_pp": at_failure}
