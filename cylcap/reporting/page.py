"""cylcap.report: a check as one self-contained HTML page."""

import base64
import datetime
import io
import math
import os
from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from cylcap import __version__
from cylcap.checking.member import COLUMN_FIELDS, check_rows
from cylcap.checking.result import Check
from cylcap.codes.catalogue import DEFAULT_CODE, SOURCES_NOTE, code_named
from cylcap.codes.edges import parse_edges
from cylcap.common.unit_system import shown_in, shown_text, shown_unit, shown_value
from cylcap.plots.analysis import analysis_figure
from cylcap.plots.member import member_figure
from cylcap.reporting import analysis, typesetting, wording
from cylcap.reporting.diagram import interaction_diagram
from cylcap.reporting.inputs import input_tables
from cylcap.reporting.sketch import sketch_of
from cylcap.reporting.summary import Summary, summarise
from cylcap.reporting.working.catalogue import CALCULATIONS
from cylcap.reporting.working.steps import Values, values_of
from cylcap.reporting.working.symbols import SYMBOLS
from cylcap.tables import Table
from cylcap.tables.cases import Cases
from cylcap.tables.evaluation import Columns, evaluate_cases
from cylcap.tables.summary import understanding
from cylcap.verifying import Analysis
from surrogate.atomic import atomic_write, check_replaceable
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Destination = str | os.PathLike[str] | None

_TITLE = "Buckling check of a steel cylinder"
_CASES_NAMED = 6


