"""Reading requests strictly, and answering every fault in one form."""

import json
import re
from collections.abc import Callable, Coroutine, Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from cylcap.web.limits import LONGEST_TEXT, RefusedError
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import InputError

_RETRY_SECONDS = 5
_DEEPEST = 16
FILE_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def json_response(
    content: Any, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    """ASCII, since a request's text may hold half a surrogate pair that UTF-8 cannot encode."""
    text = json.dumps(content, allow_nan=False, separators=(",", ":"))
    return Response(text, status, headers, "application/json")


def file_response(content: bytes, name: str) -> Response:
    """A download. A browser saves it, and never shows it as a page of this site."""
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=headers, media_type=FILE_TYPES[name.rpartition(".")[2]])


def error_response(error: InputError) -> Response:
    status = getattr(error, "status", 422)
    headers = {"Retry-After": str(_RETRY_SECONDS)} if status == 429 else None
    return json_response({"error": str(error), "field": error.field}, status, headers)


class JsonRoute(APIRoute):
    """A route that reads its body within the limit, before FastAPI reads it without one."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def read_then_handle(request: Request) -> Response:
            if request.method != "POST":
                return await handle(request)
            if request.query_params:
                raise RefusedError(400, "query", "is not read; put every option in the JSON body")
            checked = _JsonRequest(request.scope, request.receive)
            await checked.read(request.app.state.limits.body_bytes)
            return await handle(checked)

        return read_then_handle


class _JsonRequest(Request):
    async def read(self, limit: int) -> None:
        # A page on another site cannot send this type without a permission that is never given.
        if self.headers.get("content-type", "").split(";")[0].strip().lower() != "application/json":
            raise RefusedError(415, "Content-Type", "must be application/json")
        too_large = RefusedError(413, "body", f"is over the limit of {limit} bytes; split it")
        declared = self.headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > limit:
            raise too_large
        self.raw = bytearray()
        try:
            async for chunk in self.stream():
                self.raw += chunk
                if len(self.raw) > limit:
                    raise too_large
        except ClientDisconnect:
            raise RefusedError(400, "body", "was cut short") from None
        try:
            self.parsed = json.loads(self.raw, object_pairs_hook=_object)
            _check_depth(self.parsed)
        except RefusedError:
            raise
        except RecursionError:
            raise RefusedError(400, "body", "is nested too deeply") from None
        except ValueError as error:
            raise RefusedError(400, "body", f"is not JSON: {error}") from None
        if not isinstance(self.parsed, dict):
            raise RefusedError(422, "body", 'must be a JSON object, such as {"cylinder": {...}}')

    async def body(self) -> bytes:
        return bytes(self.raw)

    async def json(self) -> Any:
        return self.parsed


def _check_depth(parsed: Any) -> None:
    """What is just shallow enough to read may still be too deep to pass on to the solver."""
    level: list[Any] = [[parsed]]
    for _ in range(_DEEPEST + 1):
        members = (item.values() if isinstance(item, dict) else item for item in level)
        level = [item for each in members for item in each if isinstance(item, dict | list)]
    if level:
        raise RecursionError


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON's own reader would keep the last of two thicknesses without a word."""
    members: dict[str, Any] = {}
    for key, value in pairs:
        if len(key) > LONGEST_TEXT:
            raise RefusedError(400, "body", f"has a key of over {LONGEST_TEXT} characters")
        if key in members:
            raise RefusedError(400, key, "is given twice")
        members[key] = value
    return members


def answer_faults_in_json(app: FastAPI) -> None:
    async def refused(request: Request, error: Any) -> Response:
        return error_response(error)

    async def unrouted(request: Request, error: Any) -> Response:
        field = {404: "path", 405: "method"}.get(error.status_code, "request")
        message = f"{field}: {str(error.detail).lower()}; /docs lists the routes"
        return json_response({"error": message, "field": field}, error.status_code, error.headers)

    async def invalid(request: Request, error: Any) -> Response:
        # A misspelt key also leaves the right one missing, and is the more useful to name.
        first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        field = ".".join(map(str, first["loc"][1:])) or "body"
        message = re.sub(r"^\w+ should", "must", first["msg"])
        if first["type"] == "missing":
            message = "is missing"
        elif first["type"] == "extra_forbidden" and field in FIELDS:
            message = f'belongs inside the cylinder, as in {{"cylinder": {{"{field}": ...}}}}'
        elif first["type"] == "extra_forbidden":
            message = "is not an option of this route; /docs lists them"
        return error_response(InputError(field, message))

    async def failed(request: Request, error: Any) -> Response:
        return error_response(RefusedError(500, "server", "has a fault; its log has the details"))

    app.add_exception_handler(Exception, failed)
    app.add_exception_handler(InputError, refused)
    app.add_exception_handler(HTTPException, unrouted)
    app.add_exception_handler(RequestValidationError, invalid)
