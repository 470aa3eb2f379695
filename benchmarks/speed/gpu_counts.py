"""What one iteration of a batch would launch and write on an H100, with no card present.

make gpu-counts   builds the environment that this needs, and rewrites that part of the manual

XLA compiles for a card from its description. The compiled text of each program is left in out/gpu.
"""

import argparse
import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from benchmarks.pages import ROOT, publish, table

# Of a card's memory, what JAX takes by default.
JAX_SHARE = 0.75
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


class Program(NamedTuple):
    name: str
    width: int
    lowered: Any
    iterates: bool
    """Whether one turn of its loop along the path is counted, and not the whole."""


def absent_h100() -> Any:
    """It must be called before JAX is imported."""
    compiler = find_spec("nvidia.cuda_nvcc").submodule_search_locations[0]
    flags = f"--xla_gpu_cuda_data_dir={compiler} --xla_gpu_autotune_level=0"
    os.environ.update(JAX_PLATFORMS="cpu", XLA_FLAGS=flags)
    from jax.experimental.topologies import get_topology_desc

    card = " ".join(f"{name}: {value}" for name, value in H100.items())
    text = f'gpu_device_info {{ {card} }} platform_name: "CUDA" dnn_version_info {{ major: 9 }}'
    return get_topology_desc(platform="cuda", target_config=text, topology="1x1x1").devices[0]


def solver_programs(device: Any) -> Iterator[Program]:
    import jax

    from solver_jax import Loads, SectionForces, Shell, Tower, analyses
    from solver_jax.execution import batches, devices, programs, runner, structures
    from solver_jax.execution.tasks import Task
    from solver_jax.planning.preparation import control_for

    shared, fields = (control_for("gmnia"), None), np.ones(len(Shell._fields))
    joints, strakes = np.ones(3), np.ones(2)
    tube = Tower(
        *([0.0, 3e3, 6e3], 1e3 * joints, [0.0, 4.0, 0.0], 0 * joints),
        *(x * strakes for x in (10.0, 210e3, 345.0, 0.3, 0.0, 0.0)),
    )
    loads = Loads(SectionForces(np.array([0.0, 6e3]), *np.outer([0, 0, 5e9, 1e9], strakes)))
    twisted, job = structures.first_job(tube.structure(), loads, "gmnia")
    bending = Task("bending", "gmnia").plan(1)
    plans = {
        "bending": (replace(bending, keeps_states=False), fields),
        "axial": (replace(Task("axial", "gmnia").plan(0), keeps_states=False), fields),
        "stiffened": (replace(Task("bending", "gmnia", True).plan(0), keeps_states=False), fields),
        "full-circle": (twisted, job.inputs),
    }

    def width_of(plan: Any) -> int:
        level = plan.level._replace(functions=plan.functions)
        return devices.fitting_width(JAX_SHARE * H100["device_memory_size"], level)

    for name, (plan, inputs) in plans.items():
        width, outcomes = width_of(plan), None
        occupied, inputs = np.ones(width, bool), batches.repeated(width, inputs)
        for phase in range(len(analyses.phases_of(plan))):
            loop, refill = batches.Loop(plan, phase), batches.Refill(occupied, inputs, outcomes)
            elements = jax.eval_shape(partial(batches.blank_elements, loop), refill, *shared)
            arguments = elements, refill, occupied, *shared
            lowered = programs.lower(
                device, partial(batches.advance, loop), *arguments, donate=(0,)
            )
            yield Program(name + "-after-buckling" * phase, width, lowered, iterates=True)
            outcomes = lowered.out_info[-1]

    width = width_of(bending)
    inputs = batches.repeated(width, fields)
    solve = jax.vmap(lambda x: analyses.analyse(bending, x, *shared)[1])
    gradient = partial(runner.batch_gradient, bending)
    lowered = programs.lower(device, gradient, inputs, jax.eval_shape(solve, inputs))
    yield Program("gradient", width, lowered, iterates=False)


def training_step(device: Any) -> Program:
    """Of one network of the size that a large sweep gets."""
    import jax

    from solver_jax.execution import programs
    from training.fit import networks
    from training.space.settings import default_settings

    settings, inputs, rows = default_settings(10_000), 8, 256
    sizes = (*[settings.width] * settings.depth, 1)
    loss = networks.robust_loss(np.ones(1))
    trainer = networks.Trainer(networks.Perceptron(sizes), loss, settings)
    params = networks.initial_params((inputs, *sizes), np.random.default_rng(0))
    cases = networks.Cases(np.ones((rows, inputs), "f4"), np.ones((rows, 1), "f4"))
    with jax.default_matmul_precision("highest"):
        state = jax.eval_shape(trainer.optimiser.init, params)
        lowered = programs.lower(device, trainer.step, params, state, cases)
    return Program("training", rows, lowered, iterates=False)


def counted(text: str, iterates: bool) -> Counter:
    """The launches and the bytes written. A loop of unknown length counts once."""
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

    if not iterates:
        return of_computation("")
    loops = [line for line in lines[""] if " while(" in line and "known_trip_count" not in line]
    return max(map(of_instruction, loops), key=lambda counts: counts["launches"])


def size_of(shape: str) -> int:
    arrays = re.findall(r"[a-z]+(\d*)\[([\d,]*)\]", shape)
    return sum(
        int(bits or 8) // 8 * math.prod(map(int, re.findall(r"\d+", axes))) for bits, axes in arrays
    )


def row_of(device: Any, program: Program) -> list[Any]:
    from solver_jax.execution import programs

    compiled = programs.compiled(device, program.lowered)
    (folder := ROOT / "out" / "gpu").mkdir(parents=True, exist_ok=True)
    (folder / f"{program.name}.hlo").write_text(text := compiled.as_text())
    counts, used = counted(text, program.iterates), compiled.memory_analysis()
    memory = used.argument_size_in_bytes + used.temp_size_in_bytes
    memory += used.output_size_in_bytes - used.alias_size_in_bytes
    sizes = (f"{x / 1e9:.3g}" for x in (counts["bytes"], memory))
    print(*(row := [program.name, program.width, f"{counts['launches']:,}", *sizes]), flush=True)
    return row


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    device = absent_h100()
    import jax

    from solver_jax.linalg.staging import tracing_for

    with jax.enable_x64(True), tracing_for(device.platform):
        rows = [row_of(device, program) for program in solver_programs(device)]
    rows.append(row_of(device, training_step(device)))
    header = ["program", "width", "launches", "GB written", "GB of memory"]
    publish("docs/reference/speed.md", "speed", {"gpu_counts": table(header, rows)})


if __name__ == "__main__":
    main()
