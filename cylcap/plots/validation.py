"""The picture of a validation: test over prediction, by method."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FormatStrFormatter, NullLocator

from cylcap.design_rules.catalogue import RULES
from cylcap.validation.comparison import Validation
from cylcap.validation.outcomes import Outcome, statistics

_MARKERS = "os^DvP"
_TICKS = (0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10)
_REFERENCES = {name for name, rule in RULES.items() if rule.kind == "reference"}


def plot_validation(validation: Validation) -> Figure:
    """Struts scatter far more than cylinders, and get an axis of their own."""
    kinds = ([test for test in validation.tests if test.is_strut == kind] for kind in (False, True))
    panels = [(tests, _methods(tests)) for tests in kinds if tests]
    heights = [max(len(methods), 1) for _, methods in panels]
    figure = Figure(figsize=(9, 1.9 + 0.38 * sum(heights)), layout="constrained")
    grid = figure.subplots(len(panels), height_ratios=heights, squeeze=False)
    styles = {
        family: {"marker": _MARKERS[index % len(_MARKERS)], "color": f"C{index}"}
        for index, family in enumerate(validation.families)
    }
    for (axes,), (tests, methods) in zip(grid, panels, strict=True):
        _draw_ratios(axes, tests, methods, styles)
        _frame(axes, methods)
    axes.set_xlabel(
        "test / prediction (shaded: unsafe; hollow: outside the method's range; bar: mean)"
    )
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure


def _methods(tests: list[Outcome]) -> list[str]:
    """Reference loads are left out, unless nothing else was compared."""
    drawn = [m for m in tests[0].estimates if any(math.isfinite(t.ratio(m)) for t in tests)]
    return [name for name in drawn if name not in _REFERENCES] or drawn


def _draw_ratios(axes: Any, tests: list[Outcome], methods: list[str], styles: dict) -> None:
    families = list(dict.fromkeys(test.family for test in tests))
    for index, family in enumerate(families):
        shift = 0.6 * ((index + 0.5) / len(families) - 0.5)
        for applicable in (True, False):
            points = [
                (test.ratio(method), row + shift)
                for row, method in enumerate(methods)
                for test in tests
                if test.family == family and test.counts_for(method) == applicable
            ]
            look = {"label": family} if applicable else {"markerfacecolor": "none", "alpha": 0.6}
            axes.plot(*np.reshape(points, (-1, 2)).T, ls="", ms=5, **styles[family], **look)
    means = [statistics(tests, method).mean for method in methods]
    axes.plot(means, range(len(methods)), "k|", markersize=18, markeredgewidth=1.5)


def _frame(axes: Any, methods: list[str]) -> None:
    axes.axvline(1, color="0.4", linewidth=0.8)
    axes.set_xscale("log")
    left, right = axes.get_xlim()
    axes.axvspan(left, 1, color="C3", alpha=0.06, linewidth=0)
    axes.xaxis.set_major_locator(FixedLocator(_TICKS))
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_yticks(range(len(methods)), methods)
    axes.set_yticks(np.arange(len(methods)) + 0.5, minor=True)
    axes.tick_params(axis="y", which="both", length=0)
    axes.grid(axis="y", which="minor", color="0.9")
    axes.set(xlim=(left, right), ylim=(max(len(methods), 1) - 0.5, -0.5))
