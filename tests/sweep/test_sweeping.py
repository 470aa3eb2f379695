import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
import toy_solver
from filelock import FileLock
from sweep_spaces import VARY, assert_same_cases, contents, make_space

from solver_jax import Shell
from solver_jax.mechanics.loads import LOADS
from solver_jax.planning.levels import needs_full_length
from surrogate.errors import InputError
from training.data.data_store import CRASHED, groups_in, new_rows
from training.data.dataset import load_dataset
from training.data.summary import summarise
from training.sweep.batches import SweepError, outdated, shell_solver
from training.sweep.run import sweep
from training.sweep.sampling import planned_rows


def run(out, space=None, solver=toy_solver.smooth, workers=0, **options):
    return sweep(space or make_space(), out, solver=solver, workers=workers, **options)


def solves(log):
    lines = log.read_text().splitlines() if log.exists() else []
    return [tuple(map(int, line.split())) for line in lines]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_each_label_belongs_to_its_own_case(tmp_path):
    space = make_space(tables="[rrd]\ngnia = 10\nmnia = 10")
    dataset = load_dataset(run(tmp_path, space, batch_size=7))
    expected = toy_solver.smooth(dataset.groups, "bending", "gmnia", 0, None)["capacity"]
    assert dataset.capacity == pytest.approx(expected, rel=1e-14)
    assert dataset.finished and dataset.space == space
    assert [dataset.mask(role).sum() for role in ("train", "calibration", "test")] == [32, 16, 16]
    assert dataset.mask(analysis="gnia").sum() == dataset.mask(analysis="mnia").sum() == 10


def test_the_default_folder_is_named_after_the_space(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run(None, make_space(name="towers")) == Path("out/towers/data.h5")
    assert run("one.h5") == Path("one.h5")
    assert len(load_dataset("out/towers")) == len(load_dataset("one.h5")) == 64


@pytest.mark.slow
def test_a_killed_sweep_leaves_no_worker_and_resumes_to_the_same_data(tmp_path, monkeypatch):
    log, out, batch = tmp_path / "log", tmp_path / "killed", 4
    monkeypatch.setenv("TOY_LOG", str(log))
    # A script with no main guard, as users write them.
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})\n"
        "import sweep_spaces, toy_solver\nfrom training.sweep.run import sweep\n"
        f"sweep(sweep_spaces.make_space(count=400), {str(out)!r}, workers=2,\n"
        f"    batch_size={batch}, solver=toy_solver.smooth, progress=False)\n"
    )
    with subprocess.Popen([sys.executable, script], env=os.environ | {"TOY_SECONDS": "0.2"}) as job:
        try:
            wait_for(lambda: len(solves(log)) >= 10 and len(dict(solves(log))) == 2)
            workers = psutil.Process(job.pid).children()
        finally:
            job.kill()

    def ended(worker):
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert len(workers) == 2
    wait_for(lambda: all(map(ended, workers)))

    partial = load_dataset(out)
    assert not partial.finished and partial.pending == 400 - len(partial) > 0
    assert set(partial.role) == {"train", "calibration", "test"}

    resumed = run(out, make_space(count=400))
    assert 400 <= sum(size for _, size in solves(log)) <= 400 + 4 * batch
    assert_same_cases(resumed, run(tmp_path / "whole", make_space(count=400)))
    assert {path.name for path in out.iterdir()} <= {"data.h5", ".data.h5.lock"}


def test_an_interruption_at_any_write_loses_one_batch_at_most(tmp_path, monkeypatch):
    whole, rename = run(tmp_path / "whole", batch_size=32), Path.replace
    for fatal in range(4):
        writes, log = iter(range(fatal)), tmp_path / f"log{fatal}"

        def failing(source, target, writes=writes):
            if next(writes, None) is None:
                raise OSError("disk full")
            return rename(source, target)

        monkeypatch.setenv("TOY_LOG", str(log))
        with monkeypatch.context() as patch, pytest.raises(OSError, match="disk full"):
            patch.setattr(Path, "replace", failing)
            run(tmp_path / str(fatal), batch_size=32)
        assert_same_cases(run(tmp_path / str(fatal), batch_size=32), whole)
        assert sum(size for _, size in solves(log)) <= 64 + 32


def test_a_time_limit_leaves_a_usable_data_set(tmp_path, monkeypatch):
    monkeypatch.setenv("TOY_SECONDS", "0.05")
    dataset = load_dataset(run(tmp_path, batch_size=1, minutes=0.005))
    assert not dataset.finished and len(dataset) + dataset.pending == 64
    monkeypatch.delenv("TOY_SECONDS")
    assert load_dataset(run(tmp_path)).finished


