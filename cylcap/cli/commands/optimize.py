"""cylcap optimize."""

import argparse
import sys
import textwrap
from typing import Any

from cylcap.cli.capacities import scatter_rows, weld_rows
from cylcap.cli.options import (
    add_cylinder_options,
    add_device_option,
    add_json_option,
    add_model_options,
    fields_from,
)
from cylcap.cli.output import (
    format_quantity,
    format_section,
    print_cylinder,
    print_json,
    print_table,
    print_warnings,
)
from cylcap.common.failure_modes import describe_failure
from cylcap.common.physical_tests import NOT_A_DESIGN_RESISTANCE
from cylcap.common.unit_system import shown_text, shown_unit, shown_value
from cylcap.optimising.catalogue import SERIES
from cylcap.optimising.choices import spread
from cylcap.optimising.optimum import Optimum, optimize
from cylcap.plots.figures import check_figure_path, save_figure
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import overlay
from surrogate.cylinder.units import parse_quantity

_DESIGN_COLUMNS = ("thickness", "stiffeners", "stiffener", "spacing")
_FRONT_ROWS = 8
_UNITS = {"mass": "kg", "thickness": "mm", "spacing": "mm"}
_UNITS |= dict.fromkeys(("lower", "capacity", "solver_capacity"), "kN·m")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--moment", metavar="kN·m", help="find the least mass that carries this")
    parser.add_argument(
        "--mass", metavar="kg", help="or the greatest moment for this much wall and stiffeners"
    )
    parser.add_argument(
        "--vary-thickness",
        nargs="?",
        const=True,
        default=False,
        metavar="PLATES",
        help="choose the wall too: freely, or from a list such as 5,6,8",
    )
    parser.add_argument(
        "--catalogue",
        "--catalog",
        metavar="SOURCE",
        help="a table file, a list such as hss:40x20x2,hss:50x30x3, or one of "
        f"{', '.join(SERIES)}; default every standard section",
    )
    parser.add_argument("--vary-side", action="store_true", help="try stiffeners inside too")
    parser.add_argument("--all-round", action="store_true", help="for a moment from any direction")
    parser.add_argument(
        "--resistance-factor", default="1", metavar="φ", help="multiplies the capacity; default 1"
    )
    parser.add_argument("--first-buckling", metavar="kN·m", help="no panel may buckle under this")
    parser.add_argument(
        "--weld-cost", default="0", metavar="kg", help="the steel that costs as much as 1 m of weld"
    )
    parser.add_argument("--no-check", action="store_true", help="do not finish with the solver")
    parser.add_argument(
        "--plot",
        nargs="?",
        const="optimum.png",
        metavar="FILE",
        help="draw the front and the section to .png, .svg or .pdf; default optimum.png",
    )
    add_model_options(parser)
    add_device_option(parser)
    add_json_option(parser)
    add_cylinder_options(parser, without=("stiffeners", "spacing", "stiffener"))


def run(args: argparse.Namespace) -> int:
    if args.plot:
        check_figure_path("plot", args.plot)
    # A wall that is to be chosen need not be given.
    defaults = {"stiffeners": 0, "thickness": 1.0 if args.vary_thickness else None}
    cylinder, plates = Cylinder(**overlay(defaults, fields_from(args))), args.vary_thickness
    if not args.no_check and sys.stderr.isatty():
        print("cylcap: searching, then solving; a first solve has to compile", file=sys.stderr)
    optimum = optimize(
        cylinder,
        moment=args.moment,
        mass=args.mass,
        vary_thickness=plates.split(",") if isinstance(plates, str) else plates,
        catalogue=args.catalogue,
        model=args.model,
        coverage=parse_quantity("coverage", args.coverage, "ratio"),
        check=not args.no_check,
        device=args.device,
        resistance_factor=args.resistance_factor,
        first_buckling=args.first_buckling,
        weld_cost=args.weld_cost,
        vary_side=args.vary_side,
        all_round=args.all_round,
    )
    if args.json:
        print_json(optimum)
    else:
        _print_optimum(optimum)
    if args.plot:
        from cylcap.plots.optimum import plot_optimum

        save_figure(plot_optimum(optimum), args.plot)
        if not args.json:
            print(f"\nplot: {args.plot}")
    print_warnings(optimum.warnings)
    if args.json and not optimum.feasible:
        print(f"cylcap: {optimum.message}", file=sys.stderr)
    return 0 if optimum.feasible else 1


def _print_optimum(optimum: Optimum) -> None:
    def moment(value: float | None) -> str:
        return format_quantity(value, optimum.unit)

    design = optimum.design
    rows: list[tuple[str, Any]] = [
        ("wall", format_quantity(design["thickness"], "mm")),
        ("stiffeners", str(design["stiffeners"] or "none")),
    ]
    if design["stiffeners"]:
        listed = f" ({optimum.standard})" if optimum.standard else ""
        rows.append(("section", f"{format_section(design['stiffener'])}{listed}"))
        spacing = format_quantity(design["spacing"], "mm")
        side = optimum.cylinder.stiffener_side
        rows.append(("spacing", f"{spacing}, over {optimum.arc:.0f}°, {side}"))
        rows.append(("weld length", format_quantity(1000 * optimum.weld_length, "mm")))
    masses = (format_quantity(mass, "kg") for mass in (optimum.mass, optimum.stiffener_mass))
    solver = optimum.solver_status or "not checked"
    rows += [
        ("mass", "{}, of which stiffeners {}".format(*masses)),
        ("capacity", moment(optimum.capacity)),
        ("lower bound", f"{moment(optimum.lower)}, of the {100 * optimum.coverage:g} % interval"),
        ("solver", moment(optimum.solver_capacity) if optimum.solver_capacity else solver),
        *([("refined", moment(optimum.refined_capacity))] if optimum.refined_capacity else []),
        ("first buckling", moment(optimum.first_buckling)),
        (
            "rated",
            f"{moment(optimum.rated_moment)}, with a factor of {optimum.resistance_factor:g}",
        ),
        ("fabrication", f"{shown_text(optimum.fabrication)}, for every design"),
        *scatter_rows(optimum),
        ("failure mode", f"{optimum.failure_mode}: {describe_failure(optimum.failure_mode)}"),
        *weld_rows(optimum),
    ]
    if optimum.at_limits:
        rows.append(("on the domain's edge", optimum.at_limits))
    print(textwrap.fill(shown_text(optimum.message), 96), end="\n\n")
    print_table(rows)
    print(NOT_A_DESIGN_RESISTANCE)
    if len(optimum.checks) > 1:
        _print_designs("checks", optimum.checks, ("mass", "lower", "solver_capacity", "passed"))
    front = [optimum.front[row] for row in spread(len(optimum.front), _FRONT_ROWS)]
    _print_designs("mass-capacity front", front, ("mass", "lower", "capacity"))
    print()
    print_cylinder(optimum.cylinder)


def _print_designs(title: str, points: list[dict[str, Any]], figures: tuple[str, ...]) -> None:
    print(f"\n{title}")
    columns = (*figures, *_DESIGN_COLUMNS)

    def cell(point: dict[str, Any], name: str) -> Any:
        value = (point | point["design"])[name]
        return (
            format_section(value)
            if name == "stiffener"
            else shown_value(value, _UNITS.get(name, ""))
        )

    header = [
        f"{name} [{shown_unit(_UNITS[name])}]" if name in _UNITS else name for name in columns
    ]
    print_table(([cell(point, name) for name in columns] for point in points), header)
