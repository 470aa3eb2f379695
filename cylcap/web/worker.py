"""The solver's own process: a job on each line of standard input, and its answer on each of output.

Compiling holds Python's lock for seconds on end, so in the server's process it would stall every
prediction.
"""

import json
import os
import signal
import sys
from typing import Any

import cylcap
from cylcap.web.batches import cylinder_of, run_batch
from surrogate.errors import InputError


def run(task: str, options: dict[str, Any]) -> Any:
    if task == "solve_batch":
        rows, analysis = options["cylinders"], options["analysis"]
        found = run_batch(
            rows, lambda each: cylcap.solve(each, analysis).columns(), options["format"]
        )
        return found.decode() if isinstance(found, bytes) else found
    cylinder = cylinder_of(options.pop("cylinder"))
    if task == "solve":
        return cylcap.solve(cylinder, **options).to_dict()
    if options["catalogue"] is not None:
        options["catalogue"] = [cylcap.Section.parse(text) for text in options["catalogue"]]
    return cylcap.optimize(cylinder, **options).to_dict()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The server ends this process itself.
    if hasattr(os, "nice"):
        os.nice(5)  # Predictions come first when the cores are all busy.
    # Whatever a library prints must not land among the answers.
    with open(os.dup(sys.stdout.fileno()), "w") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        for line in sys.stdin:
            try:
                answer = {"result": run(**json.loads(line))}
            except InputError as error:
                answer = {"field": error.field, "message": error.message}
            print(json.dumps(answer), file=answers, flush=True)


if __name__ == "__main__":
    main()
