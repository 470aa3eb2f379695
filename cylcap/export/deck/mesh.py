"""The structure in 20-node bricks: a cross-section of quadrilaterals, swept along the meridian.

A point of the cross-section is (angle, depth, standoff): depth is the fraction of the wall from its
outer face, and standoff the distance outward from there, which is zero except in a stiffener.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cylcap.export.deck.structure import MIRROR, Floats, Numbers, Steel, Stringers, Structure
from surrogate.errors import InputError

LARGEST_ANGLE = math.radians(18)
MOST_ELEMENTS = 5000


class Grading(NamedTuple):
    """The elements' sizes at a mesh density of 1."""

    length: Callable[[Floats], Floats]
    """At an elevation."""
    angle: float
    """Where the wall may buckle, which is near the compressed meridian unless `all_round`."""
    all_round: bool


class Mesh(NamedTuple):
    """Nodes and elements are numbered from 1, in the order of `coordinates` and `parts`."""

    structure: Structure
    coordinates: Floats
    parts: dict[str, tuple[Steel, Numbers]]
    wall_centres: Floats
    """The elevation, angle and depth of each brick of the wall. Those come first."""
    elevations: Floats
    nodes: Numbers
    """(elevations, points of the cross-section), with 0 where there is none."""
    middle_arcs: Floats
    """The angle of the mid-surface that each point stands for; 0 for one that is off it."""

    def circle(self, elevation: float) -> Numbers:
        return self.nodes[np.abs(self.elevations - elevation).argmin()]


def graded(breakpoints: Iterable[float], size: Callable[[Floats], Floats]) -> Floats:
    """Edges that pass through every breakpoint and are about `size(position)` apart."""
    fixed = np.array(list(breakpoints))
    fixed = fixed[np.unique(fixed.round(9), return_index=True)[1]]
    edges = [fixed[:1]]
    for start, stop in pairwise(fixed):
        samples = np.linspace(start, stop, 2001)
        density = 1 / size((samples[1:] + samples[:-1]) / 2)
        count = np.concatenate([[0], np.cumsum(density * np.diff(samples))])
        if (elements := max(1, math.ceil(count[-1] - 0.25))) > MOST_ELEMENTS:
            raise InputError("length", f"needs over {MOST_ELEMENTS} elements along it; shorten it")
        edges.append(np.interp(np.linspace(0, count[-1], elements + 1)[1:], count, samples))
    return np.concatenate(edges)


def meridian_edges(structure: Structure, grading: Grading, density: float) -> Floats:
    joints, tapers = structure.elevation, structure.tapers
    plates = [z for ring in structure.rings for z in structure.plates(ring)[:, :2].flat]
    fixed = np.clip(
        [*joints - tapers, *joints + tapers, *structure.flanges, *plates], *joints[[0, -1]]
    )
    edges = graded(fixed, lambda elevation: grading.length(elevation) / density)
    if len(edges) > MOST_ELEMENTS:
        raise InputError("mesh_density", f"needs over {MOST_ELEMENTS} elements along it; lower it")
    return edges


def circumference_edges(structure: Structure, grading: Grading, density: float) -> Floats:
    """From 0 to π, with an edge at each stringer's toe."""
    centres, toe = np.zeros(0), 0.0
    if stringers := structure.stringers:
        centres, toe = stringers.angles, stringers.width / 2 / stringers.foot_radius
    fine = math.pi if grading.all_round else max(0.5, centres.max(initial=0) + 0.35)
    finest = (np.diff(centres) / 3).min(initial=grading.angle)

    def size(angle: Floats) -> Floats:
        return np.minimum(finest + 0.25 * np.maximum(angle - fine, 0), LARGEST_ANGLE) / density

    edges = graded(np.clip([0, math.pi, *centres - toe, *centres + toe], 0, math.pi), size)
    clear = (np.abs(edges[:, None] - centres) >= toe - 1e-9).all(axis=1)
    return edges[clear | np.isin(edges, edges[[0, -1]])]


def with_midsides(corners: ArrayLike) -> Floats:
    points = np.asarray(corners, dtype=float)
    return np.concatenate([points, (points + np.roll(points, -1, axis=0)) / 2])


def layer_quads(angles: Floats, faces: list[tuple[float, float]]) -> Iterator[Floats]:
    """Layers all round, between faces that are (depth, standoff) from the inside out."""
    for left, right in pairwise(angles):
        for inner, outer in pairwise(faces):
            yield with_midsides([(left, *inner), (left, *outer), (right, *outer), (right, *inner)])


def stringer_outline(stringers: Stringers) -> list[list[tuple[float, float]]]:
    """Quadrilaterals in (offset from the centre line, height above the wall)."""
    toe, depth, wall = stringers.width / 2, stringers.depth, stringers.wall
    if not wall:
        levels = pairwise(np.linspace(0, depth, 3))
        return [[(-toe, low), (-toe, high), (toe, high), (toe, low)] for low, high in levels]
    outer = [(-toe, 0.0), (-toe, depth), (toe, depth), (toe, 0.0)]
    bore = toe - wall
    inner = [(-bore, wall), (-bore, depth - wall), (bore, depth - wall), (bore, wall)]
    return [[outer[k - 1], outer[k], inner[k], inner[k - 1]] for k in range(4)]


def stringer_quads(stringers: Stringers) -> Iterator[Floats]:
    side = stringers.side
    for centre in stringers.angles:
        for outline in stringer_outline(stringers):
            offset, height = np.transpose(outline if side > 0 else outline[::-1])
            offset = np.maximum(offset, 0) if centre == 0 else offset
            if np.ptp(offset) > 0:  # else it lies beyond the plane of symmetry
                offset, height = with_midsides(np.column_stack([offset, height])).T
                angle = centre + offset / (stringers.foot_radius + side * height)
                yield np.column_stack([angle, np.full(8, side < 0), side * height])


def with_mirror_images(quads: Floats) -> Floats:
    return np.concatenate([quads, quads[:, [3, 2, 1, 0, 6, 5, 4, 7]] * [-1, 1, 1]])


def number_points(quads: Floats) -> tuple[Floats, Numbers]:
    """The distinct points, and each quadrilateral's indices into them."""
    points = quads.reshape(-1, 3).copy()
    points[points[:, 0] < 1e-9 - math.pi, 0] = math.pi
    # The irrational shift keeps round dimensions off the rounding boundaries.
    keys = np.round(points * 1e7 + math.pi)
    _, first, index = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return points[first], index.reshape(-1, 8)


def cross_sections(structure: Structure, angles: Floats, layers: int) -> list[Floats]:
    """Of the wall, the stringers, and layers from which the rings on each side are cut."""
    groups = [layer_quads(angles, [(depth, 0) for depth in np.linspace(1, 0, layers + 1)])]
    groups.append(stringer_quads(structure.stringers) if structure.stringers else iter(()))
    for side in (1, -1):
        heights = [np.array(ring.plates)[:, 2:] for ring in structure.rings if ring.side == side]
        levels = np.unique(np.round([h for own in heights for h in (*own.flat, own.max() / 2)], 6))
        faces = [(float(side < 0), side * height) for height in levels[::side]]
        groups.append(layer_quads(angles, faces))
    halves = [np.reshape(list(quads), (-1, 8, 3)) for quads in groups]
    return [with_mirror_images(x) if structure.full_circle else x for x in halves]


def build_mesh(structure: Structure, grading: Grading, layered: bool, density: float) -> Mesh:
    # An even count of layers has nodes on the mid-surface, and the exact plastic moment.
    clamped = {structure.base, structure.top, *structure.flanges.values()} <= {"BC1r", MIRROR}
    layers = 2 * max(1, round(density - 0.01)) if layered else 1 if clamped else 2
    groups = cross_sections(structure, circumference_edges(structure, grading, density), layers)
    points, quads = number_points(outlines := np.concatenate(groups))
    group = np.repeat(range(len(groups)), [len(x) for x in groups])
    edges = meridian_edges(structure, grading, density)
    elevations = np.interp(np.arange(2 * edges.size - 1) / 2, np.arange(edges.size), edges)

    lattice = np.arange(elevations.size * len(points)).reshape(-1, len(points))
    below, halfway, above = (lattice[rows][:, quads] for rows in np.s_[:-1:2, 1::2, 2::2])
    corners, midsides = [below[..., :4], above[..., :4]], [below[..., 4:], above[..., 4:]]
    bricks = np.concatenate([*corners, *midsides, halfway[..., :4]], axis=-1)
    z, (angle, depth, standoff) = elevations[1::2, None], outlines[:, :4].mean(axis=1).T
    parts = {
        f"STRAKE{index + 1}": (steel, bricks[(structure.strake_at(z) == index) & (group == 0)])
        for index, steel in enumerate(structure.steels)
    }
    if structure.stringers:
        parts["STRINGERS"] = structure.stringers.steel, bricks[:, group == 1].reshape(-1, 20)
    for index, ring in enumerate(structure.rings, start=1):
        height = ring.side * standoff * (group > 1)
        within = [
            (bottom < z) & (z < top) & (near < height) & (height < far)
            for bottom, top, near, far in structure.plates(ring)
        ]
        parts[f"RING{index}"] = ring.steel, bricks[np.any(within, axis=0)]

    used = np.isin(lattice, np.concatenate([own for _, own in parts.values()]))
    number = np.where(used.ravel(), np.cumsum(used), 0)
    # Simpson's weights, along the inner side of the layer that is just outside the mid-surface.
    on_middle = np.isclose(outlines[:, 0, 1], 0.5)
    arcs, widths = np.zeros(len(points)), np.ptp(outlines[on_middle, :, 0], axis=1)
    np.add.at(arcs, quads[on_middle][:, [0, 7, 3]], np.outer(widths, [1, 4, 1]) / 6)
    return Mesh(
        structure=structure,
        coordinates=place(structure, points, elevations)[used],
        parts={name: (steel, number[own]) for name, (steel, own) in parts.items()},
        wall_centres=np.stack(np.broadcast_arrays(z, angle, depth), -1)[:, group == 0].reshape(
            -1, 3
        ),
        elevations=elevations,
        nodes=number[lattice],
        middle_arcs=arcs,
    )


def place(structure: Structure, points: Floats, elevations: Floats) -> Floats:
    """(elevations, points, 3) positions, with the wall laid off along its normal."""
    (angle, depth, standoff), z = points.T, elevations[:, None]
    radius, slope = (column[:, None] for column in structure.meridian(elevations))
    skew = 0 * radius
    if structure.deviation:
        outward = structure.deviation.spline().ev
        radius, slope = radius + outward(z, angle), slope + outward(z, angle, dx=1)
        skew = outward(z, angle, dy=1) / radius
    outer_face = structure.across_joints(structure.eccentricity + structure.thickness / 2, z)
    offset = outer_face - depth * structure.across_joints(structure.thickness, z)
    offset = offset / np.sqrt(1 + slope**2 + skew**2)
    in_plan = (radius + offset + standoff - 1j * offset * skew) * np.exp(1j * angle)
    return np.stack([in_plan.real, in_plan.imag, z - offset * slope], axis=-1)
