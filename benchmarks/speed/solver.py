"""Where the solver's time goes, and how far each part is from the machine's limit.

python -m benchmarks.speed.solver [--growth]   rewrites docs/reference/speed.md, on one core
"""

import argparse
from collections.abc import Callable
from typing import Any

import jax
import numpy as np

from benchmarks.machine import processor, use_one_core, warm_seconds
from benchmarks.pages import publish, table
from solver_jax import Shell, analyses
from solver_jax.continuation.stability import lowest_eigenpair
from solver_jax.discretisation import equilibrium
from solver_jax.discretisation.plan import Level, Plan
from solver_jax.execution import devices, programs
from solver_jax.execution.cases import stacked
from solver_jax.linalg import block_tridiagonal
from solver_jax.mechanics.loads import Bending
from solver_jax.planning import levels
from solver_jax.planning.planner import imposed_plan
from solver_jax.planning.preparation import control_for

TYPICAL = Shell(149.0, 29.0, 0.21, 0.0019)
STIFFENED = Shell(
    *(80.0, 25.0, 0.3, 0.0018),
    **{"stringers": 5.0, "spacing": 25.0, "residual_stress": 0.3, "panel_imperfection": 0.5},
    **{"stringer_depth": 6.0, "stringer_width": 6.0, "stringer_wall": 0.7},
)
CASES = {
    "plain": (TYPICAL, levels.BENDING.levels[1]),
    "stiffened": (STIFFENED, levels.STIFFENED.levels[0]),
}


def run(function: Callable, *arguments: Any, static: tuple = ()) -> Any:
    device = devices.find_device("cpu")
    return jax.block_until_ready(programs.run(device, function, static, *arguments))


def timed(function: Callable, *arguments: Any, static: tuple = ()) -> float:
    return warm_seconds(lambda: run(function, *arguments, static=static), 9)


def product_rate() -> float:
    """Operations a second in BLAS's product of two large matrices."""
    matrix = np.ones((1000, 1000))
    return 2 * len(matrix) ** 3 / warm_seconds(lambda: matrix @ matrix, 5)


def operations(level: Level) -> list[float]:
    """Of the tangent, a factorisation and an eigenvalue, by the cheapest method that we know."""
    nodes, n, points = level.elements + 1, 6 * level.functions, level.points + level.lines
    # At each Gauss point: 16 factors for half of the 18 x 18 Hessian, and 16 products of shapes.
    pointwise = 3 * level.elements * points * 2 * (171 * 16 + 171 * 16)
    # A diagonal block is symmetric, so a node has 1.5 n² entries, each a sum over 3 orders.
    round_the_wall = nodes * 1.5 * n**2 * 2 * 3 * points * (1 + 3 / level.functions)
    return [pointwise + round_the_wall, nodes * 7 / 3 * n**3, 4 * nodes * 6 * n**2]


def breakdown(name: str, rate: float) -> list[list[str]]:
    """Each part of an iteration, compiled alone, at an early state of the path."""
    shell, level = CASES[name]
    static, inputs = (
        (imposed_plan(Bending(), level, "gmnia"),),
        (stacked(shell), control_for("gmnia"), None),
    )
    result, path = run(analyses.analyse, *inputs, static=static)
    whole = timed(analyses.analyse, *inputs, static=static) / int(result.iterations)
    model, norms, _ = run(analyses.setup_of, *inputs, static=static)
    state = model, path.record.point(1), model.section.virgin_history()
    matrix = run(equilibrium.linearise, *state)[0].matrix
    factor = run(block_tridiagonal.factorise, matrix)
    spans = {
        "tangent": timed(equilibrium.linearise, *state),
        "factorisation": timed(block_tridiagonal.factorise, matrix),
        "buckling eigenvalue": timed(lowest_eigenpair, factor, norms.slopes, model.free),
        "whole iteration": whole,
    }
    counts = [*operations(level), sum(operations(level))]
    return [
        [name, part, f"{1e3 * span:.1f}", f"{count / 1e6:.0f}", f"{1e3 * count / rate:.2f}"]
        for (part, span), count in zip(spans.items(), counts, strict=True)
    ]


def growth() -> str:
    rows, inputs = [], (stacked(TYPICAL._replace(r_over_t=60.0)), control_for("gmnia"), None)
    coarsest = levels.BENDING.levels[0]
    for elements in (coarsest.elements, 10 * coarsest.elements):
        static = (Plan(Bending(), coarsest._replace(elements=elements)),)
        iterations = run(analyses.analyse, *inputs, static=static)[0].iterations
        each = timed(analyses.analyse, *inputs, static=static) / iterations / elements
        rows.append([elements, f"{1e3 * each:.2f}"])
    return table(["elements", "ms an element and iteration"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--growth", action="store_true", help="print a tenfold mesh's time instead")
    args = parser.parse_args()
    use_one_core()
    with devices.running_on(devices.find_device("cpu")):
        if args.growth:
            return print(growth())
        rate = product_rate()
        rows = [row for name in CASES for row in breakdown(name, rate)]
    print(f"One core of an {processor()} multiplies large matrices at {rate / 1e9:.0f} GFLOP/s.")
    print(table(["cylinder", "part", "ms", "million operations", "ms at that rate"], rows))
    header = ["cylinder", "ms an iteration"]
    header += ["ms for its operations at the rate of a large matrix product"]
    whole = ([name, ms, least] for name, part, ms, _, least in rows if part == "whole iteration")
    publish("docs/reference/speed.md", "speed", {"breakdown": table(header, whole)})


if __name__ == "__main__":
    main()
