"""The warning that a stiffened cylinder and a bare tube have different welds by default."""

from typing import Any

import numpy as np

from surrogate.arrays import both, negation
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.defaults import has_stiffeners

LABORATORY_WELD = (
    "imperfection: a stiffened cylinder's default girth weld is a laboratory's, far shallower than "
    "the class B weld that a bare tube gets, so the two defaults do not compare. Give quality or "
    "imperfection for your own fabrication"
)


def default_weld_warnings(cylinder: Cylinder) -> list[tuple[str, Any]]:
    """The warning on stiffened cases that name no weld, with the mask of those cases."""
    if cylinder.traced:
        return []
    unnamed = both(negation(cylinder.has("imperfection")), negation(cylinder.has("quality")))
    cases = np.broadcast_to(both(unnamed, has_stiffeners(cylinder)), cylinder.shape)
    return [(LABORATORY_WELD, cases)] if cases.any() else []
