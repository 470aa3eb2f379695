"""The loads whose capacity can be asked for, each with its reference resistances and its unit."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from surrogate.arrays import Number, where
from surrogate.cylinder.schema import Groups
from surrogate.cylinder.units import Dimension, own_unit


@dataclass(frozen=True)
class Load:
    name: str
    """As `Cylinder.load`, the solver and the files spell it."""
    title: str
    """The load case, as a sentence names it."""
    dimension: Dimension
    symbol: str
    deformation: str
    """What the load does work on."""
    deformation_scale: Callable[[Number, Number], Number]
    """From the length and the wall, what multiplies the solver's deformation into its unit."""
    deformation_unit: str
    per_unit: float
    """How many N, N·mm or MPa make one `unit`."""
    thickness_power: int
    """The solver gives a capacity over E times this power of t."""
    section_modulus: Callable[[Number], Number]
    """From r/t, the resultant of a unit peak membrane stress, in powers of t."""
    plastic_modulus: Callable[[Number], Number]
    """The same with the whole section yielding, for a unit yield stress."""
    critical_stress: Callable[[Groups], Number]
    """The peak membrane stress at classical buckling, over E."""
    bends: bool = False
    """Whether it bends the tube, so that one meridian is the most compressed and the section
    ovalises. No other load can have an axial force held beside it."""
    compresses: bool = False
    """Whether it compresses the tube along its axis, so that a long one is a column."""

    @property
    def meridional(self) -> bool:
        """Whether it stresses the meridians, so that a girth weld is the worst imperfection."""
        return self.bends or self.compresses

    def __reduce__(self) -> tuple[Callable[[str], "Load"], tuple[str]]:
        return load_named, (self.name,)

    @property
    def unit(self) -> str:
        return own_unit(self.dimension)

    def scale(self, E: Number, thickness: Number) -> Number:
        """Multiplies a dimensionless capacity into `unit`."""
        return E * thickness**self.thickness_power / self.per_unit

    def critical(self, groups: Groups) -> Number:
        """The bare wall's classical buckling resistance, dimensionless."""
        return self.section_modulus(groups["r_over_t"]) * self.critical_stress(groups)

    def plastic(self, groups: Groups) -> Number:
        """The bare wall's full plastic resistance, dimensionless."""
        return self.plastic_modulus(groups["r_over_t"]) * groups["fy_over_E"]


def _area(r_over_t: Number) -> Number:
    return 2 * math.pi * r_over_t


def _meridional_stress(groups: Groups) -> Number:
    return (3 * (1 - groups["nu"] ** 2)) ** -0.5 / groups["r_over_t"]


def _hoop_stress(groups: Groups) -> Number:
    """With ends that are held along the axis, in the form of EN 1993-1-6 Annex D, for ν = 0.3.

    The term for a short wall is kept at a medium length, where it is under 1 %, to leave no step.
    """
    r, omega = groups["r_over_t"], groups["omega"]
    # The series turns over at a length that is far too short for shell theory.
    short = where(omega > 1, omega, 1.0)
    medium = 0.92 * (1.5 + 10 / short**2 - 5 / short**3) / omega
    long = (0.275 + 2.03 * ((1.5 * r / omega) ** 2) ** 2) / r
    return where(omega > 1.63 * 1.5 * r, long, medium) / r


def _shear_stress(groups: Groups) -> Number:
    """As `_hoop_stress`. At a medium length the term for a short wall is under 2.1 %."""
    r, omega = groups["r_over_t"], groups["omega"]
    short, long = 1 + 42 / omega**3, omega / (9 * r)
    return 0.75 * (where(long > short, long, short) / omega) ** 0.5 / r


