"""The N-M diagram of a check: each code's design resistance, the collapse load, and the load."""

import io
import re
import threading
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from cylcap.codes.boundary import design_boundary, reference_rays
from cylcap.codes.catalogue import CODES
from cylcap.common.unit_system import shown_unit, shown_value

if TYPE_CHECKING:
    from cylcap.checking.result import Check

_COLOURS = dict(zip(CODES, ("#1f5fa8", "#6fa8dc", "#2e8b6a", "#c9791c"), strict=True))
# Text stays text in the SVG, and its ids are the same in every run. These are global settings.
_SVG_SETTINGS: Any = {"svg.fonttype": "none", "svg.hashsalt": "cylcap"}
_SETTINGS_LOCK = threading.Lock()


def interaction_diagram(check: "Check") -> Markup:
    """The diagram of one case as inline SVG."""
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.2, 3.9), layout="constrained")
    axes = figure.add_subplot()

    def draw(moment: Any, force: Any, *style: str, **more: Any) -> None:
        axes.plot(shown_value(moment, "kN·m"), shown_value(force, "kN"), *style, **more)

    moment, force = reference_rays(check.wall, check.loads)
    _draw_collapse(draw, check, moment, force)
    for name, found in check.codes.items():
        if found.applicable:
            chosen = name == check.code
            gamma_m = check.gamma_m if chosen else None
            scale = design_boundary(CODES[name], check.wall, check.loads, gamma_m, moment, force)
            style = {"color": _COLOURS[name], "lw": 2.2 if chosen else 1.0, "zorder": 2 + chosen}
            draw(scale * moment, scale * force, label=found.edition, **style)
            if chosen:
                shown = shown_value(scale * force, "kN"), shown_value(scale * moment, "kN·m")
                axes.fill_betweenx(*shown, color=_COLOURS[name], alpha=0.08, lw=0)
    load = abs(check.loads.moment), check.loads.axial_force
    draw(
        *load, "o", color="#b3261e", mec="white", ms=8, label="Design load", zorder=5, clip_on=False
    )

    axes.axhline(0, color="#555", lw=0.6)
    axes.set_xlim(left=0)
    axes.set_xlabel(f"Moment M, {shown_unit('kN·m')}", fontsize=9)
    axes.set_ylabel(f"Axial force N, {shown_unit('kN')} (compression +)", fontsize=9)
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(nbins=7)
    axes.tick_params(labelsize=8)
    axes.grid(color="#e3e6ea", lw=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=8)

    text = io.StringIO()
    with _SETTINGS_LOCK, matplotlib.rc_context(_SVG_SETTINGS):
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", metadata=unsigned)
    # Inside HTML it needs no XML prologue or namespaces, and takes its size from the page.
    found_svg = re.search(r'<svg[^>]*?(viewBox="[^"]*")[^>]*>(.*)', text.getvalue(), re.DOTALL)
    assert found_svg is not None
    return Markup(f'<svg role="img" aria-label="N-M diagram" {found_svg[1]}>{found_svg[2]}')


def _draw_collapse(draw: Any, check: "Check", moment: np.ndarray, force: np.ndarray) -> None:
    """The surrogate's curve: solid within its trained domain, and dotted outside."""
    found = check.collapse_under(moment, force)
    if found is None:
        return
    factor = np.where(np.isfinite(found.load_factor), found.load_factor, np.nan)
    inside = np.broadcast_to(found.in_domain, factor.shape)
    # Each dotted stretch reaches to the solid ones beside it.
    outside = np.convolve(~inside, [1, 1, 1], "same") > 0
    for cases, style, label in (
        (inside, "-", "Collapse by the surrogate, unfactored"),
        (outside, ":", "Surrogate, outside its trained domain"),
    ):
        if cases.any():
            scale = np.where(cases, factor, np.nan)
            draw(scale * moment, scale * force, style, color="#333", lw=1.1, label=label)
