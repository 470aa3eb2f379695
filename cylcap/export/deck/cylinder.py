"""A `Cylinder` as a structure, and the quarter of it that gives its capacity."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from cylcap.codes.edges import parse_edges
from cylcap.export.deck.control import ByDeformation, ByForce
from cylcap.export.deck.loads import EndForces, EndMotion
from cylcap.export.deck.mesh import Grading
from cylcap.export.deck.model import Model
from cylcap.export.deck.path import collapse_event, first_event, ultimate_event
from cylcap.export.deck.structure import MIRROR, Floats, Ring, Steel, Stringers, Structure, Weld
from cylcap.solving import depth_search, solve
from cylcap.solving.member import asks_for_column, weld_is_searched
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.groups import groups_of
from surrogate.cylinder.loads import LOADS
from surrogate.errors import InputError

SHALLOW_WELD = 0.1
"""Below this depth over t the weld does not decide where the wall buckles."""
_REACTIONS = {
    True: "The end moment (N mm) is twice the second reaction (RM2 in Abaqus) at set ROTATION.",
    False: "The force (N) is minus twice the third reaction at node set CENTRE.",
}


@lru_cache(maxsize=16)
def governing_imperfection(cylinder: Cylinder, analysis: str) -> float:
    """The weld's depth in `cylcap.solve`, which runs only if one under the limit may govern."""
    searched = weld_is_searched(cylinder, analysis)
    if np.isnan(depth_search.first_depths(cylinder.groups(), searched, False, np)[1:]).all():
        return float(cylinder.imperfection)
    return float(solve(cylinder, analysis).governing_imperfection)


def structure_of(
    cylinder: Cylinder, weld_depth: float, mirrored: bool = False, edges: str = "BC1-BC1"
) -> Structure:
    """Midspan is at elevation 0, and is the base if `mirrored`. The top is free to move."""
    groups = {name: float(value) for name, value in groups_of(cylinder).items()}
    radius, wall, E = float(cylinder.radius), float(cylinder.net_thickness), float(cylinder.E)
    half = float(cylinder.length) / 2
    base, top = (
        f"BC{2 - edge.meridional}{'fr'[edge.rotation]}" if edge.radial else "BC3"
        for edge in parse_edges(edges, cylinder.ends)
    )
    if mirrored and base != top:
        raise InputError("edges", "differ, so midspan is no mirror; model the full length")
    steel = Steel(E, groups["nu"], E * groups["fy_over_E"], groups["hardening"])
    end, end_wall = half * groups["end_fraction"], wall * groups["end_thickness"]
    joints, walls = [-half, half], [wall]
    if end > 0 and end_wall != wall:
        joints, walls = [-half, end - half, half - end, half], [end_wall, wall, end_wall]
    if mirrored:
        joints, walls = [0, *joints[len(joints) // 2 :]], walls[len(walls) // 2 :]
    stringers = None
    if count := round(groups["stringers"]):
        angles = (np.arange(count) - (count - 1) / 2) * groups["spacing"] * wall / radius
        depth, width, skin = (wall * groups[f"stringer_{x}"] for x in ("depth", "width", "wall"))
        fy, reserve = E * groups["stringer_fy_over_E"], E * groups["stringer_reserve"]
        own = Steel(E, steel.nu, fy, steel.hardening, reserve, groups["stringer_hardening"])
        foot = radius + (side := groups["stringer_side"]) * wall / 2
        stringers = Stringers(angles[angles >= 0], foot, depth, width, skin, side, own)
    weld = half * groups["weld_position"]
    return Structure(
        elevation=np.array(joints),
        radius=np.full(len(joints), radius),
        thickness=np.array(walls),
        steels=(steel,) * len(walls),
        eccentricity=(wall - np.array(walls)) / 2,
        taper=min(max(abs(end_wall - wall), wall / 2), end / 2, (half - end) / 2),
        welds=tuple(Weld(z, weld_depth, math.sqrt(radius * wall)) for z in {-weld, weld}),
        stringers=stringers,
        rings=_rings(cylinder, steel, mirrored),
        base=MIRROR if mirrored else base,
        top=top,
    )


def _rings(cylinder: Cylinder, steel: Steel, mirrored: bool) -> tuple[Ring, ...]:
    if not (count := round(cylinder.rings)):
        return ()
    # A mirror through an angle would double its flange, so it becomes the tee of the same plates.
    section = replace(cylinder.ring, one_sided=0.0) if mirrored else cylinder.ring
    plates = tuple((z - w / 2, z + w / 2, h - d / 2, h + d / 2) for h, z, d, w in section.plates)
    places = (np.arange(count) - (count - 1) / 2) * cylinder.length / (count + 1)
    kept = places[places >= 0] if mirrored else places
    return tuple(Ring(z, plates, cylinder.ring_outwards, steel) for z in kept)


def cylinder_model(cylinder: Cylinder, analysis: str) -> Model:
    """With the weld at the depth that governs. What a deck cannot hold is refused."""
    if not isinstance(cylinder, Cylinder) or cylinder.traced or cylinder.size != 1:
        raise InputError("cylinder", "a deck holds one Cylinder; pick one with .take(index)")
    cylinder = cylinder.take(0)
    groups, load = cylinder.groups(), LOADS[cylinder.load]
    for name in ("residual_stress", "panel_imperfection"):
        if "i" in analysis and groups[name]:
            raise InputError(
                name, "is not modelled in a deck; set it to 0, here and in the solve you check"
            )
    compressed = not load.bends or groups["axial_stress"] > 0
    if compressed and asks_for_column(cylinder) and cylinder.buckling_length:
        name = "buckling_length" if cylinder.has("buckling_length") else "column_curve"
        raise InputError(name, "is not modelled in a deck, whose tube is straight; leave it out")

    depth = governing_imperfection(cylinder, analysis) * ("i" in analysis)
    turns = load.bends or groups["pinned"]
    structure = replace(structure_of(cylinder, depth, True), top_held=(1,) if turns else (1, 5))
    (steel, *_), radius, wall = structure.steels, structure.radius[0], structure.thickness[0]
    force = float(groups["axial_stress"]) * steel.modulus * 2 * math.pi * radius * wall
    given = " ".join(f"{name}={x}" for name, x in cylinder.to_dict().items() if x is not None)
    notes = [f"Written by cylcap for {given}"]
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
    """Fine at the weld, the step, the rings and the end."""
    (weld, depth, wave), half, radius = max(quarter.welds), quarter.elevation[-1], quarter.radius[0]
    stiffened = quarter.stringers or quarter.rings
    localised = depth / quarter.thickness[0] >= SHALLOW_WELD and not stiffened
    # Axial compression loads the whole length alike; ovalisation draws a buckle to midspan.
    largest = min(0.8 * radius if bends or localised else 1.2 * wave, half / 6)
    steps = [*quarter.elevation[1:-1], *(ring.elevation for ring in quarter.rings)]

    def length(z: Floats) -> Floats:
        from_weld = np.maximum(np.abs(z - weld) - 2.5 * wave, 0)
        sizes = [0.55 * wave + (0.25 if localised else 0.1) * from_weld]
        sizes += [0.6 * wave + 0.5 * (half - z), *[0.8 * wave + 0.1 * z] * bool(weld)]
        sizes += [0.7 * wave + 0.4 * np.abs(z - step) for step in steps]
        return np.minimum(np.min(sizes, axis=0), largest)

    return Grading(length, 1.1 * wave / radius, bool(all_round))
