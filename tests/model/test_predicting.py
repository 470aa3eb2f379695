"""cylcap.predict with the shipped models: shapes, domains, extrapolation and JAX."""

import json
from pathlib import Path

import jax
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cylcap
from benchmarks.results import fresh_cases
from cylcap import Cylinder, predict
from surrogate.inference.estimates import estimate
from surrogate.inference.model_file import load_model
from surrogate.inference.rrd import PARAMETERS
from surrogate.inference.shipped import shipped_model
from training.data.dataset import load_dataset

TUBE = Cylinder(radius=764.5, thickness=5.13, length=1829, fy=376, imperfection=1.08)
STIFFENING = {"stiffeners": 4, "spacing": 300, "stiffener": "hss:40x25x3"}
STIFFENED = TUBE.replace(**STIFFENING)
# Of TUBE, for Omega = 1.
UNIT_LENGTH = 764.5 * (764.5 / 5.13) ** 0.5


@pytest.mark.parametrize("tube", [TUBE, TUBE.replace(load="axial"), STIFFENED])
def test_one_cylinder_gives_plain_values(tube):
    prediction = predict(tube)
    assert type(prediction.capacity) is float and prediction.in_domain is True
    assert prediction.lower < prediction.capacity < prediction.upper
    assert (prediction.coverage, prediction.warnings, prediction.unit) == (0.95, [], tube.unit)
    assert isinstance(prediction.failure_mode, str)
    assert json.loads(json.dumps(prediction.to_dict()))["cylinder"] == tube.to_dict()


@pytest.mark.parametrize("load", ["bending", "axial"])
def test_all_eight_rrd_parameters_have_bounds(load):
    rrd = predict(TUBE.replace(load=load)).rrd
    assert tuple(rrd) == PARAMETERS
    assert all(x["lower"] <= x["value"] <= x["upper"] > x["lower"] for x in rrd.values())


def test_a_stiffened_cylinder_says_why_it_has_no_rrd():
    prediction = predict(STIFFENED)
    assert prediction.rrd is None and "unstiffened" in prediction.rrd_note


def test_a_cold_formed_stiffener_gets_no_credit_and_no_coverage():
    prediction = predict(STIFFENED.replace(stiffener_plateau=[376, 480]))
    assert prediction.capacity == pytest.approx([predict(STIFFENED).capacity] * 2)
    assert prediction.in_domain.tolist() == [True, False]
    assert [text.split(":")[0] for text in prediction.warnings] == ["stiffener_plateau"]


def test_a_stiffened_model_of_an_earlier_solver_earns_a_warning():
    released = Path(__file__).parents[1] / "release" / "0.1.0" / "models" / "stiffened.h5"
    (warning,) = predict(STIFFENED, model=released).warnings
    assert warning.startswith("model:") and "earlier solver" in warning


def test_the_stiffened_models_intervals_hold_their_level_on_its_test_cases():
    found = fresh_cases.figures(cases := fresh_cases.stiffened())
    assert found["cases"] >= 400
    assert found["covered"] == pytest.approx(fresh_cases.LEVELS, abs=0.05)
    assert np.mean(cases[:, 1] > 1.03) < 0.01


@pytest.mark.xfail(strict=True, reason="one lower bound of 1,660 is 5.3 % high")
def test_no_shipped_stiffened_case_has_a_lower_bound_far_too_high():
    model = load_model(shipped_model("stiffened"))
    data = load_dataset(Path(__file__).parents[2] / "artifacts" / "data" / "stiffened.h5")
    data = data.take(data.converged)
    assert np.all(estimate(model, data.groups).lower < 1.05 * data.capacity)


