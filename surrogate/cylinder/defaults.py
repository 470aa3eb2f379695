"""The rules by which a field that was not given follows from those that were."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from surrogate.arrays import Number, both, either, negation, select, where
from surrogate.cylinder import stiffened_defaults
from surrogate.cylinder.loads import LOADS

# Fabrication quality parameter Q of EN 1993-1-6: the depression is up to sqrt(r t) / Q deep.
QUALITY_PARAMETERS = {"A": 40.0, "B": 25.0, "C": 16.0}
DEFAULT_QUALITY = "B"

# The solver's number for each form that a user can name, and for the worst that a class allows.
FORMS = {"weld": 0.0, "eigenmode": 1.0, "oval": 2.0}
WORST_FORM = 3.0

# Imperfection factor α of each column curve, EN 1993-1-1 Table 6.1. Curve c is that of a
# cold-formed hollow section, and the lowest that Table 6.2 gives to any.
COLUMN_CURVES = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
DEFAULT_COLUMN_CURVE = "c"

# Each way to give the size -> (a, b), where the mid-surface radius is a * size + b * thickness.
# The size that is given stays as the wall corrodes.
SIZES = {
    "radius": (1.0, 0.0),
    "outer_diameter": (0.5, -0.5),
    "inner_diameter": (0.5, 0.5),
    "outer_radius": (1.0, -0.5),
}


def radius(cylinder: Any) -> Number:
    def from_size(name: str) -> Number:
        a, b = SIZES[name]
        return a * cylinder.given[name] + b * cylinder.net_thickness

    return select(
        *((cylinder.has(name), partial(from_size, name)) for name in SIZES if name != "radius"),
        (True, lambda: _r_over_t(cylinder) * cylinder.thickness + cylinder.corrosion / 2),
    )


def thickness(cylinder: Any) -> Number:
    def from_size(name: str) -> Number:
        a, b = SIZES[name]
        return a * cylinder.given[name] / (_r_over_t(cylinder) - b)

    return select(*((cylinder.has(name), partial(from_size, name)) for name in SIZES))


def size(name: str) -> Callable[[Any], Number]:
    a, b = SIZES[name]
    return lambda cylinder: (cylinder.radius - b * cylinder.net_thickness) / a


def thickest_wall(cylinder: Any) -> Number:
    wall, ends = cylinder.thickness, cylinder.end_thickness
    return where(both(cylinder.has("end_thickness"), ends > wall), ends, wall)


def stiffener_wall(cylinder: Any) -> Number:
    """The thickness of the stiffeners' plate."""
    if cylinder.stiffener is None:
        return cylinder.thickness
    depth, width, wall = cylinder.stiffener.dimensions
    plate = where(wall > 0, wall, where(width < depth, width, depth))
    return where(cylinder.stiffener.flange > plate, cylinder.stiffener.flange, plate)


def _r_over_t(cylinder: Any) -> Number:
    return (cylinder.given["d_over_t"] - 1) / 2


def class_depth(cylinder: Any, quality: str) -> Number:
    """The deepest weld depression that a fabrication class allows."""
    return (cylinder.radius * cylinder.net_thickness) ** 0.5 / QUALITY_PARAMETERS[quality]


def depth_of_given_class(cylinder: Any) -> Number:
    return select(
        *(
            (cylinder.chooses("quality", quality), partial(class_depth, cylinder, quality))
            for quality in QUALITY_PARAMETERS
        )
    )


def imperfection(cylinder: Any) -> Number:
    def by_default() -> Number:
        unstiffened = class_depth(cylinder, DEFAULT_QUALITY)
        return _if_stiffened(cylinder, stiffened_defaults.weld_imperfection, unstiffened)

    by_class = partial(depth_of_given_class, cylinder)
    return select((cylinder.has("quality"), by_class), (True, by_default))


def weld_is_tolerance(cylinder: Any) -> Any:
    """Whether a fabrication class, given or by default, sets each case's imperfection."""
    by_default = both(negation(cylinder.has("imperfection")), negation(has_stiffeners(cylinder)))
    return either(cylinder.has("quality"), by_default)


def imperfection_form(cylinder: Any) -> Number:
    """The solver's number. A weld hardly weakens a wall under a pressure or a torque, so there a
    class that names no form takes the worst. Round an opening that has welds of either sign."""
    loads = (cylinder.chooses("load", name) for name, load in LOADS.items() if not load.meridional)
    long_waves = reduce(either, loads)
    unnamed = both(long_waves, negation(cylinder.has("imperfection_form")))
    unnamed = either(unnamed, both(has_opening(cylinder), negation(long_waves)))
    worst = unnamed is not False and both(unnamed, weld_is_tolerance(cylinder))
    form = where(worst, WORST_FORM, 0.0)
    for name, number in list(FORMS.items())[1:]:
        form = where(cylinder.chooses("imperfection_form", name), number, form)
    return form


def has_stiffeners(cylinder: Any) -> Any:
    """As `stiffened`, but plainly False for an array of cylinders that names no section."""
    return both(cylinder.has("stiffener"), cylinder.stiffened)


def has_opening(cylinder: Any) -> Any:
    """Plainly False for an array of cylinders that names none."""
    named = cylinder.has("cutout_height")
    return named is not False and both(named, cylinder.cutout_width > 0)


def residual_stress(cylinder: Any) -> Number:
    return _if_stiffened(cylinder, stiffened_defaults.residual_stress, 0.0)


def panel_imperfection(cylinder: Any) -> Number:
    return _if_stiffened(cylinder, stiffened_defaults.panel_imperfection, 0.0)


def _if_stiffened(cylinder: Any, rule: Callable[..., Number], unstiffened: Number) -> Number:
    if cylinder.stiffener is None:
        return unstiffened
    # A case with no stiffeners may have no spacing either, and the rules divide by it.
    spacing = where(cylinder.stiffened, cylinder.spacing, cylinder.radius)
    by_rule = rule(cylinder.radius, cylinder.net_thickness, spacing)
    return where(cylinder.stiffened, by_rule, unstiffened)
