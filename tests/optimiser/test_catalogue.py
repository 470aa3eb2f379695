"""The standard sections, and a user's own."""

import numpy as np
import pytest
from optimiser_cases import TUBE

import cylcap
from cylcap.optimising.catalogue import read_catalogue, standards_of
from cylcap.optimising.specification import read_specification
from cylcap.optimising.stringers.choices import fitting_sections


def names(source):
    return list(read_catalogue(source).describe())


def test_every_wall_from_3_to_12_mm_has_a_choice_of_sections():
    spec = read_specification(TUBE, moment=1.0)
    assert min(len(fitting_sections(spec, wall)) for wall in np.arange(3, 12.1, 0.25)) >= 5


def test_series_part_the_catalogue():
    metric, inch = (set(cylcap.standard_sections(series)) for series in ("metric", "Inch"))
    assert metric | inch == set(cylcap.standard_sections()) and not metric & inch
    assert set(cylcap.standard_sections("en10219")) < metric
    assert standards_of(cylcap.Section(50.8, 25.4, 2.9464)) == "2x1x0.116in, ASTM A500"
    assert standards_of(cylcap.Section(41, 20, 2)) is None
    with pytest.raises(cylcap.InputError, match="series"):
        cylcap.standard_sections("imperial")


def test_a_list_is_sorted_by_mass_with_none_twice():
    listed = ["hss:2x1x0.125in", cylcap.Section(40, 20, 2), "hss:50.8x25.4x3.175"]
    assert names(listed) == ["hss:40x20x2", "hss:50.8x25.4x3.175"]
    assert names("hss:50x30x3, flat:45x3") == ["flat:45x3", "hss:50x30x3"]


@pytest.mark.parametrize(
    "text",
    [
        "stiffener\nhss:40x20x2.5\nhss:50x30x3\n",
        "Section [cm],price\nhss:4x2x0.25,1\n,\nhss:50x30x3mm,2\n",
        "Our stock\n\nname;Depth;Width;Wall\nA;40;20;2,5\nB;50;30;3\n",
        "section,h [cm],b [cm],t [mm]\nRHS 40,4,2,2.5\nRHS 50,5,3,3\n",
        "depth,width,wall\ncm,cm,mm\n4,2,2.5\n5,3,3\n",
    ],
)
def test_a_table_file(text, tmp_path):
    (tmp_path / "stock.csv").write_text(text)
    assert names(tmp_path / "stock.csv") == ["hss:40x20x2.5", "hss:50x30x3"]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("depth,width,wall\n40,20,2\n50,thirty,3\n", "line 3"),
        ("depth,width,wall\n40,20,2\n50,30,\n", "line 3"),
        ("depth,width,wall\n40,20,15\n", "line 2"),
        ("stiffener\nhss:40x20x2\nRHS 50x30x3\n", "line 3"),
        ("depth,width\n40,20\n", "no wall column"),
        ("hss:40x20x2\nhss:50x30x3\n", "no header"),
        ("a,c\n1,2\n", "needs a column"),
    ],
)
def test_a_bad_table_is_refused_whole(text, problem, tmp_path):
    (tmp_path / "stock.csv").write_text(text)
    with pytest.raises(cylcap.InputError, match=f"^catalogue: .*{problem}"):
        read_catalogue(tmp_path / "stock.csv")


@pytest.mark.parametrize("source", [[], "", 5, "absent.csv", ["hss:40x20"], [None], [[40, 20, 2]]])
def test_a_bad_catalogue_is_named(source):
    with pytest.raises(cylcap.InputError) as raised:
        read_catalogue(source)
    assert raised.value.field == "catalogue"
