"""Printing results, for people and as JSON."""

import json
import math
import signal
import sys
import textwrap
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from cylcap.common.unit_system import current_system, shown_text, shown_unit, shown_value
from surrogate.arrays import plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS

# Echoed for people only when they are not zero.
_QUIET_WHEN_ZERO = (
    "axial_force",
    "weld_position",
    "end_length",
    "stiffeners",
    "rings",
    "corrosion",
)


def print_json(value: Any) -> None:
    """Strict JSON on standard output: arrays become lists, and NaN null."""
    print(json.dumps(plain(value), indent=2, allow_nan=False))


def format_value(value: Any, digits: int = 4) -> str:
    """A number to `digits` significant figures, with all of its whole part; "-" for nothing."""
    value = plain(value)
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "; ".join(format_value(item, digits) for item in value)
    if isinstance(value, float):
        whole = 10 ** (digits - 1) <= math.fabs(value) < 1e12
        return f"{value:.0f}" if whole else f"{value:.{digits}g}"
    return str(value)


def format_quantity(value: Any, unit: str, digits: int = 4) -> str:
    """A number that is held in the working `unit`, with its unit, as `--units` asks for it."""
    number = format_value(shown_value(value, unit), digits)
    return number if number == "-" else f"{number} {shown_unit(unit)}".rstrip()


def format_range(low: Any, high: Any, unit: str, digits: int = 4) -> str:
    """Two such numbers with one unit, as in "2950 to 2970 kN·m"."""
    return (
        f"{format_value(shown_value(low, unit), digits)} to {format_quantity(high, unit, digits)}"
    )


def format_section(section: str | None) -> str | None:
    """A stiffener's description, such as "hss:40x20x2", with its sizes as `--units` asks."""
    if section is None or current_system() == "metric":
        return section
    kind, _, sizes = section.partition(":")
    inches = (format_value(shown_value(float(size), "mm")) for size in sizes.split("x"))
    return f"{kind}:{'x'.join(inches)}{shown_unit('mm')}"


def print_table(rows: Iterable[Sequence[Any]], header: Sequence[str] | None = None) -> None:
    """Aligned columns. Those that hold only numbers are set to the right."""
    body = [[plain(cell) for cell in row] for row in rows]
    numeric = [
        all(cell is None or type(cell) in (int, float) for cell in column)
        for column in zip(*body, strict=True)
    ] or [False] * len(header or ())
    lines = [[printable(format_value(cell)) for cell in row] for row in body]
    if header:
        lines.insert(0, [printable(name) for name in header])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = zip(line, widths, numeric, strict=True)
        print("  ".join(c.rjust(w) if right else c.ljust(w) for c, w, right in cells).rstrip())


def printable(text: str) -> str:
    """Users' text on one line, with nothing in it that a terminal would obey."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def print_cylinder(cylinder: Cylinder, without: Collection[str] = ()) -> None:
    """Echo one cylinder as it was understood."""
    parts = []
    for name, value in cylinder.to_dict().items():
        if name not in FIELDS or name in without:
            continue
        if value is None or (name in _QUIET_WHEN_ZERO and value == 0):
            continue
        unit = FIELDS[name].unit
        shown = format_section(value) if name == "stiffener" else shown_value(value, unit)
        parts.append(f"{name}={format_value(shown, 5)}{shown_unit(unit)}")
    print(textwrap.fill("  ".join(parts), 96, initial_indent="for ", subsequent_indent="    "))
    for name, source in cylinder.sources.items():
        print(f"    {name.removesuffix('_source')} is that of {shown_text(source)}")


def print_paragraphs(*paragraphs: str) -> None:
    for paragraph in filter(None, paragraphs):
        print(textwrap.fill(printable(shown_text(paragraph)), 96))


def kept_on_interrupt(job: Callable[[], Any]) -> tuple[Any, int]:
    """An optimiser's result and 0, or after Ctrl-C its best so far and the exit status for that."""
    try:
        return job(), 0
    except KeyboardInterrupt as interrupt:
        if (partial := getattr(interrupt, "partial", None)) is None:
            raise
        print("cylcap: interrupted; this is the best design so far", file=sys.stderr)
        return partial, 128 + signal.SIGINT


def print_warnings(warnings: Iterable[str]) -> None:
    """On standard error, so that they are seen when the output is piped."""
    sys.stdout.flush()
    for warning in warnings:
        print(f"warning: {printable(shown_text(warning))}", file=sys.stderr)
