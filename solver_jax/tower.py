"""A tower, as the simplest way to state a `Structure`, and what the solver says of one."""

from typing import Any, NamedTuple

import numpy as np

from solver_jax.result import Mode, Status
from solver_jax.shell import Number
from solver_jax.structure import Edge, Shape, Structure, supports_of

_CLAMPED = Edge()


class Tower(NamedTuple):
    """A tube of conical strakes, whose walls are centred on one another. Its base is clamped.

    The first four fields have an entry for each joint from the base up, the two ends included. The
    others have one for each strake.
    """

    elevation: Number
    radius: Number
    """Of the mid-surface."""
    weld_depth: Number
    ring: Number
    """1 where a rigid ring, which is free to move, holds the wall. The top always has one."""
    thickness: Number
    modulus: Number
    yield_stress: Number
    nu: Number
    hardening: Number
    """Post-yield modulus over the elastic one."""
    unit_weight: Number
    """Force on a unit volume, towards the base."""

    def structure(
        self, base: Edge = _CLAMPED, flange: Edge = _CLAMPED, top: Edge = _CLAMPED
    ) -> Structure:
        """The same tower, with these edges at its ends and at each `ring`."""
        fields = self._asdict()
        held = np.broadcast_to(fields.pop("ring"), np.size(self.elevation))[1:-1] > 0
        between = Edge(*(held * part for part in flange))
        return Structure(supports=supports_of(base, between, top), **fields)


class TowerShape(NamedTuple):
    """The load path and the buckle, for plotting."""

    load_factor: Number
    """(steps,)"""
    sway: Number
    """(steps,) of the top."""
    shortening: Number
    """(steps,)"""
    elevation: Number
    """(heights,)"""
    angle: Number
    """(angles,) radians from the compressed meridian: 0 to pi, or -pi to pi under a torque."""
    buckle: Number
    """(heights, angles) outward component of the critical mode, whose deepest part is -1. The
    sway of the axis is left out, unless the tower buckles as a column."""
    deflection: Number = None
    """(steps,) the greatest radial displacement, but for the sway of the axis."""
    twist: Number = None
    """(steps,) of the top, in radians."""
    tilt: Number = None
    """(steps,) likewise."""
    opening: Number = None
    """(heights,) the angle at which the wall starts, and NaN where no opening cuts it. The buckle
    is 0 in the opening."""
    rotation: Number = None
    """(steps,) the wall's greatest about any axis in it, but for the section's rigid motion."""

    def in_units(self, length: float, base: float = 0.0) -> "TowerShape":
        """With its lengths times `length`, and its elevations from `base`."""
        moved = {x: length * getattr(self, x) for x in ("sway", "shortening", "deflection")}
        return self._replace(elevation=length * (self.elevation - base), **moved)


class TowerResult(NamedTuple):
    load_factor: float
    """On all loads that are not held, self-weight included. NaN unless the status is CONVERGED."""
    status: Status
    mode: Mode
    elevation: float
    """Where the buckle bends the wall most."""
    iterations: int
    unknowns: int
    resolution_error: float
    shape: TowerShape | None = None
    gradient: Any = None
    """Of the load factor by the `Tower` or the `Structure` that was solved, if it was asked for.
    A tower's `elevation` and `ring` are zero."""
    buckle: Shape | None = None
    """The mode of `shape`, as an imperfection takes it."""
    displacement: Shape | None = None
    """Outward, in the last stable state."""
    level: int = 0
    """Of refinement, counted from the first that could hold the buckle."""
