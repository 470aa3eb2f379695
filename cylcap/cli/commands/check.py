"""cylcap check."""

import argparse
import math
import os
import textwrap
from typing import Any

from cylcap.checking.member import COLUMN_FIELDS, check, check_rows
from cylcap.checking.result import Check
from cylcap.cli.analysis import METHOD_FLAGS, add_method_options, print_analysis
from cylcap.cli.options import (
    add_cylinder_options,
    add_json_option,
    add_model_options,
    add_verbose_option,
    fields_from,
)
from cylcap.cli.output import (
    format_quantity,
    print_cylinder,
    print_json,
    print_paragraphs,
    print_table,
    print_warnings,
    printable,
)
from cylcap.cli.tabular import add_table_options, refuse_table_options, run_table, table_from
from cylcap.codes.catalogue import CODES, DEFAULT_CODE, SOURCES_NOTE, code_named
from cylcap.codes.inputs import LOAD_FIELDS, read_edges, read_partial_factor
from cylcap.codes.loads import LOAD_UNITS
from cylcap.codes.wall import EDGES
from cylcap.common.unit_system import current_system
from cylcap.plots.analysis import analysis_figure
from cylcap.plots.figures import check_figure_path, save_figure
from cylcap.plots.member import member_figure
from cylcap.reporting import wording
from cylcap.reporting.analysis import method_text
from cylcap.solving import ANALYSES
from cylcap.tables.cases import Cases
from cylcap.verifying import read_method
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.units import parse_quantity
from surrogate.errors import InputError

_SHOWN_FOR_A_TABLE = ("utilisation", "passes", "governing", "load_factor", "in_domain")
_OF_THE_SHELL = ("solver_load_factor", "solver_failure_mode")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The exit status is 1 if a check fails, gets no verdict or the solver fails. "
        + SOURCES_NOTE
    )
    loads = parser.add_argument_group("loads", "Design values, with your load factors; default 0.")
    for name, field in LOAD_FIELDS.items():
        loads.add_argument(f"--{name.replace('_', '-')}", metavar=field.unit, help=field.meaning)
    parser.add_argument(
        "--code",
        default=DEFAULT_CODE,
        metavar="NAME",
        help=f"the code that gives the verdict: {', '.join(CODES)}; default {DEFAULT_CODE}",
    )
    parser.add_argument("--gamma-m", metavar="FACTOR", help="replaces its factor on resistance")
    parser.add_argument(
        "--edges",
        default=EDGES[0],
        metavar="|".join(EDGES),
        help="BC1 is held radially and along the meridian, BC2 only radially, and BC3 is free; a "
        f"suffix r or f holds or frees the rotation; default {EDGES[0]}",
    )
    parser.add_argument("--top-radius", metavar="mm", help="of a cone's mid-surface, at its top")
    parser.add_argument("--report", metavar="FILE.html", help="write the calculation report")
    parser.add_argument("--title", metavar="TEXT", help="the heading of that report")
    add_method_options(parser)
    add = parser.add_argument_group("whole shell").add_argument
    add("--solve", action="store_true", help="also analyse it as one shell, under all its loads")
    add("--analysis", type=str.lower, choices=ANALYSES, help="default gmnia")
    add("--refine", action="store_true", help="take a finer mesh and shorter steps")
    add("--plot", metavar="FILE.png", help="draw its load path and its buckle")
    add_model_options(parser)
    add_json_option(parser)
    add_verbose_option(parser)
    add_cylinder_options(parser, without=LOAD_FIELDS)
    add_table_options(parser)


def run(args: argparse.Namespace) -> int:
    options: dict[str, Any] = {
        "code": code_named(args.code).name,
        "gamma_m": read_partial_factor(args.gamma_m),
        "edges": read_edges(args.edges),
        "top_radius": args.top_radius,
        **{name: getattr(args, name) for name in ("solve", "analysis", "refine", "model")},
        "coverage": parse_quantity("coverage", args.coverage, "ratio"),
    }
    options |= {name: value for name in METHOD_FLAGS if (value := getattr(args, name)) is not None}
    by_analysis = args.method is not None and read_method(args.method, options["code"])
    if args.title and not args.report:
        raise InputError("title", "goes with --report; give one, or leave it out")
    if args.report:
        from cylcap.reporting.page import check_report_path

        check_report_path(args.report)
    if args.plot:
        if args.table or not (args.solve or by_analysis):
            raise InputError(
                "plot", "goes with --solve or --method, for one cylinder; or leave it out"
            )
        check_figure_path("plot", args.plot)
    loads = {name: value for name in LOAD_FIELDS if (value := getattr(args, name)) is not None}
    status = _run_table(args, options) if args.table else _run_one(args, loads, options)
    if args.report and not args.json:
        print(f"report: {printable(args.report)}")
    return status


