"""cylcap sweep: solve a design space into a data set."""

import argparse
from typing import Any

from cylcap.cli.options import add_device_option, add_json_option
from cylcap.cli.output import print_json, print_table, print_warnings
from training.data.dataset import load_dataset
from training.data.summary import CHANGED, summarise
from training.sweep.run import sweep


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("space", metavar="SPACE.toml", help="the design space")
    parser.add_argument(
        "--out", metavar="DIR", help="default out/NAME; an unfinished sweep there is resumed"
    )
    parser.add_argument(
        "--workers", type=int, metavar="N", help="default one a core or GPU; 0 uses this process"
    )
    add_device_option(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="solve on this Dask cluster")
    parser.add_argument("--batch-size", type=int, metavar="N", help="default by device")
    parser.add_argument(
        "--minutes", type=float, metavar="M", help="stop solving after this long, and keep that"
    )
    parser.add_argument(
        "--relabel",
        action="store_true",
        help="solve again the labels of an earlier solver that this one would not give",
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress bar")
    add_json_option(parser)


def sweep_options(args: argparse.Namespace) -> dict[str, Any]:
    names = ("workers", "device", "scheduler", "batch_size", "minutes", "relabel")
    return {name: getattr(args, name) for name in names} | {"progress": not args.quiet}


def run(args: argparse.Namespace) -> int:
    path = sweep(args.space, args.out, **sweep_options(args))
    summary = summarise(load_dataset(path)) | {"data": str(path)}
    if args.json:
        print_json(summary)
    else:
        print_summary(summary)
    return 0


def print_summary(summary: dict[str, Any]) -> None:
    header = ("analysis", "role", "cases", "failed")
    print_table(([kind[key] for key in header] for kind in summary["roles"]), header)
    if (audit := summary["audit"])["solved_again"]:
        print(
            f"audit: {audit['solved_again']} labels solved again, {audit['changed']} moved by "
            f"over {CHANGED:.0%}, {audit['withdrawn']} withdrawn"
        )
    print(f"data set: {summary['data']}")
    warnings = [f"{count} failed: {reason}" for reason, count in summary["failures"].items()]
    if not summary["finished"]:
        warnings.append("the sweep is unfinished; run the same command again to resume it")
    print_warnings(warnings)
