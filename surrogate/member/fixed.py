"""The values that a model's design space held fixed, as defaults for the cylinders it is given."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

from surrogate.arrays import both, either, negation
from surrogate.cylinder.fields import FIELDS, SIZES, rivals


def left_to_model(fixed: Mapping[str, Any], has: Callable[[str], Any]) -> dict[str, Any]:
    """For each fixed field, whether a cylinder that `has` some fields takes the model's value.

    It never gains stiffeners or rings of which it says nothing, for they would raise its capacity.
    """
    taken: dict[str, Any] = {}
    for name in sorted(fixed.keys() & FIELDS.keys(), key=lambda x: (len(FIELDS[x].needs), x)):
        stated = reduce(either, map(has, rivals(name)), has(name))
        if name in SIZES:
            stated = either(stated, both(has("thickness"), has("d_over_t")))
        wanted = [either(has(need), taken.get(need, False)) for need in FIELDS[name].needs]
        if FIELDS[name].dimension == "count":
            wanted.append(reduce(either, (has(x) for x in FIELDS if name in FIELDS[x].needs)))
        taken[name] = reduce(both, wanted, negation(stated))
    return taken


def remembered(fixed: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """The values that a cylinder of these `given` fields takes from its model."""
    taken = left_to_model(fixed, given.__contains__)
    return {name: fixed[name] for name in taken if taken[name]}
