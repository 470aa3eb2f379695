"""Towers from tables and from windIO."""

import numpy as np
import pytest
import yaml

from cylcap import InputError, tower

KEYS = ("bottom", "top", "outer_diameter_bottom", "outer_diameter_top", "thickness")
TWO_STRAKES = [[0, 12000, 4000, 3800, 24], [12000, 30000, 3800, 3000, 18]]
PLACED = "Can,z bottom [m],z top [m],OD bottom [m],OD top [m],t [mm]\n"


def geometry(result):
    return np.array([[row[key] for key in KEYS] for row in result.strakes])


@pytest.fixture
def read(tmp_path):
    def from_text(text, name="tower.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tower(tmp_path / name, **{"fy": 355, "moment": 1000} | options)

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        PLACED + "a,0,12,4,3.8,24\nb,12,30,3.8,3,18",
        PLACED + "b,12,30,3.8,3,18\na,0,12,4,3.8,24",
        "Length [m],Bottom OD [mm],Top OD [mm],Wall [mm]\n12,4000,3800,24\n18,3800,3000,18",
        "height_m,od_top_mm,od_bottom_mm,t_mm\n18,3000,3800,18\n12,3800,4000,24",
        "Top [m],L [m],OD (bottom) [m],OD (top) [m],t [mm]\n12,12,4,3.8,24\n30,18,3.8,3,18",
        "L [m];Radius bottom [m];Radius top [m];t [mm]\n12;1,988;1,888;24\n18;1,891;1,491;18,0",
        "Outer diameter [m],,t [mm],Length [m]\nBottom,Top,,\n4,3.8,24,12\n3.8,3,18,18",
        "Height [m],OD [m],t [mm]\n0,4,24\n12,3.8,24\n12.001,3.8,18\n30,3,18",
        "z [m],OD [m],t [mm]\n30,3,18\n12,3.8,18\n12,3.8,24\n0,4,24",
        "z [m],OD [m],t [mm]\n0,4,24\n12,3.8,18\n30,3,",
    ],
)
def test_every_layout_gives_the_same_strakes(read, text):
    result = read(text)
    assert geometry(result) == pytest.approx(np.array(TWO_STRAKES))
    assert not [warning for warning in result.warnings if not warning.startswith("load_factor")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLACED + "a,0,12,4,3.8,24\nb,13,30,3.8,3,18", "strakes a and b leave a gap"),
        (PLACED + "a,0,12,4,3.8,24\nb,11,30,3.8,3,18", "strakes a and b overlap"),
        (PLACED + "a,12,0,4,3.8,24", "strake a has its top at or below"),
        (PLACED + "a,0,12,4,3.8,24\nb,12,30,3.8,3,", "line 3, column 't"),
        (PLACED + "a,0,12,4,3.8,24\nTotal,12,30,3.8,3,18", "line 3"),
        ("z [m],OD [m],t [mm]\n0,4,20\n20,4,20\n10,4,20\n30,4,20", "line 4 .* out of order"),
        ("z,OD,t\n0,4000,20\n30,4000,20", "30 mm high.*unit"),
        ("z [m],OD,t\n0,4,20\n30,4,20", "unit"),
        ("z [m],OD [m],t\n0,4,0.02\n30,4,0.02", "unit"),
        ("L [m],OD top [m],t [mm]\n20,3,20", "outer_diameter_bottom"),
        ("Height [m],OD [m],t [mm]\n10,4,20\n30,4,20", "elevations or the strakes' lengths"),
        ("L [m],OD [m],t [mm]\n10,4,16\n10,4,20", "--order"),
        ("L [m],OD [m],t [mm],Wall [mm]\n10,4,16,18", "both"),
        ("L [m],OD [m],t [mm],Quality\n10,4,16,D", "quality: line 2.*must be one of"),
        ("z [m],OD [m],t [mm],fy [MPa]\n0,4,20,355\n9,4,20,235", "fy: changes along"),
        ("L [m],OD [m],t [mm]\n" + "1,4,20\n" * 501, "limit is 500"),
    ],
)
def test_a_doubtful_table_is_refused_by_name(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_options_settle_what_a_table_leaves_open(read):
    result = read(
        "L [m],D [m],t [mm]\n18,4,18\n12,4,24", order="top-down", columns={"mean_diameter": "D [m]"}
    )
    expected = [[0, 12000, 4024, 4024, 24], [12000, 30000, 4018, 4018, 18]]
    assert geometry(result) == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("L [m],OD [m],t\n20,4,20", "name no unit are read so: 't' in mm"),
        ("L [m],D top [m],D bottom [m],t [mm]\n20,3,4,20", "taken as the outside one"),
        ("z [m],OD [m],t [mm]\n0,4,24\n20,4,20", "thinner is taken"),
        ("L [m],OD [m],t [mm]\n20,4,20\n20,3.5,20", "walls do not meet"),
        (PLACED + "a,0,12,6,6,40\nb,12,17,6,4,40", "kinks"),
        ("L [m],OD [m],t [mm],fy [MPa]\n20,4,20,460", "355 is not used"),
    ],
)
def test_an_assumption_is_never_silent(read, text, warning):
    assert warning in " ".join(read(text).warnings)


