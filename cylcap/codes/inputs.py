"""What a check takes besides the cylinder: its loads and its options, read and checked."""

from typing import Any

import numpy as np

from cylcap.codes.edges import read_edges as read_edges
from cylcap.codes.loads import Loads
from surrogate.arrays import Number, is_traced, require
from surrogate.cylinder.fields import FIELDS, Field
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

LOAD_FIELDS = {
    "moment": Field(
        "greatest design bending moment in the length",
        "moment",
        "any",
        aliases=("M", "M Ed", "MEd", "Md", "bending moment", "design moment"),
        label="Moment",
    ),
    "axial_force": Field(
        "design axial force, compression positive",
        "force",
        "any",
        aliases=(*FIELDS["axial_force"].aliases, "N", "N Ed", "NEd", "Nd", "design axial force"),
        label="Axial force",
    ),
    "shear": Field(
        "design shear force",
        "force",
        "any",
        aliases=("V", "V Ed", "VEd", "Vd", "shear force", "design shear"),
        label="Shear",
    ),
    "torque": Field(
        "design torque",
        "moment",
        "any",
        aliases=("T Ed", "TEd", "Mt", "torsion", "torsional moment", "design torque"),
        label="Torque",
    ),
    "external_pressure": Field(
        "design pressure on the wall, negative if internal; give any end thrust as axial_force",
        "stress",
        "any",
        aliases=("p ext", "outside pressure", "vacuum", "design vacuum", "underpressure"),
        label="External pressure",
    ),
    "internal_pressure": Field(
        "design pressure inside the wall; give any pull on closed ends as axial_force",
        "stress",
        "non-negative",
        aliases=("p int", "inside pressure", "inner pressure", "liquid pressure", "overpressure"),
        label="Internal pressure",
    ),
    "wind_pressure": Field(
        "design stagnation pressure of wind, which adds its own moment and shear",
        "stress",
        "non-negative",
        aliases=("q wind", "p wind", "stagnation pressure", "peak velocity pressure"),
        label="Wind pressure",
    ),
}

_LARGEST = 1e15


def read_loads(given: dict[str, Any]) -> Loads:
    """Loads in working units, from numbers, arrays or text such as "12MN·m". None is 0."""
    numbers = {}
    for name, value in given.items():
        dimension = LOAD_FIELDS[name].dimension
        assert dimension is not None
        numbers[name] = number = 0.0 if value is None else to_number(name, value, dimension)
        if not is_traced(number):
            require(abs(number) < _LARGEST, name, "must be a finite number, not {n}", n=number)
            if LOAD_FIELDS[name].sign == "non-negative":
                template = "cannot be negative, as {n} is; give a vacuum as external_pressure"
                require(number >= 0, name, template, n=number)
    return Loads(**numbers)


def read_partial_factor(value: Any) -> Number | None:
    if value is None:
        return None
    factor = to_number("gamma_m", value, "ratio")
    if not is_traced(factor):
        template = "divides the resistance, so it must be from 1 to 10, not {n}; for a φ, give 1/φ"
        require((factor >= 1) & (factor <= 10), "gamma_m", template, n=factor)
    return factor


def read_top_radius(value: Any, thickness: Number) -> Number | None:
    if value is None:
        return None
    radius = to_number("top_radius", value, "length")
    if not is_traced(radius, thickness):
        common_shape({"thickness": thickness, "top_radius": radius})
        template = "must be a mid-surface radius of more than the wall, {t} mm, not {n} mm"
        holds = (radius > thickness) & (radius < _LARGEST)
        require(holds, "top_radius", template, n=radius, t=thickness)
    return radius


def common_shape(named: dict[str, Any]) -> tuple[int, ...]:
    """The shape to which these broadcast. Anything with no shape counts as one value."""
    shape: tuple[int, ...] = ()
    for name, value in named.items():
        own = getattr(value, "shape", ())
        try:
            shape = np.broadcast_shapes(shape, own)
        except ValueError:
            message = f"its shape {own} does not broadcast with {shape}; give arrays of one length"
            raise InputError(name, message) from None
    return shape
