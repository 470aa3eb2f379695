"""The pool of worker processes that sweeps, tables and the server share."""

import asyncio
import os
import time
from contextlib import closing

import pytest

from cylcap.web.limits import Limits
from cylcap.web.workers import Workers
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError
from surrogate.processes.pool import ProcessPool
from surrogate.processes.worker import Worker, WorkerError


@pytest.fixture
def pool():
    with closing(ProcessPool([Worker()])) as pool:
        yield pool


def test_a_worker_is_kept_through_errors_and_replaced_after_a_death(pool):
    first = pool.submit(os.getpid).result()
    with pytest.raises(WorkerError, match="ValueError: invalid literal"):
        pool.submit(int, "x").result()
    with pytest.raises(InputError):
        pool.submit(Cylinder).result()
    assert pool.submit(print, "noise").result() is None
    assert pool.submit(os.getpid).result() == first != os.getpid()
    with pytest.raises(WorkerError, match="exit status 3"):
        pool.submit(os._exit, 3).result()
    assert pool.submit(os.getpid).result() != first


def test_stopping_a_job_spares_those_behind_it(pool):
    endless, dropped, kept = (pool.submit(time.sleep, seconds) for seconds in (600, 600, 0))
    while not endless.running():
        time.sleep(0.01)
    pool.stop(dropped)
    pool.stop(endless)
    assert kept.result(60) is None
    assert dropped.cancelled() and isinstance(endless.exception(), WorkerError)


@pytest.mark.parametrize(("chosen", "seen"), [(None, "false"), ("true", "true")])
def test_a_servers_worker_does_not_preallocate_the_gpu_unless_told_to(monkeypatch, chosen, seen):
    variable = "XLA_PYTHON_CLIENT_PREALLOCATE"
    monkeypatch.delenv(variable, raising=False)
    if chosen:
        monkeypatch.setenv(variable, chosen)
    with closing(Workers(Limits(), os.getenv)) as workers:
        assert asyncio.run(workers.solve(variable, {}, lambda: asyncio.sleep(600))) == seen
