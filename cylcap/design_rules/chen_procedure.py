"""Chen's procedure for choosing stiffeners (6.7a): failure is kept within the stiffened arc."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cylcap.common.limits import reasons, within
from cylcap.design_rules import chen
from cylcap.design_rules.catalogue import evaluate_rules
from cylcap.design_rules.stiffened_section import rounded_area, rounded_torsion_constant
from surrogate.arrays import plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

# J/t⁴ that he recommends, and the section that he studied most.
_TORSION_RANGE = (200.0, 400.0)
_USUAL_SECTION = Section(50.8, 25.4, 3.18)
_FIRST_GUESS_OF_STIFFENING = 1.1  # Eq. 6.15
_SPACING_STEP = 0.99


@dataclass(frozen=True)
class ChenDesign:
    cylinder: Cylinder
    """With its stiffeners. If none carries the moment, the strongest that was tried."""
    moment: float
    """Required, in kN·m."""
    capacity: float
    """By Chen's equations, in kN·m, with no safety factor. NaN unless they apply."""
    sufficient: bool
    applicable: bool
    reason: str | None
    """Why the design is not sufficient; None if it is."""
    failure_mode: str | None
    arc: float
    """Degrees between the outermost stiffeners."""
    preliminary_spacing: float
    """In mm, from the first guess of the plastic moment."""

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))


def chen_design(
    cylinder: Cylinder,
    moment: float | str,
    stiffener: str | Section | Sequence[str | Section] | None = None,
) -> ChenDesign:
    """Stiffeners with which one cylinder carries `moment` (kN·m), by Chen's hand procedure.

    `stiffener` is the section to use, or a list from which to take the lightest with J of 200 to
    400 t⁴. By default it is the cylinder's own, or else Chen's usual section scaled to 300 t⁴.
    """
    required = to_number("moment", moment, "moment")
    if not isinstance(required, float) or not 0 < required < math.inf:
        raise InputError("moment", "must be one positive number, in kN·m")
    if cylinder.shape or cylinder.traced:
        raise InputError("cylinder", "the procedure takes one cylinder; loop over several")
    if not cylinder.loading.bends or cylinder.axial_force:
        raise InputError("load", "the procedure is for bending, with no axial_force")
    radius, thickness = cylinder.radius, cylinder.net_thickness
    section = _choose_section(stiffener or cylinder.stiffener, thickness)
    if reason := reasons(within(radius / thickness, *chen.RADIUS_RANGE, "r/t"), ()):
        return ChenDesign(cylinder, required, math.nan, False, False, reason, None, 0.0, math.nan)

    plastic = _FIRST_GUESS_OF_STIFFENING * 4 * radius**2 * thickness * cylinder.fy / 1e6
    torsion = _torsion_ratio(section, thickness)
    preliminary = thickness * chen.spacing_for(required / plastic, radius / thickness, torsion)
    closest, widest = (limit * thickness for limit in chen.SPACING_RANGE)
    spacing = float(min(max(preliminary, closest), widest))
    trials = []
    while True:
        trials.append(_try(cylinder, section, spacing, required, float(preliminary)))
        if trials[-1].sufficient:
            return trials[-1]
        if spacing == closest:
            break
        spacing = max(spacing * _SPACING_STEP, closest)
    in_range = [trial for trial in trials if trial.applicable]
    return max(in_range, key=lambda trial: trial.capacity, default=trials[0])


def _try(
    cylinder: Cylinder, section: Section, spacing: float, required: float, preliminary: float
) -> ChenDesign:
    """The fewest stiffeners at this spacing that keep the failure between them."""
    residual = cylinder.given.get("residual_stress", chen.panel_residual_stress(spacing))
    least_arc = chen.arc_for_failure_inside(cylinder.radius / cylinder.net_thickness, residual)
    narrowest_arc, widest_arc = chen.ARC_RANGE
    pitch = math.degrees(spacing / cylinder.radius)
    bays = math.ceil(min(max(least_arc, narrowest_arc), 180) / pitch)
    while True:
        design = cylinder.replace(stiffeners=bays + 1, spacing=spacing, stiffener=section)
        result = evaluate_rules(design, "chen")["chen"]
        mode = result.details["failure_mode"]
        if mode != "outside_stiffened_arc" or (bays + 1) * pitch > widest_arc:
            break
        bays += 1
    sufficient = result.capacity >= required
    short = None if sufficient else "no spacing in his range is enough; try a thicker wall"
    return ChenDesign(
        design,
        required,
        result.capacity,
        sufficient,
        result.applicable,
        result.reason or short,
        mode,
        bays * pitch,
        preliminary,
    )


def _torsion_ratio(section: Section, thickness: float) -> float:
    return float(rounded_torsion_constant(section)) / thickness**4


def _choose_section(given: Any, thickness: float) -> Section:
    low, high = _TORSION_RANGE
    if given is None:
        scale = ((low + high) / 2 / _torsion_ratio(_USUAL_SECTION, thickness)) ** 0.25
        return Section(*(round(scale * size, 2) for size in _USUAL_SECTION.dimensions))
    if isinstance(given, str | Section):
        return Section.of(given)
    suitable = [
        section
        for section in map(Section.of, given)
        if section.is_hollow and low <= _torsion_ratio(section, thickness) <= high
    ]
    if not suitable:
        bounds = f"{low * thickness**4:.3g} to {high * thickness**4:.3g} mm⁴"
        raise InputError("stiffener", f"list a hollow section whose torsion constant is {bounds}")
    return min(suitable, key=lambda section: float(rounded_area(section)))
