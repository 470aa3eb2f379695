"""The slopes of the predicted capacity in a cylinder's continuous inputs."""

from typing import Any

from cylcap.predicting.prediction import ModelSource, predict
from cylcap.web.numeric_inputs import (
    NUMERIC_INPUTS,
    independent_inputs,
    squash_load,
    values_of,
    with_input,
)
from surrogate.arrays import plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import InputError

# Relative. Well over the slack of the domain's limits, so that a step past one is seen.
_STEP = 1e-4
# An input that may be zero is stepped as if it were at least this share of its natural scale.
_NEARLY_ZERO = 1e-3


def sensitivities(cylinder: Cylinder, model: ModelSource) -> dict[str, Any]:
    """By differences, with the other given fields held. Defaults follow, as in `replace`.

    Beyond the trained domain the capacity has a margin taken off, whose slope says nothing of the
    shell. So a step that leaves the domain is not used.
    """
    prediction = predict(cylinder, model=model)
    # A grade's stress drops in steps as the wall thickens, and a step has no slope.
    graded = [name for name, field in FIELDS.items() if field.graded_at]
    held = cylinder
    if any(isinstance(cylinder.given.get(name), str) for name in graded):
        held = cylinder.replace(**{n: value for n in graded if (value := cylinder.echo()[n])})

    slopes = {}
    for name, value in _continuous(cylinder).items() if prediction.in_domain else ():
        # While a shallower weld governs, the class's limit does not move the capacity.
        idle = name == "imperfection" and prediction.governing_imperfection < value
        slope = 0.0 if idle else _slope(held, name, value, prediction.capacity, model)
        if slope is not None:
            elasticity = slope * value / prediction.capacity
            slopes[name] = {"value": value, "derivative": slope, "elasticity": elasticity}
            slopes[name]["steps_down"] = _steps_down(cylinder, name, value)
    rest = {name: getattr(prediction, name) for name in ("unit", "in_domain", "warnings")}
    return plain({"sensitivities": slopes, **rest, "cylinder": cylinder})


def _steps_down(cylinder: Cylinder, name: str, value: float) -> bool:
    """Whether one per cent more takes a steel grade to its next, lower yield stress."""
    try:
        return bool(with_input(cylinder, name, 1.01 * value).fy < cylinder.fy)
    except InputError:
        return False


def _continuous(cylinder: Cylinder) -> dict[str, float]:
    """The inputs that are in use. One that is zero has no relative change."""
    values, echo = values_of(cylinder), cylinder.echo()
    return {
        name: values[name]
        for name in independent_inputs(cylinder)
        if NUMERIC_INPUTS[name].dimension != "count" and values[name] and echo.get(name, True)
    }


def _slope(
    cylinder: Cylinder, name: str, value: float, capacity: float, model: ModelSource
) -> float | None:
    """Central if both steps stay in the domain, one-sided if one does, and otherwise None."""
    step = _STEP * max(abs(value), _NEARLY_ZERO * _natural_scale(cylinder, name))
    points = [(value, capacity)]
    # A force of the other sign is another load, with a slope of its own.
    for moved in (x for x in (value - step, value + step) if (x > 0) == (value > 0)):
        try:
            near = predict(with_input(cylinder, name, moved), model=model)
        except InputError:
            continue
        if near.in_domain:
            points.append((moved, near.capacity))
    (low, at_low), (high, at_high) = min(points), max(points)
    return (at_high - at_low) / (high - low) if high > low and capacity > 0 else None


def _natural_scale(cylinder: Cylinder, name: str) -> float:
    """Of an input that may be zero. A step in proportion to a tiny value is lost in rounding."""
    field = NUMERIC_INPUTS[name]
    if field.sign == "positive":
        return 0.0
    scales = {"length": cylinder.thickness, "stress": cylinder.fy, "force": squash_load(cylinder)}
    return float(scales.get(str(field.dimension), 1.0))
