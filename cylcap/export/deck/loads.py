"""The loads, in N and mm. Each writes its own cards."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cylcap.export.deck.mesh import Mesh
from cylcap.export.deck.structure import Floats, Structure
from surrogate.errors import InputError

Resultants = dict[str, Floats | float]
"""Section forces and pressure by beam theory. They decide only how fine the mesh is."""
Rows = Iterator[tuple[float | str, ...]]
"""Data lines. The first two fields say what is loaded: a place, and a freedom or a face."""


def top_freedom(freedom: int, program: str) -> tuple[str, int]:
    """CalculiX keeps a rigid body's rotations as the displacements of a second node."""
    if freedom <= 3:
        return "CENTRE", freedom
    return "ROTATION", freedom - 3 * (program == "calculix")


@dataclass(frozen=True)
class EndForces:
    """Dead loads on the top. Compression is positive, and so is what compresses the x meridian."""

    axial_force: float = 0.0
    shear: float = 0.0
    moment: float = 0.0
    torque: float = 0.0
    keyword = "*CLOAD"

    def rows(self, mesh: Mesh, factor: float, held: bool, program: str) -> Rows:
        if self.torque and not mesh.structure.full_circle:
            raise InputError("torque", "is not symmetric, so it needs full_circle")
        share = factor if mesh.structure.full_circle else factor / 2
        loads = {3: -self.axial_force, 1: self.shear, 5: self.moment, 6: self.torque}
        return ((*top_freedom(k, program), share * load) for k, load in loads.items() if load)

    def resultants(self, structure: Structure, elevation: Floats) -> Resultants:
        lever = structure.elevation[-1] - elevation
        return vars(self) | {"moment": self.moment + self.shear * lever}


@dataclass(frozen=True)
class EndMotion:
    """A unit rotation of the top about y if it `bends`, or else a unit shortening."""

    bends: bool
    keyword = "*BOUNDARY"

    def rows(self, mesh: Mesh, factor: float, held: bool, program: str) -> Rows:
        nodes, freedom = top_freedom(5 if self.bends else 3, program)
        yield nodes, freedom, freedom, factor if self.bends else -factor

    def resultants(self, structure: Structure, elevation: Floats) -> Resultants:
        return {"moment" if self.bends else "axial_force": 1.0}


@dataclass(frozen=True)
class Weight:
    unit_weight: Floats
    """Of each strake. Its density is 1, so this is the acceleration of gravity."""
    keyword = "*DLOAD"

    def rows(self, mesh: Mesh, factor: float, held: bool, program: str) -> Rows:
        for name, weight in zip(mesh.parts, self.unit_weight, strict=False):
            yield name, "GRAV", factor * weight, 0, 0, -1

    def resultants(self, structure: Structure, elevation: Floats) -> Resultants:
        """`elevation` has a row for each strake, from its bottom to its top."""
        radius = np.interp(elevation, structure.elevation, structure.radius)
        slant = np.hypot(elevation[:, -1:] - elevation, radius[:, -1:] - radius)
        per_area = (self.unit_weight * structure.thickness)[:, None]
        within = per_area * np.pi * (radius + radius[:, -1:]) * slant
        return {"axial_force": within + (within[:, 0].sum() - np.cumsum(within[:, 0]))[:, None]}


@dataclass(frozen=True)
class Pressure:
    """It follows the wall, and acts on the area of the mid-surface. Inward is positive."""

    bottom: Floats | float
    top: Floats | float
    """Of each strake. The pressure is linear in between."""
    harmonics: tuple[float, ...] = (1.0,)
    """Round the wall it is multiplied by Σ c_n cos nθ, from n = 0, as wind is."""
    keyword = "*DLOAD"

    def rows(self, mesh: Mesh, factor: float, held: bool, program: str) -> Rows:
        # A face takes one amplitude, so held pressure is put inside, and growing pressure outside.
        structure, (face, side) = mesh.structure, ("P6", -1) if held else ("P4", 1)
        depth = side * mesh.wall_centres[:, 2]
        bricks = np.flatnonzero(np.isclose(depth, depth.min()))
        elevation, angle, _ = mesh.wall_centres[bricks].T
        strake = structure.strake_at(elevation)
        along = (elevation - structure.elevation[strake]) / np.diff(structure.elevation)[strake]
        by_strake = np.broadcast_arrays(self.bottom, self.top, structure.thickness)
        bottom, top, wall = np.array(by_strake)[:, strake]
        around = np.polynomial.chebyshev.chebval(np.cos(angle), self.harmonics)
        radius = np.interp(elevation, structure.elevation, structure.radius)
        pressure = (bottom + along * (top - bottom)) * around * radius / (radius + side * wall / 2)
        return (
            (int(n) + 1, face, side * factor * p) for n, p in zip(bricks, pressure, strict=True)
        )

    def resultants(self, structure: Structure, elevation: Floats) -> Resultants:
        greatest = np.maximum(np.abs(self.bottom), np.abs(self.top)).reshape(-1, 1)
        return {"pressure": greatest, "wind": greatest * any(self.harmonics[1:])}


Load = EndForces | EndMotion | Weight | Pressure
