"""EN 1990 Annex D, against Wang's Table 4 and against cases with known answers."""

import numpy as np
import pandas
import pytest
from pytest import approx

import cylcap
from cylcap.validation import annex_d

# Wang Table 4: tests, b, Vδ, Vrt, Vr and γM. Each second row is without Sherman's tests.
TABLE_4 = [
    (59, 1.05, 0.18, 0.07, 0.19, 1.78), (53, 1.03, 0.12, 0.07, 0.14, 1.53),
    (82, 1.09, 0.16, 0.05, 0.17, 1.61), (70, 1.09, 0.13, 0.05, 0.14, 1.45),
    (141, 1.09, 0.17, 0.06, 0.18, 1.65), (123, 1.09, 0.13, 0.06, 0.14, 1.45),
    (59, 1.05, 0.18, 0.07, 0.19, 1.76), (53, 1.04, 0.12, 0.07, 0.14, 1.52),
    (82, 1.12, 0.16, 0.05, 0.17, 1.55), (70, 1.12, 0.13, 0.05, 0.14, 1.40),
    (141, 1.11, 0.17, 0.06, 0.18, 1.60), (123, 1.12, 0.13, 0.06, 0.14, 1.40),
    (59, 1.07, 0.18, 0.07, 0.19, 1.74), (53, 1.05, 0.13, 0.07, 0.14, 1.51),
    (82, 1.15, 0.16, 0.05, 0.17, 1.49), (70, 1.16, 0.13, 0.05, 0.14, 1.34),
    (141, 1.15, 0.17, 0.06, 0.18, 1.54), (123, 1.16, 0.13, 0.06, 0.14, 1.36),
]  # fmt: skip


@pytest.mark.parametrize(("count", "b", "v_delta", "v_rt", "v_r", "gamma"), TABLE_4)
def test_wang_table_4(count, b, v_delta, v_rt, v_r, gamma):
    # Each input is rounded to 0.01, which matters to Vr only in the row with 0.13 and 0.07.
    rounding = 0.012 if (v_delta, v_rt) == (0.13, 0.07) else 0.005
    assert annex_d.combined_variation(v_delta, v_rt) == approx(v_r, abs=rounding)
    # The same rounding moves γM by 2.5 %; in that one row Vδ is nearer 0.125.
    assert 1 / annex_d.design_ratio(b, v_delta, v_rt, count) == approx(gamma, rel=0.035)


@pytest.mark.parametrize(
    ("count", "printed"),
    [(4, 11.40), (5, 7.85), (6, 6.36), (8, 5.07), (10, 4.51), (20, 3.64), (30, 3.44), (500, 3.04)],
)
def test_fractile_factors_of_en_1990_table_d2(count, printed):
    # The standard's table departs from its own distribution by up to 0.03.
    assert annex_d.fractile_factor(count) == approx(printed, abs=0.035)


def synthetic_tests(count, bias=1.1, scatter=0.08):
    """Elastic cylinders whose loads scatter about the classical one."""
    rng = np.random.default_rng(1)
    frame = pandas.DataFrame({"thickness": rng.uniform(2, 2.5, count), "radius": 1000.0})
    classical = 2 * np.pi * 200 * frame["thickness"] ** 2 / 2.73**0.5
    return frame.assign(measured=bias * classical * rng.lognormal(0, scatter, count))


FIELDS = {"length": 2000, "fy": 355, "load": "axial"}


def test_known_bias_and_scatter_come_back():
    tests = synthetic_tests(120)
    found = cylcap.reliability(tests, "classical", **FIELDS)["axial"]
    # Three standard errors of 120 tests.
    assert found.b == approx(1.1, abs=0.025)
    assert found.V_delta == approx(0.08, abs=0.016)
    # The load is E t² / √(1 - ν²).
    exact = np.linalg.norm([0.045, 2 * 0.0095, 0.09 / 0.91 * 0.03])
    assert found.V_rt == approx(exact, rel=1e-3)
    assert found.V_rt_monte_carlo == approx(exact, rel=0.05)
    spread = np.log1p(found.V_r**2) ** 0.5
    assert found.gamma_M == approx(np.exp(3.04 * spread + spread**2 / 2) / found.b)
    assert found.gamma_M_nominal == approx(found.gamma_M / (1.03 * 0.976**2))
    assert found.warnings == []


def test_few_tests_are_warned_of_and_three_give_no_factor():
    few = cylcap.reliability(synthetic_tests(6), "classical", **FIELDS)["axial"]
    assert "6 tests are few" in few.warnings[0] and few.gamma_M > 1
    three = cylcap.reliability(synthetic_tests(3), "classical", **FIELDS)["axial"].to_dict()
    assert three["gamma_M"] is None and "under 4" in three["warnings"][0]


def test_loads_are_never_pooled_and_tests_out_of_range_are_left_out():
    found = cylcap.reliability(method="stephens", samples=200)
    assert {load: each.count for load, each in found.items()} == {"bending": 2, "axial": 5}
    assert "does not apply to 6 of 8" in found["bending"].warnings[-1]


def test_gradients_and_sampling_agree_for_stiffened_tests():
    found = cylcap.reliability(method="chen")["bending"]
    # The standard error of 2000 samples is 1.6 %.
    assert found.count == 5 and found.V_rt_monte_carlo == approx(found.V_rt, rel=0.05)


@pytest.mark.parametrize("bad", [{"samples": 3}, {"seed": -1}, {"method": "rules"}])
def test_bad_options_are_named(bad):
    with pytest.raises(cylcap.InputError, match=f"^{next(iter(bad))}"):
        cylcap.reliability(**{"method": "wang"} | bad)
