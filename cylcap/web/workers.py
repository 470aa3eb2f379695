"""The server's worker processes: their limits, and stopping a job that no one waits for."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from typing import Any

from cylcap.web import worker
from cylcap.web.limits import Limits, RefusedError
from surrogate.processes.pool import ProcessPool
from surrogate.processes.worker import Worker, WorkerError

# Predictions come first when the cores are all busy.
_NICENESS = 5
# With two, one slow file does not hold up the next.
_READERS = 2
# The page abandons a check at each edit. Letting a short one end is cheaper than a new process.
_GRACE_SECONDS = 5.0

Abandoned = Callable[[], Awaitable[Any]]
"""It finishes when the client has gone."""


class Workers:
    """Use it from one event loop. `perform(task, options)` is what a solver's process does."""

    def __init__(
        self, limits: Limits, perform: Callable[[str, dict[str, Any]], Any] = worker.run
    ) -> None:
        self._limits, self._perform = limits, perform
        self._names: dict[Future[Any], str | None] = {}
        self._solvers = ProcessPool(
            [Worker(niceness=_NICENESS) for _ in range(limits.concurrent_solves)]
        )
        self._readers = ProcessPool([Worker() for _ in range(_READERS)])

    async def solve(
        self, task: str, options: dict[str, Any], abandoned: Abandoned, name: str | None = None
    ) -> Any:
        """A long job's result. Nothing queues: it starts at once or is refused."""
        self._check_room()
        job = self._solvers.submit(self._perform, task, options)
        self._names[job] = name
        try:
            return await _result(job, "solver", self._limits.solve_seconds, abandoned)
        finally:
            del self._names[job]
            self._solvers.stop(job)

    def progress(self, name: str) -> str | None:
        """What the long job of this name last reported, if one is running."""
        named = (job for job, own in self._names.items() if own == name)
        return next(map(self._solvers.progress, named), None)

    async def read(self, task: str, options: dict[str, Any], abandoned: Abandoned) -> Any:
        """The result of a job on an upload, which waits its turn."""
        job = self._readers.submit(worker.run, task, options)

        async def long_abandoned() -> None:
            await abandoned()
            if not job.cancel():
                await asyncio.sleep(_GRACE_SECONDS)

        try:
            return await _result(job, "content", self._limits.upload_seconds, long_abandoned)
        finally:
            self._readers.stop(job)

    def close(self) -> None:
        self._solvers.close()
        self._readers.close()

    def _check_room(self) -> None:
        most = self._limits.concurrent_solves
        if not most:
            raise RefusedError(403, "solver", "is turned off; restart with --max-solves 1")
        if len(self._names) >= most:
            raise RefusedError(429, "solver", f"is busy, at its limit of {most} at a time; retry")


async def _result(job: "Future[Any]", field: str, seconds: float, abandoned: Abandoned) -> Any:
    answer, gone = asyncio.wrap_future(job), asyncio.ensure_future(abandoned())
    try:
        finished, _ = await asyncio.wait(
            [answer, gone], timeout=seconds, return_when=asyncio.FIRST_COMPLETED
        )
    finally:
        answer.cancel()
        gone.cancel()
    if not finished:
        message = f"was stopped at the limit of {seconds:g} s; use the command line"
        raise RefusedError(504, field, message)
    try:
        if not answer.cancelled():
            return answer.result()
    except WorkerError:
        logging.getLogger(__name__).exception("a worker gave no answer")
    raise RefusedError(
        503, field, "stopped without an answer; the server's log says why. Try again"
    )
