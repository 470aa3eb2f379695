"""The registry of input fields.

One entry here gives a field its keyword, flag, table column, JSON key, control on the page and
input of the exports, with its checks and its default. docs/reference/architecture.md has the steps.
"""

import math
from typing import Any

from surrogate.arrays import both, where
from surrogate.cylinder import defaults, stiffener_fields
from surrogate.cylinder.loads import BENDING, LOADS
from surrogate.cylinder.schema import Field, Group, Usual


def _axial_stress(c: Any) -> Any:
    return 1e3 * c.axial_force / (2 * math.pi * c.radius * c.net_thickness * c.E)


FIELDS: dict[str, Field] = {
    "radius": Field(
        "mid-surface radius",
        "length",
        required=True,
        default=defaults.radius,
        aliases=(
            *("r", "mean radius", "mid-surface radius", "middle surface radius"),
            *("mid radius", "shell radius"),
        ),
        label="Radius",
        usual=Usual(100, 6000, "log"),
        groups={"r_over_t": Group(lambda c: c.radius / c.net_thickness)},
    ),
    "outer_diameter": Field(
        "outside diameter, in place of radius",
        "length",
        default=defaults.size("outer_diameter"),
        instead_of="radius",
        aliases=(
            *("OD", "Do", "D out", "D outer", "outside diameter", "external diameter"),
            *("outer dia", "outside dia", "diameter outer", "diameter outside"),
        ),
        label="Outer diameter",
        usual=Usual(200, 12000, "log"),
    ),
    "inner_diameter": Field(
        "inside diameter, in place of radius",
        "length",
        default=defaults.size("inner_diameter"),
        instead_of="radius",
        aliases=("inside diameter", "internal diameter", "inner dia", "inside dia", "bore"),
        label="Inner diameter",
        usual=Usual(200, 12000, "log"),
    ),
    "outer_radius": Field(
        "outside radius, in place of radius",
        "length",
        default=defaults.size("outer_radius"),
        instead_of="radius",
        aliases=("outside radius", "external radius"),
        label="Outer radius",
        usual=Usual(100, 6000, "log"),
    ),
    "thickness": Field(
        "wall thickness",
        "length",
        required=True,
        default=defaults.thickness,
        aliases=(
            *("t", "wall", "wall thickness", "WT", "thk", "wall thk"),
            *("shell thickness", "plate thickness"),
        ),
        label="Thickness",
        usual=Usual(1, 100, "log"),
    ),
    "d_over_t": Field(
        "outside diameter over thickness, in place of either",
        "ratio",
        default=lambda c: c.outer_diameter / c.thickness,
        instead_of="thickness",
        label="D/t",
        usual=Usual(12, 3000, "log"),
    ),
    "corrosion": Field(
        "allowance taken off the wall for strength, and not for weight; the given size stays",
        "length",
        "non-negative",
        default=0.0,
        aliases=("corrosion allowance", "CA", "corr allowance", "corrosion margin", "wall loss"),
        label="Corrosion allowance",
        usual=Usual(0, 6),
    ),
    "length": Field(
        "distance between the sections that are held circular",
        "length",
        required=True,
        aliases=(
            *("L", "len", "shell length", "cylinder length", "segment length"),
            "unsupported length",
        ),
        label="Length",
        usual=Usual(200, 100_000, "log"),
        groups={"omega": Group(lambda c: c.length / (c.radius * c.net_thickness) ** 0.5)},
    ),
    "fy": Field(
        "yield stress, or a steel grade such as S355",
        "stress",
        required=True,
        aliases=(
            *("fyk", "yield", "yield stress", "yield strength", "sigma y", "σy", "Sy"),
            *("SMYS", "ReH"),
        ),
        label="Yield stress",
        usual=Usual(150, 1200),
        graded_at=defaults.thickest_wall,
        groups={"fy_over_E": Group(lambda c: c.fy / c.E)},
    ),
    "E": Field(
        "elastic modulus",
        "stress",
        default=200_000.0,
        aliases=(
            *("modulus", "elastic modulus", "Young's modulus", "Young modulus"),
            *("modulus of elasticity", "E modulus"),
        ),
        label="Modulus E",
        usual=Usual(180_000, 220_000),
    ),
    "nu": Field(
        "Poisson's ratio",
        "ratio",
        "non-negative",
        below=0.5,
        default=0.3,
        aliases=("ν", "Poisson", "Poisson's ratio", "Poisson ratio"),
        label="Poisson's ratio",
        usual=Usual(0.25, 0.37),
        groups={"nu": Group(lambda c: c.nu)},
    ),
    "hardening": Field(
        "post-yield modulus over E",
        "ratio",
        "non-negative",
        below=1.0,
        default=0.001,
        aliases=("strain hardening", "hardening ratio"),
        label="Hardening / E",
        usual=Usual(0.0003, 0.03, "log"),
        groups={"hardening": Group(lambda c: c.hardening)},
    ),
    "imperfection": Field(
        "exact depth of the weld depression, or of imperfection_form",
        "length",
        "non-negative",
        default=defaults.imperfection,
        aliases=(
            *("delta", "δ", "w0", "imperfection depth", "imperfection amplitude"),
            "weld depression",
        ),
        label="Weld depression",
        usual=Usual(0.02, 50, "log"),
        groups={"delta_over_t": Group(lambda c: c.imperfection / c.net_thickness)},
    ),
    "quality": Field(
        "fabrication class, which allows any weld up to its limit, in place of imperfection",
        choices=(*defaults.QUALITY_PARAMETERS,),
        default_text=defaults.DEFAULT_QUALITY,
        instead_of="imperfection",
        aliases=(
            *("class", "quality class", "fabrication class", "fabrication quality"),
            *("fabrication quality class", "FTQC"),
        ),
        label="Fabrication class",
    ),
    "imperfection_form": Field(
        "what imperfection, or the class's depth, is the depth of",
        choices=(*defaults.FORMS,),
        default="weld",
        default_text="weld, but the worst for a class under external pressure or torsion",
        aliases=("imperfection shape", "imperfection type"),
        label="Imperfection form",
        # Were its default echoed, a class would no longer take the worst form.
        echoed=lambda c: c.has("imperfection_form"),
        groups={"imperfection_form": Group(defaults.imperfection_form)},
    ),
    "load": Field(
        "the load whose capacity is wanted",
        choices=(*LOADS,),
        default=BENDING.name,
        aliases=("load type", "loading"),
        label="Load",
    ),
    "axial_force": Field(
        "constant force during bending, compression positive",
        "force",
        "any",
        default=0.0,
        label="Axial force",
        usual=Usual(-5000, 5000),
        groups={"axial_stress": Group(_axial_stress, lambda c: c.has("axial_force"), 0.0)},
    ),
    "ends": Field(
        "the wall's edges",
        choices=("clamped", "pinned"),
        default="clamped",
        aliases=("end condition", "end conditions"),
        label="Ends",
        groups={"pinned": Group(lambda c: where(c.chooses("ends", "pinned"), 1.0, 0.0))},
    ),
    "weld_position": Field(
        "distance of the weld from midspan",
        "length",
        "non-negative",
        default=0.0,
        label="Weld off midspan",
        usual=Usual(0, 5000),
        groups={
            "weld_position": Group(
                lambda c: 2 * c.weld_position / c.length, lambda c: c.has("weld_position"), 0.0
            )
        },
    ),
    "end_thickness": Field(
        "wall of the two end segments",
        "length",
        default=lambda c: c.thickness,
        needs=("end_length",),
        label="End segment wall",
        usual=Usual(1, 100, "log"),
        echoed=lambda c: c.has("end_thickness"),
        groups={
            "end_thickness": Group(
                lambda c: c.less_corrosion(c.end_thickness) / c.net_thickness,
                lambda c: both(c.has("end_thickness"), c.end_length > 0),
                1.0,
            )
        },
    ),
    "end_length": Field(
        "length of each end segment, included in length",
        "length",
        "non-negative",
        default=0.0,
        needs_unless_zero=("end_thickness",),
        label="End segment length",
        usual=Usual(0, 5000),
        groups={
            "end_fraction": Group(
                lambda c: 2 * c.end_length / c.length, lambda c: c.has("end_thickness"), 0.0
            )
        },
    ),
    "buckling_length": Field(
        "effective length of the tube as a column; 0 for the shell alone",
        "length",
        "non-negative",
        default=lambda c: c.length,
        default_text="length",
        aliases=("Lcr", "KL", "effective length", "effective buckling length", "critical length"),
        label="Buckling length",
        usual=Usual(200, 100_000, "log"),
        # Were its default echoed, it would stay behind when the echo's length is changed.
        echoed=lambda c: c.has("buckling_length"),
    ),
    "column_curve": Field(
        "column curve of EN 1993-1-1",
        choices=(*defaults.COLUMN_CURVES,),
        default=defaults.DEFAULT_COLUMN_CURVE,
        aliases=("buckling curve", "column buckling curve", "strut curve"),
        label="Column curve",
        echoed=lambda c: c.has("column_curve"),
    ),
    **stiffener_fields.FIELDS,
}
