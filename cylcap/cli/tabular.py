"""What every command that takes a table shares: its options, and reading, running and writing."""

import argparse
import itertools
import os
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cylcap.cli.options import fields_from
from cylcap.cli.output import (
    print_paragraphs,
    print_table,
    print_warnings,
    printable,
)
from cylcap.common.unit_system import shown_text, shown_unit, shown_value
from cylcap.reporting.wording import utilisation_text
from cylcap.tables import (
    Compute,
    Table,
    check_destination,
    flatten,
    json_text,
    read_table,
    write_table,
)
from cylcap.tables.cases import Cases
from cylcap.tables.evaluation import evaluate_cases
from cylcap.tables.summary import understanding
from surrogate.cylinder.fields import Field
from surrogate.cylinder.units import is_unit
from surrogate.errors import InputError

_PASSED_ON = ("column_units", "sheet", "encoding", "axis", "tension_positive")
READING_OPTIONS = ("column", "ignore", "decimal", *_PASSED_ON)

_DECIMAL_MARKS = {"point": ".", "comma": ","}
# Standard error shows this many messages; the output has them all.
_MESSAGES_SHOWN = 20
# Rows that are aligned and printed at once.
_PAGE = 10_000
_UNBROKEN: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("table", "The cylinder's flags fill what a row lacks.")
    group.add_argument(
        "table", nargs="?", metavar="TABLE", help="text or xlsx file, or - for standard input"
    )
    group.add_argument("--out", metavar="FILE", help="write .csv, .tsv, .xlsx or .json")
    add_reading_options(group)
    add_force_options(group)


def add_force_options(group: Any) -> None:
    group.add_argument("--axis", choices=("x", "z"), help="of the member, for forces Fx to Mz")
    group.add_argument(
        "--tension-positive",
        action=argparse.BooleanOptionalAction,
        help="the sign of a table's axial forces; default that of its layout",
    )


def add_reading_options(group: Any) -> None:
    group.add_argument(
        "--column",
        action="append",
        metavar="FIELD=HEADER",
        help='take a field from this column, in a unit if one follows, as in "length=Span [ft]"; '
        "or with FIELD= from none; may be repeated",
    )
    group.add_argument(
        "--ignore", action="append", metavar="HEADER", help="a column that gives no field"
    )
    group.add_argument(
        "--column-units", metavar="UNITS", help="of the columns that name none, such as in,ksi"
    )
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251; default detected")
    group.add_argument("--decimal", choices=_DECIMAL_MARKS, help="decimal mark; default detected")


def chosen_columns(choices: Sequence[str] | None) -> dict[str, str]:
    columns = {}
    for choice in choices or ():
        field, equals, header = choice.partition("=")
        if not equals:
            raise InputError("column", f'write FIELD=HEADER, as in --column "length={choice}"')
        columns[field.strip().replace("-", "_")] = header
    return columns


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """Those options as keywords of `read_table`."""
    same = {n: value for n in _PASSED_ON if (value := getattr(args, n, None)) is not None}
    own = {"columns": chosen_columns(args.column), "decimal": _DECIMAL_MARKS.get(args.decimal)}
    return same | own | {"ignore": args.ignore or ()}


def refuse_table_options(args: argparse.Namespace, allow: Sequence[str] = ()) -> None:
    """For one cylinder, an option that needs a table must not pass unheeded."""
    for name in ("out", *READING_OPTIONS):
        if name not in allow and getattr(args, name) is not None:
            raise InputError(name, "goes with a table; give a TABLE file, or leave it out")


def table_from(args: argparse.Namespace) -> Table:
    """The table that the options describe, once its --out is known to be safe to write."""
    if args.table != "-" and is_unit(args.table) and not os.path.exists(args.table):
        raise InputError(args.table, "is no table; write a unit with no space, as in 0.75m")
    table = read_table(args.table, **reading_options(args))
    if args.out:
        check_destination(args.out, len(table), len(table.headers))
    return table


def _destination(out: str, columns: Mapping[str, Any]) -> str:
    """The rows of an interrupted run go beside a file of results, and never replace it."""
    if "interrupted" not in set(columns.get("status", ())) or not os.path.exists(
        os.path.realpath(out)
    ):
        return out
    stem, suffix = os.path.splitext(out)
    names = (f"{stem}.partial{number or ''}{suffix}" for number in itertools.count())
    return next(name for name in names if not os.path.lexists(os.path.normpath(name)))


def flags_from(args: argparse.Namespace, extra: Mapping[str, Field]) -> dict[str, Any]:
    """The flags that the user gave, of the cylinder and of `extra`, to fill what a row lacks."""
    given = {name: getattr(args, name, None) for name in extra}
    return fields_from(args) | {
        name: value
        for name, value in given.items()
        if str(value) not in ("None", str(extra[name].default).removesuffix(".0"))
    }


