"""Cross-sections of stringers and rings."""

import re
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from surrogate.arrays import Number, Require, is_traced, namespace, require, where
from surrogate.cylinder.units import split_quantity, to_number, unit_factor
from surrogate.errors import InputError
from surrogate.pytrees import holding, pytree

_SIZE_COUNTS = {"hss": (3,), "flat": (2,), "angle": (3, 4), "tee": (3, 4)}
# Counts as infinite, in mm, so that no power of a size overflows.
_LARGEST = 1e15


class Plate(NamedTuple):
    """One rectangle of a section, in mm."""

    distance: Number
    """Of its centre from the face of the wall."""
    offset: Number
    """Of its centre along the wall, from the middle of the section's foot."""
    depth: Number
    """Normal to the wall."""
    width: Number
    """Along the wall."""

    @property
    def area(self) -> Number:
        return self.depth * self.width


@pytree
@dataclass(frozen=True)
class Section:
    """A section with sharp corners, in mm: a flat bar if `wall` is 0, and otherwise a rectangular
    hollow section, or with a `flange` a tee or an angle that stands on its web."""

    depth: Number
    """Radial, over all."""
    width: Number
    """Along the wall, over all."""
    wall: Number = 0.0
    """Of a hollow section; the web of a tee or an angle."""
    flange: Number = 0.0
    """The thickness of the flange at the free edge."""
    one_sided: Number = 0.0
    """1 for an angle, and 0 for a tee."""

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            object.__setattr__(self, name, to_number("stiffener", getattr(self, name), "length"))
        if is_traced(*self.numbers):
            return
        try:
            np.broadcast_shapes(*map(np.shape, self.numbers))
        except ValueError:
            raise InputError("stiffener", "depth, width and wall do not broadcast") from None
        self.check(require)

    @classmethod
    def unchecked(cls, depth: Any, width: Any, wall: Any, flange: Any = 0.0) -> "Section":
        """A section of an export's symbols, which are not numbers yet."""
        return holding(cls, {"depth": depth, "width": width, "wall": wall, "flange": flange})

    def _parts(self) -> tuple[dict[str, Any], None]:
        return {field.name: getattr(self, field.name) for field in fields(self)}, None

    @classmethod
    def _from_parts(cls, numbers: dict[str, Any], _: None) -> "Section":
        return holding(cls, numbers)

    def check(self, require: Require) -> None:
        depth, width, wall, flange, _ = self.numbers
        require(
            (depth > 0) & (depth < _LARGEST) & (width > 0) & (width < _LARGEST),
            "stiffener",
            "depth and width must be positive and finite, not {depth} and {width} mm",
            depth=depth,
            width=width,
        )
        hollow = (wall >= 0) & (2 * wall < depth) & (2 * wall < width)
        flanged = (wall > 0) & (wall < width) & (flange > 0) & (flange < depth)
        require(
            where(flange == 0, True, flanged),
            "stiffener",
            "its web of {wall} mm and flange of {flange} mm must be positive, and thinner than "
            "its width and its depth",
            wall=wall,
            flange=flange,
        )
        require(
            where(flange == 0, hollow, True),
            "stiffener",
            "its wall of {wall} mm must be positive and under half of its depth and width; "
            "write a solid bar as flat:DEPTHxWIDTH",
            wall=wall,
        )

    @classmethod
    def of(cls, value: Any, field: str = "stiffener") -> "Section":
        """A Section as it is, or one read from text or an array of texts. Errors name `field`."""
        if isinstance(value, Section):
            return value
        texts, which = np.unique(np.asarray(value, dtype=str), return_inverse=True)
        try:
            sizes = [cls.parse(str(text)).numbers for text in texts]
        except InputError as error:
            raise InputError(field, error.message) from None
        columns: np.ndarray = np.reshape(sizes, (-1, len(fields(cls)))).T
        flanged = columns[3].any()
        return cls(*(column[which] for column in columns[: None if flanged else 3]))

    @classmethod
    def parse(cls, text: str) -> "Section":
        """Read "hss:50.8x25.4x3.18" or "flat:45x3". A last unit serves all: "hss:2x1x0.125in"."""
        kind, _, sizes = (part.strip() for part in text.lower().partition(":"))
        parts = re.split("[x×*]", sizes)
        if len(parts) not in _SIZE_COUNTS.get(kind, ()):
            raise InputError(
                "stiffener",
                f"cannot read {text!r}; write hss:DEPTHxWIDTHxWALL or flat:DEPTHxWIDTH, as in "
                "hss:50.8x25.4x3.18, or angle: or tee:DEPTHxWIDTHxWEBxFLANGE",
            )
        quantities = [split_quantity("stiffener", part) for part in parts]
        last_unit = quantities[-1][1]
        values = [n * unit_factor("stiffener", u or last_unit, "length") for n, u in quantities]
        if values[-1] == 0:
            raise InputError("stiffener", f"every dimension of {text!r} must be positive")
        if kind in ("angle", "tee"):
            values = [*values[:3], values[-1], float(kind == "angle")]
        return cls(*values)

    def __str__(self) -> str:
        if is_traced(*self.numbers) or any(map(np.ndim, self.numbers)):
            return repr(self)
        return _describe(*self.numbers)

    def describe(self) -> Any:
        """The text that `parse` reads, or an array of them."""
        return np.frompyfunc(_describe, len(self.numbers), 1)(*self.numbers)

    @property
    def dimensions(self) -> tuple[Number, Number, Number]:
        return self.depth, self.width, self.wall

    @property
    def numbers(self) -> tuple[Number, ...]:
        """All that `Section(*numbers)` needs to make it again."""
        return *self.dimensions, self.flange, self.one_sided

    @property
    def is_hollow(self) -> Any:
        return (self.wall > 0) & (self.flange == 0)

    @property
    def plates(self) -> list[Plate]:
        """Its rectangles, which do not overlap. In an array, one that a case lacks has no area."""
        depth, width, wall, flange, one_sided = self.numbers
        hollow = where(flange > 0, 0.0, wall)
        side, edge = where(hollow > 0, (width - wall) / 2, 0.0), flange + hollow
        web, span = depth - flange, width - 2 * hollow
        plates = [
            Plate(web / 2, side, web, where(wall > 0, wall, width)),
            Plate(depth - edge / 2, one_sided * (width - wall) / 2, edge, span),
            Plate(web / 2, -side, web, hollow),
            Plate(hollow / 2, 0.0, hollow, span),
        ]
        return [plate for plate in plates if is_traced(plate.area) or np.any(plate.area)]

    @property
    def area(self) -> Number:
        """mm²."""
        return sum(plate.area for plate in self.plates)

    @property
    def centroid(self) -> Number:
        """Its distance from the face of the wall, in mm."""
        return sum(plate.area * plate.distance for plate in self.plates) / self.area

    @property
    def second_moment(self) -> Number:
        """mm⁴, about its own centroid, for bending in the radial plane."""
        plates, centroid = self.plates, self.centroid
        return sum(p.area * (p.depth**2 + 12 * (p.distance - centroid) ** 2) for p in plates) / 12

    @property
    def face_moment(self) -> Number:
        """mm⁴, the same about the face of the wall."""
        return self.second_moment + self.area * self.centroid**2

    @property
    def polar_moment(self) -> Number:
        """mm⁴, about the middle of its foot, round which it trips."""
        return sum(
            p.area * ((p.depth**2 + p.width**2) / 12 + p.distance**2 + p.offset**2)
            for p in self.plates
        )

    @property
    def torsion_constant(self) -> Number:
        """mm⁴: Bredt's formula for a hollow section, and Roark's for each bar of an open one."""
        depth, width, wall, flange, _ = self.numbers
        hollow = 2 * wall * ((depth - wall) * (width - wall)) ** 2 / (depth + width - 2 * wall)
        flanged = _bar_torsion(depth - flange, wall) + _bar_torsion(width, flange)
        return where(flange > 0, flanged, where(wall > 0, hollow, _bar_torsion(depth, width)))

    def may_trip(self, radius: Number, fy_over_E: Number) -> Any:
        """Whether, as a ring of this radius, it may twist sideways or buckle before it yields.

        The proportions are DNV-RP-C202's. A hollow section's sides count as webs.
        """
        depth, width, wall, flange, _ = self.numbers
        web, scale = depth - flange, fy_over_E**-0.5
        narrow = width < 7 * web / (10 + web / (fy_over_E * radius)) ** 0.5
        return where(wall > 0, (web > 1.35 * wall * scale) | narrow, depth > 0.4 * width * scale)


def _bar_torsion(depth: Number, width: Number) -> Number:
    xp = namespace(depth, width)
    long, short = xp.maximum(depth, width), xp.minimum(depth, width)
    aspect = short / long
    return long * short**3 * (1 / 3 - 0.21 * aspect * (1 - aspect**4 / 12))


def _describe(depth: float, width: float, wall: float, flange: float, one_sided: float) -> str:
    kind = ("angle" if one_sided else "tee") if flange else "hss" if wall else "flat"
    sizes = (size for size in (depth, width, wall, flange) if size)
    return f"{kind}:{'x'.join(f'{size:.12g}' for size in sizes)}"
