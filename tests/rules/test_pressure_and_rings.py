"""Internal pressure, wind, edges, stepped walls and rings in the code checks."""

import numpy as np
import pytest
from pytest import approx

import cylcap
from cylcap import Cylinder, InputError, Section, check
from cylcap.codes.edges import Edge, parse_edges
from cylcap.codes.en_resistances import hoop_2007
from cylcap.codes.pressure import internal, wind
from cylcap.codes.pressure.stepped_wall import equivalent_lengths
from cylcap.codes.wall import Wall

STEEL = {"fy": 355, "E": 210e3}
TANK = Cylinder(radius=6000, thickness=8, length=9000, **STEEL)
HULL = Cylinder(radius=2500, thickness=20, length=15e3, rings=9, ring="tee:250x210x12x16", **STEEL)


def en(cylinder, **loads):
    return check(cylinder, **loads).codes["en1993_1_6"]


def warned(result, text):
    return any(text in warning for warning in result.warnings)


# Rotter 1990, J. Struct. Eng. 116(7), as digitised in AQUINAS: fy = 250 and E = 200,000 MPa.
@pytest.mark.parametrize(
    ("r_over_t", "hoop", "axial"),
    [(250, 124.4, 136.3), (500, 122.9, 111.5), (1000, 126.5, 72.9), (2000, 126.2, 42.1)],
)
def test_the_elephant_s_foot_follows_rotter(r_over_t, hoop, axial):
    classical = 0.605 * 200e3 / r_over_t
    factor = internal.plastic_factor(r_over_t, (250 / classical) ** 0.5, hoop / 250)
    assert factor * classical == approx(axial, rel=0.02)
    radius = 10.0 * r_over_t
    shell = Cylinder(radius=radius, thickness=10, length=radius, fy=250, buckling_length=0)
    force, pressure = axial * 2 * np.pi * radius / 100, hoop / r_over_t
    found = en(shell, axial_force=force, internal_pressure=pressure, gamma_m=1)
    assert 0.99 < found.checks["elephant_foot"] < 1.1


# Teng and Rotter's welded cylinders, as digitised in AQUINAS: σcr/σcl without pressure, and with p̄.
@pytest.mark.parametrize(
    ("alpha", "pressure", "ratio"),
    [(0.429, 0.357, 0.684), (0.3, 1.268, 0.833), (0.255, 3.622, 0.908)],
)
def test_the_pressurised_weld_is_just_under_teng_and_rotter(alpha, pressure, ratio):
    assert 0.9 * ratio < internal.elastic_factor(alpha, pressure) <= ratio


def test_internal_pressure_first_helps_and_then_harms():
    found = check(TANK, axial_force=20e3, internal_pressure=[0, 0.1, 0.37])
    assert found.passes.tolist() == [False, True, False]
    assert found.governing[2] == "elephant_foot"
    assert warned(found, "unconfirmed") and warned(found.case(1), "only with its help")
    assert found.ignored_loads == ["internal_pressure"]
    assert check(TANK, axial_force=20e3, external_pressure=-0.1).utilisation == found.utilisation[1]


def test_the_pressure_is_tried_both_held_and_growing():
    def meridional(force, pressure):
        return en(TANK, axial_force=force, internal_pressure=pressure).checks["meridional"]

    held, growing = meridional(5e3, 0.05), meridional(40e3, 0.05)
    assert held < 1 < growing
    assert meridional(5e3 / held, 0.05) == approx(1)
    assert meridional(40e3 / growing, 0.05 / growing) == approx(1)


@pytest.mark.parametrize("code", ["en1993_1_6", "dnv_c202"])
def test_internal_pressure_yields_the_wall_and_offsets_no_vacuum(code):
    burst = check(TANK, internal_pressure=355 * 8 / 6000, code=code, gamma_m=1)
    assert burst.utilisation == approx(1)
    empty = check(TANK, external_pressure=0.005, code=code).utilisation
    full = check(TANK, external_pressure=0.005, internal_pressure=0.05, code=code)
    assert full.utilisation == approx(empty)


def test_the_wind_s_forces_are_the_integral_of_its_pattern():
    angles = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    pattern = sum(c * np.cos(n * angles) for n, c in enumerate(wind.harmonics(6000, 9000)))
    shear = 0.002 * 6000 * 9000 * 2 * np.pi * np.mean(pattern * np.cos(angles)) / 1e3
    assert pattern[0] == approx(1)
    assert wind.base_forces(0.002, 6000, 9000) == approx((4.5 * shear, shear))
    blown = en(TANK, wind_pressure="2kPa")
    twin = en(TANK, external_pressure=0.002 * blown.details["k_w"], shear=shear, moment=4.5 * shear)
    assert blown.details["k_w"] == approx(0.46 * (1 + 0.1 * (1.5 * 750 / 41.079) ** 0.5), rel=1e-4)
    assert blown.utilisation == approx(twin.utilisation)


