"""Finding the best design on the surrogate: sample, descend by gradients, round, and scan.

Each stage adds to one pool, and the answer is the best of the pool, so no stage can make it worse.
"""

import math
from typing import Any

import numpy as np

from cylcap.optimising.designs import combine, first_of_each, join
from cylcap.optimising.specification import Specification
from cylcap.optimising.stringers.choices import (
    WALL_STEP,
    Choices,
    choices_at,
    spread,
    walls_for,
    whole_steps,
    why_no_choices,
)
from cylcap.optimising.stringers.pool import Pool
from cylcap.optimising.stringers.relaxation import Point, Relaxed, relax

# The first sample: the ratio between neighbouring free walls, and the spacings of each count.
_WALL_RATIO, _SPACINGS = 1.1, 7
# Free walls are then sampled at these multiples of the best so far.
_NEAR_WALLS = np.array([0.94, 0.97, 1.0, 1.03, 1.06])
_STARTS = 6
_NEAREST_SECTIONS = 3
# How many choices of count and section get their wall tuned, or their spacing scanned, a round.
_TUNED, _SCANNED, _ROUNDS = 30, 80, 3
# Mass grows about as the moment to this power as a wall thickens. It only ranks candidates.
_MASS_EXPONENT = 0.7
_COUNT_AND_SECTION = tuple(x for x in Point._fields if x not in ("thickness", "spacing"))

Bounds = dict[int, tuple[Point, Point]]
"""The least and the greatest point of each shape of section."""


