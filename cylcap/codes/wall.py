"""The length of wall that a code checks: a cylinder or a cone between two circular edges."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from cylcap.codes.edges import EDGES as EDGES
from cylcap.codes.edges import parse_edges, restraint_of
from cylcap.codes.elementwise import greatest, least
from cylcap.codes.rings import Rings
from cylcap.common.limits import ROUNDING, Limit
from surrogate.arrays import Number, where
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import DEFAULT_COLUMN_CURVE
from surrogate.cylinder.fields import QUALITY_PARAMETERS

# Ours: the check values of the equivalent cylinder go up to 27°.
_STEEPEST_CONE = 30.0


@dataclass(frozen=True)
class Wall:
    """A wall of one thickness, in mm and MPa. The numbers broadcast."""

    radius: Number
    """Of the mid-surface; of a cone, at its bottom edge."""
    thickness: Number
    length: Number
    """Along the axis, between the sections that are held circular."""
    buckling_length: Number
    """The effective length of the whole member as a column; 0 if it is braced."""
    fy: Number
    E: Number
    nu: Number = 0.3
    Q: Number = QUALITY_PARAMETERS["B"]
    """EN 1993-1-6's fabrication quality parameter: 40, 25 or 16 for class A, B or C."""
    top_radius: Number | None = None
    """None for a cylinder."""
    edges: str = EDGES[0]
    clamped: bool = True
    """Whether neither held edge can rotate."""
    column_curve: str = DEFAULT_COLUMN_CURVE
    """EN 1993-1-1's."""
    rings: Rings | None = None
    hoop_length: Number | None = None
    """For EN 1993-1-6, of a strake in a stepped wall: its `stepped_wall.equivalent_lengths`."""
    wind_forces: bool = True
    """Whether wind adds the forces of a cantilever of this length. If not, the loads hold them."""
    has_opening: Any = False
    """Whether each case has one, which no formula here allows for."""

    @classmethod
    def of(
        cls, cylinder: Cylinder, edges: str = EDGES[0], top_radius: Number | None = None
    ) -> "Wall":
        """The cylinder's thinnest wall, corroded, over its whole length, without its stringers."""
        thickness = cylinder.thickness
        if "end_thickness" in cylinder.given:
            thinnest = least(thickness, cylinder.end_thickness)
            thickness = where(cylinder.end_length > 0, thinnest, thickness)
        thickness = cylinder.less_corrosion(thickness)
        if "imperfection" in cylinder.given:
            quality = quality_parameter(cylinder.imperfection, cylinder.radius, thickness)
        else:
            # A stiffened cylinder's default weld is no class, and would pass for class A.
            quality = QUALITY_PARAMETERS[cylinder.given.get("quality", "B")]
        sways = restraint_of(edges).endswith("BC3") and not cylinder.has("buckling_length")
        return cls(
            cylinder.radius,
            thickness,
            cylinder.length,
            2 * cylinder.length if sways else cylinder.buckling_length,
            cylinder.fy,
            cylinder.E,
            cylinder.nu,
            quality,
            top_radius,
            edges,
            all(edge.rotation for edge in parse_edges(edges, cylinder.ends) if edge.radial),
            cylinder.column_curve,
            Rings.of(cylinder),
            has_opening=cylinder.has_opening,
        )

    @property
    def numbers(self) -> list[Any]:
        """The value of each field, and of each of the rings'."""
        own = (getattr(self, field.name) for field in fields(self) if field.name != "rings")
        return [*own, *(self.rings or ())]

    def with_each(self, change: Callable[[Any], Any]) -> "Wall":
        """The wall with a function applied to each of its `numbers`."""
        own = {f.name: change(getattr(self, f.name)) for f in fields(self) if f.name != "rings"}
        return replace(self, **own, rings=self.rings and Rings(*map(change, self.rings)))

    @cached_property
    def restraint(self) -> str:
        return restraint_of(self.edges)

    @property
    def free_top(self) -> bool:
        return self.restraint.endswith("BC3")

    @property
    def rings_act(self) -> Any:
        """Whether each case has rings that a code can credit, on a cylinder with held edges."""
        if self.rings is None or self.free_top:
            return False
        return where(self.conical, False, self.rings.number > 0)

    @property
    def conical(self) -> Number:
        return False if self.top_radius is None else self.top_radius != self.radius

    @property
    def edge_radii(self) -> tuple[Number, ...]:
        """The radii at which stresses are checked: one for a cylinder, and two for a cone."""
        return (self.radius,) if self.top_radius is None else (self.radius, self.top_radius)

    @cached_property
    def small_radius(self) -> Number:
        return least(*self.edge_radii)

    @cached_property
    def slant_length(self) -> Number:
        if self.top_radius is None:
            return self.length
        return (self.length**2 + (self.top_radius - self.radius) ** 2) ** 0.5

    @cached_property
    def cos_taper(self) -> Number:
        """The cosine of the angle between the meridian and the axis."""
        return 1.0 if self.top_radius is None else self.length / self.slant_length

    @property
    def tan_taper(self) -> Number:
        return abs(self.radius - self.edge_radii[-1]) / self.length

    @cached_property
    def equivalent_radius(self) -> Number:
        """Of the cylinder that stands for a cone under meridional and hoop stress."""
        if self.top_radius is None:
            return self.radius
        return (self.radius + self.top_radius) / (2 * self.cos_taper)

    @property
    def braced(self) -> Number:
        return self.buckling_length == 0

    @cached_property
    def column_length(self) -> Number:
        """The buckling length, kept off 0 by less than any formula can tell."""
        return greatest(self.buckling_length, 1e-4 * self.radius)

    @cached_property
    def euler_stress(self) -> Number:
        """Of the member as a column. A cone is given its smallest section throughout."""
        return (np.pi * self.small_radius / self.column_length) ** 2 * self.E / 2

    @property
    def class_limit(self) -> Limit:
        too_deep = min(QUALITY_PARAMETERS.values()) > self.Q
        return too_deep, "the imperfection is deeper than class C allows"

    @property
    def edge_limit(self) -> Limit:
        return self.free_top, "it has no rule for a free edge"

    @property
    def taper_limit(self) -> Limit:
        steep = self.cos_taper < np.cos(np.radians(_STEEPEST_CONE))
        return steep, f"the cone's half-angle is above {_STEEPEST_CONE:g}°"


def quality_parameter(depth: Number, radius: Number, thickness: Number) -> Number:
    """Q of the best class that allows a weld depression this deep; under 16 if none does."""
    relative = depth / (radius * thickness) ** 0.5 / ROUNDING
    worst = min(QUALITY_PARAMETERS.values())
    parameter = 1 / where(relative * worst > 1, relative, 1 / worst)
    for allowed in sorted(QUALITY_PARAMETERS.values()):
        parameter = where(relative * allowed <= 1, allowed, parameter)
    return parameter


def by_class(parameter: Number, class_a: Any, class_b: Any, class_c: Any) -> Any:
    """One of three values, by the fabrication class that has this quality parameter Q."""
    lower = where(parameter >= QUALITY_PARAMETERS["B"], class_b, class_c)
    return where(parameter >= QUALITY_PARAMETERS["A"], class_a, lower)
