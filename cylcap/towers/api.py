"""cylcap.tower: a free-standing tube of stepped and tapered strakes."""

from dataclasses import replace
from typing import Any

import numpy as np

from cylcap.codes import inputs
from cylcap.codes.catalogue import DEFAULT_CODE, code_named
from cylcap.codes.wall import EDGES
from cylcap.predicting.batching import ModelSource, checked_coverage
from cylcap.solving.run import check_options, known_analysis
from cylcap.towers import options
from cylcap.towers.assessment import Assessment
from cylcap.towers.reading.load_cases import TOWER_LOADS, LoadCase, case_at_top, read_load_cases
from cylcap.towers.reading.strake_table import read_strake_table
from cylcap.towers.reading.windio import is_windio, read_windio
from cylcap.towers.result import Solved, Tower
from cylcap.towers.sizing import optimum
from cylcap.towers.sizing.by_code import DEFAULT_MAX_STEP, DEFAULT_PLATES, Plates
from cylcap.towers.strakes import Reading
from cylcap.towers.whole_shell import WholeShell
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError, did_you_mean

__all__ = ["Tower", "tower"]

_READING = ("columns", "ignore", "column_units", "sheet", "encoding", "decimal")

Quantity = float | str | None


def tower(
    source: Any,
    *,
    moment: Quantity = None,
    axial_force: Quantity = None,
    shear: Quantity = None,
    torque: Quantity = None,
    loads: Any = None,
    self_weight: float | str = 1.0,
    fy: Quantity = None,
    E: Quantity = None,
    nu: Quantity = None,
    quality: str | None = None,
    flanges: Any = (),
    mudline: Quantity = None,
    component: str | None = None,
    order: str | None = None,
    code: str = DEFAULT_CODE,
    gamma_m: Quantity = None,
    edges: str = EDGES[0],
    solve: bool | None = None,
    analysis: str | None = None,
    refine: bool = False,
    gradient: bool = False,
    optimize: bool = False,
    load_factor: float | str | None = None,
    plates: Any = None,
    max_step: Quantity = None,
    model: ModelSource = None,
    coverage: float = 0.95,
    **reading: Any,
) -> Tower:
    """Check a tower against its design loads, or with `optimize` find its lightest walls.

    `source` is a table of strakes or stations (a file, a frame or a dict of columns), or windIO (a
    YAML file or its dict), of which `component` picks the tower or the monopile. `order` and the
    other keywords, such as `columns` and `sheet`, say how to read a table.

    The loads act at the top, in kN·m and kN, and `self_weight` times the tower's weight is added.
    `loads` is a table of load cases instead, at the top or as section forces by elevation.
    `fy`, `E`, `nu` and `quality` fill what the file lacks. The section is held circular at its
    ends and at the elevations in `flanges`. The other options are those of `check`.

    `solve` also analyses the whole tower as one shell, with `analysis` and `refine` as for
    `cylcap.solve`. `gradient` adds the derivative of that load factor by each wall.

    `optimize` chooses from `plates`, with neighbours at most `max_step` apart, the walls that pass
    the code, or else those with which the whole shell reaches `load_factor`. It confirms them with
    the whole shell unless `solve` is False.
    """
    for name in reading.keys() - set(_READING):
        known = (*_READING, *(tower.__kwdefaults__ or ()))
        raise InputError(name, f"is not an option of tower; {did_you_mean(name, known)}")
    surrogate = {"model": model, "coverage": checked_coverage(coverage)}
    factor = None if gamma_m is None else _one("gamma_m", inputs.read_partial_factor(gamma_m))
    chosen = code_named(code), factor, inputs.read_edges(edges)
    found = _read(source, component, order, reading)
    notes, warnings = [*found.notes], [*found.warnings]
    steel = {"fy": fy, "E": E, "nu": nu, "quality": quality}
    found = found._replace(strakes=options.with_steel(found.strakes, steel, notes, warnings))
    if mudline is not None:
        level = _one("mudline", options.read_elevations("mudline", mudline, found.strakes))
        found = found._replace(mudline=level)
    rings = options.read_elevations("flanges", () if flanges is None else flanges, found.strakes)

    at_top = dict(zip(TOWER_LOADS, (moment, axial_force, shear, torque), strict=True))
    cases = _load_cases(at_top, loads, reading, notes, warnings)
    weight = _one("self_weight", to_number("self_weight", self_weight, "ratio"))
    if not 0 <= weight <= 10:
        raise InputError("self_weight", f"is a factor, from 0 to 10, not {weight:g}")
    strakes, segments, clamp = options.checked_part(found, rings, cases, warnings)
    given = Assessment(strakes, segments, cases, weight * found.outfitting, clamp, *chosen)
    notes += _assumptions(given, found.outfitting, len(rings))
    solve = optimize if solve is None else solve
    if not optimize:
        _refuse_without("--optimize", plates=plates, max_step=max_step, load_factor=load_factor)
    shell = None
    if solve:
        check_options(None, refine)
        shell = WholeShell(given, rings, known_analysis(analysis or "gmnia"), refine)
    else:
        _refuse_without("--solve", analysis=analysis, refine=refine, gradient=gradient)

    walls = optimum.Walls(given, [], [])
    if load_factor is not None:
        required = _required_factor(load_factor, solve)
        assert shell is not None
        walls = optimum.by_load_factor(shell, _plates(given, plates, max_step), required, surrogate)
    elif optimize:
        walls = optimum.by_code(given, _plates(given, plates, max_step), shell)
    solved = None if shell is None else _solved(shell, walls, gradient)
    original = given if optimize else None
    return Tower(
        walls.assessment, rings, notes + walls.notes, warnings, surrogate, original, solved
    )


