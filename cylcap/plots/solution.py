"""The picture of one solve: its load path and its buckled shape."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import LightSource
from matplotlib.figure import Figure

from cylcap.common.unit_system import shown_text, shown_unit, shown_value
from cylcap.plots.tower import draw_opening
from cylcap.solving import Solution
from solver_jax import Trace
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import WORST_FORM, imperfection_form
from surrogate.cylinder.loads import TORSION

_COLOURS = "RdBu_r"
# The buckle is drawn this deep, over the radius, whatever its true size.
_DRAWN_DEPTH = 0.07


def plot_solution(solution: Solution, trace: Trace) -> Figure:
    """The load path, the critical mode on the tube, and the unrolled wall at the capacity."""
    figure = Figure(figsize=(13, 4.4), layout="constrained")
    cylinder = solution.cylinder
    if solution.converged:
        mode = solution.failure_mode.replace("_", " ")
        outcome = f"{solution.capacity:.5g} {solution.unit}, {mode}"
    else:
        outcome = solution.status.replace("_", " ")
    sizes = f"r = {cylinder.radius:.5g} mm, t = {cylinder.net_thickness:.4g} mm"
    sizes += f", L = {cylinder.length:.5g} mm"
    if (depth := solution.governing_imperfection) is not None:
        worst = imperfection_form(cylinder) == WORST_FORM
        own = f"{cylinder.imperfection_form} depth = {depth:.3g} mm"
        sizes += f", the worst form of class {cylinder.quality}" if worst else f", {own}"
    figure.suptitle(shown_text(f"{solution.analysis.upper()}: {outcome}   ({sizes})"))
    _draw_path(figure.add_subplot(1, 3, 1), solution, trace)
    if solution.converged:
        _draw_tube(figure.add_subplot(1, 3, 2, projection="3d"), cylinder, trace)
        _draw_wall(figure.add_subplot(1, 3, 3), cylinder, trace)
    return figure


def _draw_path(axes: Any, solution: Solution, trace: Trace) -> None:
    cylinder = solution.cylinder
    loading = cylinder.loading
    unit = loading.deformation_unit
    scale = shown_value(loading.deformation_scale(cylinder.length, cylinder.net_thickness), unit)
    name = loading.dimension if loading.meridional else loading.title
    labels = f"{loading.deformation} ({shown_unit(unit)})", f"{name} ({shown_unit(loading.unit)})"
    load = shown_value(np.asarray(trace.load) * cylinder.capacity_scale, loading.unit)
    axes.plot(np.asarray(trace.deformation) * scale, load, marker="o", markersize=3)
    if solution.converged:
        capacity = shown_value(solution.capacity, loading.unit)
        axes.axhline(capacity, color="C3", linestyle="--", linewidth=1, label="capacity")
        axes.legend(loc="lower right", frameon=False)
    axes.set(title="Load path", xlabel=labels[0], ylabel=labels[1])
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    axes.grid(alpha=0.3)


def _whole(cylinder: Cylinder, trace: Trace, quarter: Any) -> tuple[np.ndarray, ...]:
    """Heights in mm, angles and a field, mirrored wherever the solver's model is."""
    height, angle = np.asarray(trace.height) * cylinder.net_thickness, np.asarray(trace.angle)
    half = quarter
    if height[0] >= 0:
        height, half = np.concatenate([-height[::-1], height]), np.concatenate([half[::-1], half])
    if cylinder.loading is TORSION:  # Its buckles are helical, and have no mirror.
        return height, angle, half
    return (
        height,
        np.concatenate([-angle[::-1], angle]),
        np.concatenate([half[:, ::-1], half], axis=1),
    )


def _draw_tube(axes: Any, cylinder: Cylinder, trace: Trace) -> None:
    height, angle, buckle = _whole(cylinder, trace, np.asarray(trace.buckle))
    # Of a long tube, only the part around the buckle can be seen.
    centre = abs(height[np.abs(buckle).max(axis=1).argmax()])
    near = np.abs(height) <= centre + 3 * cylinder.radius
    title = "Buckled shape, exaggerated" + ("" if near.all() else ", middle part")
    title += ", half of the wall" if angle[0] == 0 else ""
    if trace.opening is not None:
        buckle = np.where(np.abs(angle) < trace.opening[:, None], np.nan, buckle)
    height, buckle = height[near] / cylinder.radius, buckle[near]
    radius = 1 + _DRAWN_DEPTH * buckle
    axes.plot_surface(
        radius * np.cos(angle),
        radius * np.sin(angle),
        np.broadcast_to(height[:, None], radius.shape),
        facecolors=colormaps[_COLOURS](0.5 + buckle / 2),
        lightsource=LightSource(azdeg=120, altdeg=35),
        rcount=160,
        ccount=160,
        linewidth=0,
        antialiased=False,
        rasterized=True,
    )
    axes.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1))
    axes.set_box_aspect((1, 1, height.max()), zoom=1.15)
    axes.view_init(elev=15, azim=20)
    axes.set_axis_off()
    axes.set_title(title)


def _draw_wall(axes: Any, cylinder: Cylinder, trace: Trace) -> None:
    height, angle, outward = _whole(cylinder, trace, trace.displacement * cylinder.net_thickness)
    height, outward, unit = shown_value(height, "mm"), shown_value(outward, "mm"), shown_unit("mm")
    largest = np.abs(outward).max() or 1.0
    levels = np.linspace(-largest, largest, 42)
    filled = axes.contourf(np.degrees(angle), height, outward, levels=levels, cmap=_COLOURS)
    draw_opening(axes, height, trace.opening)
    ticks = np.linspace(-largest, largest, 5)
    axes.figure.colorbar(filled, label=f"outward ({unit})", ticks=ticks, format="%.3g")
    meridian = " from the compressed meridian" if cylinder.loading.bends else ""
    axes.set(
        title="Displacement at the capacity",
        xlabel=f"angle{meridian} (degrees)",
        ylabel=f"height from midspan ({unit})",
        xlim=np.degrees(angle[[0, -1]]),
        xticks=range(round(np.degrees(angle[0])), 181, 90),
    )
