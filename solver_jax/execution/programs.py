"""Compiled programs, kept on disk so that a later process neither traces nor compiles them.

JAX's own cache is keyed by the lowered program, and tracing and lowering the solver takes several
times as long as loading it. Here a small index entry, keyed by the solver's source and the call,
names the compiled program, which is keyed by its lowered text.
"""

import hashlib
import logging
import os
import pickle
import platform
import sys
import threading
from collections.abc import Callable, Hashable
from functools import cache, partial
from pathlib import Path
from typing import Any

import jax
import jaxlib
import numpy as np
from jax.experimental import serialize_executable
from jax.sharding import Mesh, NamedSharding, PartitionSpec

from solver_jax.execution import disk_cache
from solver_jax.execution.shared_settings import SharedSetting
from solver_jax.linalg.staging import tracing_for

# Cores are better spent on separate cases than on the small arrays of one. LLVM's costlier passes
# and XLA's newer emitters add half to the compilation, and gain nothing on these loops. The widest
# vectors that a processor has do gain a little.
_CPU_OPTIONS: dict[str, Any] = {
    "xla_cpu_multi_thread_eigen": False,
    "xla_disable_hlo_passes": "cpu-parallel-task-assigner",
    "xla_cpu_use_fusion_emitters": False,
    "xla_llvm_disable_expensive_passes": True,
    "xla_backend_optimization_level": 2,
    "xla_cpu_opt_preset": "CPU_OPT_PRESET_FAST_COMPILE",
    "xla_cpu_prefer_vector_width": 512,
}
# The lowered text of a program that takes long enough to tell the user of it.
_LARGE_PROGRAM = 100_000
# The share of its memory mappings from which a process unloads programs.
_MOST_MAPPINGS = 0.6

_log = logging.getLogger("solver_jax")
_loaded: dict[Hashable, Any] = {}
"""In the order of their last use."""
_making: dict[Hashable, threading.Lock] = {}


def run(
    device: jax.Device,
    function: Callable[..., Any],
    static: tuple[Hashable, ...],
    *arguments: Any,
    donate: tuple[int, ...] = (),
) -> Any:
    """Calls `function(*static, *arguments)`, compiled for this device.

    The arguments at the positions in `donate` may be overwritten.
    """
    leaves, tree = jax.tree.flatten(arguments)
    call = function, static, tree, tuple((np.shape(x), x.dtype) for x in leaves), donate
    # Threads wait for the same program, and compile different ones side by side.
    with _making.setdefault((device, call), threading.Lock()):
        if (program := _loaded.pop((device, call), None)) is None:
            _make_room()
            program = _program(device, call, arguments)
        _loaded[device, call] = program
    return program(*arguments)


def _make_room() -> None:
    """Unloads the programs that were used longest ago.

    Each takes over a thousand of the memory mappings that Linux allows a process, and the compiler
    crashes when none is left.
    """
    for key in list(_loaded):
        if _share_of_mappings() < _MOST_MAPPINGS:
            return
        _loaded.pop(key, None)


def _share_of_mappings() -> float:
    try:
        used = Path("/proc/self/maps").read_bytes().count(b"\n")
        return used / int(Path("/proc/sys/vm/max_map_count").read_text(encoding="ascii"))
    except OSError:
        return 0.0


def _program(device: jax.Device, call: Any, arguments: tuple[Any, ...]) -> Any:
    function, static, *signature, donate = call
    name = f"{function.__module__}.{function.__qualname__}"
    # A function from outside the package has source that the key would not cover.
    ours = name.startswith("solver_jax.")
    index = _key(device, _source_digest(), name, repr((static, signature, donate)))
    with disk_cache.locked(index):
        if ours and (key := disk_cache.read(index)) and (found := _load(device, key.decode())):
            return found
        lowered = lower(device, partial(function, *static), *arguments, donate=donate)
        text = lowered.as_text()
        program_key = _key(device, text, repr((lowered.in_tree, lowered.out_tree, _CPU_OPTIONS)))
        if (program := _load(device, program_key)) is None:
            if len(text) > _LARGE_PROGRAM:
                _log.info("compiling the solver for this kind of case; later runs reuse it")
            program = compiled(device, lowered)
            _store(program_key, program)
        disk_cache.write(index, program_key.encode())
        return program


