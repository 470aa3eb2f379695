"""cylcap.predict: the surrogates in engineering units."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from cylcap.common.failure_modes import describe_failure
from cylcap.common.physical_tests import Scatter, scatter_like
from cylcap.predicting.batching import (
    Batch,
    ModelSource,
    as_trained,
    checked_coverage,
    models_for,
    own_model,
)
from cylcap.predicting.estimated import Estimated, failing
from cylcap.tables import add_columns, is_frame
from surrogate.arrays import Number, namespace, negation, plain, possibly, where
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import has_stiffeners
from surrogate.cylinder.groups import Groups, groups_of, member_groups
from surrogate.cylinder.loads import AXIAL, SHIPPED_LOADS
from surrogate.errors import InputError
from surrogate.inference.columns import column_slenderness
from surrogate.inference.estimates import first_buckling_shares, likely_mode
from surrogate.inference.model import Model
from surrogate.member import resistance
from surrogate.member.weld_depths import shallower_may_govern
from surrogate.pytrees import pytree

if TYPE_CHECKING:
    from pandas import DataFrame

_STIFFENED_RESULTS = ("first_buckling", "first_buckling_lower", "bare_capacity")
# As in the solver, a tube that bows only at this share of its squash load has yielded through.
_SQUASHED = 0.99


@pytree
class Prediction(Estimated):
    """Plain values for one cylinder, and arrays in its shape for several.

    The bounds measure the surrogate against the solver; they are not a safety factor, and `tests`
    says how far real cylinders have fallen from such predictions. Everything but the capacity, its
    bounds and `in_domain` is worked out when first read. To JAX it is a pytree.
    """

    _RESULTS = ("capacity",)

    capacity: Number
    """In `unit`."""

    def __init__(
        self, cylinder: Cylinder, models: tuple[Model, ...], level: float, own: bool = False
    ) -> None:
        batch, scale = Batch(cylinder, models, own), cylinder.capacity_scale
        super().__init__(batch, level, resistance.capacity, scale)
        self.capacity = self._value * scale

    @property
    def unit(self) -> str:
        return self.cylinder.unit

    def __repr__(self) -> str:
        names = ("capacity", "lower", "upper", "unit", "in_domain")
        return f"Prediction({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    @property
    def first_buckling(self) -> Number:
        """The load, in `unit`, at which the wall first snaps or buckles. Only a stiffened wall can
        carry more. NaN if a stiffened model of one's own has not learnt it."""
        return self.capacity * self._first_buckling_shares[0]

    @property
    def first_buckling_lower(self) -> Number:
        """Its lower bound."""
        bound = self.capacity * self._first_buckling_shares[1]
        return where(self.lower < bound, self.lower, bound)

    @cached_property
    def _first_buckling_shares(self) -> list[Any]:
        if not possibly(has_stiffeners(self.cylinder)):
            return [1.0, 1.0]
        return self._governing.evaluate(
            lambda model, groups, xp: first_buckling_shares(model, groups, self._level, xp),
            [float, float],
        )

    @cached_property
    def bare_capacity(self) -> Number:
        """That of the same tube with the same weld and no stiffeners; None if it has none."""
        return bare_capacity_of(self.cylinder)

    @cached_property
    def failure_mode(self) -> Any:
        """The likeliest end of the load path, named as by `solve`. Outside the domain it is None,
        unless the column curve governs; it is None under a JAX transformation too."""
        if self.cylinder.traced:
            return None

        def named(model: Model, groups: Groups, xp: Any) -> list[Any]:
            index = np.asarray(likely_mode(model, failing(model, groups, xp), xp), dtype=int)
            modes = np.array(model.modes, dtype=object)[index]
            if "column" in model.modes and self.cylinder.loading.compresses:
                squashed = groups["value"] >= _SQUASHED * groups["reduction"] * AXIAL.plastic(
                    groups
                )
                modes = np.where((modes == "column") & squashed, "plastic_collapse", modes)
            return [modes]

        (modes,) = self._governing.evaluate(named, [object])
        outside = np.where(self._reduction < 1, np.array("column", dtype=object), np.array(None))
        return np.where(self.in_domain, modes, outside)[()]

    @property
    def failure_description(self) -> Any:
        """The same in an engineer's words."""
        return describe_failure(self.failure_mode)

    @cached_property
    def references(self) -> dict[str, Number]:
        """The bare wall's `plastic` and `critical` resistances, `slenderness` and `chi`."""
        return references_of(self.cylinder, self.capacity)

    @cached_property
    def column(self) -> dict[str, Any] | None:
        """In compression, the column `curve`, its `buckling_length` and relative `slenderness`,
        and the `reduction` that it makes to the wall's `shell_capacity`. Otherwise None."""
        cylinder = self.cylinder
        groups = member_groups(cylinder, self._batch.own)
        if not (cylinder.loading.compresses and (groups["as_column"] or self._models[0].mixes)):
            return None
        shell = self.capacity / self._reduction
        slenderness = column_slenderness(shell / cylinder.capacity_scale, groups, namespace(shell))
        return {
            "curve": cylinder.column_curve,
            "buckling_length": cylinder.buckling_length,
            "slenderness": slenderness,
            "reduction": self._reduction,
            "shell_capacity": shell,
        }

    @cached_property
    def tests(self) -> Scatter | None:
        """How physical tests of this kind fell against such predictions."""
        return scatter_of_tests(self.cylinder)

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types, with None for NaN."""
        names = ("rrd_note", "failure_description", "references", "column", "tests", "cylinder")
        rest = {name: getattr(self, name) for name in (*names, *_STIFFENED_RESULTS)}
        return plain(self.columns() | {"warnings": self.warnings} | rest)

    def columns(self) -> dict[str, Any]:
        """What it adds to a table."""
        names = ("capacity", "lower", "upper", "unit", "coverage", "in_domain", "failure_mode")
        columns = {name: getattr(self, name) for name in (*names, "governing_imperfection")}
        if possibly(has_stiffeners(self.cylinder)):
            columns |= {name: getattr(self, name) for name in _STIFFENED_RESULTS}
        return columns | {"warnings": self.warning_masks, "rrd": self.rrd}


@overload
def predict(
    cylinder: Cylinder, *, model: ModelSource = None, coverage: float = 0.95
) -> Prediction: ...
@overload
def predict(
    cylinder: "DataFrame", *, model: ModelSource = None, coverage: float = 0.95
) -> "DataFrame": ...
def predict(cylinder: Any, *, model: ModelSource = None, coverage: float = 0.95) -> Any:
    """The capacity of a Cylinder, or of each row of a pandas frame, from a surrogate.

    `model` is the file of a model of your own; by default each case takes the shipped one for its
    load and stiffening. A model's fixed values stand for the fields that are not given.
    `coverage` is the share of solver results that the bounds should hold.
    A field may be a JAX tracer, so this works inside `jax.grad`, `jit` and `vmap`. A frame comes
    back as a new frame with the results as further columns.
    """
    level = checked_coverage(coverage)
    if isinstance(cylinder, Cylinder):
        own = None if model is None else own_model(model)
        cylinder = as_trained(cylinder, own)
        return Prediction(cylinder, models_for(cylinder, own), level, own is not None)
    if not is_frame(cylinder):
        kind = type(cylinder).__name__
        raise InputError("cylinder", f"predict takes a Cylinder or a pandas frame, not a {kind}")
    own = None if model is None else own_model(model)
    return add_columns(cylinder, lambda rows: predict(rows, model=own, coverage=coverage).columns())


def references_of(cylinder: Cylinder, capacity: Number) -> dict[str, Number]:
    """The bare wall's `plastic` and classical `critical` resistances, in the cylinder's unit; the
    `slenderness` √(plastic / critical); and `chi`, the capacity over `plastic`."""
    groups, load, scale = groups_of(cylinder), cylinder.loading, cylinder.capacity_scale
    return ratios_of(capacity, scale * load.plastic(groups), scale * load.critical(groups))


def ratios_of(capacity: Number, plastic: Number, critical: Number) -> dict[str, Number]:
    ratios = {"slenderness": (plastic / critical) ** 0.5, "chi": capacity / plastic}
    return {"plastic": plastic, "critical": critical} | ratios


def bare_capacity_of(cylinder: Cylinder) -> Number:
    """What the shipped models give each case without its stiffeners, keeping its weld or its
    class. None if no case has any, or if the models know nothing of its load, rings or form."""
    if not possibly(has_stiffeners(cylinder)) or not is_like_shipped(cylinder):
        return None
    # A count of zero keeps the shape of an array whose cases differ only in their stiffeners.
    none = {"stiffeners": np.zeros(cylinder.shape)[()], "spacing": None, "stiffener": None}
    by_class = cylinder.weld_is_tolerance
    found = []
    if possibly(by_class):
        found.append(predict(cylinder.replace(**none)).capacity)
    if possibly(negation(by_class)):
        exact = cylinder.replace(**none, quality=None, imperfection=cylinder.imperfection)
        found.append(predict(exact).capacity)
    return where(by_class, found[0], found[-1])


def is_like_shipped(cylinder: Cylinder) -> bool:
    """Whether the shipped models and tests have its load and its form, and lack no part."""
    ringed = cylinder.has("ring") and possibly(cylinder.rings > 0)
    if possibly(cylinder.has_opening):
        return False
    return cylinder.load in SHIPPED_LOADS and cylinder.imperfection_form == "weld" and not ringed


def scatter_of_tests(cylinder: Cylinder, loads: tuple[str, ...] | None = None) -> Scatter | None:
    """The count, least, mean and greatest of the shipped tests' failure loads over their
    predictions, with this cylinder's class. None for an array of several kinds or weld depths,
    and where no test is of its kind.

    `loads` picks the tests. By default it is the cylinder's load, or both with an axial force,
    since no shipped test had the two together.
    """
    if loads is None:
        if not is_like_shipped(cylinder):
            return None
        combined = not cylinder.traced and np.any(cylinder.axial_force)
        loads = SHIPPED_LOADS if combined and not np.any(cylinder.stiffened) else (cylinder.load,)
    return scatter_like(cylinder, loads, _capacity)


def _capacity(cylinder: Cylinder) -> Number:
    return predict(cylinder).capacity


class WeakestWeld(NamedTuple):
    """Where a weld shallower than a cylinder's `imperfection` may be weaker."""

    possible: Any
    """False where shell theory rules it out. The rest holds only where this is true."""
    depth: Number
    """In mm: the surrogate's weakest depth, which may be the cylinder's own."""
    share: Number
    """Its capacity there, over that at the cylinder's own depth."""
    in_domain: Any
    """If not, `depth` is that of the nearest trained cylinder, and only a place to start."""


def weakest_weld(cylinder: Cylinder) -> WeakestWeld:
    """For a search with the solver. It treats an exact depth as it does a class's limit."""

    def compare(model: Model, groups: Groups, xp: Any) -> list[Any]:
        own = resistance.capacity(model, {**groups, "tolerance": False}, xp=xp)
        least = resistance.capacity(model, {**groups, "tolerance": True}, xp=xp)
        share = (least.value + 1e-30) / (own.value + 1e-30)
        return [shallower_may_govern(groups, xp), least.depth, share, least.in_domain]

    batch = Batch(cylinder, models_for(cylinder), False, effective_length=0.0)
    possible, depth, *rest = batch.evaluate(compare, [bool, float, float, bool])
    return WeakestWeld(possible, depth * cylinder.net_thickness, *rest)
