"""The derivative of a path's end load, by the adjoint of its equilibrium equations.

Each recorded state x satisfies R(x, h, model) = 0 on its plane, and hands the plastic history
H(x, h, model) to the next. The adjoint walks back from the end as far as the first yield, with one
factorisation a state. At a limit point the load is stationary along the path, so the end may stay
on its plane. At a bifurcation the end slides along the path to keep the buckle's stiffness at zero.
A kink moves with the slopes of the steps round it, as `kink` describes.
"""

from typing import NamedTuple, TypeVar

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax.arrays import choose, pick
from solver_jax.continuation import corrector, harmonics
from solver_jax.continuation.norms import norms_of
from solver_jax.continuation.path import Buckle, CriticalPoint, Path
from solver_jax.discretisation import equilibrium
from solver_jax.discretisation.equilibrium import Gradient, Point
from solver_jax.discretisation.model import Model
from solver_jax.linalg import block_tridiagonal
from solver_jax.mechanics import section
from solver_jax.mechanics.section import History
from solver_jax.result import Mode
from solver_jax.sensitivity import kink

T = TypeVar("T")

# The arc length over which the change of a slope is taken, as a central difference of the
# equations' own derivative. That spares compiling third derivatives of the energy.
_SLOPE_STEP = 1e-4
# The passes over a step's equations: to either side for its slope, its own effect, and that of its
# keeping equilibrium.
_BEHIND, _AHEAD, _DIRECT, _EQUILIBRIUM = range(4)


class Adjoint(NamedTuple):
    """Derivatives by the arguments of one state's equations."""

    model: Model
    point: Point
    history: History


class Ends(NamedTuple):
    """How the critical load depends on one step, other than through the steps after it."""

    weights: kink.Weights
    criterion: Adjoint
    """The derivative of what keeps its value, if this step slides along the path."""
    slides: Array


def load_gradient(model: Model, path: Path) -> Model:
    """The derivative of the critical load by every array of the model."""
    if not model.plan.imposed:
        path = _ending_across_buckle(model, path)
    if model.cells is not None:
        path = _ending_at_edge(model, path)
    record, critical = path.record, path.critical
    spread = 1 * kink.is_interpolated(path)
    last = critical.step + spread
    histories, first_yield = _replayed(model, path, last)
    weights, by_model = kink.weights_of(model, path)
    at_end = record.point(critical.step), pick(histories, critical.step)
    criterion = Adjoint(*jax.grad(_criterion, (0, 1, 2))(model, *at_end, critical))
    criterion = choose(critical.singular, criterion, _zeros(criterion))

    def step_back(behind: Array, carried: tuple[Model, History]) -> tuple[Model, History]:
        index = last - behind
        own = 1.0 * (index - critical.step == kink.NEIGHBOURS)
        own_weights = jax.tree.map(lambda x: jnp.tensordot(own, x, 1), weights)
        ends = Ends(own_weights, criterion, critical.singular & (behind == 0))
        state = record.point(index), pick(histories, index), pick(record.normals, index)
        return _through_step(model, *state, ends, *carried)

    steps = last - jnp.minimum(first_yield, critical.step - spread) + 1
    return jax.lax.fori_loop(0, steps, step_back, (by_model, model.section.virgin_history()))[0]


def _ending_across_buckle(model: Model, path: Path) -> Path:
    """At a limit point, the last state keeps the depth of its buckle as the structure changes.

    The plane that it was found on would keep the bending of every other weld too, and a path that
    stops just short of the limit point is not stationary on that.
    """
    record, critical = path.record, path.critical
    across = Point(norms_of(model).bending.apply(critical.buckle.shape), jnp.zeros(()))
    own = (critical.mode == Mode.PEAK) & (critical.buckle.waves == 0)
    normal = choose(own, across, pick(record.normals, critical.step))
    normals = jax.tree.map(lambda past, x: past.at[critical.step].set(x), record.normals, normal)
    return path._replace(record=record._replace(normals=normals))


def _ending_at_edge(model: Model, path: Path) -> Path:
    """An edge whose stiffness touches zero, and recovers as a few points unload, has bifurcated.
    Its load is still rising steeply, so the end must slide along the path."""
    critical = path.critical
    rebounded = (critical.mode == Mode.KINK) & ~kink.is_interpolated(path)
    singular = critical.singular | (rebounded & model.is_at_edge(critical.buckle.shape))
    return path._replace(critical=critical._replace(singular=singular))


