"""cylcap train: fit, calibrate and test a model on an existing data set."""

import argparse
from pathlib import Path
from typing import Any

from cylcap.cli.options import add_json_option
from cylcap.cli.output import print_json, print_table
from surrogate.inference.model_file import load_model

_HEADLINE = ("cases", "median_error", "p95_error", "coverage", "half_width", "unsafe")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", metavar="DATA", help="a data set, or the folder of its data.h5")
    parser.add_argument("--out", metavar="DIR", help="for the model and its card; default DATA's")
    parser.add_argument("--name", default="model", help="of the files; default model")
    parser.add_argument("--seed", type=int, help="default the design space's")
    parser.add_argument(
        "--earlier",
        metavar="DATA",
        action="append",
        help="a rougher data set, such as an earlier solver's, to help the fit; may be repeated",
    )
    parser.add_argument(
        "--device", choices=("cpu", "gpu"), help="where to train; default a GPU if there is one"
    )
    add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    from training.data.dataset import dataset_path
    from training.train import train

    out = args.out or dataset_path(args.data).parent
    path = train(
        args.data, out, device=args.device, seed=args.seed, name=args.name, earlier=args.earlier
    )
    if args.json:
        print_json(headline(path))
    else:
        print_headline(headline(path))
    return 0


def headline(path: Path) -> dict[str, Any]:
    """Where a new model and its card are, and its main test figures; None if it had no test."""
    test = load_model(path).record["test"]
    figures = test and {key: test[key] for key in _HEADLINE}
    return {"model": str(path), "card": str(path.with_suffix(".md")), "test": figures}


def print_headline(summary: dict[str, Any]) -> None:
    from training.report.card import percent

    rows = [("model", summary["model"]), ("card", summary["card"])]
    if test := summary["test"]:
        median, p95, coverage, width = (percent(test[key]) for key in _HEADLINE[1:5])
        rows += [
            ("test error", f"median {median}, 95th percentile {p95}, on {test['cases']} cases"),
            ("95 % intervals", f"cover {coverage}, with a median half-width of {width}"),
        ]
    print_table(rows)
