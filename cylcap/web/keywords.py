"""The keywords of `cylcap.check`, `tower` and `optimize`, as the routes and the page offer them.

The names and the defaults come from each function's signature, and a load or a field of a cylinder
describes itself. Any other keyword needs one entry here, which gives it a key in the request, a
line in /docs and a control on the page.
"""

import inspect
from collections.abc import Collection, Mapping
from typing import Any, Literal, NamedTuple

import cylcap
from cylcap.codes.catalogue import CODES
from cylcap.codes.edges import EDGES
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.optimising.specification import METHODS as SIZING_METHODS
from cylcap.solving import ANALYSES
from cylcap.solving.proportional import FORMS
from cylcap.tables import option_fields
from cylcap.towers.reading.strake_table import ORDERS
from cylcap.towers.reading.windio import COMPONENTS
from cylcap.towers.sizing.plates import DEFAULT_MAX_STEP
from cylcap.towers.strakes import LEAST_WALL
from cylcap.verifying import FORMULA, METHODS
from cylcap.web.limits import check_scalar, refuse_over
from surrogate.cylinder.fields import FIELDS, Field
from surrogate.cylinder.units import Dimension

Group = Literal["structure", "loads", "code", "reading", "solver", "sizing", "page"]
"""The part of the form that holds a control. Those of "page" have buttons or tables instead."""
Kind = Literal["value", "values", "switch", "table"]

DECIMAL_MARKS = {"point": ".", "comma": ","}
_LONGEST_LIST = 500
_HELD = ("BC1r", "BC1f", "BC2r", "BC2f")
_EDGES = (*EDGES, *(f"{base}-{top}" for base in _HELD for top in (*_HELD, "BC3")))
_STEP = f"{DEFAULT_MAX_STEP:g} mm"


class Keyword(NamedTuple):
    field: Field
    group: Group
    kind: Kind = "value"
    default: Any = None


def _keyword(
    label: str,
    meaning: str,
    group: Group,
    of: Dimension | Collection[str] | None = None,
    unset: str = "",
) -> Keyword:
    """`of` is a number's dimension, or else the choices. `unset` is a default in words."""
    dimension: Any = of if isinstance(of, str) else None
    choices = () if dimension else tuple(of or ())
    field = Field(meaning, dimension, choices=choices, label=label, default_text=unset)
    return Keyword(field, group)


def _list(label: str, meaning: str, group: Group, of: Dimension | None, unset: str) -> Keyword:
    return _keyword(label, meaning, group, of, unset)._replace(kind="values")


def _switch(label: str, meaning: str, group: Group) -> Keyword:
    return _keyword(label, meaning, group)._replace(kind="switch")


