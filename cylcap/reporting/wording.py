"""Phrases about one check that the terminal and the report share."""

import math
from typing import TYPE_CHECKING

from cylcap.codes.catalogue import CODES
from cylcap.codes.dnv_c202 import DNV_C202

if TYPE_CHECKING:
    from cylcap.checking.result import Check


def utilisation_text(value: float | None) -> str:
    """To three decimals. A failure never reads as 1.000."""
    if value is None or not math.isfinite(value):
        return "–"
    return f"{max(value, 1.001) if value > 1 else value:.3f}"


def partial_factor_text(check: "Check") -> str:
    """The factor on resistance of the check that governs."""
    if check.gamma_m is not None:
        return f"γM = {check.gamma_m:g} in place of the code's own factor"
    if check.code == DNV_C202.name:
        of_column = "gamma_a" if check.loads.axial_force > 0 else "gamma_b"
        name = {"tension_side": "gamma_m_tension", "column": of_column}.get(
            check.governing, "gamma_m"
        )
        return f"γM = {check.codes[check.code].details[name]:.3g}"
    return CODES[check.code].partial_factor


def force_sense(force: float) -> str:
    return "compression" if force > 0 else "tension" if force < 0 else ""


def reserve_sentences(check: "Check") -> list[str]:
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
        f"{check.load_factor:.3f} times the axial force and the moment together. {interval}"
    ]
    if check.ignored_loads:
        *others, last = (name.replace("_", " ") for name in check.ignored_loads)
        names = f"{', '.join(others)} and {last}" if others else last
        sentences[0] += f" It ignores the {names}."
    scatter = f"Real cylinders scatter far more: {check.tests}. " if check.tests else ""
    sentences.append(
        f"{scatter}The load factor has no partial factor, and is not a design resistance."
    )
    return sentences
