"""From a data set to a calibrated model file and its card."""

import os
import re
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from solver_jax.result import Mode, Status
from surrogate.arrays import plain
from surrogate.errors import InputError
from surrogate.inference.domain import tower_likeness
from surrogate.inference.model import Ensemble, Model
from surrogate.inference.model_file import refuse_to_replace_other_file, save_model
from training.data.dataset import Dataset, load_dataset
from training.data.earlier import earlier_cases
from training.data.summary import summarise
from training.fit.distillation import distil, random_cases
from training.fit.ensembles import (
    FITTED_ROLES,
    Labels,
    calibrate,
    fit_classes,
    fit_values,
    on_device,
)
from training.fit.targets import (
    calibrate_surface,
    capacity_features,
    first_buckling_targets,
    lesson,
    slopes_of,
    untrained_model,
)
from training.fit.tuning import tune
from training.report.assessment import assess
from training.report.card import write_card
from training.rrd.fit import fit_rrd, why_no_rrd
from training.space.settings import FEWEST_CALIBRATION, FEWEST_TRAINING, Settings, candidates

PathLike = str | os.PathLike[str]

# Fewer failures than this are taken to be scattered, and not to mark a region.
_FAILED_REGION = 0.02
# More would slow a prediction, and hardly narrow its bounds.
_FIRST_BUCKLING_MEMBERS = 4


def train(
    dataset_path: PathLike,
    out_dir: PathLike,
    *,
    device: str | None = None,
    seed: int | None = None,
    name: str = "model",
    earlier: PathLike | Sequence[PathLike] = (),
) -> Path:
    """Write NAME.h5, NAME.md and NAME.png in `out_dir`, and return the path of the first.

    The seed defaults to the design space's. An unfinished data set gives a model of what it has.
    `earlier` are data sets from earlier versions of the solver, or for a mix of loads those of its
    single loads. Their labels help to fit the shape of the surface, but play no part in the
    domain, the calibration or the test.
    """
    if not re.fullmatch(r"\w[\w .-]*", name):
        raise InputError("name", f"names a file, so use letters, digits and -; not {name!r}")
    if seed is not None and (type(seed) is not int or seed < 0):
        raise InputError("seed", f"must be a whole number, 0 or more, not {seed!r}")
    path = Path(out_dir) / f"{name}.h5"
    if file := next((folder for folder in path.parents if folder.is_file()), None):
        raise InputError("out", f"{file} is a file; give a folder")
    refuse_to_replace_other_file(path)
    dataset = load_dataset(dataset_path)
    paths = [earlier] if isinstance(earlier, str | os.PathLike) else earlier or ()
    rough = [earlier_cases(each, dataset) for each in paths]
    with on_device(device):
        model = fit_model(dataset, dataset.space.seed if seed is None else seed, rough)
    save_model(model, path)
    write_card(model, dataset, path.with_suffix(".md"))
    return path


def fit_model(dataset: Dataset, seed: int, earlier: Sequence[Dataset] = ()) -> Model:
    """Fit on the train and adaptive cases, calibrate on others, and test on yet others."""
    started, space = time.process_time(), dataset.space
    fitted = _enough(dataset, FITTED_ROLES, FEWEST_TRAINING)
    held_out = _enough(dataset, ("calibration",), FEWEST_CALIBRATION)
    model, rng = untrained_model(dataset), np.random.default_rng(seed)
    rough = [
        Labels(x.groups, lesson(model, x.groups, x.capacity).targets, slopes_of(model, x))._replace(
            marked=x.solver["version"] != dataset.solver["version"]
        )
        for x in earlier
    ]
    settings, tuning = tune(model, fitted, candidates(space.training, len(fitted)), seed, rough)
    names = capacity_features(model)

    ensemble, capacity = _fit_capacity(model, dataset, rough, settings, rng)
    ensembles = {"capacity": capacity}
    # An interaction surface closes by its form, so it needs no telling where the tube fails.
    if not model.edges:
        ensembles |= _fit_unsolved(dataset, names, rng)
    # A data set of an earlier release has no first buckling loads.
    if model.stiffened and all(np.isfinite(x.first_buckling).all() for x in (fitted, held_out)):
        ensembles["first_buckling"] = _fit_first_buckling(
            model, capacity, fitted, held_out, settings, rng
        )
    modes = np.unique(fitted.mode)
    if len(modes) > 1:
        ensembles["mode"] = fit_classes(fitted.groups, fitted.mode[:, None] == modes, names, rng)
    if (no_rrd := why_no_rrd(dataset, model.domain)) is None:
        ensembles |= fit_rrd(dataset, ensemble, rng)

    words = tuple(Mode(mode).name.lower() for mode in modes)
    model = replace(model, modes=words, ensembles=ensembles)
    record = {
        "space": space.text,
        "solver": dataset.solver,
        "seeds": {"space": space.seed, "training": seed},
        "sources": [x.digest for x in (dataset, *earlier)],
        "settings": settings._asdict(),
        "tuning": tuning,
        "data": summarise(dataset) | {"fitted": len(fitted), "calibrating": len(held_out)},
        "earlier": [{"cases": len(x), "solver": x.solver["version"]} for x in earlier],
        "no_rrd": no_rrd,
        "test": assess(model, dataset),
        "cpu_seconds": round(time.process_time() - started),
    }
    return replace(model, record=plain(record))


