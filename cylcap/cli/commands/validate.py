"""cylcap validate."""

import argparse
import sys
import textwrap
from typing import Any

import numpy as np

from cylcap.cli.options import add_cylinder_options, add_device_option, add_json_option, fields_from
from cylcap.cli.output import print_json, print_table, print_warnings, printable
from cylcap.cli.tabular import READING_OPTIONS, add_table_options, table_from
from cylcap.design_rules.catalogue import RULES
from cylcap.plots.figures import check_figure_path, save_figure
from cylcap.tables import Table, check_destination, write_table
from cylcap.validation import report
from cylcap.validation.comparison import Validation, validate
from cylcap.validation.methods import DESIGN, methods_named
from cylcap.validation.partial_factors import Reliability, reliability
from cylcap.validation.specimens import BUILT_IN
from surrogate.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "With no TABLE, the papers' tests. TABLE is your own, with a measured column in kN·m or "
        "kN, or the word chen-analyses for Chen's finite element results."
    )
    parser.add_argument(
        "--method",
        action="append",
        metavar="NAMES",
        help="solver, surrogate, design, rules, or rules by name, with commas; default all",
    )
    parser.add_argument(
        "--reliability",
        action="store_true",
        help="add EN 1990 Annex D for the surrogate, the strength rules, and what --method names",
    )
    parser.add_argument("--samples", type=int, metavar="N", help="Monte Carlo cases a specimen")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="of those; default 0")
    parser.add_argument("--model", metavar="FILE", help="a surrogate of your own")
    parser.add_argument("--plot", metavar="FILE", help="draw the ratios to .png, .svg or .pdf")
    add_device_option(parser)
    add_json_option(parser)
    add_cylinder_options(parser)
    add_table_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.plot:
        check_figure_path("plot", args.plot)
    if args.samples is not None and not args.reliability:
        raise InputError("samples", "goes with --reliability")
    methods = methods_named(args.method)
    where = {"model": args.model, "device": args.device}
    validation = validate(_tests(args), methods, **where, **fields_from(args))
    assessed = _assessed(methods, args.method or [])
    factors = [
        result
        for name in (assessed if args.reliability else ())
        for result in reliability(
            validation, name, samples=args.samples, seed=args.seed, **where
        ).values()
    ]
    if args.out:
        _write(args.out, validation)
    if args.plot:
        from cylcap.plots.validation import plot_validation

        save_figure(plot_validation(validation), args.plot)
    if args.json:
        print_json(validation.to_dict() | ({"reliability": factors} if args.reliability else {}))
    else:
        _print_validation(validation, factors)
    print_warnings([*validation.warnings, *_reliability_warnings(factors, validation.errors)])
    for error in validation.errors:
        print(f"error: {printable(error)}", file=sys.stderr)
    return 1 if validation.errors else 0


def _assessed(methods: list[str], asked: list[str]) -> list[str]:
    """The solver is slow to assess, and a factor on a reference load means little: name them."""
    named = " ".join(asked).lower().replace(",", " ").split()
    strengths = [name for name, rule in RULES.items() if rule.kind == "strength"]
    return [name for name in methods if name in {"surrogate", *strengths, *named} - {DESIGN}]


def _tests(args: argparse.Namespace) -> Any:
    if args.table and args.table not in BUILT_IN:
        return table_from(args)
    for name in READING_OPTIONS:
        if getattr(args, name) is not None:
            raise InputError(name, "goes with a table of your own; give one, or leave it out")
    if args.out:
        check_destination(args.out)
    return args.table


def _write(path: str, validation: Validation) -> None:
    """A row for each test and method, which suits a pivot table."""
    keys = ("name", "family", "measured", "unit", "imperfection_basis")
    rows = [
        {key: test[key] for key in keys}
        | {"imperfection": test["inputs"].get("imperfection"), "method": method, **estimate}
        for test in validation.to_dict()["tests"]
        for method, estimate in test["estimates"].items()
    ]
    columns = {key: np.array([row[key] for row in rows], dtype=object) for key in rows[0]}
    table = Table(["name"], [list(columns.pop("name"))], range(len(rows)))
    write_table(path, table, columns)


def _print_validation(validation: Validation, factors: list[Reliability]) -> None:
    tables = [report.imperfection_table(validation)]
    for family in validation.families:
        tables += report.ratio_tables(validation, family)
    tables.append(report.summary_table(validation))
    if factors:
        tables.append(report.reliability_table(factors))
    for header, *rows in tables:
        print_table(rows, header)
        print()
    for note in (report.LEGEND, *report.surrogate_notes(validation)):
        print(textwrap.fill(printable(note), 96, subsequent_indent="  "))


def _reliability_warnings(factors: list[Reliability], errors: list[str]) -> list[str]:
    """Each message once, with the methods that earned it."""
    methods: dict[str, list[str]] = {}
    for result in factors:
        for message in result.warnings:
            if message not in errors:
                methods.setdefault(message, []).append(f"{result.method} ({result.load})")
    return [f"{', '.join(names)}: {message}" for message, names in methods.items()]
