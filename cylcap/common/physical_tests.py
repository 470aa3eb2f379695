"""How the shipped physical tests fell against predictions like the one in hand.

A prediction's interval measures the surrogate against the solver. Real tubes scatter far more.
"""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from surrogate.arrays import Number
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS

_TESTS = Path(__file__).resolve().parents[1] / "validation" / "data" / "physical_tests.csv"
NOT_A_DESIGN_RESISTANCE = (
    "This is not a design resistance: it has no partial factor. cylcap check gives a code's."
)


@dataclass(frozen=True)
class Scatter:
    """Measured failure loads over their predictions."""

    kind: str
    """Of the specimens, such as "unstiffened cylinders in bending"."""
    weld: str
    """What each prediction assumed in place of the specimen's own imperfection."""
    count: int
    least: float
    mean: float
    greatest: float

    def __str__(self) -> str:
        return (
            f"{self.count} tests of {self.kind} failed at {self.least:.2f} to {self.greatest:.2f} "
            f"(mean {self.mean:.2f}) of their predictions with {self.weld}"
        )

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"note": NOT_A_DESIGN_RESISTANCE}


def scatter_like(
    cylinder: Cylinder, loads: tuple[str, ...], capacity_of: Callable[[Cylinder], Number]
) -> Scatter | None:
    """Of the tests under these loads that are stiffened, or not, as the cylinder is.

    They are predicted with its class, or else with its weld depth as a share of √(rt). None if
    the cases of an array differ in either respect.
    """
    if cylinder.traced or not cylinder.size:
        return None
    stiffened = bool(np.all(cylinder.stiffened))
    if stiffened != np.any(cylinder.stiffened):
        return None
    weld: str | float | None = cylinder.quality
    if cylinder.has("imperfection"):
        shares = np.ravel(cylinder.imperfection / (cylinder.radius * cylinder.net_thickness) ** 0.5)
        if np.ptp(shares) > 1e-9:
            return None
        weld = float(f"{shares[0]:.3g}")
    return _scatter(loads, stiffened, weld, capacity_of)


@lru_cache(maxsize=256)
def _scatter(
    loads: tuple[str, ...],
    stiffened: bool,
    weld: str | float | None,
    capacity_of: Callable[[Cylinder], Number],
) -> Scatter:
    ratios, titles = [], dict[str, None]()
    for specimen, measured in _specimens():
        if specimen.load in loads and specimen.stiffened == stiffened:
            root = (specimen.radius * specimen.thickness) ** 0.5
            own = {"imperfection": weld * root} if isinstance(weld, float) else {"quality": weld}
            ratios.append(measured / capacity_of(specimen.replace(**own)))
            titles[specimen.loading.title] = None
    if isinstance(weld, float):
        words = f"a weld {weld:g} √(rt) deep"
    else:
        words = f"class {weld}" if weld else "the default imperfections"
    kind = f"{'' if stiffened else 'un'}stiffened cylinders in {' or '.join(titles)}"
    return Scatter(kind, words, len(ratios), min(ratios), sum(ratios) / len(ratios), max(ratios))


@cache
def _specimens() -> list[tuple[Cylinder, float]]:
    """Each test as a user would describe it to the surrogate, less its weld, and its load."""
    specimens = []
    with _TESTS.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            names = (name for name in row if name in FIELDS and name != "imperfection")
            cylinder = Cylinder(**{name: row[name] or None for name in names})
            for _, changes in list(simplifications(cylinder)):
                cylinder = cylinder.replace(**changes)
            specimens.append((cylinder, float(row["measured"])))
    return specimens


def simplifications(cylinder: Cylinder) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each change that brings a specimen nearer to the trained cylinders, with its description."""
    if cylinder.end_length or cylinder.weld_position:
        plain: dict[str, Any] = dict.fromkeys(("end_length", "end_thickness", "weld_position"))
        middle = cylinder.length - 2 * cylinder.end_length
        yield "the middle segment alone, with its weld at midspan", plain | {"length": middle}
    if cylinder.has("stiffener_plateau"):
        sharp: dict[str, Any] = dict.fromkeys(("stiffener_plateau", "stiffener_hardening"))
        proof = _proof_stress(cylinder)
        yield "stiffeners that yield at their proof stress", sharp | {"stiffener_fy": proof}
    if cylinder.has("hardening"):
        yield "the default hardening", {"hardening": None}
    if cylinder.has("residual_stress"):
        yield "the default residual stress", {"residual_stress": None}


def _proof_stress(cylinder: Cylinder) -> float:
    """Of a cold-formed stiffener, at 0.2 % of plastic strain."""
    plastic_modulus = cylinder.E * cylinder.stiffener_hardening / (1 - cylinder.stiffener_hardening)
    return min(cylinder.stiffener_fy + 0.002 * plastic_modulus, cylinder.stiffener_plateau)
