"""The flags that describe a tower and its loads, which two commands share."""

import argparse
from collections.abc import Collection
from typing import Any

from cylcap.cli.tabular import add_reading_options, reading_options
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.towers.reading.load_cases import TOWER_LOADS
from cylcap.towers.reading.strake_table import MATERIAL, ORDERS
from cylcap.towers.reading.windio import COMPONENTS
from surrogate.cylinder.fields import FIELDS

TOWER_FLAGS = (
    *(*TOWER_LOADS, *MATERIAL, "loads", "self_weight"),
    *("flanges", "mudline", "component", "order"),
)


def add_tower_options(parser: argparse.ArgumentParser, without: Collection[str] = ()) -> None:
    """Apart from the loads and the steel's fields in `without`."""
    add = parser.add_argument_group("loads", "Design values at the top; default 0.").add_argument
    meanings = {"moment": "design bending moment", "shear": "adds to the moment towards the base"}
    for name in (name for name in TOWER_LOADS if name not in without):
        field = LOAD_FIELDS[name]
        add(
            f"--{name.replace('_', '-')}",
            metavar=field.unit,
            help=meanings.get(name, field.meaning),
        )
    add("--loads", metavar="TABLE", help="load cases instead: at the top, or by elevation")
    add("--self-weight", metavar="FACTOR", help="on the tower's own weight; default 1")

    add = parser.add_argument_group("tower", "The steel's flags fill what FILE lacks.").add_argument
    for name in (name for name in MATERIAL if name not in without):
        field = FIELDS[name]
        meaning = "fabrication class; default B" if field.choices else field.description
        add(f"--{name}", metavar="|".join(field.choices) or field.unit or "RATIO", help=meaning)
    add("--flanges", metavar="mm", help="elevations that are held circular, such as 20m,45m")
    add("--mudline", metavar="mm", help="its elevation, for a pile")
    add("--component", choices=COMPONENTS, help="of a windIO file; default the tower")

    table = parser.add_argument_group("table", "How FILE is read.")
    table.add_argument("--order", choices=ORDERS, help="of rows that give no elevations")
    add_reading_options(table)


def tower_options(args: argparse.Namespace) -> dict[str, Any]:
    """As the keywords of `cylcap.tower`."""
    given = {name: value for name in TOWER_FLAGS if (value := getattr(args, name)) is not None}
    return given | reading_options(args)
