"""Fitting small flax networks, each to all but its own share of the cases."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from flax import linen

from surrogate.inference.networks import Network, squareplus
from training.fit.slopes import Slopes
from training.fit.soap import scale_by_soap
from training.space.settings import Settings

# (outputs, targets) -> a loss for each.
Loss = Callable[[jax.Array, jax.Array], jax.Array]

_BATCH = 256
# Training stops this often to judge each member on its unseen cases, and keeps its best weights.
_CHECKS = 20
# Rounds off the lasso's corner, where an input's weights are all zero.
_UNUSED = 1e-3
# Rounds off the corner of the loss on a slope, which is of order 1 as the targets are.
_SLOPE_KNEE = 0.02
# The activation's value at 0. Training takes it off, and the finished biases take it in.
_AT_ZERO = 0.5


class Perceptron(linen.Module):
    """A layer's biases are the last row of its matrix, so that the optimiser rotates them too."""

    sizes: tuple[int, ...]

    @linen.compact
    def __call__(self, x: jax.Array) -> jax.Array:
        for number, size in enumerate(self.sizes):
            shape = (x.shape[-1] + 1, size)
            matrix = self.param(f"layer_{number:02}", linen.initializers.zeros, shape)
            x = (squareplus(x, jnp) - _AT_ZERO if number else x) @ matrix[:-1] + matrix[-1]
        return x


class Cases(NamedTuple):
    x: jax.Array
    y: jax.Array
    slopes: Slopes | None = None


