"""Which cases make up a cylinder's capacity curve: a grid of walls, refined where it matters.

Along a curve r/t varies, while delta/t, the steel and the length stay. As in Wang et al. the
length is Omega from 0.5 up, and omega below that, shortened where thick walls would pass 0.5.
Where a class takes the worst form, it is the class that stays, as in the curves of EN 1993-1-6.
A mix of loads keeps its class too, and each load keeps its share of its own plastic resistance.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from surrogate.cylinder.defaults import WORST_FORM
from surrogate.cylinder.groups import Groups, critical, plastic
from surrogate.cylinder.loads import MIXABLE, mix_of, with_mix
from surrogate.inference.domain import NEAR_PERFECT
from surrogate.inference.estimates import has_curve
from surrogate.inference.features import MEDIUM_LENGTH, relative_length
from training.data.dataset import Dataset
from training.rrd.extraction import Curve
from training.space.design_space import DesignSpace

_GRID_POINTS = 11
# Halvings of the interval that holds point P, and of the one that holds the squash limit.
_HALVINGS_AT_P, _HALVINGS_AT_SQUASH = 4, 2
# A curve with fewer converged GMNIA points than this is not used.
_FEWEST_POINTS = 8
# Past those of training.sweep.sampling, so that no curve starts from one of its cases.
_STREAM = 100
# For each curve of a mix, since a long tube has none.
_DRAWS = 10


class Cases(NamedTuple):
    groups: dict[str, np.ndarray]
    analysis: np.ndarray
    curve: np.ndarray
    """The number of the cylinder whose curve each case is on."""


class _Point(NamedTuple):
    kind: str
    """An analysis, or "perfect" for the GNIA that gives alpha_G."""
    r_over_t: float


class Curves:
    """The curves through some cylinders, as far as they are solved."""

    def __init__(
        self, cylinders: Groups, load: str, walls: tuple[float, float], keeps_class: bool = False
    ) -> None:
        """`walls` are the least and greatest r/t. The worst form always keeps its class."""
        self._keeps_class = keeps_class
        columns = np.broadcast_arrays(*map(np.atleast_1d, cylinders.values()))
        self.cylinders, self.load = dict(zip(cylinders, columns, strict=True)), load
        # Even in the root of the slenderness: closer for thick walls, where curves are steep.
        self._grid = np.linspace(walls[0] ** 0.25, walls[1] ** 0.25, _GRID_POINTS) ** 4
        self._grid[[0, -1]] = walls
        self._ratios: list[dict[_Point, float]] = [{} for _ in columns[0]]

    def __len__(self) -> int:
        return len(self._ratios)

    def add(self, cases: Cases, capacity: np.ndarray) -> None:
        """Take in solved cases. A failed one has NaN, and is not asked for again."""
        groups, load = cases.groups, self.load
        elastic = cases.analysis == "gnia"
        ratios = capacity / np.where(elastic, critical(groups, load), plastic(groups, load))
        own_weld = self._along(cases.curve, groups["r_over_t"])["delta_over_t"]
        kinds = np.where(groups["delta_over_t"] < own_weld * (1 - 1e-6), "perfect", cases.analysis)
        rows = zip(cases.curve, kinds.tolist(), groups["r_over_t"].tolist(), ratios, strict=True)
        for number, kind, wall, ratio in rows:
            self._ratios[number][_point(kind, wall)] = ratio

    def next_cases(self) -> Cases | None:
        """What to solve next, given what is solved; None when every curve is complete."""
        wanted = [(number, *point) for number in range(len(self)) for point in self.wanted(number)]
        if not wanted:
            return None
        numbers, kinds, walls = map(np.array, zip(*wanted, strict=True))
        groups = self._along(numbers, walls)
        perfect = kinds == "perfect"
        groups["delta_over_t"] = np.where(perfect, NEAR_PERFECT, groups["delta_over_t"])
        return Cases(groups, np.where(perfect, "gnia", kinds), numbers)

    def solve(self, solver: Callable[[Cases], np.ndarray]) -> "Curves":
        while (cases := self.next_cases()) is not None:
            self.add(cases, solver(cases))
        return self

    def wanted(self, number: int) -> list[_Point]:
        """The points that this curve needs next."""
        known = self._ratios[number]
        if first := [point for point in self._first_points(number) if point not in known]:
            return first
        extra = sum(point.kind == "gmnia" for point in known) - _GRID_POINTS
        if extra >= _HALVINGS_AT_P + _HALVINGS_AT_SQUASH or (curve := self.curve(number)) is None:
            return []
        points = []
        for after, halvings in (
            (curve.first_elastic, _HALVINGS_AT_P),
            (curve.first_under_plastic, _HALVINGS_AT_SQUASH),
        ):
            if 0 < after < len(curve.chi):
                left, right = curve.r_over_t[after - 1 : after + 1] ** 0.25
                step = (self._grid[1] ** 0.25 - self._grid[0] ** 0.25) / 2**halvings
                if right - left > 1.01 * step:
                    points.append(_point("gmnia", ((left + right) / 2) ** 4))
        return [point for point in dict.fromkeys(points) if point not in known]

    def curve(self, number: int) -> Curve | None:
        """None if too few of its cases converged."""
        (walls, gmnia), gnia, mnia, perfect = (
            self._converged(number, kind) for kind in ("gmnia", "gnia", "mnia", "perfect")
        )
        if self.cylinders["delta_over_t"][number] * (1 - 1e-9) <= NEAR_PERFECT:
            perfect = gnia
        if len(walls) < _FEWEST_POINTS or min(gnia.shape[1], mnia.shape[1]) < 2 or not perfect.size:
            return None
        elastic, kappa = (np.interp(np.log(walls), np.log(x), y) for x, y in (gnia, mnia))
        groups = self._along(number, walls)
        slenderness = np.sqrt(kappa * plastic(groups, self.load) / critical(groups, self.load))
        return Curve(walls, slenderness, gmnia / kappa, np.asarray(elastic), float(perfect[1, -1]))

    def complete(self) -> Iterator[tuple[int, Curve]]:
        for number in range(len(self)):
            if not self.wanted(number) and (curve := self.curve(number)) is not None:
                yield number, curve

    def _along(self, numbers: Any, walls: np.ndarray) -> dict[str, np.ndarray]:
        return along(
            {name: x[numbers] for name, x in self.cylinders.items()}, walls, self._keeps_class
        )

    def _first_points(self, number: int) -> Iterator[_Point]:
        # GNIA over the critical load changes slowly, and matters only where yielding does not.
        grids = {"gmnia": self._grid, "mnia": self._grid, "gnia": self._grid[2::2]}
        if self.cylinders["delta_over_t"][number] * (1 - 1e-9) > NEAR_PERFECT:
            grids["perfect"] = self._grid[-1:]
        return (_point(kind, wall) for kind, grid in grids.items() for wall in grid.tolist())

    def _converged(self, number: int, kind: str) -> np.ndarray:
        """(2, points): r/t in order, and the capacity over its reference."""
        known = self._ratios[number].items()
        pairs = sorted((wall, ratio) for (of, wall), ratio in known if of == kind and ratio > 0)
        return np.reshape(pairs, (-1, 2)).T


def along(
    cylinders: Mapping[str, np.ndarray], r_over_t: np.ndarray, keeps_class: bool = False
) -> dict[str, np.ndarray]:
    """The cylinder of this r/t on each cylinder's curve."""
    relative = relative_length(cylinders)
    medium = np.minimum(cylinders["omega"], MEDIUM_LENGTH * r_over_t)
    omega = np.where(relative < MEDIUM_LENGTH, medium, relative * r_over_t)
    moved = {**cylinders, "r_over_t": r_over_t, "omega": omega}
    if np.any(by_class := keeps_class | (cylinders.get("imperfection_form", 0.0) == WORST_FORM)):
        deeper = cylinders["delta_over_t"] * np.sqrt(r_over_t / cylinders["r_over_t"])
        own = cylinders["delta_over_t"]
        moved["delta_over_t"] = np.where(by_class, np.maximum(deeper, NEAR_PERFECT), own)
    if "moment" not in cylinders:
        return moved
    growth = {name: x.plastic(moved) / x.plastic(cylinders) for name, x in MIXABLE.items()}
    return with_mix(moved, {name: x * growth[name] for name, x in mix_of(cylinders).items()})


