"""Chooses the cheapest `Plan` that can hold a structure's answer, and makes its dimensionless case.

This is the one place that decides symmetry, control and the stopping rule.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.assembly import SLOPE
from solver_jax.discretisation.circumference import Poles
from solver_jax.discretisation.model import Case
from solver_jax.discretisation.plan import Level, Plan, Stop
from solver_jax.mechanics import outline
from solver_jax.mechanics.loads import Load
from solver_jax.planning import cylinders, mesh, opening, waves
from solver_jax.planning.stresses import Stresses
from solver_jax.shell import Analysis, Shell

# Functions, points round the wall, layers, and the density of the mesh.
_AXISYMMETRIC = ((1, 1, 8, 1.6), (1, 1, 8, 3.0), (1, 1, 12, 6.0))
_SECTOR = ((4, 10, 7, 1.3), (7, 16, 7, 1.6), (11, 24, 7, 2.0), (19, 36, 7, 2.0), (27, 48, 7, 2.0))
_STRINGERS = ((7, 10, 5, 1.0), (11, 16, 5, 1.3), (17, 26, 5, 1.6))
_COLLAPSE = ((7, 16, 8, 1.0), (12, 24, 12, 1.5))
_CIRCLE = (
    *((14, 20, 5, 1.0), (19, 28, 5, 1.3), (27, 40, 7, 1.6), (36, 52, 7, 2.0)),
    *((48, 70, 7, 2.0), (64, 92, 7, 2.0)),
)
# Elements times functions squared, to which memory is proportional: this takes about 6 GB.
_LARGEST = 1.4e6
# By Dunkerley's inequality a torque of this share of the severity lowers a buckling load by no
# more, and it lowers a plastic one by less than its square.
_NEGLIGIBLE_TORQUE = 0.003
# The uniform share of the stress from which deformation theory starts to count.
_MOSTLY_UNIFORM = 0.6


class Layout(NamedTuple):
    """One refinement level of a structure."""

    plan: Plan
    nodes: np.ndarray
    poles: Poles
    period: int


def imposed_plan(load: Load, level: Level, analysis: Analysis) -> Plan:
    """A cylinder under an imposed deformation, whose stringers let it go on after it buckles."""
    buckles = level.lines and level.layout != "collapse"
    return Plan(load, level, _stop(analysis, "ultimate load" if buckles else None))


def layouts(stresses: Stresses, analysis: Analysis) -> list[Layout]:
    """From the coarsest that holds the waves of every likely buckle, to the finest that fits."""
    structure, found, buckles = stresses.structure, [], "g" in analysis or analysis == "lba"
    counts = mesh.element_counts(stresses, buckles)
    ratios = stresses.elastic_shear(stresses.torsion), stresses.torsion / stresses.greatest.max()
    torque = max(ratios[0].max() / stresses.severity.max(), 3 * ratios[1].max() ** 2)
    shaped, plastic = structure.imperfection is not None, "g" in analysis and "m" in analysis
    for (functions, points, layers, density), real, period in _bases(stresses, analysis):
        if (nodes := mesh.graded_nodes(stresses, counts, density)) is None:
            break
        poles = Poles(real, np.zeros(0, complex))
        if structure.opening is not None:
            pairs = opening.edge_pairs(functions)
            poles, functions = (
                opening.with_edge_poles(structure, real, pairs),
                functions + 2 * pairs,
            )
            points = (3 * functions + 1) // 2 + opening.CROWDED_POINTS
        lines = int(structure.stringers is not None)
        layout: Any = "buckle" if buckles or shaped or period != 1 else "collapse"
        plan = Plan(
            None,
            Level(functions, points, len(nodes) - 1, layers, layout, lines, full_length=True),
            _stop(analysis),
            sector=period > 1,
            twisted=bool(torque > _NEGLIGIBLE_TORQUE),
            limits_rotation=shaped,
            retests=plastic and period == 1 and not shaped and uniform_share(stresses) > 0,
        )
        if len(nodes) * plan.functions**2 * (10 if lines else 1) > _LARGEST:
            break
        found.append(Layout(plan, nodes, poles, max(period, 1)))
    return found


def case_of(plan: Plan, inputs: Any, survey: Array | None = None) -> Case:
    """From the inputs of a compiled program. Either mesh moves with its structure."""
    if plan.imposed:
        return cylinders.case_of(Shell(*inputs), plan, survey)
    (nodes, poles, _), joints = inputs.mesh, inputs.structure.elevation
    if inputs.structure.opening is not None:
        joints = jnp.sort(jnp.append(joints, outline.ends(inputs.structure.opening)))
        edge = outline.half_angle(inputs.structure)
        turn = jnp.exp(1j * (edge - jax.lax.stop_gradient(edge)))
        poles = poles._replace(paired=poles.paired * turn, crowded=poles.crowded * turn)
    still = jax.lax.stop_gradient(joints)
    moved = nodes + jnp.interp(nodes, still, joints - still)
    if (shape := inputs.structure.imperfection) is not None:
        # A shape is stretched with the mesh, so its slopes fall.
        stretch = jnp.asarray(jnp.gradient(moved)) / jnp.asarray(jnp.gradient(nodes))
        shape = shape.at[:, SLOPE].divide(stretch[:, None, None])
    structure = inputs.structure._replace(imperfection=shape)
    return inputs._replace(structure=structure, mesh=inputs.mesh._replace(nodes=moved, poles=poles))


def reference_section(stresses: Stresses) -> tuple[int, int]:
    """The strake and the section that membrane theory expects to fail."""
    return divmod(int(stresses.severity.argmax()), stresses.severity.shape[1])


def uniform_share(stresses: Stresses) -> float:
    """`Scales.uniform_share`."""
    share = stresses.uniform_share[reference_section(stresses)]
    return max(float(share - _MOSTLY_UNIFORM) / (1 - _MOSTLY_UNIFORM), 0.0)


def _stop(analysis: Analysis, nonlinear: Stop | None = None) -> Stop:
    return "linear bifurcation" if analysis == "lba" else nonlinear or "first critical point"


def _bases(stresses: Stresses, analysis: Analysis) -> Iterator[tuple[Any, np.ndarray, int]]:
    """Each level that holds the waves, with its poles and the `Shape.period` of the path."""
    structure, needs = stresses.structure, waves.needs_of(stresses)
    shape, stringers, none = structure.imperfection, structure.stringers, np.zeros(0)
    period = 1 if not stresses.is_axisymmetric else 0 if shape is None else shape.period
    if stringers is not None:
        count = round(stringers.stringers)
        if period == 0:
            yield from ((x, none, count) for x in _STRINGERS if x[0] * count >= 2 * needs.anywhere)
    elif period == 0:
        yield from ((x, none, 0) for x in _AXISYMMETRIC)
    elif period > 1:
        short = needs._replace(ends=np.zeros(2), sides=0.0).anywhere
        yield from ((x, none, period) for x in _SECTOR if (x[0] - 1) * period >= short)
    elif "g" not in analysis and analysis != "lba" and shape is None:
        # The yielding spreads from an opening in narrow bands, which take more functions.
        collapse = _COLLAPSE if structure.opening is None else _CIRCLE[:3]
        yield from ((x, np.zeros(x[0]), 1) for x in collapse)
    else:
        levels = ((x, waves.poles_for(needs, x[0])) for x in _CIRCLE)
        yield from ((x, poles, 1) for x, poles in levels if poles is not None)
