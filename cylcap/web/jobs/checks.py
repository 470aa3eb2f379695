"""The design check of a request: of one cylinder, of a batch or of an uploaded table."""

from collections.abc import Mapping
from typing import Any

import cylcap
from cylcap.checking.member import check_rows
from cylcap.codes.catalogue import SOURCES_NOTE, code_named
from cylcap.codes.inputs import LOAD_FIELDS, read_edges, read_loads, read_partial_factor
from cylcap.common.physical_tests import Scatter
from cylcap.reporting.page import report, rows_report
from cylcap.tables.cases import Cases
from cylcap.tables.evaluation import evaluate_cases
from cylcap.web import schemas
from cylcap.web.jobs.batches import batch_of, cylinder_of, table_file
from cylcap.web.jobs.drawings import shell_drawing
from cylcap.web.jobs.uploads import how_it_was_read, read_upload, told_of_columns
from cylcap.web.keywords import column_options, given_keywords
from cylcap.web.limits import Limits, check_scalar
from surrogate.arrays import plain
from surrogate.cylinder.units import to_number

_READERS: dict[str, Any] = {
    "code": lambda name: code_named(name).name,
    "gamma_m": read_partial_factor,
    "edges": read_edges,
    "top_radius": lambda value: to_number("top_radius", value, "length"),
}


class Checker:
    """A request's loads and options. A fault in them refuses it whole, and not row by row."""

    def __init__(self, body: Mapping[str, Any], model: Any) -> None:
        given = given_keywords("check", body)
        self.loads = {name: given.pop(name) for name in LOAD_FIELDS if name in given}
        read_loads(self.loads)
        read = {name: _READERS[name](given[name]) for name in given.keys() & _READERS.keys()}
        self.options: dict[str, Any] = given | read | {"model": model}
        self._notes: dict[str, None] = {}
        self._suspect: dict[str, None] = {}
        self._tests: dict[Scatter | None, None] = {}

    def one(self, fields: Any) -> cylcap.Check:
        return cylcap.check(cylinder_of(fields), **self.loads, **self.options)

    def columns(self, rows: cylcap.Cylinder, **own: Any) -> dict[str, Any]:
        result = check_rows(rows, self.options, own)
        self._notes.update(dict.fromkeys(result.notes))
        self._suspect.update(dict.fromkeys(rows.warnings))
        self._tests[result.tests] = None
        return result.columns()

    def summary(self, batch: dict[str, Any]) -> dict[str, Any]:
        passed = sum(row.get("passes") is True for row in batch["results"])
        remarks = {"notes": list(self._notes), "tests": plain(list(filter(None, self._tests)))}
        return batch | {
            "passed": passed,
            "suspect": list(self._suspect),
            **remarks,
            "sources": SOURCES_NOTE,
        }


def check_one(body: schemas.CheckRequest, limits: Limits, model: Any) -> dict[str, Any]:
    result = Checker(dict(body), model).one(body.cylinder)
    shown = (
        result.solved.answers[0] if result.solved else result.analysis and result.analysis.failure
    )
    return result.to_dict() | plain({"shape": shell_drawing(shown.shape)} if shown else {})


def check_report(body: schemas.CheckReportRequest, limits: Limits, model: Any) -> str:
    result = Checker(dict(body), model).one(body.cylinder)
    return report(result, units=body.units, title=body.title)


def check_table(
    body: schemas.CheckTableRequest, limits: Limits, model: Any
) -> dict[str, Any] | bytes | str:
    """JSON's types, the bytes of a table, or the text of a report."""
    checker = Checker(dict(body), model)
    table = read_upload(body, limits).told(**told_of_columns(body))
    fields = {n: check_scalar(n, value) for n, value in body.cylinder.items() if value is not None}
    flags, extra = fields | checker.loads, column_options() | LOAD_FIELDS
    # So that an option which every row overrides is not dropped without a word.
    chosen = {n: v for n, v in checker.options.items() if n in extra and v != extra[n].default}
    cases = Cases(table, flags | chosen, extra)
    columns = evaluate_cases(cases, checker.columns)
    if body.format == "html":
        title = body.title or f"Buckling check of {body.name}"
        return rows_report(cases, columns, checker.options, units=body.units, title=title)
    if body.format != "json":
        return table_file(table, columns, body.format)
    labels = ["" if cell is None else str(cell) for cell in table.columns[0]]
    batch = batch_of(columns, {"line": list(map(int, table.lines)), "label": labels})
    reading = {"reading": how_it_was_read(cases, columns["cylinder"]), "warnings": table.warnings}
    return checker.summary(batch) | reading | {"column_account": cases.column_account}
