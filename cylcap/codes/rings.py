"""Equal rings between a wall's edges, as the codes' formulas take them."""

from typing import NamedTuple

from cylcap.codes.elementwise import least
from surrogate.arrays import Number, where
from surrogate.cylinder.cylinder import Cylinder

# Stands for the tripping stress of a ring that cannot trip, in MPa.
STOCKY = 1e9


class Rings(NamedTuple):
    """In mm and MPa. The numbers broadcast."""

    number: Number
    area: Number
    inertia: Number
    """About the section's own centroid."""
    centroid: Number
    """From the face of the wall, like `depth`."""
    depth: Number
    outwards: Number
    """1 on the outside, and -1 on the inside."""
    tripping_stress: Number
    """G J/Ip, which leaves out the help of warping and of the wall; or STOCKY."""

    @classmethod
    def of(cls, cylinder: Cylinder) -> "Rings | None":
        section = cylinder.ring
        if section is None:
            return None
        shear_modulus = cylinder.E / (2 * (1 + cylinder.nu))
        tripping = shear_modulus * section.torsion_constant / section.polar_moment
        return cls(
            cylinder.rings,
            section.area,
            section.second_moment,
            section.centroid,
            section.depth,
            cylinder.ring_outwards,
            where(cylinder.ring_may_trip, tripping, STOCKY),
        )

    def with_wall(self, radius: Number, thickness: Number, length: Number) -> dict[str, Number]:
        """A ring and the wall that bends with it, by DNV-RP-C202's effective width."""
        spacing = length / (self.number + 1)
        width = least(spacing, 1.56 * (radius * thickness) ** 0.5 / (1 + 12 * thickness / radius))
        plate, lever = width * thickness, thickness / 2 + self.centroid
        shift = self.area * lever / (self.area + plate)
        return {
            "n_R": self.number,
            "A_R": self.area,
            "I_own": self.inertia,
            "e_R": lever,
            "f_T": self.tripping_stress,
            "l_R": spacing,
            "l_ef": width,
            "z_0": shift,
            "I_R": self.inertia + plate * (thickness**2 / 12 + shift * lever),
            "r_0": radius + self.outwards * shift,
            "r_f": radius + self.outwards * (thickness / 2 + self.depth),
            "z_t": thickness / 2 + self.depth - shift,
        }
