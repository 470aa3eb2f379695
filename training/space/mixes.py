"""The [loads] table of a design space, and the ray of loads that each of its cases is solved on."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surrogate.cylinder.loads import MIXABLE, with_mix
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError
from surrogate.inference.baseline import baselines
from training.space.variables import check_keys

# Loads that cannot act together share an axis of the unit cube, from either end of it.
_ON_AXES = (
    ("moment",),
    ("compression", "tension"),
    ("external_pressure", "internal_pressure"),
    ("torque",),
)
AXES = len(_ON_AXES)
# With 1 the shares are spread evenly. More favours mixes that one load leads, as in practice.
_LEADING = 1.5
# Keeps the weight of a load finite at the end of its axis, and over zero.
_MARGIN = 1e-4


def read_loads(table: Any, mixed: bool) -> dict[str, float]:
    """The share of the cases in which each load acts, for those that ever do."""
    if not mixed:
        if table is not None:
            raise InputError("loads", 'goes with load = "mixed"; give that, or leave it out')
        return {}
    check_keys(table := table or {}, MIXABLE, "[loads]")
    table = {k: to_number(k, x, "ratio") if isinstance(x, str) else x for k, x in table.items()}
    for name, share in table.items():
        if type(share) not in (int, float) or not 0 <= share <= 1:
            raise InputError(name, f"is a share of the cases, from 0 to 1, not {share!r}")
    for names in _ON_AXES:
        if sum(table.get(name, 0) for name in names) > 1 + 1e-9:
            raise InputError(names[0], f"cannot act with {names[-1]}, so keep their sum to 1")
    if not any(table.values()):
        raise InputError("loads", "is missing; add [loads] with, say, moment = 1 and torque = 0.5")
    return {name: float(table[name]) for name in MIXABLE if table.get(name)}


def loaded(
    groups: Mapping[str, np.ndarray], loads: Mapping[str, float], points: np.ndarray
) -> dict[str, np.ndarray]:
    """The groups with the loads at (cases, AXES) points, at about the size that fails them.

    A case that draws no load takes the likeliest one alone.
    """
    weights = {name: np.zeros(len(points)) for name in MIXABLE}
    for names, place in zip(_ON_AXES, points.T, strict=True):
        for name, distance in zip(names, (place, 1 - place), strict=False):
            if share := loads.get(name):
                quantile = np.clip(distance / share, _MARGIN, 1 - _MARGIN)
                weights[name] = (distance < share) * (-np.log(quantile)) ** _LEADING
    weights[max(loads, key=loads.__getitem__)] += sum(weights.values()) == 0
    total, alone = sum(weights.values()), baselines(groups, "gmnia", np)
    return with_mix(groups, {name: x / total * alone[name] for name, x in weights.items()})
