"""What the exports of a model share."""

import argparse
from collections.abc import Callable
from pathlib import Path

from cylcap.cli.options import add_json_option, add_model_options
from cylcap.cli.output import print_json, print_table, print_warnings
from surrogate.cylinder.units import parse_quantity
from surrogate.inference.model_file import load_model


def add_export_options(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument("--out", default=default, metavar="FILE", help=f"default {default}")
    add_model_options(parser)
    parser.add_argument(
        "--load-factor", action="store_true", help="give that of the loads, and not the capacity"
    )
    add_json_option(parser)


def run_export(export: Callable[..., Path], args: argparse.Namespace, **own: int) -> int:
    coverage = parse_quantity("coverage", args.coverage, "ratio")
    model = None if args.model is None else load_model(args.model)
    path = export(args.out, model=model, coverage=coverage, load_factor=args.load_factor, **own)
    report = {"file": str(path), "bytes": path.stat().st_size, "coverage": coverage}
    warnings = []
    if model is not None and model.analysis != "gmnia":
        kind = model.analysis.upper()
        warnings.append(
            f"it predicts the {kind} load, which is not the capacity of a real cylinder"
        )
    if args.json:
        print_json(report | {"warnings": warnings})
    else:
        print_table(report.items())
    print_warnings(warnings)
    return 0