# Sadowski 2022, Adv. Eng. Software 173, 103257, Fig. 9: r/t = 1000 and BC1r-BC2r.
@pytest.mark.parametrize(("length", "ratio"), [(0.6, 1.78), (0.8, 1.48), (1.0, 1.31)])
def test_ovalling_explains_the_meridional_buckles_of_a_tall_tank(length, ratio):
    tall = Cylinder(radius=1000, thickness=1, length=length * 1000**1.5, **STEEL)
    pressure = ratio * 0.92 * 210e3 / (length * 1000**3)
    found = en(tall, wind_pressure=pressure, edges="BC1r-BC2r").details
    classical = 0.605 * 210
    assert found["sigma_M"] < 0.3 * classical
    assert classical < found["sigma_M"] + found["sigma_oval"] < 2 * classical


def test_edges_are_read_from_the_base_to_the_top():
    assert parse_edges("bc2f-BC1") == (Edge(True, False, False), Edge(True, True, True))
    assert parse_edges("BC1r/BC3", "pinned") == (Edge(True, True, True), Edge(False, False, False))
    assert parse_edges("BC2", "pinned") == (Edge(True, False, False),) * 2
    utilisations = [
        check(TANK, external_pressure=0.003, edges=edges).utilisation
        for edges in ("BC1r-BC1f", "BC2-BC1", "BC2f", "BC1-BC3")
    ]
    assert utilisations[0] * 1.5 / np.array([1.5, 1.25, 1, 0.6]) == approx(utilisations)


@pytest.mark.parametrize("edges", ["BC3-BC1", "BC1-BC3r", "BC4", "BC1-BC2-BC2", "", "BC1x"])
def test_an_impossible_edge_is_refused(edges):
    with pytest.raises(InputError) as raised:
        check(TANK, moment=1, edges=edges)
    assert raised.value.field == "edges"


def test_a_free_top_is_weaker_in_every_way_and_sways():
    loads = {"axial_force": 500, "torque": 900, "wind_pressure": 1e-3}
    held, free = check(TANK, **loads), check(TANK, **loads, edges="BC1-BC3")
    for name in ("meridional", "hoop", "shear", "ovalling"):
        assert free.codes[free.code].checks[name] > 1.5 * held.codes[held.code].checks[name]
    assert free.wall.buckling_length == 18e3 and warned(free, "unconfirmed")


def test_the_edges_do_not_weaken_a_long_tube_in_bending():
    tube = Cylinder(radius=500, thickness=8, length=9000, buckling_length=0, **STEEL)
    for loads, weaker in (({"moment": 900}, False), ({"axial_force": 900}, True)):
        held, loose = (check(tube, **loads, edges=e).utilisation for e in ("BC1", "BC2"))
        assert loose > 1.05 * held if weaker else loose == approx(held)


def test_the_equivalent_cylinder_of_a_stepped_wall():
    assert equivalent_lengths([2000, 3000], [8, 8]) == approx([5000, 5000])
    walls = np.array([12.0, 10, 8, 6])
    lengths = equivalent_lengths([3000] * 4, walls)
    assert equivalent_lengths([[3000] * 4] * 2, [walls, walls[::-1]]) == approx(
        np.array([lengths, lengths[::-1]])
    )

    def pressures(thickness, **more):
        wall = Wall(8000, thickness, 12e3, 0, 355, 210e3, edges="BC2-BC2", **more)
        return hoop_2007(wall)["sigma_theta_cr"] * thickness / 8000

    stepped = pressures(walls, hoop_length=lengths)
    assert stepped == approx(stepped[0])
    assert 1.5 * pressures(6.0) < stepped[0] < pressures(walls.mean())


@pytest.mark.parametrize(
    ("text", "area", "centroid", "inertia", "torsion"),
    [
        ("flat:100x10", 1000, 50, 833_333, 31_233),
        ("hss:100x50x5", 1400, 50, 1_736_667, 1_305_402),
        ("tee:100x60x8x10", 1320, 67.727, 1_309_182, 32_400),
        ("angle:100x60x10", 1500, 65, 1_512_500, 45_800),
    ],
)
def test_sections_by_hand(text, area, centroid, inertia, torsion):
    section = Section.parse(text)
    found = section.area, section.centroid, section.second_moment, section.torsion_constant
    assert found == approx((area, centroid, inertia, torsion), rel=1e-4)
    assert Section.parse(str(section)) == section
    assert Section.of([text, "tee:90x50x6"]).area[0] == approx(area)


