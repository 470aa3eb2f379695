"""The JSON routes: their numbers against Python, and their refusals."""

import csv
import dataclasses
import io
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from in_thread import JSON, client_of, post

import cylcap
from cylcap import Cylinder
from cylcap.towers.reading import sources
from cylcap.web import schemas
from cylcap.web.app import create_app
from cylcap.web.keywords import KEYWORDS, LEFT_OUT, parameters_of
from cylcap.web.limits import Limits
from surrogate.cylinder.fields import FIELDS

TUBE = {"radius": 750, "thickness": 5, "length": "2 m", "fy": 355}
STIFFENED = TUBE | {"stiffeners": 4, "spacing": 300, "stiffener": "hss:40x25x3"}
LIMITS = Limits(body_bytes=20_000, batch=50, solve_batch=2, concurrent_solves=0)
X = {"field": "thickness", "min": 0.5, "max": 1000, "count": 4, "scale": "log"}
Y = {"field": "fy", "min": 300, "max": 400, "count": 3}
OWN_MODEL = str(Path(__file__).parents[1] / "model/fixtures/model_v1.h5")


@pytest.fixture(scope="module")
def client():
    with client_of(create_app(limits=LIMITS)) as client:
        yield client


def capacity(fields, **changes):
    return cylcap.predict(Cylinder(**fields).replace(**changes)).capacity


@pytest.mark.parametrize("fields", [TUBE, TUBE | {"load": "axial"}, TUBE | {"nu": 0.1}, STIFFENED])
def test_a_prediction_is_that_of_python(client, fields):
    found = post(client, "predict", cylinder=fields, coverage=0.9).json()
    assert found == cylcap.predict(Cylinder(**fields), coverage=0.9).to_dict()
    echoed = post(client, "predict", cylinder=found["cylinder"], coverage=0.9).json()
    assert echoed["lower"] == pytest.approx(found["lower"])


def test_rules_and_curve_are_those_of_python(client):
    tube = Cylinder(**TUBE)
    assert post(client, "curve", cylinder=TUBE).json() == cylcap.capacity_curve(tube).to_dict()
    holed = post(client, "rules", cylinder=TUBE, cutout_radius="5cm").json()
    assert holed == cylcap.rules(tube, cutout_radius=50).to_dict()
    (row,) = post(client, "rules/batch", cylinders=[TUBE]).json()["results"]
    assert row["rules"]["wang"]["capacity"] == pytest.approx(cylcap.rules(tube)["wang"].capacity)


def test_combined_load_is_that_of_python(client):
    fields = TUBE | {"axial_force": 900}
    found = post(client, "load_factor", cylinder=fields, moment="1.2 MN·m").json()
    assert found == cylcap.load_factor(Cylinder(**fields), 1200).to_dict() and found["in_domain"]
    diagram = post(client, "interaction", cylinder=fields).json()
    assert diagram == cylcap.interaction_diagram(Cylinder(**fields)).to_dict()


def test_the_registry_describes_every_field_and_a_cylinder_gives_their_values(client):
    described = client.get("/v1/info").json()["fields"]
    assert {name: each["label"] for name, each in described.items()} == {
        name: field.label for name, field in FIELDS.items()
    }
    fields = {"thickness": 20, "d_over_t": 100, "length": "4m", "fy": "S355"}
    found = post(client, "cylinder", cylinder=fields).json()
    wanted = {"radius": 990, "inner_diameter": 1960, "buckling_length": 4000, "fy": 345}
    assert {name: found["values"][name] for name in wanted} == pytest.approx(wanted)
    assert {"thickness", "d_over_t", "E"} <= set(found["independent"])
    assert not {"radius", "spacing", "end_length"} & set(found["independent"])


def test_a_batch_may_mix_grades_with_stresses_and_ways_to_give_the_section(client):
    rows = [
        TUBE | {"fy": "S460"},
        TUBE,
        {"thickness": 6, "d_over_t": 250, "length": 900, "fy": 275},
    ]
    results = post(client, "predict/batch", cylinders=rows).json()["results"]
    assert [row["capacity"] for row in results] == pytest.approx(list(map(capacity, rows)))
    assert [row["warnings"] for row in results] == [[], [], []]


