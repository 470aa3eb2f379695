"""A tubular conveyor gallery, designed three ways.

    python examples/conveyor_gallery.py [--no-check]

The tube is 3 m across and held circular by rings 4.5 m apart. It spans 50 m under a factored load
of 32 kN/m, its own weight included. The masses leave out the rings, which all three designs need.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

import cylcap

SPAN, LOAD = 50.0, 32.0  # m, kN/m
MOMENT = LOAD * SPAN**2 / 8  # kN·m
PLATES = np.arange(4.0, 16.1, 0.5)  # mm
TUBE = cylcap.Cylinder(outer_diameter="3m", thickness=6, length="4.5m", fy=300, quality="B")


class Design(NamedTuple):
    method: str
    cylinder: cylcap.Cylinder
    moment: float
    """What its own method grants it."""
    solved: float

    @property
    def tonnes(self) -> float:
        """Over the whole span."""
        return self.cylinder.mass / self.cylinder.length * SPAN

    @property
    def stiffening(self) -> str:
        tube = self.cylinder
        if tube.stiffener is None:
            return "none"
        return f"{tube.stiffeners:.0f} × {tube.stiffener} at {tube.spacing:.0f} mm"


def unstiffened() -> Design:
    """The thinnest plate whose lower bound carries the moment."""
    tubes = TUBE.replace(thickness=PLATES)
    lower = cylcap.predict(tubes).lower
    first = np.flatnonzero(lower >= MOMENT)[0]
    return Design("unstiffened", tubes.take(first), lower[first], math.nan)


def by_chen() -> Design:
    """The lightest that Chen's procedure gives, with the optimiser's plates and sections."""
    sections, designs = cylcap.standard_sections("metric"), []
    for plate in PLATES:
        found = cylcap.chen_design(TUBE.replace(thickness=plate), MOMENT, sections)
        if found.sufficient:
            designs.append(Design("Chen §6.7", found.cylinder, found.capacity, math.nan))
    return min(designs, key=lambda design: design.tonnes)


def compare(check: bool = True) -> tuple[cylcap.Optimum, list[Design]]:
    """The optimum, and the three designs with the unstiffened one first."""
    best = cylcap.optimize(
        TUBE, moment=MOMENT, vary_thickness=PLATES, catalogue="metric", check=check
    )
    others = [unstiffened(), by_chen()]
    if check:
        others = [each._replace(solved=cylcap.solve(each.cylinder).capacity) for each in others]
    optimised = Design(
        "optimised", best.cylinder, best.rated_moment, best.solver_capacity or math.nan
    )
    return best, [*others, optimised]


def table(designs: list[Design]) -> list[list[str]]:
    moments = ["its method, kN·m", "solver, kN·m"]
    rows = [["design", "wall, mm", "stiffeners", "mass, t", "saving", *moments]]
    for design in designs:
        saving = f"{100 * (1 - design.tonnes / designs[0].tonnes):.0f} %"
        solved = "-" if math.isnan(design.solved) else f"{design.solved:.0f}"
        figures = [f"{design.tonnes:.1f}", saving, f"{design.moment:.0f}", solved]
        rows.append([design.method, f"{design.cylinder.thickness:g}", design.stiffening, *figures])
    return rows


if __name__ == "__main__":
    optimum, designs = compare(check="--no-check" not in sys.argv)
    rows = table(designs)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print(f"A {SPAN:g} m gallery that must carry {MOMENT:g} kN·m\n")
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print(f"\n{optimum.message}")
