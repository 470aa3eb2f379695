"""One member under its design loads, as the procedures of a verdict by analysis take it."""

import math
import threading
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from cylcap.checking import stringers
from cylcap.checking.shell import is_cantilever, member_shell
from cylcap.verifying import Analysis
from cylcap.verifying.method import RINGS_MAY_TRIP
from cylcap.verifying.model import Curve, Form
from cylcap.verifying.result import Run
from cylcap.verifying.shell_model import ShellModel
from cylcap.verifying.solves import Solves
from cylcap.verifying.verdict import Verifier, add_column
from solver_jax import Loads
from surrogate.cylinder.cylinder import Cylinder

if TYPE_CHECKING:
    from cylcap.checking.result import Check

# Stringers all round factorise batches of large blocks, which wait for XLA's own threads. Two such
# solves at once could hold all of those.
_ALL_ROUND = threading.Lock()
_FLAWLESS = dict.fromkeys(("imperfection", "panel_imperfection", "residual_stress"), 0.0)
_NO_CREDIT = (
    "stiffeners: the analysis counts them under a moment and an axial force alone, with both edges "
    "BC1 and no rings, cone or opening. So this verdict is that of the wall without them"
)
_STIFFENED = (
    "The stiffened wall keeps its residual stress and its dents in every GMNIA, and fails where it "
    "first snaps or buckles. Deeper dents stand for its eigenmode, with no calibration."
)
_UNBRACED = (
    "buckling_length: the analysis has no braces, and its member buckles as a column of its whole "
    "length; check the length between two braces"
)


def analyse_member(case: "Check", run: Verifier) -> Analysis:
    cylinder, loads, wall = case.cylinder, case.loads, case.wall
    too_deep, reason = wall.class_limit
    if too_deep:
        return run.without_verdict(reason)
    if cylinder.ring_may_trip and (loads.external_pressure > 0 or loads.wind_pressure):
        return run.without_verdict(RINGS_MAY_TRIP)
    model, forces, pressures = member_shell(cylinder, loads, wall.edges, wall.top_radius)
    bare = model.structure._replace(stringers=None)
    scale = cylinder.net_thickness, bare.elevation[0]
    counted = cylinder.stiffened and stringers.takes_by_search(cylinder, loads, wall)
    if counted:
        shell = ShellModel(bare, Loads(forces), wall.Q, run.method, run.threads, *scale)
        found = run.of_model(_Stiffened(case, shell, run, shell.quality))
        found.notes += [_STIFFENED] * bool(found.imperfections)
    else:
        found = run.of_shell(bare, forces, pressures, wall.Q, *scale)
        found.warnings += [_NO_CREDIT] * bool(cylinder.stiffened)

    found.gamma_m = float(case.gamma_m or found.gamma_m)
    details, cantilever = case.codes[case.code].details, is_cantilever(loads, wall.edges)
    length = (1 + cantilever) * wall.length
    euler_ratio = details["sigma_N"] / (wall.E / 2 * (np.pi * wall.small_radius / length) ** 2)
    add_column(found, wall, details, euler_ratio, not (cantilever or loads.shear or counted))
    as_column = found.failure is not None and found.failure.failure_mode == "column"
    found.warnings += [_UNBRACED] * bool(as_column and wall.buckling_length < length)
    return found


@dataclass
class _Stiffened:
    """A `Model` of a member with stringers, which `solve` takes under a moment and a force."""

    case: "Check"
    bare: ShellModel
    run: Verifier
    quality: float

    def perfect(self, analysis: str) -> Run:
        if analysis != "gmna":
            return self._solve(self.case.cylinder, analysis)
        return self._solve(self.case.cylinder.replace(quality=None, **_FLAWLESS))

    def forms(self) -> list[Form]:
        cylinder = self.case.cylinder.replace(quality=None, imperfection=None)
        weld = self.bare.weld()

        def solve(field: str, depth: float, share: float, refine: int) -> Run:
            changes = {field: share * depth} if share else _FLAWLESS
            return self._solve(cylinder.replace(**changes), refine=bool(refine))

        sizes = weld.amplitude, weld.amplitude, weld.wall
        dents = partial(solve, "panel_imperfection", weld.amplitude)
        return [
            weld._replace(solve=partial(solve, "imperfection", weld.depth), signs=(1,)),
            Form("eigenmode", "the dents between the stiffeners", *sizes, dents),
        ]

    def curve(self) -> Curve:
        return self.bare.curve()

    def _solve(self, cylinder: Cylinder, analysis: str = "gmnia", refine: bool = False) -> Run:
        given = cylinder, self.case.loads, self.case.wall.edges, analysis
        repeats = not stringers.needs_search(cylinder, self.case.loads)
        if repeats and analysis == "gmnia":
            found_in_sector = self._in_sector(cylinder, refine)
            if found_in_sector.status == "converged":
                return found_in_sector
        alone = _ALL_ROUND if repeats else nullcontext()
        with alone, self.run.threads.solving(analysis.upper()):
            factor, found = stringers.search_factor(*given, refine, "first_buckling")
        if math.isnan(factor):
            return Run("not_converged" if found.converged else found.status)
        return Run(found.status, factor, found.failure_mode, math.nan, found.resolution_error)

    def _in_sector(self, cylinder: Cylinder, refine: bool) -> Run:
        """One period of the wall holds its first buckle. `solve` would go on to find what the
        panels carry afterwards, which takes minutes."""
        model, forces, _ = member_shell(cylinder, self.case.loads, self.case.wall.edges)
        structure, run = model.structure, self.run
        scale = cylinder.net_thickness, structure.elevation[0]
        solves = Solves(structure, Loads(forces), run.method, run.threads, *scale)
        buckled = (cylinder.net_thickness / cylinder.radius) ** 0.5
        with _ALL_ROUND:
            return solves.nonlinear(structure, "GMNIA", int(refine), buckled)
