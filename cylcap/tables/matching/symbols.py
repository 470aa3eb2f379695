"""Symbols that section tables use for something else: a column is taken only if its values suit.

There r is a radius of gyration, Wt a weight, Sy a section modulus, and ID a name.
"""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from cylcap.tables.headers import Heading, core_name, fold
from cylcap.tables.matching.evidence import INCH, Evidence, agrees
from surrogate.cylinder.fields import FIELDS

# The outside diameter is this many of each size and this many walls. The first is preferred.
OUTSIDE = {
    "outer_diameter": (1, 0),
    "diameter": (1, 0),
    "radius": (2, 1),
    "outer_radius": (2, 0),
    "inner_diameter": (1, 2),
    "mean_diameter": (1, 1),
    "inner_radius": (2, 2),
}
# Each property's symbols, and what a table may multiply its value in mm by. A weight is in kg/m,
# t/m, kN/m or lb/ft, the last also from sizes in inches that do not say so.
_PROPERTIES = {
    "radius of gyration": ("r", (1, 0.1, 1e-3, 1 / INCH)),
    "weight per length": ("wt|m", (7.85e-3, 7.85e-6, 7.70e-5, 5.275e-3, 3.403)),
    "section modulus": ("sy|(elastic)?modulus", (1, 1e-3, 1e-6, 1e-9, INCH**-3)),
}


class Section(NamedTuple):
    """An outside diameter and a wall. NaN if none is known."""

    diameter: Any
    wall: Any

    @classmethod
    def of(cls, columns: Mapping[str, Any], flags: Mapping[str, Any]) -> "Section":
        """From the values of fields. A column takes the place of a flag."""
        given = {**flags, **columns}
        wall = given.get("thickness", np.nan)
        names = [name for source in (columns, flags) for name in OUTSIDE if name in source]
        if not names:
            return cls(np.nan, wall)
        sizes, walls = OUTSIDE[names[0]]
        diameter = sizes * given[names[0]] + (walls * wall if walls else 0)
        return cls(diameter, given.get("thickness", diameter / given.get("d_over_t", np.nan)))

    def has(self, name: str, values: np.ndarray) -> bool:
        """Whether the values are this property of the section, in any usual unit."""
        outer, inner = self.diameter, self.diameter - 2 * self.wall
        # AISC's properties are of a wall 7 % under the nominal one.
        exact, tolerance = [np.pi * (outer**2 - inner**2) / 4], 0.09
        if name == "radius of gyration":
            exact, tolerance = [np.hypot(outer, inner) / 4], 0.015
        elif name == "section modulus":
            exact = [np.pi * (outer**4 - inner**4) / (32 * outer), (outer**3 - inner**3) / 6]
        scales = _PROPERTIES[name][1]
        return any(agrees(values, one * s, tolerance, 0.7) for one in exact for s in scales)


def is_short(heading: Heading) -> bool:
    return bool(re.fullmatch(".{0,3}|(elastic)?modulus|delta|spacing", core_name(heading.name)))


def is_sure(heading: Heading) -> bool:
    return core_name(heading.name) not in (("r",) if heading.unit else ("r", "wt", "id"))


def property_in(heading: Heading, column: int, evidence: Evidence, section: Section) -> str | None:
    """The property of the section that the column proves to be."""
    symbol = core_name(heading.name)
    if symbol == "sy" and evidence.table.find("Sx") is not None:
        return "section modulus"
    for name, (symbols, _) in _PROPERTIES.items():
        if re.fullmatch(symbols, symbol) and (symbol == "r" or not heading.unit):
            return name if section.has(name, evidence.bare_values(column)) else None
    return None


def suits(
    heading: Heading, column: int, evidence: Evidence, section: Section, named: Collection[str]
) -> tuple[bool, str]:
    """Whether the column gives its field, and what else it may be. `named` are the other fields."""
    symbol, name = core_name(heading.name), heading.field
    if name in FIELDS and FIELDS[name].choices and symbol in ("class", "loading"):
        cells = {re.sub("^class", "", fold(cell)) for cell in evidence.sample(column)}
        # Class A is a better shell than the default, and is a class of many other things.
        other = "another kind of class" * ("a" in cells)
        return not cells or bool(cells & set(map(fold, FIELDS[name].choices))), other
    if name == symbol == "spacing":
        return bool({"stiffeners", "stiffener"} & set(named)), ""
    if symbol in ("δ", "delta"):
        return "Δ" not in heading.name, "a deflection"
    if heading.unit:
        return True, ""
    if name in ("E", "nu") and (len(symbol) < 3 or symbol.endswith("modulus")):
        values = evidence.values(column, "stress" if name == "E" else "ratio")
        low, high = (150e3, 230e3) if name == "E" else (0.2, 0.4)
        if np.any((values < low) | (values > high)):
            return heading.name != "e" and (name == "E" or any(values < 0.5)), "another quantity"
    if symbol in ("id", "di") and name == "inner_diameter":
        values = evidence.values(column)
        return agrees(values, 0.75 * section.diameter, 1 / 3, share=0.7), ""
    if symbol == "sy" or (symbol == "fy" and evidence.table.find("Fx", "Fz") is not None):
        return "fy" not in evidence.flags, "a section modulus" if symbol == "sy" else "a force"
    if symbol == "wt" and "w.t" not in heading.name.lower():
        return "another wall" not in named, "a weight"
    return True, "another quantity" * (symbol in ("m", "n", "v"))
