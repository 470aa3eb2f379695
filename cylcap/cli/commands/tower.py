"""cylcap tower."""

import argparse
import os
from typing import Any

from cylcap.cli.analysis import METHOD_FLAGS, add_method_options, print_analysis
from cylcap.cli.options import (
    add_json_option,
    add_model_options,
    add_search_options,
    add_verbose_option,
)
from cylcap.cli.output import (
    kept_on_interrupt,
    print_json,
    print_paragraphs,
    print_table,
    print_warnings,
    printable,
)
from cylcap.cli.tabular import chosen_columns
from cylcap.cli.tower_options import add_tower_options, tower_options
from cylcap.codes.catalogue import CODES, DEFAULT_CODE, SOURCES_NOTE
from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.plots.figures import check_figure_path, save_figure
from cylcap.plots.tower import tower_figure
from cylcap.reporting.tower_wording import (
    STRAKE_COLUMNS,
    outcome_columns,
    strake_outcomes,
    summary_sentences,
    verdict_text,
)
from cylcap.reporting.wording import utilisation_text
from cylcap.solving import ANALYSES
from cylcap.towers.api import Tower, tower
from cylcap.towers.sizing.by_shell import MOST_TRIALS
from cylcap.towers.sizing.plates import DEFAULT_MAX_STEP
from surrogate.cylinder.units import parse_quantity
from surrogate.errors import InputError

_PASSED_ON = (
    *("code", "gamma_m", "optimize", "plates", "max_step", "model"),
    *("solve", "analysis", "refine", "gradient", "load_factor", "buckling_length"),
    *("min_thickness", "top_mass", "frequency", "fatigue", "detail", "cycles", "slope"),
    *("size_effect", "fatigue_ignore", "trials", "out", *METHOD_FLAGS),
)
# The columns of the one table that is printed without --verbose, and the notes that it replaces.
_BRIEFLY = (
    *("bottom", "top", "outer_diameter_bottom", "original_thickness", "thickness", "corrosion"),
    *("fy", "E", "quality", "ring", "min_thickness"),
)
_IN_THE_TABLE = ("Where E ", "Where nu ", "Where quality ", "The tower is checked strake by strake")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The exit status is 1 if the tower does not pass, the solver fails or no walls meet the "
        "request. Flanges and their bolts are not checked."
    )
    parser.add_argument("file", metavar="FILE", help="a table of strakes or stations, or windIO")
    add_tower_options(parser)

    add = parser.add_argument_group("check").add_argument
    add("--code", metavar="NAME", help=f"{', '.join(CODES)}; default {DEFAULT_CODE}")
    add("--gamma-m", metavar="FACTOR", help="replaces the code's factor on resistance")
    add("--buckling-length", metavar="mm", help="for the column check; 0 turns it off")

    add_method_options(parser)

    add = parser.add_argument_group("other limits", "Each counts in the verdict.").add_argument
    add("--min-thickness", metavar="mm", help="the least wall")
    add("--frequency", metavar="MIN,MAX", help="the band for the first frequency in bending, in Hz")
    add("--top-mass", metavar="kg", help="on the top, for that frequency; it adds no load")
    add("--fatigue", metavar="TABLE", help="damage-equivalent moment ranges by elevation")
    add("--detail", metavar="MPa", help="the detail category, at 2 million cycles")
    add("--cycles", metavar="N", help="that the ranges are equivalent for, such as 1e7")
    add("--slope", metavar="M", help="of the S-N line, such as 4")
    add("--size-effect", metavar="EXPONENT", help="of 25 mm over a thicker wall, such as 0.2")
    for name, metavar in (("column", "FIELD=HEADER"), ("ignore", "HEADER")):
        add(f"--fatigue-{name}", action="append", metavar=metavar, help=f"--{name}, for --fatigue")

    add = parser.add_argument_group("whole shell").add_argument
    add(
        "--solve",
        action=argparse.BooleanOptionalAction,
        help="also analyse the tower as one shell; the default with --optimize",
    )
    add("--analysis", type=str.lower, choices=ANALYSES, help="default gmnia")
    add("--refine", action="store_true", help="take a finer mesh and shorter steps")
    add("--gradient", action="store_true", help="differentiate its load factor by each wall")

    add = (sizing := parser.add_argument_group("lightest walls")).add_argument
    add("--optimize", action="store_true", help="find the lightest walls that pass")
    add(
        "--load-factor", metavar="FACTOR", help="for the whole shell to reach, in place of the code"
    )
    add("--plates", metavar="mm", help="to choose from, such as 12,15,20; default 6 to 150 by 1")
    add("--max-step", metavar="mm", help=f"between neighbours; default {DEFAULT_MAX_STEP:g}")
    add_search_options(sizing, str(MOST_TRIALS))

    add = parser.add_argument_group("output").add_argument
    add("--out", metavar="FILE.csv", help="write the strakes as a table that tower reads back")
    add("--plot", metavar="FILE.png", help="draw the utilisation by height, and any buckled shape")
    add("--report", metavar="FILE.html", help="write the calculation report")
    add("--title", metavar="TEXT", help="the heading of that report")
    add_model_options(parser)
    add_json_option(parser)
    add_verbose_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.title and not args.report:
        raise InputError("title", "goes with --report; give one, or leave it out")
    if args.plot:
        check_figure_path("plot", args.plot)
    if args.report:
        from cylcap.reporting.page import check_report_path

        check_report_path(args.report)
    given = {name: value for name in _PASSED_ON if (value := getattr(args, name)) is not None}
    given["coverage"] = parse_quantity("coverage", args.coverage, "ratio")
    given |= {"fatigue_columns": chosen_columns(args.fatigue_column), "progress": not args.quiet}
    result, interrupted = kept_on_interrupt(
        lambda: tower(args.file, **given, **tower_options(args))
    )
    if args.plot:
        save_figure(tower_figure(result), args.plot)
    if args.report:
        from cylcap.reporting.tower import tower_report

        title = args.title or f"Buckling check of {os.path.basename(args.file)}"
        tower_report(result, args.report, units=args.units, title=title)
    if args.json:
        print_json(result)
        print_warnings(result.warnings)
    else:
        _print_tower(result, args.verbose)
        for name in ("out", "plot", "report"):
            if getattr(args, name):
                print(f"{name}: {printable(getattr(args, name))}")
    solved = result.shell is None or result.shell.status == "converged"
    return interrupted or (0 if result.passes and solved and result.feasible is not False else 1)