class Trainer(NamedTuple):
    """The pure functions of one member's training, for jit and vmap."""

    network: Perceptron
    loss: Loss
    settings: Settings

    @property
    def optimiser(self) -> optax.GradientTransformation:
        steps, rate = self.settings.steps, self.settings.learning_rate
        schedule = optax.warmup_cosine_decay_schedule(0.0, rate, min(200, steps // 10), steps)
        return optax.chain(
            scale_by_soap(),
            optax.add_decayed_weights(self.settings.weight_decay),
            optax.scale_by_learning_rate(schedule),
        )

    def outputs(self, params: Any, x: jax.Array) -> jax.Array:
        return jnp.asarray(self.network.apply({"params": params}, x))

    def mean_loss(self, params: Any, x: jax.Array, y: jax.Array) -> jax.Array:
        return self.loss(self.outputs(params, x), y).mean()

    def slope_loss(self, params: Any, x: jax.Array, slopes: Slopes) -> jax.Array:
        """Linear in the error, since a gradient near a change of mode can be far off."""
        by_input = jax.grad(lambda x: self.outputs(params, x).sum())(x)
        errors = jnp.sum(slopes.of_inputs * by_input[:, None], -1) - slopes.of_target
        return jnp.sqrt(errors**2 + _SLOPE_KNEE**2).mean()

    def penalised_loss(self, params: Any, cases: Cases) -> jax.Array:
        """With a group lasso (Yuan and Lin, 2006) on the weights that leave each input."""
        loss = self.mean_loss(params, cases.x, cases.y)
        if cases.slopes is not None:
            # A mean and not a sum, so that one sparsity suits fits with and without slopes.
            weight = self.settings.slope_weight
            loss = (loss + weight * self.slope_loss(params, cases.x, cases.slopes)) / (1 + weight)
        if not self.settings.sparsity:
            return loss
        uses = jnp.sqrt(jnp.sum(params["layer_00"][:-1] ** 2, axis=1) + _UNUSED**2)
        return loss + self.settings.sparsity * uses.sum()

    def step(self, params: Any, state: Any, cases: Cases) -> tuple[Any, Any]:
        gradients = jax.grad(self.penalised_loss)(params, cases)
        updates, state = self.optimiser.update(gradients, state, params)
        return optax.apply_updates(params, updates), state

    def run_steps(
        self, cases: Cases, params: Any, state: Any, batches: Any, unseen: Any
    ) -> tuple[Any, Any, jax.Array]:
        """Take a step on each row of `batches`, then give the loss on the `unseen` cases."""

        def take(carry: tuple[Any, Any], rows: jax.Array) -> tuple[tuple[Any, Any], None]:
            return self.step(*carry, jax.tree.map(lambda x: x[rows], cases)), None

        (params, state), _ = jax.lax.scan(take, (params, state), batches)
        return params, state, self.mean_loss(params, cases.x[unseen], cases.y[unseen])


def fit_networks(
    x: np.ndarray,
    y: np.ndarray,
    unseen: list[np.ndarray],
    loss: Loss,
    settings: Settings,
    rng: np.random.Generator,
    outputs: int | None = None,
    slopes: Slopes | None = None,
    odds: np.ndarray | None = None,
) -> list[Network]:
    """One network for each array of row numbers in `unseen`, fitted to all the other rows.

    `y` should be of order 1. The networks take `x` as it is given. They have an output for each
    column of `y`, or else `outputs` of them, if the loss reads more from its further columns.
    With one output, they learn its `slopes` too. Rows are drawn by their `odds`, or else evenly.
    """
    centre, spread = x.mean(axis=0), x.std(axis=0)
    spread = np.where(spread > 0, spread, 1.0)
    scaled = (x - centre) / spread, y, slopes and slopes.standardised(spread)
    cases = Cases(*jax.tree.map(lambda values: jnp.asarray(values, jnp.float32), scaled))
    sizes = (*[settings.width] * settings.depth, outputs or y.shape[1])
    trainer = Trainer(Perceptron(sizes), loss, settings)
    run_steps = jax.jit(trainer.run_steps)
    start = jax.jit(trainer.optimiser.init)

    # Equal shapes let every member share one compilation.
    judged = min(map(len, unseen))
    shape = (-(-settings.steps // _CHECKS), min(_BATCH, len(x) // 2))
    networks = []
    for rows in unseen:
        seen = np.setdiff1d(np.arange(len(x)), rows).astype(np.int32)
        chances = None if odds is None else odds[seen] / odds[seen].sum()
        params = initial_params((x.shape[1], *sizes), rng)
        state, best, least = start(params), params, np.inf
        for _ in range(_CHECKS):
            batches = rng.choice(seen, shape, p=chances)
            params, state, unseen_loss = run_steps(cases, params, state, batches, rows[:judged])
            if unseen_loss < least:
                best, least = params, float(unseen_loss)
        if not np.isfinite(least):
            raise FloatingPointError("training diverged")
        networks.append(_as_network(best, centre, spread))
    return networks


def initial_params(sizes: tuple[int, ...], rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Drawn by NumPy, so that one seed starts the same networks on every device."""
    return {
        f"layer_{number:02}": rng.normal(0, 0.7 / rows**0.5, (rows + 1, columns)).astype("f4")
        for number, (rows, columns) in enumerate(pairwise(sizes))
    }


def rescale_outputs(network: Network, centre: np.ndarray, spread: np.ndarray) -> Network:
    """The network whose outputs are centre + spread * this one's."""
    *hidden, (weights, biases) = network
    return [*hidden, (weights * spread, biases * spread + centre)]


def _as_network(params: Any, centre: np.ndarray, spread: np.ndarray) -> Network:
    matrices = [np.asarray(params[name], dtype=float) for name in sorted(params)]
    (weights, biases), *rest = [(matrix[:-1], matrix[-1]) for matrix in matrices]
    rest = [(matrix, offsets - _AT_ZERO * matrix.sum(axis=0)) for matrix, offsets in rest]
    return [(weights / spread[:, None], biases - centre / spread @ weights), *rest]


def robust_loss(knee: np.ndarray) -> Loss:
    """Squared up to `knee` and linear past it, so that one wrong label cannot bend the fit.

    If the targets have a further column, the outputs are multiplied by it first.
    """
    return partial(_pseudo_huber, knee=knee.astype("f4"))


def _pseudo_huber(outputs: jax.Array, targets: jax.Array, knee: np.ndarray) -> jax.Array:
    count = outputs.shape[-1]
    if targets.shape[-1] > count:
        outputs, targets = outputs * targets[..., count:], targets[..., :count]
    return jnp.sqrt((outputs - targets) ** 2 + knee**2)


def laplace_loss(log_scale: jax.Array, sizes: jax.Array) -> jax.Array:
    """Least where exp(output) is the mean of the sizes."""
    return sizes * jnp.exp(-log_scale) + log_scale


def odds_loss(log_odds: jax.Array, truth: jax.Array) -> jax.Array:
    return optax.sigmoid_binary_cross_entropy(log_odds, truth)
