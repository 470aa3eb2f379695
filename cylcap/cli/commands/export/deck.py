"""`cylcap export deck`: a cylinder, a member or a tower as a CalculiX or Abaqus input file."""

import argparse
import sys
from typing import Any

from cylcap.checking.member import check
from cylcap.checking.result import Check
from cylcap.cli.options import add_cylinder_options, add_json_option, fields_from
from cylcap.cli.output import (
    format_quantity,
    print_cylinder,
    print_json,
    print_table,
    print_warnings,
)
from cylcap.cli.tower_options import TOWER_FLAGS, add_tower_options, tower_options
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.export.deck.calculix import CalculixError
from cylcap.export.deck.cards import PROGRAMS
from cylcap.export.deck.export import check_options, run_model, write_model
from cylcap.export.deck.subjects import Subject, modelled
from cylcap.solving import ANALYSES
from cylcap.solving.notices import compilation_notices
from cylcap.towers.api import tower
from cylcap.towers.result import Tower
from surrogate.atomic import check_replaceable
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import InputError

_MEMBER_FLAGS = {name: (field.unit, field.meaning) for name, field in LOAD_FIELDS.items()} | {
    "edges": ("BASE-TOP", "each BC1r, BC1f, BC2r, BC2f or BC3"),
    "top_radius": ("mm", "of a cone's mid-surface, at its top"),
}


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
    member = parser.add_argument_group("member", "As for cylcap check. The deck finds a factor.")
    for name in (name for name in _MEMBER_FLAGS if name not in (*FIELDS, *TOWER_FLAGS)):
        unit, meaning = _MEMBER_FLAGS[name]
        member.add_argument(f"--{name.replace('_', '-')}", metavar=unit, help=meaning)


def run(args: argparse.Namespace) -> int:
    check_options(args.analysis, args.mesh_density)
    check_replaceable(args.out, ".inp")
    with compilation_notices():
        subject = _cylinder(args) if args.file is None else _tower(args)
        model, found = modelled(subject, args.analysis)
    deck = write_model(model, args.out, args.program, args.mesh_density)
    report = {"deck": str(deck), "program": args.program, "analysis": args.analysis} | found
    report |= {"unit": subject.unit} if isinstance(subject, Cylinder) else {}
    warnings = model.warnings
    if args.run:
        try:
            ran = run_model(model, args.mesh_density)
        except CalculixError as error:
            print(f"cylcap: wrote {args.out}, but {error}", file=sys.stderr)
            return 1
        report["capacity" if "unit" in report else "load_factor"] = ran.capacity
        report |= {"event": ran.event, "dofs": ran.dofs, "cpu_seconds": sum(ran.run_seconds)}
        warnings = (*ran.warnings,)
    _print(subject, report, warnings, args.json)
    return 0


def _cylinder(args: argparse.Namespace) -> Subject:
    """Any of `check`'s loads but the axial force, which a capacity may hold, makes it a member."""
    for name in TOWER_FLAGS:
        if name not in (*FIELDS, *_MEMBER_FLAGS) and getattr(args, name):
            raise InputError(name, "goes with a tower's FILE; give one, or leave it out")
    fields = fields_from(args)
    given = {name: value for name in _MEMBER_FLAGS if (value := getattr(args, name)) is not None}
    if not (own := sorted(given.keys() - fields.keys())):
        return Cylinder(**fields)
    if "load" in fields:
        raise InputError("load", f"asks for a capacity, and {own[0]} for a load factor; drop one")
    if not given.keys() & LOAD_FIELDS.keys():
        raise InputError(own[0], "goes with design loads, such as --moment or --external-pressure")
    return check(Cylinder(**{name: x for name, x in fields.items() if name not in given}), **given)


def _tower(args: argparse.Namespace) -> Subject:
    given = {*fields_from(args), *(name for name in _MEMBER_FLAGS if getattr(args, name))}
    for name in sorted(given - set(TOWER_FLAGS)):
        raise InputError(name, "is not an option of a tower, whose FILE gives its shape")
    return tower(args.file, solve=True, analysis=args.analysis, **tower_options(args))


def _print(subject: Subject, report: dict[str, Any], own: tuple[str, ...], as_json: bool) -> None:
    # A member's deck gives no verdict, so the warnings of its check are left out.
    subject = subject.cylinder if isinstance(subject, Check) else subject
    cylinder, warnings = None if isinstance(subject, Tower) else subject, [*subject.warnings, *own]
    if as_json:
        echo = {} if cylinder is None else {"cylinder": cylinder.to_dict()}
        print_json(report | {"warnings": warnings} | echo)
        return
    print_table(_rows(report))
    if cylinder is not None:
        print_cylinder(cylinder)
    print_warnings(warnings)


def _rows(report: dict[str, Any]) -> list[tuple[str, Any]]:
    units = {"governing_imperfection": "mm"} | dict.fromkeys(
        ("capacity", "solver_capacity"), report.get("unit", "")
    )
    return [
        (name.replace("_", " "), format_quantity(value, units[name]) if name in units else value)
        for name, value in report.items()
        if name != "unit"
    ]
