"""No output replaces an input, a read-only file or finished results."""

import os
import signal

import pytest

import cylcap
from cylcap.solving import cases

TUBE = "r,t,L,fy,moment\n750,5,2000,355,900\n"
TOWER = "L [m],OD [m],t [mm],fy\n20,3,16,355\n"


@pytest.mark.parametrize("spelling", ["{}", "missing/../{}", "./link_{}", "hard_{}"])
@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (TUBE, "in.csv", ["check", "--out"]),
        (TUBE, "in.html", ["check", "--report"]),
        (TOWER, "in.html", ["tower", "--shear", "90", "--report"]),
    ],
)
def test_an_input_by_any_name(save, command, monkeypatch, spelling, content, name, words):
    path = save(content, name)
    monkeypatch.chdir(path.parent)
    os.symlink(name, f"link_{name}")
    os.link(name, f"hard_{name}")
    status, _, err = command(words[0], name, *words[1:], spelling.format(name))
    assert (status, path.read_text()) == (2, content)
    assert "is the input" in err


def test_a_towers_file_from_python(save):
    path = save(TOWER, "tower.html")
    with pytest.raises(cylcap.InputError, match="is the input"):
        cylcap.tower_report(cylcap.tower(path, shear=90), path)


@pytest.mark.parametrize(("flag", "name"), [("--out", "old.csv"), ("--report", "old.html")])
def test_a_read_only_file(save, command, flag, name):
    (old := save("signed off", name)).chmod(0o444)
    status, _, err = command("check", save(TUBE), flag, old)
    assert (status, old.read_text()) == (2, "signed off")
    assert "read-only" in err


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_finished_results_under_an_interrupted_run(save, command, monkeypatch, request, stop):
    # A shell starts its background jobs with Ctrl-C ignored.
    inherited, calls = signal.signal(signal.SIGINT, signal.default_int_handler), []
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))

    def solve_rows(task, rows):
        if calls:
            signal.raise_signal(stop)
        calls.append(answers := cases.unsolved(len(rows)))
        answers["status"] = 1
        return answers

    monkeypatch.setattr(cases, "solve_rows", solve_rows)
    old = save("finished", "out.csv")
    table = save("r,t,L,fy,load\n750,5,2000,355,axial\n750,5,2000,355,bending")
    assert command("solve", table, "--out", old, "--workers", 0)[0] == 130
    assert old.read_text() == "finished"
    assert old.with_name("out.partial.csv").read_text().count("interrupted,") == 1


def test_a_workbook_that_cannot_be_written_is_one_message(save, command, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("openpyxl.Workbook.save", full)
    status, _, err = command("check", save(TUBE), "--out", tmp_path / "out.xlsx")
    assert (status, err) == (
        2,
        f"cylcap: error: {tmp_path / 'out.xlsx'}: No space left on device\n",
    )


def test_an_overlong_header_is_refused(save):
    with pytest.raises(cylcap.InputError, match="header of over"):
        cylcap.tower(save(TOWER.replace("fy", "fy " * 9000)), shear=90)
    with pytest.raises(cylcap.InputError, match="header of over"):
        cylcap.tower({"x" * 9000: [1]}, shear=90)
