"""Each section of a tower as an equivalent cylinder, checked by a code and by the surrogate.

Arrays have a row for each load case, and a column for each section.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.code import Code
from cylcap.codes.loads import Loads
from cylcap.codes.result import CodeCheck
from cylcap.codes.wall import EDGES, Wall
from cylcap.common.limits import reasons
from cylcap.predicting.combined_load import load_factor
from cylcap.towers.reading.load_cases import LoadCase
from cylcap.towers.statics import Cantilever
from cylcap.towers.strakes import Sections, Strakes
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import QUALITY_PARAMETERS
from surrogate.errors import InputError

GLOBAL_BUCKLING = "global_buckling"
BETWEEN_FLANGES = "BC2-BC2"
_MAX_CHECKS = 250_000
# While the column leaves this share of the shell's factor, the shell's domain and interval hold.
_SHELL_GOVERNS = 0.95


class Segments(NamedTuple):
    """For each strake, the length of tower between the flanges below and above it, in mm."""

    length: np.ndarray
    mean_outer_diameter: np.ndarray
    """Of the segment's two ends, if it is a cone; otherwise 0."""

    @classmethod
    def between(cls, flanges: np.ndarray, strakes: Strakes) -> "Segments":
        """The strakes must have a joint at each flange."""
        segment = np.searchsorted(np.sort(flanges), (strakes.bottom + strakes.top) / 2)
        first = np.searchsorted(segment, segment)
        last = np.searchsorted(segment, segment, side="right") - 1
        tapered = strakes.outer_diameter_bottom != strakes.outer_diameter_top
        mean = (strakes.outer_diameter_bottom[first] + strakes.outer_diameter_top[last]) / 2
        conical = np.isin(segment, segment[tapered])
        return cls(strakes.top[last] - strakes.bottom[first], np.where(conical, mean, 0.0))


class Collapse(NamedTuple):
    """The surrogate's answer at every section, in every load case."""

    load_factor: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    in_domain: np.ndarray
    warning_masks: list[tuple[str, Any]]

    def replaced_where(self, mask: np.ndarray, other: "Collapse") -> "Collapse":
        return Collapse(
            np.where(mask, other.load_factor, self.load_factor),
            np.where(mask, other.lower, self.lower),
            np.where(mask, other.upper, self.upper),
            np.where(mask, other.in_domain, self.in_domain),
            [(text, own & ~mask) for text, own in self.warning_masks]
            + [(text, own & mask) for text, own in other.warning_masks],
        )


