"""Chen (1993), chapter 6, against his own tables."""

import numpy as np
import pytest
from pytest import approx

import cylcap
from cylcap.design_rules import chen
from cylcap.design_rules.catalogue import evaluate_rules
from cylcap.validation.specimens import load_specimens

SPECIMENS = {s.name: s for table in ("tests", "chen-analyses") for s in load_specimens(table).good}

# name -> (Mp of Tables 3.4 and 5.2, J/t⁴ and Mu of Table 6.2, Mu/Mp of Table 6.3)
PRINTED = {
    "SB1": (3068 / 0.891, 170.9, 3241, None),
    "SB3b": (1524, 340.4, 1360, None),
    "SB4": (1970, 241.3, 1819, None),
    "S11": (2542, 169.6, 2297, 0.90),
    "S12": (2477, 169.6, 2238, 0.90),
    "S13": (2447, 169.6, 2039, 0.83),
    "S14": (2370, 169.6, 1857, 0.78),
    "S21": (10009, 169.6, 7824, 0.78),
    "S22": (9708, 169.6, 7589, 0.78),
    "S23": (9635, 169.6, 6585, 0.68),
    "S24": (9288, 169.6, 5699, 0.61),
    "S31": (22344, 169.6, 15873, 0.71),
    "S32": (21692, 169.6, 15409, 0.71),
    "S33": (21556, 169.6, 12841, 0.60),
    "S34": (20750, 169.6, 10673, 0.51),
    "S25": (9206, 50.56, 6593, None),
}
GALLERY = cylcap.Cylinder(radius=1200, thickness=5, length=6000, fy=300)


def results(name, **changes):
    return evaluate_rules(SPECIMENS[name].cylinder.replace(**changes), extrapolate=True)


@pytest.mark.parametrize("name", PRINTED)
def test_table_6_2_from_his_own_section_properties(name):
    plastic, torsion, printed, _ = PRINTED[name]
    cylinder = SPECIMENS[name].cylinder
    ratio = chen.moment_ratio(
        cylinder.radius / cylinder.thickness, cylinder.spacing / cylinder.thickness, torsion
    )
    # His inputs have four digits, and SB1's Mp comes from a ratio of three.
    assert ratio * plastic == approx(printed, rel=0.007 if name == "SB1" else 0.001)


@pytest.mark.parametrize("name", PRINTED)
def test_tables_6_2_and_6_3_from_the_dimensions(name):
    plastic, torsion, printed, ratio = PRINTED[name]
    # Here he takes the stress that SB1's testers reported, and in his analysis SB2's curve.
    found = results(name, **({"stiffener_plateau": 531} if name == "SB1" else {}))["chen"]
    # He gives neither the stiffeners' area nor their corner radii; the usual radii come within
    # 0.5 % of his J, and 1 % of his Mp.
    assert found.applicable
    assert found.details["torsion_ratio"] == approx(torsion, rel=0.005)
    assert found.details["plastic_moment"] == approx(plastic, rel=0.01)
    assert found.capacity == approx(printed, rel=0.01)
    if ratio:
        assert found.capacity / found.details["plastic_moment"] == approx(ratio, abs=0.0055)


@pytest.mark.parametrize(("name", "printed"), [("SB2", 2659), ("SB3a", 1475)])
def test_plastic_moments_of_the_other_tests(name, printed):
    # SB2's is 1.8 % lower. Even sharp corners leave it 1.1 % short of the printed value.
    assert -0.02 < results(name)["plastic"].capacity / printed - 1 < 0


@pytest.mark.parametrize("side", ["outside", "inside"])
def test_plastic_moment_against_fibres(side):
    cylinder = GALLERY.replace(
        stiffeners=9, spacing=300, stiffener="flat:150x20", stiffener_fy=460, stiffener_side=side
    )
    arm = 1200 + (77.5 if side == "outside" else -77.5)
    ring = 1200 * np.cos((np.arange(4000) + 0.5) * np.pi / 4000)
    heights = np.r_[ring, arm * np.cos(np.arange(-4, 5) * 0.25)]
    forces = np.r_[np.full(4000, 2 * np.pi * 1200 * 5 * 300 / 4000), np.full(9, 3000 * 460)]
    least = min(forces @ abs(heights - axis) for axis in np.linspace(0, 1200, 601))
    assert evaluate_rules(cylinder)["plastic"].capacity == approx(least / 1e6, rel=2e-4)


