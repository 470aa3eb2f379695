"""The registry's entries for stringers, for rings, and for an opening with its collar."""

from typing import Any

from surrogate.arrays import both, where
from surrogate.cylinder import defaults
from surrogate.cylinder.defaults import has_opening, has_stiffeners
from surrogate.cylinder.schema import Field, Group, Rule, Usual

_COUNT, _WIDTH = ("stiffeners",), ("cutout_width",)


def _stiffened(value: Rule, absent: float = 0.0) -> Group:
    return Group(value, has_stiffeners, absent)


def _cold_formed(value: Rule, absent: float) -> Group:
    return Group(value, _is_cold_formed, absent)


def _is_cold_formed(cylinder: Any) -> Any:
    return both(cylinder.has("stiffener_plateau"), has_stiffeners(cylinder))


def _ringed(value: Rule, absent: float = 0.0) -> Group:
    return Group(value, _has_rings, absent)


def _has_rings(cylinder: Any) -> Any:
    return both(cylinder.has("ring"), cylinder.rings > 0)


def _ring_web(cylinder: Any) -> Any:
    ring = cylinder.ring
    return where(ring.wall > 0, ring.wall, ring.width) / cylinder.net_thickness


def _ring_flange(cylinder: Any) -> Any:
    ring = cylinder.ring
    return where(ring.flange > 0, ring.flange, ring.wall) / cylinder.net_thickness


def _ring_closed(cylinder: Any) -> Any:
    return where(cylinder.ring.flange > 0, 0.0, where(cylinder.ring.wall > 0, 1.0, 0.0))


def _of_opening(size: Rule, applies: Rule = has_opening) -> Group:
    return Group(lambda c: size(c) / c.net_thickness, applies, 0.0)


def _has_collar(cylinder: Any) -> Any:
    return both(cylinder.has("cutout_frame"), has_opening(cylinder))


def _has_section(cylinder: Any) -> Any:
    return cylinder.has("stiffener")


def _has_plateau(cylinder: Any) -> Any:
    return cylinder.has("stiffener") and cylinder.has("stiffener_plateau")


