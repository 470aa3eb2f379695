"""Fixtures that every area's tests may use."""

import json
from typing import NamedTuple

import pytest
from hypothesis import settings

from cylcap.cli.main import main

settings.register_profile("cylcap", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("cylcap")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the command line in this process: cli("predict", "--fy", 355, ...)."""

    def run(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        return Outcome(status, *capsys.readouterr())

    return run