def _run_one(args: argparse.Namespace, loads: dict[str, Any], options: dict[str, Any]) -> int:
    refuse_table_options(args)
    fields = {name: value for name, value in fields_from(args).items() if name not in loads}
    result = check(Cylinder(**fields), **loads, **options)
    if args.report:
        from cylcap.reporting.page import report

        report(result, args.report, units=args.units, title=args.title)
    figure = None
    if args.plot:
        figure = member_figure(result.solved) if result.solved else analysis_figure(result.analysis)
    if figure is not None:
        save_figure(figure, args.plot)
    if args.json:
        print_json(result)
        print_warnings(result.warnings)
    else:
        _print_check(result, args.verbose)
        if figure is not None:
            print(f"plot: {printable(args.plot)}")
    return 0 if result.passes and result.solver_status in (None, "converged") else 1


def _run_table(args: argparse.Namespace, options: dict[str, Any]) -> int:
    table = table_from(args)
    notes: dict[str, None] = {}
    codes: dict[str, None] = {}

    def compute(rows: Cylinder, **own: Any) -> dict[str, Any]:
        result = check_rows(rows, options, own)
        notes.update(dict.fromkeys(result.notes))
        codes[result.method.upper() if result.analysed else CODES[result.code].edition] = None
        return result.columns()

    def report(cases: Cases, columns: dict[str, Any]) -> None:
        from cylcap.reporting.page import rows_report

        title = args.title or f"Buckling check of {os.path.basename(args.table)}"
        rows_report(cases, columns, options, args.report, units=args.units, title=title)

    status = run_table(
        args,
        compute,
        (*_SHOWN_FOR_A_TABLE[: 3 if args.solve else None], *_OF_THE_SHELL),
        table,
        extra=COLUMN_FIELDS,
        verdict="passes",
        report=report if args.report else None,
    )
    if not args.json:
        editions = " or ".join(codes or [CODES[options["code"]].edition])
        factor = "A load factor has no partial factor, and is not a design resistance."
        print_paragraphs(" ".join([f"The verdict is that of {editions}.", factor, *notes]))
        print_paragraphs(SOURCES_NOTE)
    return status


def _print_check(result: Check, verbose: bool) -> None:
    """The verdict, then what must be acted on, then the rest."""
    verdict = result.codes[result.code]
    if not result.reason:
        governing = f", set by the {_spaced(result.governing)} check" if result.governing else ""
        print(
            f"{'PASSES' if result.passes else 'FAILS'}: utilisation "
            f"{wording.utilisation_text(result.utilisation)}{governing}"
        )
        by_formula = f"{verdict.edition}, with {wording.partial_factor_text(result)}"
        print(f"by {method_text(result.analysis) if result.analysed else by_formula}")
    elif result.analysed:
        print_paragraphs(f"DOES NOT PASS: {result.method} gives no verdict, since {result.reason}")
    else:
        print(f"DOES NOT PASS: {verdict.edition} does not apply, since {verdict.reason}")
    # The sentence on the load factor says which loads it ignores. The shell's takes its place.
    shell_alone = bool(result.solved or result.analysed) and not verbose
    left_out = "load_factor:" if shell_alone else "load_factor: the surrogate ignores"
    print_warnings(text for text in result.warnings if not text.startswith(left_out))
    acting = [
        f"{_spaced(name)} {wording.utilisation_text(value)}"
        for name, value in verdict.checks.items()
        if value and verdict.applicable
    ]
    if result.analysed:
        print_analysis(result.analysis, verbose)
    else:
        print_paragraphs(f"checks: {', '.join(acting)}" * bool(acting))
    print()
    print_table(
        (
            (
                name,
                found.edition,
                wording.utilisation_text(found.utilisation),
                _spaced(found.governing) if found.applicable else f"not applicable: {found.reason}",
            )
            for name, found in result.codes.items()
        ),
        ("code", "edition", "utilisation", "governing"),
    )
    print()
    print_paragraphs(*wording.shell_sentences(result))
    if not shell_alone:
        print_paragraphs(_surrogate_text(result, verbose))
    # A sign, or a bare number among US units, is easily mistaken.
    if verbose or result.loads.axial_force < 0 or current_system() == "us":
        _print_loads(result)
        print_cylinder(result.cylinder, without=("load", "axial_force"))
    print_paragraphs(" ".join(result.notes), SOURCES_NOTE)


def _surrogate_text(result: Check, verbose: bool) -> str:
    if verbose:
        return " ".join(wording.reserve_sentences(result))
    if not math.isfinite(result.load_factor):
        return ""
    text = f"The surrogate's load factor, {result.load_factor:.3f}, is not a design resistance."
    return f"{text} {wording.ignored_text(result)}".strip()


def _print_loads(result: Check) -> None:
    parts = []
    for name, value in result.loads._asdict().items():
        if value:
            sense = f" ({wording.force_sense(value)})" if name == "axial_force" else ""
            size = format_quantity(value, LOAD_UNITS[name], 5).replace(" ", "")
            parts.append(f"{name}={size}{sense}")
    if result.wall.conical:
        top = format_quantity(result.wall.top_radius, "mm", 5).replace(" ", "")
        parts.append(f"as a cone with top_radius={top}")
    print(textwrap.fill(f"under {'  '.join(parts) or 'no load'}", 96, subsequent_indent="    "))


def _spaced(name: str | None) -> str:
    return (name or "-").replace("_", " ")
