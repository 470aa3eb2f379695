"""The processes that solve, kept between jobs so that each compiles only once."""

import asyncio
import json
import os
import subprocess
import sys
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from cylcap.web.limits import Limits, RefusedError
from surrogate.errors import InputError

# -P keeps a folder named "training" in the working directory from shadowing ours.
_COMMAND = (sys.executable, "-P", "-m", "cylcap.web.worker")


class Workers:
    """Nothing queues: a job starts at once or is refused. Use it from one event loop."""

    def __init__(self, limits: Limits, command: Sequence[str] = _COMMAND) -> None:
        self._limits, self._command = limits, command
        self._idle: list[subprocess.Popen[str]] = []
        self._busy: set[subprocess.Popen[str]] = set()
        # Threads of its own, so that waiting never takes one from a prediction.
        self._threads = ThreadPoolExecutor(limits.concurrent_solves or 1)

    async def run(
        self, task: str, options: dict[str, Any], abandoned: Callable[[], Awaitable[Any]]
    ) -> Any:
        """The job's result. It is stopped at the time limit, or when `abandoned()` finishes."""
        job = json.dumps({"task": task, "options": options})
        process = self._take()
        exchange = asyncio.get_running_loop().run_in_executor(self._threads, _ask, process, job)
        gone = asyncio.ensure_future(abandoned())
        seconds = self._limits.solve_seconds
        try:
            finished, _ = await asyncio.wait(
                [exchange, gone], timeout=seconds, return_when=asyncio.FIRST_COMPLETED
            )
        finally:
            gone.cancel()
            self._busy.discard(process)
            line = exchange.result() if exchange.done() else ""
            if line:
                self._idle.append(process)
            else:
                _end(process)
        if not finished:
            message = f"was stopped at the limit of {seconds:g} s; use the command line"
            raise RefusedError(504, "solver", message)
        if not line:
            message = "stopped without an answer; the server's log says why. Try again"
            raise RefusedError(503, "solver", message)
        answer = json.loads(line)
        if "result" not in answer:
            raise InputError(**answer)
        return answer["result"]

    def close(self) -> None:
        while self._idle:
            _end(self._idle.pop())
        for process in self._busy:
            process.kill()

    def _take(self) -> "subprocess.Popen[str]":
        most = self._limits.concurrent_solves
        if not most:
            raise RefusedError(403, "solver", "is turned off; restart with --max-solves 1")
        if len(self._busy) >= most:
            raise RefusedError(429, "solver", f"is busy, at its limit of {most} at a time; retry")
        while self._idle and self._idle[-1].poll() is not None:
            _end(self._idle.pop())
        process = self._idle.pop() if self._idle else self._start()
        self._busy.add(process)
        return process

    def _start(self) -> "subprocess.Popen[str]":
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        pipe = subprocess.PIPE
        return subprocess.Popen(self._command, stdin=pipe, stdout=pipe, text=True, env=environment)


def _ask(process: Any, job: str) -> str:
    """A whole line, or nothing if the process ended first."""
    try:
        print(job, file=process.stdin, flush=True)
        line = process.stdout.readline()
    except (OSError, ValueError):
        return ""
    return line if line.endswith("\n") else ""


def _end(process: Any) -> None:
    process.kill()
    process.wait()
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            pipe.close()
