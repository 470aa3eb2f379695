"""The edges of a wall as EN 1993-1-6 names them, written BASE-TOP, for the codes and the solver."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from surrogate.errors import InputError

EDGES = ("BC1-BC1", "BC1-BC2", "BC2-BC2", "BC1-BC3")
"""The usual pairs, of which the first is the default."""
_EDGE = r"BC ?([123]) ?([RF]?)"


class Edge(NamedTuple):
    """What an edge holds."""

    radial: bool
    """Across the meridian: normal to the wall, and round it."""
    meridional: bool
    rotation: bool


def read_edges(value: Any) -> str:
    """In the form "BC1r-BC2", from text such as "bc2", "BC1r-BC3" or "BC1/BC1"."""
    found = re.fullmatch(rf"{_EDGE}(?:\s*[-/–]\s*{_EDGE})?", str(value).strip().upper())
    if found is None:
        choices = "each of them BC1r, BC1f, BC2r, BC2f, BC1, BC2 or BC3"
        raise InputError("edges", f"must be BASE-TOP, {choices}, not {value!r}")
    base, top = found.groups()[:2], found.groups()[2:] if found[3] else found.groups()[:2]
    if base[0] == "3":
        raise InputError("edges", "the base cannot be free (BC3); give the base first: BC1-BC3")
    if top == ("3", "R"):
        raise InputError("edges", "a free edge cannot hold the rotation; write BC3")
    return "-".join(f"BC{kind}{suffix.lower() * (kind != '3')}" for kind, suffix in (base, top))


@lru_cache(maxsize=256)
def parse_edges(text: str, ends: str = "clamped") -> tuple[Edge, Edge]:
    """The base and the top. An edge with no suffix takes its rotation from `ends`."""

    def edge(name: str) -> Edge:
        kind, suffix = name[:3], name[3:]
        fixed = suffix == "r" if suffix else ends == "clamped"
        return Edge(kind != "BC3", kind == "BC1", fixed and kind != "BC3")

    base, top = read_edges(text).split("-")
    return edge(base), edge(top)


@lru_cache(maxsize=256)
def restraint_of(text: str) -> str:
    """The pair as the codes' tables list it: with no suffix, and the stiffer edge first."""
    return "-".join(sorted(name[:3] for name in read_edges(text).split("-")))
