"""An opening in the lattice of bricks.

A rectangle of the lattice is left out, and the nodes near its corners are drawn in to round them.
A band of bricks then lines it, which is the collar if there is one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cylcap.export.deck.structure import Floats, Opening, Structure

# Over sqrt(r t): a brick at the edge, across it and along it. It grows by the third with distance.
_ACROSS, _ALONG, _GROWTH = 0.4, 0.6, 0.3
# The most of a corner's size that one brick may span.
_OF_CORNER = 0.4


@dataclass(frozen=True)
class Cutout:
    """Pairs are of a height above the opening's centre, and an arc from its middle."""

    structure: Structure
    opening: Opening

    @cached_property
    def radius(self) -> float:
        joints, radii = self.structure.elevation, self.structure.radius
        return float(np.interp(self.opening.elevation, joints, radii))

    @cached_property
    def wall(self) -> float:
        strake = self.structure.strake_at(np.array(self.opening.elevation))
        return float(self.structure.thickness[strake])

    @cached_property
    def clear(self) -> Floats:
        return np.array([self.opening.height, self.opening.width]) / 2

    @cached_property
    def corner(self) -> Floats:
        return np.full(2, self.opening.corner_radius) if self.opening.corner_radius else self.clear

    @cached_property
    def room(self) -> float:
        """From the edge to the nearest ring, flange or end."""
        structure, joints = self.structure, self.structure.elevation
        plates = [z for ring in structure.rings for z in structure.plates(ring)[:, :2].flat]
        others = np.array([*joints[[0, -1]], *structure.flanges, *plates]) - self.opening.elevation
        return np.abs(others[others != 0]).min() - self.clear[0]

    @cached_property
    def band(self) -> float:
        """The width of the bricks that line the edge."""
        return self.opening.collar_thickness or min(self.wall, self.room / 2, self.corner.min())

    @cached_property
    def halves(self) -> Floats:
        """Of the rectangle that the lattice leaves out."""
        return self.clear + self.band

    @cached_property
    def reach(self) -> Floats:
        """How far beyond that rectangle the nodes move."""
        wanted = self.corner + np.sqrt(self.radius * self.wall)
        return np.minimum(wanted, [self.room - self.band, self.radius])

    def size(self, distance: Floats, axis: int) -> Floats:
        """Of a brick at these heights (0) or arcs (1)."""
        root, beyond = np.sqrt(self.radius * self.wall), np.abs(distance) - self.halves[axis]
        rounded = _OF_CORNER * (self.corner[axis] + self.band)
        from_corner = np.maximum(-beyond - self.corner[axis] - self.band, 0)
        inside = np.minimum(_ALONG * root, rounded + _GROWTH * from_corner)
        # Rounding the corner stretches the first bricks beyond it.
        first = min(_ACROSS * root, rounded) / (1 + self._pull[axis] / self.reach[axis])
        return np.where(beyond < 0, inside, first + _GROWTH * np.abs(beyond))

    def covers(self, elevation: Floats, angle: Floats) -> np.ndarray:
        height, arc = self._place(elevation, angle)
        return (height < self.halves[0]) & (arc < self.halves[1])

    def disturbs(self, elevation: Floats) -> np.ndarray:
        """Whether each circle of the lattice is broken or bent."""
        return np.abs(elevation - self.opening.elevation) < self.halves[0] + self.reach[0] - 1e-6

    def moved(self, elevation: Floats, angle: Floats, inwards: Floats) -> tuple[Floats, Floats]:
        """Places of the lattice, once its corners are rounded. Those on the rectangle then go
        `inwards` towards the edge."""
        place = self._place(elevation, angle)
        nearest = [np.minimum(x, half) for x, half in zip(place, self.halves, strict=True)]
        fades = (1 - (x - on) / far for x, on, far in zip(place, nearest, self.reach, strict=True))
        share = np.prod([np.maximum(x, 0) for x in fades], 0)
        curve = self._on_curve(nearest, self.band - inwards)
        up, out = (share * (to - on) for to, on in zip(curve, nearest, strict=True))
        side = np.sign(elevation - self.opening.elevation)
        return elevation + side * up, angle + np.sign(angle) * out / self.radius

    def path(self, elevations: Floats, angles: Floats) -> Floats:
        """(places, 2) the elevations and angles of the lattice round the half of the rectangle
        that has positive angles, from the bottom to the top."""
        heights = elevations[np.abs(elevations - self.opening.elevation) < self.halves[0] + 1e-6]
        arcs = angles[angles * self.radius < self.halves[1] + 1e-6]
        bottom = [(heights[0], x) for x in arcs[:-1]] * bool(heights[0] < self.opening.elevation)
        side, top = [(z, arcs[-1]) for z in heights], [(heights[-1], x) for x in arcs[-2::-1]]
        return np.array([*bottom, *side, *top])

    def door_load(self, elevation: Floats, angle: Floats, layers: int) -> Floats:
        """The factor on the pressure of bricks with these four corners in the lattice. Those that
        touch the band carry the door, evenly along the edge."""
        z, turn = self.moved(elevation, angle, 0 * angle)
        arc, (height, away) = turn * self.radius, self._place(elevation, angle)
        touches = (height < self.halves[0] + 1e-6) & (away < self.halves[1] + 1e-6)
        next_z, next_arc, both = (np.roll(x, 1, -1) for x in (z, arc, touches))
        length = np.sum(np.hypot(next_z - z, next_arc - arc) * (touches & both), -1)
        area = np.abs(np.sum(z * next_arc - arc * next_z, -1)) / 2
        span = np.ptp(elevation) * np.ptp(angle) * self.radius * layers
        return 1 + (span - area.sum()) * length / (length.sum() * area)

    def _place(self, elevation: Floats, angle: Floats) -> tuple[Floats, Floats]:
        return np.abs(elevation - self.opening.elevation), np.abs(angle) * self.radius

    @cached_property
    def _pull(self) -> Floats:
        """How far the rectangle's corner moves."""
        return self.halves - np.stack(self._on_curve(self.halves, self.band))

    def _on_curve(self, place: Any, offset: Any) -> tuple[Floats, Floats]:
        """From the rectangle to the curve that lies this far outside the edge. Its corner goes to
        where the curve is at 45°."""
        (height, arc), (up, out), centre = place, self.corner, self.clear - self.corner
        shares = [
            np.maximum(x - start, 0) / (size + self.band)
            for x, start, size in zip((height, arc), centre, self.corner, strict=True)
        ]
        middle = np.arctan2(up, out)
        turn = np.where(
            shares[0] < shares[1], middle * shares[0], np.pi / 2 - (np.pi / 2 - middle) * shares[1]
        )
        cos, sin = np.cos(turn), np.sin(turn)
        scale = offset / np.hypot(up * cos, out * sin)
        return (
            np.minimum(height, centre[0]) + (up + scale * out) * sin,
            np.minimum(arc, centre[1]) + (out + scale * up) * cos,
        )
