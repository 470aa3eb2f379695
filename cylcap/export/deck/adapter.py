"""What the solver is given, as a deck's model: every load, support, stiffener and imperfection."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

import solver_jax
from cylcap.export.deck.control import ByForce
from cylcap.export.deck.loads import EndForces, Load, Pressure, SectionLoads, Weight
from cylcap.export.deck.model import Model
from cylcap.export.deck.structure import (
    ALL_FREEDOMS,
    Deviation,
    Opening,
    Ring,
    Steel,
    Stringers,
    Structure,
    Weld,
)
from cylcap.solving.proportional import at_joints
from solver_jax.planning.screening import as_arrays
from solver_jax.shapes import on_grid
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError

# A shape is sampled this often in half of its shortest wave, if that is over this share of it.
_IN_HALF_WAVE, _NEGLIGIBLE = 8, 1e-4


class Units(NamedTuple):
    """What the solver's numbers are multiplied by."""

    length: float = 1.0
    """To give mm."""
    stress: float = 1.0
    """To give MPa."""
    load_factor: float = 1.0
    """To give the capacity that the deck reports."""


AS_GIVEN = Units()


def model_of(
    structure: solver_jax.Structure,
    loads: solver_jax.Loads,
    analysis: str,
    expected: float,
    sections: Iterable[Section] = (),
    units: Units = AS_GIVEN,
) -> Model:
    """`expected` is near the load factor. `sections` are of each ring from the base up, in mm."""
    structure, loads = as_arrays(structure, loads)
    joints, edges = structure.elevation * units.length, _edges(structure)
    _, anchored, turns, sways = structure.supports
    inner = np.flatnonzero(edges[1:-1] != "BC3") + 1
    if anchored[1:].any() or not (turns[inner] * sways[inner]).all() or sways[0]:
        raise InputError("edges", "a deck is supported at its ends alone, and fixed by its base")
    top_held = (1, 2) * (not sways[-1]) + (4, 5) * (not turns[-1])
    shape = structure.imperfection
    whole = bool(loads.forces.torque.any() or (shape is not None and shape.amplitude.imag.any()))
    moduli, strengths = structure.modulus * units.stress, structure.yield_stress * units.stress
    steels = tuple(map(Steel, moduli, structure.nu, strengths, structure.hardening))
    shell = structure.stringers
    described = Structure(
        elevation=joints,
        radius=structure.radius * units.length,
        thickness=structure.thickness * units.length,
        steels=steels,
        eccentricity=structure.offset * units.length,
        welds=_welds(structure, units.length),
        deviation=shape and _deviation(shape, whole, units.length),
        stringers=shell and stringers_of(shell._asdict(), units.length, units.stress),
        rings=tuple(_rings(structure, list(sections), steels, units)),
        flanges=dict(zip(joints[inner], edges[inner], strict=True)),
        base=edges[0],
        top=edges[-1],
        base_held=(1, 2, 3, 6) if turns[0] else ALL_FREEDOMS,
        top_held=top_held * (edges[-1] != "BC3"),
        full_circle=whole,
        opening=structure.opening and Opening(*(x * units.length for x in structure.opening)),
    )
    control = ByForce(expected * units.load_factor)
    return Model(described, analysis, control, *_loads(structure, loads, units))


def _edges(structure: solver_jax.Structure) -> np.ndarray:
    circular, plane, clamped = (np.asarray(x) > 0 for x in structure.supports.edge)
    if (~circular & (plane | clamped)).any():
        raise InputError("edges", "a deck's edge that is not held circular must be free")
    held = np.char.add(np.where(plane, "BC1", "BC2"), np.where(clamped, "r", "f"))
    return np.where(circular, held, "BC3").astype(object)


def _welds(structure: solver_jax.Structure, length: float) -> tuple[Weld, ...]:
    root = structure.weld_unit
    if root is None:
        root = np.sqrt(structure.radius * at_joints(structure.thickness, structure.thickness))
    welds = length * np.column_stack([structure.elevation, structure.weld_depth, root])
    return tuple(Weld(*weld) for weld in welds if weld[1:].all())


