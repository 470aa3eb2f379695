"""From labelled cases to ensembles: of values with their expected error, and of classes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import jax
import numpy as np

from surrogate.cylinder.groups import Groups
from surrogate.errors import InputError
from surrogate.inference.features import ERROR_FEATURES, features
from surrogate.inference.model import Ensemble
from surrogate.inference.networks import Network, run_network
from training.fit.networks import (
    Loss,
    fit_networks,
    laplace_loss,
    odds_loss,
    rescale_outputs,
    robust_loss,
)
from training.fit.slopes import GroupSlopes, Slopes, joined
from training.space.settings import Settings, default_settings

FITTED_ROLES = ("train", "adaptive")

# In the logarithm of a label. Errors under this are of the size of the solver's own bracket.
KNEE = 0.005
# No error is expected to be smaller, so that a perfect fit still has a scale.
LEAST_ERROR = 1e-6
# The share of the cases on which a single network is judged.
_JUDGED = 0.15
# The share of each batch that rough labels take, however many they are.
_ROUGH_SHARE = 0.5
# What a rough label that is not marked counts for, beside one of the data set's own.
_UNMARKED = 0.1


class Labels(NamedTuple):
    """Those of one version of the solver."""

    groups: Groups
    targets: np.ndarray
    slopes: GroupSlopes | None = None
    marked: bool = True
    """Whether, as rough labels, they may differ from the rest by more than their scatter."""


class Fit(NamedTuple):
    ensemble: Ensemble
    """Not yet calibrated."""
    residuals: np.ndarray
    """(cases, outputs): each target less the output of the member that never saw it."""


@contextmanager
def on_device(device: str | None) -> Iterator[None]:
    """Train on "cpu" or "gpu"; None means a GPU if there is one."""
    if device not in (None, "cpu", "gpu"):
        raise InputError("device", f"must be cpu or gpu, not {device!r}")
    try:
        chosen = jax.devices(device)[0]
    except RuntimeError:
        message = f"JAX finds no {device} here; install cylcap's cuda extra, or use --device cpu"
        raise InputError("device", message) from None
    # A GPU would otherwise multiply with 10 bits, which is coarser than the errors sought.
    with jax.default_device(chosen), jax.default_matmul_precision("highest"):
        yield


def fit_values(
    groups: Groups,
    targets: np.ndarray,
    candidates: Sequence[str],
    settings: Settings,
    rng: np.random.Generator,
    with_error: bool = True,
    gains: np.ndarray | None = None,
    slopes: GroupSlopes | None = None,
    earlier: Sequence[Labels] = (),
) -> Fit:
    """Fit (cases, outputs) targets on those of the candidate features that vary.

    With (cases, 1) `gains`, it is each output times its case's gain that is fitted. `earlier`
    labels are only roughly right.
    """
    names, x = _varying(groups, candidates)
    folds = np.array_split(rng.permutation(len(x)), min(settings.members, len(x)))
    if earlier:
        sources = [Labels(groups, targets, slopes), *earlier]
        members = _fit_with_rough(sources, names, folds, settings, rng)
    else:
        taught = slopes.by_features(names) if slopes and settings.slope_weight else None
        members = fit_members(x, names, targets, gains, folds, settings, rng, taught)
    residuals = np.empty_like(targets)
    for member, rows in zip(members, folds, strict=True):
        gain = 1.0 if gains is None else gains[rows]
        residuals[rows] = targets[rows] - gain * run_network(member, x[rows], np)
    error = _fit_error(x, residuals, rng) if with_error else []
    return Fit(Ensemble(names, members, error, np.zeros((0, targets.shape[1]))), residuals)


def fit_members(
    x: np.ndarray,
    names: Sequence[str],
    targets: np.ndarray,
    gains: np.ndarray | None,
    unseen: list[np.ndarray],
    settings: Settings,
    rng: np.random.Generator,
    slopes: Slopes | None = None,
    odds: np.ndarray | None = None,
) -> list[Network]:
    """A network of the targets for each array of row numbers in `unseen`, which it leaves out."""
    centre, spread = targets.mean(axis=0), np.maximum(targets.std(axis=0), LEAST_ERROR)
    if gains is not None:
        centre = 0 * centre
    y = (targets - centre) / spread
    y = y if gains is None else np.hstack([y, gains])
    used, loss = [name not in ERROR_FEATURES for name in names], robust_loss(KNEE / spread)
    slopes = slopes and Slopes(slopes.of_inputs[..., used], slopes.of_target / spread)
    members = []
    for (weights, biases), *rest in fit_networks(
        x[:, used], y, unseen, loss, settings, rng, len(spread), slopes, odds
    ):
        first = np.eye(len(names))[:, used] @ weights, biases
        members.append(rescale_outputs([first, *rest], centre, spread))
    return members


def _fit_with_rough(
    sources: Sequence[Labels],
    names: Sequence[str],
    unseen: list[np.ndarray],
    settings: Settings,
    rng: np.random.Generator,
) -> list[Network]:
    """One more input marks each source after the first, so that a network can learn how its labels
    differ. They are 0 for the cases that count, and so are dropped in the end."""
    counts, rough = [len(x.targets) for x in sources], len(sources) - 1
    marks = np.repeat(np.diag([1.0 * x.marked for x in sources])[:, 1:], counts, axis=0)
    x = np.hstack([np.vstack([features(each.groups, names, np) for each in sources]), marks])
    slopes = None
    if settings.slope_weight and any(each.slopes for each in sources):
        parts = [each.slopes and each.slopes.by_features(names) for each in sources]
        slopes = joined(parts, counts, x.shape[1])
    own = (1 - _ROUGH_SHARE) / counts[0]
    others = (
        min(_ROUGH_SHARE / rough / len(x.targets), own) if x.marked else _UNMARKED * own
        for x in sources[1:]
    )
    odds = np.repeat([own, *others], counts)
    targets, marked = np.vstack([each.targets for each in sources]), (*names, *["rough"] * rough)
    members = fit_members(x, marked, targets, None, unseen, settings, rng, slopes, odds)
    return [[(weights[:-rough], biases), *rest] for (weights, biases), *rest in members]


def fit_classes(
    groups: Groups, truth: np.ndarray, candidates: Sequence[str], rng: np.random.Generator
) -> Ensemble:
    """The log-odds of each column of a (cases, classes) table of true and false."""
    names, x = _varying(groups, candidates)
    network = _fit_one(x, truth.astype(float), odds_loss, rng)
    return Ensemble(names, [network], [], np.zeros((0, truth.shape[1])))


def calibrate(ensemble: Ensemble, groups: Groups, targets: np.ndarray) -> Ensemble:
    """Split conformal prediction: score cases that the ensemble never saw, and keep the scores."""
    mean, error = ensemble.mean_and_error(groups, np)
    return replace(ensemble, scores=np.sort(np.abs(targets - mean) / error, axis=0))


def _fit_error(x: np.ndarray, residuals: np.ndarray, rng: np.random.Generator) -> Network:
    sizes = np.abs(residuals) + LEAST_ERROR
    typical = sizes.mean(axis=0)
    network = _fit_one(x, sizes / typical, laplace_loss, rng)
    return rescale_outputs(network, np.log(typical), np.ones_like(typical))


def _fit_one(x: np.ndarray, y: np.ndarray, loss: Loss, rng: np.random.Generator) -> Network:
    """Errors and classes are noisy targets, so their network is smaller and held back more."""
    full = default_settings(len(x))
    settings = full._replace(
        width=full.width * 2 // 3,
        depth=max(full.depth - 1, 1),
        steps=min(full.steps // 2, 6000),
        weight_decay=10 * full.weight_decay,
    )
    unseen = rng.permutation(len(x))[: max(int(_JUDGED * len(x)), 1)]
    return fit_networks(x, y, [unseen], loss, settings, rng)[0]


def _varying(groups: Groups, candidates: Sequence[str]) -> tuple[tuple[str, ...], np.ndarray]:
    x = features(groups, candidates, np)
    varies = x.std(axis=0) > 1e-9 * np.abs(x).max(axis=0)
    # A network needs some input, even where nothing that matters to it varies.
    varies[0] |= not varies.any()
    return tuple(np.array(candidates)[varies].tolist()), x[:, varies]
