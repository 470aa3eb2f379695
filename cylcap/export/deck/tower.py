"""A tower as a structure, and the half of it that gives its load factor."""

from dataclasses import replace

import numpy as np

import solver_jax
from cylcap.export.deck.control import ByForce
from cylcap.export.deck.loads import EndForces, Weight
from cylcap.export.deck.model import Model
from cylcap.export.deck.structure import Steel, Structure, Weld
from cylcap.towers.result import Tower
from cylcap.towers.whole_shell import WholeShell
from surrogate.errors import InputError


def structure_of(tower: solver_jax.Tower) -> Structure:
    wall, joints = (tower.thickness[1:] + tower.thickness[:-1]) / 2, tower.elevation[1:-1]
    welds = map(Weld, joints, tower.weld_depth[1:-1], np.sqrt(tower.radius[1:-1] * wall))
    return Structure(
        elevation=tower.elevation,
        radius=tower.radius,
        thickness=tower.thickness,
        steels=tuple(map(Steel, tower.modulus, tower.nu, tower.yield_stress, tower.hardening)),
        welds=tuple(weld for weld in welds if weld.depth),
        flanges=tuple(joints[tower.ring[1:-1] > 0]),
    )


def tower_model(result: Tower, analysis: str) -> Model:
    """Of the load case and the weld depths that govern in the solver, which runs if it has not.

    If the solver fails, the welds are as deep as their class allows.
    """
    checked, solved = result.assessment, result.solved
    if checked.cases[0].elevation is not None:
        raise InputError("loads", "a deck takes loads at the top, and not section forces")
    shell = WholeShell(checked, np.array(result.flanges), analysis)
    if solved is not None and solved.model.analysis == analysis:
        answers = solved.answers
    else:
        answers = [shell.solve(case) for case in checked.cases]
    weakest = int(np.argmin([answer.load_factor for answer in answers]))
    answer, tower = answers[weakest], shell.tower
    expected = answer.load_factor
    if answer.status == "converged":
        tower = tower._replace(weld_depth=answer.weld_depths)
    elif not np.isfinite(expected := result.cases[weakest]["load_factor"]):
        raise InputError("loads", "stress nothing; give moment, axial_force or shear")
    forces = shell.forces(checked.cases[weakest])
    at_top = EndForces(forces.axial_force[-1], forces.shear[-1], forces.moment[-1])
    loads = (at_top, Weight(tower.unit_weight)) if tower.unit_weight.any() else (at_top,)
    model = Model(structure_of(tower), analysis, ByForce(expected), loads)
    case = answer.case.encode("ascii", "replace").decode()
    reading = (
        f"The load factor is {model.trial_factor:.7g} times the least positive eigenvalue."
        if analysis == "lba"
        else "The amplitude PATH is the factor on all loads, self-weight included. The load factor "
        "is its value at the last stable increment that converges."
    )
    opening = f"Written by cylcap for {len(tower.thickness)} strakes, in load case {case}."
    return replace(model, notes=(opening, reading))
