"""Which column becomes which field, and what is said of the others."""

import json
import re

import numpy as np
import pytest

from cylcap import InputError
from cylcap.tables import evaluate, read_table
from surrogate.cylinder.fields import Field

REST = {"fy": 355, "length": 3000}


def section(row):
    cylinder = row["cylinder"]
    return pytest.approx((2 * cylinder["radius"] + cylinder["thickness"], cylinder["thickness"]))


def said(row):
    return " | ".join(row["warnings"])


@pytest.mark.parametrize(
    "content",
    [
        "Inside diameter,t\n488,10",
        "ID [mm],t\n488,10",
        "Outer radius [mm],t\n254,10",
        "Inner radius,t\n244,10",
        "Mean diameter,t\n498,10",
        "OD,D/t\n508,50.8",
        "OD,Nominal wall,Wt\n508,10,122.8",
        "D,t,r\n508,10,176.1",
        "Radius,W.T.,r [cm]\n249,10,17.6",
        "OD,t,r [cm]\n508,10,17.6",
        "OD,t,Sy\n508,10,1910",
        "OD,t,Elastic modulus\n508,10,1910000",
        "t,OD/t\n10,50.8",
        "OD,ID\n508,488",
        "ID,OD,t\n17,508,10",
        "OD,ID,t,D/t,radius\n508,488,10,50.8,249",
        'OD",Wall [mm]\n20,10',
        "OD [in],OD [mm],WT [mm]\n20,508,10",
        "NPS,Specified outside diameter D [mm],Specified wall thickness t [mm],Wt [kg/m]\n"
        "20,508,10,123",
        "Outside diameter,Thickness,Mass,Radius of gyration,Elastic modulus\n"
        "D,T,M,i,Wel\nmm,mm,kg/m,cm,cm3\n508,10,123,17.6,1910",
        "OD,t,Flange thickness,Bolt diameter,M_Ed [kNm],N_Rd [kN],Fz,Temp\n"
        "508,10,60,36,300,5000,0,20",
    ],
)
def test_a_section_however_it_is_given_and_with_no_false_alarm(understand, content):
    (row,) = understand(content, REST)
    assert section(row) == (508, 10)
    assert (row["cylinder"]["E"], row["warnings"]) == (200_000, [])


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("OD,Wall thickness,WT\n508,10,30", "'WT' is not used; it differs from 'Wall thickness'"),
        ("OD,t,e\n508,10,25", "'e' is not used"),
        ("OD,t,Δ [mm]\n508,10,30", "'Δ \\[mm\\]' is not used"),
        ("OD,tnom,tdes\n508,10.75,10", "'tnom' is not used; it differs from 'tdes'"),
        ("OD,t,t_corr\n508,10,8", "'t_corr'"),
        ("OD,t,D/t\n508,10,70", "'D/t' does not agree"),
        ("OD,t,ID\n508,10,500", "'ID' does not agree"),
        ("Size,OD,t\nCHS 508x6.3,508,10", "'Size' are not those"),
        ("OD,t,Top OD\n508,10,400", "'Top OD'.*taper"),
        ("OD,t,Top OD\n508,10,507", "'Top OD'.*taper"),
        ("OD,,t\n508,400,10", "'column 2'"),
        *(
            (f"OD,t,{header}\n508,10,{cell}", f"'{header}' is not used")
            for header, cell in [
                *((force, 900) for force in ("N_Ed", "Fz", "N", "P", "Axial", "Nu", "V_Ed")),
                *(("Self weight", "90 kN"), ("Mill tolerance", 2), ("c_corr", 2), ("Class", 4)),
                *(("Grade", "B"), ("Span", 9000), ("Ring spacing", 9000), ("Spacing", 9000)),
                *(("External pressure", 0.1), ("Temperature", 400), ("Ovality", 1.5)),
            ]
        ),
    ],
)
def test_a_column_that_misleads_is_left_out_and_named(understand, content, named):
    (row,) = understand(content, REST)
    assert section(row) == (508, 10)
    assert (row["cylinder"]["E"], row["cylinder"]["fy"]) == (200_000, 355)
    assert re.search(named, said(row))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("OD,WT\n508,10", "may be a weight"),
        ("OD,t,delta\n508,10,1", "may be a deflection"),
        ("OD,t,Class\n508,10,A", "another kind of class"),
        ("D,r,t\n508,254,10", "is twice 'r'"),
        ("OD,t,Axial force\n508,10,-900", "tension"),
        ("OD,t,Buckling length\n508,10,9000", 'length=Buckling length"'),
        ("fy,235\nOD,t\n508,10", "the note 'fy, 235'"),
        ("Steel: S235\nOD,t\n508,10", "the note 'Steel: S235'"),
    ],
)
def test_a_guess_that_nothing_can_test_is_used_with_a_warning(understand, content, words):
    (row,) = understand(content, REST)
    assert words in said(row)


def test_a_flag_is_not_overruled_by_a_header_that_only_resembles_its_field(understand):
    (row,) = understand("OD,Nominal wall\n508,12", REST | {"thickness": 10})
    assert section(row) == (508, 10)
    assert "'Nominal wall' is not used; it differs from --thickness" in said(row)


