"""The warnings that follow from a tower's answers."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from cylcap.codes.remarks import code_warnings
from cylcap.towers import remarks
from cylcap.towers.assessment import Collapse
from cylcap.towers.strakes import listed

if TYPE_CHECKING:
    from cylcap.towers.result import Tower

# In mm. A longer strake is made of several cans, and has welds that its table does not show.
_WIDEST_PLATE = 4500.0
# The whole shell over the surrogate, above which those welds are likely to matter.
_WELDS_MATTER = 1.1


def of_shell(result: "Tower") -> Iterator[str]:
    if result.solved is None:
        return
    factor = result.solved.weakest.load_factor
    for answer in result.solved.answers:
        if answer.status != "converged":
            yield f"solver_load_factor: in load case {answer.case}, {answer.message}"
    yield from remarks.form_warnings(result.solved.model)
    if result.passes and factor < 1:
        by = "method" if result.analysed else "code"
        yield f"the {by} passes the tower, but the whole shell collapses under these loads"
    if result.solved.weakest.imperfection_form == "weld":
        yield from _of_welds(result, factor)


def _of_welds(result: "Tower", factor: float) -> Iterator[str]:
    strakes = result.assessment.strakes
    long = strakes.top - strakes.bottom > _WIDEST_PLATE
    if len(strakes) == 1:
        yield (
            "solver_load_factor: one strake has no joint, so the shell is perfect and the "
            "factor too high; give a row for each can"
        )
    elif long.any() and factor > _WELDS_MATTER * result.load_factor:
        yield (
            f"solver_load_factor: it leaves out any welds within "
            f"{listed('strake', strakes.name[long])}, so it may be too high; give a row for "
            "each can"
        )


def of_sections(result: "Tower", collapse: Collapse, model: Any) -> Iterator[str]:
    tower = result.assessment
    cylinder, loads = tower.equivalent
    if result.analysed is not None:  # The rest are of the formula and of the surrogate.
        yield from cylinder.warnings
        return
    names, chosen = tower.strakes.name[tower.sections.strake], tower.chosen
    # Moments here are already of second order, and the other two have their own warnings.
    found = code_warnings(cylinder, tower.wall, loads, chosen.found)
    stated = ("moment:", "no load", f"{result.code} does not apply")
    masks = [(text, mask) for text, mask in found if not text.startswith(stated)]
    masks += cylinder.warning_masks
    for reason in filter(None, dict.fromkeys(chosen.reason.flat)):
        text = f"{result.code} does not apply, so the check does not pass: {reason}"
        masks.append((text, chosen.reason == reason))
    for text, mask in masks:
        if (at := np.broadcast_to(mask, chosen.severity.shape).any(axis=0)).any():
            yield text if at.all() else f"{listed('strake', names[at])}: {text}"

    weakest = np.unravel_index(collapse.load_factor.argmin(), collapse.load_factor.shape)
    for text, mask in collapse.warning_masks:
        if mask[weakest] and text.startswith("buckling_length"):
            yield "load_factor: it is reduced for the bow of a column, by formula"
        elif mask[weakest] and text not in cylinder.warnings:
            yield f"load_factor: {text}"
    yield from remarks.surrogate_warnings(tower, model)
    if result.passes and result.load_factor < 1:
        yield "the code passes the tower, but the surrogate has it collapse under these loads"
