"""A tower as one shell: what the solver is given for it, and what the solver finds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cylcap.solving import depth_search
from cylcap.solving.cases import calling_solver
from cylcap.solving.notices import is_watched
from cylcap.towers.assessment import Assessment
from cylcap.towers.reading.load_cases import LoadCase
from cylcap.towers.statics import GRAVITY
from cylcap.towers.strakes import JOINT_TOLERANCE, listed
from surrogate.cylinder.defaults import QUALITY_PARAMETERS
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import InputError
from surrogate.member.weld_depths import shallower_may_govern, valley_depth

if TYPE_CHECKING:
    from solver_jax import SectionForces, Tower, TowerResult
    from solver_jax.tower import TowerShape

# In a length under this ω a ring holds the wall, so that a weld beside it does not govern.
_LEAST_FREE_LENGTH = 6.5
# A weld turns the wall through about 1.65 times its depth over √(rt). At a kink of over half that,
# which points outwards, the wall may be weaker without it.
_OFFSETTING_KINK = 0.9

_MESSAGES = {
    "converged": "converged",
    "not_converged": "the load path could not be followed to its end; try refine",
    "unresolved": "the finest mesh that fits in memory cannot resolve the buckle, so any number "
    "would be too high; analyse a part of the tower, or export a deck",
    "invalid_input": "the loads stress nothing, or a weld is deeper than the tube is wide",
}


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

    @property
    def message(self) -> str:
        return _MESSAGES[self.status]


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
        radius = _at_joints(strakes.outer_diameter_bottom - wall, strakes.outer_diameter_top - wall)
        radius = radius / 2
        quality = np.array([QUALITY_PARAMETERS[name] for name in strakes.quality])
        depth = np.sqrt(radius * _at_joints(wall, wall))[1:-1] / np.fmin(quality[1:], quality[:-1])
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

        force = 1e3 * case.loads["axial_force"]
        shear, moment = 1e3 * np.abs(case.loads["shear"]), 1e6 * np.abs(case.loads["moment"])
        if case.elevation is not None:
            # In soil the moment falls towards the toe, and the shear has turned.
            sense = np.where(np.gradient(moment, case.elevation) > 0, -1.0, 1.0)
            return SectionForces(case.elevation, force, sense * shear, moment)
        ends = self.tower.elevation[[0, -1]]
        return SectionForces(
            ends, np.full(2, force), np.full(2, shear), moment + shear * (ends[1] - ends)
        )

    def solve(self, case: LoadCase, gradient: bool = False) -> ShellAnswer:
        """The least load factor over the weld depths that are tried. A failure at any is final."""
        found: list[ShellAnswer] = []
        for depths in self._weld_depths(found):
            found.append(self._solve_at(case, depths, gradient))
            if found[-1].status != "converged":
                return found[-1]
        factors = np.array([answer.load_factor for answer in found])
        return found[int(depth_search.governing_solve(factors, np))]

    def _weld_depths(self, found: list[ShellAnswer]) -> Iterator[np.ndarray]:
        """The class's limits, and then shallower welds at the joints where those may be weaker.

        `found` must hold the answer for each depth before the next is asked for.
        """
        tower = self.tower
        limit, wall = tower.weld_depth, _at_joints(tower.thickness, tower.thickness)
        yield limit
        root = np.sqrt(tower.radius * wall)
        held = np.r_[tower.elevation[[0, -1]], self.flanges]
        free = 2 * np.abs(tower.elevation[:, None] - held).min(1) / root
        plain = dict.fromkeys(("weld_position", "end_fraction", "stringers"), 0 * free)
        groups = plain | {"omega": np.maximum(free, _LEAST_FREE_LENGTH)}
        groups["delta_over_t"] = np.where(tower.ring > 0, 0.0, limit / wall)
        if (deep := shallower_may_govern(groups, np)).any():
            deepest = np.argmax(groups["delta_over_t"] / valley_depth(groups["omega"]))
            own = {name: values[deepest] for name, values in groups.items()}
            planned = depth_search.first_depths(own, True, False, np)
            depths = planned[np.isfinite(planned)].tolist()
            while len(found) < min(len(depths), depth_search.MOST_SOLVES):
                yield np.where(deep, depths[len(found)] / depths[0], 1.0) * limit
                if len(found) == len(depths):
                    factors = np.array([answer.load_factor for answer in found])
                    more = float(depth_search.next_depth(np.array(depths), factors, np))
                    depths += [more] * bool(np.isfinite(more))
        taper = np.arctan(np.diff(tower.radius) / np.diff(tower.elevation))
        offset = (np.pad(-np.diff(taper), 1) > _OFFSETTING_KINK * limit / root) & (limit > 0)
        if offset.any():
            yield np.where(offset, 0.0, limit)

    def _solve_at(self, case: LoadCase, depths: np.ndarray, gradient: bool) -> ShellAnswer:
        from solver_jax import solve_tower

        tower, forces = self.tower._replace(weld_depth=depths), self.forces(case)
        with calling_solver(is_watched()):
            result = solve_tower(
                tower,
                forces,
                self.analysis,  # type: ignore[arg-type]
                refine=self.refine,
                gradient=gradient,
            )
        return ShellAnswer(
            case=case.name,
            load_factor=result.load_factor,
            status=result.status.name.lower(),
            failure_mode=result.mode.name.lower(),
            elevation=result.elevation,
            weld_depths=depths,
            unknowns=result.unknowns,
            iterations=result.iterations,
            resolution_error=result.resolution_error,
            shape=result.shape,
            gradient=_by_walls(tower, result),
        )


def _at_joints(at_bottom: np.ndarray, at_top: np.ndarray) -> np.ndarray:
    """The mean of the two strakes at each joint."""
    return (np.r_[at_bottom, at_top[-1]] + np.r_[at_bottom[0], at_top]) / 2


def _by_walls(tower: "Tower", result: "TowerResult") -> np.ndarray | None:
    """A thicker wall also moves the mid-surface inwards, and deepens the welds at its joints."""
    if (rates := result.gradient) is None:
        return None
    by_log_depth = rates.weld_depth * tower.weld_depth
    by_radius = rates.radius + by_log_depth / (2 * tower.radius)
    by_mean_wall = by_log_depth / (2 * _at_joints(tower.thickness, tower.thickness)) - by_radius / 2
    by_mean_wall[[0, -1]] *= 2
    return rates.thickness + (by_mean_wall[:-1] + by_mean_wall[1:]) / 2
