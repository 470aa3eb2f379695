"""The text of an input file, in N, mm and MPa."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cylcap.deck.mesh import Mesh
from cylcap.deck.model import Model

PROGRAMS = ("calculix", "abaqus")
ENTRIES_PER_LINE = 15
SMALLEST_INCREMENT = 3e-4
"""Share of the deformation. Cutting back further at a snap-back costs time and adds no digit."""


class Stage(NamedTuple):
    """A step that takes the end from `start` to `deformation` (rad or mm) in equal increments."""

    start: float
    deformation: float
    increments: int


def default_stages(model: Model) -> list[Stage]:
    """Increments of 5 to 12 % of the deformation, to well past any usual capacity."""
    if model.analysis == "lba":
        multiples = [(0.25, 1)]  # CalculiX finds the factors nearest 1, so stay below them all
    elif model.plastic:
        multiples = [(0.5, 5), (1, 8), (2, 8), (4, 8), (8, 8), (16, 8), (32, 8), (64, 8)]
    else:
        multiples = [(0.25, 4), (0.5, 8), (1, 8), (2, 8)]
    stops = [times * model.reference_deformation() for times, _ in multiples]
    return list(map(Stage, [0.0, *stops], stops, [count for _, count in multiples]))


def row(*values: float | str) -> str:
    # CalculiX reads no more than 20 characters of a number.
    return ", ".join(value if isinstance(value, str) else f"{value:.12g}" for value in values)


def node_set(name: str, nodes: Sequence[int] | np.ndarray) -> Iterator[str]:
    yield f"*NSET, NSET={name}"
    for start in range(0, len(nodes), ENTRIES_PER_LINE):
        yield row(*nodes[start : start + ENTRIES_PER_LINE])


def geometry(model: Model, mesh: Mesh, program: str) -> Iterator[str]:
    centre = len(mesh.coordinates) + 1
    yield "*NODE, NSET=NALL"
    for number, position in enumerate(np.round(mesh.coordinates, 12), start=1):
        yield row(number, *position)
    # CalculiX keeps a rigid body's rotations as the displacements of a second node.
    controls = [centre, centre + 1] if program == "calculix" else [centre]
    yield "*NODE, NSET=CONTROL"
    for number in controls:
        yield row(number, 0, 0, model.half_length * model.thickness)
    first = 1
    for name, bricks in (("WALL", mesh.wall), ("STRINGERS", mesh.stringers)):
        if len(bricks):
            yield f"*ELEMENT, TYPE=C3D20R, ELSET={name}"
        for number, nodes in enumerate(bricks, start=first):
            yield row(number, *nodes[:ENTRIES_PER_LINE]) + ","
            yield row(*nodes[ENTRIES_PER_LINE:])
        first += len(bricks)
    yield from node_set("RIM", mesh.end)
    yield from node_set("MIDSPAN", mesh.midspan)
    yield from node_set("BENDPLANE", mesh.bending_plane)
    yield from node_set("CENTRE", controls[:1])
    yield from node_set("ROTATION", controls[-1:])
    if program == "calculix":
        yield f"*RIGID BODY, NSET=RIM, REF NODE={centre}, ROT NODE={centre + 1}"
    else:
        yield f"*RIGID BODY, PIN NSET=RIM, REF NODE={centre}"


def steel(model: Model, name: str, yield_strain: float) -> Iterator[str]:
    yield from (f"*MATERIAL, NAME={name}", "*ELASTIC", row(model.modulus, model.shell.nu))
    if model.plastic:
        tangent = model.shell.hardening if model.large_displacements else 0.0
        fy, plastic_modulus = yield_strain * model.modulus, model.modulus * tangent / (1 - tangent)
        yield from ("*PLASTIC", row(fy, 0), row(fy + plastic_modulus, 1))
    yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"


def supports(model: Model, program: str) -> Iterator[str]:
    yield from ("*BOUNDARY", "MIDSPAN, 3, 3", "BENDPLANE, 2, 2", "CENTRE, 1, 2")
    about_x = 1 if program == "calculix" else 4
    turns = model.load == "bending" or model.shell.pinned
    for axis in (0, 2) if turns else (0, 1, 2):
        yield row("ROTATION", about_x + axis, about_x + axis)


def drive(model: Model, program: str, deformation: float) -> Iterator[str]:
    yield "*BOUNDARY"
    if model.load == "axial":
        yield row("CENTRE", 3, 3, -deformation)
    else:
        about_y = 2 if program == "calculix" else 5
        yield row("ROTATION", about_y, about_y, deformation)


def static_step(model: Model, program: str, stage: Stage, force: float) -> Iterator[str]:
    increment = 1 / stage.increments
    span = stage.deformation - stage.start
    smallest = min(increment / 5, SMALLEST_INCREMENT * stage.deformation / span) if span else 0.01
    yield "*STEP, INC=1000" + (", NLGEOM" if model.large_displacements else "")
    yield from ("*STATIC", row(increment, 1, smallest, increment))
    yield from drive(model, program, stage.deformation)
    if force:
        yield from ("*CLOAD", row("CENTRE", 3, -force / 2))
    if program == "calculix":
        yield from ("*NODE PRINT, NSET=CONTROL", "U, RF", "*NODE FILE", "U")
    else:
        yield from ("*NODE PRINT, NSET=CONTROL", "U, RF", "*OUTPUT, FIELD, VARIABLE=PRESELECT")
    yield "*END STEP"


def buckling_step(model: Model, program: str, stage: Stage) -> Iterator[str]:
    preloaded = program == "calculix" and model.axial_force
    yield "*STEP, PERTURBATION" if preloaded else "*STEP"
    yield from ("*BUCKLE", "4, 1e-5, 40" if program == "calculix" else "4, , 12, 300")
    yield from drive(model, program, stage.deformation)
    if program == "calculix":
        yield from ("*NODE FILE", "U")
    yield "*END STEP"


def steps(model: Model, program: str, stages: Sequence[Stage]) -> Iterator[str]:
    preload = static_step(model, program, Stage(0, 0, 2), model.axial_force)
    if model.analysis == "lba":
        # The first step gives the load that the buckling factors multiply.
        yield from static_step(model, program, stages[0], 0)
        yield from preload if model.axial_force else ()
        yield from buckling_step(model, program, stages[0])
        return
    yield from preload if model.axial_force else ()
    for stage in stages:
        yield from static_step(model, program, stage, model.axial_force)


def deck_text(
    model: Model,
    mesh: Mesh,
    stages: Sequence[Stage],
    program: str = "calculix",
    notes: Iterable[str] = (),
) -> str:
    lines = [
        *(f"** {note}".rstrip() for note in notes),
        "*HEADING",
        f"Quarter of a cylinder, {model.load}, {model.analysis.upper()}; N, mm, MPa",
        *geometry(model, mesh, program),
        *steel(model, "WALL", model.shell.fy_over_E),
        *(steel(model, "STRINGERS", model.shell.stringer_fy_over_E) if len(mesh.stringers) else ()),
        *supports(model, program),
        *steps(model, program, stages),
    ]
    return "\n".join(lines) + "\n"
