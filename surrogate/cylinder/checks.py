"""What makes a cylinder impossible.

Each check takes the function that enforces it. Python's raises an error, and an export's records
the requirement in its graph, so the two refuse the same cylinders in the same words.
"""

import math
from collections.abc import Mapping
from functools import reduce
from itertools import combinations
from typing import Any

from surrogate.arrays import Require, both, either, is_text, is_traced, negation, require, where
from surrogate.cylinder.defaults import SIZES, depth_of_given_class
from surrogate.cylinder.description import Description
from surrogate.cylinder.loads import LOADS
from surrogate.cylinder.registry import FIELDS
from surrogate.errors import InputError

# Far beyond any structure, and small enough that no product of inputs overflows or vanishes.
_LARGEST, _SMALLEST = 1e15, 1e-15
NAME_THE_UNIT = "lengths are in mm unless they name a unit, as in 0.75m"
# The openings that the solver is verified on: their width over the radius, their height over their
# width, and the wall between them and a ring or an end, over √(rt).
WIDEST_OPENING, OPENING_PROPORTIONS, OPENING_CLEARANCE = 1.0, (0.5, 4.0), 0.5
# A flat bar may stand out by this multiple of its thickness and √(E / fy), as a ring may.
_OUTSTAND = 0.4

_REQUIRED = [
    name for name, f in FIELDS.items() if f.required and name not in ("radius", "thickness")
]
_NEEDS = [(name, need) for name, field in FIELDS.items() for need in field.needs]
_COMPANIONS = [(name, need) for name, field in FIELDS.items() for need in field.needs_unless_zero]


def provided(condition: Any, require: Require) -> Require | None:
    """`require` for the cases where the condition holds; None if it plainly holds for none."""
    if isinstance(condition, bool):
        return require if condition else None
    return lambda holds, *message, **values: require(~condition | holds, *message, **values)


def _require_of_all(holds: bool, field: str, message: str) -> None:
    if not holds:
        raise InputError(field, message)


def check_presence(cylinder: Description, require: Require = _require_of_all) -> None:
    """Refuse fields that are missing, or that contradict each other."""
    has = cylinder.has
    for first, second in combinations(SIZES, 2):
        if check := provided(has(first), require):
            check(negation(has(second)), first, f"give {first} or {second}, not both")
    size, wall, ratio = reduce(either, map(has, SIZES)), has("thickness"), has("d_over_t")
    message = "is missing; give the mid-surface radius or outer_diameter"
    require(either(size, both(wall, ratio)), "radius", message)
    require(either(wall, ratio), "thickness", "is missing; give the wall thickness")
    message = "give only two of the radius or diameter, thickness and d_over_t"
    require(negation(both(ratio, both(size, wall))), "d_over_t", message)
    for name in _REQUIRED:
        require(has(name), name, f"is missing; give the {FIELDS[name].meaning}")
    for name, need in _NEEDS:
        if check := provided(has(name), require):
            what = f"the count of {need}" if FIELDS[need].dimension == "count" else "it"
            check(has(need), need, f"is missing; {name} needs {what}")


def check_values(given: Mapping[str, Any], require: Require = require) -> None:
    """Refuse each number that is impossible whatever the others are."""
    for name, value in given.items():
        field = FIELDS[name]
        if field.dimension is None or is_traced(value) or is_text(value):
            continue
        lowest = {"positive": _SMALLEST, "non-negative": 0.0, "any": -_LARGEST}[field.sign]
        kind = "finite" if field.sign == "any" else f"{field.sign}, finite"
        holds = (value >= lowest) & (value < _LARGEST)
        require(holds, name, f"must be a {kind} number, not {{value}}", value=value)
        if field.below is not None:
            template = f"is a ratio and must be under {field.below:g}, not {{value}}"
            require(value < field.below, name, template, value=value)
        if field.dimension == "count":
            require(value % 1 == 0, name, "must be a whole number, not {value}", value=value)
        if name == "d_over_t":
            template = "is the outside diameter over the wall and must be over 3, not {value}"
            require(value > 3, name, template, value=value)


