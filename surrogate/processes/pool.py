"""A pool of worker processes, which keep what they have compiled from one job to the next."""

import queue
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from surrogate.processes.worker import Worker


class ProcessPool:
    """Each job runs in the first worker that is free. A worker's death fails its own job alone."""

    def __init__(self, workers: Sequence[Worker]) -> None:
        self._workers = list(workers)
        # Last in, first out: a few jobs then go to workers that have compiled already.
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._running: dict[Future[Any], Worker] = {}
        self._lock, self._closed = threading.Lock(), False
        self._threads = ThreadPoolExecutor(len(self._workers) or 1)

    def __len__(self) -> int:
        return len(self._workers)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        """Queue a call of a function that the workers can import."""
        job: Future[Any] = Future()
        self._threads.submit(self._run, job, function, arguments)
        return job

    def progress(self, job: "Future[Any]") -> str | None:
        """What a running job last reported."""
        worker = self._running.get(job)
        return worker.progress if worker else None

    def stop(self, job: "Future[Any]") -> None:
        """Drop a job that waits, or kill the worker of one that runs. A new one takes its place."""
        with self._lock:
            if not job.cancel() and (worker := self._running.get(job)):
                worker.stop()

    def close(self) -> None:
        """Drop every job, and end the workers."""
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.stop()
        self._threads.shutdown()
        for worker in self._workers:
            worker.close()

    def _run(self, job: "Future[Any]", function: Callable[..., Any], arguments: Any) -> None:
        with self._lock:
            if self._closed:
                job.cancel()
            if not job.set_running_or_notify_cancel():
                return
            # There are as many threads as workers, so one is free.
            worker = self._running[job] = self._idle.get()
            worker.resume()
        answer, failure = None, None
        try:
            answer = worker.call(function, *arguments)
        except Exception as error:
            failure = error
        with self._lock:
            self._idle.put(self._running.pop(job))
        if failure is None:
            job.set_result(answer)
        else:
            job.set_exception(failure)
