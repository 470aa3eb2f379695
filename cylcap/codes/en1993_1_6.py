"""EN 1993-1-6's stress design against buckling: the 2007 edition, and the second-generation draft.

That standard leaves two ways of failing to others, and a verdict needs them. So the member is also
checked as a column by EN 1993-1-1, and for yield where it is in tension.
"""

from functools import partial

from cylcap.codes import en_resistances as resistances
from cylcap.codes.code import Assessment, Code, at_membrane_stresses
from cylcap.codes.elementwise import (
    greatest,
    iterate,
    least,
    positive_part,
    quadratic_utilisation,
    ratio,
    root,
)
from cylcap.codes.en_resistances import Values
from cylcap.codes.loads import Stresses
from cylcap.codes.pressure import internal
from cylcap.codes.wall import Wall
from cylcap.common.limits import NEGLIGIBLE_COLUMN_LOAD, Limit, within
from surrogate.arrays import Number, namespace, possibly, where
from surrogate.cylinder.defaults import COLUMN_CURVES

GAMMA_M1 = 1.1
R_OVER_T_RANGE = 20, 5000
# The interaction is almost a straight line in logarithms, so these reach rounding error.
_NEWTON_STEPS = 4


def check_2007(wall: Wall, stresses: Stresses, gamma_m: Number | None = None) -> Assessment:
    """The 2007 checks of a wall under these membrane stresses."""
    values = resistances.meridional_2007(wall)
    values |= resistances.hoop_2007(wall) | resistances.shear_2007(wall)
    values |= {
        "k_x": 1.25 + 0.75 * values["chi_x"],
        "k_theta": 1.25 + 0.75 * values["chi_theta"],
        "k_tau": 1.75 + 0.25 * values["chi_tau"],
        "k_i": (values["chi_x"] * values["chi_theta"]) ** 2,
    }
    loaded = (stresses.axial + stresses.bending > 0) | (stresses.shear > 0)
    unanchored = (
        loaded & (wall.restraint == "BC2-BC3"),
        "it has no rule for compression or shear with a free top on a base that can lift (BC2)",
    )
    return _assess(wall, stresses, gamma_m, values, [unanchored, wall.taper_limit])


def check_draft(wall: Wall, stresses: Stresses, gamma_m: Number | None = None) -> Assessment:
    """The draft's checks, which have no rule for hoop stress here."""
    values = resistances.meridional_draft(wall) | resistances.shear_draft(wall)
    # The draft has two sets of exponents, and no source says when each holds. These are the lower.
    values |= {"k_x": 1 + values["chi_x"] ** 2, "k_tau": 1.5 + 0.5 * values["chi_tau"] ** 2}
    compressed = stresses.axial + stresses.bending > 0
    long = values["omega"] > 1.43 * values["r_over_t"]
    limits = [
        (stresses.hoop != 0, "its rule for pressure is not available"),
        (wall.conical, "its rule for cones is not available"),
        (compressed & long, "L/√(rt) is above 1.43 r/t"),
        wall.edge_limit,
    ]
    return _assess(wall, stresses, gamma_m, values, limits)


