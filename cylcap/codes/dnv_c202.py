"""DNV-RP-C202: buckling of an unstiffened shell (3.2 and 3.4), and of the column (3.8).

Stresses here are positive in compression, as everywhere in cylcap; the standard has it the other
way round.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from cylcap.codes.code import Assessment, Code, at_membrane_stresses
from cylcap.codes.elementwise import clip, greatest, iterate, positive_part, ratio, root
from cylcap.codes.loads import Stresses
from cylcap.codes.wall import Wall
from cylcap.common.limits import within
from surrogate.arrays import Number, is_traced, namespace, where

Values = dict[str, Number]

# With the secant step that follows them, these leave an error of about 1e-10.
_BISECTIONS = 20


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
    """The checks of a wall under these membrane stresses."""
    values = elastic_strengths(wall, pressure_psi)
    values |= {"sigma_a": stresses.axial, "sigma_m": stresses.bending}
    values |= {"sigma_h": stresses.hoop, "tau": stresses.shear}
    # The elastic utilisations that both sides of the section share.
    shared = (
        positive_part(stresses.axial) / values["fEa"]
        + positive_part(stresses.hoop) / values["fEh"]
        + stresses.shear / values["fEtau"]
    )
    compressed = shared + stresses.bending / values["fEm"]
    shell, side = _side(wall, stresses, stresses.axial + stresses.bending, compressed, gamma_m)
    tension, other = _side(wall, stresses, stresses.axial - stresses.bending, shared, gamma_m)
    values |= side | {f"{name}_tension": value for name, value in other.items()}
    checks = {"shell": shell, "tension_side": tension, "column": _column(wall, stresses, values)}
    # The standard states no range of r/t in our sources. This is that of thin-shell theory.
    limits = [*within(values["r_over_t"], 5, 5000, "r/t"), wall.taper_limit]
    return Assessment(checks, values, limits)


def _side(
    wall: Wall, stresses: Stresses, meridional: Number, elastic: Number, gamma_m: Number | None
) -> tuple[Number, Values]:
    """The usage σj γM/fks at one side of the section, whose sum of σ/fE is `elastic`."""
    hoop = stresses.hoop
    equivalent = root(meridional**2 - meridional * hoop + hoop**2 + 3 * stresses.shear**2)
    slenderness = root(ratio(wall.fy * elastic, equivalent))
    if gamma_m is None:
        # Where tension just cancels the bending stress, σj is 0 and the slenderness infinite.
        cancelled = (equivalent == 0) & (elastic > 0)
        gamma_m = where(cancelled, 1.45, clip(0.85 + 0.6 * slenderness, 1.15, 1.45))
    # σj/fks with the slenderness written out, so that it holds where σj is 0.
    usage = gamma_m * root((equivalent / wall.fy) ** 2 + elastic**2)
    strength = wall.fy / (1 + (slenderness**2) ** 2) ** 0.5
    return usage, {
        "sigma_j": equivalent,
        "lambda_s": slenderness,
        "fks": strength,
        "gamma_m": gamma_m,
    }


def _column(wall: Wall, stresses: Stresses, values: Values) -> Number:
    """The utilisation of γM (σa0/fkc + σm/(fak (1 − σa0/fE))) ≤ 1. Adds its values to `values`."""
    compression, euler = positive_part(stresses.axial), wall.euler_stress
    needed = np.pi**2 * wall.fy >= 2.5 * euler  # (kL/i)² ≥ 2.5 E/fy
    needed = needed & (compression + stresses.bending > 0)

    def strengths(hoop: Number) -> tuple[Number, Number, Number]:
        local = _local_strength(wall.fy, values["fEa"], values["fEh"], hoop)
        slenderness = (local / euler) ** 0.5
        column = where(slenderness <= 1.34, (1 - 0.28 * slenderness**2) * local, 0.9 * euler)
        return local, slenderness, column

    def utilisation(hoop: Number) -> Number:
        """With the strengths held at those under this hoop stress, a quadratic in the loads."""
        local, _, column = strengths(hoop)
        force = values["gamma_m"] * compression / column
        elastic = compression / euler
        total = force + values["gamma_m"] * stresses.bending / local + elastic
        return (total + root(total**2 - 4 * force * elastic)) / 2

    found = utilisation(0.0)
    pressed = needed & (stresses.hoop != 0)
    if is_traced(pressed, found, stresses.hoop) or np.any(pressed):
        # The hoop stress grows with the other loads and weakens the wall, so that the utilisation
        # u solves u = utilisation(hoop/u). At `low`, the hoop stress alone would fail the wall.
        hoop = where(pressed, stresses.hoop, 1.0)
        low = root((hoop / wall.fy) ** 2 + (positive_part(hoop) / values["fEh"]) ** 2)
        high = 1.01 * greatest(2 * low, found, utilisation(hoop / (2 * low)))
        found = where(pressed, _bisect(lambda u: u - utilisation(hoop / u), low, high), found)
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


def _bisect(residual: Callable[[Number], Number], low: Number, high: Number) -> Number:
    """The root of a rising function, or `low` if it is already positive there."""

    def halve(low: Number, high: Number) -> tuple[Number, Number]:
        middle = (low + high) / 2
        above = residual(middle) > 0
        return where(above, low, middle), where(above, middle, high)

    least_root = low
    low, high = iterate(halve, _BISECTIONS, low, high)
    # Widened, so that the slope is not lost to rounding in single precision.
    widening = float(np.finfo(namespace(low).asarray(low).dtype).eps) ** 0.5
    low, high = low * (1 - widening), high * (1 + widening)
    under, over = residual(low), residual(high)
    secant = clip(low - ratio(under * (high - low), over - under), low, high)
    return greatest(secant, least_root)


DNV_C202 = Code(
    "dnv_c202",
    "DNV-RP-C202 (2013)",
    "r/t from 5 to 5000; cones of up to 30°",
    "γM = 1.15 to 1.45, by slenderness",
    partial(at_membrane_stresses, check_shell),
)