def test_an_angle_s_flange_lies_to_one_side():
    assert Section.parse("angle:100x60x8x10").plates == [(45, 0, 90, 8), (95, 26, 10, 60)]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"ring": None}, "ring"),
        ({"rings": None}, "rings"),
        ({"rings": 2.5}, "rings"),
        ({"rings": 200}, "rings"),
        ({"ring": "tee:100x10x12x12"}, "ring"),
        ({"ring": "zed:100x50x5"}, "ring"),
        ({"ring": "flat:2600x300", "ring_side": "inside"}, "ring"),
        ({"stiffeners": 3, "spacing": 500, "stiffener": "angle:80x6x8"}, "stiffener"),
    ],
)
def test_an_impossible_ring_names_its_field(changes, field):
    with pytest.raises(InputError) as raised:
        HULL.replace(**changes)
    assert raised.value.field == field


def test_rings_have_mass_and_are_beyond_the_surrogate_and_the_solver():
    assert Cylinder(**HULL.to_dict()) == HULL and not HULL.warnings
    radius = 2510 + HULL.ring.centroid
    extra = HULL.mass - HULL.replace(rings=0).mass
    assert extra == approx(9 * 7850e-9 * HULL.ring.area * 2 * np.pi * radius)
    predicted = cylcap.predict(HULL.replace(rings=[0, 9]))
    assert predicted.in_domain.tolist() == [True, False] and warned(predicted, "rings")
    assert "without rings" in cylcap.rules(HULL, predict=False)["en1993_1_6"].reason
    assert warned(HULL.replace(ring="flat:250x12"), "may trip")


def test_dnv_s_rings_by_hand():
    """l = 1500 and √(rt) = 223.6 mm, so β = 4.3, and hardly any of the ring reaches mid-bay."""
    found = check(HULL, external_pressure=0.5, code="dnv_c202").codes["dnv_c202"]
    bay = HULL.replace(rings=0, length=1500)
    assert found.utilisation == approx(
        check(bay, external_pressure=0.5, code="dnv_c202").utilisation
    )
    # The tee with 318.3 mm of wall has I = 1.562e8 mm⁴ about a radius of 2596 mm.
    assert (found.details["I_R"], found.details["r_0"]) == approx((1.562e8, 2596), rel=2e-3)
    pressure = 0.5 / found.checks["ring"]
    in_ring = pressure * 125 * (2500 / 2760) / (1 + 6168 / (348.8 * 20))
    bow = 3 * 210e3 * 164 * 12.5 / (2596**2 * (177.5 - in_ring))
    assert pressure * 2500 * 2596**2 * 1500 / 630e3 * (1.5 + bow) == approx(1.562e8, rel=5e-3)


@pytest.mark.parametrize("code", ["en1993_1_6", "dnv_c202"])
def test_rings_count_only_as_far_as_they_are_stiff(code):
    rings = ["flat:12x2", "flat:130x16", "tee:250x210x12x16"]
    found = check(HULL.replace(ring=rings), external_pressure=0.3, code=code)
    bare = check(HULL.replace(rings=0), external_pressure=0.3, code=code).utilisation
    tiny, light, stiff = found.utilisation
    assert tiny == approx(bare) and bare > light > stiff and stiff < 1 < bare
    assert warned(found, "area is under") == (code == "dnv_c202")


def test_the_rings_buckle_with_the_wall_as_bushnell_found():
    """His PANDA paper of 1983, Table 4: 949 psi, with r = 100 and t = 1 in."""
    sizes = {"radius": 100, "thickness": 1, "length": 200, "rings": 7, "ring": "tee:8.4x3x0.4"}
    shell = Cylinder(**sizes, ring_side="inside", fy=300, E=1e5)
    assert en(shell, external_pressure=1).details["sigma_general"] == approx(949, rel=0.02)


@pytest.mark.parametrize(
    "options",
    [{"code": "aisc_360"}, {"code": "en1993_1_6_draft"}, {"edges": "BC1-BC3"}, {"top_radius": 2e3}],
)
def test_a_rule_that_ignores_rings_says_so(options):
    found = check(HULL, moment=9000, **options)
    assert warned(found, "checked without them")
    assert found.utilisation == check(HULL.replace(rings=0), moment=9000, **options).utilisation


def test_the_report_shows_each_new_check():
    loads = {"axial_force": 3000, "internal_pressure": 0.3, "wind_pressure": 1e-3}
    page = cylcap.report(check(TANK.replace(corrosion=0.5), **loads))
    assert all(text in page for text in ("Elephant", "Base moment", "Corroded wall", "unconfirmed"))
    for code, text in (("en1993_1_6", "Bryant"), ("dnv_c202", "Needed for pressure")):
        assert text in cylcap.report(check(HULL, external_pressure=0.5, code=code))