def _fit_capacity(
    model: Model,
    dataset: Dataset,
    rough: Sequence[Labels],
    settings: Settings,
    rng: np.random.Generator,
) -> tuple[Ensemble, Ensemble]:
    """The whole ensemble, and the calibrated one that the model keeps, which may be distilled."""
    fitted, held_out = (dataset.take(dataset.mask(*x)) for x in (FITTED_ROLES, ("calibration",)))
    space = dataset.solved_space
    solved = lesson(model, fitted.groups, fitted.capacity)
    fit = fit_values(
        solved.inputs,
        solved.targets,
        solved.features,
        settings,
        rng,
        gains=solved.gains,
        slopes=slopes_of(model, fitted),
        earlier=rough,
    )
    kept = fit.ensemble
    # A load factor runs its network several times, so a surface or a mix always has just one.
    if width := settings.distilled_width or settings.width * bool(model.edges or model.mixes):
        count = random_cases(len(fitted) + sum(len(x.targets) for x in rough))
        groups = space.groups(rng.random((count, space.axes)))
        settings = settings._replace(distilled_width=width)
        kept = distil(kept, solved, lesson(model, groups), settings, rng)
    if model.edges:
        return fit.ensemble, calibrate_surface(model, kept, held_out)
    return fit.ensemble, _calibrated(model, kept, dataset)


def _calibrated(model: Model, ensemble: Ensemble, dataset: Dataset) -> Ensemble:
    """With further cans, those and the rest each have their own scores (Vovk 2012)."""

    def on(chosen: np.ndarray) -> Ensemble:
        cases = dataset.take(chosen)
        return calibrate(
            ensemble, cases.groups, lesson(model, cases.groups, cases.capacity).targets
        )

    held_out, cans = dataset.mask("calibration", "can"), tower_likeness(dataset.groups, np) == 1
    if min(dataset.mask("can").sum(), np.sum(held_out & ~cans)) < FEWEST_CALIBRATION:
        return on(dataset.mask("calibration"))
    return replace(on(held_out & ~cans), can_scores=on(held_out & cans).scores[:, 0])


def _fit_first_buckling(
    model: Model,
    capacity: Ensemble,
    fitted: Dataset,
    held_out: Dataset,
    settings: Settings,
    rng: np.random.Generator,
) -> Ensemble:
    """As a share of the predicted capacity, so that it gains from all that the capacity learnt."""
    settings = settings._replace(members=min(settings.members, _FIRST_BUCKLING_MEMBERS))
    targets, unseen = (first_buckling_targets(model, capacity, x) for x in (fitted, held_out))
    fit = fit_values(fitted.groups, targets, capacity_features(model), settings, rng)
    return calibrate(fit.ensemble, held_out.groups, unseen)


def _enough(dataset: Dataset, roles: tuple[str, ...], fewest: int) -> Dataset:
    cases = dataset.take(dataset.mask(*roles))
    if len(cases) < fewest:
        fix = "finish its sweep" if dataset.pending else "raise count in the design space"
        problem = f"has {len(cases)} converged {roles[0]} cases, and a model needs {fewest}"
        raise InputError("data", f"{problem}; {fix}")
    return cases


def _fit_unsolved(
    dataset: Dataset, names: Sequence[str], rng: np.random.Generator
) -> dict[str, Ensemble]:
    """Where the solver gives no capacity there are no labels, and a fit would invent some."""
    own = (dataset.analysis == dataset.space.analysis) & np.isin(dataset.role, FITTED_ROLES)
    # A crash says nothing of the cylinder.
    cases = dataset.take(own & (dataset.status >= 0))
    failed = ~cases.converged
    if failed.mean() < _FAILED_REGION and not np.any(cases.status == Status.AXIAL_FORCE_TOO_HIGH):
        return {}
    return {"unsolved": fit_classes(cases.groups, failed[:, None], names, rng)}
