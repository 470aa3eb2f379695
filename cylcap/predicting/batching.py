"""Running a surrogate on one cylinder, an array of them or JAX's tracers, each with its model."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, reduce
from typing import Any

import numpy as np

from surrogate.arrays import Number, both, either, is_traced, namespace, negation, possibly, where
from surrogate.cylinder.checks import refuse_opening
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import has_stiffeners
from surrogate.cylinder.groups import Groups, member_groups
from surrogate.cylinder.loads import MIX_GROUPS, MIXABLE, MIXED, SHIPPED_LOADS
from surrogate.errors import InputError
from surrogate.inference.model import Model
from surrogate.inference.model_file import load_model
from surrogate.inference.shipped import shipped_model
from surrogate.member.fixed import remembered
from surrogate.member.rays import may_bow
from surrogate.member.single_loads import SINGLE_LOADS, is_nearly_single
from surrogate.member.weld_depths import searches

ModelSource = str | os.PathLike[str] | Model | None

NO_MODEL = (
    "no model ships for {}; use cylcap solve, or train a model with cylcap generate and give it "
    "as model"
)

# Large enough to hide the overhead of Python, and small enough that a layer stays in the cache.
_BLOCK = 2048
# So many cases are sorted at a time, so that the few that need a search fill blocks of their own.
_CHUNK = 32 * _BLOCK
# From this many cases on, speed is worth more than the figures past the sixth.
_SINGLE_PRECISION_FROM = 50_000


class _Scalars:
    """NumPy for one cylinder, without the cost of making an array of each number."""

    log, exp, sqrt, tanh, matmul = np.log, np.exp, np.sqrt, np.tanh, np.matmul
    where, minimum, maximum = where, min, max

    @staticmethod
    def broadcast_arrays(*values: float) -> tuple[float, ...]:
        return values

    @staticmethod
    def stack(values: tuple[float, ...], axis: int) -> np.ndarray:
        return np.array(values)


class Batch:
    """Cylinders with their models. Keywords add arrays to the groups, or take a group's place."""

    def __init__(
        self, cylinder: Cylinder, models: Sequence[Model], own: bool, /, **extra: Number
    ) -> None:
        self.cylinder, self.own, self.extra = cylinder, own, extra
        self.traced = cylinder.traced or is_traced(*extra.values())
        if cylinder.size >= _SINGLE_PRECISION_FROM and not self.traced:
            models = [model.in_single_precision for model in models]
        self.models = models

    def having(self, **extra: Number) -> "Batch":
        batch = object.__new__(Batch)
        vars(batch).update(vars(self), extra=self.extra | extra)
        return batch

    def evaluate(
        self, compute: Callable[[Model, Groups, Any], Sequence[Any]], kinds: Sequence[type]
    ) -> list[Any]:
        """Each of compute's values for every case: plain for one, else in the cylinder's shape."""
        shape = self.cylinder.shape
        groups: Groups
        if self.traced:
            groups = self._groups(self.cylinder) | self.extra
            xp = namespace(*groups.values())
            values = compute(self.models[-1], groups, xp)
            for model in reversed(self.models[:-1]):
                pairs = zip(compute(model, groups, xp), values, strict=True)
                values = [xp.where(serves(model, groups), *pair) for pair in pairs]
            return [xp.broadcast_to(value, shape) for value in values]
        if not shape:
            values = compute(self.models[0], self._groups(self.cylinder) | self.extra, _Scalars)
            return [np.asarray(value).item() for value in values]
        results: list[np.ndarray] = [np.empty(self.cylinder.size, dtype=kind) for kind in kinds]
        for cases, model, groups in self._blocks():
            for result, value in zip(results, compute(model, groups, np), strict=True):
                result[cases] = value
        return [result.reshape(shape) for result in results]

    def warning_masks(
        self, find: Callable[[Model, Groups], Iterable[tuple[str, Any]]]
    ) -> list[tuple[str, Any]]:
        """The cylinder's own warnings and those that `find` gives, with the cases of each."""
        cylinder = self.cylinder
        if self.traced:
            return []
        masks: dict[str, np.ndarray] = {}
        for cases, model, groups in self._blocks():
            for message, earned in find(model, groups):
                if np.any(earned):
                    if message not in masks:
                        masks[message] = np.zeros(cylinder.size, dtype=bool)
                    masks[message][cases] |= earned
        shaped = [(message, mask.reshape(cylinder.shape)) for message, mask in masks.items()]
        return [*cylinder.warning_masks, *shaped]

    def _groups(self, cylinder: Cylinder) -> dict[str, Number]:
        return member_groups(cylinder, self.own)

    def _blocks(self) -> Iterator[tuple[Any, Model, Groups]]:
        """Flat positions of a few cases that are computed alike, their model and their groups."""
        shape = self.cylinder.shape
        if not shape:
            yield slice(None), self.models[0], self._groups(self.cylinder) | self.extra
            return
        for cases, chunk in self.cylinder.chunks(_CHUNK):
            groups = self._groups(chunk)
            for name, value in self.extra.items():
                groups[name] = (
                    np.broadcast_to(value, shape).flat[cases] if np.ndim(value) else value
                )
            varying = [name for name, value in groups.items() if np.ndim(value)]
            left = np.ones(cases.stop - cases.start, dtype=bool)
            past_valley, near_perfect = searches(groups, np)
            search = np.where(past_valley, 2, near_perfect)
            for model in self.models:
                mine = left if model is self.models[-1] else left & serves(model, groups)
                left = left & ~mine
                kinds = search + 3 * may_bow(groups) if model.mixes else search
                if model.singles and "moment" in groups:
                    kinds = kinds + 6 * is_nearly_single(groups)
                for kind in range(np.max(kinds) + 1):
                    index = np.flatnonzero(mine & (kinds == kind))
                    for start in range(0, index.size, _BLOCK):
                        block = index[start : start + _BLOCK]
                        picked = {name: groups[name][block] for name in varying}
                        yield cases.start + block, model, groups | picked


