"""The result of `cylcap.optimize`."""

from dataclasses import dataclass, field
from typing import Any

from cylcap.common.physical_tests import Scatter
from surrogate.arrays import plain
from surrogate.cylinder.cylinder import Cylinder


@dataclass(frozen=True)
class Optimum:
    """The best design, or with `feasible` false the nearest. In mm and kg, and loads in `unit`."""

    feasible: bool
    """Whether the design does what was asked: by its `method` or, unchecked, by its lower bound."""
    message: str
    goal: str
    """Either "least_mass" or "greatest_moment"."""
    required_moment: float | None
    mass_limit: float | None
    design: dict[str, Any]
    """The fields that were chosen: thickness, with stiffeners, spacing and stiffener, or with rings
    and ring. It has the quality if that was assumed, and the side if that was free."""
    standard: str | None
    """The section's size in its own unit, and the standards that list it."""
    arc: float | None
    """Degrees between the outermost stringers."""
    mass: float
    """Of the wall and the stiffeners, over the cylinder's length."""
    stiffener_mass: float
    capacity: float
    """The surrogate's, like `lower` and `upper`. Each is NaN where it has not learnt the design."""
    lower: float
    upper: float
    unit: str
    coverage: float
    failure_mode: str | None
    """The solver's if it gave one, else the surrogate's likeliest."""
    solver_capacity: float | None
    """None if the design was not checked, or the solver failed."""
    solver_status: str | None
    rated_moment: float | None
    """The `resistance`, if it is a moment."""
    checks: list[dict[str, Any]]
    """Each design that was solved, in order."""
    relaxed: dict[str, Any] | None
    """The optimum before rounding, with a fractional count and a section of any size."""
    at_limits: list[str]
    """The limits of the search that the design lies on. Better ones may lie beyond."""
    front: list[dict[str, Any]]
    """The strongest design found for each mass, by the estimate alone, lightest first."""
    warnings: list[str]
    cylinder: Cylinder
    """The whole design, with its axial force."""
    governing_imperfection: float | None = None
    """The depth of the weld that sets `capacity`."""
    tests: Scatter | None = None
    """How physical tests of this kind fell against such predictions."""
    fabrication: str = ""
    """The girth weld that every design was given, bare or stiffened."""
    resistance_factor: float = 1.0
    refined_capacity: float | None = None
    """The solver's, on its next finer basis. Only a design that passed has one."""
    first_buckling: float | None = None
    """The solver's first buckling load, or its lower bound if the design was not checked."""
    weld_length: float = 0.0
    """In metres."""
    cost: float | None = None
    """The mass, and the steel that costs as much as the welds."""
    method: str = "collapse"
    """What the design was sized to: the solver's collapse load, or a method of `check`."""
    loads: dict[str, float] = field(default_factory=dict)
    """Those that were asked, as keywords of `check`."""
    resistance: float | None = None
    """The method's design resistance. For a collapse load it is the resistance factor times the
    lesser of `solver_capacity` and `refined_capacity`, or times `lower` if the design was not
    checked. None if the solver failed."""
    utilisation: float | None = None
    """The moment or the pressure over that."""
    parts: list[dict[str, Any]] = field(default_factory=list)
    """For the wall, the count and the section: the `original`, the `chosen`, the next `lighter`
    size with its `utilisation`, and what it is `sized_by`."""
    original_mass: float | None = None
    """Of the cylinder as it was given."""

    def __repr__(self) -> str:
        names = ("feasible", "design", "mass", "lower", "solver_capacity", "message")
        return f"Optimum({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types."""
        return plain(vars(self))


def design_text(design: dict[str, Any]) -> str:
    """Of `Optimum.design`."""
    count = design.get("stiffeners") or design.get("rings")
    section = design.get("stiffener") or design.get("ring")
    spacing = f" at {design['spacing']:g} mm" if design.get("spacing") else ""
    stiffening = f"{count} × {section}{spacing}" if count else "no stiffeners"
    return f"{design['thickness']:g} mm wall, {stiffening}"
