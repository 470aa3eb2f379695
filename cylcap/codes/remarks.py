"""What a check's verdict assumes, and what it warns of, each with the mask of its cases."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cylcap.codes.aisc_360 import AISC_360
from cylcap.codes.en1993_1_6 import EN_2007, EN_DRAFT
from cylcap.codes.loads import Loads, membrane_stresses
from cylcap.codes.result import CodeCheck
from cylcap.codes.wall import Wall
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import QUALITY_PARAMETERS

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
        "stiffeners themselves are not checked",
        cylinder.stiffened,
    )
    yield (
        f"{EN_DRAFT.name} follows a draft of the second generation, which the published standard "
        "may have changed",
        verdict.name == EN_DRAFT.name,
    )
    if verdict.name not in _EUROCODES:
        yield (
            f"{verdict.name} takes no account of a poor fabrication class or a deep imperfection; "
            "it assumes its own tolerances",
            QUALITY_PARAMETERS["B"] > wall.Q,
        )
    if verdict.name == AISC_360.name:
        axial = membrane_stresses(wall, loads, wall.small_radius).axial
        yield (
            f"moment: the force is over {100 * _SECOND_ORDER_FROM:g} % of the Euler load, and "
            f"{verdict.name} does not amplify the moment; give it from a second-order analysis",
            (axial > _SECOND_ORDER_FROM * wall.euler_stress) & (loads.moment != 0),
        )


def code_notes(cylinder: Cylinder, wall: Wall, loads: Loads, verdict: CodeCheck) -> Remarks:
    """What was assumed where the inputs are silent."""
    yield (
        "The column is checked with length as its buckling length. If the cylinder is part of a "
        "longer member, or can sway, give buckling_length.",
        ("buckling_length" not in cylinder.given) & (loads.axial_force > 0),
    )
    yield "The column is not checked, since buckling_length is 0.", wall.braced
    if verdict.name in _EUROCODES:
        yield (
            "Both edges are taken as held radially and along the meridian (BC1). If one is held "
            "only radially, give edges as BC1-BC2 or BC2-BC2.",
            wall.edges == "BC1-BC1",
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
    pressed = loads.external_pressure != 0
    yield (
        "The pressure acts on the wall alone. Any thrust on closed ends belongs in axial_force.",
        pressed & np.logical_not(wall.conical),
    )
    yield (
        "On a cone, external pressure adds the thrust of a closed end to the axial force.",
        pressed & wall.conical,
    )
