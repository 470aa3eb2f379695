"""cylcap survey."""

import argparse
from typing import TYPE_CHECKING, Any

from cylcap.cli.options import add_json_option
from cylcap.cli.output import print_json, print_table, print_warnings
from cylcap.cli.tabular import add_reading_options, reading_options
from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.plots.figures import check_figure_path, save_figure

if TYPE_CHECKING:
    from cylcap.surveying.reduction import Survey


def add_surface_option(parser: Any) -> None:
    parser.add_argument(
        "--surface",
        choices=("inside", "middle", "outside"),
        help="the surface that the survey measured; default inside",
    )


def survey_from(args: argparse.Namespace, thickness: Any) -> "Survey":
    from cylcap.surveying.reduction import survey

    surface = args.surface or "inside"
    return survey(args.survey, thickness=thickness, surface=surface, **reading_options(args))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "survey",
        metavar="FILE",
        help="CSV, TSV or xlsx: height, angle and radius columns, or a row for each height and a "
        "column for each angle in degrees",
    )
    parser.add_argument("--thickness", required=True, metavar="mm", help="wall thickness")
    add_surface_option(parser)
    parser.add_argument("--plot", metavar="FILE", help="draw the three parts to .png, .svg or .pdf")
    add_json_option(parser)
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.plot:
        check_figure_path("plot", args.plot)
    result = survey_from(args, args.thickness)
    if args.plot:
        from cylcap.plots.survey import plot_survey

        save_figure(plot_survey(result), args.plot)
    if args.json:
        print_json(result)
    else:
        _print_survey(result)
    print_warnings(result.warnings)
    return 0


def _print_survey(result: "Survey") -> None:
    summary = result.summary
    quality = result.quality or ("worse than C" if result.resolves_dents else "unresolved")
    unit = shown_unit("mm")
    places = 2 if unit == "mm" else 3

    def lengths(*values: float, sign: str = "", between: str = " to ") -> str:
        shown = (f"{shown_value(value, 'mm'):{sign}.{places}f}" for value in values)
        return f"{between.join(shown)} {unit}"

    offset = lengths(*result.instrument_offset, between=", ")
    print_table(
        [
            ("readings", "{} heights × {} angles".format(*result.out_of_roundness.shape)),
            ("mean radius", f"{lengths(result.radius)}, at the mid-surface"),
            ("length", f"{shown_value(result.length, 'mm'):g} {unit}"),
            ("instrument", f"{offset} off centre, tilted {result.instrument_tilt:.3f}°"),
            ("out-of-straightness", lengths(summary["out_of_straightness"])),
            ("variation of radius", lengths(*summary["radius_variation"], sign="+")),
            ("out-of-roundness", lengths(*summary["out_of_roundness"], sign="+")),
            ("class, by dent depth", quality),
        ]
    )
    print()
    rows = []
    for check in result.tolerances:
        sizes = (round(shown_value(size, "mm"), places) for size in (check.measured, check.limit))
        rows.append((check.name, check.measure, *sizes, check.verdict))
    print_table(rows, ("tolerance", "measure", unit, "limit", "verdict"))
    print("\nFor the capacity with this shape, give the file to cylcap solve --survey.")
