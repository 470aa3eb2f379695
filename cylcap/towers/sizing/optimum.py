"""The walls that `optimize` chooses: by the code or for a load factor, and their confirmation."""

from typing import Any, NamedTuple

import numpy as np

from cylcap.towers.assessment import Assessment
from cylcap.towers.sizing.by_code import Plates, lightest_walls
from cylcap.towers.sizing.by_shell import MOST_TRIALS, ShellSizing
from cylcap.towers.whole_shell import ShellAnswer, WholeShell

# Roughly the whole shell's load factor when a code's utilisation is 1.
_RESERVE_OF_A_CODE = 1.25


class Walls(NamedTuple):
    assessment: Assessment
    answers: list[ShellAnswer]
    """Of the whole shell in each load case; none if it was not analysed."""
    notes: list[str]


def by_code(given: Assessment, plates: Plates, shell: WholeShell | None) -> Walls:
    """With a `shell`, they must also carry the loads as one."""
    choice = lightest_walls(given, plates)
    if shell is None:
        note = _chosen("by the code alone", plates)
        return Walls(given.with_walls(plates.thickness[choice]), [], [note])
    sizing, notes = ShellSizing(shell, plates, 1.0), [_chosen("by the code", plates)]
    while ((held := sizing.strengthened(choice)) != choice).any():
        choice = lightest_walls(given, plates, floor=held)
        notes[1:] = ["Some walls are thicker than the code needs, so that the whole shell holds."]
    return Walls(sizing.with_walls(choice).assessment, sizing.answers(choice), notes)


def by_load_factor(
    shell: WholeShell, plates: Plates, required: float, surrogate: dict[str, Any]
) -> Walls:
    """The surrogate gives the start, or under pressure the code, and the whole shell the answer."""

    def falls_short(tower: Assessment) -> np.ndarray:
        short = ~(tower.collapse(**surrogate).load_factor >= required)
        if not tower.under_pressure:
            return short
        return short | (required * tower.chosen.utilisation > _RESERVE_OF_A_CODE)

    sizing = ShellSizing(shell, plates, required)
    choice = sizing.lightest(lightest_walls(shell.assessment, plates, falls_short))
    notes = [
        _chosen(f"for a load factor of {required:g} as one shell, and not by the code", plates)
    ]
    if sizing.stopped:
        notes.append(f"The search stopped after {MOST_TRIALS} trials, so lighter walls may hold.")
    return Walls(sizing.with_walls(choice).assessment, sizing.answers(choice), notes)


def _chosen(how: str, plates: Plates) -> str:
    return (
        f"The walls are chosen {how}, from plates of {plates.thickness[0]:g} to "
        f"{plates.thickness[-1]:g} mm, with steps of up to {plates.max_step:g} mm. The outer "
        "diameters are kept."
    )
