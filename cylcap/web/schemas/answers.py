"""The bodies of answers, as the OpenAPI description gives them."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from cylcap.web.schemas.requests import Cylinder


class Open(BaseModel):
    model_config = ConfigDict(extra="allow")


class Error(BaseModel):
    error: str = Field(description="the cause, and how to fix it")
    field: str = Field(description="what the message is about")


class Progress(BaseModel):
    progress: str | None = Field(description="null if it has said nothing yet, or is not running")


class Bounded(BaseModel):
    value: float
    lower: float
    upper: float


class _Result(Open):
    unit: str = Field(description="kN·m in bending, kN in compression")
    warnings: list[str]
    cylinder: Cylinder = Field(description="as understood")  # type: ignore[valid-type]


class Scatter(Open):
    """Measured failure loads over their predictions, for physical tests of the same kind."""

    count: int
    least: float
    mean: float
    greatest: float
    note: str = Field(description="that the capacity is not a design resistance")


class Prediction(_Result):
    """The bounds measure the surrogate against the solver. They are not a safety factor."""

    capacity: float
    lower: float
    upper: float
    coverage: float | None = Field(description="null outside the trained domain")
    in_domain: bool
    failure_mode: str | None
    failure_description: str | None = Field(description="the same in an engineer's words")
    governing_imperfection: float = Field(description="the weld depth that gives the capacity (mm)")
    references: dict[str, float] = Field(description="plastic, critical, slenderness and chi")
    column: dict[str, Any] | None = Field(description="in compression, the column curve's effect")
    tests: Scatter | None
    rrd: dict[str, Bounded] | None
    rrd_note: str | None = Field(description="why there is no rrd")
    first_buckling: float | None = Field(description="below the capacity only with stiffeners")
    first_buckling_lower: float | None
    bare_capacity: float | None = Field(description="with the same weld and no stiffeners")


class LoadFactor(Open):
    """It has no partial factor, and is not a design resistance."""

    load_factor: float | None = Field(description="null where there is no load")
    lower: float | None
    upper: float | None
    in_domain: bool
    coverage: float | None
    governing_imperfection: float | None = Field(description="the weld depth that governs (mm)")
    moment: float = Field(description="as understood (kN·m)")
    references: dict[str, float | None] = Field(description="as in a prediction, but as factors")
    rrd: dict[str, Bounded] | None
    rrd_note: str | None = Field(description="why there is no rrd")
    tests: Scatter | None
    warnings: list[str]
    cylinder: Cylinder = Field(description="as understood")  # type: ignore[valid-type]


class Interaction(Open):
    axial_force: list[float] = Field(description="from tension to compression (kN)")
    moment: list[float] = Field(description="at each force (kN·m)")
    lower: list[float]
    upper: list[float]
    in_domain: list[bool]
    compression: float = Field(description="the force that leaves no moment (kN)")
    tension: float = Field(description="the same in tension (kN)")
    prediction: Prediction


class Rule(Open):
    capacity: float | None = Field(description="null where the rule does not apply")
    applicable: bool
    reason: str | None
    kind: str = Field(description="a strength, an allowable value or a perfect shell's reference")
    source: str
    edition: str
    range: str = Field(description="in which it applies")
    details: dict[str, Any] | None = Field(description="its intermediate values")


class Rules(_Result):
    prediction: Prediction | None
    cutout_radius: float
    rules: dict[str, Rule]


class Shape(BaseModel):
    """Mirror it about the angle 0 unless the load is torsion, and about midspan unless a height is
    negative."""

    deformation: list[float] = Field(description="along the load path")
    deformation_name: str
    deformation_unit: str
    load: list[float] = Field(description="along the load path, in the capacity's unit")
    height: list[float] = Field(description="from midspan (mm)")
    angle: list[float] = Field(description="from the compressed meridian (degrees)")
    buckle: list[list[float]] = Field(description="the critical mode, outward, a row a height")
    displacement: list[list[float]] = Field(description="outward at the capacity (mm)")
    opening: list[float | None] | None = Field(None, description="where the wall starts (degrees)")


class Solution(_Result):
    capacity: float | None = Field(description="null unless the status is converged")
    status: str
    message: str = Field(description="the same in words")
    analysis: str
    iterations: int
    resolution_error: float | None = Field(description="the solver's estimate of its own error")
    failure_mode: str
    failure_description: str | None = Field(description="the same in an engineer's words")
    governing_imperfection: float | None = Field(description="the weld depth that governs (mm)")
    references: dict[str, float | None] = Field(description="as for a prediction")
    column: dict[str, Any] | None = Field(description="in compression, the column curve's effect")
    tests: Scatter | None
    first_buckling: float | None = Field(description="below the capacity only with stiffeners")
    bare_capacity: float | None = Field(
        description="predicted with the same weld and no stiffeners"
    )
    capacity_without_opening: float | None = Field(None, description="if it has one")
    shape: Shape | None = Field(None, description="if it was asked for, and the solve converged")


class Row(Open):
    """With the keys of the route for one cylinder, unless it was refused."""

    error: str | None = Field(description="why this cylinder has no result")


class Batch(BaseModel):
    results: list[Row] = Field(description="in the order of the request")
    failed: int


class Curve(Open):
    slenderness: list[float]
    chi: list[float]
    lower: list[float]
    upper: list[float]
    wang: list[float | None] | None
    point: dict[str, float] = Field(description="this cylinder's slenderness, chi and bounds")
    prediction: Prediction
    solver: Any = Field(description="always null here")


class Sensitivity(BaseModel):
    value: float
    derivative: float = Field(description="of the capacity, for each unit of the field")
    elasticity: float = Field(description="per cent of capacity for one per cent of the field")
    steps_down: bool = Field(description="whether one per cent more lowers a grade's yield stress")


class Sensitivities(_Result):
    in_domain: bool
    sensitivities: dict[str, Sensitivity] = Field(description="empty outside the trained domain")


class Map(BaseModel):
    """A row for each y and a column for each x. An impossible cylinder's cell is null."""

    x: list[float]
    y: list[float]
    capacity: list[list[float | None]]
    lower: list[list[float | None]]
    upper: list[list[float | None]]
    in_domain: list[list[bool | None]]
    unit: str


