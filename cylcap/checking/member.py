"""cylcap.check: whether a cylinder carries its design loads, by a design code."""

import math
import os
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from cylcap.codes import inputs
from cylcap.codes.catalogue import CODES, DEFAULT_CODE, SOURCES_NOTE, code_named
from cylcap.codes.edges import EDGES, read_edges
from cylcap.codes.loads import Loads
from cylcap.codes.remarks import code_notes, code_warnings
from cylcap.codes.result import CodeCheck
from cylcap.codes.wall import Wall
from cylcap.common.limits import item
from cylcap.common.physical_tests import Scatter
from cylcap.predicting.batching import ModelSource, checked_coverage
from cylcap.predicting.combined_load import LoadFactor, load_factor
from cylcap.tables import add_columns, is_frame
from surrogate.arrays import Number, is_traced, namespace, plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.loads import LOADS
from surrogate.errors import InputError, did_you_mean
from surrogate.inference.model import Model
from surrogate.inference.model_file import load_model

if TYPE_CHECKING:
    from pandas import DataFrame

_NOT_IN_THE_SURROGATE = [name for name in Loads._fields if name not in ("moment", "axial_force")]


class Check:
    """The chosen code's verdict, with the other codes and the surrogate's load factor beside it.

    Values are plain for one case, and arrays for several. All but the utilisation is worked out
    when first read. Under a JAX transformation the texts are None or empty.
    """

    utilisation: Number
    """1 over the factor on all loads at which the check is just met; NaN if it does not apply."""
    codes: dict[str, CodeCheck]

    def __init__(
        self,
        cylinder: Cylinder,
        loads: Loads,
        code: str,
        gamma_m: Number | None,
        edges: str,
        top_radius: Number | None,
        model: ModelSource,
        coverage: float,
    ) -> None:
        self.cylinder, self.loads, self.code, self.gamma_m = cylinder, loads, code, gamma_m
        self._model, self._level = model, coverage
        others = {**loads._asdict(), "gamma_m": gamma_m, "top_radius": top_radius}
        self.shape = inputs.common_shape({"cylinder": cylinder, **others})
        self.traced = cylinder.traced or is_traced(*others.values())
        self.wall = Wall.of(cylinder, edges, top_radius)
        self.codes = {
            name: CodeCheck(each, self.wall, loads, gamma_m if name == code else None, self.shape)
            for name, each in CODES.items()
        }
        self.utilisation = self.codes[code].utilisation

    def __repr__(self) -> str:
        names = ("passes", "utilisation", "code", "governing")
        return f"Check({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def __bool__(self) -> bool:
        raise TypeError("a Check is neither true nor false; read its .passes")

    @property
    def passes(self) -> Any:
        """Never true where the code does not apply; `reason` then says why."""
        return self.codes[self.code].passes

    @property
    def governing(self) -> Any:
        """The name of the check that sets the utilisation."""
        return self.codes[self.code].governing

    @property
    def reason(self) -> Any:
        """Why the chosen code does not apply; None where it does."""
        return self.codes[self.code].reason

    @property
    def load_factor(self) -> Number:
        """The surrogate's factor on the axial force and the moment together at collapse.

        It has no partial factor, and ignores the `ignored_loads`. It is NaN for a cone.
        """
        return self._of_collapse("load_factor", math.nan)

    @property
    def lower(self) -> Number:
        return self._of_collapse("lower", math.nan)

    @property
    def upper(self) -> Number:
        return self._of_collapse("upper", math.nan)

    @property
    def in_domain(self) -> Any:
        """Whether the surrogate was trained on such cases. The verdict does not depend on it."""
        return self._of_collapse("in_domain", False)

    @property
    def coverage(self) -> Number:
        """The share of solver results that `lower` and `upper` hold; NaN outside the domain."""
        in_domain = self.in_domain
        return self._shaped(namespace(in_domain).where(in_domain, self._level, math.nan))

    @property
    def tests(self) -> Scatter | None:
        """How physical tests of such cylinders fell against the surrogate's predictions."""
        return None if self._collapse is None else self._collapse.tests

    @property
    def ignored_loads(self) -> list[str]:
        """The loads of any of the cases that the load factor leaves out."""
        if self.traced:
            return []
        return [name for name in _NOT_IN_THE_SURROGATE if np.any(getattr(self.loads, name))]

    @cached_property
    def warning_masks(self) -> list[tuple[str, Any]]:
        """Each warning, with the mask of the cases that earn it."""
        if self.traced:
            return []
        by_code = code_warnings(self.cylinder, self.wall, self.loads, self.codes[self.code])
        found = [*self.cylinder.warning_masks, *by_code, *self._surrogate_warnings()]
        return [(text, np.broadcast_to(mask, self.shape)) for text, mask in found if np.any(mask)]

    @property
    def warnings(self) -> list[str]:
        return [text for text, _ in self.warning_masks]

    @property
    def notes(self) -> list[str]:
        """What was assumed, for any of the cases, where the inputs are silent."""
        if self.traced:
            return []
        found = code_notes(self.cylinder, self.wall, self.loads, self.codes[self.code])
        return [text for text, mask in found if np.any(mask)]

    def collapse_under(self, moment: Number, axial_force: Number) -> LoadFactor | None:
        """The surrogate's load factor of this cylinder under other loads; None if it has none."""
        if not self.traced and 0 not in self.shape and np.all(self.wall.conical):
            return None
        loaded = self.cylinder.replace(load=None, axial_force=axial_force)
        return load_factor(loaded, moment, model=self._model, coverage=self._level)

    def case(self, index: int) -> "Check":
        """The check of the one case at this flat index."""

        def pick(value: Any) -> Any:
            return None if value is None else np.broadcast_to(value, self.shape).flat[index].item()

        places = np.arange(self.cylinder.size).reshape(self.cylinder.shape)
        return Check(
            self.cylinder.take(pick(places)),
            Loads(*map(pick, self.loads)),
            self.code,
            pick(self.gamma_m),
            self.wall.edges,
            pick(self.wall.top_radius),
            self._model,
            self._level,
        )

    def columns(self) -> dict[str, Any]:
        """What it adds to a table."""
        verdict = ("utilisation", "passes", "code", "governing", "reason")
        surrogate = ("load_factor", "lower", "upper", "in_domain")
        return {name: getattr(self, name) for name in (*verdict, *surrogate)} | {
            "codes": {name: found.columns() for name, found in self.codes.items()},
            "loads": self.loads._asdict(),
            "warnings": self.warning_masks,
        }

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types, with None for NaN."""
        names = ("codes", "warnings", "coverage", "tests", "ignored_loads", "notes", "gamma_m")
        options = {"edges": self.wall.edges, "top_radius": self.wall.top_radius}
        own = {name: getattr(self, name) for name in names}
        return plain(
            self.columns() | options | own | {"sources": SOURCES_NOTE, "cylinder": self.cylinder}
        )

    @cached_property
    def _collapse(self) -> LoadFactor | None:
        return self.collapse_under(self.loads.moment, self.loads.axial_force)

    def _of_collapse(self, name: str, blank: Any) -> Any:
        value = blank if self._collapse is None else getattr(self._collapse, name)
        conical = self.wall.conical
        return self._shaped(namespace(value, conical).where(conical, blank, value))

    def _shaped(self, value: Any) -> Any:
        spread = namespace(value).broadcast_to(value, self.shape)
        return spread if is_traced(value) else item(spread)

    def _surrogate_warnings(self) -> Iterator[tuple[str, Any]]:
        yield "load_factor: the surrogate has no model of a cone", self.wall.conical
        if self._collapse is None:
            return
        has_factor = np.isfinite(self.load_factor)
        for name in self.ignored_loads:
            yield (
                f"load_factor: the surrogate ignores {name}, so the factor may be too high; the "
                "codes take it",
                has_factor & (getattr(self.loads, name) != 0),
            )
        own = set(self.cylinder.warnings)
        for text, mask in self._collapse.warning_masks:
            if text not in own:
                yield f"load_factor: {text}", has_factor & mask
        with np.errstate(invalid="ignore"):
            above = self.in_domain & (np.multiply(self.upper, self.utilisation) < 1)
        yield (
            f"the design resistance of {self.code} is above the collapse load of the nonlinear "
            "analysis, so it leaves no reserve here",
            above & (self.loads.outwards == 0),
        )


@overload
def check(
    cylinder: Cylinder,
    *,
    moment: Number = None,
    axial_force: Number = None,
    shear: Number = None,
    torque: Number = None,
    external_pressure: Number = None,
    internal_pressure: Number = None,
    wind_pressure: Number = None,
    code: str = DEFAULT_CODE,
    gamma_m: Number = None,
    edges: str = EDGES[0],
    top_radius: Number = None,
    model: ModelSource = None,
    coverage: float = 0.95,
) -> Check: ...
@overload
def check(cylinder: "DataFrame", **loads_and_options: Any) -> "DataFrame": ...
def check(
    cylinder: Any,
    *,
    moment: Number = None,
    axial_force: Number = None,
    shear: Number = None,
    torque: Number = None,
    external_pressure: Number = None,
    internal_pressure: Number = None,
    wind_pressure: Number = None,
    code: str = DEFAULT_CODE,
    gamma_m: Number = None,
    edges: str = EDGES[0],
    top_radius: Number = None,
    model: ModelSource = None,
    coverage: float = 0.95,
    **unknown: Any,
) -> Any:
    """Check a Cylinder, or each row of a pandas frame, against its design loads.

    The loads are in kN·m, kN and MPa, with their load factors in them, and each defaults to 0.
    `axial_force` is positive in compression, and replaces the cylinder's own. They may be arrays,
    text with a unit, or JAX tracers; for a frame they fill what its rows lack.

    `code` gives the verdict, and `gamma_m` replaces its partial factor on resistance. `edges` are
    EN 1993-1-6's, as BASE-TOP, and `top_radius` makes the wall a cone. `model` and `coverage` are
    as in `predict`. The codes' formulas follow other programs, not the standards.
    """
    for name in unknown:
        known = (*Loads._fields, "code", "gamma_m", "edges", "top_radius", "model", "coverage")
        raise InputError(name, f"is not a load or an option of check; {did_you_mean(name, known)}")
    coverage = checked_coverage(coverage)
    chosen = code_named(code).name, inputs.read_partial_factor(gamma_m), read_edges(edges)
    own_model = load_model(model) if isinstance(model, str | os.PathLike) else model
    if isinstance(own_model, Model) and not LOADS[own_model.load].bends:
        message = "gives no load factor under a moment; give a model for bending, or none"
        raise InputError("model", f"the {own_model.name} model {message}")

    def checked(tube: Cylinder, **given: Any) -> Check:
        if given.get("axial_force") is None:
            given["axial_force"] = tube.axial_force
        elif "axial_force" in tube.given:
            tube = tube.replace(axial_force=None)
        top = inputs.read_top_radius(top_radius, tube.thickness)
        return Check(tube, inputs.read_loads(given), *chosen, top, own_model, coverage)

    values = (
        moment,
        axial_force,
        shear,
        torque,
        external_pressure,
        internal_pressure,
        wind_pressure,
    )
    loads = {name: v for name, v in zip(Loads._fields, values, strict=True) if v is not None}
    if isinstance(cylinder, Cylinder):
        return checked(cylinder, **loads)
    if not is_frame(cylinder):
        kind = type(cylinder).__name__
        raise InputError("cylinder", f"check takes a Cylinder or a pandas frame, not a {kind}")
    for name, value in (loads | {"gamma_m": gamma_m, "top_radius": top_radius}).items():
        if np.ndim(value):
            raise InputError(name, "a frame takes one value for all rows; a load may be a column")
    return add_columns(
        cylinder, lambda rows, **own: checked(rows, **own).columns(), loads, inputs.LOAD_FIELDS
    )
