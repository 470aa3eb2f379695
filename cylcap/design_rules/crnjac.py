"""Crnjac & Crnjac (1990): the lowest of tests on seamless, annealed shells, with and without a
circular cutout. The shells had no welds, and a welded one may be weaker."""

from functools import partial

import numpy as np

from cylcap.common.limits import within
from cylcap.design_rules.rule import Formula, Rule, column_limit
from cylcap.design_rules.tube import Tube
from surrogate.arrays import Number

_SAFETY_FACTOR = 1.5
_HARMLESS_CUTOUT = 0.028
# The tests went further, but the text gives no figure beyond this one.
_LARGEST_CUTOUT = 0.11


def _cutout_factor(size: Number) -> Number:
    """The force with a cutout of `size` radii over that without one (Eq. 20, 21)."""
    net_section = 1 - np.arcsin(np.minimum(size, 1.0)) / np.pi
    stress_factor = np.minimum(0.197 * np.maximum(size, _HARMLESS_CUTOUT) ** -0.456, 1.0)
    return np.where(size > _HARMLESS_CUTOUT, stress_factor * net_section, 1.0)


def _crnjac(tube: Tube, safety_factor: float) -> Formula:
    slenderness = np.sqrt(tube.fy / tube.tabulated_classical_stress)
    # Eq. 17 passes the yield stress for stocky shells.
    gamma = np.minimum(1.515 / (1 + slenderness**2.4) ** 2, 1.0)
    size = tube.cutout_radius / tube.radius
    factor = _cutout_factor(size)
    stress = gamma * factor * tube.fy / safety_factor
    limits = [
        *within(tube.r_over_t, 165, 1250, "r/t"),
        *within(tube.length / (2 * tube.radius), 0.75, 15, "L/D"),
        *within(size, 0, _LARGEST_CUTOUT, "cutout_radius/r"),
        column_limit(tube, gamma * tube.fy),
    ]
    details = {"stress": stress, "slenderness": slenderness, "cutout_factor": factor}
    return Formula(tube.load_at(stress), limits, details)


_Crnjac = partial(
    Rule,
    edition="Crnjac & Crnjac 1990",
    range="axial; r/t 165-1250; L/D 0.75-15; cutout radius ≤ 0.11 r; force ≤ 4 % of the Euler load",
    loads=("axial",),
    takes_cutout=True,
)

RULES = (
    _Crnjac(
        name="crnjac",
        source="Seamless shells, with or without a cutout (Eq. 16, 17, 20, 21)",
        formula=partial(_crnjac, safety_factor=1.0),
    ),
    _Crnjac(
        name="crnjac_allowable",
        source="The same over a safety factor of 1.5 (Eq. 18, 19)",
        formula=partial(_crnjac, safety_factor=_SAFETY_FACTOR),
        kind="allowable",
    ),
)
