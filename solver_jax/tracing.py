"""One cylinder's load path and buckled shape, on a grid fit for plotting."""

import jax
import numpy as np

from solver_jax import analyses
from solver_jax.discretisation.meridian import gauss_positions
from solver_jax.execution import by_force, devices, programs
from solver_jax.execution.cases import solve_cases, stacked, task_for
from solver_jax.execution.runner import Runner
from solver_jax.planning.preparation import control_for, prepare
from solver_jax.result import Result, Status, Trace
from solver_jax.shapes import on_grid
from solver_jax.shell import Analysis, LoadName, Shell
from solver_jax.structure import Shape
from solver_jax.tower import TowerResult

_ANGLES = np.linspace(0, np.pi, 361)


def trace(
    shell: Shell,
    load: LoadName = "bending",
    analysis: Analysis = "gmnia",
    *,
    refine: int = 0,
    device: str | None = None,
    measured: np.ndarray | None = None,
) -> Trace:
    """Under an imposed deformation, the path of a case that failed is given as far as it went."""
    if any(np.size(field) != 1 for field in shell):
        raise ValueError("shell: trace takes one case; use solve_cases for several")
    shell = Shell(*(np.asarray(field, float).item() for field in shell))
    result = solve_cases(shell, load, analysis, refine=refine, device=device, measured=measured)
    grid = None if measured is None else np.asarray(measured, float)
    task = task_for(shell, load, analysis, grid)._replace(refine=refine)
    required, chosen = by_force.is_required(task, shell), devices.find_device(device)
    if result.iterations == 0 or (required and result.status != Status.CONVERGED):
        return Trace(result, *[np.zeros(0)] * 4, *[np.zeros((0, 0))] * 2)
    if required or by_force.is_quicker(task, shell):
        found = by_force.solve(Runner(chosen), task, stacked(shell)[None])[1].get(0)
        if found and found.load_factor == result.capacity:
            return _by_force(result, found, load)
    task = task.of_kind(int(task.kinds(shell)))
    plan = task.plan(int(result.level))
    prepared = prepare(analysis, task.stiffened, stacked(shell))
    with devices.running_on(chosen):
        inputs = prepared.fields, control_for(analysis, refine), grid
        _, path = programs.run(chosen, analyses.analyse, (plan,), *inputs)
        drawn = programs.run(chosen, analyses.drawing, (plan,), prepared.fields, path)
        drawn, path = jax.device_get((drawn, path))
    count = int(path.critical.step + 1 if result.status == Status.CONVERGED else path.record.count)
    height = gauss_positions(drawn.nodes).ravel()
    state = on_grid(Shape(drawn.nodes, drawn.waves, drawn.displacement), _ANGLES, height)
    buckle = on_grid(Shape(drawn.nodes, drawn.buckle_waves, drawn.buckle), _ANGLES, height)
    # A mode has no sign of its own, and a wall buckles inwards.
    buckle /= -buckle.flat[np.abs(buckle).argmax()]
    deformation, loads = (x[:count] * prepared.factor for x in (drawn.deformation, drawn.load))
    return Trace(result, deformation, loads, height, _ANGLES, state * prepared.factor, buckle)


def _by_force(result: Result, found: TowerResult, load: LoadName) -> Trace:
    assert found.shape and found.buckle and found.displacement
    path, height = found.shape, found.shape.elevation
    deformation = {"axial": path.shortening / np.ptp(height), "torsion": path.twist}
    steel = 1 if path.opening is None else ~(path.opening[:, None] > _ANGLES)
    state, buckle = (on_grid(x, _ANGLES) * steel for x in (found.displacement, found.buckle))
    deformation["bending"] = path.tilt
    shown = deformation.get(load, path.deflection)
    return Trace(result, shown, path.load_factor, height, _ANGLES, state, buckle, path.opening)
