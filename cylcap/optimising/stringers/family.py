"""The designs with stringers that the solver may be given."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from cylcap.optimising.catalogue import efficient, left_out
from cylcap.optimising.designs import (
    CHOICES,
    STIFFENED,
    Properties,
    combine,
    cylinders_of,
    first_of_each,
    join,
)
from cylcap.optimising.specification import COLLAPSE, RESERVE, Specification
from cylcap.optimising.stringers.choices import choices_at, walls_for
from cylcap.optimising.stringers.rating import rate, rate_roughly, rough_capacity
from cylcap.optimising.stringers.search import Search
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError
from surrogate.inference.measures import MEASURES

# Outside the trained domain: the counts, the spacings over t, the depths over t, the most sections
# for each wall, and the ratio between free walls.
_COUNTS = np.r_[2:16, 16:49:2]
_SPACINGS, _DEPTHS = np.geomspace(30, 130, 7), (3.0, 25.0)
_SECTIONS, _WALL_RATIO = 14, 1.04
# A design this close to a limit of the domain is said to lie on it.
_ON_LIMIT = 0.01


class StringerFamily:
    """Unless the best will be solved, its designs keep to the trained domain."""

    def __init__(self, spec: Specification) -> None:
        self.spec, self.search, self.warnings = spec, None, list[str]()
        self.best: Any = None
        solved, self.offset = spec.checked, spec.force_as_moment
        demand = spec.moment and spec.moment + self.offset
        first_buckling = spec.first_buckling and spec.first_buckling + self.offset
        demand = demand and demand * (1.0 if spec.method == COLLAPSE else RESERVE)
        try:
            self.search = Search(replace(spec, moment=demand, first_buckling=first_buckling))
            self.best = self.search.best()
        except InputError as error:
            if not (solved and error.field == "catalogue"):
                raise
        if solved and self.search:
            self.search.widen()
        self.designs = join([self.search.pool.designs] if self.search else [])
        untried = ~np.isin(np.arange(len(spec.is_stocky)), self._stiffened["section"])
        if solved:
            # Standard hollow sections that the model has not learnt are of no use on these walls.
            wanted = untried & (spec.own_catalogue | untried.all()) | ~spec.sections.is_hollow
            self.designs = join([self.designs, *self._rough(wanted & spec.is_stocky)])
        if spec.own_catalogue and (solved or self._stiffened.size):
            slender, outside = untried & ~spec.is_stocky, untried & spec.is_stocky & (not solved)
            why = "so slender that it may trip or buckle locally"
            self.warnings += left_out(spec.sections, slender, why)
            self.warnings += left_out(spec.sections, outside, "outside the trained domain")
        self.warnings += self._walls_left_out()
        if self.best is None:
            if not self.designs.size:
                raise InputError("catalogue", f"has no section that suits; {self.warnings[0]}")
            self.best = self.designs[np.abs(self.designs["capacity"] - (demand or 0.0)).argmin()]

    def meets(self, design: Any) -> bool:
        return self.search is not None and bool(self.search.pool.meets(design))

    def relaxed(self) -> dict[str, Any] | None:
        if self.search is None or self.search.relaxed is None or self.spec.force:
            return None
        point, cost, lower = self.search.relaxed
        mass = cost - self.spec.weld_cost * self.spec.weld_length(point.stiffeners)
        design = {name: getattr(point, name) for name in ("stiffeners", "spacing", "thickness")}
        section = Section(*(float(f"{size:.4g}") for size in point.sizes))
        return {"mass": mass, "lower": lower, "design": design | {"stiffener": str(section)}}

    def limits_reached(self, design: Any) -> list[str]:
        spec, groups = self.spec, cylinders_of(self.spec, design).groups()
        names = ["stringers", "spacing", "arc", "J_over_t4"] + ["r_over_t"] * (not spec.fixed_wall)
        return [
            f"{MEASURES[name].label} = {limit:g}"
            for name in names * int(design["kind"] == STIFFENED)
            for limit in dict.fromkeys(spec.model.domain[name])
            if math.isclose(MEASURES[name].value(groups, np), limit, rel_tol=_ON_LIMIT)
        ]

    def rate(self, designs: np.ndarray) -> np.ndarray:
        usable = (designs["stiffeners"] == 0) | self.spec.is_stocky[designs["section"]]
        both = [rate(self.spec, designs), rate_roughly(self.spec, designs[usable])]
        return first_of_each(join(both), *CHOICES)

    def estimate(self, cylinders: Cylinder) -> np.ndarray:
        return rough_capacity(self.spec, cylinders)

    def places(self, designs: np.ndarray, section: Properties) -> np.ndarray:
        wall, count = designs["thickness"], designs["stiffeners"]
        spacing = np.where(count > 0, designs["spacing"], wall)
        own = [
            np.log(spacing / wall) / 0.7,
            np.minimum(count * spacing / self.spec.tube.radius, 1.2 * np.pi) / 1.5,
            np.log(section.face_moment / wall**4) / 2.5,
            np.log(section.torsion_constant / wall**4) / 4,
        ]
        return np.stack([np.log(wall) / 0.7, *((count > 0) * each for each in own)], -1)

    @property
    def _stiffened(self) -> np.ndarray:
        return self.designs[self.designs["stiffeners"] > 0]

    def _rough(self, wanted: np.ndarray) -> list[np.ndarray]:
        spec, parts = self.spec, []
        for wall in walls_for(spec, spec.model, _WALL_RATIO):
            depth = spec.sections.depth / wall
            suits = spec.own_catalogue | ((depth >= _DEPTHS[0]) & (depth <= _DEPTHS[1]))
            if (wanted & suits).any() and (learnt := choices_at(spec, wall)).layouts:
                suits[learnt.sections] = False
            own = efficient(spec.sections, wanted & suits, _SECTIONS)
            all_round = np.floor(100 * spec.spacing_all_round(wall, _COUNTS)) / 100
            parts += [
                combine(wall, _COUNTS[:, None, None], (wall * _SPACINGS).round()[:, None], own)
            ]
            parts += [combine(wall, _COUNTS[:, None], all_round[:, None], own)]
            parts += [combine(wall)] * (self.search is None)
        return [rate_roughly(spec, join(parts))]

    def _walls_left_out(self) -> list[str]:
        spec, outside, notes = self.spec, "outside the trained domain", []
        if self.designs["stiffeners"].all():
            notes.append(
                f"the bare tube is {outside} of the {spec.bare_model.name} model: not tried"
            )
        walls = np.setdiff1d([] if spec.walls is None else spec.walls, self._stiffened["thickness"])
        if walls.size and self._stiffened.size:
            names = ", ".join(f"{wall:g}" for wall in walls)
            notes.append(
                f"vary_thickness: {outside} with stiffeners, and so not stiffened: {names} mm"
            )
        return notes
