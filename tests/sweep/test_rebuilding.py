"""`make models`, on a ring-stiffened space and a stand-in solver, and the model that it ships."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from runtimes import in_node, in_onnx, in_python
from sweep_spaces import contents

import cylcap
from cylcap import Cylinder
from surrogate.cylinder.groups import critical
from surrogate.inference.model_file import load_model
from training import rebuild as rebuilding
from training.data.dataset import load_dataset
from training.fit import tuning
from training.fit.targets import untrained_model
from training.rebuild import SHIPPED, TAUGHT_BY, rebuild
from training.space.design_space import load_space, parse_space
from training.space.settings import candidates
from training.train import fit_model

SPACES = Path(__file__).parents[2] / "artifacts" / "spaces"
SPACE = """
load = "external_pressure"
count = 200
[cases]
audit = 3
[vary]
r_over_t = { min = 100, max = 200 }
length_over_r = { min = 2, max = 3 }
rings = { min = 2, max = 4 }
ring_shape = { choices = ["flat", "tee"] }
ring_depth_over_t = { min = 8, max = 14 }
[fixed]
E = 210000
fy = 355
quality = "C"
ring_wall_over_depth = 0.11
ring_width_over_depth = 0.7
ring_side = "inside"
[training]
members = 2
width = 8
depth = 1
steps = 400
learning_rate = 0.03
"""
TANK = {"radius": 1500, "thickness": 10, "length": 4000, "load": "external_pressure"}
RINGS = {"rings": 3, "ring": "tee:100x70x11"}
OPTIONS = {"workers": 0, "progress": False, "batch_size": 50}
solved = []


def truth(groups):
    area = groups["ring_depth"] * groups["ring_web"] + groups["ring_width"] * groups["ring_flange"]
    return 0.5 * critical(groups, TANK["load"]) * (1 + groups["rings"] * np.tanh(area / 30))


def true_capacity(cylinder):
    return truth(cylinder.groups()) * cylinder.capacity_scale


def solver(groups, load, analysis, refine, device):
    solved.append(len(groups["omega"]))
    return {"capacity": truth(groups), "status": np.zeros(solved[-1], int), "mode": 1}


def later_solver(groups, *others):
    found = solver(groups, *others)
    return found | {"capacity": 0.9 * found["capacity"]}


@pytest.fixture(autouse=True, scope="module")
def quick_audit():
    """Its own tests fit networks. Here it is enough that it is asked, and suspects three labels."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("training.sweep.scores.suspicion", lambda data, _: np.ones(len(data)))
        patch.setattr(rebuilding, "TAUGHT_BY", {})
        yield


@pytest.fixture(scope="module")
def shipped(tmp_path_factory):
    artifacts = tmp_path_factory.mktemp("artifacts")
    (artifacts / "spaces").mkdir()
    (artifacts / "spaces" / "stiffened.toml").write_text(SPACE)
    work = tmp_path_factory.mktemp("work")
    (stopped,) = run(artifacts, work, minutes=1e-9)
    assert "unfinished" in stopped and not (artifacts / "models").exists()
    (line,) = run(artifacts, work)
    assert all(f"at {level} %" in line for level in (50, 80, 90, 95))
    return artifacts


@pytest.fixture
def model(shipped):
    return shipped / "models" / "stiffened.h5"


def run(artifacts, work, solver=solver, **options):
    solved.clear()
    return list(rebuild(artifacts, work, ["stiffened"], solver=solver, **OPTIONS, **options))


