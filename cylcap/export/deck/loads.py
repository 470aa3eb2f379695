"""The loads, in N and mm. Each writes its own cards."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cylcap.export.deck.meshing.mesh import Mesh
from cylcap.export.deck.structure import Floats, Structure
from surrogate.errors import InputError

Resultants = dict[str, Floats | float]
"""Section forces and pressure by beam theory. They decide only how fine the mesh is."""
Rows = Iterator[tuple[float | str, ...]]
"""Data lines. The first two fields say what is loaded: a place, and a freedom or a face."""
_WITHIN_BRICK = (np.arange(32) + 0.5) / 32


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
class SectionLoads:
    """The dead loads that give these section forces, which are linear between their elevations.

    Those between the ends are spread round the mid-surface as beam theory spreads its stresses.
    """

    elevation: Floats
    forces: Floats
    """(4, elevations) in the order and with the signs of `EndForces`."""
    keyword = "*CLOAD"

    def at(self, circles: Floats) -> Floats:
        """(4, circles) each one's load: what the wall below it carries, less the wall above."""
        middle, half = (circles[1:] + circles[:-1]) / 2, np.diff(circles) / 2
        carried = np.array([np.interp(middle, self.elevation, x) for x in self.forces])
        gain = np.outer([0, 0, 1, 0], carried[1] * half)
        loads = np.pad(carried - gain, ((0, 0), (1, 0))) - np.pad(carried + gain, ((0, 0), (0, 1)))
        return loads * (np.abs(loads) > 1e-9 * np.abs(carried).max(1, keepdims=True))

    def rows(self, mesh: Mesh, factor: float, held: bool, program: str) -> Rows:
        structure, on_middle = mesh.structure, mesh.middle_arcs > 0
        base, *between, top = self.at(mesh.elevations[mesh.whole]).T
        yield from EndForces(*top).rows(mesh, factor, held, program)
        share, arcs = factor if structure.full_circle else factor / 2, mesh.middle_arcs[on_middle]
        if 5 not in structure.base_held and base[2]:
            yield "BASEROTATION", top_freedom(5, program)[1], share * base[2]
        for nodes, loads in zip(mesh.nodes[mesh.whole[1:-1]][:, on_middle], between, strict=True):
            if not loads.any():
                continue
            x, y, _ = mesh.coordinates[nodes - 1].T
            force, shear, moment, torque = share * loads
            around = arcs * (torque / (arcs @ (x**2 + y**2)) - shear * y / (arcs @ y**2))
            along = -arcs * (force / arcs.sum() + moment * x / (arcs @ x**2))
            for freedom, own in enumerate((-y * around, x * around, along), start=1):
                yield from ((int(n), freedom, f) for n, f in zip(nodes, own, strict=True) if f)

    def resultants(self, structure: Structure, elevation: Floats) -> Resultants:
        along = (np.interp(elevation, self.elevation, x) for x in self.forces)
        return dict(zip(vars(EndForces()), along, strict=True))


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
    """Of each strake and its stiffeners. At a density of 1 it is the acceleration of gravity."""
    keyword = "*DLOAD"

    def rows(self, mesh: Mesh, factor: float, held: bool, program: str) -> Rows:
        for name, (_, bricks) in mesh.parts.items():
            strake = mesh.structure.strake_at(mesh.coordinates[bricks - 1, 2].mean())
            yield name, "GRAV", factor * float(self.unit_weight[strake]), 0, 0, -1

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

    values: ArrayLike
    elevation: ArrayLike = 0.0
    """Of each value. The pressure is linear in between, and steps where one is given twice."""
    harmonics: tuple[float, ...] = (1.0,)
    """Round the wall it is multiplied by Σ c_n cos nθ, from n = 0, as wind is."""
    keyword = "*DLOAD"

    def at(self, elevation: Floats) -> Floats:
        return np.interp(elevation, np.ravel(self.elevation), np.ravel(self.values))

    def rows(self, mesh: Mesh, factor: float, held: bool, program: str) -> Rows:
        # A face takes one amplitude, so held pressure is put inside, and growing pressure outside.
        structure, (face, side) = mesh.structure, ("P6", -1) if held else ("P4", 1)
        depth = side * mesh.wall_centres[:, 2]
        bricks = np.flatnonzero(np.isclose(depth, depth.min()))
        elevation, angle, _ = mesh.wall_centres[bricks].T
        edges = mesh.elevations[::2]
        means = self.at(edges[:-1, None] + np.diff(edges)[:, None] * _WITHIN_BRICK).mean(1)
        around = np.polynomial.chebyshev.chebval(np.cos(angle), self.harmonics)
        radius = np.interp(elevation, structure.elevation, structure.radius)
        of_face = radius + side * structure.thickness[structure.strake_at(elevation)] / 2
        pressure = means[np.searchsorted(edges, elevation) - 1] * around * radius / of_face
        pressure *= np.broadcast_to(mesh.pressed, depth.shape)[bricks]
        return (
            (int(n) + 1, face, side * factor * p) for n, p in zip(bricks, pressure, strict=True)
        )

    def resultants(self, structure: Structure, elevation: Floats) -> Resultants:
        size = np.abs(self.at(elevation))
        return {"pressure": size, "wind": size * any(self.harmonics[1:])}


Load = EndForces | SectionLoads | EndMotion | Weight | Pressure
