"""Exhaustive search on the shipped surrogates. It shares only `predict` with the optimiser."""

import math

import numpy as np

import cylcap
from surrogate.inference.model_file import load_model
from surrogate.inference.shipped import shipped_model

DENSITY = 7850e-9  # kg/mm³


def every_design(
    tube: cylcap.Cylinder, walls, sections: list[cylcap.Section], heaviest: float, step: int = 1
) -> tuple[np.ndarray, np.ndarray]:
    """The mass and lower bound of each design in the domain up to this mass, with every count and
    every `step` mm of spacing."""
    domain = load_model(shipped_model("stiffened")).domain
    sizes = np.array([section.numbers for section in sections])
    masses, lowers = [np.zeros(0)], [np.zeros(0)]

    def keep(cylinders: cylcap.Cylinder, mass: float) -> None:
        predicted = cylcap.predict(cylinders)
        lowers.append(np.ravel(predicted.lower)[np.ravel(predicted.in_domain)])
        masses.append(np.full(len(lowers[-1]), mass))

    for wall in walls:
        bare = tube.replace(thickness=wall)
        plate = DENSITY * 2 * math.pi * bare.radius * wall * bare.length
        if plate > heaviest:
            continue
        keep(bare, plate)
        low, high = (limit * wall for limit in domain["spacing"])
        spacings = np.arange(math.ceil(low - 1e-6), high + 1e-6, step)
        torsion = cylcap.Section(*sizes.T).torsion_constant / wall**4
        for index in np.flatnonzero(_within(torsion, domain["J_over_t4"])):
            section = sections[index]
            shape = _within(section.wall / section.depth, domain["wall_over_depth"])
            for count in range(1, int(domain["stringers"][1]) + 1 if shape else 0):
                mass = plate + DENSITY * count * section.area * bare.length
                arcs = np.degrees((count - 1) * spacings / bare.radius)
                fits = _within(arcs, domain["arc"]) & (
                    count * spacings <= 2 * math.pi * bare.radius
                )
                if mass <= heaviest and (tried := spacings[fits]).size:
                    keep(bare.replace(stiffeners=count, spacing=tried, stiffener=section), mass)
    return np.concatenate(masses), np.concatenate(lowers)


def _within(values, ends: tuple[float, float]):
    """Generously, since this only saves work: `predict` says what is in the domain."""
    return (values >= 0.999 * ends[0]) & (values <= 1.001 * ends[1])
