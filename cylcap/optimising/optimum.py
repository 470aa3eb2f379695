"""cylcap.optimize: from a moment or a mass to a checked design."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cylcap.common.physical_tests import Scatter
from cylcap.optimising.catalogue import CatalogueSource, standards_of
from cylcap.optimising.checking import Check, best_check, finish_with_solver
from cylcap.optimising.designs import cylinders_of, fields_of
from cylcap.optimising.search import Search
from cylcap.optimising.specification import (
    Specification,
    Walls,
    read_specification,
    stiffener_mass,
    weld_length,
)
from cylcap.predicting.batching import ModelSource
from cylcap.predicting.prediction import predict
from cylcap.solving import Solution
from surrogate.arrays import plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.sections import Section
from surrogate.errors import InputError
from surrogate.inference.domain import MEASURES

# A design this close to a limit of the domain is said to lie on it.
_ON_LIMIT = 0.01
_SIDES = ("outside", "inside")


@dataclass(frozen=True)
class Optimum:
    """The best design, or with `feasible` false the nearest. In mm, kg and kN·m."""

    feasible: bool
    """Whether the design does what was asked: in the solver or, unchecked, by its lower bound."""
    message: str
    goal: str
    """Either "least_mass" or "greatest_moment"."""
    required_moment: float | None
    mass_limit: float | None
    design: dict[str, Any]
    """The fields that were chosen: stiffeners, spacing, stiffener and thickness, with the quality
    if it was assumed and the stiffener_side if it was free."""
    standard: str | None
    """The section's size in its own unit, and the standards that list it."""
    arc: float | None
    """Degrees between the outermost stiffeners."""
    mass: float
    """Of the wall and the stiffeners, over the cylinder's length."""
    stiffener_mass: float
    capacity: float
    lower: float
    upper: float
    unit: str
    coverage: float
    failure_mode: str | None
    """The solver's if it gave one, else the surrogate's likeliest."""
    solver_capacity: float | None
    """None if the design was not checked, or the solver failed."""
    solver_status: str | None
    rated_moment: float | None
    """The resistance factor times the lesser of `solver_capacity` and `refined_capacity`, or times
    `lower` if the design was not checked. None if the solver failed."""
    checks: list[dict[str, Any]]
    """Each design that was solved, in order."""
    relaxed: dict[str, Any] | None
    """The optimum before rounding, with a fractional count and a section of any size."""
    at_limits: list[str]
    """The limits of the trained domain that the design lies on. Better ones may lie beyond."""
    front: list[dict[str, Any]]
    """The strongest design found for each mass, by the surrogate alone, lightest first."""
    warnings: list[str]
    cylinder: Cylinder
    """The whole design."""
    governing_imperfection: float | None = None
    """The depth of the weld that sets `capacity`."""
    tests: Scatter | None = None
    """How physical tests of this kind fell against such predictions."""
    fabrication: str = ""
    """The girth weld that every design was given, bare or stiffened."""
    resistance_factor: float = 1.0
    refined_capacity: float | None = None
    """The solver's, on its next finer basis. Only a design that passed has one."""
    first_buckling: float | None = None
    """The solver's first buckling load, or its lower bound if the design was not checked."""
    weld_length: float = 0.0
    """In metres."""
    cost: float | None = None
    """The mass, and the steel that costs as much as the welds."""

    def __repr__(self) -> str:
        names = ("feasible", "design", "mass", "lower", "solver_capacity", "message")
        return f"Optimum({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types."""
        return plain(vars(self))


