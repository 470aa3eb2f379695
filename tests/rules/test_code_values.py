"""The codes against other programs' outputs and published examples.

E = 210,000 MPa and ν = 0.3 unless stated. Each table names its source.
"""

import numpy as np
import pytest
from pytest import approx

from cylcap.codes import aisc_360, dnv_c202, en_resistances
from cylcap.codes.catalogue import CODES
from cylcap.codes.en1993_1_6 import check_2007, check_draft
from cylcap.codes.loads import Loads, Stresses, stress_states
from cylcap.codes.wall import Wall
from surrogate.cylinder.fields import QUALITY_PARAMETERS

INCH, KSI, KIP = 25.4, 6.894757293168, 4.4482216152605


def wall(radius, thickness, length, fy=355.0, E=210e3, buckling_length=None, **more):
    return Wall(radius, thickness, length, buckling_length or length, fy, E, **more)


# WISDEM 4.2.9, class B and BC1-BC1: the wall, its stresses x, θ and τ, the three χ, and the sum.
@pytest.mark.parametrize(
    ("shape", "stresses", "expected"),
    [
        (wall(1000, 10, 4000), (150, 10, 30), (0.757488, 0.132655, 0.652100, 0.619388)),
        (wall(3000, 6, 12000), (40, 1, 8), (0.168962, 0.0118650, 0.105629, 1.03928)),
        (wall(4972, 55, 30000), (150, 12, 10), (0.778341, 0.102315, 0.626905, 0.657426)),
        (wall(1000, 25, 8000), (220, 30, 50), (0.905325, 0.262182, 0.856995, 0.888804)),
        (
            wall(2750, 15, 25858, top_radius=2072.5),
            (150, 1, 25),
            (0.617290, 0.0242650, 0.268612, 0.971820),
        ),
        (
            wall(3600, 12, 6000, top_radius=2000),
            (90, 5, 20),
            (0.458499, 0.0659856, 0.397178, 0.693678),
        ),
    ],
)
def test_en_2007_agrees_with_wisdem(shape, stresses, expected):
    found = check_2007(shape, Stresses(0.0, *stresses)).details
    names = ("chi_x", "chi_theta", "chi_tau", "interaction_sum")
    assert [found[name] for name in names] == approx(expected, rel=1e-5)


# WISDEM shifts and smooths the joins of the short and long branches, so it differs a little there.
@pytest.mark.parametrize(
    ("length", "critical", "wisdem"),
    [
        (600, (1270.5, 564.991, 702.729), (0.757488, 0.728963, 0.900604)),
        (60000, (804.65, 5.94152, 64.2991), (0.657399, 0.0109498, 0.203916)),
        (120000, (762.3, 5.78541, 52.5), (0.643966, 0.0106640, 0.168920)),
    ],
)
def test_en_2007_for_short_and_long_walls(length, critical, wisdem):
    found = check_2007(wall(1000, 10, length), Stresses()).details
    names = ("sigma_x_cr", "sigma_theta_cr", "tau_cr")
    assert [found[name] for name in names] == approx(critical, rel=1e-5)
    assert [found[f"chi_{name}"] for name in ("x", "theta", "tau")] == approx(wisdem, rel=0.015)


def test_en_2007_hand_values():
    """From the tests of Statikprogramm, and the notes of a C# library's shear screen."""

    def critical(length, edges):
        return en_resistances.hoop_2007(wall(1000, 10, length, edges=edges))["sigma_theta_cr"]

    assert critical(1e5, "BC2-BC2") == approx(5.78, abs=0.005)
    assert critical(6000, "BC2-BC2") == approx(32.2)
    assert critical(6000, "BC1-BC1") == approx(48.3)
    long = wall(1000, 10, 1e5, edges="BC2-BC2")
    assert check_2007(long, Stresses(hoop=20.0)).utilisation == approx(5.86, abs=0.005)
    exempt = en_resistances.shear_2007(wall(1000, 10, 6000, fy=np.array([235, 355])))
    assert 2 * exempt["r_over_t_shear_exempt"] == approx([30.4, 23.0], abs=0.05)


def test_mixed_edges_lie_between_the_other_two():
    lengths = np.geomspace(100, 2e5, 200)
    held, mixed, free = (
        check_2007(wall(1000, 10, lengths, edges=edges), Stresses()).details
        for edges in ("BC1-BC1", "BC1-BC2", "BC2-BC2")
    )
    for name in ("sigma_x_cr", "sigma_theta_cr"):
        assert np.all((free[name] <= mixed[name] * 1.011) & (mixed[name] <= held[name] * 1.011))


# C. Morley's FYP-2024 scripts: σx,Rd and τRd with γM1 = 1.1, and edges that cannot rotate.
@pytest.mark.parametrize(
    ("sizes", "quality", "meridional", "shear"),
    [
        ((2750, 15, 2068, 345), "A", 213.582, 132.668),
        ((2750, 15, 2068, 345), "C", 159.475, 125.446),
        ((4980, 39.5, 13000, 345), "B", 227.219, 123.590),
        ((3000, 6, 12000, 355), "B", 63.4154, 20.0856),
        ((1000, 25, 8000, 355), "A", 303.856, 164.970),
        ((1000, 10, 600, 355), "B", 251.965, 178.515),
        ((1000, 10, 150, 355), "C", 235.412, 186.327),
        ((1000, 10, 120000, 355), "B", 251.965, 38.1818),
        ((3000, 3, 3000, 235), "C", 20.5402, 12.2941),
    ],
)
def test_the_draft(sizes, quality, meridional, shear):
    found = check_draft(wall(*sizes, Q=QUALITY_PARAMETERS[quality]), Stresses()).details
    assert (found["sigma_x_Rd"], found["tau_Rd"]) == approx((meridional, shear), rel=1e-5)


