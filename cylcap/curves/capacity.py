"""cylcap.capacity_curve: the RRD curve through a cylinder, with its band."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from cylcap.design_rules.wang_fit import wang_parameters
from cylcap.predicting.batching import ModelSource, models_for
from cylcap.predicting.prediction import Prediction, predict
from surrogate.arrays import plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import WORST_FORM, imperfection_form
from surrogate.cylinder.groups import critical, plastic
from surrogate.errors import InputError
from surrogate.inference.features import relative_length
from surrogate.inference.rrd import PARAMETERS
from surrogate.inference.rrd import capacity_curve as chi_at

_POINTS = 241
_LEAST_SLENDERNESS = 0.02
_SHAPE = tuple(name for name in PARAMETERS if name != "kappa")


@dataclass(frozen=True)
class CapacityCurve:
    """Resistance over kappa R_pl against the slenderness sqrt(kappa R_pl / R_cr).

    The modified curve is `chi` against `chi * slenderness**2`, the resistance over R_cr.
    """

    slenderness: np.ndarray
    chi: np.ndarray
    """From the predicted lower-bound parameters."""
    lower: np.ndarray
    """With `upper`, the envelope of the curves that the parameters' bounds allow."""
    upper: np.ndarray
    wang: np.ndarray | None
    """The fit of Wang et al., in terms of its own kappa; None but in bending."""
    point: dict[str, float]
    """The cylinder's own slenderness, and its predicted chi, lower and upper."""
    prediction: Prediction
    solver: dict[str, Any] | None = None
    """If asked for: the solver's points, and the parameters that each fit extracts from them."""

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))


def capacity_curve(
    cylinder: Cylinder,
    *,
    model: ModelSource = None,
    coverage: float = 0.95,
    solve: bool = False,
    device: str | None = None,
) -> CapacityCurve:
    """The capacity curve at one cylinder's length, weld depth and steel, as r/t varies.

    With `solve` the solver computes the curve too, which takes some thirty analyses.
    """
    if not isinstance(cylinder, Cylinder) or cylinder.shape or cylinder.traced:
        raise InputError("cylinder", "a capacity curve is of one Cylinder, with plain numbers")
    prediction = predict(cylinder, model=model, coverage=coverage)
    if (rrd := prediction.rrd) is None:
        reasons = [str(prediction.rrd_note), *prediction.warnings]
        if cylinder.axial_force:
            reasons.append("cylcap.interaction_diagram gives its N-M diagram")
        raise InputError("cylinder", f"has no capacity curve: {'. '.join(reasons)}")
    if cylinder.axial_force and models_for(cylinder, model)[0].mixes:
        message = "a curve is of one load; cylcap.load_factor gives the RRD parameters of a mix"
        raise InputError("axial_force", message)
    cylinder = governing_cylinder(prediction)
    groups, load = cylinder.groups(), cylinder.load
    reference = rrd["kappa"]["value"] * plastic(groups, load)
    own = float(np.sqrt(reference / critical(groups, load)))
    scale = reference * cylinder.capacity_scale

    slenderness = np.linspace(_LEAST_SLENDERNESS, max(2.0, 1.1 * own), _POINTS)
    values = {name: rrd[name]["value"] for name in _SHAPE}
    corners = product(*((rrd[name]["lower"], rrd[name]["upper"]) for name in _SHAPE))
    tried = np.array([*corners, tuple(values.values())])
    curves = chi_at(slenderness, dict(zip(_SHAPE, tried.T[..., None], strict=True)))
    wang = None
    if cylinder.loading.bends:
        fit = wang_parameters(groups["r_over_t"], relative_length(groups), groups["delta_over_t"])
        wang = chi_at(slenderness, fit)
    # The curve is the shell's, so a column's point on it is that of its wall.
    wall = prediction
    if prediction.column:
        wall = predict(cylinder.replace(buckling_length=0), model=model, coverage=coverage)
    bounds = {"chi": wall.capacity, "lower": wall.lower, "upper": wall.upper}
    return CapacityCurve(
        slenderness,
        curves[-1],
        curves.min(axis=0),
        curves.max(axis=0),
        wang,
        {"slenderness": own} | {name: value / scale for name, value in bounds.items()},
        prediction,
        _solved(cylinder, model, device) if solve else None,
    )


def governing_cylinder(prediction: Prediction) -> Cylinder:
    """The cylinder with the exact weld depth that governs, which is that of its curve. A class
    that takes the worst form stays a class."""
    if imperfection_form(prediction.cylinder) == WORST_FORM:
        return prediction.cylinder
    return prediction.cylinder.replace(imperfection=prediction.governing_imperfection)


def _solved(cylinder: Cylinder, model: ModelSource, device: str | None) -> dict[str, Any]:
    from solver_jax import DeviceError, solve_cases
    from solver_jax.shell import Shell
    from training.rrd.curves import Cases, Curves
    from training.rrd.extraction import FITS, extract

    def capacities(cases: Cases) -> np.ndarray:
        values = np.empty(len(cases.curve))
        for analysis in np.unique(cases.analysis).tolist():
            mine = cases.analysis == analysis
            shell = Shell(**{name: column[mine] for name, column in cases.groups.items()})
            values[mine] = solve_cases(shell, load, analysis, device=device).capacity
        return values

    load: Any = cylinder.load
    own = models_for(cylinder, model)[0]
    try:
        curves = Curves(cylinder.groups(), load, own.domain["r_over_t"], bool(own.mixes))
        curve = curves.solve(capacities).curve(0)
    except DeviceError as error:
        raise InputError("device", str(error)) from error
    if curve is None:
        raise InputError("solve", "too few points of this curve converged; leave solve out")
    points = {"r_over_t": curve.r_over_t, "slenderness": curve.slenderness, "chi": curve.chi}
    return points | {"parameters": {fit: extract(curve, fit) for fit in FITS}}