def optimize(
    cylinder: Cylinder,
    *,
    moment: float | str | None = None,
    mass: float | str | None = None,
    vary_thickness: Walls = False,
    catalogue: CatalogueSource = None,
    model: ModelSource = None,
    coverage: float = 0.95,
    check: bool = True,
    device: str | None = None,
    resistance_factor: float = 1.0,
    first_buckling: float | str | None = None,
    weld_cost: float | str = 0.0,
    vary_side: bool = False,
    all_round: bool = False,
) -> Optimum:
    """The lightest stiffening that carries `moment` (kN·m), or the strongest within `mass` (kg).

    It chooses the count, spacing and section, in place of any that the cylinder has. With
    `vary_thickness`, true or a list of plates, it chooses the wall too. `catalogue` is a list of
    sections, a table file, or a standard series such as "metric". `vary_side` tries stiffeners
    inside and outside, and `all_round` spreads them evenly, for a moment from any direction. Every
    design has the cylinder's `imperfection` or `quality`, or else class B.

    `resistance_factor` times the capacity must reach the moment, and no wall may buckle under
    `first_buckling` (kN·m). `weld_cost` adds so many kg to the mass for each metre of weld.

    The search takes the surrogate's lower bound at `coverage`. With `check` it finishes with the
    solver and its gradients, and the refined solver has the last word. A specification that cannot
    be met raises nothing: read `feasible`.
    """
    for name, value in (("check", check), ("vary_side", vary_side), ("all_round", all_round)):
        if not isinstance(value, bool | np.bool_):
            raise InputError(name, f"must be true or false, not {value!r}")
    spec = read_specification(
        *(cylinder, moment, mass, vary_thickness, catalogue, model, coverage),
        *(resistance_factor, first_buckling, weld_cost, bool(all_round)),
    )
    searches = [Search(x) for x in (map(spec.on_side, _SIDES) if vary_side else [spec])]
    answers = [(each, each.best()) for each in searches]
    search, design = min(answers, key=lambda answer: answer[0].pool.rank(answer[1]))
    return _report(search, design, finish_with_solver(search, design, device) if check else [])


def _report(search: Search, design: Any, checks: list[Check]) -> Optimum:
    spec = search.spec
    final = best_check(checks, spec) if checks else None
    design = final.design if final else design
    cylinder, stiffened = cylinders_of(spec, design), design["stiffeners"] > 0
    model = spec.model if stiffened else spec.bare_model
    predicted = predict(cylinder, model=model, coverage=spec.coverage)
    rated = final.least("capacity") if final else float(design["lower"])
    solution = final.solution if final and not final.failed else None
    within_mass = search.pool.is_within_mass(design)
    feasible = bool(final.passes(spec) and within_mass if final else search.pool.meets(design))
    return Optimum(
        feasible=feasible,
        message=_message(search, design, final, feasible),
        goal="least_mass" if spec.mass is None else "greatest_moment",
        required_moment=spec.moment and float(f"{spec.moment * spec.resistance_factor:.15g}"),
        mass_limit=spec.mass,
        design=fields_of(spec, design),
        standard=standards_of(cylinder.stiffener) if cylinder.stiffener else None,
        arc=MEASURES["arc"].value(cylinder.groups(), np) if stiffened else None,
        mass=float(design["mass"]),
        stiffener_mass=stiffener_mass(cylinder),
        capacity=float(design["capacity"]),
        lower=float(design["lower"]),
        upper=predicted.upper,
        unit=cylinder.unit,
        coverage=spec.coverage,
        failure_mode=(solution or predicted).failure_mode,
        solver_capacity=solution.capacity if solution else None,
        solver_status=_last_solution(final).status if final else None,
        rated_moment=plain(spec.resistance_factor * rated),
        checks=[_checked(spec, check) for check in checks],
        relaxed=_relaxed(search),
        at_limits=_limits_reached(spec, cylinder) if stiffened else [],
        front=[_summary(spec, point) for point in search.pool.front(design)],
        warnings=[*predicted.warnings, *_left_out(search)],
        cylinder=cylinder,
        governing_imperfection=predicted.governing_imperfection,
        tests=predicted.tests,
        fabrication=_fabrication(spec.tube),
        resistance_factor=spec.resistance_factor,
        refined_capacity=plain(final.refined.capacity) if final and final.refined else None,
        first_buckling=plain(
            final.least("first_buckling") if final else predicted.first_buckling_lower
        ),
        weld_length=weld_length(cylinder.stiffeners, cylinder.length),
        cost=float(design["cost"]),
    )


def _last_solution(check: Check) -> Solution:
    return check.refined or check.solution


def _fabrication(tube: Cylinder) -> str:
    if tube.has("quality"):
        return f"class {tube.quality}"
    return f"a weld depression {tube.imperfection:g} mm deep"


