"""cylcap.load_factor and cylcap.interaction_diagram: an axial force and a moment together."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cylcap.common.physical_tests import Scatter
from cylcap.predicting.batching import Batch, ModelSource, checked_coverage, models_for
from cylcap.predicting.prediction import Estimated, Prediction, predict, scatter_of_tests
from surrogate.arrays import Number, is_traced, plain, require, where
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.loads import AXIAL, BENDING
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError
from surrogate.member import resistance
from surrogate.pytrees import pytree

# The diagram's points on each side of pure bending.
_IN_TENSION, _IN_COMPRESSION = 20, 60


@pytree
class LoadFactor(Estimated):
    """The factor on `axial_force` and `moment` together at collapse. It has no partial factor.

    Plain values for one cylinder and moment, and arrays in their common shape for several.
    """

    _RESULTS = ("load_factor", "moment")

    load_factor: Number
    """Infinite where there is no load."""
    moment: Number
    """In kN·m, as it was understood."""

    def __init__(self, batch: Batch, moment: Number, level: float) -> None:
        unloaded = (moment == 0) & (batch.cylinder.axial_force == 0)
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

    def columns(self) -> dict[str, Any]:
        """What it adds to a table."""
        names = ("load_factor", "lower", "upper", "coverage", "in_domain", "governing_imperfection")
        return {name: getattr(self, name) for name in names} | {"warnings": self.warning_masks}

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types, with None for NaN and infinity."""
        rest = {name: getattr(self, name) for name in ("warnings", "moment", "tests", "cylinder")}
        return plain(self.columns() | rest)


def load_factor(
    cylinder: Cylinder, moment: Any = 0.0, *, model: ModelSource = None, coverage: float = 0.95
) -> LoadFactor:
    """The factor on the cylinder's `axial_force` and on `moment`, in kN·m, at which it collapses.

    Either load may be zero, and the force may be a tension. The sign of the moment and the
    cylinder's `load` do not matter. `moment` may be text with a unit, an array or a JAX tracer.
    `model` and `coverage` are as for `predict`.
    """
    level, cylinder = checked_coverage(coverage), _in_bending(cylinder)
    moment = to_number("moment", moment, "moment")
    if not is_traced(moment):
        require(abs(moment) < 1e15, "moment", "must be a finite number, not {value}", value=moment)
    try:
        shape = np.broadcast_shapes(cylinder.shape, np.shape(moment))
    except ValueError:
        message = f"its shape {np.shape(moment)} does not broadcast with {cylinder.shape}"
        raise InputError("moment", f"{message}; give arrays of one length") from None
    if shape != cylinder.shape:
        cylinder = cylinder.replace(length=cylinder.length + np.zeros(shape))
    models, size = models_for(cylinder, model), abs(moment) / cylinder.capacity_scale
    return LoadFactor(Batch(cylinder, models, model is not None, moment=size), moment, level)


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
