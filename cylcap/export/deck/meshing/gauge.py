"""Reading the rotation of an opening's edge, which ends the path as it does in the solver."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cylcap.export.deck.meshing.mesh import Mesh
from cylcap.export.deck.meshing.opening import Cutout
from cylcap.export.deck.structure import Floats, Numbers
from solver_jax.discretisation.model import edge_rotation


class EdgeGauge(NamedTuple):
    nodes: Numbers
    """(places, inner and outer face) along the edge. The last place is across the tube."""
    positions: Floats
    limit: float
    """In radians."""

    def reading(self, displacements: ArrayLike) -> float:
        """The greatest rotation over the limit, from those of the nodes in numerical order."""
        order = np.unique(self.nodes, return_inverse=True)[1].reshape(-1, 2)
        moved = self.positions + np.reshape(displacements, (-1, 3))[order]
        before, after = (x[:, 1] - x[:, 0] for x in (self.positions, moved))
        turns = np.cross(*(x / np.linalg.norm(x, axis=1, keepdims=True) for x in (before, after)))
        # The far side has the tilt and the twist of the section as a whole.
        normal = before[:-1] / np.linalg.norm(before[:-1], axis=1, keepdims=True)
        own = np.linalg.norm(np.cross(turns[:-1] - turns[-1], normal), axis=1)
        return float(np.arcsin(min(own.max(), 1.0)) / self.limit)


def edge_gauge(mesh: Mesh) -> EdgeGauge | None:
    if (opening := mesh.structure.opening) is None:
        return None
    circle = mesh.nodes[2 * np.abs(mesh.elevations[::2] - opening.elevation).argmin()]
    x, y, _ = mesh.coordinates[circle[circle > 0] - 1].T
    opposite = circle[circle > 0][(x < 0) & (np.abs(y) < np.abs(y[x < 0]).min() + 1e-3)]
    faces = opposite[np.argsort(-mesh.coordinates[opposite - 1, 0])[[0, -1]]]
    nodes = np.vstack([np.unique(mesh.edge, axis=0), faces])
    cutout = Cutout(mesh.structure, opening)
    limit = float(edge_rotation(cutout.radius / cutout.wall))
    return EdgeGauge(nodes, mesh.coordinates[nodes - 1], limit)
