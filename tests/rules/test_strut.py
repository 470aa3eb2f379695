"""Dekker's struts, against his Tables 1 and 2."""

import numpy as np
import pytest
from pytest import approx

import cylcap
from cylcap.design_rules.struts import COLUMN_CURVES, column_strength, effective_length_factor

# Table 2: diameter, K L/r, and the loads at 1, 1.2, 1.25 and 1.45 times that.
TABLE_2 = {
    "Cv/1": (89, 99, 143, 103, 96, 84),
    "Sv/2-10": (89, 168, 55, 40, 36, 25),
    "Sv/3-5": (89, 95, 153, 111, 103, 91),
    "Sv/4-10": (89, 152, 68, 48, 44, 34),
    "Cv/2": (76, 105, 109, 79, 74, 57),
    "Sv/5-10": (76, 158, 53, 37, 34, 27),
    "Sv/6-5": (76, 109, 102, 74, 69, 53),
    "Sv/7-5": (76, 120, 86, 63, 59, 44),
}
# Table 1: diameter, share of each flat, L/r, K L/r and the load.
BOLTED = [
    (76, 0.0, 52, 52, 190),
    (76, 0.1, 52, 139, 67),
    (76, 0.1, 110, 293, 16),
    (76, 0.2, 52, 273, 19),
    (76, 0.2, 110, 576, 4.2),
    (89, 0.1, 43, 138, 79),
    (89, 0.1, 92, 297, 19),
    (89, 0.2, 43, 273, 22),
    (89, 0.2, 92, 587, 4.8),
]
FLAGS = ["--outer-diameter", 89, "--thickness", 3, "--length", "3m", "--fy", 300]


def load(diameter, slenderness):
    """His predictions follow from the nominal 300 MPa, not from the 450 of his coupons."""
    relative = np.asarray(slenderness * (300 / 200_000) ** 0.5 / np.pi)
    return column_strength(relative, "ssrc1") * np.pi * (diameter - 3) * 3 * 0.3


def v_block_strut(diameter, slenderness, alpha):
    length = slenderness * np.hypot(diameter, diameter - 6) / 4
    flat = length * alpha / (2 + 2 * alpha)
    return cylcap.strut(
        outer_diameter=diameter, thickness=3, length=length, flattened_length=flat, fy=300
    )


ABOVE_EULER = {
    ("Cv/1", 1.45),
    ("Sv/2-10", 1.2),
    ("Sv/3-5", 1.45),
    ("Sv/4-10", 1.45),
    ("Sv/5-10", 1.45),
}


@pytest.mark.parametrize("name", TABLE_2)
def test_loads_of_table_2(name):
    diameter, slenderness, *loads = TABLE_2[name]
    for factor, printed in zip((1, 1.2, 1.25, 1.45), loads, strict=True):
        found = load(diameter, slenderness * factor)
        euler = np.pi**3 * 200 * (diameter - 3) * 3 / (factor * slenderness) ** 2
        if (name, factor) in ABOVE_EULER:
            # No column curve can give these five.
            assert 0.94 * euler < found <= euler * (1 + 1e-9) < printed - 0.5
        elif (name, factor) == ("Sv/2-10", 1.45):
            # Printed as 25, although his less slender rows have already joined Euler's curve.
            assert found == approx(euler) == approx(27, abs=0.5)
        else:
            # Loads are rounded to 1 kN, and K L/r to 1, which moves them by up to 0.7 % more.
            assert found == approx(printed, abs=0.5 + 0.007 * printed)


@pytest.mark.parametrize(("diameter", "share", "nominal", "effective", "printed"), BOLTED)
def test_bolted_rows_of_table_1(diameter, share, nominal, effective, printed):
    # These rows follow the stiffness ratios that his text quotes. L/r is rounded by up to 1 %.
    factor = effective_length_factor(2 * share, {76: 0.006, 89: 0.004}[diameter])
    assert nominal * factor == approx(effective, rel=0.01)
    # Past K L/r = 230 his loads stand up to 5 % above Euler's, and ours are Euler's.
    assert load(diameter, effective) == approx(printed, rel=0.05 if effective > 230 else 0.01)


@pytest.mark.parametrize(
    ("diameter", "nominal", "alpha", "printed"),
    [(89, 99, 0, 99), (89, 99, 0.1, 168), (76, 105, 0.1, 158), (76, 105, 0.05, 109)],
)
def test_v_block_rows_of_table_1(diameter, nominal, alpha, printed):
    # Sv/3-5, Sv/4-10 and Sv/7-5 are left out: the first has K < 1, which Eq. 3 cannot give, and
    # the others repeat a row above with another answer. The percentages are nominal, hence 1.5 %.
    found = v_block_strut(diameter, nominal, alpha)
    assert found.effective_slenderness == approx(printed, rel=0.015)


def test_factor_is_the_lowest_root_of_eq_3():
    alpha, ratio = np.meshgrid([0.02, 0.1, 0.5], [0.001, 0.01, 0.5])
    k2 = effective_length_factor(alpha / (1 + alpha), ratio) * (1 + alpha)
    turn = np.pi * alpha / (2 * k2 * ratio**0.5)
    assert ratio**0.5 * np.tan(turn) == approx(np.tan(np.pi * (k2 - 1) / (2 * k2)), rel=1e-8)
    assert (turn < np.pi / 2).all() and (k2 > 1).all()
    assert effective_length_factor(0.4, 1.0) == approx(1)


@pytest.mark.parametrize("curve", COLUMN_CURVES)
def test_column_curves_are_continuous_and_under_both_bounds(curve):
    slenderness = np.linspace(0.01, 5, 5000)
    strength = column_strength(slenderness, curve)
    assert np.abs(np.diff(np.log(strength))).max() < 0.01
    assert (strength <= np.minimum(1, slenderness**-2.0)).all()


def test_allowance_lengthens_the_strut():
    found = v_block_strut(76, 105, 0.1)
    assert found.capacity == approx(load(76, 1.45 * found.effective_slenderness))
    assert found.concentric_capacity == approx(53, abs=0.6)
    assert found.plain_capacity == approx(109, abs=0.5)


def test_arrays_mark_each_case_that_is_out_of_range():
    found = cylcap.strut(
        outer_diameter=[89, 400, 89],
        thickness=3,
        length=3000,
        flattened_length=[150, 150, 900],
        fy=300,
    )
    assert found.applicable.tolist() == [True, False, False]
    assert np.isnan(found.capacity).tolist() == [False, True, True]
    assert "D/t" in found.reason[1] and "flattened_length" in found.reason[2]


def test_command(cli):
    expected = cylcap.strut(
        outer_diameter=89, thickness=3, length=3000, flattened_length=150, fy=300
    )
    assert cli("strut", *FLAGS, "--flattened-length", 150, "--json").json == expected.to_dict()
    shown = cli("strut", *FLAGS, "--flattened-length", 150)
    assert f"{expected.capacity:.4g} kN" in shown.out and "single-bolt" in shown.err
    outside = cli("strut", *FLAGS, "--flattened-length", 900)
    assert outside.status == 1 and "not applicable" in outside.out and "kN" not in outside.out


@pytest.mark.parametrize(
    ("flag", "value"),
    [("flattened-length", 1600), ("thickness", 50), ("fy", "nan"), ("E", -1), ("allowance", 0.5)],
)
def test_bad_input_names_its_field(cli, flag, value):
    refused = cli("strut", *FLAGS, "--flattened-length", 150, f"--{flag}", value)
    assert refused.status == 2 and flag.replace("-", "_") in refused.err
