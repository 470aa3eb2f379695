"""Each analysis of a verdict, with its load path and its buckle."""

from typing import TYPE_CHECKING, Any

from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.plots.tower import draw_buckle, draw_path
from cylcap.verifying.result import Analysis, Run

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ACROSS = 2


def analysis_figure(found: Analysis) -> "Figure | None":
    """A form is drawn at its weakest amplitude. None if no solve has a shape."""
    from matplotlib.figure import Figure

    runs = {name.upper(): run for name, run in found.perfect.items()}
    runs |= {f"GMNIA, {trial.description}": trial.run for trial in found.weakest_of_each_form}
    if not (runs := {title: run for title, run in runs.items() if run.shape is not None}):
        return None
    rows = -(-len(runs) // _ACROSS)
    figure = Figure(figsize=(12.0, 2.7 * rows), layout="constrained")
    parts = figure.subfigures(rows, _ACROSS, squeeze=False).flat
    for part, (title, run) in zip(parts, runs.items(), strict=False):
        weight = "bold" if run is found.failure else "normal"
        part.suptitle(f"{title}: R = {run.load_factor:.3f}", fontsize=11, fontweight=weight)
        _draw(part, run)
    return figure


def _draw(part: Any, run: Run) -> None:
    path, wall = part.subplots(1, 2)
    assert run.shape is not None
    draw_path(path, run.shape, run.load_factor)
    path.set(xlabel=f"Radial displacement, {shown_unit('mm')}", ylabel="R")
    draw_buckle(wall, run.shape, 1 / shown_value(1.0, "mm"))
    wall.set(ylabel=f"Elevation, {shown_unit('mm')}")
