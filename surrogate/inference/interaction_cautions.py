"""The warnings of a prediction for bending with axial force."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from surrogate.cylinder.groups import Groups
from surrogate.inference.cautions import cautions
from surrogate.inference.interaction import NEAR_YIELD, interaction_surface, moment_at
from surrogate.inference.model import Model

# An effect of less than this share of the moment is not worth a warning.
_NOTABLE = 0.02

FORCE_ALONE = (
    "axial_force: the force alone fails this cylinder, so no moment is left; reduce the force"
)
STRAIGHT_TUBE = (
    "axial_force: the capacity is that of a straight tube, as in the solver, and a member's bow "
    "would lower it by over 2 %. The lower bound counts the bow of the column curve: use that, "
    "and check the tube as a beam-column"
)
COLUMN_GOVERNS = (
    "axial_force: the force is close to the column resistance, which governs. The capacity is "
    "under the solver's, whose tube is straight; check the tube as a beam-column"
)
YIELDED = (
    "axial_force: the force alone all but yields the wall, so any moment rests on hardening and no "
    "coverage is claimed; reduce the force"
)
STRAIGHTENED = (
    "axial_force: the capacity is over the section's plastic interaction, because tension "
    "straightens the tube and leaves the whole moment to its clamped ends; use the lower bound"
)
WELD_PULLED_STRAIGHT = (
    "axial_force: tension pulls so deep a weld straight in a long, stocky tube, and the capacity "
    "and its lower bound can then both be far too high; check with cylcap solve"
)
LONGER_COLUMN = (
    "buckling_length: it is over the length, so the capacity counts the bow of the column curve, "
    "with no coverage claimed; check the tube as a beam-column"
)


def interaction_cautions(model: Model, groups: Groups) -> Iterator[tuple[str, Any]]:
    """Each warning that a model with edges could give, with the mask of the cases that earn it."""
    yield from cautions(model, {**groups, "axial_stress": 0.0})
    surface, stress = interaction_surface(model, groups), groups["axial_stress"]
    member, straight = moment_at(surface, stress), moment_at(surface.without_bow(), stress)
    failed = (stress >= surface.compression) | (stress <= -surface.tension)
    longer = (surface.effective_length > 1) & (stress > 0)
    other = np.logical_not(failed | longer)
    governs = member.capacity < straight.capacity * (1 - 1e-6)
    bowed = member.lower < (1 - _NOTABLE) * straight.lower
    yield FORCE_ALONE, failed
    yield YIELDED, (stress >= NEAR_YIELD * surface.yield_stress) & np.logical_not(failed)
    plastic = np.maximum(surface.plastic_moment, surface.bending.capacity)
    plastic = plastic * np.cos(np.pi / 2 * stress / surface.yield_stress)
    yield STRAIGHTENED, (stress < 0) & other & (member.capacity > (1 + _NOTABLE) * plastic)
    yield WELD_PULLED_STRAIGHT, other & _may_cross_twice(groups)
    yield LONGER_COLUMN, longer & np.logical_not(failed)
    yield COLUMN_GOVERNS, other & governs
    yield STRAIGHT_TUBE, other & bowed & np.logical_not(governs)
    yield (
        f"axial_force: the tension is over {-model.domain['axial_over_squash'][0]:g} of the squash "
        f"load, the most that the {model.name} model was trained on. The capacity is a low "
        "estimate with no coverage claimed; check with cylcap solve",
        (stress < -surface.trained_tension) & np.logical_not(failed),
    )


def _may_cross_twice(groups: Groups) -> Any:
    """A box round the cylinders where a ray of loads has been seen to cross the surface twice.

    No fabrication class allows so deep a weld in so stocky a tube.
    """
    stocky, deep = groups["r_over_t"] < 50, groups["delta_over_t"] > 1.0
    long = groups["omega"] > 3 * groups["r_over_t"] ** 0.5
    return stocky & deep & long & (groups["axial_stress"] < -0.03 * groups["fy_over_E"])
