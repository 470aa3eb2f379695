"""What the networks see of a cylinder's rings. As with every feature, none may ever be changed."""

from collections.abc import Callable
from typing import Any

from surrogate.arrays import Number
from surrogate.cylinder.groups import Groups

# The width of wall that bends with a ring, over √(rt).
_EFFECTIVE_WIDTH = 1.56


def bay_length(groups: Groups) -> Number:
    """Between two rings, over t."""
    return groups["omega"] * groups["r_over_t"] ** 0.5 / (groups["rings"] + 1)


def ring_area(groups: Groups) -> Number:
    """Over t²."""
    return sum(_areas(groups))


def _areas(groups: Groups) -> tuple[Number, Number]:
    """Of its webs and of its flanges."""
    count = 1 + groups["ring_closed"]
    web = count * groups["ring_web"] * groups["ring_depth"]
    return web, count * groups["ring_width"] * groups["ring_flange"]


def _second_moment(groups: Groups) -> Number:
    """With its share of the wall, over t⁴."""
    (web, flange), depth = _areas(groups), groups["ring_depth"]
    far = flange * (1 - groups["ring_closed"] / 2)
    area = web + flange + _EFFECTIVE_WIDTH * groups["r_over_t"] ** 0.5
    return depth**2 * (web / 3 + far - (web / 2 + far) ** 2 / area)


def _general_gain(groups: Groups, xp: Any) -> Number:
    """The logarithm of what smeared rings multiply the buckling pressure of a wall by."""
    return 0.75 * xp.log(1 + 11 * _second_moment(groups) / bay_length(groups))


def _bay_gain(groups: Groups, xp: Any) -> Number:
    """The same for rigid rings."""
    return xp.log(groups["rings"] + 1)


RING_FEATURES: dict[str, Callable[[Groups, Any], Number]] = {
    "log_bays": _bay_gain,
    "log_general_gain": _general_gain,
    "log_ring_gain": lambda g, xp: xp.minimum(_bay_gain(g, xp), _general_gain(g, xp)),
    "bay_shortness": lambda g, xp: 1 / (1 + (g["omega"] / (g["rings"] + 1) / 8) ** 2),
    "log_ring_area": lambda g, xp: xp.log(0.01 + ring_area(g) / bay_length(g)),
    "log_ring_depth": lambda g, xp: xp.log(1 + g["ring_depth"]),
    "flange_share": lambda g, xp: _areas(g)[1] / (ring_area(g) + 1e-9),
    "ring_at_midspan": lambda g, xp: g["rings"] % 2,
    "ring_closed": lambda g, xp: g["ring_closed"],
    "ring_side": lambda g, xp: g["ring_side"],
}
