"""cylcap.tower_report: a tower's check as one self-contained HTML page."""

import datetime
import math
from typing import Any

import numpy as np

from cylcap.codes.loads import Loads
from cylcap.codes.result import CodeCheck
from cylcap.common.unit_system import shown_in
from cylcap.plots.tower import tower_figure
from cylcap.reporting.page import (
    Destination,
    analysis_parts,
    check_report_path,
    embedded,
    environment,
)
from cylcap.reporting.tower_wording import (
    LOAD_COLUMNS,
    STRAKE_COLUMNS,
    in_use,
    outcome_columns,
    strake_outcomes,
    summary_sentences,
    verdict_text,
)
from cylcap.reporting.working.catalogue import CALCULATIONS
from cylcap.reporting.working.steps import values_of
from cylcap.towers.api import Tower
from cylcap.towers.remarks import shell_note
from surrogate.atomic import atomic_write, refuse_input
from surrogate.errors import InputError


def tower_report(
    result: Tower, path: Destination = None, *, units: str = "metric", title: str | None = None
) -> str:
    """The calculation report of `cylcap.tower`'s result, as HTML; also written to `path` if given.

    It lists every strake, and writes out the calculation of the section that governs.
    """
    if not isinstance(result, Tower):
        raise InputError("result", "must be what cylcap.tower returns")
    check_report_path(path)
    refuse_input("report", path or "", result.files)
    with shown_in(units):
        page = (
            environment()
            .get_template("tower.html.j2")
            .render(
                _calculation(result),
                tower=result,
                analyses=_analyses(result),
                by_strake=strake_outcomes(result),
                code=result.assessment.code,
                verdict=verdict_text(result),
                summary=summary_sentences(result),
                tables={name: in_use(own, result.strakes) for name, own in STRAKE_COLUMNS.items()},
                outcomes=outcome_columns(result),
                given=in_use(LOAD_COLUMNS, result.cases),
                picture=embedded(tower_figure(result)),
                title=title or "Buckling check of a steel tower",
                date=datetime.date.today().isoformat(),
            )
        )
    if path is not None:
        with atomic_write(path) as temporary:
            temporary.write_text(page, encoding="utf-8", errors="replace")
    return page


def _analyses(result: Tower) -> list[dict[str, Any]]:
    """Of each load case, with the one that governs first."""
    if (found := result.analysed) is None:
        return []
    cases, model = result.assessment.cases, shell_note(found.model, with_imperfection=False)
    order = sorted(range(len(cases)), key=lambda index: index != found.worst_case)
    titles = [f", in load case {case.name}" * (len(cases) > 1) for case in cases]
    return [analysis_parts(found.analyses[index], model, titles[index]) for index in order]


def _calculation(result: Tower) -> dict[str, Any]:
    """Of the governing section's equivalent cylinder. A code that does not apply has none."""
    tower = result.assessment

    def at_worst(value: Any) -> Any:
        shape = tower.chosen.severity.shape
        return np.broadcast_to(value, shape)[result.worst].item() if np.ndim(value) else value

    loads = Loads(*map(at_worst, tower.equivalent[1]))
    wall = tower.wall.with_each(at_worst)
    values = values_of(wall, loads, CodeCheck(tower.code, wall, loads, tower.gamma_m))
    applies = math.isfinite(result.formula_utilisation) and not result.withheld
    sections = CALCULATIONS[result.code](wall, values) if applies else []
    return {"wall": wall, "loads": loads, "values": values, "sections": sections}