def serves(model: Model, groups: Groups) -> Any:
    """Whether a shipped model takes each case that none before it has taken."""
    if model.stiffened:
        return groups["stringers"] > 0
    forced = (groups["axial_stress"] < 0) | (groups["axial_stress"] > 0)
    return reduce(either, (groups.get(name, 0.0) > 0 for name in MIX_GROUPS[1:]), forced)


def models_for(
    cylinder: Cylinder, model: ModelSource = None, others: Iterable[Number] = ()
) -> tuple[Model, ...]:
    """The models that its cases need, in the order in which `serves` offers the cases to them.

    `others` are its torque and its pressures.
    """
    refuse_opening(cylinder)
    if model is not None:
        own = own_model(model)
        if own.load not in (cylinder.load, MIXED.name):
            message = f"the {own.name} model is for {own.load} load, not {cylinder.load}"
            raise InputError("load", f"{message}; give load = {own.load}, or another model")
        return (own,)
    if cylinder.load not in SHIPPED_LOADS:
        if not shipped(MIXED.name).has_capacity(cylinder.load):
            raise InputError("load", NO_MODEL.format(cylinder.load))
        return (shipped(MIXED.name),)
    if cylinder.loading.compresses:
        return (shipped(cylinder.load),)
    stiffened, loads = has_stiffeners(cylinder), [cylinder.axial_force, *others]
    # A traced load may be zero, and the slope there is still that model's.
    forced, bare = reduce(either, (is_traced(x) or x != 0 for x in loads)), negation(stiffened)
    needs = {
        "stiffened": stiffened,
        MIXED.name: both(forced, bare),
        "bending": both(negation(forced), bare),
    }
    names = [name for name, cases in needs.items() if possibly(cases)]
    return tuple(map(shipped, names or ["bending"]))


def as_trained(cylinder: Cylinder, model: ModelSource) -> Cylinder:
    """With the values that its model's design space held fixed, where it gives none itself."""
    fields = {} if model is None else remembered(own_model(model).fixed, cylinder.given)
    return cylinder.replace(**fields) if fields else cylinder


def without_defaults(model: ModelSource) -> Model | None:
    """A model that takes each cylinder as it is, for a job that also has other uses for it."""
    own = None if model is None else own_model(model)
    if own is None or not own.fixed:
        return own
    return replace(own, fixed={name: x for name, x in own.fixed.items() if name == "edges"})


def own_model(model: ModelSource) -> Model:
    if isinstance(model, Model):
        return model
    if not isinstance(model, str | os.PathLike):
        raise InputError("model", f"must be the path of a model file, not {model!r}")
    return load_model(model)


@cache
def shipped(name: str) -> Model:
    model = load_model(shipped_model(name))
    singles = {x: shipped(MIXABLE[x].name) for x in SINGLE_LOADS if x in model.mixes}
    return replace(model, singles=singles) if singles else model


def checked_coverage(coverage: Any) -> float:
    if not isinstance(coverage, float | int | np.floating) or not 0 < coverage < 1:
        raise InputError("coverage", f"must be between 0 and 1, such as 0.95; not {coverage!r}")
    return float(coverage)