_SHARED = {name: Keyword(field, "structure") for name, field in FIELDS.items()} | {
    **{name: Keyword(field, "loads") for name, field in LOAD_FIELDS.items()},
    "code": _keyword("Code", "the code that gives the verdict", "code", CODES),
    "gamma_m": _keyword("Partial factor γM", "on resistance", "code", "ratio", "the code's"),
    "edges": _keyword("Edges", "how the base and the top are held", "code", _EDGES),
    "top_radius": _keyword("Cone's top radius", "mid-surface", "structure", "length", "no cone"),
    "coverage": _keyword("Interval", "the level of the surrogate's interval", "code", "ratio"),
    "solve": _switch("Solve", "also analyse it as one shell", "page"),
    "method": _keyword("Method", "of the verdict", "solver", METHODS, "formula"),
    "k_gmnia": _keyword("Calibration factor", "for GMNIA", "solver", "ratio", "calibrated"),
    "constants": _keyword("Constants", "of the method, such as u_n=0.02", "solver"),
    "analysis": _keyword("Analysis", "the solver's", "solver", ANALYSES, "GMNIA"),
    "trials": _keyword("Most trials", "designs to solve", "sizing", "count", "as needed"),
    "refine": _switch("Finer mesh", "take a finer mesh and shorter steps", "solver"),
}
_OWN: dict[str, dict[str, Keyword]] = {
    "check": {},
    "tower": {
        "loads": _keyword("Load cases", "as header: cells", "page")._replace(kind="table"),
        "self_weight": _keyword("Self-weight factor", "0 leaves it out", "loads", "ratio"),
        "edges": _keyword("Edges", "base and top", "code", _EDGES, "by its joints"),
        "buckling_length": _keyword(
            "Buckling length", "0 for no column", "structure", "length", "its own"
        ),
        "height": _keyword("Height", "if the elevations are fractions of it", "reading", "length"),
        "flanges": _list("Flanges at", "elevations held circular", "structure", "length", "none"),
        "cutout_elevation": _keyword("Opening at", "its centre", "structure", "length", "none"),
        "mudline": _keyword("Mudline at", "for a pile", "structure", "length", "none"),
        "component": _keyword("Part of windIO", "to check", "reading", COMPONENTS, "tower"),
        "order": _keyword("Order of the rows", "where they give no elevations", "reading", ORDERS),
        "imperfection_form": _keyword(
            "Imperfection form", "in the whole shell", "solver", FORMS, "the worst"
        ),
        "ring_side": _keyword(
            "Ring side", "for a column ring", "structure", FIELDS["ring_side"].choices, "outside"
        ),
        "gradient": _switch("Gradient by each wall", "of the whole shell's load factor", "solver"),
        "optimize": _switch("Optimise", "find the lightest walls, and solve them", "page"),
        "load_factor": _keyword("Target factor", "as one shell", "sizing", "ratio", "by the code"),
        "plates": _list("Plates", "to choose from", "sizing", "length", "1 mm steps"),
        "max_step": _keyword("Greatest step", "between neighbours", "sizing", "length", _STEP),
        "min_thickness": Keyword(LEAST_WALL, "code"),
        "top_mass": _keyword("Mass on top", "for the frequency; it adds no load", "code", "mass"),
        "frequency": _list("Frequency, Hz", "MIN, MAX of the first mode", "code", None, "any"),
        "fatigue": _keyword("Moment ranges", "as header: cells", "page")._replace(kind="table"),
        "detail": _keyword("Detail category", "at 2 million cycles", "page", "stress"),
        "cycles": _keyword("Cycles", "that the ranges are equivalent for", "page", "count"),
        "slope": _keyword("Slope", "of the S-N line", "page", "ratio"),
        "size_effect": _keyword("Size effect", "exponent of 25 mm over the wall", "page", "ratio"),
    },
    "optimize": {
        "moment": _keyword("Moment to carry", "with the least mass", "page", "moment"),
        "mass": _keyword("Mass to spend", "in place of moment, on most capacity", "page", "mass"),
        "external_pressure": _keyword(
            "Pressure", "in place of moment, for rings", "page", "stress"
        ),
        "method": _keyword("Size to", "a verdict of check", "sizing", SIZING_METHODS, "collapse"),
        "gamma_m": _keyword("Partial factor γM", "with a method", "sizing", "ratio", "the code's"),
        "k_gmnia": _keyword("Calibration factor", "with gmnia", "sizing", "ratio", "its own"),
        "vary_thickness": _switch("Vary the wall too", "choose the thickness too", "sizing"),
        "vary_side": _switch("Try both sides", "try stiffeners inside too", "sizing"),
        "all_round": _switch("Stiffen all round", "for a moment from any direction", "sizing"),
        "catalogue": _list("Sections", "such as hss:50x25x3", "sizing", None, "standard ones"),
        "resistance_factor": _keyword("Resistance factor", "on the capacity", "sizing", "ratio"),
        "first_buckling": _keyword("No buckling under", "for any panel", "sizing", "moment"),
        "weld_cost": _keyword("Weld cost per m", "as a mass of steel", "sizing", "mass"),
        "check": _switch("Check with the solver", "let the solver check the design", "sizing"),
    },
}
READING = {
    "column_units": _keyword("Units if unnamed", 'of columns, such as "in,ksi"', "reading"),
    "sheet": _keyword("Sheet", "of a workbook", "reading"),
    "decimal": _keyword("Decimal mark", "where the cells leave it open", "reading", DECIMAL_MARKS),
    "encoding": _keyword("Encoding", "of a text file", "reading"),
    "axis": _keyword("Member's axis", "for forces Fx to Mz", "reading", ("x", "z")),
    "tension_positive": _keyword(
        "Tension is positive", "in a table of forces", "reading", ("yes", "no"), "by its layout"
    )._replace(kind="switch"),
}
"""How an uploaded table is read, besides the choice of its columns."""
LOADS_READING = {
    "loads_units": _keyword("Loads' units", "for the table of load cases", "reading"),
    "loads_sheet": _keyword("Loads' sheet", "for the table of load cases", "reading"),
}
LEFT_OUT = {
    "model": "No request may name a file. The server has its own --model.",
    "out": "No request may name a file. The answer holds the design.",
    "progress": "A request has no terminal.",
    "device": "The server chooses where to solve.",
}


def parameters_of(function: str) -> dict[str, Any]:
    """Each keyword of `cylcap.<function>`, with its default."""
    found = inspect.signature(getattr(cylcap, function)).parameters.values()
    return {each.name: each.default for each in found if each.kind is each.KEYWORD_ONLY}


def _offered(function: str) -> dict[str, Keyword]:
    known = _SHARED | _OWN[function]
    return {
        name: known[name]._replace(default=None if default == () else default)
        for name, default in parameters_of(function).items()
        if name in known
    }


KEYWORDS = {function: _offered(function) for function in _OWN}
"""For each function, the keywords that its route takes."""
QUICK_CHECK = {n: k for n, k in KEYWORDS["check"].items() if k.group not in ("page", "solver")}
"""The keywords of a check that cannot start the solver. A batch or a table takes only these."""


def given_keywords(function: str, body: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a request's keys that go straight to the function. None is ever a file's name."""
    given = {}
    for name, keyword in KEYWORDS[function].items():
        if (value := body.get(name)) is None or keyword.kind == "table":
            continue
        read = {"value": check_scalar, "values": _items}.get(keyword.kind)
        given[name] = read(name, value) if read else value
    return given


def column_options() -> dict[str, Field]:
    """The options of a check that a table's column may set."""
    return {n: field for n, field in option_fields(cylcap.check).items() if n in QUICK_CHECK}


def needs_solver(given: Mapping[str, Any]) -> bool:
    """Whether these keywords make a job that can take minutes."""
    by_analysis = given.get("method") not in (None, FORMULA)
    return bool(given.get("solve") or given.get("optimize") or by_analysis)


def _items(name: str, value: Any) -> list[Any]:
    """From a list, or from one text with commas."""
    items = value.split(",") if isinstance(value, str) else value
    items = items if isinstance(items, list) else [items]
    refuse_over(_LONGEST_LIST, len(items), name, "values")
    return [check_scalar(name, item) for item in items]
