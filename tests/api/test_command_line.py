import csv
import sys

import pytest

import cylcap
from cylcap.cli.main import COMMANDS

TUBE = ["--radius", "0.7645m", "--thickness", "5.13", "--length", "1829", "--fy", "376"]
TOWER = "Location,Height [m],OD [m],Thickness [mm]\nBase,15,10,88.5\n,80,10,36.9\nTop,144,6.5,7.9\n"


@pytest.fixture
def tower(tmp_path):
    path = tmp_path / "tower.csv"
    path.write_text(TOWER)
    return path


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, capsys, command):
    assert command in cli("--help").out
    with pytest.raises(SystemExit) as stop:
        cli(*command.split(), "--help")
    assert stop.value.code == 0
    assert capsys.readouterr().out.startswith(f"usage: cylcap {command}")


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["predcit"], "did you mean predict"),
        (["export", "stl"], "deck"),
        (["predict"], "radius"),
        (["predict", *TUBE, "--thikness", "5"], "did you mean --thickness"),
        (["predict", *TUBE, "--thickness", "-5mm"], "thickness: must be a positive"),
        (["predict", *TUBE, "--fy", "nan"], "fy"),
        (["predict", *TUBE, "--fy"], "--fy"),
        (["predict", *TUBE, "--length", "13", "m"], "no space"),
        (["predict", *TUBE, "--outer-diameter", "1534"], "not both"),
        (["predict", *TUBE, "--quality", "A", "--imperfection", "1"], "not both"),
        (["predict", *TUBE[2:], "--diameter", "1534"], "ambiguous"),
        (["predict", *TUBE, "--coverage", "95"], "coverage"),
        (["predict", *TUBE, "--model", "absent.h5"], "absent.h5"),
        (["predict", *TUBE, "--out", "results.csv"], "table"),
        (["predict", "absent.csv"], "absent.csv"),
        (["solve", *TUBE, "--analysis", "fem"], "--analysis"),
        (["solve", *TUBE, "--plot", "path.doc"], "plot"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, words, named):
    status, out, err = cli(*words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert named in err


def test_a_missing_extra_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(COMMANDS, "serve", ("fastapi", ""))
    monkeypatch.setitem(sys.modules, "fastapi", None)
    status, _, err = cli("serve")
    assert status == 2
    assert 'pip install ".[web]"' in err


def test_predict_gives_what_python_gives(cli):
    tube = cylcap.Cylinder(radius=764.5, thickness=5.13, length=1829, fy=376, quality="C")
    expected = cylcap.predict(tube, coverage=0.9)
    words = ["predict", *TUBE, "--quality", "c", "--coverage", "90%"]
    assert cli(*words, "--json").json == expected.to_dict()
    readable = cli(*words).out
    assert f"{expected.capacity:.0f} kN·m" in readable
    assert "90 % interval" in readable
    assert "quality=C" in readable


def test_a_tower_table_gets_a_capacity_for_every_row(cli, tower):
    out = tower.with_name("results.csv")
    assert cli("predict", tower, "--fy", 345, "--length", "13m", "--out", out).status == 0
    rows = list(csv.DictReader(out.read_text(encoding="utf-8").splitlines()))
    tubes = cylcap.Cylinder(
        outer_diameter=[1e4, 1e4, 6500], thickness=[88.5, 36.9, 7.9], length=13000, fy=345
    )
    assert [row["Location"] for row in rows] == ["Base", "", "Top"]
    assert [float(row["capacity"]) for row in rows] == pytest.approx(cylcap.predict(tubes).capacity)


def test_a_bad_row_is_reported_by_its_line(cli, tower):
    tower.write_text(TOWER.replace("36.9", "-36.9"))
    outcome = cli("predict", tower, "--fy", 345, "--length", "13m", "--json")
    assert outcome.status == 1
    assert [row["capacity"] is None for row in outcome.json] == [False, True, False]
    assert "line 3: thickness" in outcome.err


@pytest.mark.parametrize("name", ["tower.csv", "results.ods", "tower.csv/results.csv"])
def test_a_bad_destination_is_refused_and_nothing_is_lost(cli, tower, name):
    outcome = cli("predict", tower, "--fy", 345, "--length", "13m", "--out", tower.parent / name)
    assert outcome.status == 2
    assert "out: " in outcome.err
    assert tower.read_text() == TOWER
