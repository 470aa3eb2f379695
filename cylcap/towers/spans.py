"""The lengths of wall that buckle as one: between rigid flanges, and in hoop stress between rings.

Arrays have an entry for each strake. Lengths are in mm, and pressures in MPa.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.elementwise import bisect
from cylcap.codes.en_resistances import C_THETA, SMEARED_RINGS, hoop_2007
from cylcap.codes.pressure.stepped_wall import equivalent_lengths
from cylcap.codes.rings import Rings
from cylcap.codes.wall import Wall
from cylcap.towers.strakes import Strakes

# A wall that is free at one end, and can warp at the other, is as weak as one this much longer.
_ENDLESS = 1e3


class Segments(NamedTuple):
    """For each strake, the length of tower between the rigid flanges below and above it."""

    length: np.ndarray
    mean_outer_diameter: np.ndarray
    """Of the segment's two ends, if it is a cone; otherwise 0."""
    number: np.ndarray
    """From 0 at the base."""

    @classmethod
    def between(cls, flanges: np.ndarray, strakes: Strakes) -> "Segments":
        """The strakes must have a joint at each flange. One that has a section is not rigid."""
        rigid = strakes.top[:-1][(strakes.topped_by(flanges) & (strakes.ring == ""))[:-1]]
        segment = np.searchsorted(rigid, (strakes.bottom + strakes.top) / 2)
        first = np.searchsorted(segment, segment)
        last = np.searchsorted(segment, segment, side="right") - 1
        tapered = strakes.outer_diameter_bottom != strakes.outer_diameter_top
        mean = (strakes.outer_diameter_bottom[first] + strakes.outer_diameter_top[last]) / 2
        conical = np.isin(segment, segment[tapered])
        length = strakes.top[last] - strakes.bottom[first]
        return cls(length, np.where(conical, mean, 0.0), segment)

    def joined(self, strakes: Strakes) -> "Segments":
        """As if there were no flanges."""
        whole = self.length[np.unique(self.number, return_index=True)[1]].sum()
        return self.between(np.empty(0), strakes)._replace(length=np.full(len(strakes), whole))


class Bays(NamedTuple):
    """What the rings of a tower do for each strake."""

    hoop_length: np.ndarray
    """Of the uniform BC2-BC2 cylinder of its own wall that buckles at the same pressure."""
    first: np.ndarray
    """The lowest strake that buckles with it, and `last` the highest."""
    last: np.ndarray
    length: np.ndarray
    """Between the rings that count."""
    counts: np.ndarray
    """Whether its top has one of those."""
    too_soft: np.ndarray
    """Whether its top has a ring that buckles with the wall, or that does not count."""


