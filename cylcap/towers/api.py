"""cylcap.tower: a free-standing tube of stepped and tapered strakes."""

from dataclasses import replace
from typing import Any

import numpy as np

from cylcap.codes import inputs
from cylcap.codes.catalogue import DEFAULT_CODE, code_named
from cylcap.predicting.batching import ModelSource, checked_coverage
from cylcap.solving.run import check_options, known_analysis
from cylcap.towers import options
from cylcap.towers.assessment import Assessment
from cylcap.towers.loading import load_cases
from cylcap.towers.opening import read_opening
from cylcap.towers.reading.findings import OPTIONS, Findings
from cylcap.towers.reading.sources import READING, read_sources
from cylcap.towers.reading.windio import is_windio
from cylcap.towers.remarks import assumptions
from cylcap.towers.result import Solved, Tower
from cylcap.towers.sizing import optimum
from cylcap.towers.sizing.by_code import DEFAULT_MAX_STEP, DEFAULT_PLATES, Plates
from cylcap.towers.strakes import STRAKE_FIELDS, validated
from cylcap.towers.whole_shell import WholeShell
from surrogate.cylinder.fields import read_field
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError, did_you_mean

__all__ = ["Tower", "tower"]

Quantity = float | str | None


def tower(
    source: Any,
    *,
    moment: Quantity = None,
    axial_force: Quantity = None,
    shear: Quantity = None,
    torque: Quantity = None,
    external_pressure: Quantity = None,
    internal_pressure: Quantity = None,
    wind_pressure: Quantity = None,
    loads: Any = None,
    self_weight: float | str = 1.0,
    fy: Quantity = None,
    E: Quantity = None,
    nu: Quantity = None,
    quality: str | None = None,
    corrosion: Quantity = None,
    ring_side: str | None = None,
    height: Quantity = None,
    buckling_length: Quantity = None,
    flanges: Any = (),
    cutout_width: Quantity = None,
    cutout_height: Quantity = None,
    cutout_corner_radius: Quantity = None,
    cutout_frame: str | None = None,
    cutout_elevation: Quantity = None,
    mudline: Quantity = None,
    component: str | None = None,
    order: str | None = None,
    code: str = DEFAULT_CODE,
    gamma_m: Quantity = None,
    edges: str | None = None,
    solve: bool | None = None,
    analysis: str | None = None,
    imperfection_form: str | None = None,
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
    YAML file or its dict), of which `component` picks the tower or the monopile. `order`, `height`
    and the other keywords, such as `columns` and `loads_columns`, say how to read the files.

    The loads act at the top, in kN·m and kN, and `self_weight` times the tower's weight is added.
    The pressures, in MPa, act on the whole wall, and may also be columns of the strakes. `loads` is
    a table of load cases instead, at the top or by elevation. `fy`, `E`, `nu`, `quality`,
    `corrosion` and `ring_side` fill what a table lacks. The section is held circular at its ends
    and at the elevations in `flanges`, unless a column `ring` puts a ring there. `edges` are those
    of the base and the top; the codes take BC2-BC2 if there are flanges or steps. A
    `buckling_length` of 0 turns the column check off. The rest are as for `check`.
    The `cutout_` keywords are a Cylinder's, for an opening whose centre is at `cutout_elevation`.

    `solve` also analyses the whole tower as one shell, with `analysis`, `imperfection_form` and
    `refine` as for `cylcap.solve`. `gradient` adds the derivative of that load factor by each wall.

    `optimize` chooses from `plates`, with neighbours at most `max_step` apart, the walls that pass
    the code, or else those with which the whole shell reaches `load_factor`. It confirms them with
    the whole shell unless `solve` is False.
    """
    # A column or a flag is declared once, on Strakes or for `check`, and is found here by name.
    flags = locals() | reading
    for name in reading.keys() - {*READING, *STRAKE_FIELDS}:
        known = (*READING, *(tower.__kwdefaults__ or ()))
        raise InputError(name, f"is not an option of tower; {did_you_mean(name, known)}")
    found = Findings()
    notes, warnings = found.notes, found.warnings
    flags["height"] = _length("height", height)
    if flags["height"] == 0:
        raise InputError("height", "must be above 0")
    read, cases = read_sources(source, loads, flags, found)
    flags = _with_columns(flags, found)
    solve, analysis = flags["solve"], flags["analysis"]
    surrogate = {"model": model, "coverage": checked_coverage(flags["coverage"])}
    factor = inputs.read_partial_factor(flags["gamma_m"])
    chosen = (
        code_named(flags["code"]),
        None if factor is None else _one("gamma_m", factor),
        flags["edges"] and inputs.read_edges(flags["edges"]),
        _length("buckling_length", buckling_length),
        imperfection_form and read_field("imperfection_form", imperfection_form),
    )
    read = read._replace(
        strakes=options.filled(validated(read.strakes), flags, is_windio(source), found)
    )
    if mudline is not None:
        level = _one("mudline", options.read_elevations("mudline", mudline, read.strakes))
        read = read._replace(mudline=level)
    held = options.read_elevations("flanges", () if flanges is None else flanges, read.strakes)

    cases = load_cases(flags, cases, read.strakes, found)
    weight = _one("self_weight", to_number("self_weight", self_weight, "ratio"))
    if not 0 <= weight <= 10:
        raise InputError("self_weight", f"is a factor, from 0 to 10, not {weight:g}")
    if weight not in (0, 1) and cases[0].has_section_forces:
        raise InputError("self_weight", "is not added to section forces; leave it out")
    strakes, segments, clamp = options.checked_part(read, held, cases, warnings)
    given = Assessment(strakes, segments, cases, weight * read.outfitting, clamp, *chosen)
    given = replace(given, opening=read_opening(flags, strakes, held))
    solve = optimize if solve is None else solve
    if not optimize:
        _refuse_without("--optimize", plates=plates, max_step=max_step, load_factor=load_factor)
    shell = None
    if solve:
        check_options(None, refine)
        shell = WholeShell(given, held, known_analysis(analysis or "gmnia"), refine)
    else:
        _refuse_without("--solve", analysis=analysis, refine=refine, gradient=gradient)
        _refuse_without("--solve", imperfection_form=imperfection_form)

    walls = optimum.Walls(given, [], [])
    if load_factor is not None:
        required = _required_factor(load_factor, solve)
        assert shell is not None
        walls = optimum.by_load_factor(shell, _plates(given, plates, max_step), required, surrogate)
    elif optimize:
        walls = optimum.by_code(given, _plates(given, plates, max_step), shell)
    solved = None if shell is None else _solved(shell, walls, gradient)
    original = given if optimize else None
    notes += [*assumptions(walls.assessment, read.outfitting, held), *walls.notes]
    return Tower(walls.assessment, held, notes, warnings, surrogate, original, solved, found)


def _solved(shell: WholeShell, walls: optimum.Walls, gradient: bool) -> Solved:
    shell = replace(shell, assessment=walls.assessment)
    if walls.answers and not gradient:
        return Solved(shell, [answer._replace(gradient=None) for answer in walls.answers])
    return Solved(shell, [shell.solve(case, gradient) for case in walls.assessment.cases])


def _one(field: str, value: Any) -> float:
    if np.size(value) != 1:
        raise InputError(field, "must be one value")
    return float(np.ravel(value)[0])


def _length(field: str, value: Quantity) -> float | None:
    length = None if value is None else _one(field, options.read_lengths(field, value))
    if length is not None and length < 0:
        raise InputError(field, "cannot be negative")
    return length


def _with_columns(flags: dict[str, Any], found: Findings) -> dict[str, Any]:
    """A column sets an option, unless a flag says otherwise."""
    defaults = tower.__kwdefaults__ or {}
    for name, value in found.options.items():
        if name not in defaults:
            raise InputError(name, "is not an option of tower; --ignore its column")
        flag, dimension = flags[name], OPTIONS[name].dimension
        flag = to_number(name, flag, dimension) if dimension and flag is not None else flag
        if flag != defaults[name] and str(flag).lower() != str(value).lower():
            raise InputError(name, f"is {flag}, but its column says {value}; give only one")
    return flags | found.options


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
