"""The jobs that the server hands to a worker process.

Compiling holds Python's lock for seconds on end, and so can reading a large or odd file. In the
server's process either would stall every other request.
"""

from functools import cache
from typing import Any

import cylcap
from cylcap.solving import solve_with_trace
from cylcap.web.jobs.batches import cylinder_of, run_batch
from cylcap.web.jobs.checks import check_one, check_report, check_table
from cylcap.web.jobs.drawings import shape_of
from cylcap.web.jobs.towers import check_tower
from cylcap.web.jobs.uploads import cells_of
from surrogate.inference.model_file import load_model

_WHOLE_REQUESTS: dict[str, Any] = {
    "tower": check_tower,
    "check": check_one,
    "check_report": check_report,
    "check_table": check_table,
}
_loaded = cache(load_model)


def run(task: str, options: dict[str, Any]) -> Any:
    if task == "table":
        return cells_of(options["body"], options["limits"])
    if task in _WHOLE_REQUESTS:
        model = options["model"] and _loaded(options["model"])
        return _WHOLE_REQUESTS[task](options["body"], options["limits"], model)
    if task == "solve_batch":
        rows, analysis = options["cylinders"], options["analysis"]
        return run_batch(
            rows, lambda each: cylcap.solve(each, analysis).columns(), options["format"]
        )
    cylinder = cylinder_of(options.pop("cylinder"))
    if task == "solve":
        if not options["shape"]:
            return cylcap.solve(cylinder, options["analysis"]).to_dict()
        solution, trace = solve_with_trace(cylinder, options["analysis"].lower())
        shape = shape_of(cylinder, trace) if solution.converged else None
        return solution.to_dict() | {"shape": shape}
    return cylcap.optimize(cylinder, **options).to_dict()
