"""cylcap optimize."""

import argparse
import sys
from dataclasses import replace
from typing import Any

from cylcap.cli.capacities import scatter_rows
from cylcap.cli.options import (
    add_cylinder_options,
    add_device_option,
    add_json_option,
    add_model_options,
    add_search_options,
    fields_from,
)
from cylcap.cli.output import (
    format_quantity,
    format_section,
    kept_on_interrupt,
    print_cylinder,
    print_json,
    print_paragraphs,
    print_table,
    print_warnings,
    printable,
)
from cylcap.common.unit_system import shown_text, shown_unit, shown_value
from cylcap.optimising.api import MOST_TRIALS, optimize
from cylcap.optimising.catalogue import SERIES
from cylcap.optimising.optimum import Optimum
from cylcap.optimising.specification import METHODS
from cylcap.optimising.stringers.choices import spread
from cylcap.plots.figures import check_figure_path, save_figure
from cylcap.reporting.optimum import PART_HEADINGS, basis_sentences, optimum_report, part_rows
from cylcap.reporting.page import check_report_path
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import overlay
from surrogate.cylinder.units import parse_quantity
from surrogate.errors import InputError

_PASSED_ON = (
    *("moment", "mass", "external_pressure", "catalogue", "model", "device", "resistance_factor"),
    *(
        "method",
        "gamma_m",
        "k_gmnia",
        "constants",
        "edges",
        "first_buckling",
        "weld_cost",
        "vary_side",
    ),
    *("all_round", "trials", "out"),
)
_DESIGN_COLUMNS = ("thickness", "stiffeners", "stiffener", "spacing", "rings", "ring")
_FRONT_ROWS = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--moment", metavar="kN·m", help="find the least mass that carries this")
    parser.add_argument(
        "--mass", metavar="kg", help="or the greatest moment for this much wall and stiffeners"
    )
    parser.add_argument(
        "--external-pressure", metavar="MPa", help="or the lightest rings that carry this"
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
        f"{', '.join(SERIES)}; default every standard hollow section, and for rings flat bars too",
    )
    parser.add_argument("--vary-side", action="store_true", help="try stiffeners inside too")
    parser.add_argument("--all-round", action="store_true", help="for a moment from any direction")
    parser.add_argument(
        "--resistance-factor", default="1", metavar="φ", help="multiplies the capacity; default 1"
    )
    parser.add_argument(
        "--method",
        metavar="|".join(METHODS),
        help="size to this verdict of cylcap check; default the collapse load",
    )
    parser.add_argument("--gamma-m", metavar="FACTOR", help="replaces that method's partial factor")
    parser.add_argument("--k-gmnia", metavar="FACTOR", help="replaces its calibration factor")
    parser.add_argument("--constants", metavar="NAME=VALUE,...", help="replace its own")
    parser.add_argument("--edges", metavar="BASE-TOP", help="under a pressure; default BC1-BC1")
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
    parser.add_argument(
        "--out", metavar="FILE.csv", help="write the design as cylcap check reads it"
    )
    parser.add_argument("--report", metavar="FILE.html", help="write it beside the given one")
    parser.add_argument("--title", metavar="TEXT", help="the heading of that report")
    add_search_options(parser, ", ".join(f"{n} with {name}" for name, n in MOST_TRIALS.items()))
    add_model_options(parser)
    add_device_option(parser)
    add_json_option(parser)
    add_cylinder_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.title and not args.report:
        raise InputError("title", "goes with --report; give one, or leave it out")
    if args.plot:
        check_figure_path("plot", args.plot)
    check_report_path(args.report)
    # A wall that is to be chosen need not be given.
    fields, plates = fields_from(args), args.vary_thickness
    walled = fields.keys() & {"thickness", "d_over_t"}
    plates = plates or bool(args.external_pressure and not walled)
    count = "rings" if args.external_pressure else "stiffeners"
    defaults = {count: 0} | ({"thickness": _any_wall(fields)} if plates else {})
    cylinder = Cylinder(**overlay(defaults, fields))
    options: dict[str, Any] = {name: getattr(args, name) for name in _PASSED_ON} | {
        "vary_thickness": plates.split(",") if isinstance(plates, str) else plates,
        "coverage": parse_quantity("coverage", args.coverage, "ratio"),
        "check": not args.no_check,
        "progress": not args.quiet,
    }
    optimum, interrupted = kept_on_interrupt(lambda: optimize(cylinder, **options))
    if not walled:
        parts = [part | {"original": None} for part in optimum.parts]
        optimum = replace(optimum, original_mass=None, parts=parts)
    if args.plot:
        from cylcap.plots.optimum import plot_optimum

        save_figure(plot_optimum(optimum), args.plot)
    if args.report:
        optimum_report(optimum, args.report, units=args.units, title=args.title)
    if args.json:
        print_json(optimum)
    else:
        _print_optimum(optimum)
        for name in (name for name in ("out", "plot", "report") if getattr(args, name)):
            print(f"{name}: {printable(getattr(args, name))}")
    print_warnings(optimum.warnings)
    if args.json and not optimum.feasible:
        print(f"cylcap: {optimum.message}", file=sys.stderr)
    return interrupted or (0 if optimum.feasible else 1)


