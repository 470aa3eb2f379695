"""The cylinders on which the solver is compared with CalculiX. All have a 5 mm wall."""

from typing import Any, NamedTuple

from cylcap import Cylinder


class Case(NamedTuple):
    cylinder: Cylinder
    analysis: str


def case(
    radius: float, length: float, imperfection: float, analysis: str = "gmnia", **fields: Any
) -> Case:
    sizes = {"radius": radius, "thickness": 5, "length": length, "imperfection": imperfection}
    return Case(Cylinder(**{"fy": 355, **sizes, **fields}), analysis)


UNSTIFFENED = {
    "thick-short": case(100, 300, 1),
    "thick-long": case(200, 5000, 1.5),
    "medium": case(750, 2000, 2.5),
    "thin-short": case(2000, 2000, 5),
    "elastic-long": case(400, 15000, 1.5, "gnia"),
    "axial-thick": case(250, 750, 1.5, load="axial"),
    "axial-thin": case(2000, 2000, 2.5, fy=460, load="axial"),
    "combined": case(500, 3000, 2, axial_force=1500),
    "pinned-stepped": case(
        500, 1200, 2, ends="pinned", weld_position=150, end_length=200, end_thickness=7
    ),
}

STRINGERS = {
    "fy": 300,
    "stiffener": "hss:50.8x25.4x3.18",
    "stiffener_fy": 450,
    "residual_stress": 0,
    "panel_imperfection": 0,
}
TEE = "tee:50x40x4x5"
STIFFENED = {
    "wide-arc": case(625, 2500, 2, stiffeners=5, spacing=210, **STRINGERS),
    "narrow-arc": case(625, 2500, 2, stiffeners=3, spacing=180, **STRINGERS),
    "inside": case(625, 1250, 2, stiffeners=4, spacing=250, stiffener_side="inside", **STRINGERS),
    "deep-weld": case(625, 1250, 5.5, stiffeners=4, spacing=250, **STRINGERS),
    "all-round": case(500, 1000, 2, stiffeners=8, spacing=392.6, **STRINGERS),
    "tees": case(625, 1250, 2, stiffeners=5, spacing=210, **STRINGERS | {"stiffener": TEE}),
    "wide-panels": case(790, 1600, 1.5, stiffeners=3, spacing=640, **STRINGERS | {"fy": 460}),
}

CASES = UNSTIFFENED | STIFFENED
