"""What the user asks of the optimiser, checked."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from cylcap import verifying
from cylcap.codes.catalogue import DEFAULT_CODE
from cylcap.codes.edges import EDGES, read_edges
from cylcap.optimising.catalogue import is_standard, read_catalogue
from cylcap.predicting.batching import ModelSource, checked_coverage, models_for, without_defaults
from cylcap.verifying import FORMULA, read_method
from surrogate.arrays import Number
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import DEFAULT_QUALITY
from surrogate.cylinder.fields import SIZES
from surrogate.cylinder.grades import find_grade
from surrogate.cylinder.magnitudes import is_slender
from surrogate.cylinder.sections import Section
from surrogate.cylinder.units import Dimension, own_unit, to_number
from surrogate.errors import InputError, did_you_mean
from surrogate.inference.model import Model

Walls = bool | Iterable[float | str]

COLLAPSE = "collapse"
METHODS = (COLLAPSE, *verifying.METHODS)
"""The first is the solver's collapse load, and the rest are those of `check`."""
RESERVE = 1.2
"""Roughly the collapse load over a design resistance."""
_OF_CHECK = ("gamma_m", "k_gmnia", "constants", "edges")
_OF_STRINGERS = ("mass", "first_buckling", "all_round", "model")


@dataclass(frozen=True, eq=False)
class Specification:
    """The loads are those that were asked, over `resistance_factor`."""

    tube: Cylinder
    """With no load and none of the stiffeners that are to be chosen, but with whatever was said of
    their steel and welding."""
    moment: float | None
    """In kN·m. One of this, `mass` and `pressure` is given."""
    mass: float | None
    """The limit, in kg."""
    pressure: float | None
    """In MPa, from outside. It asks for rings, and the other two for stringers."""
    force: float
    """In kN."""
    walls: np.ndarray | None
    """The thicknesses to choose from, rising; None for any."""
    sections: Section
    """Of flat arrays, lightest first."""
    own_catalogue: bool
    model_source: ModelSource = None
    coverage: float = 0.95
    resistance_factor: float = 1.0
    first_buckling: float | None = None
    """The least, in kN·m."""
    weld_cost: float = 0.0
    """The kg of steel that cost as much as a metre of weld."""
    all_round: bool = False
    method: str = COLLAPSE
    options: Mapping[str, Any] = field(default_factory=dict)
    """Those of `check` that were given."""
    assumed: Mapping[str, str] = field(default_factory=dict)
    """The fields of `tube` that its user did not give."""
    checked: bool = True
    """Whether the solver will confirm the design, which may then lie outside the trained domain."""

    @cached_property
    def model(self) -> Model:
        """Any stiffened cylinder will do to pick it."""
        size = self.tube.radius / 100
        probe = self.tube.replace(stiffeners=1, spacing=size, stiffener=Section(size, size))
        return models_for(probe, without_defaults(self.model_source))[0]

    @cached_property
    def bare_model(self) -> Model:
        return self.bare_model_under(0.0)

    def bare_model_under(self, force: float) -> Model:
        own = self.model if self.model.domain["stringers"][0] == 0 else None
        return models_for(self.tube.replace(axial_force=force), own)[0]

    @cached_property
    def is_stocky(self) -> np.ndarray:
        """Whether each section, as a stringer of the strongest steel, neither trips nor buckles."""
        thin = {"thickness": self.tube.corrosion + 1, "end_thickness": None, "spacing": 1.0}
        probe = self.tube.replace(stiffeners=1, stiffener=Section(1.0, 1.0), **thin)
        return ~np.asarray(is_slender(self.sections, float(probe.stiffener_fy)))

    @property
    def force_as_moment(self) -> float:
        """The moment that compresses the wall as much as the force does, in kN·m."""
        return 1e-3 * max(self.force, 0.0) * self.tube.radius / 2

    @property
    def target(self) -> float:
        """The moment, the mass or the pressure, whichever was given."""
        return self.moment or self.mass or self.pressure or math.nan

    @property
    def loads(self) -> dict[str, float]:
        """As keywords of `check`."""
        loads = {"moment": self.moment, "external_pressure": self.pressure}
        return {name: x for name, x in (loads | {"axial_force": self.force}).items() if x}

    @property
    def fixed_wall(self) -> bool:
        return self.walls is not None and len(self.walls) == 1

    def radius(self, thickness: Number) -> Number:
        """Whichever radius or diameter was given stays as it is."""
        fixed, slope = self._radius_line
        return fixed + slope * thickness

    def wall_at(self, r_over_t: Number) -> Number:
        fixed, slope = self._radius_line
        return (fixed + r_over_t * self.tube.corrosion) / (r_over_t - slope)

    @property
    def _radius_line(self) -> tuple[float, float]:
        (name,) = filter(self.tube.has, SIZES)
        factor, slope = SIZES[name]
        return factor * self.tube.given[name] - slope * self.tube.corrosion, slope

    @property
    def thickest_wall(self) -> float:
        """That which its steel's grade covers."""
        grade = find_grade(str(self.tube.given["fy"]))
        return math.inf if grade is None else grade.thicknesses[-1]

    def spacing_all_round(self, thickness: Number, count: Number) -> Number:
        return 2 * math.pi * (1 - 1e-12) * self.radius(thickness) / count

    def on_side(self, side: str) -> "Specification":
        chosen = {"ring_side" if self.pressure else "stiffener_side": side}
        return replace(self, tube=self.tube.replace(**chosen), assumed={**self.assumed, **chosen})

    def section(self, index: Any) -> Section:
        return Section(*(size[index] for size in self.sections.numbers))

    def weld_length(self, count: Number) -> Number:
        """In metres: a fillet along each side of each stiffener."""
        return weld_length(
            count, 2 * math.pi * self.tube.radius if self.pressure else self.tube.length
        )


