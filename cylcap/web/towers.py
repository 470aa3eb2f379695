"""A tower that arrives inside a request. No text of a request is ever opened as a file."""

from typing import Any

import numpy as np

import cylcap
from cylcap.towers.reading.load_cases import LOAD_HEADERS
from cylcap.towers.reading.strake_table import STRAKE_HEADERS
from cylcap.towers.reading.windio import is_windio, parse_windio
from cylcap.web import schemas
from cylcap.web.limits import Limits, check_scalar, refuse_over
from cylcap.web.uploads import decoded, read_upload
from surrogate.arrays import plain
from surrogate.errors import InputError

_SCALARS = (
    *("moment", "axial_force", "shear", "torque", "self_weight", "fy", "E", "nu", "mudline"),
    *("gamma_m", "load_factor", "max_step"),
)
_LISTS = ("flanges", "plates")
_AS_GIVEN = (
    *("quality", "component", "order", "code", "edges", "coverage"),
    *("solve", "analysis", "refine", "gradient", "optimize"),
)
_LONGEST_LIST = 500


def job_of(body: schemas.TowerRequest, limits: Limits, model: Any) -> dict[str, Any]:
    """What `answer` takes. The tower and its loads are tables or mappings by now, never names."""
    options = {name: check_scalar(name, getattr(body, name)) for name in _SCALARS}
    options |= {name: _items(name, getattr(body, name)) for name in _LISTS}
    options |= {name: getattr(body, name) for name in _AS_GIVEN}
    options |= {"source": _source(body, limits), "loads": _loads(body, limits), "model": model}
    if body.strakes is not None:
        options |= {name: getattr(body, name) for name in ("columns", "ignore", "column_units")}
    return {
        "options": {name: value for name, value in options.items() if value is not None},
        "report": {"units": body.units, "title": body.title} if body.format == "html" else None,
    }


def answer(options: dict[str, Any], report: dict[str, Any] | None) -> dict[str, Any] | str:
    """The result as JSON holds it, with what a client needs to draw it; or else its report."""
    result = cylcap.tower(**options)
    if report is not None:
        return cylcap.tower_report(result, **report)
    checked, shape = result.assessment, None if result.shell is None else result.shell.shape
    drawn: dict[str, Any] = {
        "profile": {
            "elevation": checked.sections.elevation,
            "utilisation": checked.chosen.utilisation.max(0),
        },
        "shape": None,
    }
    if shape is not None:
        rounded = {"angle": np.degrees(shape.angle).round(6), "buckle": shape.buckle.round(2)}
        drawn["shape"] = shape._asdict() | rounded
    return result.to_dict() | plain(drawn)


def _source(body: schemas.TowerRequest, limits: Limits) -> Any:
    if (body.content is None) == (body.strakes is None):
        raise InputError("content", "give a file as content, or columns as strakes, and not both")
    if body.strakes is not None:
        return _columns("strakes", body.strakes, limits)
    if is_windio(body.name):
        return parse_windio(decoded(body.content or ""), body.name)
    return read_upload(body, limits, STRAKE_HEADERS)


def _loads(body: schemas.TowerRequest, limits: Limits) -> Any:
    if body.loads_content is None:
        return body.loads and _columns("loads", body.loads, limits)
    if body.loads is not None:
        raise InputError("loads", "give loads or loads_content, and not both")
    shared = {"encoding": body.encoding, "decimal": body.decimal}
    upload = schemas.Upload(content=body.loads_content, name=body.loads_name, **shared)  # type: ignore[arg-type]
    return read_upload(upload, limits, LOAD_HEADERS)


def _columns(field: str, columns: dict[str, list[Any]], limits: Limits) -> dict[str, list[Any]]:
    refuse_over(limits.table_columns, len(columns), field, "columns")
    for cells in columns.values():
        refuse_over(limits.batch, len(cells), field, "rows")
    return {name: [check_scalar(field, x) for x in cells] for name, cells in columns.items()}


def _items(field: str, value: Any) -> list[Any] | None:
    """From a list, or from one text with commas."""
    if value is None:
        return None
    items = value.split(",") if isinstance(value, str) else value
    items = items if isinstance(items, list) else [items]
    refuse_over(_LONGEST_LIST, len(items), field, "values")
    return [check_scalar(field, item) for item in items]
