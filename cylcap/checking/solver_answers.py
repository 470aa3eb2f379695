"""What the solver finds for each case of a check, with all its loads growing together."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cylcap.checking import stringers
from cylcap.checking.shell import is_cantilever, member_shell
from cylcap.codes.loads import Loads
from cylcap.codes.remarks import Remarks
from cylcap.codes.wall import Wall
from cylcap.common.default_weld import default_weld_warnings
from cylcap.common.limits import item
from cylcap.solving.member import asks_for_column, member_warnings, perfect_wall_warnings
from cylcap.solving.notices import is_watched
from cylcap.solving.proportional import MESSAGES
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.groups import member_groups
from surrogate.inference.columns import column_share

if TYPE_CHECKING:
    from cylcap.checking.result import Check
    from solver_jax.tower import TowerShape

# A share of the load factor under which its loss to a column's bow is worth a warning.
_NOTABLE = 0.99
KEYS = (
    *("load_factor", "status", "failure_mode", "elevation", "imperfection_form", "imperfection"),
    *("internal_pressure", "resolution_error"),
)
"""The fields of an `Answer` that a check gives, each after "solver_"."""
WITHOUT_OPENING = "load_factor_without_opening"


class Answer(NamedTuple):
    """The solver's answer for one case. Lengths are in mm, and elevations are from the base."""

    status: str
    load_factor: float = math.nan
    """NaN unless the status is "converged"."""
    failure_mode: str = "none"
    elevation: float = math.nan
    imperfection_form: str | None = None
    imperfection: float = math.nan
    """Its depth, which is negative if it is outwards."""
    internal_pressure: str | None = None
    """How it acted in the analysis that governs: "held", "growing" or "absent"."""
    resolution_error: float = math.nan
    shape: "TowerShape | None" = None
    searched: Cylinder | None = None
    """The cylinder, with its held force, that `cylcap.solve` was given in place of a `shape`."""
    load_factor_without_opening: float = math.nan
    """NaN if it has none."""

    @property
    def message(self) -> str:
        return MESSAGES[self.status]


@dataclass(frozen=True)
class Solved:
    """A check's analysis as one shell."""

    analysis: str
    refine: bool
    answers: list[Answer]
    """One for each case, in flat order."""
    shape: tuple[int, ...] = ()

    @classmethod
    def of(cls, check: "Check", analysis: str, refine: bool) -> "Solved":
        from tqdm import tqdm

        stringers.refuse_unsolvable(check.cylinder, check.loads, check.wall, check.shape)
        count = math.prod(check.shape)
        cases = tqdm(range(count), unit="case", leave=False, disable=count < 2 or not is_watched())
        answers = [_answer(check.case(index), analysis, refine) for index in cases]
        return cls(analysis, refine, answers, check.shape)

    def each(self, name: str) -> Any:
        """A field of the answers, in the shape of the cases."""
        kind = float if Answer.__annotations__.get(name) is float else object
        return item(np.array([getattr(x, name) for x in self.answers], kind).reshape(self.shape))

    def columns(self) -> dict[str, Any]:
        own = {f"solver_{name}": self.each(name) for name in KEYS}
        if not np.isnan(whole := self.each(WITHOUT_OPENING)).all():
            own[f"solver_{WITHOUT_OPENING}"] = whole
        return own | {"solver_analysis": self.analysis}

    @property
    def errors(self) -> Any:
        """For each case that has no load factor, why. None for the others."""
        texts = [
            None if x.status == "converged" else f"solver_load_factor: {x.message}"
            for x in self.answers
        ]
        return item(np.array(texts, object).reshape(self.shape))


def _answer(case: "Check", analysis: str, refine: bool) -> Answer:
    cylinder, loads, edges = case.cylinder, case.loads, case.wall.edges
    if not any(loads):
        return Answer("invalid_input")
    if stringers.needs_search(cylinder, loads):
        return _searched_answer(cylinder, loads, edges, analysis, refine)
    model, *acting = member_shell(cylinder, loads, edges, case.wall.top_radius, analysis, refine)
    found = model.solve(*acting)  # type: ignore[arg-type]
    if found.status != "converged":
        return Answer(found.status)
    result, form, _, structure = found.weakest
    wall, base, shape = cylinder.net_thickness, structure.elevation[0], result.shape
    depth = found.weakest.greatest_depth
    return Answer(
        status=found.status,
        load_factor=result.load_factor,
        failure_mode=result.mode.name.lower(),
        elevation=wall * (result.elevation - base),
        imperfection_form=form if "i" in analysis else None,
        imperfection=wall * depth if "i" in analysis else math.nan,
        internal_pressure=found.internal_pressure,
        resolution_error=result.resolution_error,
        load_factor_without_opening=model.without_opening(*acting) or math.nan,  # type: ignore[arg-type]
        shape=shape and shape.in_units(wall, base),
    )


