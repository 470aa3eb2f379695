"""Loads of the perfect shell. They scale the other rules, and no real cylinder reaches them."""

import numpy as np

from cylcap.common.limits import Limit, within
from cylcap.design_rules.rule import Formula, Rule
from cylcap.design_rules.stiffened_section import StiffenedSection
from cylcap.design_rules.tube import Tube


def moderate_length(tube: Tube) -> list[Limit]:
    """Shorter cylinders buckle as plates, and longer ones as columns (Stephens, 2.3.1)."""
    return [
        *within(tube.omega, 1.72, np.inf, "L/√(rt)"),
        *within(tube.Omega, 0, 2.85, "(L/r)√(t/r)"),
    ]


def _classical(tube: Tube) -> Formula:
    stress = tube.classical_stress
    return Formula(tube.load_at(stress), moderate_length(tube), {"stress": stress})


def _brazier(tube: Tube) -> Formula:
    stress = 2 / 9 * np.sqrt(2 / (1 - tube.nu**2)) * tube.E / tube.r_over_t
    too_short = tube.Omega < 2.5, "(L/r)√(t/r) is below 2.5, so the ends restrain ovalisation"
    return Formula(tube.load_at(stress), [too_short], {"stress": stress})


def _plastic(tube: Tube) -> Formula:
    section = StiffenedSection(tube)
    load = section.plastic_moment if tube.bending else section.squash_load
    return Formula(tube.in_unit(load), [], {})


RULES = (
    Rule(
        "classical",
        "Classical elastic buckling (Stephens Eq. 2.1; Wang Eq. 1b)",
        "Lorenz 1908; Seide & Weingarten 1961",
        "L/√(rt) ≥ 1.72; (L/r)√(t/r) ≤ 2.85",
        _classical,
        kind="reference",
    ),
    Rule(
        "brazier",
        "Elastic ovalisation of an endless tube (Stephens Eq. 2.2)",
        "Brazier 1927",
        "bending; (L/r)√(t/r) ≥ 2.5",
        _brazier,
        kind="reference",
        loads=("bending",),
    ),
    Rule(
        "plastic",
        "Full plastic moment or squash load, stiffeners included (Wang Eq. 1a; Chen Table 5.2)",
        "Chen 1993; Wang et al. 2020",
        "any section",
        _plastic,
        kind="reference",
        walls=("unstiffened", "stiffened"),
    ),
)