def _deviation(shape: solver_jax.Shape, whole: bool, length: float) -> Deviation:
    size = np.abs(shape.amplitude[:, 0]).max(0)
    waves = np.abs(shape.waves)[size >= _NEGLIGIBLE * size.max()].max()
    count = _IN_HALF_WAVE * max(round(waves), 2)
    angle = math.pi * np.arange(-count * whole, count + 1) / count
    nodes = len(shape.elevation)
    elevation = np.interp(np.arange(4 * nodes - 3) / 4, range(nodes), shape.elevation)
    return Deviation(elevation * length, angle, on_grid(shape, angle, elevation) * length)


def stringers_of(groups: Mapping[str, Any], wall: float, modulus: float) -> Stringers:
    """From the dimensionless fields of a `solver_jax.Shell`."""
    count, radius, side = round(groups["stringers"]), groups["r_over_t"], groups["stringer_side"]
    angles = (np.arange(count) - (count - 1) / 2) * groups["spacing"] / radius
    depth, width, skin = (wall * groups[f"stringer_{x}"] for x in ("depth", "width", "wall"))
    fy, reserve = (modulus * groups[f"stringer_{x}"] for x in ("fy_over_E", "reserve"))
    steel = Steel(
        modulus, groups["nu"], fy, groups["hardening"], reserve, groups["stringer_hardening"]
    )
    sizes, flange = (depth, width, skin), wall * groups["stringer_flange"]
    return Stringers(angles[angles >= 0], wall * (radius + side / 2), *sizes, side, steel, flange)


def _rings(
    structure: solver_jax.Structure,
    sections: list[Section],
    steels: tuple[Steel, ...],
    units: Units,
) -> Iterator[Ring]:
    if (fibres := structure.rings) is None:
        return
    joints = np.flatnonzero(area := fibres.area.sum(1) * units.length**2)
    given = [section.area for section in sections]
    if len(given) != len(joints) or not np.allclose(given, area[joints]):
        raise InputError("ring", "a deck needs the section of each ring that the solver has")
    for joint, section in zip(joints, sections, strict=True):
        plates = [(z - w / 2, z + w / 2, h - d / 2, h + d / 2) for h, z, d, w in section.plates]
        side = np.sign(fibres.offset[joint] @ fibres.area[joint])
        steel = steels[max(int(joint) - 1, 0)]._replace(
            yield_stress=fibres.yield_stress[joint] * units.stress
        )
        yield Ring(structure.elevation[joint] * units.length, tuple(plates), side, steel)


def _loads(
    structure: solver_jax.Structure, loads: solver_jax.Loads, units: Units
) -> tuple[tuple[Load, ...], tuple[Load, ...]]:
    """Those that grow, and those that are held."""
    (elevation, *forces), pressures = loads
    length, stress = units.length, units.stress / units.load_factor
    scales = stress * length ** np.array([[2], [2], [3], [3]])
    growing: list[Load] = [SectionLoads(elevation * length, scales * forces)]
    held: list[Load] = []
    if structure.unit_weight is not None and structure.unit_weight.any():
        growing.append(Weight(structure.unit_weight * stress / length))
    if structure.preload:
        held.append(EndForces(float(structure.preload) * units.stress * length**2))
    if pressures is not None:
        along = pressures.elevation * length
        # The stagnation point is opposite the meridian that the wind's own moment compresses.
        pattern = tuple(pressures.pattern * (-1) ** np.arange(len(pressures.pattern)))
        for group, values, harmonics in (
            (growing, pressures.uniform * stress, (1.0,)),
            (growing, pressures.wind * stress, pattern),
            (held, pressures.held * units.stress, (1.0,)),
        ):
            group += [Pressure(values, along, harmonics)] * bool(values.any())
    return tuple(growing), tuple(held)
