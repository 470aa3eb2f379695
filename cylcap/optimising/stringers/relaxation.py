"""The smooth problem, with a fractional count and a section of any size, solved by SLSQP."""

import math
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from scipy.optimize import minimize

from cylcap.optimising.specification import Specification, weld_length
from solver_jax.execution.devices import find_device
from solver_jax.execution.programs import run
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section
from surrogate.inference.domain import limits
from surrogate.inference.estimates import estimate_within, first_buckling_shares
from surrogate.inference.model import Model

# On the logarithm of cost or moment, and far under what rounding changes.
_TOLERANCE, _VIOLATION = 1e-6, 1e-4
# A run that converges takes about five evaluations a variable. One that has no feasible point
# would spend ten on every line search, so it is cut short.
_EVALUATIONS_A_VARIABLE = 15
# Of the circumference. SLSQP does badly where two constraints leave no room between them.
_NEARLY_ALL = 0.999


class _OutOfEvaluationsError(Exception):
    pass


class Point(NamedTuple):
    """With the section as ratios, every point within simple bounds is a real section."""

    thickness: Any
    stiffeners: Any
    spacing: Any
    depth: Any
    width_over_depth: Any
    wall_over_depth: Any
    flange_over_depth: Any = 0.0

    @classmethod
    def of(cls, spec: Specification, designs: Any) -> "Point":
        depth, width, wall, flange, _ = (x[designs["section"]] for x in spec.sections.numbers)
        layout = designs["thickness"], designs["stiffeners"], designs["spacing"]
        return cls(*layout, depth, width / depth, wall / depth, flange / depth)

    @property
    def sizes(self) -> tuple[Any, ...]:
        return self.depth, *(self.depth * ratio for ratio in self[-3:])


class Relaxed(NamedTuple):
    point: Point
    cost: float
    lower: float


def relax(spec: Specification, start: Point, least: Point, greatest: Point) -> Relaxed | None:
    """The local optimum from `start`.

    A variable whose bounds are equal stays fixed. None if no feasible point is reached.
    """
    low, high = np.array(least, dtype=float), np.array(greatest, dtype=float)
    origin = np.clip(np.array(start, dtype=float), low, high)
    free = low < high
    if not free.any():
        return None
    scale = np.where(origin > 0, origin, high)[free]

    def point_at(shares: Any) -> np.ndarray:
        point = origin.copy()
        point[free] = scale * np.asarray(shares)
        return point

    # The objective is one of the first two responses, and the other is the first constraint.
    order, sign = ([1, 0], -1.0) if spec.moment is None else ([0, 1], 1.0)
    limit = math.log(spec.target)
    visited: dict[tuple[float, ...], tuple[np.ndarray, np.ndarray]] = {}

    def problem(shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if (key := tuple(shares)) not in visited:
            if len(visited) > _EVALUATIONS_A_VARIABLE * len(shares):
                raise _OutOfEvaluationsError
            values, slopes = responses(spec, point_at(shares))
            values[:2], slopes[:2] = sign * (values[order] - [0.0, limit]), sign * slopes[order]
            # SciPy 1.17 misreads a gradient that is not contiguous, with no error.
            visited[key] = values, np.ascontiguousarray(slopes[:, free] * scale)
        return visited[key]

    with suppress(_OutOfEvaluationsError):
        minimize(
            lambda x: problem(x)[0][0],
            origin[free] / scale,
            jac=lambda x: problem(x)[1][0].copy(),
            method="SLSQP",
            bounds=list(zip(low[free] / scale, high[free] / scale, strict=True)),
            constraints={
                "type": "ineq",
                "fun": lambda x: problem(x)[0][1:],
                "jac": lambda x: problem(x)[1][1:],
            },
            options={"ftol": _TOLERANCE},
        )
    feasible = [key for key, (values, _) in visited.items() if np.all(values[1:] >= -_VIOLATION)]
    if not feasible:
        return None
    point = point_at(min(feasible, key=lambda key: visited[key][0][0]))
    return Relaxed(Point(*point.tolist()), *np.exp(responses(spec, point)[0][:2]).tolist())


def responses(spec: Specification, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The logarithms of cost and lower bound, then the margin to each further limit; and their
    exact derivatives by the point."""
    given = spec.tube.given
    numbers = {name: value for name, value in given.items() if isinstance(value, float)}
    words = tuple(sorted((name, value) for name, value in given.items() if name not in numbers))
    asked = {"weld_cost": spec.weld_cost, "all_round": spec.all_round}
    asked |= {"first_buckling": spec.first_buckling} if spec.first_buckling else {}
    static, arguments = (
        (words, spec.model, spec.coverage),
        jax.tree.map(np.float64, (numbers, asked)),
    )
    with jax.enable_x64():
        # It takes longer to compile than the search takes to run, so the program is kept on disk.
        slopes, values = run(find_device("cpu"), _differentiated, static, point, *arguments)
    return np.array(values), np.array(slopes)


# The tube's numbers are arguments, so that one compilation serves every tube.
@partial(jax.jacfwd, argnums=3, has_aux=True)
def _differentiated(
    words: tuple,
    model: Model,
    coverage: float,
    point: jax.Array,
    numbers: dict[str, Any],
    asked: dict[str, Any],
) -> tuple[jax.Array, jax.Array]:
    at = Point(*point)
    design = {"thickness": at.thickness, "stiffeners": at.stiffeners, "spacing": at.spacing}
    cylinder = Cylinder(**(numbers | dict(words) | design), stiffener=Section(*at.sizes))
    groups = cylinder.groups()
    capacity, width = estimate_within(model, groups, coverage, jnp)
    capacity *= cylinder.capacity_scale
    cost = cylinder.mass + asked["weld_cost"] * weld_length(at.stiffeners, cylinder.length)
    covered = at.stiffeners * at.spacing / (2 * math.pi * cylinder.radius)
    values = [jnp.log(cost), jnp.log(capacity / width), 1 - covered]
    values.append(covered - _NEARLY_ALL * asked["all_round"])
    if "first_buckling" in asked:
        share = first_buckling_shares(model, groups, coverage, jnp)[1]
        values.append(jnp.log(capacity * jnp.minimum(share, 1 / width) / asked["first_buckling"]))
    for (measure, low, high), ends in zip(limits(model.domain), model.domain.values(), strict=True):
        if ends[0] < ends[1]:
            share = (measure.value(groups, jnp) - low) / (high - low)
            values += [share, 1 - share]
    stacked = jnp.stack(values)
    return stacked, stacked
