"""Phrases about one check that the terminal and the report share."""

import math
from typing import TYPE_CHECKING

from cylcap.checking.result import Check, listed
from cylcap.codes.catalogue import CODES
from cylcap.codes.dnv_c202 import DNV_C202
from cylcap.common.failure_modes import describe_failure

if TYPE_CHECKING:
    from cylcap.checking.solver_answers import Answer
    from cylcap.towers.whole_shell import ShellAnswer

_FORMS = {"weld": "a weld depression", "eigenmode": "the buckling mode", "oval": "an oval"}
INTERNAL_PRESSURE = {
    "held": "The internal pressure was held as given while the other loads grew.",
    "growing": "The internal pressure grew with the other loads.",
    "absent": "The wall is weakest without its internal pressure.",
}


def utilisation_text(value: float | None) -> str:
    """To three decimals. A failure never reads as 1.000."""
    if value is None or not math.isfinite(value):
        return "–"
    return f"{max(value, 1.001) if value > 1 else value:.3f}"


def partial_factor_text(check: Check) -> str:
    """The factor on resistance of the check that governs."""
    if check.gamma_m is not None:
        return f"γM = {check.gamma_m:g} in place of the code's own factor"
    if check.code == DNV_C202.name:
        of_column = "gamma_a" if check.loads.axial_force > 0 else "gamma_b"
        name = {"tension_side": "gamma_m_tension", "column": of_column}.get(
            check.codes[check.code].governing, "gamma_m"
        )
        return f"γM = {check.codes[check.code].details[name]:.3g}"
    return CODES[check.code].partial_factor


def force_sense(force: float) -> str:
    return "compression" if force > 0 else "tension" if force < 0 else ""


def ignored_text(check: Check) -> str:
    """Which loads the surrogate's factor leaves out. Empty if it has them all."""
    names = listed(check.ignored_loads).replace("_", " ")
    return names and f"It ignores the {names}{', which --solve takes' * (check.solved is None)}."


def shell_sentences(check: Check) -> list[str]:
    """What the solver found, with lengths in mm. Nothing if it was not run."""
    if check.solved is None:
        return []
    (found,), analysis = check.solved.answers, check.solved.analysis.upper()
    if found.status != "converged":
        return [f"As one shell, the {analysis} gives no load factor: {found.message}."]
    mode = describe_failure(found.failure_mode)
    located = math.isfinite(found.elevation)
    parts = [
        f"As one shell, by {analysis}, it fails at {found.load_factor:.3f} times all the loads.",
        f"At {found.elevation:.0f} mm above the base, {mode}." if located else f"Then {mode}.",
    ]
    parts += governing_sentences(found)
    parts += opening_sentences(found.load_factor, found.load_factor_without_opening)
    return [" ".join([*parts, "The factor has no partial factor, and is not a design resistance."])]


def opening_sentences(factor: float, without: float | None) -> list[str]:
    if without is None or math.isnan(without):
        return []
    return [
        f"Without the opening the factor is {without:.3f}, so the opening leaves "
        f"{100 * factor / without:.0f} % of it."
    ]


def governing_sentences(found: "Answer | ShellAnswer") -> list[str]:
    """Which imperfection governs the solver's answer, and how an internal pressure acted."""
    parts = []
    if found.imperfection_form and found.imperfection:
        sense = "outwards" if found.imperfection < 0 else "deep"
        depth = f"{abs(found.imperfection):.3g} mm {sense}"
        parts += [f"The imperfection is {_FORMS[found.imperfection_form]}, {depth}."]
    if found.internal_pressure:
        parts += [INTERNAL_PRESSURE[found.internal_pressure]]
    return parts


def reserve_sentences(check: Check) -> list[str]:
    """What the surrogate and the physical tests say of the reserve that the code leaves."""
    if not math.isfinite(check.load_factor):
        return ["The surrogate gives no load factor for this case."]
    bounds = f"{check.lower:.3f} to {check.upper:.3f}"
    if check.in_domain:
        interval = f"Its {100 * check.coverage:g} % interval against the shell solver is {bounds}."
    else:
        interval = f"That is outside its trained domain, and {bounds} is only a rough interval."
    sentences = [
        f"By the surrogate of the nonlinear shell analysis, the cylinder collapses at "
        f"{check.load_factor:.3f} times the loads together. {interval}"
    ]
    if check.ignored_loads:
        sentences[0] += f" {ignored_text(check)}"
    scatter = f"Real cylinders scatter far more: {check.tests}. " if check.tests else ""
    sentences.append(
        f"{scatter}The load factor has no partial factor, and is not a design resistance."
    )
    return sentences
