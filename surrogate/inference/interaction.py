"""Bending with axial force: the moment at a given force, and the factor on both together.

Both come from one closed surface, which `surface` describes. It is the solver's, of a straight
tube. A real member is bowed, and in compression alone bears only what its column curve allows. So
a steep line closes the capacity at that force, and the lower bound counts the bow at every force.
With a buckling length over the length, the capacity counts it too. Tension straightens a long tube
until only its clamped ends carry the whole moment, and the lower bound takes no credit for that.

The functions are pure and use only the operations that `estimates` lists. Forces are axial
stresses over E, compression positive, and moments are over E t³.
"""

from typing import Any

import numpy as np

from surrogate.arrays import Number
from surrogate.inference.estimates import Estimate
from surrogate.inference.surface import (
    TINY,
    Surface,
    interaction_surface,
    midspan_share,
    midspan_share_and_error,
    point_at,
    straight_factor,
)

__all__ = ["Surface", "interaction_surface", "load_factor", "moment_at"]

# The columns of a surface's calibration scores.
_MOMENT, _FACTOR = 0, 1
# The fall of m for a unit share of the column's resistance, along the line that closes the surface
# there. It is steeper than the solver's surfaces, so it cuts off only the tip.
CLOSING_SLOPE = 5.0
# Within this much of n from an edge, the bounds blend into those of the edge's own model.
_EDGE_BLEND = 0.01
# The capacity counts the whole bow once the buckling length is this share over the length.
BOW_BLEND = 0.1
# A plastic section keeps cos(π t / 2) of its moment at a share t of yield, and so over 1 - this t².
_PLASTIC_INTERACTION = 1.24
# The solver often finds no equilibrium for a bent tube whose force alone is this near to yield.
NEAR_YIELD = 0.97


def moment_at(surface: Surface, axial_stress: Number, xp: Any = np) -> Estimate:
    """The moment capacity while this force is held. It is 0 if the force alone is too much."""
    shell, axial = surface.axial.capacity, surface.axial
    n = xp.maximum(axial_stress, -surface.trained_tension) / shell
    point = point_at(surface, n, xp)
    at_midspan, error = midspan_share_and_error(surface, point, xp)
    straight = point.at_ends * at_midspan
    below, above = _half_widths(surface, n, error, _MOMENT, xp)
    # The bow uses up a share of the capacity, so the loads have only the rest of the surface.
    left = xp.maximum(1 - _bow(surface, axial_stress, xp), TINY)
    further = point_at(surface, n / left, xp)
    bowed = xp.minimum(left * further.at_ends * midspan_share(surface, further, xp), straight)

    tip = CLOSING_SLOPE * (1 - axial_stress / surface.compression)
    lower_tip = CLOSING_SLOPE * (1 - axial_stress * shell / (surface.compression * axial.lower))
    tension = xp.minimum(axial_stress, 0.0) / surface.yield_stress
    section = xp.where(
        n < 0, _section(surface, xp) * (1 - _PLASTIC_INTERACTION * tension**2), straight
    )
    shares = (
        xp.minimum(straight + _bow_weight(surface, xp) * (bowed - straight), tip),
        xp.minimum(xp.minimum(bowed - below * point.scale, lower_tip), section),
        straight + above * point.scale,
    )
    untrained = surface.tension - surface.trained_tension
    kept = _within(0.0, (surface.tension + axial_stress) / untrained, 1.0, xp)
    capacity, lower, upper = (kept * surface.bending.capacity * xp.maximum(m, 0.0) for m in shares)
    unclaimed = (
        (axial_stress < -surface.trained_tension)
        | (axial_stress >= xp.minimum(surface.compression, NEAR_YIELD * surface.yield_stress))
        | (surface.column & (tip < straight))
    )
    return Estimate(capacity, lower, upper, xp.where(unclaimed, False, surface.in_domain))


def load_factor(surface: Surface, axial_stress: Number, moment: Number, xp: Any = np) -> Estimate:
    """The factor on the force and the moment together at which the tube fails."""
    shell = surface.axial.capacity
    n, m = axial_stress / shell, xp.maximum(moment, -moment) / surface.bending.capacity
    straight, error, too_tense = straight_factor(surface, n, m, xp)
    below, above = _half_widths(surface, straight * n, error, _FACTOR, xp)
    bowed = straight / (1 + straight * _bow(surface, axial_stress, xp))

    tip = 1 / xp.maximum(m / CLOSING_SLOPE + axial_stress / surface.compression, TINY)
    capacity = xp.minimum(straight + _bow_weight(surface, xp) * (bowed - straight), tip)
    lower, upper = xp.minimum(bowed, capacity) / (1 + below), straight * (1 + above)
    tension, bent = axial_stress / surface.yield_stress, m / _section(surface, xp)
    section = 2 / (bent + xp.sqrt(bent**2 + 4 * _PLASTIC_INTERACTION * tension**2 + TINY**2))
    lower = xp.where(n < 0, xp.minimum(lower, section), lower)
    # The surface need not be convex, so loads that pass the trained tension may have failed the
    # tube at a lower factor. The lower bound is then the straight line to the tensile resistance.
    no_credit = 1 / xp.maximum((m - axial_stress / surface.tension) * (1 + below), TINY)
    lower = xp.where(too_tense, xp.minimum(lower, no_credit), lower)
    yielded = capacity * axial_stress >= NEAR_YIELD * surface.yield_stress
    unclaimed = too_tense | (yielded & (m > 0)) | (surface.column & (tip < straight))
    return Estimate(capacity, lower, upper, xp.where(unclaimed, False, surface.in_domain))


def _bow(surface: Surface, axial_stress: Number, xp: Any) -> Number:
    """What the bow adds to the utilisation. As in Perry's formula it grows with the force, and
    makes the force alone fail the tube at its column resistance."""
    excess = 1 / surface.compression - 1 / surface.straight_compression
    return xp.maximum(axial_stress, 0.0) * excess


def _section(surface: Surface, xp: Any) -> Number:
    """m at the plastic moment, or at the bending capacity if hardening takes that higher."""
    return xp.maximum(surface.plastic_moment / surface.bending.capacity, 1.0)


def _bow_weight(surface: Surface, xp: Any) -> Number:
    return _within(0.0, (surface.effective_length - 1) / BOW_BLEND, 1.0, xp)


def _half_widths(
    surface: Surface, n: Number, error: Number, column: int, xp: Any
) -> tuple[Number, Number]:
    """Of the interval, below and above, relative to the load factor."""
    bending, axial = surface.bending, surface.axial
    own = float(surface.model.quantile("capacity", surface.coverage)[column]) * error
    near_bending = xp.maximum(1 - xp.maximum(n, -n) / _EDGE_BLEND, 0.0)
    near_axial = _within(0.0, 1 - (1 - n) / _EDGE_BLEND, 1.0, xp)
    share = _within(0.0, n * axial.capacity / surface.straight_compression, 1.0, xp)

    def blended(of_bending: Number, of_axial: Number) -> Number:
        inside = own + near_bending * (of_bending - own) + near_axial * (of_axial - own)
        outside = of_bending + share * (of_axial - of_bending)
        return outside + surface.trust * (inside - outside)

    # The moment's bound is a difference, and the factor's a quotient.
    gaps = [
        (edge.capacity - edge.lower) / (edge.capacity if column == _MOMENT else edge.lower)
        for edge in (bending, axial)
    ]
    return blended(*gaps), blended(*(edge.upper / edge.capacity - 1 for edge in (bending, axial)))


def _within(least: float, value: Number, greatest: float, xp: Any) -> Number:
    return xp.minimum(xp.maximum(value, least), greatest)
