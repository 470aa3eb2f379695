"""Dekker's strut tests, against his method with and without its allowance."""

import csv
from collections.abc import Iterator

from cylcap.design_rules.struts import strut
from cylcap.validation.methods import Estimate
from cylcap.validation.outcomes import Outcome
from cylcap.validation.specimens import DATA

_FIELDS = ("outer_diameter", "thickness", "length", "flattened_length", "fy")
_NOTES = {"bolted": "The end fittings rotated, and bent the flats", "V-block": ""}


def strut_outcomes() -> Iterator[Outcome]:
    with (DATA / "strut_tests.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            found = strut(**{name: row[name] for name in _FIELDS})
            loads = {"strut": found.capacity, "strut_concentric": found.concentric_capacity}
            yield Outcome(
                name=row["name"],
                family=f"struts, {row['connection']} ends",
                measured=float(row["measured"]),
                unit=found.unit,
                estimates={
                    name: Estimate(load, found.applicable, found.reason)
                    for name, load in loads.items()
                },
                inputs=found.strut,
                imperfection_basis="within the column curve",
                source="Dekker, Table 1",
                notes=_NOTES[row["connection"]],
            )
