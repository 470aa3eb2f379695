"""Dekker's method for a pin-ended tubular strut whose ends are pressed flat."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cylcap.common.limits import Limit, item, reasons, within
from surrogate.arrays import Number, plain, require
from surrogate.cylinder.units import Dimension, to_number
from surrogate.errors import InputError

SOURCE = "Dekker, The buckling resistance of hollow circular members with flattened end-connections"
RANGE = "D/t ≤ 21150/fy; flattened length ≤ 20 % of the length at each end; L/r ≤ 200"
ECCENTRICITY_ALLOWANCE = 1.45

# (largest slenderness, coefficients of 1, λ, λ², 1/λ and 1/λ²) for each piece of the SSRC column
# curves; Euler's curve follows. Curve 1 gives Dekker's printed loads, and 2 is for as-formed tubes.
COLUMN_CURVES = {
    "ssrc1": (
        (0.15, (1, 0, 0, 0, 0)),
        (1.2, (0.990, 0.122, -0.367, 0, 0)),
        (1.8, (0.051, 0, 0, 0, 0.801)),
        (2.8, (0.008, 0, 0, 0, 0.942)),
    ),
    "ssrc2": (
        (0.15, (1, 0, 0, 0, 0)),
        (1.0, (1.035, -0.202, -0.222, 0, 0)),
        (2.0, (-0.111, 0, 0, 0.636, 0.087)),
        (3.6, (0.009, 0, 0, 0, 0.877)),
    ),
}

_BISECTIONS = 52
_UNSAFE_WHEN_ECCENTRIC = (
    "the flats must be loaded on the tube's axis: with single-bolt ends, a test fell to "
    "under a quarter of the load that the 1.45 allowance gives"
)


@dataclass(frozen=True)
class Strut:
    """Loads are in kN with no resistance factor, and NaN where the method does not apply."""

    capacity: Number
    """With the allowance for eccentricity."""
    concentric_capacity: Number
    """Without it."""
    plain_capacity: Number
    """Of the same tube with round ends."""
    elastic_load: Number
    """Eq. 4."""
    unit: str
    applicable: Any
    reason: Any
    slenderness: Number
    """Length over the radius of gyration."""
    effective_length_factor: Number
    """K, on the whole length."""
    effective_slenderness: Number
    """K L / r, before the allowance."""
    source: str
    range: str
    warnings: list[str]
    strut: dict[str, Any]
    """The input as it was understood."""

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))


def effective_length_factor(flattened_share: Number, stiffness_ratio: Number) -> Number:
    """K on the whole length, from Eq. 3. The share is that of both flats together.

    With x = π / (2 K), share f and stiffness ratio q², it reads q tan(x f / q) tan(x - x f) = 1.
    """
    root = np.sqrt(stiffness_ratio)
    flat, tube = flattened_share / root, 1 - flattened_share
    # The first root lies before either tangent's pole, and the mismatch rises towards it.
    step = np.pi / 4 / np.maximum(flat, tube)
    x = step
    for _ in range(_BISECTIONS):
        mismatch = root * np.sin(x * flat) * np.sin(x * tube) - np.cos(x * flat) * np.cos(x * tube)
        step = step / 2
        x = x - step * np.sign(mismatch)
    return np.pi / (2 * x)


def column_strength(slenderness: Number, curve: str) -> Number:
    """Buckling load over squash load, at λ = (K L / r) √(fy / E) / π."""
    terms = [slenderness**power for power in (0.0, 1.0, 2.0, -1.0, -2.0)]
    pieces = COLUMN_CURVES[curve]
    values = [sum(c * term for c, term in zip(cs, terms, strict=True)) for _, cs in pieces]
    fitted = np.select([slenderness <= end for end, _ in pieces], values, terms[-1])
    # The published pieces overshoot both bounds by a fraction of a percent at their joints.
    return np.minimum(fitted, np.minimum(terms[-1], 1.0))


def strut(
    *,
    outer_diameter: Number,
    thickness: Number,
    length: Number,
    flattened_length: Number,
    fy: Number,
    E: Number = 200_000.0,
    allowance: Number = ECCENTRICITY_ALLOWANCE,
    curve: str = "ssrc1",
) -> Strut:
    """The buckling load of a tube with flattened ends. Numbers may be arrays, or text with units.

    `length` is between the pins, and includes `flattened_length` at each end. `allowance`
    lengthens the strut for the eccentricity of its flats.
    """
    if curve not in COLUMN_CURVES:
        raise InputError("curve", f"must be one of {', '.join(COLUMN_CURVES)}, not {curve!r}")
    given = _read(
        outer_diameter=(outer_diameter, "length"),
        thickness=(thickness, "length"),
        length=(length, "length"),
        flattened_length=(flattened_length, "length"),
        fy=(fy, "stress"),
        E=(E, "stress"),
        allowance=(allowance, "ratio"),
    )
    diameter, thickness, length, flattened, fy, E, allowance = given.values()
    area = np.pi * (diameter - thickness) * thickness
    slenderness = length / (np.hypot(diameter, diameter - 2 * thickness) / 4)
    factor = effective_length_factor(2 * flattened / length, 2.666 * (thickness / diameter) ** 2)
    limits: list[Limit] = [
        (diameter / thickness > 21150 / fy, "D/t is above 21150/fy, so the wall buckles first"),
        *within(flattened / length, 0, 0.2, "flattened_length/length"),
        *within(slenderness, 0, 200, "L/r"),
    ]
    reason = reasons(limits, diameter.shape)
    applicable = np.equal(np.asarray(reason, dtype=object), np.array(None))
    squash = np.where(applicable, area * fy / 1e3, np.nan)
    relative = slenderness * np.sqrt(fy / E) / np.pi
    return Strut(
        capacity=item(squash * column_strength(allowance * factor * relative, curve)),
        concentric_capacity=item(squash * column_strength(factor * relative, curve)),
        plain_capacity=item(squash * column_strength(relative, curve)),
        elastic_load=item(squash / (factor * relative) ** 2),
        unit="kN",
        applicable=item(applicable),
        reason=reason,
        slenderness=item(slenderness),
        effective_length_factor=item(factor),
        effective_slenderness=item(factor * slenderness),
        source=SOURCE,
        range=RANGE,
        warnings=_warnings(given),
        strut={name: item(value) for name, value in given.items()} | {"curve": curve},
    )


def _read(**fields: tuple[Number, Dimension]) -> dict[str, np.ndarray]:
    numbers = {name: np.asarray(to_number(name, *field)) for name, field in fields.items()}
    for name, value in numbers.items():
        least = value >= 0 if name == "flattened_length" else value > 0
        require(least & np.isfinite(value), name, "must be positive and finite, not {v}", v=value)
    try:
        given = dict(zip(numbers, np.broadcast_arrays(*numbers.values()), strict=True))
    except ValueError:
        raise InputError("strut", "its arrays do not broadcast; give them one length") from None
    for name, whole in (("thickness", "outer_diameter"), ("flattened_length", "length")):
        template = f"must be under half of {whole}, {{half}} mm, not {{value}} mm"
        half = given[whole] / 2
        require(given[name] < half, name, template, half=half, value=given[name])
    require(given["allowance"] >= 1, "allowance", "lengthens the strut; give 1 or more")
    return given


def _warnings(given: dict[str, np.ndarray]) -> list[str]:
    diameter, flattened = given["outer_diameter"], given["flattened_length"]
    in_metres = "if it is in metres, say so, as in 3m"
    suspicious = [
        (flattened > 0, _UNSAFE_WHEN_ECCENTRIC),
        (given["length"] < 3 * diameter, f"length is under three diameters; {in_metres}"),
        ((flattened > 0) & (flattened < diameter / 20), f"flattened_length is tiny; {in_metres}"),
        ((given["fy"] < 101) | (given["fy"] > 2500), "fy is not that of a steel in MPa"),
        ((given["E"] < 5e4) | (given["E"] > 4e5), "E is not that of a metal in MPa"),
    ]
    return [message for cases, message in suspicious if np.any(cases)]
