"""What a program reads back: JSON keys, table columns and the attributes of results.

Each function writes into the current folder, and returns {subject: {fact: value}}.
"""

import contextlib
import csv
import inspect
import io
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
from fastapi.testclient import TestClient
from release_names import arguments, is_ours

import cylcap
from cylcap.cli.main import main
from cylcap.web.app import create_app

TUBE = {"radius": 750, "thickness": 5, "length": 2000, "fy": 355}
STRUT = {"outer_diameter": 89, "thickness": 3, "length": 3000, "flattened_length": 150, "fy": 300}
AXIAL = TUBE | {"thickness": 10, "length": 1000, "load": "axial"}
STIFFENED = TUBE | {"stiffeners": 9, "spacing": 200, "stiffener": "hss:40x20x2"}
GALLERY = {"outer_diameter": 3000, "thickness": 6, "length": 4500, "fy": 300}
SECTIONS = ["hss:50x30x3", "hss:80x40x3"]
LOADS = {"moment": 900, "axial_force": 400, "shear": 50, "torque": 20}
STRAKES = {"Length [m]": [2, 2], "OD [m]": [1, 1], "Wall [mm]": [10, 8], "fy [MPa]": [355, 355]}

# Dataset.of takes an object that no public function gives.
_INTERNAL = {("Dataset", "of")}

TINY_SPACE = """
count = 60
[cases]
calibration = 20
test = 10
adaptive = 0
audit = 0
[vary]
r_over_t = { min = 100, max = 200 }
omega = { min = 10, max = 40 }
[fixed]
fy = 355
[training]
members = 2
steps = 100
"""


def commands():
    _write_inputs()
    return _json_of(
        predict=f"predict {_flags(TUBE)}",
        predict_axial=f"predict {_flags(AXIAL)}",
        predict_stiffened=f"predict {_flags(STIFFENED)}",
        predict_table="predict cases.csv",
        check=f"check {_flags(TUBE | LOADS)}",
        check_table=f"check cases.csv {_flags(LOADS)}",
        tower=f"tower strakes.csv {_flags(LOADS)}",
        tower_sized=f"tower strakes.csv {_flags(LOADS)} --optimize --no-solve",
        curve_interaction=f"curve {_flags(TUBE)} --axial-force 400 --moment 900",
        curve=f"curve {_flags(TUBE)}",
        rules=f"rules {_flags(TUBE)} --cutout-radius 50",
        rules_axial=f"rules {_flags(AXIAL)}",
        rules_stiffened=f"rules {_flags(STIFFENED)}",
        rules_table="rules cases.csv",
        rules_list="rules --list",
        strut=f"strut {_flags(STRUT)}",
        survey="survey can.csv --thickness 5",
        validate="validate --method surrogate,rules",
        validate_table="validate tests.csv --method surrogate --reliability --samples 30",
        export_deck=f"export deck {_flags(TUBE)} --out tube.inp",
        export_js="export js --out model.mjs",
        export_onnx="export onnx --out model.onnx",
    ) | _columns_of(
        predict="predict cases.csv",
        check=f"check cases.csv {_flags(LOADS)}",
        rules="rules cases.csv",
        validate="validate tests.csv --method surrogate,wang",
    )


def results():
    _write_inputs()
    tube, frame = cylcap.Cylinder(**TUBE), pd.DataFrame([TUBE, AXIAL])
    validation = cylcap.validate("tests.csv", "surrogate,wang")
    return _attributes_of(
        Cylinder=cylcap.Cylinder(**STIFFENED),
        predict=cylcap.predict(tube),
        predict_frame=cylcap.predict(frame),
        check=cylcap.check(tube, **LOADS),
        check_frame=cylcap.check(frame[:1], **LOADS),
        tower=cylcap.tower(STRAKES, **LOADS),
        load_factor=cylcap.load_factor(tube, 900),
        interaction_diagram=cylcap.interaction_diagram(tube),
        capacity_curve=cylcap.capacity_curve(tube),
        rules=cylcap.rules(tube),
        rule=cylcap.rules(tube)["wang"],
        chen_design=cylcap.chen_design(tube, moment=3500, stiffener=SECTIONS[0]),
        strut=cylcap.strut(**STRUT),
        survey=cylcap.survey("can.csv", thickness=5),
        validate=validation,
        reliability=cylcap.reliability(validation, "wang", samples=30)["bending"],
        standard_sections=cylcap.standard_sections("inch")[0],
    )


def http():
    one, several = {"cylinder": TUBE}, {"cylinders": [TUBE, TUBE | {"fy": -1}]}
    axes = {
        "x": {"field": "thickness", "min": 4, "max": 6, "count": 2},
        "y": {"field": "length", "min": 1000, "max": 3000, "count": 2},
    }
    return _answers_to(
        ("/", None),
        ("/docs", None),
        ("/v1/info", None),
        ("/v1/predict", one),
        ("/v1/predict", {"cylinder": TUBE | {"fy": -1}}, "refused"),
        ("/v1/predict/batch", several),
        ("/v1/predict/batch", several | {"format": "csv"}, "as CSV"),
        ("/v1/rules", one),
        ("/v1/rules/batch", several),
        ("/v1/rules/batch", several | {"format": "csv"}, "as CSV"),
        ("/v1/curve", one),
        ("/v1/sensitivities", one),
        ("/v1/map", one | axes),
        ("/v1/check", one | LOADS),
        ("/v1/check/batch", several | LOADS),
        ("/v1/check/diagram", one | LOADS),
        ("/v1/check/report", one | LOADS),
        ("/v1/tower", {"strakes": STRAKES} | LOADS),
    )


