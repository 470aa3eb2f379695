"""The method of a verdict, with the constants of its procedure."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.en1993_1_6 import EN_2007
from cylcap.codes.wall import by_class
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError, did_you_mean

FORMULA, LBA_MNA, GMNIA = METHODS = ("formula", "lba-mna", "gmnia")
BASIS = (
    "The procedure follows EN 1993-1-6:2007 §8.6 and §8.7 as recalled, and could not be checked "
    "against the text. Confirm its constants, which --constants, --k-gmnia and --gamma-m replace."
)
NO_FORM = "allows for every form itself; leave this out"
RINGS_MAY_TRIP = (
    "a ring is so slender that it may trip, and the solver's cannot; use a stockier one"
)
_K_RANGE = 0.05, 2.0


class Constant(NamedTuple):
    meaning: str
    method: str
    default: float | tuple[float, float, float] | None
    """One value, or one for each class from A to C. With None it follows from the structure."""
    least: float
    greatest: float


CONSTANTS = {
    "u_n": Constant("amplitude over the gauge's length", GMNIA, (0.010, 0.016, 0.025), 1e-4, 0.1),
    "gauge_x": Constant("gauge along the meridian, over √(rt)", GMNIA, 4.0, 1.0, 10.0),
    "gauge_theta": Constant("gauge round the wall, over (L² r t)^¼", GMNIA, 2.3, 0.5, 10.0),
    "least_gauge": Constant("least length in an amplitude, over t", GMNIA, 25.0, 0.0, 100.0),
    "u_r": Constant("out-of-roundness of the oval", GMNIA, (0.014, 0.020, 0.030), 1e-4, 0.1),
    # The solver ends a path at the greatest.
    "rotation": Constant("greatest rotation of the wall, in rad", GMNIA, 0.1, 0.005, 0.1),
    "k_least": Constant("least calibration factor that is valid", GMNIA, 0.8, _K_RANGE[0], 1.0),
    "k_greatest": Constant("greatest one", GMNIA, 1.2, 1.0, _K_RANGE[1]),
    "alpha": Constant("elastic imperfection factor α", LBA_MNA, None, 0.01, 1.0),
    "beta": Constant("plastic range factor β", LBA_MNA, 0.6, 0.1, 0.95),
    "eta": Constant("interaction exponent η", LBA_MNA, 1.0, 0.2, 5.0),
    "lambda_0": Constant("squash limit λ0", LBA_MNA, None, 0.0, 0.6),
}


@dataclass(frozen=True)
class Method:
    name: str = GMNIA
    k_gmnia: float | None = None
    """In place of every form's calibration factor."""
    given: Mapping[str, float] = field(default_factory=dict)
    """The constants that the user has replaced."""
    refine: bool = False

    def constant(self, name: str, quality: Any = None) -> Any:
        """`quality` is the parameter Q of a class, or an array of them."""
        value = self.given.get(name, CONSTANTS[name].default)
        return by_class(quality, *value) if isinstance(value, tuple) else value

    def constants(self, quality: float) -> dict[str, float]:
        """Those of this method that do not follow from the structure."""
        names = (name for name, each in CONSTANTS.items() if each.method == self.name)
        found = {name: self.constant(name, quality) for name in names}
        return {name: float(value) for name, value in found.items() if value is not None}


def read_method(
    method: Any, code: str, k_gmnia: Any = None, constants: Any = None, refine: bool = False
) -> Method | None:
    """None for the formula."""
    name = str(method).strip().lower().replace("_", "-").replace("/", "-")
    if name not in METHODS:
        raise InputError("method", f"{method!r} is not a method; {did_you_mean(name, METHODS)}")
    if k_gmnia is not None and name != GMNIA:
        raise InputError("k_gmnia", "goes with --method gmnia; give that, or leave it out")
    given = {key: _constant(key, value, name) for key, value in _pairs(constants)}
    if name == FORMULA:
        return None
    if code != EN_2007.name:
        message = f"{name} is a route of {EN_2007.edition}; leave out --code {code}, or --method"
        raise InputError("method", message)
    factor = None if k_gmnia is None else _within("k_gmnia", k_gmnia, *_K_RANGE)
    return Method(name, k_gmnia=factor, given=given, refine=bool(refine))


def _pairs(constants: Any) -> list[tuple[str, Any]]:
    if constants is None or isinstance(constants, Mapping):
        return list((constants or {}).items())
    parts = [part.partition("=") for part in str(constants).replace(";", ",").split(",")]
    if not all(sign for _, sign, _ in parts):
        raise InputError("constants", f"must be like u_n=0.02,rotation=0.05, not {constants!r}")
    pairs = [(name.strip().lower().replace("-", "_"), value) for name, _, value in parts]
    if len(dict(pairs)) < len(pairs):
        raise InputError("constants", f"{constants!r} names a constant twice; give each once")
    return pairs


def _constant(name: str, value: Any, method: str) -> float:
    if name not in CONSTANTS:
        hint = did_you_mean(str(name), CONSTANTS)
        raise InputError("constants", f"{name!r} is not a constant; {hint}")
    own = CONSTANTS[name]
    if own.method != method:
        message = f"{name} goes with --method {own.method}; give that, or leave it out"
        raise InputError("constants", message)
    return _within("constants", value, own.least, own.greatest, f"{name} ")


def _within(field: str, value: Any, least: float, greatest: float, named: str = "") -> float:
    number = to_number(field, value, "ratio")
    if np.ndim(number) or not least <= number <= greatest:
        raise InputError(field, f"{named}must be one number from {least:g} to {greatest:g}")
    return float(number)
