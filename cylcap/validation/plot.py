"""The picture of a validation: test over prediction, by method."""

import math

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FormatStrFormatter, NullLocator

from cylcap.validation.comparison import Validation
from cylcap.validation.outcomes import statistics
from surrogate.rules.catalogue import RULES

_MARKERS = "os^DvP"
_TICKS = (0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10)


def plot_validation(validation: Validation) -> Figure:
    """Reference loads are left out, unless nothing else was compared."""
    tests = validation.tests
    drawn = dict.fromkeys(m for t in tests for m in t.estimates if math.isfinite(t.ratio(m)))
    references = {name for name, rule in RULES.items() if rule.kind == "reference"}
    methods = [name for name in drawn if name not in references] or list(drawn)
    figure = Figure(figsize=(9, 1.9 + 0.38 * len(methods)), layout="constrained")
    axes = figure.add_subplot(xscale="log")

    families = validation.families
    for index, (family, members) in enumerate(families.items()):
        style = {"marker": _MARKERS[index % len(_MARKERS)], "color": f"C{index}", "linestyle": ""}
        shift = 0.5 * ((index + 0.5) / len(families) - 0.5)
        for applicable in (True, False):
            points = [
                (test.ratio(method), row + shift)
                for row, method in enumerate(methods)
                for test in members
                if method in test.estimates and test.counts_for(method) == applicable
            ]
            look = {"label": family} if applicable else {"markerfacecolor": "none", "alpha": 0.6}
            axes.plot(*np.reshape(points, (-1, 2)).T, markersize=5, **style, **look)
    means = [statistics(tests, method).mean for method in methods]
    axes.plot(means, range(len(methods)), "k|", markersize=16, markeredgewidth=2, label="mean")

    axes.axvline(1, color="k", linewidth=0.8)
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
    axes.set_xlabel("test / prediction (shaded: unsafe; hollow: outside the method's range)")
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure
