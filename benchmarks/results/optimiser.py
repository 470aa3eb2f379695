"""Set the optimiser against exhaustive search in the solver, and rewrite docs/guides/optimiser.md.

python -m benchmarks.results.optimiser [rings] [stringers] [gallery]
"""

import argparse
import itertools
import math
import runpy
import time
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

import cylcap
from benchmarks.pages import ROOT, paragraph, publish, table
from cylcap.plots.figures import save_figure
from cylcap.plots.optimum import plot_optimum

SHELL = cylcap.Cylinder(radius=1000, thickness=6, length=3000, fy=355, quality="B")
RINGS = {"catalogue": ["flat:40x5", "flat:60x8", "flat:80x10"], "vary_thickness": [6, 7, 8]}
WELD_COST, PRESSURES = 10.0, (0.36, 0.45, 0.55, 0.65, 0.75)
THRUST = 1500.0
"""In kN for each MPa, so that the five problems share their exhaustive solves."""

TUBE = cylcap.Cylinder(radius=400, thickness=3, length=1000, fy=355, quality="B")
BARS = {"catalogue": ["flat:25x4", "flat:35x5", "flat:45x6"], "vary_thickness": [3.2, 3.6, 4]}
FORCE, MOMENTS = 400.0, (560, 620, 680, 740, 800)


class Outcome(NamedTuple):
    mass: float
    least: float
    """By exhaustive search."""
    trials: int
    solves: int
    """Of exhaustive search."""
    holds: bool
    """In the refined solver."""


def summary(what: str, outcomes: list[Outcome]) -> str:
    excess = max(each.mass / each.least - 1 for each in outcomes)
    trials, solves = (max(getattr(x, name) for x in outcomes) for name in ("trials", "solves"))
    return paragraph(
        f"On {len(outcomes)} problems the {what} are at most {100 * excess:.1f} % heavier, and",
        f"{sum(each.holds for each in outcomes)} hold when refined.",
        f"They take up to {trials} trials, against {solves}.",
    )


def beside_exhaustive(
    asked: str,
    best: cylcap.Optimum,
    designs: Iterable[tuple[float, cylcap.Cylinder]],
    holds: Callable[[cylcap.Cylinder], bool],
) -> Outcome:
    """Each design lighter than the optimum is solved, from the lightest, until one holds."""
    lighter = sorted((x for x in designs if x[0] < best.cost * (1 - 1e-9)), key=lambda x: x[0])
    least, solves = best.cost, 0
    for cost, cylinder in lighter:
        solves += 1
        if holds(cylinder):
            least = cost
            break
    outcome = Outcome(best.cost, least, len(best.checks), solves, best.feasible)
    print(asked, best.design, outcome, best.utilisation, flush=True)
    return outcome


def rings() -> str:
    @cache
    def capacity(cylinder: cylcap.Cylinder) -> float:
        loads = {"external_pressure": 1.0, "axial_force": THRUST}
        return cylcap.check(cylinder, solve=True, **loads).solver_load_factor

    designs = [(x.mass, x) for x in (SHELL.replace(thickness=t) for t in RINGS["vary_thickness"])]
    for bar, wall, count in itertools.product(*RINGS.values(), range(1, 41)):
        # As in the optimiser, the weld is kept off the middle ring.
        weld = count % 2 * SHELL.length / (count + 1) / 2
        own = SHELL.replace(thickness=wall, rings=count, ring=bar, weld_position=weld)
        designs.append((own.mass + WELD_COST * count * 4e-3 * math.pi * SHELL.radius, own))
    rows = []
    for p in PRESSURES:
        loads = {"external_pressure": p, "axial_force": THRUST * p}
        best = cylcap.optimize(SHELL, **loads, **RINGS, weld_cost=WELD_COST, progress=True)
        rows.append(beside_exhaustive(f"{p} MPa", best, designs, lambda x, p=p: capacity(x) >= p))
    return summary("rings", rows)


def stringers() -> str:
    @cache
    def capacity(cylinder: cylcap.Cylinder) -> float:
        return cylcap.solve(cylinder.replace(axial_force=FORCE), workers=1).capacity

    def holds(cylinder: cylcap.Cylinder, moment: float) -> bool:
        # Most fail with the deepest weld, which is one solve of the class's several.
        deepest = cylinder.replace(quality=None, imperfection=cylinder.imperfection)
        return capacity(deepest) >= moment and capacity(cylinder) >= moment

    tubes = [TUBE.replace(thickness=wall) for wall in BARS["vary_thickness"]]
    for bar, wall, count in itertools.product(*BARS.values(), range(2, 49, 2)):
        spacing = math.floor(200 * math.pi * TUBE.radius / count) / 100
        tubes.append(TUBE.replace(thickness=wall, stiffeners=count, spacing=spacing, stiffener=bar))
    designs, rows = [(tube.mass, tube) for tube in tubes], []
    for m in MOMENTS:
        asked = {"moment": m, "axial_force": FORCE, "all_round": True}
        best = cylcap.optimize(TUBE, **asked, **BARS, progress=True)
        rows.append(beside_exhaustive(f"{m} kN·m", best, designs, lambda x, m=m: holds(x, m)))
    return summary("stringers", rows)


def gallery() -> str:
    """Run it twice, so that the time is not that of compiling."""
    example, start = runpy.run_path(str(ROOT / "examples/conveyor_gallery.py")), time.process_time()
    optimum, designs = example["compare"]()
    seconds = time.process_time() - start
    save_figure(plot_optimum(optimum), ROOT / "docs" / "images" / "optimiser.png")
    titles, *rows = example["table"](designs)
    print(f"{seconds:.0f} CPU s, with {len(optimum.checks)} trials", optimum.warnings)
    return table(titles, rows)


PARTS = {part.__name__: part for part in (rings, stringers, gallery)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="default all")
    for name in parser.parse_args().parts or PARTS:
        publish("docs/guides/optimiser.md", "optimiser", {name: PARTS[name]()})


if __name__ == "__main__":
    main()
