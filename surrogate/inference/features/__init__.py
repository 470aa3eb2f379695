"""What the networks see of a cylinder.

A model file names the features it uses, so one may be added here but never changed. Several say
the same thing on different scales, which spares a small network from learning the scales.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

from surrogate.arrays import Number
from surrogate.cylinder.groups import Groups, is_flanged
from surrogate.inference.baseline import ovalisation
from surrogate.inference.features.mixes import MIX_FEATURES, SHARES, STRESS_SHARES, with_shares
from surrogate.inference.features.rings import RING_FEATURES

Feature = Callable[[Groups, Any], Number]

# Up to this Omega the ends hold a tube round, and its behaviour follows omega instead.
MEDIUM_LENGTH = 0.5


def relative_length(groups: Groups) -> Number:
    """Omega, (L / r) sqrt(t / r)."""
    return groups["omega"] / groups["r_over_t"]


def stiffened_arc(groups: Groups) -> Number:
    """Radians between the outermost stringers."""
    return (groups["stringers"] - 1) * groups["spacing"] / groups["r_over_t"]


def section_moment(groups: Groups, power: int, xp: Any) -> Number:
    """A stringer's area for power 1, and 12 times its second moment of area for power 3."""
    depth, width, wall = (groups[f"stringer_{name}"] for name in ("depth", "width", "wall"))
    hole = xp.where(wall > 0, (width - 2 * wall) * (depth - 2 * wall) ** power, 0.0)
    if (flanged := is_flanged(groups)) is False:
        return width * depth**power - hole
    flange = groups["stringer_flange"]
    web, top = wall * (depth - flange), width * flange
    tee = web + top
    if power == 3:
        apart = 3 * depth**2 * web * top / (tee + 1e-9)
        tee = web * (depth - flange) ** 2 + top * flange**2 + apart
    return xp.where(flanged, tee, width * depth**power - hole)


def torsion_constant(groups: Groups, xp: Any) -> Number:
    """A stringer's J / t⁴: Bredt's if it is hollow, else Saint-Venant's estimate for a bar."""
    depth, width, wall = (groups[f"stringer_{name}"] for name in ("depth", "width", "wall"))
    hollow = 2 * wall * ((depth - wall) * (width - wall)) ** 2 / (depth + width - 2 * wall + 1e-9)
    plain = xp.where(wall > 0, hollow, _bar_torsion(depth, width))
    if (flanged := is_flanged(groups)) is False:
        return plain
    flange = groups["stringer_flange"]
    bars = _bar_torsion(depth - flange, wall) + _bar_torsion(width, flange)
    return xp.where(flanged, bars, plain)


def _bar_torsion(depth: Number, width: Number) -> Number:
    return 0.3 * (depth * width) ** 3 / (depth**2 + width**2 + 1e-9)


def _centroid_height(groups: Groups, xp: Any) -> Number:
    """A stringer's, from the face of the wall."""
    flange = groups["stringer_flange"]
    overhang = (groups["stringer_width"] - groups["stringer_wall"]) * flange
    raised = overhang * (groups["stringer_depth"] - flange) / (section_moment(groups, 1, xp) + 1e-9)
    return (groups["stringer_depth"] + raised) / 2


def _foot(groups: Groups, xp: Any) -> Number:
    return xp.where(is_flanged(groups), groups["stringer_wall"], groups["stringer_width"])


def _panel_slenderness(groups: Groups, xp: Any) -> Number:
    """Of the wall between two stringers, as a flat plate that welding has already compressed."""
    stress = groups["fy_over_E"] * (1 + groups["residual_stress"])
    return (groups["spacing"] + 1) * xp.sqrt(stress)


def _plastic_gain(groups: Groups, xp: Any) -> Number:
    """Roughly the plastic moment with the stringers over that without."""
    half_arc = groups["stringers"] * groups["spacing"] / (2 * groups["r_over_t"])
    # Close to sin(half_arc), which not every export format has.
    lever = half_arc / xp.sqrt(1 + half_arc**2 / 3)
    strength = section_moment(groups, 1, xp) * groups["stringer_fy_over_E"] / groups["fy_over_E"]
    return 1 + strength / (groups["spacing"] + 1) * lever / 2


def _sine(angle: Number) -> Number:
    """Bhaskara's, within 0.002 from 0 to pi. Not every export format has the real one."""
    product = angle * (math.pi - angle)
    return 16 * product / (5 * math.pi**2 - 4 * product)


def _cosine(angle: Number) -> Number:
    return 1 - 2 * _sine(angle / 2) ** 2


def _half_cover(groups: Groups, xp: Any) -> Number:
    """Half the angle over which the stringers would be smeared."""
    return xp.minimum(groups["stringers"] * groups["spacing"] / (2 * groups["r_over_t"]), math.pi)


def _area_ratio(groups: Groups, xp: Any) -> Number:
    return section_moment(groups, 1, xp) / (groups["spacing"] + 1)