class Search:
    """Its pool keeps every design that it has rated."""

    def __init__(self, spec: Specification) -> None:
        self.spec, self.pool = spec, Pool(spec)
        self.relaxed: Relaxed | None = None
        """The optimum before rounding, of the first search that found one."""
        self._choices: dict[float, Choices] = {}
        self._scanned: set[tuple[float, int, int]] = set()
        self._rewalled: set[tuple[int, int]] = set()
        self.pool.add([combine(walls_for(spec, spec.bare_model))])
        self._sample(walls_for(spec, spec.model, _WALL_RATIO))
        if not self.pool.stiffened.size and not self._bare_is_enough():
            raise why_no_choices(spec)

    def best(self) -> Any:
        """The best that meets the specification, or else the nearest; None if there is none."""
        if self.pool.stiffened.size and not self._bare_is_enough():
            bounds = self._bounds()
            rounded = self._round(self._descend(bounds))
            self._scan(rounded)
            if self.spec.walls is None:
                self._tune_walls(rounded, bounds)
            for _ in range(_ROUNDS):
                self._scan(self._rivals())
        return self.pool.best()

    def widen(self) -> None:
        """Rates what the solver's corrections may bring within reach."""
        if self.pool.stiffened.size and self.spec.walls is None:
            leaders = join([np.reshape(self.pool.best(), 1), self._ranked_by_mass()[:_STARTS]])
            self.pool.add([self._on_other_walls(x) for x in leaders[leaders["stiffeners"] > 0]])

    def _on_other_walls(self, design: Any) -> np.ndarray:
        """Its count and section on every wall near its own, with spacings in proportion."""
        if (key := (int(design["stiffeners"]), int(design["section"]))) in self._rewalled:
            return join([])
        self._rewalled.add(key)
        low, high = design["thickness"] / _WALL_RATIO, design["thickness"] * _WALL_RATIO
        walls = whole_steps(np.arange(low, high, WALL_STEP))[:, None]
        spacings = np.ceil(design["spacing"] * walls / design["thickness"] * _NEAR_WALLS)
        return combine(walls, key[0], spacings, key[1])

    def _bare_is_enough(self) -> bool:
        """Whether the thinnest wall on offer carries the moment, so that nothing is lighter."""
        if self.spec.moment is None or self.spec.walls is None:
            return False
        best = self.pool.best()
        if best is None or best["stiffeners"] or best["thickness"] > self.spec.walls[0]:
            return False
        return bool(self.pool.meets(best))

    def _sample(self, walls: Any) -> None:
        """Every section and count on each new wall, at a few spacings."""
        new = sorted({float(wall) for wall in walls} - self._choices.keys())
        self._choices |= {wall: choices_at(self.spec, wall) for wall in new}
        self.pool.add([self._choices[wall].designs(_SPACINGS) for wall in new])

    def _shape(self, designs: Any) -> Any:
        """0 for a flat bar, 1 for a hollow section, and 2 for an angle or a tee."""
        section = self.spec.sections
        return (np.sign(section.wall) + np.sign(section.flange)).astype(int)[designs["section"]]

    def _bounds(self) -> Bounds:
        """No section between two shapes is real, so each descends within its own."""
        designs = self.pool.stiffened
        shapes = self._shape(designs)
        return {shape: self._box(designs[shapes == shape]) for shape in np.unique(shapes)}

    def _box(self, designs: np.ndarray) -> tuple[Point, Point]:
        """The domain's own limits are constraints within it."""
        sample = Point.of(self.spec, designs)
        least, greatest = Point(*map(np.min, sample)), Point(*map(np.max, sample))
        if self.spec.walls is not None:
            return least, greatest
        walls = walls_for(self.spec, self.spec.model)
        return least._replace(thickness=walls[0]), greatest._replace(thickness=walls[-1])

    def _ranked_by_mass(self) -> np.ndarray:
        """One design for each count and section, by what it may weigh once it just suffices."""
        spec, designs = self.spec, self.pool.stiffened
        mass = np.log(designs["cost"])
        strength = _MASS_EXPONENT * np.log(self.pool.strength(designs))
        if spec.mass is not None:
            miss = np.abs(mass - np.log(spec.mass))
        else:
            miss = np.abs(strength - _MASS_EXPONENT * np.log(spec.target))
        # The estimate worsens with distance, and is no use beyond the next sampled wall.
        penalty = 0.2 * miss + np.maximum(miss - math.log(_WALL_RATIO) / 2, 0.0)
        return first_of_each(
            designs[np.argsort(mass - strength + penalty)], "stiffeners", "section"
        )

    def _relax(self, design: Any, bounds: Bounds, held: tuple[str, ...] = ()) -> Relaxed | None:
        spec, start = self.spec, Point.of(self.spec, design)
        fixed = {name: getattr(start, name) for name in held}
        box = bounds.get(self._shape(design), (start, start))
        return relax(spec, start, *(bound._replace(**fixed) for bound in box))

    def _descend(self, bounds: Bounds) -> list[Relaxed]:
        """Local optima with everything continuous, from starts of few to many stiffeners."""
        leaders = first_of_each(self._ranked_by_mass(), "stiffeners")
        by_count = np.sort(leaders, order="stiffeners")
        starts = join([leaders[:1], by_count[spread(len(by_count), _STARTS - 1)]])
        optima = [found for start in starts if (found := self._relax(start, bounds))]
        optima.sort(key=lambda found: -found.lower if self.spec.moment is None else found.cost)
        if optima and self.relaxed is None:
            self.relaxed = optima[0]
        return optima

    def _round(self, optima: list[Relaxed]) -> np.ndarray:
        """The walls, whole counts and catalogue sections next to each optimum."""
        spec, parts = self.spec, []
        for point, *_ in optima:
            if spec.walls is None:
                walls = whole_steps(np.array([point.thickness]))
            else:
                walls = spec.walls[np.argsort(np.abs(spec.walls - point.thickness))[:2]]
            self._sample(walls)
            counts = np.array([[math.floor(point.stiffeners)], [math.ceil(point.stiffeners)]])
            for wall in walls:
                fitting = self._choices[wall].sections
                sizes = zip(spec.sections.numbers, point.sizes, strict=False)
                distance = sum(((x[fitting] - want) / (want or 1.0)) ** 2 for x, want in sizes)
                nearest = fitting[np.argsort(distance)[:_NEAREST_SECTIONS]]
                parts.append(combine(wall, counts, point.spacing, nearest))
        return first_of_each(join(parts), "thickness", "stiffeners", "section")

    def _tune_walls(self, rounded: np.ndarray, bounds: Bounds) -> None:
        """For the rounded designs, then the lightest others until that gains nothing."""
        tuned, best = join([]), None
        for iteration in range(_ROUNDS + 1):
            queue = join([tuned, self._ranked_by_mass() if iteration else rounded])
            fresh = first_of_each(queue, "stiffeners", "section")[len(tuned) :][:_TUNED]
            tuned = join([tuned, fresh])
            self.pool.add([self._tuned(design, bounds) for design in fresh])
            best, before = self.pool.best(), best
            if iteration and best == before:
                return
            wall = best["thickness"]
            self._sample([wall] if iteration else whole_steps(wall * _NEAR_WALLS))

    def _tuned(self, design: Any, bounds: Bounds) -> np.ndarray:
        """With count and section held, descend on wall and spacing, and round those."""
        found = self._relax(design, bounds, _COUNT_AND_SECTION)
        if found is None:
            return join([])
        # Enough neighbours that one is inside whichever limits the optimum lies on.
        walls = whole_steps(found.point.thickness + WALL_STEP * np.arange(-2, 3))
        spacings = round(found.point.spacing) + np.arange(-3, 4)
        return combine(walls[walls > 0, None], design["stiffeners"], spacings, design["section"])

    def _rivals(self) -> np.ndarray:
        """The strongest designs that are light enough to win, were their spacing better."""
        designs = self.pool.stiffened
        designs = designs[designs["cost"] <= self.pool.budget()]
        designs = designs[np.argsort(-self.pool.strength(designs))]
        return first_of_each(designs, "thickness", "stiffeners", "section")[:_SCANNED]

    def _scan(self, designs: np.ndarray) -> None:
        """Every spacing of each design's wall, count and section: spacing costs no mass."""
        parts = []
        for wall, count, section in designs[["thickness", "stiffeners", "section"]].tolist():
            if wall in self._choices and (wall, count, section) not in self._scanned:
                self._scanned.add((wall, count, section))
                spacings = self._choices[wall].layouts.get(count, np.zeros(0))
                parts.append(combine(wall, count, spacings, section))
        self.pool.add(parts)
