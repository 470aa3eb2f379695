"""What a deck models: a structure, its loads and an analysis."""

from dataclasses import dataclass, replace

import numpy as np

from cylcap.export.deck.control import ByDeformation, ByForce
from cylcap.export.deck.loads import Load, Pressure, SectionLoads
from cylcap.export.deck.meshing.grading import grading_for
from cylcap.export.deck.meshing.mesh import Grading, Mesh, build_mesh
from cylcap.export.deck.structure import Structure
from surrogate.errors import InputError


@dataclass(frozen=True)
class Model:
    structure: Structure
    analysis: str
    control: ByDeformation | ByForce
    growing: tuple[Load, ...]
    held: tuple[Load, ...] = ()
    """Applied first, in a step of their own."""
    grading: Grading | None = None
    """By default it follows the stresses."""
    notes: tuple[str, ...] = ()
    """The paragraphs of the comment that opens the deck."""
    warnings: tuple[str, ...] = ()
    """Why its capacity may be too high, whatever program runs it."""

    def __post_init__(self) -> None:
        if isinstance(self.control, ByDeformation) and not self.structure.top.startswith("BC1"):
            # CalculiX gives no reaction at a point that equations tie to the wall.
            raise InputError("edges", "an imposed deformation needs a BC1 top; load it by force")

    @property
    def plastic(self) -> bool:
        return "m" in self.analysis

    @property
    def large_displacements(self) -> bool:
        return "g" in self.analysis

    @property
    def needs_pressure_stiffness(self) -> bool:
        pressed = any(isinstance(load, Pressure) for load in (*self.held, *self.growing))
        return pressed and self.analysis not in ("mna", "mnia")

    @property
    def holding_time(self) -> int:
        """The strides in which the held loads are applied."""
        return bool(self.held) * (2 if self.plastic else 1)

    @property
    def trial_factor(self) -> float:
        """CalculiX returns the buckling factors nearest 1, so this lies well below the first."""
        return 0.2 * self.control.expected

    def mesh(self, density: float = 1.0) -> Mesh:
        """`density` divides every element size."""
        structure = self.structure
        if "i" not in self.analysis:
            structure = replace(structure, welds=(), deviation=None)
        loads = [(1.0, x) for x in self.held] + [(self.control.expected, x) for x in self.growing]
        grading = self.grading or grading_for(structure, loads, self.plastic)
        along = np.linspace(structure.elevation[0], structure.elevation[-1], 200)
        on_wall = (x.at(along)[:, 1:-1].any() for x in self.growing if isinstance(x, SectionLoads))
        layered = self.plastic or any(on_wall) or structure.opening is not None
        return build_mesh(structure, grading, layered, density)
