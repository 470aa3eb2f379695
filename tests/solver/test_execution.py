"""Batches, threads, the cache and the JAX primitive, on the axial level, which compiles soonest."""

import logging
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from solver_jax import Shell, Status, solve, solve_cases
from solver_jax.execution import devices, programs
from solver_jax.execution.batches import advance
from solver_jax.execution.cases import Host, stacked
from solver_jax.execution.tasks import Task
from solver_jax.planning.levels import BENDING, STIFFENED

pytestmark = pytest.mark.xdist_group("axial")

MIXED = Shell(np.array([30, 120, 600, -1, 900, 45, 300, 75, 200, 15]), 25, 0.4)
WIDTH = 3


def test_a_refilled_batch_equals_its_cases_solved_alone(monkeypatch):
    alone = solve_cases(MIXED, "axial")
    monkeypatch.setenv(devices.WIDTH_VARIABLE, str(WIDTH))
    batched = solve_cases(MIXED, "axial")
    assert batched.capacity == pytest.approx(alone.capacity, rel=1e-6, nan_ok=True)
    for name in ("status", "mode", "iterations", "level"):
        assert getattr(batched, name).tolist() == getattr(alone, name).tolist()


def test_an_element_takes_the_next_case_as_soon_as_it_finishes():
    host = Host(devices.find_device("cpu"), width=WIDTH)
    iterations = host.solve(Task("axial", "gmnia"), stacked(MIXED)).result.iterations
    busy = np.zeros(WIDTH, int)
    for count in iterations:
        busy[busy.argmin()] += count
    assert (host.usage.useful, host.usage.computed) == (iterations.sum(), WIDTH * busy.max())


def test_vmap_uses_the_batches(monkeypatch):
    called, run = set(), programs.run

    def spy(device, function, *arguments, **options):
        called.add(function.__name__)
        return run(device, function, *arguments, **options)

    monkeypatch.setenv(devices.WIDTH_VARIABLE, str(WIDTH))
    monkeypatch.setattr(programs, "run", spy)
    jax.vmap(lambda r: solve(Shell(r, 25.0, 0.4), "axial").capacity)(jnp.array([30.0, 45, 75, 120]))
    assert "advance" in called and "analyse" not in called


def test_the_benchmark_finds_a_width_and_checks_its_answers(cli):
    flags = "--device", "cpu", "--load", "axial", "--widths", 1, WIDTH, "--cases", 6, "--json"
    outcome = cli("benchmark", *flags)
    assert (outcome.status, outcome.json["agrees"]) == (0, True)
    single, batched = outcome.json["timings"]
    assert outcome.json["best_width"] in (1, WIDTH)
    assert single["useful_share"] == 1 >= batched["useful_share"] > 0.5
    assert batched["greatest_difference"] < 1e-6


class Card:
    platform = "gpu"

    def __init__(self, gigabytes):
        self.memory_stats = lambda: {"bytes_limit": gigabytes * 2**30}


@pytest.mark.parametrize("level", [*BENDING.levels, *STIFFENED.levels])
def test_the_width_fits_the_devices_memory(level):
    small, large = (devices.batch_width(Card(size), level) for size in (6, 80))
    assert 1 <= small < large
    assert large * devices.element_bytes(level) < 40 * 2**30


def test_a_chosen_width_is_narrowed_for_a_level_that_would_not_fit(monkeypatch):
    usual = [devices.batch_width(Card(60), level) for level in BENDING.levels]
    monkeypatch.setenv(devices.WIDTH_VARIABLE, "200")
    chosen = [devices.batch_width(Card(60), level) for level in BENDING.levels]
    assert chosen == [min(width, 200) for width in usual] and chosen[-1] < 200 == chosen[0]


def test_a_batch_takes_no_more_memory_than_its_width_was_chosen_for():
    Host(devices.find_device("cpu"), width=WIDTH).solve(Task("axial", "gmnia"), stacked(MIXED))
    loops = [(call[1][0], x) for (_, call), x in programs._loaded.items() if call[0] is advance]
    assert loops
    for loop, program in loops:
        memory = program.memory_analysis()
        taken = memory.temp_size_in_bytes + memory.argument_size_in_bytes
        assert taken < WIDTH * devices.element_bytes(loop.plan.level)


def test_a_short_queue_gets_a_narrower_batch():
    assert [devices.narrowed(128, cases) for cases in (1, 5, 100, 256)] == [1, 2, 32, 128]


def test_blas_has_one_thread_for_the_call_alone(monkeypatch):
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    during, run = [], programs.run
    solve_cases(Shell(50, 20), "axial")
    monkeypatch.setattr(programs, "run", lambda *x: during.append(threads()) or run(*x))
    with threadpool_limits(2, "blas"):
        before = threads()
        solve_cases(Shell(50, 20), "axial")
        assert (during, threads()) == ([{1}], before)


