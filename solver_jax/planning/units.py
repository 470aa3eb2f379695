"""A structure in its caller's units, and as the dimensionless case that is solved."""

from typing import Any, NamedTuple

import jax
import numpy as np
from scipy.interpolate import CubicHermiteSpline

from solver_jax.discretisation.circumference import HARMONICS
from solver_jax.discretisation.meridian import gauss_positions
from solver_jax.discretisation.model import Case, Loading, Mesh, Scales
from solver_jax.discretisation.terms import LineLoads, Pressure
from solver_jax.planning import waves
from solver_jax.planning.planner import Layout, reference_section, uniform_share
from solver_jax.planning.stresses import Stresses
from solver_jax.structure import (
    BY_JOINT,
    BY_STRAKE,
    Loads,
    Opening,
    Rings,
    SectionForces,
    Shape,
    Structure,
)

WIND_HARMONICS = 16
"""The terms of a wind's pattern that are compiled."""


class Units(NamedTuple):
    """What the solver's numbers are multiples of."""

    length: float
    stress: float
    load_factor: float
    """At a unit load parameter."""
    mid_height: float


def units_of(stresses: Stresses) -> Units:
    """A unit load parameter first yields the structure or buckles it, by the classical formulas."""
    structure, (strake, _) = stresses.structure, reference_section(stresses)
    ratios = stresses.buckling.max(), stresses.plastic.max(), stresses.euler_ratio
    return Units(
        length=float(structure.thickness[strake]) if structure.stringers is None else 1.0,
        stress=float(structure.modulus[strake]),
        load_factor=1 / float(max(ratios)),
        mid_height=float(structure.elevation[0] + structure.elevation[-1]) / 2,
    )


def dimensionless(stresses: Stresses, loads: Loads, units: Units, layout: Layout) -> Case:
    """Padded with strakes that no element lies in, so that their count compiles nothing."""
    given, nodes = stresses.structure, (layout.nodes - units.mid_height) / units.length
    spare = layout.plan.level.elements - len(given.thickness)
    opening = given.opening and given.opening._replace(
        elevation=given.opening.elevation - units.mid_height
    )
    centred = given._replace(elevation=given.elevation - units.mid_height, opening=opening)
    scaled = _scaled(centred, units, 1.0)
    padded = _by_part(lambda x: np.pad(x, [(0, spare)] + [(0, 0)] * (x.ndim - 1), "edge"), scaled)
    welds = {"weld_depth": scaled.weld_depth, "weld_unit": scaled.weld_unit}
    structure = padded._replace(
        **jax.tree.map(lambda x: np.pad(x, (0, spare)), welds),
        imperfection=given.imperfection and _at_nodes(given.imperfection, layout, units),
    )
    per_parameter = units.load_factor / units.stress
    growing: list[Any] = [_line_loads(loads.forces, layout.nodes, units, given.opening)]
    held = []
    if (pressures := loads.pressures) is not None:
        points = gauss_positions(layout.nodes).ravel()
        uniform, kept, wind = (np.interp(points, pressures[0], x) for x in pressures[1:4])
        series = np.eye(1, WIND_HARMONICS).repeat(2, 0)
        # The stagnation point is opposite the meridian that the wind's own moment compresses.
        series[1] = np.pad(pressures.pattern, (0, WIND_HARMONICS - len(pressures.pattern)))
        series[1, 1::2] *= -1
        growing.append(Pressure(np.stack([uniform, wind]) * per_parameter, series))  # type: ignore[arg-type]
        held.append(Pressure(kept[None] / units.stress, np.ones((1, 1))))  # type: ignore[arg-type]
    loading = Loading(
        held=tuple(held),
        growing=tuple(growing),
        scales=_scales(stresses, loads, units, layout),
        plastic_limit=stresses.plastic_limits.min() / units.load_factor,
        preload=bool(given.preload) or (pressures is not None and pressures.held.any()),
    )
    case = Case(structure, loading, Mesh(nodes, layout.poles, layout.period))
    return jax.tree.map(lambda x: np.asarray(x) * 1.0, case)


def in_given_units(
    rates: Structure, solved: Structure, given: Structure, units: Units
) -> Structure:
    """The derivative of the load factor by the given structure, from that of the load parameter by
    the one that was solved."""
    parts = {name: getattr(rates, name) for name in (*BY_JOINT, *BY_STRAKE)}
    own = {name: getattr(given, name) for name in parts}
    # The padding repeats the last entry, so its derivatives are that entry's.
    unpadded = jax.tree.map(lambda rate, x: np.add.reduceat(rate, np.arange(len(x))), parts, own)
    found = rates._replace(**unpadded)
    found = _scaled(found, units, units.load_factor)
    if solved.imperfection is not None:
        by_depth = np.sum(rates.imperfection * solved.imperfection) * units.load_factor
        found = found._replace(imperfection=by_depth)
    return found._replace(stringers=jax.tree.map(lambda x: x * units.load_factor, rates.stringers))


