"""cylcap strut."""

import argparse

from cylcap.cli.options import add_json_option
from cylcap.cli.output import format_quantity, format_value, print_json, print_table, print_warnings
from cylcap.design_rules.struts import COLUMN_CURVES, Strut, strut
from surrogate.errors import InputError

# name -> (unit, help); those with no default in their help are required.
_OPTIONS = {
    "outer_diameter": ("mm", "of the round part"),
    "thickness": ("mm", "wall thickness"),
    "length": ("mm", "between the pins, flats included"),
    "flattened_length": ("mm", "of the flat at each end"),
    "fy": ("MPa", "yield stress"),
    "E": ("MPa", "elastic modulus; default 200000"),
    "allowance": ("FACTOR", "on the effective length, for eccentric flats; default 1.45"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name, (unit, meaning) in _OPTIONS.items():
        flag = f"--{name.replace('_', '-')}"
        parser.add_argument(flag, metavar=unit, help=meaning, required="default" not in meaning)
    parser.add_argument(
        "--curve",
        choices=COLUMN_CURVES,
        default="ssrc1",
        help="column curve; default ssrc1, Dekker's. ssrc2 is lower, for as-formed tubes",
    )
    parser.add_argument("--diameter", help=argparse.SUPPRESS)
    add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.diameter is not None:
        raise InputError("diameter", "is ambiguous; give outer_diameter alone")
    given = {name: getattr(args, name) for name in _OPTIONS if getattr(args, name) is not None}
    result = strut(curve=args.curve, **given)
    if args.json:
        print_json(result)
    else:
        _print_strut(result)
    print_warnings(result.warnings)
    return 0 if result.applicable else 1


def _print_strut(result: Strut) -> None:
    loads = [
        ("capacity", result.capacity, f", with the allowance of {result.strut['allowance']:g}"),
        ("with no allowance", result.concentric_capacity, ""),
        ("with round ends", result.plain_capacity, ""),
        ("elastic load", result.elastic_load, ""),
    ]
    rows = [(label, f"{format_quantity(load, 'kN')}{remark}") for label, load, remark in loads]
    print_table(
        [
            *(rows if result.applicable else [("capacity", f"not applicable: {result.reason}")]),
            ("L/r", format_value(result.slenderness)),
            ("K", format_value(result.effective_length_factor)),
            ("K L/r", format_value(result.effective_slenderness)),
        ]
    )
    units = {name: unit for name, (unit, _) in _OPTIONS.items() if name != "allowance"}
    echo = (
        f"{name}={format_quantity(value, units.get(name, ''), 6).replace(' ', '')}"
        for name, value in result.strut.items()
    )
    print(f"\nNo resistance factor is applied.\nfor {'  '.join(echo)}")