def _assess(
    wall: Wall, stresses: Stresses, gamma_m: Number | None, values: Values, limits: list[Limit]
) -> Assessment:
    gamma_m = GAMMA_M1 if gamma_m is None else gamma_m
    strength = wall.fy / gamma_m
    values |= {
        "gamma_m": gamma_m,
        "sigma_N": stresses.axial,
        "sigma_M": stresses.bending,
        "sigma_x_Ed": positive_part(stresses.axial + stresses.bending),
        "sigma_x_Rd": values["chi_x"] * strength,
        "sigma_xM_Rd": values.get("chi_xM", values["chi_x"]) * strength,
        "tau_Ed": stresses.shear,
        "tau_Rd": values["chi_tau"] * strength / 3**0.5,
    }
    meridional = _meridional(stresses.axial, stresses.bending, values)
    column = column_check(wall, stresses, values)
    checks, more = {"meridional": meridional}, {}
    if "chi_theta" in values:
        values["sigma_theta_Ed"] = positive_part(stresses.hoop)
        values["sigma_theta_Rd"] = values["chi_theta"] * strength
        checks["hoop"] = values["sigma_theta_Ed"] / values["sigma_theta_Rd"]
        checks["meridional"], foot = _pressurised(wall, stresses, values, meridional, column)
        # The wind's hoop rule holds the effect of these stresses, so they interact with no other.
        more = {"elephant_foot": foot, "ovalling": 0.0}
        if possibly(stresses.ovalling > 0):
            ovalling = _meridional(stresses.axial, stresses.bending + stresses.ovalling, values)
            more["ovalling"] = where(stresses.ovalling > 0, ovalling, 0.0)
        values["sigma_oval"] = stresses.ovalling
    checks["shear"] = values["tau_Ed"] / values["tau_Rd"]
    terms = checks | {"meridional": greatest(checks["meridional"], more.get("elephant_foot", 0.0))}
    checks |= more | {"interaction": _worst_interaction(terms, values), "column": column}
    checks["yield"] = _von_mises(stresses, values) / strength

    common = [*within(values["r_over_t"], *R_OVER_T_RANGE, "r/t"), wall.class_limit]
    return Assessment(checks, values, [*common, *limits])


def _meridional(axial: Number, bending: Number, values: Values) -> Number:
    """The force's share of its resistance and the moment's of its own. Tension offsets bending."""
    compression = positive_part(axial)
    bent = positive_part(axial + bending - compression)
    return compression / values["sigma_x_Rd"] + bent / values["sigma_xM_Rd"]


def _pressurised(
    wall: Wall, stresses: Stresses, values: Values, meridional: Number, column: Number
) -> tuple[Number, Number]:
    """The utilisations in meridional buckling and as an elephant's foot. Adds to `values`."""
    if not possibly(stresses.hoop < 0):
        return meridional, 0.0
    hoop = positive_part(-stresses.hoop)
    # The fit is to cylinders of medium length. Pressure does not steady a long one's buckle.
    helps = where(wall.conical, False, (hoop > 0) & (meridional > 0) & (values["C_x"] == 1))
    stress = values["sigma_x_Ed"]
    helped, elastic = internal.stiffened(wall, values, stress, hoop, meridional)
    # A column's bow and the wind's ovalling add to the stress that bulges the wall.
    wind = positive_part(stresses.axial + stresses.bending + stresses.ovalling)
    stress = greatest(wind, column * values["sigma_x_Rd"])
    foot, plastic = internal.elephant_foot(wall, stress, hoop, values["gamma_m"])
    values |= elastic | plastic | {"u_unpressurised": meridional, "sigma_x_foot": stress}
    return where(helps, helped, meridional), foot


def _von_mises(stresses: Stresses, values: Values) -> Number:
    """Where the meridional and the hoop stress have opposite signs. Adds its values to `values`."""
    bending, burst = stresses.bending + stresses.ovalling, stresses.hoop < 0

    def equivalent(meridional: Number, hoop: Number) -> Number:
        return root(meridional**2 + meridional * hoop + hoop**2 + 3 * stresses.shear**2)

    tension, compression = (positive_part(bending + sign * stresses.axial) for sign in (-1, 1))
    found = equivalent(tension, positive_part(stresses.hoop))
    if possibly(burst):
        found = greatest(found, where(burst, equivalent(compression, -stresses.hoop), 0.0))
    values |= {"sigma_t_Ed": tension, "sigma_c_Ed": compression, "sigma_eq_Ed": found}
    values["sigma_theta"] = stresses.hoop
    return found


def _worst_interaction(terms: Values, values: Values) -> Number:
    """Through ki, meridional and hoop stress may each seem to help the other. The first fades to
    the neutral axis and the second may be absent, so the wall must also hold without either."""
    values["interaction_sum"], found = _interaction(terms, values)
    values["u_together"] = found
    if "hoop" in terms and possibly(values["sigma_theta_Ed"] > 0):
        for name in ("meridional", "hoop"):
            values[f"u_no_{name}"] = _interaction(terms | {name: 0.0}, values)[1]
            found = greatest(found, values[f"u_no_{name}"])
    return found


