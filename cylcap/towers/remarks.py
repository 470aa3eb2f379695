"""What a tower's check and its whole shell assume, and what they warn of."""

from collections.abc import Iterator

import numpy as np

from cylcap.codes.en1993_1_6 import EN_2007
from cylcap.predicting.batching import ModelSource
from cylcap.predicting.combined_load import loads_taken
from cylcap.towers.assessment import Assessment
from cylcap.towers.rings import ring_warnings
from cylcap.towers.strakes import JOINT_TOLERANCE, PRESSURES, listed
from cylcap.towers.whole_shell import WholeShell

# EN 1993-1-1, 5.2.1: below this factor, second-order effects must be in the forces.
_SWAY_SENSITIVE = 10.0


def assumptions(tower: Assessment, outfitting: float, flanges: np.ndarray) -> list[str]:
    strakes = tower.strakes
    rigid = len(flanges) and not (strakes.ring[strakes.topped_by(flanges)] != "").all()
    held = "its two ends and its flanges" if rigid else "its two ends only; give any flanges"
    if tower.free_top:
        held = "its base only, since the codes credit no flange or ring under a free top"
    elif any(strakes.ring):
        held = f"its two ends{' and its flanges' * bool(rigid)}"
    edges = f" Their edges are {tower.edges}." if tower.code.name.startswith("en1993") else ""
    notes = [_forces(tower, outfitting), f"The section is held circular at {held}.{edges}"]
    notes += [tower.opening.described()] if tower.opening else []
    return notes + [text for text, holds in _of_pressure_and_rings(tower) if holds]


def _forces(tower: Assessment, outfitting: float) -> str:
    windy = tower.forces.wind_pressure.any()
    if tower.cases[0].has_section_forces:
        wind = ", and the shear and moment of the wind, which are not added again" * bool(windy)
        text = (
            "The section forces are taken as given, and as linear between their elevations. They "
            f"must include self-weight and second-order effects{wind}."
        )
    else:
        fitted = f", which includes {outfitting:g} for outfitting" if outfitting != 1 else ""
        drag = np.pi / 2 * tower.cantilever.wind_pattern[1]
        wind = f"The wind adds its own shear and moment, with a drag coefficient of {drag:.2f}."
        text = (
            f"Self-weight is added with a factor of {tower.weight_factor:g}{fitted}. The shear "
            "adds to the moment, whatever their signs. The forces are of second order, on a "
            f"clamped base. {wind if windy else 'Wind on the tower itself is not added.'}"
        )
    return text + " The column check is off." * (tower.buckling_length == 0)


def _of_pressure_and_rings(tower: Assessment) -> Iterator[tuple[str, bool]]:
    strakes, by_en = tower.strakes, tower.code is EN_2007
    yield (
        "Pressure acts on the wall alone, so the load on a roof belongs in axial_force.",
        tower.under_pressure,
    )
    yield (
        "Where pressure pushes a sloping wall down, that force is added.",
        tower.under_pressure and bool(strakes.tan_taper.any()),
    )
    yield (
        "The pressures from inside and from outside are checked apart, since either may be absent.",
        tower.pressed and bool(tower.forces.internal_pressure.any()),
    )
    yield (
        "A stepped wall is checked as the uniform one that buckles at the same pressure, by "
        "cylcap's own rule, under the greatest pressure that acts on it.",
        by_en and tower.pressed and bool(np.ptp(strakes.thickness)),
    )
    yield (
        "Rings count against hoop stress alone, as far as Bryant's formula finds them stiff "
        "enough. A flange with a section is such a ring.",
        by_en and any(strakes.ring) and not tower.free_top,
    )
    yield (
        "A roof is taken to hold the top. If it is open, give its ring, or edges BC1r-BC3.",
        tower.pressed and not strakes.ring[-1] and not tower.given_edges,
    )
    yield (
        "The top is held by its ring alone. If a roof holds it, give edges as BC1r-BC2f.",
        bool(strakes.ring[-1]) and not tower.given_edges,
    )


