"""One entry of a design space: a range or a list of choices, read from TOML and checked."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from surrogate.arrays import Number
from surrogate.cylinder.fields import FIELDS, read_field
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError, did_you_mean
from surrogate.member.edges import read_edges
from training.space.quantities import QUANTITIES, SIZES, names_of

# The power of the value that is spread evenly; 0 stands for the logarithm.
SCALES = {"linear": 1.0, "sqrt": 1 / 2, "cbrt": 1 / 3, "log": 0.0}


class End(NamedTuple):
    """One end of a range. It may use another name of the same field, as Omega for omega."""

    name: str
    value: float


class TighterEnd(NamedTuple):
    """An end with two names, as an arc and a count. Whichever narrows the range more holds."""

    name: str
    value: float
    other: End


class Range(NamedTuple):
    low: End | TighterEnd
    high: End | TighterEnd
    scale: str

    def between(self, low: Number, high: Number, share: Number) -> Number:
        """The value at this share of the way from low to high, on the range's scale."""
        power = SCALES[self.scale]
        if power == 0:
            value = low * (high / low) ** share
        else:
            value = (low**power + share * (high**power - low**power)) ** (1 / power)
        return np.clip(value, low, high)


def names_and_values(end: End | TighterEnd) -> list[End]:
    return [End(*end[:2]), end.other] if isinstance(end, TighterEnd) else [end]


class Choices(NamedTuple):
    """Equally likely values. A fixed value is the only choice."""

    values: tuple[float | str, ...]

    def at(self, share: np.ndarray) -> np.ndarray:
        count = len(self.values)
        return np.array(self.values)[np.minimum(share * count, count - 1).astype(int)]


Variable = Range | Choices


def check_keys(table: Any, known: Iterable[str], place: str) -> None:
    """Refuse what is not a table, and any key of it that is not known."""
    if not isinstance(table, Mapping):
        raise InputError(place, f"must be a table, not {table!r}")
    names = list(known)
    for key in table:
        if key == "diameter":
            raise InputError(key, "is ambiguous; give outer_diameter, or the mid-surface radius")
        if key in FIELDS and key not in names and "thickness" in names:
            if FIELDS[key].instead_of:
                raise InputError(key, f"state the size by two of {', '.join(SIZES)}")
            raise InputError(key, "no model can be trained on this field; leave it out")
        if key not in names:
            raise InputError(key, f"is not a key of {place}; {did_you_mean(key, names)}")


def read_fixed(name: str, entry: Any) -> Choices:
    if isinstance(entry, list | Mapping):
        raise InputError(name, "must be one value under [fixed]; move it to [vary]")
    return Choices((_read_value(name, entry),))


def read_varied(name: str, entry: Any) -> Variable:
    if not isinstance(entry, Mapping):
        raise InputError(
            name, "write { min = ..., max = ... } or { choices = [...] }, or move it to [fixed]"
        )
    if "choices" in entry or QUANTITIES[name].dimension is None:
        return _read_choices(name, entry)
    check_keys(entry, ("min", "max", "scale"), name)
    low, high = (_read_end(name, entry, key) for key in ("min", "max"))
    scale = entry.get("scale", "linear")
    if not isinstance(scale, str) or scale not in SCALES:
        raise InputError(name, f"its scale must be one of {', '.join(SCALES)}, not {scale!r}")
    if low.name == high.name and low.value >= high.value:
        raise InputError(
            name, f"min ({low.value:g}) must be under max ({high.value:g}); or move it to [fixed]"
        )
    lowest = min(x.value for end in (low, high) for x in names_and_values(end))
    if (scale == "log" and lowest <= 0) or (scale != "linear" and lowest < 0):
        raise InputError(name, f"a {scale} scale cannot reach {lowest:g}; raise it, or use linear")
    return Range(low, high, scale)


def _read_choices(name: str, entry: Mapping[str, Any]) -> Choices:
    choices = entry.get("choices")
    if not isinstance(choices, list) or len(choices) < 2 or len(entry) > 1:
        raise InputError(name, "write { choices = [...] } with two or more values and no other key")
    return Choices(tuple(_read_value(name, choice) for choice in choices))


def _read_end(name: str, entry: Mapping[str, Any], key: str) -> End | TighterEnd:
    if key not in entry:
        raise InputError(name, f"has no {key}; write {{ min = ..., max = ... }}")
    value = entry[key]
    if isinstance(value, Mapping):
        field = QUANTITIES[name].field
        others = [other for other in names_of(field) if QUANTITIES[other].dimension]
        others = [other for other in others if other != "axial_share"]
        others = [name] if name in (*SIZES, "axial_share") else others
        if len(value) not in (1, 2) or not set(value) <= set(others):
            names = ", ".join(others)
            raise InputError(name, f"its {key} must be a number, or one or two of {names}")
    else:
        value = {name: value}
    first, *second = (End(x, float(_read_value(x, value[x]))) for x in sorted(value))
    return TighterEnd(*first, *second) if second else first


def _read_value(name: str, value: Any) -> float | str:
    quantity = QUANTITIES[name]
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError(name, f"must be a number or text, not {value!r}")
    if quantity.choices:
        if (word := str(value).strip().lower()) not in quantity.choices:
            raise InputError(name, f"must be one of {', '.join(quantity.choices)}, not {value!r}")
        return word
    if quantity.dimension is None:
        return read_edges(value) if name == "edges" else str(read_field(name, value))
    number = float(to_number(name, value, quantity.dimension))
    allowed = {"positive": number > 0, "non-negative": number >= 0, "any": True}[quantity.sign]
    if not (allowed and math.isfinite(number)):
        kind = "finite" if quantity.sign == "any" else f"{quantity.sign}, finite"
        raise InputError(name, f"must be a {kind} number, not {number:g}")
    if quantity.dimension == "count" and number % 1:
        raise InputError(name, f"must be a whole number, not {number:g}")
    return number