def test_each_case_of_an_array_is_what_it_is_alone():
    thickness = np.array([[5.13], [0.5], [6.0]])
    batch = STIFFENED.replace(thickness=thickness, stiffeners=np.array([0, 4]))
    together = predict(batch)
    assert together.capacity.shape == (3, 2)
    for index in range(batch.size):
        alone = predict(batch.take(index))
        assert together.lower.flat[index] == pytest.approx(alone.lower, rel=1e-10)
        assert together.failure_mode.flat[index] == alone.failure_mode
        assert np.isnan(together.coverage.flat[index]) == (alone.coverage is None)
        assert {text for text, mask in together.warning_masks if mask.flat[index]} == {
            *alone.warnings
        }
        beta = alone.rrd["beta"]["value"] if alone.rrd else np.nan
        assert together.rrd["beta"]["value"].flat[index] == pytest.approx(beta, nan_ok=True)


def test_a_large_batch_agrees_with_a_small_one():
    batch = TUBE.replace(thickness=np.linspace(0.5, 70, 50_001))
    large, small = predict(batch), predict(batch.take(slice(None, None, 500)))
    assert large.lower[::500] == pytest.approx(small.lower, rel=1e-5)
    assert large.in_domain[::500].tolist() == small.in_domain.tolist()


def test_an_empty_batch_gives_empty_arrays():
    assert predict(TUBE.replace(fy=np.array([]))).to_dict()["capacity"] == []


def test_a_frame_may_mix_loads():
    frame = pd.DataFrame({**TUBE.given, "load": ["axial", "bending"]})
    expected = [predict(TUBE.replace(load=load)).capacity for load in frame["load"]]
    assert predict(frame)["capacity"].tolist() == pytest.approx(expected)


def test_capacity_scales_with_the_cube_of_size():
    doubled = TUBE.replace(**{name: 2 * x for name, x in TUBE.given.items() if name != "fy"})
    assert predict(doubled).capacity == pytest.approx(8 * predict(TUBE).capacity)


def test_a_higher_coverage_widens_the_interval():
    lowers = [predict(TUBE, coverage=level).lower for level in (0.5, 0.9, 0.99)]
    assert lowers[0] > lowers[1] > lowers[2]


@pytest.mark.parametrize("level", [0, 1, 95, float("nan"), "0.9", None, 0.999999])
def test_an_impossible_coverage_is_refused(level):
    with pytest.raises(cylcap.InputError, match="coverage"):
        predict(TUBE, coverage=level)


def test_a_model_of_another_load_is_refused():
    with pytest.raises(cylcap.InputError, match="for bending load"):
        predict(TUBE.replace(load="axial"), model=Path(__file__).parent / "fixtures/model_v1.h5")


@pytest.mark.parametrize(
    ("tube", "change", "field"),
    [
        (STIFFENED, {"axial_force": 2500}, "axial_force"),
        (STIFFENED, {"axial_force": -2500}, "axial_force"),
        (TUBE, {"ends": "pinned"}, "ends"),
        (TUBE, {"weld_position": 300}, "weld_position"),
        (TUBE, {"end_thickness": 8, "end_length": 200}, "end_length"),
        (TUBE, {"imperfection": 20}, "imperfection"),
        (TUBE, {"fy": 100}, "fy"),
        (TUBE, {"nu": 0.1}, "nu"),
        (TUBE, {"thickness": 0.6}, "radius"),
        (TUBE, {"length": 150}, "length"),
        (TUBE.replace(load="axial"), STIFFENING, "stiffeners"),
        (STIFFENED, {"stiffener": "flat:45x3"}, "stiffener"),
        (STIFFENED, {"spacing": 1000, "stiffeners": 2}, "spacing"),
        (STIFFENED, {"residual_stress": 0.9}, "residual_stress"),
    ],
)
def test_an_untrained_input_is_named_and_errs_low(tube, change, field):
    prediction = predict(tube.replace(**change))
    assert (prediction.in_domain, prediction.coverage, prediction.rrd) == (False, None, None)
    assert any(x.startswith(f"{field}:") and "cylcap solve" in x for x in prediction.warnings)
    assert 0 < prediction.lower < prediction.capacity < predict(tube).capacity


