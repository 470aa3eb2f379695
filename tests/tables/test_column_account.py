"""Every column is accounted for, and no row passes while its inputs leave the verdict open."""

import json

import numpy as np
import pandas as pd
import pytest

import cylcap
from cylcap.reporting.page import table_report
from cylcap.tables import read_table

TUBE = {"outer_diameter": 900, "thickness": 14, "length": 6000, "fy": 355}
FLAGS = [word for name, value in TUBE.items() for word in (f"--{name.replace('_', '-')}", value)]
LOADS = {"axial_force": 2000, "shear": 250, "moment": 1000, "torque": 60}


def utilisation(**given):
    return pytest.approx(cylcap.check(cylcap.Cylinder(**TUBE), **given).utilisation)


@pytest.fixture
def checked(save, command):
    def run(content, *words):
        status, out, err = command("check", save(content), *FLAGS, "--json", *words)
        return status, json.loads(out) if out else err

    return run


def test_the_account_says_what_became_of_each_column(checked):
    _, (row,) = checked("Member,M [MNm],Cost,Ice load [kN]\nC1,0.5,900,40")
    assert [tuple(entry.values()) for entry in row["column_account"]] == [
        ("cases", "Member", "label", None, None, False),
        ("cases", "M [MNm]", "field", "moment", "MNm", False),
        ("cases", "Cost", "unused", None, None, False),
        ("cases", "Ice load [kN]", "unused", None, "kN", True),
    ]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((f"X [{unit}]", 9) for unit in ("kN", "kip-ft", "kPa", "mbar", "°C")),
        *((name, 3) for name in ("Safety factor", "γF", "Mill tolerance", "Mz", "Pu", "Class")),
        *(("Wind load [kN/m]", 4), ("Design pressure [mmH2O]", 50), ("Axial [t]", 80)),
        *(
            ("Execution class", "EXC3"),
            ("Extra", "80 kN"),
            ("Constant load [kN]", 9),
            ("Load case 2 [kN]", 9),
            ("t_min", 11),
            ("Span", 9000),
        ),
    ],
)
def test_a_column_that_may_bear_on_strength_withholds_a_pass(checked, header, cell):
    content = f"moment [kNm],{header}\n500,{cell}\n5000,{cell}"
    status, (light, heavy) = checked(content)
    assert (status, light["passes"], light["utilisation"]) == (1, False, None)
    assert header in light["reason"]
    assert not any(code.get("passes") for code in light["codes"].values())
    assert (heavy["utilisation"], heavy["reason"]) == (utilisation(moment=5000), None)
    assert checked(content, "--ignore", header)[1][0]["utilisation"] == utilisation(moment=500)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("Remarks", "check the load"), ("Mass [kg]", 900), ("Paint thickness [mm]", 0.3)),
        *(("N_Rd [kN]", 9000), ("Tensile strength [MPa]", 490), ("Axial stiffness [N]", 8e9)),
        *(("Ice load [kN]", 0), ("Load case", 3), ("Weld length [m]", 30), ("Bolt grade", 8.8)),
        *(("M_Ed [MNm]", 0.5), ("Load factor", 1), ("Model", "rev B"), ("Material", "steel")),
    ],
)
def test_a_harmless_column_changes_nothing(checked, header, cell):
    status, (row,) = checked(f"moment [kNm],{header}\n500,{cell}")
    assert (status, row["utilisation"]) == (0, utilisation(moment=500))


def test_frames_and_reports_withhold_a_pass_too(save):
    frame = pd.DataFrame([TUBE | {"moment": 500, "Vacuum gauge [kPa]": 3}])
    found = cylcap.check(frame)
    assert not found.passes[0]
    assert np.isnan(found.utilisation[0])
    assert found.attrs["column_account"][-1]["blocks_pass"]
    page = table_report(read_table(save(frame.to_csv(index=False))))
    assert "0 of 1 cases pass" in page
    assert "Passes" not in page


def test_frames_and_reports_take_a_rows_options(save):
    frame = pd.DataFrame([TUBE | {"moment": 500, "code": "dnv_c202", "Ice [kN]": 3}])
    found = cylcap.check(frame, ignore=["Ice [kN]"])
    assert found.utilisation[0] == utilisation(moment=500, code="dnv_c202")
    page = table_report(read_table(save(frame.to_csv(index=False)), ignore=["Ice"]))
    assert "1 of 1 cases pass" in page
    assert "report to DNV" in page