def optimiser():
    tube = cylcap.Cylinder(**GALLERY)
    goal = f"--moment 10000 --catalogue {','.join(SECTIONS)} --no-check"
    return _json_of(optimize=f"optimize {_flags(GALLERY)} {goal}") | _attributes_of(
        optimize=cylcap.optimize(tube, moment=10000, catalogue=SECTIONS, check=False)
    )


def training():
    def solver(groups, load, analysis, refine, device):
        capacity = 1.5 * groups["r_over_t"] / groups["omega"] ** 0.1
        return {"capacity": capacity, "status": np.zeros(len(capacity), int), "mode": 1}

    Path("space.toml").write_text(TINY_SPACE)
    data = cylcap.sweep("space.toml", "out", solver=solver, workers=0, progress=False)
    dataset = _attributes_of(depth=1, load_dataset=cylcap.load_dataset(data))
    return dataset | _json_of(train="train out")


def solver():
    """A cylinder in compression, which is the quickest to compile, and a short tower."""
    import solver_jax

    _write_inputs()
    _write_table("axial.csv", [AXIAL])
    return (
        _json_of(solve=f"solve {_flags(AXIAL)}", solve_table="solve axial.csv")
        | _json_of(tower_solved="tower strakes.csv --shear 300 --solve")
        | _json_of(export_tower_deck="export deck strakes.csv --shear 300 --out tower.inp")
        | _columns_of(solve="solve axial.csv")
        | _attributes_of(solve=cylcap.solve(cylcap.Cylinder(**AXIAL)))
        | _answers_to(
            ("/v1/solve", {"cylinder": AXIAL}), ("/v1/solve/batch", {"cylinders": [AXIAL]})
        )
        | {"solver_jax.settings()": json_keys(solver_jax.settings())}
    )


def run(command):
    """The exit status and standard output of a command."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        return main(shlex.split(command)), out.getvalue()


def json_keys(value, path="", found=None):
    """The JSON type at each path, or None where the value is always null."""
    found = {} if found is None else found
    kinds = {dict: "object", list: "array", str: "string", bool: "boolean", type(None): None}
    found[path or "."] = kinds.get(type(value), "number") or found.get(path)
    if isinstance(value, dict):
        for key, member in value.items():
            json_keys(member, f"{path}.{key}", found)
    elif isinstance(value, list):
        for member in value:
            json_keys(member, f"{path}[]", found)
    return found


def _json_of(**commands):
    found = {}
    for name, command in commands.items():
        status, out = run(f"{command} --json")
        found[f"{name} --json"] = {"(exit status)": status} | json_keys(json.loads(out or "null"))
    return found


def _columns_of(**commands):
    found = {}
    for name, command in commands.items():
        run(f"{command} --out {name}_out.csv")
        found[f"{name} --out"] = _columns(Path(f"{name}_out.csv").read_text("utf-8"))
    return found


def _columns(text):
    return dict.fromkeys(next(csv.reader(io.StringIO(text.removeprefix("\ufeff")))))


def _attributes_of(depth=3, **results):
    found = {}
    for name, result in results.items():
        facts = found[f"result of {name}"] = {}
        if isinstance(result, pd.DataFrame):
            facts |= dict.fromkeys(result.columns)
            continue
        _walk(result, "", depth, facts)
        for method in ("to_dict", "columns"):
            if callable(getattr(result, method, None)):
                keys = json_keys(getattr(result, method)())
                found[f"result of {name}, {method}()"] = dict.fromkeys(keys)
    return found


def _walk(value, path, depth, facts):
    """The attributes of a result, and of the results that it holds."""
    if is_ours(type(value)):
        kind = type(value).__name__
        if not depth or (path and kind in cylcap.__all__):
            return  # A public class is recorded under its own name.
        for name in dir(value):
            if name.startswith("_") or hasattr(tuple, name) or (kind, name) in _INTERNAL:
                continue
            facts[f"{path}.{name}"] = None
            if inspect.isroutine(member := getattr(value, name)):
                facts |= {f"{path}.{name}({key})": way for key, way in arguments(member).items()}
            else:
                _walk(member, f"{path}.{name}", depth - 1, facts)
    elif isinstance(value, dict | list | tuple):
        for member in value.values() if isinstance(value, dict) else value:
            _walk(member, f"{path}[]", depth, facts)


def _answers_to(*requests):
    found = {}
    with TestClient(create_app(), base_url="http://localhost") as client:
        for path, body, *note in requests:
            answer = client.get(path) if body is None else client.post(path, json=body)
            kind = answer.headers["content-type"].partition(";")[0]
            facts = {"(status)": answer.status_code, "(type)": kind}
            if kind == "application/json":
                facts |= json_keys(answer.json())
            elif kind == "text/csv":
                facts |= _columns(answer.text)
            found[" ".join([path, *note])] = facts
    return found


def _flags(fields):
    return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in fields.items())


def _write_table(name, rows):
    pd.DataFrame(rows).to_csv(name, index=False)


def _write_inputs():
    _write_table("strakes.csv", STRAKES)
    _write_table("cases.csv", [TUBE, TUBE | {"fy": -1}])
    _write_table("tests.csv", [TUBE | {"measured": m} for m in (2300, 2400, 2450, 2500, 2700)])
    _write_table(
        "can.csv",
        [
            {"height": z, "angle": a, "radius": 600 + np.cos(np.radians(2 * a)) * (1 + z / 1000)}
            for z in range(0, 2001, 250)
            for a in range(0, 360, 15)
        ],
    )
