"""The mass-capacity front, and the section of the chosen design."""

import itertools
import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Annulus, Rectangle
from matplotlib.transforms import Affine2D

from cylcap.common.unit_system import shown_text, shown_unit, shown_value
from cylcap.optimising.optimum import Optimum, design_text
from surrogate.cylinder.cylinder import Cylinder

_STEEL, _FRONT, _CHOSEN, _SOLVER = "0.25", "#3b6ea5", "#d1495b", "#e09f3e"


def plot_optimum(optimum: Optimum) -> Figure:
    figure = Figure(figsize=(11, 5), layout="constrained")
    axes = figure.subplot_mosaic(
        [["front", "section"], ["front", "detail"]], width_ratios=(3, 2), height_ratios=(3, 1)
    )
    lead = "" if optimum.feasible else "The specification is not met. Nearest: "
    title = f"{lead}{design_text(optimum.design)}, {optimum.mass:.0f} kg"
    figure.suptitle(shown_text(title))
    _draw_front(axes["front"], optimum)

    cylinder = optimum.cylinder
    if "rings" in optimum.design:
        _draw_rings(axes["section"], axes["detail"], cylinder)
        return figure
    radius, depth = cylinder.radius, cylinder.stiffener.depth if cylinder.stiffener else 0.0
    reach = 1.03 * (radius + depth)
    _draw_section(axes["section"], cylinder, 0.8)
    axes["section"].set(xlim=(-reach, reach), ylim=(-reach, reach), title="compressed side up")
    caption = f"outside diameter {cylinder.outer_diameter:.0f} mm"
    caption += f"\nstiffened arc {optimum.arc:.0f}°" if optimum.arc else ""
    axes["section"].text(0, 0, shown_text(caption), ha="center", va="center")
    half = 1.2 * cylinder.spacing or 0.15 * radius
    margin = 1.5 * depth + 3 * cylinder.thickness
    _draw_section(axes["detail"], cylinder, 0.0)
    sag = half**2 / (2 * radius)
    axes["detail"].set(xlim=(-half, half), ylim=(radius - sag - margin, radius + margin))
    axes["detail"].set_title("at the crown, to scale", fontsize="medium")
    return figure


def _draw_front(axes: Axes, optimum: Optimum) -> None:
    def at(mass: Any, moment: Any) -> tuple[Any, Any]:
        return shown_value(mass, "kg"), shown_value(moment, optimum.unit)

    def of(points: list[dict[str, Any]], moment: str) -> tuple[Any, Any]:
        return at(*(np.array([point[name] for point in points]) for name in ("mass", moment)))

    pressure, label = optimum.loads.get("external_pressure"), "the code's formula"
    if pressure is None:
        label = "lower bound"
        axes.plot(*of(optimum.front, "capacity"), color=_FRONT, alpha=0.35, label="estimate")
    axes.step(*of(optimum.front, "lower"), ".-", where="post", color=_FRONT, label=label)
    allowed, required = at(optimum.mass_limit, pressure or optimum.required_moment)
    if required is not None:
        axes.axhline(required, ls="--", color=_STEEL, lw=1, label="required")
    if allowed is not None:
        axes.axvline(allowed, ls="--", color=_STEEL, lw=1, label="mass allowed")
    if relaxed := optimum.relaxed:
        axes.plot(*of([relaxed], "lower"), "+", ms=9, c=_STEEL, label="before rounding")
    if solved := [check for check in optimum.checks if check["solver_capacity"] is not None]:
        axes.plot(*of(solved, "solver_capacity"), "o", color=_SOLVER, label="solver")
    if optimum.resistance is not None:
        axes.plot(*at(optimum.mass, optimum.resistance), "D", color=_CHOSEN, label="this design")
    length = shown_text(f"{optimum.cylinder.length:g} mm")
    load = f"{'pressure' if pressure else 'moment'}, {shown_unit(optimum.unit)}"
    axes.set(xlabel=f"mass of {length}, {shown_unit('kg')}", ylabel=load)
    axes.grid(alpha=0.25)
    axes.legend()


def _draw_rings(elevation: Axes, detail: Axes, cylinder: Cylinder) -> None:
    """The tube cut along its axis, and one ring on its wall."""
    radius, wall, length = cylinder.radius, cylinder.thickness, cylinder.length
    plates, side = cylinder.ring.plates if cylinder.ring else [], cylinder.ring_outwards
    places = np.linspace(0, length, int(cylinder.rings) + 2)[1:-1]
    for axes, outline in ((elevation, 0.8), (detail, 0.0)):
        for sign in (1, -1):
            rectangles = [(length / 2, radius, length, wall, _STEEL)]
            for place, (distance, offset, depth, width) in itertools.product(places, plates):
                centre = place + offset, radius + side * (wall / 2 + distance)
                rectangles.append((*centre, width, depth, _CHOSEN))
            for x, y, width, depth, colour in rectangles:
                corner = x - width / 2, sign * y - depth / 2
                axes.add_patch(Rectangle(corner, width, depth, color=colour, lw=outline))
        axes.set_aspect("equal")
        axes.set_axis_off()
    elevation.autoscale_view()
    elevation.set_title("cut along the axis")
    reach, middle = 1.3 * (cylinder.ring.depth if cylinder.ring else 0) + 3 * wall, [*places, 0][0]
    detail.set(xlim=(middle - 3 * reach, middle + 3 * reach), ylim=(radius - reach, radius + reach))
    detail.set_title("a ring, to scale" * bool(plates), fontsize="medium")


def _draw_section(axes: Axes, cylinder: Cylinder, outline: float) -> None:
    """To scale, with an outline this wide so that a thin wall still shows."""
    outer, wall, section = cylinder.outer_diameter / 2, cylinder.thickness, cylinder.stiffener
    axes.add_patch(Annulus((0, 0), outer, wall, color=_STEEL, lw=outline))
    axes.set_aspect("equal")
    axes.set_axis_off()
    if section is None:
        return
    depth, width, skin = section.dimensions
    foot = outer if cylinder.stiffener_side == "outside" else outer - wall - depth
    for place in np.arange(cylinder.stiffeners) - (cylinder.stiffeners - 1) / 2:
        degrees = math.degrees(place * cylinder.spacing / cylinder.radius)
        turned = Affine2D().rotate_deg(degrees) + axes.transData
        for inset, colour in ((0.0, _CHOSEN), (skin, "white"))[: 2 if skin else 1]:
            corner, sizes = (inset - width / 2, foot + inset), np.array([width, depth]) - 2 * inset
            edge = 0.0 if inset else outline
            axes.add_patch(Rectangle(corner, *sizes, color=colour, lw=edge, transform=turned))
