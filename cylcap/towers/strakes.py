"""A tower's strakes, from the base up, and the sections along them that are checked."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

import numpy as np

from surrogate.cylinder.cylinder import STEEL_DENSITY, Cylinder
from surrogate.cylinder.defaults import DEFAULT_QUALITY
from surrogate.cylinder.fields import FIELDS, Field
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError

PRESSURES = ("external_pressure", "internal_pressure", "wind_pressure")
RING_FIELDS = ("ring", "ring_side")
LEAST_WALL = Field(
    "the least plate that a strake may have",
    "length",
    "non-negative",
    default=0.0,
    aliases=("least wall", "least thickness"),
    label="Least wall",
)
MAX_STRAKES = 500
# Elevations closer than this, in mm, are one joint: a step is often drawn as stations 1 mm apart.
JOINT_TOLERANCE = 10.0
_INTERVALS_IN_HEIGHT = 100
# Ours. At D/t = 300, this kink adds a hoop stress of about a quarter of the meridional stress.
_SHARP_KINK = 2.0
_NAME_UNITS = "check the unit of each column, and name it in the header, as in 'OD [m]'"


class Sections(NamedTuple):
    """Cuts through the tower, from the base up. A joint has two: one in each of its strakes."""

    strake: np.ndarray
    elevation: np.ndarray
    outer_diameter: np.ndarray


@dataclass(frozen=True)
class Strakes:
    """An array for each property, with an entry for each strake, in mm and MPa.

    A property with a "column" is given by that column, or else a flag, or else its default.
    """

    name: np.ndarray
    bottom: np.ndarray
    top: np.ndarray
    outer_diameter_bottom: np.ndarray
    outer_diameter_top: np.ndarray
    thickness: np.ndarray
    """The wall that carries the loads, which is the plate less its corrosion allowance."""
    fy: np.ndarray = field(metadata={"column": FIELDS["fy"]})
    """Stresses or grades. As a file is read, each column holds None where it gives nothing."""
    E: np.ndarray = field(metadata={"column": FIELDS["E"]})
    nu: np.ndarray = field(metadata={"column": FIELDS["nu"]})
    quality: np.ndarray = field(
        metadata={"column": FIELDS["quality"]._replace(default=DEFAULT_QUALITY)}
    )
    corrosion: np.ndarray = field(metadata={"column": FIELDS["corrosion"]})
    min_thickness: np.ndarray = field(metadata={"column": LEAST_WALL})
    ring: np.ndarray = field(metadata={"column": FIELDS["ring"]._replace(default="")})
    """The section of a ring on the strake's top, as text; empty where there is none."""
    ring_side: np.ndarray = field(metadata={"column": FIELDS["ring_side"]})
    pressures: np.ndarray = field(default_factory=lambda: np.zeros(()))
    """(strakes, PRESSURES, bottom and top), which act in every load case."""
    density: float = STEEL_DENSITY
    """In kg/m³."""

    def __post_init__(self) -> None:
        shape = len(self), len(PRESSURES), 2
        object.__setattr__(self, "pressures", np.broadcast_to(self.pressures, shape))

    def __len__(self) -> int:
        return len(self.name)

    @property
    def cos_taper(self) -> np.ndarray:
        return np.cos(self._half_angle)

    @property
    def plate(self) -> np.ndarray:
        """The wall as it is built, which gives its weight and its grade's yield stress."""
        return (self.thickness + self.corrosion).round(9)

    @property
    def yield_stress(self) -> np.ndarray:
        plate = self.plate
        return np.asarray(Cylinder(radius=9 * plate, thickness=plate, length=plate, fy=self.fy).fy)

    @property
    def tan_taper(self) -> np.ndarray:
        """Positive where the tower narrows upwards."""
        return np.tan(self._half_angle)

    @property
    def masses(self) -> np.ndarray:
        """Of each strake with its ring, in kg."""
        masses, ringed = self.plate_masses, self.ring != ""
        if ringed.any():
            section, outside = Section.of(self.ring[ringed]), self.ring_side[ringed] == "outside"
            lever = np.where(outside, section.centroid, -self.plate[ringed] - section.centroid)
            diameter = self.outer_diameter_top[ringed] + 2 * lever
            masses[ringed] += 1e-9 * self.density * np.pi * diameter * section.area
        return masses

    @property
    def loaded_density(self) -> np.ndarray:
        """In kg/m³ of plate, with each ring's mass spread over its strake."""
        return self.density * (self.masses / self.plate_masses)

    @property
    def plate_masses(self) -> np.ndarray:
        diameter = (self.outer_diameter_bottom + self.outer_diameter_top) / 2 - self.plate
        slant = (self.top - self.bottom) / self.cos_taper
        return 1e-9 * self.density * np.pi * diameter * self.plate * slant

    @property
    def _half_angle(self) -> np.ndarray:
        narrowing = (self.outer_diameter_bottom - self.outer_diameter_top) / 2
        return np.arctan2(narrowing, self.top - self.bottom)

    def take(self, which: np.ndarray) -> "Strakes":
        arrays = (each.name for each in fields(self) if each.name != "density")
        return replace(self, **{name: getattr(self, name)[which] for name in arrays})

    def outer_diameter(self, strake: np.ndarray, elevation: np.ndarray) -> np.ndarray:
        """Of these strakes, each at its own elevation."""
        share = (elevation - self.bottom[strake]) / (self.top - self.bottom)[strake]
        bottom, top = self.outer_diameter_bottom[strake], self.outer_diameter_top[strake]
        return bottom + share * (top - bottom)

    def pressures_at(self, strake: np.ndarray, elevation: np.ndarray) -> np.ndarray:
        """Likewise, with a column for each of PRESSURES."""
        share = (elevation - self.bottom[strake]) / (self.top - self.bottom)[strake]
        bottom, top = self.pressures[strake].transpose(2, 0, 1)
        return bottom + share[:, None] * (top - bottom)

    def topped_by(self, elevations: np.ndarray) -> np.ndarray:
        """Whether each strake's top is at one of these."""
        return (np.abs(self.top[:, None] - elevations) <= JOINT_TOLERANCE).any(axis=1)

    def split(self, elevations: np.ndarray) -> "Strakes":
        """With a joint at each of these elevations. The parts of a strake keep its name."""
        joints = np.r_[self.bottom, self.top[-1]]
        for elevation in elevations:
            if np.abs(joints - elevation).min() > JOINT_TOLERANCE:
                joints = np.sort(np.r_[joints, elevation])
        bottom, top = joints[:-1], joints[1:]
        parent = np.searchsorted(self.top, (bottom + top) / 2)
        return replace(
            self.take(parent),
            bottom=bottom,
            top=top,
            outer_diameter_bottom=self.outer_diameter(parent, bottom),
            outer_diameter_top=self.outer_diameter(parent, top),
            pressures=np.stack([self.pressures_at(parent, end) for end in (bottom, top)], axis=-1),
            ring=np.where(top == self.top[parent], self.ring[parent], ""),
        )

    def sections(self, also: np.ndarray) -> Sections:
        """Both ends of each strake, the elevations in `also`, and enough between to integrate on.

        The worst section of a long cone may lie between its ends.
        """
        spacing = (self.top[-1] - self.bottom[0]) / _INTERVALS_IN_HEIGHT
        cuts = [
            np.union1d(
                np.linspace(bottom, top, 1 + int(np.ceil((top - bottom) / spacing))),
                also[(also > bottom) & (also < top)],
            )
            for bottom, top in zip(self.bottom, self.top, strict=True)
        ]
        strake = np.repeat(np.arange(len(self)), [len(own) for own in cuts])
        elevation = np.concatenate(cuts)
        return Sections(strake, elevation, self.outer_diameter(strake, elevation))

    @property
    def apart(self) -> np.ndarray:
        """For each inner joint, whether the diameter jumps so that the two walls do not meet."""
        radius_below = (self.outer_diameter_top - self.thickness)[:-1] / 2
        radius_above = (self.outer_diameter_bottom - self.thickness)[1:] / 2
        return np.abs(radius_below - radius_above) > (self.thickness[:-1] + self.thickness[1:]) / 2

    def joint_warnings(self) -> Iterator[str]:
        """Joints that disturb the membrane stresses, which are all that the checks see."""
        for joints, text in (
            (
                self.apart,
                "the diameter jumps so that the walls do not meet; what joins them is not checked",
            ),
            (
                np.degrees(np.abs(np.diff(self._half_angle))) > _SHARP_KINK,
                f"the wall kinks by over {_SHARP_KINK:g}°, which adds hoop and bending stresses "
                "that are not checked",
            ),
        ):
            if joints.any():
                yield f"above {listed('strake', self.name[:-1][joints])}, {text}"


