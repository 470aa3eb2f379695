"""A tower as one shell: what the solver is given for it, and what the solver finds."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cylcap.solving.proportional import MESSAGES, Least, Proportional, WallPressures, at_joints
from cylcap.towers.assessment import Assessment
from cylcap.towers.reading.load_cases import LoadCase
from cylcap.towers.statics import GRAVITY
from cylcap.towers.strakes import JOINT_TOLERANCE, listed
from surrogate.cylinder.defaults import QUALITY_PARAMETERS
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import InputError

if TYPE_CHECKING:
    from solver_jax import SectionForces, Structure, Tower, TowerResult
    from solver_jax.tower import TowerShape


class ShellAnswer(NamedTuple):
    """The solver's answer in one load case."""

    case: str
    load_factor: float
    """NaN unless the status is "converged"."""
    status: str
    failure_mode: str
    elevation: float
    weld_depths: np.ndarray
    """In mm, at each joint from the base up."""
    unknowns: int
    iterations: int
    resolution_error: float
    shape: "TowerShape | None"
    gradient: np.ndarray | None
    """Of the load factor by each wall, in 1/mm, with the outer diameters kept."""
    acting: "tuple[SectionForces, WallPressures | None]"
    least: Least
    """With `acting`, all that a deck of this answer is written from."""

    @property
    def message(self) -> str:
        return MESSAGES[self.status]


@dataclass(frozen=True)
class WholeShell:
    """Arrays have an entry for each joint from the base up, ends included. Units are N and mm."""

    assessment: Assessment
    flanges: np.ndarray
    analysis: str = "gmnia"
    refine: bool = False

    def __post_init__(self) -> None:
        strakes = self.assessment.strakes
        if (apart := strakes.apart).any():
            raise InputError(
                "solve",
                f"above {listed('strake', strakes.name[:-1][apart])} the diameter jumps, so the "
                "walls are not one shell; put a conical strake there, or give --no-solve",
            )

    @cached_property
    def tower(self) -> "Tower":
        """With each weld as deep as its class allows."""
        from solver_jax import Tower

        checked, strakes = self.assessment, self.assessment.strakes
        elevation, wall = np.r_[strakes.bottom, strakes.top[-1]], strakes.thickness
        radius = at_joints(strakes.outer_diameter_bottom - wall, strakes.outer_diameter_top - wall)
        radius = radius / 2
        quality = np.array([QUALITY_PARAMETERS[name] for name in strakes.quality])
        depth = np.sqrt(radius * at_joints(wall, wall))[1:-1] / np.fmin(quality[1:], quality[:-1])
        first = np.searchsorted(checked.sections.strake, np.arange(len(strakes)))
        weight = checked.weight_factor * (checked.cases[0].elevation is None)
        return Tower(
            elevation=elevation,
            radius=radius,
            weld_depth=np.pad(depth, 1) * ("i" in self.analysis),
            ring=1.0 * (np.abs(elevation[:, None] - self.flanges) <= JOINT_TOLERANCE).any(1),
            thickness=wall,
            modulus=strakes.E,
            yield_stress=np.broadcast_to(checked.equivalent[0].fy, checked.forces.moment.shape)[
                0, first
            ],
            nu=strakes.nu,
            hardening=np.full(len(wall), FIELDS["hardening"].default),
            unit_weight=1e-9 * weight * GRAVITY * strakes.density * (strakes.plate / wall),
        )

    def forces(self, case: LoadCase) -> "SectionForces":
        from solver_jax import SectionForces

        force, shear = 1e3 * case.loads["axial_force"], 1e3 * np.abs(case.loads["shear"])
        moment, torque = 1e6 * case.loads["moment"], 1e6 * case.loads["torque"]
        if case.elevation is None:
            ends = self.tower.elevation[[0, -1]]
            moment = np.abs(moment) + shear * (ends[1] - ends)
            return SectionForces(
                ends, force + 0 * ends, shear + 0 * ends, moment, torque + 0 * ends
            )
        # The greatest moment is taken as positive, and one of the other sign bends the other way.
        moment = moment * (1 if moment.max() >= -moment.min() else -1)
        # In soil the moment falls towards the toe, and the shear has turned.
        sense = np.where(np.gradient(moment, case.elevation) > 0, -1.0, 1.0)
        return SectionForces(case.elevation, force, sense * shear, moment, torque)

    def solve(self, case: LoadCase, gradient: bool = False) -> ShellAnswer:
        """The least load factor over the imperfections that the tower's class allows."""
        quality = min(QUALITY_PARAMETERS[name] for name in self.assessment.strakes.quality)
        shell = Proportional(self.tower.structure(), self.analysis, self.refine, quality)
        acting = self.forces(case), None
        found = shell.solve(*acting, gradient)
        result, solved = found.weakest.result, found.weakest.structure
        return ShellAnswer(
            case=case.name,
            load_factor=result.load_factor,
            status=found.status,
            failure_mode=result.mode.name.lower(),
            elevation=result.elevation,
            weld_depths=solved.weld_depth,
            unknowns=result.unknowns,
            iterations=result.iterations,
            resolution_error=result.resolution_error,
            shape=result.shape,
            gradient=_by_walls(solved, result),
            acting=acting,
            least=found,
        )


def _by_walls(tower: "Structure", result: "TowerResult") -> np.ndarray | None:
    """A thicker wall also moves the mid-surface inwards, and deepens the welds at its joints."""
    if (rates := result.gradient) is None:
        return None
    by_log_depth = rates.weld_depth * tower.weld_depth
    by_radius = rates.radius + by_log_depth / (2 * tower.radius)
    by_mean_wall = by_log_depth / (2 * at_joints(tower.thickness, tower.thickness)) - by_radius / 2
    by_mean_wall[[0, -1]] *= 2
    return rates.thickness + (by_mean_wall[:-1] + by_mean_wall[1:]) / 2
