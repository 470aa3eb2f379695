"""A whole tower's input file, in N, mm and MPa: half of it, under growing dead loads."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cylcap.export.deck.keywords import ENTRIES_PER_LINE, node_set, row
from cylcap.export.deck.tower_mesh import TowerMesh, build_tower_mesh
from cylcap.towers.result import Tower
from cylcap.towers.whole_shell import WholeShell
from solver_jax import SectionForces
from solver_jax import Tower as Meridian
from solver_jax.discretisation.tower_stresses import stresses_of
from surrogate.errors import InputError

SMALLEST_INCREMENT = 0.2
"""Share of a stride, which allows one cutback. Under dead loads the path ends in divergence."""
# Shares of the expected load factor. The strides shorten towards it, and grow again beyond.
_SHARES = (0, 0.35, 0.6, 0.78, 0.88, 0.935, 0.965, 0.982, 0.994, 1.006, 1.018, 1.034, 1.06, 1.1)
_FURTHER = (1.15, 1.22, 1.3, 1.4, 1.55, 1.75, 2.0, 2.4, 3.0)
# CalculiX returns the buckling factors nearest 1, so its trial load lies well below the first.
_TRIAL = 0.2


@dataclass(frozen=True)
class TowerDeck:
    tower: Meridian
    forces: SectionForces
    analysis: str
    expected: float
    """The load factor near which the increments are shortest. No result depends on it."""
    case: str
    density: float

    @property
    def plastic(self) -> bool:
        return "m" in self.analysis

    @property
    def trial_factor(self) -> float:
        return _TRIAL * self.expected

    @property
    def schedule(self) -> np.ndarray:
        """The load factor at each whole unit of the step's time."""
        return self.expected * np.r_[_SHARES, _FURTHER]

    @cached_property
    def mesh(self) -> TowerMesh:
        tower = self.tower
        if not self.plastic:
            tower = tower._replace(yield_stress=np.inf * tower.yield_stress)
        return build_tower_mesh(stresses_of(tower, self.forces), self.plastic, self.density)

    def text(self, program: str = "calculix") -> str:
        notes = (line for text in self._notes(program) for line in textwrap.wrap(text, 96))
        lines = [
            *(f"** {line}" for line in notes),
            *("*HEADING", f"Half of a tower, {self.analysis.upper()}; N, mm, MPa"),
            *self._wall(),
            *self._supports(program),
            *self._step(program),
        ]
        return "\n".join(lines) + "\n"

    def _notes(self, program: str) -> Iterator[str]:
        case = self.case.encode("ascii", "replace").decode()
        yield f"Written by cylcap for {len(self.tower.thickness)} strakes, in load case {case}."
        if self.analysis == "lba":
            yield f"The load factor is {self.trial_factor:.7g} times the least positive eigenvalue."
            return
        yield (
            "The amplitude PATH is the factor on all loads, self-weight included. The load factor "
            "is its value at the last stable increment that converges."
        )
        if program == "calculix":
            yield (
                "CalculiX can pass a bifurcation in silence, so its last increment may be too "
                "high. cylcap export deck --run checks each one for negative pivots."
            )

    def _wall(self) -> Iterator[str]:
        yield "*NODE, NSET=NALL"
        for number, position in enumerate(np.round(self.mesh.coordinates, 6), start=1):
            yield row(number, *position)
        tower, first = self.tower, 1
        for index, bricks in enumerate(self.mesh.strakes):
            name, modulus = f"STRAKE{index + 1}", tower.modulus[index]
            yield f"*ELEMENT, TYPE=C3D20R, ELSET={name}"
            for number, nodes in enumerate(bricks, start=first):
                yield row(number, *nodes[:ENTRIES_PER_LINE]) + ","
                yield row(*nodes[ENTRIES_PER_LINE:])
            first += len(bricks)
            yield from (f"*MATERIAL, NAME={name}", "*ELASTIC", row(modulus, tower.nu[index]))
            if self.plastic:
                fy, tangent = (
                    tower.yield_stress[index],
                    tower.hardening[index] * ("g" in self.analysis),
                )
                yield from ("*PLASTIC", row(fy, 0), row(fy + modulus * tangent / (1 - tangent), 1))
            # With a unit density, the acceleration of gravity is the weight of a unit volume.
            yield from ("*DENSITY", "1.", f"*SOLID SECTION, ELSET={name}, MATERIAL={name}")

    def _controls(self, index: int, program: str) -> tuple[int, int]:
        """A ring's nodes for translation and for rotation. CalculiX keeps the two apart."""
        centre = len(self.mesh.coordinates) + 2 * index + 1
        return centre, centre + (program == "calculix")

    def _supports(self, program: str) -> Iterator[str]:
        yield from node_set("BASE", self.mesh.base)
        yield from node_set("BENDPLANE", self.mesh.bending_plane)
        held, about_x = ["BASE, 1, 3", "BENDPLANE, 2, 2"], 1 if program == "calculix" else 4
        for index, (elevation, nodes) in enumerate(self.mesh.rings.items()):
            (centre, rotation), name = self._controls(index, program), f"RING{index + 1}"
            yield from ("*NODE", *(row(n, 0, 0, elevation) for n in range(centre, rotation + 1)))
            yield from node_set(name, nodes)
            if program == "calculix":
                yield f"*RIGID BODY, NSET={name}, REF NODE={centre}, ROT NODE={rotation}"
            else:
                yield f"*RIGID BODY, PIN NSET={name}, REF NODE={centre}"
            held += [row(centre, 2, 2), *(row(rotation, k, k) for k in (about_x, about_x + 2))]
        yield from node_set("TOP", [centre])
        yield from ("*BOUNDARY", *held)

    def _loads(self, program: str, factor: float, option: str = "") -> Iterator[str]:
        centre, rotation = self._controls(len(self.mesh.rings) - 1, program)
        force, shear, moment = (factor * x[-1] / 2 for x in self.forces[1:])
        yield from (f"*CLOAD{option}", row(centre, 3, -force), row(centre, 1, shear))
        yield row(rotation, 2 if program == "calculix" else 5, moment)
        if self.tower.unit_weight.any():
            yield f"*DLOAD{option}"
            for index, weight in enumerate(self.tower.unit_weight):
                yield row(f"STRAKE{index + 1}", "GRAV", factor * weight, 0, 0, -1)

    def _step(self, program: str) -> Iterator[str]:
        calculix = program == "calculix"
        if self.analysis == "lba":
            yield "*STEP"
            yield "*BUCKLE\n4, 1e-5, 40" if calculix else "*BUCKLE, EIGENSOLVER=LANCZOS\n4, 0."
            yield from self._loads(program, self.trial_factor)
        else:
            yield "*AMPLITUDE, NAME=PATH"
            points = list(enumerate(self.schedule))
            for start in range(0, len(points), 4):
                yield row(*(value for point in points[start : start + 4] for value in point))
            yield "*STEP, INC=2000" + ", NLGEOM" * ("g" in self.analysis)
            yield from ("*STATIC", row(1, len(points) - 1, SMALLEST_INCREMENT, 1))
            yield from self._loads(program, 1.0, ", AMPLITUDE=PATH")
            yield from ("*NODE PRINT, NSET=TOP", "U")
        yield "*NODE FILE\nU" if calculix else "*OUTPUT, FIELD, VARIABLE=PRESELECT"
        yield "*END STEP"


def deck_of(result: Tower, analysis: str, density: float) -> TowerDeck:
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
    return TowerDeck(tower, forces, analysis, expected, answer.case, density)
