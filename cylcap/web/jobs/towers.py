"""A tower that arrives inside a request. No text of a request is ever opened as a file."""

from typing import Any

import cylcap
from cylcap.common.unit_system import UNIT_SYSTEMS
from cylcap.towers.reading.load_cases import LOAD_HEADERS
from cylcap.towers.reading.strake_table import STRAKE_HEADERS
from cylcap.towers.reading.windio import is_windio, parse_windio
from cylcap.towers.writing import as_tables, csv_of, is_settled, strakes_of
from cylcap.verifying import FORMULA
from cylcap.web import schemas
from cylcap.web.jobs.drawings import drawings_of
from cylcap.web.jobs.uploads import decoded, read_upload, told_of_columns
from cylcap.web.keywords import given_keywords, needs_solver
from cylcap.web.limits import Limits, check_scalar, refuse_over
from surrogate.arrays import plain
from surrogate.errors import InputError


def check_tower(
    body: schemas.TowerRequest, limits: Limits, model: Any
) -> dict[str, Any] | bytes | str:
    """JSON's types, the bytes of a table of the strakes, or the text of a report."""
    options = given_keywords("tower", dict(body)) | told_of_columns(body)
    options |= {n: getattr(body, n) for n in ("loads_columns", "loads_ignore", "loads_units")}
    if not needs_solver(options):
        # Or a column could ask for the solver, outside its limits.
        options |= {"solve": False, "method": FORMULA}
    if body.fatigue is not None:
        options["fatigue"] = _columns("fatigue", body.fatigue, limits)
    source = _source(body, limits)
    result = cylcap.tower(source, loads=_loads(body, limits), model=model, **options)
    if body.format == "html":
        return cylcap.tower_report(result, units=body.units, title=body.title)
    if body.format == "csv":
        if not is_settled(result):
            raise InputError("format", "a table would drop what is in question; see column_account")
        return csv_of(strakes_of(result)).encode(errors="replace")
    found = result.to_dict() | plain(drawings_of(result) | as_tables(result))
    found["suspect"] = result.assessment.equivalent[0].warnings
    if body.files:
        reports = {n: cylcap.tower_report(result, units=n, title=body.title) for n in UNIT_SYSTEMS}
        found["files"] = {"report": reports, "csv": found["table"] and csv_of(found["table"])}
    return found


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
    upload = schemas.Upload(
        content=body.loads_content,
        name=body.loads_name,
        sheet=body.loads_sheet or (body.sheet if is_windio(body.name) else None),
        columns=body.loads_columns,
        encoding=body.encoding,
        decimal=body.decimal,
    )
    return read_upload(upload, limits, LOAD_HEADERS)


def _columns(field: str, columns: dict[str, list[Any]], limits: Limits) -> dict[str, list[Any]]:
    refuse_over(limits.table_columns, len(columns), field, "columns")
    for cells in columns.values():
        refuse_over(limits.batch, len(cells), field, "rows")
    return {name: [check_scalar(field, x) for x in cells] for name, cells in columns.items()}
