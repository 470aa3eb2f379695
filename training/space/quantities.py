"""The names that a design space may use, and how each becomes a field of a cylinder."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from surrogate.arrays import Number
from surrogate.cylinder.fields import FIELDS
from surrogate.cylinder.sections import Section
from surrogate.cylinder.units import Dimension

# The values found so far, by name. Reading one that the space lacks raises KeyError.
Known = Mapping[str, Number]


class Quantity(NamedTuple):
    """One way to state a field. A space may use at most one name for each field."""

    field: str
    dimension: Dimension | None
    """None for text."""
    sign: str = "positive"
    convert: Callable[[Number, Known], Number] = lambda value, known: value
    choices: tuple[str, ...] = ()
    """Of a text that is no field of a cylinder."""


def _own(name: str, field: str | None = None) -> Quantity:
    return Quantity(field or name, FIELDS[name].dimension, FIELDS[name].sign)


def _share(field: str, whole: Callable[[Known], Number], sign: str = "positive") -> Quantity:
    return Quantity(field, "ratio", sign, lambda value, known: value * whole(known))


def _wall(known: Known) -> Number:
    return known["thickness"]


def _half_length(known: Known) -> Number:
    return known["length"] / 2


def _bending_length(known: Known) -> Number:
    return np.sqrt(known["radius"] * known["thickness"])


def _kilonewtons_a_megapascal(known: Known) -> Number:
    return 2 * math.pi * known["radius"] * known["thickness"] / 1e3


def _critical_force(known: Known) -> Number:
    stress = known["E"] * known["thickness"] / known["radius"] / np.sqrt(3 - 3 * known["nu"] ** 2)
    return stress * _kilonewtons_a_megapascal(known)


def _squash_load(known: Known) -> Number:
    return known["fy"] * _kilonewtons_a_megapascal(known)


def _count_on_arc(degrees: Number, known: Known) -> Number:
    """No more than go all round, with a whole spacing between the last and the first."""
    pitch = known["spacing"] / known["radius"]
    return np.minimum(1 + np.radians(degrees) / pitch, np.floor(2 * math.pi / pitch))


def section_of(shape: Any, depth: Number, width: Number, wall: Number, flange: Number) -> Section:
    """With a `shape`, the wall is the thickness of a flat bar, and by default of a flange."""
    if shape is None:
        return Section(depth, width, wall, flange)
    flat, flanged = shape == "flat", np.isin(shape, ("angle", "tee"))
    sizes = np.where(flat, wall, width), np.where(flat, 0.0, wall)
    return Section(
        depth, *sizes, flanged * np.where(flange, flange, wall), 1.0 * (shape == "angle")
    )


def _by_property(name: str, power: int) -> Quantity:
    """The depth at which a stringer of the given proportions has this property, over t to it."""

    def depth(value: Number, known: Known) -> Number:
        shape = known.get("stiffener_shape")
        width = 1.0 if np.all(shape == "flat") else known["width_over_depth"]
        unit = section_of(shape, 1.0, width, known["wall_over_depth"], 0.0)
        return known["thickness"] * (value / getattr(unit, name)) ** (1 / power)

    return Quantity("stiffener_depth", "ratio", "positive", depth)


def _ring_size(name: str, sign: str = "positive") -> dict[str, Quantity]:
    over_depth = _share(name, lambda known: known["ring_depth"], sign)
    return {name: Quantity(name, "length", sign), f"{name}_over_depth": over_depth}


SHAPES = ("flat", "hss", "angle", "tee")
# Any two of thickness, radius (or outer_diameter) and r_over_t give the cross-section.
SIZES = ("thickness", "radius", "outer_diameter", "r_over_t")

# In the order of working out: each conversion reads only the fields above its own.
QUANTITIES = {
    "thickness": _own("thickness"),
    "radius": _own("radius"),
    "outer_diameter": _own("outer_diameter", "radius"),
    "r_over_t": Quantity("r_over_t", "ratio"),
    "corrosion": _own("corrosion"),
    "E": _own("E"),
    "nu": _own("nu"),
    "hardening": _own("hardening"),
    "fy": _own("fy"),
    "fy_over_E": _share("fy", lambda known: known["E"]),
    "length": _own("length"),
    "omega": _share("length", _bending_length),
    "Omega": _share("length", lambda known: known["radius"] ** 2 / _bending_length(known)),
    "length_over_r": _share("length", lambda known: known["radius"]),
    "imperfection": _own("imperfection"),
    "quality": _own("quality", "imperfection"),
    "delta_over_t": _share("imperfection", _wall, "non-negative"),
    "delta_over_root_rt": _share("imperfection", _bending_length, "non-negative"),
    "imperfection_form": _own("imperfection_form"),
    "axial_force": _own("axial_force"),
    "axial_over_critical": _share("axial_force", _critical_force, "any"),
    "axial_over_squash": _share("axial_force", _squash_load, "any"),
    # Its force needs the whole cylinder, so `realise` puts it in last.
    "axial_share": _share("axial_force", lambda known: 0.0, "any"),
    "ends": _own("ends"),
    "edges": Quantity("edges", None),
    "weld_position": _own("weld_position"),
    "weld_fraction": _share("weld_position", _half_length, "non-negative"),
    "end_length": _own("end_length"),
    "end_fraction": _share("end_length", _half_length, "non-negative"),
    "end_thickness": _own("end_thickness"),
    "end_thickness_over_t": _share("end_thickness", _wall),
    "spacing": _own("spacing"),
    "spacing_over_t": _share("spacing", _wall),
    "stiffeners": _own("stiffeners"),
    "arc": Quantity("stiffeners", "ratio", "non-negative", _count_on_arc),
    "stiffener": _own("stiffener"),
    "stiffener_shape": Quantity("stiffener_shape", None, choices=SHAPES),
    "stiffener_depth": Quantity("stiffener_depth", "length"),
    "depth_over_t": _share("stiffener_depth", _wall),
    "J_over_t4": _by_property("torsion_constant", 4),
    "I_over_t4": _by_property("second_moment", 4),
    "area_over_t2": _by_property("area", 2),
    "stiffener_width": Quantity("stiffener_width", "length"),
    "width_over_depth": _share("stiffener_width", lambda known: known["stiffener_depth"]),
    "stiffener_wall": Quantity("stiffener_wall", "length", "non-negative"),
    "wall_over_depth": _share(
        "stiffener_wall", lambda known: known["stiffener_depth"], "non-negative"
    ),
    "stiffener_fy": _own("stiffener_fy"),
    "stiffener_fy_over_E": _share("stiffener_fy", lambda known: known["E"]),
    "stiffener_fy_over_fy": _share("stiffener_fy", lambda known: known["fy"]),
    "stiffener_plateau": _own("stiffener_plateau"),
    "stiffener_hardening": _own("stiffener_hardening"),
    "stiffener_side": _own("stiffener_side"),
    "residual_stress": _own("residual_stress"),
    "panel_imperfection": _own("panel_imperfection"),
    "panel_imperfection_over_t": _share("panel_imperfection", _wall, "non-negative"),
    "rings": _own("rings"),
    "ring": _own("ring"),
    "ring_shape": Quantity("ring_shape", None, choices=SHAPES),
    "ring_depth": Quantity("ring_depth", "length"),
    "ring_depth_over_t": _share("ring_depth", _wall),
    **_ring_size("ring_width"),
    **_ring_size("ring_wall", "non-negative"),
    **_ring_size("ring_flange", "non-negative"),
    "ring_side": _own("ring_side"),
}


def names_of(field: str) -> list[str]:
    """Every name that states this field."""
    return [name for name, quantity in QUANTITIES.items() if quantity.field == field]
