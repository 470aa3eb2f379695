"""Where a verdict puts its weld depressions.

One imperfection stands for all that a wall may have, so it cannot wait for a joint. A strake that
is more severely stressed away from its welds gets one there too.
"""

import numpy as np

from cylcap.verifying.demands import Demands
from solver_jax import Structure
from solver_jax.shapes import strake_radii
from solver_jax.structure import with_joint

# A ring at d √(rt) from a weld raises its capacity by about (this / d)², by the solver's data.
_HELD = 2.0
# A weld nearer than this many √(rt) to another would merge with it.
_APART = 4.0
# A weld is added where it is this much more severe than the strake's own, and is within the second
# share of the worst of all.
_WORSE, _MAY_GOVERN = 1.02, 0.7
_SAMPLES = np.linspace(0, 1, 81)


def with_welds(structure: Structure, demands: Demands) -> Structure:
    """`weld_depth` is 1 at each joint that has a weld, both in the structure and in the result."""
    joints, welded = structure.elevation, structure.weld_depth != 0
    held = demands.stresses.held
    places = np.linspace(joints[:-1], joints[1:], len(_SAMPLES), axis=1)
    unit = np.sqrt(strake_radii(structure) * structure.thickness)[:, None]

    def distance(to: np.ndarray) -> np.ndarray:
        return np.abs(places[..., None] - joints[to]).min(-1, initial=np.inf) / unit

    # With no compression, a weld still goes where the other stresses are greatest.
    stress = demands.meridional + 1e-3 * demands.stresses.severity
    sections = np.linspace(0, 1, demands.meridional.shape[1])
    severity = np.array([np.interp(_SAMPLES, sections, row) for row in stress])
    free = distance(held) ** 2
    severity *= free / (free + _HELD**2)
    # A weld at a step is shared with the other strake, which may be far stronger.
    sides = np.r_[severity[0, 0], severity[:, -1]], np.r_[severity[:, 0], severity[-1, -1]]
    at_weld = welded * np.sqrt(sides[0] * sides[1])
    own = np.maximum(at_weld[:-1], at_weld[1:])
    # A joint that is near takes the weld, so that no strake is a sliver.
    beside_joint = (distance(~held) < 1) & (_SAMPLES % 1 > 0)
    clear = (distance(welded & ~held) >= _APART) & ~beside_joint
    best, place = (severity * clear).max(1), (severity * clear).argmax(1)
    wanted = (best > _WORSE * own) & (best >= _MAY_GOVERN * severity.max())
    added: list[float] = []
    for strake in sorted(np.flatnonzero(wanted), key=lambda index: -best[index]):
        elevation = places[strake, place[strake]]
        bay = np.searchsorted(joints[held], [elevation, *added])
        near = np.abs(elevation - np.array(added)) < _APART * unit[strake]
        if not np.any(near & (bay[1:] == bay[0])):
            added.append(elevation)
    for elevation in np.setdiff1d(added, joints):
        structure = with_joint(structure, elevation)
    depth = np.isin(structure.elevation, [*joints[welded], *added]).astype(float)
    return structure._replace(weld_depth=depth, weld_unit=None)
