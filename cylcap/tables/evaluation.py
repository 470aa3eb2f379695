"""Running one computation over a table, so that a bad row costs only itself."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

import numpy as np

from cylcap.tables.cases import Cases
from cylcap.tables.table import Table
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import Field
from surrogate.errors import FileFormatError, ImpossibleValueError, InputError

Columns = dict[str, Any]
"""Name -> one value a row, or -> further columns."""

Compute = Callable[..., Mapping[str, Any]]
"""Columns for a Cylinder of shape (n,) with one load, whose cases are all or none stiffened.

Each `extra` field that those rows have is a further keyword: an array, or one option's value.
A value is an array, one value for all, or a mapping of further columns. "warnings" is a list of
(message, mask of cases), and "error" has a message for each case that failed and None otherwise.
"""

# Rows computed at once, so that a computation's own arrays stay small beside the results.
_MOST_ROWS = 120_000


def evaluate(
    table: Table,
    compute: Compute,
    flags: Mapping[str, Any] | None = None,
    extra: Mapping[str, Field] | None = None,
) -> Columns:
    """The columns of `compute`, then "warnings", "error" and the "cylinder" as understood.

    `flags` are fields for the rows that lack them. `extra` declares fields that go to `compute`
    and not into the Cylinder. What a row has no value for is NaN or None.
    """
    return evaluate_cases(Cases(table, flags or {}, extra), compute)


def evaluate_cases(cases: Cases, compute: Compute) -> Columns:
    """The same, for a caller that also wants to know how the columns were matched."""
    size, errors = len(cases.table), cases.errors
    columns: Columns = {}
    echo: Columns = {}
    failures, warnings = np.full(size, None), _Warnings(size, cases.warnings)
    warnings.add(np.arange(size), cases.row_warnings)

    for alike in list(cases.alike()):
        for part in np.array_split(alike, -(-alike.size // _MOST_ROWS)):
            rows, cylinder, computed = _compute_good_rows(cases, part, compute)
            if cylinder is None:
                continue
            warnings.add(rows, [*cylinder.warning_masks, *(computed.pop("warnings", None) or ())])
            failures[rows] = computed.pop("error", None)
            _scatter(columns, computed, rows, size)
            _scatter(echo, cylinder.echo(), rows, size)

    if "passes" in columns:
        _withhold(columns, cases.withheld)
    messages = {row: str(error) for row, error in errors.items()}
    if len(errors) == size and len(set(messages.values())) == 1:
        raise next(iter(errors.values()))  # The fault is the whole table's.
    failures[list(messages)] = list(messages.values())
    return columns | {"warnings": warnings.of_rows(), "error": failures, "cylinder": echo}


def _withhold(columns: Columns, reasons: Iterable[tuple[str, Any]]) -> None:
    """A row that would pass has no verdict instead, as if its code did not apply."""
    for reason, rows in reasons:
        rows = np.broadcast_to(rows, columns["passes"].shape)
        held = np.flatnonzero(rows & columns["passes"].astype(bool))
        verdict = {"passes": False, "utilisation": np.nan, "reason": f"no verdict: {reason}"}
        _scatter(columns, verdict, held, rows.size)
        for code in columns.get("codes", {}).values():
            if "passes" in code:
                code["passes"][rows & code["passes"].astype(bool)] = False


def _compute_good_rows(
    cases: Cases, rows: np.ndarray, compute: Compute
) -> tuple[np.ndarray, Cylinder | None, Columns]:
    """Each failed check sets aside all the rows that fail it, so the passes are few."""
    while rows.size:
        try:
            fields = cases.fields(rows)
            extra = {name: fields.pop(name) for name in cases.extra if name in fields}
            cylinder = Cylinder(**fields)
            return rows, cylinder, dict(compute(cylinder, **extra))
        except FileFormatError:
            raise
        except InputError as error:
            if not (isinstance(error, ImpossibleValueError) and error.cases.shape == rows.shape):
                if error.field in cases.extra.keys() & cases.columns.keys():
                    fix = f"; if that column is something else, add --column {error.field}="
                    error = InputError(error.field, error.message + fix)
                cases.errors.update(dict.fromkeys(rows.tolist(), error))
                break
            for index in np.flatnonzero(error.cases).tolist():
                cases.errors[int(rows[index])] = error.of_case(index)
            rows = rows[~error.cases]
    return rows, None, {}


class _Warnings:
    """Each row's messages. Rows that earn the same ones share one tuple."""

    def __init__(self, size: int, of_all: Iterable[str]) -> None:
        self._sets = [tuple(dict.fromkeys(of_all))]
        self._which = np.zeros(size, dtype=int)

    def add(self, rows: np.ndarray, warnings: Iterable[tuple[str, Any]]) -> None:
        for message, cases in warnings:
            earning = rows[np.broadcast_to(cases, rows.shape)]
            before, which = np.unique(self._which[earning], return_inverse=True)
            self._which[earning] = len(self._sets) + which
            self._sets += [tuple(dict.fromkeys((*self._sets[i], message))) for i in before]

    def of_rows(self) -> np.ndarray:
        return np.fromiter(self._sets, dtype=object)[self._which]


def _scatter(columns: Columns, computed: Mapping[str, Any], rows: np.ndarray, size: int) -> None:
    for name, value in computed.items():
        if value is None:
            columns.setdefault(name, None)
        elif isinstance(value, Mapping):
            columns[name] = columns.get(name) or {}
            _scatter(columns[name], value, rows, size)
        else:
            floats = (array := np.asarray(value)).dtype.kind == "f"
            if columns.get(name) is None:
                columns[name] = np.full(size, np.nan if floats else None)
            elif not floats:
                columns[name] = columns[name].astype(object, copy=False)
            columns[name][rows] = array if floats else array.astype(object)


def flatten(columns: Mapping[str, Any], prefix: str = "") -> dict[str, np.ndarray]:
    """Nested columns under joined names: rrd_beta (its "value"), rrd_beta_lower and so on."""
    flat = {}
    for name, value in columns.items():
        if isinstance(value, Mapping):
            flat.update(flatten(value, f"{prefix}{name}_"))
        elif value is not None:
            flat[prefix[:-1] if prefix and name == "value" else prefix + name] = value
    if not prefix and "warnings" in flat:
        flat["warnings"] = np.frompyfunc(cache(" | ".join), 1, 1)(flat["warnings"])
    return flat
