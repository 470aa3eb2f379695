"""The bodies of requests. The cylinder's fields and the design loads come from their registries."""

import base64
from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, WithJsonSchema, create_model

from cylcap.codes.catalogue import CODES, DEFAULT_CODE
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.codes.wall import EDGES
from cylcap.common.unit_system import UNIT_SYSTEMS
from cylcap.solving import ANALYSES
from cylcap.towers.reading.strake_table import ORDERS
from cylcap.towers.reading.windio import COMPONENTS
from cylcap.web.limits import LONGEST_TEXT
from surrogate.cylinder import fields

_TUBE = {"radius": 764.5, "thickness": 5.13, "length": 1829, "fy": 376, "imperfection": 1.08}
_THICKER = _TUBE | {"thickness": "0.25in"}
_LOADS = {"moment": 1500, "axial_force": "0.4 MN"}
_STRAKES = {"z [m]": [0, 20, 20, 45], "OD [m]": [4.2, 4, 4, 3.2], "t [mm]": [22, 22, 16, 16]}
_TABLE = b"radius,thickness,length,fy,moment\n750,6,3000,355,1500\n"

Quantity = Annotated[Any, WithJsonSchema({"type": ["number", "string", "null"]})]
"""A number in mm, MPa, kN, kN·m or kg, or text that names its unit."""


def _described(name: str, field: fields.Field, **more: Any) -> tuple[Any, Any]:
    kind: Any = Quantity if field.dimension else str | None
    if field.choices:
        kind = Literal[(*field.choices, None)]
    default = ... if field.required and not fields.rivals(name) else None
    unit = f" ({field.unit})" if field.unit else ""
    return kind, Field(default, description=field.description + unit, **more)


def _one_of(choices: Iterable[str]) -> Any:
    """Only described here: Python reads it, forgivingly and with its own messages."""
    return WithJsonSchema({"type": "string", "enum": list(choices)})


