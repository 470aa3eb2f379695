"""Python, ONNX Runtime, Node and LibreOffice: cases in, a row of results or a refusal out."""

import csv
import json
import re
import shutil
import subprocess
from zipfile import ZipFile

import numpy as np
import onnxruntime
import openpyxl
import pytest

import cylcap
from cylcap.export.embedding.program import RRD_OUTPUTS
from surrogate.member.loads import LOAD_FIELDS

OUTPUTS = ["capacity", "lower", "upper", "in_domain", "governing_imperfection", *RRD_OUTPUTS]


def _row(result):
    rrd = result["rrd"]
    parameters = [rrd[name][end] if rrd else np.nan for name, end in RRD_OUTPUTS.values()]
    first = result["capacity" if "capacity" in result else "load_factor"]
    return [first, *(result[name] for name in OUTPUTS[1:5]), *parameters]


def in_python(cases, **options):
    """A refusal is its InputError."""
    rows = []
    for case in cases:
        try:
            rows.append(_row(cylcap.predict(cylcap.Cylinder(**case), **options).columns()))
        except cylcap.InputError as error:
            rows.append(error)
    return rows


def load_factors(cases, **options):
    """In Python, of cases that hold their loads among their fields."""
    rows = []
    for case in cases:
        loads = {name: value for name, value in case.items() if name in LOAD_FIELDS}
        tube = cylcap.Cylinder(**{name: case[name] for name in case.keys() - loads.keys()})
        found = cylcap.load_factor(tube, **loads, **options)
        rows.append(_row(found.columns() | {"rrd": found.rrd}))
    return rows


def _as_numbers(case, ringed=False):
    inputs = {name: value for name, value in case.items() if name != "ring" or ringed}
    for name in inputs.keys() & {"stiffener", "ring"}:
        kind, sizes = inputs.pop(name).split(":")
        sizes = [*map(float, sizes.split("x"))]
        sizes += sizes[-1:] * (kind == "tee")
        inputs |= zip(
            (f"{name}_{x}" for x in ("depth", "width", "wall", "flange")), sizes, strict=False
        )
    return inputs


def in_libreoffice(path, cases):
    """Type the cases into the workbook's rows, and give each row's cells by name."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    typed, sheet = path.with_name("typed.xlsx"), "xl/worksheets/sheet1.xml"
    # Only the first sheet is edited, since loading the whole workbook takes many seconds.
    with ZipFile(path) as old, ZipFile(typed, "w") as new:
        book = openpyxl.load_workbook(path, read_only=True)
        names, text = next(book.active.values), old.read(sheet).decode()
        for row, case in enumerate(cases, 3):
            for name, value in _as_numbers(case).items():
                cell = f"{openpyxl.utils.get_column_letter(names.index(name) + 1)}{row}"
                held = f' t="inlineStr"><is><t>{value}</t></is>'
                held = held if isinstance(value, str) else f"><v>{value}</v>"
                text, count = re.subn(
                    f'<c r="{cell}"[^>]*?(/>|></c>)', f'<c r="{cell}"{held}</c>', text
                )
                assert count == 1
        book.close()
        for name in old.namelist():
            new.writestr(name, text if name == sheet else old.read(name))
    profile = f"-env:UserInstallation={path.with_name('profile').as_uri()}"
    as_csv = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false"
    words = [profile, "--headless", "--convert-to", as_csv, "--outdir", path.parent, typed]
    subprocess.run(["soffice", *words], check=True, capture_output=True, timeout=600)
    with typed.with_suffix(".csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))[1:]


def in_onnx(path, cases, ringed=False):
    """A refusal is None. Cases that give the same fields run as one batch."""
    session = onnxruntime.InferenceSession(path)
    first = session.get_outputs()[0].name
    batches, rows = {}, [None] * len(cases)
    for index, case in enumerate(cases):
        inputs = _as_numbers(case, ringed)
        batches.setdefault(frozenset(inputs), {})[index] = inputs
    for names, batch in batches.items():
        columns = {name: np.array([case[name] for case in batch.values()]) for name in names}
        feed = {name: x if x.dtype.kind == "U" else x.astype(float) for name, x in columns.items()}
        valid, *results = session.run(["valid", first, *OUTPUTS[1:]], feed)
        for index, possible, row in zip(batch, valid, np.transpose(results), strict=True):
            if possible:
                rows[index] = row
            else:
                assert not row[3] and np.isnan(np.delete(row, 3)).all()
    return rows


def node(*words, script=None):
    if not shutil.which("node"):
        pytest.skip("Node.js is not installed")
    done = subprocess.run(["node", *words], input=script, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def in_node(path, cases, function="predict"):
    """A refusal is its message. The cases go as source, since JSON has no NaN."""
    script = f"""
        import {{ InputError, {function} }} from {json.dumps(path.as_uri())};
        console.log(JSON.stringify({json.dumps(cases)}.map((cylinder) => {{
          try {{ return {function}(cylinder); }}
          catch (error) {{ if (error instanceof InputError) return error.message; throw error; }}
        }})));
    """
    results = json.loads(node("--input-type=module", script=script))
    return [result if isinstance(result, str) else _row(result) for result in results]
