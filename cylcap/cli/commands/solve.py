"""cylcap solve."""

import argparse
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from cylcap.cli import capacities
from cylcap.cli.commands.survey import add_surface_option, survey_from
from cylcap.cli.options import (
    add_cylinder_options,
    add_device_option,
    add_json_option,
    cylinder_from,
)
from cylcap.cli.output import (
    format_quantity,
    print_cylinder,
    print_json,
    print_table,
    print_warnings,
)
from cylcap.cli.tabular import (
    READING_OPTIONS,
    add_table_options,
    refuse_table_options,
    run_table,
    table_from,
)
from cylcap.common.physical_tests import NOT_A_DESIGN_RESISTANCE
from cylcap.design_rules.catalogue import evaluate_rules
from cylcap.solving import ANALYSES, Solution, solve, solve_with_trace
from cylcap.solving.run import Run, known_analysis
from cylcap.tables import option_fields
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--analysis", type=str.lower, choices=ANALYSES, default="gmnia", help="default gmnia"
    )
    parser.add_argument(
        "--plot",
        nargs="?",
        const="solve.png",
        metavar="FILE",
        help="draw the load path and the buckled shape to .png, .svg or .pdf; default solve.png",
    )
    parser.add_argument(
        "--refine",
        action="store_true",
        help="use a finer basis and shorter steps, to check that the capacity has converged",
    )
    parser.add_argument(
        "--workers",
        type=int,
        metavar="N",
        help="processes that share a table's rows; default one a core, if that pays",
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    add_device_option(parser)
    add_json_option(parser)
    add_cylinder_options(parser)
    group = parser.add_argument_group("survey", "A measured shape, added to the weld depression.")
    group.add_argument("--survey", metavar="FILE", help="a grid of radii; see cylcap survey")
    add_surface_option(group)
    group.add_argument(
        "--compressed-angle",
        metavar="DEGREES",
        help="the survey's angle at which bending compresses the wall; default 0",
    )
    add_table_options(parser)


def run(args: argparse.Namespace) -> int:
    for name in ("surface", "compressed_angle"):
        if getattr(args, name) is not None and not args.survey:
            raise InputError(name, "goes with --survey; give one, or leave it out")
    if args.table:
        if args.survey:
            raise InputError("survey", "is of one cylinder; give it by flags, not as a table")
        if args.plot:
            raise InputError("plot", "draws one cylinder; give it by flags, not as a table")
        return _solve_table(args)
    refuse_table_options(args, allow=READING_OPTIONS if args.survey else ())
    solution = _solve_and_plot(args)
    if args.json:
        print_json(solution)
    else:
        print_table([*_rows(solution), *([("plot", args.plot)] if args.plot else [])])
        if solution.converged:
            print(NOT_A_DESIGN_RESISTANCE)
        print()
        print_cylinder(solution.cylinder)
    print_warnings(solution.warnings)
    if not solution.converged:
        print(f"cylcap: no capacity: {solution.message}", file=sys.stderr)
    return 0 if solution.converged else 1


def _rows(solution: Solution) -> capacities.Rows:
    yield capacities.capacity_row(solution) if solution.converged else ("capacity", None)
    yield "analysis", solution.analysis.upper()
    yield "status", solution.status
    if not solution.converged:
        return
    yield from capacities.stiffening_rows(solution)
    if whole := solution.capacity_without_opening:
        share = f"; the opening leaves {100 * solution.capacity / whole:.0f} %" * (whole > 0)
        yield "without the opening", format_quantity(whole, solution.unit) + share
        if (rule := evaluate_rules(solution.cylinder, "crnjac")["crnjac"]).applicable:
            load = format_quantity(rule.capacity, solution.unit)
            yield "Crnjac's rule", f"{load}, the lowest of tests on seamless shells with a hole"
    yield from capacities.scatter_rows(solution)
    yield "failure mode", f"{solution.failure_mode}: {solution.failure_description}"
    if solution.governing_imperfection is not None:
        yield from capacities.weld_rows(solution)
    yield from capacities.reference_rows(solution)


def _solve_table(args: argparse.Namespace) -> int:
    """After Ctrl-C or SIGTERM the table is still written, with the rows that are done."""
    table, shown = table_from(args), ("capacity", "unit", "status", "failure_mode")
    options = args.analysis, args.device, args.refine, args.workers, not args.quiet

    with _terminated_as_interrupted(), Run(len(table), *options) as run:

        def solved(rows: Cylinder, analysis: str = args.analysis) -> dict[str, Any]:
            run.analysis = known_analysis(analysis)
            return run.solve(rows).columns()

        extra = {"analysis": option_fields(solve)["analysis"]}
        status = run_table(args, solved, shown, table, extra=extra)
    run.raise_if_interrupted()
    return status


@contextmanager
def _terminated_as_interrupted() -> Iterator[None]:
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, signal.default_int_handler)
            restore.callback(signal.signal, signal.SIGTERM, before)
        yield


def _solve_and_plot(args: argparse.Namespace) -> Solution:
    cylinder = cylinder_from(args)
    options: dict[str, Any] = {"device": args.device, "refine": args.refine}
    options["progress"] = not args.quiet
    if args.survey:
        survey = survey_from(args, cylinder.thickness)
        options |= {"survey": survey, "compressed_angle": args.compressed_angle or 0.0}
    if not args.plot:
        return solve(cylinder, args.analysis, **options)

    from cylcap.plots.figures import check_figure_path, save_figure
    from cylcap.plots.solution import plot_solution

    check_figure_path("plot", args.plot)
    solution, trace = solve_with_trace(cylinder, args.analysis, **options)
    save_figure(plot_solution(solution, trace), args.plot)
    return solution
