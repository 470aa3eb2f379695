"""Python, ONNX Runtime and Node behind one form: cases in, a row of OUTPUTS or a refusal out."""

import json
import shutil
import subprocess

import numpy as np
import onnxruntime
import pytest

import cylcap
from cylcap.export.embedding.program import RRD_OUTPUTS

OUTPUTS = ["capacity", "lower", "upper", "in_domain", "governing_imperfection", *RRD_OUTPUTS]


def _row(result):
    rrd = result["rrd"]
    parameters = [rrd[name][end] if rrd else np.nan for name, end in RRD_OUTPUTS.values()]
    return [*(result[name] for name in OUTPUTS[:5]), *parameters]


def in_python(cases, **options):
    """A refusal is its InputError."""
    rows = []
    for case in cases:
        try:
            rows.append(_row(cylcap.predict(cylcap.Cylinder(**case), **options).columns()))
        except cylcap.InputError as error:
            rows.append(error)
    return rows


def in_onnx(path, cases):
    """A refusal is None. Cases that give the same fields run as one batch."""
    session = onnxruntime.InferenceSession(path)
    batches, rows = {}, [None] * len(cases)
    for index, case in enumerate(cases):
        inputs = {name: value for name, value in case.items() if name != "ring"}
        if section := inputs.pop("stiffener", None):
            names = ("stiffener_depth", "stiffener_width", "stiffener_wall")
            inputs |= zip(names, map(float, section.split(":")[1].split("x")), strict=False)
        batches.setdefault(frozenset(inputs), {})[index] = inputs
    for names, batch in batches.items():
        columns = {name: np.array([case[name] for case in batch.values()]) for name in names}
        feed = {name: x if x.dtype.kind == "U" else x.astype(float) for name, x in columns.items()}
        valid, *results = session.run(["valid", *OUTPUTS], feed)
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


def in_node(path, cases):
    """A refusal is its message. The cases go as source, since JSON has no NaN."""
    script = f"""
        import {{ InputError, predict }} from {json.dumps(path.as_uri())};
        console.log(JSON.stringify({json.dumps(cases)}.map((cylinder) => {{
          try {{ return predict(cylinder); }}
          catch (error) {{ if (error instanceof InputError) return error.message; throw error; }}
        }})));
    """
    results = json.loads(node("--input-type=module", script=script))
    return [result if isinstance(result, str) else _row(result) for result in results]