def check_companions(cylinder: Description, require: Require = require) -> None:
    """Refuse a count of stiffeners, or an end length, that lacks the fields it needs."""
    for name, need in _COMPANIONS:
        if check := provided(both(cylinder.has(name), negation(cylinder.has(need))), require):
            value = getattr(cylinder, name)
            unused = not is_traced(value) and value == 0
            check(unused, need, f"is missing; with {name}, give the {FIELDS[need].meaning}")


def check_weld(cylinder: Description, require: Require = require) -> None:
    """Refuse a depth together with a class, unless they agree, as in a cylinder's echo."""
    if check := provided(both(cylinder.has("imperfection"), cylinder.has("quality")), require):
        depth = depth_of_given_class(cylinder)
        agree = not cylinder.traced and abs(cylinder.imperfection - depth) <= 1e-12 * depth
        check(agree, "imperfection", "give imperfection or quality, not both")


def check_geometry(cylinder: Description, require: Require = require) -> None:
    """Refuse numbers that cannot go together."""
    has, radius, half_length = cylinder.has, cylinder.radius, cylinder.length / 2
    for name in ("thickness", "end_thickness"):
        if check := provided(has(name), require):
            wall = getattr(cylinder, name)
            template = "a wall of {wall} mm is too thick for a mid-surface radius of {radius} mm; "
            check(wall < radius, name, template + NAME_THE_UNIT, wall=wall, radius=radius)
        if check := provided(has("corrosion"), require):
            wall, loss = getattr(cylinder, name), cylinder.corrosion
            template = "{loss} mm leaves nothing of a wall of {wall} mm; give a smaller allowance"
            check(loss < wall, "corrosion", template, loss=loss, wall=wall)
    for name in ("imperfection", "panel_imperfection"):
        if check := provided(has(name), require):
            depth = getattr(cylinder, name)
            template = "a depth of {depth} mm is more than a radius of {radius} mm allows"
            fits = depth + cylinder.thickness / 2 < radius
            check(fits, name, template, depth=depth, radius=radius)
    for name in ("weld_position", "end_length"):
        if check := provided(has(name), require):
            value = getattr(cylinder, name)
            template = "must be under half the length, {half} mm, not {value} mm"
            check(value < half_length, name, template, half=half_length, value=value)
    for load in LOADS.values():
        if not load.bends and (check := provided(cylinder.chooses("load", load.name), require)):
            message = f"goes with load bending; leave it out to get the {load.name} capacity"
            check(cylinder.axial_force == 0, "axial_force", message)
    if check := provided(has("stiffener"), require):
        _check_stiffeners(cylinder, check)


def _check_stiffeners(cylinder: Description, require: Require) -> None:
    count, spacing, radius = cylinder.stiffeners, cylinder.spacing, cylinder.radius
    depth, width = cylinder.stiffener.depth, cylinder.stiffener.width
    require((count == 0) | (spacing > 0), "spacing", "must be positive when there are stiffeners")
    require(
        cylinder.stiffener_plateau >= cylinder.stiffener_fy,
        "stiffener_plateau",
        "{plateau} MPa is under the stiffeners' yield stress of {fy} MPa; raise it or leave it out",
        plateau=cylinder.stiffener_plateau,
        fy=cylinder.stiffener_fy,
    )
    inside = cylinder.chooses("stiffener_side", "inside")
    if check := provided(inside, require):
        tip_radius = radius - cylinder.thickness / 2 - depth
        check(
            (count == 0) | (tip_radius > 0),
            "stiffener",
            "a depth of {depth} mm does not fit inside a radius of {radius} mm",
            depth=depth,
            radius=radius,
        )
        # Inside, neighbours meet at their tips first.
        width = where(inside, width * radius / where(count == 0, radius, tip_radius), width)
    require(
        (count < 2) | (spacing >= width),
        "spacing",
        "stiffeners at {spacing} mm overlap; they need at least {width} mm. " + NAME_THE_UNIT,
        spacing=spacing,
        width=width,
    )
    circumference = 2 * math.pi * radius
    require(
        (count == 0) | ((count - 1) * spacing + width <= circumference),
        "stiffeners",
        "{count} at a spacing of {spacing} mm exceed the circumference of {circumference} mm; "
        "use fewer, or a smaller spacing",
        count=count,
        spacing=spacing,
        circumference=circumference,
    )