def test_grades_give_each_wall_its_own_stress(understand):
    rows = understand(
        "OD,t,Steel grade\n900,10,S275JR\n900,20,S275JR\n900,20,X52\n900,20,\n900,20,S999", REST
    )
    assert [row["cylinder"]["fy"] for row in rows[:4]] == [275, 265, 360, 355]
    assert rows[1]["cylinder"]["fy_source"] == "S275JR, EN 10025-2, 16 < t ≤ 40 mm"
    assert "'S999' is not a steel grade" in rows[4]["error"]
    mixed = understand("OD,t,fy\n900,50,S355\n900,50,50 ksi", {"length": 3000})
    assert [row["cylinder"]["fy"] for row in mixed] == pytest.approx([335, 344.738])


def test_a_stress_over_its_grades_is_used_with_a_warning(understand):
    fair, high = understand("OD,t,L,fy,Material\n900,10,3000,235,S235\n900,10,3000,355,S235")
    assert (fair["warnings"], high["cylinder"]["fy"]) == ([], 355)
    assert "over what the grade in 'Material'" in said(high)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Shape,OD,t,OD,t,L\nA,510,13,508,12.7,3000", (247.65, 12.7, 3000)),
        ("OD,t,t,L\n508,12,10,3000", (249, 10, 3000)),
        ("D,r,t,L\n508,120,10,3000", (249, 10, 3000)),
        ("ID bottom,ID top,t,L\n680,488,10,3000", (249, 10, 3000)),
        ("Can radius,t,L\n254,10,3000", (249, 10, 3000)),
        ("Bottom dia,Top dia,t,L\n700,508,10,3000", (249, 10, 3000)),
        ("Diameter,,t,L\nBase,Top,,\n700,508,10,3000", (249, 10, 3000)),
        ("Bottom,,Top,,\nOD,z,OD,z,t,L\n700,0,508,3,10,3000", (249, 10, 3000)),
        ("OD,t,Can length,Flange spacing\n508,10,1000,3000", (249, 10, 3000)),
        ("OD,t,Length,Flange spacing [m]\n508,10,1000,3", (249, 10, 3000)),
        ("OD,t,Length,Buckling length\n508,10,1000,3000", (249, 10, 3000)),
        ('OD,t,Span (ft) "A"\n508,10,10', (249, 10, 3048)),
    ],
)
def test_advice_works_and_is_safe(save, command, advice_in, content, expected):
    words = ["predict", save(content), "--fy", 355, "--json"]
    status, out, _ = command(*words, *advice_in(command(*words)[2]))
    cylinder = json.loads(out)[0]["cylinder"]
    assert status == 0
    assert [cylinder[name] for name in ("radius", "thickness", "length")] == pytest.approx(expected)


def test_a_tapered_can_is_never_computed_from_one_end_in_silence(understand):
    content = "D_bot [m],D_top [m],t\n4.3,3.6,20"
    with pytest.raises(InputError, match="tapered"):
        understand(content, REST)
    for options in (
        {"flags": REST, "columns": {"outer_diameter": "D_bot"}},
        {"flags": REST | {"outer_diameter": 4300}},
    ):
        assert "'D_top [m]' is not used" in said(understand(content, **options)[0])


def test_an_ignored_column_gives_no_field_and_no_warning(understand):
    (row,) = understand("OD,t,r,N_Ed,delta\n508,10,9,900,30", REST, ignore=["r", "N_Ed", "delta"])
    assert (section(row), row["warnings"], row["cylinder"]["quality"]) == ((508, 10), [], "B")


def test_a_force_that_is_set_aside_as_the_kind_of_load_is_still_named(understand):
    (row,) = understand("OD,t,Load\n508,10,900", REST, columns={"load": ""})
    assert "'Load' is not used; if it gives axial_force" in said(row)


def test_a_command_declares_further_fields(save):
    extra = {
        "moment": Field("", "moment", "any", aliases=("M", "M_Ed")),
        "torque": Field("", "moment", "any", aliases=("T",)),
        "axial_force": Field("", "force", "any", aliases=("N_Ed",)),
    }
    table = read_table(save("OD,t,M [kg/m],M_Ed [MNm],T [kNm]\n508,10,123,0.2,7\n508,10,123,,8"))

    def compute(rows, moment=np.nan, **loads):
        return {"moment": moment, **loads}

    found = evaluate(table, compute, REST | {"axial_force": "1MN"}, extra)
    np.testing.assert_array_equal(found["moment"], [200, np.nan])
    assert (found["torque"].tolist(), found["axial_force"].tolist()) == ([7, 8], [1000, 1000])
    assert (found["cylinder"]["axial_force"].tolist(), found["warnings"][0]) == ([0, 0], ())


def test_the_terminal_says_how_the_table_was_understood(save, command):
    _, out, _ = command("predict", save("OD [m],Wall,L,Grade\n0.9,20,3000,S355"))
    text = " ".join(out.split())
    assert "outer_diameter from 'OD [m]'; thickness from 'Wall' [mm]" in text
    assert "fy=345 MPa (S355, EN 10025-2, 16 < t ≤ 40 mm)" in text
    assert "E=200000 MPa" in text
    assert "quality=B" in text
