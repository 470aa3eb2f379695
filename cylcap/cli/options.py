"""Options that several commands share."""

import argparse
from collections.abc import Collection
from typing import Any

from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS


def add_cylinder_options(parser: argparse.ArgumentParser, without: Collection[str] = ()) -> None:
    """One flag for each field of a cylinder, apart from those in `without`."""
    group = parser.add_argument_group("cylinder", "A value may name its unit: 0.75m, 50ksi, 2MN.")
    for name, field in FIELDS.items():
        if name in without:
            continue
        if field.dimension:
            metavar = field.unit or field.dimension.upper()
        else:
            metavar = "|".join(field.choices) or "SECTION"
        group.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=field.description)
    # Taken only so that Cylinder can say why it is ambiguous.
    group.add_argument("--diameter", help=argparse.SUPPRESS)


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON in place of a table")


def add_verbose_option(parser: Any) -> None:
    parser.add_argument(
        "--verbose",
        action="store_true",
        help="also print the inputs as understood, and every detail",
    )


def add_search_options(parser: Any, most: str) -> None:
    """Those that every optimiser has."""
    parser.add_argument("--trials", metavar="COUNT", help=f"most designs to solve; default {most}")
    parser.add_argument("--quiet", action="store_true", help="show no progress")


def add_device_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--device", choices=("cpu", "gpu"), help="where to solve; default a GPU if there is one"
    )


def add_model_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", metavar="FILE", help="a model of your own; default the shipped")
    parser.add_argument(
        "--coverage", default="0.95", metavar="LEVEL", help="of the interval; default 0.95"
    )


def fields_from(args: argparse.Namespace) -> dict[str, Any]:
    """The cylinder's flags that were given, still as text."""
    values = {name: getattr(args, name, None) for name in (*FIELDS, "diameter")}
    return {name: value for name, value in values.items() if value is not None}


def cylinder_from(args: argparse.Namespace) -> Cylinder:
    return Cylinder(**fields_from(args))