class Optimum(_Result):
    """The best design, or with `feasible` false the nearest. In mm, kg and kN·m."""

    feasible: bool
    message: str
    goal: str = Field(description="least_mass or greatest_moment")
    required_moment: float | None
    mass_limit: float | None
    design: dict[str, Any] = Field(description="the fields that were chosen")
    standard: str | None = Field(description="the standards that list the section")
    arc: float | None = Field(description="between the outermost stiffeners (degrees)")
    mass: float = Field(description="of the wall and the stiffeners")
    stiffener_mass: float
    original_mass: float | None = Field(description="of the cylinder as it was given")
    parts: list[dict[str, Any]] = Field(description="each beside the given, and what governs it")
    method: str = Field(description="collapse, or the method of a check")
    loads: dict[str, float]
    resistance: float | None = Field(description="by that method, or with resistance_factor")
    utilisation: float | None
    capacity: float | None = Field(description="the surrogate's; null where it has not learnt it")
    lower: float | None
    upper: float | None
    coverage: float
    failure_mode: str | None
    solver_capacity: float | None = Field(description="null if it was not checked, or that failed")
    solver_status: str | None
    refined_capacity: float | None = Field(description="the solver's, on its next finer basis")
    rated_moment: float | None = Field(description="the least capacity times resistance_factor")
    resistance_factor: float
    first_buckling: float | None
    checks: list[dict[str, Any]] = Field(description="each design that was solved, in order")
    relaxed: dict[str, Any] | None = Field(description="the optimum before rounding")
    at_limits: list[str] = Field(description="the limits of the trained domain that it lies on")
    front: list[dict[str, Any]] = Field(description="the strongest design for each mass")
    governing_imperfection: float | None = Field(description="the weld depth that governs")
    tests: Scatter | None
    fabrication: str = Field(description="the girth weld that every design was given")
    weld_length: float = Field(description="(m)")
    cost: float | None = Field(
        description="the mass, and the steel that costs as much as the welds"
    )


class Info(BaseModel):
    version: str
    limits: dict[str, float]
    model: dict[str, Any] | None = Field(description="null if the shipped models are in use")
    fields: dict[str, dict[str, Any]]
    sizes: list[str] = Field(description="the fields that give the size of the section")
    section_sizes: dict[str, dict[str, Any]] = Field(description="of a stiffener, for a map")
    load_cases: dict[str, dict[str, Any]] = Field(description="the choices of the field load")
    design_loads: dict[str, dict[str, Any]]
    codes: dict[str, dict[str, str]]
    default_code: str
    edges: list[str]
    sources: str = Field(description="where the codes' formulas come from")
    keywords: dict[str, dict[str, Any]] = Field(description="of check, tower and optimize")
    reading: dict[str, dict[str, Any]] = Field(description="the options for an uploaded table")
    loads_reading: dict[str, dict[str, Any]] = Field(description="more, for a tower's load cases")
    top_loads: list[str] = Field(description="those of a tower that its load cases replace")
    meanings: dict[str, dict[str, Any]] = Field(description="what a table's column may give")
    strake_fields: list[str] = Field(description="what a strake has besides its size")
    headers: dict[str, dict[str, str]] = Field(description="of the tables in a tower's answer")
    failure_modes: dict[str, str] = Field(description="each in an engineer's words")
    units: dict[str, dict[str, float]] = Field(description="each dimension's, with their sizes")
    us_units: dict[str, tuple[str, float]] = Field(description="for each working unit")


class Understood(BaseModel):
    cylinder: Cylinder  # type: ignore[valid-type]
    values: dict[str, float] = Field(description="every numeric input: given, derived or default")
    independent: list[str] = Field(description="those that can vary with the given ones held")
    warnings: list[str]


class Cells(BaseModel):
    headers: list[str] = Field(description="as columns and ignore name them")
    rows: list[list[str]] = Field(description="the first few")
    count: int = Field(description="of all its rows")