def _searched_answer(
    cylinder: Cylinder, loads: Loads, edges: str, analysis: str, refine: bool
) -> Answer:
    factor, found = stringers.search_factor(cylinder, loads, edges, analysis, refine)
    if math.isnan(factor):
        return Answer("not_converged" if found.converged else found.status)
    return Answer(
        status=found.status,
        load_factor=factor,
        failure_mode=found.failure_mode,
        imperfection_form="weld" if "i" in analysis else None,
        imperfection=found.governing_imperfection if "i" in analysis else math.nan,
        resolution_error=found.resolution_error,
        searched=found.cylinder,
    )


def solver_warnings(check: "Check", solved: Solved) -> Remarks:
    """What the engineer should act on, each with the mask of its cases."""
    cylinder, loads, analysis = check.cylinder, check.loads, solved.analysis
    factor = np.asarray(solved.each("load_factor"))
    by_code = check.codes[check.code]
    collapses = by_code.passes & (factor < 1)
    yield "the code passes the member, but the shell collapses under these loads", collapses
    yield (
        f"the design resistance of {check.code} is above the collapse load of the shell, so it "
        "leaves no reserve here",
        (factor * by_code.utilisation < 1) & ~collapses,
    )
    found = [*_column_warnings(cylinder, loads, check.wall, factor)]
    if "i" in analysis:
        found += [*_imperfection_warnings(cylinder, loads, analysis)]
    for text, mask in found:
        yield f"solver_load_factor: {text}", mask & np.isfinite(factor)


def _column_warnings(cylinder: Cylinder, loads: Loads, wall: Wall, factor: Any) -> Remarks:
    compression = np.maximum(loads.axial_force, 0.0) * np.logical_not(wall.braced)
    asked = asks_for_column(cylinder) & (compression > 0)
    yield (
        "the solver's member is straight and has its own length, so the factor leaves out flexural "
        "buckling over buckling_length and may be too high",
        asked,
    )
    # A cone counts as its smallest section.
    length = (1 + is_cantilever(loads, wall.edges)) * (wall.radius / wall.small_radius) ** 1.5
    force = 1e3 * factor * compression / (cylinder.E * cylinder.net_thickness**2)
    share = column_share(force, member_groups(cylinder) | {"effective_length": length}, np)
    yield (
        "the solver's member is straight, and a real one this slender fails sooner as a column, so "
        "the factor may be too high; the code's column check allows for the bow",
        (share < _NOTABLE) & np.logical_not(asked),
    )


def _imperfection_warnings(cylinder: Cylinder, loads: Loads, analysis: str) -> Remarks:
    """Those that `solve` gives, for each kind of load that acts."""
    bent = stringers.straight_and_unloaded(cylinder)
    yield from (*default_weld_warnings(bent), *perfect_wall_warnings(bent, analysis))
    meridional = (loads.moment != 0) | (loads.axial_force > 0) | (loads.shear != 0)
    for text, mask in member_warnings(bent, analysis, math.nan):
        yield text, mask & meridional
    long_waves = (loads.external_pressure > 0) | (loads.wind_pressure > 0) | (loads.torque != 0)
    for text, mask in member_warnings(bent.replace(load="torsion"), analysis, math.nan):
        yield text, mask & long_waves


def solver_notes(check: "Check") -> Remarks:
    """What the shell assumes."""
    loads, cantilever = check.loads, is_cantilever(check.loads, check.wall.edges)
    searched = stringers.needs_search(check.cylinder, loads)
    yield (
        "As one shell, the member is pin-ended: its ends turn freely and do not sway.",
        np.logical_not(cantilever | searched & (loads.moment == 0)),
    )
    yield "As one shell, the member is a cantilever from its base.", cantilever
    yield (
        "In the shell the moment acts at midspan, and the shear makes it grow towards the base and "
        "fall towards the top. The codes take that moment as the greatest.",
        loads.shear != 0,
    )
    yield (
        "The shell carries the force of the pressure on its slope down to its base.",
        check.wall.conical & loads.pressed,
    )
