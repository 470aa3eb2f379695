"""cylcap.tower: a free-standing tube of stepped and tapered strakes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cylcap.codes import inputs
from cylcap.codes.catalogue import DEFAULT_CODE, code_named
from cylcap.optimising.progress import Progress
from cylcap.optimising.trials import read_most
from cylcap.predicting.batching import ModelSource, checked_coverage
from cylcap.solving.run import check_options, known_analysis
from cylcap.towers import options
from cylcap.towers.assessment import Assessment
from cylcap.towers.by_analysis import analyse
from cylcap.towers.loading import load_cases
from cylcap.towers.opening import read_opening
from cylcap.towers.options import one_value
from cylcap.towers.reading.findings import OPTIONS, Findings
from cylcap.towers.reading.sources import READING, read_sources
from cylcap.towers.reading.windio import is_windio
from cylcap.towers.remarks import assumptions
from cylcap.towers.requirements.limits import FATIGUE_READING, read_requirements
from cylcap.towers.result import Solved, Tower
from cylcap.towers.sizing.by_shell import MOST_TRIALS
from cylcap.towers.sizing.optimum import Sized, size_walls
from cylcap.towers.sizing.request import SIZING_OPTIONS, goal_of, read_sizer
from cylcap.towers.strakes import STRAKE_FIELDS, validated
from cylcap.towers.whole_shell import WholeShell
from cylcap.towers.writing import check_out, write_strakes
from cylcap.verifying import FORMULA, NO_FORM, read_method
from surrogate.arrays import is_traced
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
    method: str | None = None,
    k_gmnia: float | str | None = None,
    constants: Mapping[str, float] | str | None = None,
    solve: bool | None = None,
    analysis: str | None = None,
    imperfection_form: str | None = None,
    refine: bool = False,
    gradient: bool = False,
    optimize: bool = False,
    load_factor: float | str | None = None,
    plates: Any = None,
    max_step: Quantity = None,
    trials: int | str | None = None,
    min_thickness: Quantity = None,
    top_mass: Quantity = None,
    frequency: Any = None,
    fatigue: Any = None,
    detail: Quantity = None,
    cycles: Quantity = None,
    slope: Quantity = None,
    size_effect: Quantity = None,
    out: Any = None,
    progress: bool | None = None,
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

    `method`, `k_gmnia` and `constants` ask for a verdict by analysis of the whole shell.
    `solve` also analyses the whole tower as one shell, with `analysis`, `imperfection_form` and
    `refine` as for `cylcap.solve`. `gradient` adds the derivative of that load factor by each wall.

    `min_thickness` is the least plate. `frequency` is a band (MIN, MAX) in Hz for the first mode in
    bending, with `top_mass` kg on the top. `fatigue` is a table of damage-equivalent moment ranges
    by elevation for so many `cycles`, which are set against the category `detail` on an S-N line of
    this `slope`, less any `size_effect`. Each counts in the verdict.

    `optimize` chooses from `plates`, with neighbours at most `max_step` apart, the walls that pass
    by the `method`,
    or else those with which the whole shell reaches `load_factor`. It confirms them with the whole
    shell, in at most `trials` designs, unless `solve` is False. If no walls do, the result is the
    nearest and is not `feasible`. `progress` and Ctrl-C are as for `cylcap.optimize`. `out` is a
    file for the strakes, as a table that this function reads back.
    """
    # A column or a flag is declared once, on Strakes or for `check`, and is found here by name.
    flags = locals() | reading
    for name in reading.keys() - {*READING, *FATIGUE_READING, *STRAKE_FIELDS}:
        known = (*READING, *(tower.__kwdefaults__ or ()))
        raise InputError(name, f"is not an option of tower; {did_you_mean(name, known)}")
    _refuse_tracers({"source": source, **flags})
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
        None if factor is None else one_value("gamma_m", factor),
        flags["edges"] and inputs.read_edges(flags["edges"]),
        _length("buckling_length", buckling_length),
        imperfection_form and read_field("imperfection_form", imperfection_form),
    )
    read = read._replace(
        strakes=options.filled(validated(read.strakes), flags, is_windio(source), found)
    )
    if mudline is not None:
        level = one_value("mudline", options.read_elevations("mudline", mudline, read.strakes))
        read = read._replace(mudline=level)
    held = options.read_elevations("flanges", () if flanges is None else flanges, read.strakes)

    cases = load_cases(flags, cases, read.strakes, found)
    weight = one_value("self_weight", to_number("self_weight", self_weight, "ratio"))
    if not 0 <= weight <= 10:
        raise InputError("self_weight", f"is a factor, from 0 to 10, not {weight:g}")
    if weight not in (0, 1) and cases[0].has_section_forces:
        raise InputError("self_weight", "is not added to section forces; leave it out")
    strakes, segments, clamp = options.checked_part(read, held, cases, warnings)
    given = Assessment(strakes, segments, cases, weight * read.outfitting, clamp, *chosen)
    given = replace(given, opening=read_opening(flags, strakes, held))
    asked = read_requirements(flags, strakes, read.outfitting, found)
    check_out(out, found)
    if not optimize:
        _refuse_without("--optimize", **{name: flags[name] for name in SIZING_OPTIONS})
    check_options(None, refine)
    method = FORMULA if flags["method"] is None else flags["method"]
    by = read_method(method, given.code.name, flags["k_gmnia"], flags["constants"], refine)
    if by and imperfection_form:
        raise InputError("imperfection_form", f"--method {by.name} {NO_FORM}")
    solve = optimize and not by if solve is None else solve
    shell = None
    if solve:
        shell = WholeShell(given, held, known_analysis(analysis or "gmnia"), refine)
    else:
        _refuse_without("--solve", analysis=analysis, refine=refine and not by, gradient=gradient)
        _refuse_without("--solve", imperfection_form=imperfection_form)

    def result(sized: Sized | None) -> Tower:
        checked = given if sized is None else sized.assessment
        solved = None if shell is None else _solved(shell, sized, gradient, by is None)
        said = [*notes, *assumptions(checked, read.outfitting, held)]
        said += [] if out is None else [write_strakes(out, checked, read, held, flags)]
        original = given if optimize else None
        known = sized.answers if sized else {}
        unfinished = sized and sized.interrupted and len(known) < len(cases)
        said += ["The verdict shown is the formula's."] * bool(by and unfinished)
        verdict = analyse(checked, held, by, known) if by and not unfinished else None
        return Tower(
            checked, held, said, warnings, surrogate, original, solved, found, asked, sized, verdict
        )

    if not optimize:
        return result(None)
    sizer, most = read_sizer(flags, given, asked), read_most(trials, MOST_TRIALS)
    with goal_of(flags, shell, by, held) as goal:
        return size_walls(sizer, goal, most, Progress(progress), result)