def test_blas_has_one_thread_in_a_thread_that_solves_after_this_one():
    def threads_within():
        with devices.running_on(devices.find_device("cpu")):
            return {x["num_threads"] for x in threadpool_info() if x["user_api"] == "blas"}

    with ThreadPoolExecutor(1) as pool:
        before = threadpool_info() if threads_within() == {1} else None
        assert pool.submit(threads_within).result() == {1} == threads_within()
    assert threadpool_info() == before


def test_solving_changes_none_of_jaxs_settings():
    before = dict(jax.config.values)
    solve_cases(Shell(50, 20), "axial")
    assert dict(jax.config.values) == before


def test_under_jit_each_case_gets_the_level_that_it_needs():
    """The second case starts on a finer level, and the last is invalid."""
    radii, welds = np.array([50.0, 50.0, -1.0]), np.array([0.0, 0.5, 0.0])
    found = jax.jit(lambda r, w: solve(Shell(r, 20.0, 0.5, weld_position=w), "axial"))(radii, welds)
    plain = solve_cases(Shell(radii, 20.0, 0.5, weld_position=welds), "axial")
    assert np.asarray(found.capacity) == pytest.approx(plain.capacity, rel=1e-6, nan_ok=True)
    assert found.level.tolist() == [0, 1, 0]
    assert found.status.tolist() == [Status.CONVERGED, Status.CONVERGED, Status.INVALID_INPUT]


def test_jit_of_grad_is_grad():
    def capacity(depth):
        return solve(Shell(200.0, 30.0, depth, 0.0018), "axial").capacity

    depths = jnp.array([0.2, 0.6])
    plain = [float(jax.grad(capacity)(depth)) for depth in depths]
    assert jax.jit(jax.vmap(jax.grad(capacity)))(depths).tolist() == pytest.approx(plain)
    in_a_loop = jax.jit(lambda depths: jax.lax.map(jax.grad(capacity), depths))
    assert in_a_loop(depths).tolist() == pytest.approx(plain)
    assert max(plain) < 0


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs Linux")
def test_jitted_calls_from_many_threads_do_not_deadlock_on_one_core():
    script = """
import os
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
from concurrent.futures import ThreadPoolExecutor
import jax, jax.numpy as jnp
from solver_jax import Shell, solve

@jax.jit
def total(r):
    # The product makes the program too large for XLA to run on the caller's own thread.
    r = r + 1e-9 * (jnp.full((400, 400), r) @ jnp.full((400, 400), r)).mean()
    return sum(solve(Shell(k * r, 20.0, 0.5), "axial").capacity for k in (1, 2, 3))

with ThreadPoolExecutor(3) as pool:
    print(*pool.map(lambda r: float(total(r)), [50.0] * 3))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, timeout=600, check=True
    )
    expected = solve_cases(Shell(50.001 * np.arange(1, 4), 20.0, 0.5), "axial").capacity.sum()
    assert [float(x) for x in done.stdout.split()] == pytest.approx([expected] * 3, rel=1e-3)


@pytest.fixture
def kept(tmp_path, monkeypatch):
    """Runs a small program as a new process would, and returns the count of its compilations."""
    from solver_jax.arrays import pick

    compiled, compile_ = [], programs.compiled
    monkeypatch.setattr(programs.disk_cache, "folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(programs, "compiled", lambda *x: compiled.append(1) or compile_(*x))

    def run():
        monkeypatch.setattr(programs, "_loaded", {})
        compiled.clear()
        values = np.arange(5, dtype="f4"), np.int32(3)
        assert programs.run(devices.find_device("cpu"), pick, (), *values) == 3
        return len(compiled)

    return run


@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], lambda data: b""])
def test_a_damaged_cache_entry_is_compiled_once_more_and_no_more(kept, tmp_path, damage):
    assert [kept(), kept()] == [1, 0]
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert [kept(), kept()] == [1, 0]


def test_programs_that_were_used_longest_ago_are_unloaded_before_mappings_run_out(monkeypatch):
    assert 0 <= programs._share_of_mappings() < 1
    monkeypatch.setattr(programs, "_loaded", {})
    monkeypatch.setattr(programs, "_program", lambda device, call, _: lambda: call[1][0])
    monkeypatch.setattr(programs, "_share_of_mappings", lambda: 0.25 * len(programs._loaded))
    assert [programs.run(None, None, (name,)) for name in "abcad"] == list("abcad")
    assert [call[1][0] for _, call in programs._loaded] == list("cad")


def test_a_cache_that_cannot_be_written_costs_only_time(kept, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert [kept(), kept()] == [1, 1]


def test_compiling_is_announced_and_loading_is_not(kept, monkeypatch, caplog):
    monkeypatch.setattr(programs, "_LARGE_PROGRAM", 0)
    with caplog.at_level(logging.INFO, "solver_jax"):
        kept(), kept()
    assert ["compiling" in record.message for record in caplog.records] == [True]
