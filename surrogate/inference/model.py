"""A trained model in memory: small networks, their calibration, and where they may be trusted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from surrogate.arrays import Number, where
from surrogate.cylinder.defaults import WORST_FORM
from surrogate.cylinder.groups import Groups, is_cold_formed, unlearnt
from surrogate.cylinder.loads import MIXABLE, TENSILE, Load, load_named
from surrogate.errors import InputError
from surrogate.inference.domain import Domain, tower_likeness
from surrogate.inference.features import features
from surrogate.inference.networks import SQUAREPLUS, Network, run_network


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Networks that learnt the same outputs, with one more that learnt how far they err."""

    features: tuple[str, ...]
    members: list[Network]
    error: Network
    """Gives the logarithm of each output's typical error. Empty if no bounds are wanted."""
    scores: np.ndarray
    """(calibration cases, outputs): each error over the expected one, sorted down each column."""
    activation: str = SQUAREPLUS
    can_scores: np.ndarray | None = None
    """(cans,) the same for the capacity of cans like a tower's, if those are calibrated apart."""

    def mean(self, groups: Groups, xp: Any) -> Number:
        """(..., outputs)"""
        x = self._inputs(groups, xp)
        first, *others = (run_network(member, x, xp, self.activation) for member in self.members)
        return sum(others, first) / len(self.members) if others else first

    def mean_and_error(
        self, groups: Groups, xp: Any, gains: Number = None
    ) -> tuple[Number, Number]:
        """The expected error joins the learnt one with the members' disagreement, times `gains`
        if the members were fitted with those."""
        x = self._inputs(groups, xp)
        outputs = [run_network(member, x, xp, self.activation) for member in self.members]
        log_error = run_network(self.error, x, xp, self.activation)
        if len(outputs) == 1:
            return outputs[0], xp.exp(log_error)
        mean = sum(outputs) / len(outputs)
        variance = sum((output - mean) ** 2 for output in outputs) / len(outputs)
        variance = variance if gains is None else variance * gains**2
        return mean, xp.sqrt(xp.exp(2 * log_error) + variance)

    def _inputs(self, groups: Groups, xp: Any) -> Number:
        x = features(groups, self.features, xp)
        return x.astype(self.members[0][0][0].dtype, copy=False) if xp is np else x

    @property
    def greatest_coverage(self) -> float:
        return len(self.scores) / (len(self.scores) + 1)

    def quantile(self, coverage: float) -> np.ndarray | None:
        """(outputs,) split conformal multiples of the expected error; None if too few cases."""
        rank = _rank(len(self.scores), coverage)
        return self.scores[rank - 1] if rank <= len(self.scores) else None


def _rank(count: int, coverage: float) -> int:
    # The guard keeps a product that is whole but for rounding from going up a rank.
    return max(math.ceil((count + 1) * coverage - 1e-9), 1)


# A model knows each of these fields if its domain has this measure.
_LEARNT_WITH = {"rings": "rings", "stiffener": "flange_over_depth"}


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    load: str
    analysis: str
    domain: Domain
    modes: tuple[str, ...]
    """The failure modes that the "mode" ensemble scores; with only one there is no ensemble."""
    ensembles: dict[str, Ensemble]
    """Always "capacity": its logarithm over the baseline. Perhaps "mode"; "unsolved", the log-odds
    that the solver gives no capacity; "first_buckling", that load's logarithm over the predicted
    capacity; and "curve" with "kappa", the RRD parameters."""
    record: dict[str, Any]
    """How it was made and how it tested: design space, solver, seeds, settings and figures."""
    edges: dict[str, "Model"] = field(default_factory=dict)
    """By load, the models that an interaction surface joins; else empty. With them, "capacity" is
    the correction that `surface` describes, and has scores for the moment and the factor."""
    form: float = 0.0
    """The solver's number for the form of imperfection that its labels had."""
    fixed: dict[str, float | str] = field(default_factory=dict)
    """The fields of a cylinder, and the `edges`, that its design space held fixed."""
    mixes: tuple[str, ...] = ()
    """If its load is mixed, those that it was trained on. Its "capacity" is then a load factor."""
    curve_mixes: tuple[str, ...] = ()
    """Those of them that its RRD parameters were fitted to."""
    singles: dict[str, "Model"] = field(default_factory=dict)
    """By load of a mix, the models that answer for it alone. They are no part of its file."""

    @property
    def loading(self) -> Load:
        return load_named(self.load)

    def unlearnt(self, groups: Groups) -> Iterator[tuple[str, Any]]:
        """Each field that it has no input for, with the cases that use it."""
        # Under a mix, a class takes the worst form whatever the cylinder's own load is.
        if self.mixes:
            form = groups.get("imperfection_form", 0.0)
            groups = {**groups, "imperfection_form": where(form < WORST_FORM, form, 0.0)}
        for name, used in unlearnt(groups, self.form):
            if _LEARNT_WITH.get(name) not in self.domain:
                yield name, used

    def has_capacity(self, load: str) -> bool:
        """Whether it learnt this load, alone or in a mix."""
        return load == self.load or any(
            MIXABLE[name].name == load for name in self.mixes if name not in TENSILE
        )

    def ignores_plateau(self, groups: Groups) -> Any:
        return "stringer_reserve" not in self.domain and is_cold_formed(groups)

    def quantile(self, ensemble: str, coverage: float) -> np.ndarray:
        """That of an ensemble, or else a refusal that gives the greatest coverage it supports."""
        chosen = self.ensembles[ensemble]
        if (quantile := chosen.quantile(coverage)) is None:
            raise InputError(
                "coverage",
                f"the {len(chosen.scores)} calibration cases of the {self.name} model support at "
                f"most {np.floor(1e4 * chosen.greatest_coverage) / 1e4:g}; ask for less",
            )
        return quantile

    def half_width(self, groups: Groups, coverage: float, xp: Any) -> Number:
        """That of the capacity's interval, in multiples of the expected error."""
        usual = float(self.quantile("capacity", coverage)[0])
        if (scores := self.ensembles["capacity"].can_scores) is None:
            return usual
        rank = _rank(len(scores), coverage)
        of_cans = float(scores[rank - 1] if rank <= len(scores) else max(scores[-1], usual))
        return usual + (of_cans - usual) * tower_likeness(groups, xp)

    @property
    def stiffened(self) -> bool:
        return self.domain["stringers"][1] > 0

    @property
    def has_rrd(self) -> bool:
        return "curve" in self.ensembles

    @cached_property
    def in_single_precision(self) -> "Model":
        """The same with networks that NumPy runs twice as fast, to about six figures."""

        def single(network: Network) -> Network:
            return [(weights.astype("f4"), biases.astype("f4")) for weights, biases in network]

        ensembles = {
            name: replace(each, members=list(map(single, each.members)), error=single(each.error))
            for name, each in self.ensembles.items()
        }
        edges, singles = (
            {load: x.in_single_precision for load, x in each.items()}
            for each in (self.edges, self.singles)
        )
        return replace(self, ensembles=ensembles, edges=edges, singles=singles)
