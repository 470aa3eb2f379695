"""Smooth physical estimates of capacity, which the networks correct by a factor near 1.

They carry the scaling with size and strength, so that a network has only the shape left to learn.
A model file's weights depend on them: changing one needs a new model format.
"""

import math
from collections.abc import Mapping
from typing import Any

from surrogate.arrays import Number
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import LOADS, MIXABLE, MIXED, TENSILE, TINY, mix_of

# Keeps the slope of a fractional power finite for a perfect cylinder.
_DEPTH_OFFSET = 0.002
# The share of a tension's stress that counts against the compression of a moment.
_RELIEF = 0.5


def baseline(groups: Groups, load: str, analysis: str, xp: Any) -> Number:
    """In the solver's units: the elastic and plastic resistances, and their interaction."""
    if load == MIXED.name:
        of_euler = euler_share(mix_of(groups), groups, analysis)
        return 1 / utilisation(groups, baselines(groups, analysis, xp), of_euler, analysis, xp)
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


def baselines(groups: Groups, analysis: str, xp: Any) -> dict[str, Number]:
    """That of each load of a mix, if it acted alone."""
    # A tension pulls a weld straight, so it loses nothing to one.
    return {
        name: load.plastic(groups) if name in TENSILE else baseline(groups, load.name, analysis, xp)
        for name, load in MIXABLE.items()
    }


def utilisation(
    groups: Groups, alone: Mapping[str, Number], of_euler: Number, analysis: str, xp: Any
) -> Number:
    """Of the groups' mix, from its `baselines` and its force's share of the Euler load.

    A tension relieves the compressed side, until the plastic section governs.
    """
    mix = mix_of(groups)
    moment = xp.maximum(mix["moment"] - _RELIEF * mix["tension"] * groups["r_over_t"] / 2, 0.0)
    along = amplified(
        mix["compression"] / alone["compression"], moment / alone["moment"], of_euler, xp
    )
    buckling = sum(((mix[x] / alone[x]) ** 2 for x in ("external_pressure", "torque")), along**2)
    if "m" not in analysis:
        return xp.sqrt(buckling)
    # The sixth root of the sum of their sixth powers, in a form that cannot underflow.
    both = buckling + 1 / MIXED.plastic(groups) ** 2
    share = buckling / both
    return xp.sqrt(both) * xp.exp(xp.log(1 - 3 * share * (1 - share)) / 6)


def section_utilisation(mix: Mapping[str, Number], groups: Groups, xp: Any) -> Number:
    """Of the plastic section, where a proportional solve ends: M / Mp = cos(pi N / 2 Np), at the
    yield stress that the torque leaves."""
    share = {name: x / MIXABLE[name].plastic(groups) for name, x in mix.items()}
    moment, force = share["moment"], (share["compression"] + share["tension"]) ** 2
    # The cosine is 1 - n² times a factor that changes slowly, so three rounds find it to 4e-4.
    bending = moment
    for _ in range(3):
        along = (bending + xp.sqrt(bending**2 + 4 * force + TINY**2)) / 2
        n = force / along**2
        bending = moment / (1 - n * (0.2337 - 0.0191 * n))
    return xp.sqrt(along**2 + share["torque"] ** 2)


def amplified(force: Number, moment: Number, of_euler: Number, xp: Any) -> Number:
    """The utilisation u of a beam-column, which solves u = force + moment / (1 - of_euler / u)."""
    root = xp.sqrt((force - of_euler) ** 2 + moment * (moment + 2 * (force + of_euler)) + TINY**2)
    return (force + moment + of_euler + root) / 2


def euler_share(mix: Mapping[str, Number], groups: Groups, analysis: str) -> Number:
    return 0.0 if analysis in ("mna", "mnia") else mix["compression"] / euler_load(groups)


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
