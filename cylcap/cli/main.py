"""The `cylcap` command: pick a command, import it alone, and turn bad input into one message."""

import argparse
import errno
import io
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from cylcap import __version__
from cylcap.common.unit_system import UNIT_SYSTEMS, US_UNITS, shown_in
from surrogate.atomic import refuse_input
from surrogate.errors import InputError, did_you_mean

# command -> (module, one-line help). Each module has add_arguments(parser) and run(args) -> int.
COMMANDS = {
    "check": ("cylcap.cli.commands.check", "does it pass under its design loads, by a code?"),
    "tower": ("cylcap.cli.commands.tower", "check or size a tower of stepped and tapered strakes"),
    "predict": ("cylcap.cli.commands.predict", "capacity with bounds, at once, from a surrogate"),
    "solve": ("cylcap.cli.commands.solve", "capacity from the nonlinear shell solver"),
    "curve": ("cylcap.cli.commands.curve", "plot the capacity curve"),
    "rules": ("cylcap.cli.commands.rules", "published design rules side by side"),
    "optimize": ("cylcap.cli.commands.optimize", "the lightest stringers or rings for the loads"),
    "strut": ("cylcap.cli.commands.strut", "capacity of a tubular strut with flattened ends"),
    "survey": ("cylcap.cli.commands.survey", "reduce a measured grid of radii to imperfections"),
    "validate": ("cylcap.cli.commands.validate", "compare every method with physical tests"),
    "generate": ("cylcap.cli.commands.generate", "sweep a design space, then train a model on it"),
    "sweep": ("cylcap.cli.commands.sweep", "solve a design space into a data set"),
    "train": ("cylcap.cli.commands.train", "train and calibrate a model on a data set"),
    "benchmark": (
        "cylcap.cli.commands.benchmark",
        "check a GPU against the CPU, and find its best batch width",
    ),
    "serve": ("cylcap.cli.commands.serve", "the explorer and the HTTP API"),
    "export deck": (
        "cylcap.cli.commands.export.deck",
        "a cylinder as a CalculiX or Abaqus input file",
    ),
    "export onnx": ("cylcap.cli.commands.export.onnx", "a model as an ONNX graph"),
    "export js": ("cylcap.cli.commands.export.js", "a model as a JavaScript module"),
    "export xlsx": ("cylcap.cli.commands.export.xlsx", "a model as a workbook of plain formulas"),
}

# Importable package -> the extra that brings it.
_EXTRAS = {
    "dask": "dask",
    "distributed": "dask",
    "fastapi": "web",
    "onnx": "onnx",
    "onnxruntime": "onnx",
    "pandas": "pandas",
    "pydantic": "web",
    "starlette": "web",
    "uvicorn": "web",
}

_OUTPUTS = ("out", "report", "plot")
_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141
_OUT_OF_MEMORY = "out of memory; give fewer cases at a time, or run on a machine with more memory"


class _UsageError(Exception):
    """The command line itself is wrong."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise _UsageError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # Not every console has "kN·m".
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return status
    except (InputError, _UsageError) as error:
        message = str(error)
    except ModuleNotFoundError as error:
        extra = _EXTRAS.get((error.name or "").partition(".")[0])
        if extra is None:
            raise
        message = f'this needs {error.name}: in a clone of cylcap, run pip install ".[{extra}]"'
    except MemoryError:
        message = _OUT_OF_MEMORY
    except RuntimeError as error:
        # XLA reports a failed allocation, on any device, by this status in its own error.
        if "RESOURCE_EXHAUSTED" not in str(error):
            raise
        message = _OUT_OF_MEMORY
    except BrokenPipeError:
        # Python flushes again at exit, and would complain of the closed pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except OSError as error:
        name = error.filename2 or error.filename
        message = f"{name}: {error.strerror}" if name else str(error)
        if error.errno == errno.ENOMEM:
            message = _OUT_OF_MEMORY
    except KeyboardInterrupt:
        print("cylcap: interrupted", file=sys.stderr)
        return _INTERRUPTED
    print(f"cylcap: error: {message}", file=sys.stderr)
    return _BAD_INPUT


def _dispatch(words: list[str]) -> int:
    if words == ["--version"]:
        print(f"cylcap {__version__}")
        return 0
    group = "export " if words[:1] == ["export"] else ""
    word, *rest = words[bool(group) :] or ["--help"]
    names = [name.removeprefix(group) for name in COMMANDS if name.startswith(group)]
    if word in ("-h", "--help", "help"):
        print(f"usage: cylcap {group}COMMAND [options]\n")
        print("Buckling capacity of steel cylinders. Units: mm, MPa, kN, kN·m.\n\ncommands:")
        for name in names:
            print(f"  {name:<13}{COMMANDS[group + name][1]}")
        print(f"\nSee cylcap {group}COMMAND --help, and cylcap --version.")
        return 0
    if word not in names:
        raise _UsageError(f"{group}{word} is not a command; {did_you_mean(word, names)}")

    module_name, summary = COMMANDS[group + word]
    module = import_module(module_name)
    parser = _Parser(prog=f"cylcap {group}{word}", description=summary, allow_abbrev=False)
    module.add_arguments(parser)
    parser.add_argument(
        "--units",
        type=str.lower,
        choices=UNIT_SYSTEMS,
        default="metric",
        help="us prints inches, ksi, kip and kip·ft; JSON, written tables and bare numbers that "
        "you give stay metric",
    )
    args, unknown = parser.parse_known_args(_attach_negative_values(rest))
    if unknown:
        flag = unknown[0].partition("=")[0]
        if not flag.startswith("-"):
            parser.error(f"unexpected {flag!r}; write a unit with no space, as in 0.75m")
        hint = did_you_mean(flag, dict.fromkeys(re.findall(r"--[\w-]+", parser.format_help())))
        raise _UsageError(f"{flag} is not an option of {parser.prog}; {hint}")
    _protect_inputs(args)
    if args.units == "us":
        _warn_of_bare_numbers(parser, args)
    with shown_in(args.units):
        return int(module.run(args))


def _protect_inputs(args: argparse.Namespace) -> None:
    """No output may replace a file that another argument names, or that is standard input."""
    given = {name: value for name, value in vars(args).items() if isinstance(value, str)}
    inputs: list[str | int] = [v for name, v in given.items() if name not in (*_OUTPUTS, "title")]
    if "-" in inputs:
        with suppress(OSError, AttributeError):
            inputs.append(sys.stdin.fileno())
    for name in given.keys() & set(_OUTPUTS):
        if not os.path.isdir(given[name]):
            refuse_input(name, given[name], inputs)


def _warn_of_bare_numbers(parser: argparse.ArgumentParser, args: argparse.Namespace) -> None:
    """Someone who asks for US units may well have meant "--moment 5000" in kip·ft."""
    bare = [
        f"{action.option_strings[0]} {value} as {action.metavar}"
        for action in parser._actions
        if action.option_strings and action.metavar in US_UNITS
        if isinstance(value := getattr(args, action.dest, None), str)
        if re.fullmatch(r"[\d.e+-]*[1-9][\d.e+-]*", value.strip())
    ]
    if bare:
        print(
            f"warning: --units us changes only what is printed, so cylcap read {', '.join(bare)}; "
            "to give US units, name them, as in 0.5in, 50ksi or 900kip-ft",
            file=sys.stderr,
        )


def _attach_negative_values(words: list[str]) -> list[str]:
    """Join "--axial-force -2MN" into one word, since argparse takes "-2MN" for an option."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-([\d.]|inf)", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
