"""`cylcap export deck`: a cylinder or a whole tower as a CalculiX or Abaqus input file."""

import argparse
import sys
from typing import Any

from cylcap.cli.options import add_cylinder_options, add_json_option, cylinder_from, fields_from
from cylcap.cli.output import (
    format_quantity,
    print_cylinder,
    print_json,
    print_table,
    print_warnings,
)
from cylcap.cli.tower_options import TOWER_FLAGS, add_tower_options, tower_options
from cylcap.export.deck.calculix import CalculixError
from cylcap.export.deck.cards import PROGRAMS
from cylcap.export.deck.export import check_options, run_model, write_model
from cylcap.export.deck.subjects import Subject, modelled
from cylcap.solving import ANALYSES
from cylcap.solving.notices import compilation_notices
from cylcap.towers.api import tower
from surrogate.atomic import check_replaceable
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a tower, as for cylcap tower; else one cylinder"
    )
    parser.add_argument("--out", required=True, metavar="FILE.inp", help="the deck to write")
    parser.add_argument(
        "--analysis",
        type=str.lower,
        choices=ANALYSES,
        default="gmnia",
        help="default gmnia",
    )
    parser.add_argument(
        "--program", type=str.lower, choices=PROGRAMS, default="calculix", help="default calculix"
    )
    parser.add_argument(
        "--mesh-density",
        type=float,
        default=1.0,
        metavar="FACTOR",
        help="divides every element size; default 1",
    )
    parser.add_argument(
        "--run", action="store_true", help="also run CalculiX (ccx) and print its capacity"
    )
    add_json_option(parser)
    add_cylinder_options(parser)
    add_tower_options(parser, without=FIELDS)


def run(args: argparse.Namespace) -> int:
    check_options(args.analysis, args.mesh_density)
    check_replaceable(args.out, ".inp")
    with compilation_notices():
        subject = _cylinder(args) if args.file is None else _tower(args)
        model, found = modelled(subject, args.analysis)
    deck = write_model(model, args.out, args.program, args.mesh_density)
    report = {"deck": str(deck), "program": args.program, "analysis": args.analysis} | found
    warnings = model.warnings
    if args.run:
        try:
            check = run_model(model, args.mesh_density)
        except CalculixError as error:
            print(f"cylcap: wrote {args.out}, but {error}", file=sys.stderr)
            return 1
        if isinstance(subject, Cylinder):
            report |= {"capacity": check.capacity, "unit": subject.unit}
        else:
            report["load_factor"] = check.capacity
        report |= {"event": check.event, "dofs": check.dofs, "cpu_seconds": sum(check.run_seconds)}
        warnings = (*check.warnings,)
    _print(subject, report, [*subject.warnings, *warnings], args.json)
    return 0


def _cylinder(args: argparse.Namespace) -> Subject:
    for name in (name for name in TOWER_FLAGS if name not in FIELDS and getattr(args, name)):
        raise InputError(name, "goes with a tower's FILE; a cylinder's deck finds its capacity")
    return cylinder_from(args)


def _tower(args: argparse.Namespace) -> Subject:
    for name in sorted(fields_from(args).keys() - set(TOWER_FLAGS)):
        raise InputError(name, "is not an option of a tower, whose FILE gives its shape")
    return tower(args.file, solve=True, analysis=args.analysis, **tower_options(args))


def _print(subject: Subject, report: dict[str, Any], warnings: list[str], as_json: bool) -> None:
    cylinder = subject if isinstance(subject, Cylinder) else None
    if as_json:
        echo = {} if cylinder is None else {"cylinder": cylinder.to_dict()}
        print_json(report | {"warnings": warnings} | echo)
        return
    print_table(_rows(report))
    if cylinder is not None:
        print_cylinder(cylinder)
    print_warnings(warnings)


def _rows(report: dict[str, Any]) -> list[tuple[str, Any]]:
    units = {"governing_imperfection": "mm", "capacity": report.get("unit", "")}
    return [
        (name.replace("_", " "), format_quantity(value, units[name]) if name in units else value)
        for name, value in report.items()
        if name != "unit"
    ]
