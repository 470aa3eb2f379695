"""ONNX Runtime and Node against Python, on good cylinders and on impossible ones."""

import json
from math import inf, nan
from pathlib import Path

import numpy as np
import onnx
import onnxruntime
import pytest
from runtimes import in_node, in_onnx, in_python

import cylcap
from cylcap.export.embedding.symbols import Graph
from surrogate.cylinder.fields import FIELDS, OPENING_FIELDS

OWN_MODEL = Path(__file__).parents[1] / "model/fixtures/model_v1.h5"
# The promise is 1e-4. Both run Python's own arithmetic in double precision, so ask for more.
TOLERANCE = 1e-9
TUBE = {"radius": 750, "thickness": 5, "length": 2000, "fy": 355}
STIFFENED = TUBE | {"stiffeners": 4, "spacing": 300, "stiffener": "hss:40x25x3"}

pytestmark = pytest.mark.slow


def random_case(rng):
    """Around the trained domains, and now and then with an input that no model knows."""

    def spread(low, high):
        return float(low * (high / low) ** rng.random())

    stiffened, t = rng.random() < 0.35, spread(3, 12)
    r = t * (spread(95, 420) if stiffened else spread(8, 1800))
    length = r * spread(1, 4) if stiffened else (r * t) ** 0.5 * spread(4, 15 * r / t)
    case = {"thickness": t, "length": length, "fy": spread(230, 470)}
    sizes = {"outer_diameter": 2 * r + t, "inner_diameter": 2 * r - t, "outer_radius": r + t / 2}
    size = "radius" if rng.random() < 0.6 else str(rng.choice([*sizes]))
    case[size] = sizes.get(size, r)
    if rng.random() < 0.2:
        case["d_over_t"] = 2 * r / t + 1
        del case[rng.choice([size, "thickness"])]
    case["load"] = "axial" if rng.random() < (0.1 if stiffened else 0.5) else "bending"
    welds = [{}, {"quality": str(rng.choice([*"ABC"]))}, {"imperfection": t * spread(5e-4, 4)}]
    case |= welds[0 if stiffened and rng.random() < 0.7 else rng.integers(3)]
    rare = [
        {"E": spread(19e4, 21e4), "nu": spread(0.25, 0.36), "hardening": spread(4e-4, 0.03)},
        {"ends": "pinned", "weld_position": length * spread(0.01, 0.4)},
        {"end_length": length * spread(0.01, 0.4), "end_thickness": t * spread(0.7, 2)},
        {"axial_force": r * t * rng.uniform(-1, 1) * (case["load"] == "bending")},
        {"buckling_length": length * spread(0.5, 30), "column_curve": str(rng.choice([*"abd"]))},
        {"corrosion": 0.1 * t, "imperfection_form": str(rng.choice(["weld", "eigenmode", "oval"]))},
        {"rings": int(rng.integers(3)), "ring": f"flat:{t:.1f}x1", "ring_side": "inside"},
    ]
    if stiffened:
        spacing, depth = t * spread(34, 135), t * spread(6, 10)
        case["stiffeners"] = 0 if rng.random() < 0.05 else round(1 + spread(0.5, 2) * r / spacing)
        section = f"hss:{depth:.1f}x{depth * spread(0.5, 1):.1f}x{depth * spread(0.06, 0.12):.2f}"
        case |= {"spacing": spacing, "stiffener": section}
        rare += [
            {"stiffener": f"flat:{depth:.1f}x{t:.1f}", "stiffener_side": "inside"},
            {"stiffener_fy": spread(230, 540)},
            {"stiffener_plateau": spread(470, 540), "stiffener_hardening": spread(0.02, 0.2)},
            {"residual_stress": rng.random(), "panel_imperfection": t * rng.random()},
        ]
    return case | (rare[rng.integers(len(rare))] if rng.random() < 0.3 else {})


@pytest.fixture(scope="module")
def cases():
    rng = np.random.default_rng(0)
    return [random_case(rng) for _ in range(1000)]


@pytest.fixture(scope="module")
def expected(cases):
    return np.array(in_python(cases), dtype=float)


def assert_agree(found, expected):
    np.testing.assert_allclose(np.array(found, dtype=float), expected, rtol=TOLERANCE, atol=1e-12)


def test_the_cases_reach_every_field_and_both_sides_of_each_domain(cases, expected):
    assert set().union(*cases) == set(FIELDS) - set(OPENING_FIELDS)
    kinds = np.array(["stiffened" if case.get("stiffeners") else case["load"] for case in cases])
    for kind in ("bending", "axial", "stiffened"):
        assert 0.1 < expected[kinds == kind, 3].mean() < 0.9
    assert np.isfinite(expected[:, 5:]).all(axis=1).sum() > 100


def test_onnx_runtime_agrees_with_python(onnx_file, cases, expected):
    assert_agree(in_onnx(onnx_file, cases), expected)


def test_node_agrees_with_python(js_file, cases, expected):
    assert_agree(in_node(js_file, cases), expected)


@pytest.mark.parametrize(
    ("kind", "suffix", "run"), [("onnx", "onnx", in_onnx), ("js", "mjs", in_node)]
)
def test_a_model_and_coverage_of_ones_own(kind, suffix, run, cli, cases, tmp_path):
    path = tmp_path / f"own.{suffix}"
    outcome = cli("export", kind, "--model", OWN_MODEL, "--coverage=80%", "--out", path, "--json")
    assert outcome.json["file"] == str(path)
    wanted, found = in_python(cases, model=OWN_MODEL, coverage=0.8), run(path, cases)
    bent = [index for index, case in enumerate(cases) if case["load"] == "bending"]
    assert_agree([found[i] for i in bent], np.array([wanted[i] for i in bent], dtype=float))
    others = [row for index, row in enumerate(found) if index not in bent]
    assert others and all(row is None or row.startswith("load:") for row in others)


