"""One cylinder, or an array of them, in mm, MPa and kN."""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from surrogate.arrays import Number, is_text, is_traced, plain, where
from surrogate.cylinder import checks
from surrogate.cylinder.defaults import DEFAULT_QUALITY, stiffener_wall
from surrogate.cylinder.description import Description
from surrogate.cylinder.fields import FIELDS, OPENING_FIELDS, SECTION_FIELDS, overlay, read_field
from surrogate.cylinder.graded import sources, yield_stresses
from surrogate.cylinder.groups import groups_of
from surrogate.cylinder.loads import LOADS, Load
from surrogate.cylinder.magnitudes import find_warnings
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError
from surrogate.pytrees import holding, pytree

STEEL_DENSITY = 7850.0
"""kg/m³."""

# A number that was given in another way is echoed in the usual one alone.
_ECHOED = {name: f for name, f in FIELDS.items() if not (f.instead_of and f.dimension)}
_GRADABLE = [name for name, field in FIELDS.items() if field.graded_at]
_SOURCES = {f"{name}_source" for name in _GRADABLE}


@lru_cache(maxsize=256)
def _check_presence(names: tuple[str, ...]) -> None:
    """Once for each set of keywords, since the values play no part."""
    outline = Description()
    outline.given = dict.fromkeys(names)
    checks.check_presence(outline)


