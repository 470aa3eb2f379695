"""From a data set to a model, on a synthetic solver whose truth is known everywhere."""

import jax
import numpy as np
import pytest
import synthetic_shell

import cylcap
from surrogate.cylinder.loads import SHIPPED_LOADS
from surrogate.inference.estimates import estimate
from surrogate.inference.model import Ensemble
from surrogate.inference.model_file import load_model
from surrogate.inference.shipped import shipped_model
from training.data.dataset import load_dataset
from training.fit.networks import (
    Cases,
    Perceptron,
    Trainer,
    fit_networks,
    initial_params,
    robust_loss,
)
from training.fit.slopes import Slopes
from training.space.design_space import parse_space
from training.space.settings import default_settings, read_settings
from training.sweep.run import sweep
from training.sweep.scores import suspicion
from training.train import train

# One process trains the model that these tests share.
pytestmark = pytest.mark.xdist_group("training")

COMBINED = """
count = 300
[vary]
r_over_t = { min = 100, max = 200 }
axial_over_squash = { min = 0, max = 1.6 }
[fixed]
omega = 30
fy = 400
delta_over_t = 0.5
[training]
steps = 2000
members = 2
"""


def swept(text, folder):
    options = {"solver": synthetic_shell.solver, "workers": 0, "progress": False}
    return sweep(parse_space(text), folder, batch_size=5000, **options)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    train(swept(synthetic_shell.SPACE, folder), folder)
    return folder


def test_intervals_hold_their_level_on_fresh_cases(folder):
    model, space = load_model(folder), load_dataset(folder).space
    groups = space.groups(np.random.default_rng(1).random((4000, len(space.varied))))
    truth = synthetic_shell.capacity(groups, "bending", noise=0.001)
    for level in (0.6, 0.8, 0.95):
        found = estimate(model, groups, level)
        covered = np.mean((found.lower <= truth) & (truth <= found.upper))
        # Three standard deviations of the coverage that 200 calibration cases give.
        assert covered == pytest.approx(level, abs=3 * np.sqrt(level * (1 - level) / 200))
    assert found.in_domain.all()
    assert np.median(np.abs(found.capacity / truth - 1)) < 0.015


def test_the_corners_of_the_space_are_in_the_domain(folder):
    model = load_model(folder)
    assert estimate(model, load_dataset(folder).space.corners()).in_domain.all()
    assert model.domain["Omega"] == (0.005, 10)
    assert model.domain["nu"] == (0.3, 0.3)


def test_rrd_bounds_cover_held_out_curves(folder):
    rrd = load_model(folder).record["test"]["rrd"]
    assert rrd["coverage"] > 0.85
    assert rrd["parameters"]["alpha_I"]["median_error"] < 0.02
    assert rrd["parameters"]["kappa"]["median_error"] < 0.005


def test_the_card_gives_the_recorded_figures(folder):
    card, test = (
        (folder / "model.md").read_text(encoding="utf-8"),
        load_model(folder).record["test"],
    )
    assert f"| **all** | 400 | {100 * test['median_error']:.2f} % |" in card
    assert "long, Ω ≥ 7" in card and "| alpha_G |" in card
    assert (folder / "model.png").read_bytes().startswith(b"\x89PNG")


def test_suspicion_finds_a_wrong_label_and_spares_held_out_cases(tmp_path):
    dataset = load_dataset(swept(COMBINED.replace("max = 1.6", "max = 0.3"), tmp_path))
    wrong = np.flatnonzero(dataset.mask("train"))[7]
    dataset.capacity[wrong] *= 1.3
    scores = suspicion(dataset)
    assert np.nanargmax(np.abs(scores)) == wrong
    assert scores[wrong] == pytest.approx(np.log(1.3), abs=0.02)
    assert np.isnan(scores[dataset.role != "train"]).all()


def test_no_capacity_is_invented_where_the_solver_found_none(tmp_path, cli):
    outcome = cli("train", swept(COMBINED, tmp_path), "--json")
    assert outcome.json["model"] == str(tmp_path / "model.h5")
    tube = cylcap.Cylinder(
        radius=1500, thickness=10, length=30 * 15000**0.5, fy=400, imperfection=5
    )
    forces = np.array([0.2, 1.5]) * 2 * np.pi * 1500 * 10 * 0.4
    both = tube.replace(axial_force=forces)
    prediction = cylcap.predict(both, model=tmp_path)
    truth = synthetic_shell.capacity(both.groups(), "bending") * both.capacity_scale
    assert truth[1] < 0
    assert prediction.capacity == pytest.approx([truth[0], 0], rel=0.02)
    assert prediction.in_domain.tolist() == [True, False]
    assert any("found no capacity" in warning for warning in prediction.warnings)
    assert prediction.rrd is None and "[rrd]" in prediction.rrd_note