@dataclass(frozen=True)
class Segment:
    """The strakes between two rigid flanges. Their rings count by the rule of a member's check."""

    strakes: Strakes
    length: float
    """More than the strakes' if a part lies below the mudline."""
    rings: dict[int, Rings]
    """By the strake that each stands on."""
    free_top: bool = False
    """Whether nothing but a ring holds the top."""
    anchored: bool = False
    """Whether the base holds the wall along the meridian."""

    @property
    def top_is_held(self) -> bool:
        """A ring must outlast the wall below it."""
        return not self.free_top or self._top_limit >= self._pressure(self._bare).min()

    def bays(self, with_rings: bool) -> Bays:
        """A small ring between large ones would set the stiffness of all, so it may be left out."""
        inner = {i: ring for i, ring in self.rings.items() if with_rings and i < self._top}
        sizes = sorted({ring.inertia for ring in inner.values()})
        choices = ([i for i, ring in inner.items() if ring.inertia >= size] for size in sizes)
        found = max(
            map(self._bays, [[], *choices]), key=lambda x: self._pressure(x.hoop_length).min()
        )
        idle = np.isin(np.arange(len(self.strakes)), [*inner]) & ~found.counts
        return found._replace(too_soft=found.too_soft | idle)

    def _bays(self, at: list[int]) -> Bays:
        index = np.arange(len(self.strakes))
        bay, counts = np.searchsorted(at, index), np.isin(index, at)
        first, last = np.searchsorted(bay, bay), np.searchsorted(bay, bay, side="right") - 1
        length = np.bincount(bay, self._heights)[bay] + self._buried * (bay == 0)
        if not at:
            return Bays(self._bare, first, last, length, counts, counts)
        own = np.concatenate([self._equivalent(bay == each) for each in range(len(at) + 1)])
        limits = (self._with_ring(self.rings[i], length.max(), self.length) for i in at)
        limit = min(*limits, self._top_limit if self.free_top else np.inf)
        bare, held = np.maximum(self._bare, own), self._pressure(own) <= limit
        weakened = np.fmin(bisect(lambda x: limit - self._pressure(x), own, bare), bare)
        # A ring is stiff enough if the weakest bay buckles before it does.
        soft = counts & (self._pressure(own).min() > limit)
        spread = np.where(held, first, 0), np.where(held, last, self._top)
        return Bays(np.where(held, own, weakened), *spread, length, counts, soft)

    @property
    def _top(self) -> int:
        return len(self.strakes) - 1

    @cached_property
    def _heights(self) -> np.ndarray:
        return self.strakes.top - self.strakes.bottom

    @cached_property
    def _buried(self) -> float:
        return max(self.length - self._heights.sum(), 0.0)

    @cached_property
    def _bare(self) -> np.ndarray:
        return self._equivalent(np.full(len(self.strakes), True))

    @cached_property
    def _wall(self) -> Wall:
        """A cone has its greatest radius throughout."""
        strakes = self.strakes
        widest = np.maximum(strakes.outer_diameter_bottom, strakes.outer_diameter_top)
        radius = ((widest - strakes.thickness) / (2 * strakes.cos_taper)).max()
        steel = strakes.yield_stress, strakes.E, strakes.nu
        return Wall(radius, strakes.thickness, self.length, 0.0, *steel)

    @cached_property
    def _top_limit(self) -> float:
        """The pressure at which the top's ring buckles with the wall, of which it bears half."""
        if self._top not in self.rings:
            return 0.0
        length = self.length * (1 / C_THETA["BC1-BC3"] if self.anchored else _ENDLESS)
        return self._with_ring(self.rings[self._top], self.length / 2, length)

    def _equivalent(self, within: np.ndarray) -> np.ndarray:
        """A part below the mudline is given the thinnest wall."""
        slant = (self._heights / self.strakes.cos_taper)[within]
        walls = self.strakes.thickness[within]
        return _stepped((self._buried * within[0], *slant), (walls.min(), *walls))[1:]

    def _pressure(self, hoop_length: Any) -> np.ndarray:
        wall = replace(self._wall, hoop_length=hoop_length)
        return hoop_2007(wall)["sigma_theta_cr"] * wall.thickness / wall.radius

    def _with_ring(self, ring: Rings, spacing: float, length: float) -> float:
        """The pressure at which rings like this one buckle with the thinnest wall, or trip."""
        thinnest = int(np.argmin(self.strakes.thickness))
        wall = self._wall.with_each(lambda x: x[thinnest] if np.ndim(x) else x)
        wall = replace(wall, length=length, rings=ring._replace(number=length / spacing - 1))
        stress = min(SMEARED_RINGS * hoop_2007(wall)["sigma_general"], ring.tripping_stress)
        return float(stress * wall.thickness / wall.radius)


@lru_cache(maxsize=1024)
def _stepped(heights: tuple[float, ...], walls: tuple[float, ...]) -> np.ndarray:
    """The search for the lightest walls asks for most of these many times."""
    return equivalent_lengths(heights, walls)


def segments_of(strakes: Strakes, segments: Segments, rings: dict[int, Rings]) -> list[Segment]:
    """From the base up."""
    found = []
    for number in np.unique(segments.number):
        own = np.flatnonzero(segments.number == number)
        on_them = {place: rings[i] for place, i in enumerate(own.tolist()) if i in rings}
        found.append(Segment(strakes.take(own), segments.length[own[0]], on_them))
    return found


def bays_of(segments: list[Segment], with_rings: bool) -> Bays:
    """Of the whole tower."""
    parts, below = [], 0
    for own in (segment.bays(with_rings) for segment in segments):
        parts.append(own._replace(first=own.first + below, last=own.last + below))
        below += len(own.first)
    return Bays(*map(np.concatenate, zip(*parts, strict=True)))


def equal_rings(rings: dict[int, Rings], segments: Segments, bays: Bays) -> Rings:
    """For each strake, rings at its own bay's spacing, like the weaker of that bay's two."""
    counted, found = np.flatnonzero(bays.counts), []
    for strake, place in enumerate(np.searchsorted(counted, np.arange(len(bays.counts)))):
        beside = counted[max(place - 1, 0) : place + 1]
        own = [rings[i] for i in beside if segments.number[i] == segments.number[strake]]
        number = segments.length[strake] / bays.length[strake] - 1 if own else 0.0
        own = own or [*rings.values()]
        least = {n: min(getattr(ring, n) for ring in own) for n in ("area", "tripping_stress")}
        found.append(min(own, key=lambda ring: ring.inertia)._replace(number=number, **least))
    return Rings(*np.array(found).T)
