"""Beam properties of a thin ring with stiffeners along part of it, in N and mm.

Heights are measured from the ring's centre towards the compressed meridian. Hollow sections have
the rounded corners of real ones, as in Chen's tables.
"""

import math
from functools import cached_property

import numpy as np

from cylcap.design_rules.tube import Tube
from surrogate.arrays import Number
from surrogate.cylinder.sections import Section

# The outside corner radius is twice the wall, so the mid-line's is 1.5 walls.
_CORNER_RADIUS = 1.5
# The moment is stationary at the neutral axis, so its error is the square of this bracket's.
_BISECTIONS = 32


def _mid_line(section: Section) -> tuple[Number, Number]:
    """The length of a hollow section's mid-line, and the area that it encloses."""
    depth, width = section.depth - section.wall, section.width - section.wall
    corner = np.minimum(_CORNER_RADIUS * section.wall, np.minimum(depth, width) / 2)
    cut = 4 - math.pi
    return 2 * (depth + width) - 2 * corner * cut, depth * width - corner**2 * cut


def rounded_area(section: Section) -> Number:
    return np.where(section.is_hollow, _mid_line(section)[0] * section.wall, section.area)


def rounded_torsion_constant(section: Section) -> Number:
    perimeter, enclosed = _mid_line(section)
    hollow = 4 * enclosed**2 * section.wall / perimeter + perimeter * section.wall**3 / 3
    return np.where(section.is_hollow, hollow, section.torsion_constant)


class StiffenedSection:
    """Each stiffener is an area at its own centroid."""

    def __init__(self, tube: Tube) -> None:
        cylinder = tube.cylinder
        self.tube = tube
        self.count = np.asarray(cylinder.stiffeners)
        self.pitch = cylinder.spacing / tube.radius
        section = cylinder.stiffener
        self.stiffener_area = rounded_area(section) if section else 0.0
        self.stiffener_force = self.stiffener_area * cylinder.stiffener_plateau
        offset = tube.thickness / 2 + (section.centroid if section else 0.0)
        self.arm = tube.radius + (offset if cylinder.stiffener_side == "outside" else -offset)

    @property
    def arc(self) -> Number:
        """Radians between the outermost stiffeners."""
        return np.maximum(self.count - 1, 0) * self.pitch

    @cached_property
    def area(self) -> Number:
        return self.tube.area + self.count * self.stiffener_area

    @cached_property
    def centroid(self) -> Number:
        return self.stiffener_area * sum(height for _, height in self._stiffeners) / self.area

    @cached_property
    def second_moment(self) -> Number:
        """About the centroid."""
        ring = self.tube.section_modulus * self.tube.radius
        added = self.stiffener_area * sum(height**2 for _, height in self._stiffeners)
        return ring + added - self.area * self.centroid**2

    @cached_property
    def squash_load(self) -> Number:
        return self.tube.area * self.tube.fy + self.count * self.stiffener_force

    @cached_property
    def plastic_moment(self) -> Number:
        radius, thickness, fy = self.tube.radius, self.tube.thickness, self.tube.fy
        axis = self._plastic_axis() if self._stiffeners else 0.0
        share = np.clip(axis / radius, -1, 1)
        levers = radius * np.sqrt(1 - share**2) + axis * np.arcsin(share)
        ring = (4 * radius * thickness * levers + thickness**3 / 3) * fy
        added = sum(present * abs(height - axis) for present, height in self._stiffeners)
        return ring + self.stiffener_force * added

    @cached_property
    def _stiffeners(self) -> list[tuple[Number, Number]]:
        """For each place, which cases have a stiffener there, and its height (0 if none)."""
        places = []
        for index in range(int(self.count.max(initial=0))):
            present = index < self.count
            angle = (index - (self.count - 1) / 2) * self.pitch
            places.append((present, present * self.arm * np.cos(angle)))
        return places

    def _plastic_axis(self) -> Number:
        """The height with equal yield forces above and below it."""
        radius = self.tube.radius
        ring_force = 4 * radius * self.tube.thickness * self.tube.fy
        axis: Number = np.zeros(self.tube.shape)
        step = np.maximum(self.arm, radius) / 2
        for _ in range(_BISECTIONS):
            above = sum(present * np.sign(height - axis) for present, height in self._stiffeners)
            below = ring_force * np.arcsin(np.clip(axis / radius, -1, 1))
            axis = axis + step * np.sign(self.stiffener_force * above - below)
            step = step / 2
        return axis
