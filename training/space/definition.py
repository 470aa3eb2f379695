"""A design space: which cylinders to solve, and how many."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from surrogate.cylinder.defaults import WORST_FORM
from surrogate.cylinder.fields import FIELDS
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import BENDING, MIXABLE, TENSILE, mix_of
from surrogate.inference import measures
from surrogate.inference.domain import Domain, contains, domain_of
from training.space import mixes
from training.space.quantities import QUANTITIES
from training.space.realise import realise
from training.space.variables import Choices, Variable

# Up to this many adaptive cases are chosen at once, unless the space says otherwise.
_ONE_ROUND = 500
# Past 2^14 corners, a random choice of them is checked.
_MOST_CORNER_BITS = 14
_DOMAIN_POINTS = 20_000


class Cases(NamedTuple):
    """How `count` is shared out, and how many labels at most are solved again."""

    train: int
    calibration: int
    test: int
    adaptive: int
    audit: int


class Companions(NamedTuple):
    """The further cases that the RRD parameters need."""

    gnia: int = 0
    mnia: int = 0
    curves: int = 0


@dataclass(frozen=True)
class DesignSpace:
    name: str
    load: str
    analysis: str
    seed: int
    cases: Cases
    rrd: Companions
    varied: Mapping[str, Variable]
    """One axis of the unit cube each, in a set order whatever the file's."""
    fixed: Mapping[str, Variable]
    training: Mapping[str, Any]
    """The [training] table, which the trainer reads and checks."""
    text: str
    """The TOML, which data and model files keep."""
    rounds: int = 0
    """Of adaptive cases; 0 leaves it to their number."""
    widenings: tuple["DesignSpace", ...] = ()
    """Spaces with wider ranges or other loads. The cases of each lie outside all those before."""
    gradients: bool = False
    """Whether the solver differentiates the cases that are fitted."""
    loads: Mapping[str, float] = field(default_factory=dict)
    """If its load is mixed, the share of the cases in which each load acts."""
    cans: int = 0
    """Further cases like a tower's cans, so that those are calibrated apart from the rest."""

    @property
    def axes(self) -> int:
        """Of its unit cube."""
        return len(self.varied) + mixes.AXES * bool(self.loads)

    def states(self, *fields: str) -> bool:
        """Whether it varies or fixes any of these fields, by any name."""
        return any(QUANTITIES[name].field in fields for name in {**self.varied, **self.fixed})

    @property
    def fixed_fields(self) -> dict[str, float | str]:
        """What its model remembers."""
        own = {name: x for name, x in self.fixed.items() if name in FIELDS or name == "edges"}
        return {name: x.values[0] for name, x in own.items() if isinstance(x, Choices)}

    @property
    def edges(self) -> str | None:
        return str(self.fixed_fields["edges"]) if "edges" in self.fixed else None

    @property
    def of_curves(self) -> "DesignSpace":
        """The part of it that has capacity curves: that whose loads all buckle the wall."""
        return replace(self, loads={k: x for k, x in self.loads.items() if k not in TENSILE})

    @property
    def keeps_class(self) -> bool:
        """Whether its labels are of the worst form, so that a capacity curve keeps its class."""
        return self.form == WORST_FORM or bool(self.loads)

    @property
    def combined(self) -> bool:
        """Whether its model is an interaction surface between the bending and axial models."""
        return "axial_share" in self.varied

    @property
    def stiffened(self) -> bool:
        return self.states("stiffeners")

    @cached_property
    def form(self) -> float:
        """The solver's number for the form of imperfection, which all of its cases share."""
        return float(self.groups(np.zeros((1, self.axes)))["imperfection_form"][0])

    def groups(self, points: np.ndarray) -> dict[str, np.ndarray]:
        """The solver's inputs at (cases, axes) points of the unit cube."""
        shares = dict.fromkeys(self.fixed, np.zeros(len(points)))
        shares |= dict(zip(self.varied, points.T, strict=False))
        groups = realise(
            {**self.varied, **self.fixed}, shares, BENDING.name if self.loads else self.load
        )
        return mixes.loaded(groups, self.loads, points[:, -mixes.AXES :]) if self.loads else groups

    def corners(self) -> dict[str, np.ndarray]:
        """The groups at the corners of the space, where most of them are least or greatest."""
        axes = len(self.varied)
        if axes > _MOST_CORNER_BITS:
            bits = np.random.default_rng(0).integers(2, size=(2**_MOST_CORNER_BITS, axes))
        else:
            bits = np.arange(2**axes)[:, None] >> np.arange(axes) & 1
        return self.groups(np.pad(bits.astype(float), ((0, 0), (0, self.axes - axes))))

    def sample(self) -> dict[str, np.ndarray]:
        """The groups at many random points, the same at each call."""
        return self.groups(np.random.default_rng(0).random((_DOMAIN_POINTS, self.axes)))

    @cached_property
    def domain(self) -> Domain:
        """The range of each measure over the space, before any widening."""
        # Whole counts of stringers put some extremes away from the corners.
        inner = self.sample()
        groups = {name: np.append(x, inner[name]) for name, x in self.corners().items()}
        domain = dict(domain_of(groups, self._measures()))
        count = groups["stringers"]
        # No draw closes the circle exactly, but what is left of it lies in tension.
        if self.stiffened and np.any(
            (count + 1) * groups["spacing"] > 2 * np.pi * groups["r_over_t"]
        ):
            domain["arc"] = domain["arc"][0], float(np.ceil(360 - 360 / count.max()))
        return domain

    def _measures(self) -> dict[str, measures.Measure]:
        chosen = dict(measures.STIFFENED_MEASURES if self.stiffened else measures.PLAIN_MEASURES)
        if self.states("stiffener_plateau"):
            chosen |= measures.COLD_FORMED_MEASURES
        if {"stiffener_shape", "area_over_t2", "I_over_t4"} & {*self.varied, *self.fixed}:
            chosen |= measures.SECTION_MEASURES
        if self.stiffened and self.corners()["stringer_flange"].any():
            chosen |= measures.SECTION_MEASURES
        if self.states("rings"):
            chosen |= measures.RING_MEASURES
        # A load factor is learnt for every size of its loads.
        return {k: x for k, x in chosen.items() if not (self.loads and x.field == "axial_force")}

    def holds(self, groups: Groups) -> np.ndarray:
        """Whether each case is within its ranges, under no load but its own."""
        others = [x for name, x in mix_of(groups).items() if self.loads and name not in self.loads]
        return np.asarray(contains(self.domain, groups, np) & (sum(others) == 0))

    def is_added(self, groups: Groups, widening: int) -> np.ndarray:
        """Whether each case lies outside all the spaces before the widening of this number."""
        added = np.ones(len(groups["omega"]), bool)
        for earlier in (self, *self.widenings)[:widening]:
            added &= ~earlier.holds(groups)
        return added

    def widened(self, count: int) -> "DesignSpace":
        """The space that holds this one and its first widenings, with their mean share of each
        load."""
        spaces = (self, *self.widenings[:count])
        shares = {name: np.mean([x.loads.get(name, 0.0) for x in spaces]) for name in MIXABLE}
        return replace(spaces[-1], loads={name: float(x) for name, x in shares.items() if x})

    @property
    def adaptive_rounds(self) -> list[int]:
        """The cases of each round. Each is chosen knowing the answers of those before it."""
        total = self.cases.adaptive
        rounds = min(self.rounds or (1 if total <= _ONE_ROUND else 2), total)
        return [total * (done + 1) // rounds - total * done // rounds for done in range(rounds)]

    @property
    def widening_stages(self) -> list[str]:
        """What a data set calls the stage of each widening."""
        return [f"widening {number + 1}" for number in range(len(self.widenings))]

    @property
    def can_stages(self) -> list[str]:
        """The same for the further cans, of the first space and then of each widening."""
        return ["cans", *(f"cans of {x}" for x in self.widening_stages)] if self.cans else []

    def differences(self, other: "DesignSpace") -> list[str]:
        """The keys that make the two solve different cases. Comments and order do not count,
        and nor does what only adds cases: further or larger widenings, a first audit or cans."""
        before = (
            replace(new, cases=Cases(*map(min, new.cases, old.cases)))
            for new, old in zip(self.widenings, other.widenings, strict=False)
        )
        shared = replace(self, widenings=tuple(before))
        if not other.cases.audit:
            shared = replace(shared, cases=self.cases._replace(audit=0))
        if not other.cans:
            shared = replace(shared, cans=0)
        ours, theirs = shared._meaning(), other._meaning()
        return [key for key in ours | theirs if ours.get(key) != theirs.get(key)]

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(self._meaning(), sort_keys=True).encode()).hexdigest()[:16]

    def _meaning(self) -> dict[str, Any]:
        settings = {"load": self.load, "analysis": self.analysis, "seed": self.seed}
        counts: dict[str, float] = {
            f"cases.{key}": count for key, count in self.cases._asdict().items()
        }
        counts |= {f"rrd.{key}": count for key, count in self.rrd._asdict().items()}
        counts |= {f"cases.{key}": n for key in ("rounds", "cans") if (n := getattr(self, key))}
        counts |= {f"loads.{name}": share for name, share in self.loads.items()}
        wider = {"widen": [each._meaning() for each in self.widenings]} if self.widenings else {}
        return {**settings, **counts, **self.varied, **self.fixed, **wider}
