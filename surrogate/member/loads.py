"""The loads that a load factor takes beside the cylinder's axial force."""

from collections.abc import Mapping

from surrogate.arrays import Number, Require, is_traced, require, where
from surrogate.cylinder.description import Description
from surrogate.cylinder.loads import AXIAL, MIXABLE
from surrogate.cylinder.schema import Field

LOAD_FIELDS = {
    "moment": Field("the greatest bending moment", "moment", "any", default=0.0),
    "torque": Field("torque", "moment", "any", default=0.0),
    "external_pressure": Field("on the wall; negative inside", "stress", "any", default=0.0),
    "internal_pressure": Field("on the wall", "stress", "non-negative", default=0.0),
    "shear": Field("where it matters, in_domain is false", "force", "any", default=0.0),
}
_LARGEST = 1e15


def check_load(name: str, value: Number, require: Require = require) -> None:
    if is_traced(value):
        return
    require(abs(value) < _LARGEST, name, "must be a finite number, not {value}", value=value)
    if LOAD_FIELDS[name].sign != "any":
        require(value >= 0, name, "must not be negative, as {value} is", value=value)


def in_solver_units(loads: Mapping[str, Number], cylinder: Description) -> dict[str, Number]:
    """The groups that `resistance.load_factor` reads. None is negative."""
    external = loads["external_pressure"]
    sizes = {name: abs(value) for name, value in loads.items()} | {
        "external_pressure": where(external < 0, 0.0, external),
        "internal_pressure": loads["internal_pressure"] + where(external < 0, -external, 0.0),
    }

    def scaled(name: str, size: Number) -> Number:
        # A plain zero stays plain, which spares the work for that load.
        if isinstance(size, float) and not size:
            return 0.0
        return size / MIXABLE.get(name, AXIAL).scale(cylinder.E, cylinder.net_thickness)

    return {name: scaled(name, size) for name, size in sizes.items()}
