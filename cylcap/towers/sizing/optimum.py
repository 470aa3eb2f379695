"""The walls that `optimize` chooses, what governs each, and what stops an impossible request."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from cylcap.optimising.progress import Progress
from cylcap.optimising.trials import Stage, Trials
from cylcap.towers.assessment import Assessment
from cylcap.towers.sizing.by_code import Sizer, fails_code, thinner
from cylcap.towers.sizing.by_shell import Criterion, ShellSizing, worst_case
from cylcap.towers.strakes import listed
from surrogate.errors import InputError

Result = TypeVar("Result")
BY_SHELL, BY_ESTIMATE = "whole_shell", "corrected_formula"


class Sized(NamedTuple):
    assessment: Assessment
    feasible: bool
    message: str
    sized_by: list[str]
    """For each strake, what rules out its next thinner plate."""
    answers: dict[int, Any]
    """Of the whole shell, for each load case that has had its whole verdict with these walls."""
    trials: int = 0
    interrupted: bool = False


class Goal(NamedTuple):
    how: str
    """Completes "The walls are chosen"."""
    criterion: Criterion | None
    """What the whole shell must do, if anything."""
    by_code: bool
    """Whether the code's formula must pass."""


def size_walls(
    sizer: Sizer, goal: Goal, most: int, progress: Progress, result: Callable[[Sized], Result]
) -> Result:
    """`result` makes what the user gets, at the end or on Ctrl-C."""
    if goal.by_code:
        choice = sizer.lightest(fails_code)
        _refuse_outside_the_code(sizer.tower(choice))
        if goal.criterion is None or any(_obstacles(sizer, choice, True)):
            return result(_sized(sizer, goal, choice, None))
    assert goal.criterion is not None
    problem = ShellSizing(sizer, goal.criterion, goal.by_code)
    trials, first = Trials(problem, most), problem.first_design
    progress.say(f"by the formula: {problem.describe(first)}")

    def so_far() -> Result:
        choice = first if trials.nearest is None else np.array(trials.nearest.design)
        return result(_sized(sizer, goal, choice, trials))

    with progress.keeping(so_far):
        trials.run(progress)
    return so_far()


def _sized(sizer: Sizer, goal: Goal, choice: np.ndarray, trials: Trials | None) -> Sized:
    plates, made = sizer.plates, [] if trials is None else trials.made
    failed = {trial.design for trial in made if not trial.holds}
    sized_by = [
        sizer.what_holds(choice, strake, goal.by_code)
        or (BY_SHELL if tuple(thinner(choice, strake).tolist()) in failed else BY_ESTIMATE)
        for strake in range(len(choice))
    ]
    stops, nearest = [*_obstacles(sizer, choice, goal.by_code)], trials and trials.nearest
    interrupted = trials is not None and not trials.finished
    if nearest and not (nearest.holds or interrupted):
        stops.append(_shortfall(sizer, nearest.found))
    text = [
        f"The walls are chosen {goal.how}, from plates of {plates.thickness[0]:g} to "
        f"{plates.thickness[-1]:g} mm, with steps of up to {plates.max_step:g} mm. The outer "
        "diameters are kept."
    ]
    if stops:
        text = [f"No walls meet the request, and these are the nearest: {'; '.join(stops)}.", *text]
    elif goal.by_code and {BY_SHELL, BY_ESTIMATE} & {*sized_by}:
        text.append("Some walls are thicker than the code needs, so that the whole shell holds.")
    text += [trials.remark()] if trials else []
    found = nearest.found if nearest else {}
    answers = {case: own.answer for case, own in found.items() if own.stage > Stage.SCREENED}
    message, feasible = " ".join(filter(None, text)), not (stops or interrupted)
    return Sized(sizer.tower(choice), feasible, message, sized_by, answers, len(made), interrupted)


def _obstacles(sizer: Sizer, choice: np.ndarray, by_code: bool) -> Iterator[str]:
    """Each requirement that these walls do not meet, apart from the whole shell's."""
    tower, plates, band = sizer.tower(choice), sizer.plates, sizer.asked.band
    unmet = {name: choice < needs for name, needs in plates.needs.items()}
    for name, short in (unmet | ({"buckling": fails_code(tower)} if by_code else {})).items():
        if short.any():
            thickest = plates.ceiling[short].max()
            graded = thickest < len(plates.thickness) - 1
            yield (
                f"{name} needs a plate over {plates.thickness[thickest]:g} mm in "
                f"{listed('strake', tower.strakes.name[short])}, so "
                + ("give fy in MPa, since its grade ends there" if graded else "add thicker ones")
            )
    if sizer.off_band(choice) > 1:
        assert band is not None
        frequency = sizer.asked.vibration(tower).frequency
        yield (
            f"the frequency is {frequency:.4g} Hz and must be {band}, so "
            f"{'widen' if frequency < band.least else 'narrow'} the tower or change the band"
        )


def _shortfall(sizer: Sizer, found: dict[int, Any]) -> str:
    case = worst_case(found)
    (utilisation, elevation, reason), name = found[case].reading, sizer.given.cases[case].name
    if np.isnan(utilisation):
        return f"the solver failed to confirm them in load case {name}, where {reason}"
    place = "" if np.isnan(elevation) else f" at {elevation:.0f} mm"
    return (
        f"the whole shell has a utilisation of {utilisation:.3f}{place} in load case {name}, so "
        "add thicker plates or allow more trials"
    )


def _refuse_outside_the_code(tower: Assessment) -> None:
    if reason := next(filter(None, tower.chosen.reason.flat), None):
        message = f"no plates pass, since {tower.code.name} does not apply: {reason}"
        raise InputError("plates", message)
