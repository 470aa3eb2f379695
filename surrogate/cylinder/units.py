"""Turning values such as "0.75m" or "50 ksi" into the project's units: mm, MPa, kN, kN·m."""

import re
import unicodedata
from typing import Any, Literal

import numpy as np

from surrogate.arrays import Number, is_traced
from surrogate.errors import InputError

Dimension = Literal[
    "length", "stress", "force", "line load", "moment", "mass", "angle", "ratio", "count"
]

_INCH, _FOOT, _POUND_FORCE = 25.4, 304.8, 4.4482216152605
_PSI = _POUND_FORCE / _INCH**2
_WATER = 9.80665e-6  # MPa under each mm of it.
_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": _INCH, "ft": _FOOT}
_FORCES = {"kN": 1.0, "N": 1e-3, "MN": 1e3, "kip": _POUND_FORCE, "lbf": _POUND_FORCE / 1e3}

# The first unit of each dimension is the project's own.
UNITS: dict[Dimension, dict[str, float]] = {
    "length": _LENGTHS,
    "stress": {
        **{"MPa": 1.0, "N/mm2": 1.0, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "ksi": 1e3 * _PSI},
        **{"psi": _PSI, "kN/mm2": 1e3, "kN/cm2": 10.0, "MN/m2": 1.0, "kN/m2": 1e-3, "N/m2": 1e-6},
        **{"bar": 0.1, "mbar": 1e-4, "hPa": 1e-4, "psf": _PSI / 144, "ksf": 1e3 * _PSI / 144},
        **{"mmH2O": _WATER, "inH2O": _WATER * _INCH},
    },
    "force": _FORCES,
    "line load": {
        f"{force}/{length}": _FORCES[force] / _LENGTHS[length] * 1e3
        for force, length in map(
            str.split, ("kN m", "N mm", "N m", "MN m", "kip ft", "kip in", "lbf ft", "lbf in")
        )
    },
    "moment": {
        f"{force}·{length}": _FORCES[force] * _LENGTHS[length] / 1e3
        for force, length in map(
            str.split, ("kN m", "N m", "N mm", "kN mm", "MN m", "kip ft", "kip in", "lbf ft")
        )
    },
    "mass": {"kg": 1.0, "t": 1e3, "lb": 0.45359237},
    "angle": {"deg": 1.0, "rad": 180 / np.pi, "gon": 0.9},
    "ratio": {"-": 1.0, "%": 0.01},
    "count": {"-": 1.0},
}

_SPELLINGS = {
    '"': "in", "inch": "in", "inches": "in", "'": "ft", "foot": "ft", "feet": "ft",
    "''": "in", "ins": "in", "lbs": "lb", "kipsft": "kipft", "ftkip": "kipft", "ftkips": "kipft",
    "kft": "kipft", "kipsin": "kipin", "inkip": "kipin", "inkips": "kipin", "ftlbf": "lbfft",
    "lbft": "lbfft", "ftlb": "lbfft", "kip/in2": "ksi", "lbf/in2": "psi", "lb/in2": "psi",
    "°": "deg", "degree": "deg", "degrees": "deg", "radian": "rad", "radians": "rad",
    "grad": "gon", "grads": "gon", "gradian": "gon", "gradians": "gon", "gons": "gon",
    "mmwc": "mmh2o", "inwc": "inh2o", "millibar": "mbar", "klf": "kip/ft", "plf": "lbf/ft",
    "kips/ft": "kip/ft", "lb/ft": "lbf/ft", "lb/in": "lbf/in",
    "kips": "kip", "tonne": "t", "tonnes": "t", "percent": "%", "pcs": "-", "no": "-",
    **{
        f"{prefix}{word}": symbol
        for prefix, symbol in (("", "m"), ("centi", "cm"), ("milli", "mm"))
        for word in ("metre", "metres", "meter", "meters")
    },
}  # fmt: skip

_QUANTITY = re.compile(r"([+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|nan|inf(?:inity)?))(.*)", re.I)
_INCHES = r"(?:(?P<whole>\d+)[ -]+)?(?P<over>\d+) ?/ ?(?P<under>\d+)"
_FRACTION = re.compile(rf"(?P<sign>[+-]?){_INCHES}(?P<unit>.*)")
_FEET_AND_INCHES = re.compile(
    rf"(?P<sign>[+-]?)(?P<feet>\d+) ?(?:'|ft\.?|feet|foot)[ -]*"
    rf"(?:{_INCHES}|(?P<decimal>\d\d?(?:\.\d*)?)) ?(?:\"|''|in\.?|inch|inches)?",
    re.I,
)
_TYPOGRAPHY = str.maketrans("−–⁄′’‘”“", "--/'''\"\"")


