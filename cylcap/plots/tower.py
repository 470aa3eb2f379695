"""A tower's elevation, with its walls, its utilisation by height and any buckled shape."""

from typing import TYPE_CHECKING, Any

import numpy as np

from cylcap.common.unit_system import current_system, shown_unit, shown_value
from surrogate.cylinder.units import UNITS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from cylcap.towers.api import Tower
    from solver_jax.tower import TowerShape

_BLUE, _RED, _GREY = "#1f5fa8", "#b3261e", "#8a939d"
_CASES_NAMED = 6


def tower_figure(tower: "Tower") -> "Figure":
    """Strakes that do not pass are red, flanges are heavy black lines, and rings blue ones."""
    from matplotlib.figure import Figure

    unit = "ft" if current_system() == "us" else "m"
    size = UNITS["length"][unit]
    shape = tower.buckled_shape
    widths = (2, 2, 3) if shape is None else (2, 2, 3, 3)
    figure = Figure(figsize=(1.085 * sum(widths), 5.6), layout="constrained")
    outline, walls, usage, *buckled = figure.subplots(
        1, len(widths), sharey=True, width_ratios=widths
    )
    if shape is not None:
        draw_buckle(buckled[0], shape, size)
    _draw_outline(outline, tower, size)
    outline.set(xlabel=f"Outer radius, {unit}", ylabel=f"Elevation, {unit}")

    joints = np.array([tower.strakes[0]["bottom"], *(row["top"] for row in tower.strakes)]) / size
    for key, label, colour in (("original_thickness", "given", _GREY), ("thickness", "new", _BLUE)):
        if key in tower.strakes[0]:
            values = shown_value([row[key] for row in tower.strakes], "mm")
            style: Any = {"color": colour, "label": label, "lw": 1.5}
            walls.stairs(values, joints, orientation="horizontal", baseline=None, **style)
    if tower.original_mass is not None:
        walls.legend(frameon=False, fontsize=8)
    walls.set(xlabel=f"Wall, {shown_unit('mm')}", xlim=(0, 1.1 * walls.get_xlim()[1]))

    heights, found = tower.assessment.sections.elevation / size, tower.assessment.chosen.utilisation
    for rank, index in enumerate(np.argsort(-np.nan_to_num(found).max(axis=1))):
        # A user's name is no formula.
        name = tower.assessment.cases[index].name[:24].replace("$", r"\$")
        named = {"label": f"case {name}"} if rank < _CASES_NAMED else {"color": _GREY, "zorder": 1}
        usage.plot(found[index], heights, lw=1.8 if rank == 0 else 1.0, **named)
    usage.axvline(1, color=_RED, lw=1, ls="--")
    usage.set(xlabel=f"Utilisation by {tower.assessment.code.edition}")
    usage.set_xlim(left=0)
    if len(found) > 1:
        usage.legend(frameon=False, fontsize=8)
    for axes in (outline, walls, usage):
        axes.grid(color="#e3e6ea", lw=0.6)
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
    return figure


def draw_path(axes: Any, shape: "TowerShape", load_factor: float) -> None:
    axes.plot(shown_value(shape.deflection, "mm"), shape.load_factor, marker="o", markersize=3)
    axes.axhline(load_factor, color="C3", linestyle="--", linewidth=1, label="reported")
    axes.set(xlim=(0, None), ylim=(0, 1.08 * max(load_factor, shape.load_factor.max())))
    axes.grid(alpha=0.3)


def draw_buckle(axes: Any, shape: "TowerShape", size: float) -> None:
    """The wall unrolled, with the compressed meridian in the middle, or else the one opposite if
    the buckle is there, as it is under wind."""
    angles, buckle = np.degrees(shape.angle), shape.buckle
    if angles[0] == 0:  # Only a torque has the whole circle solved.
        angles, buckle = np.r_[-angles[:0:-1], angles], np.hstack([buckle[:, :0:-1], buckle])
    side, centres = "the compressed side", [0]
    if (
        np.abs(buckle[:, np.abs(angles) > 90]).max()
        > 2 * np.abs(buckle[:, np.abs(angles) < 45]).max()
    ):
        order = np.argsort(angles % 360, kind="stable")
        angles, buckle, side = (angles % 360 - 180)[order], buckle[:, order], "the tension side"
        centres = [-180, 180]
    style = {"cmap": "RdBu_r", "vmin": -1, "vmax": 1, "shading": "gouraud", "rasterized": True}
    drawn = axes.pcolormesh(angles, shape.elevation / size, buckle, **style)
    for centre in centres:
        draw_opening(axes, shape.elevation / size, shape.opening, centre)
    axes.set(xlim=(-180, 180), xlabel=f"Buckle, ° from {side}", xticks=(-180, -90, 0, 90, 180))
    bar = axes.figure.colorbar(drawn, ax=axes, ticks=(-1, 1), aspect=40)
    bar.set_ticklabels(("in", "out"))


def draw_opening(
    axes: Any, heights: np.ndarray, edge: np.ndarray | None, centre: float = 0
) -> None:
    """On an unrolled wall in degrees, from the angle of its edge at each height."""
    if edge is not None:
        sides = centre + np.degrees([-edge, edge])
        axes.fill_betweenx(heights, *sides, facecolor=_GREY, edgecolor="#1b1f24", lw=0.8)


def _draw_outline(axes: Any, tower: "Tower", size: float) -> None:
    for row in tower.strakes:
        radii = np.array([row["outer_diameter_bottom"], row["outer_diameter_top"]]) / (2 * size)
        heights = np.array([row["bottom"], row["top"]]) / size
        # An analysis fails the whole shell, and shows where.
        elsewhere = tower.analysis and row["name"] != tower.governing_strake
        face = "#dfe7f1" if row["passes"] or elsewhere else "#f2b8b5"
        axes.fill_betweenx(heights, -radii, radii, facecolor=face, edgecolor="#333", lw=0.5)
    sections = tower.assessment.sections
    for flange in tower.flanges:
        radius = np.interp(flange, sections.elevation, sections.outer_diameter) / (2 * size)
        axes.hlines(flange / size, -1.1 * radius, 1.1 * radius, color="#1b1f24", lw=2)
    for row in (row for row in tower.strakes if row["ring"]):
        radius = row["outer_diameter_top"] / (2 * size)
        axes.hlines(row["top"] / size, -1.1 * radius, 1.1 * radius, color=_BLUE, lw=2)
    if opening := tower.assessment.opening:
        from solver_jax.mechanics.outline import Opening, outline

        edge = outline(Opening(*opening))
        heights, sides = (
            (opening.elevation + edge.height) / size,
            np.outer([-1, 1], edge.arc / size),
        )
        axes.fill_betweenx(heights, *sides, facecolor="white", edgecolor="#1b1f24", lw=0.8)
    axes.margins(x=0.3)
