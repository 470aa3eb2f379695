"""The quarter of a `Cylinder` that gives its capacity under an imposed deformation."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from cylcap.export.deck.adapter import stringers_of
from cylcap.export.deck.control import ByDeformation, ByForce
from cylcap.export.deck.loads import EndForces, EndMotion
from cylcap.export.deck.meshing.mesh import Grading
from cylcap.export.deck.model import Model
from cylcap.export.deck.path import collapse_event, first_event, ultimate_event
from cylcap.export.deck.structure import MIRROR, Floats, Steel, Structure, Weld
from cylcap.solving import depth_search, solve
from cylcap.solving.member import weld_is_searched
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.groups import groups_of

SHALLOW_WELD = 0.1
"""Below this depth over t the weld does not decide where the wall buckles."""
_REACTIONS = {
    True: "The end moment (N mm) is twice the second reaction (RM2 in Abaqus) at set ROTATION.",
    False: "The force (N) is minus twice the third reaction at node set CENTRE.",
}


@lru_cache(maxsize=16)
def governing_imperfection(cylinder: Cylinder, analysis: str) -> float:
    """The weld's depth in `cylcap.solve`, which runs only if one under the limit may govern."""
    searched, unusual = weld_is_searched(cylinder, analysis), not cylinder.loading.meridional
    if np.isnan(depth_search.first_depths(cylinder.groups(), searched, unusual, np)[1:]).all():
        return float(cylinder.imperfection)
    return float(solve(cylinder, analysis).governing_imperfection)


def quarter_of(cylinder: Cylinder, weld_depth: float) -> Structure:
    """From midspan up."""
    groups = {name: float(value) for name, value in groups_of(cylinder).items()}
    radius, wall, E = float(cylinder.radius), float(cylinder.net_thickness), float(cylinder.E)
    half = float(cylinder.length) / 2
    end, end_wall = half * groups["end_fraction"], wall * groups["end_thickness"]
    joints, walls = [0, half], [wall]
    if end > 0 and end_wall != wall:
        joints, walls = [0, half - end, half], [wall, end_wall]
    weld = half * groups["weld_position"]
    return Structure(
        elevation=np.array(joints),
        radius=np.full(len(joints), radius),
        thickness=np.array(walls),
        steels=(Steel(E, groups["nu"], E * groups["fy_over_E"], groups["hardening"]),) * len(walls),
        eccentricity=(wall - np.array(walls)) / 2,
        taper=min(max(abs(end_wall - wall), wall / 2), end / 2, (half - end) / 2),
        welds=tuple(Weld(z, weld_depth, math.sqrt(radius * wall)) for z in {-weld, weld}),
        stringers=stringers_of(groups, wall, E) if groups["stringers"] else None,
        base=MIRROR,
        top="BC1f" if groups["pinned"] else "BC1r",
        top_held=(1,) if cylinder.loading.bends or groups["pinned"] else (1, 5),
    )


def described(cylinder: Cylinder) -> str:
    return " ".join(f"{name}={x}" for name, x in cylinder.to_dict().items() if x is not None)


def cylinder_model(cylinder: Cylinder, analysis: str) -> Model:
    """Of one with no rings, in bending or compression, with the weld at the depth that governs."""
    groups, load = cylinder.groups(), cylinder.loading
    depth = governing_imperfection(cylinder, analysis) * ("i" in analysis)
    structure = quarter_of(cylinder, depth)
    (steel, *_), radius, wall = structure.steels, structure.radius[0], structure.thickness[0]
    force = float(groups["axial_stress"]) * steel.modulus * 2 * math.pi * radius * wall
    notes = [f"Written by cylcap for {described(cylinder)}"]
    if weld_is_searched(cylinder, analysis):
        notes.append(f"The weld is {depth:.6g} mm deep: the weakest that its class allows.")
    uniform = not load.bends or groups["axial_stress"] > groups["fy_over_E"] / 2
    grading = _grading(structure, load.bends, uniform)
    held, half = (EndForces(force),) * bool(force), structure.elevation[-1]

    if analysis == "lba":
        # A force, because CalculiX misplaces a prescribed rigid-body motion after a preload.
        critical = float(load.critical(groups) * load.scale(steel.modulus, wall))
        euler = math.pi**3 * steel.modulus * radius**3 * wall / (2 * half) ** 2 / load.per_unit
        unit = EndForces(moment=load.per_unit) if load.bends else EndForces(load.per_unit)
        by_force = ByForce(critical if load.bends else min(critical, euler))
        model = Model(structure, analysis, by_force, (unit,), held, grading)
        trial = f"{model.trial_factor * load.per_unit:.7g} {'N mm' if load.bends else 'N'}"
        notes.append(f"The capacity is {trial} times the lowest positive buckling factor.")
        return replace(model, notes=tuple(notes))

    buckles = wall / (radius * math.sqrt(3 * (1 - steel.nu**2))) if "g" in analysis else math.inf
    strain = min(buckles, steel.yield_stress / steel.modulus if "m" in analysis else math.inf)
    find_event, end = first_event, "first peak, loss of stability or kink"
    if "g" not in analysis:
        find_event, end = collapse_event, "load at which the path levels out"
    elif structure.stringers:
        find_event, end = ultimate_event, "highest load"
    notes += [_REACTIONS[load.bends], f"The capacity is the {end}. Stop the job once it is passed."]
    expected = strain * half / (radius if load.bends else 1)
    control = ByDeformation(load.bends, expected, "m" in analysis, 2 / load.per_unit, find_event)
    return Model(structure, analysis, control, (EndMotion(load.bends),), held, grading, (*notes,))


def _grading(quarter: Structure, bends: bool, all_round: bool) -> Grading:
    """Fine at the weld, the step and the end."""
    (weld, depth, wave), half, radius = max(quarter.welds), quarter.elevation[-1], quarter.radius[0]
    localised = depth / quarter.thickness[0] >= SHALLOW_WELD and not quarter.stringers
    # Axial compression loads the whole length alike; ovalisation draws a buckle to midspan.
    largest = min(0.8 * radius if bends or localised else 1.2 * wave, half / 6)

    def length(z: Floats) -> Floats:
        from_weld = np.maximum(np.abs(z - weld) - 2.5 * wave, 0)
        sizes = [0.55 * wave + (0.25 if localised else 0.1) * from_weld]
        sizes += [0.6 * wave + 0.5 * (half - z), *[0.8 * wave + 0.1 * z] * bool(weld)]
        sizes += [0.7 * wave + 0.4 * np.abs(z - step) for step in quarter.elevation[1:-1]]
        return np.minimum(np.min(sizes, axis=0), largest)

    return Grading(length, 1.1 * wave / radius, bool(all_round))