IMPOSSIBLE = [
    *(
        STIFFENED | {"end_length": 100, "end_thickness": 6, "stiffener_plateau": 500, name: value}
        for name, field in FIELDS.items()
        if field.dimension and not field.instead_of
        for value in (nan, inf, -inf if field.sign == "any" else -1)
    ),
    *(STIFFENED | {name: "other"} for name, field in FIELDS.items() if field.choices),
    *(
        TUBE | change
        for change in (
            {"thickness": 0},
            {"thickness": 800},
            {"nu": 0.5},
            {"outer_diameter": 1505},
            {"inner_diameter": 1495},
            {"d_over_t": 301},
            {"imperfection": 1, "quality": "A"},
            {"imperfection": 749},
            {"weld_position": 1000},
            {"end_length": 100},
            {"end_thickness": 6},
            {"load": "axial", "axial_force": 10},
            {"load": "torsion"},
            {"load": "external_pressure"},
            {"spacing": 300},
            {"stiffener": "flat:40x3"},
            {"stiffeners": 4, "spacing": 300},
            {"stiffeners": 4, "stiffener": "flat:40x3"},
        )
    ),
    *(
        STIFFENED | change
        for change in (
            {"stiffeners": 2.5},
            {"stiffeners": 40},
            {"spacing": 20},
            {"stiffener_plateau": 200},
            {"stiffener_hardening": 0.1},
            {"stiffener": "hss:40x25x13"},
            {"stiffener": "hss:-40x25x3"},
            {"stiffener": "flat:760x3", "stiffener_side": "inside"},
        )
    ),
    *(
        {"thickness": 5, "length": 2000, "fy": 355} | size
        for size in ({}, {"outer_diameter": 4}, {"outer_diameter": nan}, {"d_over_t": 2})
    ),
]


def test_onnx_gives_no_number_for_an_impossible_cylinder(onnx_file):
    assert all(isinstance(row, cylcap.InputError) for row in in_python(IMPOSSIBLE))
    *refused, good = in_onnx(onnx_file, [*IMPOSSIBLE, TUBE])
    assert [case for case, row in zip(IMPOSSIBLE, refused, strict=True) if row is not None] == []
    assert_agree([good], np.array(in_python([TUBE]), dtype=float))


def test_javascript_names_the_field_that_python_does(js_file):
    misread = [
        TUBE | {"imperfecton": 9},
        TUBE | {"fy": None},
        TUBE | {"fy": True},
        TUBE | {"load": 1},
        STIFFENED | {"stiffener": "hss:40x25"},
        STIFFENED | {"stiffener": "hss:40x25x0"},
    ]
    cases = [*IMPOSSIBLE, *misread]
    named = [str(message).partition(":")[0] for message in in_node(js_file, cases)]
    assert named == [error.field for error in in_python(cases)]


def test_javascript_reads_no_units_and_says_so(js_file):
    cases = [TUBE | {"radius": "0.75m"}, STIFFENED | {"stiffener": "hss:2x1x0.125in"}]
    assert all(" mm" in message for message in in_node(js_file, cases))
    (message,) = in_node(js_file, [TUBE | {"radius": 0.75}])
    assert "a wall of 5 mm is too thick" in message and message.endswith("lengths are in mm")


def test_javascript_takes_the_echo_of_a_cylinder(js_file):
    echoes = [cylcap.Cylinder(**case).to_dict() for case in (TUBE | {"fy": "S355"}, STIFFENED)]
    assert_agree(in_node(js_file, echoes), np.array(in_python(echoes), dtype=float))


def test_the_module_imports_nothing(js_file):
    assert "import" not in js_file.read_text(encoding="utf-8")


def test_the_graph_describes_itself_and_takes_any_count(onnx_file):
    onnx.checker.check_model(onnx_file, full_check=True)
    session = onnxruntime.InferenceSession(onnx_file)
    about = json.loads(session.get_modelmeta().custom_metadata_map["about"])
    assert about["coverage"] == 0.95 and len(about["models"]) == 4
    feed = {name: np.array([value], dtype=float) for name, value in TUBE.items()}
    for name, value in (("fy", 355.0), ("stiffeners", 0.0), ("ends", "clamped")):
        for count in (0, 3):
            outputs = session.run(None, feed | {name: np.full(count, value)})
            assert {output.shape for output in outputs} == {(count,)}


@pytest.mark.parametrize(("kind", "suffix"), [("onnx", "onnx"), ("js", "js"), ("xlsx", "xlsx")])
def test_a_refused_export_replaces_nothing(kind, suffix, cli, tmp_path):
    old, model = tmp_path / f"old.{suffix}", tmp_path / "model.h5"
    for path in (old, model):
        path.write_text("kept")
    for flags, named in (
        (["--out", model], "out:"),
        (["--out", old, "--coverage", "95"], "coverage:"),
        (["--out", old, "--coverage", "0.999999"], "coverage:"),
        (["--out", old, "--model", model], "model.h5"),
    ):
        status, _, err = cli("export", kind, *flags)
        assert status == 2 and named in err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept", "kept"]


def test_code_that_cannot_be_traced_fails_loudly():
    value = Graph().record("input", [], "number", "x")
    for untraceable in (bool, np.sin, np.sum, np.all):
        with pytest.raises(TypeError):
            untraceable(value)
