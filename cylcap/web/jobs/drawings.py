"""A solve's load path and buckled shape, in engineering units, for a client to draw."""

from typing import TYPE_CHECKING, Any

import numpy as np

from cylcap import Tower
from surrogate.arrays import plain
from surrogate.cylinder.cylinder import Cylinder

if TYPE_CHECKING:
    from solver_jax import Trace
    from solver_jax.tower import TowerShape

# Every other one of the trace's angles: a degree apart, which is finer than any buckle.
_EVERY = 2


def shape_of(cylinder: Cylinder, trace: "Trace") -> dict[str, Any]:
    """Half of the wall, or a quarter if no height is negative."""
    loading = cylinder.loading
    scale = loading.deformation_scale(cylinder.length, cylinder.net_thickness)
    buckle, displacement = (np.asarray(f)[:, ::_EVERY] for f in (trace.buckle, trace.displacement))
    return plain(
        {
            "deformation": np.asarray(trace.deformation) * scale,
            "deformation_name": loading.deformation,
            "deformation_unit": loading.deformation_unit,
            "load": np.asarray(trace.load) * cylinder.capacity_scale,
            "height": np.asarray(trace.height) * cylinder.net_thickness,
            "angle": np.degrees(np.asarray(trace.angle)[::_EVERY]).round(6),
            "buckle": buckle.round(3),
            "displacement": (displacement * cylinder.net_thickness).round(4),
            "opening": _degrees(trace.opening),
        }
    )


def drawings_of(result: Tower) -> dict[str, Any]:
    """A tower's utilisation by height and, once it is solved, its buckle."""
    checked, shape = result.assessment, result.buckled_shape
    utilisation = checked.chosen.utilisation.max(0)
    profile = {"elevation": checked.sections.elevation, "utilisation": utilisation}
    return {"profile": profile, "shape": shell_drawing(shape)}


def shell_drawing(shape: "TowerShape | None") -> dict[str, Any] | None:
    """The load path and the buckle of a tower or a member under all its loads."""
    if shape is None:
        return None
    rounded = {"angle": np.degrees(shape.angle).round(6), "buckle": shape.buckle.round(2)}
    return shape._asdict() | rounded | {"opening": _degrees(shape.opening)}


def _degrees(angles: np.ndarray | None) -> np.ndarray | None:
    return None if angles is None else np.degrees(angles).round(3)