def plain_text(text: str) -> str:
    """Typographic signs, primes and fractions in their keyboard forms: 12¾″ is 12 3/4''."""
    if text.isascii():
        return text.strip()
    parted = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[⁄/])", " ", text.replace("º", "°"))
    return unicodedata.normalize("NFKC", parted).translate(_TYPOGRAPHY).strip()


def _key(unit: str) -> str:
    key = re.sub(r"[\s·⋅*.^]|(?<=\w)-(?=\w)", "", plain_text(unit).lower())
    return _SPELLINGS.get(key, key)


_FACTORS = {
    dimension: {_key(unit): factor for unit, factor in units.items()}
    for dimension, units in UNITS.items()
}
_FACTORS["force"]["lb"] = _FORCES["lbf"]


def own_unit(dimension: Dimension) -> str:
    """The unit that a bare number is in; empty for a pure number."""
    return next(iter(UNITS[dimension])).strip("-")


def is_unit(text: str) -> bool:
    """Whether the text names a unit of any dimension."""
    return any(_key(text) in factors for factors in _FACTORS.values())


def dimensions_of(unit: str) -> set[Dimension]:
    """The dimensions that have this unit."""
    return {dimension for dimension, factors in _FACTORS.items() if _key(unit) in factors}


def unit_factor(field: str, unit: str, dimension: Dimension) -> float:
    """What to multiply by to go from `unit` to the project's own."""
    if not unit.strip():
        return 1.0
    factor = _FACTORS[dimension].get(_key(unit))
    if factor is None:
        known = ", ".join(name for name in UNITS[dimension] if name != "-") or "no unit"
        raise InputError(field, f"{unit.strip()!r} is not a unit of {dimension}; use {known}")
    return factor


def split_imperial(field: str, text: str, bare_unit: str = "") -> tuple[float, str] | None:
    """A length such as 12 3/4 in or 20'-6", as a number and a unit; None for other text.

    `bare_unit` is the unit of a fraction that names none. It must be inches or feet, since "20/22"
    in millimetres is two values and no fraction.
    """
    clean = plain_text(text)
    match = _FEET_AND_INCHES.fullmatch(clean) or _FRACTION.fullmatch(clean)
    if match is None:
        return None
    parts = match.groupdict()
    number = float(parts.get("decimal") or parts["whole"] or 0)
    if parts["over"]:
        over, under = float(parts["over"]), float(parts["under"])
        if not 0 < over < under or under not in (2, 4, 8, 16, 32, 64):
            raise InputError(field, f"{text!r} is not a fraction of an inch; write one number")
        number += over / under
    if "feet" in parts:
        if number >= 12:
            raise InputError(field, f"{text!r} has 12 inches or more; write it as 20'-6\"")
        number, unit = 12 * float(parts["feet"]) + number, "in"
    else:
        unit = _key(parts["unit"].strip() or bare_unit)
        if unit not in ("in", "ft"):
            raise InputError(field, f"{text!r} is a fraction, which must be in inches, as in 3/8in")
    return -number if parts["sign"] == "-" else number, unit


def split_quantity(field: str, text: str, bare_unit: str = "") -> tuple[float, str]:
    """The number that starts the text, and the unit after it, which may be empty."""
    if imperial := split_imperial(field, text, bare_unit):
        return imperial
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if match is None:
        raise InputError(field, f"{text!r} is not a number")
    if re.match(r"\s*[\d,.]|['_]\d", match[2]):
        raise InputError(
            field, f"{text!r} is not a plain number; use a decimal point and no other separator"
        )
    return float(match[1]), match[2].strip()


def parse_quantity(field: str, text: str, dimension: Dimension) -> float:
    """A number with an optional unit, in the project's units."""
    number, unit = split_quantity(field, text)
    return number * unit_factor(field, unit, dimension)


def to_number(field: str, value: Any, dimension: Dimension) -> Number:
    """A float, a read-only view of a float array, or the JAX tracer that was given."""
    if type(value) is float or is_traced(value):
        return value
    if isinstance(value, str):
        return parse_quantity(field, value, dimension)
    if hasattr(value, "magnitude") or (isinstance(value, np.ndarray) and hasattr(value, "unit")):
        # NumPy would drop the unit of a pint or astropy quantity, and read metres as mm.
        raise InputError(field, f"give a bare number in {own_unit(dimension)}, or text with a unit")
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise InputError(field, "must be a number or a rectangular array of numbers") from error
    if array.dtype.kind in "OU":
        numbers = [parse_quantity(field, str(item), dimension) for item in array.flat]
        array = np.reshape(numbers, array.shape)
    elif array.dtype.kind not in "fiu":
        raise InputError(field, f"must be a number, not {array.dtype.name}")
    if hasattr(value, "filled"):
        array = np.where(value.mask, np.nan, array)
    if array.ndim == 0:
        return float(array)
    view = array.astype(float, copy=False).view()
    view.flags.writeable = False
    return view
