"""The pairs of moment and axial force at which a code's check is just met."""

import numpy as np

from cylcap.codes.code import Code
from cylcap.codes.loads import Loads
from cylcap.codes.wall import Wall
from surrogate.arrays import Number

_RAYS = 97
_BISECTIONS = 24
# Diagrams reach this far into tension, as a direction from pure bending, unless the load is beyond.
_TENSION = np.radians(-15)


def reference_rays(wall: Wall, loads: Loads) -> tuple[np.ndarray, np.ndarray]:
    """Moments and forces that fan from some tension to pure compression, for one wall.

    They are spaced evenly in the stresses that they cause, and are of the order of first yield.
    """
    force = 2 * np.pi * wall.small_radius * wall.thickness * wall.fy / 1e3
    moment = force * wall.small_radius / 2e3
    own = np.arctan2(loads.axial_force / force, abs(loads.moment) / moment)
    angles = np.linspace(max(min(_TENSION, own + _TENSION / 2), -np.pi / 2), np.pi / 2, _RAYS)
    return moment * np.cos(angles).round(12), force * np.sin(angles)


def design_boundary(
    code: Code, wall: Wall, loads: Loads, gamma_m: Number | None, moment: Number, force: Number
) -> np.ndarray:
    """The factor on each `reference_rays` pair at which the utilisation reaches 1.

    The shear, torque and pressure of `loads` stay as they are. The factor is NaN where they fail
    the wall by themselves, and where the code does not apply.
    """
    # No code allows twice the stress of first yield.
    low, high = np.zeros_like(moment), np.full_like(moment, 2.0)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        trial = loads._replace(moment=middle * moment, axial_force=middle * force)
        found = code.assess(wall, trial, gamma_m)
        holds = found.applicable & (found.utilisation <= 1)
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    return np.where(low > 0, low, np.nan)