@dataclass(frozen=True)
class Assessment:
    """A tower under its load cases. Everything is worked out when first read."""

    strakes: Strakes
    segments: Segments
    cases: list[LoadCase]
    weight_factor: float
    clamp: float
    """The elevation at which the cantilever is fixed."""
    code: Code
    gamma_m: float | None
    given_edges: str | None = None
    buckling_length: float | None = None
    """For the column check, in place of the cantilever's own; 0 turns that check off."""

    def with_walls(self, thickness: np.ndarray) -> "Assessment":
        """The same tower, with the same outer diameters, of other plates."""
        return replace(
            self, strakes=replace(self.strakes, thickness=thickness - self.strakes.corrosion)
        )

    @property
    def edges(self) -> str:
        """Neither a flange nor a step holds the wall along the meridian."""
        strakes = self.strakes
        flanged = self.segments.length.min() < strakes.top[-1] - strakes.bottom[0]
        return self.given_edges or (
            BETWEEN_FLANGES if flanged or np.ptp(strakes.thickness) else EDGES[0]
        )

    @cached_property
    def sections(self) -> Sections:
        given = [case.elevation for case in self.cases if case.elevation is not None]
        sections = self.strakes.sections(np.unique(np.concatenate([[], *given])))
        if len(sections.strake) * len(self.cases) > _MAX_CHECKS:
            message = f"its cases times its elevations are over {_MAX_CHECKS:,}; check it in parts"
            raise InputError("loads", message)
        return sections

    @cached_property
    def cantilever(self) -> Cantilever:
        return Cantilever(self.strakes, self.sections, self.cases, self.weight_factor, self.clamp)

    @cached_property
    def forces(self) -> Loads:
        return self.cantilever.second_order()

    @cached_property
    def equivalent(self) -> tuple[Cylinder, Loads]:
        """The cylinders that the codes check, and the loads that give them the true stresses.

        A cone's radius is the greater of the section's own and the mean one between its flanges.
        """
        mean = (self.segments.mean_outer_diameter - self.strakes.thickness) / 2
        return self._equivalent(np.maximum(self._radius, mean[self.sections.strake]), self.forces)

    @cached_property
    def wall(self) -> Wall:
        """Those cylinders as the codes take them, each with its strake's fabrication class."""
        parameters = np.array([QUALITY_PARAMETERS[name] for name in self.strakes.quality])
        return replace(Wall.of(self.equivalent[0], self.edges), Q=parameters[self.sections.strake])

    def verdict(self, code: Code) -> "Verdict":
        wall, gamma_m = self.wall, self.gamma_m if code is self.code else None
        found = CodeCheck(code, wall, self.equivalent[1], gamma_m)
        # The equivalent cylinder hides the cone, which some codes do not cover.
        strakes, strake = self.strakes, self.sections.strake
        cone = replace(
            wall,
            radius=(strakes.outer_diameter_bottom - strakes.thickness)[strake] / 2,
            top_radius=(strakes.outer_diameter_top - strakes.thickness)[strake] / 2,
            length=(strakes.top - strakes.bottom)[strake],
            buckling_length=0.0,
        )
        limits = {reason: mask for mask, reason in CodeCheck(code, cone, Loads()).limits}
        for mask, reason in found.limits:
            limits[reason] = mask | limits.get(reason, False)
        return Verdict(found, limits, self.cantilever.euler_ratio)

    @cached_property
    def chosen(self) -> "Verdict":
        return self.verdict(self.code)

    def collapse(self, **options: Any) -> Collapse:
        """The surrogate's factor on all loads: the lower of two at each section.

        One is of an imperfect column under the first-order forces. The other is of the shell
        alone, with the sway that the cantilever has at the least of the first.
        """
        cylinder, loads = self._equivalent(self._radius, self.cantilever.first_order)
        column = self._by_class(cylinder, loads, options)
        least = np.nan_to_num(column.load_factor.min(axis=1, keepdims=True), posinf=0.0)
        below_euler = 0.99 / np.maximum(self.cantilever.euler_ratio, 1e-12)
        swayed = self.cantilever.second_order(np.minimum(least, below_euler))
        loads = self._equivalent(self._radius, swayed)[1]
        shell = self._by_class(cylinder.replace(buckling_length=0.0), loads, options)
        with np.errstate(invalid="ignore"):
            share = np.fmin(column.load_factor / shell.load_factor, 1.0)
        reduced = shell._replace(
            load_factor=share * shell.load_factor,
            lower=share * shell.lower,
            upper=share * shell.upper,
        )
        return reduced.replaced_where(share < _SHELL_GOVERNS, column)

    def _by_class(self, cylinder: Cylinder, loads: Loads, options: dict[str, Any]) -> Collapse:
        """An array of Cylinders has one fabrication class, and a tower may have several."""
        quality, parts = self.strakes.quality[self.sections.strake], list[Collapse]()
        for name in np.unique(quality).tolist():
            loaded = cylinder.replace(quality=name, axial_force=loads.axial_force)
            own = load_factor(loaded, loads.moment, **options)
            part = Collapse(own.load_factor, own.lower, own.upper, own.in_domain, own.warning_masks)
            parts.append(parts[-1].replaced_where(quality == name, part) if parts else part)
        return parts[-1]

    @cached_property
    def _radius(self) -> np.ndarray:
        return (self.sections.outer_diameter - self.strakes.thickness[self.sections.strake]) / 2

    def _wall_shear(self, forces: Loads) -> np.ndarray:
        """A cone's wall carries V - M tan β / r. Where that is less than V, no credit is taken."""
        by_taper = 1e3 * forces.moment * self.strakes.tan_taper[self.sections.strake] / self._radius
        # In soil the moment falls towards the toe, and the shear has turned.
        rise, strake = np.diff(forces.moment) > 0, self.sections.strake
        turned = np.pad(rise & (np.diff(strake) == 0), ((0, 0), (1, 1)))
        sense = np.where(turned[:, :-1] | turned[:, 1:], -1.0, 1.0)
        return np.maximum(forces.shear, np.abs(sense * forces.shear - by_taper))

    def _equivalent(self, radius: np.ndarray, forces: Loads) -> tuple[Cylinder, Loads]:
        strakes, strake = self.strakes, self.sections.strake
        cos, wall, modulus = strakes.cos_taper[strake], strakes.thickness[strake], strakes.E[strake]
        radius = radius / cos
        scale = radius / self._radius
        loads = Loads(
            forces.moment * scale**2 / cos,
            forces.axial_force * scale / cos,
            self._wall_shear(forces) * scale / cos,
            forces.torque * scale**2 / cos,
        )
        # The pinned column of this section that buckles when the whole cantilever does.
        euler_load = np.pi**3 * 1e-3 * modulus * radius**3 * wall
        acting = (loads.axial_force > 0) & (self.cantilever.euler_ratio > 0)
        force = np.where(acting, loads.axial_force, np.inf)
        as_column = np.sqrt(euler_load * self.cantilever.euler_ratio / force)
        if self.buckling_length is not None:
            as_column = np.full_like(as_column, self.buckling_length)
        cylinder = Cylinder(
            radius=radius,
            thickness=wall,
            length=self.segments.length[strake] / cos,
            buckling_length=as_column,
            fy=strakes.yield_stress[strake],
            E=modulus,
            nu=strakes.nu[strake],
        )
        return cylinder, loads


