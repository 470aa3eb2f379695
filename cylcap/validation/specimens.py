"""Tables of tests: the papers' own, or a user's."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from cylcap.tables import Table
from cylcap.tables.cases import Cases
from cylcap.tables.frames import table_of
from cylcap.tables.headers import split_header
from cylcap.tables.table import is_blank
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.units import dimensions_of
from surrogate.errors import InputError

DATA = Path(__file__).resolve().parent / "data"
BUILT_IN = {"tests": "physical_tests.csv", "chen-analyses": "chen_analyses.csv"}

_MEASURED = (
    *("measured", "measured capacity", "measured load", "measured moment", "observed"),
    *("test load", "test moment", "failure load", "failure moment", "ultimate load"),
    *("ultimate moment", "peak load", "peak moment", "buckling load", "buckling moment"),
    *(
        f"{symbol} {subscript}"
        for subscript in ("test", "exp", "u test", "u exp", "ult", "u", "max")
        for symbol in "MPN"
    ),
)
_TEXTS = {
    "name": ("name", "specimen", "id", "label", "test"),
    "source": ("source", "reference"),
    "measured_mode": ("measured mode", "observed mode"),
    "imperfection_basis": ("imperfection basis",),
    "notes": ("notes", "remarks"),
}


@dataclass(frozen=True)
class Specimen:
    name: str
    cylinder: Cylinder
    measured: float
    """In the cylinder's unit."""
    imperfection_basis: str
    source: str = ""
    measured_mode: str = ""
    notes: str = ""

    @property
    def family(self) -> str:
        walls = "stiffened" if self.cylinder.stiffened else "unstiffened"
        return f"{self.cylinder.load}, {walls}"


@dataclass
class Specimens:
    good: list[Specimen] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    """One for each row that was set aside."""
    warnings: list[str] = field(default_factory=list)


def load_specimens(tests: Any = "tests", fields: dict[str, Any] | None = None) -> Specimens:
    """From a name in BUILT_IN, a file, a Table or a pandas frame. `fields` fill what rows lack."""
    table = _table(tests)
    column, warnings = _measured_column(table)
    texts = {key: table.find(*names) for key, names in _TEXTS.items()}
    own_columns = [column, *(i for key, i in texts.items() if i is not None and key != "name")]
    of_cylinders = replace(
        table,
        chosen={name: header for name, header in table.chosen.items() if name != "measured"},
        ignored=[*table.ignored, *map(table.label, own_columns)],
    )
    cases = Cases(of_cylinders, fields or {})
    if "load" not in {*cases.columns, *cases.flags}:
        warnings += _check_bending(table, column)

    loads: dict[str, Any] = {}
    found = Specimens(warnings=table.warnings)
    found.warnings += [*warnings, *cases.warnings]
    for row, line in enumerate(table.lines):
        try:
            if row in cases.errors:
                raise cases.errors[row]
            cylinder = _cylinder(cases, row)
            if cylinder.load not in loads:
                loads[cylinder.load] = table.numbers(column, "measured", cylinder.loading.dimension)
            values, errors = loads[cylinder.load]
            if row in errors:
                raise errors[row]
            if not 0 < values[row] < np.inf:
                raise InputError("measured", "must be a positive failure load")
        except InputError as error:
            found.errors.append(f"line {line}: {error}")
            continue
        cells = {key: table.columns[i][row] for key, i in texts.items() if i is not None}
        own = {key: str(cell) for key, cell in cells.items() if not is_blank(cell)}
        own = {"name": f"line {line}", "imperfection_basis": _basis(cylinder)} | own
        found.good.append(Specimen(cylinder=cylinder, measured=float(values[row]), **own))
        earned = [
            message for message, rows in cases.row_warnings if np.take(rows, row, mode="clip")
        ]
        # The lines of a file that comes with the package mean nothing to the user.
        where = own["name"] if isinstance(tests, str) and tests in BUILT_IN else f"line {line}"
        found.warnings += [f"{where}: {message}" for message in (*earned, *cylinder.warnings)]
    if not found.good:
        raise InputError("tests", f"no row can be used; {found.errors[0]}")
    return found


def _measured_column(table: Table) -> tuple[int, list[str]]:
    if table.chosen.get("measured"):
        return table.choose(table.chosen["measured"]), []
    taken = {table.choose(header) for header in (*table.ignored, *table.chosen.values()) if header}
    found = dict.fromkeys(column for name in _MEASURED for column in table.find_all(name))
    columns = [column for column in found if column not in taken and _is_load(table, column)]
    if not columns:
        raise InputError(
            "measured",
            "is missing; add a measured column with each failure load, in kN·m or kN, or name it "
            f'with --column "measured=HEADER". The columns are {", ".join(table.headers[:12])}',
        )
    first, *others = (table.label(column) for column in columns)
    message = "could both give the measured load; the first is used. Confirm it with --column"
    return columns[0], [
        f'the columns {first!r} and {other!r} {message} "measured={first}"' for other in others[:1]
    ]


def _is_load(table: Table, column: int) -> bool:
    """The header nu is Poisson's ratio unless it has a load's unit, or a load's size."""
    name, unit = split_header(table.headers[column])
    if re.sub(r"[\W_]", "", name).lower() != "nu":
        return True
    if unit:
        return "force" in dimensions_of(unit)
    return bool(np.any(table.numbers(column, "nu", "ratio", [])[0] > 0.5))


def _check_bending(table: Table, column: int) -> list[str]:
    """Nothing says which load the tests had, so they are taken as bending."""
    header, dimensions = table.headers[column], dimensions_of(table.unit(column))
    if "force" in dimensions:
        raise InputError(
            "load",
            f"is missing, and {header!r} is a force; give --load axial for tests in compression, "
            "or the moment at failure for tests in bending",
        )
    if "moment" in dimensions or re.search(r"(?i)moment|^m(?!ea)", header):
        return []
    return [
        f"nothing says which load the tests had, so {header!r} is read as a moment in kN·m; "
        "give --load axial or --load bending"
    ]


def _table(tests: Any) -> Table:
    built_in = isinstance(tests, str) and tests in BUILT_IN
    return table_of("tests", DATA / BUILT_IN[tests] if built_in else tests)


def _cylinder(cases: Cases, row: int) -> Cylinder:
    fields = cases.fields(np.array([row]))
    if "stiffener" in fields:
        sizes = (np.ravel(size)[0] for size in fields["stiffener"].dimensions)
        fields["stiffener"] = type(fields["stiffener"])(*sizes)
    return Cylinder(**{k: v[0] if isinstance(v, np.ndarray) else v for k, v in fields.items()})


def _basis(cylinder: Cylinder) -> str:
    if "imperfection" in cylinder.given:
        return "given"
    if cylinder.quality:
        return f"assumed: class {cylinder.quality}"
    return "assumed: default for stiffened cylinders"
