"""DNV-RP-C202: buckling of the shell (3.2 and 3.4), its rings (3.5) and the column (3.8).

Stresses here are positive in compression, as everywhere in cylcap; the standard has it the other
way round.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from cylcap.codes import dnv_rings
from cylcap.codes.code import Assessment, Code, at_membrane_stresses, either
from cylcap.codes.elementwise import bisect, clip, greatest, least, positive_part, ratio, root
from cylcap.codes.loads import Stresses
from cylcap.codes.wall import Wall
from cylcap.common.limits import within
from surrogate.arrays import Number, is_traced, where

Values = dict[str, Number]


def elastic_strengths(wall: Wall, pressure_psi: float = 4.0) -> Values:
    """The elastic buckling strengths fE, each with its knockdown ρ in it.

    ψ is 4 for lateral pressure, where the axial stress holds any end thrust, and otherwise 2.
    """
    length, r_over_t = wall.slant_length, wall.equivalent_radius / wall.thickness
    curvature = length**2 / (wall.equivalent_radius * wall.thickness) * (1 - wall.nu**2) ** 0.5
    plate = np.pi**2 * wall.E / (12 * (1 - wall.nu**2)) * (wall.thickness / length) ** 2
    rho_axial, rho_bending = 0.5 / (1 + r_over_t / 150) ** 0.5, 0.5 / (1 + r_over_t / 300) ** 0.5

    def strength(psi: float, rho_xi: Number) -> Number:
        return plate * (psi**2 + rho_xi**2) ** 0.5

    root_r_over_t = r_over_t**0.5
    relative_length = length / (wall.equivalent_radius * root_r_over_t)
    shear = strength(5.34, 0.6 * 0.856 * curvature**0.75)
    hoop = strength(pressure_psi, 0.6 * 1.04 * curvature**0.5)
    return {
        "r_over_t": r_over_t,
        "Z": curvature,
        "f_plate": plate,
        "rho_a": rho_axial,
        "rho_m": rho_bending,
        "fEa": strength(1.0, rho_axial * 0.702 * curvature),
        "fEm": strength(1.0, rho_bending * 0.702 * curvature),
        "fEtau": where(relative_length > 3.85, 0.25 * wall.E / (r_over_t * root_r_over_t), shear),
        "fEh": where(relative_length > 2.25, 0.25 * wall.E / r_over_t**2, hoop),
    }


def check_shell(
    wall: Wall, stresses: Stresses, gamma_m: Number | None = None, pressure_psi: float = 4.0
) -> Assessment:
    """The checks of a wall under these membrane stresses.

    Rings count where they meet the standard's least area, and the wall is the stronger for them.
    """
    bare = _check_bay(wall, stresses, (stresses.hoop,) * 3, gamma_m, pressure_psi)
    if wall.rings is None:
        return bare
    values = dnv_rings.constants(wall)
    sides = (stresses.axial + sign * stresses.bending for sign in (1, -1, 0))
    hoops = tuple(dnv_rings.mid_bay_stress(wall, values, stresses.hoop, side) for side in sides)
    bay = _check_bay(replace(wall, length=values["l_R"]), stresses, hoops, gamma_m, pressure_psi)
    checks = bay.checks | {"ring": dnv_rings.utilisation(wall, stresses, values)}
    ringed = Assessment(checks, bay.details | values | {"ringed": 1.0}, bare.limits)
    bare = Assessment(bare.checks | {"ring": 0.0}, bare.details | {"ringed": 0.0}, bare.limits)
    enough = wall.rings_act & (values["A_R"] >= values["A_min"])
    return either(enough & (ringed.utilisation < bare.utilisation), ringed, bare)


def _check_bay(
    wall: Wall,
    stresses: Stresses,
    hoops: tuple[Number, ...],
    gamma_m: Number | None,
    pressure_psi: float,
) -> Assessment:
    """`hoops` are the hoop stresses on the compressed side, opposite it, and between the two."""
    values = elastic_strengths(wall, pressure_psi)
    values |= {"sigma_a": stresses.axial, "sigma_m": stresses.bending, "tau": stresses.shear}
    values |= {"sigma_p": stresses.hoop, "sigma_h_mean": hoops[2]}
    shared = positive_part(stresses.axial) / values["fEa"] + stresses.shear / values["fEtau"]
    bent = shared + stresses.bending / values["fEm"]
    compressed, opposite, mean = (stresses._replace(hoop=hoop) for hoop in hoops)
    shell, side = _side(wall, compressed, 1, bent, values["fEh"], gamma_m)
    tension, other = _side(wall, opposite, -1, shared, values["fEh"], gamma_m)
    values |= side | {f"{name}_tension": value for name, value in other.items()}
    column = _column(wall, mean, values, gamma_m)
    # The standard states no range of r/t in our sources. This is that of thin-shell theory.
    limits = [*within(values["r_over_t"], 5, 5000, "r/t"), wall.taper_limit, wall.edge_limit]
    return Assessment({"shell": shell, "tension_side": tension, "column": column}, values, limits)


def _material_factor(slenderness: Number) -> Number:
    return clip(0.85 + 0.6 * slenderness, 1.15, 1.45)


def _side(
    wall: Wall,
    stresses: Stresses,
    sign: int,
    elastic: Number,
    hoop_strength: Number,
    gamma_m: Number | None,
) -> tuple[Number, Values]:
    """The usage σj γM/fks at one side. `elastic` is its sum of σ/fE, but for the hoop stress."""
    meridional, hoop = stresses.axial + sign * stresses.bending, stresses.hoop
    elastic = elastic + positive_part(hoop) / hoop_strength
    equivalent = root(meridional**2 - meridional * hoop + hoop**2 + 3 * stresses.shear**2)
    slenderness = root(ratio(wall.fy * elastic, equivalent))
    if gamma_m is None:
        # Where tension just cancels the bending stress, σj is 0 and the slenderness infinite.
        cancelled = (equivalent == 0) & (elastic > 0)
        gamma_m = where(cancelled, 1.45, _material_factor(slenderness))
    # σj/fks with the slenderness written out, so that it holds where σj is 0.
    usage = gamma_m * root((equivalent / wall.fy) ** 2 + elastic**2)
    strength = wall.fy / (1 + (slenderness**2) ** 2) ** 0.5
    return usage, {
        "sigma_h": hoop,
        "sigma_j": equivalent,
        "lambda_s": slenderness,
        "fks": strength,
        "gamma_m": gamma_m,
    }


def _column_factors(wall: Wall, stresses: Stresses, values: Values) -> list[Number]:
    """γM of the column's force and of its moment, each from a bound on the shell's slenderness.

    The shell's own γM falls as a stocky stress is added, and the column would seem to gain. These
    bounds leave out what the other stresses add to σj, and equal it for either load alone.
    """
    compression, bending = positive_part(stresses.axial), stresses.bending
    hoop = positive_part(stresses.hoop)
    others = hoop / values["fEh"] + stresses.shear / values["fEtau"]
    together = ratio(compression / values["fEa"] + bending / values["fEm"], compression + bending)
    factors = []
    for stress, elastic in ((compression, 1 / values["fEa"]), (bending, together)):
        share = least(ratio(hoop, stress), 0.5)
        squared = wall.fy * (elastic + ratio(others, stress)) / (1 - share + share**2) ** 0.5
        factors.append(_material_factor(root(squared)))
    return factors


def _column(wall: Wall, stresses: Stresses, values: Values, gamma_m: Number | None) -> Number:
    """The utilisation of γM (σa0/fkc + σm/(fak (1 − σa0/fE))) ≤ 1. Adds its values to `values`."""
    compression, euler = positive_part(stresses.axial), wall.euler_stress
    needed = np.pi**2 * wall.fy >= 2.5 * euler  # (kL/i)² ≥ 2.5 E/fy
    needed = needed & (compression + stresses.bending > 0)
    factors = _column_factors(wall, stresses, values) if gamma_m is None else [gamma_m] * 2
    values["gamma_a"], values["gamma_b"] = factors

    def strengths(hoop: Number) -> tuple[Number, Number, Number]:
        local = _local_strength(wall.fy, values["fEa"], values["fEh"], hoop)
        slenderness = (local / euler) ** 0.5
        column = where(slenderness <= 1.34, (1 - 0.28 * slenderness**2) * local, 0.9 * euler)
        return local, slenderness, column

    def utilisation(hoop: Number) -> Number:
        """With the strengths held at those under this hoop stress, a quadratic in the loads."""
        local, _, column = strengths(hoop)
        force = values["gamma_a"] * compression / column
        elastic = compression / euler
        total = force + values["gamma_b"] * stresses.bending / local + elastic
        return (total + root(total**2 - 4 * force * elastic)) / 2

    found = utilisation(0.0)
    pressed = needed & (stresses.hoop != 0)
    if is_traced(pressed, found, stresses.hoop) or np.any(pressed):
        # The hoop stress grows with the other loads and weakens the wall, so that the utilisation
        # u solves u = utilisation(hoop/u). At `low`, the hoop stress alone would fail the wall.
        hoop = where(pressed, stresses.hoop, 1.0)
        low = root((hoop / wall.fy) ** 2 + (positive_part(hoop) / values["fEh"]) ** 2)
        high = 1.01 * greatest(2 * low, found, utilisation(hoop / (2 * low)))
        found = where(pressed, bisect(lambda u: u - utilisation(hoop / u), low, high), found)
    found = where(needed, found, 0.0)
    hoop_at_failure = ratio(stresses.hoop, found)
    local, slenderness, column = strengths(hoop_at_failure)
    values |= {"fE": euler, "sigma_h_column": hoop_at_failure}
    values |= {"fak": local, "lambda_column": slenderness, "fkc": column}
    return found


def _local_strength(fy: Number, axial: Number, circumferential: Number, hoop: Number) -> Number:
    """fak: the axial stress that fails the shell under this hoop stress, given fEa and fEh."""
    buckling = fy * positive_part(hoop) / circumferential
    a = 1 + (fy / axial) ** 2
    b = hoop - 2 * fy / axial * buckling
    c = hoop**2 + buckling**2 - fy**2
    return greatest((b + root(b**2 - 4 * a * c)) / (2 * a), 1e-6 * fy)


DNV_C202 = Code(
    "dnv_c202",
    "DNV-RP-C202 (2013)",
    "r/t from 5 to 5000; cones of up to 30°; no wind or free edge",
    "γM = 1.15 to 1.45, by slenderness",
    partial(at_membrane_stresses, check_shell),
)
