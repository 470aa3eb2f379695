"""A cylinder as the design rules see it, in N and mm."""

from functools import cached_property

import numpy as np

from cylcap.codes.wall import Wall
from surrogate.arrays import Number
from surrogate.cylinder.cylinder import Cylinder


class Tube:
    """A uniform tube with the thinnest wall of the cylinder, over its whole length."""

    def __init__(self, cylinder: Cylinder, cutout_radius: Number = 0.0) -> None:
        self.cylinder = cylinder
        self.shape = np.broadcast_shapes(cylinder.shape, np.shape(cutout_radius))
        self.bending = cylinder.loading.bends
        self.cutout_radius = np.maximum(cutout_radius, cylinder.cutout_width / 2)
        width, corner = cylinder.cutout_width, cylinder.cutout_corner_radius
        circle = (cylinder.cutout_height == width) & ((corner == 0) | (2 * corner == width))
        self.other_opening = np.asarray(width > 0) & ~np.asarray(
            circle & (not cylinder.cutout_frame)
        )
        """Whether it has one that is no plain circular hole."""
        ends = np.where(cylinder.end_length > 0, cylinder.end_thickness, np.inf)
        self.thickness = cylinder.less_corrosion(np.minimum(cylinder.thickness, ends))
        self.radius = np.asarray(cylinder.radius)
        self.length = np.asarray(cylinder.length)
        self.imperfection = np.asarray(cylinder.imperfection)
        self.fy = np.asarray(cylinder.fy)
        self.E = np.asarray(cylinder.E)
        self.nu = np.asarray(cylinder.nu)
        self.stiffened = np.asarray(cylinder.stiffened)
        self.axial_force = 1e3 * np.asarray(cylinder.axial_force)

    @cached_property
    def r_over_t(self) -> Number:
        return self.radius / self.thickness

    @cached_property
    def root_rt(self) -> Number:
        return np.sqrt(self.radius * self.thickness)

    @cached_property
    def omega(self) -> Number:
        return self.length / self.root_rt

    @cached_property
    def Omega(self) -> Number:
        return self.omega / self.r_over_t

    @cached_property
    def area(self) -> Number:
        return 2 * np.pi * self.radius * self.thickness

    @cached_property
    def section_modulus(self) -> Number:
        return np.pi * self.radius**2 * self.thickness

    @cached_property
    def classical_stress(self) -> Number:
        return self.E / (self.r_over_t * np.sqrt(3 * (1 - self.nu**2)))

    @cached_property
    def tabulated_classical_stress(self) -> Number:
        """0.605 E t / r, which the codes use whatever Poisson's ratio is."""
        return 0.605 * self.E / self.r_over_t

    @cached_property
    def euler_stress(self) -> Number:
        """As a column: on its buckling length, or else pinned or fixed as its wall is."""
        if self.cylinder.has("buckling_length"):
            return Wall.of(self.cylinder).euler_stress
        effective_length = self.length * (1.0 if self.cylinder.ends == "pinned" else 0.5)
        return (np.pi * self.radius / effective_length) ** 2 * self.E / 2

    def in_unit(self, load: Number) -> Number:
        """N·mm as kN·m, or N as kN."""
        return load / self.cylinder.loading.per_unit

    def load_at(self, stress: Number) -> Number:
        """The load that brings the most compressed fibre to `stress`, by beam theory.

        A constant compression takes its share of that stress. A tension earns no credit, but
        may yield the other side first.
        """
        if not self.bending:
            return self.in_unit(stress * self.area)
        uniform = self.axial_force / self.area
        left = np.where(uniform >= 0, stress - uniform, np.minimum(stress, self.fy + uniform))
        return self.in_unit(left * self.section_modulus)

    def column_stress(self, stress: Number) -> Number:
        """The uniform compression that the tube carries when its worst fibre is at `stress`."""
        return np.maximum(self.axial_force, 0) / self.area if self.bending else stress