@pytest.mark.parametrize(
    ("radius", "printed", "ratio"), [(600, 1341, 0.62), (1200, 3865, 0.45), (1800, 6724, 0.35)]
)
def test_unstiffened_side_of_table_6_3(radius, printed, ratio):
    found = evaluate_rules(GALLERY.replace(radius=radius))
    assert found["stephens"].capacity == approx(printed, abs=0.5)
    assert found["stephens"].capacity / found["plastic"].capacity == approx(ratio, abs=0.005)


def test_sb2_buckles_outside_its_stiffeners_at_1907():
    # The same unstated section properties.
    assert results("SB2")["chen_outside"].capacity == approx(1907, rel=0.002)


def test_sb3a_needs_more_residual_stress_than_he_measured_to_give_1198(monkeypatch):
    """With the 0.30 fy of his 3.2.4.2, his equations give 7 % more than he prints."""
    assert results("SB3a")["chen_outside"].capacity == approx(1278, abs=1)
    monkeypatch.setattr(chen, "outer_residual_stress", lambda panel: 0.35)
    assert results("SB3a")["chen_outside"].capacity == approx(1198, rel=0.004)


def test_buckling_outside_is_102_to_202_percent_of_the_other_sixteen():
    margins = {n: results(n)["chen_outside"].capacity / PRINTED[n][2] for n in PRINTED}
    assert (min(margins, key=margins.get), max(margins, key=margins.get)) == ("S32", "S33")
    assert (margins["S32"], margins["S33"]) == approx((1.02, 2.02), rel=0.007)


@pytest.mark.parametrize("name", [*PRINTED, "SB2", "SB3a"])
def test_mode_boundaries_sort_every_specimen(name):
    found, observed = results(name), SPECIMENS[name].measured_mode
    assert found["chen"].details["failure_mode"] == observed
    assert found["chen_outside"].applicable == (observed == "outside_stiffened_arc")
    assert found["chen_inside"].applicable != found["chen_outside"].applicable


def test_both_modes_are_checked_between_the_boundaries():
    found = results("S22", stiffeners=4, spacing=285)
    details = found["chen"].details
    assert details["arc_for_failure_outside"] < details["arc"] < details["arc_for_failure_inside"]
    assert found["chen_inside"].applicable and found["chen_outside"].applicable
    assert found["chen"].capacity == min(found[n].capacity for n in ("chen_inside", "chen_outside"))


@pytest.mark.parametrize("moment", [3000, 6000, 7000, 8000, 9000])
def test_procedure_gives_a_design_that_his_equations_accept(moment):
    design = cylcap.chen_design(GALLERY, moment)
    check = evaluate_rules(design.cylinder)["chen"]
    assert design.sufficient and design.reason is None
    assert check.capacity == design.capacity >= moment
    assert design.arc >= check.details["arc_for_failure_inside"]
    assert 200 <= check.details["torsion_ratio"] <= 400
    if design.cylinder.spacing < 125 * 5:
        # His first guess of Mp is up to 10 % low, and he does not widen a spacing that serves.
        assert design.capacity < 1.1 * moment


def test_procedure_recovers_s22_from_its_moment():
    design = cylcap.chen_design(GALLERY.replace(stiffener_fy=None), 7589, "hss:50.8x25.4x3.18")
    # 1.1 is only a first guess at Mp, and S22 has 1.12.
    assert design.preliminary_spacing == approx(270, rel=0.1)
    assert design.cylinder.stiffeners in (5, 6)


def test_procedure_takes_the_lightest_listed_section_that_is_stiff_enough():
    listed = ["hss:100x100x6", "hss:50x50x3", "hss:25x25x2", "hss:50x40x2.5", "flat:80x20"]
    assert str(cylcap.chen_design(GALLERY, 7000, listed).cylinder.stiffener) == "hss:50x40x2.5"
    with pytest.raises(cylcap.InputError, match="torsion constant"):
        cylcap.chen_design(GALLERY, 7000, listed[:1])


def test_procedure_says_when_it_cannot():
    weak = cylcap.chen_design(GALLERY, "20 MN m")
    assert weak.applicable and not weak.sufficient and "thicker" in weak.reason
    assert 9000 < weak.capacity < 20_000
    for changes, cause in (({"length": 40_000}, "ovalises"), ({"thickness": 60}, "r/t")):
        outside = cylcap.chen_design(GALLERY.replace(**changes), 7000)
        assert not outside.applicable and cause in outside.reason
        assert outside.to_dict()["capacity"] is None
    with pytest.raises(cylcap.InputError, match="moment"):
        cylcap.chen_design(GALLERY, -1)
