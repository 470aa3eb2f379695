"""Workers' jobs that take their orders from the analysis, and compile nothing."""

import os
import time
from unittest import mock

import numpy as np

import cylcap
from cylcap.web import worker
from surrogate.errors import InputError
from surrogate.processes.progress import report

FACTOR = 2.676
_ANGLES = np.arange(0, 181, 4)


def perform(folder, task, options):
    """gnia waits for a file, and lba dies."""
    report("halfway there")
    (folder / "started").touch()
    while options["analysis"] == "gnia" and not (folder / "finish").exists():
        time.sleep(0.02)
    if options["analysis"] == "lba":
        os._exit(1)
    return {"process": os.getpid()}


def never_end(folder, task, options):
    perform(folder, task, {"analysis": "gnia"})


def for_the_page(folder, task, options):
    """Answers in the solver's form. For a tower, gnia never ends and mna is refused."""
    if task == "solve":
        return _solution(cylcap.Cylinder(**options["cylinder"]))
    if getattr(options.get("body"), "method", None) not in (None, "formula"):
        with mock.patch("cylcap.verifying.solves.solve_structures", solve_structures):
            return worker.run(task, options)
    if task in ("check", "check_report"):
        with mock.patch("solver_jax.solve_imperfect", _weakest):
            return worker.run(task, options)
    if task != "tower" or not options["body"].solve:
        return worker.run(task, options)
    analysis = options["body"].analysis or "gmnia"
    if analysis == "gnia":
        never_end(folder, task, options)
    if analysis == "mna":
        raise InputError("strakes", "the stand-in solver does not take these")
    body = options["body"].model_copy(update={"solve": False, "analysis": None})
    found = worker.run(task, options | {"body": body})
    elevation = np.linspace(0, found["strakes"][-1]["top"], 120)
    path = {"load_factor": [0, 2, FACTOR], "sway": [0, 200, 400], "shortening": [0, 1, 2]}
    path["deflection"] = [0, 3, 9]
    return found | {
        "solver_analysis": analysis,
        "solver_status": "converged",
        "solver_load_factor": FACTOR,
        "solver_elevation": elevation[40],
        "solver_case": found["cases"][-1]["name"],
        "solver_failure_mode": "peak",
        "shape": path | {"elevation": elevation.tolist(), **_buckle(np.arange(120) - 40)},
    }


def _solution(cylinder):
    """The prediction, with the column curve only if it is asked for, as the solver has it."""
    asked = cylinder.given.keys() & {"buckling_length", "column_curve"}
    known = cylinder if cylinder.loading.meridional else cylinder.replace(load=None)
    found = cylcap.predict(known if asked else known.replace(buckling_length=0)).to_dict()
    found["cylinder"]["load"] = cylinder.load
    path = {"deformation": [0, 1, 2], "load": [0, 0.8 * found["capacity"], found["capacity"]]}
    named = {"deformation_name": "end shortening", "deformation_unit": "mm"}
    heights = {"height": np.linspace(0, cylinder.length / 2, 30).tolist()}
    return found | {"shape": path | named | heights | _buckle(np.arange(30))}


def _weakest(cases, analysis, **options):
    from solver_jax import Mode, Status, TowerResult, Weakest
    from solver_jax.tower import TowerShape

    structure, path = cases[0][0], np.array([0, 2, FACTOR])
    elevation = np.linspace(*structure.elevation[[0, -1]], 60)
    drawn = elevation, np.radians(_ANGLES), np.array(_buckle(np.arange(60) - 30)["buckle"])
    shape = TowerShape(path, path, path, *drawn, path**3)
    result = TowerResult(FACTOR, Status.CONVERGED, Mode.PEAK, 0.0, 1, 1, 0.0, shape)
    return [Weakest(result, "weld", np.nan, structure)]


def solve_structures(cases, analysis, **options):
    """An LBA gives four times FACTOR, and any other analysis FACTOR."""
    from solver_jax import shapes

    ((result, *_),) = _weakest(cases, analysis)
    factor = FACTOR * (4 if analysis == "lba" else 1)
    return [result._replace(load_factor=factor, buckle=shapes.oval(cases[0][0]))]


def _buckle(levels):
    waves = -np.cos(np.radians(8 * _ANGLES)) * np.exp(-((_ANGLES / 50) ** 2))
    buckle = np.outer(np.cos(levels / 1.5) * np.exp(-((levels / 4) ** 2)), waves)
    return {"angle": _ANGLES.tolist(), "buckle": buckle.tolist()}
