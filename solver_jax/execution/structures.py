"""Solving structures under loads that grow together, from the host."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import jax
import numpy as np

from solver_jax import analyses
from solver_jax.arrays import pick, put
from solver_jax.discretisation.model import BARE_ROTATION
from solver_jax.discretisation.plan import Plan
from solver_jax.execution import devices, programs, refining
from solver_jax.execution.batches import Job
from solver_jax.execution.runner import Runner
from solver_jax.mechanics import outline
from solver_jax.planning import planner, units
from solver_jax.planning.preparation import control_for, idealised, with_strengths_over
from solver_jax.planning.screening import as_arrays, is_valid
from solver_jax.planning.stresses import Stresses
from solver_jax.result import Mode, Result, Status
from solver_jax.shapes import on_grid
from solver_jax.shell import Analysis, check_choices
from solver_jax.structure import Loads, Opening, SectionForces, Shape, Structure
from solver_jax.tower import Tower, TowerResult, TowerShape

# Many welds are near their limits at once, so the steps are shorter than a cylinder's.
_FINER_STEPS = 0.5
_ANGLES, _ANGLES_BY_OPENING = np.linspace(0, np.pi, 91), np.linspace(0, np.pi, 361)
# The fields that the plastic limit depends on, and the relative step of its differences.
_OF_PLASTIC_LIMIT, _STEP = ("radius", "thickness", "yield_stress", "unit_weight"), 1e-6


def solve_structures(
    cases: Sequence[tuple[Structure, Loads]],
    analysis: Analysis = "gmnia",
    *,
    refine: int = 0,
    gradient: bool = False,
    device: str | None = None,
    past_kinks: bool = False,
) -> list[TowerResult]:
    """For each structure, the factor on its growing loads at the first critical point.

    It is never above the plastic limit of a section. A case that fails gets NaN and a status.
    `refine` is as for `solve_cases`. Cases that share a plan run in batches, as cylinders do.
    With `past_kinks` a shaped imperfection may grow stably, up to the limit of rotation.
    """
    check_choices("bending", analysis)
    runner = Runner(devices.find_device(device))
    return solved_on(runner, cases, analysis, refine, gradient, past_kinks)


def solve_tower(
    tower: Tower,
    forces: SectionForces,
    analysis: Analysis = "gmnia",
    *,
    refine: int = 0,
    gradient: bool = False,
    device: str | None = None,
) -> TowerResult:
    """`solve_structures` for one tower, with the gradient by the tower's own fields."""
    options: dict[str, Any] = {"refine": refine, "gradient": gradient, "device": device}
    (found,) = solve_structures([(tower.structure(), Loads(forces))], analysis, **options)
    if (rates := found.gradient) is None:
        return found
    fixed = dict.fromkeys(("elevation", "ring"), 0 * rates.elevation)
    own = {name: getattr(rates, name) for name in Tower._fields if name not in fixed}
    return found._replace(gradient=Tower(**own, **fixed))


def first_job(structure: Structure, loads: Loads, analysis: Analysis) -> tuple[Plan, Job]:
    """What a valid structure's coarsest level would run."""
    problem = _Problem.of(structure, loads, analysis)
    assert problem is not None
    return problem.job(0, 0)


def solved_on(
    runner: Runner,
    cases: Sequence[tuple[Structure, Loads]],
    analysis: Analysis,
    refine: int,
    gradient: bool,
    past_kinks: bool = False,
) -> list[TowerResult]:
    if not cases:
        return []
    problems = [_Problem.of(*case, analysis) for case in cases]
    control = control_for(analysis, refine + _FINER_STEPS, past_kinks)
    valid = {position: x for position, x in enumerate(problems) if x is not None}
    top = np.array([len(x.layouts) - 1 if x else -1 for x in problems])

    def solve_level(level: int, wanted: Any, _: Any) -> refining.Answers | None:
        if not wanted.any():
            return None
        answers = refining.no_answers(np.zeros((len(cases), 0)))

        def take(plan: Plan, job: Job) -> bool:
            result, path = jax.device_get(job.outcome[0]), job.outcome[1]
            put(answers.result, job.position, result)
            if not refining.is_final(result, level, top[job.position], False):
                return False
            problem = valid[job.position]
            drawn = programs.run(runner.device, analyses.drawing, (plan,), job.inputs, path)
            problem.found = plan, jax.device_get(drawn), int(path.critical.step) + 1
            limit = job.inputs.loading.plastic_limit * (1 - 1e-12)
            problem.at_plastic_limit = result.capacity >= limit and not control.to_plateau
            return gradient and not problem.at_plastic_limit

        jobs = [valid[position].job(position, level) for position in valid if wanted[position]]
        inputs = {job.position: job.inputs for _, job in jobs}
        for position, rates in runner.run(jobs, control, True, take):
            problem, solved = valid[position], inputs[position].structure
            given = problem.stresses.structure, units.units_of(problem.stresses)
            problem.rates = units.in_given_units(rates.structure, solved, *given)
        return answers

    blank = refining.no_answers(np.zeros((len(cases), 0)), np.array([bool(x) for x in problems]))
    with devices.running_on(runner.device):
        result = refining.refined(blank, 0 * top, top, refine, False, solve_level).result
    return [_result(x, pick(result, k), gradient) for k, x in enumerate(problems)]


