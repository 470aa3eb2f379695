"""What a client needs to build its controls: the fields, the loads and the codes."""

from typing import Any

from cylcap.codes.catalogue import CODES, DEFAULT_CODE, SOURCES_NOTE
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.codes.wall import EDGES
from cylcap.web.numeric_inputs import NUMERIC_INPUTS, SECTION_SIZES
from surrogate.arrays import plain
from surrogate.cylinder.fields import FIELDS, SIZES, Field, rivals
from surrogate.cylinder.loads import LOADS


def describe_inputs() -> dict[str, Any]:
    """In JSON's types."""
    load_cases = {
        name: {key: getattr(load, key) for key in ("title", "symbol", "unit", "bends")}
        for name, load in LOADS.items()
    }
    codes = {
        name: {key: getattr(code, key) for key in ("edition", "range", "partial_factor")}
        for name, code in CODES.items()
    }
    return plain(
        {
            "fields": {name: _describe(name, field) for name, field in FIELDS.items()},
            "sizes": list(SIZES),
            "section_sizes": {n: _describe(n, NUMERIC_INPUTS[n]) for n in SECTION_SIZES},
            "load_cases": load_cases,
            "design_loads": {name: _describe(name, field) for name, field in LOAD_FIELDS.items()},
            "codes": codes,
            "default_code": DEFAULT_CODE,
            "edges": EDGES,
            "sources": SOURCES_NOTE,
        }
    )


def _describe(name: str, field: Field) -> dict[str, Any]:
    return {
        "meaning": field.description,
        "unit": field.dimension and field.unit,
        "choices": field.choices,
        "label": field.label or name.replace("_", " ").capitalize(),
        "dimension": field.dimension,
        "default": field.default if isinstance(field.default, float | str) else None,
        "usual": field.usual and field.usual._asdict(),
        "needs": field.needs,
        "rivals": rivals(name),
    }
