"""What one iteration of a batch would launch and write on an H100, with no card present.

make gpu-counts   builds the environment that this needs, and rewrites that part of the manual

XLA compiles for a card from its description. The compiled text of each program is left in out/gpu.
"""

import argparse
import math
import os
import re
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from benchmarks.pages import ROOT, publish, table

# The load, the refinement level and the width of each batch.
PROGRAMS = {"bending": ("bending", 1, 512), "axial": ("axial", 0, 512)}
# An H100 SXM with 80 GB, in the fields of XLA's GpuDeviceInfoProto.
H100 = {
    **{"core_count": 132, "fpus_per_core": 128, "clock_rate_ghz": 1.98},
    **{"threads_per_warp": 32, "threads_per_block_limit": 1024, "threads_per_core_limit": 2048},
    **{"registers_per_core_limit": 2**16, "registers_per_block_limit": 2**16},
    **{"shared_memory_per_block": 48 * 2**10, "shared_memory_per_block_optin": 227 * 2**10},
    **{"shared_memory_per_core": 228 * 2**10, "l2_cache_size": 50 * 2**20},
    **{"device_memory_size": 84_942_979_072, "memory_bandwidth": 3_352_320_000_000},
    **{"block_dim_limit_x": 2**31 - 1, "block_dim_limit_y": 65535, "block_dim_limit_z": 65535},
    "cuda_compute_capability": "{ major: 9 }",
}
INSTRUCTION = re.compile(r"\s+(?:ROOT )?%(?P<name>\S+) = (?P<shape>.*?) (?P<operation>[a-z\-]+)\(")


def absent_h100() -> Any:
    """It must be called before JAX is imported."""
    compiler = find_spec("nvidia.cuda_nvcc").submodule_search_locations[0]
    flags = f"--xla_gpu_cuda_data_dir={compiler} --xla_gpu_autotune_level=0"
    os.environ.update(JAX_PLATFORMS="cpu", XLA_FLAGS=flags)
    from jax.experimental.topologies import get_topology_desc

    card = " ".join(f"{name}: {value}" for name, value in H100.items())
    text = f'gpu_device_info {{ {card} }} platform_name: "CUDA" dnn_version_info {{ major: 9 }}'
    return get_topology_desc(platform="cuda", target_config=text, topology="1x1x1").devices[0]


def compiled(device: Any, load: str, level: int, width: int) -> Any:
    import jax

    from solver_jax import Shell
    from solver_jax.execution import batches, programs
    from solver_jax.execution.tasks import Task
    from solver_jax.planning.preparation import control_for

    plan = replace(Task(load, "gmnia").plan(level), keeps_states=False)
    loop, shared = batches.Loop(plan, 0), (control_for("gmnia"), None)
    occupied = np.ones(width, bool)
    refill = batches.Refill(occupied, np.ones((width, len(Shell._fields))), None)
    with jax.enable_x64(True):
        elements = jax.eval_shape(partial(batches.blank_elements, loop), refill, *shared)
        arguments = elements, refill, occupied, *shared
        advance = partial(batches.advance, loop)
        return programs.lower(device, advance, *arguments, donate=(0,)).compile()


def an_iteration(text: str) -> Counter:
    """The launches and bytes of the path's loop. An inner loop of unknown length counts once."""
    blocks = re.findall(r"^(ENTRY )?%(\S+) \(.*?\{\n(.*?)^\}", text, re.MULTILINE | re.DOTALL)
    lines = {"" if entry else name: body.splitlines() for entry, name, body in blocks}

    @cache
    def of_computation(name: str) -> Counter:
        return sum(map(of_instruction, lines[name]), Counter())

    def of_instruction(line: str) -> Counter:
        if (found := INSTRUCTION.match(line)) is None:
            return Counter()
        if found["operation"] in ("fusion", "custom-call", "copy"):
            in_place = re.search("dynamic.update", found["name"])
            return Counter(launches=1, bytes=0 if in_place else size_of(found["shape"]))
        if found["operation"] not in ("call", "while"):
            return Counter()
        inner = of_computation(re.search(r"(?:to_apply|body)=%([^\s,]+)", line)[1])
        trips = re.search(r'"known_trip_count":\{"n":"(\d+)"', line)
        return Counter({key: count * int(trips[1] if trips else 1) for key, count in inner.items()})

    loops = [line for line in lines[""] if " while(" in line and "known_trip_count" not in line]
    return max(map(of_instruction, loops), key=lambda counts: counts["launches"])


def size_of(shape: str) -> int:
    arrays = re.findall(r"[a-z]+(\d*)\[([\d,]*)\]", shape)
    return sum(
        int(bits or 8) // 8 * math.prod(map(int, re.findall(r"\d+", axes))) for bits, axes in arrays
    )


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    device, rows = absent_h100(), []
    (folder := ROOT / "out" / "gpu").mkdir(parents=True, exist_ok=True)
    for name, (load, level, width) in PROGRAMS.items():
        text = compiled(device, load, level, width).as_text()
        (folder / f"{name}.hlo").write_text(text)
        counts = an_iteration(text)
        rows.append([name, level, width, f"{counts['launches']:,}", f"{counts['bytes'] / 1e9:.1f}"])
    header = ["program", "level", "width", "launches an iteration", "GB written"]
    publish("docs/reference/speed.md", "speed", {"gpu_counts": table(header, rows)})


if __name__ == "__main__":
    main()
