"""`cylcap export xlsx`: the surrogates as a workbook with no macros."""

import argparse

from cylcap.cli.commands.export.model_options import add_export_options, run_export
from cylcap.export.embedding.to_xlsx import ROWS, export_xlsx


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_export_options(parser, "cylcap.xlsx")
    parser.add_argument(
        "--rows", type=int, default=ROWS, metavar="N", help=f"of inputs; default {ROWS}"
    )


def run(args: argparse.Namespace) -> int:
    return run_export(export_xlsx, args, rows=args.rows)
