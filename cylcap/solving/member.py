"""What a real member adds to the solver's straight shell: the column curve, and warnings."""

from typing import Any

import numpy as np

from cylcap.predicting.prediction import is_like_shipped, weakest_weld
from surrogate.arrays import Number, both, either, is_traced, namespace, possibly, require, where
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import imperfection_form
from surrogate.cylinder.groups import member_groups
from surrogate.errors import InputError
from surrogate.inference.columns import column_share, column_slenderness
from surrogate.member.cautions import SHALLOWER_IS_WEAKER, WELD_ALONE
from surrogate.member.weld_depths import free_length, shallower_may_govern, valley_depth

WarningMasks = list[tuple[str, Any]]
"""Each warning, with the mask of the cases that earn it."""

# A wall longer than this ω, and than Ω = 1, is no weaker as a shell; it only becomes a column.
_LONG_SHELL = 30.0
# A share of the capacity under which a loss is worth a warning.
_NOTABLE = 0.99
# Past this share of the valley's depth, an elastic wall has regained over 1 % of its capacity.
_PAST_VALLEY = 1.3
# Over t: a weld and dents that are both shallower leave the place of the buckle open.
_SHALLOW_WELD, _SHALLOW_DENTS = 0.025, 0.5
# A ring holds a weld that is within both this share of a bay and this many √(rt) of it.
_NEAR_RING, _HELD_BY_RING = 0.25, 3.25

_PAIR_OF_WELDS = (
    "weld_position makes a pair of welds, which may buckle antisymmetrically about midspan. With "
    "stiffeners that is not modelled, so the capacity may be too high; compare with weld_position=0"
)
_SHALLOWER_MAY_BE_WEAKER = (
    "imperfection: this weld is deep enough to stiffen the shell as a ring would, so a shallower "
    "one may be weaker. Unless the depth is measured, give quality, which takes the worst"
)
_NEARLY_PERFECT = (
    "imperfection: a stiffened wall with hardly any weld depression or dents may buckle anywhere, "
    "also where the mesh is coarse, so the capacity may be over a tenth too high; give it a real "
    "imperfection or panel_imperfection"
)
_WELD_AT_RING = (
    "weld_position: the weld lies at a ring, which holds it, and the wall between the rings is "
    "perfect, so the capacity may be far too high; give a weld_position halfway between two rings"
)
_FORM_ALONE = (
    "imperfection_form: only this form is tried, in place of the weld and at one depth, so the "
    "class may allow a weaker wall; leave the form out to have the class's weakest"
)
_STRAIGHT = (
    "length: the solver's tube is straight, and a real one this slender fails sooner as a column. "
    "Give buckling_length to apply a column curve, or 0 for the shell alone"
)
_COLUMN_NOT_APPLIED = (
    "buckling_length: solve applies the column curve only to GMNIA with load axial, so this "
    "capacity leaves out flexural buckling over that length and may be too high; see cylcap predict"
)


def weld_is_searched(cylinder: Cylinder, analysis: str) -> Any:
    """Whether each case's weld may have any depth up to its `imperfection`."""
    welded = imperfection_form(cylinder) == 0
    if cylinder.loading.meridional and cylinder.imperfection_form == "weld":
        welded = True  # With an opening it is then the worse of its two signs.
    return both(both("i" in analysis, cylinder.weld_is_tolerance), welded)


def asks_for_column(cylinder: Cylinder) -> Any:
    return either(cylinder.has("buckling_length"), cylinder.has("column_curve"))


def applies_column(cylinder: Cylinder, analysis: str) -> Any:
    return both(_has_column_curve(cylinder, analysis), asks_for_column(cylinder))


def shell_groups(cylinder: Cylinder, analysis: str, surveyed: bool = False) -> dict[str, Number]:
    """What the solver is given. A tube that a column curve will reduce is shortened if it is long.

    The solver would otherwise buckle it as a column too, and the curve count that a second time.
    """
    groups = cylinder.groups()
    if surveyed or not possibly(as_column := applies_column(cylinder, analysis)):
        return groups
    xp = namespace(*groups.values())
    uniform = (groups["weld_position"] == 0) & (groups["end_fraction"] == 0)
    uniform = uniform & (groups["rings"] == 0) & (groups["cutout_width"] == 0)
    shortened = xp.minimum(groups["omega"], xp.maximum(groups["r_over_t"], _LONG_SHELL))
    return groups | {"omega": where(as_column & uniform, shortened, groups["omega"])}


def check_solvable(cylinder: Cylinder, analysis: str, surveyed: bool = False) -> None:
    """Refuse what the solver has no model of. Under a JAX transformation it gets a status."""
    groups, load = cylinder.groups(), cylinder.loading
    features = {
        "rings": groups["rings"] > 0,
        "cutout_width": groups["cutout_width"] > 0,
        f"imperfection_form {cylinder.imperfection_form}": (
            "i" in analysis and cylinder.imperfection_form != "weld"
        ),
        f"load {load.name}": not load.meridional,
    }
    for name, used in features.items():
        if cylinder.traced or not np.any(used):
            continue
        if surveyed:
            raise InputError("survey", f"cannot be solved with {name}; leave one of the two out")
        free = np.logical_not(used) | (groups["stringers"] == 0)
        if load.bends:
            message = f"cannot be solved in bending with {name}; leave one of the two out"
            require(free, "stiffeners", message)
        elif not np.all(free):
            from solver_jax import Shell
            from solver_jax.planning.cylinders import repeats_all_round

            require(
                free
                | repeats_all_round(Shell(**groups | {"spacing": np.asarray(groups["spacing"])})),
                "stiffeners",
                f"with {name} there must be 6 or more, equally spaced all round; for {{count}}, "
                "that is a spacing of {spacing} mm",
                count=cylinder.stiffeners,
                spacing=2 * np.pi * cylinder.radius / np.maximum(cylinder.stiffeners, 1),
            )