BENDING = Load(
    name="bending",
    title="bending",
    dimension="moment",
    symbol="M",
    deformation="end rotation",
    deformation_scale=lambda length, wall: 1e3,
    deformation_unit="mrad",
    per_unit=1e6,
    thickness_power=3,
    section_modulus=lambda r_over_t: math.pi * r_over_t**2,
    plastic_modulus=lambda r_over_t: 4 * r_over_t**2 + 1 / 3,
    critical_stress=_meridional_stress,
    bends=True,
)
AXIAL = Load(
    name="axial",
    title="axial compression",
    dimension="force",
    symbol="N",
    deformation="end shortening",
    deformation_scale=lambda length, wall: length,
    deformation_unit="mm",
    per_unit=1e3,
    thickness_power=2,
    section_modulus=_area,
    plastic_modulus=_area,
    critical_stress=_meridional_stress,
    compresses=True,
)
EXTERNAL_PRESSURE = Load(
    name="external_pressure",
    title="external pressure",
    dimension="stress",
    symbol="p",
    deformation="greatest radial displacement",
    deformation_scale=lambda length, wall: wall,
    deformation_unit="mm",
    per_unit=1.0,
    thickness_power=0,
    section_modulus=lambda r_over_t: 1 / r_over_t,
    plastic_modulus=lambda r_over_t: 1 / r_over_t,
    critical_stress=_hoop_stress,
)
TORSION = Load(
    name="torsion",
    title="torsion",
    dimension="moment",
    symbol="T",
    deformation="twist",
    deformation_scale=lambda length, wall: 1e3,
    deformation_unit="mrad",
    per_unit=1e6,
    thickness_power=3,
    section_modulus=lambda r_over_t: r_over_t * _area(r_over_t),
    plastic_modulus=lambda r_over_t: r_over_t * _area(r_over_t) / math.sqrt(3),
    critical_stress=_shear_stress,
)
LOADS = {load.name: load for load in (BENDING, AXIAL, EXTERNAL_PRESSURE, TORSION)}
SHIPPED_LOADS = (BENDING.name, AXIAL.name)
"""Those for which models and physical tests ship."""

MIXABLE = {
    "moment": BENDING,
    "compression": AXIAL,
    "tension": AXIAL,
    "external_pressure": EXTERNAL_PRESSURE,
    "internal_pressure": EXTERNAL_PRESSURE,
    "torque": TORSION,
}
"""Each load of a mix, none of which is negative, with the load whose units it has."""
TENSILE = ("tension", "internal_pressure")
"""Those that yield the wall and never buckle it."""
MIX_GROUPS = ("moment", "external_pressure", "internal_pressure", "torque")
"""The groups that hold a mix, with `axial_stress`."""
# Keeps a quotient, and the slope of a root, finite where no load acts.
TINY = 1e-12


def mix_of(groups: Groups) -> dict[str, Number]:
    """Each of `MIXABLE`, in the solver's units."""
    force = groups["axial_stress"] * _area(groups["r_over_t"])
    tension = where(force < 0, -force, 0.0)
    axial = {"compression": force + tension, "tension": tension}
    return {name: axial[name] if name in axial else groups.get(name, 0.0) for name in MIXABLE}


def with_mix(groups: Groups, mix: Mapping[str, Number]) -> dict[str, Number]:
    """The inverse of `mix_of`."""
    stress = (mix["compression"] - mix["tension"]) / _area(groups["r_over_t"])
    return {**groups, "axial_stress": stress, **{name: mix[name] for name in MIX_GROUPS}}


class Mixed(Load):
    """The groups' own loads, growing together. Its resistances are factors on them all."""

    def critical(self, groups: Groups) -> Number:
        """Linear in the compressions, and parabolic in the torque."""
        share = {name: x / MIXABLE[name].critical(groups) for name, x in mix_of(groups).items()}
        pressed = share["moment"] + share["compression"] + share["external_pressure"]
        return 1 / _parabolic(pressed, share["torque"])

    def plastic(self, groups: Groups) -> Number:
        """Von Mises's, with the moment falling as the square of the force."""
        share = {name: x / MIXABLE[name].plastic(groups) for name, x in mix_of(groups).items()}
        force = share["compression"] - share["tension"]
        hoop = share["external_pressure"] - share["internal_pressure"]
        along = _parabolic(share["moment"], force)
        return 1 / (along**2 - force * hoop + hoop**2 + share["torque"] ** 2) ** 0.5


def _parabolic(linear: Number, squared: Number) -> Number:
    """The utilisation u at which linear / u + (squared / u)² is 1."""
    return (linear + (linear**2 + 4 * squared**2 + TINY**2) ** 0.5) / 2


_AS_FACTOR: dict[str, Any] = {"name": "mixed", "title": "a mix of loads", "dimension": "ratio"}
_AS_FACTOR |= {"per_unit": 1.0, "thickness_power": 0, "bends": False}
MIXED = Mixed(**vars(BENDING) | _AS_FACTOR)
"""The load of a design space or a model, and of no cylinder."""


def load_named(name: str) -> Load:
    return MIXED if name == MIXED.name else LOADS[name]
