"""Cylinders from JSON, one at a time or as the rows of a table."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from cylcap.codes.inputs import LOAD_FIELDS, read_loads
from cylcap.tables import Compute, Table, evaluate, records, write_table
from cylcap.web.limits import check_scalar
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import FileFormatError, InputError

# A table without these is refused whole, where a batch gives each row its own error.
_ALWAYS = ("radius", "thickness", "length", "fy")
# As for every other field. The powers of a larger size overflow.
_LARGEST_SECTION = 1e15


def cylinder_of(fields: Any) -> Cylinder:
    if not isinstance(fields, dict):
        raise InputError("cylinder", 'must be an object of fields, such as {"radius": 750, ...}')
    cylinder = Cylinder(**{name: check_scalar(name, value) for name, value in fields.items()})
    if cylinder.stiffener is not None and max(cylinder.stiffener.dimensions) >= _LARGEST_SECTION:
        raise InputError("stiffener", f"its sizes must be under {_LARGEST_SECTION:g} mm")
    return cylinder


def run_batch(
    rows: Sequence[Any], compute: Compute, format: str, loads: Mapping[str, Any] | None = None
) -> dict[str, Any] | bytes:
    """JSON's types, or the bytes of a CSV file. A bad row costs only itself.

    With `loads`, a row may hold design loads too, and these fill what it lacks.
    """
    if not rows:
        raise InputError("cylinders", "is empty; give at least one")
    table = _table_of(rows, loads)
    try:
        columns = evaluate(table, compute, None, None if loads is None else LOAD_FIELDS)
    except FileFormatError:
        raise
    except InputError as error:  # Every row has this fault.
        columns = {"error": np.full(len(table), str(error), dtype=object)}
    if format != "json":
        return table_file(table, columns, format)
    return batch_of(columns, {"index": range(len(table))})


def batch_of(columns: Mapping[str, Any], keys: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
    """An object for each row, which opens with the `keys` that tell a client which row it is."""
    named = Table(
        list(keys), [list(cells) for cells in keys.values()], range(len(columns["error"]))
    )
    results = [
        # The solver's failures keep their status; a refused row has nothing else to say.
        row if row.get("cylinder") else {name: row[name] for name in (*keys, "error")}
        for row in records(named, columns)
    ]
    return {"results": results, "failed": sum(row["error"] is not None for row in results)}


def table_file(table: Table, columns: Mapping[str, Any], format: str) -> bytes:
    """The table with its results, as the command line would write it."""
    with TemporaryDirectory() as folder:
        write_table(path := Path(folder, f"results.{format}"), table, columns)
        return path.read_bytes()


def _table_of(rows: Sequence[Any], loads: Mapping[str, Any] | None) -> Table:
    """Each row is read as a lone cylinder is, since a table forgives what JSON should not."""
    read, errors = [], {}
    for index, row in enumerate(rows):
        try:
            read.append(cylinder_of(row).given if loads is None else _loaded(row, loads))
        except InputError as error:
            read.append({})
            errors[index] = error
    used = set(_ALWAYS).union(*read)
    fields = {name: field for name, field in (FIELDS | LOAD_FIELDS).items() if name in used}

    def cells(name: str) -> Any:
        values = [row.get(name) for row in read]
        if not fields[name].dimension:
            return ["" if value is None else str(value) for value in values]
        has_grade = any(isinstance(value, str) for value in values)
        return values if has_grade else np.array(values, dtype=float)

    columns, lines = list(map(cells, fields)), range(1, len(rows) + 1)
    return Table(list(fields), columns, lines, byte_order_mark=True, decimal=".", errors=errors)


def _loaded(row: Any, loads: Mapping[str, Any]) -> dict[str, Any]:
    """A row's fields and its design loads, in working units."""
    if not isinstance(row, dict):
        return cylinder_of(row).given
    own = {n: check_scalar(n, row[n]) for n in LOAD_FIELDS if row.get(n) is not None}
    cylinder = cylinder_of({name: value for name, value in row.items() if name not in LOAD_FIELDS})
    given = {**loads, **own}
    numbers = read_loads(given)
    return cylinder.given | {name: getattr(numbers, name) for name in given}
