"""The failure modes in an engineer's words."""

from typing import Any

import numpy as np

FAILURE_MODES = {
    "peak": "the load peaks as the wall folds or the section flattens (a limit point)",
    "bifurcation": "the compressed wall buckles suddenly into waves",
    "kink": "a local buckle grows and the stiffness drops sharply, though the load may rise again",
    "plastic_collapse": "the section yields through without buckling",
    "column": "the whole tube bows sideways as a column",
    "general": "the stiffeners buckle together with the wall",
    "between_stiffeners": "the wall buckles between the stiffeners",
    "outside_stiffened_arc": "the bare wall buckles beside the stiffened arc",
    "rotation_limit": "a buckle grows until the wall's rotation reaches its limit, with no peak",
}


def describe_failure(mode: Any) -> Any:
    """The words for a `failure_mode`, or an array of them for an array. None if there are none."""
    return np.frompyfunc(FAILURE_MODES.get, 1, 1)(mode)
