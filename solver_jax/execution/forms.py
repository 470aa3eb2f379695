"""Solving structures with an imperfection of a named form, which may take several analyses each."""

from collections.abc import Generator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from solver_jax import shapes
from solver_jax.execution import devices
from solver_jax.execution.runner import Runner
from solver_jax.execution.structures import solved_on
from solver_jax.planning.screening import as_arrays, is_valid
from solver_jax.planning.stresses import Stresses
from solver_jax.result import Mode, Status
from solver_jax.shell import Analysis, check_choices
from solver_jax.structure import Loads, Shape, Structure
from solver_jax.tower import TowerResult

Form = Literal["weld", "eigenmode", "oval", "worst"]
"""The last is the lower of the welds and of the mode of the pressure and the torque alone. An oval
of the same class changes the wall's curvature by a few per cent, so it is never the worst."""

# The shares of the severity, due to pressure and torque, between which their mode grows to its full
# depth in the worst form. A capacity in bending or compression is then that of the weld alone.
FADE = 0.1, 0.3
# A deep mode may take away the limit point that a shallower one has, at no less than the first of
# these shares of the linear bifurcation load. The second allows for other loads beside the mode's.
_LEAST_LIMIT_POINT, _WITH_OTHER_LOADS = 0.7, 0.45
# Halvings of the range of depths, which leave the least load about 1 % high. A depth that is this
# much stronger than the deepest shows that the deepest is the weakest.
_HALVINGS, _CLEARLY_STRONGER = 4, 1.12
# A kink is what is left of a limit point just before it vanishes.
LIMIT_POINTS = Mode.PEAK, Mode.BIFURCATION, Mode.KINK


class Imperfection(NamedTuple):
    """A shape replaces the welds. It is `depth` deep, inwards. Or else a dimple gauge may read up
    to `gauge` times its own length on it, and the weakest sign and depth count."""

    form: Form = "weld"
    depth: float | None = None
    gauge: float | None = None


class Weakest(NamedTuple):
    """The weakest of the structures that were tried, or the first that could not be solved."""

    result: TowerResult
    form: Form
    depth: float
    """Of a shape: its greatest, and negative if that is outwards. NaN for the welds."""
    structure: Structure

    @property
    def greatest_depth(self) -> float:
        """Of the welds or the shape, and negative if it is outwards."""
        welds = np.ravel(self.structure.weld_depth)
        return float(welds[np.abs(welds).argmax()]) if self.form == "weld" else self.depth


_Request = list[tuple[Structure, Loads, bool]]
"""Cases to solve, each with whether it is its buckling mode that is wanted."""
_Search = Generator[_Request, list[TowerResult], Weakest]


def solve_imperfect(
    cases: Sequence[tuple[Structure, Loads, Imperfection]],
    analysis: Analysis = "gmnia",
    *,
    refine: int = 0,
    gradient: bool = False,
    device: str | None = None,
) -> list[Weakest]:
    """As `solve_structures`. A gradient holds the shape of an imperfection fixed."""
    check_choices("bending", analysis)
    return weakest_on(Runner(devices.find_device(device)), cases, analysis, refine, gradient)


def weakest_on(
    runner: Runner,
    cases: Sequence[tuple[Structure, Loads, Imperfection]],
    analysis: Analysis,
    refine: int,
    gradient: bool,
) -> list[Weakest]:
    """The searches advance together, so that their solves can share batches."""
    searches = [
        _search(*case[:2], case[2] if "i" in analysis else Imperfection()) for case in cases
    ]
    waiting, found = {k: next(search) for k, search in enumerate(searches)}, {}
    while waiting:
        asked = [case for request in waiting.values() for case in request]
        modes = iter(solved_on(runner, [x[:2] for x in asked if x[2]], "lba", 0, False))
        own = [x[:2] for x in asked if not x[2]]
        paths = iter(solved_on(runner, own, analysis, refine, gradient))
        for k, request in list(waiting.items()):
            try:
                waiting[k] = searches[k].send([next(modes if x[2] else paths) for x in request])
            except StopIteration as end:
                found[k] = end.value
                del waiting[k]
    return [found[k] for k in range(len(cases))]