INTERACTION = """
count = 400
[cases]
calibration = 100
test = 100
[vary]
r_over_t = { min = 30, max = 300, scale = "log" }
axial_share = { min = 0, max = 0.97 }
[fixed]
omega = 10
fy = 400
delta_over_t = 0.5
[training]
steps = 600
members = 2
"""


def bulging(groups, load, analysis, refine, device):
    """A surface between the shipped models that stands up to 0.125 above the straight line."""
    unloaded = {**groups, "axial_stress": 0.0}
    moment, force = (
        estimate(load_model(shipped_model(x)), unloaded).capacity for x in SHIPPED_LOADS
    )
    n = groups["axial_stress"] * 2 * np.pi * groups["r_over_t"] / force
    return {"capacity": moment * (1 - n) * (1 + n / 2), "status": np.zeros(len(n), int), "mode": 1}


def test_a_space_that_varies_the_force_s_share_gives_an_interaction_surface(tmp_path):
    options = {"solver": bulging, "workers": 0, "progress": False, "batch_size": 400}
    model = load_model(cylcap.generate(parse_space(INTERACTION), tmp_path, **options))
    assert tuple(model.edges) == SHIPPED_LOADS and len(model.ensembles["capacity"].members) == 1
    assert model.record["test"]["median_error"] < 0.005 and model.record["test"]["coverage"] > 0.85
    assert "The moment at a given force" in (tmp_path / "model.md").read_text(encoding="utf-8")


def test_an_interaction_surface_past_its_edges_is_refused_before_solving(tmp_path):
    with pytest.raises(cylcap.InputError, match="leaves the bending model's domain"):
        cylcap.generate(parse_space(INTERACTION.replace("300", "3000")), tmp_path)
    assert not any(tmp_path.iterdir())


def test_too_few_cases_are_refused_with_the_fix(tmp_path, cli):
    outcome = cli("train", swept(COMBINED.replace("count = 300", "count = 60"), tmp_path))
    assert outcome.status == 2 and "raise count" in outcome.err
    assert not (tmp_path / "model.h5").exists()


def test_a_model_never_replaces_the_data(folder, cli):
    before = (folder / "data.h5").read_bytes()
    outcome = cli("train", folder, "--name", "data")
    assert outcome.status == 2 and "is not a cylcap model" in outcome.err
    assert (folder / "data.h5").read_bytes() == before


@pytest.mark.skipif(jax.default_backend() != "cpu", reason="this machine has an accelerator")
def test_an_absent_device_is_named(folder, cli):
    outcome = cli("train", folder, "--device", "gpu")
    assert outcome.status == 2 and "no gpu" in outcome.err


@pytest.mark.parametrize("table", [{"widht": 8}, {"members": 1}, {"steps": 1e3}, {"depth": True}])
def test_bad_settings_name_their_key(table):
    with pytest.raises(cylcap.InputError) as error:
        read_settings(table)
    assert error.value.field in table


@pytest.mark.parametrize(("level", "rank"), [(0.95, 19), (0.9, 18), (0.51, 11), (0.951, None)])
def test_the_quantile_is_the_finite_sample_one(level, rank):
    ensemble = Ensemble((), [], [], np.arange(1.0, 20.0)[:, None])
    assert ensemble.quantile(level) == rank


def test_sparsity_drops_the_inputs_that_only_fit_noise():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(200, 6))
    y = np.tanh(x[:, :1]) + 0.2 * rng.normal(size=(200, 1))

    def weight_of_idle_inputs(sparsity):
        settings = read_settings({"width": 8, "steps": 1000, "sparsity": sparsity})
        (network,) = fit_networks(x, y, [np.arange(40)], robust_loss(np.ones(1)), settings, rng)
        used, *idle = np.linalg.norm(network[0][0], axis=1)
        return np.mean(idle) / used

    assert weight_of_idle_inputs(0.01) < weight_of_idle_inputs(0) / 2


def test_the_training_step_lowers_for_cuda():
    trainer = Trainer(Perceptron((8, 8, 1)), robust_loss(np.ones(1)), default_settings(100))
    params = initial_params((3, 8, 8, 1), np.random.default_rng(0))
    x, y, rows = np.ones((20, 3), "f4"), np.ones((20, 1), "f4"), np.zeros((5, 4), "i4")
    state = jax.eval_shape(trainer.optimiser.init, params)
    export = jax.export.export(jax.jit(trainer.run_steps), platforms=["cuda"])
    cases = Cases(x, y, Slopes(np.ones((20, 2, 3), "f4"), np.ones((20, 2), "f4")))
    module = export(cases, params, state, rows, rows[0]).mlir_module()
    assert "cusolver" in module and "callback" not in module
