"""A structure under loads that grow together: the least factor over what its class and its internal
pressure leave open. Cylinders and towers both come here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cylcap.solving import depth_search
from cylcap.solving.cases import calling_solver
from cylcap.solving.notices import is_watched
from surrogate.member.weld_depths import shallower_may_govern, valley_depth

if TYPE_CHECKING:
    from solver_jax import Imperfection, Loads, SectionForces, Structure, Weakest

FORMS = ("weld", "eigenmode", "oval")
MESSAGES = {
    "converged": "converged",
    "not_converged": "the load path could not be followed to its end; try refine",
    "unresolved": "the finest mesh that fits in memory cannot resolve the buckle, so any number "
    "would be too high; analyse a part of the structure, or export a deck",
    "invalid_input": "the loads stress nothing, or a weld or a ring is deeper than the radius",
    "axial_force_too_high": "the wall fails under its held load alone",
}

# In a length under this ω a ring holds the wall, so that a weld beside it does not govern.
_LEAST_FREE_LENGTH = 6.5
# A weld turns the wall through about 1.65 times its depth over √(rt). At a kink of over half that,
# which points outwards, the wall may be weaker without it.
_OFFSETTING_KINK = 0.9


class WallPressures(NamedTuple):
    """Each is linear between the elevations, of which one that is given twice makes a step."""

    elevation: Any
    external: Any = 0.0
    internal: Any = 0.0
    wind: Any = 0.0
    pattern: Any = (1.0,)
    """The wind's cosine series, from its stagnation point."""


class Least(NamedTuple):
    weakest: "Weakest"
    internal_pressure: str | None
    """How it acted in that analysis: "held", "growing" or "absent". None if there is none."""
    loads: "Loads"
    """Those of that analysis."""

    @property
    def status(self) -> str:
        return self.weakest.result.status.name.lower()


