"""A tower as one shell: what the solver is given for it, and what the solver finds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cylcap.codes.edges import parse_edges
from cylcap.solving.proportional import MESSAGES, Least, Proportional, WallPressures, at_joints
from cylcap.towers.assessment import Assessment
from cylcap.towers.loading import LoadCase, wall_pressures
from cylcap.towers.statics import GRAVITY
from cylcap.towers.strakes import listed
from cylcap.verifying.threads import threads_for
from surrogate.cylinder.defaults import QUALITY_PARAMETERS
from surrogate.cylinder.fields import FIELDS
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError

if TYPE_CHECKING:
    from solver_jax import SectionForces, Structure, Tower, Weakest
    from solver_jax.structure import Rings
    from solver_jax.tower import TowerShape

# A class allows a depth in proportion to its hoop gauge, which is 2.3 (L² r t)^¼ long.
_DEPTH_BY_WALL = 0.25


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
    least: Least
    """All that a deck of this answer is written from."""
    imperfection_form: str | None = None
    imperfection: float = np.nan
    """Its greatest depth in mm, which is negative if it is outwards."""

    @property
    def internal_pressure(self) -> str | None:
        return self.least.internal_pressure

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
        weight = checked.weight_factor * (not checked.cases[0].has_section_forces)
        rigid = strakes.topped_by(self.flanges) & (strakes.ring == "")
        return Tower(
            elevation=elevation,
            radius=radius,
            weld_depth=np.pad(depth, 1) * ("i" in self.analysis),
            ring=np.r_[0.0, rigid],
            thickness=wall,
            modulus=strakes.E,
            yield_stress=np.broadcast_to(checked.equivalent[0].fy, checked.forces.moment.shape)[
                0, first
            ],
            nu=strakes.nu,
            hardening=np.full(len(wall), FIELDS["hardening"].default),
            unit_weight=1e-9 * weight * GRAVITY * strakes.loaded_density * (strakes.plate / wall),
        )

    @property
    def ring_sections(self) -> list[Section | None]:
        return [
            None,
            *(Section.of(text) if text else None for text in self.assessment.strakes.ring),
        ]

    @property
    def flanges_warp(self) -> bool:
        return not all(edge.meridional for edge in parse_edges(self.assessment.supports))

    @cached_property
    def structure(self) -> "Structure":
        """The `tower`, with its edges, its rings and its opening."""
        from solver_jax import Edge, Opening

        base, top = (Edge(*map(float, edge)) for edge in parse_edges(self.assessment.supports))
        flange = Edge(1.0, 0.0, 0.0) if self.flanges_warp else Edge()
        structure = self.tower.structure(base, flange, top)
        if opening := self.assessment.opening:
            structure = structure._replace(opening=Opening(*opening))
        return structure._replace(rings=self._rings()) if any(self.ring_sections) else structure

    def forces(self, case: LoadCase) -> "SectionForces":
        """Of the dead loads alone, since the solver finds those of the wind for itself."""
        from solver_jax import SectionForces

        force, shear = 1e3 * case.loads["axial_force"], 1e3 * np.abs(case.loads["shear"])
        moment, torque = 1e6 * case.loads["moment"], 1e6 * case.loads["torque"]
        if case.elevation is None or not case.has_section_forces:
            ends = self.tower.elevation[[0, -1]]
            moment = np.abs(moment) + shear * (ends[1] - ends)
            return SectionForces(
                ends, force + 0 * ends, shear + 0 * ends, moment, torque + 0 * ends
            )
        # The greatest moment is taken as positive, and one of the other sign bends the other way.
        greatest = moment.max() + moment.min()
        if opening := self.assessment.opening:  # It faces the compression at its own elevation.
            greatest = np.interp(opening.elevation, case.elevation, moment) or greatest
        moment = moment * (1 if greatest >= 0 else -1)
        # In soil the moment falls towards the toe, and the shear has turned.
        sense = np.where(np.gradient(moment, case.elevation) > 0, -1.0, 1.0)
        given = SectionForces(case.elevation, force, sense * shear, moment, torque)
        checked = self.assessment
        of_wind = checked.cantilever.of_wind
        row = next(index for index, own in enumerate(checked.cases) if own.name == case.name)
        if checked.cantilever.adds_wind[row, 0] or not of_wind.shear[row].any():
            return given
        levels, kept = np.unique(checked.sections.elevation, return_index=True)
        force, shear, moment, torque = (np.interp(levels, case.elevation, x) for x in given[1:])
        shear, moment = (
            shear - 1e3 * of_wind.shear[row, kept],
            moment - 1e6 * of_wind.moment[row, kept],
        )
        return SectionForces(levels, force, shear, moment, torque)

    def pressures(self, case: LoadCase) -> WallPressures | None:
        checked = self.assessment
        levels, values = (
            checked.sections.elevation,
            wall_pressures(case, checked.strakes, checked.sections),
        )
        if not values.any():
            return None
        # They are linear within a strake, but for the case's own elevations and a change of sign.
        joint = np.diff(checked.sections.strake, prepend=-1, append=-1) != 0
        acts = np.pad(np.diff(values > 0).any(axis=0), 1)
        own = np.isin(levels, () if case.elevation is None else case.elevation)
        kept = (joint | acts)[:-1] | (joint | acts)[1:] | own
        pattern = checked.cantilever.wind_pattern
        return WallPressures(levels[kept], *values[:, kept])._replace(pattern=pattern)

    @property
    def model(self) -> Proportional:
        quality = min(QUALITY_PARAMETERS[name] for name in self.assessment.strakes.quality)
        form = self.assessment.imperfection_form
        return Proportional(self.structure, self.analysis, self.refine, quality, form)

    def solve(self, case: LoadCase, gradient: bool = False) -> ShellAnswer:
        """The least load factor over the imperfections that the tower's class allows."""
        found = self.model.solve(self.forces(case), self.pressures(case), gradient)
        result, form, _, solved = found.weakest
        imperfect = "i" in self.analysis and found.status == "converged"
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
            gradient=_by_walls(found.weakest),
            least=found,
            imperfection_form=form if imperfect else None,
            imperfection=found.weakest.greatest_depth if imperfect else np.nan,
        )

    def solve_each(self, cases: Sequence[LoadCase], gradient: bool = False) -> list[ShellAnswer]:
        """Side by side, on as many cores as the memory allows."""
        if len(cases) < 2:
            return [self.solve(case, gradient) for case in cases]
        with threads_for("load cases") as threads:

            def solve(case: LoadCase) -> ShellAnswer:
                with threads.solving(case.name):
                    return self.solve(case, gradient)

            return threads.each(solve, cases, threads.count)

    def _rings(self) -> "Rings":
        """Each has the steel of the strake below it, and stands on the thicker of the two walls."""
        from solver_jax.mechanics.ring_sections import ring_fibres

        tower, outside = self.tower, self.assessment.strakes.ring_side == "outside"
        sizes = [own.numbers[:4] if own else (0.0,) * 4 for own in self.ring_sections]
        depth, width, wall, flange = np.transpose(sizes)
        side = np.r_[1.0, np.where(outside, 1.0, -1.0)]
        return ring_fibres(
            depth,
            width,
            web=np.where(wall > 0, wall, width),
            flange=np.where(flange > 0, flange, wall),
            closed=(wall > 0) & (flange == 0),
            side=side,
            face=side * tower.thickness[_thicker(tower.thickness)] / 2,
            yield_stress=np.pad(tower.yield_stress, (1, 0), "edge"),
            modulus=np.pad(tower.modulus, (1, 0), "edge"),
        )


