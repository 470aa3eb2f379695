"""The model of a cylinder, a checked member or a tower, with what governs it in the solver."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import solver_jax
from cylcap.export.deck import adapter
from cylcap.export.deck.cylinder import cylinder_model, governing_imperfection
from cylcap.export.deck.model import Model
from cylcap.solving.member import weld_warnings
from cylcap.solving.proportional import MESSAGES, WallPressures
from cylcap.towers.result import Solved, Tower
from cylcap.towers.whole_shell import WholeShell
from solver_jax.planning.screening import as_arrays
from solver_jax.planning.stresses import Stresses
from solver_jax.planning.units import units_of
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError

Subject = Cylinder | Tower

_MIRRORED_WELDS = (
    "weld_position: the deck is mirrored about midspan, so its two welds cannot buckle in opposite "
    "senses, and its capacity may be well above that of cylcap solve"
)
_UNSOLVED = (
    "the solver has chosen no imperfection, so the deck's may not be the weakest, least of all "
    "under a pressure or a torque"
)


class Modelled(NamedTuple):
    model: Model
    found: dict[str, Any]
    """What the solver found or chose, as the command reports it."""


def modelled(subject: Subject, analysis: str) -> Modelled:
    if isinstance(subject, Tower):
        return _tower(subject, analysis)
    model = cylinder_model(subject, analysis)
    if "i" not in analysis:
        return Modelled(model, {})
    doubts = [text for text, _ in weld_warnings(subject, analysis)]
    doubts += [_MIRRORED_WELDS] * bool(subject.weld_position)
    depth = governing_imperfection(subject, analysis)
    return Modelled(replace(model, warnings=(*doubts,)), {"governing_imperfection": depth})


def _tower(result: Tower, analysis: str) -> Modelled:
    """In the load case that governs in the solver, which runs if it has not."""
    solved = result.solved
    if solved is None or solved.model.analysis != analysis:
        shell = WholeShell(result.assessment, np.array(result.flanges), analysis)
        solved = Solved(shell, [shell.solve(case) for case in result.assessment.cases])
    answer = solved.weakest
    found, loads = answer.least.weakest, _as_read(*answer.acting, answer.least.internal_pressure)
    case = answer.case.encode("ascii", "replace").decode()
    opening = f"{len(found.structure.thickness)} strakes, in load case {case}"
    model = _by_force(found, loads, analysis, opening)
    return Modelled(model, {"case": answer.case, "solver_load_factor": answer.load_factor})


def _as_read(
    forces: solver_jax.SectionForces, given: WallPressures | None, internal: str | None
) -> solver_jax.Loads:
    """The loads of the analysis in which the `internal` pressure acted in this way."""
    if given is None:
        return solver_jax.Loads(forces)
    outwards = -np.asarray(given.internal)
    uniform = {"growing": outwards, "held": 0.0}.get(internal or "", given.external)
    along = given.elevation, uniform, outwards * (internal == "held"), given.wind
    return solver_jax.Loads(forces, solver_jax.Pressures(*along, given.pattern))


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
    return replace(model, notes=(*notes,), warnings=(_UNSOLVED,) * (failed and "i" in analysis))