def weld_length(stiffeners: Number, length: Number) -> Number:
    return 2 * stiffeners * length / 1000


def read_specification(cylinder: Cylinder, **given: Any) -> Specification:
    """From the keywords of `optimize`."""
    moment, first_buckling = (
        _amount(n, given.get(n), "moment") for n in ("moment", "first_buckling")
    )
    mass = _amount("mass", given.get("mass"), "mass")
    pressure = _amount("external_pressure", given.get("external_pressure"), "stress")
    tube, assumed = _read_tube(cylinder, pressure is not None)
    if pressure is None and (moment is None) == (mass is None):
        message = (
            "give the moment to carry, the mass allowed or the external_pressure, and one only"
        )
        raise InputError("moment", message)
    for name in ("moment", *_OF_STRINGERS) if pressure else ():
        if given.get(name) is not None and given[name] is not False:
            raise InputError(name, "goes with stringers, and a pressure with rings; give one")
    force = cylinder.axial_force if given.get("axial_force") is None else given["axial_force"]
    force = to_number("axial_force", force, "force")
    if not isinstance(force, float) or not math.isfinite(force):
        raise InputError("axial_force", "must be one finite force, with compression positive")
    factor = _read_factor(given.get("resistance_factor", 1.0))
    catalogue = given.get("catalogue")
    spec = Specification(
        *(tube, moment and moment / factor, mass, pressure and pressure / factor, force / factor),
        _read_walls(given.get("vary_thickness", False), tube),
        read_catalogue(catalogue, with_flat_bars=bool(pressure)),
        *(
            not is_standard(catalogue),
            given.get("model"),
            checked_coverage(given.get("coverage", 0.95)),
        ),
        *(factor, first_buckling, _read_weld_cost(given.get("weld_cost", 0.0))),
        bool(given.get("all_round")),
        *_read_method(given, factor),
        assumed,
        bool(given.get("check", True)),
    )
    if not pressure:
        _check_stringers(spec)
    return spec


def _read_tube(cylinder: Cylinder, ringed: bool) -> tuple[Cylinder, dict[str, str]]:
    if not isinstance(cylinder, Cylinder):
        raise InputError("cylinder", f"must be a cylcap.Cylinder, not a {type(cylinder).__name__}")
    if cylinder.shape or cylinder.traced:
        raise InputError("cylinder", "the optimiser takes one cylinder; loop over several")
    if cylinder.has_opening:
        raise InputError("cutout_width", "the optimiser and the surrogates know no openings")
    if cylinder.load not in ("bending", *["external_pressure"] * ringed):
        raise InputError("load", "give the moment or the external_pressure, and leave load out")
    if cylinder.stiffeners if ringed else cylinder.rings:
        kept, chosen = ("stiffeners", "rings") if ringed else ("rings", "stringers")
        raise InputError(kept, f"the optimiser chooses {chosen} for a wall without these")
    bare = (
        {"rings": 0, "ring": None}
        if ringed
        else {"stiffeners": 0, "spacing": None, "stiffener": None}
    )
    tube = cylinder.replace(load=None, axial_force=None, **bare)
    if tube.has("d_over_t"):
        # The wall may be chosen, so the ratio serves only to fix the size and the first wall.
        size = next(filter(tube.has, SIZES), "outer_diameter")
        tube = tube.replace(thickness=tube.thickness, **{size: getattr(tube, size)})
    if "stiffener_plateau" in tube.given:
        raise InputError("stiffener_plateau", "the optimiser gives no credit for it; leave it out")
    # The defaults would give a stiffened design a far better weld than a bare one.
    named = tube.has("imperfection") or tube.has("quality")
    assumed = {} if named else {"quality": DEFAULT_QUALITY}
    return tube.replace(**assumed), assumed


