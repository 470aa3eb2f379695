"""What a design code is, and what it finds for a wall under its loads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.elementwise import greatest
from cylcap.codes.loads import Loads, Stresses, stress_states
from cylcap.codes.wall import Wall
from cylcap.common.limits import Limit
from surrogate.arrays import Number, is_traced, namespace, where

# Checks that tie, as an interaction does with its only term, give way to the first one listed.
_TIE = 1 - 1e-6
OPENING_LIMIT = "it has no rule for an opening; use --method gmnia"


class Assessment(NamedTuple):
    """A code's arithmetic, before its range is applied."""

    checks: dict[str, Number]
    """The utilisation of each check."""
    details: dict[str, Number]
    """Intermediate values, in mm, MPa, kN and kN·m."""
    limits: Sequence[Limit]

    @property
    def utilisation(self) -> Number:
        return greatest(*self.checks.values())

    @property
    def applicable(self) -> Any:
        """Whether each case lies within all of the code's limits."""
        masks = [mask for mask, _ in self.limits]
        xp = namespace(*masks)
        return xp.logical_not(reduce(xp.logical_or, masks, False))

    @property
    def governing(self) -> Any:
        """The position in `checks` of the one that sets the utilisation."""
        threshold, position = _TIE * self.utilisation, 0
        for index, value in reversed(list(enumerate(self.checks.values()))):
            position = where(value >= threshold, index, position)
        return position


SectionCheck = Callable[[Wall, Loads, Number, Number | None], Assessment]
"""Takes the wall, the loads, the radius of the section, and the partial factor or None."""


@dataclass(frozen=True)
class Code:
    name: str
    edition: str
    range: str
    partial_factor: str
    """Its own factor on resistance, in words."""
    at_section: SectionCheck
    takes_wind: bool = False

    def assess(self, wall: Wall, loads: Loads, gamma_m: Number | None = None) -> Assessment:
        """Check the wall; a cone at the worse of its two edges. `gamma_m` replaces the factor."""
        loads = Loads(*(load if is_traced(load) else np.asarray(load, float) for load in loads))
        # Cases far outside the range may overflow. Their NaN never passes.
        with np.errstate(all="ignore"):
            edges = [self.at_section(wall, loads, radius, gamma_m) for radius in wall.edge_radii]
            found = reduce(_worse, edges)
        limits = [] if wall.has_opening is False else [(wall.has_opening, OPENING_LIMIT)]
        limits += found.limits
        if not self.takes_wind:
            limits.append((loads.wind_pressure != 0, "it has no rule for wind_pressure"))
        return found._replace(limits=limits)


def at_membrane_stresses(
    check: Callable[[Wall, Stresses, Number | None], Assessment],
    wall: Wall,
    loads: Loads,
    radius: Number,
    gamma_m: Number | None,
) -> Assessment:
    """With `check` bound, the SectionCheck of a code that is written in membrane stresses."""
    states = []
    for stresses, details in stress_states(wall, loads, radius):
        found = check(wall, stresses, gamma_m)
        states.append(found._replace(details=details | found.details))
    return reduce(_worse, states)


def _worse(first: Assessment, second: Assessment) -> Assessment:
    keep = (first.utilisation >= second.utilisation) | (first.utilisation != first.utilisation)
    return either(keep, first, second)


def either(keep: Any, first: Assessment, second: Assessment) -> Assessment:
    """The first where `keep` holds, and elsewhere the second, within the limits of both."""

    def pick(these: dict[str, Number], those: dict[str, Number]) -> dict[str, Number]:
        shared = {name: where(keep, these[name], those[name]) for name in these if name in those}
        return these | those | shared

    pairs = zip(first.limits, second.limits, strict=True)
    limits = [(this | that, reason) for (this, reason), (that, _) in pairs]
    return Assessment(
        pick(first.checks, second.checks), pick(first.details, second.details), limits
    )
