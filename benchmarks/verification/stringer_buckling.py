"""Axial bifurcation loads with stringers outside and inside, beside two NASA reports.

python -m benchmarks.verification.stringer_buckling
    rewrites that part of docs/theory/verification.md

Block, Card & Mikulas (1965), NASA TN D-2960, Table Ic; Card & Jones (1966), NASA TN D-3639.
Both smear the stringers. The first takes a uniform strain before buckling, and ends free to warp.
Lengths are in inches and forces in pounds, as they are there.
"""

import argparse
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from benchmarks.pages import extent, paragraph, publish, table
from solver_jax import Shell, solve_cases
from solver_jax.analyses import model_of
from solver_jax.continuation import linear_buckling
from solver_jax.continuation.norms import Setup, set_up
from solver_jax.discretisation.assembly import VALUE, U, W
from solver_jax.discretisation.plan import Level, Plan
from solver_jax.execution.devices import find_device, running_on
from solver_jax.mechanics.beams import Stringers
from solver_jax.mechanics.loads import Compression
from solver_jax.mechanics.section import Section
from solver_jax.planning.preparation import control_for

NU = 0.32
SIDES = {"outside": 1, "inside": -1}

# L/R: the mean strain at buckling, with the stringers outside and inside.
BLOCK = {
    0.15: (0.007043, 0.006747),
    0.20: (0.004739, 0.003804),
    0.25: (0.003614, 0.002443),
    0.30: (0.002814, 0.001706),
    0.35: (0.002243, 0.001262),
    0.40: (0.001843, 0.000975),
    0.45: (0.001554, 0.000780),
    0.50: (0.001340, 0.000641),
}
# Side, wall and length; then the load an inch by test, by clamped theory and by simply supported.
CARD_JONES = [
    ("outside", 0.0283, 38.0, 1877, 2036, 1145),
    ("inside", 0.0277, 38.0, 800, 997, 687),
    ("outside", 0.0275, 23.75, 2120, 2595, 1326),
    ("inside", 0.0280, 23.75, 965, 1226, 722),
]


class Smeared(NamedTuple):
    """The section's properties are those of the stringers on one inch of the circumference."""

    radius: float
    wall: float
    length: float
    area: float
    inertia: float
    torsion: float
    eccentricity: float


@jax.jit
def classical_strain(tube: Smeared) -> Array:
    """The solver's energy under the reports' assumptions, which no `Cylinder` can state.

    The stringers are smeared, the strain before buckling is uniform, and the ends are free to warp.
    """
    t = tube.wall
    shell = Shell(tube.radius / t, tube.length / jnp.sqrt(tube.radius * t), 0, 1e3, 0, NU, pinned=1)
    plan = Plan(Compression(), Level(1, 1, 24, 2), "linear bifurcation")
    model = model_of(plan, jnp.array(shell))
    (wall,) = model.section.components
    area, pair = wall.volume.sum(0), np.array([-1, 1])[:, None, None]
    fibres = Stringers(
        offset=(tube.eccentricity + pair * jnp.sqrt(tube.inertia / tube.area)) / t,
        volume=jnp.stack([area, area]) * tube.area / t / 2,
        prestrain=0.0 * pair,
        yield_stress=1e3 + 0.0 * pair,
        reserve=0.0 * pair,
        plastic_modulus=wall.steel.plastic_modulus,
        steep=jnp.ones(()),
        torsion=area * tube.torsion / t**3 / (2 + 2 * NU),
        held=jnp.ones(1),
        bare=jnp.zeros(1),
    )
    swelling = jnp.zeros_like(model.free).at[:, 2 * W + VALUE].set(NU * model.strain * model.radius)
    uniform = linear_buckling.Linear(
        jnp.stack([0 * swelling, swelling]), jnp.stack([0.0, model.strain])
    )
    model, norms, control = set_up(
        model._replace(section=Section((wall, fibres))), control_for("lba")
    )
    warping = norms.harmonics._replace(free=norms.harmonics.free.at[:, -1, 2 * U + VALUE].set(1.0))
    setup = Setup(model, norms._replace(harmonics=warping), control)
    return linear_buckling.bifurcation(setup, uniform).critical.load


def block_strain(length_over_r: float, side: int) -> Array:
    # A Z of 2 by 0.9 by 0.1, every 2.5.
    section = np.array([0.36, (0.9 * 2**3 - 0.8 * 1.8**3) / 12, 3.6 * 0.1**3 / 3]) / 2.5
    tube = Smeared(*np.array([200, 0.1, 200 * length_over_r, *section, 1.05 * side]))
    return classical_strain(tube)


def block() -> list[float]:
    return [
        float(block_strain(length, side)) / known - 1
        for length, strains in BLOCK.items()
        for side, known in zip(SIDES.values(), strains, strict=True)
    ]


def card_and_jones() -> np.ndarray:
    """The differences from the simply supported and clamped theories, and the tests over LBA."""
    radius, modulus, width, count = 9.55, 10.5e6, 0.097, 60
    rows = []
    for name, t, length, test, clamped, supported in CARD_JONES:
        side, depth, spacing = SIDES[name], 0.33 - t, 2 * np.pi * radius / count
        shell = Shell(
            *(radius / t, length / np.sqrt(radius * t)),
            nu=NU,
            stringers=count,
            spacing=spacing / t,
            stringer_depth=depth / t,
            stringer_width=width / t,
            stringer_side=side,
        )
        force = solve_cases(shell, "axial", "lba").capacity * modulus * t**2
        discrete = force / (count * spacing)
        bar = (
            np.array([1, depth**2 / 12, width**2 * (1 / 3 - 0.21 * width / depth)]) * depth * width
        )
        tube = Smeared(*np.array([radius, t, length, *bar / spacing, side * (depth + t) / 2]))
        smeared = classical_strain(tube) * modulus * (t + tube.area)
        rows.append([smeared / supported - 1, discrete / clamped - 1, test / discrete])
        print(f"{name}, {length:g} in: smeared {smeared:.0f} lb/in, LBA {discrete:.0f} lb/in")
    return np.transpose(rows)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with running_on(find_device("cpu")):
        supported, clamped, tests = card_and_jones()
        theories = {
            "Block, Card & Mikulas (1965)": block(),
            "Card & Jones (1966), simply supported": supported,
            "Card & Jones (1966), clamped": clamped,
        }
    rows = ([name, len(found), extent(found)] for name, found in theories.items())
    summary = paragraph(
        f"Card & Jones's tests reached {min(tests):.2f} to {max(tests):.2f} of the LBA, which has",
        "no imperfection.",
    )
    text = f"{table(['theory', 'cases', 'solver differs by'], rows)}\n\n{summary}"
    publish("docs/theory/verification.md", "verification", {"stringer_buckling": text})


if __name__ == "__main__":
    main()
