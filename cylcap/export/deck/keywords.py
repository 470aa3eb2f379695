"""The text of an input file, in N, mm and MPa."""

import textwrap
from collections.abc import Iterable, Iterator

import numpy as np

from cylcap.export.deck.cards import row, wrapped
from cylcap.export.deck.loads import Load
from cylcap.export.deck.meshing.gauge import edge_gauge
from cylcap.export.deck.meshing.mesh import Mesh
from cylcap.export.deck.model import Model
from cylcap.export.deck.structure import Steel
from cylcap.export.deck.supports import node_set, supports
from surrogate.errors import InputError

STABILITY = {
    "calculix": "CalculiX can pass a bifurcation in silence, so its highest load may be too high. "
    "cylcap export deck --run checks each increment for negative pivots.",
    "abaqus": "Stability is lost at the first converged increment with a negative eigenvalue.",
}
EDGE_ROTATION = (
    "The path also ends once the wall's normal has turned by {:.3g} rad at the opening's edge. The "
    "node set EDGE has both faces of the wall there."
)
DEAD_PRESSURE = (
    "CalculiX's stiffness leaves out that the pressure follows the wall, so it finds a bifurcation "
    "into n waves up to 1 / (n^2 - 1) too high. The limit load of an imperfect wall is exact."
)


def deck_text(model: Model, mesh: Mesh, program: str = "calculix") -> str:
    notes = [*model.notes, *(f"Warning: {text}." for text in model.warnings)]
    notes += [STABILITY[program]] * model.large_displacements
    notes += [DEAD_PRESSURE] * (program == "calculix" and model.needs_pressure_stiffness)
    if (gauge := edge_gauge(mesh)) and model.large_displacements:
        notes.append(EDGE_ROTATION.format(gauge.limit))
    lines = [
        *(f"** {line}".rstrip() for text in notes for line in (*textwrap.wrap(text, 96), "")),
        *("*HEADING", f"A shell of revolution, {model.analysis.upper()}; N, mm, MPa"),
        *parts(model, mesh),
        *supports(mesh, program),
        *(node_set("EDGE", np.unique(gauge.nodes)) if gauge else ()),
        *steps(model, mesh, program),
    ]
    return "\n".join(lines).encode("ascii", "replace").decode() + "\n"


def parts(model: Model, mesh: Mesh) -> Iterator[str]:
    yield "*NODE, NSET=NALL"
    yield from (row(n, *xyz) for n, xyz in enumerate(np.round(mesh.coordinates, 9), start=1))
    first = 1
    for name, (steel, bricks) in mesh.parts.items():
        yield f"*ELEMENT, TYPE=C3D20R, ELSET={name}"
        yield from (",\n".join(wrapped([n, *nodes], 16)) for n, nodes in enumerate(bricks, first))
        first += len(bricks)
        yield from (f"*MATERIAL, NAME={name}", "*ELASTIC", row(steel.modulus, steel.nu))
        if model.plastic:
            ideal = steel._replace(hardening=0.0, reserve=0.0)
            yield from plastic_table(steel if model.large_displacements else ideal)
        yield from ("*DENSITY", "1.", f"*SOLID SECTION, ELSET={name}, MATERIAL={name}")


def plastic_table(steel: Steel) -> Iterator[str]:
    plateau = steel.yield_stress + steel.reserve
    plastic_modulus = steel.modulus * steel.hardening / (1 - steel.hardening)
    yield from ("*PLASTIC", row(steel.yield_stress, 0))
    if steel.reserve:
        knee = min(steel.reserve / steel.modulus * (1 / steel.reserve_hardening - 1), 0.5)
        yield row(plateau + plastic_modulus * knee, knee)
    yield row(plateau + plastic_modulus, 1)


def steps(model: Model, mesh: Mesh, program: str) -> Iterator[str]:
    def cards(loads: Iterable[Load], factor: float, held: bool, option: str = "") -> list[str]:
        lines = []
        for load in loads:
            rows = [row(*fields) for fields in load.rows(mesh, factor, held, program)]
            lines += [load.keyword + option, *rows] if rows else []
        return lines

    def loaded(loads: Iterable[Load], held: bool) -> set[tuple[float | str, ...]]:
        return {fields[:2] for load in loads for fields in load.rows(mesh, 1, held, program)}

    def static(strides: int, loads: list[str]) -> Iterator[str]:
        yield "*STEP, INC=2000" + ", NLGEOM" * model.large_displacements
        yield from ("*STATIC", row(1, strides, model.control.smallest_increment, 1), *loads)
        yield from ("*NODE PRINT, NSET=CONTROL", "U, RF", *at_edge, output, "*END STEP")

    at_edge = ["*NODE PRINT, NSET=EDGE", "U"] * (mesh.structure.opening is not None)
    calculix, schedule = program == "calculix", model.control.schedule
    output = "*NODE FILE\nU" if calculix else "*OUTPUT, FIELD, VARIABLE=PRESELECT"
    if model.analysis != "lba":
        yield "*AMPLITUDE, NAME=PATH"
        # Abaqus wants four pairs on every line but the last.
        yield from wrapped((value for point in enumerate(schedule) for value in point), 8)
    if model.held:
        if loaded(model.held, True) & loaded(model.growing, False):
            raise InputError("loads", "a deck cannot hold one part of a force while another grows")
        # The growing loads are named at zero. That holds the end still, and CalculiX would disturb
        # the pressure that is held if a later step loaded other faces.
        loads = cards(model.growing, 0, False) + cards(model.held, 1, True)
        yield from static(model.holding_time, loads)
    if model.analysis != "lba":
        yield from static(len(schedule) - 1, cards(model.growing, 1, False, ", AMPLITUDE=PATH"))
        return
    yield "*STEP" + ", PERTURBATION" * (calculix and bool(model.held))
    # The four lowest factors above 0. A reversed moment buckles the tube as well, and subspace
    # iteration is slow to part a cylinder's close eigenvalues.
    yield "*BUCKLE\n4, 1e-5, 40" if calculix else "*BUCKLE, EIGENSOLVER=LANCZOS\n4, 0."
    yield from (*cards(model.growing, model.trial_factor, False), output, "*END STEP")
