"""Printing a capacity with both of its uncertainties, and with what governs it."""

import math
from collections.abc import Iterator
from typing import Any

from cylcap.cli.output import format_quantity, format_range, print_table
from cylcap.common.failure_modes import describe_failure
from cylcap.common.physical_tests import NOT_A_DESIGN_RESISTANCE
from cylcap.predicting.prediction import Prediction
from surrogate.cylinder.defaults import WORST_FORM, imperfection_form

Rows = Iterator[tuple[str, Any]]


def print_prediction(prediction: Prediction) -> None:
    bounds = format_range(prediction.lower, prediction.upper, prediction.unit)
    if prediction.in_domain:
        interval = f"{100 * prediction.coverage:g} % interval", f"{bounds}, against the solver"
    else:
        interval = "rough interval", f"{bounds}, with no coverage claimed"
    mode = prediction.failure_mode
    print_table(
        [
            capacity_row(prediction),
            interval,
            *stiffening_rows(prediction),
            *scatter_rows(prediction),
            ("in domain", prediction.in_domain),
            *([("likely mode", f"{mode}: {describe_failure(mode)}")] if mode else []),
            *weld_rows(prediction),
            *reference_rows(prediction),
        ]
    )
    print(NOT_A_DESIGN_RESISTANCE)


def capacity_row(result: Any) -> tuple[str, str]:
    """Here and below, the result is a Prediction or a Solution of one cylinder."""
    force = result.cylinder.axial_force
    sense = "compression" if force > 0 else "tension"
    held = f", with {format_quantity(abs(force), 'kN')} of {sense}" if force else ""
    return "capacity", format_quantity(result.capacity, result.unit) + held


def stiffening_rows(result: Any) -> Rows:
    """The first buckling load of a stiffened wall, and what its stiffeners gain."""
    if not result.cylinder.stiffened:
        return
    if not math.isnan(result.first_buckling):
        load = format_quantity(result.first_buckling, result.unit)
        if isinstance(result, Prediction):
            lower = format_quantity(result.first_buckling_lower, result.unit)
            load += f", with a lower bound of {lower}"
        yield "first buckling", load
    if bare := result.bare_capacity:
        change = 100 * (result.capacity / bare - 1)
        effect = f"the stiffeners {'add' if change >= 0 else 'take away'} {abs(change):.0f} %"
        yield (
            "bare tube",
            f"{format_quantity(bare, result.unit)} predicted with the same weld; {effect}",
        )


def scatter_rows(result: Any) -> Rows:
    if result.tests:
        yield "physical tests", str(result.tests)


def weld_rows(result: Any) -> Rows:
    cylinder, depth = result.cylinder, result.governing_imperfection
    if (form := imperfection_form(cylinder)) == WORST_FORM:
        yield "imperfection", f"the worst form that class {cylinder.quality} allows"
    elif form:
        yield "imperfection", f"{cylinder.imperfection_form}, {format_quantity(depth, 'mm')} deep"
    elif cylinder.weld_is_tolerance:
        limit = format_quantity(cylinder.imperfection, "mm")
        which = "the deepest" if depth >= cylinder.imperfection else f"weaker than the {limit}"
        weld = f"{format_quantity(depth, 'mm')} deep, {which} that class {cylinder.quality} allows"
        yield "governing weld", weld


def reference_rows(result: Any) -> Rows:
    """Mpl, Mcr, λ and χ, or the same for another load; then the column check, if there is one."""
    cylinder, references, unit = result.cylinder, result.references, result.unit
    symbol = cylinder.loading.symbol
    wall = " of the bare wall" if cylinder.stiffened or cylinder.rings else ""
    wall = " of the whole wall" if cylinder.has_opening else wall
    plastic, critical = (format_quantity(references[key], unit) for key in ("plastic", "critical"))
    yield f"{symbol}pl", f"{plastic}, the full plastic resistance{wall}"
    yield f"{symbol}cr", f"{critical}, the classical elastic buckling resistance{wall}"
    yield "λ", f"{references['slenderness']:.3f}, the shell slenderness √({symbol}pl/{symbol}cr)"
    yield "χ", f"{references['chi']:.3f}, the capacity over {symbol}pl"
    if column := result.column:
        length = format_quantity(column["buckling_length"], "mm")
        shell = format_quantity(column["shell_capacity"], unit)
        effect = f"governs, leaving {column['reduction']:.3f} of the shell's {shell}"
        yield (
            "as a column",
            f"{effect if column['reduction'] < 1 else 'does not govern'} (curve {column['curve']}, "
            f"slenderness {column['slenderness']:.2f} over {length})",
        )
