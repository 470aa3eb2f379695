"""For a GPU the solver lowers to programs that call neither LAPACK nor the host."""

import re
from functools import partial

import jax
import numpy as np
import pytest

from solver_jax import Shell, analyses, solve
from solver_jax.execution import batches
from solver_jax.mechanics.loads import Bending
from solver_jax.planning import levels
from solver_jax.planning.planner import imposed_plan
from solver_jax.planning.preparation import control_for

WIDTH = 8


def custom_calls(function, *arguments):
    lowered = jax.jit(function).trace(*arguments).lower(lowering_platforms=("cuda",))
    calls = set(re.findall(r"custom_call @(\w+)", lowered.as_text()))
    assert not any("lapack" in name or "callback" in name for name in calls)
    return calls, lowered.out_info


@pytest.mark.parametrize("refinement", [levels.BENDING, levels.STIFFENED], ids=["plain", "stiff"])
def test_every_phase_of_a_refilled_batch_lowers_for_cuda(x64, refinement):
    plan = imposed_plan(Bending(), refinement.levels[0], "gmnia")
    shared, mask, outcomes = (control_for("gmnia"), None), np.ones(WIDTH, bool), None
    for phase in range(len(analyses.phases_of(plan))):
        loop = batches.Loop(plan, phase)
        refill = batches.Refill(mask, np.ones((WIDTH, len(Shell._fields))), outcomes)
        elements = jax.eval_shape(partial(batches.blank_elements, loop), refill, *shared)
        calls, found = custom_calls(partial(batches.advance, loop), elements, refill, mask, *shared)
        outcomes = jax.tree.map(lambda x: jax.ShapeDtypeStruct(x.shape, x.dtype), found[-1])
        assert any(name.startswith("cusolver") for name in calls)
    assert outcomes[0].capacity.shape == (WIDTH,)


def test_grad_composes_with_jit_and_vmap_in_single_precision():
    def capacity(depth):
        return solve(Shell(6000.0, 30.0, depth)).capacity

    calls, slopes = custom_calls(jax.vmap(jax.grad(capacity)), np.ones(4, np.float32))
    assert (slopes.shape, slopes.dtype) == ((4,), np.float32)
    assert any(name.startswith("cusolver") for name in calls)


def test_an_export_for_a_cpu_holds_the_solver_itself():
    capacity = jax.jit(lambda depth: solve(Shell(6000.0, 30.0, depth)).capacity)
    module = jax.export.export(capacity, platforms=["cpu"])(np.float32(1)).mlir_module()
    assert "lapack" in module and "callback" not in module