def check_rings(cylinder: Description, require: Require = require) -> None:
    count, section, radius = cylinder.rings, cylinder.ring, cylinder.radius
    require(
        (count == 0)
        | (radius - cylinder.thickness / 2 + cylinder.ring_outwards * section.depth > 0),
        "ring",
        "a depth of {depth} mm does not fit inside a radius of {radius} mm",
        depth=section.depth,
        radius=radius,
    )
    require(
        (count == 0) | ((count + 1) * section.width <= cylinder.length),
        "rings",
        "{count} rings of {width} mm wide overlap in a length of {length} mm; use fewer",
        count=count,
        width=section.width,
        length=cylinder.length,
    )


def check_opening(cylinder: Description) -> None:
    """Refuse one that cannot be built, or that is unlike those that the solver is verified on."""
    width, height, radius = cylinder.cutout_width, cylinder.cutout_height, cylinder.radius
    wall, collar, (lowest, tallest) = cylinder.thickness, cylinder.cutout_frame, OPENING_PROPORTIONS

    def check(holds: Any, field: str, template: str, **values: Any) -> None:
        require((width == 0) | holds, field, template, **values)

    message = "cannot be solved with an opening; leave one of the two out"
    check(cylinder.stiffeners == 0, "stiffeners", message)
    check(
        width <= WIDEST_OPENING * radius,
        "cutout_width",
        "{width} mm is wider than the solver is verified for, which here is {most} mm; analyse it "
        "in a general finite element program",
        width=width,
        most=WIDEST_OPENING * radius,
    )
    check(
        (height >= lowest * width) & (height <= tallest * width),
        "cutout_height",
        f"the solver is verified for {lowest:g} to {tallest:g} times cutout_width, and not for "
        "{height} mm with a width of {width} mm. " + NAME_THE_UNIT,
        height=height,
        width=width,
    )
    corner, most = cylinder.cutout_corner_radius, where(width < height, width, height) / 2
    template = "must be at most half the opening's width and height, {most} mm, not {corner} mm"
    check(corner <= most, "cutout_corner_radius", template, most=most, corner=corner)
    if collar is not None:
        check(collar.wall == 0, "cutout_frame", "must be a flat bar: flat:DEPTHxTHICKNESS")
        template = "its depth of {depth} mm comes first, and must be more than the wall's {wall} mm"
        check(collar.depth > wall, "cutout_frame", template, depth=collar.depth, wall=wall)
        least = (collar.depth - wall) / (2 * _OUTSTAND) * (cylinder.fy / cylinder.E) ** 0.5
        template = "may buckle by itself, which is not modelled; make it over {least} mm thick"
        check(collar.width >= least, "cutout_frame", template, least=least)
    even = cylinder.rings % 2 == 0
    check(even, "rings", "an odd count puts a ring through the opening; give an even one")
    room = cylinder.length / (cylinder.rings + 1) - 2 * opening_margin(cylinder)
    room = room - (0.0 if cylinder.ring is None else (cylinder.rings > 0) * cylinder.ring.width)
    template = "{height} mm runs into a ring or an end, or too near one; at most {room} mm fits"
    check(height <= room, "cutout_height", template, height=height, room=where(room > 0, room, 0.0))


def opening_margin(cylinder: Description) -> Any:
    """The least distance from the opening to a ring or an end, in mm."""
    collar = 0.0 if cylinder.cutout_frame is None else cylinder.cutout_frame.width
    return collar + OPENING_CLEARANCE * (cylinder.radius * cylinder.net_thickness) ** 0.5


def refuse_opening(cylinder: Description, require: Require = require) -> None:
    """For whatever rests on the surrogates. Their number for the whole wall would be too high."""
    if cylinder.has("cutout_height") is not False:
        message = "the surrogates know no openings; use cylcap solve, or check with --solve"
        absent = not is_traced(cylinder.cutout_width) and cylinder.cutout_width == 0
        require(absent, "cutout_width", message)
