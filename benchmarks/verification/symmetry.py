"""What the mirror at midspan costs: the full length against the quarter model.

python -m benchmarks.verification.symmetry   rewrites that part of docs/theory/verification.md
"""

import argparse

from benchmarks.pages import extent, publish, signed, table
from solver_jax import Shell, analyses
from solver_jax.execution import programs
from solver_jax.execution.cases import stacked
from solver_jax.execution.devices import find_device, running_on
from solver_jax.execution.tasks import Task
from solver_jax.planning.preparation import control_for

LEVELS = {"bending": 2, "axial": 1}
CASES = {
    "r/t 25, ω 30, δ/t 0.2": [Shell(25, 30, 0.2)],
    "r/t 50, ω 30, δ/t 0.3": [Shell(50, 30, 0.3)],
    "Six of r/t 150 to 500, ω 8 to 300, δ/t 0.01 to 3": [
        *(Shell(150, 21, 0.2), Shell(300, 300, 1.0), Shell(500, 8, 1.0)),
        *(Shell(500, 60, depth) for depth in (0.01, 0.5, 3.0)),
    ],
    "r/t 500, ω 20, δ/t 1, welds at the quarter points": [Shell(500, 20, 1.0, weld_position=0.5)],
}


def change(load: str, shell: Shell) -> float:
    inputs, capacities = (stacked(shell), control_for("gmnia", 1), None), []
    for full_length in (False, True):
        plan = Task(load, "gmnia", full_length=full_length).plan(LEVELS[load])
        result, _ = programs.run(find_device("cpu"), analyses.analyse, (plan,), *inputs)
        capacities.append(float(result.capacity))
    return capacities[1] / capacities[0] - 1


def cell(load: str, shells: list[Shell]) -> str:
    changes = [change(load, shell) for shell in shells]
    return extent(changes) if len(changes) > 1 else signed(changes[0])


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with running_on(find_device("cpu")):
        rows = [[name, *(cell(load, shells) for load in LEVELS)] for name, shells in CASES.items()]
    text = table(["change of capacity", *LEVELS], rows)
    publish("docs/theory/verification.md", "verification", {"symmetry": text})


if __name__ == "__main__":
    main()
