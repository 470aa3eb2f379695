"""The flags that describe a tower and its loads, which two commands share."""

import argparse
from collections.abc import Collection
from typing import Any

from cylcap.cli.tabular import (
    add_force_options,
    add_reading_options,
    chosen_columns,
    reading_options,
)
from cylcap.codes.edges import EDGES
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.towers.loading import TOWER_LOADS
from cylcap.towers.reading.strake_table import ORDERS
from cylcap.towers.reading.windio import COMPONENTS
from cylcap.towers.strakes import STRAKE_FIELDS
from surrogate.cylinder.fields import FIELDS, OPENING_FIELDS

# Rings are given strake by strake, so they have no flag. A least wall is no part of a deck.
_FIELDS = {n: f for n, f in STRAKE_FIELDS.items() if n not in ("ring", "min_thickness")} | {
    name: FIELDS[name] for name in ("imperfection_form", *OPENING_FIELDS)
}
_MEANINGS = {
    "moment": "design bending moment",
    "shear": "adds to the moment towards the base",
    "quality": "fabrication class; default B",
    "ring_side": "of the rings in FILE's column ring; default outside",
    "imperfection_form": "in the whole shell; default the worst that the class allows",
}
TOWER_FLAGS = (
    *(*TOWER_LOADS, *_FIELDS, "loads", "self_weight", "edges"),
    *("flanges", "mudline", "component", "order", "height", "cutout_elevation"),
    *("loads_column", "loads_ignore", "loads_sheet", "loads_units"),
)


def add_tower_options(parser: argparse.ArgumentParser, without: Collection[str] = ()) -> None:
    """Apart from the loads and the steel's fields in `without`."""
    add = parser.add_argument_group("loads", "Design values; forces act at the top.").add_argument
    for name in (name for name in TOWER_LOADS if name not in without):
        field = LOAD_FIELDS[name]
        add(
            f"--{name.replace('_', '-')}",
            metavar=field.unit,
            help=_MEANINGS.get(name, field.meaning),
        )
    add("--loads", metavar="TABLE", help="load cases instead: at the top, or by elevation")
    add("--self-weight", metavar="FACTOR", help="on the tower's own weight; default 1")

    add = parser.add_argument_group("tower", "The steel's flags fill what FILE lacks.").add_argument
    for name in (name for name in _FIELDS if name not in without):
        field = _FIELDS[name]
        add(
            f"--{name.replace('_', '-')}",
            metavar="|".join(field.choices)
            or field.unit
            or ("RATIO" if field.dimension else "SECTION"),
            help=_MEANINGS.get(name, field.description),
        )
    add("--cutout-elevation", metavar="mm", help="of the centre of a door or other opening")
    add("--edges", metavar="|".join(EDGES), help="base-top; r or f holds or frees the rotation")
    add("--flanges", metavar="mm", help="elevations that are held circular, such as 20m,45m")
    add("--height", metavar="mm", help="if its elevations are fractions, or to stretch windIO")
    add("--mudline", metavar="mm", help="its elevation, for a pile")
    add("--component", choices=COMPONENTS, help="of a windIO file; default the tower")

    table = parser.add_argument_group(
        "table", "How FILE is read, and --loads where they suit only that."
    )
    table.add_argument("--order", choices=ORDERS, help="of rows that give no elevations")
    add_reading_options(table)
    add_force_options(table)
    for name, metavar in (("column", "FIELD=HEADER"), ("ignore", "HEADER")):
        table.add_argument(
            f"--loads-{name}", action="append", metavar=metavar, help=f"--{name}, for --loads"
        )
    table.add_argument("--loads-sheet", metavar="NAME", help="--sheet, for --loads")
    table.add_argument("--loads-units", metavar="UNITS", help="--column-units, for --loads")


def tower_options(args: argparse.Namespace) -> dict[str, Any]:
    """As the keywords of `cylcap.tower`."""
    given = {name: value for name in TOWER_FLAGS if (value := getattr(args, name)) is not None}
    given["loads_columns"] = chosen_columns(given.pop("loads_column", None))
    return given | reading_options(args)
