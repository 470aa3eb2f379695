"""What a check's verdict assumes, and what it warns of, each with the mask of its cases."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cylcap.codes import dnv_rings
from cylcap.codes.aisc_360 import AISC_360
from cylcap.codes.dnv_c202 import DNV_C202
from cylcap.codes.elementwise import positive_part
from cylcap.codes.en1993_1_6 import EN_2007, EN_DRAFT
from cylcap.codes.loads import Loads
from cylcap.codes.result import CodeCheck
from cylcap.codes.wall import Wall
from surrogate.arrays import is_text
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import QUALITY_PARAMETERS
from surrogate.cylinder.grades import find_grade

Remarks = Iterator[tuple[str, Any]]

_EUROCODES = (EN_2007.name, EN_DRAFT.name)
# The share of the Euler load at which a uniform moment is amplified by about 2 %.
_SECOND_ORDER_FROM = 0.02


def code_warnings(cylinder: Cylinder, wall: Wall, loads: Loads, verdict: CodeCheck) -> Remarks:
    """What the engineer should act on."""
    for mask, reason in verdict.limits:
        yield f"{verdict.name} does not apply, so the check does not pass: {reason}", mask
    unloaded = np.True_
    for load in loads:
        unloaded = unloaded & (load == 0)
    yield "no load is given, so nothing was checked; give moment, axial_force or another", unloaded
    yield (
        "stiffeners: the codes check the bare wall, and give the stiffeners no credit; the "
        "stiffeners themselves are not checked. --method gmnia counts them",
        cylinder.stiffened,
    )
    yield (
        f"{EN_DRAFT.name} follows a draft of the second generation, which the published standard "
        "may have changed",
        verdict.name == EN_DRAFT.name,
    )
    yield from _ring_warnings(wall, verdict)
    if verdict.name == EN_2007.name:
        yield from _unconfirmed(wall, loads, verdict)
    if verdict.name not in _EUROCODES:
        yield (
            f"{verdict.name} takes no account of a poor fabrication class or a deep imperfection; "
            "it assumes its own tolerances",
            QUALITY_PARAMETERS["B"] > wall.Q,
        )
    if verdict.name == AISC_360.name:
        axial = 1e3 * loads.axial_force / (2 * np.pi * wall.small_radius * wall.thickness)
        yield (
            f"moment: the force is over {100 * _SECOND_ORDER_FROM:g} % of the Euler load, and "
            f"{verdict.name} does not amplify the moment; give it from a second-order analysis",
            (axial > _SECOND_ORDER_FROM * wall.euler_stress) & (loads.moment != 0),
        )
        yield (
            "thickness: AISC's design wall for A500 and A53 is 0.93 times the nominal one, and the "
            "wall was taken as it was given; if that is the nominal wall, give 0.93 t",
            _is_thin_rolled(cylinder.given["fy"]),
        )


def _is_thin_rolled(fy: Any) -> Any:
    """Whether each case's grade is one that mills may deliver under its nominal wall."""
    if not is_text(fy):
        return False
    grades = {text: find_grade(text) for text in np.unique(fy).tolist()}
    standards = ("ASTM A500", "ASTM A53")
    return np.isin(fy, [text for text, g in grades.items() if g and g.standard in standards])


def _ring_warnings(wall: Wall, verdict: CodeCheck) -> Remarks:
    if wall.rings is None:
        return
    ruled = verdict.name in (EN_2007.name, DNV_C202.name) and wall.rings_act
    yield (
        f"rings: {verdict.name} has no rule for rings on this wall, so it is checked without them; "
        "the rings themselves are not checked",
        (wall.rings.number > 0) & np.logical_not(ruled),
    )
    if verdict.name == DNV_C202.name:
        yield (
            "ring: its area is under the least that dnv_c202 allows, so the wall is checked "
            "without rings; use a larger section",
            ruled & (wall.rings.area < dnv_rings.constants(wall)["A_min"]),
        )


def _unconfirmed(wall: Wall, loads: Loads, verdict: CodeCheck) -> Remarks:
    """The rules that a verdict by EN 1993-1-6 may rest on, and that no source gave as its own."""
    yield (
        "internal pressure: the pressurised resistance and the elephant's foot are unconfirmed as "
        "the standard's rules; they are fits to results of Teng and Rotter",
        loads.outwards > 0,
    )
    if np.any(loads.outwards > 0):
        inwards = positive_part(loads.external_pressure)
        empty = verdict.under(loads._replace(external_pressure=inwards, internal_pressure=0.0))
        yield (
            "internal pressure: the wall passes only with its help; check it also with the least "
            "pressure that is sure to act all along it",
            verdict.passes & np.logical_not(empty.passes),
        )
    yield (
        "edges: the factors for a free top are unconfirmed as the standard's rules; they rest on "
        "bifurcation analyses",
        wall.free_top,
    )


def code_notes(cylinder: Cylinder, wall: Wall, loads: Loads, verdict: CodeCheck) -> Remarks:
    """What was assumed where the inputs are silent."""
    yield (
        f"The column is checked with {'twice its ' * wall.free_top}length as its buckling length. "
        "If the cylinder is part of a longer member, or can sway, give buckling_length.",
        ("buckling_length" not in cylinder.given) & (loads.axial_force > 0),
    )
    yield "The column is not checked, since buckling_length is 0.", wall.braced
    if verdict.name in _EUROCODES:
        yield (
            "Both edges are taken as held radially and along the meridian (BC1). If one is held "
            "only radially, give edges as BC1-BC2 or BC2-BC2.",
            wall.restraint == "BC1-BC1",
        )
        yield (
            "The code takes fabrication class B, since no quality or imperfection is given.",
            not (cylinder.has("quality") or cylinder.has("imperfection")),
        )
        yield (
            "The imperfection counts as the best fabrication class that allows its depth.",
            "imperfection" in cylinder.given,
        )
    yield (
        "The codes take the thinnest wall over the whole length.",
        (cylinder.end_length > 0) & (cylinder.end_thickness != cylinder.thickness),
    )
    yield (
        "The corrosion allowance is taken off the wall, and the radius or diameter that was given "
        "stays.",
        cylinder.corrosion > 0,
    )
    yield (
        "Rings count against hoop stress alone, as far as they are stiff enough. The standard has "
        "no rule for their stiffness, so Bryant's formula gives it.",
        (verdict.name == EN_2007.name) & wall.rings_act,
    )
    yield (
        "The wind acts on the whole length as an isolated cantilever with a closed roof. Its "
        "moment and shear at the base are added to those that were given.",
        (loads.wind_pressure > 0) & wall.wind_forces,
    )
    yield (
        "The pressures from inside and from outside are checked apart, since either may be absent. "
        "The checks that are shown are those of the worse.",
        (loads.outwards > 0) & ((loads.external_pressure > 0) | (loads.wind_pressure > 0)),
    )
    yield (
        "On a cone the moment adds M tan β / r to the shear in the wall, in the worse sense.",
        wall.conical & (loads.moment != 0),
    )
    pressed = (loads.external_pressure != 0) | (loads.outwards > 0)
    yield (
        "The pressure acts on the wall alone. Any thrust on closed ends belongs in axial_force.",
        pressed & np.logical_not(wall.conical),
    )
    yield (
        "On a cone, pressure pushes along the axis. The wall is checked with and without a closed "
        "end's thrust from outside, and with the force on its slope in both senses from inside.",
        pressed & wall.conical,
    )