STRAKE_FIELDS: dict[str, Field] = {
    f.name: f.metadata["column"] for f in fields(Strakes) if f.metadata
}


def listed(noun: str, names: np.ndarray) -> str:
    """Such as "strakes 3, 4, 5, 6, 7, 8 and 2 more"."""
    distinct = list(dict.fromkeys(map(str, names)))
    more = f" and {len(distinct) - 6} more" if len(distinct) > 6 else ""
    return f"{noun}{'s' * (len(distinct) > 1)} {', '.join(distinct[:6])}{more}"


def between_stations(elevation: np.ndarray, wall: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each strake's lower station, bottom and top.

    Two close stations are a step, unless their wall is thinner than on both sides of the step.
    """
    steps, thinner = np.diff(elevation), np.fmin(wall[:-1], wall[1:])
    long = steps > min(JOINT_TOLERANCE, 1e-3 * (elevation[-1] - elevation[0]))
    beside, place = np.r_[np.inf, thinner[long], np.inf], np.cumsum(long)
    band = (steps > 0) & (thinner < np.minimum(beside[place], beside[place + 1])) & long.any()
    lower = np.flatnonzero(long | band)
    if not len(lower):
        raise InputError("elevation", "a tower needs two stations at different elevations")
    top = np.r_[elevation[lower[:-1] + 1], elevation[-1]]
    return lower, np.r_[elevation[0], top[:-1]], top


def ring_stations(rings: np.ndarray, lower: np.ndarray) -> np.ndarray:
    """The station that gives each strake's ring: its upper one, or another of the step there."""
    found, named = lower + 1, np.flatnonzero([ring is not None for ring in rings])
    strake = np.searchsorted(found, named, side="right") - 1
    if (strake < 0).any():
        raise InputError("ring", "the base is held circular already; leave out the ring there")
    if len({(below, str(ring)) for below, ring in zip(strake, rings[named], strict=True)}) > len(
        {*strake}
    ):
        raise InputError("ring", "the two stations of a step name different rings; keep one")
    found[strake] = named
    return found


def validated(strakes: Strakes) -> Strakes:
    """The strakes with their joints closed exactly, or an error that names the one at fault."""
    if len(strakes) > MAX_STRAKES:
        message = f"there are {len(strakes)}, and the limit is {MAX_STRAKES}; merge like ones"
        raise InputError("strakes", message)
    name, wall = strakes.name, strakes.thickness
    ends = np.array([strakes.outer_diameter_bottom, strakes.outer_diameter_top])
    gaps = strakes.bottom[1:] - strakes.top[:-1]
    for below in np.flatnonzero(np.abs(gaps) > JOINT_TOLERANCE):
        fault = "leave a gap" if gaps[below] > 0 else "overlap"
        raise InputError(
            "elevation",
            f"strakes {name[below]} and {name[below + 1]} {fault}: one ends at "
            f"{strakes.top[below]:g} mm, and the other starts at {strakes.bottom[below + 1]:g} mm",
        )
    strakes = replace(strakes, bottom=np.r_[strakes.bottom[0], strakes.top[:-1]])
    for key, holds, fault in (
        ("length", strakes.top > strakes.bottom, "has its top at or below its bottom"),
        ("thickness", wall > 0, "needs a wall thicker than 0"),
        ("thickness", ends.min(0) > 4 * wall, f"is under 4 walls across; {_NAME_UNITS}"),
        ("thickness", ends.max(0) < 2e4 * wall, f"is over 20,000 walls across; {_NAME_UNITS}"),
    ):
        if not holds.all():
            raise InputError(key, f"strake {name[np.argmin(holds)]} {fault}")
    height = strakes.top[-1] - strakes.bottom[0]
    if not ends.max() / 10 < height < 2000 * ends.max():
        message = f"the tower is {height:g} mm high and {ends.max():g} mm across; {_NAME_UNITS}"
        raise InputError("length", message)
    return strakes


class Reading(NamedTuple):
    """A tower as it was understood from its file."""

    strakes: Strakes
    outfitting: float = 1.0
    """The factor on the plate's weight for platforms, cables and the like."""
    mudline: float | None = None
    embedded: bool = False
    """Whether it is known to stand in soil, so that it cannot be taken as clamped at its foot."""
    marked_mudline: float | None = None
    """The elevation of a row that is named as the mudline."""
