"""cylcap predict."""

import argparse
from collections.abc import Callable
from typing import Any

from cylcap.cli.capacities import print_prediction
from cylcap.cli.options import (
    add_cylinder_options,
    add_json_option,
    add_model_options,
    fields_from,
)
from cylcap.cli.output import (
    print_cylinder,
    print_json,
    print_table,
    print_warnings,
)
from cylcap.cli.tabular import add_table_options, refuse_table_options, run_table
from cylcap.common.physical_tests import NOT_A_DESIGN_RESISTANCE, Scatter
from cylcap.predicting.batching import own_model
from cylcap.predicting.prediction import Prediction, predict, scatter_of_tests
from cylcap.tables import option_fields
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.units import parse_quantity
from surrogate.member.fixed import remembered


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_options(parser)
    add_json_option(parser)
    add_cylinder_options(parser)
    add_table_options(parser)


def run(args: argparse.Namespace) -> int:
    coverage = parse_quantity("coverage", args.coverage, "ratio")

    def predicted(cylinder: Cylinder, coverage: float = coverage) -> Prediction:
        return predict(cylinder, model=args.model, coverage=coverage)

    if args.table:
        return _run_table(args, predicted)
    refuse_table_options(args)
    fields = fields_from(args)
    if args.model is not None:
        fields |= remembered(own_model(args.model).fixed, fields)
    prediction = predicted(Cylinder(**fields))
    if args.json:
        print_json(prediction)
    else:
        _print_with_rrd(prediction)
    print_warnings(prediction.warnings)
    return 0


def _run_table(args: argparse.Namespace, predicted: Callable[..., Prediction]) -> int:
    scatters: dict[Scatter | None, None] = {}

    def columns(rows: Cylinder, **own: Any) -> dict[str, Any]:
        prediction = predicted(rows, **own)
        # One line for each kind of row, so exact depths are shown the default class.
        first = rows.take(0).replace(imperfection=None)
        scatters[scatter_of_tests(first)] = None
        return prediction.columns()

    shown = ("capacity", "lower", "upper", "unit", "in_domain")
    status = run_table(args, columns, shown, extra=option_fields(predict))
    scatters.pop(None, None)
    if scatters and not args.json:
        print("\nThe bounds are against the solver. Real cylinders scatter far more:")
        print(*(f"  {scatter}" for scatter in scatters), NOT_A_DESIGN_RESISTANCE, sep="\n")
    return status


def _print_with_rrd(prediction: Prediction) -> None:
    print_prediction(prediction)
    if prediction.rrd:
        ends = ("value", "lower", "upper")
        rows = [(name, *(bound[end] for end in ends)) for name, bound in prediction.rrd.items()]
        print()
        print_table(rows, ("RRD", *ends))
    print()
    print_cylinder(prediction.cylinder)