@dataclass
class _Problem:
    """One idealised structure, and what is found for it on its last level."""

    stresses: Stresses
    loads: Loads
    factor: float
    """On its load factor, for the yield stress that an MNA has shrunk."""
    layouts: list[planner.Layout]
    found: tuple[Plan, analyses.Drawing, int] | None = None
    rates: Structure | None = None
    at_plastic_limit: bool = False

    @classmethod
    def of(cls, structure: Structure, loads: Loads, analysis: Analysis) -> "_Problem | None":
        structure, loads = as_arrays(structure, loads)
        given = Stresses(structure, loads) if is_valid(structure, loads) else None
        if given is None or not given.greatest.any():
            return None
        stockiness = (structure.yield_stress / structure.modulus)[:, None] * given.slenderness
        buckling = max(given.buckling.max(), given.euler_ratio)
        nearness = max(buckling / given.plastic.max(), stockiness.min())
        structure, factor = idealised(structure, analysis, nearness, structure.modulus.max())
        loads = idealised(loads, analysis, nearness)[0]
        stresses = Stresses(structure, loads, analysis == "lba")
        return cls(stresses, loads, float(factor), planner.layouts(stresses, analysis))

    def job(self, position: int, level: int) -> tuple[Plan, Job]:
        layout = self.layouts[level]
        case = units.dimensionless(self.stresses, self.loads, units.units_of(self.stresses), layout)
        return layout.plan, Job(position, case)

    def gradient(self) -> Structure:
        if self.rates is None:
            return self._of_plastic_limit()
        # The idealisation is linear in the yield stresses, which it divides by the same factor.
        return with_strengths_over(self.factor, jax.tree.map(lambda x: x * self.factor, self.rates))

    def _of_plastic_limit(self) -> Structure:
        structure, limits = self.stresses.structure, self.stresses.plastic_limits
        flat = structure._replace(imperfection=structure.imperfection and 0.0)
        rates = jax.tree.map(lambda x: np.zeros(np.shape(x)), flat)
        place = np.unravel_index(limits.argmin(), limits.shape)
        for name in (name for name in _OF_PLASTIC_LIMIT if getattr(structure, name) is not None):
            values = getattr(structure, name)
            for index in np.flatnonzero(values):
                changed = values * (1 + _STEP * (np.arange(len(values)) == index))
                found = Stresses(structure._replace(**{name: changed}), self.loads).plastic_limits
                getattr(rates, name)[index] = (found - limits)[place] / (_STEP * values[index])
        if (opening := structure.opening) is None:
            return rates
        step = _STEP * opening.width
        moved = (
            structure._replace(opening=Opening(*(opening + step * x))) for x in np.eye(len(opening))
        )
        changes = ((Stresses(x, self.loads).plastic_limits - limits)[place] for x in moved)
        own = Opening(*(change / step for change in changes))
        return rates._replace(
            opening=own._replace(corner_radius=own.corner_radius * (opening.corner_radius > 0))
        )


def _result(problem: _Problem | None, result: Result, gradient: bool) -> TowerResult:
    status, iterations = Status(int(result.status)), int(result.iterations)
    if problem is None or problem.found is None or status != Status.CONVERGED:
        return TowerResult(np.nan, status, Mode.NONE, np.nan, iterations, 0, np.nan)
    (plan, drawn, steps), scales = problem.found, units.units_of(problem.stresses)
    factor, mode = scales.load_factor * problem.factor, Mode(int(result.mode))
    nodes = drawn.nodes * scales.length + scales.mid_height
    size = np.array([scales.length, 1.0])[:, None]
    amplitude = drawn.buckle * size
    if mode != Mode.COLUMN and plan.whole_circle:
        amplitude = amplitude * (drawn.buckle_waves != 1)
    period = 1 if plan.whole_circle or plan.level.lines else int(drawn.buckle_waves[0])
    buckle = Shape(nodes, drawn.buckle_waves, amplitude, period)
    structure = problem.stresses.structure
    angle = _ANGLES if structure.opening is None else _ANGLES_BY_OPENING
    angle = np.r_[-angle[:0:-1], angle] if plan.twisted else angle
    grid, edge = on_grid(buckle, angle), None
    if structure.opening is not None:
        edge = outline.edge_angle(structure, nodes)
        grid *= ~(np.abs(angle) < edge[:, None])
    # A mode has no sign of its own, and a wall buckles inwards.
    deepest = -grid.flat[np.abs(grid).argmax()]
    sway, shortening, deflection = (
        x[:steps] * scales.length * problem.factor
        for x in (drawn.sway, drawn.shortening, drawn.deflection)
    )
    plotted = nodes, angle, grid / deepest
    rotation = BARE_ROTATION * drawn.rotation[:steps] * problem.factor
    turns = (x[:steps] * problem.factor for x in (drawn.twist, drawn.tilt))
    elevation = drawn.most_bent * scales.length + scales.mid_height
    if problem.at_plastic_limit:
        elevation = problem.stresses.elevation.flat[problem.stresses.plastic_limits.argmin()]
    return TowerResult(
        load_factor=float(result.capacity * factor),
        status=status,
        mode=mode,
        elevation=float(elevation),
        iterations=iterations,
        unknowns=6 * plan.functions * len(nodes),
        resolution_error=float(result.resolution_error),
        shape=TowerShape(
            drawn.load[:steps] * factor, sway, shortening, *plotted, deflection, *turns
        )._replace(opening=edge, rotation=rotation),
        gradient=problem.gradient() if gradient else None,
        level=int(result.level),
        buckle=buckle._replace(amplitude=amplitude / deepest),
        displacement=Shape(nodes, drawn.waves, drawn.displacement * size * problem.factor),
    )
