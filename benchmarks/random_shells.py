"""Random cylinders over the whole bending domain, in the solver's units."""

import numpy as np

from solver_jax import Shell


def random_shells(count: int, seed: int, r_over_t: tuple[float, float] = (10, 1000)) -> Shell:
    rng = np.random.default_rng(seed)

    def log_uniform(low: float, high: float | np.ndarray) -> np.ndarray:
        return low * (high / low) ** rng.random(count)

    radius = log_uniform(*r_over_t)
    # Shallow welds and deep ones fool a path follower in different ways, so each gets half.
    depth = np.where(rng.random(count) < 0.5, log_uniform(0.01, 3), rng.uniform(0.01, 3, count))
    return Shell(radius, log_uniform(5, 10 * radius), depth, log_uniform(0.001, 0.005))


def stacked(shell: Shell) -> np.ndarray:
    """(..., fields), as the compiled functions take them."""
    return np.stack(np.broadcast_arrays(*shell), -1).astype(float)
