"""How the loads grow: by an imposed deformation, or by force.

A schedule is one amplitude curve in one step, because CalculiX often diverges on the first
increment of a new step once the wall has yielded. Its predictor assumes a steady rate, so strides
change slowly.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cylcap.export.deck.calculix import CalculixError, Increment, Job
from cylcap.export.deck.path import Event, State, stalled_event

TOLERANCE = 0.003
"""The bracket on the capacity is narrowed to this share of it, or to twice that by force."""
STRIDE = 0.08
"""Share of the deformation so far, or of the reference deformation if that is more."""
STRIDE_GROWTH = 1.5
MOST_FINE_INCREMENTS = 32
# Shares of the expected load factor. The strides shorten towards it, and grow again beyond.
_SHARES = (0, 0.35, 0.6, 0.78, 0.88, 0.935, 0.965, 0.982, 0.994, 1.006, 1.018, 1.034, 1.06, 1.1)
_FURTHER = (1.15, 1.22, 1.3, 1.4, 1.55, 1.75, 2.0, 2.4, 3.0)


@dataclass(frozen=True)
class ByDeformation:
    """The growing load is an `EndMotion`, and the capacity is its reaction."""

    bends: bool
    expected: float
    """The rotation (rad) or shortening (mm) at first yield or buckling."""
    plastic: bool
    per_reaction: float
    """The whole section's load, in the capacity's unit, for a unit reaction."""
    find_event: Callable[[Sequence[State]], Event | None]
    bracket: Event | None = None
    smallest_increment = 0.01
    """Share of a stride. Cutting back further at a snap-back costs time and adds no digit."""

    @property
    def schedule(self) -> list[float]:
        """To well past any usual capacity. It slows down to cross a bracket in equal strides."""
        smallest = 0.0 if self.bracket else STRIDE * self.expected * (1 if self.plastic else 0.5)
        schedule = [0.0, smallest]
        if event := self.bracket:
            count = min(max(math.ceil(1.2 * event.bracket / TOLERANCE), 4), MOST_FINE_INCREMENTS)
            stride = fine = (event.before - event.after) / count
            schedule = [event.after + fine * index for index in range(count + 1)]
            while schedule[0] > 0:
                stride = min(STRIDE_GROWTH * stride, max(2 * STRIDE * event.after, fine))
                schedule.insert(0, schedule[0] - stride if schedule[0] > 1.3 * stride else 0.0)
        while schedule[-1] < self.expected * (100 if self.plastic else 2):
            growing = STRIDE_GROWTH * (schedule[-1] - schedule[-2])
            schedule.append(schedule[-1] + min(growing, max(smallest, STRIDE * schedule[-1])))
        return schedule

    def follow(self, increments: Iterable[Increment], job: Job) -> tuple[Event | None, list[State]]:
        path, (index, sign) = [State(0.0, 0.0)], (4, 1) if self.bends else (2, -1)
        for _, motion, reaction, pivots, _ in increments:
            load = sign * reaction[index] * self.per_reaction
            path.append(State(sign * motion[index], load, pivots))
            if event := self.find_event(path):
                return event, path
        return stalled_event(path, singular=bool(job.errors) and job.unstable_beyond), path

    def narrowed(self, event: Event) -> "ByDeformation | None":
        return replace(self, bracket=event) if event.bracket > TOLERANCE else None


@dataclass(frozen=True)
class ByForce:
    """The capacity is the factor on the growing loads at the last stable state."""

    expected: float
    """The load factor near which the increments are shortest. The path ends at three times it."""
    smallest_increment = 0.1
    """Share of a stride. A cutback is to a quarter, so the last attempt is under 0.4 of one."""

    @property
    def schedule(self) -> list[float]:
        return [self.expected * share for share in (*_SHARES, *_FURTHER)]

    def follow(self, increments: Iterable[Increment], job: Job) -> tuple[Event | None, list[State]]:
        """A state's deformation is the step's time."""

        def state(time: float) -> State:
            return State(time, float(np.interp(time, range(len(self.schedule)), self.schedule)))

        path, turned = [state(0.0)], 0.0
        for increment in increments:
            if increment.negative_pivots:
                name, beyond = "bifurcation", state(increment.time)
                break
            if increment.rotation >= 1:
                return _at_rotation_limit(path[-1], state(increment.time), turned, increment), path
            path, turned = [*path, state(increment.time)], increment.rotation
        else:
            # Any other error says nothing of the structure.
            if not any("increment size smaller" in error for error in job.errors):
                return None, path
            name, beyond = "divergence", state(path[-1].deformation + job.increment)
        if not (last := path[-1]).load:
            raise CalculixError("CalculiX found no stable state; check the loads and the mesh")
        bracket = beyond.load / last.load - 1
        return Event(name, last.load, last.deformation, beyond.deformation, bracket), path

    def narrowed(self, event: Event) -> "ByForce | None":
        closer = ByForce(event.load * (1 + event.bracket / 2))
        return closer if event.bracket > 2 * TOLERANCE else None


def _at_rotation_limit(last: State, beyond: State, turned: float, increment: Increment) -> Event:
    """The rotation is smooth, so that interpolation leaves about a tenth of the stride."""
    share = (1 - turned) / (increment.rotation - turned)
    load = last.load + share * (beyond.load - last.load)
    bracket = (beyond.load - last.load) / (10 * load)
    return Event("rotation limit", load, last.deformation, beyond.deformation, bracket)
