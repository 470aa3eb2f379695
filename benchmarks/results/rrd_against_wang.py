"""The shipped RRD parameters for bending beside the fit of Wang et al., in their steel.

python -m benchmarks.results.rrd_against_wang
    draws docs/images/rrd-wang.png and prints the ratios.
"""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

import cylcap
from benchmarks.pages import ROOT, table
from cylcap.design_rules.wang_fit import wang_parameters
from cylcap.plots.figures import save_figure

PICTURE = ROOT / "docs" / "images" / "rrd-wang.png"
DEPTHS = (0.01, 0.1, 0.5, 1.0, 2.0, 3.0)
LENGTHS = (0.1, 0.5, 1.0, 2.0, 4.0, 10.0)
WALLS = (10.0, 30.0, 100.0, 700.0)
# Wang et al.'s thinnest wall. It matters only below Omega = 0.5, where it sets omega.
THINNEST = 700.0
TITLES = {
    "alpha_G": "α$_G$ (Eq. 11)",
    "alpha_I": "α$_I$ (Eq. 12)",
    "beta": "β (Eq. 13)",
    "lambda_0": "λ$_0$ (Eq. 14)",
    "eta_0": "η$_0$ (Eq. 15)",
    "eta_p": "η$_p$ (Eq. 16)",
    "chi_h": "χ$_h$",
    "kappa": "κ (Eq. 6-8)",
}


def both(r_over_t: Any, relative_length: Any, depth: Any) -> tuple[Any, dict[str, Any]]:
    """(ours with their bounds, Wang's)"""
    length = relative_length * r_over_t**1.5
    tube = cylcap.Cylinder(radius=r_over_t, thickness=1, length=length, fy=460, imperfection=depth)
    return cylcap.predict(tube).rrd, wang_parameters(r_over_t, relative_length, depth)


def draw() -> Figure:
    figure = Figure(figsize=(13, 7), layout="constrained")
    figure.suptitle("Solid, with its 95 % band: cylcap. Dashed: Wang et al.")
    panels = dict(zip(TITLES, figure.subplots(2, 4).flat, strict=True))

    def add(name: str, x: np.ndarray, pair: tuple, share: float, label: str) -> None:
        ours, wang, color = pair[0][name], pair[1][name], colormaps["viridis"](0.9 * share)
        panels[name].fill_between(x, ours["lower"], ours["upper"], color=color, alpha=0.12, lw=0)
        panels[name].plot(x, ours["value"], color=color, label=label)
        panels[name].plot(x, wang, "--", color=color, lw=1)

    lengths = np.geomspace(0.1, 10, 200)
    for number, depth in enumerate(DEPTHS):
        pair = both(THINNEST, lengths, depth)
        for name in list(TITLES)[:-1]:
            add(name, lengths, pair, number / (len(DEPTHS) - 1), f"δ/t = {depth:g}")
            panels[name].set(xscale="log", xlabel="Ω")
            panels[name].xaxis.set_major_formatter("{x:g}")
    depths = np.linspace(0.001, 3, 100)
    for number, wall in enumerate(WALLS):
        add("kappa", depths, both(wall, 0.5, depths), number / (len(WALLS) - 1), f"r/t = {wall:g}")
    panels["kappa"].set_xlabel("δ/t")
    for name, axes in panels.items():
        axes.set_title(TITLES[name])
        axes.grid(alpha=0.25)
    for name in ("alpha_G", "kappa"):
        panels[name].legend(fontsize="small")
    return figure


def print_ratios(name: str, heading: str, columns: tuple[float, ...], pair: tuple) -> None:
    header = [f"{name}, ours over Wang's", *(f"{heading} {x:g}" for x in columns)]
    ratios = zip(DEPTHS, pair[0][name]["value"] / pair[1][name], strict=True)
    rows = ([f"δ/t {depth:g}", *(f"{ratio:.2f}" for ratio in row)] for depth, row in ratios)
    print(f"\n{table(header, rows)}")


def main() -> None:
    save_figure(draw(), PICTURE)
    depths = np.array(DEPTHS)[:, None]
    for name in ("alpha_G", "alpha_I", "beta", "lambda_0"):
        print_ratios(name, "Ω", LENGTHS, both(THINNEST, np.array(LENGTHS), depths))
    print_ratios("kappa", "r/t", WALLS, both(np.array(WALLS), 0.5, depths))


if __name__ == "__main__":
    main()
