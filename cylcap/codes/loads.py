"""The design loads on a section, and the membrane stresses that they cause."""

from typing import NamedTuple

import numpy as np

from cylcap.codes.elementwise import greatest, positive_part
from cylcap.codes.en_resistances import hoop_span
from cylcap.codes.pressure import wind
from cylcap.codes.wall import Wall
from surrogate.arrays import Number, possibly, where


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

    @property
    def outwards(self) -> Number:
        """The internal pressure, in whichever way it was given."""
        return self.internal_pressure + where(
            self.external_pressure < 0, -self.external_pressure, 0.0
        )

    @property
    def pressed(self) -> Number:
        """Whether any pressure acts."""
        return (self.external_pressure != 0) | (self.outwards != 0) | (self.wind_pressure != 0)


LOAD_UNITS = dict(zip(Loads._fields, ("kN·m", "kN", "kN", "kN·m", *["MPa"] * 3), strict=True))


class Stresses(NamedTuple):
    """The greatest membrane stresses round a section, in MPa, compression positive."""

    axial: Number = 0.0
    bending: Number = 0.0
    """Never negative, like `shear`."""
    hoop: Number = 0.0
    shear: Number = 0.0
    ovalling: Number = 0.0
    """Meridional and of either sign, from wind, on top of `bending`."""


def stress_states(
    wall: Wall, loads: Loads, radius: Number
) -> list[tuple[Stresses, dict[str, Number]]]:
    """Each set of stresses that the section of this radius must carry, with what it came from.

    What may be absent earns no credit. So pressures from inside and outside are checked apart, and
    a cone is checked with both bounds on the axial force that its pressure causes.
    """
    moment, shear, ovalling = abs(loads.moment), abs(loads.shear), 0.0
    inwards, outwards = positive_part(loads.external_pressure), loads.outwards
    details = {"section_radius": radius}
    if possibly(loads.wind_pressure != 0):
        factor = wind.pressure_factor(wall.equivalent_radius, wall.thickness, *hoop_span(wall))
        inwards = inwards + factor * loads.wind_pressure
        widest = greatest(*wall.edge_radii)
        sizes = widest, wall.thickness, wall.length, wall.nu, wall.free_top
        ovalling = wind.ovalling_stress(loads.wind_pressure, *sizes)
        details |= {"k_w": factor, "r_large": widest}
        if wall.wind_forces:
            details["M_w"], details["V_w"] = wind.base_forces(
                loads.wind_pressure, widest, wall.length
            )
            moment, shear = moment + details["M_w"], shear + details["V_w"]
    if wall.top_radius is not None:
        # The sloping meridians carry M tan β/r of the shear, in a sense that the loads do not give.
        shear = shear + 1e3 * moment * wall.tan_taper / radius
    thickness = wall.thickness * wall.cos_taper
    half_area = np.pi * radius * thickness
    bending = 1e6 * moment / (half_area * radius)
    shear = (1e6 * abs(loads.torque) / (2 * radius) + 1e3 * shear) / half_area

    pressures = [where((inwards == 0) & (outwards > 0), -outwards, inwards)]
    apart = possibly(loads.internal_pressure != 0) or possibly(loads.wind_pressure != 0)
    if apart and possibly((inwards > 0) & (outwards > 0)):
        pressures.append(where(outwards > 0, -outwards, inwards))
    states = []
    for pressure in pressures:
        # A plain 0 spares the codes their rules for pressure, even if the sizes are traced.
        hoop = pressure * radius / thickness if possibly(pressure != 0) else np.float64(0)
        for thrust in _thrusts(wall, pressure, radius):
            axial = 1e3 * (loads.axial_force + thrust) / (2 * half_area)
            stresses = Stresses(axial, bending, hoop, shear, ovalling)
            states.append((stresses, details | {"p_net": pressure, "N_p": thrust}))
    return states


def _thrusts(wall: Wall, pressure: Number, radius: Number) -> list[Number]:
    """Bounds in kN on the compression that pressure on a sloping wall adds, wherever it is held.

    From outside they are a closed end's thrust and none, and from inside the force on the slope.
    """
    if wall.top_radius is None or not possibly(pressure != 0):
        return [0.0]
    closed = 1e-3 * np.pi * radius**2 * where(wall.conical, positive_part(pressure), 0.0)
    slope = 1e-3 * np.pi * abs(wall.radius**2 - wall.top_radius**2) * positive_part(-pressure)
    return [closed + slope, -slope]
