"""DNV-RP-C202's rings: the hoop stress between them (2.2), and their area and stiffness (3.5).

Stresses are positive in compression. The rings are taken as fabricated, of the wall's steel.
"""

from cylcap.codes.elementwise import bisect, greatest, least, positive_part, ratio
from cylcap.codes.loads import Stresses
from cylcap.codes.rings import STOCKY
from cylcap.codes.wall import Wall
from surrogate.arrays import Number, namespace, where

Values = dict[str, Number]

# The hyperbolic ratios have reached their limits by this β.
LONG_BAY = 20.0


def constants(wall: Wall) -> Values:
    """What does not depend on the loads."""
    assert wall.rings is not None
    radius, thickness = wall.radius, wall.thickness
    values = wall.rings.with_wall(radius, thickness, wall.length)
    spacing, decay = values["l_R"], 1.56 * (radius * thickness) ** 0.5
    beta = least(spacing / decay, LONG_BAY)
    xp = namespace(beta)
    below = xp.sinh(2 * beta) + xp.sin(2 * beta)
    width = decay * (xp.cosh(2 * beta) - xp.cos(2 * beta)) / below
    zeta = 2 * (xp.sinh(beta) * xp.cos(beta) + xp.cosh(beta) * xp.sin(beta)) / below
    curvature = spacing**2 / (radius * thickness) * (1 - wall.nu**2) ** 0.5
    # No source gave the standard's rule for a ring that may trip, so it takes the shell's curve.
    tripping = wall.fy / (1 + (wall.fy / values["f_T"]) ** 2) ** 0.5
    return values | {
        "beta_R": beta,
        "l_eo": width,
        "alpha_R": values["A_R"] / (width * thickness),
        "zeta": positive_part(zeta),
        "A_min": (2 / curvature**2 + 0.06) * spacing * thickness,
        "f_r": where(values["f_T"] < STOCKY, tripping, wall.fy),
    }


def mid_bay_stress(wall: Wall, values: Values, hoop: Number, meridional: Number) -> Number:
    """The hoop stress midway between rings, from that of the bare wall."""
    share = values["alpha_R"] * values["zeta"] / (1 + values["alpha_R"])
    return hoop - share * (hoop - wall.nu * meridional)


def utilisation(wall: Wall, stresses: Stresses, values: Values) -> Number:
    """The number that divides the loads to make I = Ix + Ixh + Ih. Adds its values to `values`."""
    radius, thickness, modulus = wall.radius, wall.thickness, wall.E
    spacing, r_0, inertia = values["l_R"], values["r_0"], values["I_R"]
    hoop = positive_part(stresses.hoop)
    meridional = abs(stresses.axial) + stresses.bending
    # The worse side of the section, since a meridional stress acts on the ring through ν.
    in_ring = abs(hoop - wall.nu * stresses.axial) + wall.nu * stresses.bending
    in_ring = where(hoop > 0, in_ring, 0.0) * radius / (values["r_f"] * (1 + values["alpha_R"]))

    axial = meridional * thickness * r_0**4 / (500 * modulus * spacing)
    torsion = (r_0 / wall.length) ** 0.2 * wall.length * r_0 * thickness * spacing
    pressure = hoop * thickness * r_0**2 * spacing / (3 * modulus)
    bow = 3 * modulus * values["z_t"] * 0.005 * radius / r_0**2
    half = values["f_r"] / 2

    def needed(u: Number) -> Values:
        strain = ratio(stresses.shear, u * modulus)
        margin = greatest(half - ratio(in_ring, u), 1e-9 * half)
        return {
            "I_x": ratio(axial, u),
            "I_xh": where(strain > 0, where(strain > 0, strain, 1.0) ** 1.6, 0.0) * torsion,
            "I_h": ratio(pressure, u) * (1.5 + bow / margin),
        }

    twisted = stresses.shear / modulus * (torsion / inertia) ** (1 / 1.6)
    low = greatest(in_ring / half, (axial + pressure * (1.5 + bow / half)) / inertia, twisted)
    found = bisect(lambda u: ratio(inertia, sum(needed(u).values())) - 1, low, 4 * low)
    values |= needed(found) | {"sigma_hR": in_ring}
    return found