def _solved(
    shell: WholeShell, sized: Sized | None, gradient: bool, sized_by_it: bool
) -> Solved | None:
    """Walls that were given up on are not analysed any further."""
    known = {} if sized is None or gradient or not sized_by_it else sized.answers
    shell = shell if sized is None else replace(shell, assessment=sized.assessment)
    cases = list(enumerate(shell.assessment.cases))
    if sized and (sized.interrupted or not sized.trials) and len(known) < len(cases):
        return None
    found = iter(shell.solve_each([case for k, case in cases if k not in known], gradient))
    return Solved(shell, [known.get(k) or next(found) for k, _ in cases])


def _refuse_tracers(given: Mapping[str, Any]) -> None:
    def traced(value: Any) -> bool:
        items = value.values() if isinstance(value, Mapping) else value
        if isinstance(value, Mapping | list | tuple):
            return any(map(traced, items))
        return is_traced(value)

    for name in (name for name, value in given.items() if traced(value)):
        raise InputError(
            name,
            "cylcap.tower needs plain numbers, and cannot run under jax.grad, jit or vmap. For the "
            "collapse load's derivative by each wall, read .solver_gradient of cylcap.tower(..., "
            "solve=True, gradient=True). For that by each radius too, call solver_jax.solve_tower"
            "(..., gradient=True). cylcap.check of one strake can be traced",
        )


def _length(field: str, value: Quantity) -> float | None:
    length = None if value is None else one_value(field, options.read_lengths(field, value))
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


def _refuse_without(flag: str, **given: Any) -> None:
    for name, value in given.items():
        if value is not None and value is not False:
            raise InputError(name, f"goes with {flag}; give that, or leave it out")
