"""Seeded walls and loads that reach every branch of the codes."""

from dataclasses import replace

import numpy as np

from cylcap import Cylinder, Section
from cylcap.codes.loads import Loads
from cylcap.codes.rings import Rings
from cylcap.codes.wall import Wall


def random_cases(count, cones=False, seed=0, rings=False, pressures=False, **options):
    """A Wall and its Loads, as arrays. Each load is absent from about half of the cases.

    Internal pressure and wind act only with `pressures`.
    """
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
    if pressures:
        loads = loads._replace(
            external_pressure=np.abs(loads.external_pressure),
            internal_pressure=stress(0, 200) * thickness / radius,
            wind_pressure=stress(0, 1)
            * np.minimum(30, 500 * (radius / length) ** 2)
            * thickness
            / radius,
        )
    if rings:
        depth = np.minimum(thickness * spread(3, 40), radius / 2)
        number = np.floor(np.minimum(spread(0.8, 30), length / depth))
        ringed = Cylinder(
            **{name: getattr(wall, name) for name in ("radius", "thickness", "length", "fy", "E")},
            rings=number,
            ring=Section(depth, depth / spread(2, 16)),
            ring_side=rings,
        )
        wall = replace(wall, rings=Rings.of(ringed))
    return wall, loads
