"""cylcap.check: whether a cylinder carries its design loads, by a code or by analysis."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from cylcap.checking.analysed import Analysed
from cylcap.checking.result import Check
from cylcap.checking.solver_answers import Solved
from cylcap.codes import inputs
from cylcap.codes.catalogue import DEFAULT_CODE, code_named
from cylcap.codes.edges import EDGES, read_edges
from cylcap.codes.loads import Loads
from cylcap.predicting.batching import ModelSource, checked_coverage
from cylcap.solving.run import check_options, known_analysis
from cylcap.tables import add_columns, is_frame, option_fields
from cylcap.verifying import FORMULA, NO_FORM, Method, read_method
from surrogate.arrays import Number
from surrogate.cylinder.cylinder import Cylinder
from surrogate.errors import InputError, did_you_mean
from surrogate.inference.model import Model
from surrogate.inference.model_file import load_model

if TYPE_CHECKING:
    from pandas import DataFrame

_READING = ("columns", "ignore", "column_units", "decimal", "axis", "tension_positive")


@overload
def check(
    cylinder: Cylinder,
    *,
    moment: Number = None,
    axial_force: Number = None,
    shear: Number = None,
    torque: Number = None,
    external_pressure: Number = None,
    internal_pressure: Number = None,
    wind_pressure: Number = None,
    code: str = DEFAULT_CODE,
    gamma_m: Number = None,
    edges: str = EDGES[0],
    top_radius: Number = None,
    method: str = FORMULA,
    k_gmnia: float | str | None = None,
    constants: Mapping[str, float] | str | None = None,
    solve: bool = False,
    analysis: str | None = None,
    refine: bool = False,
    model: ModelSource = None,
    coverage: float = 0.95,
) -> Check: ...
@overload
def check(cylinder: "DataFrame", **loads_and_options: Any) -> "DataFrame": ...
def check(
    cylinder: Any,
    *,
    moment: Number = None,
    axial_force: Number = None,
    shear: Number = None,
    torque: Number = None,
    external_pressure: Number = None,
    internal_pressure: Number = None,
    wind_pressure: Number = None,
    code: str = DEFAULT_CODE,
    gamma_m: Number = None,
    edges: str = EDGES[0],
    top_radius: Number = None,
    method: str = FORMULA,
    k_gmnia: float | str | None = None,
    constants: Mapping[str, float] | str | None = None,
    solve: bool = False,
    analysis: str | None = None,
    refine: bool = False,
    model: ModelSource = None,
    coverage: float = 0.95,
    **unknown: Any,
) -> Any:
    """Check a Cylinder, or each row of a pandas frame, against its design loads.

    The loads are in kN·m, kN and MPa, with their load factors in them, and each defaults to 0.
    `axial_force` is positive in compression, and replaces the cylinder's own. They may be arrays,
    text with a unit, or JAX tracers; for a frame they fill what its rows lack. A frame's column may
    set an option, and it takes a table's keywords, such as `ignore` and `axis`.

    `code` gives the verdict, and `gamma_m` replaces its partial factor on resistance. `edges` are
    EN 1993-1-6's, as BASE-TOP, and `top_radius` makes the wall a cone. `model` and `coverage` are
    as in `predict`. The codes' formulas follow other programs, not the standards.

    A `method` of "lba-mna" or "gmnia" gives the verdict by numerical analysis instead. `k_gmnia`
    replaces the calibration factor, and `constants` any of the procedure's, by name.

    `solve` also analyses the member as one shell under all its loads together, with `analysis` and
    `refine` as for `cylcap.solve`. That changes no verdict.
    """
    given = dict(locals())
    reading = {
        name: unknown.pop(name) for name in _READING if name in unknown and is_frame(cylinder)
    }
    for name in unknown:
        hint = did_you_mean(name, check.__kwdefaults__ or ())
        raise InputError(name, f"is not a load or an option of check; {hint}")
    coverage = checked_coverage(coverage)
    chosen = code_named(code).name, inputs.read_partial_factor(gamma_m), read_edges(edges)
    own_model = load_model(model) if isinstance(model, str | os.PathLike) else model
    if isinstance(own_model, Model) and not (own_model.loading.bends or own_model.mixes):
        message = "gives no load factor under a moment; give a model for bending, or none"
        raise InputError("model", f"the {own_model.name} model {message}")
    if is_frame(cylinder):
        if isinstance(constants, Mapping):  # As a cell would hold them.
            given["constants"] = ",".join(f"{k}={v}" for k, v in constants.items()) or None
        return _check_frame(cylinder, given, own_model, reading)
    if not isinstance(cylinder, Cylinder):
        kind = type(cylinder).__name__
        raise InputError("cylinder", f"check takes a Cylinder or a pandas frame, not a {kind}")
    by_analysis = read_method(method, chosen[0], k_gmnia, constants, refine)
    analysis = _chosen_analysis(solve, analysis, refine, by_analysis)

    loads = {name: given[name] for name in Loads._fields}
    if axial_force is None:
        loads["axial_force"] = cylinder.axial_force
    elif "axial_force" in cylinder.given:
        cylinder = cylinder.replace(axial_force=None)
    top = inputs.read_top_radius(top_radius, cylinder.thickness)
    result = Check(cylinder, inputs.read_loads(loads), *chosen, top, own_model, coverage)
    if (solve or by_analysis) and result.traced:
        raise InputError(
            "solve" if solve else "method",
            "needs plain numbers; under jit, grad or vmap call cylcap.solve, or for a gradient "
            "under all the loads solver_jax.solve_structures(gradient=True)",
        )
    if by_analysis:
        _refuse_with_method(cylinder, by_analysis)
        result.analysed = Analysed.of(result, by_analysis)
    if solve:
        result.solved = Solved.of(result, analysis, refine)
    return result


COLUMN_FIELDS = option_fields(check) | inputs.LOAD_FIELDS
"""What a table's columns may give besides the cylinder."""


