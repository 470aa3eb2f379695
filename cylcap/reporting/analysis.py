"""Sentences and tables of a verdict by analysis, which the terminal and the reports share."""

import math

from cylcap.common.failure_modes import describe_failure
from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.reporting.wording import INTERNAL_PRESSURE, utilisation_text
from cylcap.verifying.method import CONSTANTS
from cylcap.verifying.result import Analysis, Run

Rows = list[list[str]]
"""A header, then the body."""


def method_text(found: Analysis) -> str:
    return f"{found.method.upper()}, with γM = {found.gamma_m:g}"


def resistance_sentences(found: Analysis) -> list[str]:
    """From the solves to the design resistance, with lengths in mm. None without a verdict."""
    if found.reason:
        return []
    if found.r_k == found.r_mna:
        source = "is the plastic limit, R_MNA"
    elif (weakest := found.weakest) is not None:
        source = f"is k R = {weakest.k_gmnia:.3f} × {weakest.load_factor:.3f}"
    else:
        source = f"is χ R_MNA, with λ = {found.slenderness:.3f} and χ = {found.chi:.3f}"
    text = [
        f"Each R is a factor on all the loads. R_k = {found.r_k:.3f} {source}, and the design "
        f"resistance is R_k / γM = {found.r_d:.3f}."
    ]
    if (run := found.failure) and found.weakest and math.isfinite(run.elevation):
        text.append(f"At {run.elevation:.0f} mm, {describe_failure(run.failure_mode)}.")
    if found.convergence is not None:
        change = f"{100 * found.convergence.change:+.1f} %"
        text.append(f"A finer mesh with shorter steps moves R by {change}; the lower counts.")
    if found.second_order > 1.0005:
        text.append(f"The sway raises the utilisation by a factor of {found.second_order:.3f}.")
    if found.column > found.second_order / found.r_d:
        text.append(f"With its bow as a column, it is used to {utilisation_text(found.column)}.")
    return text + [INTERNAL_PRESSURE[name] for name in filter(None, [found.internal_pressure])]


def solves_table(found: Analysis, in_full: bool = True) -> Rows:
    """Unless `in_full`, each form has only its weakest amplitude."""
    unit = shown_unit("mm")
    rows = [["analysis", f"amplitude, {unit}", f"depth, {unit}", "R", "k", "k R", "ends in"]]
    for name, run in found.perfect.items():
        rows.append([name.upper(), "", "", _factor(run.load_factor), "", "", _ending(run)])
    for trial in found.imperfections if in_full else found.weakest_of_each_form:
        sizes = (f"{shown_value(size, 'mm'):.3g}" for size in (trial.amplitude, trial.depth))
        factors = map(_factor, (trial.load_factor, trial.k_gmnia, trial.calibrated))
        title = f"GMNIA, {trial.description.partition(' ')[2]}"
        rows.append([title, *sizes, *factors, _ending(trial.run)])
    return rows


def calibration_table(found: Analysis) -> Rows:
    rows = [["form", "load", "r/t", "L/√(rt)", "class", "χ by formula", "χ by GMNIA", "k"]]
    for each in found.calibrations:
        factors = map(_factor, (each.known, each.computed, each.k_gmnia))
        sizes = f"{each.r_over_t:g}", f"{each.omega:g}"
        rows.append([each.form, each.load, *sizes, each.quality, *factors])
    return rows


def convergence_table(found: Analysis) -> Rows:
    rows = [["mesh", "unknowns", "estimated error", "R"]]
    for name, run in zip(("usual", "finer"), found.convergence or (), strict=False):
        error = f"{100 * run.resolution_error:.1f} %"
        rows.append(
            [name, f"{run.unknowns:,}" * bool(run.unknowns), error, _factor(run.load_factor)]
        )
    return rows


def constants_table(found: Analysis) -> Rows:
    own = [[name, CONSTANTS[name].meaning, f"{x:.3g}"] for name, x in found.constants.items()]
    return [
        ["constant", "meaning", "value"],
        ["gamma_m", "partial factor", f"{found.gamma_m:g}"],
        *own,
    ]


def constants_sentence(found: Analysis) -> str:
    values = ", ".join(f"{name}={value:.3g}" for name, value in found.constants.items())
    return values and f"The constants are {values}."


def _factor(value: float) -> str:
    return f"{value:.3f}" if math.isfinite(value) else "none"


def _ending(run: Run) -> str:
    return {"peak": "limit point", "none": ""}.get(run.failure_mode, run.failure_mode).replace(
        "_", " "
    )
