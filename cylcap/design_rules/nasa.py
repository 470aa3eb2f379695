"""NASA SP-8007: a lower bound to tests on elastic cylinders."""

import numpy as np

from cylcap.common.limits import within
from cylcap.design_rules.references import moderate_length
from cylcap.design_rules.rule import Formula, Rule, column_limit
from cylcap.design_rules.tube import Tube


def _nasa(tube: Tube) -> Formula:
    scatter = 1 - np.exp(-np.sqrt(tube.r_over_t) / 16)
    knockdown = 1 - (0.731 if tube.bending else 0.901) * scatter
    stress = knockdown * tube.classical_stress
    limits = [
        *within(tube.r_over_t, 0, 1500, "r/t"),
        *moderate_length(tube),
        # Half of fy is the ECCS proportional limit of a fabricated shell.
        (stress > tube.fy / 2, "it is elastic, and its stress is over half of fy"),
        (tube.bending & (tube.Omega > 0.5), "(L/r)√(t/r) is above 0.5, so the tube ovalises"),
        column_limit(tube, stress),
    ]
    return Formula(tube.load_at(stress), limits, {"stress": stress, "gamma": knockdown})


RULES = (
    Rule(
        "nasa_sp8007",
        "Elastic knockdown factor",
        "NASA SP-8007 Rev 2",
        "r/t ≤ 1500; stress ≤ fy/2; moderate length; in bending (L/r)√(t/r) ≤ 0.5; "
        "force ≤ 4 % of the Euler load",
        _nasa,
    ),
)