def _summary(spec: Specification, design: Any) -> dict[str, Any]:
    figures = {name: float(design[name]) for name in ("mass", "lower", "capacity")}
    return figures | {"design": fields_of(spec, design)}


def _checked(spec: Specification, check: Check) -> dict[str, Any]:
    outcome = {
        "solver_capacity": plain(check.solution.capacity),
        "refined_capacity": check.refined and plain(check.refined.capacity),
        "status": _last_solution(check).status,
        "passed": check.passes(spec),
    }
    return _summary(spec, check.design) | outcome


def _relaxed(search: Search) -> dict[str, Any] | None:
    if search.relaxed is None:
        return None
    point, cost, lower = search.relaxed
    mass = cost - search.spec.weld_cost * weld_length(point.stiffeners, search.spec.tube.length)
    design = {name: getattr(point, name) for name in ("stiffeners", "spacing", "thickness")}
    section = Section(*(float(f"{size:.4g}") for size in point.sizes))
    return {"mass": mass, "lower": lower, "design": design | {"stiffener": str(section)}}


def _message(search: Search, design: Any, final: Check | None, feasible: bool) -> str:
    spec = search.spec
    factor, bare = spec.resistance_factor, design["stiffeners"] == 0
    goal = f"{spec.target * factor:.6g} kN·m" if spec.mass is None else f"{spec.mass:.6g} kg"
    if not search.pool.is_within_mass(design):
        return f"No design is as light as {goal}. The nearest, given here, is the lightest."
    if spec.first_buckling:
        goal += f" and does not buckle under {spec.first_buckling:.6g} kN·m"
    if final and final.failed:
        return (
            "The solver failed on every design that was tried, so this one rests on the "
            f"surrogate alone. It said: {_last_solution(final).message}"
        )
    does = f"carries {goal}" if spec.mass is None else f"is within {goal}"
    if not feasible:
        fix = "thicken the wall or vary it" if spec.walls is not None else "widen the tube"
        carried = factor * (final.least("capacity") if final else design["lower"])
        tried, basis = (
            ("that was checked", "in the solver")
            if final
            else ("in the trained domain", "by its lower bound")
        )
        nearest = f"The nearest, given here, carries {carried:.6g} kN·m"
        return f"No design {tried} {does} {basis}. {nearest}; {fix}."
    best = "strongest" if spec.moment is None else "cheapest" if spec.weld_cost else "lightest"
    found = f"{'The bare tube' if bare else 'This'} is the {best} design that {does}."
    if bare and spec.mass is None:
        found = f"The bare tube {does}, and needs no stiffeners."
    return f"{found} {'The solver confirms it.' if final else 'It is not checked with the solver.'}"


def _limits_reached(spec: Specification, cylinder: Cylinder) -> list[str]:
    names = (
        "stringers",
        "spacing",
        "arc",
        "J_over_t4",
        *(() if spec.fixed_wall else ("r_over_t",)),
    )
    return [
        f"{MEASURES[name].label} = {limit:g}"
        for name in names
        for limit in dict.fromkeys(spec.model.domain[name])
        if math.isclose(MEASURES[name].value(cylinder.groups(), np), limit, rel_tol=_ON_LIMIT)
    ]


def _left_out(search: Search) -> list[str]:
    """What the user offered, or would expect to be tried, that no model covers."""
    spec, stiffened, notes = search.spec, search.pool.stiffened, []
    outside = "outside the trained domain"
    if search.pool.designs["stiffeners"].all():
        notes.append(f"the bare tube is {outside} of the {spec.bare_model.name} model: not tried")
    if not stiffened.size:
        return notes
    unused = np.setdiff1d(np.arange(len(spec.sections.depth)), stiffened["section"])
    if spec.own_catalogue and unused.size:
        names = ", ".join(spec.section(unused[:5]).describe())
        more = f" and {unused.size - 5} more" if unused.size > 5 else ""
        notes.append(f"catalogue: {outside}, and so not tried: {names}{more}")
    walls = np.setdiff1d([] if spec.walls is None else spec.walls, stiffened["thickness"])
    if walls.size:
        names = ", ".join(f"{wall:g}" for wall in walls)
        notes.append(f"vary_thickness: {outside} with stiffeners, and so not stiffened: {names} mm")
    return notes
