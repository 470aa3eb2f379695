"""Phrases and columns about a tower that the terminal and the report share."""

import math
from typing import Any

import numpy as np

from cylcap.common.failure_modes import describe_failure
from cylcap.reporting.analysis import method_text
from cylcap.reporting.wording import governing_sentences, opening_sentences, utilisation_text
from cylcap.towers.api import Tower
from cylcap.towers.strakes import PRESSURES

Column = tuple[str, str, str]

# Each table's columns, as (key of a strake, heading, working unit).
LOAD_COLUMNS = [
    ("axial_force", "compression", "kN"),
    ("moment", "moment", "kN·m"),
    ("shear", "shear", "kN"),
    ("torque", "torque", "kN·m"),
    ("external_pressure", "from outside", "MPa"),
    ("internal_pressure", "from inside", "MPa"),
    ("wind_pressure", "wind", "MPa"),
]
STRAKE_COLUMNS = {
    "Strakes as understood": [
        ("bottom", "bottom", "mm"),
        ("top", "top", "mm"),
        ("outer_diameter_bottom", "OD bottom", "mm"),
        ("outer_diameter_top", "OD top", "mm"),
        ("original_thickness", "given wall", "mm"),
        ("thickness", "wall", "mm"),
        ("min_thickness", "least wall", "mm"),
        ("corrosion", "corrosion", "mm"),
        ("fy", "fy", "MPa"),
        ("E", "E", "MPa"),
        ("quality", "class", ""),
        ("length", "between flanges", "mm"),
        ("ring", "ring on top", ""),
    ],
    "Each strake's worst section": [
        ("case", "case", ""),
        ("elevation", "at", "mm"),
        *LOAD_COLUMNS,
    ],
}
_REQUIREMENTS = {
    "fatigue": "fatigue in strake {}",
    "min_thickness": "the least wall of strake {}",
    "frequency": "the band of frequency",
}


def strake_outcomes(tower: Tower) -> list[dict[str, Any]]:
    """From the top down. An analysis is of the whole shell, so these are then the formula's."""
    return [row["codes"][tower.code] if tower.analysis else row for row in tower.strakes[::-1]]


def outcome_columns(tower: Tower) -> dict[str, list[str]]:
    """Those that only some towers have, from the top down."""
    rows, columns = tower.strakes[::-1], {}
    for key in ("buckling", "fatigue") * (tower.fatigue_utilisation is not None):
        columns[key] = [utilisation_text(row[f"{key}_utilisation"]) for row in rows]
    if tower.sized is not None:
        columns["sized by"] = [row["sized_by"].replace("_", " ") for row in rows]
    return columns


def in_use(columns: list[Column], rows: list[dict[str, Any]]) -> list[Column]:
    """Without those that the rows lack, and the rings and pressures that they do not have."""
    optional = ("ring", "min_thickness", *PRESSURES)
    idle = {key for key in optional if not any(np.any(row.get(key, 0)) for row in rows)}
    return [column for column in columns if column[0] in rows[0].keys() - idle]


def verdict_text(tower: Tower) -> str:
    """What sets the verdict, and where."""
    code = tower.assessment.code
    if tower.withheld:
        as_read = tower.analysis.utilisation if tower.analysis else tower.formula_utilisation
        found = utilisation_text(as_read)
        return f"There is {tower.reason}. As it was read, the utilisation is {found}."
    case = f", in load case {tower.governing_case}" if len(tower.cases) > 1 else ""
    if tower.reason and tower.analysis:
        return f"{tower.method.upper()} gives no verdict{case}, since {tower.reason}."
    if tower.reason:
        return f"{code.edition} does not apply to strake {tower.governing_strake}: {tower.reason}."
    if tower.governing in _REQUIREMENTS:
        what = _REQUIREMENTS[tower.governing].format(tower.governing_strake)
        return (
            f"The utilisation is {utilisation_text(tower.utilisation)}, and {what} governs. In "
            f"buckling it is {utilisation_text(tower.buckling_utilisation)}."
        )
    if tower.analysis:
        return (
            f"The utilisation is {utilisation_text(tower.utilisation)} by "
            f"{method_text(tower.analysis)}. The {str(tower.governing).replace('_', ' ')} check "
            f"governs, in strake {tower.governing_strake}{case}."
        )
    factor = code.partial_factor if tower.gamma_m is None else f"γM = {tower.gamma_m:g}"
    text = f"The utilisation is {utilisation_text(tower.utilisation)} by {code.edition}, with "
    if tower.governing is None:
        return f"{text}{factor}."
    return (
        f"{text}{factor}. The {tower.governing.replace('_', ' ')} check of strake "
        f"{tower.governing_strake} governs, at {tower.governing_elevation:.0f} mm{case}."
    )


