"""The routes whose work may take a process of its own: the solver, the optimiser and towers."""

from typing import Any

from fastapi import Request, Response

from cylcap.solving import ANALYSES
from cylcap.web import schemas
from cylcap.web.jobs.batches import cylinder_of
from cylcap.web.keywords import KEYWORDS, given_keywords
from cylcap.web.limits import refuse_over
from cylcap.web.protocol import json_response
from cylcap.web.routes.common import answer_in_worker, in_worker, new_router, or_files, response_of
from surrogate.cylinder.sections import Section
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

router = new_router()
_OR_STOPPED: dict[Any, Any] = {"5XX": {"model": schemas.Error, "description": "The solver stopped"}}


@router.post("/solve", response_model=schemas.Solution, responses=_OR_STOPPED)
async def solve(body: schemas.SolveRequest, request: Request) -> Response:
    """One cylinder's capacity from the shell solver. Closing the connection stops it."""
    cylinder_of(body.cylinder)
    _check_analysis(body.analysis)
    return json_response(await in_worker(request, "solve", dict(body)))


@router.post("/solve/batch", response_model=schemas.Batch, responses=or_files("csv") | _OR_STOPPED)
async def solve_batch(body: schemas.SolveBatchRequest, request: Request) -> Response:
    """The same for a few cylinders."""
    refuse_over(request.app.state.limits.solve_batch, len(body.cylinders), "cylinders", "cylinders")
    _check_analysis(body.analysis)
    return response_of(await in_worker(request, "solve_batch", dict(body)))


@router.post("/optimize", response_model=schemas.Optimum, responses=_OR_STOPPED)
async def optimize(body: schemas.OptimizeRequest, request: Request) -> Response:
    """The lightest stringers or rings, or the strongest for a mass. It counts as a solve."""
    cylinder_of(body.cylinder)
    if sum(goal is not None for goal in (body.moment, body.mass, body.external_pressure)) != 1:
        raise InputError("moment", "give moment, mass or external_pressure, and one only")
    options = given_keywords("optimize", dict(body))
    for name in options:
        if dimension := KEYWORDS["optimize"][name].field.dimension:
            options[name] = to_number(name, options[name], dimension)
    if "catalogue" in options:
        options["catalogue"] = [Section.parse(str(text)) for text in options["catalogue"]]
    options |= {"cylinder": body.cylinder, "model": request.app.state.model_path}
    return json_response(await in_worker(request, "optimize", options))


@router.post(
    "/tower", response_model=schemas.Tower, responses=or_files("csv", "html") | _OR_STOPPED
)
async def tower(body: schemas.TowerRequest, request: Request) -> Response:
    """A whole tower's check. With solve or optimize it counts as a solve."""
    return await answer_in_worker(request, "tower", body)


@router.post("/progress", response_model=schemas.Progress)
async def progress(body: schemas.ProgressRequest, request: Request) -> Response:
    """How far a solve has come, if its request named it in the header Cylcap-Job."""
    return json_response({"progress": request.app.state.workers.progress(body.job)})


def _check_analysis(analysis: str) -> None:
    if analysis.lower() not in ANALYSES:
        raise InputError("analysis", f"must be one of {', '.join(ANALYSES)}")