def check_rows(rows: Cylinder, options: Mapping[str, Any], own: Mapping[str, Any]) -> Check:
    """The check of a table's rows that are alike, whose `own` loads and options come first."""
    given = {**options, **own}
    by_formula = str(given.get("method", FORMULA)).strip().lower() == FORMULA
    if by_formula and "method" in own:  # These flags are for the other rows.
        given |= {name: own.get(name) for name in ("k_gmnia", "constants")}
    if not given.get("solve"):
        # In a row that is not solved, a column of this name may be another program's. A flag is
        # for the other rows if a cell says no, and is otherwise refused.
        flags = {} if "solve" in own else options
        given["analysis"] = flags.get("analysis")
        if by_formula:
            given["refine"] = "method" not in own and flags.get("refine", False)
    return check(rows, **given)


def _check_frame(
    frame: "DataFrame", given: Mapping[str, Any], model: ModelSource, reading: Mapping[str, Any]
) -> "DataFrame":
    flags = {}
    for name in COLUMN_FIELDS:
        if np.ndim(given[name]):
            raise InputError(name, "a frame takes one value for all rows; give it a column")
        if given[name] not in (None, (check.__kwdefaults__ or {})[name]):
            flags[name] = given[name]

    def columns(rows: Cylinder, **own: Any) -> dict[str, Any]:
        return check_rows(rows, flags | {"model": model}, own).columns()

    return add_columns(frame, columns, flags, COLUMN_FIELDS, **reading)


def _chosen_analysis(solve: bool, analysis: str | None, refine: bool, method: Method | None) -> str:
    if solve not in (False, True):
        raise InputError("solve", f"must be True or False, not {solve!r}")
    check_options(None, refine)
    idle = ["analysis"] * (analysis is not None) + ["refine"] * bool(refine and not method)
    for name in () if solve else idle:
        raise InputError(name, "goes with --solve; give that, or leave it out")
    return known_analysis("gmnia" if analysis is None else analysis)


def _refuse_with_method(cylinder: Cylinder, method: Method) -> None:
    if "imperfection_form" in cylinder.given:
        raise InputError("imperfection_form", f"--method {method.name} {NO_FORM}")
    if method.refine and np.any(cylinder.stiffened):
        message = "with stiffeners, the convergence check already takes the finest mesh"
        raise InputError("refine", f"{message}; leave it out")
