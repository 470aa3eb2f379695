"""A structure's stresses by membrane theory, which say where and how finely it must be resolved.

Only the plastic limit enters a capacity. The rest sets the mesh, the basis and the steps.
"""

from functools import cached_property

import numpy as np

from solver_jax.mechanics import outline
from solver_jax.mechanics.stringer_layout import plates_of
from solver_jax.planning.opening import net_plastic_limit
from solver_jax.structure import Loads, Pressures, Structure

SECTIONS = 9
"""In each strake, ends included."""
# A section whose stress, over its strength, is this share of the greatest may be the one to fail.
# A long tube that flattens has lost half its strength, and one near a ring has lost none.
MAY_GOVERN = 0.45
# The least that a weld depression takes from the elastic and from the plastic strength, for each t
# of its depth up to the third number.
_ELASTIC_LOSS, _PLASTIC_LOSS, _DEEP = 1.2, 0.3, 0.6
# Under this share of the severity of the worst weld, the wall between welds does not buckle first.
_SHIELDED = 0.97
# A wall buckles under wind as under about this share of it all round.
_OF_WIND = 0.5
# The same share of a long buckle's severity: in a linear bifurcation analysis, and where there are
# welds, which may leave a short buckle a third of its strength and take none from a long one.
_LINEAR, _AT_WELDS = 0.8, 0.135
# From above, Newton's method has found the plastic limit to round-off in this many steps.
_NEWTON_STEPS = 8


