"""The routes that check cylinders against their design loads, by a design code."""

from contextlib import suppress
from typing import Any

import numpy as np
from fastapi import Request, Response

import cylcap
from cylcap.codes.boundary import design_boundary, reference_rays
from cylcap.codes.catalogue import CODES, SOURCES_NOTE, code_named
from cylcap.codes.inputs import LOAD_FIELDS, read_edges, read_loads, read_partial_factor
from cylcap.common.physical_tests import Scatter
from cylcap.reporting.page import report, table_report
from cylcap.tables.cases import Cases
from cylcap.tables.evaluation import evaluate_cases
from cylcap.web import schemas
from cylcap.web.batches import batch_of, cylinder_of, run_batch, table_file
from cylcap.web.limits import check_scalar, refuse_over
from cylcap.web.protocol import file_response, json_response
from cylcap.web.routes.common import batch_response, new_router, or_files, report_response
from cylcap.web.uploads import how_it_was_read, read_upload
from surrogate.arrays import plain
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

router = new_router()


class _Checker:
    """A request's loads and options. A fault in them refuses it whole, and not row by row."""

    def __init__(self, body: schemas.CheckOptions, request: Request) -> None:
        names = (*LOAD_FIELDS, "gamma_m", "top_radius")
        given = {name: check_scalar(name, getattr(body, name)) for name in names}
        self.loads = {name: given[name] for name in LOAD_FIELDS if given[name] is not None}
        read_loads(self.loads)
        top = given["top_radius"]
        self.options: dict[str, Any] = {
            "code": code_named(body.code).name,
            "gamma_m": read_partial_factor(given["gamma_m"]),
            "edges": read_edges(body.edges),
            "top_radius": None if top is None else to_number("top_radius", top, "length"),
            "model": request.app.state.model,
            "coverage": body.coverage,
        }
        self._notes: dict[str, None] = {}
        self._tests: dict[Scatter | None, None] = {}

    def one(self, fields: Any) -> cylcap.Check:
        return cylcap.check(cylinder_of(fields), **self.loads, **self.options)

    def columns(self, rows: cylcap.Cylinder, **loads: Any) -> dict[str, Any]:
        result = cylcap.check(rows, **loads, **self.options)
        self._notes.update(dict.fromkeys(result.notes))
        self._tests[result.tests] = None
        return result.columns()

    def summary(self, batch: dict[str, Any]) -> dict[str, Any]:
        passed = sum(row.get("passes") is True for row in batch["results"])
        remarks = {"notes": list(self._notes), "tests": plain(list(filter(None, self._tests)))}
        return batch | {"passed": passed, **remarks, "sources": SOURCES_NOTE}


@router.post("/check", response_model=schemas.Check)
def check(body: schemas.CheckRequest, request: Request) -> Response:
    """Whether one cylinder carries its design loads. A failed check is still a 200: read passes."""
    return json_response(_Checker(body, request).one(body.cylinder).to_dict())


@router.post("/check/batch", response_model=schemas.CheckedBatch, responses=or_files("csv"))
def check_batch(body: schemas.CheckBatchRequest, request: Request) -> Response:
    """The same for many cylinders. Each may hold its own loads; the request's fill the rest."""
    refuse_over(request.app.state.limits.batch, len(body.cylinders), "cylinders", "cylinders")
    checker = _Checker(body, request)
    found = run_batch(body.cylinders, checker.columns, body.format, checker.loads)
    return batch_response(checker.summary(found) if isinstance(found, dict) else found)


@router.post(
    "/check/table", response_model=schemas.CheckedTable, responses=or_files("csv", "xlsx", "html")
)
def check_table(body: schemas.CheckTableRequest, request: Request) -> Response:
    """The same for each row of an uploaded file, which is read as cylcap check reads it."""
    checker, table = _Checker(body, request), read_upload(body, request.app.state.limits)
    fields = {n: check_scalar(n, value) for n, value in body.cylinder.items() if value is not None}
    flags = fields | checker.loads
    if body.format == "html":
        title = body.title or f"Buckling check of {body.name}"
        return report_response(
            table_report(table, flags, units=body.units, title=title, **checker.options)
        )
    cases = Cases(table, flags, LOAD_FIELDS)
    columns = evaluate_cases(cases, checker.columns)
    if body.format != "json":
        return file_response(table_file(table, columns, body.format), f"cylcap.{body.format}")
    labels = ["" if cell is None else str(cell) for cell in table.columns[0]]
    batch = batch_of(columns, {"line": list(map(int, table.lines)), "label": labels})
    reading = {"reading": how_it_was_read(cases, columns["cylinder"]), "warnings": table.warnings}
    return json_response(checker.summary(batch) | reading)


@router.post("/check/report", response_class=Response, responses=or_files("html"))
def check_report(body: schemas.CheckReportRequest, request: Request) -> Response:
    """One cylinder's calculation report, as a self-contained HTML file."""
    result = _Checker(body, request).one(body.cylinder)
    return report_response(report(result, units=body.units, title=body.title))


@router.post("/check/diagram", response_model=schemas.Diagram)
def check_diagram(body: schemas.CheckRequest, request: Request) -> Response:
    """The N-M diagram of a check: each code's design resistance, and collapse by the surrogate."""
    checker = _Checker(body, request)
    result = checker.one(body.cylinder)
    moment, force = reference_rays(result.wall, result.loads)
    codes = {}
    for name, found in result.codes.items():
        if found.applicable:
            gamma_m = result.gamma_m if name == result.code else None
            factor = design_boundary(CODES[name], result.wall, result.loads, gamma_m, moment, force)
            codes[name] = {"moment": factor * moment, "axial_force": factor * force}
    collapse = None
    # The surrogate has no model of a cone, and a model of one's own may be of another load.
    if not np.any(result.wall.conical):
        with suppress(InputError):
            model, coverage = checker.options["model"], body.coverage
            collapse = cylcap.interaction_diagram(result.cylinder, model=model, coverage=coverage)
    return json_response(plain({"codes": codes, "collapse": collapse}))
