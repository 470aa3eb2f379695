"""Saying why a prediction is not to be taken at face value, and what to do instead."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from surrogate.cylinder.defaults import FORMS, WORST_FORM
from surrogate.cylinder.groups import Groups
from surrogate.inference.domain import is_beyond, limits
from surrogate.inference.estimates import COLUMN, Placed, is_unsolved, place
from surrogate.inference.measures import Measure
from surrogate.inference.model import Model

_FIX = "check with cylcap solve, or train a model that covers it with cylcap generate"
_ADVICE = f"The capacity is a low estimate with no coverage claimed; {_FIX}"

# Field -> what its group's values stand for, where they are not amounts.
_WORDS = {
    "ends": {0.0: "clamped", 1.0: "pinned"},
    "stiffener_side": {1.0: "outside", -1.0: "inside"},
    "ring_side": {1.0: "outside", -1.0: "inside"},
}
# Field -> (the value of a cylinder that has none, what it then lacks).
_ABSENT = {
    "axial_force": (0.0, "an axial force"),
    "weld_position": (0.0, "a weld off midspan"),
    "end_length": (0.0, "end segments"),
    "end_thickness": (1.0, "end segments of another thickness"),
    "stiffeners": (0.0, "stiffeners"),
    "panel_imperfection": (0.0, "a panel imperfection"),
}


def cautions(model: Model, groups: Groups, wall_only: bool = False) -> Iterator[tuple[str, Any]]:
    """Each warning on `estimate`, or on `shell_estimate`, with the mask of its cases."""
    placed, load = place(model, groups, np, wall_only), model.loading
    least, longest = model.domain["delta_over_t"][0], model.domain["Omega"][1]
    column = load.compresses and not wall_only and is_beyond(model.domain, groups, COLUMN)
    yield (
        f"the {model.name} model predicts the {model.analysis.upper()} load, which is not the "
        "capacity of a real cylinder; train on GMNIA for that",
        model.analysis != "gmnia",
    )
    yield (
        f"imperfection: a weld under {least:g} t deep is taken as {least:g} t, the least that "
        "the model was trained on",
        groups["delta_over_t"] < placed.actual["delta_over_t"] * (1 - 1e-9),
    )
    yield (
        f"length: Ω = (L/r)√(t/r) is over {longest:g}, so the capacity is the long-tube asymptote, "
        f"its value at Ω = {longest:g}, with no coverage claimed; cylcap solve takes any length",
        load.bends and placed.long,
    )
    yield (
        f"length: Ω = (L/r)√(t/r) is over {longest:g}, so this is a column. The capacity is a low "
        "estimate for pinned ends with no coverage claimed; check it as a member, with its own "
        "effective length and bow",
        column,
    )
    yield (
        "the solver found no capacity for trained cylinders like this one (most often the axial "
        "force alone fails them), so it is given as 0; check with cylcap solve",
        is_unsolved(model, placed, np),
    )
    yield (
        "stiffener_plateau: the model gives no credit for stress above stiffener_fy, so the "
        "capacity is a low estimate with no coverage claimed; cylcap solve counts it",
        model.ignores_plateau(groups),
    )
    for field, used in model.unlearnt(groups):
        yield f"{field}: {_not_learnt(model, field)}", used
    yield (
        f"model: {model.name} learnt from an earlier solver, whose stiffened capacities jump and "
        "can be a fifth too high; check with cylcap solve, or sweep and train it again",
        _has_outdated_labels(model),
    )
    if not np.all(placed.inside):
        yield from _out_of_range(model, placed, column)


def _not_learnt(model: Model, field: str) -> str:
    if field == "rings":
        return "the model ignores them, so this is the wall without rings, with no coverage claimed"
    if field == "stiffener":
        return "the model knows no angle or tee, so it takes the web alone; cylcap solve takes all"
    if field != "imperfection_form":
        return f"the models ignore it, so the capacity may be too high; {_FIX}"
    if model.form == WORST_FORM or model.mixes:
        return (
            f"the {model.name} model knows only the worst form that a class allows, so no coverage "
            "is claimed; give quality and no form, or check with cylcap solve"
        )
    form = f"the {list(FORMS)[int(model.form)]}" if model.form else "a weld"
    return (
        f"the {model.name} model knows only {form}, so the capacity may be too high; check with "
        "cylcap solve"
    )


def _has_outdated_labels(model: Model) -> bool:
    version = model.record.get("solver", {}).get("version")
    return model.stiffened and version in (1, 2)


def _out_of_range(model: Model, placed: Placed, column: Any) -> Iterator[tuple[str, Any]]:
    """One warning a field: that of the measure which is furthest out."""
    bare = (placed.actual["stringers"] == 0) & (model.domain["stringers"][0] > 0)
    yield f"stiffeners: the {model.name} model knows only stiffened cylinders. {_ADVICE}", bare
    by_field: dict[str, list[tuple[str, Any]]] = {}
    for (measure, low, high), ends in zip(limits(model.domain), model.domain.values(), strict=True):
        value = measure.value(placed.actual, np)
        for side, limit, excess in (("under", low, low - value), ("over", high, value - high)):
            if not np.any(excess > 0):
                continue
            # Capped so that, of measures that are all far out, the first and plainest is named.
            distance = np.minimum(excess / (abs(limit) + 1e-30), 0.5)
            message = f"{measure.field}: {_problem(model, measure, side, *ends)}. {_ADVICE}"
            by_field.setdefault(measure.field, []).append((message, distance))
    for field, candidates in by_field.items():
        distances = np.stack(np.broadcast_arrays(*(distance for _, distance in candidates)))
        furthest = np.where(distances.max(axis=0) > 0, distances.round(6).argmax(axis=0), -1)
        if field == "length":
            furthest = np.where(column, -1, furthest)
        if field.startswith(("stiffener", "spacing", "residual", "panel")):
            furthest = np.where(bare, -1, furthest)
        for number, (message, _) in enumerate(candidates):
            yield message, furthest == number


def _problem(model: Model, measure: Measure, side: str, low: float, high: float) -> str:
    trained = f"the {model.name} model was trained"
    if low != high:
        return f"{measure.label} is {side} the range {low:g} to {high:g} that {trained} on"
    if measure.field in _WORDS:
        return f"{trained} only with {measure.field} = {_WORDS[measure.field][low]}"
    none, thing = _ABSENT.get(measure.field, (None, ""))
    if low == none:
        return f"{trained} only without {thing}"
    return f"{measure.label} is {side} {low:g}, the only value that {trained} on"
