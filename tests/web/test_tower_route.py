"""A whole tower over HTTP."""

import base64
from dataclasses import fields
from pathlib import Path

import pytest
import yaml
from in_thread import client_of, post

import cylcap
from cylcap.towers.strakes import PRESSURES, Strakes
from cylcap.towers.writing import HEADERS
from cylcap.web import schemas
from cylcap.web.app import create_app
from cylcap.web.limits import Limits

EXAMPLES = Path(__file__).parents[2] / "examples"
TOWER, CASES = EXAMPLES / "wind_tower.csv", EXAMPLES / "wind_tower_loads.csv"
MAST = {"L [mm]": [1500] * 3, "OD [mm]": [3000] * 3, "t [mm]": [12, 10, 10]}
LOADS = {"fy": 355, "axial_force": 1000, "shear": 1000, "moment": 6000}


@pytest.fixture(scope="module")
def client():
    with client_of(create_app(limits=Limits(concurrent_solves=0))) as client:
        yield client


def encoded(content):
    return base64.b64encode(content).decode()


def test_a_file_with_load_cases_gives_pythons_result_and_report(client):
    body = {"content": encoded(TOWER.read_bytes()), "flanges": "20m,44m"}
    body |= {"name": TOWER.name, "loads_name": CASES.name}
    body["loads_content"] = encoded(CASES.read_bytes())
    found = post(client, "tower", **body).json()
    schemas.Tower.model_validate(found)
    wanted = cylcap.tower(TOWER, loads=CASES, flanges=["20m", "44m"]).to_dict()
    assert {name: found[name] for name in wanted} == wanted
    assert max(found["profile"]["utilisation"]) == wanted["utilisation"]
    assert f"{wanted['utilisation']:.3f}" in post(client, "tower", **body, format="html").text


def test_columns_and_windio_describe_the_same_tower(client):
    def curve(value):
        return {"grid": [0, 1], "values": value}

    part = {
        "reference_axis": {"z": curve([0, 4.5])},
        "outer_shape": {"outer_diameter": curve([3, 3])},
        "structure": {"layers": [{"material": "steel", "thickness": curve([0.01, 0.01])}]},
    }
    turbine = {"components": {"tower": part}, "materials": [{"name": "steel", "rho": 7850}]}
    content = encoded(yaml.dump(turbine).encode())
    from_file = post(client, "tower", content=content, name="t.yaml", **LOADS).json()
    again = {"strakes": from_file["table"], "self_weight": from_file["table_self_weight"]}
    assert (
        post(client, "tower", **LOADS | again | {"fy": None}).json()["strakes"]
        == from_file["strakes"]
    )
    columns = {"L [m]": [4.5], "OD [m]": [3], "t [mm]": [10]}
    from_columns = post(client, "tower", strakes=columns, **LOADS).json()
    assert from_file["utilisation"] == pytest.approx(from_columns["utilisation"])


def test_the_tables_in_an_answer_give_the_same_tower_again(client):
    forces = {"z [m]": [0, 4.5] * 2, "case": list("aabb"), "moment": [9000, 0, 5000, 4000]}
    for source, loads in (
        ({"content": encoded(TOWER.read_bytes())}, {"loads_content": encoded(CASES.read_bytes())}),
        (
            {
                "strakes": MAST
                | {
                    "fy": [355, "S275", 300],
                    "class": list("ABC"),
                    "corrosion": [1, 2, 0],
                    "gamma_m": [1.3] * 3,
                }
            },
            {"loads": forces},
        ),
    ):
        found = post(client, "tower", **source, **loads).json()
        written = post(client, "tower", **source, **loads, format="csv").content
        again = post(client, "tower", content=encoded(written), loads=found["loads_table"]).json()
        assert again["strakes"] == found["strakes"] and again["cases"] == found["cases"]


def test_no_table_is_written_that_would_drop_a_column_in_question(client):
    body = {"strakes": MAST | {"Temperature [°C]": [400] * 3}, **LOADS}
    assert post(client, "tower", **body).json()["table"] is None
    assert post(client, "tower", **body, format="csv").json()["field"] == "format"


def test_every_property_of_a_strake_is_written():
    names = {field.name for field in fields(Strakes)} - {"density", "pressures"}
    pressures = {name + end for name in PRESSURES for end in ("", "_bottom", "_top")}
    assert names | pressures == HEADERS["strakes"].keys()


ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ({"strakes": str(TOWER)}, 422, "strakes"),
        ({"strakes": MAST, "loads": str(CASES)}, 422, "loads"),
        ({"name": str(TOWER)}, 422, "give a file as content"),
        ({"content": encoded(str(TOWER).encode()), "name": "t.yaml"}, 422, "has no components"),
        ({"content": encoded(ALIASES.encode()), "name": "t.yaml"}, 422, "aliases"),
        ({"strakes": MAST, "model": "model.h5"}, 422, "model"),
        ({"strakes": MAST, "flanges": [[1]]}, 422, "flanges"),
        ({"strakes": MAST, "solve": True}, 403, "turned off"),
        ({"strakes": MAST, "optimize": True, "solve": False}, 403, "turned off"),
    ],
)
def test_no_text_is_a_path_and_long_jobs_need_the_solver(client, body, status, cause):
    response = post(client, "tower", **{"fy": 355} | body)
    assert response.status_code == status and cause in response.json()["error"]


@pytest.mark.solver
def test_a_solved_tower_brings_its_buckle_and_its_reports():
    with client_of(create_app()) as client:
        client.timeout = 900
        found = post(client, "tower", strakes=MAST, **LOADS, solve=True, files=True).json()
    schemas.Tower.model_validate(found)
    assert found.keys() <= schemas.Tower.model_fields.keys()
    assert min(map(min, found["shape"]["buckle"])) == pytest.approx(-1, abs=0.05)
    for report in found["files"]["report"].values():
        assert f"{found['solver_load_factor']:.3f} times" in report
