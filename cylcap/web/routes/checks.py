"""The routes that check cylinders against their design loads, by a design code."""

from contextlib import suppress

import numpy as np
from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool

import cylcap
from cylcap.codes.boundary import design_boundary, reference_rays
from cylcap.codes.catalogue import CODES
from cylcap.web import schemas
from cylcap.web.jobs import checks
from cylcap.web.jobs.batches import run_batch
from cylcap.web.jobs.checks import Checker
from cylcap.web.keywords import needs_solver
from cylcap.web.limits import refuse_over
from cylcap.web.protocol import json_response
from cylcap.web.routes.common import answer_in_worker, new_router, or_files, response_of
from surrogate.arrays import plain
from surrogate.errors import InputError

router = new_router()


def _checker(body: schemas.CheckOptions, request: Request) -> Checker:
    return Checker(dict(body), request.app.state.model)


@router.post("/check", response_model=schemas.Check)
async def check(body: schemas.CheckRequest, request: Request) -> Response:
    """Whether one cylinder carries its design loads. A failed check is still a 200: read passes."""
    if needs_solver(dict(body)):
        return await answer_in_worker(request, "check", body)
    state = request.app.state
    return json_response(await run_in_threadpool(checks.check_one, body, state.limits, state.model))


@router.post("/check/batch", response_model=schemas.CheckedBatch, responses=or_files("csv"))
def check_batch(body: schemas.CheckBatchRequest, request: Request) -> Response:
    """The same for many cylinders. Each may hold its own loads; the request's fill the rest."""
    refuse_over(request.app.state.limits.batch, len(body.cylinders), "cylinders", "cylinders")
    checker = _checker(body, request)
    found = run_batch(body.cylinders, checker.columns, body.format, checker.loads)
    return response_of(checker.summary(found) if isinstance(found, dict) else found)


@router.post(
    "/check/table", response_model=schemas.CheckedTable, responses=or_files("csv", "xlsx", "html")
)
async def check_table(body: schemas.CheckTableRequest, request: Request) -> Response:
    """The same for each row of an uploaded file, which is read as cylcap check reads it."""
    return await answer_in_worker(request, "check_table", body)


@router.post("/check/report", response_class=Response, responses=or_files("html"))
async def check_report(body: schemas.CheckReportRequest, request: Request) -> Response:
    """One cylinder's calculation report, as a self-contained HTML file."""
    if needs_solver(dict(body)):
        return await answer_in_worker(request, "check_report", body)
    state = request.app.state
    return response_of(
        await run_in_threadpool(checks.check_report, body, state.limits, state.model)
    )


@router.post("/check/diagram", response_model=schemas.Diagram)
def check_diagram(body: schemas.DiagramRequest, request: Request) -> Response:
    """The N-M diagram of a check: each code's design resistance, and collapse by the surrogate."""
    checker = _checker(body, request)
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