# ANYbuckling 0.1.3, with compression turned positive: axial, bending, hoop and shear stress.
@pytest.mark.parametrize(
    ("sizes", "stresses", "psi", "usage"),
    [
        ((2000, 20, 3000), (100, 0, 0, 0), 4, 0.472124),
        ((2000, 20, 3000), (0, 150, 0, 0), 4, 0.669643),
        ((2000, 20, 3000), (0, 0, 0, 60), 4, 0.531135),
        ((2000, 20, 3000), (0, 0, 50, 0), 4, 0.885174),
        ((2000, 20, 3000), (0, 0, 50, 0), 2, 0.940841),
        ((2000, 20, 3000), (100, 0, -100, 0), 4, 0.653810),
        ((4972, 55, 30000), (12, 150, 13.56, 8), 4, 1.488295),
        ((500, 5, 40000), (30, 40, 2, 20), 4, 1.336276),
        ((1000, 50, 1000), (150, 80, 0, 30), 4, 0.769965),
    ],
)
def test_dnv_shell(sizes, stresses, psi, usage):
    found = dnv_c202.check_shell(wall(*sizes), Stresses(*stresses), pressure_psi=psi)
    assert found.checks["shell"] == approx(usage, rel=1e-5)


def test_dnv_column():
    """From ANYbuckling's tests."""
    found = dnv_c202.check_shell(wall(500, 12, 3000, buckling_length=40e3), Stresses(150.0))
    assert found.checks["column"] == approx(1.1917, abs=1e-4)


@pytest.mark.parametrize(
    ("shape", "loads", "usage"),
    [
        (wall(2750, 15, 25858, top_radius=2072.5), Loads(60e3, 4000, 1600, 10e3), 2.958542),
        (wall(3000, 60, 10000, top_radius=4000), Loads(300e3, 15e3, 3000, 5000, 0.1), 0.768282),
        # ANYbuckling gives 2.81, since it applies the pressure at the small end alone.
        (wall(4000, 20, 5000, top_radius=6500), Loads(1000, 2000, 0, 0, 0.2), 4.50794),
    ],
)
def test_dnv_cones(shape, loads, usage):
    """ANYbuckling 0.1.3, which leaves out the shear of the moment. So that is taken off here."""
    found = []
    for radius in shape.edge_radii:
        of_moment = 1e3 * loads.moment * shape.tan_taper / (np.pi * radius**2 * shape.thickness)
        stresses, _ = stress_states(shape, loads, radius)[0]
        stresses = stresses._replace(shear=stresses.shear - 1e3 * of_moment / shape.cos_taper)
        found.append(dnv_c202.check_shell(shape, stresses).checks["shell"])
    assert max(found) == approx(usage, rel=1e-5)
    assert CODES["dnv_c202"].assess(shape, loads).checks["shell"] > usage


def hss(diameter, thickness, length, fy, **more):
    """Nominal strengths of a tube that is given in inches and ksi."""
    sizes = (INCH * size for size in ((diameter - thickness) / 2, thickness, length))
    return aisc_360.nominal_strengths(wall(*sizes, fy * KSI, 29e3 * KSI, **more))


def test_aisc_design_examples():
    """F.9B, G.5 and H.5B. They take section properties from tables, rounded to three figures."""
    pipe = hss(8.625, 0.465, 192, 35)
    assert pipe["Mn"] / (KIP * 0.3048) == approx(90.4, rel=2e-3)
    beam = hss(16, 0.349, 192, 50)
    assert beam["Vn"] / KIP == approx(258, rel=3e-3)
    assert (beam["Fcr_shear_a"] / KSI, beam["Fcr_shear_b"] / KSI) == approx((112, 73.0), rel=5e-3)
    shaft = hss(5, 0.233, 168, 50)
    stresses = shaft["Fcr_torsion_a"] / KSI, shaft["Fcr_torsion_b"] / KSI
    assert stresses == approx((133, 175), rel=5e-3)
    assert shaft["Tn"] / (KIP * 0.0254) == approx(239, rel=5e-3)


def test_aisc_slender_walls_by_hand():
    """No design example has a slender wall. D/t is 100 and 200, and Fy is 50 ksi."""
    noncompact, slender = hss(50, 0.5, 1, 50), hss(50, 0.25, 1, 50)
    assert noncompact["Mn"] * 1e6 / noncompact["S"] / KSI == approx(50 + 0.021 * 290)
    assert slender["Mn"] * 1e6 / slender["S"] / KSI == approx(0.33 * 145)
    assert slender["Ae"] / slender["Ag"] == approx(0.038 * 2.9 + 2 / 3)
    gyration = np.hypot(50, 49) / 4
    for slenderness, stress in ((80, 31.31), (200, 6.275)):
        found = hss(50, 0.5, 1, 50, buckling_length=slenderness * gyration * INCH)
        assert found["Fcr"] / KSI == approx(stress, rel=1e-3)