def _any_wall(fields: dict[str, Any]) -> float:
    return 1.0 + parse_quantity("corrosion", fields.get("corrosion", "0"), "length")


def _print_optimum(optimum: Optimum) -> None:
    print_paragraphs(optimum.message)
    print()
    rows = [
        [format_section(x) if ":" in x else shown_text(x) for x in r] for r in part_rows(optimum)
    ]
    print_table(rows, PART_HEADINGS)
    print()
    print_table(_figures(optimum))
    print_paragraphs(" ".join(basis_sentences(optimum)))
    if len(optimum.checks) > 1:
        figures = "mass", "solver_capacity", "utilisation", "passed"
        _print_designs("checks", optimum.checks, figures, optimum.unit)
    if optimum.front and optimum.tests:
        front = [optimum.front[row] for row in spread(len(optimum.front), _FRONT_ROWS)]
        _print_designs("mass-capacity front", front, ("mass", "lower", "capacity"), optimum.unit)
    print()
    print_cylinder(optimum.cylinder)


def _figures(optimum: Optimum) -> list[tuple[str, Any]]:
    def load(value: float | None) -> str:
        return format_quantity(value, optimum.unit)

    cylinder, lower = optimum.cylinder, load(optimum.lower)
    rows: dict[str, Any] = {"section": optimum.standard}
    if cylinder.stiffeners:
        spacing = format_quantity(cylinder.spacing, "mm")
        rows["spacing"] = f"{spacing}, over {optimum.arc:.0f}°, {cylinder.stiffener_side}"
    if cylinder.rings:
        spacing = format_quantity(cylinder.length / (cylinder.rings + 1), "mm")
        rows["spacing"] = f"{spacing}, {cylinder.ring_side}"
    if optimum.weld_length:
        rows["stiffeners' mass"] = format_quantity(optimum.stiffener_mass, "kg")
        rows["weld length"] = format_quantity(1000 * optimum.weld_length, "mm")
    if lower != "-":
        rows["surrogate"] = load(optimum.capacity)
        rows["lower bound"] = f"{lower}, of the {100 * optimum.coverage:g} % interval"
    rows |= {
        "solver": load(optimum.solver_capacity),
        "refined": load(optimum.refined_capacity),
        "first buckling": load(optimum.first_buckling),
        "fabrication": f"{shown_text(optimum.fabrication)}, for every design",
        **dict(scatter_rows(optimum)),
        "on the search's edge": optimum.at_limits,
    }
    return [(name, value) for name, value in rows.items() if value and value != "-"]


def _print_designs(
    title: str, points: list[dict[str, Any]], figures: tuple[str, ...], unit: str
) -> None:
    units = {"mass": "kg", "thickness": "mm", "spacing": "mm"}
    units |= dict.fromkeys(("lower", "capacity", "solver_capacity"), unit)
    rows = [point | point["design"] for point in points]
    columns = [n for n in (*figures, *_DESIGN_COLUMNS) if any(x.get(n) is not None for x in rows)]

    def cell(row: dict[str, Any], name: str) -> Any:
        if name in ("stiffener", "ring"):
            return format_section(row[name])
        return shown_value(row[name], units.get(name, ""))

    print(f"\n{title}")
    header = [f"{name} [{shown_unit(units[name])}]" if name in units else name for name in columns]
    print_table(([cell(row, name) for name in columns] for row in rows), header)
