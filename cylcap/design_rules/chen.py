"""Chen (1993): the bending capacity of a cylinder with stiffeners on its compressed side."""

from functools import cached_property, partial

import numpy as np

from cylcap.common.limits import Limit, within
from cylcap.design_rules.rule import Formula, Rule
from cylcap.design_rules.stephens import stephens_strength
from cylcap.design_rules.stiffened_section import StiffenedSection, rounded_torsion_constant
from cylcap.design_rules.tube import Tube
from surrogate.arrays import Number

RADIUS_RANGE = (100.0, 400.0)
# His closest spacing, and the widest that he draws (Fig. 6.12), over t.
SPACING_RANGE = (38.0, 125.0)
# His widest arc is 95 degrees, but Eq. 6.14 asks for up to 110 and whole stiffeners add to that.
ARC_RANGE = (30.0, 120.0)


def panel_residual_stress(spacing: Number) -> Number:
    """Welding compression between the stiffeners over fy, from their spacing in mm (Eq. 5.1)."""
    return 0.15 + 36 / spacing


def outer_residual_stress(panel: Number) -> Number:
    """That beyond the arc: 0.15, or the line through his two surveys where that is higher.

    He measured 0.15 beside 0.35 between the stiffeners, and 0.30 beside 0.55 (3.2.4.2).
    """
    return np.maximum(0.15, 0.15 + 0.75 * (panel - 0.35))


def arc_for_failure_inside(r_over_t: Number, residual: Number) -> Number:
    """Degrees above which the shell beyond the stiffeners does not fail first (Eq. 6.14b)."""
    return (131 + 0.13 * r_over_t) * residual


def arc_for_failure_outside(r_over_t: Number, residual: Number) -> Number:
    """Degrees below which it does (Eq. 6.16b)."""
    return (74 + 0.21 * r_over_t) * residual


def _stiffener_factor(torsion: Number) -> Number:
    return 0.371 * (1.25 + torsion / 1000)


def moment_ratio(r_over_t: Number, s_over_t: Number, torsion: Number) -> Number:
    """Mu/Mp for failure within the stiffened arc (Eq. 6.13). `torsion` is J/t⁴."""
    slope = np.log10(s_over_t) - 0.963
    return _stiffener_factor(torsion) * (2.30 - slope * (np.log10(r_over_t) - 1.32))


def spacing_for(ratio: Number, r_over_t: Number, torsion: Number) -> Number:
    """Eq. 6.13 solved for s/t."""
    slope = (2.30 - ratio / _stiffener_factor(torsion)) / (np.log10(r_over_t) - 1.32)
    return 10 ** np.minimum(slope + 0.963, 6.0)


