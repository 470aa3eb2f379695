"""The predicted capacity on a grid of two inputs."""

from typing import Any

import numpy as np

from cylcap.predicting.prediction import ModelSource, predict
from cylcap.tables import Table, evaluate
from cylcap.web.limits import refuse_over
from cylcap.web.numeric_inputs import NUMERIC_INPUTS, SECTION_SIZES, squash_load, values_of
from cylcap.web.schemas import Axis
from surrogate.arrays import plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import overlay
from surrogate.cylinder.schema import Usual
from surrogate.errors import InputError, did_you_mean

_RESULTS = ("capacity", "lower", "upper", "in_domain")
# Points along each axis of the coarse grid that looks for the trained domain.
_TRIAL_POINTS = 29
# The map reaches this share of its width past the domain and the cylinder, so that both show.
_MARGIN = 0.08


def capacity_map(
    cylinder: Cylinder, x: Axis, y: Axis, model: ModelSource, coverage: float, limit: int
) -> dict[str, Any]:
    """An axis with no `min` and `max` spans the trained domain, and the cylinder."""
    refuse_over(limit, x.count * y.count, "count", "cells")
    for label, axis in (("x", x), ("y", y)):
        _check_axis(label, axis, cylinder)
    if y.field == x.field or x.field not in overlay({x.field: 1}, {y.field: 1}):
        raise InputError("y.field", f"must be another input than {x.field}")

    def grids(across: np.ndarray, up: np.ndarray) -> dict[str, np.ndarray]:
        return _predict_grid(cylinder, {x.field: across, y.field: up}, model, coverage)

    ranges = [_widest_range(axis, cylinder) for axis in (x, y)]
    if x.min is None or y.min is None:
        across, up = _ticks(x, *ranges[0], _TRIAL_POINTS), _ticks(y, *ranges[1], _TRIAL_POINTS)
        trained = grids(across, up)["in_domain"].astype(bool)
        ranges = [
            _fitted_range(x, cylinder, across, trained.any(axis=0)),
            _fitted_range(y, cylinder, up, trained.any(axis=1)),
        ]
    across, up = _ticks(x, *ranges[0], x.count), _ticks(y, *ranges[1], y.count)
    return plain({"x": across, "y": up, **grids(across, up), "unit": cylinder.unit})


def _predict_grid(
    cylinder: Cylinder, ticks: dict[str, np.ndarray], model: ModelSource, coverage: float
) -> dict[str, np.ndarray]:
    """As the rows of a table, which sets aside each impossible cylinder."""
    grids = np.meshgrid(*ticks.values())
    columns: dict[str, Any] = {name: grid.ravel() for name, grid in zip(ticks, grids, strict=True)}
    count = grids[0].size
    if columns.keys() & SECTION_SIZES.keys():
        sizes = (
            np.broadcast_to(columns.pop(name, getattr(cylinder.stiffener, size)), count)
            for name, size in SECTION_SIZES.items()
        )
        columns["stiffener"] = [
            f"hss:{depth}x{width}x{wall}" if wall else f"flat:{depth}x{width}"
            for depth, width, wall in zip(*sizes, strict=True)
        ]

    def compute(cells: Cylinder) -> dict[str, Any]:
        prediction = predict(cells, model=model, coverage=coverage)
        return {name: getattr(prediction, name) for name in _RESULTS}

    held = {n: value for n, value in overlay(cylinder.given, columns).items() if n not in columns}
    found = evaluate(Table(list(columns), list(columns.values()), range(count)), compute, held)
    if "capacity" not in found:
        raise InputError("x", f"no cell of the map is possible; {found['error'][0]}")
    return {name: found[name].reshape(grids[0].shape) for name in _RESULTS}


def _check_axis(label: str, axis: Axis, cylinder: Cylinder) -> None:
    if axis.field not in NUMERIC_INPUTS:
        hint = did_you_mean(axis.field[:40], NUMERIC_INPUTS)
        raise InputError(f"{label}.field", f"is not a numeric field of a cylinder; {hint}")
    if axis.field in SECTION_SIZES and cylinder.stiffener is None:
        raise InputError(f"{label}.field", f"{axis.field} needs a cylinder with a stiffener")
    if (axis.min is None) != (axis.max is None):
        raise InputError(f"{label}.min", "give min and max, or neither to span the trained domain")
    if axis.min is None and NUMERIC_INPUTS[axis.field].usual is None:
        raise InputError(f"{label}.min", f"is missing; {axis.field} has no usual range")
    least, greatest = _widest_range(axis, cylinder)
    if not -1e15 < least < greatest < 1e15:
        raise InputError(f"{label}.min", "must be under max, and both within ±1e15")
    if axis.scale == "log" and least <= 0:
        raise InputError(f"{label}.min", "must be positive on a log scale")


def _own_value(axis: Axis, cylinder: Cylinder) -> list[float]:
    """The cylinder's place on the axis, unless a log scale has none for it."""
    value = values_of(cylinder).get(axis.field)
    return [] if value is None or (axis.scale == "log" and value < 1e-15) else [value]


def _widest_range(axis: Axis, cylinder: Cylinder) -> tuple[float, float]:
    """The range that was asked for, or else the field's usual one, widened to hold the cylinder."""
    if axis.min is not None and axis.max is not None:
        return axis.min, axis.max
    usual = NUMERIC_INPUTS[axis.field].usual
    assert usual is not None
    if axis.field == "axial_force":
        usual = Usual(-squash_load(cylinder), squash_load(cylinder))
    ends = [usual.least, usual.greatest]
    for value in _own_value(axis, cylinder):
        if not usual.least <= value <= usual.greatest:
            ends += [0.7 * value, 1.3 * value]
    return min(ends), max(ends)


def _fitted_range(
    axis: Axis, cylinder: Cylinder, ticks: np.ndarray, trained: Any
) -> tuple[float, float]:
    """The part of the trial `ticks` that holds the `trained` ones and the cylinder."""
    if axis.min is not None or not trained.any():
        return _widest_range(axis, cylinder)
    forth, back = (np.log, np.exp) if axis.scale == "log" else (np.asarray, np.asarray)
    places, wanted = forth(ticks), forth([*ticks[trained], *_own_value(axis, cylinder)])
    margin = max(_MARGIN * np.ptp(wanted), places[1] - places[0])
    ends = back(np.clip([wanted.min() - margin, wanted.max() + margin], places[0], places[-1]))
    return float(ends[0]), float(ends[1])


def _ticks(axis: Axis, least: float, greatest: float, count: int) -> np.ndarray:
    ticks = (np.geomspace if axis.scale == "log" else np.linspace)(least, greatest, count)
    return np.unique(ticks.round()) if NUMERIC_INPUTS[axis.field].dimension == "count" else ticks
