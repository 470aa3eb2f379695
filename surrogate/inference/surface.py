"""A straight tube's interaction surface, between the bending and axial models.

With m the moment over the bending model's capacity, and n the force over the axial model's,

    m = A (1 - n + w(n) c)

A is the share of the midspan moment that the end moments supply, since the force bends the tube
further. A network gives the correction c to the straight line, and the weight w is 0 at n = 0 and
n = 1, so the surface meets both models whatever the network says. A model file's weights depend
on this form: changing it needs a new model format.

The functions are pure and use only the operations that `estimates` lists. Forces are axial
stresses over E, compression positive, and moments are over E t³.
"""

from typing import Any, NamedTuple

import numpy as np

from surrogate.arrays import Number
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import AXIAL, BENDING
from surrogate.inference.baseline import euler_load, plastic_knockdown
from surrogate.inference.columns import column_share
from surrogate.inference.estimates import Estimate, place, shell_estimate
from surrogate.inference.model import Model

# The solver's bent tube stands up to 2 % more force than its axisymmetric one, which takes the
# moduli of deformation theory. The weight closes that gap over about this much of n.
_CLOSING = 0.015
# The surface keeps this share of the straight line, so that it reaches m = 0 only at n = 1.
_LEAST_OF_LINE = 0.2
# Outside the domain the correction fades out over this relative distance.
_FADE = 0.2
# Group -> what is added to it to make its changes relative.
_FADING_GROUPS = {
    **dict.fromkeys(("r_over_t", "omega", "fy_over_E"), 0.0),
    **{"delta_over_t": 0.3, "hardening": 0.02, "nu": 1.0},
}
# Any change of these is another structure.
_LAYOUT_GROUPS = ("pinned", "weld_position", "end_fraction", "end_thickness", "stringers")
# With this, (1 - e) / (1 + 0.23 e) is within 0.01 of cos(π/2 √e), the secant formula.
_SECANT_FORMULA = 0.23
_SECANT_STEPS = 4
# A chord shorter than this in n has no slope in single precision.
_SHORTEST_CHORD = 1e-3
TINY = 1e-12

_Pair = tuple[Number, Number]


class Surface(NamedTuple):
    """What the interaction of some cylinders takes from the edges, whatever their loads."""

    model: Model
    coverage: float
    inputs: Groups
    """Of the network: the nearest trained cylinder, and how it fares under each load alone."""
    bending: Estimate
    axial: Estimate
    """Of the shell, with no column reduction, as a stress."""
    euler: Number
    yield_stress: Number
    plastic_moment: Number
    straight_compression: Number
    """The stress at which the straight tube's surface closes."""
    compression: Number
    """That which the tube bears as a bowed column."""
    trained_tension: Number
    tension: Number
    """The tensile stress at which it closes, by a straight line from `trained_tension`."""
    effective_length: Number
    """The buckling length over the length."""
    column: Any
    """Whether the tube is longer than the axial model's longest."""
    trust: Number
    """The share of the network's correction that counts: 1 in the domain, 0 far outside."""
    in_domain: Any

    def without_bow(self) -> "Surface":
        """The surface of a perfectly straight tube, as the solver takes it."""
        return self._replace(compression=self.straight_compression)


class Point(NamedTuple):
    """The surface at one share n of the axial capacity."""

    n: Number
    inputs: Groups
    at_ends: Number
    """A"""
    weight: Number
    """w"""
    scale: Number
    """The change of m that would change the load factor by about its whole value."""