def _centroid(groups: Groups, xp: Any) -> Number:
    """Over r, towards the stringers."""
    ratio, half = _area_ratio(groups, xp), _half_cover(groups, xp)
    return ratio * _sine(half) / (math.pi + ratio * half)


def _elastic_gain(groups: Groups, xp: Any) -> Number:
    """The section modulus at the compressed meridian, over that of the bare tube."""
    ratio, half, shift = _area_ratio(groups, xp), _half_cover(groups, xp), _centroid(groups, xp)
    added = ratio * _sine(half) * (_cosine(half) - 2 * shift) + ratio * half
    return (1 + added / math.pi) / (1 - shift)


def _full_plastic_gain(groups: Groups, xp: Any) -> Number:
    """As `_plastic_gain`, for stringers that may reach past the neutral axis."""
    half = _half_cover(groups, xp)
    ratio = _area_ratio(groups, xp) * groups["stringer_fy_over_E"] / groups["fy_over_E"]
    neutral = xp.maximum(math.pi - ratio * half, (math.pi + ratio * half) / (1 + ratio)) / 2
    return _sine(neutral) + ratio * (_sine(xp.minimum(neutral, half)) - _sine(half) / 2)


def _bare_compression(groups: Groups, xp: Any) -> Number:
    """The strain where the bare wall would buckle, over that of the compressed meridian."""
    beside = stiffened_arc(groups) / 2 + 2 / xp.sqrt(groups["r_over_t"])
    shift = _centroid(groups, xp)
    return xp.maximum((_cosine(xp.minimum(beside, math.pi)) - shift) / (1 - shift), 0.0)


def _panel_offset(groups: Groups, xp: Any) -> Number:
    """An odd count has a stringer on the compressed meridian, and no panel quite so compressed."""
    folded = groups["stringers"]
    for centre in (32, 16, 8, 4, 2, 1):
        folded = xp.maximum(folded - centre, centre - folded)
    return (1 - xp.minimum(folded, 1.0)) * (groups["spacing"] / groups["r_over_t"]) ** 2


def _squatness(groups: Groups, xp: Any) -> Number:
    """From 0 for a long panel to 1 for one so short that the ends set its buckle."""
    width = 4 * groups["spacing"]
    return width / (width + groups["omega"] * xp.sqrt(groups["r_over_t"]))


def _saturated(x: Number) -> Number:
    return x / (1 + x)


def _plain(name: str) -> Feature:
    return lambda g, xp: g[name]


def _log(name: str, offset: float = 0.0) -> Feature:
    return lambda g, xp: xp.log(g[name] + offset)


def _medium_length(power: float) -> Feature:
    return lambda g, xp: xp.where(relative_length(g) < MEDIUM_LENGTH, g["omega"] ** -power, 0.0)


