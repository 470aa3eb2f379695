"""The solver's results for the physical tests, kept in solved_tests.json.

Solving them takes minutes, so a test is solved again only if it or its capacity has changed.
"""

import json
import math
from dataclasses import replace
from itertools import product
from pathlib import Path

import cylcap
from cylcap.validation.comparison import Validation
from cylcap.validation.methods import DESIGN, METHODS, Estimate, Methods
from cylcap.validation.outcomes import Outcome
from cylcap.validation.specimens import load_specimens
from solver_jax import SOLVER_VERSION, Shell, agrees_with
from surrogate.arrays import plain
from surrogate.atomic import atomic_write

STORE = Path(__file__).with_suffix(".json")
SLOW = ("solver", DESIGN)


def _holds(stored: dict, given: dict[str, str], cylinder: cylcap.Cylinder) -> bool:
    shell = Shell(**cylinder.groups())
    same = stored.get("given") == given
    return same and agrees_with(stored["solver_version"], shell, cylinder.load)


def validate(solve_again: bool = False, stored_only: bool = False) -> Validation:
    """`cylcap.validate()`, with the solver's parts from the store wherever those still hold."""
    stored = json.loads(STORE.read_text()) if STORE.exists() and not solve_again else {}
    estimates = {}
    for method, specimen in product(SLOW, load_specimens().good):
        given = {name: str(value) for name, value in specimen.cylinder.given.items()}
        name = specimen.name if method == "solver" else f"{specimen.name}, {method}"
        if not _holds(stored.get(name, {}), given, specimen.cylinder):
            if stored_only:
                estimates[specimen.name, method] = Estimate(math.nan, False, "not solved")
                continue
            print(f"solving {name}", flush=True)
            found = Methods().estimate(method, specimen.cylinder)
            own = {"capacity": found.capacity, "mode": found.failure_mode, "note": found.note}
            stored[name] = {"solver_version": SOLVER_VERSION, "given": given} | plain(own)
            with atomic_write(STORE) as temporary:
                lines = (f"{json.dumps(name)}: {json.dumps(own)}" for name, own in stored.items())
                temporary.write_text("{\n" + ",\n".join(lines) + "\n}\n")
        own = stored[name]
        capacity, note = own["capacity"] or math.nan, own["note"]
        estimates[specimen.name, method] = Estimate(
            capacity, note is None, note, own["mode"], specimen.cylinder
        )
    rest = cylcap.validate(methods=[method for method in METHODS if method not in SLOW])

    def whole(test: Outcome) -> Outcome:
        own = {x: estimates[test.name, x] if x in SLOW else test.estimates[x] for x in METHODS}
        return replace(test, estimates=own)

    return replace(rest, tests=[test if test.is_strut else whole(test) for test in rest.tests])
