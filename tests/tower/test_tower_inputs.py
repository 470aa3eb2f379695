"""Towers and loads as they are delivered: each gives its plain twin's result, or a question."""

import numpy as np
import openpyxl
import pytest
import yaml
from test_tower_reading import geometry, turbine

import cylcap
from cylcap import InputError, tower
from cylcap.cli.main import main

PLAIN = {"z [m]": [0, 12, 12, 30], "OD [m]": [4, 3.8, 3.8, 3], "t [mm]": [24, 24, 18, 18]}
LOADS = {"axial_force": 2000, "shear": 500, "moment": 5000, "torque": 700}


@pytest.fixture
def save(tmp_path):
    def write(text, name="tower.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def checked(source=PLAIN, **options):
    return tower(source, **{"fy": 355} | ({} if "loads" in options else LOADS) | options)


@pytest.mark.parametrize(
    ("text", "options", "base"),
    [
        ("Height [m],OD [m],t [mm]\n10,4,24\n22,3.8,24\n22.001,3.8,18\n40,3,18", {}, 10),
        ("HtFract,OD [m],t [mm]\n0,4,24\n0.4,3.8,24\n0.4,3.8,18\n1,3,18", {"height": "30m"}, 0),
        ("From [mLAT],To [mLAT],OD from [m],OD to [m],t\n35,17,3,3.8,18\n17,5,3.8,4,24", {}, 5),
        ("L [m],OD start [m],OD end [m],t\n18,3,3.8,18\n12,3.8,4,24", {"order": "top-down"}, 0),
        ("z top [m],z bot [m],OD top [m],OD bot [m],t\n0,18,3,3.8,18\n18,30,3.8,4,24", {}, -30),
        ("Depth [m],OD [m],t [mm]\n-5,3,18\n13,3.8,18\n13,3.8,24\n25,4,24", {}, -25),
        ("Yield,355,[MPa]\n\nz,Tower diameter,t\n[m],[m],[mm]\n0,4,24\n12,3.8,18\n30,3,", {}, 0),
    ],
)
def test_other_layouts_of_one_tower(save, text, options, base):
    expected = geometry(checked()) + 1e3 * base * np.array([1, 1, 0, 0, 0])
    assert geometry(checked(save(text), **options)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "options", "flag"),
    [
        ("L [m],OD [m],t\n10,3,20\n10,3,16\n10,3,18", {}, "--order top-down"),
        ("z [m],OD [m],t\n0,6,50\n9,6,50\n9,6,70\n30,6,70", {}, '--column "depth=z'),
        ("Depth [m],OD [m],t\n0,6,50\n30,6,50", {"columns": {"elevation": "Depth"}}, "upside down"),
        ("z [m],OD [m],t\n0,4,20\n30,4,20", {"order": "top-down"}, "order: contradicts"),
        ("z [m],OD [m],t\n0,4,20\n30,4,20", {"height": "50m"}, "height: "),
        ("z/H,OD [m],t\n0,4,20\n1,4,20", {}, "--height"),
        ("Location,z [m],OD [m],t\nToe,-40,6,60\nSeabed,-15,6,60\n,9,6,60", {}, "--mudline -15m"),
        ("L [m],OD [m],t,gamma_m\n9,3,20,1.1\n9,3,20,1.3", {}, "one value"),
        ("L [m],OD [m],t,gamma_m\n9,3,20,1.1", {"gamma_m": 1.3}, "give only one"),
        ("L [m],OD [m],t\n9,3,20", {"loads_sheet": "ULS"}, "goes with --loads"),
    ],
)
def test_two_readings_are_a_question_that_names_the_flag(save, text, options, flag):
    with pytest.raises(InputError, match=flag):
        checked(save(text), **options)


def test_the_names_of_the_rows_give_their_order(save):
    found = checked(save("Can,L [m],OD [m],t\nTop,10,3,20\nMid,10,3,16\nBase,10,3,16"))
    assert [row["name"] for row in found.strakes] == ["Base", "Mid", "Top"]


def test_a_thin_band_is_kept_however_short():
    band = {"z": [0, 5000, 5000, 5004, 5004, 30e3], "OD": [3000] * 6, "t": [20, 20, 7, 7, 20, 20]}
    assert [row["thickness"] for row in checked(band).strakes] == [20, 7, 20]


