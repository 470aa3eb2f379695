"""What the files that a release stored give when they are opened."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
from release_answers import AXIAL, GALLERY, TUBE, json_keys, run

import cylcap

SPACE = """format = 1
name = "stopped"
load = "axial"
count = 12
seed = 3

[cases]
calibration = 2
test = 2
adaptive = 0
audit = 0

[vary]
r_over_t = { min = 60, max = 90, scale = "log" }
omega = { min = 9, max = 13 }
quality = { choices = ["A", "C"] }

[fixed]
thickness = "1cm"
fy = 355
"""
MODEL_CASES = {
    "axial": AXIAL,
    "bending": TUBE | {"imperfection": 2},
    "combined": TUBE | {"imperfection": 2, "axial_force": 500},
    "stiffened": GALLERY | {"stiffeners": 9, "spacing": 300, "stiffener": "hss:60x30x3"},
}
_DRAWN = ("r_over_t", "omega", "delta_over_t", "fy_over_E", "hardening", "nu")


def model_numbers(folder, name):
    """Predictions over walls that run from inside the trained domain to outside it."""
    walls = {"thickness": np.array([0.4, 3, 4, 5, 6, 10, 30, 90])}
    found = {}
    for coverage in (0.8, 0.95):
        tube = cylcap.Cylinder(**MODEL_CASES[name] | walls)
        result = cylcap.predict(tube, model=folder / "models" / f"{name}.h5", coverage=coverage)
        for key in ("capacity", "lower", "upper", "in_domain"):
            found[f"{key} at {coverage}"] = np.asarray(getattr(result, key), float).tolist()
    return found


def dataset_numbers(path):
    data = cylcap.load_dataset(path)
    counts = [len(data), data.pending, data.finished, data.mask("test").sum(), data.space.seed]
    found = {"counts": counts, "capacity": data.capacity, "status": data.status}
    found |= {name: data.groups[name] for name in _DRAWN}
    return {name: np.asarray(values, float).tolist() for name, values in found.items()}


def drawn_cases(space):
    """The mean of each input over the cases that a design space draws. Nothing is solved."""
    path = cylcap.sweep(space, space.stem, workers=0, minutes=1e-9, progress=False)
    with h5py.File(path) as file:
        cases = file["cases"][:]
    return {"count": [len(cases)]} | {name: [float(cases[name].mean())] for name in _DRAWN}


def resume(folder):
    """Finish a copy of the stopped sweep in the current folder, and return its JSON's keys."""
    shutil.copytree(folder / "stopped", Path("resumed"))
    status, out = run("sweep resumed/space.toml --out resumed --workers 0 --quiet --json")
    return {"sweep --json": {"(exit status)": status} | json_keys(json.loads(out or "null"))}
