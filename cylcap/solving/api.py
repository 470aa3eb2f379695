"""The entry points: a cylinder or a frame, with or without a survey or the load path."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from cylcap.solving.cases import calling_solver
from cylcap.solving.member import check_solvable, shell_groups
from cylcap.solving.run import Run, check_options, known_analysis
from cylcap.solving.solution import Solution
from cylcap.tables import add_columns, is_frame
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from cylcap.surveying.reduction import Survey
    from solver_jax import Trace


@overload
def solve(
    cylinder: Cylinder,
    analysis: str = "gmnia",
    *,
    device: str | None = None,
    survey: "Survey | None" = None,
    compressed_angle: float = 0.0,
    refine: bool = False,
    workers: int | None = None,
    progress: bool | None = None,
) -> Solution: ...
@overload
def solve(
    cylinder: "DataFrame",
    analysis: str = "gmnia",
    *,
    device: str | None = None,
    refine: bool = False,
    workers: int | None = None,
    progress: bool | None = None,
) -> "DataFrame": ...
def solve(
    cylinder: Any,
    analysis: str = "gmnia",
    *,
    device: str | None = None,
    survey: "Survey | None" = None,
    compressed_angle: float = 0.0,
    refine: bool = False,
    workers: int | None = None,
    progress: bool | None = None,
) -> Any:
    """Run the shell solver on a Cylinder, or on each row of a pandas frame.

    `analysis` is one of gmnia, gnia, gna, lba, mna and mnia, and `device` "cpu" or "gpu". A case
    that fails gets a NaN capacity and a message, and raises nothing. If a field is a JAX tracer,
    the capacity can be differentiated, and the caller's own transformation picks the device.
    A frame comes back as a new frame with the results as further columns.

    A fabrication class, given or by default, gives the least capacity over the weld depths up to
    its limit; `imperfection` is one exact depth. Under external pressure or torsion a class takes
    the worst form, unless `imperfection_form` names one. In compression, `buckling_length` or
    `column_curve` reduces the straight shell's capacity by that column curve.

    `survey`, from `cylcap.survey`, adds a measured shape to one cylinder. Bending compresses the
    wall at its `compressed_angle`, in degrees. `refine` takes the next finer basis and steps half
    as long, to check that a capacity has converged.

    Many cases are shared among the cores when that pays. `workers` sets the number of processes
    instead, this one included. A terminal or a notebook shows a progress bar, and a line when the
    solver compiles; `progress=False` hides both, and True prints that line to a log too. Ctrl-C
    raises KeyboardInterrupt as usual, with the result so far as its attribute `partial`.
    """
    analysis = known_analysis(analysis)
    check_options(device, refine, workers)
    options = analysis, device, refine, workers, progress
    if survey is not None:
        with Run(1, *options) as run:
            return _solve_surveyed(run, cylinder, survey, compressed_angle)[0]
    if is_frame(cylinder):
        with Run(len(cylinder), *options) as run:
            frame = add_columns(cylinder, lambda rows: run.solve(rows).columns())
        run.raise_if_interrupted(frame)
        return frame
    if not isinstance(cylinder, Cylinder):
        kind = type(cylinder).__name__
        raise InputError("cylinder", f"must be a cylcap.Cylinder or a pandas frame, not a {kind}")
    if cylinder.traced:
        if refine:
            raise InputError("refine", "needs plain numbers; leave it out under jit, grad or vmap")
        from cylcap.solving.traced import solve_traced

        return solve_traced(cylinder, analysis)
    with Run(cylinder.size, *options) as run:
        solution = run.solve(cylinder)
    run.raise_if_interrupted(solution)
    return solution


def solve_with_trace(
    cylinder: Cylinder,
    analysis: str,
    device: str | None = None,
    survey: "Survey | None" = None,
    compressed_angle: float = 0.0,
    refine: bool = False,
    progress: bool | None = None,
) -> tuple[Solution, "Trace"]:
    """One cylinder's solution, with its load path and buckled shape."""
    import solver_jax

    with Run(1, analysis, device, refine, progress=progress) as run:
        if survey is None:
            solution, grid = run.solve(cylinder), None
        else:
            solution, grid = _solve_surveyed(run, cylinder, survey, compressed_angle)
    run.raise_if_interrupted()
    task, groups = run.task(cylinder), shell_groups(cylinder, run.analysis, grid is not None)
    if solution.shallower_weld_governs:
        groups["delta_over_t"] = solution.governing_imperfection / cylinder.net_thickness
    shell = solver_jax.Shell(**groups)
    with calling_solver(task.announce):
        trace = solver_jax.trace(
            shell, task.load, task.analysis, refine=refine, device=device, measured=grid
        )
    return solution, trace


def _solve_surveyed(
    run: Run, cylinder: Cylinder, survey: "Survey", angle: float
) -> tuple[Solution, np.ndarray]:
    """The weakest of the survey's mirrored parts, and its grid. One that fails may be that one."""
    from cylcap.surveying.quarters import symmetrise

    if "i" not in run.analysis:
        raise InputError("analysis", f"{run.analysis} ignores imperfections; a survey needs gmnia")
    check_solvable(cylinder, run.analysis, surveyed=True)
    shapes = symmetrise(survey, cylinder, angle)
    found = [run.solve(cylinder, part.grid) for part in shapes.parts]
    run.raise_if_interrupted()
    capacities = [each.capacity for each in found]
    weakest = int(np.argmin(capacities))  # A NaN is the least.
    part = shapes.parts[weakest]
    return replace(found[weakest], survey=shapes.report(part, capacities)), part.grid