def lower(
    device: jax.Device, function: Callable[..., Any], *arguments: Any, donate: tuple[int, ...] = ()
) -> Any:
    """For a device that need not be present, and arguments that need have only shapes."""
    placed = NamedSharding(Mesh(np.array(device), ()), PartitionSpec())
    shapes = jax.tree.map(
        lambda x: jax.ShapeDtypeStruct(np.shape(x), x.dtype, sharding=placed), arguments
    )
    with tracing_for(device.platform):
        return jax.jit(function, donate_argnums=donate).lower(*shapes)


def compiled(device: jax.Device, lowered: Any) -> Any:
    with _without_jax_cache():
        if device.platform == "cpu":
            return lowered.compile(_supported_options(device))
        try:
            return lowered.compile()
        except jax.errors.JaxRuntimeError:
            # Triton cannot tile every product in double precision. cuBLAS can, but copies more.
            return lowered.compile({"xla_gpu_enable_triton_gemm": False})


@SharedSetting
def _without_jax_cache() -> Callable[[], None]:
    """A program that came from JAX's cache cannot always be stored again, so none goes into it."""
    name = "jax_persistent_cache_min_compile_time_secs"
    before = jax.config.values[name]
    jax.config.update(name, float("inf"))
    return partial(jax.config.update, name, before)


@cache
def _supported_options(device: jax.Device) -> dict[str, Any]:
    """XLA retires options without notice, and refuses those that it does not know."""
    trivial = lower(device, lambda x: x, np.float32(0))
    supported = {}
    for name, value in _CPU_OPTIONS.items():
        try:
            trivial.compile({name: value})
        except jax.errors.JaxRuntimeError:
            continue
        supported[name] = value
    return supported


def _store(key: str, program: Any) -> None:
    try:
        disk_cache.write(key, pickle.dumps(serialize_executable.serialize(program)))
    except (ValueError, NotImplementedError, jax.errors.JaxRuntimeError) as error:
        _log.debug("this device's programs cannot be kept: %s", error)


def _load(device: jax.Device, key: str) -> Any:
    """None if there is no such program, or if it will not load, so that it is compiled again."""
    if (data := disk_cache.read(key)) is None:
        return None
    load_linear_algebra(device)
    try:
        code, in_tree, out_tree = pickle.loads(data)
        return serialize_executable.deserialize_and_load(
            code, in_tree, out_tree, backend=device.client, execution_devices=[device]
        )
    except Exception as error:  # Whatever is wrong with it, compiling is the remedy.
        _log.debug("a kept program would not load: %s", error)
        return None


@cache
def load_linear_algebra(device: jax.Device) -> None:
    """JAX links LAPACK when it first lowers a call to it, which a loaded program never does."""
    lower(device, partial(jax.lax.linalg.cholesky, symmetrize_input=False), np.eye(1, dtype="f"))


def _key(device: jax.Device, *parts: str) -> str:
    target = device.client.platform_version, device.device_kind, device.id, _processor()
    versions = jax.__version__, jaxlib.__version__, sys.version, os.environ.get("XLA_FLAGS")
    return hashlib.sha256(repr((target, versions, parts)).encode()).hexdigest()


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@cache
def _processor() -> str:
    """Machine code uses every instruction that its host has, and home folders are often shared."""
    try:
        with open("/proc/cpuinfo", encoding="ascii", errors="replace") as lines:
            return next(line for line in lines if line.startswith(("flags", "Features")))
    except (OSError, StopIteration):
        return f"{platform.node()} {platform.machine()}"
