"""How much too stiff the basis may be, judged from the buckle that it found."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.arrays import namespace
from solver_jax.discretisation.assembly import V, W, jet_of
from solver_jax.discretisation.band import band_of, wanted_waves
from solver_jax.discretisation.model import Model
from solver_jax.discretisation.plan import Level
from solver_jax.discretisation.radial_norm import radial_part
from solver_jax.discretisation.supports import TWIST, kinds_of
from solver_jax.mechanics.kinematics import DERIVATIVES
from solver_jax.mechanics.loads import Load
from solver_jax.mechanics.stringer_layout import are_smeared
from solver_jax.result import Mode, Result, Status
from solver_jax.shell import Shell

# The last functions round the wall, whose share of the buckle measures what lies beyond.
_TAIL = 2
# Excess of capacity for a unit of each indicator, from bases made too coarse on purpose. The first
# is for a thin wall: a thick one has functions to spare, and a share in its last ones is harmless.
_AROUND, _THICK, _ALONG = 1.5, 150.0, 0.25
_BY_ANGLE, _TWICE_BY_ANGLE, _TWICE_ALONG = map(DERIVATIVES.index, ((0, 1), (0, 2), (2, 0)))
# A stiffened level's tail is a quarter of its functions, and the stringers' lines always load it.
_AROUND_STIFFENED = 0.1
# Excess for a unit of the strength gained after buckling, times this power of the share of the
# wanted waves that is missing.
_AFTER_BUCKLING, _MISSING_POWER = 0.45, 1.5
# An estimate above the first calls for the next level, and above the second for refusal.
TOLERANCE, LIMIT = 0.01, 0.025
# A stringer's line is sharp, so a stiffened capacity still moves by 1 % between fine bases.
STIFFENED_TOLERANCE, STIFFENED_LIMIT = 0.02, 0.04


def excess(model: Model, shape: Array) -> Array:
    """The estimated relative excess of the capacity, given the shape of the failure."""
    around, along = indicators(model, shape)
    if model.stringers is not None:
        return _AROUND_STIFFENED * around + _ALONG * along
    return _AROUND * model.radius / (model.radius + _THICK) * around + _ALONG * along


def locking(model: Model, displacement: Array) -> Array:
    """The excess that is due to waves which the wall cannot stretch in.

    A buckle of n waves strains the hoops in 2n. Where the basis lacks those, that strain cannot be
    relieved, and the buckle is stiffened though its own shape is resolved. This sets the energy of
    that strain against the energy of bending, which is the excess to within a factor of about 3.
    """
    basis, radius, along = model.basis, model.undeformed[W, 0], model.meridian.weight.reshape(-1, 1)
    jet = jet_of(basis, model.meridian, displacement, jnp.zeros_like(model.undeformed))
    turned = (jet[W, _BY_ANGLE] - jet[V, 0]) / radius
    strain = turned * (turned / 2 + model.undeformed[W, _BY_ANGLE] / radius)
    # The twist has no w.
    functions = basis.table[W, 0][:, kinds_of(model.plan) != TWIST]
    functions /= jnp.sqrt(basis.weight @ functions**2)
    unrelieved = strain - (strain * basis.weight) @ functions @ functions.T
    around = (jet[W, _TWICE_BY_ANGLE] - jet[V, _BY_ANGLE]) / radius**2
    bending = (around**2 + jet[W, _TWICE_ALONG] ** 2) / 12
    stretching, bending = (jnp.sum(along * x * basis.weight) for x in (unrelieved**2, bending))
    return stretching / bending


def stiffened_excess(
    shell: Shell, model: Model, shape: Array, strain: Array, reserve: Array
) -> Array:
    """`excess`, with what a stiffened wall's shape cannot show."""
    load, level = model.plan.imposed, model.plan.level
    assert load is not None
    error = excess(model, shape) + excess_after_buckling(shell, load, level, reserve)
    return jnp.where(misses_panels(shell, load, level, strain), 1.0, error)