def summary_sentences(tower: Tower, in_full: bool = True) -> list[str]:
    """The mass, the stability as a column, and the reserve by the surrogate and by the solver."""
    steel = "plate and its rings weigh" if any(tower.assessment.strakes.ring) else "plate weighs"
    sentences = [f"The {steel} {tower.mass:.0f} kg."]
    if tower.original_mass is not None:
        change = 100 * (tower.mass / tower.original_mass - 1)
        sentences = [
            f"The optimised walls weigh {tower.mass:.0f} kg, and the given ones "
            f"{tower.original_mass:.0f} kg ({change:+.1f} %)."
        ]
    if tower.analysis and math.isfinite(tower.formula_utilisation):
        sentences.append(f"By the formula its utilisation is {tower.formula_utilisation:.3f}.")
    asked = tower.compliance.asked
    if in_full or asked.band or asked.top_mass:
        mass = f"{asked.top_mass:.0f} kg" if asked.top_mass else "no mass"
        sentences.append(
            f"With {mass} on its top, its first frequency in bending is {tower.frequency:.4g} Hz"
            + (f", and must be {asked.band}." if asked.band else ".")
        )
    if tower.fatigue_utilisation is not None and tower.governing != "fatigue":
        sentences.append(f"In fatigue its utilisation is {tower.fatigue_utilisation:.3f}.")
    if in_full and math.isfinite(tower.critical_load_factor):
        sentences.append(
            f"As an elastic cantilever, the tower buckles at {tower.critical_load_factor:.3g} "
            "times its axial forces."
        )
    if in_full and math.isfinite(tower.load_factor):
        outside = "" if tower.in_domain else ", outside its trained domain"
        sentences.append(
            f"By the surrogate{outside}, the weakest section is at "
            f"{tower.load_factor_elevation:.0f} mm, and collapses at {tower.load_factor:.3f} times "
            "the loads. That factor ignores shear stress and has no partial factor, so it is not a "
            "design resistance."
        )
    return [*sentences, *_shell_sentences(tower)]


def _shell_sentences(tower: Tower) -> list[str]:
    if tower.solved is None:
        return []
    found, analysis = tower.solved.weakest, tower.solved.model.analysis.upper()
    case = f", in load case {found.case}" if len(tower.cases) > 1 else ""
    if found.status != "converged":
        return [f"As one shell, the {analysis} gives no load factor{case}: {found.message}."]
    return [
        f"As one shell, by {analysis} and with no partial factor, the tower fails at "
        f"{found.load_factor:.3f} times the loads{case}. At {found.elevation:.0f} mm, "
        f"{describe_failure(found.failure_mode)}.",
        *governing_sentences(found),
        *opening_sentences(found.load_factor, tower.solver_load_factor_without_opening),
        *_gradient_sentences(tower),
    ]


def _gradient_sentences(tower: Tower) -> list[str]:
    if not (rates := tower.solver_opening_gradient):
        return []
    listed = ", ".join(f"{100 * rate:+.4f} for {name}" for name, rate in rates.items())
    return [f"For each 100 mm more, the factor changes by {listed}."]
