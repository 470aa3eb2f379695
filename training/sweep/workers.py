"""Solving batches on this machine: one single-threaded process a core, or one a GPU."""

import os
from concurrent.futures import Future
from contextlib import closing

from surrogate.errors import InputError
from surrogate.processes.machine import ONE_CPU_THREAD, allowed_cores, core_count, may_have_gpu
from surrogate.processes.pool import ProcessPool
from surrogate.processes.worker import Worker
from training.sweep.batches import Answer, Batch, Slot, gpu_width, slots_of, solve_batch


class LocalPool:
    def __init__(self, workers: int | None, device: str | None) -> None:
        gpus, width = ([], None) if device == "cpu" else _gpus()
        if device == "gpu" and not gpus:
            raise InputError(
                "device", 'JAX finds no GPU; install the "cuda" extra of cylcap, or use cpu'
            )
        self._device, self._width = "gpu" if gpus else "cpu", width
        self._pool = ProcessPool(_gpu_workers(workers, gpus) if gpus else _cpu_workers(workers))

    def slots(self) -> list[Slot]:
        return slots_of("local", self._width, len(self._pool))

    def submit(self, batch: Batch, slot: Slot) -> "Future[Answer]":
        return self._pool.submit(solve_batch, batch, self._device)

    def close(self) -> None:
        self._pool.close()


class InlinePool:
    """No workers: each batch is solved in this process, where a debugger can follow it."""

    def __init__(self, device: str | None) -> None:
        self._device, self._slot = device, Slot("inline", gpu_width(device))

    def slots(self) -> list[Slot]:
        return [self._slot]

    def submit(self, batch: Batch, slot: Slot) -> "Future[Answer]":
        future: Future[Answer] = Future()
        try:
            future.set_result(solve_batch(batch, self._device))
        except Exception as error:
            future.set_exception(error)
        return future

    def close(self) -> None:
        """Nothing is ever in flight."""


def _cpu_workers(count: int | None) -> list[Worker]:
    cores, count = allowed_cores(), count or core_count()
    # With fewer workers than cores each gets several, so two sweeps do not fight over the first.
    return [Worker(ONE_CPU_THREAD, cores[number::count]) for number in range(count)]


def _gpu_workers(count: int | None, gpus: list[str]) -> list[Worker]:
    # A sweep's later stages are short, and compiling narrower batches for them would cost more than
    # it saves.
    settings = {"CYLCAP_BATCH_WIDTH": os.environ.get("CYLCAP_BATCH_WIDTH", "widest")}
    return [
        Worker(settings | {"CUDA_VISIBLE_DEVICES": gpus[number % len(gpus)]})
        for number in range(count or len(gpus))
    ]


def _gpus() -> tuple[list[str], int | None]:
    """CUDA's names of the GPUs that JAX can use, and the first one's batch width.

    A worker looks, so that this process holds none of their memory.
    """
    if not may_have_gpu():
        return [], None
    with closing(Worker()) as worker:
        count = worker.call(_count_gpus)
        width = worker.call(gpu_width, "gpu") if count else None
    visible = os.environ.get("CUDA_VISIBLE_DEVICES")
    names = visible.split(",") if visible else [str(number) for number in range(count)]
    return names[:count], width


def _count_gpus() -> int:
    import jax

    try:
        return len(jax.devices("gpu"))
    except RuntimeError:
        return 0
