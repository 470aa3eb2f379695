"""The routes that describe the server and its inputs."""

from dataclasses import asdict

from fastapi import Request, Response

import cylcap
from cylcap.web import schemas
from cylcap.web.description import describe_inputs
from cylcap.web.jobs.batches import cylinder_of
from cylcap.web.numeric_inputs import independent_inputs, values_of
from cylcap.web.protocol import json_response
from cylcap.web.routes.common import answer_in_worker, new_router
from surrogate.arrays import plain

router = new_router()


@router.get("/info", response_model=schemas.Info)
async def info(request: Request) -> Response:
    """The version, this server's limits and model, and the fields, design loads and codes."""
    model = request.app.state.model
    described = ("name", "load", "analysis", "stiffened", "domain")
    server = {
        "version": cylcap.__version__,
        "limits": asdict(request.app.state.limits),
        "model": model and {name: getattr(model, name) for name in described},
    }
    return json_response(server | describe_inputs())


@router.post("/cylinder", response_model=schemas.Understood)
async def cylinder(body: schemas.CylinderRequest) -> Response:
    """A cylinder as it is understood, with every derived and default value."""
    tube = cylinder_of(body.cylinder)
    inputs = {"values": values_of(tube), "independent": independent_inputs(tube)}
    return json_response(plain({"cylinder": tube, **inputs, "warnings": tube.warnings}))


@router.post("/table", response_model=schemas.Cells)
async def table(body: schemas.TableRequest, request: Request) -> Response:
    """An uploaded table's headers and first rows, before any column is given a meaning."""
    return await answer_in_worker(request, "table", body)