def _thicker(walls: np.ndarray) -> np.ndarray:
    """The strake with the thicker wall at each joint."""
    return np.r_[0, np.arange(len(walls) - 1) + (np.diff(walls) > 0), len(walls) - 1]


def _by_walls(weakest: "Weakest") -> np.ndarray | None:
    """A thicker wall also moves the mid-surface inwards and a ring's foot away from it, and deepens
    the imperfections that its class allows."""
    if (rates := weakest.result.gradient) is None:
        return None
    tower = weakest.structure
    by_log_depth = rates.weld_depth * tower.weld_depth
    by_radius = rates.radius + by_log_depth / (2 * tower.radius)
    by_mean_wall = by_log_depth / (2 * at_joints(tower.thickness, tower.thickness)) - by_radius / 2
    by_mean_wall[[0, -1]] *= 2
    found = rates.thickness + (by_mean_wall[:-1] + by_mean_wall[1:]) / 2
    if tower.rings is not None:
        by_face = np.sum(rates.rings.offset * np.sign(tower.rings.offset), axis=1) / 2
        found = found + np.bincount(_thicker(tower.thickness), by_face, len(found))
    if (shape := tower.imperfection) is not None:
        # The gauge reads most where the shape is deepest.
        deepest = shape.elevation[np.abs(shape.amplitude[:, 0]).sum(axis=1).argmax()]
        strake = np.searchsorted(tower.elevation[1:-1], deepest)
        found[strake] += _DEPTH_BY_WALL * rates.imperfection / tower.thickness[strake]
    return found
