"""The design codes against the physical tests, and against the nonlinear capacity over a grid.

validation_page.py writes these figures into docs/theory/validation.md.
"""

import itertools
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import cylcap
from benchmarks.pages import paragraph, table
from cylcap.codes.catalogue import CODES
from cylcap.validation.specimens import load_specimens

R_OVER_T = (20, 25, 30, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300)
L_OVER_R = (1, 2, 3, 5, 8, 12, 20)
YIELD_STRESSES = (235, 355, 460)
# The axial force's share of the greatest compressive stress.
FORCE_SHARES = (0, 0.1, 0.3, 0.6, 1)
CLASSES = "ABC"
RADIUS = 2500.0


def against_tests() -> str:
    """Each test's load over each design resistance."""
    rows, ratios = [], {name: [] for name in CODES}
    for specimen in load_specimens().good:
        cylinder = specimen.cylinder
        load = "moment" if cylinder.loading.bends else "axial_force"
        found = cylcap.check(cylinder, **{load: specimen.measured}).codes
        cells = []
        for name, code in found.items():
            if not code.applicable:
                cells.append("-")
                continue
            # The utilisation is proportional to the load, so it is the ratio itself.
            ratios[name].append(code.utilisation)
            cell = f"{code.utilisation:.2f}"
            cells.append(f"**{cell}**" if code.utilisation < 1 else cell)
        rows.append([specimen.name, *cells])
    unsafe = (f"{sum(r < 1 for r in own)} of {len(own)}" for own in ratios.values())
    rows.append(["unsafe", *unsafe])
    return table(["test", *(f"`{name}`" for name in CODES)], rows)


class Grid(NamedTuple):
    """Arrays by class, r/t, L/r, yield stress and force share. NaN where there is no ratio."""

    design: dict[str, np.ndarray]
    """Each code's design resistance over the nonlinear capacity."""
    unfactored: dict[str, np.ndarray]
    in_domain: np.ndarray


def over_grid() -> Grid:
    r_over_t, l_over_r, fy, share = np.meshgrid(
        R_OVER_T, L_OVER_R, YIELD_STRESSES, FORCE_SHARES, indexing="ij"
    )
    area = 2 * np.pi * RADIUS**2 / r_over_t
    loads = {"axial_force": share * area / 10, "moment": (1 - share) * area * RADIUS / 2e4}
    sizes = {"radius": RADIUS, "thickness": RADIUS / r_over_t, "length": RADIUS * l_over_r}
    cans = [cylcap.Cylinder(**sizes, fy=fy, E=210e3, quality=quality) for quality in CLASSES]
    checks = [cylcap.check(can, **loads) for can in cans]
    in_domain = np.array([check.in_domain for check in checks])
    collapse = np.where(in_domain, [check.load_factor for check in checks], np.nan)
    design, unfactored = {}, {}
    for name in CODES:
        design[name] = 1 / (collapse * [check.codes[name].utilisation for check in checks])
        bare = [cylcap.check(can, **loads, code=name, gamma_m=1).utilisation for can in cans]
        unfactored[name] = 1 / (collapse * bare)
    return Grid(design, unfactored, in_domain)


def grid_table(grid: Grid) -> str:
    rows = []
    for name, ratios in grid.design.items():
        known = ratios[np.isfinite(ratios)]
        spread = (f"{value:.2f}" for value in np.percentile(known, (0, 50, 100)))
        unfactored = f"{np.nanmax(grid.unfactored[name]):.2f}"
        rows.append([f"`{name}`", known.size, *spread, np.count_nonzero(known > 1), unfactored])
    header = ["code", "cases", "least", "median", "greatest", "cases above 1", "greatest, γM = 1"]
    left_out = np.count_nonzero(~grid.in_domain)
    count = f"The grid has {grid.in_domain.size} cases."
    if left_out:
        count += f" The {left_out} that lie outside the surrogate's trained domain are left out."
    return f"{table(header, rows)}\n\n{paragraph(count)}"


def unsafe_regions(grid: Grid) -> str:
    """For each code and class, the box that holds every case whose ratio is above 1."""
    rows = []
    axes = R_OVER_T, L_OVER_R, YIELD_STRESSES, FORCE_SHARES
    for (name, ratios), (index, quality) in itertools.product(
        grid.design.items(), enumerate(CLASSES)
    ):
        above = np.nonzero(ratios[index] > 1)
        if above[0].size:
            spans = (_span(axis, found) for axis, found in zip(axes, above, strict=True))
            worst = f"**{np.nanmax(ratios[index]):.2f}**"
            rows.append([f"`{name}`", quality, above[0].size, *spans, worst])
    if not rows:
        return "No code's design resistance is above the nonlinear capacity anywhere on the grid."
    header = ["code", "class", "cases", "r/t", "L/r", "fy, MPa", "share of the force", "greatest"]
    return f"A design resistance is above the nonlinear capacity here:\n\n{table(header, rows)}"


def _span(axis: Any, indices: np.ndarray) -> str:
    low, high = axis[indices.min()], axis[indices.max()]
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def plot_grid(grid: Grid) -> Figure:
    figure = Figure(figsize=(11, 6.4), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    for axes, (name, ratios) in zip(panels.flat, grid.design.items(), strict=True):
        worst = np.fmax.reduce(ratios, axis=(0, 3, 4)).T
        axes.imshow(
            worst, origin="lower", aspect="auto", cmap="RdBu_r", norm=TwoSlopeNorm(1, 0.1, 1.4)
        )
        for (row, column), ratio in np.ndenumerate(worst):
            text = f"{ratio:.2f}" if np.isfinite(ratio) else "–"
            weight = "bold" if ratio > 1 else None
            axes.text(column, row, text, ha="center", va="center", fontsize=8, weight=weight)
            if ratio > 1:
                axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, ec="#b3261e"))
        axes.set_title(CODES[name].edition, fontsize=10)
        axes.set_xticks(range(len(R_OVER_T)), R_OVER_T)
        axes.set_yticks(range(len(L_OVER_R)), L_OVER_R)
        axes.set(xlabel="r/t", ylabel="L/r")
        axes.label_outer()
    figure.suptitle(
        "Design resistance over nonlinear capacity: the greatest of all classes, steels and loads"
    )
    return figure
