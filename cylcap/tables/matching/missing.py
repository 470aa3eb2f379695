"""Refusing a table that lacks a required field, with advice that is safe to follow."""

import re

from cylcap.tables.headers import core_name
from cylcap.tables.matching.columns import Columns, same_quantity
from cylcap.tables.matching.subjects import is_of_one_end, spaced_words, subject
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import InputError


def check_required(match: Columns) -> None:
    """Of a table of members."""
    given = {*match.found, *match.flags}
    given |= {"fy"} if "grade" in given else set()
    given |= {"radius"} if {"thickness", "d_over_t"} <= given else set()
    given |= {"thickness"} if {"outer_diameter", "inner_diameter"} <= match.found.keys() else set()
    for name, field in FIELDS.items():
        if field.required and not given & {name, *same_quantity(name)}:
            raise missing(match, name)
    if not match.found:
        raise missing(match, "radius")


def missing(match: Columns, name: str) -> InputError:
    """Of several columns that might give it, the advice names the one of the lowest capacity."""
    headers, (field, columns) = match.table.headers, _candidates(match, name)
    option = f'--column "{name}=HEADER"'
    if columns:
        option = match.taking(field, match.most_adverse(field, columns))
    ends = [match.quoted(column) for column in columns if is_of_one_end(headers[column])]
    also = " or outer_diameter" if name == "radius" else ""
    flag = f" give --{name} for every row," if "load" in match.vocabulary.fields else ""
    message = f"is missing; add a {name}{also} column,{flag} or name its column with {option}"
    if len(ends) > 1 and name != "length" and flag:
        message = (
            f"is missing; {' and '.join(ends[:2])} are of the two ends of a tapered or stepped "
            f"can, and a row must be one cylinder. Take the smaller with {option}, and check the "
            "other end as well; or give the whole table to cylcap tower"
        )
    elif not (columns or match.found):
        name, message = "table", f"no column names a field; name one with {option}"
    listed = ", ".join(repr(header[:40]) for header in headers[:12])
    ending = f"The columns are {listed}. {match.table.origin}".rstrip(". ")
    return InputError(name, f"{message}. {ending}")


def _candidates(match: Columns, name: str) -> tuple[str, list[int]]:
    """A size of an unknown surface is advised as the outer one, which is the smallest section."""
    headers = match.table.headers
    spare = [*match.spare, *(c for f, c in match.found.items() if f == "buckling_length")]
    spare = [c for c in spare[:1000] if core_name(headers[c]) != "spacing" and match.has_numbers(c)]
    for kind in ("diameter", "radius") if name == "radius" else (name,):
        if found := [column for column in spare if subject(headers[column]) == kind]:
            words = (spaced_words(headers[column]) for column in found)
            inner = all(re.search(r"\b(inner|inside|internal|id)\b", text) for text in words)
            return f"{'inner' if inner else 'outer'}_{kind}" if name == "radius" else name, found
    bores = [column for column in spare if core_name(headers[column]) in ("id", "di")]
    return ("inner_diameter", bores) if bores and name == "radius" else (name, [])
