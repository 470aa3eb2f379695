"""The routes of the design check: their numbers against Python, and their limits."""

import base64
import csv
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from in_thread import client_of, post

import cylcap
from cylcap import Cylinder
from cylcap.web.app import create_app
from cylcap.web.limits import Limits

CAN = {"outer_diameter": "4.3m", "thickness": 24, "length": 24000, "fy": "S355"}
LOADS = {"moment": "52 MN·m", "axial_force": 3200, "shear": 900, "torque": 1500}
LIMITS = Limits(body_bytes=50_000, batch=20, table_columns=12, unpacked_bytes=100_000)
ROWS = [
    ["Can", "OD [m]", "Wall [mm]", "Length [m]", "Moment [MNm]"],
    ["base", 4.3, 24, 24, 52],
    ["top", 4.3, 14, 24, 48],
    ["slip", 4.3, -14, 24, 48],
]
TEXT = "\n".join(";".join(str(cell).replace(".", ",") for cell in row) for row in ROWS).encode()


@pytest.fixture(scope="module")
def client():
    with client_of(create_app(limits=LIMITS)) as client:
        yield client


def upload(client, content, **body):
    body = {"content": base64.b64encode(content).decode(), "cylinder": {"fy": "S355"}} | body
    return post(client, "check/table", **body)


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def utilisations(**options):
    cans = Cylinder(**CAN | {"thickness": [24, 14]})
    return cylcap.check(cans, moment=[52_000, 48_000], **options).utilisation


@pytest.mark.parametrize(
    "options",
    [{}, {"code": "DNV-C202", "gamma_m": "1.3"}, {"edges": "bc2", "top_radius": "1.9 m"}],
)
def test_a_check_is_that_of_python(client, options):
    found = post(client, "check", cylinder=CAN, **LOADS, **options).json()
    assert found == cylcap.check(Cylinder(**CAN), **LOADS, **options).to_dict()


def test_the_report_is_that_of_python_and_only_ever_a_download(client):
    title = "<script>alert(1)</script>"
    response = post(client, "check/report", cylinder=CAN, **LOADS, units="us", title=title)
    wanted = cylcap.report(cylcap.check(Cylinder(**CAN), **LOADS), units="us", title=title)
    assert response.text == wanted and title not in wanted
    assert response.headers["content-disposition"].startswith("attachment")


def test_each_codes_line_in_the_diagram_is_where_its_check_is_just_met(client):
    found = post(client, "check/diagram", cylinder=CAN, **LOADS, gamma_m=1.3).json()
    assert (
        found["collapse"]["moment"] == cylcap.interaction_diagram(Cylinder(**CAN)).moment.tolist()
    )
    on_line = {name: np.array(values) for name, values in found["codes"]["en1993_1_6"].items()}
    met = cylcap.check(Cylinder(**CAN), **LOADS | on_line, gamma_m=1.3).utilisation
    assert met == pytest.approx(1, abs=1e-5)
    assert post(client, "check/diagram", cylinder=CAN, top_radius=1900).json()["collapse"] is None


def test_a_batchs_loads_fill_what_a_row_lacks_and_a_bad_row_is_no_pass(client):
    rows = [
        CAN,
        CAN | {"thickness": 14, "moment": 48_000},
        CAN | {"momnet": 9},
        CAN | {"shear": "a"},
    ]
    found = post(client, "check/batch", cylinders=rows, moment=52_000, axial_force=3200).json()
    results = found["results"]
    assert [row["utilisation"] for row in results[:2]] == pytest.approx(
        utilisations(axial_force=3200)
    )
    assert [row["error"].split(":")[0] for row in results[2:]] == ["momnet", "shear"]
    assert (found["passed"], found["failed"]) == (1, 2) and found["notes"]


