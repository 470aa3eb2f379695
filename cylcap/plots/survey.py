"""The picture of a survey's three parts."""

import numpy as np
from matplotlib.figure import Figure

from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.surveying.reduction import Survey


def plot_survey(survey: Survey) -> Figure:
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    bow, girth, wall = figure.subplots(1, 3, sharey=True, width_ratios=(1, 1, 2.4))
    unit, heights = shown_unit("mm"), shown_value(survey.heights, "mm")
    straightness, variation, roundness = (
        shown_value(part, "mm")
        for part in (survey.out_of_straightness, survey.radius_variation, survey.out_of_roundness)
    )
    for offsets, label in zip(straightness.T, ("to 0°", "to 90°"), strict=True):
        bow.plot(offsets, heights, marker=".", label=label)
    bow.set(title="Out-of-straightness", xlabel=unit, ylabel=f"height ({unit})")
    bow.legend(frameon=False)
    girth.plot(variation, heights, marker=".")
    girth.set(title="Variation of radius", xlabel=f"{unit}, outward")
    reach = max(float(np.abs(roundness).max()), 1e-6)
    mesh = wall.pcolormesh(
        survey.angles, heights, roundness, cmap="RdBu_r", vmin=-reach, vmax=reach
    )
    wall.set(title="Out-of-roundness", xlabel="angle (°)")
    figure.colorbar(mesh, label=f"{unit}, outward")
    return figure