def _print_tower(result: Tower, verbose: bool) -> None:
    """The verdict, then what must be acted on, then the rest."""
    outcome = "PASSES" if result.passes else "DOES NOT PASS" if result.reason else "FAILS"
    unmet = result.message if result.feasible is False else ""
    print_paragraphs(unmet or "", f"{outcome}. {verdict_text(result)}")
    # The surrogate's factor and its cautions are details, since it sets no verdict.
    print_warnings(w for w in result.warnings if verbose or not w.startswith("load_factor:"))
    print_paragraphs(" ".join(summary_sentences(result, verbose)))
    if result.analysis:
        print_analysis(result.analysis, verbose)
    _print_strakes(result, verbose)
    if len(result.cases) > 1:
        _print_cases(result, verbose)
    print()
    notes = [note for note in result.notes if verbose or not note.startswith(_IN_THE_TABLE)]
    notes = [note for note in notes if note != unmet]
    print_paragraphs(*(notes if verbose else [" ".join(notes)]), SOURCES_NOTE)


def _print_strakes(result: Tower, verbose: bool) -> None:
    rows, found = result.strakes[::-1], strake_outcomes(result)
    title = "by formula" if result.analysis else "utilisation"
    outcomes = {
        title: [utilisation_text(row["utilisation"]) for row in found],
        "check": [(row["governing"] or "-").replace("_", " ") for row in found],
    } | outcome_columns(result)
    if verbose:
        outcomes["load factor"] = [row["load_factor"] for row in rows]
    if result.solver_gradient is not None:
        per_wall = 1 / shown_value(1.0, "mm")
        gradient = [per_wall * row["solver_gradient"] for row in rows]
        outcomes[f"gradient per {shown_unit('mm')}"] = [f"{value:+.4f}" for value in gradient]
    tables = STRAKE_COLUMNS
    if not verbose:
        tables = {"Strakes": [c for own in tables.values() for c in own if c[0] in _BRIEFLY]}
    for (title, columns), more in zip(tables.items(), ({}, outcomes)[-len(tables) :], strict=True):
        shown: dict[str, Any] = {"strake": [row["name"] for row in rows]}
        units = [""]
        for key, heading, unit in columns:
            if any(row.get(key) for row in rows) or key in _BRIEFLY[:2]:
                shown[heading] = [_cell(row[key], unit) for row in rows]
                units.append(shown_unit(unit))
        used = ", ".join(dict.fromkeys(filter(None, units)))
        print(f"\n{title}, from the top down ({used}):")
        print_table(zip(*(shown | more).values(), strict=True), [*shown, *more])


def _print_cases(result: Tower, verbose: bool) -> None:
    shown = {
        "load case": [case["name"] for case in result.cases],
        "utilisation": [utilisation_text(case["utilisation"]) for case in result.cases],
    }
    if result.analysis:
        shown["by formula"] = [utilisation_text(x["formula_utilisation"]) for x in result.cases]
    if verbose:
        shown["load factor"] = [case["load_factor"] for case in result.cases]
    if result.solved is not None:
        answers = result.solved.answers
        shown["as one shell"] = [
            a.load_factor if a.status == "converged" else a.status for a in answers
        ]
    rows = zip(*shown.values(), strict=True)
    if len(shown) > 2:
        print()
        print_table(rows, list(shown))
    else:
        print_paragraphs(f"By load case: {'; '.join(map(' '.join, rows))}.")


def _cell(value: Any, unit: str) -> Any:
    return (value or "-") if isinstance(value, str) else shown_value(value, unit)
