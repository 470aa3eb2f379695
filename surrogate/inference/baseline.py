"""Smooth physical estimates of capacity, which the networks correct by a factor near 1.

They carry the scaling with size and strength, so that a network has only the shape left to learn.
A model file's weights depend on them: changing one needs a new model format.
"""

import math
from typing import Any

from surrogate.arrays import Number
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import LOADS

# Keeps the slope of a fractional power finite for a perfect cylinder.
_DEPTH_OFFSET = 0.002


def baseline(groups: Groups, load: str, analysis: str, xp: Any) -> Number:
    """In the solver's units: the elastic and plastic resistances, and their interaction."""
    depth = 0.0 if analysis in ("lba", "gna", "mna") else groups["delta_over_t"]
    elastic = LOADS[load].critical(groups)
    if analysis == "lba":
        return elastic
    oval = ovalisation(groups) if LOADS[load].bends else 0.0
    factor = 1.6 - oval if LOADS[load].meridional else 0.4
    sensitivity = factor * xp.exp(0.7 * xp.log(depth + _DEPTH_OFFSET))
    elastic = elastic * (1 - 0.48 * oval) / (1 + sensitivity)
    squash = LOADS[load].plastic(groups) * plastic_knockdown(depth)
    if analysis in ("gna", "gnia"):
        return elastic
    if analysis in ("mna", "mnia"):
        return squash
    return elastic * squash / xp.sqrt(elastic**2 + squash**2)


def ovalisation(groups: Groups) -> Number:
    """Rises from 0 in a tube that its ends hold round to 1 in a long one."""
    squared = (groups["omega"] / groups["r_over_t"] / 1.3) ** 2
    return squared / (1 + squared)


def plastic_knockdown(delta_over_t: Number) -> Number:
    """Roughly what a weld depression leaves of the plastic resistance."""
    return 1 / (1 + 0.2 * delta_over_t**2)


def euler_load(groups: Groups) -> Number:
    """Of the tube as a pin-ended column of its own length, over E t²."""
    return math.pi**3 * (groups["r_over_t"] / groups["omega"]) ** 2