_members: dict[str, Any] = {name: _described(name, field) for name, field in fields.FIELDS.items()}
Cylinder = create_model(
    "Cylinder",
    __config__=ConfigDict(extra="forbid"),
    __doc__="Give two of a radius or diameter, thickness and d_over_t. A number may be text with a "
    'unit, such as "0.75m".',
    **_members,
)
# Only described here: cylcap.Cylinder checks it, so that the messages are those of Python.
Fields = Annotated[Any, PlainValidator(lambda given: given, json_schema_input_type=Cylinder)]
Coverage = Annotated[float, Field(gt=0, lt=1, description="the level of the interval")]
Text = Annotated[str, Field(max_length=LONGEST_TEXT)]
Analysis = Annotated[Text, _one_of(ANALYSES)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class _One(_Strict):
    cylinder: Fields = Field(examples=[_TUBE])


class _Several(_Strict):
    cylinders: list[Fields] = Field(examples=[[_TUBE, _THICKER]])
    format: Literal["json", "csv"] = "json"


class PredictRequest(_One):
    coverage: Coverage = 0.95


class PredictBatchRequest(_Several):
    coverage: Coverage = 0.95


class RulesRequest(_One):
    cutout_radius: Quantity = Field(None, description="of a circular hole in the wall (mm)")


class RulesBatchRequest(_Several):
    pass


class SolveRequest(_One):
    analysis: Analysis = "gmnia"
    shape: bool = Field(False, description="whether to add the load path and the buckled shape")


class SolveBatchRequest(_Several):
    analysis: Analysis = "gmnia"


class SensitivitiesRequest(_One):
    pass


class CylinderRequest(_One):
    pass


class LoadFactorRequest(PredictRequest):
    moment: Quantity = Field(None, description="with the axial_force (kN·m)", examples=[1500])


class Axis(_Strict):
    field: str = Field(description="a numeric field, or stiffener_depth, _width or _wall")
    min: float | None = Field(None, description="leave out min and max to span the trained domain")
    max: float | None = None
    count: int = Field(41, ge=2)
    scale: Literal["linear", "log"] = "linear"


class MapRequest(PredictRequest):
    x: Axis = Field(examples=[{"field": "thickness", "min": 3, "max": 12, "count": 4}])
    y: Axis = Field(examples=[{"field": "length", "min": 1000, "max": 9000, "count": 3}])


class OptimizeRequest(PredictRequest):
    moment: Quantity = Field(None, description="to carry with least mass (kN·m)", examples=[2800])
    mass: Quantity = Field(None, description="in place of moment: to spend on most capacity (kg)")
    vary_thickness: bool = False
    catalogue: list[str] | None = Field(
        None, min_length=1, max_length=200, description="sections, such as hss:50.8x25.4x3.18"
    )
    check: bool = Field(True, description="whether the solver checks the design")
    resistance_factor: float = Field(1.0, gt=0, le=1, description="multiplies the capacity")
    first_buckling: Quantity = Field(None, description="under which no panel may buckle (kN·m)")
    weld_cost: float = Field(
        0.0, ge=0, description="the steel that costs as much as 1 m of weld (kg)"
    )
    vary_side: bool = Field(False, description="whether to try stiffeners inside too")
    all_round: bool = Field(False, description="for a moment from any direction")


_loads: dict[str, Any] = {
    name: _described(name, field, examples=[_LOADS[name]] if name in _LOADS else None)
    for name, field in LOAD_FIELDS.items()
}
_Loaded: Any = create_model("_Loaded", __base__=_Strict, **_loads)


class CheckOptions(_Loaded):
    code: Annotated[Text, _one_of(CODES)] = Field(DEFAULT_CODE, description="gives the verdict")
    gamma_m: Quantity = Field(None, description="replaces that code's factor on resistance")
    edges: Annotated[Text, _one_of(EDGES)] = Field(EDGES[0], description="of EN 1993-1-6")
    top_radius: Quantity = Field(None, description="of a cone's mid-surface, at its top (mm)")
    coverage: Coverage = 0.95


class _Reported(_Strict):
    units: Annotated[Text, _one_of(UNIT_SYSTEMS)] = Field("metric", description="of the report")
    title: Text | None = Field(None, description="the heading of the report")


class CheckRequest(CheckOptions, _One):
    pass


class CheckReportRequest(_Reported, CheckRequest):
    pass


class CheckBatchRequest(CheckOptions, _Several):
    """A cylinder may hold its own loads. Those of the request fill what it lacks."""


class Upload(_Strict):
    """A file, and how to read it."""

    content: str = Field(
        description="a CSV, TSV or xlsx file, in base64",
        examples=[base64.b64encode(_TABLE).decode()],
    )
    name: Text = Field("table", min_length=1, description="the file's name, for messages")
    columns: dict[str, Text] = Field({}, description="field: header of its column, as --column")
    ignore: list[Text] = Field([], description="headers of columns that give no field")
    column_units: Text | None = Field(None, description='of columns that name none, as "in,ksi"')
    sheet: Text | None = None
    encoding: Text | None = None
    decimal: Literal["point", "comma"] | None = None


class CheckTableRequest(Upload, _Reported, CheckOptions):
    """The loads, and the fields of `cylinder`, fill what a row lacks."""

    cylinder: dict[str, Any] = Field({}, description="fields for the rows that lack them")
    format: Literal["json", "csv", "xlsx", "html"] = Field("json", description="html: the report")


Columns = dict[Text, list[Any]]
Lengths = Annotated[Any, WithJsonSchema({"type": ["array", "string", "null"], "items": {}})]


class TowerRequest(Upload, _Reported):
    """The keys are the flags of cylcap tower. Give the tower as `content` or as `strakes`."""

    content: str | None = Field(  # type: ignore[assignment]
        None, description="a table in base64, or windIO if the name ends in .yaml"
    )
    strakes: Columns | None = Field(None, description="header: cells", examples=[_STRAKES])
    moment: Quantity = Field(None, description="at the top (kN·m)")
    axial_force: Quantity = Field(None, description="compression (kN)", examples=["2 MN"])
    shear: Quantity = Field(None, description="(kN)", examples=[600])
    torque: Quantity = Field(None, description="(kN·m)")
    loads: Columns | None = Field(None, description="load cases instead, as header: cells")
    loads_content: str | None = Field(None, description="or as a table in base64")
    loads_name: Text = Field("loads", min_length=1, description="that file's name")
    self_weight: Quantity = Field(None, description="the factor on it; default 1")
    fy: Quantity = Field(None, description="a stress (MPa) or a grade", examples=["S355"])
    E: Quantity = Field(None, description="(MPa)")
    nu: Quantity = None
    quality: Text | None = Field(None, description="the fabrication class")
    flanges: Lengths = Field(None, description="elevations that are held circular (mm)")
    mudline: Quantity = Field(None, description="its elevation (mm)")
    component: Annotated[Text, _one_of(COMPONENTS)] | None = None
    order: Annotated[Text, _one_of(ORDERS)] | None = None
    code: Annotated[Text, _one_of(CODES)] = Field(DEFAULT_CODE, description="gives the verdict")
    gamma_m: Quantity = Field(None, description="replaces that code's factor on resistance")
    edges: Annotated[Text, _one_of(EDGES)] = Field(EDGES[0], description="of EN 1993-1-6")
    coverage: Coverage = 0.95
    solve: bool | None = Field(None, description="as one shell; the default with optimize")
    analysis: Analysis | None = None
    refine: bool = False
    gradient: bool = Field(False, description="of the whole shell's load factor, by each wall")
    optimize: bool = False
    load_factor: Quantity = Field(None, description="for the optimised shell to reach")
    plates: Lengths = Field(None, description="to choose from (mm)")
    max_step: Quantity = Field(None, description="between neighbouring walls (mm)")
    format: Literal["json", "html"] = Field("json", description="html: the report")