def _through_step(
    model: Model,
    point: Point,
    history: History,
    normal: Point,
    ends: Ends,
    by_model: Model,
    by_later_history: History,
) -> tuple[Model, History]:
    """Adds one step's share to the derivatives by the model and by the history before the step."""
    newton, weights = corrector.newton(model, point, history, normal), ends.weights
    if model.plan.stop == "ultimate load":
        # Near a peak, a state that keeps its load parameter moves far, and the plastic strain of
        # that move would be locked in wherever the next step unloads. So each keeps its arc length.
        normal = norms_of(model).normal(Point(newton.tangent.rate, jnp.ones(())))
    by_slope = weights.log_slope != 0
    terms = kink.slope_terms(model, newton)
    tangent, slope_multiplier, by_norm = choose(by_slope, terms, _zeros(terms))

    def along_path(by_point: Point) -> Array:
        return jnp.sum(by_point.displacement * newton.tangent.rate) + by_point.parameter

    def one_pass(number: Array, so_far: Adjoint) -> Adjoint:
        across = _added(so_far.point, normal, -along_path(so_far.point) / along_path(normal))
        held = -block_tridiagonal.solve(newton.tangent.factor, across.displacement * model.free)
        side = 1.0 * (number == _AHEAD) - 1.0 * (number == _BEHIND)
        seed = Gradient(
            jnp.where(number == _EQUILIBRIUM, held, 0.0), weights.load * (number == _DIRECT)
        )
        seed = _added(seed, slope_multiplier, side * weights.log_slope / (2 * _SLOPE_STEP))
        later = choose(number == _DIRECT, by_later_history, _zeros(history))

        at = _added(point, tangent, side * _SLOPE_STEP)
        found = Adjoint(*jax.vjp(_equations, model, at, history)[1]((seed, later)))
        slide = along_path(found.point) / along_path(ends.criterion.point)
        slide = jnp.where(ends.slides & (number == _DIRECT), -slide, 0.0)
        return _added(so_far, _added(found, ends.criterion, slide))

    start = Adjoint(_added(by_model, by_norm, weights.log_slope), weights.point, _zeros(history))
    found = jax.lax.fori_loop(
        jnp.where(by_slope, _BEHIND, _DIRECT), _EQUILIBRIUM + 1, one_pass, start
    )
    return found.model, found.history


def _equations(model: Model, point: Point, history: History) -> tuple[Gradient, History]:
    gradient, state = equilibrium.gradient(model, point, history)
    return gradient, model.section.advanced(state, history)


def _criterion(model: Model, point: Point, history: History, critical: CriticalPoint) -> Array:
    """What keeps its value at an end that is no limit point."""
    stiffness = _buckle_stiffness(model, point, history, critical.buckle)
    if not (model.limits_rotation or model.plan.stop == "ultimate load"):
        return stiffness
    rotation = model.rotation(point.displacement)
    return jnp.where(critical.mode == Mode.ROTATION_LIMIT, rotation, stiffness)


def _buckle_stiffness(model: Model, point: Point, history: History, buckle: Buckle) -> Array:
    """The mode is held fixed: exact for a simple eigenvalue, and finite for a repeated one."""
    variation = equilibrium.buckling_variation(model, point, history)
    return harmonics.energy_of(model, variation, *buckle)


def _replayed(model: Model, path: Path, last: Array) -> tuple[History, Array]:
    """The history that each state up to `last` started from, and the first state that yields."""

    def replay(
        index: Array, carry: tuple[History, History, Array]
    ) -> tuple[History, History, Array]:
        histories, history, elastic = carry
        strain = equilibrium.deformation(model, path.record.point(index)).strain
        after = model.section.advanced(model.section.return_map(strain, history), history)
        histories = jax.tree.map(lambda past, h: past.at[index].set(h), histories, history)
        return histories, after, elastic + ~section.has_yielded(after)

    virgin = model.section.virgin_history()
    empty = jax.tree.map(lambda h: jnp.zeros((len(path.record.loads), *h.shape)), virgin)
    start = (empty, virgin, jnp.zeros((), int))
    histories, _, elastic = jax.lax.fori_loop(0, last + 1, replay, start)
    return histories, elastic


def _added(a: T, b: T, times: Array | float = 1.0) -> T:
    return jax.tree.map(lambda x, y: x + times * y, a, b)


def _zeros(like: T) -> T:
    return jax.tree.map(jnp.zeros_like, like)
