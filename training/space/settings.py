"""The [training] table of a design space, and the sizes that suit a number of cases."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

from surrogate.errors import InputError
from training.space.variables import check_keys

# A 95 % interval takes the ceil(0.95 (n + 1))-th of n scores, which exists from n = 19 on.
FEWEST_CALIBRATION = 19
FEWEST_TRAINING = 20
_MOST_CANDIDATES = 32


class Settings(NamedTuple):
    members: int
    """Networks in the ensemble. Each leaves out its own share of the cases, to be judged on."""
    width: int
    depth: int
    """Hidden layers."""
    steps: int
    learning_rate: float
    weight_decay: float
    sparsity: float = 0.0
    """The price of using an input at all, so that those that only fit noise are dropped."""
    distilled_width: int = 0
    """If not 0, one network this wide learns the ensemble's answers and takes its place."""
    slope_weight: float = 0.5
    """Of the error in the solver's gradients, where the data set has them, beside that in its
    capacities. A slope is taken over one standard deviation of the network's inputs."""


_RANGES = {
    "members": (2, 32),
    "width": (2, 1024),
    "depth": (1, 12),
    "steps": (100, 10_000_000),
    "learning_rate": (1e-5, 0.1),
    "weight_decay": (0.0, 10.0),
    "sparsity": (0.0, 1.0),
    "distilled_width": (0, 1024),
    "slope_weight": (0.0, 100.0),
}
# The error of a pair of networks says nothing of these.
_UNTUNED = ("members", "distilled_width")


def read_settings(table: Mapping[str, Any], cases: int = 0) -> Settings:
    """The first of the `candidates`."""
    return candidates(table, cases)[0]


def candidates(table: Mapping[str, Any], cases: int = 0) -> list[Settings]:
    """The settings for this many training cases, with the table's own in place of the defaults.

    A key may list several values, and there is then one candidate for each combination.
    """
    check_keys(table, _RANGES, "[training]")
    listed = {
        key: value if isinstance(value, list) and value and key not in _UNTUNED else [value]
        for key, value in table.items()
    }
    for key, value in ((key, value) for key, values in listed.items() for value in values):
        low, high = _RANGES[key]
        whole = isinstance(low, int)
        if type(value) not in ((int,) if whole else (int, float)) or not low <= value <= high:
            kind = "a whole number" if whole else "a number"
            raise InputError(key, f"must be {kind} from {low} to {high}, not {value!r}")
    if math.prod(map(len, listed.values())) > _MOST_CANDIDATES:
        raise InputError("training", f"lists over {_MOST_CANDIDATES} combinations; list fewer")
    tables = (dict(zip(listed, values, strict=True)) for values in product(*listed.values()))
    return [default_settings(cases)._replace(**own) for own in tables]


def default_settings(cases: int) -> Settings:
    """More cases pin down a larger network, which needs longer and less restraint."""
    width, depth = (16, 2) if cases < 500 else (32, 3) if cases < 5000 else (48, 4)
    steps = min(max(2 * cases, 2000), 30_000)
    return Settings(4, width, depth, steps, 5e-3, weight_decay=min(100 / max(cases, 1), 0.2))