def curves_of(
    space: DesignSpace, count: int, stream: int = 0, within: DesignSpace | None = None
) -> Curves:
    """Unsolved curves through random cylinders of the space. Stream 0 is its data set's.

    `within` is a widening to draw the cylinders from. The walls along a curve, and the loads,
    stay the space's.
    """
    within = replace(within or space, loads=space.loads).of_curves
    rng = np.random.default_rng([space.seed, _STREAM + stream])
    groups = within.groups(rng.random((count * (_DRAWS if space.loads else 1), within.axes)))
    if space.loads:
        chosen = np.flatnonzero(has_curve(groups))[:count]
        groups = {name: values[chosen] for name, values in groups.items()}
    walls = space.corners()["r_over_t"]
    return Curves(groups, space.load, (walls.min(), walls.max()), space.keeps_class)


def solver_curves(dataset: Dataset, count: int) -> Curves:
    """The data set's own curves, with the cases that it has of them."""
    curves = curves_of(dataset.space, count)
    rows = dataset.take((dataset.curve >= 0) & (dataset.curve < count))
    curves.add(Cases(rows.groups, rows.analysis, rows.curve), rows.capacity)
    return curves


def next_curve_cases(dataset: Dataset, count: int) -> Cases | None:
    """The next round of a sweep's curves. It depends only on the data set, so a sweep resumes."""
    return solver_curves(dataset, count).next_cases()


def _point(kind: str, r_over_t: float) -> _Point:
    # Rounded so that a point is known again on a machine whose powers differ in the last bit.
    return _Point(kind, round(float(r_over_t), 6))
