"""A worker's own side: pickled calls come in on standard input, and answers go out."""

import os
import pickle
import queue
import sys
import threading
import traceback
from typing import Any

from surrogate.errors import InputError
from surrogate.processes import progress
from surrogate.processes.worker import WorkerError


def main() -> None:
    # Anything that a library prints must not land among the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    lock = threading.Lock()

    def send(message: Any) -> None:
        try:
            with lock:
                pickle.dump(message, answers)
                answers.flush()
        except BrokenPipeError:
            os._exit(0)

    progress.listeners.append(send)
    while True:
        send(_answer(calls.get()))


def _listen(calls: "queue.SimpleQueue[bytes]") -> None:
    """The pipe closes however the parent dies, SIGKILL included, and takes this process along."""
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(call: bytes) -> Any:
    try:
        function, arguments = pickle.loads(call)
        return function(*arguments)
    except InputError as error:
        return error
    except Exception as error:
        # Not every exception survives pickling, so its words and its traceback go as text.
        failure = WorkerError(f"{type(error).__name__}: {error}")
        failure.add_note(traceback.format_exc())
        return failure
