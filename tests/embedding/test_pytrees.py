"""Cylinders and predictions as arguments and results of JAX's transformations."""

import subprocess
import sys

import jax
import numpy as np
import pytest

import cylcap
from cylcap import Cylinder

TUBE = Cylinder(radius=750, thickness=5, length=2000, fy="S355", imperfection=2, ends="clamped")


def capacity(cylinder):
    return cylcap.predict(cylinder).capacity


@pytest.mark.parametrize(
    "changes",
    [{}, {"fy": ["S275", "S355"]}, {"stiffeners": 6, "spacing": 300, "stiffener": "hss:40x25x3"}],
)
def test_a_cylinder_comes_back_from_its_leaves(changes):
    tube = TUBE.replace(**changes)
    leaves, tree = jax.tree.flatten(tube)
    assert jax.tree.unflatten(tree, leaves) == tube and hash(tree)
    assert jax.tree.structure(Cylinder(**dict(reversed(tube.given.items())))) == tree
    assert capacity(jax.device_put(tube)) == pytest.approx(capacity(tube), rel=1e-6)


def test_a_gpu_keeps_the_networks_in_full_single_precision():
    lowered = jax.jit(jax.grad(capacity)).trace(TUBE).lower(lowering_platforms=("cuda",))
    products = [line for line in lowered.as_text().splitlines() if "dot_general" in line]
    assert products and all("HIGHEST" in line for line in products)


@pytest.mark.slow
def test_a_gradient_has_the_cylinder_s_fields_and_is_no_cylinder():
    slopes = jax.jit(jax.grad(capacity))(TUBE)
    ahead, behind = (capacity(TUBE.replace(thickness=5 + step)) for step in (1e-3, -1e-3))
    assert slopes.thickness == pytest.approx((ahead - behind) / 2e-3, rel=1e-3)
    assert slopes.imperfection < 0
    with pytest.raises(cylcap.InputError, match="must be a"):
        cylcap.predict(slopes)
    assert capacity(jax.tree.map(lambda x, dx: x + 1e-5 * dx, TUBE, slopes)) > capacity(TUBE)


@pytest.mark.slow
def test_a_prediction_leaves_jit_and_vmap_whole():
    tubes = [TUBE, TUBE.replace(thickness=0.5)]
    stacked = jax.tree.map(lambda *values: np.array(values), *tubes)
    found, expected = jax.jit(jax.vmap(cylcap.predict))(stacked), cylcap.predict(stacked)
    assert isinstance(found, cylcap.Prediction) and found.unit == "kN·m"
    assert np.array(found.lower) == pytest.approx(expected.lower, rel=1e-4)
    assert found.in_domain.tolist() == [True, False] and found.warnings == expected.warnings
    first = jax.tree.map(lambda x: x[0], found).to_dict()
    assert first["failure_mode"] == expected.failure_mode[0] and first["coverage"] == 0.95


@pytest.mark.slow
def test_jax_may_be_loaded_after_the_cylinder_was_made():
    script = """
import sys, cylcap
found = cylcap.predict(cylcap.Cylinder(radius=750, thickness=5, length=2000, fy=355))
assert "jax" not in sys.modules
import jax
assert jax.tree.leaves(found.cylinder) == [355, 2000, 750, 5]
assert jax.tree.leaves(found)[0] == found.capacity
assert not any("cylcap" in repr(x) or "surrogate" in repr(x) for x in sys.meta_path)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
