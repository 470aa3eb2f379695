"""A tower's frequency, fatigue and least wall, against closed forms and worked calculations."""

import numpy as np
import pytest
from scipy.optimize import brentq

import cylcap
from cylcap import InputError, tower

OD, WALL, HEIGHT, E = 4.0, 0.030, 80.0, 210e9
TUBE = {"L [m]": [HEIGHT / 2] * 2, "OD [m]": [OD] * 2, "t [m]": [WALL] * 2}
STEEL = {"fy": 355, "E": E / 1e6, "axial_force": 3000}
RANGES = {"z [m]": [0, 80], "Moment range [kNm]": [15_000, 3000]}
FATIGUE = {"fatigue": RANGES, "detail": 80, "cycles": 1e7, "slope": 4}


@pytest.mark.parametrize("share", [0, 0.3, 1, 10])
def test_the_frequency_is_that_of_a_cantilever_with_a_tip_mass(share):
    def determinant(x):
        cos, sin, cosh, sinh = np.cos(x), np.sin(x), np.cosh(x), np.sinh(x)
        return 1 + cos * cosh + share * x * (cos * sinh - sin * cosh)

    line_mass = 7850 * np.pi * (OD - WALL) * WALL
    stiffness = E * np.pi * (OD**4 - (OD - 2 * WALL) ** 4) / 64
    exact = brentq(determinant, 0.1, 2) ** 2 * np.sqrt(stiffness / line_mass) / HEIGHT**2
    found = tower(TUBE, top_mass=share * line_mass * HEIGHT, **STEEL)
    assert found.frequency == pytest.approx(exact / (2 * np.pi), rel=2e-4)


def test_the_nrel_5_mw_tower_has_its_published_frequency():
    """NREL gives about 0.32 Hz for the whole turbine, whose rotor's inertia lowers it."""
    ends, walls = np.linspace(6, 3.87, 21), np.linspace(35.1, 24.7, 41)[1::2]
    cans = {"L [m]": [4.38] * 20, "OD bottom [m]": ends[:-1], "OD top [m]": ends[1:], "t": walls}
    found = tower(cans | {"Outfitting": [8500 / 7850] * 20}, top_mass="350t", **STEEL)
    assert 0.32 < found.frequency < 1.06 * 0.32


def test_the_frequencys_slopes_are_those_of_differences():
    found = tower(TUBE, top_mass="50t", **STEEL)
    slopes = found.compliance.asked.vibration(found.assessment).slopes
    for strake, step in enumerate(1e-5 * np.eye(2)):
        moved = tower(TUBE | {"t [m]": WALL + step}, order="base-up", top_mass="50t", **STEEL)
        change = np.log(moved.frequency / found.frequency) / 0.01
        assert slopes[strake] == pytest.approx(change, rel=0.005)


def test_fatigue_is_that_of_a_hand_calculation():
    """W = π (4000⁴ - 3940⁴) / (32 · 4000) = 3.6859e8 mm³, so 15,000 kN·m is 40.70 MPa and 9000 is
    24.42. The strength is 80 (2e6 / 1e7)^¼ = 53.50 MPa, and (25 / 30)^0.2 = 0.9642."""
    found = tower(TUBE, **FATIGUE, **STEEL)
    own = [row["fatigue_utilisation"] for row in found.strakes]
    assert own == pytest.approx([40.70 / 53.50, 24.42 / 53.50], rel=2e-4)
    assert (found.governing, found.utilisation) == ("fatigue", own[0]) and found.passes
    assert any("size_effect" in text for text in found.warnings)
    thick = tower(TUBE, **FATIGUE, size_effect=0.2, **STEEL)
    assert thick.fatigue_utilisation == pytest.approx(own[0] / 0.9642, rel=1e-4)
    corroded = tower(TUBE | {"t [m]": [0.032] * 2}, corrosion=2, **FATIGUE, **STEEL)
    assert corroded.fatigue_utilisation == pytest.approx(own[0])


@pytest.mark.parametrize(
    ("options", "governing"),
    [
        (FATIGUE | {"detail": 56}, "fatigue"),
        ({"frequency": "0.8,1.2Hz"}, "frequency"),
        ({"frequency": (None, 0.3), "top_mass": "100t"}, "frequency"),
        ({"min_thickness": 31}, "min_thickness"),
    ],
)
def test_a_limit_that_is_not_met_fails_the_tower(options, governing):
    found = tower(TUBE, **options, **STEEL)
    assert not found.passes and found.governing == governing
    assert found.buckling_utilisation < 1 < found.utilisation
    assert any(text.startswith(governing) for text in found.warnings)


def test_limits_that_are_met_leave_the_verdict_alone():
    found = tower(TUBE, frequency="0.5,", min_thickness=30, **STEEL)
    assert found.passes and found.utilisation == tower(TUBE, **STEEL).utilisation
    assert found.notes[-1].startswith("Fatigue, doors and flanges are not checked")


def test_a_minimum_wall_is_a_limit_only_beside_another_wall():
    both = tower(TUBE | {"Min thickness [mm]": [35, 10]}, **STEEL)
    assert [row["passes"] for row in both.strakes] == [False, True]
    alone = tower({"L [m]": [40], "OD [m]": [4], "Min thickness [mm]": [35]}, **STEEL)
    assert (alone.strakes[0]["thickness"], alone.strakes[0]["min_thickness"]) == (35, 0)


def test_an_unread_column_of_ranges_withholds_the_pass():
    ranges = FATIGUE | {"fatigue": RANGES | {"Side-side [kNm]": [30_000, 9000]}}
    assert "Side-side" in tower(TUBE, **ranges, **STEEL).reason
    assert tower(TUBE, **ranges, fatigue_ignore=["Side-side [kNm]"], **STEEL).passes


@pytest.mark.parametrize(
    ("options", "field"),
    [
        *(({"frequency": bad}, "frequency") for bad in ("0.3", ",", "0.4,0.3", "a,b", [-1, 1])),
        *(({"top_mass": bad}, "top_mass") for bad in (-1, "5kN", [1, 2])),
        ({"min_thickness": -1}, "min_thickness"),
        ({"detail": 80}, "detail"),
        *((FATIGUE | {name: None}, name) for name in ("detail", "cycles", "slope")),
        (FATIGUE | {"slope": 0.25}, "slope"),
        (FATIGUE | {"fatigue": {"z [m]": [0, 50], "DEL [kNm]": [9, 1]}}, "fatigue"),
        (FATIGUE | {"fatigue": {"z [m]": [0, 80], "DEL [kNm]": [9, -1]}}, "fatigue"),
        (FATIGUE | {"fatigue": {"z [m]": [0, 0, 80], "DEL [kNm]": [9, 8, 1]}}, "fatigue"),
        (FATIGUE | {"fatigue": {"DEL [kNm]": [9]}}, "fatigue"),
    ],
)
def test_bad_limits_are_refused_by_name(options, field):
    with pytest.raises(InputError) as raised:
        tower(TUBE, **options, **STEEL)
    assert raised.value.field == field


def test_differentiating_a_tower_says_what_to_call():
    import jax

    def usage(walls):
        return cylcap.tower(TUBE | {"t [m]": walls}, **STEEL).utilisation

    for function in (usage, lambda x: usage([x[0], 0.03])):
        with pytest.raises(InputError, match=r"solver_gradient.*solve_tower"):
            jax.grad(function)(np.full(2, WALL))
