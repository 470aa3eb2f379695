"""One worker process, as its parent sees it.

It is a plain subprocess. `multiprocessing` would run the caller's script again in each worker,
and its pools give up every job when one process dies.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from surrogate.processes.progress import Report

WORKER_VARIABLE = "CYLCAP_WORKER"
"""Set in every worker, so that none starts workers of its own."""

# Ctrl-C reaches the whole process group, and it is the parent that decides what to keep.
_PROGRAM = """
import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
from surrogate.processes.serve import main
main()
"""
# -P keeps a folder named "training" in the working directory from shadowing ours.
_COMMAND = (sys.executable, "-P", "-c", _PROGRAM)
# JAX would otherwise take three quarters of a GPU for the first worker that touches it.
_DEFAULTS = {"XLA_PYTHON_CLIENT_PREALLOCATE": "false"}


class WorkerError(RuntimeError):
    """A call raised in its worker, or the worker died."""


class Worker:
    """A process that is started on first use, and again after it has died or been stopped.

    `cores` are those that it may run on, and `niceness` lowers its priority.
    """

    def __init__(
        self,
        environment: Mapping[str, str] | None = None,
        cores: Sequence[int] = (),
        niceness: int = 0,
    ) -> None:
        self._environment, self._cores, self._niceness = dict(environment or {}), cores, niceness
        self._process: subprocess.Popen[bytes] | None = None
        self._stopped, self._lock = False, threading.Lock()
        self.progress: str | None = None
        """What the call in progress last reported."""

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Run an importable function there. It raises its own InputError, or a WorkerError."""
        # Pickled twice, so that a call which the worker cannot import leaves the stream whole.
        message = pickle.dumps(pickle.dumps((function, arguments)))
        process = self._running()
        assert process.stdin and process.stdout
        try:
            process.stdin.write(message)
            process.stdin.flush()
            while isinstance(answer := pickle.load(process.stdout), Report):
                self.progress = answer.text
        except (OSError, EOFError, pickle.UnpicklingError):
            code = self.close()
            how = f"signal {-code}" if code < 0 else f"exit status {code}"
            raise WorkerError(f"its worker died with {how}") from None
        finally:
            self.progress = None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def stop(self) -> None:
        """Kill the process, from any thread. Calls raise from now until `resume`."""
        with self._lock:
            self._stopped = True
            if process := self._process:
                process.kill()

    def resume(self) -> None:
        if self._stopped:
            self.close()
            self._stopped = False

    def close(self) -> int:
        """End the process and free its pipes, once no call is in progress. Returns its status."""
        process, self._process = self._process, None
        if process is None:
            return 0
        process.kill()
        with suppress(OSError), process:
            pass
        return process.wait()

    def _running(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._stopped:
                raise WorkerError("its worker was stopped")
            if self._process is None or self._process.poll() is not None:
                self.close()
                self._process = self._start()
            return self._process

    def _start(self) -> "subprocess.Popen[bytes]":
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        own = self._environment | {"PYTHONPATH": path, WORKER_VARIABLE: "1"}
        try:
            process = subprocess.Popen(
                _COMMAND,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_DEFAULTS | dict(os.environ) | own,
            )
        except OSError as error:
            raise WorkerError(f"its worker could not start: {error}") from None
        with suppress(OSError):
            if self._cores and hasattr(os, "sched_setaffinity"):
                os.sched_setaffinity(process.pid, self._cores)
            if self._niceness and hasattr(os, "setpriority"):
                os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + self._niceness)
        return process