def test_a_bad_row_costs_only_itself(client):
    by_diameter = {"outer_diameter": 900, "thickness": 9, "length": 900, "fy": 275, "load": "axial"}
    rows = [STIFFENED, TUBE | {"imperfecton": 9}, by_diameter, 7, TUBE | {"E": float("nan")}, TUBE]
    found = post(client, "predict/batch", cylinders=rows).json()
    results = found["results"]
    assert found["failed"] == 3 and [row["index"] for row in results] == list(range(6))
    for index in (0, 2, 5):
        assert results[index]["capacity"] == pytest.approx(capacity(rows[index]))
    for index, field in ((1, "imperfecton"), (3, "cylinder"), (4, "E")):
        assert results[index]["error"].startswith(f"{field}:") and "capacity" not in results[index]


@pytest.mark.parametrize("rows", [[{}], [{}, {}], [{}, 1]])
def test_a_batch_of_only_bad_rows_has_the_same_form(client, rows):
    found = post(client, "predict/batch", cylinders=rows).json()
    assert found["failed"] == len(rows) and found["results"][0]["error"].startswith("radius:")


def test_csv_keeps_users_text_from_running_as_a_formula(client):
    rows = [TUBE, TUBE | {"=1+1\ud800": 2}]
    response = post(client, "predict/batch", cylinders=rows, format="csv")
    assert response.headers["content-type"].startswith("text/csv")
    good, bad = csv.DictReader(io.StringIO(response.content.decode("utf-8-sig")))
    assert float(good["capacity"]) == pytest.approx(capacity(TUBE)) and good["length"] == "2000"
    assert bad["error"].startswith("'=1+1") and bad["capacity"] == ""


ONE = {"cylinder": TUBE}