@pytest.mark.xdist_group("training")
class TestWhatIsShipped:
    def test_it_is_audited(self, shipped, model):
        names = {path.name.removeprefix("stiffened") for path in contents(shipped)}
        assert names == {".toml", ".h5", ".md", ".png"}
        assert load_model(model).record["data"]["audit"]["solved_again"] == 3

    def test_labels_that_the_solver_reproduces_stay(self, shipped, tmp_path):
        before = contents(shipped)
        run(shipped, tmp_path)
        assert contents(shipped) == before and sum(solved) == rebuilding._SPOT_CHECKS

    @pytest.mark.parametrize("vouched", [False, True])
    def test_others_are_solved_again(self, shipped, tmp_path, monkeypatch, vouched):
        artifacts = Path(shutil.copytree(shipped, tmp_path / "artifacts"))
        monkeypatch.setattr(rebuilding, "train", lambda *_, **__: sys.exit())
        if vouched:
            monkeypatch.setattr(later_solver, "__qualname__", "solver")
        with pytest.raises(SystemExit):
            run(artifacts, tmp_path, later_solver)
        old, new = map(load_dataset, (shipped / "data/stiffened.h5", tmp_path / "stiffened"))
        assert new.finished and new.capacity == pytest.approx(0.9 * old.capacity)
        assert new.digest != old.digest

    @pytest.mark.parametrize(("factor", "stays"), [(1.003, True), (1.007, False)])
    def test_an_earlier_solvers_data_helps_a_fit_only_while_it_is_reproduced(
        self, shipped, tmp_path, monkeypatch, factor, stays
    ):
        def moved(groups, *others):
            return solver(groups, *others) | {"capacity": factor * truth(groups)}

        artifacts = Path(shutil.copytree(shipped, tmp_path / "artifacts"))
        for name in ("spaces/stiffened.toml", "data/stiffened.h5"):
            shutil.copy(artifacts / name, artifacts / name.replace("stiffened", "hollow"))
        monkeypatch.setattr(rebuilding, "TAUGHT_BY", TAUGHT_BY)
        monkeypatch.setattr(rebuilding, "train", lambda *_, earlier, **__: sys.exit(*earlier))
        with pytest.raises(SystemExit) as stopped:
            run(artifacts, tmp_path, moved)
        old, used = map(load_dataset, (shipped / "data/stiffened.h5", stopped.value.code))
        assert used.capacity == pytest.approx(old.capacity * (1 if stays else factor))

    def test_training_again_gives_the_same_figures(self, shipped, model):
        again = fit_model(load_dataset(shipped / "data/stiffened.h5"), 0)
        assert again.record["test"] == load_model(model).record["test"]

    def test_the_model_remembers_its_fixed_values(self, model, cli):
        found = cylcap.predict(Cylinder(**TANK, **RINGS, fy=355), model=model)
        tank = found.cylinder
        assert (tank.E, tank.quality, tank.ring_side) == (210_000, "C", "inside")
        assert found.capacity == pytest.approx(true_capacity(tank), rel=0.03)
        assert found.in_domain and found.warnings == tank.warnings
        flags = [f"--{name}={value}" for name, value in (TANK | RINGS).items()]
        assert cli("predict", *flags, "--model", model, "--json").json["capacity"] == found.capacity
        other = cylcap.predict(tank.replace(E=200_000), model=model)
        assert other.cylinder.E == 200_000 and not other.in_domain

    def test_its_exports_remember_them_too(self, model, tmp_path):
        cases = [TANK | RINGS, TANK | RINGS | {"ring": "flat:120x13.2", "E": 2e5}, TANK]
        expected = np.array(in_python([x | {"fy": 355} for x in cases], model=model), float)
        assert expected[:, 3].tolist() == [1, 0, 0]
        onnx = cylcap.export_onnx(tmp_path / "own.onnx", model=model)
        js = cylcap.export_js(tmp_path / "own.mjs", model=model)
        for found in (in_onnx(onnx, cases, ringed=True), in_node(js, cases)):
            np.testing.assert_allclose(np.array(found, float), expected, rtol=1e-9)

    @pytest.mark.parametrize(
        "changes",
        [
            {"rings": 1},
            {"rings": None, "ring": None},
            {"ring": "tee:50x35x5.5"},
            {"ring": "tee:100x70x4"},
            {"ring": "tee:100x20x11"},
            {"ring": "hss:100x70x11"},
            {"ring_side": "outside"},
        ],
    )
    def test_other_rings_are_outside_its_domain_and_earn_no_credit(self, model, changes):
        tank = Cylinder(**TANK, **RINGS, fy=355)
        found = cylcap.predict(tank.replace(**changes), model=model)
        assert not found.in_domain and any(text.startswith("ring") for text in found.warnings)
        assert 0 < found.capacity < true_capacity(found.cylinder)


def test_settings_are_chosen_on_training_cases_that_no_candidate_saw(tmp_path, monkeypatch):
    data = load_dataset(cylcap.sweep(parse_space(SPACE), tmp_path, solver=solver, **OPTIONS))
    fitted, seen, judged = data.take(data.mask("train")), set(), set()

    class Constant:
        def __init__(self, groups, targets, names, settings, *_, **__):
            seen.update(groups["omega"])
            self.ensemble, self.value = self, targets.mean() + abs(settings.width - 16)

        def mean(self, groups, xp):
            judged.update(groups["omega"])
            return self.value

    monkeypatch.setattr(tuning, "fit_values", Constant)
    listed = candidates({"width": [8, 16, 32], "depth": [1, 2], "members": 5})
    chosen, record = tuning.tune(untrained_model(data), fitted, listed, 0)
    assert (chosen.width, chosen.members, len(record["trials"])) == (16, 5, 6)
    assert len(judged) == record["cases"] and seen ^ judged == set(fitted.groups["omega"])


@pytest.mark.parametrize("name", SHIPPED)
def test_each_shipped_space_is_audited_and_its_settings_can_be_read(name):
    space = load_space(SPACES / f"{name}.toml")
    assert space.cases.audit and len(candidates(space.training)) > 1


@pytest.mark.parametrize("name", sorted({*SHIPPED}.union(*TAUGHT_BY.values())))
def test_each_shipped_data_set_is_audited_finished_and_of_its_space(name):
    space = load_space(SPACES / f"{name}.toml")
    data = load_dataset(SPACES.parent / "data" / f"{name}.h5")
    assert space.cases.audit and data.finished and not space.differences(data.space)
