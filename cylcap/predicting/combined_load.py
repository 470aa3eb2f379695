"""cylcap.load_factor and cylcap.interaction_diagram: several loads together."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cylcap.common.physical_tests import Scatter
from cylcap.predicting.batching import (
    Batch,
    ModelSource,
    as_trained,
    checked_coverage,
    models_for,
    own_model,
    shipped,
)
from cylcap.predicting.estimated import Estimated
from cylcap.predicting.prediction import Prediction, predict, ratios_of, scatter_of_tests
from surrogate.arrays import Number, plain, where
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.loads import AXIAL, BENDING, MIX_GROUPS, MIXED
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError
from surrogate.member import resistance
from surrogate.member.edges import read_edges
from surrogate.member.loads import LOAD_FIELDS, check_load, in_solver_units
from surrogate.pytrees import pytree

# The diagram's points on each side of pure bending.
_IN_TENSION, _IN_COMPRESSION = 20, 60


@pytree
class LoadFactor(Estimated):
    """The factor on all the loads together at collapse. It has no partial factor.

    Plain values for one case, and arrays in their common shape for several.
    """

    _RESULTS = ("load_factor", "moment")

    load_factor: Number
    """Infinite where there is no load."""
    moment: Number
    """In kN·m, as it was understood."""

    def __init__(self, batch: Batch, moment: Number, level: float) -> None:
        taken = MIX_GROUPS if any(model.mixes for model in batch.models) else MIX_GROUPS[:1]
        unloaded = sum((batch.extra[name] for name in taken), abs(batch.cylinder.axial_force)) == 0
        scale = where(unloaded, math.inf, 1.0)
        super().__init__(batch, level, resistance.load_factor, scale)
        self.load_factor, self.moment = self._value * scale, moment

    def __repr__(self) -> str:
        names = ("load_factor", "lower", "upper", "in_domain")
        return f"LoadFactor({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    @cached_property
    def tests(self) -> Scatter | None:
        """How physical tests under these loads fell against such predictions."""
        if self._batch.traced:
            return None
        compressed = np.any(self.cylinder.axial_force > 0)
        return scatter_of_tests(
            self.cylinder, (AXIAL.name,) if compressed and not np.any(self.moment) else None
        )

    @cached_property
    def references(self) -> dict[str, Number]:
        """The factors on the loads at the bare wall's `plastic` and classical `critical`
        resistances, with the `slenderness` and `chi` that they give."""
        groups = self.cylinder.groups() | self._loads
        return ratios_of(self.load_factor, MIXED.plastic(groups), MIXED.critical(groups))

    def columns(self) -> dict[str, Any]:
        """What it adds to a table."""
        names = ("load_factor", "lower", "upper", "coverage", "in_domain", "governing_imperfection")
        return {name: getattr(self, name) for name in names} | {"warnings": self.warning_masks}

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types, with None for NaN and infinity."""
        names = ("warnings", "moment", "tests", "cylinder", "rrd", "rrd_note", "references")
        rest = {name: getattr(self, name) for name in names}
        return plain(self.columns() | rest)


def load_factor(
    cylinder: Cylinder,
    moment: Any = 0.0,
    *,
    torque: Any = 0.0,
    external_pressure: Any = 0.0,
    internal_pressure: Any = 0.0,
    shear: Any = 0.0,
    edges: str | None = None,
    model: ModelSource = None,
    coverage: float = 0.95,
) -> LoadFactor:
    """The factor on the cylinder's `axial_force` and on these loads at which it collapses.

    Loads are in kN·m, MPa and kN, and each may be zero, text with a unit, an array or a JAX tracer.
    The force may be a tension. The cylinder's `load` does not matter, and nor does the sign of the
    moment, the torque or the shear. `moment` is the greatest along the member. A load or `edges`
    that the model leaves out puts the case outside its domain, unless it is a shear that is too
    small to matter. `model` and `coverage` are as for `predict`.
    """
    given, own = locals(), None if model is None else own_model(model)
    level, cylinder = checked_coverage(coverage), as_trained(_in_bending(cylinder), own)
    loads, shape = {}, cylinder.shape
    for name, field in LOAD_FIELDS.items():
        loads[name] = value = to_number(name, given[name], field.dimension or "ratio")
        check_load(name, value)
        try:
            shape = np.broadcast_shapes(shape, np.shape(value))
        except ValueError:
            message = f"its shape {np.shape(value)} does not broadcast with {shape}"
            raise InputError(name, f"{message}; give arrays of one length") from None
    if shape != cylinder.shape:
        cylinder = cylinder.replace(length=cylinder.length + np.zeros(shape))
    sizes = in_solver_units(loads, cylinder)
    models = models_for(cylinder, own, [sizes[name] for name in MIX_GROUPS[1:]])
    if edges is not None:
        sizes["edges"] = read_edges(edges)
    return LoadFactor(Batch(cylinder, models, own is not None, **sizes), loads["moment"], level)


def loads_taken(model: ModelSource) -> tuple[str, ...]:
    """The moment, and the pressures and torque that this model, or the shipped one, has learnt."""
    mixes = (shipped(MIXED.name) if model is None else own_model(model)).mixes
    return "moment", *(name for name in MIX_GROUPS[1:] if name in mixes)


@dataclass(frozen=True)
class InteractionDiagram:
    """The moment that a cylinder carries at each axial force, from tension to compression.

    Forces are in kN, compression positive, and moments in kN·m. The first and last moments are 0.
    """

    axial_force: np.ndarray
    moment: np.ndarray
    lower: np.ndarray
    """With `upper`, the bounds on the moment at each force."""
    upper: np.ndarray
    in_domain: np.ndarray
    """For each point. Where it is false the moment is a low estimate, with no coverage claimed."""
    compression: float
    """The force that it carries with no moment."""
    tension: float
    """The same in tension, as a positive number."""
    prediction: Prediction
    """At the cylinder's own `axial_force`."""

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))


def interaction_diagram(
    cylinder: Cylinder, *, model: ModelSource = None, coverage: float = 0.95
) -> InteractionDiagram:
    """The N-M diagram of one cylinder. `model` and `coverage` are as for `predict`."""
    cylinder = _in_bending(cylinder)
    if cylinder.shape or cylinder.traced:
        raise InputError("cylinder", "an N-M diagram is of one Cylinder, with plain numbers")
    options: dict[str, Any] = {"model": model, "coverage": coverage}
    tension, compression = load_factor(cylinder.replace(axial_force=[-1, 1]), **options).load_factor
    # The points close up towards pure compression, where the curve turns most sharply.
    shares = np.sin(np.linspace(0, math.pi / 2, _IN_COMPRESSION + 1))
    forces = np.r_[np.linspace(-tension, 0, _IN_TENSION, endpoint=False), compression * shares]
    along = predict(cylinder.replace(axial_force=forces), **options)
    moment = along.capacity.copy()
    moment[[0, -1]] = 0.0
    return InteractionDiagram(
        forces,
        moment,
        np.minimum(along.lower, moment),
        along.upper,
        along.in_domain,
        float(compression),
        float(tension),
        predict(cylinder, **options),
    )


def _in_bending(cylinder: Cylinder) -> Cylinder:
    if not isinstance(cylinder, Cylinder):
        raise InputError("cylinder", f"must be a cylcap.Cylinder, not a {type(cylinder).__name__}")
    return cylinder if cylinder.loading.bends else cylinder.replace(load=BENDING.name)