@dataclass(frozen=True)
class Proportional:
    """One structure, in any consistent units, and how it is to be analysed."""

    structure: "Structure"
    """With an entry for every joint and strake."""
    analysis: str = "gmnia"
    refine: bool = False
    quality: float | None = None
    """The parameter Q of its class, if its imperfections may have any depth up to the class's."""
    form: str | None = None
    """One of `FORMS`. By default the weld, and in a class the worst form."""
    depth: float | None = None
    """Of a form other than the weld, if that has no class."""

    def solve(
        self,
        forces: "SectionForces",
        pressures: WallPressures | None = None,
        gradient: bool = False,
    ) -> Least:
        """A failure of any analysis is final, since that one may be the weakest."""
        from solver_jax import Status

        found: list[Least] = []
        yields = "m" in self.analysis
        for name, loads in readings(self.structure, forces, pressures, yields):
            # Only yielding lets it weaken the wall, so an elastic one is the stronger for more.
            held = [x.weakest.result.load_factor for x in found if x.internal_pressure == "held"]
            if not yields and min(held, default=0.0) >= 1:
                break
            own = Least(self._over_depths(loads, gradient), name, loads)
            if (status := own.weakest.result.status) == Status.CONVERGED:
                found.append(own)
            # A wall that cannot hold the pressure at all has shown that as it grew.
            elif not (status == Status.AXIAL_FORCE_TOO_HIGH and found):
                return own
        return min(found, key=lambda x: x.weakest.result.load_factor)

    def without_opening(
        self, forces: "SectionForces", pressures: WallPressures | None = None
    ) -> float | None:
        """The load factor of the whole wall. None if the structure has no opening."""
        if self.structure.opening is None:
            return None
        whole = replace(self, structure=self.structure._replace(opening=None))
        return whole.solve(forces, pressures).weakest.result.load_factor

    def _over_depths(self, loads: "Loads", gradient: bool) -> "Weakest":
        from solver_jax import Imperfection, Status, solve_imperfect

        found: list[Weakest] = []
        options: dict[str, Any] = {"refine": self.refine, "gradient": gradient}
        for depths in self._weld_depths(found):
            case = self.structure._replace(weld_depth=depths), loads
            imperfection = Imperfection() if found else self._imperfection()
            with calling_solver(is_watched()):
                found += solve_imperfect([(*case, imperfection)], self.analysis, **options)  # type: ignore[arg-type]
            if found[-1].result.status != Status.CONVERGED:
                return found[-1]
        factors = np.array([x.result.load_factor for x in found])
        return found[int(depth_search.governing_solve(factors, np))]

    def _imperfection(self) -> "Imperfection":
        from solver_jax import Imperfection

        if self.quality is None:
            return Imperfection(self.form or "weld", self.depth)  # type: ignore[arg-type]
        # A weld is √(rt) / Q deep, and its gauge is 4 √(rt) long.
        return Imperfection(self.form or "worst", gauge=1 / (4 * self.quality))  # type: ignore[arg-type]

    def _weld_depths(self, found: list["Weakest"]) -> Iterator[np.ndarray]:
        """The class's limits, and then shallower welds at the joints where those may be weaker.

        `found` must hold the answer for each depth before the next is asked for.
        """
        structure = self.structure
        limit, joints = structure.weld_depth * ("i" in self.analysis), structure.elevation
        yield limit
        if self.quality is None or found[0].form != "weld":
            return
        wall = at_joints(structure.thickness, structure.thickness)
        root, ringed = np.sqrt(structure.radius * wall), structure.supports.edge.circular > 0
        free = 2 * np.abs(joints[:, None] - joints[ringed]).min(1) / root
        plain = dict.fromkeys(("weld_position", "end_fraction", "stringers"), 0 * free)
        groups = plain | {"omega": np.maximum(free, _LEAST_FREE_LENGTH)}
        groups["delta_over_t"] = np.where(ringed, 0.0, limit / wall)
        if (deep := shallower_may_govern(groups, np)).any():
            deepest = np.argmax(groups["delta_over_t"] / valley_depth(groups["omega"]))
            own = {name: values[deepest] for name, values in groups.items()}
            planned = depth_search.first_depths(own, True, False, np)
            depths = planned[np.isfinite(planned)].tolist()
            while len(found) < min(len(depths), depth_search.MOST_SOLVES):
                yield np.where(deep, depths[len(found)] / depths[0], 1.0) * limit
                if len(found) == len(depths):
                    factors = np.array([x.result.load_factor for x in found])
                    more = float(depth_search.next_depth(np.array(depths), factors, np))
                    depths += [more] * bool(np.isfinite(more))
        taper = np.arctan(np.diff(structure.radius) / np.diff(joints))
        offset = (np.pad(-np.diff(taper), 1) > _OFFSETTING_KINK * limit / root) & (limit > 0)
        if offset.any():
            yield np.where(offset, 0.0, limit)


def readings(
    structure: "Structure",
    forces: "SectionForces",
    given: WallPressures | None,
    yields: bool = True,
) -> Iterator[tuple[str | None, "Loads"]]:
    """An internal pressure may strengthen the wall or weaken it, so it gets no credit for growing,
    and none against an external one."""
    from solver_jax import Loads, Pressures

    if given is None or not any(map(np.any, given[1:4])):
        yield None, Loads(forces)
        return
    external, outwards = np.asarray(given.external), -np.asarray(given.internal)
    others = Pressures(given.elevation, 0.0, 0.0, given.wind, given.pattern)
    if external.any() or not outwards.any():
        name = "absent" if outwards.any() else None
        yield name, Loads(forces, others._replace(uniform=external))
    if not outwards.any():
        return
    loaded = any(map(np.any, (*forces[1:], given.wind, structure.unit_weight)))
    growing = "growing", Loads(forces, others._replace(uniform=outwards))
    if yields or not (loaded or external.any()):
        yield growing
    if loaded:
        yield "held", Loads(forces, others._replace(held=outwards))
        if not yields:
            yield growing


def at_joints(at_bottom: np.ndarray, at_top: np.ndarray) -> np.ndarray:
    """The mean of the two strakes at each joint."""
    return (np.r_[at_bottom, at_top[-1]] + np.r_[at_bottom[0], at_top]) / 2
