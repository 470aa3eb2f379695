"""How a kink's load depends on the three steps that it was interpolated from.

A kink is where the relative slope is least. A change of the inputs moves it along the path, so its
load depends on the slopes and arc lengths of those steps as well as on their loads.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.arrays import choose, pick
from solver_jax.continuation.corrector import Newton
from solver_jax.continuation.critical_points import kink_load
from solver_jax.continuation.norms import norms_of
from solver_jax.continuation.path import Path
from solver_jax.discretisation.equilibrium import Gradient, Point
from solver_jax.discretisation.model import Model
from solver_jax.linalg import block_tridiagonal

NEIGHBOURS = np.array([-1, 0, 1])
"""The three steps, from the critical one."""


class Weights(NamedTuple):
    """Derivatives of the critical load, one for each of the `NEIGHBOURS`."""

    load: Array
    log_slope: Array
    point: Point
    """Through the arc lengths."""


def is_interpolated(path: Path) -> Array:
    return path.critical.dip.arc[-1] > path.critical.dip.arc[0]


def weights_of(model: Model, path: Path) -> tuple[Weights, Model]:
    """Also the derivative by the model, through the arc lengths.

    Any other critical point has the load of its own step, and depends on nothing more here.
    """
    dip, scale = path.critical.dip, norms_of(model).load
    by_dip = jax.grad(lambda dip: kink_load(*(pick(dip, k) for k in range(3))))(dip)
    found = by_dip.load, scale * by_dip.slope * dip.slope, scale * by_dip.arc
    own = 1.0 * (NEIGHBOURS == 0)
    load, log_slope, by_arc = choose(is_interpolated(path), found, (own, 0 * own, 0 * own))

    def weighted_arcs(model: Model, points: Point) -> Array:
        """Chords stand for the arcs, since only their relative change is wanted."""
        rest = Point(model.initial, jnp.zeros(()))
        chords = jax.tree.map(
            lambda x, first: jnp.diff(x, axis=0, prepend=first[None]), points, rest
        )
        # A path with no kink may have no such steps, and a zero length has no derivative.
        parameter = jnp.where(is_interpolated(path), chords.parameter, 1.0)
        lengths = jax.vmap(norms_of(model).length)(chords._replace(parameter=parameter))
        return by_arc @ jnp.cumsum(jnp.diff(dip.arc, prepend=0.0) * jnp.log(lengths))

    points = path.record.point(path.critical.step + NEIGHBOURS)
    by_model, by_points = jax.grad(weighted_arcs, (0, 1))(model, points)
    return Weights(load, log_slope, by_points), by_model


def slope_terms(model: Model, newton: Newton) -> tuple[Point, Gradient, Model]:
    """What the derivative of the logarithm of the slope is made of, at one step.

    Returns the path's unit tangent t, a multiplier m, and the derivative through the norm of the
    arc length. The rest is the derivative of m · K t, where K is the energy's Hessian by the point.
    """
    rate = Point(newton.tangent.rate, jnp.ones(()))
    speed, by_model = jax.value_and_grad(lambda model: norms_of(model).length(rate))(model)
    normal = norms_of(model).normal(rate).displacement
    by_speed = block_tridiagonal.solve(newton.tangent.factor, normal) / speed
    # A load that the parameter multiplies has a slope of 1, whatever the stiffness.
    by_slope = speed / newton.slope * bool(model.plan.imposed)
    multiplier = Gradient(by_slope * rate.displacement + by_speed, by_slope)
    tangent = jax.tree.map(lambda x: x / speed, rate)
    return tangent, multiplier, jax.tree.map(lambda x: -x / speed, by_model)
