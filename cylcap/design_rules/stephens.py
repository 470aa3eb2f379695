"""The rules for fabricated tubes in Stephens, Kulak & Montgomery (1982).

All but ECCS take the same limiting stress in bending as in compression. His own rule is written
for the static yield stress, and the others for the dynamic one that a mill reports.
"""

import numpy as np

from cylcap.common.limits import ROUNDING, Limit, within
from cylcap.design_rules.references import moderate_length
from cylcap.design_rules.rule import Formula, Rule, column_limit
from cylcap.design_rules.tube import Tube
from surrogate.arrays import Number

_QUARTER_INCH = 6.35
_COMMON_RANGE = "moderate length; with a force, L/r ≤ 0.47 √(E/σu)"


def stephens_strength(E: Number, fy: Number, r_over_t: Number) -> Number:
    """The buckling stress of Eq. 5.5-5.7."""
    gamma = np.sqrt(E / fy) * r_over_t**-1.5
    inelastic = np.minimum(1.625 + 0.489 * np.log10(gamma), 1.0)
    return fy * np.where(gamma <= 0.0036, 119.3 * gamma, inelastic)


def _plantema_parameter(tube: Tube) -> Number:
    return tube.E / (tube.fy * tube.r_over_t)


def _mild_steel(tube: Tube, lowest: float = 170) -> list[Limit]:
    """The steels of the tests behind the older rules (5.3.2.3)."""
    return within(tube.fy, lowest, 410, "fy", " MPa")


def _thick_enough(tube: Tube) -> list[Limit]:
    return within(tube.thickness, _QUARTER_INCH, np.inf, "thickness", " mm")


def _local_buckling(tube: Tube, stress: Number, limits: list[Limit], **details: Number) -> Formula:
    column = (tube.column_stress(stress) > 0) & (
        tube.length / tube.radius > 0.47 * np.sqrt(tube.E / stress)
    )
    too_long = column, "L/r is above 0.47 √(E/σu), so the tube needs a column check"
    limits = [*limits, *moderate_length(tube), too_long]
    return Formula(tube.load_at(stress), limits, {"stress": stress, **details})


def _plantema(tube: Tube) -> Formula:
    rho = _plantema_parameter(tube)
    ratio = np.where(rho <= 5, 0.166 * rho, np.minimum(0.75 + 0.016 * rho, 1.0))
    return _local_buckling(tube, ratio * tube.fy, _mild_steel(tube), rho=rho)


def _aisi(tube: Tube) -> Formula:
    rho = _plantema_parameter(tube)
    # Extrapolated, it joins Plantema's elastic line, as in Stephens' comparisons.
    ratio = np.where(rho <= 4.55, 0.166 * rho, np.minimum(0.665 + 0.0187 * rho, 1.0))
    limits = [(rho <= 4.55, "E t/(fy r) is below 4.55, so buckling is elastic"), *_mild_steel(tube)]
    return _local_buckling(tube, ratio * tube.fy, limits, rho=rho)


def _awwa(tube: Tube) -> Formula:
    rho = _plantema_parameter(tube)
    ratio = np.where(rho < 14.5, np.minimum(0.138 * rho - 0.00475 * rho**2, 1.0), 1.0)
    limits = [*_thick_enough(tube), *_mild_steel(tube, lowest=200)]
    return _local_buckling(tube, ratio * tube.fy, limits, rho=rho)


def _asme(tube: Tube) -> Formula:
    stocky = np.minimum(1.52 - 0.473 * np.log10(tube.r_over_t), 300 * tube.fy / tube.E - 0.033)
    alpha = np.where(tube.r_over_t < 600, stocky, 0.207)
    elastic = alpha * tube.tabulated_classical_stress / tube.fy
    ratio = np.select(
        [elastic <= 0.55, elastic < 1.6],
        [elastic, 0.45 + 0.18 * elastic],
        np.minimum(1.31 * elastic / (1 + 1.15 * elastic), 1.0),
    )
    limits = [*within(tube.r_over_t, 0, 1000, "r/t"), *_thick_enough(tube), *_mild_steel(tube)]
    return _local_buckling(tube, ratio * tube.fy, limits, alpha=alpha)


def _eccs(tube: Tube) -> Formula:
    hundreds = tube.r_over_t / 100
    # The report prints these two conditions the other way round. This way each is the lower
    # of the two in its own range.
    alpha = np.where(hundreds <= 2.12, 0.83 / np.sqrt(1 + hundreds), 0.70 / np.sqrt(0.1 + hundreds))
    if tube.bending:
        alpha = 0.1887 + 0.8113 * alpha
    tolerances = 25 * tube.imperfection / tube.root_rt
    alpha = alpha * np.clip(1.5 - tolerances / 2, 0.5, 1.0)
    elastic = alpha * tube.tabulated_classical_stress / tube.fy
    stress = tube.fy * np.where(elastic <= 0.5, 0.75 * elastic, 1 - 0.4123 * elastic**-0.6)
    limits = [
        *within(tube.omega, 1.72, np.inf, "L/√(rt)"),
        *within(tube.Omega, 0, 0.95, "(L/r)√(t/r)"),
        (tolerances > 2 * ROUNDING, "the imperfection is above 2 √(rt)/25"),
        *_mild_steel(tube),
        column_limit(tube, stress),
    ]
    return Formula(tube.load_at(stress), limits, {"stress": stress, "alpha": alpha})


def _stephens(tube: Tube) -> Formula:
    stress = stephens_strength(tube.E, tube.fy, tube.r_over_t)
    return _local_buckling(tube, stress, within(tube.fy, 150, 400, "fy", " MPa"))


RULES = (
    Rule(
        "plantema",
        "Manufactured tubes (Stephens Eq. 2.5)",
        "Plantema 1946",
        f"fy 170-410 MPa; {_COMMON_RANGE}",
        _plantema,
        takes_axial_force=True,
    ),
    Rule(
        "aisi",
        "Fabricated tubes, inelastic (Stephens Eq. 2.6)",
        "AISI 1980",
        f"E t/(fy r) > 4.55; fy 170-410 MPa; {_COMMON_RANGE}",
        _aisi,
        takes_axial_force=True,
    ),
    Rule(
        "awwa",
        "Fabricated tubes (Stephens Eq. 2.7)",
        "AWWA, as given by Stephens et al. 1982",
        f"t ≥ 6.35 mm; fy 200-410 MPa; {_COMMON_RANGE}",
        _awwa,
        takes_axial_force=True,
    ),
    Rule(
        "asme",
        "Miller's rule for containment shells (Stephens Eq. 2.10, 2.11)",
        "ASME 1980",
        f"r/t ≤ 1000; t ≥ 6.35 mm; fy 170-410 MPa; {_COMMON_RANGE}",
        _asme,
        takes_axial_force=True,
    ),
    Rule(
        "eccs",
        "Shell stability recommendations (Stephens Eq. 2.13-2.16)",
        "ECCS, as given by Stephens et al. 1982",
        "L/√(rt) ≥ 1.72; (L/r)√(t/r) ≤ 0.95; imperfection ≤ 2 √(rt)/25; fy 170-410 MPa; "
        "force ≤ 4 % of the Euler load",
        _eccs,
    ),
    Rule(
        "stephens",
        "Best fit to fabricated tubes, with the static fy (Eq. 5.5-5.7)",
        "Stephens, Kulak & Montgomery 1982",
        f"fy 150-400 MPa; {_COMMON_RANGE}",
        _stephens,
        takes_axial_force=True,
    ),
)
