"""How a table was understood, for people: which column gave which field, and what was assumed."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.tables.cases import Cases
from cylcap.tables.headers import split_header
from surrogate.cylinder.fields import FIELDS, rivals

_MOST_GRADES = 12


def understanding(cases: Cases, echo: Mapping[str, Any]) -> dict[str, list[str]]:
    """Short texts under "columns", "defaults" and more. `echo` is the result's "cylinder"."""
    return {
        **columns_understood(cases.column_account),
        "loads": cases.notes,
        "grades": _grades_read(echo),
        "defaults": [_stated(*default) for default in _defaults_used(cases, echo)],
    }


def _stated(name: str, value: Any, unit: str) -> str:
    if isinstance(value, str):
        return f"{name}={value}"
    return f"{name}={shown_value(value, unit):.6g} {shown_unit(unit)}".rstrip()


def columns_understood(account: list[dict[str, Any]]) -> dict[str, list[str]]:
    """Texts such as "thickness from 'Wall' [in]", and the headers of the other columns."""
    found: dict[str, list[str]] = {"columns": [], "labels": [], "not used": []}
    for entry in account:
        header, unit = entry["header"], entry["unit"]
        if entry["use"] == "field":
            unit = f" [{unit}]" if unit and unit != split_header(header)[1] else ""
            found["columns"].append(f"{entry['field']} from {header!r}{unit}")
        else:
            found["labels" if entry["use"] == "label" else "not used"].append(repr(header))
    return found


def _grades_read(echo: Mapping[str, Any]) -> list[str]:
    """Each yield stress that a grade gave, with its standard and its step of thickness."""
    texts = []
    for name in FIELDS:
        if (sources := echo.get(f"{name}_source")) is not None:
            stresses = dict(zip(sources.tolist(), echo[name].tolist(), strict=True))
            texts += [f"{_stated(name, fy, 'MPa')} ({at})" for at, fy in stresses.items() if at]
    return texts[:_MOST_GRADES] + ["and more"] * (len(texts) > _MOST_GRADES)


def _defaults_used(cases: Cases, echo: Mapping[str, Any]) -> Iterator[tuple[str, Any, str]]:
    """The name, value and unit of each default that some row took and that bears on its result."""
    for name, field in FIELDS.items():
        values = echo.get(name)
        if values is None or field.required or name in cases.extra:
            continue
        taken = values[np.isfinite(echo["thickness"]) & cases.lacks(name, *rivals(name))]
        taken = taken[np.isfinite(taken) if taken.dtype.kind == "f" else taken != np.array(None)]
        if name == "axial_force" and taken.size:
            yield name, 0.0, field.unit
        elif not taken.any() or (name == "imperfection" and echo.get("quality") is not None):
            continue  # A class stands for its imperfection.
        elif np.all(taken == taken[0]):
            yield name, taken[0], field.unit
        else:
            yield name, field.default_text or "by rule", ""
