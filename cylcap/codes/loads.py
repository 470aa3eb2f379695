"""The design loads on a section, and the membrane stresses that they cause."""

from typing import NamedTuple

import numpy as np

from cylcap.codes.elementwise import positive_part
from cylcap.codes.wall import Wall
from surrogate.arrays import Number, where


class Loads(NamedTuple):
    """Design values, with their load factors in them. The numbers broadcast."""

    moment: Number = 0.0
    """kN·m. Its sign does not matter, and neither does that of the shear or the torque."""
    axial_force: Number = 0.0
    """kN, compression positive."""
    shear: Number = 0.0
    """kN."""
    torque: Number = 0.0
    """kN·m."""
    external_pressure: Number = 0.0
    """MPa on the wall; negative for internal pressure."""
    internal_pressure: Number = 0.0
    """MPa on the wall."""
    wind_pressure: Number = 0.0
    """MPa: the stagnation pressure, on the windward meridian."""


LOAD_UNITS = dict(zip(Loads._fields, ("kN·m", "kN", "kN", "kN·m", *["MPa"] * 3), strict=True))


class Stresses(NamedTuple):
    """The greatest membrane stresses round a section, in MPa, compression positive."""

    axial: Number = 0.0
    bending: Number = 0.0
    """Never negative, like `shear`."""
    hoop: Number = 0.0
    shear: Number = 0.0


def membrane_stresses(wall: Wall, loads: Loads, radius: Number) -> Stresses:
    """The stresses of beam theory at the section of this radius."""
    thickness = wall.thickness * wall.cos_taper
    half_area = np.pi * radius * thickness
    hoop = loads.external_pressure * radius / thickness
    axial = 1e3 * loads.axial_force / (2 * half_area)
    if wall.top_radius is not None:
        # Pressure on a sloping wall pushes along the axis. A closed end's thrust bounds that.
        axial = axial + where(wall.conical, positive_part(hoop) / 2, 0.0)
    bending = 1e6 * abs(loads.moment) / (half_area * radius)
    shear = (1e6 * abs(loads.torque) / (2 * radius) + 1e3 * abs(loads.shear)) / half_area
    return Stresses(axial, bending, hoop, shear)
