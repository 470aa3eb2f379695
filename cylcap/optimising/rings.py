"""Equal rings and a wall for an external pressure, as the code's formula rates them."""

from typing import Any

import numpy as np

from cylcap.checking.member import check
from cylcap.codes.en1993_1_6 import R_OVER_T_RANGE
from cylcap.codes.en_resistances import hoop_2007
from cylcap.codes.rings import Rings
from cylcap.optimising.catalogue import efficient, left_out
from cylcap.optimising.designs import STIFFENED, Properties, combine, cylinders_of, join, weighed
from cylcap.optimising.specification import FORMULA, Specification
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError

MOST_RINGS = 40
PLATE_STEP = 0.5
"""In mm, of a free wall."""
# Rings closer than this many √(rt) are a thicker wall, and a deeper one than this share of the
# radius is no ring.
_LEAST_BAY, _DEEPEST = 2.0, 0.25
# A free wall is tried from where the formula gives it this share of the pressure with most rings.
_WEAKEST = 0.4
_MOST_WALLS = 40


class RingFamily:
    """The formula's resistance is the estimate. Rings that may trip are left out, since the solver
    has no model of that."""

    offset = 0.0

    def __init__(self, spec: Specification) -> None:
        self.spec, tube, sections = spec, spec.tube, spec.sections
        # A grade is strongest in its thinnest plate, where a ring trips soonest.
        strain = tube.replace(thickness=tube.corrosion + 1, end_thickness=None).fy / tube.E
        self._usable = ~sections.may_trip(tube.radius, strain)
        self._usable &= sections.depth < _DEEPEST * tube.radius
        why = "too deep for the tube, or so slender that it may trip"
        self.warnings = left_out(sections, ~self._usable, why) * spec.own_catalogue
        own = efficient(sections, self._usable, len(self._usable))
        counts = np.arange(1, MOST_RINGS + 1)[:, None]
        walls = self._free_walls(own[-1:]) if spec.walls is None else spec.walls
        ringed = (combine(wall, counts, 0.0, own) for wall in walls)
        self.designs = self.rate(join([combine(walls), *ringed]))
        if not self.designs.size:
            reason = check(tube.replace(thickness=walls[0]), **spec.loads).reason
            raise InputError("thickness", f"the formula that starts the search fails: {reason}")
        holds = self.designs["capacity"] >= spec.target
        by = (
            np.where(holds, self.designs["cost"], np.inf)
            if holds.any()
            else -self.designs["capacity"]
        )
        self.best: Any = self.designs[by.argmin()]

    def meets(self, design: Any) -> bool:
        return bool(design["capacity"] >= self.spec.target)

    def relaxed(self) -> None:
        return None

    def limits_reached(self, design: Any) -> list[str]:
        return [f"the count of rings = {MOST_RINGS}"] * int(design["stiffeners"] == MOST_RINGS)

    def rate(self, designs: np.ndarray) -> np.ndarray:
        spec, count = self.spec, designs["stiffeners"]
        bay, root = spec.tube.length / (count + 1), (spec.tube.radius * designs["thickness"]) ** 0.5
        fits = bay >= np.maximum(_LEAST_BAY * root, spec.sections.width[designs["section"]])
        parts = designs[count == 0], designs[(count > 0) & fits & self._usable[designs["section"]]]
        for kind, part in ((kind, part) for kind, part in enumerate(parts) if part.size):
            weighed(spec, part, cylinders := cylinders_of(spec, part))
            part["kind"], part["spacing"] = kind, spec.tube.length / (part["stiffeners"] + 1)
            part["lower"], part["capacity"] = self._resistances(cylinders)
        rated = join([*parts])
        return rated[np.isfinite(rated["capacity"])]

    def estimate(self, cylinders: Cylinder) -> np.ndarray:
        return self._resistances(cylinders)[1]

    def _resistances(self, cylinders: Cylinder) -> tuple[np.ndarray, np.ndarray]:
        """The formula's, and the estimate. The formula knocks down the pressure at which the rings
        buckle with the wall twice, and an analysis with imperfections does so once."""
        spec = self.spec
        options = {name: x for name, x in spec.options.items() if name in ("gamma_m", "edges")}
        found = check(cylinders, **spec.loads, **options)
        by_formula = spec.target / found.utilisation
        if spec.method == FORMULA or cylinders.ring is None:
            return by_formula, by_formula
        hoop = hoop_2007(found.wall)
        critical = np.minimum(hoop["sigma_theta_cr_bay"], hoop["sigma_general"])
        return by_formula, by_formula * np.maximum(critical / hoop["sigma_theta_cr"], 1.0)

    def places(self, designs: np.ndarray, section: Properties) -> np.ndarray:
        """The last is about the pressure at which the rings buckle, over that of a bay."""
        tube, wall = self.spec.tube, designs["thickness"]
        sizes = section.area, section.second_moment, section.centroid, section.depth
        rings = Rings(designs["stiffeners"], *sizes, tube.ring_outwards, 0.0)
        inertia = rings.with_wall(tube.radius, wall, tube.length)["I_R"]
        wall, bay, inertia, area = map(np.log, (wall, designs["spacing"], inertia, section.area))
        general = (3 * inertia + bay - 9 * wall) / 4
        ringed = designs["kind"] == STIFFENED
        return np.stack([wall / 0.8, bay, ringed * area / 3, ringed * general], -1)

    def _free_walls(self, stiffest: np.ndarray) -> np.ndarray:
        """Up to the first that holds with no rings."""
        spec = self.spec
        thinnest, thickest = (spec.wall_at(limit) for limit in R_OVER_T_RANGE[::-1])
        steps = np.arange(np.ceil(thinnest / PLATE_STEP), thickest / PLATE_STEP)
        walls = PLATE_STEP * steps[PLATE_STEP * steps <= spec.thickest_wall]
        bare = self.rate(combine(walls))
        walls = walls[
            walls <= bare["thickness"][bare["capacity"] >= spec.target].min(initial=np.inf)
        ]
        counts = np.arange(1, MOST_RINGS + 1)[:, None, None]
        ringed = join([bare, self.rate(combine(walls[:, None], counts, 0.0, stiffest))])
        able = ringed["thickness"][ringed["capacity"] >= _WEAKEST * spec.target]
        walls = walls[walls >= able.min(initial=walls[-1])]
        # The lightest designs have thin walls, so those are kept closest together.
        picks = np.geomspace(1, len(walls), _MOST_WALLS).round().astype(int) - 1
        return walls[np.union1d(picks, np.arange(min(len(walls), _MOST_WALLS)))]