def test_a_blank_stress_takes_its_rows_grade(save):
    text = "L [m],OD [m],t,Grade,fy\n9,3,20,S235,\n9,3,20,S355,330\n9,3,20,,"
    assert [row["fy"] for row in checked(save(text)).strakes] == [225, 330, 355]


def test_corrosion_comes_off_the_strength_and_not_the_weight():
    options = {"fy": "S355", "self_weight": 0}
    corroded = checked(PLAIN | {"Corrosion allowance [mm]": [3] * 4}, **options)
    thin = PLAIN | {"t [mm]": [21, 21, 15, 15]}
    # The grade's stress is that of the plate as it was rolled.
    assert corroded.utilisation == pytest.approx(checked(thin, fy=345, self_weight=0).utilisation)
    assert corroded.utilisation == checked(corrosion=3, **options).utilisation
    assert (corroded.mass, corroded.strakes[1]["thickness"]) == (checked().mass, 18)
    weights = [checked(corrosion=c).assessment.forces.axial_force[0, 0] for c in (0, 3)]
    assert weights[0] == pytest.approx(weights[1])
    sized = checked(corrosion=3, optimize=True, solve=False)
    walls = np.repeat([row["thickness"] for row in sized.strakes], 2)
    assert checked(PLAIN | {"t [mm]": walls}, corrosion=3).utilisation == sized.utilisation


def test_a_column_sets_an_option():
    found = checked(PLAIN | {"γM1": [1.4] * 4, "code": ["dnv_c202"] * 4})
    assert found.utilisation == checked(gamma_m=1.4, code="dnv_c202").utilisation


@pytest.mark.parametrize(
    ("source", "options", "named"),
    [
        (PLAIN | {"Pressure [mbar]": [15] * 4}, {}, "'Pressure [mbar]'"),
        (PLAIN | {"ends": ["pinned"] * 4}, {}, "'ends'"),
        (PLAIN | {"self_weight": [1.35] * 4}, {}, "'self_weight'"),
        (PLAIN, {"loads": {"shear": [9], "Twist": [9]}}, "'Twist'"),
        (PLAIN, {"loads": {"shear": [9], "Safety factor": [1.35]}}, "'Safety factor'"),
        (PLAIN, {"loads": {"shear": [0]}}, "no load"),
        (PLAIN, dict.fromkeys(LOADS), "no load"),
        (PLAIN | {"fy": [460] * 4}, {}, "355 is not used"),
    ],
)
def test_open_inputs_withhold_a_pass(source, options, named):
    found = checked(source, **options).to_dict()
    assert (found["passes"], found["utilisation"]) == (False, None)
    assert named in found["reason"]
    assert not any(row["passes"] for row in found["strakes"])
    blocking = [entry["header"] for entry in found["column_account"] if entry["blocks_pass"]]
    assert blocking == [named.strip("'")] * named.startswith("'")


def test_an_envelope_of_components_at_the_top(save):
    text = ",Fx,Fy,Fz,Mx,My,Mz,DLC,Safety factor\n,kN,kN,MN,MNm,MNm,kNm,-,-\n"
    path = save(text + "max Fx,400,-300,-2,3,4,-700,1.3,1.35\nmin Fx,-9,0,-2,0,1,0,6.1,1.1")
    found = checked(loads=path)
    assert (found.governing_case, found.utilisation) == ("max Fx", checked().utilisation)
    assert "assumed to be in the loads" in " ".join(found.warnings)
    along_x = {"Fx": [-2000], "Fy": [300], "Fz": [-400], "Mx": [700], "My": [3e3], "Mz": [4e3]}
    with pytest.raises(InputError, match="--axis"):
        checked(loads=along_x)
    assert checked(loads=along_x, axis="x", tension_positive=True).utilisation == found.utilisation


def test_the_plain_flags_reach_the_loads_where_they_suit_nothing_else(save, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["shear"]), book.active.append([1])
    for row in (["N", "Thrust", "M", "torque", "Seed load"], [2, 0.5, 5, 0.7, 3]):
        (book["ULS"] if "ULS" in book else book.create_sheet("ULS")).append(row)
    book.save(path := tmp_path / "loads.xlsx")
    flags = {"sheet": "ULS", "columns": {"shear": "Thrust"}, "ignore": ["Seed load"]}
    for options in (
        flags | {"column_units": "m,MN,MNm"},
        {f"loads_{name}": value for name, value in flags.items()} | {"loads_units": "MN,MNm"},
    ):
        assert checked(loads=path, **options).utilisation == pytest.approx(checked().utilisation)