def _search(structure: Structure, loads: Loads, imperfection: Imperfection) -> _Search:
    (structure, loads), (form, depth, gauge) = as_arrays(structure, loads), imperfection
    loaded, size = (structure, loads), float(form != "weld" and is_valid(structure, loads))
    if size and form == "worst":
        loaded = structure._replace(unit_weight=None, preload=None), _pressure_and_torque(loads)
        share = Stresses(*loaded).buckling.max() / Stresses(structure, loads).severity.max().clip(
            1e-99
        )
        size = float(np.interp(share, FADE, (0, 1)))
    tried: list[Weakest] = []
    if form == "worst" or not size:
        welded = _weld_signs(structure, gauge is not None)
        results = yield [(x, loads, False) for x in welded]
        both = zip(results, welded, strict=True)
        tried.append(_least([Weakest(result, "weld", np.nan, x) for result, x in both]))
        if not size or tried[0].result.status != Status.CONVERGED:
            return tried[0]

    stresses, critical = Stresses(structure, loads), np.inf
    if form == "oval":
        shape = shapes.oval(structure)
    else:
        (linear,) = yield [(*loaded, True)]
        if linear.buckle is None:
            return Weakest(linear, "eigenmode", np.nan, structure)
        shape, critical, form = linear.buckle, linear.load_factor, "eigenmode"

    def solved(*depths: float) -> Generator[_Request, list[TowerResult], Weakest]:
        plain = structure._replace(weld_depth=0 * structure.weld_depth)
        shaped = [plain._replace(imperfection=shapes.scaled(shape, x)) for x in depths]
        results = yield [(x, loads, False) for x in shaped]
        own = list(map(Weakest, results, [form] * len(depths), depths, shaped))
        tried.extend(own)
        return _least(own)

    if depth is not None:
        return (yield from solved(depth))
    assert gauge is not None
    limit = size * gauge / shapes.gauge_reading(shape, structure, stresses.between_rings[:, 0])
    deepest = yield from solved(*(limit * sign for sign in signs_of(shape, stresses)))
    load, mode = deepest.result.load_factor, deepest.result.mode
    if may_lack_limit_point(load, mode, critical):
        low, high, at_low = 0.0, deepest.depth, np.inf
        for _ in range(_HALVINGS):
            found = (yield from solved(middle := (low + high) / 2)).result
            if found.mode in LIMIT_POINTS and found.load_factor < at_low:
                low, at_low = middle, found.load_factor
            else:
                high = middle
            if not found.load_factor < _CLEARLY_STRONGER * load:
                break
    weakest = _least(tried)
    result = weakest.result._replace(iterations=sum(x.result.iterations for x in tried))
    if result.gradient is not None and abs(weakest.depth) < limit:
        result = result._replace(gradient=result.gradient._replace(imperfection=0.0))
    return weakest._replace(result=result)


def may_lack_limit_point(load: float, mode: Mode, critical: float) -> bool:
    """Whether a shallower imperfection may have a limit point that this one has taken away."""
    return load > critical * (_LEAST_LIMIT_POINT if mode in LIMIT_POINTS else _WITH_OTHER_LOADS)


def _least(tried: list[Weakest]) -> Weakest:
    return tried[int(np.argmin([x.result.load_factor for x in tried]))]  # A NaN is the least.


def _weld_signs(structure: Structure, by_class: bool) -> list[Structure]:
    """The edge of an opening may fold either way, so a class's welds may also point outwards."""
    if not (by_class and structure.opening and structure.weld_depth.any()):
        return [structure]
    return [structure, structure._replace(weld_depth=-structure.weld_depth)]


def signs_of(shape: Shape, stresses: Stresses) -> list[int]:
    """Half a wave further round, a mode of one harmonic is its own opposite. One that a torque has
    turned into a helix has that phase on every meridian."""
    single = np.count_nonzero(np.abs(shape.amplitude).max((0, 1))) == 1 and shape.period != 0
    single &= stresses.structure.opening is None
    helical = single and shape.amplitude.imag.any()
    return [1] if helical or (single and stresses.is_axisymmetric) else [1, -1]


def _pressure_and_torque(loads: Loads) -> Loads:
    forces, pressures = loads
    torque = forces._replace(**dict.fromkeys(forces._fields[1:4], 0 * forces.elevation))
    if pressures is not None:
        external = np.maximum(pressures.uniform, 0.0)
        acting = external.any() or pressures.wind.any()
        pressures = pressures._replace(uniform=external, held=0 * external) if acting else None
    return Loads(torque, pressures)