def _scaled(structure: Structure, units: Units, factor: float) -> Structure:
    """Each field over its unit, and times the factor."""
    length, stress = units.length, units.stress
    scales = dict.fromkeys(("elevation", "radius", "weld_depth", "weld_unit"), length)
    scales |= {"thickness": length, "offset": length, "modulus": stress, "yield_stress": stress}
    scales |= {"unit_weight": stress / (length * units.load_factor)}
    parts = {name: x for name in scales if (x := getattr(structure, name)) is not None}
    found = structure._replace(**{name: x / scales[name] for name, x in parts.items()})
    if structure.preload is not None:
        found = found._replace(preload=structure.preload * factor / (stress * length**2))
    if structure.rings is not None:
        by_ring = length, length**2, length**4, stress
        found = found._replace(rings=Rings(*map(np.divide, structure.rings, by_ring)))
    if structure.opening is not None:
        found = found._replace(opening=Opening(*(x * factor / length for x in structure.opening)))
    return _by_part(lambda x: x * factor, found)


def _by_part(change: Any, structure: Structure) -> Structure:
    """Changes each array that has an entry for every joint or for every strake."""
    parts = {name: getattr(structure, name) for name in (*BY_JOINT, *BY_STRAKE)}
    return structure._replace(**jax.tree.map(change, parts))


def _line_loads(
    forces: SectionForces, every: np.ndarray, units: Units, opening: Opening | None
) -> LineLoads:
    """A load is spread all round its node, so no node beside an opening takes one."""
    beside = np.abs(every - opening.elevation) - opening.height / 2 if opening else 0 * every
    nodes = every[kept := beside > -1e-9 * np.ptp(every)]
    middle, half = (nodes[1:] + nodes[:-1]) / 2, np.diff(nodes) / 2
    force, shear, moment, torque = (np.interp(middle, forces.elevation, x) for x in forces[1:])
    at_top, at_bottom = (
        np.stack([force, shear, (moment + shear * lever) / units.length, torque / units.length])
        for lever in (-half, half)
    )
    # A node's load is what the element below it carries, less what the one above does.
    loads = np.zeros((4, len(every)))
    loads[:, kept] = np.pad(at_top, ((0, 0), (1, 0))) - np.pad(at_bottom, ((0, 0), (0, 1)))
    return LineLoads(*loads * units.load_factor / (units.stress * units.length**2))


def _scales(stresses: Stresses, loads: Loads, units: Units, layout: Layout) -> Scales:
    place = reference_section(stresses)
    along = np.abs(stresses.axial) + np.maximum(np.abs(stresses.bending), stresses.distortion)
    shear, hoop = stresses.shear + stresses.torsion, stresses.hoop + stresses.windward
    stress = max(along[place], shear[place], abs(hoop[place]))
    share, radius = max(stresses.axial[place], 0.0) / stress, stresses.slenderness[place]
    # A shear buckle's slope round the wall is about sqrt(omega) times that along it.
    around = max(hoop[place], 0.0) + 2 * shear[place] / np.sqrt(stresses.omega[place])
    height = np.ptp(layout.nodes) / units.length
    # The shortest buckle has 0.91 sqrt(r/t) waves in a medium cylinder, and more in a short one.
    short = np.sqrt(radius) * max(1.2, 7 * np.sqrt(radius) / height) * stresses.may_govern.any()
    return Scales(
        radius=radius,
        strain=stress * units.load_factor / units.stress,
        mean_square=(1 + share) / 4,
        load=1.0,
        waves=max(short, waves.needs_of(stresses).ends.max()),
        axial_share=share,
        hoop_share=around / stress if layout.plan.twisted or loads.pressures else None,
        length=stresses.between_rings[place[0], 0] / units.length,
        uniform_share=uniform_share(stresses),
    )


def _at_nodes(shape: Shape, layout: Layout, units: Units) -> np.ndarray:
    """As `initial_shape.projected` takes it."""
    spline = CubicHermiteSpline(shape.elevation, *shape.amplitude.swapaxes(0, 1))
    nodal = np.stack([spline(layout.nodes) / units.length, spline(layout.nodes, 1)], 1)
    count = HARMONICS if layout.plan.whole_circle else layout.plan.level.functions
    gather = np.abs(shape.waves)[:, None] == layout.period * np.arange(count)
    return np.stack([nodal.real @ gather, -(nodal.imag * np.sign(shape.waves)) @ gather], 2)