def interaction_surface(
    model: Model, groups: Groups, coverage: float = 0.95, xp: Any = np
) -> Surface:
    """Evaluate both edges of a model that has them. The groups' own axial stress is ignored."""
    groups = {**groups, "axial_stress": 0.0}
    bending_model, axial_model = model.edges[BENDING.name], model.edges[AXIAL.name]
    bending = shell_estimate(bending_model, groups, coverage, xp)
    force = shell_estimate(axial_model, groups, coverage, xp)
    area = AXIAL.section_modulus(groups["r_over_t"])
    axial = Estimate(force.capacity / area, force.lower / area, force.upper / area, force.in_domain)

    placed, euler = place(model, groups, xp), euler_load(groups) / area
    # Under a force, length never stops mattering, so there is no long-tube asymptote.
    inside = xp.where(placed.long, False, placed.inside)
    actual = {**placed.actual, "omega": groups["omega"]}
    trust = xp.where(inside, 1.0, _trust(placed.trained, actual, xp))
    of_edges = {
        "bending_over_plastic": bending.capacity / BENDING.plastic(groups),
        "axial_over_plastic": axial.capacity / groups["fy_over_E"],
        "axial_over_euler": axial.capacity / euler,
        "bending_error": _expected_error(bending_model, bending, groups, coverage, xp),
        "axial_error": _expected_error(axial_model, axial, groups, coverage, xp),
    }
    # Far outside the domain these could overflow a network whose answer does not count.
    inputs = {name: xp.where(trust > 0, value, 0.5) for name, value in of_edges.items()}
    # The ends turn in bending, so a buckling length under the length earns no credit.
    effective_length = groups.get("effective_length", 1.0)
    euler = euler / xp.maximum(effective_length, 1.0) ** 2
    straight = xp.minimum(axial.capacity, euler)
    trained_tension = -model.domain["axial_over_squash"][0] * groups["fy_over_E"]
    # A weld depression yields before the wall, in tension as in compression.
    tension = groups["fy_over_E"] * plastic_knockdown(groups["delta_over_t"])
    return Surface(
        model,
        coverage,
        {**placed.trained, **inputs},
        bending,
        axial,
        euler,
        yield_stress=groups["fy_over_E"],
        plastic_moment=BENDING.plastic(groups),
        straight_compression=straight,
        compression=xp.minimum(axial.capacity * column_share(force.capacity, groups, xp), straight),
        trained_tension=xp.minimum(trained_tension, 0.9 * tension),
        tension=tension,
        effective_length=effective_length,
        column=groups["omega"] > axial_model.domain["Omega"][1] * groups["r_over_t"],
        trust=trust,
        in_domain=xp.where(effective_length > 1.0, False, inside & force.in_domain),
    )


def point_at(surface: Surface, n: Number, xp: Any) -> Point:
    shell = surface.axial.capacity
    # No network is asked about a force that has already failed the tube.
    asked = xp.minimum(n, surface.straight_compression / shell)
    # Under tension the ends carry the greatest moment.
    e = xp.maximum(asked * shell / surface.euler, 0.0)
    at_ends = xp.maximum(1 - e, 0.0) / (1 + _SECANT_FORMULA * e)
    weight = asked * xp.tanh((1 - asked) / _CLOSING)
    inputs = {**surface.inputs, "axial_share": xp.where(surface.trust > 0, asked, 0.0)}
    return Point(n, inputs, at_ends, weight, at_ends + e * (1 - asked))


def midspan_share(surface: Surface, point: Point, xp: Any) -> Number:
    """m / A"""
    correction = surface.model.ensembles["capacity"].mean(point.inputs, xp)
    return _corrected(surface, point, correction[..., 0], xp)


def midspan_share_and_error(surface: Surface, point: Point, xp: Any) -> tuple[Number, Number]:
    """m / A, and the expected error of m over the point's scale."""
    correction, error = surface.model.ensembles["capacity"].mean_and_error(point.inputs, xp)
    return _corrected(surface, point, correction[..., 0], xp), error[..., 0]


