"""Where a mix is nearly one load that has a model of its own, whose answer it must meet."""

from collections.abc import Mapping
from typing import Any

from surrogate.arrays import Number, either
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import TINY, mix_of
from surrogate.inference.features.mixes import stresses_of

SINGLE_LOADS = ("moment", "compression")
# The share of the membrane stress that other loads must have for that model to play no part.
_REACH = 0.03


def distances(mix: Mapping[str, Number], groups: Groups) -> dict[str, Number]:
    """From each single load: 0 if it acts alone, and 1 or more if its own model plays no part."""
    stresses = stresses_of(mix, groups)
    total = sum(stresses.values()) + TINY**2
    return {name: (1 - stresses[name] / total) / _REACH for name in SINGLE_LOADS}


def weight(distance: Number, xp: Any) -> Number:
    """It has no slope at either end, so that a gradient there is the mix's own."""
    x = xp.minimum(distance, 1.0)
    return 1 - x * x * (3 - 2 * x)


def is_nearly_single(groups: Groups) -> Any:
    return either(*(x < 1 for x in distances(mix_of(groups), groups).values()))