class _Stiffening:
    """What the three rules share."""

    def __init__(self, tube: Tube) -> None:
        cylinder = tube.cylinder
        assert cylinder.stiffener is not None
        self.tube = tube
        self.section = StiffenedSection(tube)
        self.flat = ~np.asarray(cylinder.stiffener.is_hollow)
        self.torsion = rounded_torsion_constant(cylinder.stiffener) / tube.thickness**4
        self.s_over_t = cylinder.spacing / tube.thickness
        self.arc = np.degrees(self.section.arc)
        by_rule = panel_residual_stress(np.asarray(cylinder.spacing))
        self.residual = cylinder.given.get("residual_stress", by_rule)
        self.arc_inside = arc_for_failure_inside(tube.r_over_t, self.residual)
        self.arc_outside = arc_for_failure_outside(tube.r_over_t, self.residual)

    @cached_property
    def inside(self) -> Number:
        """N·mm. The fit passes Mp for stocky, heavily stiffened shells, which no test did."""
        ratio = moment_ratio(self.tube.r_over_t, self.s_over_t, self.torsion)
        return np.minimum(ratio, 1.0) * self.section.plastic_moment

    @cached_property
    def outside(self) -> Number:
        """N·mm (Eq. 6.5-6.10). Infinite once the stiffeners cover the compressed side."""
        tube, section = self.tube, self.section
        first_yield = tube.fy * (1 - outer_residual_stress(self.residual))
        unstiffened = stephens_strength(tube.E, first_yield, tube.r_over_t)
        gradient = 0.10 + 0.0024 * tube.r_over_t
        cosine = np.cos(np.minimum(section.arc, np.pi) / 2)
        stress = unstiffened * (1 + gradient * section.arc) / cosine
        lever = tube.radius * cosine - section.centroid
        return np.where(lever > 0, stress * section.second_moment / lever, np.inf)

    def mode_inside(self) -> np.ndarray:
        """From his results (Tables 3.4, 5.2). Between them the two modes cannot be told apart."""
        r_over_t, s_over_t = np.round(self.tube.r_over_t), np.round(self.s_over_t)
        general = (
            (s_over_t <= 54)
            | ((s_over_t <= 57) & (r_over_t <= 206))
            | ((s_over_t <= 81) & (r_over_t <= 120))
        )
        panels = (s_over_t >= 108) | ((s_over_t >= 81) & (r_over_t >= 240))
        return np.select([general, panels], ["general", "between_stiffeners"], "stiffened_arc")

    def formula(self, moment: Number, *limits: Limit, **details: Number) -> Formula:
        tube = self.tube
        all_limits = [
            *limits,
            (self.flat, "it is for hollow stiffeners"),
            (np.bool_(tube.cylinder.stiffener_side == "inside"), "it is for outside stiffeners"),
            *within(tube.r_over_t, *RADIUS_RANGE, "r/t"),
            *within(self.s_over_t, *SPACING_RANGE, "spacing/t"),
            *within(self.torsion, 50, 400, "the stiffener's J/t⁴"),
            *within(self.arc, *ARC_RANGE, "the stiffened arc", "°"),
            *within(tube.fy, 235, 355, "fy", " MPa"),
            (tube.Omega > 0.5, "(L/r)√(t/r) is above 0.5, so the tube ovalises"),
        ]
        details |= {
            "plastic_moment": tube.in_unit(self.section.plastic_moment),
            "torsion_ratio": self.torsion,
            "arc": self.arc,
            "arc_for_failure_inside": self.arc_inside,
            "arc_for_failure_outside": self.arc_outside,
            "residual_stress": self.residual,
        }
        return Formula(tube.in_unit(moment), all_limits, details)


def _governing(tube: Tube) -> Formula:
    # He checks both only between the two boundaries; the lower is never less safe.
    shell = _Stiffening(tube)
    mode = np.where(shell.outside < shell.inside, "outside_stiffened_arc", shell.mode_inside())
    return shell.formula(np.minimum(shell.inside, shell.outside), failure_mode=mode)


def _inside(tube: Tube) -> Formula:
    shell = _Stiffening(tube)
    narrow = shell.arc < np.minimum(shell.arc_outside, shell.arc_inside)
    reason = "the arc is so narrow that the shell beyond it fails first (Eq. 6.16)"
    return shell.formula(shell.inside, (narrow, reason), failure_mode=shell.mode_inside())


def _outside(tube: Tube) -> Formula:
    shell = _Stiffening(tube)
    reason = "the arc is so wide that failure is within it (Eq. 6.14)"
    return shell.formula(shell.outside, (shell.arc > shell.arc_inside, reason))


_Chen = partial(
    Rule,
    edition="Chen 1993",
    range="bending; hollow stiffeners outside; r/t 100-400; spacing/t 38-125; J/t⁴ 50-400; "
    "arc 30-120°; fy 235-355 MPa; (L/r)√(t/r) ≤ 0.5",
    loads=("bending",),
    walls=("stiffened",),
)

RULES = (
    _Chen(name="chen", source="The lower of his two failure modes (6.7)", formula=_governing),
    _Chen(name="chen_inside", source="Failure in the stiffened arc (Eq. 6.13)", formula=_inside),
    _Chen(name="chen_outside", source="Buckling beyond the arc (Eq. 6.5-6.10)", formula=_outside),
)
