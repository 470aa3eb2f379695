"""What the user asks of the optimiser, checked."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cylcap.optimising.catalogue import CatalogueSource, is_standard, read_catalogue
from cylcap.predicting.batching import ModelSource, models_for
from cylcap.predicting.prediction import predict
from surrogate.arrays import Number
from surrogate.cylinder.checks import refuse_opening
from surrogate.cylinder.cylinder import STEEL_DENSITY, Cylinder
from surrogate.cylinder.defaults import DEFAULT_QUALITY
from surrogate.cylinder.fields import SIZES
from surrogate.cylinder.sections import Section
from surrogate.cylinder.units import Dimension, own_unit, to_number
from surrogate.errors import InputError
from surrogate.inference.model import Model

Walls = bool | Iterable[float | str]


@dataclass(frozen=True, eq=False)
class Specification:
    tube: Cylinder
    """With no stiffeners yet, but with whatever was said of their steel and welding."""
    moment: float | None
    """The capacity that is required, in kN·m. Either this or `mass` is None."""
    mass: float | None
    """The limit, in kg."""
    walls: np.ndarray | None
    """The thicknesses to choose from, rising; None for any."""
    sections: Section
    """Of flat arrays, lightest first."""
    own_catalogue: bool
    model: Model
    bare_model: Model
    coverage: float
    resistance_factor: float = 1.0
    """`moment` is what was asked, over this."""
    first_buckling: float | None = None
    """The least, in kN·m."""
    weld_cost: float = 0.0
    """The kg of steel that cost as much as a metre of weld."""
    all_round: bool = False
    assumed: Mapping[str, str] = field(default_factory=dict)
    """The fields of `tube` that its user did not give."""

    @property
    def target(self) -> float:
        """The moment or the mass, whichever was given."""
        return self.moment or self.mass or math.nan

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

    def spacing_all_round(self, thickness: Number, count: Number) -> Number:
        return 2 * math.pi * (1 - 1e-12) * self.radius(thickness) / count

    def on_side(self, side: str) -> "Specification":
        chosen = {"stiffener_side": side}
        return replace(self, tube=self.tube.replace(**chosen), assumed={**self.assumed, **chosen})

    def section(self, index: Any) -> Section:
        return Section(*(size[index] for size in self.sections.dimensions))


def stiffener_mass(cylinder: Cylinder) -> Number:
    """In kg, over the cylinder's length."""
    area = 0.0 if cylinder.stiffener is None else cylinder.stiffeners * cylinder.stiffener.area
    return 1e-9 * STEEL_DENSITY * area * cylinder.length


def weld_length(stiffeners: Number, length: Number) -> Number:
    """In metres: a fillet along each side of each stiffener."""
    return 2 * stiffeners * length / 1000


def read_specification(
    cylinder: Cylinder,
    moment: float | str | None = None,
    mass: float | str | None = None,
    vary_thickness: Walls = False,
    catalogue: CatalogueSource = None,
    model: ModelSource = None,
    coverage: float = 0.95,
    resistance_factor: float | str = 1.0,
    first_buckling: float | str | None = None,
    weld_cost: float | str = 0.0,
    all_round: bool = False,
) -> Specification:
    if not isinstance(cylinder, Cylinder):
        raise InputError("cylinder", f"must be a cylcap.Cylinder, not a {type(cylinder).__name__}")
    refuse_opening(cylinder)
    tube = cylinder.replace(stiffeners=0, spacing=None, stiffener=None)
    if tube.shape or tube.traced:
        raise InputError("cylinder", "the optimiser takes one cylinder; loop over several")
    if tube.has("d_over_t"):
        # The wall may be chosen, so the ratio serves only to fix the size and the first wall.
        size = next(filter(tube.has, SIZES), "outer_diameter")
        tube = tube.replace(thickness=tube.thickness, **{size: getattr(tube, size)})
    if not tube.loading.bends:
        raise InputError("load", "stiffeners are optimised for bending; leave load out")
    if "stiffener_plateau" in tube.given:
        raise InputError("stiffener_plateau", "the optimiser gives no credit for it; leave it out")
    if (moment is None) == (mass is None):
        raise InputError("moment", "give either the moment to carry or the mass allowed")
    # The defaults would give a stiffened design a far better weld than a bare one.
    assumed = (
        {} if tube.has("imperfection") or tube.has("quality") else {"quality": DEFAULT_QUALITY}
    )
    tube = tube.replace(**assumed)
    factor, weld_cost = _read_factor(resistance_factor), _read_weld_cost(weld_cost)
    first_buckling = _amount("first_buckling", first_buckling, "moment")
    moment, mass = _amount("moment", moment, "moment"), _amount("mass", mass, "mass")
    walls, sections = _read_walls(vary_thickness, tube), read_catalogue(catalogue)

    # Any stiffened cylinder will do to pick the model, and to have the coverage checked.
    size = tube.radius / 100
    probe = tube.replace(stiffeners=1, spacing=size, stiffener=Section(size, size))
    (stiffened,) = models_for(probe, model)
    if not stiffened.stiffened:
        fix = "leave it out, or train one on a design space with stiffeners"
        raise InputError("model", f"the {stiffened.name} model knows no stiffeners; {fix}")
    predict(probe, model=stiffened, coverage=coverage)
    if first_buckling and "first_buckling" not in stiffened.ensembles:
        fix = "leave it out, or sweep and train that model again"
        raise InputError("first_buckling", f"the {stiffened.name} model has not learnt it; {fix}")
    (bare,) = models_for(tube, stiffened if stiffened.domain["stringers"][0] == 0 else None)
    own = not is_standard(catalogue)
    return Specification(
        *(tube, moment and moment / factor, mass, walls, sections, own, stiffened, bare),
        *(float(coverage), factor, first_buckling, weld_cost, all_round, assumed),
    )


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