# These stay the same along a capacity curve.
_WELD_AND_STEEL: dict[str, Feature] = {
    "log_delta": _log("delta_over_t", 0.002),
    "root_delta": lambda g, xp: xp.sqrt(g["delta_over_t"] + 0.002),
    "delta": _plain("delta_over_t"),
    "log_fy": _log("fy_over_E"),
    "log_hardening": _log("hardening", 0.002),
    "nu": _plain("nu"),
    "axial_stress": _plain("axial_stress"),
    "pinned": _plain("pinned"),
    "weld_position": _plain("weld_position"),
    "end_fraction": _plain("end_fraction"),
    "log_end_thickness": _log("end_thickness"),
}
_SIZE: dict[str, Feature] = {
    "log_r_over_t": _log("r_over_t"),
    "log_omega": _log("omega"),
    "log_Omega": lambda g, xp: xp.log(relative_length(g)),
    "shortness": lambda g, xp: 1 / (1 + (g["omega"] / 8) ** 2),
    "ovalisation": lambda g, xp: ovalisation(g),
    "log_slenderness": lambda g, xp: xp.log(g["r_over_t"] * g["fy_over_E"]),
    "axial_over_critical": lambda g, xp: g["axial_stress"] * g["r_over_t"],
    "axial_over_squash": lambda g, xp: g["axial_stress"] / g["fy_over_E"],
}
_STRINGERS: dict[str, Feature] = {
    "log_stringers": _log("stringers", 1.0),
    "log_spacing": _log("spacing", 1.0),
    "arc": lambda g, xp: stiffened_arc(g),
    "log_panel_width": lambda g, xp: xp.log((g["spacing"] + 1) / xp.sqrt(g["r_over_t"])),
    "log_depth": _log("stringer_depth", 0.1),
    "log_width": _log("stringer_width", 0.1),
    "log_area_ratio": lambda g, xp: xp.log(0.01 + _area_ratio(g, xp)),
    "log_second_moment": lambda g, xp: xp.log(1 + section_moment(g, 3, xp)),
    "log_torsion": lambda g, xp: xp.log(1 + torsion_constant(g, xp)),
    "log_fy_ratio": lambda g, xp: xp.log(g["stringer_fy_over_E"] / g["fy_over_E"]),
    "stringer_side": _plain("stringer_side"),
    "residual_stress": _plain("residual_stress"),
    "panel_imperfection": _plain("panel_imperfection"),
    "log_panel_slenderness": lambda g, xp: xp.log(_panel_slenderness(g, xp)),
    "panel_squatness": _squatness,
    "covered_arc": lambda g, xp: g["stringers"] * g["spacing"] / g["r_over_t"],
    "log_plastic_gain": lambda g, xp: xp.log(_plastic_gain(g, xp)),
    "log_stringer_fy": _log("stringer_fy_over_E"),
    "fewness": lambda g, xp: 1 / (g["stringers"] + 1),
    "log_elastic_gain": lambda g, xp: xp.log(_elastic_gain(g, xp)),
    "log_full_plastic_gain": lambda g, xp: xp.log(_full_plastic_gain(g, xp)),
    "bare_compression": _bare_compression,
    "panel_offset": _panel_offset,
    "eccentricity": lambda g, xp: g["stringer_side"] * g["stringer_depth"] * _area_ratio(g, xp),
}
_CURVE_LENGTH: dict[str, Feature] = {
    "curve_log_Omega": lambda g, xp: xp.log(xp.maximum(relative_length(g), MEDIUM_LENGTH)),
    "curve_shortness": _medium_length(1.0),
    "curve_root_shortness": _medium_length(0.5),
}
# Where a class takes the worst form, this stays the same along a curve, and delta / t does not.
_CLASS: dict[str, Feature] = {
    "log_class": lambda g, xp: xp.log((g["delta_over_t"] + 1e-9) / xp.sqrt(g["r_over_t"])),
}
# These read the groups that `surface` adds.
_EDGES: dict[str, Feature] = {
    "log_bending_over_plastic": _log("bending_over_plastic"),
    "log_axial_over_plastic": _log("axial_over_plastic"),
    "axial_over_plastic": _plain("axial_over_plastic"),
    "log_edge_ratio": lambda g, xp: xp.log(g["bending_over_plastic"] / g["axial_over_plastic"]),
    "column_slenderness": lambda g, xp: xp.sqrt(g["axial_over_euler"]),
}
# These say how far to trust a correction, and would only add noise to the correction itself.
ERROR_FEATURES: dict[str, Feature] = {
    "log_bending_error": _log("bending_error", 1e-4),
    "log_axial_error": _log("axial_error", 1e-4),
}
_FORCE: dict[str, Feature] = {
    "compression_share": lambda g, xp: xp.maximum(g["axial_share"], 0.0),
    "tension_share": lambda g, xp: _saturated(xp.maximum(-g["axial_share"], 0.0)),
    "share_of_squash": lambda g, xp: g["axial_share"] * g["axial_over_plastic"],
    "share_of_euler": lambda g, xp: g["axial_share"] * g["axial_over_euler"],
}

FEATURES = _SIZE | _WELD_AND_STEEL | _STRINGERS | _CURVE_LENGTH | _EDGES | _FORCE | ERROR_FEATURES
COLD_FORMED_FEATURES: dict[str, Feature] = {
    "reserve_over_fy": lambda g, xp: g["stringer_reserve"] / g["stringer_fy_over_E"],
    "log_stringer_hardening": _log("stringer_hardening"),
}
FLANGE_FEATURES: dict[str, Feature] = {
    "log_centroid": lambda g, xp: xp.log(0.1 + _centroid_height(g, xp)),
    "log_foot": lambda g, xp: xp.log(0.1 + _foot(g, xp)),
}
FEATURES |= _CLASS | FLANGE_FEATURES | COLD_FORMED_FEATURES | RING_FEATURES | MIX_FEATURES
INTERACTION_FEATURES = (*_SIZE, *_WELD_AND_STEEL, *_EDGES, *_FORCE, *ERROR_FEATURES)
PLAIN_FEATURES = (*_SIZE, *_WELD_AND_STEEL)
STIFFENED_FEATURES = (*PLAIN_FEATURES, *_STRINGERS)
CURVE_FEATURES = (*_CURVE_LENGTH, *_WELD_AND_STEEL)
CLASS_CURVE_FEATURES = (*(name for name in CURVE_FEATURES if "delta" not in name), *_CLASS)
# None of these changes along a ray of loads.
_UNLOADED = tuple(name for name in PLAIN_FEATURES if not name.startswith("axial"))
MIXED_FEATURES = (*_UNLOADED, *_CLASS, *MIX_FEATURES)
MIXED_CURVE_FEATURES = (*(x for x in CLASS_CURVE_FEATURES if x != "axial_stress"), *STRESS_SHARES)


def features(groups: Groups, names: Sequence[str], xp: Any) -> Number:
    """(..., len(names))"""
    if SHARES[0] not in groups and not MIX_FEATURES.keys().isdisjoint(names):
        groups = with_shares(groups, xp)
    columns = [FEATURES[name](groups, xp) for name in names]
    return xp.stack(xp.broadcast_arrays(*columns), axis=-1)
