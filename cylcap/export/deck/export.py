"""The public functions: write the deck of a cylinder or a tower, or run it in CalculiX."""

import os
import tempfile
import textwrap
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import get_args

from cylcap.export.deck.capacity import CrossCheck, calculix_capacity
from cylcap.export.deck.keywords import PROGRAMS, deck_text
from cylcap.export.deck.mesh import build_mesh
from cylcap.export.deck.model import Model
from cylcap.export.deck.schedule import default_schedule
from cylcap.export.deck.tower_capacity import tower_load_factor
from cylcap.export.deck.tower_deck import deck_of
from cylcap.export.deck.weld import governing_imperfection
from cylcap.solving.member import asks_for_column, weld_is_searched
from cylcap.towers.result import Tower
from solver_jax.shell import Analysis, Shell
from surrogate.atomic import atomic_write, check_replaceable
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError, did_you_mean

MESH_DENSITIES = (0.25, 8.0)


def write_deck(
    cylinder: Cylinder | Tower,
    path: str | os.PathLike[str],
    analysis: str = "gmnia",
    *,
    program: str = "calculix",
    mesh_density: float = 1.0,
) -> Path:
    """Write one cylinder as an input file for `program`, "calculix" or "abaqus".

    `mesh_density` divides every element size; 1 is converged to about 1 %. For a fabrication
    class the weld has the depth that governs in `cylcap.solve`, which may take a run of the solver.
    The result of `cylcap.tower` gives a deck of the whole tower, in the load case that governs.
    """
    if program not in PROGRAMS:
        raise InputError("program", f"{program!r} is unknown; {did_you_mean(program, PROGRAMS)}")
    check_replaceable(path, ".inp")
    if isinstance(cylinder, Tower):
        check_options(analysis, mesh_density)
        text = deck_of(cylinder, analysis, mesh_density).text(program)
    else:
        model = weakest_model(cylinder, analysis, mesh_density)
        mesh, opening = build_mesh(model, mesh_density), notes(cylinder, model, program)
        text = deck_text(model, mesh, default_schedule(model), program, opening)
    with atomic_write(path) as temporary:
        temporary.write_text(text, encoding="ascii")
    return Path(path)


def run_calculix(
    cylinder: Cylinder | Tower,
    analysis: str = "gmnia",
    *,
    mesh_density: float = 1.0,
    folder: str | os.PathLike[str] | None = None,
) -> CrossCheck:
    """One cylinder's capacity according to CalculiX, with the stability of each step checked.

    Needs `ccx` and a C compiler, and takes from seconds to minutes. The decks and their output
    are kept in `folder` if one is given. Raises CalculixError rather than give a doubtful number.
    For the result of `cylcap.tower`, the capacity is the whole tower's load factor.
    """
    if isinstance(cylinder, Tower):
        check_options(analysis, mesh_density)
        run_in = partial(tower_load_factor, deck_of(cylinder, analysis, mesh_density))
    else:
        model = weakest_model(cylinder, analysis, mesh_density)
        run_in = partial(calculix_capacity, model, density=mesh_density)
    if folder is not None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        return run_in(Path(folder))
    with tempfile.TemporaryDirectory(prefix="cylcap-") as scratch:
        return run_in(Path(scratch))


def check_options(analysis: str, mesh_density: float) -> None:
    if analysis not in get_args(Analysis):
        hint = did_you_mean(str(analysis), get_args(Analysis))
        raise InputError("analysis", f"{analysis!r} is unknown; {hint}")
    coarsest, finest = MESH_DENSITIES
    if not coarsest <= mesh_density <= finest:
        raise InputError("mesh_density", f"must be {coarsest} to {finest:g}, not {mesh_density}")


def weakest_model(cylinder: Cylinder, analysis: str, mesh_density: float = 1.0) -> Model:
    model = model_of(cylinder, analysis, mesh_density)
    depth = governing_imperfection(cylinder.take(0), analysis) / model.thickness
    return replace(model, shell=model.shell._replace(delta_over_t=depth))


def model_of(cylinder: Cylinder, analysis: str, mesh_density: float = 1.0) -> Model:
    """With the weld at the cylinder's `imperfection`. What a deck cannot hold is refused."""
    if not isinstance(cylinder, Cylinder) or cylinder.traced or cylinder.size != 1:
        raise InputError("cylinder", "a deck holds one Cylinder; pick one with .take(index)")
    check_options(analysis, mesh_density)
    cylinder = cylinder.take(0)
    shell = Shell(**{name: float(value) for name, value in cylinder.groups().items()})
    model = Model(shell, cylinder.load, analysis, float(cylinder.thickness), float(cylinder.E))
    for name in ("residual_stress", "panel_imperfection"):
        if model.imperfect and getattr(shell, name):
            raise InputError(
                name, "is not modelled in a deck; set it to 0, here and in the solve you check"
            )
    compressed = not model.loading.bends or shell.axial_stress > 0
    if compressed and asks_for_column(cylinder) and cylinder.buckling_length:
        name = "buckling_length" if cylinder.has("buckling_length") else "column_curve"
        raise InputError(name, "is not modelled in a deck, whose tube is straight; leave it out")
    return model


def notes(cylinder: Cylinder, model: Model, program: str) -> list[str]:
    """The comment that opens a deck: what it holds, and how to read a capacity from it."""
    fields = cylinder.take(0).to_dict().items()
    described = " ".join(f"{name}={value}" for name, value in fields if value is not None)
    paragraphs = [f"Written by cylcap for {described}", *reading_guide(model, program)]
    if weld_is_searched(cylinder.take(0), model.analysis):
        depth = model.weld_depth * model.thickness
        paragraphs.insert(1, f"The weld is {depth:.6g} mm deep: the weakest that its class allows.")
    return [line for text in paragraphs for line in (*textwrap.wrap(text, 96), "")]


def reading_guide(model: Model, program: str) -> list[str]:
    if model.analysis == "lba":
        trial = f"{model.trial_load():.7g} {'N mm' if model.loading.bends else 'N'}"
        return [f"The capacity is {trial} times the lowest positive buckling factor."]
    if not model.loading.bends:
        load = "The force (N) is minus twice the third reaction at node set CENTRE."
    elif program == "calculix":
        load = "The end moment (N mm) is twice the second reaction at node set ROTATION."
    else:
        load = "The end moment (N mm) is twice RM2 at node set CENTRE."
    if not model.large_displacements:
        return [load, "The capacity is the load at which the path levels out."]
    event = "highest load" if model.shell.stringers else "first peak, loss of stability or kink"
    stability = (
        "CalculiX can pass a bifurcation in silence, so its peak may be too high. "
        "cylcap export deck --run checks each increment for negative pivots."
        if program == "calculix"
        else "Stability is lost at the first converged increment with a negative eigenvalue."
    )
    return [load, f"The capacity is the {event}. Stop the job once it is passed.", stability]
