"""Running the application on a socket."""

import socket

import uvicorn
from fastapi import FastAPI

from surrogate.errors import InputError


def listen(host: str, port: int) -> tuple[socket.socket, str]:
    """A listening socket and its URL. Port 0 takes any that is free."""
    if not 0 <= port <= 65535:
        raise InputError("port", f"must be from 0 to 65535, not {port}")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (")[0].lower()
        message = f"cannot listen on {host}:{port} ({reason}); give another --port or --host"
        raise InputError("port", message) from None
    # Connections inherit this. Without it each small answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    name = f"[{host}]" if ":" in host else host
    return listener, f"http://{name}:{listener.getsockname()[1]}/"


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI) -> None:
        super().__init__(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=5))
        self.workers = app.state.workers

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self.workers.close()  # Or else Ctrl-C would wait for a solve to end.
        await super().shutdown(sockets)
