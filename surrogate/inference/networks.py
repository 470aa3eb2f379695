"""Running one small fully connected network, on any array namespace and quickly on NumPy."""

from collections.abc import Callable
from typing import Any

import numpy as np

from surrogate.arrays import Number

# The (weights, biases) of each layer. Scaling of inputs and outputs is folded into them.
Network = list[tuple[np.ndarray, np.ndarray]]

SILU, SQUAREPLUS = "silu", "squareplus"

# BLAS multiplies this many rows on the calling thread. More would wake its other threads, which
# gain nothing on such narrow matrices and are tens of times slower on a busy machine.
_BLOCK = 64
# So many blocks of a layer, with the activation's working copy, stay in the processor's cache.
_BLOCKS_AT_ONCE = 8


def silu(x: Number, xp: Any) -> Number:
    """SiLU in all but scale. Model files of format 1 use it."""
    return x * (xp.tanh(x) + 1.0)


def squareplus(x: Number, xp: Any) -> Number:
    """Barron (2021). It is smooth and nearly linear far out, which suits kinked surfaces, and a
    square root costs a ninth of a tanh."""
    value = x * x
    value += 0.25
    value = xp.sqrt(value)
    value += x
    return value


ACTIVATIONS: dict[str, Callable[[Number, Any], Number]] = {SILU: silu, SQUAREPLUS: squareplus}


def run_network(network: Network, x: Number, xp: Any, activation: str = SQUAREPLUS) -> Number:
    """(..., inputs) -> (..., outputs)"""
    if xp is np and x.ndim == 2 and len(x) > _BLOCK:
        return _run_in_blocks(network, x, activation)
    # By default a GPU multiplies in TF32, whose three digits are fewer than the network's own.
    exact = {"precision": "highest"} if getattr(xp, "__name__", None) == "jax.numpy" else {}
    for number, (weights, biases) in enumerate(network):
        # Views, as JAX keeps an array at the precision of the first trace that has seen it.
        x = xp.matmul(ACTIVATIONS[activation](x, xp) if number else x, weights[:], **exact)
        x += biases[:]
    return x


def _run_in_blocks(network: Network, x: np.ndarray, activation: str) -> np.ndarray:
    rows, inputs = x.shape
    shape = (-(-rows // _BLOCK), _BLOCK, inputs)
    blocks = np.resize(x, shape) if rows % _BLOCK else x.reshape(shape)
    activate = _squareplus_in_place
    if activation == SILU:
        network, activate = _for_logistic(network), _logistic_in_place
    # NumPy adds a whole block of biases twice as fast as it adds them row by row.
    layers = [(weights, np.repeat(biases[None], _BLOCK, 0)) for weights, biases in network]
    outputs = []
    with np.errstate(over="ignore"):
        for start in range(0, len(blocks), _BLOCKS_AT_ONCE):
            x = blocks[start : start + _BLOCKS_AT_ONCE]
            for number, (weights, biases) in enumerate(layers):
                if number:
                    activate(x)
                x = x @ weights
                x += biases
            outputs.append(x)
    return np.concatenate(outputs).reshape(-1, x.shape[-1])[:rows]


def _squareplus_in_place(x: np.ndarray, /) -> None:
    root = np.square(x)
    root += 0.25
    x += np.sqrt(root, out=root)


def _logistic_in_place(z: np.ndarray, /) -> None:
    gate = np.exp(z)
    gate += 1.0
    z /= gate


def _for_logistic(network: Network) -> Network:
    """x (1 + tanh x) is -z / (1 + exp z) with z = -2x, and exp costs under half of a tanh."""
    last = len(network) - 1
    scaled = []
    for number, (weights, biases) in enumerate(network):
        to_z, from_z = 1 if number == last else -2, -1 if number else 1
        scaled.append((to_z * from_z * weights, to_z * biases))
    return scaled