def run_table(
    args: argparse.Namespace,
    compute: Compute,
    show: Sequence[str],
    table: Table | None = None,
    *,
    extra: Mapping[str, Field] | None = None,
    verdict: str | None = None,
    report: Callable[[Cases, dict[str, Any]], object] | None = None,
) -> int:
    """Compute every row. The status is 0, or 1 if some row failed, or 2 if none could be read.

    `extra` is as for `evaluate`. A row fails too if its result named `verdict` is false.
    `report` is given the cases and their results, once those are written.
    """
    table = table_from(args) if table is None else table
    cases = Cases(table, flags_from(args, extra or {}), extra)
    columns = evaluate_cases(cases, compute)
    # JSON is a list of rows, so each one carries the account.
    account = np.broadcast_to(np.fromiter([tuple(cases.column_account)], dtype=object), len(table))
    as_json = columns | {"column_account": account}
    if args.out:
        args.out = _destination(args.out, columns)
        write_table(args.out, table, as_json if args.out.lower().endswith(".json") else columns)
    failed = np.flatnonzero(columns["error"])
    if args.json:
        sys.stdout.writelines(json_text(table, as_json))
    elif verdict in columns:
        _print_verdict(table, columns)
    _print_messages(table, columns, failed)
    if not args.json:
        if args.out:
            print(f"wrote {len(table)} row{'s' * (len(table) != 1)} to {args.out}")
        else:
            _print_rows(cases, flatten(columns), show)
            print()
        _print_understanding(cases, columns["cylinder"], getattr(args, "verbose", True))
    if report:
        report(cases, columns)
    if not failed.size:
        return int(verdict in columns and False in columns[verdict].tolist())
    sys.stdout.flush()
    print(f"cylcap: {failed.size} of {len(table)} rows failed", file=sys.stderr)
    return 1 if columns["cylinder"] else 2


def _print_verdict(table: Table, columns: Mapping[str, Any]) -> None:
    """One line for the table, and then why any row has no verdict."""
    passed, utilisation = int(columns["passes"].astype(bool).sum()), columns["utilisation"]
    worst = int(np.argmax(np.nan_to_num(utilisation, nan=-1)))
    outcome = (
        "FAILS" if utilisation[worst] > 1 else "PASSES" if passed == len(table) else "DOES NOT PASS"
    )
    greatest = f"; the greatest utilisation is {utilisation_text(utilisation[worst])}, on line "
    greatest = f"{greatest}{table.lines[worst]}" * bool(np.isfinite(utilisation[worst]))
    print(f"{outcome}: {passed} of {len(table)} rows pass{greatest}")
    if (reasons := columns.get("reason")) is not None:
        rows = np.flatnonzero(reasons)
        own = [(reason,) for reason in reasons[rows]]
        print_paragraphs(*_by_message(np.asarray(table.lines)[rows], own))


def _print_messages(table: Table, columns: Mapping[str, Any], failed: np.ndarray) -> None:
    print_warnings(table.warnings)
    print_warnings(_by_message(table.lines, columns["warnings"]))
    errors = [(error,) for error in columns["error"][failed]]
    for line in _by_message(np.asarray(table.lines)[failed], errors):
        print(f"error: {printable(shown_text(line))}", file=sys.stderr)


def _print_rows(cases: Cases, added: Mapping[str, Any], show: Sequence[str]) -> None:
    """The first column, which usually names the row, the columns that were used, and results."""
    table = cases.table
    own = [i for i, entry in enumerate(cases.column_account) if not i or entry["use"] == "field"]
    shown = [name for name in show if name in added]
    for start in range(0, len(table), _PAGE):
        rows = slice(start, start + _PAGE)
        cells = [
            ["" if cell is None else str(cell) for cell in table.columns[i][rows]] for i in own
        ]
        results = (_in_shown_units(name, added, rows) for name in shown)
        header = ["line", *(table.headers[index] for index in own), *shown]
        print_table(zip(table.lines[rows], *cells, *results, strict=True), header)


def _in_shown_units(name: str, added: Mapping[str, Any], rows: slice) -> Any:
    values, units = added[name][rows], added.get("unit")
    if name == "unit":
        return [unit and shown_unit(unit) for unit in values]
    if units is None or not (name in ("lower", "upper") or name.endswith("capacity")):
        return values
    return [shown_value(value, unit or "") for value, unit in zip(values, units[rows], strict=True)]


def _print_understanding(cases: Cases, echo: Mapping[str, Any], verbose: bool) -> None:
    for label, parts in understanding(cases, echo).items():
        if parts and (verbose or label != "defaults"):
            # A line breaks between the parts alone.
            text = "; ".join(printable(part).replace(" ", "\0") for part in parts)
            lines = textwrap.fill(f"{label}: {text}", 96, subsequent_indent="    ", **_UNBROKEN)
            print(lines.replace("\0", " "))


def _by_message(lines: Any, messages: Sequence[tuple[str, ...]]) -> Iterator[str]:
    """Each message once, with the lines of the file that earned it."""
    sets: dict[tuple[str, ...], int] = {}
    which = np.array([sets.setdefault(own, len(sets)) for own in messages], dtype=int)
    holders: dict[str, list[int]] = {}
    for own, index in sets.items():
        for message in own:
            holders.setdefault(message, []).append(index)
    for message, indices in list(holders.items())[:_MESSAGES_SHOWN]:
        where = np.asarray(lines)[np.isin(which, indices)]
        more = f" and {len(where) - 6} more" if len(where) > 6 else ""
        yield f"line{'s' * (len(where) > 1)} {', '.join(map(str, where[:6]))}{more}: {message}"
    if len(holders) > _MESSAGES_SHOWN:
        yield f"and {len(holders) - _MESSAGES_SHOWN} more, which --out or --json gives in full"
