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
from scipy.spatial import KDTree

from cylcap.export.deck.meshing.opening import Cutout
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
    whole: Numbers
    """The rows of `nodes` that are at the bricks' corners, and that no opening breaks or bends."""
    pressed: Floats | float = 1.0
    """The factor on the pressure of each brick of the wall."""
    edge: Numbers = np.zeros((0, 2), int)
    """Pairs of nodes along an opening's edge, on the inner and on the outer face."""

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
    fixed, sizes = (
        [*joints - tapers, *joints + tapers, *structure.flanges, *plates],
        [grading.length],
    )
    if opening := structure.opening:
        cutout = Cutout(structure, opening)
        fixed += [opening.elevation + sign * cutout.halves[0] for sign in (-1, 1)]
        sizes.append(lambda elevation: cutout.size(elevation - opening.elevation, 0))
    edges = graded(
        np.clip(fixed, *joints[[0, -1]]), lambda z: np.min([size(z) for size in sizes], 0) / density
    )
    if len(edges) > MOST_ELEMENTS:
        raise InputError("mesh_density", f"needs over {MOST_ELEMENTS} elements along it; lower it")
    return edges


def circumference_edges(structure: Structure, grading: Grading, density: float) -> Floats:
    """From 0 to π, with an edge at each stringer's toe and at the side of an opening."""
    centres, toe = np.zeros(0), 0.0
    if stringers := structure.stringers:
        centres, toe = stringers.angles, stringers.foot / 2 / stringers.foot_radius
    fine = math.pi if grading.all_round else max(0.5, centres.max(initial=0) + 0.35)
    finest = (np.diff(centres) / 3).min(initial=grading.angle)

    cutout = structure.opening and Cutout(structure, structure.opening)
    sides = [cutout.halves[1] / cutout.radius] if cutout else []

    def size(angle: Floats) -> Floats:
        found = np.minimum(finest + 0.25 * np.maximum(angle - fine, 0), LARGEST_ANGLE)
        if cutout:
            found = np.minimum(found, cutout.size(angle * cutout.radius, 1) / cutout.radius)
        return found / density

    edges = graded(np.clip([0, math.pi, *centres - toe, *centres + toe, *sides], 0, math.pi), size)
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
    if not wall or stringers.flange:
        web, clear = stringers.foot / 2, depth - stringers.flange
        plates = [(-web, web, *levels) for levels in pairwise(np.linspace(0, clear, 3))]
        if stringers.flange:
            plates += [(*sides, clear, depth) for sides in pairwise((-toe, -web, web, toe))]
        return [[(a, low), (a, high), (b, high), (b, low)] for a, b, low, high in plates]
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


def swept(lattice: Numbers, quads: Numbers) -> Numbers:
    """(steps, quadrilaterals, 20) bricks, from the nodes of each place and of each point."""
    below, halfway, above = (lattice[rows][:, quads] for rows in np.s_[:-1:2, 1::2, 2::2])
    corners, midsides = [below[..., :4], above[..., :4]], [below[..., 4:], above[..., 4:]]
    return np.concatenate([*corners, *midsides, halfway[..., :4]], axis=-1)


def with_middles(edges: Floats) -> Floats:
    return np.interp(np.arange(2 * edges.size - 1) / 2, np.arange(edges.size), edges)


