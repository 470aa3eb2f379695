"""The edges, the flanges and the planes of symmetry.

Each edge and flange has a reference point on the axis, whose six freedoms are its motion as a
whole. BC1 follows that point rigidly. BC2 follows it in plan, and is free to warp.
BC3 follows it only on average, so that it is free, and takes end loads as beam theory spreads them.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.linalg import qr

from cylcap.export.deck.cards import row, wrapped
from cylcap.export.deck.loads import top_freedom
from cylcap.export.deck.meshing.mesh import Mesh
from cylcap.export.deck.structure import ALL_FREEDOMS, MIRROR, Floats, Numbers

Term = tuple[int, int, float]
"""A node, its freedom and a coefficient."""


def node_set(name: str, nodes: Iterable[int]) -> list[str]:
    return [f"*NSET, NSET={name}", *wrapped(nodes)]


def supports(mesh: Mesh, program: str) -> Iterator[str]:
    structure, first = mesh.structure, len(mesh.coordinates) + 1
    antisymmetric = () if structure.full_circle else (2, 4, 6)
    circles = [
        ("RIM", structure.elevation[-1], structure.top, structure.top_held),
        *((f"FLANGE{k}", *own, ()) for k, own in enumerate(structure.flanges.items(), start=1)),
        ("BASE", structure.elevation[0], structure.base, structure.base_held),
    ]
    held, in_plan = [], []
    for index, (name, elevation, edge, fixed) in enumerate(circles):
        nodes = mesh.circle(elevation)
        nodes = nodes[nodes > 0 if edge in ("BC1r", "BC2r", MIRROR) else mesh.middle_arcs > 0]
        if edge == MIRROR and structure.opening:
            nodes = np.flatnonzero(np.abs(mesh.coordinates[:, 2] - elevation) < 1e-6) + 1
        in_plan += [*nodes] * (edge not in ("BC3", MIRROR))
        yield from node_set(name, nodes)
        if fixed == ALL_FREEDOMS and edge in ("BC1r", "BC1f", MIRROR):
            held.append(row(name, 3 if edge == MIRROR else 1, 3))
            continue
        centre = first + 2 * index
        rotation = centre + (program == "calculix")
        point = [(centre if k <= 3 else rotation, top_freedom(k, program)[1]) for k in range(1, 7)]
        yield from ("*NODE", *(row(node, 0, 0, elevation) for node in range(centre, rotation + 1)))
        held += [row(*point[k - 1], point[k - 1][1]) for k in sorted({*fixed, *antisymmetric})]
        if name == "RIM":
            yield from node_set("CENTRE", [centre]) + node_set("ROTATION", [rotation])
            yield from node_set("CONTROL", range(centre, rotation + 1))
        if name == "BASE":
            yield from node_set("BASEROTATION", [rotation])
        if not edge.startswith("BC1"):
            yield "*EQUATION"
            for terms, motion in _equations(mesh, elevation, edge, nodes):
                terms += [(*freedom, -share) for freedom, share in zip(point, motion, strict=True)]
                terms = [term for term in terms if abs(term[2]) > 1e-9]
                yield from (row(len(terms)), *wrapped((x for term in terms for x in term), 12))
        elif program == "calculix":
            yield f"*RIGID BODY, NSET={name}, REF NODE={centre}, ROT NODE={rotation}"
        else:
            yield f"*RIGID BODY, PIN NSET={name}, REF NODE={centre}"
    if antisymmetric:
        on_plane = np.flatnonzero(np.abs(mesh.coordinates[:, 1]) < 1e-5) + 1
        yield from node_set("BENDPLANE", np.setdiff1d(on_plane, in_plan))
        held.append("BENDPLANE, 2, 2")
    yield from ("*BOUNDARY", *held)


def _equations(
    mesh: Mesh, elevation: float, edge: str, nodes: Numbers
) -> Iterator[tuple[list[Term], Floats]]:
    """Sums of terms, and the multiples of the reference point's freedoms that they equal.

    They are linear, so the edge must not turn far as a whole. The first term is eliminated.
    """

    def rigid(node: int) -> Floats:
        arm = mesh.coordinates[node - 1] - (0, 0, elevation)
        return np.hstack([np.eye(3), np.cross(np.eye(3), arm).T])

    on_middle = mesh.middle_arcs > 0
    middle, free = mesh.circle(elevation)[on_middle], (0, 1, 2) if edge == "BC3" else (2,)
    for node in nodes if edge != "BC3" else ():
        yield from (([(node, axis + 1, 1.0)], rigid(node)[axis]) for axis in (0, 1))
        if node not in middle:
            apart = mesh.coordinates[middle - 1] - mesh.coordinates[node - 1]
            beside = middle[np.linalg.norm(apart, axis=1).argmin()]
            yield [(node, 3, 1.0), (beside, 3, -1.0)], (rigid(node) - rigid(beside))[2]
    moved = range(6) if edge == "BC3" else (2, 3, 4)
    modes = [mode for mode in moved if mesh.structure.full_circle or mode % 2 == 0]
    motions = np.concatenate([rigid(node)[list(free)] for node in middle])
    means = motions[:, modes].T * np.repeat(mesh.middle_arcs[on_middle], len(free))
    # Each mean is solved for a freedom of its own, which then appears in no other.
    eliminated = qr(means, mode="r", pivoting=True)[1][: len(modes)]
    freedoms = [(node, axis + 1) for node in middle for axis in free]
    for own, mean in zip(eliminated, np.linalg.solve(means[:, eliminated], means), strict=True):
        order = [own, *np.setdiff1d(range(len(mean)), eliminated)]
        yield [(*freedoms[k], mean[k]) for k in order], mean @ motions
