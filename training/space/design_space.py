"""Reading a design space from TOML, and refusing a bad one by the name of its key."""

import codecs
import io
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from surrogate.cylinder.loads import LOADS, MIXED
from surrogate.errors import FileFormatError, InputError
from surrogate.inference.domain import contains, tower_likeness
from training.space.definition import Cases, Companions, DesignSpace
from training.space.mixes import read_loads
from training.space.quantities import QUANTITIES
from training.space.realise import check_names
from training.space.settings import FEWEST_CALIBRATION
from training.space.solvable import check_solvable
from training.space.variables import Variable, check_keys, read_fixed, read_varied

__all__ = ["ANALYSES", "FORMAT_VERSION", "DesignSpace", "load_space", "parse_space"]

FORMAT_VERSION = 3
ANALYSES = ("gmnia", "gnia", "gna", "mnia", "mna", "lba")

_KEYS = ("format", "name", "load", "analysis", "count", "seed", "gradients")
_TABLES = ("vary", "fixed", "cases", "rrd", "training", "widen", "loads")
# Text that was copied from a web page or a word processor has these in the place of spaces.
_PASTED_SPACES = dict.fromkeys(map(ord, "\u00a0\u2009\u202f"), " ")
_MOST_CASES = 10_000_000
_MOST_ROUNDS = 100
# A widening must add this share of its space, or drawing its cases by rejection would not end.
_LEAST_ADDED = 0.005
# With a greater share of cans, too few calibration cases would be left for the rest.
_MOST_CANS = 0.5


def load_space(path: str | os.PathLike[str]) -> DesignSpace:
    """Read and check a design space. Its name defaults to the file's."""
    path = Path(path)
    try:
        content = path.read_bytes()
        # Windows PowerShell and Notepad write UTF-16, with a mark that says so.
        marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = io.TextIOWrapper(io.BytesIO(content), "utf-16" if marked else "utf-8-sig").read()
    except UnicodeDecodeError:
        raise FileFormatError(
            str(path), "is not UTF-8 text; give a TOML design space, saved as UTF-8"
        ) from None
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
        raise InputError(str(path), "no such file; give a TOML design space") from None
    return parse_space(text, path.stem, source=str(path))


def parse_space(text: str, name: str = "space", source: str = "design space") -> DesignSpace:
    """A design space from the text of its TOML."""
    try:
        top = tomllib.loads(text.translate(_PASTED_SPACES))
    except tomllib.TOMLDecodeError as error:
        raise FileFormatError(source, f"is not valid TOML: {error}") from None
    if (version := _whole(top, "format", 1, least=1)) > FORMAT_VERSION:
        raise FileFormatError(
            source,
            f"has format {version}, and this cylcap reads up to {FORMAT_VERSION}; upgrade cylcap",
        )
    for key in top.keys() & QUANTITIES.keys():
        raise InputError(key, "belongs under [vary] or [fixed]")
    check_keys(top, _KEYS + _TABLES, "a design space")
    if "name" in top:
        name = top["name"]
        if not isinstance(name, str) or not re.fullmatch(r"\w[\w .-]*", name):
            raise InputError("name", f"names a folder, so use letters, digits and -; not {name!r}")
    analysis = str(top.get("analysis", "gmnia")).lower()
    if analysis not in ANALYSES:
        raise InputError("analysis", f"must be one of {', '.join(ANALYSES)}, not {analysis!r}")
    if not isinstance(training := top.get("training", {}), dict):
        raise InputError("training", f"must be a table, not {training!r}")
    if not isinstance(gradients := top.get("gradients", False), bool):
        raise InputError("gradients", f"must be true or false, not {gradients!r}")
    if (load := str(top.get("load", "bending")).strip().lower()) not in (*LOADS, MIXED.name):
        raise InputError("load", f"must be one of {', '.join(LOADS)}, mixed, not {top['load']!r}")
    varied, fixed = _read_ranges(top)
    check_names(varied | fixed)
    space = DesignSpace(
        name=name,
        load=load,
        analysis=analysis,
        seed=_whole(top, "seed", 0, most=2**63 - 1),
        cases=_read_cases(top),
        rrd=_read_companions(top.get("rrd", {}), analysis),
        varied=varied,
        fixed=fixed,
        training=training,
        text=text,
        rounds=_whole(top.get("cases", {}), "rounds", 0, most=_MOST_ROUNDS),
        gradients=gradients,
        loads=read_loads(top.get("loads"), load == MIXED.name),
        cans=_whole(top.get("cases", {}), "cans", 0),
    )
    check_solvable(space)
    _check_cans(space)
    tables = top.get("widen", [])
    for table in tables if isinstance(tables, list) else [tables]:
        space = replace(space, widenings=(*space.widenings, _read_widening(table, space)))
    return space


def _check_cans(space: DesignSpace) -> None:
    if not space.cans:
        return
    if space.cans < FEWEST_CALIBRATION:
        raise InputError("cans", f"must be {FEWEST_CALIBRATION} or more, or be left out")
    if space.combined:
        raise InputError("cans", "cannot go with axial_share; leave it out")
    if not _LEAST_ADDED < (share := np.mean(tower_likeness(space.sample(), np) == 1)) < _MOST_CANS:
        message = f"{share:.0%} of this space is like a tower's cans, so they cannot be set apart"
        raise InputError("cans", f"{message}; leave it out")