def test_a_finished_sweep_is_left_as_it_is(tmp_path):
    run(tmp_path)
    before = contents(tmp_path)
    run(tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("fault", "workers", "status", "reason"),
    [
        ("fail", 0, 1, "lost the path"),
        ("nan", 0, CRASHED, "no positive, finite capacity"),
        ("raise", 1, CRASHED, "MemoryError: no room"),
        ("die", 1, CRASHED, "worker died with signal 9"),
    ],
)
def test_a_bad_case_is_recorded_and_spares_its_batch(
    tmp_path, monkeypatch, fault, workers, status, reason
):
    monkeypatch.setenv("TOY_FAULT", fault)
    space = make_space(count=16, seed=1)
    dataset = load_dataset(run(tmp_path, space, toy_solver.faulty, workers, batch_size=4))
    hit = toy_solver.unlucky(dataset.groups)
    assert len(dataset) == 16 and hit.sum() == 1
    assert dataset.status.tolist() == np.where(hit, status, 0).tolist()
    assert np.isnan(dataset.capacity).tolist() == hit.tolist()
    assert [reason in text for text in dataset.reason] == hit.tolist()
    assert list(summarise(dataset)["failures"].values()) == [1]

    monkeypatch.delenv("TOY_FAULT")
    again = load_dataset(run(tmp_path, space, toy_solver.faulty))
    assert again.converged.all() == (status == CRASHED) == (not any(again.reason))


def test_a_broken_installation_stops_the_sweep_early(tmp_path, monkeypatch):
    monkeypatch.setenv("TOY_FAULT", "broken")
    with pytest.raises(SweepError, match="no module named solver"):
        run(tmp_path, solver=toy_solver.faulty)
    monkeypatch.delenv("TOY_FAULT")
    assert load_dataset(run(tmp_path, solver=toy_solver.faulty)).converged.sum() == 64


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"space": make_space(seed=1)}, "seed changed"),
        ({"space": make_space(fixed={"fy": 356})}, "fy changed"),
        ({"space": make_space(count=65)}, "cases.train changed"),
        ({"solver": toy_solver.faulty}, "solver version"),
    ],
)
def test_resuming_something_else_is_refused(tmp_path, options, words):
    run(tmp_path)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=words):
        run(tmp_path, **options)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("relabel", [False, True])
def test_a_new_comment_is_no_change_and_is_kept(tmp_path, relabel):
    run(tmp_path)
    path = run(tmp_path, make_space(tables="# why"), relabel=relabel)
    assert "# why" in load_dataset(path).space.text


def test_two_sweeps_cannot_share_a_file(tmp_path):
    with FileLock(tmp_path / ".data.h5.lock"), pytest.raises(InputError, match="another sweep"):
        run(tmp_path)


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("workers", -1),
        ("batch-size", 0),
        ("minutes", "nan"),
        ("device", "tpu"),
        ("out", "x.toml/a"),
    ],
)
def test_a_bad_flag_is_refused_by_name(cli, tmp_path, monkeypatch, flag, value):
    monkeypatch.chdir(tmp_path)
    Path("x.toml").write_text(make_space().text)
    outcome = cli("sweep", "x.toml", f"--{flag}", value)
    assert outcome.status == 2 and flag.replace("-", "_") in outcome.err
    assert os.listdir() == ["x.toml"]


def test_an_absent_gpu_is_said_to_be(tmp_path, monkeypatch):
    monkeypatch.setenv("JAX_PLATFORMS", "cpu")
    with pytest.raises(InputError, match="device: JAX finds no GPU"):
        run(tmp_path / "out", workers=None, device="gpu")
    assert not (tmp_path / "out").exists()


def test_labels_of_solver_version_1_still_hold_without_stringers():

    def agrees(version, load="bending", solver=shell_solver, **changes):
        groups = {"r_over_t": 200.0, "omega": 30.0, "delta_over_t": 0.6} | changes
        rows = new_rows(Shell(**groups)._asdict(), "gmnia", "train")
        return not outdated(solver, version, rows, make_space(load=load)).any()

    stiffened, stocky = {"stringers": 5, "spacing": 30}, {"r_over_t": 25, "delta_over_t": 0.2}
    assert agrees(1) and agrees(7, **stiffened) and agrees(5, weld_position=0.5)
    assert not agrees(1, **stiffened) and not agrees(5, **stiffened)
    assert not agrees(6, **stiffened) and not agrees(2, weld_position=0.5)
    assert not agrees(5, **stocky) and agrees(5, "axial", **stocky)
    assert not agrees(1, solver=toy_solver.faulty)


def test_only_the_labels_that_the_solver_has_changed_are_outdated():
    rows = planned_rows(make_space(VARY | {"delta_over_t": "{ min = 0.01, max = 0.6 }"}))
    shell = Shell(**groups_in(rows, "bending"))
    changed = needs_full_length(shell, LOADS["bending"], "gmnia")
    assert 0 < changed.sum() < len(rows)
    assert outdated(shell_solver, 2, rows, make_space()).tolist() == changed.tolist()
