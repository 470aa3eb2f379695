"""The RRD ensembles: fitted to many curves of solver-trained surfaces, calibrated on solver curves.

A curve costs some twenty nonlinear solves, so the solver can afford enough of them to measure the
error of a fit but not to make one.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surrogate.cylinder.groups import plastic
from surrogate.inference.baseline import baseline
from surrogate.inference.domain import NEAR_PERFECT, Domain, contains
from surrogate.inference.estimates import RRD_OUTPUTS, has_curve
from surrogate.inference.features import (
    CLASS_CURVE_FEATURES,
    CURVE_FEATURES,
    MIXED_CURVE_FEATURES,
    MIXED_FEATURES,
    PLAIN_FEATURES,
)
from surrogate.inference.model import Ensemble
from training.data.dataset import Dataset
from training.fit.ensembles import calibrate, fit_values
from training.fit.targets import over_baseline
from training.rrd.curves import Cases, Curves, curves_of, solver_curves
from training.rrd.extraction import Curve, extract
from training.space.settings import FEWEST_CALIBRATION, FEWEST_TRAINING, default_settings

_SURFACE_CURVES_A_SOLVER_CURVE, _MOST_SURFACE_CURVES = 40, 4000
# Of every 11 solver curves, the first 6 calibrate and the others test.
_CALIBRATING, _OF = 6, 11
# A curve must run from stocky walls to slender ones.
_THICKEST_AT_MOST, _THINNEST_AT_LEAST = 30, 300

_STRENGTH = ("log_fy", "log_hardening", "log_slenderness")
_ELASTIC_FEATURES = [x for x in PLAIN_FEATURES if x not in (*_STRENGTH, "axial_over_squash")]
_PLASTIC_FEATURES = [x for x in PLAIN_FEATURES if x not in (*_STRENGTH, "nu")]


class Extracted(NamedTuple):
    """Curves with their lower-bound parameters."""

    cylinders: dict[str, np.ndarray]
    curves: list[Curve]
    parameters: dict[str, np.ndarray]

    @property
    def outputs(self) -> np.ndarray:
        scales = RRD_OUTPUTS["curve"].items()
        return np.stack([scale.to_output(self.parameters[name]) for name, scale in scales], axis=1)


def why_no_rrd(dataset: Dataset, domain: Domain) -> str | None:
    """What the data set lacks for RRD parameters, if anything."""
    space = dataset.space
    if space.states("stiffeners", "rings"):
        return "they are defined for unstiffened cylinders"
    if space.combined:
        return (
            "they belong to a capacity curve on which all loads grow together, and here the force "
            "is held; see those of bending and of compression alone"
        )
    if not all(space.rrd):
        return "its design space has no [rrd] table with gnia, mnia and curves"
    thickest, thinnest = domain["r_over_t"]
    if thickest > _THICKEST_AT_MOST or thinnest < _THINNEST_AT_LEAST:
        return f"a curve needs r/t from {_THICKEST_AT_MOST} or less to {_THINNEST_AT_LEAST} or more"
    first = curves_of(space, space.rrd.curves).next_cases()
    if first is None:
        return "a mix has them for Ω up to 1, and its design space has no such length"
    # The GNIA cases of a class include the nearly perfect wall, which its domain does not.
    perfect = space.keeps_class & (first.groups["delta_over_t"] == NEAR_PERFECT)
    if not np.all(contains(domain, first.groups, np) | perfect):
        depth = "" if space.keeps_class else ", and delta_over_t down to 0.001"
        return (
            "its curves leave the design space, which must independently vary r_over_t, omega "
            f"down to 0.5 r/t{depth}"
        )
    fitted = min(dataset.mask("train", analysis=name).sum() for name in ("gnia", "mnia"))
    curves = len(held_out_curves(dataset, "calibration").curves)
    calibrating = min(curves, len(kappa_cases(dataset, "calibration")))
    if fitted < FEWEST_TRAINING or calibrating < FEWEST_CALIBRATION:
        return "its data set has too few solved curves, GNIA or MNIA cases"
    return None


def fit_rrd(dataset: Dataset, capacity: Ensemble, rng: np.random.Generator) -> dict[str, Ensemble]:
    """The calibrated "curve" and "kappa" ensembles, given the GMNIA one."""
    space = dataset.space
    of_elastic, of_plastic = _ELASTIC_FEATURES, _PLASTIC_FEATURES
    if space.loads:
        # The solver chooses the worst form by the yield stress too.
        of_elastic = of_plastic = list(MIXED_FEATURES)
    cases = dataset.take(dataset.mask("train", analysis="gnia"))
    # Noise in this surface moves point P, so it is trained for longer than its size suggests.
    settings = default_settings(len(cases))
    settings = settings._replace(steps=2 * settings.steps)
    targets = over_baseline(cases.groups, cases.capacity, space.load, "gnia")
    elastic = fit_values(cases.groups, targets, of_elastic, settings, rng, False).ensemble

    cases = dataset.take(dataset.mask("train", analysis="mnia"))
    settings = default_settings(len(cases))._replace(members=3)
    kappa = fit_values(cases.groups, _log_kappa(cases), of_plastic, settings, rng).ensemble

    def surfaces(points: Cases) -> np.ndarray:
        # Each curve takes one member of each surface. The scatter between curves then shows the
        # error network where the surfaces leave the parameters uncertain.
        values = np.empty(len(points.curve))
        for analysis, ensemble in {"gmnia": capacity, "gnia": elastic, "mnia": kappa}.items():
            for number, member in enumerate(ensemble.members):
                mine = points.curve % len(ensemble.members) == number
                mine &= points.analysis == analysis
                groups = {name: column[mine] for name, column in points.groups.items()}
                factor = np.exp(replace(ensemble, members=[member]).mean(groups, np)[:, 0])
                if analysis == "mnia":
                    values[mine] = factor * plastic(groups, space.load)
                else:
                    values[mine] = factor * baseline(groups, space.load, analysis, np)
        return values

    count = min(_SURFACE_CURVES_A_SOLVER_CURVE * space.rrd.curves, _MOST_SURFACE_CURVES)
    curves = curves_of(space, count, stream=1, within=dataset.solved_space).solve(surfaces)
    many = _extracted(curves, curves.complete())
    settings = default_settings(count)._replace(members=3)
    names = CLASS_CURVE_FEATURES if space.keeps_class else CURVE_FEATURES
    names = MIXED_CURVE_FEATURES if space.loads else names
    head = fit_values(many.cylinders, many.outputs, names, settings, rng).ensemble

    real = held_out_curves(dataset, "calibration")
    cases = kappa_cases(dataset, "calibration")
    return {
        "curve": calibrate(head, real.cylinders, real.outputs),
        "kappa": calibrate(kappa, cases.groups, _log_kappa(cases)),
    }


def kappa_cases(dataset: Dataset, role: str) -> Dataset:
    """The MNIA cases in this role, of the cylinders that have RRD parameters."""
    cases = dataset.take(dataset.mask(role, analysis="mnia"))
    return cases.take(has_curve(cases.groups)) if dataset.space.loads else cases


def held_out_curves(dataset: Dataset, role: str) -> Extracted:
    """The complete solver curves that are for "calibration", or for "test"."""
    curves = solver_curves(dataset, dataset.space.rrd.curves)
    calibrating = role == "calibration"
    mine = (pair for pair in curves.complete() if (pair[0] % _OF < _CALIBRATING) == calibrating)
    return _extracted(curves, mine)


def _extracted(curves: Curves, numbered: Iterable[tuple[int, Curve]]) -> Extracted:
    chosen = dict(numbered)
    rows = [extract(curve) for curve in chosen.values()]
    return Extracted(
        {name: column[list(chosen)] for name, column in curves.cylinders.items()},
        list(chosen.values()),
        {name: np.array([row[name] for row in rows]) for name in RRD_OUTPUTS["curve"]},
    )


def _log_kappa(cases: Dataset) -> np.ndarray:
    return np.log(cases.capacity / plastic(cases.groups, cases.space.load))[:, None]
