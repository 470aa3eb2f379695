"""Which points of a design space are solved, for which purpose, and in what order."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.stats import qmc

from surrogate.cylinder.groups import Groups
from surrogate.inference.domain import NEAR_PERFECT, tower_likeness
from training.data.data_store import ROW, new_rows
from training.space.design_space import DesignSpace

# Each purpose has a random stream of its own, so that no two share a case. Never reorder.
_STREAMS = ("train", "calibration", "test", "candidates", "can")
_ANALYSES = ("main", "gnia", "mnia")

# The share of the sweep by which a kind of case is complete. The rest only add accuracy, so a
# sweep that is stopped after its first half can already be calibrated and tested in full.
COMPANIONS_DONE, _HELD_OUT_DONE = 0.3, 0.5


class _Draw(NamedTuple):
    analysis: str
    role: str
    size: int
    done_by: float


def generator(space: DesignSpace, stream: str, number: int = 0) -> np.random.Generator:
    """The random numbers of one purpose, independent of every other's."""
    return np.random.default_rng([space.seed, _STREAMS.index(stream), number])


def sobol(space: DesignSpace, count: int, rng: np.random.Generator) -> np.ndarray:
    """The first points of a scrambled Sobol sequence. Every prefix of it is evenly spread."""
    engine = qmc.Sobol(space.axes, rng=rng)
    return np.asarray(engine.random_base2((count - 1).bit_length())[:count])


def planned_rows(space: DesignSpace, widening: int = 0) -> np.ndarray:
    """Every case that is known before any is solved, with the roles interleaved.

    They are those of the first space, or those that its widening of this number adds.
    """
    is_new = partial(space.is_added, widening=widening)
    space, tables, positions = (space, *space.widenings)[widening], [], []
    for draw in _draws(space):
        if draw.size == 0:
            continue
        groups = _cases(space, draw, widening, is_new)
        if space.keeps_class and draw.role == "train" and draw.analysis == "gnia" != space.analysis:
            # No class has the nearly perfect wall that gives alpha_G.
            groups["delta_over_t"][2::3] = NEAR_PERFECT
        tables.append(new_rows(groups, draw.analysis, draw.role))
        positions.append(draw.done_by * (np.arange(draw.size) + 0.5) / draw.size)
    return np.concatenate(tables)[np.argsort(np.concatenate(positions), kind="stable")]


def further_rows(space: DesignSpace, before: DesignSpace, widening: int) -> np.ndarray:
    """What a widening has gained since its counts were raised. Each draw goes on where it ended."""
    rows, own = planned_rows(space, widening), space.analysis.encode()
    further = rows["analysis"] == own
    for role, count in before.widenings[widening - 1].cases._asdict().items():
        further[np.flatnonzero(further & (rows["role"] == role.encode()))[:count]] = False
    return rows[further]


def can_rows(space: DesignSpace, widening: int = 0) -> np.ndarray:
    """Drawn as the calibration cases are, but all like a tower's cans.

    A widening adds them in proportion to those among its own calibration cases.
    """
    spaces = (space, *space.widenings)

    def is_can(groups: Groups, number: int = widening) -> np.ndarray:
        return np.asarray(space.is_added(groups, number) & (tower_likeness(groups, np) == 1))

    def expected(number: int) -> float:
        sample = spaces[number].sample()
        share = is_can(sample, number).sum() / space.is_added(sample, number).sum()
        return float(share * max(spaces[number].cases.calibration, 1))

    draw = _Draw(space.analysis, "can", round(space.cans * expected(widening) / expected(0)), 1.0)
    if not draw.size:
        return np.zeros(0, ROW)
    return new_rows(_cases(spaces[widening], draw, widening, is_can), draw.analysis, draw.role)


def _cases(
    space: DesignSpace, draw: _Draw, widening: int, wanted: Callable[[Groups], np.ndarray]
) -> dict[str, np.ndarray]:
    """The first wanted cases of the draw's own sequence."""
    main = draw.analysis == space.analysis
    number = len(_ANALYSES) * widening + _ANALYSES.index("main" if main else draw.analysis)
    count, space = draw.size, space if main else space.of_curves
    while True:
        rng = generator(space, draw.role, number)
        if draw.role == "train":
            groups = space.groups(sobol(space, count, rng))
        else:
            # Conformal intervals need exchangeable cases, which a Sobol sequence's are not.
            groups = space.groups(rng.random((count, space.axes)))
        added = np.flatnonzero(wanted(groups))[: draw.size]
        if len(added) == draw.size:
            return {name: values[added] for name, values in groups.items()}
        count *= 2


def _draws(space: DesignSpace) -> Iterator[_Draw]:
    yield _Draw(space.analysis, "train", space.cases.train, 1.0)
    yield _Draw(space.analysis, "calibration", space.cases.calibration, _HELD_OUT_DONE)
    yield _Draw(space.analysis, "test", space.cases.test, _HELD_OUT_DONE)
    gnia, mnia = space.rrd.gnia, space.rrd.mnia
    yield _Draw("gnia", "train", gnia - gnia // 10, COMPANIONS_DONE)
    yield _Draw("gnia", "test", gnia // 10, COMPANIONS_DONE)
    yield _Draw("mnia", "train", mnia - 2 * (mnia // 5), COMPANIONS_DONE)
    yield _Draw("mnia", "calibration", mnia // 5, COMPANIONS_DONE)
    yield _Draw("mnia", "test", mnia // 5, COMPANIONS_DONE)