def _solved(shell: WholeShell, walls: optimum.Walls, gradient: bool) -> Solved:
    shell = replace(shell, assessment=walls.assessment)
    if walls.answers and not gradient:
        return Solved(shell, [answer._replace(gradient=None) for answer in walls.answers])
    return Solved(shell, [shell.solve(case, gradient) for case in walls.assessment.cases])


def _one(field: str, value: Any) -> float:
    if np.size(value) != 1:
        raise InputError(field, "must be one value")
    return float(np.ravel(value)[0])


def _read(source: Any, component: str | None, order: str | None, reading: Any) -> Reading:
    if not is_windio(source):
        if component is not None:
            raise InputError("component", "goes with a windIO file; leave it out")
        return read_strake_table(source, order, **reading)
    for name, value in {"order": order, **reading}.items():
        if value and name not in ("decimal", "encoding"):
            raise InputError(name, "goes with a table of strakes, not with windIO; leave it out")
    return read_windio(source, component)


def _load_cases(
    at_top: dict[str, Any], table: Any, reading: Any, notes: list[str], warnings: list[str]
) -> list[LoadCase]:
    if table is None:
        cases = [case_at_top(at_top)]
    else:
        for name in (name for name, value in at_top.items() if value is not None):
            raise InputError(name, "cannot be given with loads; make it a column of that table")
        shared = {name: reading.get(name) for name in ("decimal", "encoding")}
        cases, note, own = read_load_cases(table, **shared)
        notes.append(note)
        warnings += own
    warnings += options.load_warnings(cases)
    return cases


def _assumptions(given: Assessment, outfitting: float, flanges: int) -> list[str]:
    if given.cases[0].elevation is None:
        fitted = f", which includes {outfitting:g} for outfitting" if outfitting != 1 else ""
        forces = (
            f"Self-weight is added with a factor of {given.weight_factor:g}{fitted}. The shear "
            "adds to the moment, whatever their signs. The forces are of second order, on a "
            "clamped base. Wind on the tower itself is not added."
        )
    else:
        forces = (
            "The section forces are taken as given, and as linear between their elevations. They "
            "must include self-weight and second-order effects."
        )
    held = "its two ends and its flanges" if flanges else "its two ends only; give any flanges"
    edges = f" Their edges are {given.edges}." if given.code.name.startswith("en1993") else ""
    return [forces, f"The section is held circular at {held}.{edges}"]


def _plates(given: Assessment, plates: Any, max_step: Quantity) -> Plates:
    stock = DEFAULT_PLATES if plates is None else options.read_lengths("plates", plates)
    if not len(stock) or stock.min() <= 0:
        raise InputError("plates", "must be one or more thicknesses above 0")
    step = DEFAULT_MAX_STEP
    if max_step is not None:
        step = _one("max_step", options.read_lengths("max_step", max_step))
    if step < 0:
        raise InputError("max_step", "must be 0 or more")
    return Plates(stock, step, given.strakes)


def _required_factor(load_factor: float | str, solve: bool) -> float:
    if not solve:
        raise InputError("load_factor", "is that of the whole shell; leave out --no-solve")
    required = _one("load_factor", to_number("load_factor", load_factor, "ratio"))
    if not 0 < required < np.inf:
        raise InputError("load_factor", f"must be a number above 0, not {required:g}")
    return required


def _refuse_without(flag: str, **given: Any) -> None:
    for name, value in given.items():
        if value is not None and value is not False:
            raise InputError(name, f"goes with {flag}; give that, or leave it out")
