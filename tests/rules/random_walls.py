"""Seeded walls and loads that reach every branch of the codes."""

import numpy as np

from cylcap.codes.loads import Loads
from cylcap.codes.wall import Wall


def random_cases(count, cones=False, seed=0, **options):
    """A Wall and its Loads, as arrays. Each load is absent from about half of the cases."""
    random = np.random.default_rng(seed)

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    def stress(low, high):
        return random.uniform(low, high, count) * random.integers(2, size=count)

    radius = spread(200, 6000)
    thickness = radius / spread(12, 1200)
    length = (radius * thickness) ** 0.5 * spread(1, 3000)
    wall = Wall(
        radius,
        thickness,
        length,
        np.maximum(length, radius * spread(1, 200)) * (random.random(count) > 0.05),
        spread(200, 700),
        210e3,
        Q=random.choice([40.0, 25.0, 16.0], count),
        top_radius=radius - np.minimum(radius, length) * spread(0.01, 0.5) if cones else None,
        **options,
    )
    area = 2 * np.pi * radius * thickness
    loads = Loads(
        moment=stress(-200, 200) * area * radius / 2e6,
        axial_force=stress(-60, 150) * area / 1e3,
        shear=stress(-40, 40) * area / 2e3,
        torque=stress(-40, 40) * area * radius / 1e6,
        external_pressure=stress(-20, 40) * thickness / radius,
    )
    return wall, loads
