"""A real `cylcap serve` on a free loopback port, for scripts and tests."""

import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def served(*flags: str) -> Iterator[str]:
    """Its URL. It is stopped as a user would stop it, and must then exit cleanly."""
    command = [sys.executable, "-m", "cylcap", "serve", "--port=0", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.send_signal(signal.SIGINT)
            try:
                server.wait(60)
            finally:
                server.kill()
    if server.returncode:
        raise RuntimeError(f"cylcap serve exited with status {server.returncode}")