def straight_factor(surface: Surface, n: Number, m: Number, xp: Any) -> tuple[Number, Number, Any]:
    """Where the ray through the loads (n, m) meets the straight tube's surface.

    Returns the load factor, its expected relative error, and whether the ray passes the greatest
    trained tension. m / A is nearly straight in n, so a fixed number of secant steps suffices.
    """
    shell = surface.axial.capacity
    least, e = -surface.trained_tension / shell, xp.maximum(n, 0.0) * shell / surface.euler

    def crossing(at: Number, height: Number, slope: Number) -> Number:
        """The factor at which the ray meets A times this line: the least root of a quadratic."""
        intercept = xp.maximum(height - slope * at, TINY)
        linear = m - slope * n + intercept * e
        squared = linear**2 + 4 * intercept * e * (slope * n + _SECANT_FORMULA * m)
        return 2 * intercept / xp.maximum(linear + xp.sqrt(xp.maximum(squared, TINY**2)), TINY)

    # The first chord runs from pure bending: to the trained tension, or towards pure compression.
    at = xp.where(n < 0, least, crossing(0.0, 1.0, -1.0) * n)
    height = midspan_share(surface, point_at(surface, at, xp), xp)
    slope = _chord(0.0, 1.0, at, height, -1.0, xp)
    too_tense = (n < 0) & (m * least > n * height)
    closed = -surface.tension / shell
    past_trained = crossing(closed, 0.0, height / (least - closed))
    inner, outer = (0.0, 1.0), (at, height)
    for step in range(1, _SECANT_STEPS):
        before = at, height
        at = xp.minimum(xp.maximum(crossing(at, height, slope) * n, least), 1.0)
        point = point_at(surface, at, xp)
        if step < _SECANT_STEPS - 1:
            height = midspan_share(surface, point, xp)
        else:
            height, error = midspan_share_and_error(surface, point, xp)
        slope = _chord(*before, at, height, slope, xp)
        # In tension a ray may run almost along the surface, and a secant then leaves the two
        # points that hold the crossing between them. Their own chord cannot.
        stands = m * at > n * height
        inner, outer = (
            _either(stands, (at, height), inner, xp),
            _either(stands, outer, (at, height), xp),
        )
        reached = crossing(at, height, slope) * n
        lost = (n < 0) & ((reached > inner[0]) | (reached < outer[0]))
        slope = xp.where(lost, _chord(*inner, *outer, slope, xp), slope)
    factor = xp.where(too_tense, past_trained, crossing(at, height, slope))
    # The less squarely the ray meets the surface, the further an error in m moves the crossing.
    return factor, error / xp.maximum(height - slope * at, 0.1), too_tense


def _either(condition: Any, first: _Pair, second: _Pair, xp: Any) -> _Pair:
    return xp.where(condition, first[0], second[0]), xp.where(condition, first[1], second[1])


def _chord(n0: Number, m0: Number, n1: Number, m1: Number, otherwise: Number, xp: Any) -> Number:
    long_enough = xp.maximum(n1 - n0, n0 - n1) > _SHORTEST_CHORD
    return xp.where(long_enough, (m1 - m0) / xp.where(long_enough, n1 - n0, 1.0), otherwise)


def _corrected(surface: Surface, point: Point, correction: Number, xp: Any) -> Number:
    n, line = point.n, 1 - point.n
    # Untrusted, tension earns nothing and costs its share of the yield stress.
    untrusted = xp.where(n < 0, 1 + n * surface.axial.capacity / surface.tension, line)
    trusted = line + point.weight * correction
    trusted = xp.where(n > 0, xp.maximum(trusted, _LEAST_OF_LINE * line), trusted)
    # Past the axial capacity only the upper bound has a use for it.
    trusted = xp.where(n < 1, trusted, line)
    return untrusted + surface.trust * (trusted - untrusted)


def _expected_error(
    model: Model, edge: Estimate, groups: Groups, coverage: float, xp: Any
) -> Number:
    """The relative error that an edge's model expects, which marks its changes of mode."""
    return xp.log(edge.capacity / edge.lower) / model.half_width(groups, coverage, xp)


def _trust(trained: Groups, actual: Groups, xp: Any) -> Number:
    distance: Number = 0.0
    for name in (*_FADING_GROUPS, *_LAYOUT_GROUPS):
        change = xp.maximum(actual[name] - trained[name], trained[name] - actual[name])
        if name in _LAYOUT_GROUPS:
            distance = distance + xp.where(change > 0, _FADE, 0.0)
        else:
            distance = distance + change / (trained[name] + _FADING_GROUPS[name])
    return xp.maximum(1 - distance / _FADE, 0.0)
