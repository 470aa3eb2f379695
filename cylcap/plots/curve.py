"""A capacity curve in its traditional and its modified form, and an N-M diagram."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from cylcap.common.unit_system import shown_text, shown_unit, shown_value
from cylcap.curves.capacity import CapacityCurve, governing_cylinder
from cylcap.predicting.combined_load import InteractionDiagram, LoadFactor
from surrogate.inference.features import MEDIUM_LENGTH, relative_length
from surrogate.inference.rrd import capacity_curve

_OURS, _WANG, _CYLINDER, _SOLVER = "#3b6ea5", "0.35", "#d1495b", "#e09f3e"


def plot_curve(curve: CapacityCurve) -> Figure:
    cylinder = governing_cylinder(curve.prediction)
    groups, symbol = cylinder.groups(), cylinder.loading.symbol
    relative = relative_length(groups)
    length = f"ω = {groups['omega']:.3g}" if relative < MEDIUM_LENGTH else f"Ω = {relative:.3g}"
    depth = (
        f"class {cylinder.quality}" if cylinder.quality else f"δ/t = {groups['delta_over_t']:.3g}"
    )
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    figure.suptitle(
        f"Capacity curve, {cylinder.loading.title}: {length}, {depth}, "
        f"fy/E = {groups['fy_over_E']:.3g}"
    )
    traditional, modified = figure.subplots(1, 2, sharey=True)
    for axes in (traditional, modified):

        def at(slenderness: np.ndarray, chi: np.ndarray, flat: bool = axes is traditional) -> tuple:
            return (slenderness if flat else chi * slenderness**2), chi

        outline = np.r_[curve.slenderness, curve.slenderness[::-1]]
        band = at(outline, np.r_[curve.lower, curve.upper[::-1]])
        axes.fill(*band, color=_OURS, alpha=0.2, lw=0, label="range of the parameters' bounds")
        axes.plot(*at(curve.slenderness, curve.chi), color=_OURS, label="predicted lower-bound fit")
        if curve.wang is not None:
            axes.plot(*at(curve.slenderness, curve.wang), "--", color=_WANG, label="Wang et al.")
        if solver := curve.solver:
            fitted = capacity_curve(curve.slenderness, solver["parameters"]["least-squares"])
            points = at(solver["slenderness"], solver["chi"])
            axes.plot(*at(curve.slenderness, fitted), ":", color=_SOLVER, label="least-squares fit")
            axes.plot(*points, "o", ms=4, color=_SOLVER, label="solver")
        own = at(np.array(curve.point["slenderness"]), np.array(curve.point["chi"]))
        axes.plot(*own, "D", color=_CYLINDER, label="this cylinder")
        axes.set(xlim=(0, None), ylim=(0, 1.1 * max(curve.chi.max(), curve.point["chi"])))
        axes.grid(alpha=0.25)
    plastic, critical = f"κ{symbol}$_{{pl}}$", f"{symbol}$_{{cr}}$"
    traditional.set(title="traditional", xlabel=f"λ = √({plastic} / {critical})")
    traditional.set_ylabel(f"χ = {symbol} / {plastic}")
    modified.set(title="modified", xlabel=f"{symbol} / {critical}")
    traditional.legend()
    return figure


def plot_interaction(diagram: InteractionDiagram, factor: LoadFactor | None = None) -> Figure:
    """With `factor`, its loads are marked, and the line along which they grow to collapse."""
    prediction, cylinder = diagram.prediction, diagram.prediction.cylinder
    figure = Figure(figsize=(7.5, 6), layout="constrained")
    sizes = f"r {cylinder.radius:.5g} mm, t {cylinder.thickness:.4g} mm, L {cylinder.length:.6g} mm"
    figure.suptitle(shown_text(f"Axial force and moment at collapse: {sizes}"))
    axes = figure.subplots()

    def at(moment: Any, force: Any) -> tuple[Any, Any]:
        return shown_value(np.asarray(moment), "kN·m"), shown_value(np.asarray(force), "kN")

    force = diagram.axial_force
    band = at(np.r_[diagram.lower, diagram.upper[::-1]], np.r_[force, force[::-1]])
    axes.fill(*band, color=_OURS, alpha=0.2, lw=0, label="bounds")
    trained = np.where(diagram.in_domain, diagram.moment, np.nan)
    axes.plot(*at(diagram.moment, force), ":", color=_OURS, label="outside the trained domain")
    axes.plot(*at(trained, force), color=_OURS, label="predicted capacity")
    own = cylinder.axial_force
    axes.plot(*at(prediction.capacity, own), "D", color=_CYLINDER, label="at the given force")
    if factor is not None and np.isfinite(factor.load_factor):
        steps = np.array([0.0, 1.0, factor.load_factor])
        label = f"the loads, with a factor of {factor.load_factor:.3g} to collapse"
        ray = at(abs(factor.moment) * steps, own * steps)
        axes.plot(*ray, "o--", markevery=[1], color=_SOLVER, lw=1, label=label)
    axes.axhline(0, color=_WANG, lw=0.6)
    axes.set(xlim=(0, None), xlabel=f"moment, {shown_unit('kN·m')}")
    axes.set_ylabel(f"axial force, compression positive, {shown_unit('kN')}")
    note = f"No partial factor. {prediction.tests or ''}"
    axes.set_title(note, fontsize="x-small", color=_WANG, wrap=True)
    axes.grid(alpha=0.25)
    axes.legend()
    return figure