def _read_widening(table: Any, space: DesignSpace) -> DesignSpace:
    """The next widening of this space."""
    keys = ("count", "calibration", "test", "gnia", "mnia", "vary", "loads")
    check_keys(table, keys, "[[widen]]")
    if "count" not in table or not table.keys() & {"vary", "loads"}:
        wanted = "the wider ranges under [widen.vary] or other loads under [widen.loads]"
        raise InputError("widen", f"needs a count, and {wanted}")
    narrower = (space, *space.widenings)[-1]
    widened = _read_ranges({"vary": table["vary"]})[0] if "vary" in table else {}
    loads = read_loads(table["loads"], bool(space.loads)) if "loads" in table else narrower.loads
    fields = {QUANTITIES[name].field for name in widened}
    varied, fixed = (
        {name: x for name, x in old.items() if QUANTITIES[name].field not in fields}
        for old in (narrower.varied, narrower.fixed)
    )
    varied |= widened
    check_names(varied | fixed)
    held_out = {key: table[key] for key in ("calibration", "test") if key in table}
    companions = {key: table[key] for key in ("gnia", "mnia") if key in table}
    wider = replace(
        narrower,
        cases=_read_cases({**table, "cases": {**held_out, "adaptive": 0, "audit": 0}}),
        rrd=_read_companions(companions, narrower.analysis),
        varied={name: varied[name] for name in QUANTITIES if name in varied},
        fixed=fixed,
        loads=loads,
        cans=0,
        widenings=(),
    )
    check_solvable(wider)
    if any(wider.rrd) and wider.of_curves.loads.keys() != space.of_curves.loads.keys():
        raise InputError("widen", "RRD parameters are for the first [loads]; give no gnia or mnia")
    if wider.combined != narrower.combined or not wider.domain.keys() <= narrower.domain.keys():
        raise InputError("widen", "cannot add parts, a shape or an axial_share; start a new space")
    if wider.form != narrower.form:
        message = f"cannot change between quality and a depth under {wider.load}, whose class "
        raise InputError("widen", f"{message}takes the worst form; start a new space")
    if not np.all(contains(wider.domain, narrower.corners(), np)):
        raise InputError("widen", "each of its ranges must hold the range that it replaces")
    if np.mean(space.is_added(wider.sample(), len(space.widenings) + 1)) < _LEAST_ADDED:
        fix = "widen a range further, or raise the count of the widening that has these cases"
        raise InputError("widen", f"adds next to nothing to the space; {fix}")
    return wider


def _read_ranges(top: Mapping[str, Any]) -> tuple[dict[str, Variable], dict[str, Variable]]:
    vary, fix = top.get("vary", {}), top.get("fixed", {})
    for place, table in (("[vary]", vary), ("[fixed]", fix)):
        for key in _KEYS:
            if isinstance(table, dict) and key in table:
                raise InputError(key, "is one for the whole space; put it above the first table")
        check_keys(table, QUANTITIES, place)
    if not vary:
        raise InputError("vary", "is missing; add [vary] with, say, fy = { min = 235, max = 460 }")
    for name in vary.keys() & {"edges", "imperfection_form"}:
        raise InputError(name, "is one for the whole space; move it to [fixed]")
    for name in vary.keys() & fix.keys():
        raise InputError(name, "is under both [vary] and [fixed]; keep one")
    varied = {name: read_varied(name, vary[name]) for name in QUANTITIES if name in vary}
    fixed: dict[str, Variable] = {name: read_fixed(name, entry) for name, entry in fix.items()}
    return varied, fixed


def _read_cases(top: Mapping[str, Any]) -> Cases:
    if "count" not in top:
        raise InputError("count", "is missing; give the number of cases above the first table")
    count, table = _whole(top, "count", 0, least=1), top.get("cases", {})
    check_keys(table, (*Cases._fields[1:], "rounds", "cans"), "[cases]")
    held_out = min(max(count // 10, 40), count // 4, 2000)
    calibration, test = (_whole(table, key, held_out) for key in ("calibration", "test"))
    # With few cases an ensemble knows too little to point at any.
    scored = count if count >= 500 else 0
    adaptive, audit = _whole(table, "adaptive", scored // 10), _whole(table, "audit", scored // 50)
    if (others := calibration + test + adaptive) >= count:
        raise InputError(
            "count",
            f"must be over the {others} calibration, test and adaptive cases that it includes",
        )
    return Cases(count - others, calibration, test, adaptive, audit)


def _read_companions(table: Any, analysis: str) -> Companions:
    check_keys(table, Companions._fields, "[rrd]")
    companions = Companions(*(_whole(table, key, 0) for key in Companions._fields))
    if any(companions) and analysis != "gmnia":
        raise InputError("rrd", 'goes with analysis = "gmnia"; leave this table out')
    return companions


def _whole(
    table: Mapping[str, Any], key: str, default: int, least: int = 0, most: int = _MOST_CASES
) -> int:
    value = table.get(key, default)
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,19}", value):
        value = int(value)
    if type(value) is not int or not least <= value <= most:
        raise InputError(key, f"must be a whole number from {least} to {most}, not {value!r}")
    return value