class Verdict:
    """One code's answer at every section, in every load case."""

    def __init__(self, found: CodeCheck, limits: dict[str, Any], euler_ratio: np.ndarray) -> None:
        self.found, self._euler_ratio = found, euler_ratio
        self._limits = [(mask, reason) for reason, mask in limits.items()]
        outside = np.any([np.broadcast_to(mask, found.shape) for mask in limits.values()], axis=0)
        # Just over 1 at the Euler load itself, where there is no equilibrium either.
        self._floor = np.where(euler_ratio >= 1, np.nextafter(euler_ratio, np.inf), 0.0)
        self.utilisation = np.where(outside, np.nan, np.maximum(found.utilisation, self._floor))
        """NaN where the code does not apply."""

    @cached_property
    def severity(self) -> np.ndarray:
        """The utilisation, with the sections that the code does not cover as the worst."""
        return np.where(np.isnan(self.utilisation), np.inf, self.utilisation)

    @cached_property
    def governing(self) -> np.ndarray:
        names = np.where(self._floor > 0, GLOBAL_BUCKLING, self.found.governing)
        return np.where(np.isnan(self.utilisation), None, names)  # type: ignore[call-overload]

    @cached_property
    def reason(self) -> np.ndarray:
        return reasons(self._limits, self.found.shape)

    def at(self, place: tuple[int, int]) -> dict[str, Any]:
        """The keys that a check gives for a code."""
        utilisation = float(self.utilisation[place])
        return {
            "utilisation": utilisation,
            "passes": utilisation <= 1,
            "governing": self.governing[place],
            "applicable": self.reason[place] is None,
            "reason": self.reason[place],
            "edition": self.found.edition,
        }
