"""AISC 360 for round hollow sections, by load and resistance factor design (LRFD).

The wall is taken as the design wall thickness, and the moment as one that already holds the
second-order effects, as the specification's required strengths do.
"""

import numpy as np

from cylcap.codes.code import Assessment, Code
from cylcap.codes.elementwise import greatest, least, quadratic_utilisation
from cylcap.codes.loads import Loads
from cylcap.codes.wall import Wall
from surrogate.arrays import Number, where

Values = dict[str, Number]

PHI = 0.9


def nominal_strengths(wall: Wall) -> Values:
    """Pn (E3, E7), Pt (D2), Mn (F8), Vn (G5) and Tn (H3.1), in kN and kN·m."""
    radius, thickness, fy, modulus = wall.radius, wall.thickness, wall.fy, wall.E
    diameter = 2 * radius + thickness
    d_over_t = diameter / thickness
    slenderness = d_over_t * fy / modulus
    area = 2 * np.pi * radius * thickness
    inertia = area / 2 * (radius**2 + thickness**2 / 4)
    elastic_modulus = 2 * inertia / diameter
    plastic_modulus = 4 * radius**2 * thickness + thickness**3 / 3
    # J/(D/2), as in the Manual's tables. H3.1's own π (D − t)² t/2 is higher, by about t/D.
    torsion_constant = 2 * elastic_modulus

    euler = np.pi**2 * modulus * inertia / (area * wall.column_length**2)
    column = where(euler >= 0.44 * fy, 0.658 ** (fy / euler) * fy, 0.877 * euler)
    effective = where(slenderness <= 0.11, 1.0, least(0.038 / slenderness + 2 / 3, 1.0)) * area

    noncompact = (0.021 * modulus / d_over_t + fy) * elastic_modulus
    slender = 0.33 * modulus / d_over_t * elastic_modulus
    plastic = fy * plastic_modulus
    local = where(slenderness <= 0.31, noncompact, slender)
    moment = where(slenderness <= 0.07, plastic, least(local, plastic))

    short = modulus / ((wall.length / diameter) ** 0.5 * d_over_t**1.25)
    long = modulus / d_over_t**1.5
    shear = least(greatest(1.60 * short, 0.78 * long), 0.6 * fy)
    torsion = least(greatest(1.23 * short, 0.60 * long), 0.6 * fy)
    return {
        "D": diameter,
        "D_over_t": d_over_t,
        "Ag": area,
        "I": inertia,
        "S": elastic_modulus,
        "Zp": plastic_modulus,
        "C": torsion_constant,
        "Fe": euler,
        "Fcr": column,
        "Ae": effective,
        "Pn": column * effective / 1e3,
        "Pt": fy * area / 1e3,
        "Mn": moment / 1e6,
        "Fcr_shear_a": 1.60 * short,
        "Fcr_shear_b": 0.78 * long,
        "Fcr_shear": shear,
        "Vn": shear * area / 2e3,
        "Fcr_torsion_a": 1.23 * short,
        "Fcr_torsion_b": 0.60 * long,
        "Fcr_torsion": torsion,
        "Tn": torsion * torsion_constant / 1e6,
    }


def _at_section(wall: Wall, loads: Loads, radius: Number, gamma_m: Number | None) -> Assessment:
    gamma_m = 1 / PHI if gamma_m is None else gamma_m
    values = nominal_strengths(wall) | {"gamma_m": gamma_m, "phi": 1 / gamma_m}
    pulled = loads.axial_force < 0
    force = gamma_m * abs(loads.axial_force) / where(pulled, values["Pt"], values["Pn"])
    moment = gamma_m * abs(loads.moment) / values["Mn"]
    shear = gamma_m * abs(loads.shear) / values["Vn"]
    torque = gamma_m * abs(loads.torque) / values["Tn"]
    checks = {
        "compression": where(pulled, 0.0, force),
        "tension": where(pulled, force, 0.0),
        "bending": moment,
        "shear": shear,
        "torsion": torque,
        # H1-1a and H1-1b meet at Pr/Pc = 0.2, and the one that applies at failure is the greater.
        "interaction": greatest(force + 8 / 9 * moment, force / 2 + moment),
        # H3-6 applies only once the torque passes a fifth of its resistance.
        "torsion_interaction": least(
            quadratic_utilisation(force + moment, (shear + torque) ** 2), torque / 0.2
        ),
    }
    limits = [
        (values["D_over_t"] * wall.fy >= 0.45 * wall.E, "D/t is above 0.45 E/Fy"),
        (loads.pressed, "it has no rule for pressure"),
        wall.edge_limit,
        (wall.conical, "it has no rule for cones"),
    ]
    return Assessment(checks, values, limits)


AISC_360 = Code(
    "aisc_360",
    "AISC 360-16 and 360-22, LRFD",
    "D/t under 0.45 E/Fy; no pressure, cones or free edge",
    f"φ = {PHI:g}",
    _at_section,
)
