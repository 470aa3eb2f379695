"""cylcap as a guest in someone else's program."""

import subprocess
import sys

HOST = """
import os, sys
import training
environment = dict(os.environ)

import cylcap
from cylcap.cli.main import main

assert cylcap.predict(cylcap.Cylinder(radius=750, thickness=5, length=1800, fy=355)).in_domain
assert main(["predict", "cases.csv", "--out", "results.csv"]) == 0

heavy = {"jax", "flax", "scipy", "pandas", "matplotlib", "openpyxl", "solver_jax"}
assert not heavy & set(sys.modules), heavy & set(sys.modules)
assert training.OWNER == "host" and not any(name.startswith("training.") for name in sys.modules)

import jax, solver_jax
assert not jax.config.jax_enable_x64 and jax.config.jax_compilation_cache_dir == environment.get(
    "JAX_COMPILATION_CACHE_DIR"
)
"""


def test_predicting_is_light_and_leaves_the_host_alone(tmp_path):
    (tmp_path / "training.py").write_text("OWNER = 'host'")
    (tmp_path / "cases.csv").write_text("r,t,L,fy\n750,5,1800,355")
    (tmp_path / "host.py").write_text(HOST)
    done = subprocess.run([sys.executable, "host.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