def test_section_forces_as_they_are_delivered():
    whole = checked(loads={"z [m]": [0, 15, 30], "M [MNm]": [30, 15, 0.3]})
    short = {"z [m]": [0.3, 15, 29.7], "M [MNm]": [29.7, 15, 0.3], "Remarks": ["a", "", "c"]}
    short["Wind speed [m/s]"] = [11, 50, 11]
    found = checked(loads=short | {"DLC": ["1.3", "6.1", "1.3"]})
    assert (found.passes, found.utilisation) == (True, pytest.approx(whole.utilisation))
    assert "extended" in " ".join(found.warnings)
    with pytest.raises(InputError, match=r"line 2.*blank"):
        checked(loads={"z [m]": [0, 15, 30], "M [MNm]": [30, None, 0]})
    with pytest.raises(InputError, match="limit is 200"):
        checked(loads={"z": [0, 3e4] * 300, "M": [1] * 600, "case": np.arange(600) // 2})


def test_the_column_check_can_be_turned_off():
    slender = {"L [m]": [60], "OD [m]": [2], "t": [30]}
    loads = {"z [m]": [0, 60], "N [MN]": [5, 5], "M [MNm]": [15, 0]}
    on, off = checked(slender, loads=loads), checked(slender, loads=loads, buckling_length=0)
    assert on.governing == "column" != off.governing
    assert off.utilisation < on.utilisation


def test_flanges_and_steps_do_not_hold_the_meridian():
    uniform = PLAIN | {"t [mm]": [20] * 4}
    assert checked(uniform).edges == "BC1-BC1"
    assert checked(uniform, flanges="9m").edges == checked().edges == "BC2-BC2"
    assert checked(edges="BC1").edges == "BC1-BC1"


@pytest.mark.parametrize(("bottom", "top"), [(6000, 4000), (4000, 6000)])
def test_a_cones_wall_carries_the_shear_of_its_moment(bottom, top):
    cone = {"elevation": [0, 4000], "mean diameter": [bottom, top], "t": [20, 20]}
    found = tower(cone, fy=355, moment=20_000, self_weight=0).assessment
    (cylinder, loads), radius = found.equivalent, (found.sections.outer_diameter - 20) / 2
    stress = loads.shear[0] / (cylinder.radius * 20)
    assert stress == pytest.approx(2e7 * 0.25 / radius**2 / 20 / np.cos(np.arctan(0.25)))


def test_a_hub_that_disagrees_with_its_tower():
    raised = turbine(1) | {"assembly": {"hub_height": 42}}
    raised["components"]["nacelle"] = {"drivetrain": {"distance_tt_hub": 2}}
    with pytest.raises(InputError, match=r"--height 40m.*--height 30m"):
        checked(raised)
    assert checked(raised, height="40m").strakes[0]["top"] == pytest.approx(16_000)
    assert checked(raised | {"assembly": {"hub_height": 32}}).passes


def test_the_slips_of_public_windio_files(save):
    text = yaml.safe_dump(turbine(1))
    more = "a: &x [1]\nb: &x {source: http://example.com/sheet?id=1}\n"
    assert checked(save(text + more, "t.yaml")).utilisation == checked(turbine(1)).utilisation
    swapped = save(text.replace("345e6", "600e6"), "t.yaml")
    assert "may be swapped" in " ".join(checked(swapped, fy=None).warnings)
    assert checked(swapped).strakes[0]["fy"] == 355
    for old, new, named in (("rho: 7800", "rho: 7.8", "rho"), ("- 0.018", "- -0.004", "thickness")):
        with pytest.raises(InputError, match=named):
            checked(save(text.replace(old, new, 1), "t.yaml"))


def test_a_tower_prints_its_strakes_and_little_more(save, capsys):
    path = save("L [m],OD bottom [m],OD top [m],t [mm],Grade\n12,4,3.8,24,S355\n18,3.8,3,18,S355")
    assert main(["tower", str(path), "--shear", "500"]) == 0
    assert len("".join(capsys.readouterr()).splitlines()) <= 2 + 20


@pytest.mark.slow
def test_the_report_does_not_pass_a_tower_with_no_verdict():
    page = cylcap.tower_report(checked(PLAIN | {"p [kPa]": [2] * 4}))
    assert "<strong>Not checked" in page