@pytest.mark.parametrize("content", [TEXT, workbook(ROWS)], ids=["text", "workbook"])
def test_an_uploaded_table_is_checked_row_by_row(client, content):
    found = upload(client, content, axial_force=3200, code="dnv_c202").json()
    base, top, slip = found["results"]
    wanted = utilisations(axial_force=3200, code="dnv_c202")
    assert [base["utilisation"], top["utilisation"]] == pytest.approx(wanted)
    assert (slip["line"], slip["label"], slip["error"][:10]) == (4, "slip", "thickness:")
    assert (found["passed"], found["failed"]) == (1, 1)
    assert "Moment [MNm]" in " ".join(found["reading"])


def test_an_uploaded_table_comes_back_as_a_table_or_a_report(client):
    text = upload(client, TEXT, format="csv").content.decode("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines(), delimiter=";"))
    assert float(rows[1]["utilisation"].replace(",", ".")) == pytest.approx(utilisations()[1])
    sheet = openpyxl.load_workbook(io.BytesIO(upload(client, TEXT, format="xlsx").content)).active
    header, first, *_ = sheet.values
    assert first[header.index("utilisation")] == pytest.approx(utilisations()[0])
    report = upload(client, TEXT, format="html", name="<i>cans</i>.csv").text
    assert f"{utilisations()[1]:.3f}" in report and "&lt;i&gt;cans" in report


def test_a_column_can_be_named_and_given_its_unit(client):
    renamed = TEXT.replace(b"Length [m]", b"Bay")
    assert upload(client, renamed).json()["field"] == "length"
    found = upload(client, renamed, columns={"length": "Bay [m]"}).json()
    assert found["results"][0]["utilisation"] == pytest.approx(utilisations()[0])


def test_a_column_sets_an_option_for_its_row_and_no_report_leaves_it_out(client):
    rows = [[*row, factor] for row, factor in zip(ROWS[:3], ["gamma_m", 1.1, 1.5], strict=True)]
    wanted = utilisations(gamma_m=[1.1, 1.5])
    found = upload(client, workbook(rows)).json()
    assert [row["utilisation"] for row in found["results"]] == pytest.approx(wanted)
    page = upload(client, workbook(rows), format="html").text
    assert all(f"{value:.3f}" in page for value in wanted)


def test_an_uploads_name_is_never_a_path(client, tmp_path):
    (own := tmp_path / "cans.csv").write_bytes(TEXT)
    for name in (str(own)[-100:], "-"):
        assert "is empty" in upload(client, b"", name=name).json()["error"]


def swollen():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 200_000)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "body", "status", "field"),
    [
        (TEXT + b"\ntop;4,3;14;24;48" * 20, {}, 413, "content"),
        (workbook([[*row, *(f"x{i}" for i in range(9))] for row in ROWS]), {}, 413, "content"),
        (swollen(), {}, 413, "content"),
        (b"PK\x03\x04 cut short", {}, 422, "table"),
        (bytes(range(256)), {}, 422, "table"),
        (TEXT, {"cylinder": {"fy": [235, 355]}}, 422, "fy"),
        (TEXT, {"cylinder": {"fy": 355, "imperfecton": 9}}, 422, "imperfecton"),
        (TEXT, {"encoding": "none"}, 422, "encoding"),
        (TEXT, {"format": "html", "units": "furlongs"}, 422, "units"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_upload_is_refused_with_its_cause(client, content, body, status, field):
    response = upload(client, content, **body)
    assert (response.status_code, response.json()["field"]) == (status, field)


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        ("check", {"cylinder": CAN, "moment": [1, 2]}, "moment"),
        ("check", {"cylinder": CAN, "moment": "3 mm"}, "moment"),
        ("check", {"cylinder": CAN, "momnet": 3}, "momnet"),
        ("check", {"cylinder": CAN | {"moment": 3}}, "moment"),
        ("check", {"cylinder": CAN, "gamma_m": 0.9}, "gamma_m"),
        ("check/batch", {"cylinders": [CAN], "code": "bs5950"}, "code"),
        ("check/table", {"content": "radius,thickness"}, "content"),
    ],
)
def test_a_bad_check_is_refused_with_its_cause(client, route, body, field):
    response = post(client, route, **body)
    assert (response.status_code, response.json()["field"]) == (422, field)