def test_steel_may_vary_by_strake(read):
    text = "L [m],OD [m],t [mm],fy [MPa],Class\n9,4,45,S355,A\n9,4,20,420,\n9,4,20,,C"
    strakes = read(text, fy=235).strakes
    assert [(row["fy"], row["quality"]) for row in strakes] == [(335, "A"), (420, "B"), (235, "C")]


def curve(values, grid):
    return {"grid": grid, "values": values}


def turbine(version, component="tower", bottom=0):
    """Version 1 draws the step with two stations, and version 2 as a zigzag with the same means."""
    if version == 1:
        z, diameter, wall = [0, 12, 12.001, 30], [4, 3.8, 3.8, 3], [0.024, 0.024, 0.018, 0.018]
    else:
        z, diameter, wall = [0, 12, 30], [4, 3.8, 3], [0.024, 0.024, 0.012]
    grid = [(each / 30) ** 0.5 for each in z]
    axis = {"reference_axis": {"z": curve([each + bottom for each in z], grid)}}
    shape = {"outer_diameter": curve(diameter, grid)}
    layers = [{"material": "steel", "thickness": curve(wall, grid)}]
    structure = {"layers": layers, "outfitting_factor": 1.1}
    part = (
        {"outer_shape_bem": shape | axis, "internal_structure_2d_fem": structure}
        if version == 1
        else {"outer_shape": shape, "structure": structure} | axis
    )
    steel = {"name": "steel", "E": "2e11", "nu": 0.3, "rho": 7800, "Xy": "345e6", "Xt": 5e8}
    return {"components": {component: part}, "materials": [steel]}


@pytest.mark.parametrize("version", [1, 2])
def test_both_versions_of_windio_give_the_same_strakes(read, version):
    text = yaml.safe_dump(turbine(version)) + "airfoils: !include airfoils.yaml\n"
    result = read(text, "turbine.yaml", fy=None)
    assert geometry(result) == pytest.approx(np.array(TWO_STRAKES))
    assert (result.strakes[0]["fy"], result.strakes[0]["E"]) == pytest.approx((345, 200_000))
    plate = 7800e-9 * np.pi * (3876 * 24 * 12000 + 3382 * 18 * 18000)
    assert result.mass == pytest.approx(plate, rel=1e-3)
    assert result.assessment.forces.axial_force[0, 0] == pytest.approx(1.1 * 9.81e-3 * result.mass)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("components: [", "not plain YAML"),
        ("components: !!python/tuple [1]", "not plain YAML"),
        ("", "has no components"),
        ("components: {blade: {}}", "no tower or monopile"),
        ("components: {tower: !include tower.yaml}", "not followed"),
        ("components: {tower: {outer_shape: {}}}", "has no structure"),
        (yaml.safe_dump(turbine(2)).replace("0.012", "thin"), "thickness: must be a number"),
        (yaml.safe_dump(turbine(2)).replace("- 12\n", "- 40\n"), "out of order"),
    ],
)
def test_a_faulty_windio_file_is_refused_by_name(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, "turbine.yaml")


def test_a_monopile_below_its_mudline_needs_the_users_forces():
    pile = turbine(2, "monopile", bottom=-25)
    with pytest.raises(InputError, match="mudline"):
        tower(pile, shear=100)
    with pytest.raises(InputError, match="unit"):
        tower(pile, shear=100, mudline=-10)
    above = tower(pile | {"environment": {"water_depth": 10}}, shear=100)
    assert [(row["bottom"], row["length"]) for row in above.strakes] == [(-10_000, 30_000)]
    assert "below the mudline is NOT checked" in " ".join(above.warnings)
    forces = {"z [m]": [-25, -18, 5], "moment [MNm]": [0, 50, 0]}
    whole = tower(pile, loads=forces, mudline="-10m")
    assert (whole.strakes[0]["elevation"], whole.strakes[0]["moment"]) == (-18_000, 50_000)
