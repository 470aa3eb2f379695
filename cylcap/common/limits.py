"""The limits of a published rule's range, and the reason given to a case that breaks them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from surrogate.arrays import Number

Limit = tuple[Any, str]
"""The mask of the cases that break a limit, and the reason to give them."""

# A class B imperfection sits exactly on a limit, and must not cross it by a rounding error.
ROUNDING = 1 + 1e-9
# Below this share of the Euler load, column buckling may be ignored (EN 1993-1-1, 6.3.1.2).
NEGLIGIBLE_COLUMN_LOAD = 0.04


def within(value: Number, low: float, high: float, name: str, unit: str = "") -> list[Limit]:
    """The two limits of a range, ends included."""
    return [
        (value * ROUNDING < low, f"{name} is below {low:g}{unit}"),
        (value > high * ROUNDING, f"{name} is above {high:g}{unit}"),
    ]


def reasons(limits: Sequence[Limit], shape: tuple[int, ...]) -> Any:
    """Every broken limit of each case in one text, or None. Each distinct text is made once."""
    codes = np.zeros(shape, dtype=np.int64)
    for bit, (mask, _) in enumerate(limits):
        codes |= np.asarray(mask, dtype=np.int64) << bit
    distinct, which = np.unique(codes, return_inverse=True)
    texts = [
        "; ".join(reason for bit, (_, reason) in enumerate(limits) if code >> bit & 1) or None
        for code in distinct.tolist()
    ]
    return item(np.array(texts, dtype=object)[which.ravel()].reshape(shape))


def item(values: Any) -> Any:
    """A plain Python value for one case, and the array for several."""
    array = np.asarray(values)
    return array if array.ndim else array.item()