@pytest.mark.parametrize(
    ("route", "body", "status", "field"),
    [
        ("predict", b"", 400, "body"),
        ("predict", b'{"cylinder": ', 400, "body"),
        ("predict", b"\xff\xfe\xfd", 400, "body"),
        ("predict", b"[" * 19_000, 400, "body"),
        ("solve/batch", b'{"cylinders": ' + b"[" * 900 + b"]" * 900 + b"}", 400, "body"),
        ("predict", b'{"coverage": ' + b"9" * 5000 + b"}", 400, "body"),
        ("predict", b'{"cylinder": {"fy": 235, "fy": 460}}', 400, "fy"),
        ("predict?coverage=0.99", ONE, 400, "query"),
        ("predict", b" " * 20_001, 413, "body"),
        ("predict", [TUBE], 422, "body"),
        ("predict", {}, 422, "cylinder"),
        ("predict", TUBE, 422, "radius"),
        ("predict", {"cylinder": [TUBE]}, 422, "cylinder"),
        ("predict", {"cylinder": TUBE | {"fy": [235, 355]}}, 422, "fy"),
        ("predict", {"cylinder": TUBE | {"fy": "3" * 200}}, 422, "fy"),
        ("predict", {"cylinder": TUBE | {"diameter": 1}}, 422, "diameter"),
        ("predict", {"cylinder": STIFFENED | {"stiffener": "flat:1e300x3"}}, 422, "stiffener"),
        ("predict", ONE | {"coverage": 95}, 422, "coverage"),
        ("predict", ONE | {"coverage": 0.999999}, 422, "coverage"),
        ("predict", ONE | {"model": OWN_MODEL}, 422, "model"),
        ("predict/batch", {"cylinders": []}, 422, "cylinders"),
        ("predict/batch", {"cylinders": [{}] * 51}, 413, "cylinders"),
        ("rules/batch", {"cylinders": [{}] * 51}, 413, "cylinders"),
        ("rules", ONE | {"cutout_radius": [1, 2]}, 422, "cutout_radius"),
        ("curve", {"cylinder": STIFFENED}, 422, "cylinder"),
        ("map", ONE | {"x": X | {"count": 10**30}, "y": Y}, 413, "count"),
        ("map", ONE | {"x": X | {"field": "load"}, "y": Y}, 422, "x.field"),
        ("map", ONE | {"x": X | {"field": "stiffener_wall"}, "y": Y}, 422, "x.field"),
        ("map", ONE | {"x": X | {"min": 0}, "y": Y}, 422, "x.min"),
        ("map", ONE | {"x": X | {"max": None}, "y": Y}, 422, "x.min"),
        ("map", ONE | {"x": X, "y": X}, 422, "y.field"),
        ("solve", ONE | {"analysis": "fast"}, 422, "analysis"),
        ("solve", ONE, 403, "solver"),
        ("solve/batch", {"cylinders": [TUBE] * 3}, 413, "cylinders"),
        ("optimize", ONE, 422, "moment"),
        ("optimize", ONE | {"moment": "3 mm"}, 422, "moment"),
        ("optimize", ONE | {"moment": 1, "catalogue": "sections.csv"}, 422, "catalogue"),
        ("optimize", ONE | {"moment": 1, "catalogue": ["sections.csv"]}, 422, "stiffener"),
        ("nothing", ONE, 404, "path"),
        ("info", ONE, 405, "method"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_request_is_refused_with_its_cause(client, route, body, status, field):
    content = body if isinstance(body, bytes) else json.dumps(body)
    response = client.post(f"/v1/{route}", content=content, headers=JSON)
    assert (response.status_code, response.json()["field"]) == (status, field)
    assert response.json()["error"].startswith(field)


def test_a_body_of_no_declared_length_has_the_same_limit(client):
    response = client.post("/v1/predict", content=iter([b" " * 15_000] * 2), headers=JSON)
    assert response.status_code == 413


def test_a_page_on_another_site_cannot_drive_the_server(client):
    as_form = client.post(
        "/v1/solve", content=json.dumps(ONE), headers={"Content-Type": "text/plain"}
    )
    assert as_form.status_code == 415
    assert client.get("/", headers={"Host": "other.invalid"}).json()["field"] == "Host"
    for host in ("localhost:8000", "127.0.0.1", "[::1]:8000"):
        assert client.get("/", headers={"Host": host}).status_code == 200


def test_a_blank_key_is_named(client):
    assert post(client, "predict", cylinder=TUBE | {"": 1}).json()["field"] == "''"


values = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.sampled_from(
        [0, 5e-324, 1e-15, 1e14, 10**400, "\ud800", "\0", "1e999", "flat:1e300x1e-300"]
    )
    | st.text(max_size=6),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=3,
)
BODIES = {
    **dict.fromkeys(["predict", "rules", "curve", "sensitivities", "solve"], ONE),
    **dict.fromkeys(["cylinder", "interaction"], ONE),
    **dict.fromkeys(["load_factor", "check", "check/diagram"], ONE | {"moment": 900}),
    "check/batch": {"cylinders": [TUBE], "moment": 900},
    **{route: {"cylinders": [TUBE]} for route in ("predict/batch", "rules/batch", "solve/batch")},
    "map": ONE | {"x": X, "y": Y},
    "optimize": ONE | {"moment": 3000},
}
OPTIONS = ["cylinder", "cylinders", "coverage", "format", "analysis", "cutout_radius", "catalogue"]
OPTIONS += ["moment", "torque", "code", "gamma_m", "edges", "top_radius"]


@settings(max_examples=200)
@given(
    st.sampled_from(list(BODIES)),
    st.sampled_from([TUBE, STIFFENED]),
    st.sampled_from([*FIELDS, *OPTIONS, *X, "\ud800"]),
    values,
)
def test_no_request_gets_a_500(client, route, fields, key, value):
    body = dict(BODIES[route])
    if key in FIELDS:
        fields = fields | {key: value}
    body |= {"cylinder": fields} if "cylinder" in body else {"cylinders": [fields, TUBE]}
    if key not in FIELDS:
        body |= {"x": X | {key: value}} if key in X else {key: value}
    response = post(client, route, **body)
    assert response.status_code == 200 or (response.is_client_error and response.json()["field"])


@pytest.mark.slow
@pytest.mark.parametrize("route", ["predict", "sensitivities", "rules", "check"])
def test_no_extreme_number_gets_a_500(client, route):
    for name, field in FIELDS.items():
        fields = STIFFENED if "stiffeners" in field.needs else TUBE
        for value in (5e-324, -5e-324, 1e-15, 9e14) if field.dimension else ():
            response = post(client, route, cylinder=fields | {name: value})
            assert response.status_code in (200, 422), (name, value)


def test_a_fault_of_the_servers_own_is_answered_in_json(monkeypatch):
    monkeypatch.setattr(cylcap, "rules", lambda *given, **options: 1 / 0)
    with client_of(create_app()) as client:
        response = post(client, "rules", cylinder=TUBE)
    assert (response.status_code, response.json()["field"]) == (500, "server")


def test_each_example_in_the_description_runs_and_its_answer_fits(client):
    description = client.get("/v1/openapi.json").json()
    assert "20,000 bytes" in description["info"]["description"]
    assert client.get("/v1/info").json()["limits"]["batch"] == 50

    assert description["components"]["schemas"]["Cylinder"]["properties"].keys() == FIELDS.keys()
    assert "/Cylinder" in json.dumps(description["components"]["schemas"]["SolveRequest"])

    def named(part):
        return part["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]

    for route in (*BODIES, "check/table", "table", "tower"):
        operation = description["paths"][f"/v1/{route}"]["post"]
        members = description["components"]["schemas"][named(operation["requestBody"])][
            "properties"
        ]
        example = {
            name: each["examples"][0] for name, each in members.items() if "examples" in each
        }
        response = post(client, route, **example)
        if route.startswith(("solve", "optimize")):
            assert response.status_code == 403  # It passed every check, and the solver is off.
        else:
            answer = getattr(schemas, named(operation["responses"]["200"]))
            answer.model_validate(response.json())
            assert response.json().keys() - answer.model_fields.keys() == set(), route


@pytest.mark.parametrize("name", ["Optimum", "Solution"])
def test_the_description_has_every_key_of_the_slow_answers(name):
    keys = {field.name for field in dataclasses.fields(getattr(cylcap, name))}
    # No route takes a survey.
    missing = keys - getattr(schemas, name).model_fields.keys() - {"survey"}
    assert {key for key in missing if not key.startswith("_")} == set()


@pytest.mark.parametrize("function", KEYWORDS)
def test_every_keyword_is_offered_or_left_out_on_purpose(function):
    """A new one needs an entry in cylcap/web/keywords.py."""
    assert parameters_of(function).keys() - KEYWORDS[function].keys() - LEFT_OUT.keys() == set()


def test_a_tower_takes_every_option_for_reading_its_files():
    assert set(sources.READING) <= schemas.TowerRequest.model_fields.keys()


def test_a_model_of_ones_own_serves_every_route():
    with client_of(create_app(OWN_MODEL)) as own:
        wanted = cylcap.predict(Cylinder(**TUBE), model=OWN_MODEL).capacity
        assert post(own, "predict", cylinder=TUBE).json()["capacity"] == wanted
        for route in ("rules", "curve"):
            assert post(own, route, cylinder=TUBE).json()["prediction"]["capacity"] == wanted
        x = {"field": "thickness", "min": 5, "max": 6, "count": 2}
        found = post(own, "map", cylinder=TUBE, x=x, y=Y | {"min": 355}).json()
        assert found["capacity"][0][0] == pytest.approx(wanted)
        rows = [TUBE, TUBE | {"load": "axial"}]
        bent, compressed = post(own, "predict/batch", cylinders=rows).json()["results"]
        assert bent["capacity"] == pytest.approx(wanted) and "load:" in compressed["error"]
        assert own.get("/v1/info").json()["model"]["load"] == "bending"
