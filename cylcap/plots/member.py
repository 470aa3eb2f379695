"""A member's load path and buckle, under all its loads together."""

from typing import TYPE_CHECKING

import numpy as np

from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.plots.tower import draw_buckle, draw_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from cylcap.checking.solver_answers import Solved


def member_figure(solved: "Solved") -> "Figure | None":
    """Of one case. None if the solver failed."""
    from matplotlib.figure import Figure

    (found,) = solved.answers
    if found.searched is not None:
        from cylcap.plots.solution import plot_solution
        from cylcap.solving import solve_with_trace

        return plot_solution(
            *solve_with_trace(found.searched, solved.analysis, refine=solved.refine)
        )
    if (shape := found.shape) is None:
        return None
    figure, unit = Figure(figsize=(9.6, 4.0), layout="constrained"), shown_unit("mm")
    mode = found.failure_mode.replace("_", " ")
    figure.suptitle(f"{solved.analysis.upper()}: {found.load_factor:.3f} times the loads, {mode}")
    # A linear bifurcation has no path.
    *path, wall = np.atleast_1d(figure.subplots(1, 1 + (len(shape.load_factor) > 1)))
    for axes in path:
        draw_path(axes, shape, found.load_factor)
        axes.legend(loc="lower right", frameon=False)
        axes.set(xlabel=f"Greatest radial displacement, {unit}", ylabel="Factor on the loads")
    draw_buckle(wall, shape, 1 / shown_value(1.0, "mm"))
    wall.set(ylabel=f"Height above the base, {unit}")
    return figure