def build_mesh(structure: Structure, grading: Grading, layered: bool, density: float) -> Mesh:
    # An even count of layers has nodes on the mid-surface, and the exact plastic moment.
    clamped = {structure.base, structure.top, *structure.flanges.values()} <= {"BC1r", MIRROR}
    layers = 2 * max(1, round(density - 0.01)) if layered else 1 if clamped else 2
    angles = circumference_edges(structure, grading, density)
    groups = cross_sections(structure, angles, layers)
    points, quads = number_points(outlines := np.concatenate(groups))
    group = np.repeat(range(len(groups)), [len(x) for x in groups])
    elevations = with_middles(meridian_edges(structure, grading, density))

    lattice = np.arange(elevations.size * len(points)).reshape(-1, len(points))
    places = np.column_stack(
        [elevations.repeat(len(points)), np.tile(points, (elevations.size, 1))]
    )
    bricks = swept(lattice, quads)
    z, (angle, depth, standoff) = elevations[1::2, None], outlines[:, :4].mean(axis=1).T
    cutout = structure.opening and Cutout(structure, structure.opening)
    wall = (group == 0) & ~(cutout.covers(z, angle) if cutout else np.zeros(z.shape, bool))
    parts = {
        f"STRAKE{index + 1}": (steel, bricks[(structure.strake_at(z) == index) & wall])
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
    whole, pressed, edge = np.arange(0, elevations.size, 2), np.ones(()), np.zeros((0, 2), int)
    if cutout:
        whole = whole[~cutout.disturbs(elevations[whole])]
        spans = (z + np.diff(elevations[::2])[:, None] / 2 * [-1, -1, 1, 1])[:, None]
        heights, turns = np.broadcast_arrays(spans, outlines[:, [0, 3, 3, 0], 0])
        pressed = cutout.door_load(heights[wall], turns[wall], layers)
        path = cutout.path(elevations, with_middles(angles))
        places, lining, edge = lined(cutout, places, path, layers)
        strakes = structure.strake_at(places[lining, 0].mean(1))
        for index in np.unique(strakes):
            parts[f"EDGE{index + 1}"] = structure.steels[index], lining[strakes == index]

    used = np.isin(np.arange(len(places)), np.concatenate([own for _, own in parts.values()]))
    number = np.where(used, np.cumsum(used), 0)
    # Simpson's weights, along the inner side of the layer that is just outside the mid-surface.
    on_middle = np.isclose(outlines[:, 0, 1], 0.5)
    arcs, widths = np.zeros(len(points)), np.ptp(outlines[on_middle, :, 0], axis=1)
    np.add.at(arcs, quads[on_middle][:, [0, 7, 3]], np.outer(widths, [1, 4, 1]) / 6)
    return Mesh(
        structure=structure,
        coordinates=place(structure, places[used]),
        parts={name: (steel, number[own]) for name, (steel, own) in parts.items()},
        wall_centres=np.stack(np.broadcast_arrays(z, angle, depth), -1)[wall],
        elevations=elevations,
        nodes=number[lattice],
        middle_arcs=arcs,
        whole=whole,
        pressed=pressed,
        edge=number[edge],
    )


def lined(
    cutout: Cutout, places: Floats, path: Floats, layers: int
) -> tuple[Floats, Numbers, Numbers]:
    """The lattice's places round an opening and then those of the band that lines it, the band's
    bricks, and the `Mesh.edge`."""
    structure, depth = cutout.structure, cutout.opening.collar_depth
    steps = np.linspace(0, 1, 3)[1:] if depth else ()
    faces = [(x, 0.0) for x in np.linspace(1, 0, layers + 1)]
    faces = [*((1.0, -x) for x in steps[::-1]), *faces, *((0.0, x) for x in steps)]
    points, quads = number_points(np.array([*layer_quads(np.array([0.0, 1.0]), faces)]))
    if structure.full_circle:
        path = np.concatenate([path, path[-2::-1] * [1, -1]])
    own = np.column_stack([path.repeat(len(points), 0), np.tile(points[:, 1:], (len(path), 1))])
    inwards = np.r_[np.zeros(len(places)), np.tile(1 - points[:, 0], len(path)) * cutout.band]
    places = np.concatenate([places, own])
    # A node of the band is the first that has its place: that of the lattice, if there is one.
    tree = KDTree(keys := np.column_stack([places, inwards]))
    nodes = np.array([min(x) for x in tree.query_ball_point(keys[-len(own) :], 1e-7)])
    nodes = nodes.reshape(len(path), -1)
    places[:, :2] = np.transpose(cutout.moved(places[:, 0], places[:, 1], inwards))
    walls = structure.across_joints(structure.thickness, places[-len(own) :, 0])
    places[-len(own) :, 3] *= (depth - walls) / 2
    faces_at_edge = [np.abs(points - (0, x, 0)).sum(1).argmin() for x in (1, 0)]
    return places, swept(nodes, quads).reshape(-1, 20), nodes[:, faces_at_edge]


def place(structure: Structure, places: Floats) -> Floats:
    """Positions from (elevation, angle, depth, standoff), with the wall along its normal."""
    z, angle, depth, standoff = places.T
    radius, slope = structure.meridian(z)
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
