"""Every rule by name, and running them side by side."""

from collections.abc import Iterable

import numpy as np

from cylcap.design_rules import capacity_curves, chen, crnjac, nasa, references, stephens
from cylcap.design_rules.rule import Rule, RuleResult
from cylcap.design_rules.tube import Tube
from surrogate.arrays import Number, is_traced, require
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError, did_you_mean

RULES: dict[str, Rule] = {
    rule.name: rule
    for source in (references, capacity_curves, nasa, stephens, crnjac, chen)
    for rule in source.RULES
}


def rules_named(names: str | Iterable[str] | None) -> list[Rule]:
    """All of them for None. One text may hold several names, with commas between."""
    if names is None:
        return list(RULES.values())
    texts = [names] if isinstance(names, str) else names
    wanted = [name.strip().lower() for text in texts for name in text.split(",")]
    for name in wanted:
        if name not in RULES:
            raise InputError("rule", f"{name!r} is not a rule; {did_you_mean(name, RULES)}")
    return [RULES[name] for name in dict.fromkeys(wanted)]


def evaluate_rules(
    cylinder: Cylinder,
    names: str | Iterable[str] | None = None,
    *,
    cutout_radius: Number = 0.0,
    extrapolate: bool = False,
) -> dict[str, RuleResult]:
    """Each rule's answer for a cylinder, or for an array of them."""
    chosen = rules_named(names)
    if cylinder.traced or is_traced(cutout_radius):
        raise InputError("cylinder", "the rules run on NumPy; call them outside jit and grad")
    cutout_radius = to_number("cutout_radius", cutout_radius, "length")
    try:
        np.broadcast_shapes(cylinder.shape, np.shape(cutout_radius))
    except ValueError:
        raise InputError("cutout_radius", "does not broadcast with the cylinder") from None
    require(
        (cutout_radius >= 0) & (cutout_radius < cylinder.radius),
        "cutout_radius",
        "must lie between 0 and the cylinder's radius of {radius} mm, not {value} mm",
        radius=cylinder.radius,
        value=cutout_radius,
    )
    if np.any(cutout_radius) and np.any(cylinder.has_opening):
        raise InputError("cutout_radius", "give this or cutout_width, not both")
    tube = Tube(cylinder, cutout_radius)
    return {rule.name: rule.evaluate(tube, extrapolate) for rule in chosen}
