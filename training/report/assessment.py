"""How a model does on the test cases, which play no part in fitting or calibrating it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from solver_jax.result import Mode
from surrogate.cylinder.groups import Groups, critical, plastic
from surrogate.cylinder.loads import mix_of
from surrogate.inference.baseline import section_utilisation
from surrogate.inference.domain import tower_likeness
from surrogate.inference.estimates import (
    LONG_TUBE,
    Estimate,
    estimate,
    first_buckling_shares,
    likely_mode,
    rrd_parameters,
)
from surrogate.inference.features import MEDIUM_LENGTH, relative_length, stiffened_arc
from surrogate.inference.interaction import interaction_surface, load_factor, moment_at
from surrogate.inference.model import Model
from surrogate.inference.rrd import capacity_curve
from training.data.dataset import Dataset
from training.rrd.fit import held_out_curves, kappa_cases

COVERAGE = 0.95
LEVELS = (0.5, 0.8, 0.9, 0.95, 0.99, 0.999)
# A lower bound counts as unsafe when it is more than this share above the solver.
UNSAFE = 0.03
# Below this omega the ends confine the buckle at a deep weld.
_SHORT = 10.0
# In degrees. Beyond it the bare wall is too little compressed to buckle first.
_WIDE_ARC = 120


def predicted(model: Model, cases: Dataset, level: float = COVERAGE, ray: bool = True) -> Estimate:
    """The model's answers in the units of the cases' capacities.

    For an interaction surface it is the load factor on each solved force and moment that scales
    the capacity, or without `ray` the moment at that force.
    """
    if not model.edges:
        found, groups = estimate(model, cases.groups, level), cases.groups
        if not (model.mixes and "m" in model.analysis):
            return found
        over = np.maximum(found.capacity * section_utilisation(mix_of(groups), groups, np), 1.0)
        value, lower, upper = (end / over for end in found[:3])
        return Estimate(value, lower, upper, found.in_domain)
    surface = interaction_surface(model, cases.groups, level).without_bow()
    stress = cases.groups["axial_stress"]
    if not ray:
        return moment_at(surface, stress)
    factor = load_factor(surface, stress, cases.capacity)
    value, lower, upper = (end * cases.capacity for end in factor[:3])
    return Estimate(value, lower, upper, surface.in_domain)


def assess(model: Model, dataset: Dataset, role: str = "test") -> dict[str, Any] | None:
    """The figures of the model card, or None if there is no case to test on."""
    cases = answered_cases(model, dataset, role)
    if not len(cases):
        return None
    every = np.count_nonzero((dataset.role == role) & (dataset.analysis == model.analysis))
    modes = np.array(model.modes)[np.asarray(likely_mode(model, cases.groups), dtype=int)]
    greatest = model.ensembles["capacity"].greatest_coverage
    levels = [x for x in LEVELS if x <= greatest]
    cans = cases.take(tower_likeness(cases.groups, np) == 1)
    return _figures(model, cases) | {
        "left_out": every - len(cases),
        "mode_agrees": np.mean(modes == np.array([Mode(x).name.lower() for x in cases.mode])),
        "levels": [_figures(model, cases, level) for level in levels],
        "tower_like": [_figures(model, cans, level) for level in levels if len(cans)],
        "parts": {
            label: _figures(model, cases.take(mask))
            for label, mask in _parts(model, cases)
            if mask.any()
        },
        "moment": {
            label: _figures(model, cases.take(mask), ray=False)
            for label, mask in _force_parts(model, cases.groups)
            if mask.any()
        },
        "first_buckling": _assess_first_buckling(model, cases),
        "rrd": _assess_rrd(model, dataset, role) if model.has_rrd else None,
    }


def answered_cases(model: Model, dataset: Dataset, role: str = "test") -> Dataset:
    """Those that the solver converged on, and for which the model claims coverage."""
    cases = dataset.take(dataset.mask(role))
    return cases.take(predicted(model, cases).in_domain)


def slenderness(groups: Groups, load: str) -> np.ndarray:
    return np.sqrt(plastic(groups, load) / critical(groups, load))


def force_share(model: Model, groups: Groups) -> np.ndarray:
    """As `axial_share` in a design space, for a model with edges."""
    surface, stress = interaction_surface(model, groups), groups["axial_stress"]
    return np.asarray(
        stress / np.where(stress > 0, surface.straight_compression, groups["fy_over_E"])
    )


def _figures(
    model: Model, cases: Dataset, level: float = COVERAGE, ray: bool = True
) -> dict[str, Any]:
    (value, lower, upper, _), solver = predicted(model, cases, level, ray), cases.capacity
    errors = np.abs(value / solver - 1)
    return {
        "cases": len(cases),
        "median_error": np.median(errors),
        "p95_error": np.quantile(errors, 0.95),
        "worst_error": errors.max(),
        "highest": (value / solver - 1).max(),
        "highest_lower": (lower / solver - 1).max(),
        "level": level,
        "coverage": np.mean((lower <= solver) & (solver <= upper)),
        "half_width": np.median((upper - lower) / (2 * np.where(value > 0, value, solver))),
        "unsafe": np.count_nonzero(lower > (1 + UNSAFE) * solver),
    }


def _parts(model: Model, cases: Dataset) -> Iterator[tuple[str, np.ndarray]]:
    groups = cases.groups
    if cases.space.widenings:
        first = cases.space.holds(groups)
        yield "the first design space", first
        yield "what widening added", ~first
    yield from _force_parts(model, groups)
    if model.mixes:
        acts = {name: load > 0 for name, load in mix_of(groups).items()}
        others = acts["external_pressure"] | acts["internal_pressure"] | acts["torque"]
        yield from {"moment and axial force": ~others, "with pressure or torque": others}.items()
        yield from ((f"with {x.replace('_', ' ')}", acts[x]) for x in model.mixes if x != "moment")
    if model.stiffened:
        yield "flat bars", groups["stringer_wall"] == 0
        yield "angles and tees", groups["stringer_flange"] > 0
        wide = stiffened_arc(groups) > np.radians(_WIDE_ARC)
        yield from {f"arc up to {_WIDE_ARC}°": ~wide, f"arc over {_WIDE_ARC}°": wide}.items()
        yield "stiffeners inside", groups["stringer_side"] < 0
        yield from _thirds("s/t", groups["spacing"], figures=3)
    omega, relative = groups["omega"], relative_length(groups)
    medium = relative < MEDIUM_LENGTH
    yield f"medium length, Ω < {MEDIUM_LENGTH:g}", medium
    yield f"of those, ω < {_SHORT:g}", medium & (omega < _SHORT)
    yield f"transitional, Ω {MEDIUM_LENGTH:g} to {LONG_TUBE:g}", ~medium & (relative < LONG_TUBE)
    yield f"long, Ω ≥ {LONG_TUBE:g}", relative >= LONG_TUBE
    yield from _thirds("λ", slenderness(groups, model.load))
    yield from _thirds("r/t", groups["r_over_t"])


def _force_parts(model: Model, groups: Groups) -> Iterator[tuple[str, np.ndarray]]:
    if model.edges:
        share = force_share(model, groups)
        yield "tension", share < 0
        yield "compression", share >= 0
        yield from _thirds("force's share", share, figures=2)


def _thirds(name: str, values: np.ndarray, figures: int = 4) -> Iterator[tuple[str, np.ndarray]]:
    edges = np.quantile(values, [0, 1 / 3, 2 / 3, 1])
    third = np.digitize(values, edges[1:-1])
    for number, (low, high) in enumerate(pairwise(edges)):
        yield f"{name} {low:.{figures}g} to {high:.{figures}g}", third == number


def _assess_first_buckling(model: Model, cases: Dataset) -> dict[str, Any] | None:
    if "first_buckling" not in model.ensembles:
        return None
    found = predicted(model, cases)
    value, lower = (
        found.capacity * x for x in first_buckling_shares(model, cases.groups, COVERAGE)
    )
    errors = np.abs(value / cases.first_buckling - 1)
    return {
        "median_error": np.median(errors),
        "p95_error": np.quantile(errors, 0.95),
        "holds": np.mean(np.minimum(lower, found.lower) <= cases.first_buckling),
    }


def _assess_rrd(model: Model, dataset: Dataset, role: str) -> dict[str, Any] | None:
    real = held_out_curves(dataset, role)
    plastic_cases = kappa_cases(dataset, role)
    if not real.curves or not len(plastic_cases):
        return None
    found = rrd_parameters(model, real.cylinders, COVERAGE)
    found["kappa"] = rrd_parameters(model, plastic_cases.groups, COVERAGE)["kappa"]
    kappa = plastic_cases.capacity / plastic(plastic_cases.groups, model.load)
    parameters = {}
    for name, truth in (real.parameters | {"kappa": kappa}).items():
        value, lower, upper = (found[name][end] for end in ("value", "lower", "upper"))
        parameters[name] = {
            "cases": len(truth),
            "median": np.median(truth),
            "median_error": np.median(np.abs(value - truth)),
            "half_width": np.median(upper - lower) / 2,
            "coverage": np.mean((lower <= truth) & (truth <= upper)),
        }
    values = {name: found[name]["value"] for name in real.parameters}
    rebuilt = {}
    for source, table in (("predicted", values), ("extracted", real.parameters)):
        ratios = np.concatenate(
            [
                capacity_curve(curve.slenderness, {name: x[row] for name, x in table.items()})
                / curve.chi
                for row, curve in enumerate(real.curves)
            ]
        )
        quantiles = np.quantile(ratios, [0, 0.05, 0.5, 0.95, 1])
        rebuilt[source] = {"points": len(ratios), "quantiles": quantiles}
    return {
        "curves": len(real.curves),
        "coverage": np.mean([parameters[name]["coverage"] for name in real.parameters]),
        "parameters": parameters,
        "rebuilt": rebuilt,
    }
