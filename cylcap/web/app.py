"""The application: the routes, the page, and the checks that every request passes."""

import ipaddress
import mimetypes
import os
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Response
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from cylcap import __version__
from cylcap.web.limits import Limits, RefusedError
from cylcap.web.protocol import answer_faults_in_json, error_response
from cylcap.web.routes import ROUTERS
from cylcap.web.workers import Workers
from surrogate.inference.model_file import load_model

_STATIC = Path(__file__).with_name("static")
# The system's own table of types can be wrong, and a browser runs no module of another type.
_MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css"}
_PAGE_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_DESCRIPTION = """Buckling capacity of steel cylinders. Units are mm, MPa, kN and kN·m.
The bounds measure the surrogate against the solver, and are not a safety factor. A capacity is
not a design resistance: /v1/check gives a code's verdict.

This server takes {body_bytes:,} bytes in a body, {batch:,} cylinders in a batch or cells in a map,
and {solve_batch} cylinders in a batch for the solver. An uploaded table may have {batch:,} rows and
{table_columns} columns, and unpack to {unpacked_bytes:,} bytes. More gets a 413. Its check may
take {upload_seconds:g} s. Solves run {concurrent_solves} at a time, each for up to
{solve_seconds:g} s; one more gets a 429."""


def create_app(
    model: str | None = None,
    limits: Limits | None = None,
    *,
    local_only: bool = True,
    workers: Workers | None = None,
) -> FastAPI:
    """`model` is the file of a model to use in place of the shipped ones."""
    limits = limits or Limits()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        yield
        app.state.workers.close()

    app = FastAPI(
        title="cylcap",
        version=__version__,
        description=_DESCRIPTION.format(**vars(limits)),
        openapi_url="/v1/openapi.json",
        # FastAPI's own pages load their scripts from a CDN.
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
    )
    app.state.limits, app.state.workers = limits, workers or Workers(limits)
    app.state.model = None if model is None else load_model(model)
    app.state.model_path = model and os.path.abspath(model)
    for router in ROUTERS:
        app.include_router(router)
    # A route for each file, so that no part of a URL is ever taken for a path.
    files = {"/": _STATIC / "index.html", "/docs": _STATIC / "docs.html"}
    for path in filter(Path.is_file, _STATIC.rglob("*")):
        files[f"/static/{path.relative_to(_STATIC).as_posix()}"] = path
    for url, path in files.items():
        app.add_api_route(url, _sender(path), methods=["GET", "HEAD"], include_in_schema=False)
    answer_faults_in_json(app)
    if local_only:
        app.add_middleware(_LocalHostsOnly)
    return app


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower().rpartition(".")[2] == "localhost"


def _sender(path: Path) -> Callable[[], Awaitable[Response]]:
    content = path.read_bytes()
    kind = _MEDIA_TYPES.get(path.suffix) or mimetypes.guess_type(path)[0]

    async def send() -> Response:
        return Response(content, headers=_PAGE_HEADERS, media_type=kind)

    return send


class _LocalHostsOnly:
    """Another site could point its own name at loopback, and so use the server from a browser."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app
        if scope["type"] == "http":
            host = Headers(scope=scope).get("host", "localhost")
            if not is_loopback(host[1:].partition("]")[0] if "]" in host else host.split(":")[0]):
                message = "must be localhost or 127.0.0.1; to serve other names, start with --host"
                answer = error_response(RefusedError(400, "Host", message))
        await answer(scope, receive, send)