@pytree
class Cylinder(Description):
    """A steel cylinder and its load. Immutable, and checked when it is made.

    Give `radius` (mid-surface) or `outer_diameter`, and `thickness`, `length` and `fy`; the
    manual lists the other keywords. None means "not given". A number may be a float, text with a
    unit ("0.75m"), an array (they broadcast, and are viewed rather than copied), or a JAX tracer,
    whose value cannot be checked. Every field is an attribute, and reads as it was understood,
    defaults included. To JAX it is a pytree, whose leaves are the numbers that were given.
    """

    radius: Number
    thickness: Number
    length: Number
    fy: Number
    E: Number
    nu: Number
    load: str

    given: dict[str, Any]
    """The fields that were given, in working units. A steel grade stays as its text."""

    def __init__(self, /, **fields: Any) -> None:
        given = {
            name: read_field(name, value)
            for name, value in fields.items()
            if (value is not None or name not in FIELDS) and name not in _SOURCES
        }
        _check_presence(tuple(given))
        self._adopt(given)
        checks.check_values(given)
        checks.check_companions(self)
        for name in self._graded:
            # Reading a grade's stress refuses a wall that its standard does not cover.
            checks.check_values({name: getattr(self, name)})
        if not self.traced:
            checks.check_geometry(self)
            if self.ring is not None:
                checks.check_rings(self)
            if self.has("cutout_height"):
                checks.check_opening(self)
        checks.check_weld(self)
        if "quality" in given:
            given.pop("imperfection", None)

    def _adopt(self, given: dict[str, Any]) -> None:
        shape: tuple[int, ...] = ()
        traced = False
        for name, value in given.items():
            for number in value.numbers if isinstance(value, Section) else (value,):
                if isinstance(number, float | str):
                    continue
                traced = traced or is_traced(number)
                try:
                    shape = np.broadcast_shapes(shape, number.shape)
                except ValueError:
                    message = f"its shape {number.shape} does not broadcast with {shape}"
                    raise InputError(name, f"{message}; give arrays of one length") from None
        # Given values shadow the registry's defaults.
        vars(self).update(given, given=given, shape=shape, traced=traced)
        for name in self._graded:
            del vars(self)[name]

    def _parts(self) -> tuple[dict[str, Any], tuple[Any, ...]]:
        given = sorted(self.given.items())
        texts = ((name, np.shape(x), *np.ravel(x).tolist()) for name, x in given if is_text(x))
        return {name: x for name, x in given if not is_text(x)}, tuple(texts)

    @classmethod
    def _from_parts(cls, numbers: dict[str, Any], texts: tuple[Any, ...]) -> "Cylinder":
        """It may be a gradient, so it is checked only once it is used as a cylinder."""
        words = {name: np.reshape(x, shape) if shape else x[0] for name, shape, *x in texts}
        chosen = {name: x for name, x in words.items() if name not in _GRADABLE}
        return holding(cls, {**numbers, **chosen, "given": numbers | words})

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """That to which its fields broadcast."""
        return self._checked().shape

    @cached_property
    def traced(self) -> bool:
        """Whether any field is a JAX tracer."""
        return self._checked().traced

    def _checked(self) -> "Cylinder":
        given = {
            k: Section(*x.numbers) if isinstance(x, Section) else x for k, x in self.given.items()
        }
        checked = Cylinder(**given)
        vars(self).update(vars(checked))
        return checked

    @property
    def _graded(self) -> list[str]:
        """The stresses that were given as steel grades."""
        return [name for name in _GRADABLE if is_text(self.given.get(name))]

    def _resolve(self, name: str) -> Any:
        if name in self.given and (wall := FIELDS[name].graded_at):
            return yield_stresses(name, self.given[name], wall(self))
        return super()._resolve(name)

    @property
    def fy_of_stiffeners(self) -> Number:
        """`fy`, or less if its grade steps down for the stiffeners' thicker plate."""
        if "fy" not in self._graded:
            return self.fy
        own = yield_stresses("stiffener_fy", self.given["fy"], stiffener_wall(self))
        return where(own < self.fy, own, self.fy)

    @property
    def sources(self) -> dict[str, Any]:
        """For each stress that was given as a grade, its standard and step, as `fy_source`."""
        walls: dict[str, Any] = {name: FIELDS[name].graded_at for name in self._graded}
        return {f"{n}_source": sources(self.given[n], wall(self)) for n, wall in walls.items()}

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"a Cylinder cannot change; use .replace({name}=...)")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a Cylinder cannot change; use .replace({name}=None)")

    def __repr__(self) -> str:
        return f"Cylinder({', '.join(f'{name}={value!r}' for name, value in self.given.items())})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cylinder) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(repr(self._values()))

    def _values(self) -> dict[str, Any]:
        return {name: value for name, value in self.to_dict().items() if name not in _SOURCES}

    @cached_property
    def quality(self) -> str | None:
        """The fabrication class that sets the imperfection, if one does."""
        by_rule = self.traced and self.stiffener is not None
        if "imperfection" in self.given or by_rule or np.any(self.stiffened):
            return None
        return DEFAULT_QUALITY

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def mass(self) -> Number:
        """In kg, as it is built: with its stiffeners, rings and opening, and before corrosion."""
        if self.has("corrosion"):
            return self.replace(corrosion=None, imperfection=None).mass
        ends = 2 * self.end_length
        plate = self.thickness * (self.length - ends) + self.end_thickness * ends
        volume = 2 * math.pi * self.radius * plate
        if self.stiffener is not None:
            volume = volume + self.stiffeners * self.stiffener.area * self.length
        if self.ring is not None:
            radius = self.radius + self.ring_outwards * (self.thickness / 2 + self.ring.centroid)
            volume = volume + self.rings * self.ring.area * 2 * math.pi * radius
        if self.has_opening is not False:
            volume = volume + where(self.has_opening, self._volume_by_opening, 0.0)
        return 1e-9 * STEEL_DENSITY * volume

    @property
    def _volume_by_opening(self) -> Number:
        """The collar's steel outside the wall, less the steel that is cut out."""
        width, height, corner = self.cutout_width, self.cutout_height, self.cutout_corner_radius
        a, b = (where(corner > 0, corner, size / 2) for size in (width, height))
        volume = ((4 - math.pi) * a * b - width * height) * self.thickness
        if (collar := self.cutout_frame) is None:
            return volume
        # Ramanujan's length of an ellipse, and the straight sides.
        length = math.pi * (3 * (a + b) - ((3 * a + b) * (a + 3 * b)) ** 0.5 + collar.width)
        length = length + 2 * (width + height) - 4 * (a + b)
        return volume + length * collar.width * (collar.depth - self.thickness)

    @property
    def ring_outwards(self) -> float:
        """1 for rings on the outside, and -1 for rings on the inside."""
        return 1.0 if self.ring_side == "outside" else -1.0

    @property
    def ring_may_trip(self) -> Any:
        """Whether each case has rings that may twist sideways before they yield."""
        if self.ring is None:
            return False
        return (self.rings > 0) & self.ring.may_trip(self.radius, self.fy / self.E)

    @property
    def loading(self) -> Load:
        """The load that `load` names, with its reference resistances and its unit."""
        return LOADS[self.load]

    @property
    def unit(self) -> str:
        """The unit of its capacity."""
        return self.loading.unit

    @property
    def capacity_scale(self) -> Number:
        """Multiplies the solver's dimensionless capacity into `unit`."""
        return self.loading.scale(self.E, self.net_thickness)

    @cached_property
    def warning_masks(self) -> list[tuple[str, Any]]:
        """Each warning of a suspicious magnitude, with the mask of the cases that earn it."""
        return [] if self.traced else find_warnings(self)

    @property
    def doubts(self) -> list[tuple[str, Any]]:
        """Another name for `warning_masks`."""
        return self.warning_masks

    @property
    def warnings(self) -> list[str]:
        """Suspicious magnitudes, such as metres read as mm, in any of the cases."""
        return [message for message, _ in self.warning_masks]

    def groups(self) -> dict[str, Number]:
        """The dimensionless form that the solver and the surrogates work in."""
        return groups_of(self)

    def replace(self, /, **changes: Any) -> "Cylinder":
        """A copy with these fields changed. Defaults follow the new values."""
        return Cylinder(**overlay(self.given, changes))

    def without_opening(self) -> "Cylinder":
        """The same cases with a whole wall."""
        if self.has_opening is False:
            return self
        return self.replace(
            **dict.fromkeys(OPENING_FIELDS) | {"cutout_width": np.zeros(self.shape)}
        )

    def take(self, index: Any) -> "Cylinder":
        """The cases at a flat index: an integer, a slice or an array of integers."""

        def pick(value: Any) -> Any:
            if isinstance(value, Section):
                return Section(*map(pick, value.numbers))
            if not isinstance(value, np.ndarray):
                return value
            spread = np.broadcast_to(value, self.shape)
            picked = (spread if spread.ndim == 1 else spread.flat)[index]
            return picked if picked.ndim else picked.item()

        part = object.__new__(Cylinder)
        part._adopt({name: pick(value) for name, value in self.given.items()})
        return part

    def chunks(self, size: int) -> Iterator[tuple[slice, "Cylinder"]]:
        """Flat slices of at most `size` cases, each with its cylinders, to keep memory flat."""
        for start in range(0, self.size, size):
            cases = slice(start, min(start + size, self.size))
            yield cases, self.take(cases)

    def to_dict(self) -> dict[str, Any]:
        """The cylinder as understood, in JSON's types. `Cylinder(**it)` makes it again."""
        return plain(self.echo())

    def echo(self) -> dict[str, Any]:
        """The same with arrays kept as arrays. What does not apply is None."""
        echo: dict[str, Any] = {
            name: getattr(self, name) if field.echoed is None or field.echoed(self) else None
            for name, field in _ECHOED.items()
        }
        echo |= {name: np.asarray(echo[name], dtype=int) for name in ("stiffeners", "rings")}
        echo |= {name: echo[name].describe() for name in SECTION_FIELDS if self.has(name)}
        return echo | self.sources
