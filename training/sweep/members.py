"""Labels from proportional solves: of a member as `cylcap check --solve` takes it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import solver_jax
from solver_jax import Edge, Imperfection, Loads, Pressures, SectionForces, Shell, Structure
from solver_jax.execution.by_force import imperfection_of
from solver_jax.planning.cylinders import member
from surrogate.cylinder.defaults import WORST_FORM
from surrogate.cylinder.loads import MIXABLE, MIXED, TENSILE, mix_of
from surrogate.member.edges import EDGES, parse_edges

_ANSWERS = ("status", "mode", "iterations", "level", "resolution_error")


def solve_members(
    groups: Mapping[str, np.ndarray],
    load: str,
    analysis: Any,
    refine: int,
    device: str | None,
    edges: str | None,
) -> dict[str, Any]:
    """As a sweep's Solver. Under a mix, the capacity is the factor on the groups' own loads."""
    rows = (dict(zip(groups, row, strict=True)) for row in zip(*groups.values(), strict=True))
    cases = [member_case(row, load, edges or EDGES[0]) for row in rows]
    found = solver_jax.solve_imperfect(cases, analysis, refine=refine, device=device)
    results = [weakest.result for weakest in found]
    return {name: np.array([getattr(x, name) for x in results]) for name in _ANSWERS} | {
        "capacity": np.array([x.load_factor for x in results]),
        "reason": [x.status.message for x in results],
    }


def member_case(
    groups: Mapping[str, float], load: str, edges: str
) -> tuple[Structure, Loads, Imperfection]:
    """It is pin-ended, unless a free top makes it a cantilever."""
    own = {name: groups[name] for name in Shell._fields if name in groups}
    shell = Shell(**own)._replace(axial_stress=0.0)
    if load == MIXED.name:
        mix, shell = mix_of(groups), shell._replace(imperfection_form=WORST_FORM)
    else:
        mix = {k: float(x.name == load and k not in TENSILE) for k, x in MIXABLE.items()}
    base, top = parse_edges(edges, "pinned" if shell.pinned else "clamped")
    structure = member(shell, Edge(*map(float, base)), Edge(*map(float, top)), top.radial)
    ends, force = structure.elevation[[0, -1]], mix["compression"] - mix["tension"]
    forces = SectionForces(ends, force, 0.0, mix["moment"], mix["torque"])
    pressure = mix["external_pressure"] - mix["internal_pressure"]
    pressures = Pressures(ends, pressure) if pressure else None
    return structure, Loads(forces, pressures), imperfection_of(shell)
