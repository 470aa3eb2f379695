"""Long studies, case by case, so that a run which is stopped goes on where it was."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from solver_jax import SOLVER_VERSION
from surrogate.arrays import plain
from surrogate.atomic import atomic_write


def resumed(store: Path, cases: Iterable[Any], solve: Callable[[Any], Any]) -> list[Any]:
    """Each case's answer in JSON's types. The cases must come in the same order in every run."""
    stored = json.loads(store.read_text()) if store.exists() else {}
    answers = stored["answers"] if stored.get("solver_version") == SOLVER_VERSION else []
    count = 0
    for count, case in enumerate(cases, 1):
        if count > len(answers):
            answers.append(plain(solve(case)))
            print(count, answers[-1], flush=True)
            rows = ",\n".join(map(json.dumps, answers))
            with atomic_write(store) as temporary:
                head = f'{{"solver_version": {SOLVER_VERSION}, "answers": ['
                temporary.write_text(f"{head}\n{rows}\n]}}\n")
    return answers[:count]
