"""Design spaces under external pressure and torsion, on a formula whose truth is known."""

import numpy as np
import pytest

import cylcap
import solver_jax
from cylcap import Cylinder, InputError
from cylcap.cli.main import main
from solver_jax import Result
from surrogate.cylinder.groups import critical, plastic
from training.space.design_space import parse_space

pytestmark = pytest.mark.xdist_group("training")

SPACE = """
load = "{load}"
count = 500
[cases]
calibration = 60
test = 60
adaptive = 0
audit = 0
[vary]
r_over_t = {{ min = 10, max = 1000, scale = "log" }}
omega = {{ min = 5, max = {{ Omega = 1 }}, scale = "log" }}
{imperfection}
[fixed]
fy = 355
[training]
members = 2
"""
CLASSES = 'quality = { choices = ["A", "B", "C"] }'
DEPTHS = "delta_over_t = { min = 0.1, max = 1 }"
RRD = "[rrd]\ngnia = 150\nmnia = 100\ncurves = 35\n"
TANK = Cylinder(radius=2000, thickness=8, length=3000, fy=355, load="external_pressure")


def space(load="external_pressure", imperfection=CLASSES, more=""):
    return parse_space(SPACE.format(load=load, imperfection=imperfection) + more)


def truth(groups, load, analysis="gmnia"):
    """The worst form leaves 0.77, 0.68 and 0.57 of the critical load in classes A, B and C."""
    worst = groups.get("imperfection_form", 0) == 3
    alpha = 1 / (1 + 12 * worst * groups["delta_over_t"] / groups["r_over_t"] ** 0.5)
    elastic, yielding = alpha * critical(groups, load), 0.9 * plastic(groups, load)
    both = (elastic**-3 + (1.1 * yielding) ** -3) ** (-1 / 3)
    return {"gnia": elastic, "mnia": yielding, "gmnia": both}[analysis]


def solver(groups, load, analysis, refine, device):
    capacity = truth(groups, load, analysis)
    return {"capacity": capacity, "status": np.zeros(len(capacity), int), "mode": 1}


OPTIONS = {"solver": solver, "workers": 0, "progress": False, "batch_size": 5000}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return cylcap.generate(space(more=RRD), tmp_path_factory.mktemp("pressure"), **OPTIONS)


@pytest.mark.parametrize("load", ["external_pressure", "torsion"])
@pytest.mark.parametrize(("imperfection", "form"), [(CLASSES, 3), (DEPTHS, 0)])
def test_the_labels_of_a_class_are_the_worst_form(tmp_path, load, imperfection, form):
    data = cylcap.load_dataset(cylcap.sweep(space(load, imperfection), tmp_path, **OPTIONS))
    assert np.all(data.groups.get("imperfection_form", 0) == form)
    assert data.capacity == pytest.approx(truth(data.groups | {"imperfection_form": form}, load))


def test_a_space_keeps_one_form_and_takes_no_stringers_or_force():
    wider = "[[widen]]\ncount = 100\n[widen.vary]\ndelta_over_t = { min = 0, max = 3 }"
    with pytest.raises(InputError, match=r"^widen: .*worst form"):
        space(more=wider)
    with pytest.raises(InputError, match=r"^axial_over_squash: .*bending"):
        space(imperfection="axial_over_squash = { min = 0, max = 0.1 }")
    stringers = 'fy = 355\nthickness = 20\nstiffener = "flat:50x8"\nstiffeners = 2\nspacing = 100'
    stiffened = SPACE.format(load="torsion", imperfection=CLASSES).replace("fy = 355", stringers)
    with pytest.raises(InputError, match=r"^stiffeners: .*all round"):
        parse_space(stiffened)


@pytest.mark.slow
def test_a_model_of_the_classes_predicts_them_alone(model):
    tanks = TANK.replace(thickness=np.array([4, 8, 30]))
    found = cylcap.predict(tanks, model=model)
    expected = truth(tanks.groups(), tanks.load) * tanks.capacity_scale
    assert found.capacity == pytest.approx(expected, rel=0.02) and found.unit == "MPa"
    assert found.in_domain.all() and found.warnings == []
    assert found.column is None and found.tests is None
    for change in ({"imperfection": 5}, {"imperfection_form": "oval"}):
        other = cylcap.predict(TANK.replace(**change), model=model)
        assert not other.in_domain and other.rrd is None
        assert other.warnings[0].startswith("imperfection_form:")
    long = cylcap.predict(TANK.replace(length=90_000), model=model)
    assert not long.in_domain and "column" not in " ".join(long.warnings)
    assert long.capacity < truth(long.cylinder.groups(), TANK.load) * TANK.capacity_scale


@pytest.mark.slow
@pytest.mark.parametrize(("quality", "alpha"), [("A", 0.77), ("C", 0.57)])
def test_a_capacity_curve_keeps_its_class(model, monkeypatch, quality, alpha):
    def solve_cases(shell, load, analysis, **_):
        return Result(truth(shell._asdict(), load, analysis), *[0] * 5)

    monkeypatch.setattr(solver_jax, "solve_cases", solve_cases)
    curve = cylcap.capacity_curve(TANK.replace(quality=quality), model=model, solve=True)
    predicted = {name: bounds["value"] for name, bounds in curve.prediction.rrd.items()}
    assert predicted["kappa"] == pytest.approx(0.9, rel=0.01) and curve.wang is None
    for found in (predicted, curve.solver["parameters"]["lower-bound"]):
        assert found["alpha_G"] == pytest.approx(1, rel=0.03)
        assert found["alpha_G"] * found["alpha_I"] == pytest.approx(0.98 * alpha, rel=0.03)


@pytest.mark.slow
def test_the_command_draws_the_curve(model, tmp_path, capsys):
    flags = [f"--{name}={value}" for name, value in TANK.given.items()]
    assert main(["curve", *flags, f"--model={model}", f"--out={tmp_path / 'curve.png'}"]) == 0
    assert "the worst form that class B allows" in capsys.readouterr().out
    assert "worst form" in model.with_suffix(".md").read_text(encoding="utf-8")