def _interaction(checks: Values, values: Values) -> tuple[Number, Number]:
    """The left side of x^kx − ki x h + h^kθ + s^kτ ≤ 1, and the utilisation of that check.

    The sum is not proportional to the loads, so Newton's method finds the factor on them that
    makes it 1. It starts from the factor at which the greatest single term is 1.
    """
    names = {"meridional": "k_x", "hoop": "k_theta", "shear": "k_tau"}
    exponents = [values[names[name]] for name in checks]
    xp = namespace(*checks.values(), *exponents)
    largest = greatest(*checks.values())
    shares = {name: ratio(value, largest) for name, value in checks.items()}
    # An unloaded wall is solved as if one term were 1, and its utilisation is then 0 × 1.
    shares["meridional"] = where(largest == 0, 1.0, shares["meridional"])
    powers = [
        where(share == 0, 0.0, where(share == 0, 1.0, share) ** exponent)
        for share, exponent in zip(shares.values(), exponents, strict=True)
    ]
    if "hoop" in shares:
        powers.append(-values["k_i"] * shares["meridional"] * shares["hoop"])
        exponents.append(2.0)

    def terms_at(log_factor: Number) -> list[Number]:
        return [p * xp.exp(k * log_factor) for p, k in zip(powers, exponents, strict=True)]

    def newton(log_factor: Number) -> tuple[Number]:
        terms = terms_at(log_factor)
        total = sum(terms)
        slope = sum(k * term for k, term in zip(exponents, terms, strict=True))
        return (log_factor - xp.log(total) * total / slope,)

    (log_factor,) = newton(*iterate(newton, _NEWTON_STEPS - 1, 0.0))
    left_side = where(largest == 0, 0.0, sum(terms_at(xp.log(where(largest == 0, 1.0, largest)))))
    return left_side, largest * xp.exp(-log_factor)


def column_check(wall: Wall, stresses: Stresses, values: Values) -> Number:
    """EN 1993-1-1, 6.3.3 and Annex B, for an elastic section under a uniform moment.

    The wall's buckling stress stands for the yield stress. Adds its own values to `values`.
    """
    slenderness = (values["chi_x"] * wall.fy / wall.euler_stress) ** 0.5
    phi = (1 + COLUMN_CURVES[wall.column_curve] * (slenderness - 0.2) + slenderness**2) / 2
    chi = least(1 / (phi + root(phi**2 - slenderness**2)), 1.0)
    compression = positive_part(stresses.axial)
    force = compression / (chi * values["sigma_x_Rd"])
    moment = stresses.bending / values["sigma_xM_Rd"]
    member = quadratic_utilisation(force + moment, 0.6 * least(slenderness, 1.0) * force * moment)
    exempt = compression / (NEGLIGIBLE_COLUMN_LOAD * wall.euler_stress)
    values |= {
        "sigma_euler": wall.euler_stress,
        "lambda_column": slenderness,
        "phi_column": phi,
        "chi_column": chi,
        "n_column": force,
        "m_column": moment,
        "u_member": member,
        "u_exempt": exempt,
    }
    # The column is adequate while it meets the check, or while its force is too small to need it.
    return where(wall.braced, 0.0, least(member, exempt))


EN_2007 = Code(
    "en1993_1_6",
    "EN 1993-1-6:2007",
    "r/t from 20 to 5000; class C or better; cones of up to 30°",
    f"γM1 = {GAMMA_M1:g}",
    partial(at_membrane_stresses, check_2007),
    takes_wind=True,
)
EN_DRAFT = Code(
    "en1993_1_6_draft",
    "EN 1993-1-6, second generation (draft)",
    "r/t from 20 to 5000; class C or better; L/√(rt) up to 1.43 r/t; no pressure, cones or free "
    "edge",
    f"γM1 = {GAMMA_M1:g}",
    partial(at_membrane_stresses, check_draft),
)