def test_no_load_and_a_blank_load_give_no_verdict(checked):
    status, (row,) = checked("name,quality\nA,B")
    assert (status, row["passes"]) == (1, False)
    assert "no load" in row["reason"]
    content = "moment [kNm],shear\n500,10\n,10"
    _, (full, blank) = checked(content)
    assert (full["passes"], blank["passes"]) == (True, False)
    assert "'moment [kNm]' is blank" in blank["reason"]
    assert checked(content, "--moment", 0)[0] == 0


def test_a_column_sets_an_option_for_its_row(checked):
    content = "M [kNm],code,γM1,edges,top radius [m]\n900,dnv_c202,,,\n900,,1.4,bc2,0.4\n900,ec9,,,"
    _, (dnv, cone, bad) = checked(content, "--gamma-m", 1.2)
    assert dnv["utilisation"] == utilisation(moment=900, code="dnv_c202", gamma_m=1.2)
    assert cone["utilisation"] == utilisation(moment=900, gamma_m=1.4, edges="BC2", top_radius=400)
    assert bad["error"].startswith("code")


def test_a_flag_that_would_have_weakened_a_row_is_not_dropped(checked):
    content = "moment [kNm]\n500"
    assert checked(content, "--moment", 400)[0] == 0
    status, (row,) = checked(content, "--moment", 5000)
    assert (status, row["passes"]) == (1, False)
    assert "--moment is not used" in row["reason"]


def test_an_earlier_results_code_is_not_taken_for_an_option(save, command, tmp_path):
    command("check", save("moment [kNm]\n500"), *FLAGS, "--out", tmp_path / "first.csv")
    words = "--code", "dnv_c202", "--json"
    status, out, _ = command("check", tmp_path / "first.csv", *FLAGS, *words)
    assert (status, json.loads(out)[0]["code"]) == (0, "dnv_c202")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Frame,P,V2,V3,T,M2,M3\n4,-2000,150,-200,60,600,800", []),
        ("N [MN];Vy [kN];Vz [kN];MT [kNm];My [kNm];Mz [kNm]\n-2,0;150;200;60;-600;800", []),
        ("N_Ed,Vy_Ed,Vz_Ed,Mx_Ed,My_Ed,Mz_Ed\n2000,150,200,60,600,800", []),
        ("N,Vx,Vy,Mx,My,Mz\n2000,150,200,600,800,60", []),
        ("Fx,Fy,Fz,Mx,My,Mz\n2000,150,200,60,600,800", ["--axis", "x"]),
        ("Fx,Fy,Fz,Mx,My,Mz\n150,200,-2000,600,800,60", ["--axis", "z", "--tension-positive"]),
        ("N,V,M,My,Mz,torque\n-2000,250,1000,600,800,60", ["--tension-positive"]),
    ],
)
def test_components_give_their_resultants(checked, content, words):
    status, (row,) = checked(content, *words)
    assert {name: row["loads"][name] for name in LOADS} == pytest.approx(LOADS)
    assert (status, row["utilisation"]) == (0, utilisation(**LOADS))


@pytest.mark.parametrize(
    ("content", "words", "flag"),
    [
        ("Fx,Fy,Fz,Mx,My,Mz\n150,200,-2000,600,800,60", [], "--axis x or --axis z"),
        ("Fx,Fy,Fz,Mx,My,Mz\n150,200,-2000,600,800,60", ["--axis", "z"], "--tension-positive"),
        ("N,V,M\n-2000,60,800", [], "--tension-positive"),
        ("N,My,Mz\n-2000,600,800", [], "--tension-positive"),
        ("N,Vy,Vz,Mx,My,Mz\n-2000,1,1,1,600,800", ["--axis", "z"], "axis: "),
        ("moment\n500", ["--axis", "x"], "axis: "),
        ("moment\n500", ["--tension-positive"], "tension_positive: "),
    ],
)
def test_an_open_axis_or_sign_is_a_question(checked, content, words, flag):
    status, message = checked(content, *words)
    assert status == 2
    assert flag in message


def test_one_component_that_is_mapped_does_not_hide_the_other(checked):
    content = "P,V2,V3,T,M2,M3\n-2000,150,200,60,600,800"
    _, (row,) = checked(content, "--column", "moment=M3", "--column", "axial_force=P")
    assert (row["passes"], row["loads"]["axial_force"]) == (False, 2000)
    assert "'M2'" in row["reason"]


def test_the_verdict_is_printed_first_and_briefly(save, command):
    _, out, err = command("check", *FLAGS, "--moment", 900, "--shear", 90)
    assert out.startswith("PASSES")
    assert len((out + err).splitlines()) <= 20
    assert "radius=443mm" in command("check", *FLAGS, "--moment", 900, "--verbose")[1]
    assert command("check", save("M [kNm]\n500\n5000"), *FLAGS)[1].startswith("FAILS: 1 of 2")
