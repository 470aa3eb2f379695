"""What a client needs to build its controls: the fields, loads, codes, options and units."""

from collections.abc import Mapping
from typing import Any

from cylcap.codes.catalogue import CODES, DEFAULT_CODE, SOURCES_NOTE
from cylcap.codes.edges import EDGES
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.common.failure_modes import FAILURE_MODES
from cylcap.common.unit_system import US_UNITS
from cylcap.tables.headers import Vocabulary, without_end
from cylcap.towers.loading import TOWER_LOADS
from cylcap.towers.reading import load_cases, strake_table
from cylcap.towers.strakes import STRAKE_FIELDS
from cylcap.towers.writing import HEADERS
from cylcap.web.keywords import KEYWORDS, LOADS_READING, READING, Keyword, column_options
from cylcap.web.numeric_inputs import NUMERIC_INPUTS, SECTION_SIZES
from surrogate.arrays import plain
from surrogate.cylinder.fields import FIELDS, SIZES, Field, rivals
from surrogate.cylinder.loads import LOADS
from surrogate.cylinder.units import UNITS

_VOCABULARIES = {
    "members": Vocabulary(column_options() | LOAD_FIELDS).fields,
    "strakes": strake_table.VOCABULARY.fields,
    "loads": load_cases.VOCABULARY.fields,
}


def describe_inputs() -> dict[str, Any]:
    """In JSON's types."""
    kinds_of_load = {
        name: {
            key: getattr(load, key) for key in ("title", "symbol", "unit", "bends", "meridional")
        }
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
            "load_cases": kinds_of_load,
            "design_loads": {name: _describe(name, field) for name, field in LOAD_FIELDS.items()},
            "codes": codes,
            "default_code": DEFAULT_CODE,
            "edges": EDGES,
            "sources": SOURCES_NOTE,
            "keywords": {function: _keywords(own) for function, own in KEYWORDS.items()},
            "reading": _keywords(READING),
            "loads_reading": _keywords(LOADS_READING),
            "top_loads": TOWER_LOADS,
            "meanings": {kind: _meanings(fields) for kind, fields in _VOCABULARIES.items()},
            "strake_fields": list(STRAKE_FIELDS),
            "headers": HEADERS,
            "failure_modes": FAILURE_MODES,
            "units": UNITS,
            "us_units": US_UNITS,
        }
    )


def _keywords(keywords: dict[str, Keyword]) -> dict[str, Any]:
    described = {}
    for name, (field, group, kind, default) in keywords.items():
        own = {} if default is None else {"default": default}
        described[name] = _describe(name, field) | {"group": group, "kind": kind, **own}
    return described


def _meanings(fields: Mapping[str, Field]) -> dict[str, Any]:
    """What a column may give. A bare diameter is no choice, since it does not say which."""
    meanings, options = {}, KEYWORDS["check"]
    for name, field in fields.items():
        stem = without_end(name)
        label = _describe(stem, options[stem].field if stem in options else field)["label"]
        if stem != "diameter" and (name not in options or name in _VOCABULARIES["members"]):
            label += name.removeprefix(stem).replace("_", ", ")
            meanings[name] = {"label": label, "dimension": field.dimension}
    return meanings


def _describe(name: str, field: Field) -> dict[str, Any]:
    return {
        "meaning": field.description,
        "unit": field.dimension and field.unit,
        "choices": field.choices,
        "label": field.label or name.replace("_", " ").capitalize(),
        "dimension": field.dimension,
        "default": field.default if isinstance(field.default, float | str) else None,
        "default_text": field.default_text,
        "usual": field.usual and field.usual._asdict(),
        "needs": field.needs,
        "rivals": rivals(name),
    }
