"""What holds of every code, over walls and loads that no check value covers."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from random_walls import random_cases

from cylcap.codes.catalogue import CODES
from cylcap.codes.loads import Loads
from cylcap.codes.result import CodeCheck
from cylcap.codes.wall import Wall

every_code = pytest.mark.parametrize("code", CODES.values(), ids=CODES)
CAN = Wall(1500.0, 20.0, 9000.0, 9000.0, 355.0, 210e3)


def scaled(loads, factor):
    return Loads(*(factor * load for load in loads))


@every_code
@pytest.mark.parametrize("cones", [False, True])
def test_utilisation_is_proportional_to_the_load(code, cones):
    wall, loads = random_cases(3000, cones=cones, rings="inside")
    if code.takes_wind:
        # Internal pressure is also tried held, and then the utilisation is not proportional.
        loads = loads._replace(external_pressure=abs(loads.external_pressure))
    once = code.assess(wall, loads)
    assert np.isfinite(once.utilisation).all()
    for factor in (1e-3, 7.3):
        again = code.assess(wall, scaled(loads, factor))
        for name, value in once.checks.items():
            assert again.checks[name] == approx(factor * value, rel=1e-7), name


def physical_relief(code, wall, loads, name):
    """The cases in which more of this load may ease the wall. The manual lists them."""
    found = code.assess(wall, loads)
    governing = np.array(list(found.checks))[found.governing]
    biaxial = (code.name == "dnv_c202") & loads.pressed
    biaxial = biaxial & ((loads.axial_force != 0) | (loads.moment != 0))
    if name == "axial_force":
        bent = (loads.moment != 0) | (loads.wind_pressure > 0) | (loads.pressed & wall.conical)
        offsets = (loads.axial_force < 0) | np.isin(governing, ["yield", "tension_side"])
        return biaxial | (bent & offsets)
    if name == "internal_pressure" and code.name == "en1993_1_6":
        return np.isin(governing, ["meridional", "interaction"]) & (found.details["C_x"] == 1)
    return biaxial & name.endswith("al_pressure")


@every_code
@pytest.mark.parametrize(
    "options",
    [{}, {"cones": True}, {"edges": "BC2-BC2"}, {"edges": "BC1-BC3"}, {"rings": "outside"}],
    ids=str,
)
def test_a_larger_load_never_lowers_a_utilisation(code, options):
    wall, loads = random_cases(1000, seed=11, pressures=True, **options)
    if not code.takes_wind:
        loads = loads._replace(wind_pressure=0.0)
    before = code.assess(wall, loads).utilisation
    for name, load in loads._asdict().items():
        for share in (0.0, 0.9):
            smaller = loads._replace(**{name: share * load})
            falls = code.assess(wall, smaller).utilisation > before * (1 + 1e-7)
            for state in (loads, smaller) if falls.any() else ():
                falls &= ~physical_relief(code, wall, state, name)
            assert not falls.any(), (name, share, np.flatnonzero(falls))


@pytest.mark.parametrize("name", ["en1993_1_6", "en1993_1_6_draft"])
def test_the_interaction_sum_is_one_at_the_load_that_the_utilisation_gives(name):
    wall, loads = random_cases(3000)
    loads = loads._replace(external_pressure=abs(loads.external_pressure))
    utilisation = CODES[name].assess(wall, loads).details["u_together"]
    loaded = utilisation > 0
    at_failure = CODES[name].assess(wall, scaled(loads, 1 / np.where(loaded, utilisation, 1)))
    assert at_failure.details["interaction_sum"][loaded] == approx(1, abs=1e-9)


@every_code
def test_the_sign_of_moment_shear_and_torque_does_not_matter(code):
    loads = Loads(9000.0, 2000.0, 800.0, 3000.0)
    turned = Loads(-9000.0, 2000.0, 800.0, -3000.0)
    assert code.assess(CAN, turned).utilisation == code.assess(CAN, loads).utilisation


@every_code
def test_tension_that_yields_the_wall_fails(code):
    squash = 2 * np.pi * 1500 * 20 * 355 / 1e3
    assert code.assess(CAN, Loads(axial_force=-squash), 1.0).utilisation == approx(1)


@every_code
def test_no_force_above_the_euler_load_passes(code):
    wall, _ = random_cases(2000)
    euler = wall.euler_stress * 2 * np.pi * wall.radius * wall.thickness / 1e3
    assert code.assess(wall, Loads(axial_force=euler), 1.0).utilisation.min() > 1
    long = replace(CAN, buckling_length=np.array([0, 1e6]))
    braced, free = code.assess(long, Loads(axial_force=5000)).utilisation
    assert braced < 1 < free


def test_the_eurocode_column_by_hand():
    """At a slenderness of 1, curve c gives 0.5399."""
    stress = CODES["en1993_1_6"].assess(CAN, Loads()).details["chi_x"] * 355
    slender = Wall(1500.0, 20.0, 9000.0, np.pi * 1500 * (105e3 / stress) ** 0.5, 355.0, 210e3)
    force = 0.5399 * stress / 1.1 * 2 * np.pi * 1500 * 20 / 1e3
    assert CodeCheck(CODES["en1993_1_6"], slender, Loads(0, force)).governing == "column"
    assert CODES["en1993_1_6"].assess(slender, Loads(0, force)).utilisation == approx(1, rel=1e-4)
    # With half that force, kyy is 1.3.
    moment = 0.5 / 1.3 * stress / 1.1 * np.pi * 1500**2 * 20 / 1e6
    found = CODES["en1993_1_6"].assess(slender, Loads(moment, force / 2))
    assert found.utilisation == approx(1, rel=1e-4)


@pytest.mark.parametrize(
    ("shares", "governing"),
    [
        ((0.1, 0.95, 0, 0), "interaction"),  # H1-1b
        ((0.6, 0.45, 0, 0), "interaction"),  # H1-1a
        ((0.25, 0.5, 0.2, 0.3), "torsion_interaction"),  # H3-6
        ((0, 1, 0.7, 0.19), "bending"),  # A torque under a fifth is neglected.
    ],
)
def test_aisc_interaction_by_hand(shares, governing):
    strengths = CODES["aisc_360"].assess(CAN, Loads()).details
    names = ("Pn", "Mn", "Vn", "Tn")
    force, moment, *rest = (0.9 * strengths[n] * s for n, s in zip(names, shares, strict=True))
    found = CodeCheck(CODES["aisc_360"], CAN, Loads(moment, force, *rest))
    assert (found.utilisation, found.governing) == (approx(1), governing)


@every_code
def test_a_long_array_gives_what_its_parts_give(code):
    wall, loads = random_cases(20_000)
    whole, direct = CodeCheck(code, wall, loads), code.assess(wall, loads)
    assert np.array_equal(whole.applicable, direct.applicable)
    assert whole.applicable.sum() > 1000
    expected = np.where(direct.applicable, direct.utilisation, np.nan)
    assert whole.utilisation == approx(expected, rel=1e-7, nan_ok=True)
    assert not whole.passes[~whole.applicable].any()
    assert all(whole.reason[~whole.applicable]) and not any(whole.reason[whole.applicable])


@pytest.mark.slow
@every_code
def test_gradients_equal_central_differences_and_are_finite_without_load(code):
    import jax

    def utilisation(x):
        return code.assess(Wall(*x[:5], 210e3), Loads(*x[5:])).utilisation

    sizes = np.array([1500, 20, 9000, 9000, 355.0])
    slender = sizes * [1, 1, 1, 12, 1]
    loads = np.array([9000, 6000, 800, 3000, 0.1])
    with jax.enable_x64(True):
        gradient = jax.jit(jax.grad(utilisation))
        for x in (np.r_[sizes, loads], np.r_[slender, loads]):
            steps = np.diag(1e-5 * x)
            central = [(utilisation(x + h) - utilisation(x - h)) / 2e-5 for h in steps]
            assert np.asarray(gradient(x)) * x == approx(central, rel=1e-3, abs=1e-6)
        for acting in (np.zeros(5), *np.eye(5), *-np.eye(5)):
            for wall in (sizes, slender):
                assert np.isfinite(gradient(np.r_[wall, acting * loads])).all()
