"""The public functions: write a deck, or run it in CalculiX."""

import os
import tempfile
from pathlib import Path

from cylcap.export.deck.capacity import CrossCheck, calculix_capacity
from cylcap.export.deck.cards import PROGRAMS
from cylcap.export.deck.keywords import deck_text
from cylcap.export.deck.model import Model
from cylcap.export.deck.subjects import Subject, modelled
from cylcap.solving import ANALYSES
from surrogate.atomic import atomic_write, check_replaceable
from surrogate.errors import InputError, did_you_mean

MESH_DENSITIES = (0.25, 8.0)


def write_deck(
    cylinder: Subject,
    path: str | os.PathLike[str],
    analysis: str = "gmnia",
    *,
    program: str = "calculix",
    mesh_density: float = 1.0,
) -> Path:
    """Write one cylinder as an input file for `program`, "calculix" or "abaqus".

    `mesh_density` divides every element size. The imperfection is the one that governs in the
    solver, which may have to run. The result of `cylcap.check` gives a deck of the member under its
    design loads, and that of `cylcap.tower` one of the tower, in the load case that governs.
    """
    if program not in PROGRAMS:
        raise InputError("program", f"{program!r} is unknown; {did_you_mean(program, PROGRAMS)}")
    check_replaceable(path, ".inp")
    check_options(analysis, mesh_density)
    return write_model(modelled(cylinder, analysis).model, path, program, mesh_density)


def write_model(model: Model, path: str | os.PathLike[str], program: str, density: float) -> Path:
    text = deck_text(model, model.mesh(density), program)
    with atomic_write(path) as temporary:
        temporary.write_text(text, encoding="ascii")
    return Path(path)


def run_calculix(
    cylinder: Subject,
    analysis: str = "gmnia",
    *,
    mesh_density: float = 1.0,
    folder: str | os.PathLike[str] | None = None,
) -> CrossCheck:
    """One cylinder's capacity according to CalculiX, with the stability of each step checked.

    Needs `ccx` and a C compiler, and takes from seconds to minutes. The decks and their output
    are kept in `folder` if one is given. Raises CalculixError rather than give a doubtful number.
    For the result of `cylcap.check` or `cylcap.tower`, the capacity is the load factor.
    """
    check_options(analysis, mesh_density)
    return run_model(modelled(cylinder, analysis).model, mesh_density, folder)


def run_model(
    model: Model, density: float, folder: str | os.PathLike[str] | None = None
) -> CrossCheck:
    with tempfile.TemporaryDirectory(prefix="cylcap-") as scratch:
        return calculix_capacity(model, Path(scratch if folder is None else folder), density)


def check_options(analysis: str, mesh_density: float) -> None:
    if analysis not in ANALYSES:
        hint = did_you_mean(str(analysis), ANALYSES)
        raise InputError("analysis", f"{analysis!r} is unknown; {hint}")
    coarsest, finest = MESH_DENSITIES
    if not coarsest <= mesh_density <= finest:
        raise InputError("mesh_density", f"must be {coarsest} to {finest:g}, not {mesh_density}")
