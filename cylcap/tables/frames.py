"""Frames and dicts, read as tables are. pandas is imported only by whoever made the frame."""

import os
import sys
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from cylcap.tables.cases import Cases
from cylcap.tables.evaluation import Compute, evaluate_cases, flatten
from cylcap.tables.reading.files import read_table
from cylcap.tables.table import Table
from cylcap.tables.writing.cells import distinct_headers
from surrogate.cylinder.fields import Field
from surrogate.errors import InputError


def is_frame(value: Any) -> bool:
    frame_type = getattr(sys.modules.get("pandas"), "DataFrame", None)
    return frame_type is not None and isinstance(value, frame_type)


def table_of(field: str, source: Any, expected: Collection[str] = (), **reading: Any) -> Table:
    """A file's table, or that of a frame or a dict of columns. `reading` is as for `read_table`."""
    if isinstance(source, str | os.PathLike):
        return read_table(source, expected=expected, **reading)
    reading.pop("encoding", None)
    if reading.pop("sheet", None):
        raise InputError("sheet", f"goes with a workbook, and {field} is none; leave it out")
    if isinstance(source, Table):
        return source.told(**reading)
    if not (is_frame(source) or isinstance(source, Mapping)):
        kind = type(source).__name__
        raise InputError(field, f"must be a file, a frame or a dict of columns, not a {kind}")
    headers = [" ".join(map(str, h)) if isinstance(h, tuple) else str(h) for h in source]
    cells = [_cells(column) for _, column in source.items()]
    if len(set(map(len, cells))) != 1 or not len(cells[0]):
        raise InputError(field, "is empty or uneven; give it rows, and columns of one length")
    return Table(headers, cells, range(1, len(cells[0]) + 1), name=field).told(**reading)


def _cells(column: Any) -> Any:
    if not hasattr(column, "notna"):
        return np.asarray(column, dtype=object).ravel().tolist()
    if column.dtype.kind in "fiu":
        return column.to_numpy(dtype=float, na_value=np.nan)
    return column.astype(object).where(column.notna(), None).tolist()


def add_columns(
    frame: Any,
    compute: Compute,
    flags: Mapping[str, Any] | None = None,
    extra: Mapping[str, Field] | None = None,
    **told: Any,
) -> Any:
    """A new frame with the same index: the frame's own columns, then those of `compute`."""
    pandas = sys.modules["pandas"]
    cases = Cases(table_of("table", frame, **told), flags or {}, extra)
    headers, added = cases.table.headers, flatten(evaluate_cases(cases, compute))

    renamed = zip(frame.columns, headers, distinct_headers(headers, added), strict=True)
    labels = [label if new == old else new for label, old, new in renamed]
    results = pandas.DataFrame(added, index=frame.index, copy=False)
    for name, column in added.items():
        if column.dtype == object and pandas.api.types.infer_dtype(column) == "boolean":
            results[name] = results[name].astype("boolean" if None in column else bool)
    joined = pandas.concat([frame.set_axis(labels, axis=1), results], axis=1)
    joined.attrs["column_account"] = cases.column_account
    return joined