FIELDS = {
    "stiffeners": Field(
        "count, centred on the compressed meridian",
        "count",
        "non-negative",
        default=0.0,
        needs_unless_zero=("stiffener", "spacing"),
        aliases=("stringers", "stiffener count", "number of stiffeners", "number of stringers"),
        label="Stiffener count",
        usual=Usual(1, 30),
        groups={"stringers": _stiffened(lambda c: c.stiffeners)},
    ),
    "spacing": Field(
        "arc between neighbouring stiffeners",
        "length",
        "non-negative",
        default=0.0,
        needs=_COUNT,
        aliases=("stiffener spacing", "stringer spacing"),
        label="Stiffener spacing",
        usual=Usual(50, 2500, "log"),
        echoed=_has_section,
        groups={"spacing": _stiffened(lambda c: c.spacing / c.net_thickness)},
    ),
    "stiffener": Field(
        "section: hss:DEPTHxWIDTHxWALL, flat:DEPTHxWIDTH, or angle: or "
        "tee:DEPTHxWIDTHxWEBxFLANGE, depth radial",
        needs=_COUNT,
        aliases=("stringer", "stiffener section", "stringer section"),
        label="Stiffener section",
        echoed=_has_section,
        groups={
            "stringer_depth": _stiffened(lambda c: c.stiffener.depth / c.net_thickness),
            "stringer_width": _stiffened(lambda c: c.stiffener.width / c.net_thickness),
            "stringer_wall": _stiffened(lambda c: c.stiffener.wall / c.net_thickness),
            "stringer_flange": _stiffened(lambda c: c.stiffener.flange / c.net_thickness),
        },
    ),
    "stiffener_fy": Field(
        "the stiffeners' yield stress or steel grade",
        "stress",
        graded_at=defaults.stiffener_wall,
        default=lambda c: c.fy_of_stiffeners,
        default_text="fy",
        needs=_COUNT,
        label="Stiffener yield",
        usual=Usual(150, 700),
        echoed=_has_section,
        groups={"stringer_fy_over_E": _stiffened(lambda c: c.stiffener_fy / c.E, 0.0023)},
    ),
    "stiffener_plateau": Field(
        "stress at which a cold-formed stiffener's curve levels off",
        "stress",
        default=lambda c: c.stiffener_fy,
        default_text="none",
        needs=_COUNT,
        label="Stiffener plateau",
        usual=Usual(150, 700),
        echoed=_has_plateau,
        groups={
            "stringer_reserve": _cold_formed(
                lambda c: (c.stiffener_plateau - c.stiffener_fy) / c.E, 0.0
            )
        },
    ),
    "stiffener_hardening": Field(
        "a cold-formed stiffener's modulus over E, from its yield stress to its plateau",
        "ratio",
        below=1.0,
        default=0.04,
        needs=("stiffener_plateau", *_COUNT),
        label="Stiffener hardening / E",
        usual=Usual(0.01, 0.3, "log"),
        echoed=_has_plateau,
        groups={"stringer_hardening": _cold_formed(lambda c: c.stiffener_hardening, 0.04)},
    ),
    "stiffener_side": Field(
        "the face of the wall that carries the stiffeners",
        choices=("outside", "inside"),
        default="outside",
        needs=_COUNT,
        label="Stiffener side",
        echoed=_has_section,
        groups={
            "stringer_side": _stiffened(
                lambda c: where(c.chooses("stiffener_side", "outside"), 1.0, -1.0), 1.0
            )
        },
    ),
    "residual_stress": Field(
        "welding compression between stiffeners over fy",
        "ratio",
        "non-negative",
        below=1.0,
        default=defaults.residual_stress,
        default_text="by rule",
        needs=_COUNT,
        label="Residual stress / fy",
        usual=Usual(0, 0.9),
        echoed=_has_section,
        groups={"residual_stress": _stiffened(lambda c: c.residual_stress)},
    ),
    "panel_imperfection": Field(
        "initial deflection between stiffeners",
        "length",
        "non-negative",
        default=defaults.panel_imperfection,
        default_text="by rule",
        needs=_COUNT,
        label="Panel deflection",
        usual=Usual(0, 20),
        echoed=_has_section,
        groups={"panel_imperfection": _stiffened(lambda c: c.panel_imperfection / c.net_thickness)},
    ),
    "rings": Field(
        "count of rings, equally spaced between the ends",
        "count",
        "non-negative",
        default=0.0,
        needs_unless_zero=("ring",),
        aliases=("ring count", "number of rings", "ring stiffeners"),
        label="Ring count",
        usual=Usual(1, 30),
        groups={"rings": _ringed(lambda c: c.rings)},
    ),
    "ring": Field(
        "ring section, written as a stiffener's",
        needs=("rings",),
        aliases=("ring section", "wind girder"),
        label="Ring section",
        echoed=lambda c: c.has("ring"),
        groups={
            "ring_depth": _ringed(lambda c: c.ring.depth / c.net_thickness),
            "ring_width": _ringed(lambda c: c.ring.width / c.net_thickness),
            "ring_web": _ringed(_ring_web),
            "ring_flange": _ringed(_ring_flange),
            "ring_closed": _ringed(_ring_closed),
        },
    ),
    "ring_side": Field(
        "the face of the wall that carries the rings",
        choices=("outside", "inside"),
        default="outside",
        needs=("rings",),
        label="Ring side",
        echoed=lambda c: c.has("ring"),
        groups={
            "ring_side": _ringed(lambda c: where(c.chooses("ring_side", "outside"), 1.0, -1.0), 1.0)
        },
    ),
    "cutout_width": Field(
        "clear width of an opening that faces the compression, along the mid-surface",
        "length",
        "non-negative",
        default=0.0,
        default_text="none",
        needs_unless_zero=("cutout_height",),
        aliases=("door width", "opening width"),
        label="Opening width",
        usual=Usual(100, 3000, "log"),
        echoed=lambda c: c.has("cutout_width"),
        groups={"cutout_width": _of_opening(lambda c: c.cutout_width)},
    ),
    "cutout_height": Field(
        "clear height of the opening",
        "length",
        "non-negative",
        default=0.0,
        default_text="none",
        needs=_WIDTH,
        aliases=("door height", "opening height"),
        label="Opening height",
        usual=Usual(100, 5000, "log"),
        echoed=lambda c: c.has("cutout_height"),
        groups={"cutout_height": _of_opening(lambda c: c.cutout_height)},
    ),
    "cutout_corner_radius": Field(
        "of a rectangular opening",
        "length",
        default=0.0,
        default_text="an ellipse",
        needs=_WIDTH,
        aliases=("door corner radius", "opening corner radius"),
        label="Opening's corner radius",
        usual=Usual(20, 1500, "log"),
        echoed=lambda c: c.has("cutout_corner_radius"),
        groups={"cutout_corner_radius": _of_opening(lambda c: c.cutout_corner_radius)},
    ),
    "cutout_frame": Field(
        "collar along the opening's edge, centred on the wall: flat:DEPTHxTHICKNESS",
        needs=_WIDTH,
        aliases=("door frame", "opening frame", "door collar"),
        label="Opening's collar",
        echoed=lambda c: c.has("cutout_frame"),
        groups={
            "collar_depth": _of_opening(lambda c: c.cutout_frame.depth, _has_collar),
            "collar_thickness": _of_opening(lambda c: c.cutout_frame.width, _has_collar),
        },
    ),
}
