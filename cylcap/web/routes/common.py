"""What the groups of routes share."""

from typing import Any

from fastapi import APIRouter, Request, Response

from cylcap.web import schemas
from cylcap.web.keywords import needs_solver
from cylcap.web.protocol import FILE_TYPES, JsonRoute, file_response, json_response


def new_router() -> APIRouter:
    return APIRouter(
        prefix="/v1",
        route_class=JsonRoute,
        generate_unique_id_function=lambda route: route.name,
        responses={"4XX": {"model": schemas.Error, "description": "Refused, with the cause"}},
    )


def or_files(*formats: str) -> dict[Any, Any]:
    """For the description of a route that can answer with a file."""
    return {200: {"content": {FILE_TYPES[name]: {} for name in formats}}}


def response_of(found: dict[str, Any] | bytes | str, table_format: str = "csv") -> Response:
    """For JSON's types, the bytes of a table, or the text of a report."""
    if isinstance(found, dict):
        return json_response(found)
    if isinstance(found, bytes):
        return file_response(found, f"cylcap.{table_format}")
    # A request's text may hold half a surrogate pair, which UTF-8 cannot encode.
    return file_response(found.encode(errors="replace"), "cylcap-report.html")


async def in_worker(request: Request, task: str, options: dict[str, Any], long: bool = True) -> Any:
    """A job's result, from a solver's process if it is `long` and otherwise from a reader's."""

    async def disconnected() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    workers = request.app.state.workers
    if not long:
        return await workers.read(task, options, disconnected)
    return await workers.solve(task, options, disconnected, request.headers.get("Cylcap-Job"))


async def answer_in_worker(request: Request, task: str, body: Any) -> Response:
    """For a request that another process reads whole, so that no upload can stall this one."""
    state = request.app.state
    options = {"body": body, "limits": state.limits, "model": state.model_path}
    found = await in_worker(request, task, options, needs_solver(dict(body)))
    return response_of(found, getattr(body, "format", "csv"))
