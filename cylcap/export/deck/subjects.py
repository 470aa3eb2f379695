"""The model of a cylinder, a checked member or a tower, with what governs it in the solver."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import solver_jax
from cylcap.checking import stringers
from cylcap.checking.result import Check
from cylcap.checking.shell import member_shell
from cylcap.checking.solver_answers import Answer, Solved, solver_warnings
from cylcap.export.deck import adapter
from cylcap.export.deck.cylinder import cylinder_model, described, governing_imperfection
from cylcap.export.deck.model import Model
from cylcap.solving.cases import calling_solver
from cylcap.solving.member import asks_for_column, check_solvable, member_warnings
from cylcap.solving.notices import is_watched
from cylcap.solving.proportional import MESSAGES, Least
from cylcap.towers.result import Tower
from cylcap.towers.whole_shell import WholeShell
from solver_jax import Mode
from solver_jax.execution import by_force
from solver_jax.planning.cylinders import under_unit_load
from solver_jax.planning.screening import as_arrays
from solver_jax.planning.stresses import Stresses
from solver_jax.planning.units import units_of
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError

Subject = Cylinder | Check | Tower

_MIRRORED_WELDS = (
    "weld_position: the deck is mirrored about midspan, so its two welds cannot buckle in opposite "
    "senses, and its capacity may be well above that of cylcap solve"
)
_UNSOLVED = (
    "the solver has chosen no imperfection, so the deck's may not be the weakest, least of all "
    "under a pressure or a torque"
)
_NO_LIMIT_POINT = (
    "the solver ends the path at a kink or a limit on the wall's rotation, which a deck under a "
    "growing force passes, so its capacity may be well above the solver's"
)


class Modelled(NamedTuple):
    model: Model
    found: dict[str, Any]
    """What the solver found or chose, as the command reports it."""


def modelled(subject: Subject, analysis: str) -> Modelled:
    """What a deck cannot hold is refused."""
    if isinstance(subject, Tower):
        return _tower(subject, analysis)
    if isinstance(subject, Check):
        if subject.traced or math.prod(subject.shape) != 1:
            raise InputError("cylinder", "a deck holds one case; pick one with .case(index)")
        return _member(subject.case(0), analysis)
    if not isinstance(subject, Cylinder) or subject.traced or subject.size != 1:
        raise InputError("cylinder", "a deck holds one Cylinder; pick one with .take(index)")
    return _cylinder(subject.take(0), analysis)


def _refuse_unmodelled(cylinder: Cylinder, analysis: str, compressed: bool) -> None:
    for name in ("residual_stress", "panel_imperfection"):
        if "i" in analysis and cylinder.groups()[name]:
            raise InputError(
                name, "is not modelled in a deck; set it to 0, here and in the solve you check"
            )
    if compressed and asks_for_column(cylinder) and cylinder.buckling_length:
        name = "buckling_length" if cylinder.has("buckling_length") else "column_curve"
        raise InputError(name, "is not modelled in a deck, whose tube is straight; leave it out")


def _cylinder(cylinder: Cylinder, analysis: str) -> Modelled:
    """As `cylcap.solve` takes it: a quarter under an imposed deformation, or else the whole."""
    load, shell = cylinder.loading, solver_jax.Shell(**cylinder.groups())
    _refuse_unmodelled(cylinder, analysis, load.compresses or shell.axial_stress > 0)
    check_solvable(cylinder, analysis)
    depth = governing_imperfection(cylinder, analysis)
    warnings = [text for text, _ in member_warnings(cylinder, analysis, math.nan)]
    shaped = shell.imperfection_form and "i" in analysis
    if load.meridional and not (shell.rings or shell.cutout_width or shaped):
        model, report = cylinder_model(cylinder, analysis), {}
        warnings += [_MIRRORED_WELDS] * bool(cylinder.weld_position and "i" in analysis)
        if "i" in analysis:
            report["governing_imperfection"] = depth
    else:
        wall, modulus = cylinder.net_thickness, cylinder.E
        shell = shell._replace(delta_over_t=depth / wall)
        structure, loads = under_unit_load(shell, load.name)  # type: ignore[arg-type]
        case = structure, loads, by_force.imperfection_of(shell)
        with calling_solver(is_watched()):
            (found,) = solver_jax.solve_imperfect([case], analysis)  # type: ignore[arg-type]
        units = adapter.Units(wall, modulus, cylinder.capacity_scale)
        answer = f"capacity in {cylinder.unit.replace('·', ' ')}"
        model = _by_force(
            found, loads, analysis, described(cylinder), _rings(cylinder), units, answer
        )
        report = _imperfection(found, analysis, wall)
        report["solver_capacity"] = found.result.load_factor * units.load_factor
    return Modelled(replace(model, warnings=(*model.warnings, *warnings)), report)


def _member(case: Check, analysis: str) -> Modelled:
    """Under all its design loads, as `check` solves it."""
    cylinder, wall = case.cylinder, case.wall
    _refuse_unmodelled(cylinder, analysis, case.loads.axial_force > 0)
    stringers.refuse_unsolvable(cylinder, case.loads, wall, case.shape)
    if stringers.needs_search(cylinder, case.loads):
        raise InputError(
            "stiffeners",
            "with these a deck finds a capacity, and not a load factor; give the cylinder alone, "
            "with its load and any axial_force that is held in bending",
        )
    shell = member_shell(cylinder, case.loads, wall.edges, wall.top_radius, analysis)
    found, _, loads = least = shell.model.solve(shell.forces, shell.pressures)
    given = " ".join(f"{name}={x}" for name, x in case.loads._asdict().items() if x)
    opening = f"{described(cylinder)} edges={wall.edges}, under {given}"
    units = adapter.Units(cylinder.net_thickness, cylinder.E)
    model = _by_force(found, loads, analysis, opening, _rings(cylinder), units)
    answer = Answer(found.result.status.name.lower(), found.result.load_factor)
    warnings = solver_warnings(case, Solved(analysis, False, [answer]))
    model = replace(model, warnings=(*model.warnings, *(x for x, applies in warnings if applies)))
    return Modelled(model, _governing(least, analysis, units.length))


def _rings(cylinder: Cylinder) -> list[Section]:
    return [cylinder.ring for _ in range(round(cylinder.rings))]


def _imperfection(found: solver_jax.Weakest, analysis: str, length: float) -> dict[str, Any]:
    if "i" not in analysis:
        return {}
    depth = found.greatest_depth
    return {"imperfection_form": found.form, "governing_imperfection": float(depth * length)}


def _governing(least: Least, analysis: str, length: float = 1.0) -> dict[str, Any]:
    found, internal, _ = least
    causes = _imperfection(found, analysis, length)
    causes |= {"internal_pressure": internal} if internal else {}
    return causes | {"solver_load_factor": found.result.load_factor}


def _tower(result: Tower, analysis: str) -> Modelled:
    """In the load case that governs in the solver, which runs if it has not."""
    if (solved := result.solved) is not None and solved.model.analysis == analysis:
        shell, answers = solved
    else:
        shell = WholeShell(result.assessment, np.array(result.flanges), analysis)
        answers = shell.solve_each(result.assessment.cases)
    answer = answers[int(np.argmin([x.load_factor for x in answers]))]
    found, _, loads = answer.least
    opening = f"{len(found.structure.thickness)} strakes, in load case {answer.case}"
    model = _by_force(found, loads, analysis, opening, filter(None, shell.ring_sections))
    return Modelled(model, {"case": answer.case} | _governing(answer.least, analysis))


def _by_force(
    found: solver_jax.Weakest,
    loads: solver_jax.Loads,
    analysis: str,
    opening: str,
    sections: Iterable[Section] = (),
    units: adapter.Units = adapter.AS_GIVEN,
    answer: str = "load factor",
) -> Model:
    """`answer` names what the factor on the growing loads is."""
    structure, loads = as_arrays(found.structure, loads)
    status, expected = found.result.status.name.lower(), found.result.load_factor
    if status == "invalid_input":
        raise InputError("loads", MESSAGES[status])
    if found.form != "weld" and structure.imperfection is None:
        raise InputError("imperfection_form", f"the solver found no eigenmode: {MESSAGES[status]}")
    if failed := status != "converged":
        expected = units_of(Stresses(structure, loads)).load_factor
    model = adapter.model_of(structure, loads, analysis, expected, sections, units)
    notes = [f"Written by cylcap for {opening}."]
    if deviation := model.structure.deviation:
        depth = np.abs(deviation.outward).max()
        notes.append(f"The imperfection is the solver's {found.form}, {depth:.4g} mm deep.")
    notes.append(
        f"The {answer} is {model.trial_factor:.7g} times the least positive eigenvalue."
        if analysis == "lba"
        else f"The amplitude PATH is the factor on all loads that are not held. The {answer} is "
        "its value at the last stable increment that converges."
    )
    warnings = (_UNSOLVED,) * (failed and "i" in analysis)
    # A deck has the limit on an opening's edge, which is the only one if the welds are the form.
    unseen = Mode.KINK, *[Mode.ROTATION_LIMIT] * (structure.imperfection is not None)
    warnings += (_NO_LIMIT_POINT,) * (found.result.mode in unseen)
    return replace(model, notes=(*notes,), warnings=warnings)
