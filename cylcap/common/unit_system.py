"""The units in which results are shown to people. Computation, JSON and files stay metric."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from surrogate.cylinder.units import UNITS
from surrogate.errors import InputError

UNIT_SYSTEMS = ("metric", "us")

_INCH = UNITS["length"]["in"]
# Working unit -> (US customary unit, its size in the working unit).
US_UNITS = {
    "mm": ("in", _INCH),
    "mm²": ("in²", _INCH**2),
    "mm³": ("in³", _INCH**3),
    "mm⁴": ("in⁴", _INCH**4),
    "MPa": ("ksi", UNITS["stress"]["ksi"]),
    "kN": ("kip", UNITS["force"]["kip"]),
    "kN·m": ("kip·ft", UNITS["moment"]["kip·ft"]),
    "kg": ("lb", UNITS["mass"]["lb"]),
}

_system: ContextVar[str] = ContextVar("unit_system", default="metric")

_NUMBER = r"\d+(?:\.\d+)?(?:e[+-]?\d+)?"
# Quoted text is a user's own, so it is matched only to be skipped. Several numbers may share one
# unit, as in "170-410 MPa" or "2 to 5 mm".
_QUANTITIES = re.compile(
    r"""(?<!\w)'[^']*'|"[^"]*"|"""
    rf"(?<![\w.])(?P<numbers>{_NUMBER}(?:(?:-| to [+-]?| and | of ){_NUMBER})*) "
    rf"(?P<unit>{'|'.join(sorted(US_UNITS, key=len, reverse=True))})(?![\w·/])"
)


@contextmanager
def shown_in(system: str) -> Iterator[None]:
    """Show quantities in this system of units for the length of the block."""
    name = str(system).strip().lower()
    if name not in UNIT_SYSTEMS:
        raise InputError("units", f"must be one of {', '.join(UNIT_SYSTEMS)}, not {system!r}")
    token = _system.set(name)
    try:
        yield
    finally:
        _system.reset(token)


def current_system() -> str:
    """The system of units now in force: "metric" or "us"."""
    return _system.get()


def shown_unit(unit: str) -> str:
    """The unit in which a quantity that is held in the working `unit` is shown."""
    return US_UNITS[unit][0] if _converts(unit) else unit


def shown_value(value: Any, unit: str) -> Any:
    """A number or array in the working `unit`, converted to `shown_unit(unit)`. None stays None."""
    if value is None or not _converts(unit):
        return value
    return np.asarray(value, dtype=float) / US_UNITS[unit][1]


def shown_text(text: str) -> str:
    """One of our own sentences, with each quantity in it, such as "12.7 mm", converted."""

    def convert(match: re.Match[str]) -> str:
        if match["unit"] is None:
            return match[0]
        unit, size = US_UNITS[match["unit"]]
        numbers = re.sub(_NUMBER, lambda n: _rounded(float(n[0]) / size), match["numbers"])
        return f"{numbers} {unit}"

    return _QUANTITIES.sub(convert, text) if current_system() == "us" else text


def _converts(unit: str) -> bool:
    return current_system() == "us" and unit in US_UNITS


def _rounded(value: float) -> str:
    return f"{value:.0f}" if 1e3 <= value < 1e12 else f"{value:.4g}"