class Stresses:
    """Each array is (strakes, SECTIONS), for the growing loads. Compression is positive."""

    def __init__(self, structure: Structure, loads: Loads, linear: bool = False) -> None:
        self.structure, self._linear, joints = structure, linear, structure.elevation
        share, height = np.linspace(0, 1, SECTIONS), np.diff(joints)[:, None]
        widening, wall = np.diff(structure.radius)[:, None], structure.thickness[:, None]
        self.elevation = elevation = joints[:-1, None] + share * height
        self.radius = radius = structure.radius[:-1, None] + share * widening
        self.cos = cos = height / np.hypot(height, widening)
        self.slenderness, self._modulus = radius / wall, structure.modulus[:, None]

        def above(density: np.ndarray) -> np.ndarray:
            slices = (density[:, 1:] + density[:, :-1]) / 2 * np.diff(elevation)
            within = np.pad(np.cumsum(slices[:, ::-1], 1)[:, ::-1], ((0, 0), (0, 1)))
            return within + (np.cumsum(within[::-1, 0])[::-1] - within[:, 0])[:, None]

        forces, pressures = loads.forces, loads.pressures or Pressures([0.0], [0.0], [0.0], [0.0])
        force, shear, moment, torque = (np.interp(elevation, forces[0], x) for x in forces[1:])
        # Just inside the strake, so that each takes its own side of a step in pressure.
        inside = elevation + 1e-9 * height * (1 - 2 * share)
        uniform, wind = (np.interp(inside, pressures[0], x) for x in pressures[1:4:2])
        area, pattern = 2 * np.pi * radius * wall, np.pad(pressures.pattern, (0, 2))
        if structure.unit_weight is not None:
            force = force + above(structure.unit_weight[:, None] * area / cos)
        drag = above(np.pi * radius * pattern[1] * wind)
        shear, moment = shear + drag, moment + above(drag)

        ringed = structure.supports.edge.circular > 0
        if structure.rings is not None:
            ringed |= structure.rings.area.sum(1) > 0
        self.held = ringed
        """Whether each joint is circular, or has a ring."""
        self.bay = np.cumsum(np.r_[0, ringed[1:-1]])
        """For each strake, the count of those below it but the base."""
        held = np.r_[0, np.flatnonzero(ringed[1:-1]) + 1, len(height)]
        self.between_rings = np.repeat(np.diff(joints[held]), np.diff(held))[:, None]
        self.axial = force / (area * cos)
        self.bending = 2 * moment / (area * radius * cos)
        """On the meridian at angle 0."""
        self.shear, self.torsion = 2 * np.abs(shear) / area, np.abs(torque) / (area * radius)
        self.hoop, self.windward = uniform * radius / wall, np.abs(wind) * radius / wall
        # The wind's higher harmonics span between rings as a propped cantilever does, unless the
        # wall is long enough to carry them as a ring.
        span = np.minimum(self.between_rings / radius, np.sqrt(self.slenderness))
        distorting = np.abs(pattern[2:] @ np.arange(2, len(pattern)) ** 2)
        self.distortion = self.windward * distorting * span**2 / 8
        """Meridional, on the windward side."""

        stiffness = self._modulus * area * radius**2 / 2 * cos**3
        sway = np.maximum(force, 0.0) * (joints[-1] - elevation) / stiffness
        cantilever = 8 / np.pi**2 * np.sum(sway.mean(1, keepdims=True) * height)
        self.euler_ratio = float(cantilever / (1 if structure.supports.sways[-1] else 4))
        """Roughly, the axial forces over those at which the structure buckles as a column."""

    @cached_property
    def meridional(self) -> np.ndarray:
        """The greatest compression round the wall."""
        return np.maximum(self.axial + np.maximum(np.abs(self.bending), self.distortion), 0.0)

    def elastic(self, stress: np.ndarray) -> np.ndarray:
        """A meridional compression over the classical buckling stress."""
        modulus = self._modulus / np.sqrt(3 * (1 - self.structure.nu**2))[:, None]
        return stress * self.slenderness / (modulus * self.cos)

    def elastic_shear(self, stress: np.ndarray) -> np.ndarray:
        """A shear stress over that at which a cylinder of medium length buckles in torsion."""
        return stress * self.slenderness * np.sqrt(self.omega) / (0.75 * self._modulus)

    def elastic_hoop(self, stress: np.ndarray) -> np.ndarray:
        """A hoop compression over that at which a cylinder of medium length, or a ring, buckles."""
        critical = np.maximum(0.92 / self.omega, 0.275 / self.slenderness) / self.slenderness
        return np.maximum(stress, 0.0) / (critical * self._modulus)

    @cached_property
    def omega(self) -> np.ndarray:
        return self.between_rings * np.sqrt(self.slenderness) / self.radius

    @cached_property
    def buckling(self) -> np.ndarray:
        """Roughly, the loads over those at which a perfect elastic wall buckles."""
        shear, hoop = self.shear + self.torsion, self.hoop + _OF_WIND * self.windward
        ratios = self.elastic(self.meridional), self.elastic_shear(shear), self.elastic_hoop(hoop)
        return np.max(ratios, 0)

    @cached_property
    def greatest(self) -> np.ndarray:
        """The greatest of the stresses, with a shear stress as von Mises counts it."""
        along = np.abs(self.axial) + np.maximum(np.abs(self.bending), self.distortion)
        around = np.abs(self.hoop) + self.windward
        return np.max([along, around, np.sqrt(3) * (self.shear + self.torsion)], 0)

    @cached_property
    def plastic(self) -> np.ndarray:
        return self.greatest / self.structure.yield_stress[:, None]

    @cached_property
    def severity(self) -> np.ndarray:
        """Roughly, the loads over those at which a perfect wall fails."""
        return np.hypot(self.buckling, self.plastic)

    @cached_property
    def short_waves(self) -> np.ndarray:
        """`severity`, without the torque and the external pressure, whose buckles are long."""
        along = np.abs(self.axial) + np.maximum(np.abs(self.bending), self.distortion)
        stress = np.max([along, -self.hoop, np.sqrt(3) * self.shear], 0)
        elastic = np.maximum(self.elastic(self.meridional), self.elastic_shear(self.shear))
        return np.hypot(elastic, stress / self.structure.yield_stress[:, None])

    @cached_property
    def may_govern(self) -> np.ndarray:
        """Where a short buckle may be the one to end the path."""
        share = (
            _LINEAR
            if self._linear
            else _AT_WELDS
            if self.structure.weld_depth.any()
            else MAY_GOVERN
        )
        least = max(share * self.severity.max(), MAY_GOVERN * self.short_waves.max())
        return self.short_waves >= least

    @property
    def may_buckle_between_welds(self) -> np.ndarray:
        structure, ends = self.structure, [0, -1]
        depth = np.stack([structure.weld_depth[:-1], structure.weld_depth[1:]], 1)
        depth = np.minimum(np.abs(depth) / structure.thickness[:, None], _DEEP)
        elastic = self.elastic(self.meridional)[:, ends] * (1 + _ELASTIC_LOSS * depth)
        at_welds = np.hypot(elastic, self.plastic[:, ends] * (1 + _PLASTIC_LOSS * depth))
        worst_weld = np.max(at_welds, where=depth > 0, initial=0.0)
        worst_weld *= structure.imperfection is None and structure.stringers is None
        # With nothing to bend it, a tower keeps its stresses until it buckles as a column.
        reached = self.severity > MAY_GOVERN**2 * self.euler_ratio * self.is_axisymmetric
        return reached & self.may_govern & (self.short_waves > _SHIELDED * worst_weld)

    @property
    def axial_share(self) -> np.ndarray:
        """Of the greatest meridional compression at each section."""
        compression = np.maximum(self.axial, 0.0)
        return compression / np.maximum(compression + np.abs(self.bending), 1e-300)

    @property
    def uniform_share(self) -> np.ndarray:
        """Of the stresses that may buckle each section, that is the same all round."""
        uniform = np.maximum(self.axial, 0.0) + np.abs(self.hoop) + np.sqrt(3) * self.torsion
        rest = np.abs(self.bending) + np.sqrt(3) * self.shear + self.windward + self.distortion
        return uniform / np.maximum(uniform + rest, 1e-300)

    @property
    def is_axisymmetric(self) -> bool:
        uniform = not (self.bending.any() or self.shear.any() or self.windward.any())
        return uniform and self.structure.opening is None

    @cached_property
    def plastic_limits(self) -> np.ndarray:
        """The factor at which each section is fully plastic under its force, moment and torque.

        The torque leaves a yield stress of its own, with which M / Mp = cos(pi N / 2 Np).
        It is never above that at which a pressure yields the hoops of the section's whole strake.
        """
        strength = self.structure.yield_stress[:, None]
        stiffened = strength
        if (shell := self.structure.stringers) is not None:
            webs, *flanges = plates_of(shell)
            area = webs * shell.stringer_depth + (shell.stringer_width - webs) * sum(flanges)
            added = area * (shell.stringer_fy_over_E + shell.stringer_reserve) / shell.spacing
            stiffened = strength + added / self.structure.thickness[:, None]
        force, moment = (np.pi / 2 * np.abs(x) / stiffened for x in (self.axial, self.bending / 2))
        area = 2 * np.pi * self.radius * self.structure.thickness[:, None] * self.cos
        held = (
            np.minimum(abs(self.structure.preload or 0.0) / (area * stiffened), 0.999) * np.pi / 2
        )
        factor = 1 / np.maximum(np.maximum(force / (np.pi / 2 - held), moment), 1e-30)
        for _ in range(_NEWTON_STEPS):
            rate = moment + force * np.sin(held + force * factor) + 1e-30
            factor -= np.maximum(moment * factor - np.cos(held + force * factor), 0.0) / rate
        if self.structure.opening is not None:
            self._cut(factor)
        factor = 1 / np.hypot(1 / factor, np.sqrt(3) * self.torsion / strength)
        # The upper bound of a strake that bulges with a hinge at each end and one between them.
        hinges = (
            4
            * self.radius
            * self.structure.thickness[:, None]
            / np.diff(self.structure.elevation)[:, None] ** 2
        )
        bulges = 2 / np.sqrt(3) * strength * (1 + hinges)
        return np.minimum(
            factor, bulges / np.maximum(np.abs(self.hoop.mean(1, keepdims=True)), 1e-30)
        )

    def _cut(self, limits: np.ndarray) -> None:
        """Each strake's section nearest the opening's centre gets the net section's limit."""
        structure, joints = self.structure, self.structure.elevation
        assert structure.opening is not None
        levels, (bottom, top) = self.elevation, outline.ends(structure.opening)
        area = 2 * np.pi * self.radius * structure.thickness[:, None]
        for strake in np.flatnonzero((joints[:-1] < top) & (joints[1:] > bottom)).tolist():
            level = np.clip(structure.opening.elevation, *joints[strake : strake + 2])
            forces = self.axial * area, self.bending * area * self.radius / 2
            force, moment = (np.interp(level, levels[strake], x[strake]) for x in forces)
            place = strake, np.abs(levels[strake] - level).argmin()
            net = net_plastic_limit(structure, level, strake, force, moment)
            limits[place] = min(limits[place], net)
