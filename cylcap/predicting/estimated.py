"""What a surrogate's capacity and its load factor share."""

import math
from functools import cached_property, partial
from typing import Any

from cylcap.common.default_weld import default_weld_warnings
from cylcap.predicting.batching import Batch
from surrogate.arrays import Number, namespace, where
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import MIXABLE, MIXED, mix_of
from surrogate.inference.estimates import rrd_parameters
from surrogate.inference.model import Model
from surrogate.inference.rrd import PARAMETERS, resistance
from surrogate.member.cautions import member_cautions
from surrogate.member.rays import at_collapse
from surrogate.pytrees import holding, on_host

_ENDS = ("value", "lower", "upper")
_RRD_KEYS = [(name, end) for name in PARAMETERS for end in _ENDS]
# The most that the capacity curve of a mix may give, over the load factor.
_MOST_OVER = 1.03


class Estimated:
    """Bounds, the weld that governs, warnings and RRD parameters."""

    _RESULTS: tuple[str, ...]
    """The attributes that a subclass adds to the pytree."""

    lower: Number
    upper: Number
    in_domain: Any
    """Whether the model was trained on such cylinders. If not, `warnings` says why."""

    def __init__(self, batch: Batch, level: float, find: Any, scale: Number) -> None:
        self.cylinder, self._level = batch.cylinder, level
        self._loads = {name: x for name, x in batch.extra.items() if name != "edges"}
        self._edges = tuple((name, x) for name, x in batch.extra.items() if name == "edges")
        self._models, self._own = tuple(batch.models), batch.own
        found = batch.evaluate(
            lambda model, groups, xp: find(model, groups, level, xp),
            [float, float, float, bool, float, float],
        )
        self._value, lower, upper, self.in_domain, self._depth, self._reduction = found
        self.lower, self.upper = lower * scale, upper * scale
        self._batch = batch.having(**self._found)

    @property
    def _found(self) -> dict[str, Any]:
        found = {"value": self._value, "depth": self._depth, "reduction": self._reduction}
        return found | {"in_domain": self.in_domain}

    @cached_property
    def _batch(self) -> Batch:
        """For a result that has come out of a JAX transformation."""
        extra = {name: on_host(x) for name, x in (self._loads | self._found).items()}
        return Batch(self.cylinder, self._models, self._own, **extra, **dict(self._edges))

    def _parts(self) -> tuple[dict[str, Any], tuple[Any, ...]]:
        shared = ("lower", "upper", "in_domain", "cylinder", "_value", "_depth", "_reduction")
        children = {name: getattr(self, name) for name in (*self._RESULTS, *shared, "_loads")}
        return children, tuple(
            (x, getattr(self, x)) for x in ("_level", "_models", "_own", "_edges")
        )

    @classmethod
    def _from_parts(cls, children: dict[str, Any], rest: tuple[Any, ...]) -> "Estimated":
        return holding(cls, children | dict(rest))

    @cached_property
    def coverage(self) -> Number:
        """The share of solver results that such intervals hold. Outside the domain none is
        claimed: None, or NaN in an array."""
        if isinstance(self.in_domain, bool):
            return self._level if self.in_domain else None
        return namespace(self.in_domain).where(self.in_domain, self._level, math.nan)

    @cached_property
    def governing_imperfection(self) -> Number:
        """The depth of the weld, in mm, that gives this result. A class allows any depth up to
        the cylinder's `imperfection`, and the weakest governs."""
        limit, thickness = self.cylinder.imperfection, self.cylinder.net_thickness
        depth = self._depth * thickness
        return where(depth < limit * (1 - 1e-12), depth, limit + 0 * depth)

    @property
    def warnings(self) -> list[str]:
        """Those of any of the cases. Empty under a JAX transformation: read `in_domain`."""
        return [message for message, _ in self.warning_masks]

    @cached_property
    def warning_masks(self) -> list[tuple[str, Any]]:
        """Each warning, with the mask of the cases that earn it."""
        masks = self._batch.warning_masks(partial(member_cautions, coverage=self._level))
        return [*masks, *default_weld_warnings(self.cylinder)]

    @cached_property
    def rrd(self) -> dict[str, dict[str, Number]] | None:
        """Each RRD parameter's value, lower and upper bound. None if the model has none, or the
        cylinder is outside its domain; in an array such cases are NaN."""
        if not any(model.has_rrd for model in self._batch.models):
            return None

        def flat(model: Model, groups: Groups, xp: Any) -> list[Any]:
            return list(rrd_of(model, groups, self._level, xp).values())

        found = self._governing.evaluate(flat, [float] * len(_RRD_KEYS))
        values = dict(zip(_RRD_KEYS, found, strict=True))
        if isinstance(first := found[0], float) and math.isnan(first):
            return None
        return {name: {end: values[name, end] for end in _ENDS} for name in PARAMETERS}

    @cached_property
    def rrd_note(self) -> str | None:
        """Why `rrd` is None, if it is."""
        if self.rrd is not None:
            return None
        if (model := self._batch.models[0]).mixes and model.has_rrd:
            others = " or ".join(x for x in MIXABLE if x not in model.curve_mixes).replace("_", " ")
            return (
                f"a mix has them in the trained domain, for Ω up to 1, with no {others}, and where "
                "their curve is at most 3 % over the load factor"
            )
        if model.has_rrd:
            return "RRD parameters are not extrapolated beyond the trained domain"
        return f"the {model.name} model has no RRD parameters: {model.record['no_rrd']}"

    @property
    def _governing(self) -> Batch:
        return self._batch.having(delta_over_t=self._depth)


def failing(model: Model, groups: Groups, xp: Any) -> Groups:
    """The groups of a result, with the loads that a model of a mix takes as inputs."""
    return at_collapse(groups, groups["value"], xp) if model.mixes else groups


def rrd_of(model: Model, groups: Groups, level: float, xp: Any) -> dict[tuple[str, str], Number]:
    """Each end of each RRD parameter at a result's `value`, or NaN where it has none."""
    if not model.has_rrd:
        return dict.fromkeys(_RRD_KEYS, math.nan)
    found = rrd_parameters(model, loaded := failing(model, groups, xp), level, xp)
    if model.mixes:
        # One curve serves every r/t of a class, and a thin wall's deeper weld may lie under it.
        values = {name: ends["value"] for name, ends in found.items()}
        none = resistance(MIXED.plastic(loaded), MIXED.critical(loaded), values, xp) > _MOST_OVER
    else:
        # A model of one load has no curve for a mix.
        others = (x for name, x in mix_of(groups).items() if name != "moment")
        none = "moment" in groups and sum(others) > 0
    return {(name, end): where(none, math.nan, found[name][end]) for name, end in _RRD_KEYS}