def report(
    result: Check, path: Destination = None, *, units: str = "metric", title: str | None = None
) -> str:
    """The calculation report of `cylcap.check`'s result, as HTML; also written to `path` if given.

    `units` is "metric" or "us". For an array of cases it lists them, and writes out the
    calculation of the one whose utilisation is the greatest.
    """
    if not isinstance(result, Check) or result.traced or not math.prod(result.shape):
        raise InputError("result", "must be what cylcap.check returns for one or more Cylinders")
    check_report_path(path)
    if not result.shape:
        return _publish(result, None, result.code, path, units, title)

    def flat(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {name: flat(item) for name, item in value.items()}
        return np.broadcast_to(value, result.shape).reshape(-1)

    names = ("utilisation", "governing", "reason")
    columns = {name: getattr(result, name) for name in names}
    columns |= {"loads": result.loads._asdict(), "cylinder": result.cylinder.echo(), "error": None}
    columns |= {} if result.solved is None else result.solved.columns()
    warnings = [
        _with_cases(text, "case", np.flatnonzero(flat(mask)).tolist())
        for text, mask in result.warning_masks
    ]
    summary = summarise(flat(columns), "case {}".format, warnings, {})
    assert summary.worked is not None
    return _publish(result.case(summary.worked.position), summary, result.code, path, units, title)


def table_report(
    table: Table,
    flags: Mapping[str, Any] | None = None,
    path: Destination = None,
    *,
    units: str = "metric",
    title: str | None = None,
    **options: Any,
) -> str:
    """The same for the rows of a table. `flags` fill what a row lacks; `options` go to `check`."""
    check_report_path(path)
    cases = Cases(table, flags or {}, COLUMN_FIELDS)
    columns = evaluate_cases(cases, lambda rows, **own: check_rows(rows, options, own).columns())
    return rows_report(cases, columns, options, path, units=units, title=title)


def rows_report(
    cases: Cases,
    columns: Columns,
    options: Mapping[str, Any],
    path: Destination = None,
    *,
    units: str = "metric",
    title: str | None = None,
) -> str:
    """The same from the columns that these cases gave with these options of `check`."""
    table = cases.table
    lines: dict[str, list[int]] = {}
    for line, messages in zip(table.lines, columns["warnings"], strict=True):
        for message in messages:
            lines.setdefault(message, []).append(line)
    warnings = [*table.warnings, *(_with_cases(text, "line", at) for text, at in lines.items())]
    with shown_in(units):
        reading = understanding(cases, columns["cylinder"])
    summary, worked = summarise(columns, partial(_row_label, cases), warnings, reading), None
    # The calculation of a row whose pass is withheld would end in that pass.
    if summary.worked is not None and not (summary.worked.problem or "").startswith("no verdict"):
        fields = cases.fields(np.array([summary.worked.position]))
        own = {name: fields.pop(name) for name in cases.extra if name in fields}
        worked = check_rows(Cylinder(**fields), options, own).case(0)
    code = options.get("code", DEFAULT_CODE) if worked is None else worked.code
    return _publish(worked, summary, code, path, units, title)


def _row_label(cases: Cases, row: int) -> str:
    """The member's name, or else a first cell that is a label or a word, with the row's line."""
    column, line = cases.columns.get("name", 0), cases.table.lines[row]
    cell = cases.table.columns[column][row]
    text = f"{cell:.15g}".replace("nan", "") if isinstance(cell, float) else str(cell or "").strip()
    named = text and (cases.column_account[column]["use"] == "label" or text[0].isalpha())
    return f"{text} (line\u00a0{line})" if named else f"line {line}"


def check_report_path(path: Destination) -> None:
    """Refuse a name that is not a web page's, before any work is spent on it."""
    if path is not None:
        if Path(path).suffix.lower() not in (".html", ".htm"):
            message = "must end in .html; for a PDF, print that page from a browser"
            raise InputError("report", f"{os.fspath(path)!r} {message}")
        check_replaceable(path)


def _publish(
    one: Check | None,
    summary: Summary | None,
    code: str,
    path: Destination,
    units: str,
    title: str | None,
) -> str:
    with shown_in(units):
        template = environment().get_template("report.html.j2")
        page = template.render(
            {} if one is None else _calculation(one),
            check=one,
            summary=summary,
            code=code_named(code),
            title=title or _TITLE,
            date=datetime.date.today().isoformat(),
        )
    if path is not None:
        with atomic_write(path) as temporary:
            temporary.write_text(page, encoding="utf-8", errors="replace")
    return page


def _calculation(one: Check) -> dict[str, Any]:
    """What the template shows of one case. A code that does not apply has no calculation."""
    verdict = one.codes[one.code]
    values = values_of(one.wall, one.loads, verdict)
    figure = one.solved and member_figure(one.solved)
    return {
        "by_analysis": one.analysis and analysis_parts(one.analysis, _edges_text(one)),
        "wall": one.wall,
        "loads": one.loads,
        "factor": wording.partial_factor_text(one),
        "sketch": sketch_of(one.cylinder, one.wall),
        "inputs": input_tables(one),
        "shell": wording.shell_sentences(one),
        "picture": figure and embedded(figure),
        "reserve": wording.reserve_sentences(one),
        "diagram": interaction_diagram(one),
        "values": values,
        "sections": CALCULATIONS[one.code](one.wall, values) if verdict.applicable else [],
    }


def _edges_text(one: Check) -> str:
    edges = parse_edges(one.wall.edges, one.cylinder.ends)
    names = one.wall.edges.replace("r", "").replace("f", "").split("-")
    base, top = (x + "fr"[own.rotation] * own.radial for x, own in zip(names, edges, strict=True))
    return f"The base is {base}, and the top {top}."


def analysis_parts(found: Analysis, model: str, case: str = "") -> dict[str, Any]:
    """What analysis.html.j2 shows. `model` describes the edges, and `case` ends the heading."""
    figure, runs = analysis_figure(found), [*found.perfect.values()]
    runs += [trial.run for trial in found.imperfections]
    return {
        "found": found,
        "model": model,
        "case": case,
        "solves": analysis.solves_table(found),
        "chosen": next((row for row, run in enumerate(runs) if run is found.failure), None),
        "picture": figure and embedded(figure, dpi=100),
        "convergence": analysis.convergence_table(found),
        "calibrations": analysis.calibration_table(found),
        "constants": analysis.constants_table(found),
        "resistance": analysis.resistance_sentences(found),
    }


def embedded(figure: "Figure", dpi: int = 150) -> str:
    """As a PNG in base64."""
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=dpi, metadata={"Software": None})
    return base64.b64encode(picture.getvalue()).decode()


def _with_cases(message: str, noun: str, cases: list[int]) -> str:
    more = f" and {len(cases) - _CASES_NAMED} more" if len(cases) > _CASES_NAMED else ""
    listed = ", ".join(map(str, cases[:_CASES_NAMED]))
    return f"{noun}{'s' * (len(cases) > 1)} {listed}{more}: {message}"


def _result(name: str, values: Values) -> str:
    if name.startswith("u_"):
        return wording.utilisation_text(values[name])
    return typesetting.quantity(values[name], SYMBOLS[name].unit)


@cache
def environment() -> Environment:
    """The templates, with what they may call. Autoescaping keeps a user's text as text."""
    templates = Environment(
        loader=PackageLoader("cylcap.reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    templates.globals.update(
        version=__version__,
        sources_note=SOURCES_NOTE,
        number=typesetting.number,
        quantity=typesetting.quantity,
        symbol=typesetting.symbol,
        formula=typesetting.formula,
        utilisation=wording.utilisation_text,
        result=_result,
        shown_text=shown_text,
        shown_unit=shown_unit,
        shown_value=shown_value,
    )
    return templates
