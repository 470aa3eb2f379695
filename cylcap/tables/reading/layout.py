"""Finding the header among titles, and joining one that is spread over several rows."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from cylcap.tables.headers import END_WORDS, fold, is_any_unit, read_heading, split_header, words
from cylcap.tables.limits import check_headers
from cylcap.tables.notes import mentions_units
from cylcap.tables.reading.sheet import Score, text_of
from cylcap.tables.table import is_blank
from surrogate.cylinder.units import dimensions_of, is_unit, unit_factor
from surrogate.errors import InputError

# Under or beside a name, these say which of several values a column holds.
_QUALIFIERS = END_WORDS | {"outer", "inner", "outside", "inside", "nominal", "design", "min", "max"}
_NUMBER = re.compile(r"[-+−]?[.,]?\d")
_MOST_ROWS_UNDER = 3


class Header(NamedTuple):
    names: list[str]
    first: int
    """The index of its first row."""
    named: int
    """That of the row that names the most fields."""
    stop: int
    """That of the first row of the body."""


def find_header(file: str, rows: list[list[Any]], score: Score) -> Header:
    """Each column's header, in one text with its unit."""
    merits = [(score(row), sum(map(bool, map(text_of, row)))) for row in rows]
    best = max(merits)[0]
    # A row of the table may be as full as its header, or fuller, but the header comes first.
    contenders = [index for index, merit in enumerate(merits) if merit[0] == best]
    fullest = max(merits[index][1] for index in contenders)
    first = named = next(index for index in contenders if 2 * merits[index][1] > fullest)

    check_headers(file, rows[named])
    names, stop = list(map(text_of, rows[named])), named + 1
    above = rows[named - 1] if named else []
    if is_row_of_units(above) and not any(mentions_units(text_of(cell)) for cell in above):
        names, first = _joined(names, above), named - 1
    elif (named and merits[named - 1][1] > 1) or (named and merits[named - 1][0]):
        names = _completed(names, above)
    while stop < min(len(rows), named + 1 + _MOST_ROWS_UNDER) and _continues(names, rows[stop]):
        names, stop = _joined(names, rows[stop]), stop + 1
    return Header(names, first, named, stop)


def has_number(row: Sequence[Any]) -> bool:
    return any(_NUMBER.match(text) and not is_any_unit(text) for text in map(text_of, row))


def is_row_of_units(row: Sequence[Any], names: Sequence[str] = ()) -> bool:
    """Whether most of its cells are units. In a row of symbols, T is no tonne and M no metre."""
    cells = [
        _unit_in(cell)
        for cell, name in zip_longest(row, names[: len(row)])
        if _unit_in(cell) and text_of(cell) != name
    ]
    units = [cell for cell in cells if is_any_unit(cell) and (len(cell) > 1 or cell in "m%°\"'")]
    return bool(units) and 2 * len(units) >= len(cells) and not has_number(row)


def _unit_in(cell: Any) -> str:
    text = "" if is_blank(cell) else text_of(cell)
    return re.sub(r"^[\[({](.*)[\])}]$", r"\1", text).strip(" -")


def _continues(names: list[str], row: list[Any]) -> bool:
    """Whether a row under the header is more of it: units, symbols, or Bottom and Top."""
    if is_row_of_units(row, names):
        return True
    under_fields = [c for c, name in zip(row, names, strict=False) if read_heading(name)]
    if any(is_unit(_unit_in(cell)) and len(_unit_in(cell)) > 1 for cell in under_fields):
        return not has_number(under_fields)
    cells = [text for text, name in zip_longest(map(text_of, row), names) if text and text != name]
    telling = sum(bool(read_heading(cell)) or _is_qualifier(cell) for cell in cells)
    # A row of data may be named Top, so one such cell is not enough unless it is under a field.
    enough = telling > 1 or any(read_heading(text_of(cell)) for cell in under_fields if cell)
    return bool(cells) and enough and not has_number(row)


def _is_qualifier(text: str) -> bool:
    return bool(found := words(split_header(text)[0])) and set(found) <= _QUALIFIERS


def _completed(names: list[str], above: list[Any]) -> list[str]:
    """A header takes in the cell above it, if either of them only says Top or the like."""
    texts = list(map(text_of, above[: len(names)]))
    of_ends, counts = sum(map(_is_qualifier, texts)) > 1, Counter(names)
    completed, group = [], ""
    for name, over in zip_longest(names, texts, fillvalue=""):
        group = over or group
        qualified = of_ends and _is_qualifier(group) and (over or counts[name] > 1)
        completed.append(_named(group, name) if qualified or _is_qualifier(name) else name or over)
    return completed


def _joined(names: list[str], row: list[Any]) -> list[str]:
    of_units = is_row_of_units(row, names)
    joined, group = [], ""
    for name, cell in zip_longest(names, map(text_of, row), fillvalue=""):
        # A cell that is merged over several columns stands in the first of them alone.
        name = name or (group if cell else "")
        group = name if cell else ""
        if not _unit_in(cell) or cell == name:
            joined.append(name)
        elif of_units or (is_any_unit(_unit_in(cell)) and (len(cell) > 1 or cell == "m")):
            joined.append(_with_unit(name, _unit_in(cell)))
        else:
            joined.append(_named(name, cell))
    return joined


def _named(name: str, more: str) -> str:
    (stem, unit), (addition, added_unit) = _parted(name), _parted(more)
    both = f"{stem} {addition}".strip()
    return _with_unit(_with_unit(both, unit), added_unit)


def _parted(header: str) -> tuple[str, str]:
    name, unit = split_header(header)
    return (name, unit) if is_any_unit(unit) else (header, "")


def _with_unit(header: str, unit: str) -> str:
    own = _parted(header)[1]
    if not unit or (own and _same_unit(own, unit)):
        return header
    if is_unit(own) and is_unit(unit) and not _is_symbol(header, own):
        raise InputError(header, f"its row of units says {unit!r}; make the two agree")
    return f"{header} [{unit}]"


def _is_symbol(header: str, own: str) -> bool:
    return (heading := read_heading(header)) is not None and heading.unit != own


def _same_unit(one: str, other: str) -> bool:
    shared = dimensions_of(one) & dimensions_of(other)
    same = (unit_factor("", one, each) == unit_factor("", other, each) for each in shared)
    return any(same) or (not shared and fold(one) == fold(other))
