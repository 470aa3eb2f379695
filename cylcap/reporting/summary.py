"""The list of cases with which the report of a table or an array opens."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cylcap.reporting.inputs import FIELD_SYMBOLS, LOAD_SYMBOLS
from cylcap.reporting.working.symbols import SYMBOLS

# About twenty pages.
_MOST_ROWS = 1000


class Case(NamedTuple):
    position: int
    label: str
    sizes: dict[str, float]
    utilisation: float
    governing: str | None
    problem: str | None
    """Why it has no utilisation."""
    code: str | None
    """Its own, where the cases have several."""
    shell: str
    """The solver's load factor, or its status if it failed. Empty if it was not run."""


@dataclass(frozen=True)
class Summary:
    count: int
    failures: int
    columns: list[tuple[str, str]]
    """The symbol and the unit of each of a case's `sizes`."""
    rows: list[Case]
    worked: Case | None
    """The case whose calculation is written out."""
    warnings: Sequence[str]
    reading: Mapping[str, list[str]]
    """How a table was understood: its columns, its steel grades and the defaults used."""


def summarise(
    columns: Mapping[str, Any],
    label: Callable[[int], str],
    warnings: Sequence[str],
    reading: Mapping[str, list[str]],
) -> Summary:
    """From flat columns, as a table's evaluation gives them, and each case's name by position."""
    errors, status = np.asarray(columns["error"]), columns.get("solver_status")
    if status is not None:  # A case keeps its verdict when the solver fails.
        errors = np.where(np.equal(status, np.array(None)), errors, np.array(None))
    several_codes = len({*columns.get("code", ())} - {None}) > 1
    utilisation = np.asarray(columns.get("utilisation", np.full(errors.size, math.nan)))
    numbers = {}
    if columns["cylinder"]:
        numbers = {symbol: columns["cylinder"][name] for name, symbol in FIELD_SYMBOLS.items()}
        loads = {symbol: columns["loads"][name] for name, symbol in LOAD_SYMBOLS.items()}
        numbers |= {symbol: load for symbol, load in loads.items() if np.nan_to_num(load).any()}

    def text(name: str, position: int) -> str | None:
        return None if columns.get(name) is None else columns[name][position]

    def case(position: int) -> Case:
        sizes = {symbol: float(values[position]) for symbol, values in numbers.items()}
        problem = errors[position] or text("reason", position)
        found = float(utilisation[position]), text("governing", position)
        code, shell = (
            text("code", position) if several_codes else None,
            text("solver_status", position),
        )
        if shell == "converged":
            shell = f"{columns['solver_load_factor'][position]:.3f}"
        return Case(position, label(position), sizes, *found, problem, code, shell or "")

    # The worst first: those with no answer, and then by utilisation.
    order = np.argsort(-np.nan_to_num(utilisation, nan=math.inf), kind="stable")
    computed = np.flatnonzero(np.equal(errors, np.array(None)))
    worked = None
    if computed.size:
        worked = int(computed[np.nan_to_num(utilisation[computed], nan=-1).argmax()])
    listed = {*order[:_MOST_ROWS].tolist(), *(() if worked is None else (worked,))}
    rows = {position: case(position) for position in sorted(listed)}
    return Summary(
        count=errors.size,
        failures=int(np.count_nonzero(~(utilisation <= 1))),
        columns=[(symbol, SYMBOLS[symbol].unit) for symbol in numbers],
        rows=list(rows.values()),
        worked=None if worked is None else rows[worked],
        warnings=warnings,
        reading=reading,
    )
