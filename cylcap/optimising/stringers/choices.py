"""The walls, sections, counts and spacings that keep a specification inside the trained domain."""

import math
from typing import NamedTuple

import numpy as np

from cylcap.optimising.designs import combine, cylinders_of, join
from cylcap.optimising.specification import Specification
from cylcap.optimising.stringers.rating import buildable
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError
from surrogate.inference.domain import Domain, contains, limits
from surrogate.inference.measures import MEASURES
from surrogate.inference.model import Model

WALL_STEP = 0.01
"""In mm: what a free wall is rounded to. Spacings are whole millimetres."""

# Bare tubes are cheap to rate, so neighbouring walls differ by only this ratio.
_BARE_RATIO = 1.002
_OWN_MODEL = "give a model that covers it (see cylcap generate)"


class Choices(NamedTuple):
    """For one wall. Any of its sections goes with any of its layouts."""

    wall: float
    sections: np.ndarray
    """Positions in the catalogue."""
    layouts: dict[int, np.ndarray]
    """Count -> its spacings, rising."""

    def designs(self, most_spacings: int | None = None) -> np.ndarray:
        """Every section and count, with every spacing or a few that span each count's range."""
        parts = []
        for count, spacings in self.layouts.items():
            picks = spread(len(spacings), most_spacings or len(spacings))
            parts.append(combine(self.wall, count, spacings[picks, None], self.sections))
        return join(parts)


def spread(size: int, most: int) -> np.ndarray:
    """At most this many positions in an array, evenly from its first to its last."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(int)


def whole_steps(walls: np.ndarray) -> np.ndarray:
    return (np.round(walls / WALL_STEP) * WALL_STEP).round(6)


def walls_for(spec: Specification, model: Model, ratio: float = _BARE_RATIO) -> np.ndarray:
    """The specification's own, or else the model's whole range in steps of about this ratio."""
    if spec.walls is not None:
        return spec.walls
    thickest, thinnest = (spec.wall_at(limit) / WALL_STEP for limit in model.domain["r_over_t"])
    least = math.ceil(thinnest - 1e-9)
    greatest = max(math.floor(thickest + 1e-9), least)
    count = 1 + math.ceil(math.log(greatest / least, ratio))
    return np.unique(whole_steps(WALL_STEP * np.geomspace(least, greatest, count)))


def choices_at(spec: Specification, wall: float) -> Choices:
    domain, sections = spec.model.domain, fitting_sections(spec, wall)
    if not sections.size:
        return Choices(wall, sections, {})
    fewest, most = domain["stringers"]
    closest, widest = (limit * wall for limit in domain["spacing"])
    counts = np.arange(max(math.ceil(fewest), 1), math.floor(most) + 1)
    spacings = np.arange(max(math.floor(closest), 1), math.ceil(widest) + 1)
    grid = buildable(spec, combine(wall, counts[:, None], spacings, sections[0]))
    if grid.size:
        # The default imperfections and residual stress follow the spacing, and have limits too.
        grid = grid[contains(domain, cylinders_of(spec, grid).groups(), np)]
    counts = np.unique(grid["stiffeners"])
    layouts = {int(count): grid["spacing"][grid["stiffeners"] == count] for count in counts}
    return Choices(wall, sections, layouts)


def fitting_sections(spec: Specification, wall: float) -> np.ndarray:
    names = ("stringer_depth", "stringer_width", "stringer_wall", "stringer_flange")
    groups = {name: x / wall for name, x in zip(names, spec.sections.numbers, strict=False)}
    known = (spec.sections.flange == 0) | ("flange_over_depth" in spec.model.domain)
    known &= spec.sections.is_hollow | spec.is_stocky
    return np.flatnonzero(contains(_part(spec.model.domain, "stiffener"), groups, np) & known)


def why_no_choices(spec: Specification) -> InputError:
    """Which input keeps every stiffened design out of the domain."""
    model, walls = spec.model, walls_for(spec, spec.model)
    middle = spec.wall_at(math.sqrt(math.prod(model.domain["r_over_t"])))
    wall = float(walls[np.abs(np.log(walls / middle)).argmin()])
    spacing, size = wall * sum(model.domain["spacing"]) / 2, wall / 10
    probe = spec.tube.replace(
        thickness=wall, stiffeners=1, spacing=spacing, stiffener=Section(size, size)
    ).replace(axial_force=0.0 if spec.checked else spec.force)
    trained = f"the {model.name} model was trained on"
    # Of the measures of length, L/r is the one that a user can picture.
    plainest_first = {name: model.domain[name] for name in ("r_over_t", "length_over_r")}
    for measure, low, high in limits({**plainest_first, **model.domain}):
        value = measure.value(probe.groups(), np)
        if measure.field in ("stiffener", "stiffeners") or low <= value <= high:
            continue
        fix = {
            "radius": "change it or the thickness, vary the thickness",
            "length": "it is the distance between rings, not the span; change it",
            "axial_force": "leave out --no-check",
        }.get(measure.field, "change it")
        found = f"{measure.label} is {value:.3g}"
        if spec.tube.thickness != wall:
            found += f" with a wall of {wall:g} mm"
        message = f"{found}, and {trained} {_span(low, high)}; {fix}, or {_OWN_MODEL}"
        return InputError(measure.field, message)
    if fitting_sections(spec, wall).size:
        return InputError("model", f"no whole count and spacing is one that {trained}")
    needs = "; ".join(
        f"{measure.label} {_span(low, high)}"
        for measure, low, high in limits(_part(model.domain, "stiffener"))
    )
    return InputError(
        "catalogue",
        f"for a wall of t = {wall:g} mm it has no section that {trained} ({needs}); "
        f"list such a section, or {_OWN_MODEL}",
    )


def _part(domain: Domain, field: str) -> Domain:
    return {name: ends for name, ends in domain.items() if MEASURES[name].field == field}


def _span(low: float, high: float) -> str:
    ends = f"{low:.3g}", f"{high:.3g}"
    return f"only {ends[0]}" if ends[0] == ends[1] else " to ".join(ends)
