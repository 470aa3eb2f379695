"""Where the solver runs, on how many threads, and how many cases at a time."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import jax
from threadpoolctl import ThreadpoolController

from solver_jax.discretisation.plan import Level
from solver_jax.execution.programs import load_linear_algebra
from solver_jax.execution.shared_settings import SharedSetting
from solver_jax.planning.levels import BENDING

WIDTH_VARIABLE = "CYLCAP_BATCH_WIDTH"
WIDEST = "widest"
"""As its value: the width that fits, however short the queue, so that each level compiles once."""
# The width where a device does not say how much memory it has, and the most that any gets: a wider
# batch needs a longer queue to stay full than a sweep gives it.
_USUAL_WIDTH, _WIDEST = 128, 512
# A batch element's bytes, over nodes * unknowns²: its matrices and factors, the compiler's
# temporaries, and its share of a refill. It is three times what the loop takes on a CPU, which
# leaves room for the gradient.
_BYTES_PER_ENTRY = 400
# Cases in a queue for each element of its batch. With fewer, the batch would be mostly idle.
_LEAST_REFILLS = 2
# Leaves room for a second phase's batch, and for the caller's own arrays.
_MEMORY_SHARE = 0.4


class DeviceError(ValueError):
    """The device asked for is not there."""


def find_device(name: str | None) -> jax.Device:
    """The first device of this platform, "cpu" or "gpu". With no name, JAX's default."""
    try:
        return jax.local_devices(backend=name)[0]
    except RuntimeError as error:
        found = ", ".join(sorted({device.platform for device in jax.devices()}))
        raise DeviceError(
            f"JAX finds no {name} here, only {found}; use cpu, or install the cuda extra on a "
            "machine with an NVIDIA card"
        ) from error


def batch_width(device: jax.Device, level: Level = BENDING.levels[1]) -> int:
    """How many cases of this level the device takes at once.

    On a CPU it is 1, because a batch overflows the processor's cache. Elsewhere it is the greatest
    power of two that fits in the device's memory.
    """
    if (chosen := os.environ.get(WIDTH_VARIABLE, WIDEST)) != WIDEST:
        if not chosen.isdigit() or int(chosen) < 1:
            allowed = f"a whole number from 1 up, or {WIDEST}"
            raise DeviceError(f"{WIDTH_VARIABLE} must be {allowed}, not {chosen!r}")
        return within_memory(device, level, int(chosen))
    if device.platform == "cpu":
        return 1
    memory = (device.memory_stats() or {}).get("bytes_limit")
    return fitting_width(memory, level) if memory else _USUAL_WIDTH


def within_memory(device: jax.Device, level: Level, width: int) -> int:
    """A width that was chosen for a usual level is too wide for the finer ones that retry."""
    memory = (device.memory_stats() or {}).get("bytes_limit")
    return fitting_width(memory, level, width) if memory else width


def fitting_width(memory: float, level: Level, most: int = _WIDEST) -> int:
    """For a device that lets JAX use this many bytes."""
    fitting = int(_MEMORY_SHARE * memory / element_bytes(level))
    return min(1 << max(fitting.bit_length() - 1, 0), most)


def width_for_queue(device: jax.Device, level: Level, cases: int) -> int:
    """`batch_width`, `narrowed` for a short queue unless the user has set it."""
    width, chosen = batch_width(device, level), os.environ.get(WIDTH_VARIABLE)
    return width if chosen == WIDEST or (chosen and cases > 1) else narrowed(width, cases)


def narrowed(width: int, cases: int) -> int:
    """A width that this many cases can fill. It falls fourfold, since each is a compilation."""
    while width > 1 and cases < _LEAST_REFILLS * width:
        width = max(width // 4, 1)
    return width


def element_bytes(level: Level) -> int:
    """About the most memory that one batch element takes."""
    # An axisymmetric level tests 36 harmonics, each as large as itself, and keeps a long path.
    entries = max((6 * level.functions) ** 2, 2000)
    return _BYTES_PER_ENTRY * (level.elements + 1) * entries


@contextmanager
def running_on(device: jax.Device) -> Iterator[None]:
    """Double precision on this device, with one BLAS thread, for the duration only."""
    with jax.enable_x64(True), jax.default_device(device), _one_blas_thread(device):
        yield


@SharedSetting
def _one_blas_thread(device: jax.Device) -> Callable[[], None]:
    """The blocks are too small to share, and waiting threads spin: tenfold, on a busy machine."""
    libraries = _blas_libraries(device)

    def let_go() -> None:
        """threadpoolctl ignores other threads until the one that set a limit leaves a context."""
        with libraries.limit():
            pass

    def restore() -> None:
        limiter.restore_original_limits()
        let_go()

    limiter = libraries.limit(limits=1, user_api="blas")
    let_go()
    return restore


@cache
def _blas_libraries(device: jax.Device) -> ThreadpoolController:
    load_linear_algebra(device)
    return ThreadpoolController()
