"""The wheel holds all that the checkout does, and works away from it."""

import json
import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import cylcap

ROOT = Path(__file__).parents[2]
PACKAGES = ("cylcap", "solver_jax", "surrogate", "training")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("dist"))
    (path,) = WheelBuilder(str(ROOT)).build(directory=folder, versions=["standard"])
    with zipfile.ZipFile(path) as archive:
        yield archive


def test_the_wheel_holds_the_packages_and_the_models_and_no_more(wheel):
    sources = {
        path.relative_to(ROOT).as_posix()
        for package in PACKAGES
        for path in (ROOT / package).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    names = ("bending", "axial", "mixed", "stiffened")
    models = {f"surrogate/models/{name}.h5" for name in names}
    assert {name for name in wheel.namelist() if ".dist-info/" not in name} == sources | models
    assert "cylcap/py.typed" in sources
    scripts = wheel.read(f"cylcap-{cylcap.__version__}.dist-info/entry_points.txt")
    assert b"cylcap = cylcap.cli.main:main" in scripts


def test_it_predicts_outside_the_checkout(wheel, tmp_path):
    wheel.extractall(tmp_path / "site")
    # -S skips the .pth file of an editable install, so only the dependencies are borrowed.
    paths = [str(tmp_path / "site"), sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    flags = ["--radius=750", "--thickness=5", "--length=1800", "--fy=355", "--json"]
    done = subprocess.run(
        [sys.executable, "-S", "-m", "cylcap", "predict", *flags],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    here = cylcap.predict(cylcap.Cylinder(radius=750, thickness=5, length=1800, fy=355))
    assert json.loads(done.stdout)["capacity"] == pytest.approx(here.capacity)
