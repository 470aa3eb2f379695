"""cylcap curve."""

import argparse
from typing import Any

from cylcap.cli.capacities import print_prediction
from cylcap.cli.options import (
    add_cylinder_options,
    add_device_option,
    add_json_option,
    add_model_options,
    cylinder_from,
)
from cylcap.cli.output import (
    format_quantity,
    format_range,
    format_value,
    print_cylinder,
    print_json,
    print_table,
    print_warnings,
)
from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.curves.capacity import CapacityCurve, capacity_curve, governing_cylinder
from cylcap.design_rules.wang_fit import wang_parameters
from cylcap.plots.figures import check_figure_path, save_figure
from cylcap.predicting.combined_load import (
    InteractionDiagram,
    LoadFactor,
    interaction_diagram,
    load_factor,
)
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.units import parse_quantity
from surrogate.errors import InputError
from surrogate.inference.features import relative_length

# The terminal shows one in so many of the diagram's points.
_EVERY = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        "--plot",
        metavar="FILE",
        help="the picture: .png, .svg or .pdf; default curve.png, or none with --json",
    )
    parser.add_argument("--solve", action="store_true", help="add the solver's points and fits")
    parser.add_argument(
        "--interaction",
        action="store_true",
        help="draw the N-M diagram in place of the capacity curve, as any axial force does",
    )
    parser.add_argument(
        "--moment", metavar="kN·m", help="mark this on the N-M diagram, and give the load factor"
    )
    add_model_options(parser)
    add_device_option(parser)
    add_json_option(parser)
    add_cylinder_options(parser)


def run(args: argparse.Namespace) -> int:
    picture = args.out or (None if args.json else "curve.png")
    if picture:
        check_figure_path("out", picture)
    cylinder = cylinder_from(args)
    options = {"model": args.model, "coverage": parse_quantity("coverage", args.coverage, "ratio")}
    combined = args.interaction or args.moment is not None or cylinder.axial_force != 0
    warnings = (_interaction if combined else _capacity_curve)(args, cylinder, options, picture)
    if picture and not args.json:
        print(f"\nplot: {picture}")
    print_warnings(warnings)
    return 0


def _capacity_curve(
    args: argparse.Namespace, cylinder: Cylinder, options: dict[str, Any], picture: str | None
) -> list[str]:
    curve = capacity_curve(cylinder, solve=args.solve, device=args.device, **options)
    if args.json:
        print_json(curve)
    else:
        _print_parameters(curve)
    if picture:
        from cylcap.plots.curve import plot_curve

        save_figure(plot_curve(curve), picture)
    return curve.prediction.warnings


def _interaction(
    args: argparse.Namespace, cylinder: Cylinder, options: dict[str, Any], picture: str | None
) -> list[str]:
    if args.solve:
        raise InputError("solve", "is for a capacity curve; for one force, use cylcap solve")
    diagram = interaction_diagram(cylinder, **options)
    factor = None if args.moment is None else load_factor(cylinder, args.moment, **options)
    if args.json:
        print_json(diagram.to_dict() | {"load_factor": factor})
    else:
        _print_diagram(diagram, factor)
    if picture:
        from cylcap.plots.curve import plot_interaction

        save_figure(plot_interaction(diagram, factor), picture)
    return list(dict.fromkeys([*diagram.prediction.warnings, *(factor.warnings if factor else ())]))


def _print_diagram(diagram: InteractionDiagram, factor: LoadFactor | None) -> None:
    print_prediction(diagram.prediction)
    if factor is not None:
        bounds = format_range(factor.lower, factor.upper, "")
        loads = f"on that force and {format_quantity(factor.moment, 'kN·m')} together"
        print(f"\nload factor {format_value(factor.load_factor)} ({bounds}) {loads}")
    moments = (shown_value(getattr(diagram, name), "kN·m") for name in ("moment", "lower", "upper"))
    points = zip(shown_value(diagram.axial_force, "kN"), *moments, diagram.in_domain, strict=True)
    header = (f"compression [{shown_unit('kN')}]", f"moment [{shown_unit('kN·m')}]")
    print()
    print_table(list(points)[::_EVERY], (*header, "lower", "upper", "in domain"))
    print()
    print_cylinder(diagram.prediction.cylinder)


def _print_parameters(curve: CapacityCurve) -> None:
    cylinder, rrd = curve.prediction.cylinder, curve.prediction.rrd or {}
    columns = {end: {name: rrd[name][end] for name in rrd} for end in ("value", "lower", "upper")}
    if curve.wang is not None:
        groups = governing_cylinder(curve.prediction).groups()
        length = relative_length(groups)
        columns["Wang et al."] = wang_parameters(groups["r_over_t"], length, groups["delta_over_t"])
    if curve.solver:
        columns |= {f"solver, {fit}": found for fit, found in curve.solver["parameters"].items()}
    rows = [(name, *(column.get(name) for column in columns.values())) for name in rrd]
    print_prediction(curve.prediction)
    print()
    print_table(rows, ("RRD", *columns))
    print()
    print_cylinder(cylinder)
