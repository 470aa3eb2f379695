"""The shipped model of a moment with an axial force, through the public functions."""

from pathlib import Path

import numpy as np
import pytest

from benchmarks.results.fresh_cases import compared, figures
from cylcap import Cylinder, load_dataset, load_factor, predict
from surrogate.inference.rrd import resistance

DATA = Path(__file__).parents[2] / "artifacts" / "data" / "mixed.h5"


@pytest.fixture(scope="module")
def tubes():
    rng, count = np.random.default_rng(2), 3000
    radius = 100 * 100 ** rng.random(count)
    return Cylinder(
        **{"radius": radius, "thickness": 10.0, "fy": rng.uniform(235, 690, count)},
        length=radius * 2 * 20 ** rng.random(count),
        imperfection=np.sqrt(10 * radius) * rng.uniform(0.005, 0.1, count),
    )


def squash(tubes):
    return 2 * np.pi * tubes.radius * tubes.thickness * tubes.fy / 1e3


@pytest.fixture(scope="module")
def on_test_cases():
    data = load_dataset(DATA)
    cases = data.take(data.mask("test") & (data.groups["axial_stress"] != 0))
    return figures(compared(cases.groups, cases.capacity, "mixed"))


def test_it_follows_the_solver_on_the_test_cases(on_test_cases):
    assert on_test_cases["cases"] > 350 and on_test_cases["errors"][0] < 0.0015
    assert on_test_cases["covered"] == pytest.approx([0.5, 0.8, 0.9, 0.95], abs=0.1)


@pytest.mark.xfail(
    strict=True, reason="it is 7 % high where a shallow weld bifurcates as it yields"
)
def test_its_tail_is_as_short_as_is_wanted(on_test_cases):
    assert on_test_cases["errors"][1] < 0.01
    assert np.all(np.less(on_test_cases["highest"], [0.06, 0.03]))


def test_a_tension_never_takes_it_past_the_plastic_section(tubes):
    force = np.random.default_rng(3).uniform(0.05, 0.99, tubes.size)
    moment = predict(tubes.replace(axial_force=-force * squash(tubes))).capacity
    plastic = 2 / np.pi * squash(tubes) * tubes.radius / 1e3 * np.cos(np.pi / 2 * force)
    assert np.max(moment / plastic) == pytest.approx(1, abs=0.002)


def test_a_held_force_and_its_capacity_have_a_load_factor_of_one(tubes):
    rng = np.random.default_rng(4)
    share = rng.uniform(0.1, 0.9, tubes.size) * rng.choice([-1, 1], tubes.size)
    compression = np.minimum(predict(tubes.replace(load="axial")).capacity, squash(tubes))
    loaded = tubes.replace(axial_force=share * np.where(share > 0, compression, squash(tubes)))
    found = predict(loaded)
    factor = load_factor(loaded, found.capacity).load_factor
    assert found.in_domain.mean() > 0.98 and factor.min() > 0.998
    assert factor[found.in_domain] == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("longer", [1, 3], ids=["in its domain", "outside it"])
def test_it_meets_the_model_of_each_single_load_with_no_step(tubes, longer):
    tubes = tubes.replace(length=longer * tubes.length)
    moment, force = (predict(tubes.replace(load=x)).capacity for x in ("bending", "axial"))
    plastic = predict(tubes).references["plastic"]
    for sign in (1, -1):
        loaded = tubes.replace(axial_force=sign * 1e-7 * force)
        assert predict(loaded).capacity == pytest.approx(moment, rel=1e-4)
        found = load_factor(loaded, moment).load_factor
        assert found == pytest.approx(np.minimum(plastic / moment, 1), abs=1e-4)
    found = load_factor(tubes.replace(axial_force=force), 1e-9 * moment).load_factor
    assert found == pytest.approx(np.minimum(squash(tubes) / force, 1), abs=1e-4)


def test_the_curve_of_its_rrd_parameters_is_never_far_over_its_load_factor(tubes):
    moment, force = (predict(tubes.replace(load=x)).capacity for x in ("bending", "axial"))
    found = load_factor(tubes.replace(axial_force=force / 3), moment / 2)
    values = {name: ends["value"] for name, ends in found.rrd.items()}
    curve = resistance(found.references["plastic"], found.references["critical"], values)
    assert np.isfinite(curve).mean() > 0.2 and np.nanmax(curve / found.load_factor) <= 1.03