def _check_stringers(spec: Specification) -> None:
    model = spec.model
    if not model.stiffened:
        fix = "leave it out, or train one on a design space with stiffeners"
        raise InputError("model", f"the {model.name} model knows no stiffeners; {fix}")
    if spec.first_buckling and "first_buckling" not in model.ensembles:
        fix = "leave it out, or sweep and train that model again"
        raise InputError("first_buckling", f"the {model.name} model has not learnt it; {fix}")


def _read_method(given: Mapping[str, Any], factor: float) -> tuple[str, dict[str, Any]]:
    ringed, checked = given.get("external_pressure") is not None, given.get("check", True)
    default = FORMULA if ringed and not checked else COLLAPSE
    method = str(given.get("method") or default).strip().lower().replace("_", "-")
    if method not in METHODS:
        raise InputError("method", f"{method!r} is not a method; {did_you_mean(method, METHODS)}")
    options = {n: given[n] for n in _OF_CHECK if given.get(n) is not None}
    refusals = {
        "method": (
            (method == FORMULA and not ringed, "no formula counts stringers; give gmnia"),
            (method != default and not checked, "needs the solver; leave out --no-check"),
            (method != COLLAPSE and given.get("mass") is not None, "needs a moment, not a mass"),
        ),
        "resistance_factor": ((method != COLLAPSE and factor < 1, "a code's method has gamma_m"),),
        "gamma_m": ((method == COLLAPSE and "gamma_m" in options, "goes with --method"),),
        "edges": (
            (
                read_edges(options.get("edges", EDGES[0])) != EDGES[0] and not ringed,
                "go with external_pressure, since stringers end at rigid rings; give ends",
            ),
        ),
    }
    for name, rules in refusals.items():
        for message in (message for refused, message in rules if refused):
            raise InputError(name, message)
    own = FORMULA if method == COLLAPSE else method
    read_method(own, DEFAULT_CODE, options.get("k_gmnia"), options.get("constants"))
    if isinstance(constants := options.get("constants"), Mapping):
        options["constants"] = ",".join(f"{name}={value}" for name, value in constants.items())
    return method, options


def _read_factor(value: Any) -> float:
    number = to_number("resistance_factor", value, "ratio")
    if not isinstance(number, float) or not 0 < number <= 1:
        fix = "it multiplies the capacity, so give 1 / γM for a partial factor"
        raise InputError("resistance_factor", f"must be over 0 and at most 1, not {value!r}; {fix}")
    return number


def _read_weld_cost(value: Any) -> float:
    number = to_number("weld_cost", value, "mass")
    if not isinstance(number, float) or not 0 <= number < math.inf:
        wanted = "the kg of steel that cost as much as a metre of weld, 0 or more"
        raise InputError("weld_cost", f"must be {wanted}; not {value!r}")
    return number


def _amount(name: str, value: Any, dimension: Dimension) -> float | None:
    if value is None:
        return None
    number = to_number(name, value, dimension)
    if not isinstance(number, float) or not 0 < number < math.inf:
        raise InputError(
            name, f"must be one positive number, in {own_unit(dimension)}; not {value!r}"
        )
    return number


def _read_walls(choice: Any, tube: Cylinder) -> np.ndarray | None:
    if choice is None or isinstance(choice, bool | np.bool_):
        return None if choice else np.array([tube.thickness])
    if isinstance(choice, Iterable) and not isinstance(choice, str):
        walls = np.unique(to_number("vary_thickness", list(choice), "length"))
        if walls.size and np.all((walls > 0) & (walls < tube.radius / 2)):
            return walls
    raise InputError(
        "vary_thickness",
        "must be true, false or a list of plate thicknesses in mm, each positive and under half "
        f"the radius; not {choice!r}",
    )
