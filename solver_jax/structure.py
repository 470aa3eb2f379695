"""Any shell of revolution with its loads, in any consistent units. It is what the solver solves.

Angles are from the meridian that a positive moment compresses.
"""

from typing import Any, NamedTuple

import jax
import numpy as np

from solver_jax.shell import Number, Shell


class Edge(NamedTuple):
    """How a joint holds the wall. Each field is 1 or 0, and the defaults are BC1r."""

    circular: Number = 1.0
    plane: Number = 1.0
    """Whether it holds the wall along the meridian, so that the section cannot warp."""
    clamped: Number = 1.0
    """Whether it holds the wall's rotation."""


FREE = Edge(0.0, 0.0, 0.0)


class Supports(NamedTuple):
    """Each field is 1 or 0 at each joint. A circular joint is a rigid ring."""

    edge: Edge
    anchored: Number
    """Whether the joint is held against sliding along the axis and twisting about it."""
    turns: Number
    """Whether its ring may tilt."""
    sways: Number


class Rings(NamedTuple):
    """Ring stiffeners, with an entry for each joint. A joint with none has fibres of no area."""

    offset: Number
    """(joints, fibres) outward from the reference surface."""
    area: Number
    """(joints, fibres)"""
    torsion: Number
    """St Venant's constant."""
    yield_stress: Number


class Shape(NamedTuple):
    """A radial deviation, outward: a cubic spline along the meridian of a Fourier series."""

    elevation: Number
    waves: Number
    """(terms,) the wave number of each term."""
    amplitude: Number
    """(elevations, value and slope, terms) complex; a term is the real part of this times
    exp(i waves angle)."""
    period: int = 1
    """How many times the wall repeats round its axis as it deforms in this shape; 0 if it stays
    axisymmetric."""


class Opening(NamedTuple):
    """A hole in the wall, centred on the meridian at angle 0. Its width is an arc of the reference
    surface, at the radius of its centre. A door closes it, and hands any pressure to its edge."""

    elevation: Number
    """Of its centre."""
    width: Number
    height: Number
    corner_radius: Number = 0.0
    """Of a rectangle; 0 for an ellipse."""
    collar_depth: Number = 0.0
    """Of a flat bar that lines the edge, centred on the wall and of its steel; 0 for none."""
    collar_thickness: Number = 0.0
    """The width and the height are clear of it."""


class Structure(NamedTuple):
    """Conical strakes. Fields have an entry for each joint from the base up, or for each strake."""

    elevation: Number
    radius: Number
    """Of the reference surface, at each joint."""
    weld_depth: Number
    supports: Supports
    thickness: Number
    modulus: Number
    yield_stress: Number
    nu: Number
    hardening: Number
    """Post-yield modulus over the elastic one."""
    offset: Number = 0.0
    """Of each strake's mid-surface, outward from the reference surface."""
    unit_weight: Number | None = None
    """Force on a unit volume, towards the base. It grows with the loads."""
    weld_unit: Number | None = None
    """The sqrt(r t) of each weld, and 0 where a joint has none. By default its own."""
    rings: Rings | None = None
    stringers: Shell | None = None
    """The cylinder whose stringers these are. Its wall must be the unit of length."""
    imperfection: Any = None
    """A `Shape`, which is added to the welds. A gradient has that by the logarithm of its depth."""
    preload: Number | None = None
    """A compression between the ends, which the load factor does not multiply."""
    opening: Opening | None = None


BY_JOINT = ("elevation", "radius", "weld_depth", "supports", "weld_unit", "rings")
BY_STRAKE = ("thickness", "modulus", "yield_stress", "nu", "hardening", "offset", "unit_weight")


class SectionForces(NamedTuple):
    """The first-order forces of the dead loads, self-weight apart. They are linear in between."""

    elevation: Number
    axial_force: Number
    """Compression is positive."""
    shear: Number
    """Positive where it adds to the moment towards the base."""
    moment: Number
    torque: Number = 0.0


class Pressures(NamedTuple):
    """On the wall alone, and positive inwards. They are linear between their elevations, and an
    elevation that is given twice makes a step."""

    elevation: Number
    uniform: Number = 0.0
    held: Number = 0.0
    """Uniform too, but the load factor does not multiply it."""
    wind: Number = 0.0
    """At the stagnation point. It blows towards the side that a positive moment compresses."""
    pattern: Number = (1.0,)
    """The wind's cosine series, in the angle from the stagnation point."""


class Loads(NamedTuple):
    forces: SectionForces
    pressures: Pressures | None = None


def supports_of(base: Edge, between: Edge, top: Edge, pin_ended: bool = False) -> Supports:
    """A cantilever, or a member whose ends turn freely and cannot sway.

    The fields of `between` have an entry for each joint but the two ends.
    """
    edge = Edge(*(np.r_[1.0 * a, b, c] for a, b, c in zip(base, between, top, strict=True)))
    first, last = np.eye(len(edge.circular))[[0, -1]]
    if pin_ended:
        return Supports(edge, first, 1 + 0 * first, 1 - first - last)
    return Supports(edge, first, 1 - first, 1 - first)


def with_joint(structure: Structure, elevation: float) -> Structure:
    """The same shell, with one strake cut in two. Its fields must be full arrays."""
    at = int(np.searchsorted(structure.elevation, elevation))

    def inserted(part: Any, value: float | None) -> Any:
        """With None, the entry below is repeated."""
        return jax.tree.map(
            lambda x: np.insert(x, at, x[at - 1] if value is None else value, 0), part
        )

    parts = {name: inserted(getattr(structure, name), None) for name in BY_STRAKE}
    parts |= {name: inserted(getattr(structure, name), 0.0) for name in BY_JOINT}
    parts["elevation"][at] = elevation
    parts["radius"][at] = np.interp(elevation, structure.elevation, structure.radius)
    free = inserted((structure.supports.turns, structure.supports.sways), 1.0)
    parts["supports"] = parts["supports"]._replace(turns=free[0], sways=free[1])
    if structure.rings is not None:
        strength = inserted(structure.rings.yield_stress, None)
        parts["rings"] = parts["rings"]._replace(yield_stress=strength)
    return structure._replace(**parts)
