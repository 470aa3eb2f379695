import csv
import re
import sys

import pytest

import cylcap
from cylcap.cli.main import COMMANDS
from cylcap.common.unit_system import shown_in, shown_text

TUBE = ["--radius", "0.7645m", "--thickness", "5.13", "--length", "1829", "--fy", "376"]
STRUT = ["--outer-diameter", "89", "--thickness", "3", "--length", "3m", "--fy", "300"]
STRUT += ["--flattened-length", "150"]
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
    usage = capsys.readouterr().out
    assert usage.startswith(f"usage: cylcap {command}")
    assert "--units" in usage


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
        (["predict", *TUBE, "--units", "imperial"], "--units"),
        (["check", *TUBE, "--code", "dnv"], "dnv_c202"),
        (["check", *TUBE, "--report", "can.pdf"], "report"),
        (["check", *TUBE, "--gamma-m", "0.9"], "1/φ"),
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


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("RESOURCE_EXHAUSTED: 9 GB")])
def test_running_out_of_memory_is_bad_input(cli, monkeypatch, error):
    def run(args):
        raise error

    monkeypatch.setattr("cylcap.cli.commands.predict.run", run)
    status, out, err = cli("predict", *TUBE)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "out of memory" in err


@pytest.mark.parametrize(
    "words",
    [
        ["check", *TUBE, "--moment", "1MNm", "--axial-force", "1MN", "--external-pressure", "1kPa"],
        ["predict", *TUBE],
        ["predict", *TUBE, "--stiffeners", "5", "--spacing", "8in", "--stiffener", "hss:40x20x2"],
        ["rules", *TUBE, "--all"],
        ["rules", "--list"],
        ["strut", *STRUT],
        ["validate", "--method", "wang"],
    ],
    ids=lambda words: words[0],
)
def test_us_units_are_printed_and_json_stays_metric(cli, words):
    printed = cli(*words, "--units", "us").out
    assert re.search(r"kip|ksi", printed)
    assert not re.search(r"(?<![a-z])(mm|MPa|kN|kg)\b", printed)
    assert cli(*words, "--units", "us", "--json").json == cli(*words, "--json").json


def test_us_units_convert_and_leave_bare_numbers_metric(cli):
    outcome = cli("check", *TUBE, "--moment", "1000kip-ft", "--units", "US")
    assert "moment=1000kip·ft" in outcome.out and "thickness=0.20197in" in outcome.out
    assert "--thickness 5.13 as mm" in outcome.err and "--radius" not in outcome.err


def test_us_units_in_a_sentence_spare_a_user_s_own_text():
    text = "the column 'wall 25.4 mm' gives 25.4 to 50.8 mm at 4.448 kN, not 9 kN/m"
    assert shown_text(text) == text
    with shown_in("us"):
        assert shown_text(text) == "the column 'wall 25.4 mm' gives 1 to 2 in at 1 kip, not 9 kN/m"


def test_rules_lists_what_does_not_apply_only_when_asked(cli):
    assert "not applicable" not in cli("rules", *TUBE).out
    assert "not applicable" in cli("rules", *TUBE, "--all").out
    assert "not applicable" in cli("rules", *TUBE, "--rule", "wang,chen").out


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