def shell_note(shell: WholeShell | None, with_imperfection: bool = True) -> str:
    if shell is None:
        return "The tower is checked strake by strake, and is not analysed as one shell."
    tower, form = shell.assessment, shell.assessment.imperfection_form
    supports = "the base is clamped, and the top and any flanges are rigid rings"
    if tower.supports != "BC1-BC1":
        warping = " that are free to warp" * shell.flanges_warp
        supports = f"the edges are {tower.supports}, and any flanges are rigid rings{warping}"
    text = [
        f"In the whole shell the walls are centred on one another, {supports}. A real flange is "
        "softer."
    ]
    if with_imperfection and "i" in shell.analysis:
        welds = "Each inner joint has a weld depression, and there is no other imperfection."
        if tower.opening:
            welds = "Each inner joint has a weld depression, and all are tried outwards too."
        if form not in (None, "weld"):
            welds = f"The imperfection is the {form}, at the worst depth that the class allows."
        elif form is None and _has_long_waves(tower):
            welds = "The imperfection is the worse of the welds and the eigenmode."
        text.append(welds)
    if tower.cases[0].has_section_forces:
        text.append(
            "The whole shell carries the section forces as dead loads on a cantilever from its "
            "lowest point, so it adds second-order effects to them again."
        )
    return " ".join(text)


def tower_warnings(tower: Assessment) -> Iterator[str]:
    yield from tower.strakes.joint_warnings()
    yield from _stability(tower)
    yield from _missing_shear(tower)
    yield from ring_warnings(tower.strakes)
    if tower.pressed and any(tower.strakes.ring) and tower.bays.too_soft.any():
        yield (
            f"{listed('strake', tower.strakes.name[tower.bays.too_soft])}: the ring is not stiff "
            "enough to end a buckling length, so it buckles with the wall; use a deeper section"
        )
    if tower.free_top and tower.strakes.ring[-1]:
        yield "the ring on the top is too soft to hold it, so the codes take the top as free"
    if tower.supports.endswith("BC3") and tower.forces.wind_pressure.any():
        yield (
            "wind_pressure: its pattern is that of a closed roof; give the suction inside an open "
            "top as external_pressure, and check any ring there in bending"
        )
    if tower.cases[0].has_section_forces and (added := tower.cantilever.adds_wind[:, 0]).any():
        names = np.array([case.name for case in tower.cases])[added]
        yield (
            f"{listed('load case', names)}: the section forces have less moment than the "
            "wind_pressure alone causes, so its shear and moment are added after all"
        )


def form_warnings(shell: WholeShell) -> Iterator[str]:
    form, opening = shell.assessment.imperfection_form, shell.assessment.opening
    welded = "i" in shell.analysis and form in (None, "weld")
    if welded and opening and opening.cuts(shell.assessment.strakes).sum() == 1:
        yield (
            "solver_load_factor: no weld crosses the opening, so its edge is perfect and the "
            "factor may be too high; try imperfection_form eigenmode, or --method gmnia"
        )
    if (
        "i" in shell.analysis
        and form
        and (form == "oval" or (form == "weld") == _has_long_waves(shell.assessment))
    ):
        yield (
            f"solver_load_factor: the {form} may not be the worst imperfection under these loads, "
            "so the factor may be too high; leave out imperfection_form"
        )


def surrogate_warnings(tower: Assessment, model: ModelSource) -> Iterator[str]:
    left_out = PRESSURES if "torque" in loads_taken(model) else ("torque", *PRESSURES)
    ignored = [name for name in left_out if getattr(tower.forces, name).any()]
    ignored += ["a free top"] * tower.free_top
    if ignored:
        yield (
            f"load_factor: the surrogate ignores {' and '.join(ignored)}, so the factor may be too "
            "high; --solve takes every load"
        )


def _has_long_waves(tower: Assessment) -> bool:
    """Whether a load acts whose buckle a weld hardly weakens."""
    return tower.pressed or bool(tower.forces.torque.any())


def _missing_shear(tower: Assessment) -> Iterator[str]:
    """A jump in the moment, drawn as two close rows, needs no shear."""
    most = 0.0
    for case in tower.cases:
        if case.elevation is not None and case.has_section_forces and not case.loads["shear"].any():
            steps = np.diff(case.elevation)
            slopes = 1e3 * np.abs(np.diff(case.loads["moment"])) / steps
            most = slopes.max(initial=most, where=steps > JOINT_TOLERANCE)
    if most:
        yield (
            f"the section forces give no shear, but their moment changes as under one of "
            f"{most:.0f} kN, which is not checked; give a column of shear"
        )


def _stability(tower: Assessment) -> Iterator[str]:
    ratio = tower.cantilever.euler_ratio.max()
    if ratio * _SWAY_SENSITIVE <= 1:
        return
    buckles = f"the tower buckles as a column at {1 / ratio:.3g} times its axial forces"
    if ratio >= 1:
        yield f"{buckles}, so it has no equilibrium; the forces shown are of first order"
    elif tower.cases[0].has_section_forces:
        yield f"{buckles}; your section forces must include its sway"
    else:
        yield f"{buckles}; a soft foundation would add to its sway"