def excess_after_buckling(shell: Shell, load: Load, level: Level, reserve: Array) -> Array:
    """What a stiffened wall owes to the basis, if this share of its capacity comes after buckling.

    The shape cannot show it: a panel with too few waves across it buckles less, not more sharply.
    """
    reached = band_of(shell, load, level.functions).core_waves / wanted_waves(shell, load)
    return _AFTER_BUCKLING * reserve * jnp.maximum(1 - reached, 0.0) ** _MISSING_POWER


def misses_panels(shell: Shell, load: Load, level: Level, strain: Array) -> Array:
    """Whether panels that this level cannot see would buckle under this compressive strain."""
    waves = np.pi * shell.r_over_t / shell.spacing
    unseen = are_smeared(shell, level.lines) | (
        band_of(shell, load, level.functions).outer_waves < 1.3 * waves
    )
    flat_plate = np.pi**2 / (3 * (1 - shell.nu**2) * shell.spacing**2)
    return unseen & (jnp.minimum(strain, shell.fy_over_E) > flat_plate)


def beside_coarser(result: Result, coarser: Array) -> Result:
    """The change from the capacity on the level below, if that is known, bounds the estimate.

    It is for stiffened cases, whose estimate is rough, and whose finer levels are dear.
    """
    xp = namespace(result, coarser)
    change = xp.abs(coarser / result.capacity - 1)
    return result._replace(
        resolution_error=xp.where(change < result.resolution_error, change, result.resolution_error)
    )


def needs_retry(result: Result, stiffened: bool = False) -> Array:
    tolerance = STIFFENED_TOLERANCE if stiffened else TOLERANCE
    return (result.status == Status.NOT_CONVERGED) | (result.resolution_error > tolerance)


def withheld_if_unresolved(result: Result, stiffened: bool = False) -> Result:
    """Withholds a capacity that the last level tried has still not resolved."""
    xp = namespace(result)
    unresolved = result.resolution_error > (STIFFENED_LIMIT if stiffened else LIMIT)
    return result._replace(
        capacity=xp.where(unresolved, xp.nan, result.capacity),
        status=xp.where(unresolved, Status.UNRESOLVED, result.status),
        mode=xp.where(unresolved, Mode.NONE, result.mode),
    )


def unsolved(valid: Array | np.ndarray) -> Result:
    """The result of cases that no level has taken."""
    xp = namespace(valid)
    none, nan = xp.zeros(valid.shape, int), xp.full(valid.shape, jnp.nan)
    status = none + xp.where(valid, Status.UNRESOLVED, Status.INVALID_INPUT)
    return Result(nan, status, none, none, none, nan)


def indicators(model: Model, shape: Array) -> Array:
    """The unresolved share of the buckle's bending energy: round the wall, then along it."""
    meridian, plan = model.meridian, model.plan
    curvature = model.bridged(meridian.at_points(2, radial_part(shape)))
    by_function = (meridian.weight.ravel() @ curvature**2).reshape(-1, plan.level.functions).sum(0)
    tail = _TAIL if model.stringers is None else max(len(by_function) // 4, _TAIL)
    tail = 1 if plan.sector and not plan.level.lines else tail
    around = by_function[-tail:].sum() if len(by_function) > tail else 0.0

    # A cubic misses the fourth derivative, which shows as jumps in the third.
    curvature = curvature.reshape(*meridian.weight.shape, -1)
    third = (curvature[:, -1] - curvature[:, 0]) / jnp.ptp(meridian.position, axis=1)[:, None]
    size = jnp.diff(meridian.nodes)
    span = jnp.minimum(size[1:], size[:-1])[:, None]
    if model.cells is not None:
        # The bridge changes from point to point where the edge curves, which is no error.
        curved = (
            jnp.ptp(model.cells.steel.reshape(*meridian.weight.shape, -1), axis=1).max(1) > 0.01
        )
        span *= ~(curved[1:] | curved[:-1])[:, None]
    along = jnp.sum(span**3 * jnp.diff(third, axis=0) ** 2) / 720
    return jnp.stack([around, along]) / by_function.sum()
