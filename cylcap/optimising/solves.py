"""What the solver, or a method of `check`, finds for one design."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cylcap.checking.member import check
from cylcap.checking.shell import member_shell
from cylcap.codes.edges import EDGES
from cylcap.codes.loads import Loads
from cylcap.optimising.specification import Specification
from cylcap.solving import depth_search
from cylcap.solving.cases import calling_solver
from cylcap.solving.proportional import MESSAGES
from surrogate.cylinder.cylinder import Cylinder

# The power of the unit of length in each field of a structure that a design changes.
_LENGTHS = {"elevation": 1, "radius": 1, "thickness": 1, "offset": 1, "yield_stress": 0}
_OF_RINGS = {"offset": 1, "area": 2, "torsion": 4, "yield_stress": 0}


class Solved(NamedTuple):
    """Loads are in kN·m with the axial force held, or in MPa with that force in proportion."""

    capacity: float
    """NaN if the solver failed, and 0 if the force alone is too much."""
    first_buckling: float
    status: str
    failure_mode: str | None
    message: str
    near: Callable[[Cylinder], float] | None = None
    """The capacity of a cylinder with slightly other sizes, by the gradient."""


def in_bending(
    cylinder: Cylinder, device: str | None, refine: bool = False, gradient: bool = False
) -> Solved:
    """With the weld at the cylinder's own `imperfection`, which for a class is its limit."""
    from solver_jax import Mode, Shell, Status, analyse_cases

    groups = cylinder.groups()
    with calling_solver():
        found = analyse_cases(Shell(**groups), refine=refine, device=device, gradient=gradient)
    status, scale = Status(int(found.result.status)), cylinder.capacity_scale
    if status != Status.CONVERGED:
        none = 0.0 if status == Status.AXIAL_FORCE_TOO_HIGH else math.nan
        return Solved(none, none, status.name.lower(), None, status.message)
    capacity, rates = float(found.result.capacity), found.gradient

    def near(other: Cylinder) -> float:
        # The sizes are over t, whose power is known, so the step is taken in logarithms.
        moved = {name: x for name, x in other.groups().items() if x * groups[name] > 0}
        steps = (getattr(rates, n) * groups[n] * np.log(x / groups[n]) for n, x in moved.items())
        return float(other.capacity_scale * capacity * np.exp(sum(steps) / capacity))

    loads = scale * capacity, scale * float(found.first_buckling)
    mode = Mode(int(found.result.mode)).name.lower()
    return Solved(*loads, "converged", mode, status.message, near if gradient else None)


def over_depths(cylinder: Cylinder, at_limit: Solved, device: str | None) -> dict[float, Solved]:
    """Each depth of weld that `cylcap.solve` would try, the class's limit first."""
    wall, found = cylinder.net_thickness, {cylinder.imperfection: at_limit}
    planned = depth_search.first_depths(cylinder.groups(), cylinder.weld_is_tolerance, False, np)
    waiting = (wall * planned[1:][np.isfinite(planned[1:])]).tolist()
    while waiting and len(found) < depth_search.MOST_SOLVES:
        depth = waiting.pop(0)
        found[depth] = in_bending(with_weld(cylinder, depth), device)
        capacities = np.array([each.capacity for each in found.values()])
        more = float(depth_search.next_depth(np.array([*found]) / wall, capacities, np))
        waiting = waiting or [wall * more] * math.isfinite(more)
    return found


def with_weld(cylinder: Cylinder, depth: float) -> Cylinder:
    return cylinder.replace(quality=None, imperfection=depth)


def under_pressure(
    spec: Specification, cylinder: Cylinder, refine: bool = False, gradient: bool = False
) -> Solved:
    """As `check` solves it."""
    from solver_jax import solve_structures

    def shell_of(own: Cylinder) -> Any:
        edges = spec.options.get("edges", EDGES[0])
        return member_shell(own, Loads(**spec.loads), edges, refine=refine)

    model, *acting = shell_of(cylinder)
    found = model.solve(*acting)
    result, solved = found.weakest.result, found.weakest.structure
    capacity, mode = spec.target * result.load_factor, result.mode.name.lower()
    if found.status != "converged":
        return Solved(math.nan, math.nan, found.status, None, MESSAGES[found.status])
    plain = Solved(capacity, capacity, "converged", mode, "converged")
    if not gradient:
        return plain
    # One more solve of the weakest is cheaper than the adjoint of every imperfection.
    with calling_solver():
        rates = solve_structures([(solved, found.loads)], gradient=True)[0].gradient

    def near(other: Cylinder) -> float:
        moved, scale = shell_of(other).model.structure, other.net_thickness / cylinder.net_thickness
        shaped = solved.imperfection is not None
        change = _change(
            rates, moved, solved, scale, _LENGTHS | ({} if shaped else {"weld_depth": 1})
        )
        change += _change(rates.rings, moved.rings, solved.rings, scale, _OF_RINGS)
        if shaped and cylinder.weld_is_tolerance:
            change += rates.imperfection * math.log(scale) / 4  # The gauge grows as t^¼.
        return capacity * math.exp(change / result.load_factor)

    return plain._replace(near=near) if rates is not None else plain


def by_method(spec: Specification, cylinder: Cylinder, refine: bool = False) -> Solved:
    """The design resistance, with the axial force in proportion."""
    options: dict[str, Any] = {**spec.loads, **spec.options}
    found = check(cylinder, method=spec.method, refine=refine, **options)
    resistance = spec.target / found.utilisation
    if math.isnan(resistance):
        return Solved(math.nan, math.nan, "no_verdict", None, found.reason)
    return Solved(resistance, math.inf, "converged", found.governing, "converged")


def _change(rates: Any, new: Any, old: Any, scale: float, powers: dict[str, int]) -> float:
    """`scale` is the new structure's unit of length, in the old one's."""
    steps = {n: scale**power * getattr(new, n) - getattr(old, n) for n, power in powers.items()}
    return float(sum(np.sum(getattr(rates, name) * step) for name, step in steps.items()))
