"""The options of `optimize`, read and checked."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from cylcap.towers.assessment import Assessment
from cylcap.towers.options import one_value, read_lengths
from cylcap.towers.requirements.limits import Requirements
from cylcap.towers.sizing.by_code import Sizer
from cylcap.towers.sizing.by_method import by_method
from cylcap.towers.sizing.by_shell import LoadFactor
from cylcap.towers.sizing.optimum import Goal
from cylcap.towers.sizing.plates import DEFAULT_MAX_STEP, DEFAULT_PLATES, Plates
from cylcap.towers.whole_shell import WholeShell
from cylcap.verifying import Method
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

SIZING_OPTIONS = ("plates", "max_step", "load_factor", "trials")


def read_sizer(flags: dict[str, Any], given: Assessment, asked: Requirements) -> Sizer:
    stock, step = DEFAULT_PLATES, DEFAULT_MAX_STEP
    if flags["plates"] is not None:
        stock = read_lengths("plates", flags["plates"])
    if not len(stock) or stock.min() <= 0:
        raise InputError("plates", "must be one or more thicknesses above 0")
    if flags["max_step"] is not None:
        step = one_value("max_step", read_lengths("max_step", flags["max_step"]))
    if step < 0:
        raise InputError("max_step", "must be 0 or more")
    return Sizer(given, Plates(stock, step, given.strakes, asked), asked)


@contextmanager
def goal_of(
    flags: dict[str, Any], shell: WholeShell | None, method: Method | None, flanges: np.ndarray
) -> Iterator[Goal]:
    if method is None:
        yield _by_formula(flags, shell)
        return
    if flags["load_factor"] is not None:
        raise InputError("load_factor", "and --method each set what the walls must do; give one")
    with by_method(method, flanges) as criterion:
        yield Goal(f"by the method {method.name}", criterion, False)


def _by_formula(flags: dict[str, Any], shell: WholeShell | None) -> Goal:
    if shell is None:
        for name in (name for name in ("load_factor", "trials") if flags[name] is not None):
            raise InputError(name, "goes with the whole shell; leave out --no-solve")
        return Goal("by the code alone", None, True)
    if flags["load_factor"] is None:
        return Goal("by the code", LoadFactor(shell, 1.0), True)
    required = one_value("load_factor", to_number("load_factor", flags["load_factor"], "ratio"))
    if not 0 < required < np.inf:
        raise InputError("load_factor", f"must be a number above 0, not {required:g}")
    how = f"for a load factor of {required:g} as one shell, and not by the code"
    return Goal(how, LoadFactor(shell, required), False)
