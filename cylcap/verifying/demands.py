"""How near each kind of stress brings each section to failure, by membrane theory.

It decides which imperfections are tried, where they go and which cylinder calibrates them. No
resistance comes from it. Arrays are (strakes, sections).
"""

from typing import TypeVar

import numpy as np

from cylcap.codes import en_resistances
from cylcap.codes.wall import Wall
from cylcap.verifying.model import Site, Stress
from solver_jax import Loads, Pressures, SectionForces, Shape, Structure, shapes
from solver_jax.planning.stresses import Stresses

LONG_WAVES: tuple[Stress, ...] = ("hoop", "shear")
Acting = TypeVar("Acting", SectionForces, Pressures)

# The sections within about 5 % of the worst share in a site, so that it moves smoothly.
_SHARPNESS = 20


class Demands:
    def __init__(self, structure: Structure, loads: Loads, quality: np.ndarray) -> None:
        self.stresses = stresses = Stresses(structure, loads)
        self.quality, strength = quality, structure.yield_stress[:, None]
        wall = Wall(
            radius=stresses.radius / stresses.cos,
            thickness=structure.thickness[:, None],
            length=stresses.between_rings,
            buckling_length=0.0,
            fy=strength,
            E=structure.modulus[:, None],
            Q=quality[:, None],
        )
        values = en_resistances.meridional_2007(wall)
        # A long tube flattens as it bends, which no linear analysis shows.
        self.alpha = values["alpha_x"] * np.minimum(values["C_x"], 1.0)
        """The share of its bifurcation stress that a compressed wall keeps."""
        hoop = np.maximum(stresses.hoop, 0.0) + stresses.windward
        shear = stresses.shear + stresses.torsion
        self.plastic: dict[Stress, np.ndarray] = {
            "meridional": stresses.meridional / strength,
            "hoop": hoop / strength,
            "shear": 3**0.5 * shear / strength,
        }
        bare = Stresses(structure._replace(rings=None), loads)
        self.elastic: dict[Stress, np.ndarray] = {
            "meridional": stresses.elastic(stresses.meridional),
            "hoop": bare.elastic_hoop(hoop),
            "shear": bare.elastic_shear(shear),
        }
        """The stress over its bifurcation stress. Rings get no credit, since they may be soft."""
        self.meridional = np.hypot(
            self.elastic["meridional"] / self.alpha, self.plastic["meridional"]
        )

    def depths(self, shape: Shape) -> np.ndarray:
        """The greatest in each strake, over the greatest of all."""
        sections, angles = self.stresses.elevation, np.radians(np.arange(360))
        depth = np.abs(shapes.on_grid(shape, angles, sections.ravel())).max(1)
        return depth.reshape(sections.shape).max(1) / depth.max()

    def site(self, demand: np.ndarray) -> Site:
        """The wall where this demand is greatest."""
        stresses, structure = self.stresses, self.stresses.structure
        demand = np.broadcast_to(demand, self.alpha.shape)
        weights = (demand / demand.max()) ** _SHARPNESS if demand.any() else 1 + 0 * demand

        def mean(values: np.ndarray) -> float:
            return float(np.sum(weights * values) / weights.sum())

        return Site(
            mean(stresses.slenderness / stresses.cos),
            mean(stresses.omega),
            mean((structure.yield_stress / structure.modulus)[:, None]),
            mean(structure.nu[:, None]),
            float(self.quality[weights.max(1).argmax()]),
        )


def under_one_stress(
    structure: Structure, loads: Loads, stress: Stress, within: np.ndarray | None = None
) -> tuple[Structure, Loads]:
    """With only the loads that cause it, and only on the strakes `within`, if those are given."""
    (forces, pressures), joints = loads, structure.elevation
    nothing = 0 * forces.elevation
    if stress == "meridional":
        return structure, Loads(forces._replace(shear=nothing, torque=nothing))
    structure = structure._replace(unit_weight=None, preload=None)
    if stress == "shear":
        forces = forces._replace(axial_force=nothing, moment=nothing)
        return structure, Loads(forces if within is None else _within(forces, joints, within))
    assert pressures is not None
    inwards = np.maximum(pressures.uniform, 0.0)
    pressures = pressures._replace(uniform=inwards, held=0 * inwards)
    if within is not None:
        pressures = _within(pressures, joints, within)
    return structure, Loads(SectionForces(forces.elevation, *[nothing] * 4), pressures)


def _within(acting: Acting, joints: np.ndarray, strakes: np.ndarray) -> Acting:
    """Section forces or pressures, with a step to nothing at the ends of these strakes."""
    step = 1e-6 * np.diff(joints)
    levels = np.unique(np.r_[acting.elevation, joints[:-1] + step, joints[1:] - step])
    kept = strakes[np.searchsorted(joints[1:-1], levels)]
    names = [name for name in acting._fields if name not in ("elevation", "pattern")]
    own = {n: kept * np.interp(levels, acting.elevation, getattr(acting, n)) for n in names}
    return acting._replace(elevation=levels, **own)
