"""Each rule against the numbers that its source prints."""

import numpy as np
import pytest
from pytest import approx

from cylcap.design_rules.catalogue import evaluate_rules
from cylcap.design_rules.wang_fit import wang_kappa, wang_parameters
from surrogate.cylinder.cylinder import Cylinder

# Stephens Tables 3.1 and 4.1. He made no reduction for imperfection in ECCS.
B1 = Cylinder(radius=764.5, thickness=5.13, length=1828.8, fy=376, E=202_000, imperfection=0)
B2 = Cylinder(radius=761.7, thickness=3.43, length=1828.8, fy=306, E=204_000, imperfection=0)
# Table 4.3, in MPa.
STRESS_AT_FAILURE = {B1: 296, B2: 190}


def rule(name, cylinder, **options):
    return evaluate_rules(cylinder, name, **options)[name]


def stephens_ratio(name, specimen, **changes):
    """He takes the dynamic yield stress, 1.09 times the static, for all rules but his own."""
    fy = specimen.fy * (1.0 if name == "stephens" else 1.09)
    found = rule(name, specimen.replace(fy=fy, **changes), extrapolate=True)
    return STRESS_AT_FAILURE[specimen] / found.details["stress"]


@pytest.mark.parametrize(
    ("name", "specimen", "printed"),
    [
        ("aisi", B2, 1.25),
        ("plantema", B2, 1.25),
        ("awwa", B1, 1.79),
        ("awwa", B2, 1.65),
        ("asme", B1, 1.15),
        ("asme", B2, 0.99),
        ("eccs", B1, 1.14),
        ("stephens", B1, 1.13),
        ("stephens", B2, 1.05),
    ],
)
def test_stephens_table_5_2(name, specimen, printed):
    # Half the last printed digit, and the measured stress is itself rounded to 1 MPa.
    tolerance = 0.005 + printed * 0.5 / STRESS_AT_FAILURE[specimen]
    assert stephens_ratio(name, specimen) == approx(printed, abs=tolerance)


def test_stephens_table_5_2_aisi_for_b1_follows_from_the_nominal_modulus():
    assert stephens_ratio("aisi", B1) == approx(296 / (0.166 * 202_000 * 5.13 / 764.5))
    assert stephens_ratio("aisi", B1, E=200_000) == approx(1.33, abs=0.005)


def test_stephens_table_5_2_eccs_for_b2_recomputes_to_one():
    # Printed as 1.03. By hand: α = 0.5615, and 0.5615 × 555.8 MPa is 0.9357 of the yield stress.
    by_hand = 333.54 * (1 - 0.4123 / 0.9357**0.6)
    assert stephens_ratio("eccs", B2) == approx(190 / by_hand, rel=2e-4)
    assert stephens_ratio("eccs", B2) == approx(1.00, abs=0.005)


def test_asme_knockdowns_of_stephens_5_2():
    alphas = [rule("asme", c.replace(fy=1.09 * c.fy), extrapolate=True) for c in (B1, B2)]
    assert [found.details["alpha"] for found in alphas] == approx([0.49, 0.41], abs=0.005)


@pytest.mark.parametrize("name", ["plantema", "aisi", "awwa", "asme", "eccs", "stephens"])
def test_pieces_of_each_curve_meet(name):
    # The printed constants are rounded, so the pieces meet to about 1 %; a wrong one jumps by more.
    tubes = Cylinder(radius=np.geomspace(100, 9000, 4000), thickness=10, length=500, fy=350)
    stress = rule(name, tubes.replace(load="axial"), extrapolate=True).details["stress"]
    assert np.abs(np.diff(np.log(stress))).max() < 0.013
    assert stress.max() <= 350


def test_eccs_halves_alpha_at_twice_its_tolerance():
    tolerance = (764.5 * 5.13) ** 0.5 / 25
    found = rule("eccs", B1.replace(imperfection=tolerance * np.array([0, 1, 1.5, 2, 2.01])))
    alpha = found.details["alpha"]
    assert alpha[:4] / alpha[0] == approx([1, 1, 0.75, 0.5])
    assert found.applicable.tolist() == [True] * 4 + [False]


def test_classical_and_brazier_coefficients_of_stephens_eq_2_1_and_2_2():
    tube = Cylinder(radius=1000, thickness=10, length=26_000, fy=355)
    assert rule("classical", tube).details["stress"] / 2000 == approx(0.605, abs=5e-4)
    assert rule("brazier", tube).details["stress"] / 2000 == approx(0.329, abs=1e-3)  # truncated
    assert rule("classical", tube).capacity == approx(np.pi / 2.73**0.5 * 2e5 * 1000 * 100 / 1e6)


@pytest.mark.parametrize(("specimen", "printed"), [(B1, 4509), (B2, 2436)])
def test_plastic_moments_of_chen_table_2_3(specimen, printed):
    assert rule("plastic", specimen).capacity == approx(printed, abs=0.5)


EN_CHECK = Cylinder(radius=251, thickness=6, length=500, E=210_000, fy=355, load="axial")


def test_eurocode_check_value():
    found = rule("en1993_1_6", EN_CHECK)
    assert found.details["alpha"] == approx(0.487, abs=5e-4)
    assert found.details["chi"] == approx(0.906, abs=5e-4)
    assert found.capacity == approx(0.906 * 355 * 2 * np.pi * 251 * 6 / 1e3, rel=6e-4)