def column_of(cylinder: Cylinder, analysis: str, shell: Number) -> dict[str, Any] | None:
    """The column curve's part, for a shell capacity in `unit`. None unless it was asked for."""
    if not possibly(applies_column(cylinder, analysis)):
        return None
    groups, force = member_groups(cylinder), shell / cylinder.capacity_scale
    xp = namespace(force, *groups.values())
    return {
        "curve": cylinder.column_curve,
        "buckling_length": cylinder.buckling_length,
        "slenderness": column_slenderness(force, groups, xp)[()],
        "reduction": column_share(force, groups, xp)[()],
        "shell_capacity": shell,
    }


def member_warnings(cylinder: Cylinder, analysis: str, capacity: Number) -> WarningMasks:
    """Under a JAX transformation, only those that need no traced value."""
    masks = []
    # Rings, other forms and other loads are solved over the full length.
    mirrored = (
        "i" in analysis and cylinder.loading.meridional and cylinder.imperfection_form == "weld"
    )
    if mirrored and not is_traced(cylinder.weld_position, cylinder.stiffeners, cylinder.rings):
        paired = np.greater(cylinder.weld_position, 0) & np.greater(cylinder.stiffeners, 0)
        paired = paired & np.equal(cylinder.rings, 0)
        masks.append((_PAIR_OF_WELDS, paired))
    if "i" in analysis:
        masks += _form_warnings(cylinder)
    if not _has_column_curve(cylinder, analysis):
        force, length = cylinder.axial_force, cylinder.buckling_length
        compressed = cylinder.loading.compresses or is_traced(force) or force > 0
        slender = is_traced(length) or length > 0
        masks.append((_COLUMN_NOT_APPLIED, asks_for_column(cylinder) & compressed & slender))
    elif not cylinder.traced and not asks_for_column(cylinder):
        share = column_share(capacity / cylinder.capacity_scale, member_groups(cylinder), np)
        masks.append((_STRAIGHT, share < _NOTABLE))
    spread = ((message, np.broadcast_to(mask, cylinder.shape)) for message, mask in masks)
    return [*(each for each in spread if each[1].any()), *weld_warnings(cylinder, analysis)]


def _form_warnings(cylinder: Cylinder) -> WarningMasks:
    """Where the imperfection that is analysed may be far from the worst."""
    if cylinder.imperfection_form != "weld":
        return [(_FORM_ALONE, cylinder.weld_is_tolerance)]
    if not cylinder.loading.meridional:
        return [(WELD_ALONE, imperfection_form(cylinder) == 0)]
    if cylinder.traced or not cylinder.has("ring"):
        return []
    groups = cylinder.groups()
    bays = groups["rings"] + 1
    place = bays * (1 + groups["weld_position"]) / 2
    share = np.abs(place - np.clip(np.round(place), 1, np.maximum(bays - 1, 1)))
    held = (bays > 1) & (share < _NEAR_RING) & (share * groups["omega"] / bays < _HELD_BY_RING)
    return [(_WELD_AT_RING, held)]


def weld_warnings(cylinder: Cylinder, analysis: str) -> WarningMasks:
    """Where the depth is exact, and a shallower weld is weaker. No further solve is paid for."""
    if cylinder.traced or analysis not in ("gmnia", "gnia") or not cylinder.loading.meridional:
        return []
    groups = cylinder.groups()
    exact = both(cylinder.has("imperfection"), cylinder.imperfection_form == "weld")
    possible = np.broadcast_to(exact & shallower_may_govern(groups, np), cylinder.shape)
    if not possible.any():
        return []
    known = weaker = np.zeros(cylinder.shape, bool)
    if analysis == "gmnia" and is_like_shipped(cylinder):
        weakest = weakest_weld(cylinder)
        known, weaker = np.asarray(weakest.in_domain), possible & (weakest.share < _NOTABLE)
    deep = groups["delta_over_t"] > _PAST_VALLEY * valley_depth(free_length(groups, np))
    masks = [
        (SHALLOWER_IS_WEAKER, weaker & known),
        (_SHALLOWER_MAY_BE_WEAKER, possible & (weaker | deep) & ~known),
    ]
    return [(message, mask) for message, mask in masks if mask.any()]


def perfect_wall_warnings(cylinder: Cylinder, analysis: str) -> WarningMasks:
    """The resolution check judges the buckle that was found, and cannot see a missed one."""
    if cylinder.traced or analysis not in ("gmnia", "gnia") or not cylinder.loading.meridional:
        return []
    groups = cylinder.groups()
    weld, dents = np.abs(groups["delta_over_t"]), np.abs(groups["panel_imperfection"])
    perfect = np.greater(groups["stringers"], 0) & (weld < _SHALLOW_WELD) & (dents < _SHALLOW_DENTS)
    return [(_NEARLY_PERFECT, np.broadcast_to(perfect, cylinder.shape))] if perfect.any() else []


def _has_column_curve(cylinder: Cylinder, analysis: str) -> bool:
    """The curves allow for real imperfections and yielding, so they suit GMNIA alone."""
    return analysis == "gmnia" and cylinder.loading.compresses
