"""cylcap benchmark: check a GPU against the CPU, and find its best batch width."""

import argparse
import sys

from cylcap.cli.options import add_json_option
from cylcap.cli.output import print_json
from cylcap.solving.benchmarking import AGREEMENT, Benchmark, Timing
from solver_jax.execution.devices import WIDTH_VARIABLE
from surrogate.cylinder.loads import SHIPPED_LOADS
from surrogate.errors import InputError

_HEADER = ("device", "width", "cases", "ms a case", "useful iterations", "differs from the CPU by")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--device", choices=("gpu", "cpu"), default="gpu", help="default gpu")
    parser.add_argument("--load", choices=SHIPPED_LOADS, default="bending", help="default bending")
    parser.add_argument("--stiffened", action="store_true", help="time cylinders with stringers")
    parser.add_argument(
        "--widths", type=int, nargs="+", metavar="N", help="default: three that fit in its memory"
    )
    parser.add_argument("--cases", type=int, metavar="N", help="default: 16 times each width")
    add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    for name, values in (("widths", args.widths or []), ("cases", [args.cases])):
        if any(value is not None and value < 1 for value in values):
            raise InputError(name, "must be a whole number from 1 up")
    benchmark = Benchmark(args.device, args.load, args.stiffened)
    kind, timings = benchmark.device.device_kind, []
    for timing in benchmark.timings(args.widths or benchmark.usual_widths(), args.cases):
        timings.append(timing)
        print(f"cylcap: width {timing.width}: {timing.error or 'timed'}", file=sys.stderr)
    ran = [timing for timing in timings if timing.error is None]
    agrees = bool(ran) and all(timing.agrees for timing in ran)
    best = min(ran, key=lambda timing: timing.seconds_a_case).width if agrees else None
    if args.json:
        rows = [timing._asdict() for timing in timings]
        print_json({"device": kind, "agrees": agrees, "best_width": best, "timings": rows})
    elif ran:
        _print_table(kind, ran)
        if agrees:
            print(f"\nIt agrees with the CPU, and is fastest with {WIDTH_VARIABLE}={best}.")
        else:
            print(f"\nIt differs from the CPU by over {AGREEMENT:.1%}: do not use its results.")
    return 0 if agrees else 1


def _print_table(kind: str, timings: list[Timing]) -> None:
    """In Markdown, as the manual has it."""
    rows = [_HEADER, ("---",) * len(_HEADER)] + [
        (
            *(kind, str(x.width), str(x.cases), f"{1e3 * x.seconds_a_case:.3g}"),
            *(f"{100 * x.useful_share:.0f} %", f"{x.greatest_difference:.0e}"),
        )
        for x in timings
    ]
    print("\n".join(f"| {' | '.join(row)} |" for row in rows))