def test_eurocode_length_factor():
    root_rt = 100.0
    tubes = Cylinder(
        radius=1000, thickness=10, fy=355, length=root_rt * np.array([1, 30, 200, 2e3])
    )
    assert rule("en1993_1_6", tubes).details["C_x"] == approx([1.6, 1, 0.9, 0.6])
    # A pinned wall is still held along its meridian, which makes it BC1 and not BC2.
    assert rule("en1993_1_6", tubes.replace(ends="pinned")).details["C_x"][2] == approx(0.9)


def test_eurocode_takes_the_best_class_that_allows_a_depth():
    root_rt = (251 * 6) ** 0.5
    depths = root_rt * np.array([0, 1 / 40, 1 / 39, 1 / 25, 1 / 16, 1 / 15])
    found = rule("en1993_1_6", EN_CHECK.replace(imperfection=depths))
    assert found.details["quality"].tolist() == ["A", "A", "B", "B", "C", None]
    assert found.capacity[0] == approx(rule("en1993_1_6", EN_CHECK.replace(quality="A")).capacity)
    assert "class C" in found.reason[-1]


@pytest.mark.parametrize(("load", "gamma"), [("axial", 0.2209), ("bending", 0.3679)])
def test_nasa_knockdown(load, gamma):
    # r/t = 1024 makes φ = 2, and 1 - exp(-2) = 0.86466.
    found = rule("nasa_sp8007", Cylinder(radius=1024, thickness=1, length=900, fy=355, load=load))
    assert found.details["gamma"] == approx(gamma, abs=5e-5)


def crnjac_shell(r_over_t):
    radius = 0.5 * r_over_t
    return Cylinder(radius=radius, thickness=0.5, length=2.8 * radius, fy=270, E=21e4, load="axial")


def test_crnjac_curve_passes_through_his_elastic_limit():
    # Eq. 13: 0.4 fy at R/δ = 450, to the one digit that he gives.
    assert rule("crnjac", crnjac_shell(450)).details["stress"] / 270 == approx(0.4, abs=0.005)


def test_crnjac_curve_follows_his_measured_knockdown():
    # Eq. 7 and 17 are two fits to tests that scatter by 10 %.
    slender = np.array([500, 750, 1000])
    stress = rule("crnjac", crnjac_shell(slender)).details["stress"]
    assert stress == approx((86.49 / (100 + slender)) ** 0.5 * 0.605 * 21e4 / slender, rel=0.1)


def test_crnjac_allowable_is_eq_19():
    found = rule("crnjac_allowable", crnjac_shell(600))
    assert found.details["stress"] == approx(
        270 * 1.01 / (1 + found.details["slenderness"] ** 2.4) ** 2
    )


def test_crnjac_never_passes_the_yield_stress():
    assert rule("crnjac", crnjac_shell(30), extrapolate=True).details["stress"] == approx(270)


def test_crnjac_cutout():
    found = rule("crnjac", crnjac_shell(600), cutout_radius=300 * np.array([0, 0.028, 0.1, 0.2]))
    net_section = 1 - 2 * np.arcsin(0.1) / (2 * np.pi)
    assert found.capacity[:3] / found.capacity[0] == approx([1, 1, 0.5629 * net_section], rel=1e-4)
    assert "cutout_radius" in found.reason[3]


def test_wang_fit_has_the_limits_that_he_states():
    medium, long = (wang_parameters(100.0, Omega, 0.0) for Omega in (0.1, 7.0))
    assert (medium["alpha_G"], medium["alpha_I"], medium["lambda_0"]) == approx((0.9, 1, 0.3))
    assert 1 - medium["beta"] == approx(np.pi / 4)
    assert long["alpha_G"] == approx(0.5, abs=0.002)
    assert wang_parameters(100.0, 50.0, 1.0) == wang_parameters(100.0, 10.0, 1.0)


def test_wang_fit_is_continuous_in_length():
    # His f_Ω and α_G are rounded, and step by about 0.3 % at Ω = 0.5.
    for name, values in wang_parameters(100.0, np.linspace(0.3, 11, 5000), 0.5).items():
        assert np.abs(np.diff(values)).max() < 0.004, name


def test_wang_kappa_by_hand():
    thick, thin = 1 / 1.315, 0.2 + 0.8 / 1.244
    between = thick + (thin - thick) * 0.5**0.3
    assert wang_kappa(np.array([10, 55, 100, 500]), 1.0) == approx([thick, between, thin, thin])


def test_wang_capacity_by_hand():
    # δ/t = 1 and Ω ≤ 0.5: α_I = 0.37171, 1 - β = 0.34148, λ0 = 0.21429, κ = 0.84309.
    tubes = Cylinder(
        radius=np.array([6000, 1500]), thickness=10, length=3000, fy=355, imperfection=10
    )
    found, plastic, critical = (rule(n, tubes).capacity for n in ("wang", "plastic", "classical"))
    assert found[0] == approx(0.9 * 0.37171 * critical[0], rel=1e-4)
    slenderness = (0.84309 * plastic[1] / critical[1]) ** 0.5
    share = (slenderness - 0.21429) / ((0.9 * 0.37171 / 0.34148) ** 0.5 - 0.21429)
    chi = 1 - 0.65852 * share ** (1 - share + 0.52 * share)
    assert found[1] == approx(chi * 0.84309 * plastic[1], rel=2e-4)
