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
from cylcap.export.deck.capacity import CrossCheck
from cylcap.export.deck.cards import PROGRAMS
from cylcap.export.deck.cylinder import governing_imperfection
from cylcap.export.deck.export import check_options, run_calculix, write_deck
from cylcap.solving import ANALYSES
from cylcap.solving.member import weld_warnings
from cylcap.solving.notices import compilation_notices
from cylcap.towers.api import tower
from cylcap.towers.result import Tower
from surrogate.atomic import check_replaceable
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import InputError

_MIRRORED_WELDS = (
    "weld_position: the deck is mirrored about midspan, so its two welds cannot buckle in opposite "
    "senses, and its capacity may be well above that of cylcap solve"
)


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
    try:
        return _run_cylinder(args) if args.file is None else _run_tower(args)
    except CalculixError as error:
        print(f"cylcap: wrote {args.out}, but {error}", file=sys.stderr)
        return 1


def _run_cylinder(args: argparse.Namespace) -> int:
    for name in (name for name in TOWER_FLAGS if name not in FIELDS and getattr(args, name)):
        raise InputError(name, "goes with a tower's FILE; a cylinder's deck finds its capacity")
    cylinder = cylinder_from(args)
    with compilation_notices():
        report = _write(cylinder, args)
    warnings = cylinder.warnings + [text for text, _ in weld_warnings(cylinder, args.analysis)]
    if "i" in args.analysis:
        report["governing_imperfection"] = governing_imperfection(cylinder, args.analysis)
        warnings += [_MIRRORED_WELDS] * bool(cylinder.weld_position)
    if args.run:
        check = run_calculix(cylinder, args.analysis, mesh_density=args.mesh_density)
        report |= {"capacity": check.capacity, "unit": cylinder.unit} | _about(check)
        warnings += check.warnings
    if args.json:
        print_json(report | {"warnings": warnings, "cylinder": cylinder.to_dict()})
    else:
        print_table(_rows(report))
        print_cylinder(cylinder)
        print_warnings(warnings)
    return 0


def _run_tower(args: argparse.Namespace) -> int:
    for name in sorted(fields_from(args).keys() - set(TOWER_FLAGS)):
        raise InputError(name, "is not an option of a tower, whose FILE gives its shape")
    check_options(args.analysis, args.mesh_density)
    check_replaceable(args.out, ".inp")
    result = tower(args.file, solve=True, analysis=args.analysis, **tower_options(args))
    report, warnings = _write(result, args), list(result.warnings)
    assert result.shell is not None
    report |= {"case": result.shell.case, "solver_load_factor": result.solver_load_factor}
    if args.run:
        check = run_calculix(result, args.analysis, mesh_density=args.mesh_density)
        report |= {"load_factor": check.capacity} | _about(check)
        warnings += check.warnings
    if args.json:
        print_json(report | {"warnings": warnings})
    else:
        print_table(_rows(report))
        print_warnings(warnings)
    return 0


def _write(subject: Cylinder | Tower, args: argparse.Namespace) -> dict[str, Any]:
    choices = {"program": args.program, "analysis": args.analysis}
    deck = write_deck(subject, args.out, mesh_density=args.mesh_density, **choices)
    return {"deck": str(deck)} | choices


def _about(check: CrossCheck) -> dict[str, Any]:
    return {"event": check.event, "dofs": check.dofs, "cpu_seconds": sum(check.run_seconds)}


def _rows(report: dict[str, Any]) -> list[tuple[str, Any]]:
    units = {"governing_imperfection": "mm", "capacity": report.get("unit", "")}
    return [
        (name.replace("_", " "), format_quantity(value, units[name]) if name in units else value)
        for name, value in report.items()
        if name != "unit"
    ]
