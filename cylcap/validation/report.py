"""A validation as rows of text, for the terminal and for the manual."""

import math
from collections.abc import Iterable

from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.validation.comparison import ALL_CYLINDERS, Validation, methods_of
from cylcap.validation.outcomes import Outcome, Statistics
from cylcap.validation.partial_factors import Reliability

Rows = list[list[str]]
"""A header, then the body."""

LEGEND = (
    "Ratios are test over prediction, so under 1 is unsafe. Brackets mark a method that is "
    "outside its range; those ratios are not in the statistics."
)
_TESTS_ACROSS = 9
_STATISTICS = ["n", "mean", "CoV", "lowest", "unsafe"]


def fixed(value: float, places: int = 2) -> str:
    return f"{value:.{places}f}" if math.isfinite(value) else "-"


def ratio_tables(validation: Validation, family: str) -> list[Rows]:
    """A row for each method and a column for each test, in blocks that fit a page."""
    tests, summary = validation.families[family], validation.summary[family]
    blocks = []
    for start in range(0, len(tests), _TESTS_ACROSS):
        part = tests[start : start + _TESTS_ACROSS]
        rows = [[family, *(test.name for test in part)]]
        measured = (f"{shown_value(test.measured, test.unit):.6g}" for test in part)
        rows.append([f"measured, {shown_unit(part[0].unit)}", *measured])
        rows += [[name, *(_ratio(test, name) for test in part)] for name in methods_of(tests)]
        blocks.append(rows)
    extras = [["mean", "CoV"], ["", ""], *([fixed(s.mean), fixed(s.cov)] for s in summary.values())]
    blocks[-1] = [row + extra for row, extra in zip(blocks[-1], extras, strict=True)]
    return blocks


def summary_table(validation: Validation) -> Rows:
    summary = validation.summary[ALL_CYLINDERS]
    body = [[name, *_statistics(each)] for name, each in summary.items() if each.count]
    return [[ALL_CYLINDERS, *_STATISTICS], *body]


def imperfection_table(validation: Validation) -> Rows:
    rows = [["test", f"depression, {shown_unit('mm')}", "δ/t", "basis"]]
    places = 2 if shown_unit("mm") == "mm" else 3
    for test in validation.tests:
        if depth := test.inputs.get("imperfection"):
            share = fixed(depth / test.inputs["thickness"])
            rows.append(
                [test.name, fixed(shown_value(depth, "mm"), places), share, test.imperfection_basis]
            )
        elif depth == 0:
            rows.append([test.name, "0", "0", test.imperfection_basis])
    return rows


def surrogate_notes(validation: Validation) -> list[str]:
    """How specimens were simplified for the surrogate, or why it does not apply."""
    names: dict[str, list[str]] = {}
    for test in validation.tests:
        if (estimate := test.estimates.get("surrogate")) and estimate.note:
            lead = "takes" if estimate.applicable else "does not apply:"
            names.setdefault(f"{lead} {estimate.note}", []).append(test.name)
    return [f"For {', '.join(tests)} the surrogate {note}." for note, tests in names.items()]


def reliability_table(results: Iterable[Reliability]) -> Rows:
    header = ["method", "load", "n", "b", "Vδ", "Vrt", "Vrt, sampled", "Vr", "kd,n", "γM"]
    rows = [[*header, "γM, nominal"]]
    for each in results:
        variations = (each.V_delta, each.V_rt, each.V_rt_monte_carlo, each.V_r)
        factors = (each.k_dn, each.gamma_M, each.gamma_M_nominal)
        numbers = [fixed(each.b), *(fixed(v, 3) for v in variations), *map(fixed, factors)]
        rows.append([each.method, each.load, str(each.count), *numbers])
    return rows


def _ratio(test: Outcome, method: str) -> str:
    text = fixed(test.ratio(method))
    return text if text == "-" or test.counts_for(method) else f"({text})"


def _statistics(each: Statistics) -> list[str]:
    return [str(each.count), *map(fixed, (each.mean, each.cov, each.lowest)), str(each.unsafe)]
