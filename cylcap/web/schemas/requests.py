"""The bodies of requests. Their keys come from the registries and the functions' keywords."""

import base64
from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, WithJsonSchema, create_model

from cylcap.common.unit_system import UNIT_SYSTEMS
from cylcap.solving import ANALYSES
from cylcap.web.keywords import KEYWORDS, LOADS_READING, QUICK_CHECK, READING, Keyword
from cylcap.web.limits import LONGEST_TEXT
from surrogate.cylinder import fields

_TUBE = {"radius": 764.5, "thickness": 5.13, "length": 1829, "fy": 376, "imperfection": 1.08}
_THICKER = _TUBE | {"thickness": "0.25in"}
_STRAKES = {"z [m]": [0, 20, 20, 45], "OD [m]": [4.2, 4, 4, 3.2], "t [mm]": [22, 22, 16, 16]}
_TABLE = b"radius,thickness,length,fy,moment\n750,6,3000,355,1500\n"

Quantity = Annotated[Any, WithJsonSchema({"type": ["number", "string", "null"]})]
"""A number in mm, MPa, kN, kN·m or kg, or text that names its unit."""


def _description(field: fields.Field) -> str:
    return field.description + (f" ({field.unit})" if field.unit else "")


def _described(name: str, field: fields.Field) -> tuple[Any, Any]:
    kind: Any = Quantity if field.dimension else str | None
    if field.choices:
        kind = Literal[(*field.choices, None)]
    default = ... if field.required and not fields.rivals(name) else None
    return kind, Field(default, description=_description(field))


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


class ProgressRequest(_Strict):
    job: str = Field(description="as in that request's header", examples=["my-job-1"])


class LoadFactorRequest(PredictRequest):
    moment: Quantity = Field(None, description="with the axial_force (kN·m)", examples=[1500])
    torque: Quantity = Field(None, description="kN·m")
    external_pressure: Quantity = Field(None, description="MPa")
    internal_pressure: Quantity = Field(None, description="MPa")
    shear: Quantity = Field(None, description="kN; it earns a warning where it matters")


class Axis(_Strict):
    field: str = Field(description="a numeric field, or stiffener_depth, _width or _wall")
    min: float | None = Field(None, description="leave out min and max to span the trained domain")
    max: float | None = None
    count: int = Field(41, ge=2)
    scale: Literal["linear", "log"] = "linear"


class MapRequest(PredictRequest):
    x: Axis = Field(examples=[{"field": "thickness", "min": 3, "max": 12, "count": 4}])
    y: Axis = Field(examples=[{"field": "length", "min": 1000, "max": 9000, "count": 3}])


Columns = dict[Text, list[Any]]
Values = Annotated[Any, WithJsonSchema({"type": ["array", "string", "null"], "items": {}})]
# Keys whose type is narrower than their keyword's kind says.
_NARROWER: dict[str, Any] = {
    "coverage": Coverage,
    "decimal": Literal["point", "comma"] | None,
    "catalogue": Annotated[list[str], Field(min_length=1, max_length=200)] | None,
}


def _keys_of(keywords: dict[str, Keyword], **examples: Any) -> Any:
    """A model with a key for each keyword."""
    members: dict[str, Any] = {}
    for name, (field, _, kind, default) in keywords.items():
        one: Any = Annotated[Text, _one_of(field.choices)] if field.choices else Text
        kinds: dict[str, Any] = {"values": Values, "switch": bool, "table": Columns}
        own = kinds.get(kind, Quantity if field.dimension else one)
        shown = [examples[name]] if name in examples else None
        members[name] = (
            _NARROWER.get(name, own | None if default is None else own),
            Field(default, description=_description(field), examples=shown),
        )
    return create_model("_Keys", __base__=_Strict, **members)


_OptimizeKeys: Any = _keys_of(KEYWORDS["optimize"], moment=2800)
_CheckKeys: Any = _keys_of(QUICK_CHECK, moment=1500, axial_force="0.4 MN")
_SolverKeys: Any = _keys_of({n: k for n, k in KEYWORDS["check"].items() if n not in QUICK_CHECK})
_TowerKeys: Any = _keys_of(
    KEYWORDS["tower"] | LOADS_READING, axial_force="2 MN", shear=600, fy="S355"
)
_ReadingKeys: Any = _keys_of(READING)


class OptimizeRequest(_OptimizeKeys, _One):
    pass


class CheckOptions(_CheckKeys):
    pass


class _Reported(_Strict):
    units: Annotated[Text, _one_of(UNIT_SYSTEMS)] = Field("metric", description="of the report")
    title: Text | None = Field(None, description="the heading of the report")


class DiagramRequest(CheckOptions, _One):
    pass


class CheckRequest(_SolverKeys, DiagramRequest):
    pass


class CheckReportRequest(_Reported, CheckRequest):
    pass


class CheckBatchRequest(CheckOptions, _Several):
    """A cylinder may hold its own loads. Those of the request fill what it lacks."""


class Upload(_ReadingKeys):
    """A file, and how to read it."""

    content: str = Field(
        description="a CSV, TSV or xlsx file, in base64",
        examples=[base64.b64encode(_TABLE).decode()],
    )
    name: Text = Field("table", min_length=1, description="the file's name, for messages")
    columns: dict[str, Text] = Field({}, description="field: header of its column, as --column")
    ignore: list[Text] = Field([], description="headers of columns that give no field")


class CheckTableRequest(Upload, _Reported, CheckOptions):
    """The loads, and the fields of `cylinder`, fill what a row lacks."""

    cylinder: dict[str, Any] = Field({}, description="fields for the rows that lack them")
    format: Literal["json", "csv", "xlsx", "html"] = Field("json", description="html: the report")


class TableRequest(Upload):
    of: Literal["members", "strakes", "loads"] = Field("members", description="what a row is")
    rows: int = Field(3, ge=0, description="how many to give")


class TowerRequest(_TowerKeys, Upload, _Reported):
    """The keys are those of cylcap.tower. Give the tower as `content` or as `strakes`."""

    content: str | None = Field(  # type: ignore[assignment]
        None, description="a table in base64, or windIO if the name ends in .yaml"
    )
    strakes: Columns | None = Field(None, description="header: cells", examples=[_STRAKES])
    loads_content: str | None = Field(None, description="in place of loads: a table in base64")
    loads_name: Text = Field("loads", min_length=1, description="that file's name")
    loads_columns: dict[str, Text] = Field({}, description="as columns, for the load cases")
    loads_ignore: list[Text] = Field([], description="as ignore, for the load cases")
    format: Literal["json", "csv", "html"] = Field(
        "json", description="csv: the strakes, with any new walls; html: the report"
    )
    files: bool = Field(False, description="whether the JSON holds those two files as well")
