"""One real server for the tests that need a socket."""

import sys
from pathlib import Path

import pytest

# These tests share the benchmark's server and its mix of requests.
sys.path.append(str(Path(__file__).parents[2] / "benchmarks"))

from served import served


@pytest.fixture(scope="session")
def url():
    with served() as address:
        yield address
