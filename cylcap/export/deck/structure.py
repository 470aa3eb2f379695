"""A shell of revolution, in mm and MPa.

z is the elevation, and angles are measured from x, which points to the compressed meridian.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RectBivariateSpline

from surrogate.errors import InputError

Floats = NDArray[np.float64]
Numbers = NDArray[np.intp]

EDGES = ("BC1r", "BC1f", "BC2r", "BC2f", "BC3")
MIRROR = "mirror"
"""A base that is the midspan of a shell twice as long."""
ALL_FREEDOMS = (1, 2, 3, 4, 5, 6)
WELD_HALF_WAVE = 2.444
"""Linear bending half-wavelength over sqrt(r t), which shapes the weld depression."""
# Radians. The wall turns through a greater kink within an element of its own.
_SLIGHT_KINK = 0.002


class Steel(NamedTuple):
    modulus: float
    nu: float
    yield_stress: float
    hardening: float
    """Post-yield modulus over the elastic one."""
    reserve: float = 0.0
    """The stress that cold-formed steel gains before its plateau, at `reserve_hardening`."""
    reserve_hardening: float = 0.04


class Weld(NamedTuple):
    """Rotter and Teng's type A depression, in a wall whose sqrt(r t) is `boundary_layer`."""

    elevation: float
    depth: float
    boundary_layer: float


class Stringers(NamedTuple):
    angles: Floats
    """Of those from 0 to π, which the other half mirrors."""
    foot_radius: float
    depth: float
    width: float
    wall: float
    """Of a hollow section, or the web of a tee; 0 for a flat bar."""
    side: float
    """+1 outside, -1 inside."""
    steel: Steel
    flange: float = 0.0
    """Its thickness, in a tee. An angle is modelled as the tee of the same plates."""

    @property
    def foot(self) -> float:
        return self.wall if self.flange else self.width


class Ring(NamedTuple):
    elevation: float
    plates: tuple[tuple[float, float, float, float], ...]
    """Each one's bottom and top from `elevation`, then its near and far side from the wall."""
    side: float
    steel: Steel


class Opening(NamedTuple):
    """As the solver's. One at the elevation of a `MIRROR` is cut in half by it."""

    elevation: float
    width: float
    height: float
    corner_radius: float = 0.0
    collar_depth: float = 0.0
    collar_thickness: float = 0.0


class Deviation(NamedTuple):
    """The wall's outward deviation, at four or more elevations by angles."""

    elevation: Floats
    angle: Floats
    outward: Floats

    @property
    def mirrored(self) -> bool:
        """Whether the grid covers only 0 to π."""
        return bool(min(self.angle) > -1e-6 and max(self.angle) < math.pi + 1e-6)

    def spline(self) -> RectBivariateSpline:
        angle, outward = self.angle, self.outward
        if self.mirrored:
            angle, outward = np.r_[angle, -angle], np.tile(outward, 2)
        turns = np.concatenate([angle + 2 * math.pi * turn for turn in range(-2, 2)])
        kept = np.unique(turns.round(5), return_index=True)[1]
        return RectBivariateSpline(self.elevation, turns[kept], np.tile(outward, 4)[:, kept])


@dataclass(frozen=True)
class Structure:
    """`elevation` and `radius` are of each joint from the base up, the two edges included."""

    elevation: Floats
    radius: Floats
    thickness: Floats
    steels: tuple[Steel, ...]
    """Of each strake, as `thickness` is."""
    eccentricity: Floats | float = 0.0
    """Of each strake's mid-surface, outwards from `radius`."""
    taper: float | None = None
    """Half the length over which the wall changes at a joint. By default, half its thickness."""
    welds: tuple[Weld, ...] = ()
    deviation: Deviation | None = None
    stringers: Stringers | None = None
    rings: tuple[Ring, ...] = ()
    flanges: dict[float, str] = field(default_factory=dict)
    """How each rigid ring holds the wall, by its elevation. They are free to move."""
    base: str = "BC1r"
    top: str = "BC1r"
    top_held: tuple[int, ...] = ()
    """Freedoms, 1 to 6, in which the top cannot move as a whole."""
    base_held: tuple[int, ...] = ALL_FREEDOMS
    full_circle: bool = False
    """If not, y = 0 is a mirror."""
    opening: Opening | None = None

    def __post_init__(self) -> None:
        if self.top not in EDGES or self.base not in (*EDGES, MIRROR):
            raise InputError("edges", f"must each be one of {', '.join(EDGES)}")
        if not all(self.elevation[0] <= x.elevation <= self.elevation[-1] for x in self.rings):
            raise InputError("rings", "must each lie between the base and the top")
        if self.deviation and not (self.deviation.mirrored or self.full_circle):
            raise InputError("deviation", "goes all round the wall, so it needs full_circle")

    def strake_at(self, elevation: Floats) -> Numbers:
        return np.searchsorted(self.elevation[1:-1], elevation)

    @property
    def tapers(self) -> Floats:
        """For each joint, half the length over which the wall changes or turns; else 0."""
        height, wall = np.diff(self.elevation), self.thickness
        kink = np.abs(np.diff(np.diff(self.radius) / height))
        usual = np.minimum((wall[1:] + wall[:-1]) / 2, np.minimum(height[1:], height[:-1]) / 4)
        return np.pad(((np.diff(wall) != 0) | (kink > _SLIGHT_KINK)) * (self.taper or usual), 1)

    def across_joints(self, by_strake: Floats, elevation: Floats) -> Floats:
        """Each strake's own value, and linear across the tapers."""
        reach = np.maximum(self.tapers, 1e-6)
        ends = np.column_stack([(self.elevation + reach)[:-1], (self.elevation - reach)[1:]])
        return np.interp(elevation, ends.ravel(), np.repeat(by_strake, 2))

    def meridian(self, elevation: Floats) -> tuple[Floats, Floats]:
        """The radius and its slope. Welds that overlap add up, and are scaled as in the solver,
        so that the depth at each stays about as given."""
        radius = np.interp(elevation, self.elevation, self.radius)
        slope = self.across_joints(np.diff(self.radius) / np.diff(self.elevation), elevation)
        welds, depth, boundary_layer = np.reshape(self.welds, (-1, 3)).T
        wavenumber = math.pi / (WELD_HALF_WAVE * boundary_layer)

        def shapes(elevation: Floats) -> tuple[Floats, Floats]:
            distance = elevation[:, None] - welds
            phase = wavenumber * np.abs(distance)
            cos, sin = np.exp(-phase) * np.cos(phase), np.exp(-phase) * np.sin(phase)
            return cos + sin, -2 * wavenumber * sin * np.sign(distance)

        depth = depth / shapes(welds)[0].sum(1)
        inward, turned = shapes(elevation)
        return radius - inward @ depth, slope - turned @ depth

    def plates(self, ring: Ring) -> Floats:
        """With their elevations. A ring that would overhang an edge is moved flush with it."""
        plates = np.add(ring.plates, [ring.elevation, ring.elevation, 0, 0], dtype=float)
        below = (self.base != MIRROR) * max(self.elevation[0] - plates[:, 0].min(), 0)
        plates[:, :2] += below - max(plates[:, 1].max() - self.elevation[-1], 0)
        return plates
