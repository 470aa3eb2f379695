"""The load factor of a member whose stringers the solver takes only in bending or compression."""

import math
from typing import Any

import numpy as np

from cylcap.codes.edges import parse_edges
from cylcap.codes.loads import Loads
from cylcap.codes.wall import Wall
from cylcap.solving import Solution, solve
from surrogate.arrays import require
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.loads import AXIAL, BENDING

# Of the load factor. It is about the solver's own tolerance on a load.
_TOLERANCE = 2e-3
# Until the load factor is bracketed, each trial is between these multiples of the last.
_DOWN, _UP = (0.5, 0.98), (1.02, 2.0)
_MOST_TRIALS = 30
_AXISYMMETRIC_LOADS = ("torque", "external_pressure", "internal_pressure")
_ALL_ROUND = "only with 6 or more stiffeners equally spaced all round"
_FIX = "; leave it out, or solve the wall without its stiffeners"


class _Unsolved(Exception):
    """Carries the Solution that ended a search."""


def needs_search(cylinder: Cylinder, loads: Loads) -> Any:
    """Whether each case has stringers, and does not repeat round its axis with its loads."""
    if not np.any(cylinder.stiffened):
        return False
    from solver_jax import Shell
    from solver_jax.planning.cylinders import repeats_all_round

    one_sided = (loads.moment != 0) | (loads.shear != 0) | (loads.wind_pressure != 0)
    repeats = repeats_all_round(Shell(**cylinder.groups()))
    return cylinder.stiffened & (one_sided | np.logical_not(repeats))


def refuse_unsolvable(cylinder: Cylinder, loads: Loads, wall: Wall, shape: tuple[int, ...]) -> None:
    """Name the input that the solver cannot take with these stringers."""

    def refuse(cases: Any, field: str, message: str) -> None:
        require(np.broadcast_to(np.logical_not(cases), shape), field, message + _FIX)

    refuse(cylinder.stiffened & wall.conical, "top_radius", "the solver has no stiffened cone")
    searched = needs_search(cylinder, loads)
    for name in ("shear", "wind_pressure"):
        refuse(searched & (getattr(loads, name) != 0), name, "the solver has none with stiffeners")
    used = {
        **{name: getattr(loads, name) != 0 for name in _AXISYMMETRIC_LOADS},
        "rings": cylinder.rings > 0,
        "imperfection_form": cylinder.imperfection_form != "weld",
    }
    for name, cases in used.items():
        refuse(searched & cases, name, f"the solver takes this {_ALL_ROUND}, and no moment")
    pulled = (loads.axial_force < 0) & (loads.moment == 0)
    refuse(searched & pulled, "axial_force", f"the solver takes tension alone {_ALL_ROUND}")
    rigid = _has_rigid_ends(cylinder, wall)
    refuse(searched & (not rigid), "edges", "with these stiffeners both must be BC1r, or both BC1f")


def takes_by_search(cylinder: Cylinder, loads: Loads, wall: Wall) -> bool:
    """Whether `search_factor` holds all of this one case."""
    others = any(loads._replace(moment=0.0, axial_force=0.0))
    parts = wall.conical or cylinder.rings or cylinder.has_opening
    compressed = loads.moment != 0 or loads.axial_force > 0
    return bool(compressed and _has_rigid_ends(cylinder, wall) and not (others or parts))


def _has_rigid_ends(cylinder: Cylinder, wall: Wall) -> bool:
    base, top = parse_edges(wall.edges, cylinder.ends)
    return base == top and base.meridional


def straight_and_unloaded(cylinder: Cylinder) -> Cylinder:
    """Without its own load, and without the fields that would make `solve` apply a column curve."""
    return cylinder.replace(load=None, axial_force=None, buckling_length=None, column_curve=None)


def search_factor(
    cylinder: Cylinder, loads: Loads, edges: str, analysis: str, refine: bool, at: str = "capacity"
) -> tuple[float, Solution]:
    """The factor on one case's moment and force together, and the solve that gave it.

    `solve` holds the force while the moment grows, so this searches for the force whose bending
    capacity is in the given proportion to it. The factor is NaN if any solve fails. `at`
    names the load of a `Solution` that counts.
    """
    from scipy.optimize import brentq

    ends = "clamped" if parse_edges(edges, cylinder.ends)[0].rotation else "pinned"
    straight = straight_and_unloaded(cylinder).replace(ends=ends)
    moment, force = abs(loads.moment), loads.axial_force
    if not (moment and force):
        own = solve(straight if moment else straight.replace(load="axial"), analysis, refine=refine)
        return getattr(own, at) / (moment or force), own

    tried: dict[float, Solution] = {}

    def reserve(factor: float) -> float:
        """The bending capacity over the factored moment, less 1."""
        if factor not in tried:
            held = straight.replace(axial_force=factor * force)
            tried[factor] = solve(held, analysis, refine=refine)
        found = tried[factor]
        if found.status == "axial_force_too_high":
            return -1.0
        if not found.converged:
            raise _Unsolved(found)
        return getattr(found, at) / (factor * moment) - 1

    last = _first_trial(straight, moment, force, analysis)
    try:
        for _ in range(_MOST_TRIALS):
            excess = reserve(last)
            trial = last * float(np.clip(1 + excess, *(_UP if excess >= 0 else _DOWN)))
            if (reserve(trial) >= 0) != (excess >= 0):
                brentq(reserve, last, trial, xtol=_TOLERANCE * min(last, trial))
                carried = max(factor for factor in tried if reserve(factor) >= 0)
                return carried, tried[carried]
            last = trial
    except _Unsolved as failure:
        return math.nan, failure.args[0]
    return math.nan, tried[last]


def _first_trial(cylinder: Cylinder, moment: float, force: float, analysis: str) -> float:
    """A linear interaction of the bare wall's resistances."""
    groups, share = cylinder.groups(), 0.0
    for load, value in ((BENDING, moment), (AXIAL, abs(force))):
        resistance = min(load.critical(groups), load.plastic(groups) if "m" in analysis else np.inf)
        share += value / (resistance * load.scale(cylinder.E, cylinder.net_thickness))
    return 1 / share
