"""The surrogate, corrected by the solver's capacities and gradients at the designs that it solved.

At such a design the correction is exact to first order. Away from them it falls back to a little
under the surrogate. No design is accepted on that alone, so it need not allow the whole interval.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from cylcap.optimising.specification import Specification
from cylcap.solving import Solution, solve
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section
from surrogate.inference.estimates import estimate_within

# The distance, in the logarithms of a design's sizes, at which half of the correction has faded.
_REACH = 0.5
# The share of the interval that a far design allows: enough to prefer the designs that are known.
_CAUTION = 0.15
# A design that is not solved aims this far above what is asked, so that it most likely holds in
# the refined solver too. A bare wall's surrogate and solver are ten times as close.
_MARGIN, _BARE_MARGIN = 0.008, 0.002
_STEP = 1e-5


class Solved(NamedTuple):
    """Errors are logarithms of the solver's value over the surrogate's."""

    place: np.ndarray
    error: float
    slopes: np.ndarray
    """Of the error, by the place. Zeros if the solver was not differentiated."""
    first_buckling_error: float


def places_of(spec: Specification, designs: Any) -> np.ndarray:
    """(..., 6) the logarithms of wall, spacing, the section's three sizes, and count."""
    sizes = (size[designs["section"]] for size in spec.sections.dimensions)
    values = np.stack([designs["thickness"], designs["spacing"], *sizes, designs["stiffeners"]], -1)
    # A bare tube has no spacing and a flat bar no wall.
    return np.log(np.where(values > 0, values, 1.0))


def corrected(
    spec: Specification, solved: list[Solved], designs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The capacity and the first buckling load to count on, by Shepard's (1968) interpolation.

    The designs and the solved ones are all bare or all stiffened.
    """
    places, errors, slopes, first_errors = (np.array(x) for x in zip(*solved, strict=True))
    offsets = places_of(spec, designs)[:, None] - places
    squared = np.sum(offsets**2, -1)
    weights = 1 / (squared + 1e-30) ** 2
    weights /= weights.sum(1, keepdims=True)
    nearest = squared.min(1)
    unknown = nearest / (nearest + _REACH**2)
    margin = (nearest > 0) * np.where(designs["stiffeners"] > 0, _MARGIN, _BARE_MARGIN)

    def blended(value: str, lower: str, near: np.ndarray, errors: np.ndarray) -> np.ndarray:
        # A shortfall is taken to be shared by all designs, and an excess only by near ones.
        far = _CAUTION * np.log(designs[lower] / designs[value]) + np.minimum(weights @ errors, 0)
        change = (1 - unknown) * np.sum(weights * near, 1) + unknown * far
        return np.asarray(designs[value] * np.exp(change - margin))

    # A slope's effect grows with distance, so it has to fade faster than the error itself.
    along_gradient = errors + np.sum(offsets * slopes, -1) / (1 + squared / _REACH**2)
    return (
        blended("capacity", "lower", along_gradient, errors),
        blended("first_buckling", "first_buckling_lower", first_errors, first_errors),
    )


def error_slopes(
    spec: Specification, design: Any, solution: Solution, device: str | None
) -> np.ndarray:
    """`Solved.slopes` of a stiffened design. The count has none, since the solver's is whole."""
    start, solved = places_of(spec, design)[:-1], solution.cylinder
    hollow = spec.sections.wall[design["section"]] > 0

    def cylinder_at(place: Any, xp: Any) -> Cylinder:
        wall, spacing, depth, width, skin = xp.exp(place)
        section = Section(depth, width, skin * hollow)
        layout = {"stiffeners": int(design["stiffeners"]), "stiffener": section}
        if spec.all_round:
            spacing = spec.spacing_all_round(wall, layout["stiffeners"])
        # The governing depth is known, so a class needs no second search for it.
        weld = solution.governing_imperfection
        if spec.tube.weld_is_tolerance:
            net = spec.tube.less_corrosion(wall)
            weld *= (net * spec.radius(wall) / (solved.net_thickness * solved.radius)) ** 0.5
        sizes = {"thickness": wall, "spacing": spacing, "imperfection": weld}
        return spec.tube.replace(quality=None, **sizes, **layout)

    def predicted(place: np.ndarray) -> Any:
        cylinder = cylinder_at(place, np)
        return np.log(estimate_within(spec.model, cylinder.groups())[0] * cylinder.capacity_scale)

    with jax.enable_x64(), jax.default_device(jax.devices(device)[0]):
        found = jax.grad(lambda x: jnp.log(solve(cylinder_at(x, jnp)).capacity))(jnp.asarray(start))
    # The spacing is only ever narrowed, since stiffeners may already go all round.
    behind = start - _STEP * np.eye(len(start))
    slopes = np.asarray(found) - [(predicted(start) - predicted(x)) / _STEP for x in behind]
    return np.append(np.nan_to_num(slopes), 0.0)