def test_a_value_that_the_space_held_fixed_is_outside_it():
    prediction = predict(
        TUBE.replace(nu=0.31), model=Path(__file__).parent / "fixtures/model_v1.h5"
    )
    assert not prediction.in_domain and "0.3, the only value" in prediction.warnings[0]


def test_the_corners_of_the_stated_domains_are_inside():
    for load, thinnest, longest in (("bending", 1000, 10), ("axial", 1500, 1)):
        radius = np.array([10, 10, thinnest, thinnest])
        omega = np.array([5, 10 * longest, 5, thinnest * longest])
        walls = {"radius": 10 * radius, "thickness": 10, "length": 10 * omega * radius**0.5}
        for fy, depth, nu, slope in ((160, 0.01, 0.27, 0.0005), (1000, 30, 0.35, 0.02)):
            tube = Cylinder(**walls, load=load, fy=fy, imperfection=depth, nu=nu, hardening=slope)
            assert predict(tube).in_domain.all()


def test_a_long_bent_tube_takes_the_asymptote_and_says_so():
    longest, longer = (predict(TUBE.replace(length=x * UNIT_LENGTH)) for x in (10, 300))
    assert longer.capacity == pytest.approx(longest.capacity) and not longer.in_domain
    assert longer.rrd["alpha_G"] == pytest.approx(longest.rrd["alpha_G"])
    assert [x for x in longer.warnings if x.startswith("length:") and "asymptote" not in x] == []
    assert any("asymptote" in x for x in longer.warnings)


@pytest.mark.parametrize("relative_length", [1.01, 3, 10, 100])
def test_a_long_compressed_tube_is_a_column_under_the_euler_load(relative_length):
    tube = TUBE.replace(load="axial", length=relative_length * UNIT_LENGTH)
    euler = np.pi**3 * tube.E * tube.radius**3 * tube.thickness / tube.length**2 / 1e3
    prediction = predict(tube)
    assert prediction.capacity < prediction.upper < euler and not prediction.in_domain
    assert any("column" in x for x in prediction.warnings)


def test_a_perfect_cylinder_takes_the_least_trained_weld():
    perfect, least = (predict(TUBE.replace(imperfection=x * 5.13)) for x in (0, 0.001))
    assert perfect.capacity == pytest.approx(least.capacity) and perfect.in_domain
    assert "taken as 0.001 t" in perfect.warnings[0] and least.warnings == []


def powers(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


@given(
    powers(0.5, 6),
    powers(-2, 6),
    powers(-5, 0.3),
    powers(0, 4),
    st.sampled_from(["bending", "axial"]),
)
def test_extrapolation_is_finite_ordered_and_explained(r_over_t, omega, depth, fy, load):
    length = omega * r_over_t**0.5
    tube = Cylinder(
        radius=r_over_t, thickness=1, length=length, fy=fy, imperfection=depth, load=load
    )
    for each in (tube, tube.replace(stiffeners=2, spacing=r_over_t, stiffener="hss:2x1x0.1")):
        prediction = predict(each)
        assert 0 < prediction.lower <= prediction.capacity <= prediction.upper < np.inf
        assert prediction.in_domain or any("no coverage" in x for x in prediction.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("tube", [TUBE, STIFFENED, TUBE.replace(ends="pinned", imperfection=0)])
def test_jax_gradients_match_central_differences(tube):
    def lower(thickness):
        return predict(tube.replace(thickness=thickness)).lower

    value, slope = jax.value_and_grad(lower)(5.2)
    assert value == pytest.approx(lower(5.2), rel=1e-4)
    assert slope == pytest.approx((lower(5.2001) - lower(5.1999)) / 2e-4, rel=1e-3)


@pytest.mark.slow
def test_a_traced_count_picks_each_case_its_own_model():
    def capacity(count):
        return predict(STIFFENED.replace(stiffeners=count)).capacity

    counts = np.array([0.0, 4.0])
    values = jax.jit(jax.vmap(capacity))(counts)
    assert np.asarray(values) == pytest.approx(capacity(counts), rel=1e-4)
    assert np.isfinite(jax.grad(capacity)(0.0))
