"""Choosing between training settings, on a split that is kept for that alone.

Settings that were chosen on the calibration cases would void the intervals' guarantee, and those
chosen on the test cases would flatter the card. So this module is only ever given training cases.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from surrogate.inference.model import Model
from training.data.dataset import Dataset
from training.fit.ensembles import Labels, fit_values
from training.fit.targets import lesson, slopes_of
from training.space.settings import Settings

# Of the training cases that were spread evenly. Adaptive ones are harder than the rest.
_TUNING_SHARE = 0.15
_MEMBERS = 2


def tune(
    model: Model,
    fitted: Dataset,
    candidates: Sequence[Settings],
    seed: int,
    earlier: Sequence[Labels] = (),
) -> tuple[Settings, dict[str, Any] | None]:
    """The candidate with the least mean error, and a record of the trial if there was a choice."""
    if len(candidates) == 1:
        return candidates[0], None
    even = np.random.default_rng([seed, 1]).permutation(np.flatnonzero(fitted.role == "train"))
    split = np.isin(np.arange(len(fitted)), even[: max(int(_TUNING_SHARE * len(even)), 1)])
    rest = fitted.take(~split)
    taught, unseen = (lesson(model, x.groups, x.capacity) for x in (rest, fitted.take(split)))
    options: dict[str, Any] = {
        "gains": taught.gains,
        "slopes": slopes_of(model, rest),
        "earlier": earlier,
    }

    def error(settings: Settings) -> float:
        # Each starts from the same random numbers, so that luck favours none.
        rng, settings = np.random.default_rng([seed, 2]), settings._replace(members=_MEMBERS)
        fit = fit_values(
            taught.inputs, taught.targets, taught.features, settings, rng, False, **options
        )
        gains = 1.0 if unseen.gains is None else unseen.gains
        return float(np.abs(unseen.targets - gains * fit.ensemble.mean(unseen.inputs, np)).mean())

    errors = [error(settings) for settings in candidates]
    varied = [name for name in Settings._fields if len({getattr(x, name) for x in candidates}) > 1]
    trials = [
        {name: getattr(settings, name) for name in varied} | {"mean_error": own}
        for settings, own in zip(candidates, errors, strict=True)
    ]
    return candidates[int(np.argmin(errors))], {"cases": int(split.sum()), "trials": trials}
