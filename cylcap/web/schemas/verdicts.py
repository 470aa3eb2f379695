"""The bodies of answers that hold a code's verdict."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from cylcap.web.schemas.answers import Batch, Interaction, Open, Scatter
from cylcap.web.schemas.requests import Columns, Cylinder


class Verdict(Open):
    utilisation: float | None = Field(description="null where the code does not apply")
    passes: bool = Field(description="never true where the code does not apply")
    governing: str | None = Field(description="the check that sets the utilisation")
    reason: str | None = Field(description="why the code does not apply")


class CodeCheck(Verdict):
    applicable: bool
    edition: str
    range: str = Field(description="in which it applies")
    checks: dict[str, float | None] = Field(description="the utilisation in each")
    details: dict[str, Any] = Field(description="its intermediate values")


class TowerShape(BaseModel):
    """Of half of the wall, which is mirrored about the compressed meridian; or all of it."""

    load_factor: list[float] = Field(description="along the load path")
    sway: list[float] = Field(description="of the top, along the load path (mm)")
    shortening: list[float] = Field(description="along the load path (mm)")
    deflection: list[float] = Field(description="the greatest radial, along the load path (mm)")
    elevation: list[float] = Field(description="(mm)")
    angle: list[float] = Field(description="from the compressed meridian (degrees)")
    buckle: list[list[float]] = Field(description="the critical mode, outward, a row an elevation")
    opening: list[float | None] | None = Field(None, description="where the wall starts (degrees)")


class _Chosen(Verdict):
    code: str
    method: str
    analysis: dict[str, Any] | None = Field(None, description="behind a verdict by analysis")
    edges: str
    gamma_m: float | None = Field(description="null for the code's own factor")
    in_domain: bool = Field(description="whether the surrogate was trained on such a case")
    warnings: list[str]
    notes: list[str] = Field(description="what was assumed")
    sources: str = Field(description="where the codes' formulas come from")
    solver_load_factor: float | None = Field(None, description="on all loads, by solver_analysis")
    solver_analysis: str | None = None
    solver_status: str | None = None
    solver_failure_mode: str | None = None
    solver_elevation: float | None = Field(None, description="where it buckles")
    solver_resolution_error: float | None = None
    solver_imperfection_form: str | None = Field(None, description="the one that governs")
    solver_imperfection: float | None = Field(None, description="its depth inwards (mm)")
    solver_internal_pressure: str | None = Field(None, description="held, growing or absent")
    solver_load_factor_without_opening: float | None = Field(None, description="if it has one")


class Check(_Chosen):
    """The chosen code's verdict. The load factor is the surrogate's, with no partial factor.

    The keys that start with solver_ are there once it is solved as one shell.
    """

    codes: dict[str, CodeCheck]
    loads: dict[str, float] = Field(description="as understood")
    top_radius: float | None
    load_factor: float | None = Field(description="on the loads together, at collapse")
    lower: float | None
    upper: float | None
    coverage: float | None
    ignored_loads: list[str] = Field(description="those that the load factor leaves out")
    tests: Scatter | None
    shape: TowerShape | None = Field(None, description="null with stiffeners under a moment")
    cylinder: Cylinder = Field(description="as understood")  # type: ignore[valid-type]


class CheckedBatch(Batch):
    """`failed` counts the rows that could not be checked."""

    passed: int
    tests: list[Scatter] = Field(description="of each kind of cylinder, beside its load factor")
    notes: list[str] = Field(description="what was assumed")
    suspect: list[str] = Field(description="the warnings that an input may be in the wrong unit")
    sources: str


class Column(BaseModel):
    """How one column of a table was read."""

    file: str
    header: str
    use: Literal["field", "label", "unused"]
    field: str | None
    unit: str | None
    blocks_pass: bool = Field(description="it may bear on strength; map it or ignore it")


class CheckedTable(CheckedBatch):
    """Each result has the `line` of its row in the file, and its first cell as `label`."""

    reading: list[str] = Field(description="which column became which field, and the defaults")
    warnings: list[str] = Field(description="about the table as a whole")
    column_account: list[Column]


class Boundary(BaseModel):
    moment: list[float | None]
    axial_force: list[float | None]


class Diagram(BaseModel):
    """The pairs of moment and axial force at which each check is just met, and at collapse."""

    codes: dict[str, Boundary] = Field(description="those that apply, with the other loads held")
    collapse: Interaction | None = Field(description="null for a cone")


class Profile(BaseModel):
    elevation: list[float] = Field(description="of each section that was checked (mm)")
    utilisation: list[float | None] = Field(description="in the worst load case")


class Tower(_Chosen):
    """As cylcap tower --json, with what is needed to draw it and to edit it. Elevations are in mm.

    The keys that start with solver_ are there once it is solved as one shell.
    """

    formula_utilisation: float | None = Field(None, description="beside a verdict by analysis")
    governing_strake: str
    governing_case: str
    governing_elevation: float
    mass: float = Field(description="of the plate and the rings (kg)")
    original_mass: float | None = Field(description="of the given walls, if these are new ones")
    feasible: bool | None = Field(description="whether new walls meet the request")
    message: str | None = Field(description="how they were chosen, and what stops them if not")
    buckling_utilisation: float | None
    fatigue_utilisation: float | None = Field(description="null without fatigue")
    frequency: float = Field(description="the first in bending, with top_mass (Hz)")
    load_factor: float | None = Field(description="the surrogate's least, joint by joint")
    load_factor_elevation: float
    critical_load_factor: float | None = Field(description="on the axial forces, as a column")
    flanges: list[float]
    strakes: list[dict[str, Any]] = Field(description="from the base up, each at its worst section")
    cases: list[dict[str, Any]] = Field(description="each with its loads and its worst results")
    opening: dict[str, Any] | None = Field(None, description="its keywords, as understood")
    solver_opening_gradient: dict[str, float] | None = Field(None, description="per mm")
    solver_case: str | None = Field(None, description="the load case that governs")
    column_account: list[Column] = Field(description="of the strakes, and then of the load cases")
    profile: Profile
    shape: TowerShape | None
    suspect: list[str] = Field(description="the warnings that an input may be in the wrong unit")
    table: Columns | None = Field(description="for the key strakes; null while a pass is withheld")
    table_self_weight: float | None = Field(description="the self_weight that goes with it")
    loads_table: Columns | None = Field(description="the load cases, for the key loads")
    files: dict[str, Any] | None = Field(None, description="csv, and the report in each units")
