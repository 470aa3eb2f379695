"""cylcap rules."""

import argparse
import textwrap
from typing import Any

from cylcap.cli.options import add_cylinder_options, add_json_option, cylinder_from
from cylcap.cli.output import (
    format_quantity,
    format_range,
    print_cylinder,
    print_json,
    print_table,
    print_warnings,
)
from cylcap.cli.tabular import add_table_options, refuse_table_options, run_table, table_from
from cylcap.common.unit_system import shown_text, shown_unit, shown_value
from cylcap.design_rules.catalogue import rules_named
from cylcap.design_rules.comparison import RuleComparison, refuse_cutout_column, rules
from cylcap.design_rules.rule import Rule, RuleResult
from cylcap.tables import option_fields
from surrogate.cylinder.cylinder import Cylinder

# All of them would not fit a screen.
_PRINTED_FOR_A_TABLE = ("wang", "en1993_1_6", "stephens", "chen")
_BY_ROW = ("cutout_radius", "extrapolate")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rule", action="append", metavar="NAMES", help="only these, as in wang,en1993_1_6"
    )
    parser.add_argument(
        "--all", action="store_true", help="also list the rules that do not apply, with the reasons"
    )
    parser.add_argument("--list", action="store_true", help="each rule's source and range")
    parser.add_argument(
        "--cutout-radius", default="0", metavar="mm", help="of one unreinforced circular hole"
    )
    parser.add_argument(
        "--extrapolate",
        action="store_true",
        help="also show the number of a rule that is past its range, still marked not applicable",
    )
    parser.add_argument("--model", metavar="FILE", help="predict with a model of your own")
    add_json_option(parser)
    add_cylinder_options(parser)
    add_table_options(parser)


def run(args: argparse.Namespace) -> int:
    chosen = rules_named(args.rule)
    if args.list:
        _list(chosen, args.json)
        return 0

    def compared(cylinder: Cylinder, **own: Any) -> RuleComparison:
        options = {name: getattr(args, name) for name in (*_BY_ROW, "model")}
        return rules(cylinder, args.rule, **options | own)

    if args.table:
        table = table_from(args)
        extra = {name: option_fields(rules)[name] for name in _BY_ROW}
        read = table.find_all(*_BY_ROW)
        refuse_cutout_column([h for i, h in enumerate(table.headers) if i not in read])
        # A number past its range is never shown without its flag, and a blank has its reason
        # in the full output.
        keys = ("capacity", "applicable") if args.extrapolate else ("capacity",)
        shown = rules_named(args.rule or _PRINTED_FOR_A_TABLE)
        show = [f"rules_{rule.name}_{key}" for rule in shown for key in keys]
        first = ["unit", "prediction_capacity", "prediction_in_domain"]
        status = run_table(
            args,
            lambda rows, **own: compared(rows, **own).columns(),
            [*first, *show],
            table,
            extra=extra,
        )
        if not (args.out or args.json):
            print("\n- is not applicable; --out or --json gives every rule, with its reason")
        return status
    refuse_table_options(args)
    comparison = compared(cylinder_from(args))
    if args.json:
        print_json(comparison)
    else:
        _print_comparison(comparison, everything=bool(args.all or args.rule or args.extrapolate))
    print_warnings(comparison.warnings)
    return 0


def _list(chosen: list[Rule], as_json: bool) -> None:
    keys = ("kind", "source", "edition", "range")
    if as_json:
        print_json({rule.name: {key: getattr(rule, key) for key in keys} for rule in chosen})
        return
    for rule in chosen:
        print(rule.name)
        for key in keys:
            line = f"{key:<8} {shown_text(getattr(rule, key))}"
            print(textwrap.fill(line, 96, initial_indent="  ", subsequent_indent=" " * 11))


def _print_comparison(comparison: RuleComparison, everything: bool) -> None:
    rows: list[tuple] = []
    ours, unit = comparison.prediction, comparison.unit
    if ours is not None:
        bounds = format_range(ours.lower, ours.upper, unit)
        remark = f"{bounds} against the solver" if ours.in_domain else "outside its trained domain"
        rows.append(("cylcap", shown_value(ours.capacity, unit), 1.0, "prediction", remark))
    applicable = {name: rule for name, rule in comparison.rules.items() if rule.applicable}
    for name, rule in applicable.items():
        ratio = round(rule.capacity / ours.capacity, 2) if ours and ours.capacity else None
        rows.append(
            (
                name,
                shown_value(rule.capacity, unit),
                ratio,
                rule.kind,
                f"{rule.edition}: {rule.source}",
            )
        )
    if rows:
        print_table(rows, ("rule", shown_unit(unit), "/ cylcap", "kind", "source"))
        print()
    others = [
        (name, _why(rule, unit)) for name, rule in comparison.rules.items() if not rule.applicable
    ]
    if others and (everything or not applicable):
        print_table(others)
        print()
    elif others:
        print(f"{len(others)} other rules do not apply; --all lists them, with the reasons.")
    print("A strength has no safety factor, and a reference load is the perfect shell's.")
    print("See --list for each rule's range, and cylcap check for a code's verdict.\n")
    print_cylinder(comparison.cylinder)


def _why(rule: RuleResult, unit: str) -> str:
    number = format_quantity(rule.capacity, unit)
    extrapolated = "" if number == "-" else f" (extrapolates to {number})"
    return f"not applicable: {shown_text(rule.reason)}{extrapolated}"
