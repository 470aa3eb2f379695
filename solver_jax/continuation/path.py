"""A load path: how to follow it, and what that leaves to plot it and to differentiate it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax.arrays import pick
from solver_jax.discretisation.equilibrium import Point
from solver_jax.discretisation.model import Model

# Three times what the hardest cases of the trained domains take at the finest steps.
MAX_STEPS = 128


class Control(NamedTuple):
    """How to follow a path. Traced, so that changing it compiles nothing."""

    fineness: Array
    """Divides the steps."""
    to_plateau: Array
    """Look for the limit load of a geometrically linear analysis, which has no limit point."""
    wanted: Array
    """A batch element that is not wanted takes no iteration."""
    past_kinks: Array
    """Go on where a buckle grows quickly but stably, if the path has a limit of rotation."""


class Phase(NamedTuple):
    """One loop of an analysis, in parts, so that a batch can be refilled between iterations.

    Each part takes the `Setup` and one more argument. A state has `running`, and an iteration
    costs about one factorisation.
    """

    start: Callable[[Any, Any], Any]
    """From the outcome of the phase before, or None, to a state."""
    iterate: Callable[[Any, Any], Any]
    finish: Callable[[Any, Any], Any]
    """From the last state to the outcome, which for the last phase is the `Path`."""

    def run(self, setup: Any, before: Any = None) -> Any:
        state = jax.lax.while_loop(
            lambda state: state.running,
            lambda state: self.iterate(setup, state),
            self.start(setup, before),
        )
        return self.finish(setup, state)


class Scalars(NamedTuple):
    """What step control knows of a state, in units of the load parameter.

    The arc length counts both the load parameter and the bending of the wall, so a local buckle
    takes up arc length even when the cylinder as a whole hardly notices it.
    """

    arc: Array
    load: Array
    slope: Array
    """Derivative of the load by the arc length."""
    eigenvalue: Array
    """The further compression that would buckle the wall."""

    @property
    def relative_slope(self) -> Array:
        """d log load / d log arc: 1 on a straight path."""
        return jnp.where(self.arc > 0, self.slope * self.arc / self.load, 1.0)

    @property
    def relative_eigenvalue(self) -> Array:
        return jnp.where(self.arc > 0, self.eigenvalue / self.load, jnp.inf)


class Record(NamedTuple):
    """The converged steps, on a leading axis of `MAX_STEPS`."""

    count: Array  # type: ignore[assignment]  # It hides tuple.count, which nothing calls.
    points: Point
    normals: Point
    """Of the plane on which each state was found."""
    loads: Array

    def appended(self, accept: Array, point: Point, normal: Point, load: Array) -> "Record":
        # Always writing, and counting only on acceptance, lets XLA update the arrays in place.
        points, normals, loads = jax.tree.map(
            lambda past, new: past.at[self.count].set(new, mode="drop"),
            self[1:],
            (point, normal, load),
        )
        return Record(self.count + accept, points, normals, loads)

    def point(self, index: Array) -> Point:
        return pick(self.points, index)


class Buckle(NamedTuple):
    shape: Array
    """(nodes, n), of unit norm in the slope of the wall."""
    waves: Array
    """Round the circumference, if the shape is one harmonic on an axisymmetric model; else 0."""


class CriticalPoint(NamedTuple):
    """The event that sets the capacity."""

    load: Array
    status: Array
    mode: Array
    step: Array
    """The recorded state nearest to the event."""
    buckle: Buckle
    """The lowest buckling mode there."""
    singular: Array
    """Whether the event moves with a criterion, such as the stiffness of `buckle`. If not, the
    load is stationary."""
    dip: Scalars
    """(3,) the steps before, at and after a kink that was interpolated from them; else zeros."""


class Path(NamedTuple):
    record: Record
    critical: CriticalPoint
    iterations: Array
    first_buckling: Array | None = None
    """Over the critical load, on a path that goes on past its first buckle."""


def no_dip() -> Scalars:
    return Scalars(*[jnp.zeros(3)] * len(Scalars._fields))


def empty_record(model: Model) -> Record:
    """A limit on the rotation is read off the recorded states, so such a path always has them."""
    needed = model.plan.keeps_states or model.limits_rotation or model.plan.level.lines
    points = Point(jnp.zeros((MAX_STEPS if needed else 1, *model.free.shape)), jnp.zeros(MAX_STEPS))
    return Record(jnp.zeros((), int), points, points, jnp.zeros(MAX_STEPS))
