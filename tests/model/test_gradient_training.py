"""What helps a fit on few labels: the solver's gradients, and an earlier solver's capacities."""

import numpy as np
import pytest

from surrogate.errors import InputError
from surrogate.inference.shipped import shipped_model
from training.data.dataset import load_dataset
from training.data.earlier import earlier_cases
from training.fit.ensembles import Labels, fit_values
from training.fit.slopes import derivative, slopes_over
from training.space.settings import Settings
from training.train import train

FEATURES = ("log_r_over_t", "log_omega", "delta")
SETTINGS = Settings(members=2, width=16, depth=2, steps=600, learning_rate=0.01, weight_decay=0.01)


def cases(count, seed):
    radius, length, depth = np.random.default_rng(seed).random((3, count))
    return {"r_over_t": 100 * 4**radius, "omega": 10 * 30**length, "delta_over_t": depth}


def truth(groups):
    wave = np.sin(3 * np.log(groups["r_over_t"]) + 2 * groups["delta_over_t"])
    return 0.2 * wave * np.cos(np.log(groups["omega"]))


def error_with(**helps):
    few, fresh = cases(30, 0), cases(500, 1)
    rng = np.random.default_rng(0)
    fit = fit_values(few, truth(few)[:, None], FEATURES, SETTINGS, rng, False, **helps)
    return np.abs(fit.ensemble.mean(fresh, np)[:, 0] - truth(fresh)).mean()


@pytest.mark.slow
def test_gradients_and_rough_labels_each_halve_the_error():
    few, many = cases(30, 0), cases(600, 2)
    known = np.where(np.arange(30) < 27, 1.0, np.nan)
    by_group = {name: known * derivative(truth, few, name) for name in few}
    slopes = slopes_over(lambda groups: np.ones(30), few, by_group)
    # The earlier labels are a tenth too high, which the fit must not pass on.
    earlier = [Labels(many, truth(many)[:, None] + 0.1), Labels(few, truth(few)[:, None], slopes)]
    assert max(error_with(slopes=slopes), error_with(earlier=earlier)) < error_with() / 2


def test_a_slope_is_that_of_the_capacity_over_its_baseline():
    groups = cases(5, 0) | {"nu": np.full(5, 0.3)}
    solved = {"r_over_t": 3 / groups["r_over_t"], "omega": np.full(5, np.nan), "nu": np.ones(5)}
    slopes = slopes_over(lambda groups: groups["r_over_t"] ** 2, groups, solved)
    assert list(slopes.by_group) == ["r_over_t"]
    by_logarithm = slopes.by_features(FEATURES).standardised(np.ones(3))
    assert by_logarithm.of_target == pytest.approx(1.0)


def test_an_earlier_sweep_of_the_same_cases_does_not_teach_those_that_are_held_out():
    path = shipped_model("axial").parents[1] / "data" / "stiffened.h5"
    assert set(earlier_cases(path, load_dataset(path)).role) <= {"train", "adaptive"}


def test_earlier_labels_of_another_kind_are_refused(tmp_path):
    data = shipped_model("axial").parents[1] / "data"
    with pytest.raises(InputError) as raised:
        train(data / "axial.h5", tmp_path, earlier=data / "stiffened.h5")
    assert raised.value.field == "earlier"
