"""The waves that a structure's buckles need round the wall, and the poles that give them.

The numbers come from convergence studies against finer levels, and from no outside result.
"""

from typing import NamedTuple

import numpy as np

from solver_jax.planning.stresses import Stresses

# The mean, the beam and the oval are plain harmonics.
_PLAIN = 3
# The functions that a focus has, and the greatest r/t whose short buckle they hold.
_REACH = (3, 10, 14, 19, 27, 36, 64), (1, 80, 380, 1300, 5000, 15000, 100_000)
# Waves over sqrt(r/t) for a short buckle: at a focus, and where the series is plain.
_AT_FOCUS, _PLAIN_SERIES = 1.7, 1.3
# Waves over sqrt(r/L) (r/t)^1/4, which are 1.45 times those of the buckle.
_BY_SHEAR, _BY_PRESSURE, _BY_WIND = 6.0, 4.8, 6.0
# A buckle that grows from an imperfection stretches the wall in twice its own waves.
_IMPERFECT = 2.2 / 1.45
# Shares of the worst severity from which a long buckle may form: at all, and on the side that a
# moment stretches.
_SOMEWHERE, _ALL_ROUND = 0.3, 0.8


class Needs(NamedTuple):
    """The first two are at the angles 0 and pi."""

    slenderness: np.ndarray
    """The greatest r/t of a wall that may buckle in short waves there, or 0."""
    ends: np.ndarray
    """The waves that longer buckles need there."""
    sides: float

    @property
    def anywhere(self) -> float:
        """The waves of a plain series that holds every buckle."""
        return max(_PLAIN_SERIES * np.sqrt(self.slenderness.max()), self.ends.max(), self.sides)


def needs_of(stresses: Stresses) -> Needs:
    slenderness, worst = stresses.slenderness, stresses.severity.max()
    unit = np.sqrt(stresses.radius / stresses.between_rings) * slenderness**0.25
    unit *= 1 if stresses.structure.imperfection is None else _IMPERFECT
    by_shear = np.minimum(_BY_SHEAR * unit, _AT_FOCUS * np.sqrt(slenderness))

    def most(waves: np.ndarray, where: np.ndarray) -> float:
        return float(np.max(waves, where=where, initial=0.0))

    def uniform(share: float) -> float:
        twisted = stresses.elastic_shear(stresses.torsion) > share * worst
        squeezed = stresses.elastic_hoop(stresses.hoop) > share * worst
        return max(most(_BY_SHEAR * unit, twisted), most(_BY_PRESSURE * unit, squeezed))

    may_govern, windward = stresses.may_govern, stresses.distortion > np.abs(stresses.bending)
    behind = windward | (stresses.bending < 0)
    wind = most(_BY_WIND * unit, stresses.elastic_hoop(stresses.windward) > 2 * _SOMEWHERE * worst)
    # Shear buckles the sides of the tube, and an axial force spreads the buckle towards them.
    sides = max(
        most(by_shear, stresses.elastic_shear(stresses.shear) > _SOMEWHERE * worst),
        most(1.1 * stresses.axial_share**2 * np.sqrt(slenderness), may_govern),
        uniform(_SOMEWHERE),
        wind / 2,
    )
    # Any wind, or a moment of the other sense, draws a long buckle to the far side.
    drawn = stresses.windward.any() or (stresses.bending < 0).any()
    return Needs(
        np.array([most(slenderness, may_govern & side) for side in (~behind, behind)]),
        np.array([uniform(_SOMEWHERE), max(uniform(_SOMEWHERE if drawn else _ALL_ROUND), wind)]),
        sides,
    )


def poles_for(needs: Needs, functions: int) -> np.ndarray | None:
    """Focused on one meridian, plain, or focused on two. None if the functions are too few."""
    spare, at_focus = functions - _PLAIN, _AT_FOCUS * np.sqrt(needs.slenderness)
    wanted = np.maximum(at_focus, needs.ends)
    focus = ((wanted.max() ** 4 + (1.45 * functions) ** 4) ** 0.25 - _PLAIN) / spare

    def poles(focus: float, signs: list[int]) -> np.ndarray:
        return np.r_[np.zeros(_PLAIN), (focus - 1) / (focus + 1) * np.resize(signs, spare)]

    def holds(focus: float, foci: int) -> bool:
        reach = np.interp(_PLAIN + spare / foci, _REACH[0], np.log(_REACH[1]))
        at_sides = _PLAIN + spare * 2 / (focus + 1 / focus)
        return needs.slenderness.max() <= np.exp(reach) * (1 + 1e-9) and at_sides >= needs.sides

    main = int(wanted.argmax())
    if holds(focus, 1) and _PLAIN + spare / focus >= wanted[1 - main]:
        return poles(focus, [1 - 2 * main])
    if functions - 1 >= needs.anywhere:
        return np.zeros(functions)
    both = focus + np.sqrt(focus**2 - 1)
    return poles(both, [1, -1]) if holds(both, 2) else None
