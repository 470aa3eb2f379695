"""Each section of a tower as an equivalent cylinder, checked by a code and by the surrogate.

Arrays have a row for each load case, and a column for each section.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.code import Code
from cylcap.codes.edges import parse_edges, restraint_of
from cylcap.codes.en1993_1_6 import EN_2007
from cylcap.codes.loads import Loads
from cylcap.codes.result import CodeCheck
from cylcap.codes.rings import Rings
from cylcap.codes.wall import EDGES, Wall
from cylcap.predicting.batching import without_defaults
from cylcap.predicting.combined_load import load_factor, loads_taken
from cylcap.towers.loading import LoadCase
from cylcap.towers.opening import Opening
from cylcap.towers.rings import code_rings
from cylcap.towers.spans import Bays, Segment, Segments, bays_of, equal_rings, segments_of
from cylcap.towers.statics import Cantilever
from cylcap.towers.strakes import Sections, Strakes
from cylcap.towers.verdict import Verdict
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import QUALITY_PARAMETERS
from surrogate.errors import InputError

BETWEEN_FLANGES = "BC2-BC2"
_MAX_CHECKS = 250_000
# While the column leaves this share of the shell's factor, the shell's domain and interval hold.
_SHELL_GOVERNS = 0.95
_NO_OPENINGS = "the surrogate has no model of an opening; see --solve"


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
    imperfection_form: str | None = None
    """For the whole shell; by default the worst that the class allows."""
    opening: Opening | None = None

    def with_walls(self, thickness: np.ndarray) -> "Assessment":
        """The same tower, with the same outer diameters, of other plates."""
        return replace(
            self, strakes=replace(self.strakes, thickness=thickness - self.strakes.corrosion)
        )

    @cached_property
    def pressed(self) -> bool:
        """Whether external pressure or wind acts in any load case."""
        loads = self.cantilever.first_order
        return bool(loads.external_pressure.any() or loads.wind_pressure.any())

    @property
    def under_pressure(self) -> bool:
        """From either side."""
        return self.pressed or bool(self.cantilever.first_order.internal_pressure.any())

    @property
    def supports(self) -> str:
        """The edges of the whole tower. A top with a ring is held by that ring alone."""
        if self.strakes.ring[-1]:
            return self.given_edges or "BC1r-BC3"
        return self.given_edges or ("BC1r-BC2f" if self.pressed else EDGES[0])

    @cached_property
    def edges(self) -> str:
        """Those that the codes take. Neither a flange nor a step holds the meridian."""
        if self.supports.endswith("BC3"):
            return self.supports if self.free_top else BETWEEN_FLANGES
        strakes = self.strakes
        flanged = self.segments.length.min() < strakes.top[-1] - strakes.bottom[0]
        plain = not (flanged or np.ptp(strakes.thickness))
        return self.given_edges or (restraint_of(self.supports) if plain else BETWEEN_FLANGES)

    @cached_property
    def free_top(self) -> bool:
        """Whether the top is free, or has a ring that is too soft to hold it circular."""
        return self.supports.endswith("BC3") and not self._between_flanges[-1].top_is_held

    @cached_property
    def lengths(self) -> Segments:
        """The codes' only rule for a free top is that of a plain wall from the base up."""
        return self.segments.joined(self.strakes) if self.free_top else self.segments

    @cached_property
    def bays(self) -> Bays:
        if self.free_top:
            return bays_of(segments_of(self.strakes, self.lengths, {}), with_rings=False)
        return bays_of(self._between_flanges, with_rings=True)

    @cached_property
    def _rings(self) -> dict[int, Rings]:
        return code_rings(self.strakes)

    @cached_property
    def _between_flanges(self) -> list[Segment]:
        *lower, last = segments_of(self.strakes, self.segments, self._rings)
        base, top = parse_edges(self.supports)
        return [
            *lower,
            replace(last, free_top=not top.radial, anchored=base.meridional and not lower),
        ]

    @cached_property
    def sections(self) -> Sections:
        given = [case.elevation for case in self.cases if case.elevation is not None]
        sections = self.strakes.sections(np.unique(np.concatenate([[], *given])))
        if len(sections.strake) * len(self.cases) > _MAX_CHECKS:
            message = f"its cases times its elevations are over {_MAX_CHECKS:,}; check it in parts"
            raise InputError("loads", message)
        return sections

    @property
    def cut(self) -> np.ndarray:
        """Whether each section is in a strake that the opening cuts."""
        strake = self.sections.strake
        return self.opening.cuts(self.strakes)[strake] if self.opening else strake < 0

    @cached_property
    def cantilever(self) -> Cantilever:
        return Cantilever(self.strakes, self.sections, self.cases, self.weight_factor, self.clamp)

    @cached_property
    def forces(self) -> Loads:
        """Each section has the greatest pressure from outside on the wall that buckles with it."""
        forces, strake = self.cantilever.second_order(), self.sections.strake
        if not self.pressed:
            return forces
        spans = [*zip(self.bays.first, self.bays.last, strict=True)]
        within = {own: (strake >= own[0]) & (strake <= own[1]) for own in spans}

        def greatest(pressure: np.ndarray) -> np.ndarray:
            most = {own: pressure[:, among].max(axis=1) for own, among in within.items()}
            return np.transpose([most[own] for own in spans])[:, strake]

        return forces._replace(
            external_pressure=greatest(forces.external_pressure),
            wind_pressure=greatest(forces.wind_pressure),
        )

    @cached_property
    def equivalent(self) -> tuple[Cylinder, Loads]:
        """The cylinders that the codes check, and the loads that give them the true stresses.

        A cone's radius is the greater of the section's own and the mean one between its flanges.
        """
        mean = (self.lengths.mean_outer_diameter - self.strakes.thickness) / 2
        return self._equivalent(np.maximum(self._radius, mean[self.sections.strake]), self.forces)

    @cached_property
    def wall(self) -> Wall:
        return self.wall_for(self.code)

    def wall_for(self, code: Code) -> Wall:
        """Those cylinders as a code takes them, each with its strake's class, steps and rings."""
        strake, cylinder = self.sections.strake, self.equivalent[0]
        parameters = np.array([QUALITY_PARAMETERS[name] for name in self.strakes.quality])
        wall = replace(Wall.of(cylinder, self.edges), Q=parameters[strake], wind_forces=False)
        wall = replace(wall, has_opening=self.opening is not None and self.cut)
        if code is not EN_2007 and self._rings and self.bays.counts.any():
            rings = equal_rings(self._rings, self.lengths, self.bays)
            return replace(wall, rings=Rings(*(values[strake] for values in rings)))
        if code is EN_2007 and self.pressed:
            own = self.bays.hoop_length[strake]
            # Only a uniform wall from the base to the top has the tower's own edges.
            if np.ptp(self.lengths.number) or not np.allclose(own, cylinder.length):
                return replace(wall, hoop_length=own)
        return wall

    def verdict(self, code: Code) -> Verdict:
        wall, gamma_m = self.wall_for(code), self.gamma_m if code is self.code else None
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
    def chosen(self) -> Verdict:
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
        found = reduced.replaced_where(share < _SHELL_GOVERNS, column)
        blank, cut = np.full_like(share, np.nan), np.broadcast_to(self.cut, share.shape)
        unknown = Collapse(blank, blank, blank, ~cut, [(_NO_OPENINGS, cut)])
        return found.replaced_where(cut, unknown) if self.opening else found

    def _by_class(self, cylinder: Cylinder, loads: Loads, options: dict[str, Any]) -> Collapse:
        """An array of Cylinders has one fabrication class, and a tower may have several."""
        quality, parts = self.strakes.quality[self.sections.strake], list[Collapse]()
        options = options | {"model": without_defaults(options.get("model"))}
        # Other sections have the greater moments that a shear causes.
        options["shear"] = np.minimum(loads.shear, 2e3 * np.abs(loads.moment) / cylinder.length)
        # A pressure is left out, since its buckle spans many strakes and may take their rings too.
        if loads.torque.any() and "torque" in loads_taken(options["model"]):
            options |= {"torque": loads.torque, "edges": self.edges}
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
        # The pressure from outside stays as it is, since its buckle spans the whole cone.
        loads = forces._replace(
            moment=forces.moment * scale**2 / cos,
            axial_force=forces.axial_force * scale / cos,
            shear=self._wall_shear(forces) * scale / cos,
            torque=forces.torque * scale**2 / cos,
            internal_pressure=forces.internal_pressure / (scale * cos),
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
            length=self.lengths.length[strake] / cos,
            buckling_length=as_column,
            fy=strakes.yield_stress[strake],
            E=modulus,
            nu=strakes.nu[strake],
        )
        return cylinder, loads
